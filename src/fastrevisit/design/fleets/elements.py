"""One element set, from the lines of a TLE, the fields of an OMM or another library's satellite."""

import math
import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any, Protocol

from ..text.dates import parse_moment
from ..text.errors import InputError, refuse
from ..text.values import parse_count, parse_number, parse_text
from .element_set import (
    DAY_ZERO,
    ELEMENTS,
    JULIAN_DAY_ZERO,
    OMM_NUMBERS,
    ElementSet,
    catalogue_number,
    refuse_day_outside,
    refuse_if_rejected,
    refuse_other_theory,
    year_of,
)
from .omm_units import unit_factor
from .tle_lines import checked_line, from_lines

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


class Satrecord(Protocol):
    """What marks a satellite of the `sgp4` package."""

    @property
    def no_kozai(self) -> float: ...


class SkyfieldSatellite(Protocol):
    @property
    def model(self) -> Any: ...


Satellite = Satrecord | SkyfieldSatellite


def _parse_epoch(value: Any) -> datetime:
    if isinstance(value, str):
        value = value.removesuffix("Z")
        if ordinal := re.fullmatch(r"([12][0-9]{3})-([0-9]{3})(T.*)", value):
            refuse_day_outside(int(ordinal[1]), int(ordinal[2]))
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
    refuse_other_theory(fields.get("EPHEMERIS_TYPE", ""))
    numbers = [_parse_element(key, fields.get(key)) for key in OMM_NUMBERS]
    if not fields.get("EPOCH"):
        raise InputError("EPOCH is missing, and SGP4 needs it")
    moment, given = _parse_epoch(fields["EPOCH"]), fields.get("NORAD_CAT_ID") or 0
    number = catalogue_number(given) if isinstance(given, str) else None
    number = parse_count("NORAD_CAT_ID", given, 999_999_999, least=0) if number is None else number
    elements = ElementSet(name, number, (moment - DAY_ZERO) / timedelta(1), (), (moment, *numbers))
    refuse_if_rejected(elements.satrec())
    return elements


def is_satellite(value: Any) -> bool:
    """Whether it is a Satrec, or Skyfield's wrapper of one."""
    return hasattr(getattr(value, "model", value), "no_kozai")


def from_satellite(satellite: Any) -> ElementSet:
    model = getattr(satellite, "model", satellite)
    fields = {key: getattr(model, attribute) / unit for key, attribute, unit in ELEMENTS}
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
        refuse_day_outside(year_of(model), model.epochdays)
    return elements
