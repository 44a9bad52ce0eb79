"""An element set as plain data, and the checks that all its sources share."""

import math
import re
from calendar import isleap
from datetime import datetime
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from ..text.errors import InputError
from ..text.values import parse_number

if TYPE_CHECKING:
    from sgp4.api import Satrec


DAY_ZERO, JULIAN_DAY_ZERO = datetime(1949, 12, 31), 2433281.5  # SGP4 counts from here
_LARGEST_ALPHA5 = 339_999
_DEGREE, _REV_PER_DAY = math.pi / 180, math.pi / 720
# In the order of `sgp4init`: an OMM's key, the attribute of a Satrec, and the first's unit in the second's.
ELEMENTS = (
    ("BSTAR", "bstar", 1.0),
    ("MEAN_MOTION_DOT", "ndot", _REV_PER_DAY / 1440),
    ("MEAN_MOTION_DDOT", "nddot", _REV_PER_DAY / 1440**2),
    ("ECCENTRICITY", "ecco", 1.0),
    ("ARG_OF_PERICENTER", "argpo", _DEGREE),
    ("INCLINATION", "inclo", _DEGREE),
    ("MEAN_ANOMALY", "mo", _DEGREE),
    ("MEAN_MOTION", "no_kozai", _REV_PER_DAY),
    ("RA_OF_ASC_NODE", "nodeo", _DEGREE),
)
OMM_NUMBERS = tuple(key for key, _, _ in ELEMENTS)
_OTHER_THEORIES = {
    4: "SGP4-XP",
    5: "SDP8",
    6: "special perturbations",
}  # by ephemeris type; 0 to 3 are SGP4's family


class ElementSet(NamedTuple):
    """Plain data, since a Satrec can be neither pickled nor shared between threads."""

    name: str  # empty if it has none
    number: int  # in the catalogue; 0 if it has none
    epoch: float  # days from DAY_ZERO
    lines: tuple[str, ...]  # a TLE's; or else
    omm: tuple[Any, ...] = ()  # the epoch as a datetime, and then OMM_NUMBERS

    def satrec(self, with_drag: bool = True) -> "Satrec":
        api = _sgp4()
        if self.lines:
            satrec = satrec_from_lines(*self.lines)
            if with_drag:
                return satrec
            day, fraction = satrec.jdsatepoch, satrec.jdsatepochF
            elements = [getattr(satrec, attribute) for _, attribute, _ in ELEMENTS]
        else:
            since = self.omm[0] - DAY_ZERO
            day, fraction = (
                JULIAN_DAY_ZERO + since.days,
                (since.seconds + since.microseconds / 1e6) / 86400,
            )
            elements = [
                value * unit for value, (_, _, unit) in zip(self.omm[1:], ELEMENTS, strict=True)
            ]
        satrec, number = api.Satrec(), self.number if self.number <= _LARGEST_ALPHA5 else 0
        satrec.sgp4init(api.WGS72, "i", number, self.epoch, elements[0] * with_drag, *elements[1:])
        satrec.jdsatepoch, satrec.jdsatepochF = day, fraction  # one number holds fewer digits
        return satrec

    def fields(self) -> dict[str, Any]:
        """As `from_fields` takes them back, with every digit."""
        named = {"OBJECT_NAME": self.name} if self.name else {}
        if self.lines:
            return named | {"TLE_LINE1": self.lines[0], "TLE_LINE2": self.lines[1]}
        numbers = dict(zip(OMM_NUMBERS, self.omm[1:], strict=True))
        return named | {"NORAD_CAT_ID": self.number, "EPOCH": self.omm[0].isoformat()} | numbers


@cache
def _sgp4() -> Any:
    from sgp4 import api

    return api


def _fill_blanks(field: str) -> str:
    """Of a sign, five digits, and a signed exponent. A blank is a zero there, but the `sgp4` package reads NaN."""
    return (
        field[0]
        + field[1:6].replace(" ", "0")
        + field[6].replace(" ", "+")
        + field[7].replace(" ", "0")
    )


def satrec_from_lines(first: str, second: str) -> "Satrec":
    day = first[20:23].replace(" ", "0")
    first = f"{first[:20]}{day}{first[23:44]}{_fill_blanks(first[44:52])} {_fill_blanks(first[53:61])}{first[61:]}"
    return _sgp4().Satrec.twoline2rv(first, second)


def refuse_other_theory(ephemeris_type: Any) -> None:
    if str(ephemeris_type).strip() in ("", "0"):
        return
    number = parse_number("EPHEMERIS_TYPE", ephemeris_type)
    if number not in range(4):
        theory = _OTHER_THEORIES.get(int(number), "unknown")
        raise InputError(f"ephemeris type {number:g} is {theory}, another theory than SGP4")


def refuse_day_outside(year: int, day: float) -> None:
    """The first of January is day 1. Any other count would move the epoch into another year without a word."""
    days = 365 + isleap(year)
    if not 1 <= day < days + 1:
        raise InputError(
            f"the epoch is on day {int(day):03} of {year}, whose days run from 001 to {days}"
        )


def year_of(satrec: Any) -> int:
    return satrec.epochyr % 100 + (2000 if satrec.epochyr % 100 < 57 else 1900)


def refuse_if_rejected(satrec: "Satrec") -> None:
    if satrec.error:
        raise InputError(
            f"SGP4 rejects this element set: {_sgp4().SGP4_ERRORS.get(satrec.error, satrec.error)}"
        )


def catalogue_number(text: str) -> int | None:
    """Of digits, or of Alpha-5, where A0000 is 100,000."""
    if re.fullmatch("[0-9]{1,9}", text):
        return int(text)
    if re.fullmatch("[A-HJ-NP-Z][0-9]{4}", text := text.upper()):
        return ("ABCDEFGHJKLMNPQRSTUVWXYZ".index(text[0]) + 10) * 10_000 + int(text[1:])
    return None
