"""Numbers as spreadsheets format them, in any country."""

import re

from ..errors import refuse
from .spelling import tidy

_NUMERAL = re.compile(r"(?s)([+-]?)([.,]?[0-9](?:[0-9.,'’\s]*[0-9])?)(.*)")
_GROUPED = re.compile(
    r"(?P<whole>[1-9][0-9]{0,2}(?P<separator>[.,'’\s])[0-9]{3}(?:(?P=separator)[0-9]{3})*)"
    r"(?:(?!(?P=separator))[.,](?P<fraction>[0-9]+))?"
)
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def _refuse_if_ambiguous(
    name: str, cell: str, sign: str, digits: str, span: tuple[float, float]
) -> None:
    """Refuse a number such as 1,234 or 1.234 if its mark may be a thousands separator.

    The mark is taken as decimal only if a thousand times as much is outside `span`, or if it is a
    point and the number as it stands is inside.
    """
    low, high = span
    small = float(sign + re.sub("[.,]", ".", digits))
    large = float(sign + re.sub("[.,]", "", digits))
    fits_as_written = "." in digits and low <= small <= high
    if low <= large <= high and not fits_as_written:
        problem = f"that may be {large:g} or {small:g}; write it without a thousands separator"
        raise refuse(name, cell, problem)


def plain_number(name: str, cell: str, span: tuple[float, float]) -> str:
    """Return a cell's text with a decimal point and no thousands separators.

    `span` is the range of the column's numbers. What follows the number, such as a unit, stays.
    """
    match = _NUMERAL.fullmatch(tidy(cell).replace("\N{EN DASH}", "-"))
    if not match:
        return cell
    sign, digits, rest = match.groups()
    if _AMBIGUOUS.fullmatch(digits):
        _refuse_if_ambiguous(name, cell, sign, digits, span)
    elif grouped := _GROUPED.fullmatch(digits):
        number = grouped["whole"].replace(grouped["separator"], "")
        if grouped["fraction"]:
            number += "." + grouped["fraction"]
        return sign + number + rest

    plain = (sign + digits + rest).replace(",", ".")
    if plain.count(".") == 1 or "," not in digits + rest:
        return plain
    return cell  # so that its refusal quotes it as it was typed
