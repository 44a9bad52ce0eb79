"""The altitude of a repeat cycle and the inclination of "sso", as coordinates of a dataset."""

import numpy as np

from ...kernels.runtime.records import EXISTS, FIELD, ORBIT_FIELDS
from ...study.schema.parameters import SSO
from ...study.schema.plot_options import DESIGN
from ...study.study import Study
from ...study.sweep import Sweep
from ..encoding import FIELD_OF, encode_axis, encode_scalars
from ..orbits.resolving import ORBIT_AXES, ORBIT_COLUMNS, described_by
from .groups import encode_column


def derived_names(sweep: Sweep) -> list[str]:
    """Return which of "altitude" and "inclination" the sweep's dataset gets as derived values."""
    each = sweep.whole_studies
    names = []
    if any(study.gives("repeat") for study in each):
        names.append("altitude")
    is_on_an_axis = sweep.study.is_swept("inclination")
    if not is_on_an_axis and any(SSO in study.labels_or_ends("inclination") for study in each):
        names.append("inclination")
    return names


def _dims_of_orbits(sweep: Sweep, dims: tuple[str, ...]) -> tuple[str, ...]:
    """Return the dimensions among `dims` that shape the orbit."""
    shaping = set(ORBIT_AXES)
    if sweep.designs is not None and shaping & {*sweep.designs.columns}:
        shaping.add(DESIGN)
    return tuple(name for name in dims if name in shaping)


def _orbits_of_rows(sweep: Sweep) -> np.ndarray:
    """Return the fields of an orbit for each row of the sweep's table, or NaN for a fleet's row."""
    assert sweep.designs is not None
    fields = np.full((sweep.designs.count, ORBIT_FIELDS), np.nan)
    for group in sweep.groups:
        if not group.study.has_pattern:
            continue
        fields[group.rows] = encode_scalars(group.study.given)[:ORBIT_FIELDS]
        for name in set(group.varied).intersection(ORBIT_AXES):
            numbers = encode_column(sweep.designs, name, group.rows)
            fields[group.rows, FIELD_OF[name] : FIELD_OF[name] + numbers.shape[1]] = numbers
    return fields


def _crossed(fields: np.ndarray, study: Study, name: str) -> np.ndarray:
    """Cross fields [..., field] with a parameter's axis, to give [..., axis value, field]."""
    rows = encode_axis(name, study.value(name))
    fields = fields[..., np.newaxis, :].repeat(len(rows), axis=-2)
    fields[..., FIELD_OF[name] : FIELD_OF[name] + rows.shape[1]] = rows
    return fields


def _resolved(fields: np.ndarray) -> np.ndarray:
    """Return ORBIT_COLUMNS for each row of an orbit's fields, or NaN if there is no such orbit."""
    from ...kernels.geometry.orbit import describe_orbits

    resolved = described_by(describe_orbits.compiled(), fields)
    resolved[resolved[:, ORBIT_COLUMNS.index("fault")] != EXISTS] = np.nan
    return resolved


def derived_coordinates(
    sweep: Sweep, dims: tuple[str, ...]
) -> dict[str, tuple[tuple[str, ...], np.ndarray]]:
    """Return each derived coordinate by name, as the axes that it depends on and its values.

    Where a row of a table gives a number, that number stays.
    """
    names = derived_names(sweep)
    if not names:
        return {}
    along = _dims_of_orbits(sweep, dims)
    if DESIGN in along:
        fields = _orbits_of_rows(sweep)
    else:
        fields = encode_scalars(sweep.study.given)[:ORBIT_FIELDS]
    for name in along:
        if name != DESIGN:
            fields = _crossed(fields, sweep.study, name)

    shape = fields.shape[:-1]
    fields = fields.reshape(-1, ORBIT_FIELDS)
    resolved = _resolved(fields)
    is_derived = {
        "altitude": fields[:, FIELD["repeat_days"]] > 0,
        "inclination": fields[:, FIELD["inclination"]] < 0,
    }
    coordinates = {}
    for name in names:
        derived = resolved[:, ORBIT_COLUMNS.index(name)]
        data = np.where(is_derived[name], derived, fields[:, FIELD[name]])
        coordinates[name] = (along, data.reshape(shape))
    return coordinates
