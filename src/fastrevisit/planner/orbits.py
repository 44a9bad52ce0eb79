"""Orbits that the kernels resolve: refusing those that cannot exist, and reporting derived values."""

from typing import Any

import numpy as np

from ..design.fleets.members import rows_of
from ..design.lookup import Values
from ..design.schema.axes import is_axis
from ..design.text.errors import InputError, show
from ..design.text.labels import plain_value
from ..kernels.runtime import records
from .encoding import FIELD_OF, encode_axis, encode_scalars
from .fleets import encode_members

ORBIT_AXES = ("repeat", "inclination", "eccentricity", "altitude")
FEW_ORBITS = 1000  # plain Python resolves so many in a fraction of the time that compiling takes


def _described_by(describe: Any, members: np.ndarray) -> np.ndarray:
    rows = np.empty((len(members), 3))
    describe(members, rows)
    return rows


def resolve_orbits(orbits: list[Any]) -> np.ndarray:
    """A row of fault, altitude and inclination for each. A few are not worth a compile."""
    from ..kernels.geometry.orbit import describe_orbits

    members = encode_members(
        [{name: orbit[name] for name in ORBIT_AXES if name in orbit} for orbit in orbits]
    )
    if len(members) > FEW_ORBITS or describe_orbits.is_at_hand():
        return _described_by(describe_orbits.compiled(), members)
    return _described_by(describe_orbits.plain(), members)


def _fault(orbit: dict[str, Any], fault: float, altitude: float) -> str:
    size = "altitude" if "altitude" in orbit else "repeat"
    given = f"{size} = {show(plain_value(orbit[size]))}"
    if fault == records.TOO_HIGH_FOR_SUN_SYNCHRONY:
        return f'{given} with inclination = "sso": a circular sun-synchronous orbit can be at most 5,974 km up'
    if fault == records.ALTITUDE_OUT_OF_RANGE:
        return f"{given}: that needs an altitude of {altitude:,.0f} km, and it must be from 100 to 100,000 km"
    eccentricity = orbit["eccentricity"]
    perigee = altitude - (6378.137 + altitude) * eccentricity
    problem = f"the perigee is {perigee:,.1f} km up, and must be at least 100 km"
    return f"{given} with eccentricity = {show(eccentricity)}: {problem}"


def refuse_impossible_orbits(values: Values) -> None:
    """Raise unless the orbit exists. One that is swept is left for each cell's status to report."""
    is_single = "satellites" not in values and not any(
        is_axis(values.get(name)) for name in ORBIT_AXES
    )
    orbits = [values] * is_single + [row for row in rows_of(values) if "set" not in row]
    if not any(
        "repeat" in each or each["inclination"] == "sso" or each.get("eccentricity")
        for each in orbits
    ):
        return
    for orbit, (fault, altitude, _) in zip(orbits, resolve_orbits(orbits), strict=True):
        if fault != records.EXISTS:
            place = getattr(orbit, "place", "")
            raise InputError(f"{place}: " * bool(place) + _fault(orbit, fault, altitude))


def derived_coordinates(
    values: Values, dims: tuple[str, ...]
) -> dict[str, tuple[tuple[str, ...], np.ndarray]]:
    """The altitude of a repeat cycle and the inclination of "sso", along the axes that they depend on."""
    derived = ["altitude"] * ("repeat" in values) + ["inclination"] * isinstance(
        values.get("inclination"), str
    )
    if not derived:
        return {}
    from ..kernels.geometry.orbit import describe_orbits

    along = tuple(name for name in dims if name in ORBIT_AXES)
    shape = tuple(len(values[name]) for name in along)
    fields = np.zeros((*shape, records.MEMBER.itemsize // 8))
    fields[..., : records.ORBIT_FIELDS] = encode_scalars(values)[: records.ORBIT_FIELDS]
    for position, name in enumerate(along):
        rows = encode_axis(values, name)
        np.moveaxis(fields, position, -2)[..., FIELD_OF[name] : FIELD_OF[name] + rows.shape[1]] = (
            rows
        )
    described = _described_by(describe_orbits.compiled(), fields.reshape(-1).view(records.MEMBER))
    described[described[:, 0] != records.EXISTS] = np.nan
    return {
        name: (along, described[:, 1 if name == "altitude" else 2].reshape(shape))
        for name in derived
    }
