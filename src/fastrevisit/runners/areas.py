"""Running designs over an area: its rows are solved and pooled, and a band is searched."""

import numpy as np

from ..kernels.runtime.job import WANT_AVERAGES, WANT_QUANTILES, Job
from ..kernels.runtime.records import FIELD, GAP_RANGE, OK
from ..planner.areas import PLACE, Area
from ..planner.assembly import pick_design, with_last_axis
from ..planner.histogram import GapHistogram
from ..planner.pooling import pool, take_searched
from .local import Runner

ROWS_LISTED_AT_ONCE = 32


def _search_band(runner: Runner, job: Job, band: tuple[float, float]) -> np.ndarray:
    job = job._replace(needs=job.needs._replace(band=True, details=False), wanted=0)
    return runner.run(with_last_axis(job, FIELD["south"], np.array([band])))


def _gap_histogram(runner: Runner, design: Job, area: Area, longest: float) -> GapHistogram:
    histogram, gap_ranges = GapHistogram(longest), np.empty(1 << 16, GAP_RANGE)
    for first in range(0, len(area.rows), ROWS_LISTED_AT_ONCE):
        rows = np.s_[first : first + ROWS_LISTED_AT_ONCE]
        job = with_last_axis(design._replace(wanted=WANT_QUANTILES), PLACE, area.rows[rows])
        runner.run(job, gap_ranges=gap_ranges)
        if runner.listed > len(gap_ranges):
            gap_ranges = np.empty(2 * runner.listed, GAP_RANGE)
            runner.run(job, gap_ranges=gap_ranges)
        listed = gap_ranges[: runner.listed]
        histogram.add(
            listed[np.argsort(listed["cell"], kind="stable")], area.weights[rows], area.sites[rows]
        )
    return histogram


def _pool_rows(runner: Runner, job: Job, area: Area) -> np.ndarray:
    job = job._replace(longitude_ranges=area.longitude_ranges)
    wanted = (
        job.wanted ^ WANT_QUANTILES | WANT_AVERAGES if job.wanted & WANT_QUANTILES else job.wanted
    )
    rows = runner.run(with_last_axis(job._replace(wanted=wanted), PLACE, area.rows))
    cells = pool(rows.reshape(job.designs, -1), area.weights)
    for number in (
        np.flatnonzero((cells["status"] == OK) & (cells["gaps"] > 0))
        if job.wanted & WANT_QUANTILES
        else ()
    ):
        histogram = _gap_histogram(
            runner, pick_design(job, int(number)), area, cells["max_revisit"][number]
        )
        cells["median_revisit"][number], cells["p95_revisit"][number] = map(
            histogram.quantile, (0.5, 0.95)
        )
    return cells


def run_over(runner: Runner, job: Job, area: Area | None) -> np.ndarray:
    """A cell for each design, over the area if there is one."""
    if area is None:
        return runner.run(job)
    if area.band is None:
        return _pool_rows(runner, job, area)
    searched = _search_band(runner, job, area.band)
    return take_searched(_pool_rows(runner, job, area), searched) if len(area.rows) else searched
