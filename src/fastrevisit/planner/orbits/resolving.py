"""Orbits that the kernels resolve: refusing those that cannot exist, and reporting the rest."""

from functools import lru_cache
from typing import Any

import numpy as np

from ...errors import InputError, located, refuse, show
from ...kernels.runtime import records
from ...study.labels import plain_value
from ...study.schema.parameters import SSO
from ...study.study import Study
from ...study.sweep import Sweep
from ...units import EARTH_RADIUS
from .fleets import encode_members

ORBIT_AXES = ("repeat", "inclination", "eccentricity", "altitude")
LOWEST_PERIGEE = 100.0  # km
FEW_ORBITS = 1000  # plain Python resolves so many in a fraction of the time that compiling takes
ORBIT_COLUMNS = ("fault", "altitude", "inclination")  # of a resolved orbit


def described_by(describe: Any, fields: np.ndarray) -> np.ndarray:
    """Return ORBIT_COLUMNS for each row of fields, from a plain or compiled `describe_orbits`."""
    elements = np.ascontiguousarray(fields[:, : records.ORBIT_FIELDS])
    rows = np.empty((len(fields), len(ORBIT_COLUMNS)))
    describe(elements.reshape(-1).view(records.ELEMENTS), rows)
    return rows


def resolve_orbits(orbits: list[Any]) -> np.ndarray:
    """Return a row of fault, altitude and inclination for each orbit.

    A few orbits are not worth a compile, so plain Python resolves them unless the kernel is at
    hand.
    """
    from ...kernels.geometry.orbit import describe_orbits

    elements = [{name: orbit[name] for name in ORBIT_AXES if name in orbit} for orbit in orbits]
    fields = encode_members(elements).view(float).reshape(-1, records.MEMBER_FIELDS)
    if len(fields) > FEW_ORBITS or describe_orbits.is_at_hand():
        return described_by(describe_orbits.compiled(), fields)
    return described_by(describe_orbits.plain(), fields)


@lru_cache(maxsize=4096)
def _revolutions_a_day(elements: bytes) -> float:
    from ...kernels.geometry.orbit import nodal_rate, resolve_orbit

    orbit = resolve_orbit(np.frombuffer(elements, records.ELEMENTS)[0])
    if orbit.fault != records.EXISTS:
        return np.nan
    return nodal_rate(orbit) / orbit.spin_rate


def revolutions_a_day(designs: np.ndarray) -> np.ndarray:
    """Return nodal periods in a nodal day for each row of fields, or NaN if it has no orbit."""
    elements = designs[:, : records.ORBIT_FIELDS]
    return np.array([_revolutions_a_day(row.tobytes()) for row in elements])


def _explain_fault(orbit: dict[str, Any], fault: float, altitude: float) -> str:
    size_name = "altitude" if "altitude" in orbit else "repeat"
    given = f"{size_name} = {show(plain_value(orbit[size_name]))}"
    if fault == records.TOO_HIGH_FOR_SUN_SYNCHRONY:
        problem = "a circular sun-synchronous orbit can be at most 5,974 km up"
        return f'{given} with inclination = "sso": {problem}'
    if fault == records.ALTITUDE_OUT_OF_RANGE:
        problem = f"that needs an altitude of {altitude:,.0f} km"
        return f"{given}: {problem}, and it must be from 100 to 100,000 km"
    eccentricity = orbit["eccentricity"]
    perigee = altitude - (EARTH_RADIUS + altitude) * eccentricity
    problem = f"the perigee is {perigee:,.1f} km up, and must be at least 100 km"
    return f"{given} with eccentricity = {show(eccentricity)}: {problem}"


def _may_be_impossible(orbit: dict[str, Any]) -> bool:
    return "repeat" in orbit or orbit["inclination"] == SSO or bool(orbit.get("eccentricity"))


def _refuse_too_low(error: float, altitude: float, eccentricity: float) -> None:
    lowest = altitude - error - (EARTH_RADIUS + altitude - error) * eccentricity
    if lowest < LOWEST_PERIGEE:
        problem = (
            f"from an altitude of {altitude:,.6g} km, that can bring a satellite down to "
            f"{lowest:,.1f} km, and each must stay at least 100 km up"
        )
        raise refuse("altitude_error", error, problem)


def _refuse_too_large_error(study: Study) -> None:
    """Refuse an `altitude_error` that could bring a satellite too low, whatever the draw.

    With a swept repeat cycle or eccentricity, the cells report the cases that this lets through.
    """
    error = study.greatest("altitude_error")
    if error == 0:
        return
    if not study.has_pattern:
        orbits = study.fleet.own
    elif study.gives("altitude"):
        altitude = study.least("altitude")
        _refuse_too_low(error, altitude, 0.0)
        if not study.is_swept("altitude"):
            _refuse_too_low(error, altitude, study.least("eccentricity"))
        return
    elif any(study.is_swept(name) for name in ORBIT_AXES):
        return
    else:
        orbits = [dict(study.given)]
    for orbit, (_, altitude, _) in zip(orbits, resolve_orbits(orbits), strict=True):
        _refuse_too_low(error, altitude, orbit.get("eccentricity", 0.0))


def refuse_impossible_orbits(study: Study) -> None:
    """Refuse a study whose orbit cannot exist. A swept one is left to each cell's status."""
    _refuse_faults(study)
    _refuse_too_large_error(study)


def refuse_impossible_sweep(sweep: Sweep) -> None:
    """Refuse a sweep whose orbit cannot exist. The orbits in a table's columns count as swept."""
    if sweep.designs is None:
        refuse_impossible_orbits(sweep.study)
        return
    for group in sweep.groups:
        for row, study in group.extremes.items():
            with located(sweep.designs.places.of(row)):
                refuse_impossible_orbits(study)


def _refuse_faults(study: Study) -> None:
    orbits = [row for row in study.fleet.rows if "set" not in row]
    is_swept = any(study.is_swept(name) for name in ORBIT_AXES)
    if study.has_pattern and not is_swept:
        orbits.insert(0, dict(study.given))
    if not any(map(_may_be_impossible, orbits)):
        return
    for orbit, (fault, altitude, _) in zip(orbits, resolve_orbits(orbits), strict=True):
        if fault == records.EXISTS:
            continue
        message = _explain_fault(orbit, fault, altitude)
        place = getattr(orbit, "place", "")
        if place:
            message = f"{place}: {message}"
        raise InputError(message)
