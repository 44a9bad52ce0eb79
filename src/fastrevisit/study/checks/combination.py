"""Checks of the values together, once each has been parsed on its own."""

from typing import Any

from ...errors import InputError, caution, located, refuse, show
from ...text.values import MOST_SATELLITES
from ..fleets.epochs import (
    default_start,
    notice_ephemeris_types,
    notice_old_sets,
    notice_sets_put_aside,
    without_window_start,
)
from ..fleets.members import FLEETS, count_satellites, group_histories, has_own_sensor, rows_of
from ..fleets.rows import POINTING_NAMES, SENSOR_NAMES
from ..fleets.selection import selected
from ..inputs import LISTINGS
from ..lookup import Values, greatest, is_instantaneous, labels_or_ends
from ..methods import refusal_of_continuous, why_not_continuous
from ..schema.parameters import J2000, PARAMETERS, SUN_LIMITS, TARGETS, has_sun_limit
from ..window import WindowRule, fill_window, usual_window
from .delivery import check_delivery, check_network_alone, is_network_alone
from .losses import check_errors, check_losses

_SENSORS = frozenset(SENSOR_NAMES)
_SENSOR_PARTS = (*SENSOR_NAMES, *POINTING_NAMES)
_FLEET_INPUTS = frozenset((*FLEETS, "only", "drag", "frame"))
_RANGES = [(name, parameter.below) for name, parameter in PARAMETERS.items() if parameter.below]
_ONE_INSTANT = "a swath or a radar sees a place for one instant, so no two are in view together"
_SENSOR_REQUIRED = (
    "a sensor is required: give half_angle, min_elevation, max_range, swath, or min_incidence and "
    "max_incidence"
)


def _check_orbit(values: Values) -> None:
    if "satellites" in values:
        for name in LISTINGS["satellites"].displaces:
            if name in values:
                raise InputError(
                    f"satellites and {name} cannot be given together: the list describes every "
                    "orbit"
                )
    elif "altitude" in values and "repeat" in values:
        raise InputError(
            "repeat and altitude cannot be given together: the repeat cycle sets the altitude"
        )
    elif "altitude" not in values and "repeat" not in values:
        raise InputError("altitude is required (in km), or else repeat or satellites")
    elif "inclination" not in values:
        raise InputError('inclination is required: 0 to 180 degrees, or "sso"')
    if "ltan" in values and "ltdn" in values:
        raise InputError(
            "ltan and ltdn cannot be given together: each sets the other, 12 hours apart"
        )


def _check_target(values: Values) -> None:
    targets = [name for name in TARGETS if name in values]
    if len(targets) > 1:
        given = " and ".join(targets)
        raise InputError(f"{given} cannot be given together: a design has one target")
    if not targets:
        problem = (
            'latitude is required (-90 to 90 degrees), or else a region, such as "0..60", or sites'
        )
        if "downlink" in values:
            problem += "; to study the stations alone, give no sensor either"
        raise InputError(problem)
    if "longitude" in values and "region" in values:
        raise InputError(
            'longitude and region cannot be given together: a box is "lat 36..44 lon -9.5..3.5"'
        )
    if "longitude" in values and "sites" in values:
        raise InputError("longitude and sites cannot be given together: each site has its own")
    if "latitude_step" in values and "region" not in values:
        raise InputError("latitude_step spaces the latitudes of a region, and no region is given")


def _check_ranges(values: Values) -> None:
    """Of a lower and an upper limit, some combination must leave room between them."""
    for lower, upper in _RANGES:
        if lower in values and upper in values:
            low = min(labels_or_ends(values, lower))
            high = greatest(values, upper)
            if low >= high:
                raise refuse(lower, low, f"must be less than {upper}, {high:g}")


def _has_label(values: Values, name: str, label: str) -> bool:
    """Whether a parameter was given this label, alone or on its axis."""
    return name in values and label in labels_or_ends(values, name)


def _check_sensor(values: Values) -> None:
    if _SENSORS.isdisjoint(values):
        raise InputError(_SENSOR_REQUIRED)
    if "look" in values and not is_instantaneous(values):
        for side in labels_or_ends(values, "look"):
            if side != "both":
                problem = "a cone has no side; look needs a swath, min_incidence or max_incidence"
                raise refuse("look", side, problem)
    if "off_nadir" in values and "half_angle" not in values and "swath" not in values:
        slew = greatest(values, "off_nadir")
        if slew > 0:
            problem = "it widens a half_angle or a swath, and neither is given"
            raise refuse("off_nadir", slew, problem)
    if _has_label(values, "footprint", "ellipse") and is_instantaneous(values):
        problem = 'it describes a cone; a swath or a radar needs "exact"'
        raise refuse("footprint", "ellipse", problem)
    _check_ranges(values)
    if "min_in_view" in values and is_instantaneous(values):
        count = min(labels_or_ends(values, "min_in_view"))
        if count > 1:
            raise refuse("min_in_view", count, _ONE_INSTANT)


def _where_given(row: Any) -> str:
    return getattr(row, "place", "") or show(row["name"])


def _check_own_sensors(values: Values, rows: list[Any]) -> None:
    """Check each different sensor that a row has."""
    by_sensor = {tuple(map(row.get, _SENSOR_PARTS)): row for row in rows if has_own_sensor(row)}
    footprint = {}
    if "footprint" in values:
        footprint["footprint"] = values["footprint"]
    most_in_view = greatest(values, "min_in_view")
    for row in by_sensor.values():
        with located(_where_given(row)):
            _check_sensor(row | footprint)
        if is_instantaneous(row) and most_in_view > 1:
            problem = f"{_ONE_INSTANT}, and {_where_given(row)} has one"
            raise refuse("min_in_view", most_in_view, problem)


def _check_own_sun_limits(values: Values, rows: list[Any]) -> None:
    """A row cannot mark a cell, so its own limit must leave room at every value of the design's."""
    limits = {name: values[name] for name in SUN_LIMITS if name in values}
    _check_ranges(limits)
    if not has_sun_limit(set().union(*rows)):
        return
    tightest = {}
    for name in limits:
        if PARAMETERS[name].below:  # a lower limit
            tightest[name] = greatest(values, name)
        else:
            tightest[name] = min(labels_or_ends(values, name))
    for row in filter(has_sun_limit, rows):
        with located(_where_given(row)):
            _check_ranges(tightest | row)


def _check_fleet_sensors(values: Values, rows: list[Any]) -> None:
    """The rows' own sensors, and the design's if any satellite takes it."""
    _check_own_sensors(values, rows)
    _check_own_sun_limits(values, rows)
    without_sensor = next((row for row in rows if not has_own_sensor(row)), None)
    if "satellites" in values and without_sensor is None:
        unused = " or ".join(name for name in _SENSOR_PARTS if name in values)
        if unused:
            caution(f"every satellite has a sensor of its own, so none takes the design's {unused}")
    elif "satellites" in values and _SENSORS.isdisjoint(values):
        raise InputError(f"{_SENSOR_REQUIRED}; {_where_given(without_sensor)} has none of its own")
    else:
        _check_sensor(values)


def _check_min_duration(values: Values) -> None:
    """In a fleet with both kinds of sensor, it applies to the cones."""
    rows = rows_of(values)
    sensors = [row for row in rows if has_own_sensor(row)]
    if "satellites" not in values or len(sensors) < len(rows):
        sensors.append(values)
    seconds = greatest(values, "min_duration")
    if seconds > 0 and all(map(is_instantaneous, sensors)):
        problem = (
            "a swath or a radar sees a place for one instant, so every access would be dropped"
        )
        raise refuse("min_duration", seconds, problem)


def _apply_only(values: Values) -> None:
    """Dropping the other rows keeps a whole catalogue out of the stored sweep."""
    names = [name for name in FLEETS if name in values]
    if not names:
        raise InputError("only picks from satellites or alongside, and neither is given")
    kept_rows = selected([values[name] for name in names], values["only"])
    for name, kept in zip(names, kept_rows, strict=True):
        values[name] = kept
        if not kept:
            caution(f"only applies to both fleets, and keeps none of {name}")
            del values[name]
    if "satellites" in names and "satellites" not in values:
        values["satellites"] = values.pop("alongside")


def _pick_rows(values: Values) -> list[Any]:
    """Apply `only`, and check what is left of the fleets."""
    if "only" in values:
        _apply_only(values)
    rows = rows_of(values)
    if "drag" in values and not any("set" in row for row in rows):
        raise InputError("drag applies to element sets (TLE or OMM), and none is given")
    if _has_label(values, "frame", J2000) and not any("epoch" in row for row in rows):
        problem = "it applies to a fleet's rows that have an epoch, and none is given"
        raise refuse("frame", J2000, problem)
    count = count_satellites(rows)
    if count > MOST_SATELLITES:
        raise InputError(f"the fleets hold {count:,} satellites, and can hold {MOST_SATELLITES:,}")
    return rows


def _date_rows(values: Values, rows: list[Any], days: float) -> None:
    """Take the default `start` from the rows, and give notices about their element sets."""
    if "start" not in values and (start := default_start(rows)):
        values["start"] = start
    for name in values.keys() & FLEETS:
        values[name] = without_window_start(values[name])
    sets = without_window_start([row for row in rows if "set" in row])
    if not sets:
        return
    notice_ephemeris_types(sets)
    histories = group_histories(sets)
    notice_sets_put_aside(histories)
    notice_old_sets(histories, labels_or_ends(values, "start"), days)


def _farthest_latitude(values: Values) -> float:
    if "sites" in values:
        return abs(values["sites"].latitudes).max()
    if "region" in values:
        return max(max(-region.south, region.north) for region in labels_or_ends(values, "region"))
    return max(map(abs, labels_or_ends(values, "latitude")))


def check_constellation(values: Values, window: WindowRule | None = None) -> Values:
    """Do as `check_combination`, for satellites that have no target or sensor.

    Those that are only placed, and not flown, need no `window`.
    """
    _check_orbit(values)
    rows = _pick_rows(values)
    days = 0.0
    if window is not None:
        fill_window(values, window)
        days = greatest(values, "days")
    _date_rows(values, rows, days)
    check_errors(values)
    return values


def check_combination(values: Values, window: WindowRule = usual_window) -> Values:
    """Check the values together, and complete them in place.

    That applies `only`, fills in the `window`, and takes a default `start` from a fleet's epochs.
    """
    if is_network_alone(values):
        check_network_alone(values)
        return check_constellation(values, window)
    _check_orbit(values)
    _check_target(values)
    if _has_label(values, "footprint", "ellipse") and _farthest_latitude(values) > 75:
        caution(
            'footprint = "ellipse" can be far out beyond latitude 75, where the paper stops; use '
            '"exact" there'
        )
    if _FLEET_INPUTS.isdisjoint(values):
        _check_sensor(values)
        fill_window(values, window)
    else:
        rows = _pick_rows(values)
        _check_fleet_sensors(values, rows)
        fill_window(values, window)
        _date_rows(values, rows, greatest(values, "days"))
    if "min_duration" in values:
        _check_min_duration(values)
    check_delivery(values)
    check_losses(values)
    check_errors(values)
    if _has_label(values, "method", "continuous"):
        reason = why_not_continuous(values)
        if reason:
            raise refusal_of_continuous(reason)
    return values
