"""Numbers as spreadsheets format them, in any country."""

import re

from .errors import refuse
from .spelling import tidy

_NUMERAL = re.compile(r"(?s)([+-]?)([.,]?[0-9](?:[0-9.,'’\s]*[0-9])?)(.*)")
_GROUPED = re.compile(
    r"(?P<whole>[1-9][0-9]{0,2}(?P<separator>[.,'’\s])[0-9]{3}(?:(?P=separator)[0-9]{3})*)"
    r"(?:(?!(?P=separator))[.,](?P<fraction>[0-9]+))?"
)
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def plain_number(name: str, cell: str, span: tuple[float, float]) -> str:
    """The cell with a decimal point and no thousands separators. What follows the number, such as a unit, stays.

    In 1,234 the mark may be either. It is taken as decimal only if a thousand times as much is outside `span`,
    or if it is a point and the number as it stands is inside.
    """
    match = _NUMERAL.fullmatch(tidy(cell).replace("\N{EN DASH}", "-"))
    if not match:
        return cell
    sign, digits, rest = match.groups()
    if _AMBIGUOUS.fullmatch(digits):
        low, high = span
        small, large = (float(sign + re.sub("[.,]", mark, digits)) for mark in (".", ""))
        if low <= large <= high and not ("." in digits and low <= small <= high):
            raise refuse(
                name,
                cell,
                f"that may be {large:g} or {small:g}; write it without a thousands separator",
            )
    elif grouped := _GROUPED.fullmatch(digits):
        whole = grouped["whole"].replace(grouped["separator"], "")
        return sign + whole + (f".{grouped['fraction']}" if grouped["fraction"] else "") + rest
    plain = (sign + digits + rest).replace(",", ".")
    return plain if plain.count(".") == 1 or "," not in digits + rest else cell
