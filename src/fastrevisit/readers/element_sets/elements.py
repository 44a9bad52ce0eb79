"""One element set, from the fields of an OMM or from another library's satellite."""

import math
from collections.abc import Mapping
from datetime import timedelta
from typing import Any, Protocol

from ...errors import InputError, refuse
from ...text.dates import parse_moment
from ...text.values import parse_count, parse_name, parse_number
from .element_set import (
    DAY_ZERO,
    ELEMENTS,
    JULIAN_DAY_ZERO,
    OMM_CONVENTIONS,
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


class Satrecord(Protocol):
    """A satellite of the `sgp4` package, which is recognised by its `no_kozai`."""

    @property
    def no_kozai(self) -> float: ...


class SkyfieldSatellite(Protocol):
    @property
    def model(self) -> Any: ...


Satellite = Satrecord | SkyfieldSatellite


def _read_number(key: str, value: Any) -> float:
    """Parse an OMM's number, which may have a unit in square brackets, in the standard's unit."""
    if not isinstance(value, str):
        return parse_number(key, value)
    digits, _, unit = value.partition("[")
    worth = unit_factor(unit.rpartition("]")[0] or unit, key) if unit else 1.0
    try:
        return worth * float(digits)
    except ValueError:
        return worth * parse_number(key, digits.replace(",", "."))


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


def from_fields(fields: Mapping[str, Any]) -> ElementSet:
    """Return a checked element set, made from fields under an OMM's keys. None is a blank."""
    name = ""
    if fields.get("OBJECT_NAME") is not None:
        name = parse_name("OBJECT_NAME", fields["OBJECT_NAME"]).strip()

    for key, allowed in OMM_CONVENTIONS.items():
        word = str(fields.get(key) or "").strip().upper()
        if word and word not in allowed:
            raise refuse(key, fields[key], f"must be {allowed[0]}")
    markings = parse_markings(fields)
    given = dict.fromkeys(_UNUSED_BY_SGP4, 0.0)
    if "BSTAR" in fields:
        given["BSTAR"] = 0.0  # a blank one is no drag
    given |= {key: value for key, value in fields.items() if value is not None}
    if missing := [key for key in ("EPOCH", *OMM_NUMBERS) if key not in given]:
        verb = "is" if len(missing) == 1 else "are"
        raise InputError(f"{', '.join(missing)} {verb} missing, so this is not an OMM for SGP4")
    numbers = [_parse_element(key, given[key]) for key in OMM_NUMBERS]
    moment = parse_moment("EPOCH", fields["EPOCH"])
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
