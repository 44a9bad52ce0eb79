"""The grid method's results that take single gaps or single satellites: quantiles, and accesses.

This runs after `solve.run` when they are wanted, or alone for a list of accesses.
"""

import numpy as np

from ..runtime.cells import list_gap_range
from ..runtime.compiler import allocating, kernel
from ..runtime.cursor import new_cursor, seek
from ..runtime.job import (
    CANCELLED,
    LISTED,
    NEXT_TASK,
    RELISTED,
    WANT_ACCESS_RATE,
    WANT_QUANTILES,
    Job,
    Shared,
)
from ..runtime.primitives import as_int64, fetch_add
from ..runtime.records import GRID, NO_SUCH_ORBIT, Design
from ..runtime.types import Matrix, Vector
from ..runtime.units import DAY, HOUR
from ..runtime.workers import report_failure
from .gap_counter import GAP, Gap
from .percentiles import (
    BINS,
    add_to_histogram,
    histogram_quantile,
    list_histogram,
    sort_gaps,
    sorted_quantile,
)
from .rows import COUNT, FIRST, LAST, WIDEST_SPAN, at
from .scenario import Scenario, make_scenario
from .sites import SiteBlock, Sites, block_of, is_included
from .timeline import GAVE_UP, OUT_OF_ROOM
from .workspace import GridWorkspace, count_block, new_workspace, sites_of

LISTED_AT_ONCE = 1 << 22  # gaps


@allocating
def _list_gaps(
    workspace: GridWorkspace, scenario: Scenario, sites: Sites, span: SiteBlock, deepest: int
) -> tuple[int, Matrix[Gap]]:
    """Tally a span and list its gaps, given a guess at the most that one site has."""
    while True:
        listing = np.empty((span.size, deepest), GAP)
        outcome = count_block(workspace, scenario, sites, span, listing)
        for site in range(span.size if deepest > 0 else 0):
            deepest = max(deepest, int(workspace.rows[at(COUNT, site)]))
        if deepest == listing.shape[1] or outcome == GAVE_UP or outcome == OUT_OF_ROOM:
            return outcome, listing
        deepest += deepest // 4


@kernel
def _rank_one_site(shared: Shared, number: int, gaps: Vector[Gap], count: int) -> None:
    sort_gaps(gaps, count)
    shared.cells[number].median_revisit = sorted_quantile(gaps, count, 0.5) / HOUR
    shared.cells[number].p95_revisit = sorted_quantile(gaps, count, 0.95) / HOUR
    for index in range(count if len(shared.gap_ranges) > 0 else 0):
        list_gap_range(shared, number, gaps[index].end, gaps[index].end, 1.0)


@allocating
def _write_quantiles(
    workspace: GridWorkspace, scenario: Scenario, sites: Sites, number: int
) -> bool:
    """Into the cells from this number on. False if the scene lacks room."""
    by_site, cell = len(sites.listed) > 0, workspace.shared.cells[number]
    if not (by_site or 0 < cell.mean_revisit < np.inf):
        return True
    histogram, first, size, deepest, total = (
        np.zeros((0 if by_site else BINS, 3)),
        as_int64(0),
        1,
        as_int64(1),
        0.0,
    )
    while first < sites.size:  # one site first, to learn how many fit in memory together
        span = block_of(
            sites,
            as_int64(0),
            len(scenario.pass_series),
            first,
            min(size, sites.size - first),
            np.inf,
        )
        outcome, listing = _list_gaps(workspace, scenario, sites, span, deepest)
        if outcome == OUT_OF_ROOM or outcome == GAVE_UP:
            return outcome == GAVE_UP
        for site in range(span.size):
            count = (
                int(workspace.rows[at(COUNT, site)])
                if is_included(workspace.rows, span, site)
                else 0
            )
            total += count
            if not by_site:
                add_to_histogram(histogram, listing[site], count, cell.max_revisit * HOUR)
            elif count > 0:
                _rank_one_site(workspace.shared, number + first + site, listing[site], count)
        first, deepest = first + span.size, listing.shape[1]
        size = min(max(LISTED_AT_ONCE // deepest, 1), 64 * span.size)
    if not by_site:
        cell.median_revisit = histogram_quantile(histogram, total, 0.5) / HOUR
        cell.p95_revisit = histogram_quantile(histogram, total, 0.95) / HOUR
    if not by_site and len(workspace.shared.gap_ranges) > 0:
        list_histogram(workspace.shared, number, histogram, total / cell.gaps)
    return True


@kernel
def _list_accesses(
    shared: Shared, rows: Vector[float], gaps: Vector[Gap], span: SiteBlock, site: int, number: int
) -> None:
    """List the accesses around one satellite's gaps at one site, as far as there is room."""
    count = int(rows[at(COUNT, site)])
    listed = fetch_add(shared.counters, LISTED, count + 1)
    for index in range(min(count + 1, len(shared.accesses) - listed)):
        access = shared.accesses[listed + index]
        access.site, access.satellite = number + span.first_site + site, span.first_stream
        access.start = (gaps[index - 1].end if index else rows[at(FIRST, site)]) / HOUR
        access.end = (gaps[index].start if index < count else rows[at(LAST, site)]) / HOUR


@allocating
def _count_accesses(
    workspace: GridWorkspace, scenario: Scenario, sites: Sites, number: int
) -> bool:
    """Follow each satellite alone, listing its accesses if there is room. False if the scene lacks room."""
    shared, rows, by_site = workspace.shared, workspace.rows, len(sites.listed) > 0
    cells, deepest, kept = (
        shared.cells[number : number + max(len(sites.listed), 1)],
        64 * min(len(shared.accesses), 1),
        0,
    )
    listed = shared.counters[LISTED]
    for index in range(len(cells)):
        cells[index].accesses_per_day = 0.0
    for satellite in range(len(scenario.pass_series)):
        for first in range(0, sites.size, WIDEST_SPAN):
            span = block_of(sites, satellite, satellite + 1, first, sites.size - first, np.inf)
            outcome, listing = _list_gaps(workspace, scenario, sites, span, deepest)
            if (
                outcome == OUT_OF_ROOM and len(shared.accesses) > 0
            ):  # only a lone thread can take back its own
                shared.counters[LISTED], shared.counters[RELISTED] = listed, 1
            if outcome == OUT_OF_ROOM or outcome == GAVE_UP:
                return outcome == GAVE_UP
            deepest = listing.shape[1]
            for site in range(span.size):
                kept += satellite == 0 and is_included(rows, span, site)
                if rows[at(LAST, site)] >= 0 and is_included(rows, span, site):
                    cells[first + site if by_site else 0].accesses_per_day += (
                        rows[at(COUNT, site)] + 1
                    )
                    if len(shared.accesses) > 0:
                        _list_accesses(shared, rows, listing[site], span, site, number)
    for index in range(len(cells)):
        cells[index].accesses_per_day /= scenario.window / DAY * (1 if by_site else kept)
    return True


@allocating
def _add_details(workspace: GridWorkspace, design: Design, number: int) -> None:
    job, sites = workspace.job, sites_of(workspace, design)
    for task in (WANT_QUANTILES, WANT_ACCESS_RATE):
        buffer_scale, done, workspace.care[0] = as_int64(1), not job.wanted & task, 0
        while not done:
            one_by_one = task == WANT_ACCESS_RATE
            scenario, done = make_scenario(
                workspace.shared.routines,
                job,
                workspace.fields,
                sites.step,
                one_by_one,
                buffer_scale,
            )
            if done and task == WANT_QUANTILES:
                done = _write_quantiles(workspace, scenario, sites, number)
            elif done:
                done = _count_accesses(workspace, scenario, sites, number)
            buffer_scale *= 2


@allocating
def _take_designs(job: Job, shared: Shared) -> None:
    cursor, width = new_cursor(job), max(len(job.sites), 1)
    workspace = new_workspace(job, shared, cursor.fields)
    while not fetch_add(shared.counters, CANCELLED, 0):
        number = fetch_add(shared.counters, NEXT_TASK, 1)
        if number >= job.designs:
            break
        cell = shared.cells[number * width]
        if cell.method == GRID and not (job.needs.grid and cell.status == NO_SUCH_ORBIT):
            seek(cursor, number)
            _add_details(workspace, cursor.design[0], number * width)


def run(job: Job, shared: Shared) -> None:
    """Take the job's designs until none is left."""
    try:
        _take_designs(job, shared)
    except Exception:
        report_failure(shared.counters)
