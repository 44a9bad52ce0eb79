"""Checks of the design's sensor, and of those that a fleet's rows have of their own."""

from typing import Any

from ...errors import InputError, caution, located, refuse, show
from ..fleets.members import has_own_sensor
from ..fleets.rows import POINTING_NAMES, SENSOR_NAMES
from ..schema.parameters import PARAMETERS, SUN_LIMITS, has_sun_limit, is_instantaneous
from ..study import Study

_SENSORS = frozenset(SENSOR_NAMES)
_SENSOR_PARTS = (*SENSOR_NAMES, *POINTING_NAMES)
_RANGES = [(name, parameter.below) for name, parameter in PARAMETERS.items() if parameter.below]
_ONE_INSTANT = "a swath or a radar sees a place for one instant, so no two are in view together"
_SENSOR_REQUIRED = (
    "a sensor is required: give half_angle, min_elevation, max_range, swath, or min_incidence and "
    "max_incidence"
)


def _check_ranges(study: Study) -> None:
    """Refuse a lower and an upper limit if no combination of them leaves room in between."""
    for lower, upper in _RANGES:
        if study.gives(lower) and study.gives(upper):
            low = study.least(lower)
            high = study.greatest(upper)
            if low >= high:
                raise refuse(lower, low, f"must be less than {upper}, {high:g}")


def check_sensor(study: Study) -> None:
    if _SENSORS.isdisjoint(study.given):
        raise InputError(_SENSOR_REQUIRED)
    if study.gives("look") and not study.is_instantaneous:
        for side in study.labels_or_ends("look"):
            if side != "both":
                problem = "a cone has no side; look needs a swath, min_incidence or max_incidence"
                raise refuse("look", side, problem)
    if study.gives("off_nadir") and not study.gives("half_angle") and not study.gives("swath"):
        slew = study.greatest("off_nadir")
        if slew > 0:
            problem = "it widens a half_angle or a swath, and neither is given"
            raise refuse("off_nadir", slew, problem)
    if study.has_label("footprint", "ellipse") and study.is_instantaneous:
        problem = 'it describes a cone; a swath or a radar needs "exact"'
        raise refuse("footprint", "ellipse", problem)
    _check_ranges(study)
    if study.gives("min_in_view") and study.is_instantaneous:
        count = study.least("min_in_view")
        if count > 1:
            raise refuse("min_in_view", count, _ONE_INSTANT)


def _where_given(row: Any) -> str:
    return getattr(row, "place", "") or show(row["name"])


def _check_own_sensors(study: Study, rows: list[Any]) -> None:
    """Check each different sensor that a row has."""
    by_sensor = {tuple(map(row.get, _SENSOR_PARTS)): row for row in rows if has_own_sensor(row)}
    footprint = {}
    if study.gives("footprint"):
        footprint["footprint"] = study.value("footprint")
    most_in_view = study.greatest("min_in_view")
    for row in by_sensor.values():
        with located(_where_given(row)):
            check_sensor(Study(row | footprint))
        if is_instantaneous(row) and most_in_view > 1:
            problem = f"{_ONE_INSTANT}, and {_where_given(row)} has one"
            raise refuse("min_in_view", most_in_view, problem)


def _check_own_sun_limits(study: Study, rows: list[Any]) -> None:
    """Refuse limits on the Sun, the design's or a row's own, that leave no room in between.

    A row cannot mark one cell of a sweep as impossible, so its own limit must leave room at every
    value of the design's.
    """
    limits = {name: study.value(name) for name in SUN_LIMITS if study.gives(name)}
    _check_ranges(Study(limits))
    if not study.fleet.has_sun_limit:
        return
    tightest = {}
    for name in limits:
        if PARAMETERS[name].below:  # a lower limit
            tightest[name] = study.greatest(name)
        else:
            tightest[name] = study.least(name)
    for row in filter(has_sun_limit, rows):
        with located(_where_given(row)):
            _check_ranges(Study(tightest | row))


def check_fleet_sensors(study: Study) -> None:
    """Check the sensors of a fleet's rows, and the design's sensor if any satellite takes it."""
    rows = study.fleet.rows
    _check_own_sensors(study, rows)
    _check_own_sun_limits(study, rows)
    without_sensor = next((row for row in rows if not has_own_sensor(row)), None)
    if not study.has_pattern and without_sensor is None:
        unused = " or ".join(name for name in _SENSOR_PARTS if study.gives(name))
        if unused:
            caution(f"every satellite has a sensor of its own, so none takes the design's {unused}")
    elif not study.has_pattern and _SENSORS.isdisjoint(study.given):
        raise InputError(f"{_SENSOR_REQUIRED}; {_where_given(without_sensor)} has none of its own")
    else:
        check_sensor(study)


def check_min_duration(study: Study) -> None:
    """Refuse a `min_duration` if no sensor is a cone, since it applies only to cones."""
    if study.is_positive("min_duration") and all(map(is_instantaneous, study.sensors)):
        problem = (
            "a swath or a radar sees a place for one instant, so every access would be dropped"
        )
        raise refuse("min_duration", study.greatest("min_duration"), problem)
