"""Making an element set of the two lines of one TLE."""

import math

from ...errors import InputError
from .element_set import (
    ELEMENTS,
    JULIAN_DAY_ZERO,
    ElementSet,
    refuse_day_outside,
    refuse_if_rejected,
    satrec_from_lines,
    year_of,
)
from .markings import markings_in_lines


def from_lines(name: str, first: str, second: str) -> ElementSet:
    """Return a checked element set, made from two lines that have passed `checked_line`."""
    if first[2:7].replace(" ", "0") != second[2:7].replace(" ", "0"):
        raise InputError(
            f"line 1 is of satellite {first[2:7].strip()}, but line 2 is of {second[2:7].strip()}"
        )
    markings = markings_in_lines(first, second)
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
    return ElementSet(name, number, epoch, lines=(first, second), markings=markings)
