"""The worker for the grid's results that need single gaps or satellites: quantiles and accesses.

It follows `solve.run` when they are wanted, or works alone for a list of accesses.
"""

import numpy as np

from ...units import DAY, HOUR
from ..runtime.cells import list_gap_range, wanted_of
from ..runtime.compiler import allocating, kernel
from ..runtime.cursor import new_cursor, seek
from ..runtime.headway import note_piece
from ..runtime.job import CANCELLED, LISTED, NEXT_TASK, RELISTED, Job, Shared
from ..runtime.primitives import as_int64, fetch_add
from ..runtime.records import GRID, NO_SUCH_ORBIT, OK, Design
from ..runtime.types import Matrix, Vector
from ..runtime.work import WANT_ACCESS_RATE, WANT_QUANTILES
from ..runtime.workers import report_failure
from .accesses.scenario import Scenario, make_scenario
from .accesses.timeline import COMPLETE, GAVE_UP, SCENARIO_FULL
from .gaps.gap_counter import GAP, Gap
from .gaps.percentiles import (
    BIN_FIELDS,
    BINS,
    add_to_histogram,
    histogram_quantile,
    list_histogram,
    sort_gaps,
    sorted_quantile,
)
from .rows import FIRST_ENTRY, GAP_COUNT, LAST_EXIT, MAX_BLOCK_SITES, at
from .sites import SiteBlock, Sites, block_of, is_included, sites_of
from .solve import start_design
from .wait_list import no_wait_list
from .workspace import GridWorkspace, count_block, new_workspace

MAX_LISTED_GAPS = 1 << 22  # in one block
MAX_BLOCK_GROWTH = 64  # the factor in sites from one block to the next
FIRST_GUESS_OF_GAPS = 64  # that one satellite leaves at one site


def run(job: Job, shared: Shared) -> None:
    """Take the job's designs until none is left."""
    try:
        _take_designs(job, shared)
    except Exception:
        report_failure(shared.counters)


@allocating
def _take_designs(job: Job, shared: Shared) -> None:
    """Take designs from the shared counter, and add the details of those that need the grid."""
    cursor = new_cursor(job)
    cells_per_design = max(len(job.sites), 1)
    workspace = new_workspace(job, shared, cursor.fields)
    while not fetch_add(shared.counters, CANCELLED, 0):
        design_index = fetch_add(shared.counters, NEXT_TASK, 1)
        if design_index >= job.designs:
            break
        first_cell = design_index * cells_per_design
        cells = shared.cells[first_cell : first_cell + cells_per_design]
        if cells[0].method != GRID:
            continue
        seek(cursor, design_index)
        if not job.needs.grid:  # so this worker is the first
            cells[0].status = OK
            start_design(cursor.design[0], cells)
        if cells[0].status != NO_SUCH_ORBIT:
            _add_details(workspace, cursor.design[0], first_cell)


@allocating
def _add_details(workspace: GridWorkspace, design: Design, first_cell: int) -> None:
    """Write a design's quantiles and its accesses, if wanted, doubling the buffers as they fill."""
    job = workspace.job
    addresses = workspace.shared.addresses
    fields = workspace.design_fields
    sites = sites_of(job, design)
    for detail in (WANT_QUANTILES, WANT_ACCESS_RATE):
        if not wanted_of(job, design) & detail:
            continue
        one_per_satellite = detail == WANT_ACCESS_RATE
        workspace.sorting_depth[0] = 0
        buffer_scale = as_int64(1)
        while True:
            scenario, buffers_suffice = make_scenario(
                addresses, job, fields, sites.grid_step, one_per_satellite, buffer_scale
            )
            if not buffers_suffice:
                outcome = SCENARIO_FULL
            elif detail == WANT_QUANTILES:
                outcome = _write_quantiles(workspace, scenario, sites, first_cell)
            else:
                outcome = _count_accesses(workspace, scenario, sites, first_cell)
            if outcome != SCENARIO_FULL:
                break
            buffer_scale *= 2


@allocating
def _list_gaps(
    workspace: GridWorkspace, scenario: Scenario, sites: Sites, block: SiteBlock, gaps_per_site: int
) -> tuple[int, Matrix[Gap]]:
    """Count a block, and return its timeline's outcome and each site's complete gaps.

    `gaps_per_site` is a guess at the most that one site has. If it is 0, no gaps are listed.
    """
    while True:
        gap_list = np.empty((block.site_count, gaps_per_site), GAP)
        outcome = count_block(workspace, scenario, sites, block, gap_list, no_wait_list())
        if gaps_per_site == 0 or outcome == GAVE_UP or outcome == SCENARIO_FULL:
            return outcome, gap_list
        most_gaps = 0
        for site in range(block.site_count):
            most_gaps = max(most_gaps, int(workspace.site_rows[at(GAP_COUNT, site)]))
        if most_gaps <= gaps_per_site:
            return outcome, gap_list
        gaps_per_site = most_gaps + most_gaps // 4


@allocating
def _write_quantiles(
    workspace: GridWorkspace, scenario: Scenario, sites: Sites, first_cell: int
) -> int:
    """Write the median and the 95th percentile of the gaps into a design's cells.

    Listed sites each have their gaps sorted. A circle's go into one histogram. Return COMPLETE,
    GAVE_UP or SCENARIO_FULL.
    """
    shared = workspace.shared
    site_rows = workspace.site_rows
    cell = shared.cells[first_cell]
    is_circle = len(sites.listed) == 0
    bin_count = 0
    if is_circle:
        has_gaps = 0 < cell.mean_revisit < np.inf
        if not has_gaps:
            return COMPLETE
        bin_count = BINS
    histogram = np.zeros((bin_count, BIN_FIELDS))

    total_gaps = 0.0
    gaps_per_site = as_int64(1)
    first = as_int64(0)
    block_sites = 1  # one site first, to learn how many fit in memory together
    while first < sites.site_count:
        end = min(first + block_sites, sites.site_count)
        block = block_of(sites, as_int64(0), len(scenario.pass_series), first, end, np.inf)
        note_piece(shared.counters, first, block.site_count, sites.site_count)
        outcome, gap_list = _list_gaps(workspace, scenario, sites, block, gaps_per_site)
        if outcome == SCENARIO_FULL or outcome == GAVE_UP:
            return outcome
        for site in range(block.site_count):
            if not is_included(site_rows, block, site):
                continue
            gap_count = int(site_rows[at(GAP_COUNT, site)])
            total_gaps += gap_count
            if is_circle:
                add_to_histogram(histogram, gap_list[site], gap_count, cell.max_revisit * HOUR)
            elif gap_count > 0:
                _write_site_quantiles(shared, first_cell + first + site, gap_list[site], gap_count)
        first += block.site_count
        gaps_per_site = gap_list.shape[1]
        sites_that_fit = max(MAX_LISTED_GAPS // gaps_per_site, 1)
        block_sites = min(sites_that_fit, MAX_BLOCK_GROWTH * block.site_count)

    if is_circle:
        cell.median_revisit = histogram_quantile(histogram, total_gaps, 0.5) / HOUR
        cell.p95_revisit = histogram_quantile(histogram, total_gaps, 0.95) / HOUR
        if len(shared.gap_ranges) > 0:
            included_sites = total_gaps / cell.gaps
            list_histogram(shared, first_cell, histogram, included_sites)
    return COMPLETE


@kernel
def _write_site_quantiles(
    shared: Shared, cell_index: int, gaps: Vector[Gap], gap_count: int
) -> None:
    """Write one site's quantiles into its cell, and list its gaps' lengths if they are wanted."""
    cell = shared.cells[cell_index]
    sort_gaps(gaps, gap_count)
    cell.median_revisit = sorted_quantile(gaps, gap_count, 0.5) / HOUR
    cell.p95_revisit = sorted_quantile(gaps, gap_count, 0.95) / HOUR
    if len(shared.gap_ranges) > 0:
        for index in range(gap_count):
            length = gaps[index].end  # sorting has moved each gap to start at 0
            list_gap_range(shared, cell_index, length, length, 1.0)


@allocating
def _count_accesses(
    workspace: GridWorkspace, scenario: Scenario, sites: Sites, first_cell: int
) -> int:
    """Follow each satellite alone, to write `accesses_per_day` and list the accesses if wanted.

    The scenario must have a series for each satellite. Return COMPLETE, GAVE_UP or SCENARIO_FULL.
    """
    shared = workspace.shared
    site_rows = workspace.site_rows
    is_circle = len(sites.listed) == 0
    cells = shared.cells[first_cell : first_cell + max(len(sites.listed), 1)]
    for index in range(len(cells)):
        cells[index].accesses_per_day = 0.0  # a plain count, until the end
    lists_accesses = len(shared.accesses) > 0
    listed_before = shared.counters[LISTED]
    gaps_per_site = 0
    if lists_accesses:
        gaps_per_site = FIRST_GUESS_OF_GAPS

    included_sites = 0
    for satellite in range(len(scenario.pass_series)):
        note_piece(shared.counters, satellite, as_int64(1), len(scenario.pass_series))
        for first in range(0, sites.site_count, MAX_BLOCK_SITES):
            block = block_of(sites, satellite, satellite + 1, first, sites.site_count, np.inf)
            outcome, gap_list = _list_gaps(workspace, scenario, sites, block, gaps_per_site)
            if outcome == SCENARIO_FULL and lists_accesses:
                # Take back what was listed. That is right only for a lone thread, so report it.
                shared.counters[LISTED] = listed_before
                shared.counters[RELISTED] = 1
            if outcome == SCENARIO_FULL or outcome == GAVE_UP:
                return outcome
            gaps_per_site = gap_list.shape[1]
            for site in range(block.site_count):
                if not is_included(site_rows, block, site):
                    continue
                if satellite == 0:
                    included_sites += 1
                was_seen = site_rows[at(LAST_EXIT, site)] >= 0
                if not was_seen:
                    continue
                if is_circle:
                    cell = cells[0]
                else:
                    cell = cells[first + site]
                cell.accesses_per_day += site_rows[at(GAP_COUNT, site)] + 1
                if lists_accesses:
                    _list_accesses(shared, site_rows, gap_list[site], block, site, first_cell)

    sites_per_cell = 1
    if is_circle:
        sites_per_cell = included_sites
    for index in range(len(cells)):
        cells[index].accesses_per_day /= scenario.window / DAY * sites_per_cell
    return COMPLETE


@kernel
def _list_accesses(
    shared: Shared,
    site_rows: Vector[float],
    gaps: Vector[Gap],
    block: SiteBlock,
    site: int,
    first_cell: int,
) -> None:
    """Add to `shared.accesses` those around one satellite's gaps at one site, if they fit."""
    gap_count = int(site_rows[at(GAP_COUNT, site)])
    access_count = gap_count + 1
    first_place = fetch_add(shared.counters, LISTED, access_count)
    places_left = len(shared.accesses) - first_place
    for index in range(min(access_count, places_left)):
        if index == 0:
            start = site_rows[at(FIRST_ENTRY, site)]
        else:
            start = gaps[index - 1].end
        if index == gap_count:
            end = site_rows[at(LAST_EXIT, site)]
        else:
            end = gaps[index].start
        access = shared.accesses[first_place + index]
        access.site = first_cell + block.first_site + site
        access.satellite = block.first_series
        access.start = start / HOUR
        access.end = end / HOUR
