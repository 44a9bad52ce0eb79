"""Writing a cell of results, for either method."""

import numpy as np

from .compiler import inline, kernel
from .job import LISTED, Shared
from .primitives import as_int64, fetch_add
from .records import NO_SUCH_ORBIT, OK, Cell
from .units import HOUR


@kernel
def write_uniform(cell: Cell, time: float, share: float, status: int) -> None:
    cell.max_revisit = cell.mean_revisit = cell.time_to_full_coverage = cell.mean_response_time = (
        time
    )
    cell.median_revisit = cell.p95_revisit = time
    cell.coverage = cell.time_in_view = cell.accesses_per_day = cell.gaps = share
    cell.status, cell.worst_longitude = status, np.nan


@inline
def write_impossible(cell: Cell) -> None:
    write_uniform(cell, np.nan, np.nan, as_int64(NO_SUCH_ORBIT))
    cell.worst_latitude = np.nan


@kernel
def write_covered(
    cell: Cell,
    longest: float,
    leading: float,
    count: float,
    length: float,
    square: float,
    in_view: float,
) -> None:
    """Results for longitudes that are all seen, from totals in seconds over a place's complete gaps."""
    cell.status, cell.coverage, cell.time_in_view = OK, 1.0, in_view
    cell.gaps, cell.worst_longitude = count, np.nan
    cell.max_revisit, cell.time_to_full_coverage = longest / HOUR, leading / HOUR
    if count > 0:
        cell.mean_revisit = length / count / HOUR
        cell.mean_response_time = square / (2 * length) * (1 - in_view) / HOUR
    else:
        cell.mean_revisit = cell.mean_response_time = np.nan if longest > 0 else 0.0
    cell.median_revisit = cell.p95_revisit = np.nan if longest > 0 else 0.0


@inline
def list_gap_range(shared: Shared, cell: int, shortest: float, longest: float, gaps: float) -> None:
    place = fetch_add(shared.counters, LISTED, 1)
    if place < len(shared.gap_ranges):
        spread = shared.gap_ranges[place]
        spread.cell, spread.shortest, spread.longest, spread.gaps = cell, shortest, longest, gaps
