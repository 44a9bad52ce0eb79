"""Putting a job together: its one design, its fleet, and the axes that vary it."""

from collections import Counter
from typing import Any

import numpy as np

from ...kernels.runtime.job import (
    AXIS,
    Job,
)
from ...kernels.runtime.records import (
    CONTINUOUS,
    FIELD,
    GRID,
    ORBIT_FIELDS,
)
from ...study.study import Study
from ..encoding import encode_scalars
from ..orbits.fleets import encode_fleet, fields_that_matter
from .needs import WORK_AFTER_A_LOSS, needs_of, wanted_for
from .stations import encode_stations

_ALL_CONTINUOUS = np.array([CONTINUOUS])
_ALL_GRID = np.array([GRID])
_NO_MEMBERS = np.empty(0)


def _with_fleet(job: Job, study: Study, fleet: np.ndarray, ephemeris: np.ndarray) -> Job:
    flies_alone = not study.has_pattern
    job.base[FIELD["orbitless"]] = flies_alone
    if job.needs.continuous:
        # That method draws the design's own orbit, as finely as the most crowded plane needs.
        job.base[:ORBIT_FIELDS] = fleet[0].item()[:ORBIT_FIELDS]
        members_by_plane = Counter((fleet["raan"].round() % 360).tolist())
        job.base[FIELD["satellites"]] = max(members_by_plane.values())
    job = job._replace(fleet=fleet, ephemeris=ephemeris)
    if flies_alone:
        return job
    return job._replace(fleet_depends_on=fields_that_matter(fleet))


def make_job(study: Study, metrics: tuple[str, ...]) -> Job:
    """Return the job for the parameters of a study that have one value. `with_axes` adds axes."""
    fleet = _NO_MEMBERS
    if study.fleet.rows:
        fleet, ephemeris = encode_fleet(study)
    wanted = wanted_for(study, metrics)
    needs = needs_of(study, wanted, fleet)
    methods = _ALL_CONTINUOUS if needs.continuous else _ALL_GRID
    job = Job(
        needs, wanted, encode_scalars(study.given), methods, work_after_loss=WORK_AFTER_A_LOSS
    )
    if study.has_stations:
        job = job._replace(stations=encode_stations(study))
    if len(fleet):
        return _with_fleet(job, study, fleet, ephemeris)
    return job


def with_axes(job: Job, axes: list[tuple[int, np.ndarray]], on_grid: Any) -> Job:
    """Return the job over every combination of these axes, of which the last runs fastest.

    Each axis is a first field, and a row of fields for each of its values. `on_grid` marks the
    designs that need the grid method, and broadcasts over the axes.
    """
    table = np.empty(len(axes), AXIS)
    offset = 0
    designs = 1
    for number, (first_field, rows) in enumerate(axes):
        length, width = rows.shape
        table[number] = (length, first_field, width, offset)
        offset += rows.size
        designs *= length
    values = np.concatenate([[], *(rows.ravel() for _, rows in axes)])

    if job.needs.continuous and job.needs.grid:
        methods = np.where(on_grid, GRID, CONTINUOUS)
        job = job._replace(methods=np.broadcast_to(methods, table["length"]).flatten())
    return job._replace(axes=table, values=values, designs=designs)


def fields_of(job: Job, numbers: np.ndarray) -> np.ndarray:
    """Return a row of fields for each of the job's designs that has one of these numbers."""
    axes = np.asarray(job.axes)
    values = np.asarray(job.values)
    fields = np.tile(job.base, (len(numbers), 1))
    if len(axes):
        positions = np.unravel_index(numbers, axes["length"])
        for axis, position in zip(axes, positions, strict=True):
            end = axis.offset + axis.length * axis.width
            rows = values[axis.offset : end].reshape(axis.length, axis.width)
            fields[:, axis.first_field : axis.first_field + axis.width] = rows[position]
    return fields


def field_of(job: Job, name: str) -> np.ndarray:
    """Return one field of each of the job's designs."""
    axes = np.asarray(job.axes)
    values = np.asarray(job.values)
    field = np.full(axes["length"], job.base[FIELD[name]])
    for number, axis in enumerate(axes):
        column = FIELD[name] - axis.first_field
        if 0 <= column < axis.width:
            end = axis.offset + axis.length * axis.width
            np.moveaxis(field, number, -1)[:] = values[axis.offset + column : end : axis.width]
    return field.reshape(-1)


def pick_design(job: Job, number: int) -> Job:
    """Return a job that holds only the design with this number."""
    axes = np.asarray(job.axes)
    values = np.asarray(job.values)
    (fields,) = fields_of(job, np.array([number]))
    method = job.methods[number % len(job.methods)]
    return job._replace(
        base=fields, methods=method[np.newaxis], axes=axes[:0], values=values[:0], designs=1
    )


def with_last_axis(job: Job, first_field: int, rows: np.ndarray) -> Job:
    """Return the job with one more axis, which takes each design over these rows of fields."""
    length, width = rows.shape
    axes = np.empty(len(job.axes) + 1, AXIS)
    axes[:-1] = job.axes
    axes[-1] = (length, first_field, width, len(job.values))
    values = np.append(np.asarray(job.values), rows)
    methods = job.methods
    if len(methods) > 1:
        methods = np.repeat(methods, length)
    return job._replace(methods=methods, axes=axes, values=values, designs=job.designs * length)
