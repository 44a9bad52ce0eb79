"""Running designs over an area: its rows are solved and pooled, and a region is searched."""

import numpy as np

from ..kernels.runtime.job import Job
from ..kernels.runtime.records import FIELD, GAP_RANGE, OK
from ..kernels.runtime.work import WANT_AVERAGES, WANT_QUANTILES
from ..planner.jobs.assembly import field_of, pick_design, with_last_axis
from ..planner.places.areas import PLACE, Area, Searched, searching, with_area
from ..planner.places.boundaries import Boundary
from ..runners.local import Runner
from .deliveries import solve
from .histogram import GapHistogram
from .pooling import pool, take_searched
from .worst_samples import add_worst_samples

ROWS_LISTED_AT_ONCE = 32
RANKS_TO_SPARE = 2


def _search(runner: Runner, job: Job, boundary: Boundary, search: Searched) -> np.ndarray:
    """Return a cell for each design, with the longest wait that a search of the region finds."""
    latitudes = np.array([[boundary.south, boundary.north]])
    return solve(runner, with_last_axis(searching(job, search), FIELD["south"], latitudes))


def _gap_histogram(runner: Runner, design: Job, area: Area, longest: float) -> GapHistogram:
    """Return the histogram of one design's gaps over an area, of which `longest` is in hours."""
    histogram = GapHistogram(longest)
    gap_ranges = np.empty(1 << 16, GAP_RANGE)
    for first in range(0, len(area.rows), ROWS_LISTED_AT_ONCE):
        rows = np.s_[first : first + ROWS_LISTED_AT_ONCE]
        job = with_last_axis(design._replace(wanted=WANT_QUANTILES), PLACE, area.rows[rows])
        runner.run(job, gap_ranges=gap_ranges)
        if runner.listed > len(gap_ranges):
            gap_ranges = np.empty(2 * runner.listed, GAP_RANGE)
            runner.run(job, gap_ranges=gap_ranges)
        listed = gap_ranges[: runner.listed]
        in_order = listed[np.argsort(listed["cell"], kind="stable")]
        histogram.add(in_order, area.weights[rows], area.sites[rows])
    return histogram


def _solve_places(runner: Runner, job: Job, row_count: int) -> np.ndarray:
    """Return the cells of a job whose designs are pooled in groups of so many rows."""
    cells = solve(runner, job)
    add_worst_samples(runner, job, cells.reshape(job.designs // row_count, row_count, -1))
    return cells


def _pool_rows(runner: Runner, job: Job, area: Area) -> np.ndarray:
    """Solve each design at every row of an area, and return a pooled cell for each design."""
    wants_quantiles = job.wanted & WANT_QUANTILES
    wanted_of_rows = job.wanted
    if wants_quantiles:  # the rows' own would be of no use, but their counts of gaps are
        wanted_of_rows = (job.wanted & ~WANT_QUANTILES) | WANT_AVERAGES
    job_of_rows = with_last_axis(job._replace(wanted=wanted_of_rows), PLACE, area.rows)
    rows = _solve_places(runner, job_of_rows, len(area.rows))
    cells = pool(rows.reshape(job.designs, -1), area.weights, job.wanted)
    if not wants_quantiles:
        return cells

    has_gaps = (cells["status"] == OK) & (cells["gaps"] > 0)
    # A percentile lies between two ranks, so a few of the long gaps may not raise it.
    gap_count = (rows["gaps"].reshape(job.designs, -1) * area.sites).sum(axis=1)
    most_long_gaps = field_of(job, "most_long_gaps") + RANKS_TO_SPARE / np.fmax(gap_count, 1)
    is_ruled_out = cells["long_gaps"] > most_long_gaps * cells["gaps"]
    for name in ("median_revisit", "p95_revisit"):
        cells[name][has_gaps & is_ruled_out] = np.inf
    for number in np.flatnonzero(has_gaps & ~is_ruled_out & (field_of(job, "lost") == 0)):
        design = pick_design(job, int(number))
        histogram = _gap_histogram(runner, design, area, cells["max_revisit"][number])
        median, p95 = histogram.quantiles(0.5, 0.95)
        cells["median_revisit"][number] = median
        cells["p95_revisit"][number] = p95
    return cells


def run_over(runner: Runner, job: Job, area: Area | None) -> np.ndarray:
    """Solve a job and return its cells, with one for each design over the area if there is one."""
    if area is None:
        return _solve_places(runner, job, 1)
    job = with_area(job, area)
    if area.boundary is None or area.search is Searched.NOWHERE:
        return _pool_rows(runner, job, area)
    searched = _search(runner, job, area.boundary, area.search)
    if len(area.rows):
        return take_searched(_pool_rows(runner, job, area), searched, job.wanted)
    return searched
