"""Writing a cell of results, for either method."""

import numpy as np

from ...units import HOUR
from .compiler import inline, kernel
from .job import LISTED, Job, Shared
from .primitives import as_int64, fetch_add
from .records import GRID, NEARLY_ALL, NO_SUCH_ORBIT, NOT_COVERED, OK, Cell, Design
from .types import Vector
from .work import WANT_WORST_SAMPLE

NANODEGREES = 1e9  # in a degree


@inline
def wrapped_longitude(degrees: float) -> float:
    """Return a longitude from over -180 to 180, in whole nanodegrees so that a decimal stays so."""
    nanodegrees = np.floor(degrees * NANODEGREES + 0.5)
    turns = np.ceil(nanodegrees / (360 * NANODEGREES) - 0.5)
    return (nanodegrees - turns * 360 * NANODEGREES) / NANODEGREES


@kernel
def write_uniform(cell: Cell, time: float, share: float, status: int) -> None:
    """Fill a cell that has no gaps to report: each time gets `time`, and the rest `share`."""
    cell.status = status
    cell.max_revisit = time
    cell.mean_revisit = time
    cell.time_to_full_coverage = time
    cell.mean_response_time = time
    cell.median_revisit = time
    cell.p95_revisit = time
    cell.mean_delivery_time = time
    cell.percentile_wait = time
    cell.served_delivery = time
    cell.response_floor = time
    cell.delivery_floor = time
    cell.coverage = share
    cell.time_in_view = share
    cell.accesses_per_day = share
    cell.on_time = share
    cell.always_on_time = share
    cell.worst_on_time = share
    cell.gaps = share
    cell.long_gaps = 0.0
    cell.gap_squares = share
    cell.served_share = share
    cell.worst_longitude = np.nan


@inline
def wanted_of(job: Job, design: Design) -> int:
    """Return the WANT_ bits for one of a job's designs, but for those of the grid's worst sample.

    After a loss, a design has few results.
    """
    if design.lost > 0:
        return job.wanted & job.work_after_loss
    return job.wanted & ~WANT_WORST_SAMPLE


@inline
def report_as_deliveries(cells: Vector[Cell]) -> None:
    """Move a finished design's waits from the fields for a look to those for a delivery."""
    for index in range(len(cells)):
        cell = cells[index]
        cell.max_delivery_time = cell.max_revisit
        cell.delivery_floor = cell.response_floor
        cell.max_revisit = np.nan
        cell.response_floor = np.nan


@inline
def start_cells(
    cells: Vector[Cell], altitude: float, inclination: float, latitude: float, is_possible: bool
) -> None:
    """Write a design's orbit and latitude into its cells, and all else if it cannot exist."""
    for index in range(len(cells)):
        cell = cells[index]
        cell.altitude = altitude
        cell.inclination = inclination
        cell.worst_latitude = latitude
        if not is_possible:
            write_uniform(cell, np.nan, np.nan, as_int64(NO_SUCH_ORBIT))
            cell.worst_latitude = np.nan


@kernel
def write_covered(
    cell: Cell,
    longest_wait: float,
    latest_first_access: float,
    gap_count: float,
    gap_sum: float,
    gap_square_sum: float,
    response_floor: float,
    share_in_view: float,
) -> None:
    """Fill the cell of longitudes that are all seen. Times come in seconds, and go out in hours.

    The three totals are over the complete gaps of one place, on average. See "Mean waits" in
    kernels/README.md.
    """
    cell.status = OK
    cell.coverage = 1.0
    cell.time_in_view = share_in_view
    cell.gaps = gap_count
    cell.long_gaps = 0.0
    cell.gap_squares = gap_square_sum * (1 / HOUR**2)
    cell.worst_longitude = np.nan
    cell.max_revisit = longest_wait / HOUR
    cell.time_to_full_coverage = latest_first_access / HOUR

    # With no complete gap, the statistics are unknown, unless there is no wait at all.
    if longest_wait > 0:
        without_gaps = np.nan
        cell.response_floor = response_floor * (1 / HOUR)
    else:
        without_gaps = 0.0
        cell.response_floor = 0.0
    cell.median_revisit = without_gaps
    cell.p95_revisit = without_gaps
    if gap_count > 0:
        cell.mean_revisit = gap_sum / gap_count / HOUR
        from_gaps = gap_square_sum / (2 * gap_sum) * (1 - share_in_view) / HOUR
        cell.mean_response_time = max(from_gaps, cell.response_floor)
    else:
        cell.mean_revisit = without_gaps
        cell.mean_response_time = cell.response_floor


@inline
def keep_longest_wait(cell: Cell, hours: float, longitude: float, deadline: float) -> None:
    """Put the longest wait that a search has found into a cell that the grid has filled since.

    The search sees between the grid's longitudes, and times an ellipse's passes more finely. Only
    if the grid alone has a hole, and so no means to give, is its cell left as it is.
    """
    cell.method = GRID
    if cell.status != OK and hours < np.inf:
        return
    if hours == np.inf and cell.status == OK:
        time_in_view = cell.time_in_view
        on_time = cell.on_time
        always_on_time = cell.always_on_time
        write_uniform(cell, np.inf, NEARLY_ALL, as_int64(NOT_COVERED))
        cell.time_in_view = time_in_view
        cell.on_time = on_time
        cell.always_on_time = always_on_time
    cell.max_revisit = hours
    cell.worst_longitude = longitude
    cell.time_to_full_coverage = min(cell.time_to_full_coverage, hours)
    if cell.mean_revisit > hours:
        cell.mean_revisit = hours
    if hours > deadline:
        cell.always_on_time = min(cell.always_on_time, NEARLY_ALL)


@inline
def list_gap_range(shared: Shared, cell: int, shortest: float, longest: float, gaps: float) -> None:
    """Append so many gaps, spread evenly between two lengths (s), if the list has space."""
    place = fetch_add(shared.counters, LISTED, 1)
    if place < len(shared.gap_ranges):
        gap_range = shared.gap_ranges[place]
        gap_range.cell = cell
        gap_range.shortest = shortest
        gap_range.longest = longest
        gap_range.gaps = gaps
