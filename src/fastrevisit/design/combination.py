"""Checks of the values together, once each has been parsed on its own."""

from typing import Any

from .fleets.epochs import default_start, notice_old_sets, notice_sets_put_aside
from .fleets.members import FLEETS, count_satellites, group_histories, has_own_sensor, rows_of
from .fleets.rows import POINTING_NAMES, SENSOR_NAMES
from .fleets.selection import selected
from .inputs import LISTINGS
from .lookup import Values, is_instantaneous, labels_or_ends
from .methods import refusal_of_continuous, why_not_continuous
from .schema.parameters import PARAMETERS, SUN_LIMITS, has_sun_limit
from .text.errors import InputError, caution, located, refuse, show
from .text.values import MOST_SATELLITES

_SENSORS = frozenset(SENSOR_NAMES)
_FLEET_INPUTS = frozenset((*FLEETS, "only", "drag"))
_RANGES = [(name, parameter.below) for name, parameter in PARAMETERS.items() if parameter.below]
_ONE_INSTANT = "a swath or a radar sees a place for one instant, so no two are in view together"
_SENSOR_REQUIRED = "a sensor is required: give half_angle, min_elevation, max_range, swath, or min_incidence and max_incidence"


def _check_orbit(values: Values) -> None:
    if "satellites" in values:
        for name in LISTINGS["satellites"].displaces:
            if name in values:
                raise InputError(
                    f"satellites and {name} cannot be given together: the list describes every orbit"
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
    targets = ("latitude" in values) + ("region" in values) + ("sites" in values)
    if targets > 1:
        given = " and ".join(name for name in ("latitude", "region", "sites") if name in values)
        raise InputError(f"{given} cannot be given together: a design has one target")
    if "latitude" not in values:
        if not targets:
            raise InputError(
                'latitude is required (-90 to 90 degrees), or else a region, such as "0..60", or sites'
            )
        if "longitude" in values and "region" in values:
            raise InputError(
                'longitude and region cannot be given together: a box is "lat 36..44 lon -9.5..3.5"'
            )
        if "longitude" in values:
            raise InputError("longitude and sites cannot be given together: each site has its own")
    if "latitude_step" in values and "region" not in values:
        raise InputError("latitude_step spaces the latitudes of a region, and no region is given")


def _check_ranges(values: Values) -> None:
    for name, upper in _RANGES:
        if (
            name in values
            and upper in values
            and (low := min(labels_or_ends(values, name)))
            >= (high := max(labels_or_ends(values, upper)))
        ):
            raise refuse(name, low, f"must be less than {upper}, {high:g}")


def _check_sensor(values: Values) -> None:
    if _SENSORS.isdisjoint(values):
        raise InputError(_SENSOR_REQUIRED)
    if "look" in values and not is_instantaneous(values):
        for side in set(labels_or_ends(values, "look")) - {"both"}:
            raise refuse(
                "look",
                side,
                "a cone has no side; look needs a swath, min_incidence or max_incidence",
            )
    if "off_nadir" in values and "half_angle" not in values and "swath" not in values:
        if (slew := max(labels_or_ends(values, "off_nadir"))) > 0:
            raise refuse(
                "off_nadir", slew, "it widens a half_angle or a swath, and neither is given"
            )
    if (
        "footprint" in values
        and is_instantaneous(values)
        and "ellipse" in labels_or_ends(values, "footprint")
    ):
        raise refuse(
            "footprint", "ellipse", 'it describes a cone; a swath or a radar needs "exact"'
        )
    _check_ranges(values)
    if (
        "min_in_view" in values
        and is_instantaneous(values)
        and (count := min(labels_or_ends(values, "min_in_view"))) > 1
    ):
        raise refuse("min_in_view", count, _ONE_INSTANT)


def _where_given(row: Any) -> str:
    return getattr(row, "place", "") or show(row["name"])


def _check_fleet_sensors(values: Values, rows: list[Any]) -> None:
    """The rows' own sensors, and the design's if any satellite takes it."""
    names = (*SENSOR_NAMES, *POINTING_NAMES)
    footprint = {"footprint": values["footprint"]} if "footprint" in values else {}
    for row in {tuple(map(row.get, names)): row for row in rows if has_own_sensor(row)}.values():
        with located(_where_given(row)):
            _check_sensor(row | footprint)
        if is_instantaneous(row) and (count := max(labels_or_ends(values, "min_in_view"))) > 1:
            raise refuse("min_in_view", count, f"{_ONE_INSTANT}, and {_where_given(row)} has one")
    limits = {name: values[name] for name in SUN_LIMITS if name in values}
    _check_ranges(limits)
    # A row cannot mark a cell, so its own limit must leave room at every value of the design's.
    tightest = {
        name: (max if PARAMETERS[name].below else min)(labels_or_ends(values, name))
        for name in limits
    }
    for row in filter(has_sun_limit, rows) if has_sun_limit(set().union(*rows)) else ():
        with located(_where_given(row)):
            _check_ranges(tightest | row)
    lacking = next((row for row in rows if not has_own_sensor(row)), None)
    if "satellites" in values and lacking is None:
        if unused := [name for name in names if name in values]:
            caution(
                f"every satellite has a sensor of its own, so none takes the design's {' or '.join(unused)}"
            )
    elif "satellites" in values and _SENSORS.isdisjoint(values):
        raise InputError(f"{_SENSOR_REQUIRED}; {_where_given(lacking)} has none of its own")
    else:
        _check_sensor(values)


def _apply_only(values: Values) -> None:
    """Dropping the other rows keeps a whole catalogue out of the stored sweep."""
    names = [name for name in FLEETS if name in values]
    if not names:
        raise InputError("only picks from satellites or alongside, and neither is given")
    for name, kept in zip(
        names, selected([values[name] for name in names], values["only"]), strict=True
    ):
        values[name] = kept
        if not kept:
            caution(f"only applies to both fleets, and keeps none of {name}")
            del values[name]
    if "satellites" in names and "satellites" not in values:
        values["satellites"] = values.pop("alongside")


def _complete_fleets(values: Values) -> None:
    if "only" in values:
        _apply_only(values)
    rows = rows_of(values)
    sets = [row for row in rows if "set" in row]
    if "drag" in values and not sets:
        raise InputError("drag applies to element sets (TLE or OMM), and none is given")
    if (count := count_satellites(rows)) > MOST_SATELLITES:
        raise InputError(f"the fleets hold {count:,} satellites, and can hold {MOST_SATELLITES:,}")
    _check_fleet_sensors(values, rows)
    if sets:
        if "start" not in values:
            values["start"] = default_start(sets)
        histories = group_histories(sets)
        notice_sets_put_aside(histories)
        notice_old_sets(
            histories, labels_or_ends(values, "start"), max(labels_or_ends(values, "days"))
        )


def _farthest_latitude(values: Values) -> float:
    if "sites" in values:
        return abs(values["sites"].latitudes).max()
    if "region" in values:
        return max(max(-region.south, region.north) for region in labels_or_ends(values, "region"))
    return max(map(abs, labels_or_ends(values, "latitude")))


def check_combination(values: Values) -> Values:
    """Also completes `values` in place: it applies `only`, and gives element sets their default `start`."""
    _check_orbit(values)
    _check_target(values)
    if (
        "footprint" in values
        and "ellipse" in labels_or_ends(values, "footprint")
        and _farthest_latitude(values) > 75
    ):
        caution(
            'footprint = "ellipse" can be far out beyond latitude 75, where the paper stops; use "exact" there'
        )
    if _FLEET_INPUTS.isdisjoint(values):
        _check_sensor(values)
    else:
        _complete_fleets(values)
    if (
        "method" in values
        and "continuous" in labels_or_ends(values, "method")
        and (reason := why_not_continuous(values))
    ):
        raise refusal_of_continuous(reason)
    return values
