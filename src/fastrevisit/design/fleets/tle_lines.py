"""The two lines of one TLE: checking them, and making an element set of them."""

import math
import re

from ..text.errors import InputError
from .element_set import (
    ELEMENTS,
    JULIAN_DAY_ZERO,
    ElementSet,
    refuse_day_outside,
    refuse_if_rejected,
    refuse_other_theory,
    satrec_from_lines,
    year_of,
)

_CATALOGUE_NUMBER = r"[ \dA-Z][ \d]{3}\d"
_EPOCH = r"\d\d[ \d]{2}\d\.\d{8}"
_ANGLE = r"(?:\d{3}| \d\d|  [ \d])\.\d{4}"
_EXPONENTIAL = r"[ +-][ \d]{5}[ +-][ \d]"
_LINE_FORMS = {
    "1": re.compile(
        rf"1 {_CATALOGUE_NUMBER}. .{{8}} {_EPOCH} [ +0-]\.\d{{8}} {_EXPONENTIAL} {_EXPONENTIAL} "
        r"[ \d]{6}\d"
    ),
    "2": re.compile(
        rf"2 {_CATALOGUE_NUMBER} {_ANGLE} {_ANGLE} [ \d]{{7}} {_ANGLE} {_ANGLE} "
        r"[ \d]\d\.\d{8}[ \d]{5}\d"
    ),
}
# What each byte adds to a line's checksum: a digit its value, a minus sign 1, and any other 0.
_WORTH = {"-": 1} | {str(digit): digit for digit in range(10)}
_CHECKSUM_VALUES = bytes(_WORTH.get(chr(code), 0) for code in range(256))


def checked_line(line: str, which: str) -> str:
    """Line "1" or "2" of a TLE. The `sgp4` package reads a damaged one without complaint."""
    if len(line) > 69 and line[69].isspace():  # some programs keep notes of their own after it
        line = line[:69]
    if len(line) != 69:
        problem = "it is cut short, or has lost spaces" if len(line) < 69 else "it is too long"
        raise InputError(f"a TLE's line has 69 characters, and this has {len(line)}: {problem}")
    if not line.isascii() or not _LINE_FORMS[which].fullmatch(line):
        raise InputError(
            f"this is not line {which} of a TLE: some field is not a number, or is out of its "
            "columns"
        )
    total = sum(line[:68].encode().translate(_CHECKSUM_VALUES)) % 10
    if total != int(line[68]):
        raise InputError(
            f"the checksum is {line[68]}, but the line adds up to {total}, so it has been changed"
        )
    return line


def from_lines(name: str, first: str, second: str) -> ElementSet:
    """The lines have passed `checked_line`."""
    if first[2:7] != second[2:7]:
        raise InputError(
            f"line 1 is of satellite {first[2:7].strip()}, but line 2 is of {second[2:7].strip()}"
        )
    refuse_other_theory(first[62])
    try:
        satrec = satrec_from_lines(first, second)
        number = satrec.satnum
    except (ValueError, ArithmeticError):
        raise InputError("SGP4 cannot read this element set") from None
    for key, attribute, _ in ELEMENTS:
        if not math.isfinite(getattr(satrec, attribute)):
            raise InputError(f"its {key} is not a finite number")
    refuse_day_outside(year_of(satrec), satrec.epochdays)
    if not (satrec.inclo <= math.pi and satrec.no_kozai > 0):
        raise InputError("the inclination or the mean motion is out of range")
    refuse_if_rejected(satrec)
    epoch = satrec.jdsatepoch - JULIAN_DAY_ZERO + satrec.jdsatepochF
    return ElementSet(name, number, epoch, lines=(first, second))
