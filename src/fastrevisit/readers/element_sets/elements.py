"""One element set, from the fields of an OMM or from another library's satellite."""

import math
import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any, Protocol

from ...errors import InputError, refuse
from ...text.dates import parse_moment
from ...text.values import parse_count, parse_name, parse_number
from .element_set import (
    DAY_ZERO,
    ELEMENTS,
    JULIAN_DAY_ZERO,
    OMM_NUMBERS,
    ElementSet,
    catalogue_number,
    refuse_day_outside,
    refuse_if_rejected,
    year_of,
)
from .markings import MARKING_KEYS, parse_markings
from .omm_units import unit_factor

_UNUSED_BY_SGP4 = ("MEAN_MOTION_DOT", "MEAN_MOTION_DDOT")
_MARKING_ATTRIBUTES = ("intldesg", "ephtype", "classification", "elnum", "revnum")  # of a Satrec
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
    """A satellite of the `sgp4` package, which is recognised by its `no_kozai`."""

    @property
    def no_kozai(self) -> float: ...


class SkyfieldSatellite(Protocol):
    @property
    def model(self) -> Any: ...


Satellite = Satrecord | SkyfieldSatellite


def _parse_epoch(value: Any) -> datetime:
    if isinstance(value, str):
        value = value.removesuffix("Z")
        by_day_of_year = re.fullmatch(r"([12][0-9]{3})-([0-9]{3})(T.*)", value)
        if by_day_of_year:
            year, day, time = by_day_of_year.groups()
            refuse_day_outside(int(year), int(day))
            midnight = datetime(int(year), 1, 1) + timedelta(int(day) - 1)
            value = f"{midnight.date()}{time}"
    return parse_moment("EPOCH", value)


def _read_number(key: str, value: Any) -> float:
    """Parse an OMM's number, and return it in the standard's unit for its key.

    Another unit may follow the number, in square brackets.
    """
    if value is None:
        return _default_for(key)
    if not isinstance(value, str):
        return parse_number(key, value)
    digits, _, unit = (part.strip() for part in value.partition("["))
    if not digits and key == "BSTAR":  # a blank one is no drag
        return 0.0
    if not digits:
        return _default_for(key)
    worth = 1.0
    if unit:
        worth = unit_factor(unit.rpartition("]")[0] or unit, key)
    try:
        return worth * float(digits)
    except ValueError:
        return worth * parse_number(key, digits.replace(",", "."))


def _default_for(key: str) -> float:
    """Return 0 for a missing number that SGP4 does not use, and raise for one that it needs."""
    if key not in _UNUSED_BY_SGP4:
        raise InputError(f"{key} is missing, and SGP4 needs it")
    return 0.0


def _parse_element(key: str, value: Any) -> float:
    number = value
    if type(value) is not float:
        number = _read_number(key, value)
    low, high = _RANGES.get(key, (-720, 720))
    excludes_high = key == "ECCENTRICITY"
    if low <= number <= high and not (excludes_high and number == high):
        return number
    if not math.isfinite(number):
        raise refuse(key, value, "must be a finite number")
    if excludes_high:
        raise refuse(key, value, f"must be from {low:g} to under {high:g}")
    raise refuse(key, value, f"must be from {low:g} to {high:g}")


def _parse_catalogue_number(value: Any) -> int:
    if isinstance(value, str):
        number = catalogue_number(value)
        if number is not None:
            return number
    return parse_count("NORAD_CAT_ID", value, 999_999_999, least=0)


def is_omm(item: Any) -> bool:
    """Return whether an item is a mapping with the fields of an OMM.

    Where a catalogue gives a TLE's lines too, the OMM's fields have more digits.
    """
    if not isinstance(item, Mapping):
        return False
    keys = {str(key).upper() for key, value in item.items() if value is not None}
    return "MEAN_MOTION" in keys and "RA_OF_ASC_NODE" in keys


def from_fields(fields: Mapping[str, Any]) -> ElementSet:
    """Return a checked element set, made from fields under an OMM's keys in upper case."""
    name = ""
    if fields.get("OBJECT_NAME") is not None:
        name = parse_name("OBJECT_NAME", fields["OBJECT_NAME"]).strip()

    for key, allowed in OMM_CONVENTIONS.items():
        word = str(fields.get(key, "")).strip().upper()
        if word and word not in allowed:
            raise refuse(key, fields[key], f"must be {allowed[0]}")
    markings = parse_markings(fields)
    numbers = [_parse_element(key, fields.get(key)) for key in OMM_NUMBERS]
    if not fields.get("EPOCH"):
        raise InputError("EPOCH is missing, and SGP4 needs it")
    moment = _parse_epoch(fields["EPOCH"])
    number = _parse_catalogue_number(fields.get("NORAD_CAT_ID") or 0)

    epoch = (moment - DAY_ZERO) / timedelta(1)
    elements = ElementSet(name, number, epoch, lines=(), omm=(moment, *numbers), markings=markings)
    refuse_if_rejected(elements.satrec())
    return elements


def is_satellite(value: Any) -> bool:
    """Return whether a value is a Satrec, or Skyfield's wrapper of one."""
    return hasattr(getattr(value, "model", value), "no_kozai")


def from_satellite(satellite: Any) -> ElementSet:
    model = getattr(satellite, "model", satellite)
    fields = {key: getattr(model, attribute) / unit for key, attribute, unit in ELEMENTS}
    try:
        day = DAY_ZERO + timedelta(model.jdsatepoch - JULIAN_DAY_ZERO)
        fields["EPOCH"] = day + timedelta(model.jdsatepochF)
        fields["NORAD_CAT_ID"] = model.satnum
    except (ValueError, OverflowError):
        raise InputError("this satellite has no elements yet") from None
    fields["OBJECT_NAME"] = getattr(satellite, "name", None)
    for key, attribute in zip(MARKING_KEYS, _MARKING_ATTRIBUTES, strict=True):
        fields[key] = getattr(model, attribute, "")
    elements = from_fields(fields)
    if hasattr(model, "epochdays"):
        refuse_day_outside(year_of(model), model.epochdays)
    return elements
