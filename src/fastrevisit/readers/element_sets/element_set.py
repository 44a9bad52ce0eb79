"""An element set as plain data, and the checks that all its sources share."""

import math
import re
from calendar import isleap
from datetime import datetime
from typing import TYPE_CHECKING, Any, NamedTuple

from ...errors import InputError
from .markings import Markings, full_year

if TYPE_CHECKING:
    from sgp4.api import Satrec


DAY_ZERO = datetime(1949, 12, 31)  # SGP4 counts from here
JULIAN_DAY_ZERO = 2433281.5
LARGEST_ALPHA5 = 339_999
_DEGREE = math.pi / 180
_REV_PER_DAY = math.pi / 720  # in radians a minute
NO_DRAG = " 00000+0"  # as a TLE writes B*
# An OMM's key, the attribute of a Satrec, and the first's unit in the second's.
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
# Elements of another theory, frame or clock would fly without complaint, to the wrong place.
OMM_CONVENTIONS = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SGP4/SDP4", "SDP4", "TLE"),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "CENTER_NAME": ("EARTH",),
}


class ElementSet(NamedTuple):
    """One satellite's element set, from a TLE or an OMM.

    It is plain data, since a Satrec can be neither pickled nor shared between threads.
    """

    name: str  # empty if it has none
    number: int  # in the catalogue; 0 if it has none
    epoch: float  # days from DAY_ZERO
    lines: tuple[str, ...]  # a TLE's two lines, or empty if `omm` is given instead
    omm: tuple[Any, ...] = ()  # the epoch as a datetime, and then OMM_NUMBERS
    markings: Markings = Markings()

    def satrec(self, with_drag: bool = True) -> "Satrec":
        """Return a new satellite of the `sgp4` package, made from this element set."""
        from sgp4 import api, omm

        if self.lines:
            first, second = self.lines
            if not with_drag:
                first = f"{first[:53]}{NO_DRAG}{first[61:]}"
            return api.Satrec.twoline2rv(with_zeros_written(first), second)
        fields = self.fields() | self.markings.fields()
        fields["EPOCH"] = self.omm[0].isoformat(timespec="microseconds")
        if self.number > LARGEST_ALPHA5:  # which a Satrec cannot hold
            fields["NORAD_CAT_ID"] = 0
        if not with_drag:
            fields["BSTAR"] = 0.0
        satrec = api.Satrec()
        omm.initialize(satrec, fields)
        return satrec

    def fields(self) -> dict[str, Any]:
        """Return this set as a mapping that `parse_fleet` reads back, with every digit."""
        fields: dict[str, Any] = {}
        if self.name:
            fields["OBJECT_NAME"] = self.name
        if self.lines:
            fields["TLE_LINE1"], fields["TLE_LINE2"] = self.lines
            return fields
        moment, *numbers = self.omm
        fields["NORAD_CAT_ID"] = self.number
        fields["EPOCH"] = moment.isoformat()
        fields.update(zip(OMM_NUMBERS, numbers, strict=True))
        if self.markings != Markings():
            fields.update(self.markings.fields())
        return fields


def _fill_blanks(field: str) -> str:
    """Fill the blanks in a TLE's number that has an exponent.

    A blank is a zero there, but `sgp4` would read NaN.
    """
    sign = field[0]
    digits = field[1:6].replace(" ", "0")
    exponent = field[6].replace(" ", "+") + field[7].replace(" ", "0")
    return sign + digits + exponent


def with_zeros_written(first: str) -> str:
    """Return line 1 with zeros for the blanks in its day and its numbers with exponents."""
    day = first[20:23].replace(" ", "0")
    mean_motion_ddot = _fill_blanks(first[44:52])
    bstar = _fill_blanks(first[53:61])
    return f"{first[:20]}{day}{first[23:44]}{mean_motion_ddot} {bstar}{first[61:]}"


def refuse_day_outside(year: int, day: float) -> None:
    """Refuse a day that is outside its year, since it would silently move the epoch.

    The first of January is day 1.
    """
    days = 365 + isleap(year)
    if not 1 <= day < days + 1:
        raise InputError(
            f"the epoch is on day {int(day):03} of {year}, whose days run from 001 to {days}"
        )


def year_of(satrec: Any) -> int:
    """Return the four-digit year of a Satrec's epoch."""
    return full_year(satrec.epochyr % 100)


def refuse_if_rejected(satrec: "Satrec") -> None:
    if satrec.error:
        from sgp4.api import SGP4_ERRORS

        reason = SGP4_ERRORS.get(satrec.error, satrec.error)
        raise InputError(f"SGP4 rejects this element set: {reason}")


def catalogue_number(text: str) -> int | None:
    """Parse a catalogue number in digits or in Alpha-5, where A0000 is 100,000.

    Return None for any other text.
    """
    if re.fullmatch("[0-9]{1,9}", text):
        return int(text)
    text = text.upper()
    if re.fullmatch("[A-HJ-NP-Z][0-9]{4}", text):
        ten_thousands = "ABCDEFGHJKLMNPQRSTUVWXYZ".index(text[0]) + 10
        return ten_thousands * 10_000 + int(text[1:])
    return None
