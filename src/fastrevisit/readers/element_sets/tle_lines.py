"""The two lines of one TLE, put back in their columns after they were typed, edited or pasted.

The `sgp4` package reads a damaged line without complaint, so every line passes through here.
"""

import math
import re

from ...errors import InputError, caution
from .element_set import (
    JULIAN_DAY_ZERO,
    ElementSet,
    refuse_day_outside,
    refuse_if_rejected,
    year_of,
)
from .markings import markings_in_lines

WIDTH = 68  # without the checksum
_LAST_ELEMENT = 63  # the column after which a line has only counters, which it may lack
_CATALOGUE_NUMBER = r"[ \dA-Z][ \d]{3}\d"
_EPOCH = r"\d\d[ \d]{2}\d\.\d{8}"
_ANGLE = r"(?:\d{3}| \d\d|  [ \d])\.\d{4}"
_EXPONENTIAL = r"[ +-][ \d]{5}[ +-][ \d]"
_IN_COLUMNS = {
    "1": re.compile(
        rf"1 {_CATALOGUE_NUMBER}. .{{8}} {_EPOCH} [ +0-]\.\d{{8}} {_EXPONENTIAL} {_EXPONENTIAL} "
        r"[ \d]{6}"
    ),
    "2": re.compile(
        rf"2 {_CATALOGUE_NUMBER} {_ANGLE} {_ANGLE} [ \d]{{7}} {_ANGLE} {_ANGLE} "
        r"[ \d]\d\.\d{8}[ \d]{5}"
    ),
}
# The same fields between spaces. Each may have more decimals than its columns hold, but not fewer.
_LOOSE_NUMBER = r"([A-Z]\d{4}|\d{1,5})"
_LOOSE_ANGLE = r"(\d{1,3}\.\d{4,12})"
_LOOSE_EXPONENTIAL = r"([+-]?\d{5,9}[+-]\d)"
_BETWEEN_SPACES = {
    "1": re.compile(
        rf"1 +{_LOOSE_NUMBER}([A-Z]?) +(?:(\w{{1,8}}) +)?(\d{{5}}\.\d{{8,16}}) +"
        rf"([+-]?0?\.\d{{8,16}}) +{_LOOSE_EXPONENTIAL} +{_LOOSE_EXPONENTIAL} +(\d)( [ \d]{{1,6}})"
    ),
    "2": re.compile(
        rf"2 +{_LOOSE_NUMBER} +{_LOOSE_ANGLE} +{_LOOSE_ANGLE} +(\d{{7,12}}) +{_LOOSE_ANGLE} +"
        rf"{_LOOSE_ANGLE} +(\d\d?\.\d{{8}})([ \d]{{2,14}})"
    ),
}
_LONGEST_LINE = 120
_WORTH = bytes(max("0123456789".find(chr(code)), chr(code) == "-") for code in range(256))
_WRONG_CHECKSUMS = "other lines with a wrong checksum"


def checksum(text: str) -> str:
    """Return the last digit of the sum of a line's digits, in which a minus sign counts as 1."""
    return str(sum(text.encode().translate(_WORTH)) % 10)


def _exponential_in_columns(field: str) -> str:
    sign = "-" if field[0] == "-" else " "
    return sign + field.lstrip("+-")[:5] + field[-2:]


def _first_in_columns(fields: tuple[str, ...]) -> str:
    number, secrecy, launch, epoch, rate, acceleration, bstar, theory, _ = fields
    rate_sign = "-" if rate[0] == "-" else " "
    rate_digits = rate.partition(".")[2][:8]
    return (
        f"1 {number:0>5}{secrecy:1} {launch:8} {epoch[:14]} {rate_sign}.{rate_digits} "
        f"{_exponential_in_columns(acceleration)} {_exponential_in_columns(bstar)} {theory}    0"
    )


def _second_in_columns(fields: tuple[str, ...]) -> str:
    number, inclination, node, eccentricity, perigee, anomaly, mean_motion, _ = fields
    return (
        f"2 {number:0>5} {float(inclination):8.4f} {float(node):8.4f} {eccentricity[:7]} "
        f"{float(perigee):8.4f} {float(anomaly):8.4f} {mean_motion:>11}    0"
    )


def _not_a_line(line: str, which: str) -> InputError:
    if len(line) < WIDTH:
        problem = "it is cut short, or has lost spaces"
    elif len(line) > WIDTH + 1:
        problem = "it is too long"
    else:
        problem = "some field is not a number, or is out of its columns"
        return InputError(f"this is not line {which} of a TLE: {problem}")
    return InputError(f"a TLE's line has 69 characters, and this has {len(line)}: {problem}")


def _read_by_fields(line: str, which: str) -> tuple[str, str]:
    """Split a TLE's line at its spaces, and return it in its columns, with its written checksum.

    The checksum is returned apart, and is empty if the line has none.
    """
    match = None
    if len(line) <= _LONGEST_LINE:
        match = _BETWEEN_SPACES[which].fullmatch(line)
    if not match:
        raise _not_a_line(line, which)
    # Mail and web pages squeeze spaces. Only the checksum tells such a line from a cut one.
    is_squeezed = "  " not in line and line[-1] == checksum(line[:-1])
    fields = match.groups(default="")
    has_checksum = is_squeezed or len(fields[-1]) != 5
    # A line may have lost a 0, which no checksum shows.
    if len(line) < WIDTH + has_checksum and not is_squeezed:
        raise _not_a_line(line, which)

    in_columns = _first_in_columns(fields) if which == "1" else _second_in_columns(fields)
    if not _IN_COLUMNS[which].fullmatch(in_columns):
        raise _not_a_line(line, which)
    return in_columns, line[-1] if has_checksum else ""


def checked_line(line: str, which: str, place: str) -> str:
    """Check line "1" or "2" of a TLE, and return it in its 69 columns.

    A notice of a wrong checksum names the `place`; errors leave that to the caller.
    """
    if not line.isascii():
        raise _not_a_line(line, which)
    text = line[:WIDTH].ljust(WIDTH) if len(line) >= _LAST_ELEMENT else line
    after = line[WIDTH:]  # a checksum, and then perhaps some program's own notes
    if _IN_COLUMNS[which].fullmatch(text) and re.fullmatch(r"(?s)\d?(\s.*)?", after):
        written = after[:1].strip()
        total = checksum(text)
    else:
        text, written = _read_by_fields(line, which)
        total = checksum(line[:-1])
    if written and written != total:
        caution(
            f"{place}: the checksum is {written}, but the line adds up to {total}, so it has been "
            "edited or damaged; it is read as it stands",
            like=_WRONG_CHECKSUMS,
        )
    return text + checksum(text)


def from_lines(name: str, first: str, second: str) -> ElementSet:
    """Return a checked element set, made from two lines that have passed `checked_line`."""
    if first[2:7].replace(" ", "0") != second[2:7].replace(" ", "0"):
        raise InputError(
            f"line 1 is of satellite {first[2:7].strip()}, but line 2 is of {second[2:7].strip()}"
        )
    elements = ElementSet(name, 0, 0.0, (first, second), markings=markings_in_lines(first, second))
    try:
        satrec = elements.satrec()
        number = satrec.satnum
    except (ValueError, ArithmeticError):
        raise InputError("SGP4 cannot read this element set") from None
    refuse_day_outside(year_of(satrec), satrec.epochdays)
    if not (satrec.inclo <= math.pi and satrec.no_kozai > 0):
        raise InputError("the inclination or the mean motion is out of range")
    refuse_if_rejected(satrec)
    epoch = satrec.jdsatepoch - JULIAN_DAY_ZERO + satrec.jdsatepochF
    return elements._replace(number=number, epoch=epoch)
