"""Putting a job together: its designs, their methods and the kernels that they need."""

from collections import Counter
from typing import Any

import numpy as np

from ..design.lookup import Values
from ..kernels.runtime.job import (
    AXIS,
    Job,
)
from ..kernels.runtime.records import (
    CONTINUOUS,
    FIELD,
    GRID,
    ORBIT_FIELDS,
)
from .encoding import encode_scalars
from .fleets import encode_fleet, fields_that_matter, has_fleet
from .needs import needs_of, wanted_for

_ALL_CONTINUOUS, _ALL_GRID = np.array([CONTINUOUS]), np.array([GRID])
_NO_FLEET = np.empty(0), np.empty(0)


def _with_fleet(job: Job, values: Values, fleet: np.ndarray, ephemeris: np.ndarray) -> Job:
    job.base[FIELD["orbitless"]] = "satellites" in values
    if (
        job.needs.continuous
    ):  # it draws the design's own orbit, as finely as the most crowded plane needs
        job.base[:ORBIT_FIELDS] = fleet[0].item()[:ORBIT_FIELDS]
        job.base[FIELD["satellites"]] = max(
            Counter((fleet["raan"].round() % 360).tolist()).values()
        )
    job = job._replace(fleet=fleet, ephemeris=ephemeris)
    return (
        job if "satellites" in values else job._replace(fleet_depends_on=fields_that_matter(fleet))
    )


def make_job(values: Values, metrics: tuple[str, ...]) -> Job:
    """The job for the scalars among the values; `with_axes` adds the rest."""
    fleet, ephemeris = encode_fleet(values) if has_fleet(values) else _NO_FLEET
    needs = needs_of(values, wanted := wanted_for(metrics), fleet)
    job = Job(
        needs, wanted, encode_scalars(values), _ALL_CONTINUOUS if needs.continuous else _ALL_GRID
    )
    return _with_fleet(job, values, fleet, ephemeris) if len(fleet) else job


def with_axes(job: Job, axes: list[tuple[int, np.ndarray]], on_grid: Any) -> Job:
    """The job over every combination of these axes, each a first field and rows; the last runs fastest.

    `on_grid` marks the designs that need the grid method, and broadcasts over the axes.
    """
    table, offset, designs = np.empty(len(axes), AXIS), 0, 1
    for axis, (first_field, rows) in zip(table, axes, strict=True):
        (axis.length, axis.width), axis.first_field, axis.offset = rows.shape, first_field, offset
        offset, designs = offset + rows.size, designs * len(rows)
    numbers = np.concatenate([[], *(rows.ravel() for _, rows in axes)])
    if job.needs.continuous and job.needs.grid:
        job = job._replace(
            methods=np.broadcast_to(np.where(on_grid, GRID, CONTINUOUS), table["length"]).flatten()
        )
    return job._replace(axes=table, values=numbers, designs=designs)


def pick_design(job: Job, number: int) -> Job:
    """The job for one of its designs alone."""
    axes, values, fields = np.asarray(job.axes), np.asarray(job.values), job.base.copy()
    for axis, position in zip(
        axes, np.unravel_index(number, axes["length"]) if len(axes) else (), strict=True
    ):
        fields[axis.first_field :][: axis.width] = values[axis.offset + position * axis.width :][
            : axis.width
        ]
    methods = job.methods[number % len(job.methods)][np.newaxis]
    return job._replace(base=fields, methods=methods, axes=axes[:0], values=values[:0], designs=1)


def with_last_axis(job: Job, first_field: int, rows: np.ndarray) -> Job:
    """The job with each of its designs taken over these rows."""
    axes, values = np.empty(len(job.axes) + 1, AXIS), np.append(np.asarray(job.values), rows)
    axes[:-1], axes[-1] = job.axes, (len(rows), first_field, rows.shape[1], len(job.values))
    methods = job.methods if len(job.methods) == 1 else np.repeat(job.methods, len(rows))
    return job._replace(methods=methods, axes=axes, values=values, designs=job.designs * len(rows))
