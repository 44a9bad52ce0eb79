"""One element set, from the lines of a TLE, the fields of an OMM or another library's satellite."""

import math
import re
from calendar import isleap
from collections.abc import Mapping
from datetime import datetime, timedelta
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from ..text.dates import parse_moment
from ..text.errors import InputError, refuse
from ..text.values import parse_count, parse_number, parse_text
from .omm_units import unit_factor

if TYPE_CHECKING:
    from sgp4.api import Satrec

DAY_ZERO, JULIAN_DAY_ZERO = datetime(1949, 12, 31), 2433281.5  # SGP4 counts from here
_LARGEST_ALPHA5 = 339_999
_DEGREE, _REV_PER_DAY = math.pi / 180, math.pi / 720
# In the order of `sgp4init`: an OMM's key, the attribute of a Satrec, and the first's unit in the second's.
_ELEMENTS = (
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
OMM_NUMBERS = tuple(key for key, _, _ in _ELEMENTS)
_UNUSED_BY_SGP4 = ("MEAN_MOTION_DOT", "MEAN_MOTION_DDOT")
_RANGES = {
    "ECCENTRICITY": (0, 1),
    "INCLINATION": (0, 180),
    "MEAN_MOTION": (0.001, 20),
    "BSTAR": (-1000, 1000),
}
# Elements of another theory, frame or clock would fly without complaint, to the wrong place.
OMM_CONVENTIONS = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SGP4/SDP4", "SDP4", "TLE"),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "CENTER_NAME": ("EARTH",),
}
_OTHER_THEORIES = {
    4: "SGP4-XP",
    5: "SDP8",
    6: "special perturbations",
}  # by ephemeris type; 0 to 3 are SGP4's family

_CATALOGUE_NUMBER, _ANGLE, _EXPONENTIAL = (
    r"[ \dA-Z][ \d]{3}\d",
    r"(?:\d{3}| \d\d|  [ \d])\.\d{4}",
    r"[ +-][ \d]{5}[ +-][ \d]",
)
_LINE_FORMS = {
    "1": re.compile(
        rf"1 {_CATALOGUE_NUMBER}. .{{8}} \d\d[ \d]{{2}}\d\.\d{{8}} [ +0-]\.\d{{8}} {_EXPONENTIAL} {_EXPONENTIAL} [ \d]{{6}}\d"
    ),
    "2": re.compile(
        rf"2 {_CATALOGUE_NUMBER} {_ANGLE} {_ANGLE} [ \d]{{7}} {_ANGLE} {_ANGLE} [ \d]\d\.\d{{8}}[ \d]{{5}}\d"
    ),
}
_CHECKSUM_VALUES = bytes(
    int(chr(code)) if 48 <= code <= 57 else chr(code) == "-" for code in range(256)
)


class Satrecord(Protocol):
    """What marks a satellite of the `sgp4` package."""

    @property
    def no_kozai(self) -> float: ...


class SkyfieldSatellite(Protocol):
    @property
    def model(self) -> Any: ...


Satellite = Satrecord | SkyfieldSatellite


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
            satrec = _satrec_from_lines(*self.lines)
            if with_drag:
                return satrec
            day, fraction = satrec.jdsatepoch, satrec.jdsatepochF
            elements = [getattr(satrec, attribute) for _, attribute, _ in _ELEMENTS]
        else:
            since = self.omm[0] - DAY_ZERO
            day, fraction = (
                JULIAN_DAY_ZERO + since.days,
                (since.seconds + since.microseconds / 1e6) / 86400,
            )
            elements = [
                value * unit for value, (_, _, unit) in zip(self.omm[1:], _ELEMENTS, strict=True)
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


def _satrec_from_lines(first: str, second: str) -> "Satrec":
    day = first[20:23].replace(" ", "0")
    first = f"{first[:20]}{day}{first[23:44]}{_fill_blanks(first[44:52])} {_fill_blanks(first[53:61])}{first[61:]}"
    return _sgp4().Satrec.twoline2rv(first, second)


def _refuse_other_theory(ephemeris_type: Any) -> None:
    if str(ephemeris_type).strip() in ("", "0"):
        return
    number = parse_number("EPHEMERIS_TYPE", ephemeris_type)
    if number not in range(4):
        theory = _OTHER_THEORIES.get(int(number), "unknown")
        raise InputError(f"ephemeris type {number:g} is {theory}, another theory than SGP4")


def _refuse_day_outside(year: int, day: float) -> None:
    """The first of January is day 1. Any other count would move the epoch into another year without a word."""
    days = 365 + isleap(year)
    if not 1 <= day < days + 1:
        raise InputError(
            f"the epoch is on day {int(day):03} of {year}, whose days run from 001 to {days}"
        )


def _year_of(satrec: Any) -> int:
    return satrec.epochyr % 100 + (2000 if satrec.epochyr % 100 < 57 else 1900)


def _refuse_if_rejected(satrec: "Satrec") -> None:
    if satrec.error:
        raise InputError(
            f"SGP4 rejects this element set: {_sgp4().SGP4_ERRORS.get(satrec.error, satrec.error)}"
        )


def checked_line(line: str, which: str) -> str:
    """Line "1" or "2" of a TLE. The `sgp4` package reads a damaged one without complaint."""
    if len(line) > 69 and line[69].isspace():  # some programs keep notes of their own after it
        line = line[:69]
    if len(line) != 69:
        problem = "it is cut short, or has lost spaces" if len(line) < 69 else "it is too long"
        raise InputError(f"a TLE's line has 69 characters, and this has {len(line)}: {problem}")
    if not line.isascii() or not _LINE_FORMS[which].fullmatch(line):
        raise InputError(
            f"this is not line {which} of a TLE: some field is not a number, or is out of its columns"
        )
    if (total := sum(line[:68].encode().translate(_CHECKSUM_VALUES)) % 10) != int(line[68]):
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
    _refuse_other_theory(first[62])
    try:
        satrec = _satrec_from_lines(first, second)
        number = satrec.satnum
    except (ValueError, ArithmeticError):
        raise InputError("SGP4 cannot read this element set") from None
    for key, attribute, _ in _ELEMENTS:
        if not math.isfinite(getattr(satrec, attribute)):
            raise InputError(f"its {key} is not a finite number")
    _refuse_day_outside(_year_of(satrec), satrec.epochdays)
    if not (satrec.inclo <= math.pi and satrec.no_kozai > 0):
        raise InputError("the inclination or the mean motion is out of range")
    _refuse_if_rejected(satrec)
    return ElementSet(
        name, number, satrec.jdsatepoch - JULIAN_DAY_ZERO + satrec.jdsatepochF, (first, second)
    )


def catalogue_number(text: str) -> int | None:
    """Of digits, or of Alpha-5, where A0000 is 100,000."""
    if re.fullmatch("[0-9]{1,9}", text):
        return int(text)
    if re.fullmatch("[A-HJ-NP-Z][0-9]{4}", text := text.upper()):
        return ("ABCDEFGHJKLMNPQRSTUVWXYZ".index(text[0]) + 10) * 10_000 + int(text[1:])
    return None


def _parse_epoch(value: Any) -> datetime:
    if isinstance(value, str):
        value = value.removesuffix("Z")
        if ordinal := re.fullmatch(r"([12][0-9]{3})-([0-9]{3})(T.*)", value):
            _refuse_day_outside(int(ordinal[1]), int(ordinal[2]))
            day = datetime(int(ordinal[1]), 1, 1) + timedelta(int(ordinal[2]) - 1)
            value = f"{day.date()}{ordinal[3]}"
    return parse_moment("EPOCH", value)


def _read_number(key: str, value: Any) -> float:
    """In the standard's unit. Another may follow the number, in square brackets."""
    if value is None:
        return _default_for(key)
    if not isinstance(value, str):
        return parse_number(key, value)
    digits, _, unit = (part.strip() for part in value.partition("["))
    if not digits:
        return 0.0 if key == "BSTAR" else _default_for(key)
    worth = unit_factor(unit.rpartition("]")[0] or unit, key) if unit else 1.0
    try:
        return worth * float(digits)
    except ValueError:
        return worth * parse_number(key, digits.replace(",", "."))


def _default_for(key: str) -> float:
    if key not in _UNUSED_BY_SGP4:
        raise InputError(f"{key} is missing, and SGP4 needs it")
    return 0.0


def _parse_element(key: str, value: Any) -> float:
    number = value if type(value) is float else _read_number(key, value)
    low, high = _RANGES.get(key, (-720, 720))
    if low <= number <= high and (number != 1 or key != "ECCENTRICITY"):
        return number
    if not math.isfinite(number):
        raise refuse(key, value, "must be a finite number")
    raise refuse(
        key, value, f"must be from {low:g} to {'under ' * (key == 'ECCENTRICITY')}{high:g}"
    )


def from_fields(fields: Mapping[str, Any]) -> ElementSet:
    """By an OMM's keys, in upper case; or by TLE_LINE1 and TLE_LINE2."""
    name = fields.get("OBJECT_NAME")
    name = (
        ""
        if name is None
        else parse_text("OBJECT_NAME", str(name) if type(name) is int else name).strip()
    )
    if "MEAN_MOTION" not in fields and "TLE_LINE1" in fields:
        lines = (
            checked_line(parse_text(f"TLE_LINE{n}", fields.get(f"TLE_LINE{n}")).strip(), n)
            for n in "12"
        )
        return from_lines(name, *lines)
    for key, allowed in OMM_CONVENTIONS.items():
        if (word := str(fields.get(key, "")).strip().upper()) and word not in allowed:
            raise refuse(key, fields[key], f"must be {allowed[0]}")
    _refuse_other_theory(fields.get("EPHEMERIS_TYPE", ""))
    numbers = [_parse_element(key, fields.get(key)) for key in OMM_NUMBERS]
    if not fields.get("EPOCH"):
        raise InputError("EPOCH is missing, and SGP4 needs it")
    moment, given = _parse_epoch(fields["EPOCH"]), fields.get("NORAD_CAT_ID") or 0
    number = catalogue_number(given) if isinstance(given, str) else None
    number = parse_count("NORAD_CAT_ID", given, 999_999_999, least=0) if number is None else number
    elements = ElementSet(name, number, (moment - DAY_ZERO) / timedelta(1), (), (moment, *numbers))
    _refuse_if_rejected(elements.satrec())
    return elements


def is_satellite(value: Any) -> bool:
    """Whether it is a Satrec, or Skyfield's wrapper of one."""
    return hasattr(getattr(value, "model", value), "no_kozai")


def from_satellite(satellite: Any) -> ElementSet:
    model = getattr(satellite, "model", satellite)
    fields = {key: getattr(model, attribute) / unit for key, attribute, unit in _ELEMENTS}
    try:
        fields["EPOCH"] = (
            DAY_ZERO + timedelta(model.jdsatepoch - JULIAN_DAY_ZERO) + timedelta(model.jdsatepochF)
        )
        fields["NORAD_CAT_ID"] = model.satnum
    except (ValueError, OverflowError):
        raise InputError("this satellite has no elements yet") from None
    elements = from_fields(
        fields
        | {
            "OBJECT_NAME": getattr(satellite, "name", None),
            "EPHEMERIS_TYPE": getattr(model, "ephtype", ""),
        }
    )
    if hasattr(model, "epochdays"):
        _refuse_day_outside(_year_of(model), model.epochdays)
    return elements
