"""Checking a study's values together, and completing them."""

from collections.abc import Mapping
from typing import Any

from ...errors import InputError, caution, refuse
from ...text.values import MOST_SATELLITES
from ..fleets.epochs import (
    default_start,
    notice_ephemeris_types,
    notice_old_sets,
    notice_sets_put_aside,
    without_window_start,
)
from ..fleets.members import FLEETS, count_satellites, group_histories
from ..fleets.selection import selected
from ..inputs import LISTINGS
from ..methods import refusal_of_continuous, why_not_continuous
from ..schema.parameters import J2000, TARGETS
from ..study import Study, Values
from ..window import WindowRule, usual_window, with_window
from .delivery import check_delivery, check_network_alone, is_network_alone
from .losses import check_errors, check_losses
from .sensors import check_fleet_sensors, check_min_duration, check_sensor

_FLEET_INPUTS = frozenset((*FLEETS, "only", "drag", "frame"))


def _check_orbit(study: Study) -> None:
    if not study.has_pattern:
        for name in LISTINGS["satellites"].displaces:
            if study.gives(name):
                raise InputError(
                    f"satellites and {name} cannot be given together: the list describes every "
                    "orbit"
                )
    elif study.gives("altitude") and study.gives("repeat"):
        raise InputError(
            "repeat and altitude cannot be given together: the repeat cycle sets the altitude"
        )
    elif not study.gives("altitude") and not study.gives("repeat"):
        raise InputError("altitude is required (in km), or else repeat or satellites")
    elif not study.gives("inclination"):
        raise InputError('inclination is required: 0 to 180 degrees, or "sso"')
    if study.gives("ltan") and study.gives("ltdn"):
        raise InputError(
            "ltan and ltdn cannot be given together: each sets the other, 12 hours apart"
        )


def _check_target(study: Study) -> None:
    targets = [name for name in TARGETS if name in study.given]
    if len(targets) > 1:
        given = " and ".join(targets)
        raise InputError(f"{given} cannot be given together: a design has one target")
    if not targets:
        problem = (
            'latitude is required (-90 to 90 degrees), or else a region, such as "0..60", or sites'
        )
        if study.downlink:
            problem += "; to study the stations alone, give no sensor either"
        raise InputError(problem)
    if study.has_longitudes and study.regions:
        raise InputError(
            'longitude and region cannot be given together: a box is "lat 36..44 lon -9.5..3.5"'
        )
    if study.has_longitudes and study.sites:
        raise InputError("longitude and sites cannot be given together: each site has its own")
    if study.gives("latitude_step") and not study.regions:
        raise InputError("latitude_step spaces the latitudes of a region, and no region is given")


def _with_only_applied(study: Study) -> Study:
    """Drop the rows that `only` does not pick, to keep a catalogue out of the stored sweep."""
    names = [name for name in FLEETS if study.gives(name)]
    if not names:
        raise InputError("only picks from satellites or alongside, and neither is given")
    kept_rows = selected([study.given[name] for name in names], study.given["only"])
    values = {**study.given, **dict(zip(names, kept_rows, strict=True))}
    for name in names:
        if not values[name]:
            caution(f"only applies to both fleets, and keeps none of {name}")
            del values[name]
    if "satellites" in names and "satellites" not in values:
        values["satellites"] = values.pop("alongside")
    return Study(values)


def _with_rows_picked(study: Study) -> Study:
    """Apply `only`, and check what is left of the fleets."""
    if study.gives("only"):
        study = _with_only_applied(study)
    rows = study.fleet.rows
    if study.gives("drag") and not study.fleet.has_element_sets:
        raise InputError("drag applies to element sets (TLE or OMM), and none is given")
    if study.has_label("frame", J2000) and not any("epoch" in row for row in rows):
        problem = "it applies to a fleet's rows that have an epoch, and none is given"
        raise refuse("frame", J2000, problem)
    count = count_satellites(rows)
    if count > MOST_SATELLITES:
        raise InputError(f"the fleets hold {count:,} satellites, and can hold {MOST_SATELLITES:,}")
    return study


def _with_rows_dated(study: Study, days: float) -> Study:
    """Take the default `start` from the rows, and give notices about their element sets."""
    rows = study.fleet.rows
    changes: Values = {}
    if not study.gives("start") and (start := default_start(rows)):
        changes["start"] = start
    for name in study.given.keys() & FLEETS:
        changes[name] = without_window_start(study.given[name])
    study = study.with_values(**changes)
    sets = without_window_start([row for row in rows if "set" in row])
    if sets:
        notice_ephemeris_types(sets)
        histories = group_histories(sets)
        notice_sets_put_aside(histories)
        notice_old_sets(histories, study.labels_or_ends("start"), days)
    return study


def _farthest_latitude(study: Study) -> float:
    if study.sites:
        return abs(study.sites.latitudes).max()
    if study.regions:
        return max(max(-region.south, region.north) for region in study.regions)
    return max(map(abs, study.labels_or_ends("latitude")))


def check_constellation(values: Mapping[str, Any], window: WindowRule | None = None) -> Study:
    """Check and complete the values of satellites that have no target or sensor.

    This is `check_combination` without the checks of those two. Satellites that are only placed,
    and not flown, need no `window`.
    """
    study = Study(values)
    _check_orbit(study)
    study = _with_rows_picked(study)
    days = 0.0
    if window is not None:
        study = with_window(study, window)
        days = study.greatest("days")
    study = _with_rows_dated(study, days)
    check_errors(study)
    return study


def check_combination(values: Mapping[str, Any], window: WindowRule = usual_window) -> Study:
    """Check some parsed values together, and return them as a complete study.

    Completing them applies `only`, fills in the `window`, and takes a default `start` from a
    fleet's epochs.
    """
    study = Study(values)
    if is_network_alone(study):
        check_network_alone(study)
        return check_constellation(values, window)
    _check_orbit(study)
    _check_target(study)
    if study.has_label("footprint", "ellipse") and _farthest_latitude(study) > 75:
        caution(
            'footprint = "ellipse" can be far out beyond latitude 75, where the paper stops; use '
            '"exact" there'
        )
    if _FLEET_INPUTS.isdisjoint(values):
        check_sensor(study)
        study = with_window(study, window)
    else:
        study = _with_rows_picked(study)
        check_fleet_sensors(study)
        study = with_window(study, window)
        study = _with_rows_dated(study, study.greatest("days"))
    check_min_duration(study)
    check_delivery(study)
    check_losses(study)
    check_errors(study)
    if study.has_label("method", "continuous"):
        reason = why_not_continuous(study)
        if reason:
            raise refusal_of_continuous(reason)
    return study
