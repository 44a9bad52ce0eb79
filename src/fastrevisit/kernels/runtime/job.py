"""What both methods share: walking through a job's designs, and writing a cell of results.

A job is these arrays:
    base     the fields of one design
    axes     a row for each axis that varies some of those fields
    values   what the axes set them to
    control  options, and the counters through which threads share the work
    out      a cell for each design, or for each design and site
    fleet    satellites that replace the design's orbit and Walker pattern, if any
    sites    sorted longitudes that replace the whole circle, if any
    extra    tallies that threads share when they split one design, or room for a list of accesses
"""

import numpy as np
from numba import prange

from ..geometry.numerics import HOUR
from .compiler import Array, Interface, Record, entry_point, inline, kernel, whole
from .records import FIRST_FIELD, GRID, LENGTH, MEMBER, NO_SUCH_ORBIT, OFFSET, OK, WIDTH

WORKER = Interface(
    np.empty(0),
    np.empty((0, 0), np.int64),
    np.empty(0),
    np.empty(0, np.int64),
    np.empty((0, 0)),
    np.empty(0, MEMBER),
    np.empty(0),
    np.empty((0, 0)),
)
_call_worker = WORKER.call


@kernel
def _work(worker: int, job: tuple[Array, ...]) -> None:
    _call_worker(worker, job)


@entry_point("", parallel=True)
def run_in_parallel(threads: int, worker: int, job: tuple[Array, ...]) -> None:
    """The cost of a design varies a hundredfold, so each thread takes the next batch when it is free."""
    for _ in prange(threads):
        _work(worker, job)


@inline
def _set_axis(axes: Array, values: Array, axis: int, position: int, fields: Array) -> None:
    width = axes[axis, WIDTH]
    for column in range(width):
        fields[axes[axis, FIRST_FIELD] + column] = values[axes[axis, OFFSET] + position * width + column]


@kernel
def seek(axes: Array, values: Array, index: int, positions: Array, fields: Array) -> None:
    """Make `fields` the design with this index; the last axis runs fastest."""
    for axis in range(len(axes) - 1, -1, -1):
        index, positions[axis] = divmod(index, axes[axis, LENGTH])
        _set_axis(axes, values, axis, positions[axis], fields)


@inline
def advance(axes: Array, values: Array, positions: Array, fields: Array) -> None:
    """Move on to the next design, like an odometer."""
    for axis in range(len(axes) - 1, -1, -1):
        positions[axis] = positions[axis] + 1 if positions[axis] + 1 < axes[axis, LENGTH] else 0
        _set_axis(axes, values, axis, positions[axis], fields)
        if positions[axis] > 0:
            break


@inline
def needs_grid(design: Record) -> bool:
    return design.method == GRID or design.eccentricity > 0 or design.star != 0


@inline
def sensor_is_possible(design: Record) -> bool:
    return design.min_incidence < design.max_incidence


@kernel
def write_uniform(cell: Record, time: float, share: float, status: int) -> None:
    cell.max_revisit = cell.mean_revisit = cell.time_to_full_coverage = cell.mean_response_time = time
    cell.median_revisit = cell.p95_revisit = time
    cell.coverage = cell.time_in_view = cell.accesses_per_day = share
    cell.status = status


@inline
def write_impossible(cell: Record) -> None:
    write_uniform(cell, np.nan, np.nan, whole(NO_SUCH_ORBIT))


@kernel
def write_covered(
    cell: Record, longest: float, leading: float, count: float, length: float, square: float, in_view: float
) -> None:
    """Results for longitudes that are all seen, from totals in seconds over their complete gaps."""
    cell.status, cell.coverage, cell.time_in_view = OK, 1.0, in_view
    cell.max_revisit, cell.time_to_full_coverage = longest / HOUR, leading / HOUR
    if count > 0:
        cell.mean_revisit = length / count / HOUR
        cell.mean_response_time = square / (2 * length) * (1 - in_view) / HOUR
    else:
        cell.mean_revisit = cell.mean_response_time = np.nan if longest > 0 else 0.0
    cell.median_revisit = cell.p95_revisit = np.nan if longest > 0 else 0.0
