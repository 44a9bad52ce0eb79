"""The grid method's worker: it counts each design's gaps, block by block, and writes its cells."""

import numpy as np

from ...units import DEGREE, HOUR
from ..geometry.footprint import sensor_is_possible
from ..geometry.orbit import has_room_for_error, resolve_orbit
from ..runtime.cells import (
    keep_longest_wait,
    report_as_deliveries,
    start_cells,
    wrapped_longitude,
    write_covered,
    write_uniform,
)
from ..runtime.circles import STARTING, next_circle
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.cursor import new_cursor, seek
from ..runtime.headway import note_piece
from ..runtime.job import CANCELLED, NEXT_TASK, PARTS_DONE, SITE_TOTAL_ROWS, Job, Shared
from ..runtime.primitives import as_int64, fetch_add, unsigned
from ..runtime.records import (
    CONTINUOUS,
    EXISTS,
    GRID_FOR_THE_REST,
    NOT_COVERED,
    OUT_OF_REACH,
    Cell,
    Design,
)
from ..runtime.types import Matrix, Vector
from ..runtime.workers import report_failure
from .accesses.scenario import Scenario, longest_wait, make_scenario
from .accesses.timeline import COMPLETE, GAVE_UP, NOTHING_IN_REACH, SCENARIO_FULL
from .gaps.gap_counter import GAP
from .gaps.recording import ABANDONED, READY, RECORDING
from .rows import (
    FIRST_ENTRY,
    GAP_COUNT,
    GAP_SQUARE_SUM,
    GAP_SUM,
    LAST_EXIT,
    LATE_SUM,
    LONGEST_GAP,
    TOTAL_ROWS,
    at,
)
from .serving.service import delivers, has_deadline, job_delivers
from .sites import SiteBlock, Sites, block_of, is_included, longitude_of, sites_of
from .workspace import GridWorkspace, count_block, new_workspace, plan_recording

# A circle's *results* are a table with a column for each site. Its rows are the site totals, and
# then one more for the outcome of the site's timeline.
OUTCOME = TOTAL_ROWS
assert OUTCOME + 1 == SITE_TOTAL_ROWS
OUTSIDE_REGION = -2.0  # in place of the last exit of an excluded site


def run(job: Job, shared: Shared) -> None:
    """Take the job's designs, or the parts of its one design's longitudes, until none is left."""
    try:
        _take_designs(job, shared)
    except Exception:
        report_failure(shared.counters)


@allocating
def _take_designs(job: Job, shared: Shared) -> None:
    """Take tasks from the shared counter, and solve each circle of those that need the grid."""
    cursor = new_cursor(job)
    design = cursor.design[0]
    cells_per_design = max(len(job.sites), 1)
    workspace = new_workspace(job, shared, cursor.fields)
    band_search = workspace.band_search[0]
    while not fetch_add(shared.counters, CANCELLED, 0):
        task = fetch_add(shared.counters, NEXT_TASK, 1)
        design_index, part = divmod(task, shared.parts)
        if design_index >= job.designs:
            break
        first_cell = design_index * cells_per_design
        cells = shared.cells[first_cell : first_cell + cells_per_design]
        band_search.stage = STARTING
        seek(cursor, design_index)
        is_written = False
        while cells[0].method != CONTINUOUS and next_circle(shared, band_search, design, cells[0]):
            if not start_design(design, cells):
                break
            is_written = _solve_circle(workspace, design, band_search.limit, part, cells)
        if is_written and job_delivers(job):
            report_as_deliveries(cells)


@kernel
def start_design(design: Design, cells: Vector[Cell]) -> bool:
    """Write the orbit and the latitude into a design's cells. Return False if it is impossible."""
    orbit = resolve_orbit(design)
    orbit_exists = orbit.fault == EXISTS and has_room_for_error(orbit, design.altitude_error)
    orbit_is_possible = design.orbitless > 0 or orbit_exists
    is_possible = orbit_is_possible and sensor_is_possible(design)
    start_cells(cells, orbit.altitude, orbit.inclination, design.latitude, is_possible)
    return is_possible


@allocating
def _solve_circle(
    workspace: GridWorkspace, design: Design, limit_hours: float, part: int, cells: Vector[Cell]
) -> bool:
    """Count the gaps in one part of a circle's sites. The last part to finish writes the cells.

    Return whether this one did. A circle with a gap of over `limit_hours` may be reported as not
    covered.
    """
    job = workspace.job
    shared = workspace.shared
    fields = workspace.design_fields
    recording_state = workspace.recording.state[0]
    sites = sites_of(job, design)
    if shared.parts > 1:
        results = shared.site_totals
    else:
        results = np.empty((SITE_TOTAL_ROWS, sites.site_count))
    if len(cells) > 1 or shared.parts > 1:
        give_up_above = np.inf
    else:
        give_up_above = limit_hours * HOUR

    start = sites.site_count * part // shared.parts
    first = start
    end = sites.site_count * (part + 1) // shared.parts
    workspace.sorting_depth[0] = 0
    buffer_scale = as_int64(1)
    scenario, buffers_suffice = make_scenario(
        shared.addresses, job, fields, sites.grid_step, False, buffer_scale
    )
    while first < end or not buffers_suffice:
        block = block_of(sites, as_int64(0), len(scenario.pass_series), first, end, give_up_above)
        block = plan_recording(workspace, scenario, sites, block)
        note_piece(shared.counters, first - start, block.site_count, end - start)
        if buffers_suffice:
            outcome = count_block(workspace, scenario, sites, block, np.empty((0, 0), GAP))
        else:
            outcome = SCENARIO_FULL

        if outcome == SCENARIO_FULL:
            buffer_scale *= 2
            scenario, buffers_suffice = make_scenario(
                shared.addresses, job, fields, sites.grid_step, False, buffer_scale
            )
        elif recording_state.stage == RECORDING:  # that was the fleet alone; the design is next
            if outcome == COMPLETE or outcome == NOTHING_IN_REACH:
                recording_state.stage = READY
            else:
                recording_state.stage = ABANDONED
        else:
            _store_block(workspace.site_rows, block, outcome, results, first)
            if outcome == GAVE_UP:
                results[OUTCOME, 0] = GAVE_UP  # the first site speaks for the whole circle
                give_up_above = 0.0  # so the other blocks may stop early too
            first += block.site_count

    if shared.parts > 1:
        parts_done = fetch_add(shared.counters, PARTS_DONE, 1) + 1
        if parts_done < shared.parts:
            return False
    # Either one cell has all the sites, or each site has a cell.
    sites_per_cell = sites.site_count - len(cells) + 1
    for index in range(len(cells)):
        cell = cells[index]
        known_wait = cell.max_revisit
        known_longitude = cell.worst_longitude
        _write_cell(results, sites, index, index + sites_per_cell, scenario, cell)
        if cell.method == GRID_FOR_THE_REST:
            keep_longest_wait(cell, known_wait, known_longitude, design.deadline)
    return True


@kernel
def _store_block(
    site_rows: Vector[float], block: SiteBlock, outcome: int, results: Matrix[float], first: int
) -> None:
    """Copy a block's totals and its outcome into the circle's results, from column `first` on."""
    for row in range(TOTAL_ROWS):
        for site in range(block.site_count):
            results[row, unsigned(first + site)] = site_rows[at(row, site)]
    for site in range(block.site_count):
        results[OUTCOME, unsigned(first + site)] = outcome
    for site in range(block.site_count * block.has_excluded_sites):
        if not is_included(site_rows, block, site):
            results[LAST_EXIT, first + site] = OUTSIDE_REGION


@kernel
def _write_cell(
    results: Matrix[float], sites: Sites, first: int, end: int, scenario: Scenario, cell: Cell
) -> None:
    """Pool the results of the sites from `first` to `end`, and write them into a cell."""
    included_count = 0.0
    seen_count = 0.0
    worst_wait = 0.0
    worst_site = first
    latest_first_entry = 0.0
    gap_count = 0.0
    gap_sum = 0.0
    gap_square_sum = 0.0
    cut_square_sum = 0.0
    seconds_in_view = 0.0
    for column in range(first, end):
        site = unsigned(column)
        last_exit = results[LAST_EXIT, site]
        if last_exit == OUTSIDE_REGION:
            continue
        included_count += 1
        first_entry = results[FIRST_ENTRY, site]
        wait = longest_wait(scenario, first_entry, results[LONGEST_GAP, site], last_exit)
        if last_exit >= 0:
            seen_count += 1
            latest_first_entry = max(latest_first_entry, first_entry)
            gap_count += results[GAP_COUNT, site]
            gap_sum += results[GAP_SUM, site]
            gap_square_sum += results[GAP_SQUARE_SUM, site]
            last_wait = scenario.window - last_exit
            cut_square_sum += first_entry * first_entry + last_wait * last_wait
            seconds_in_view += last_exit - first_entry - results[GAP_SUM, site]
        if wait > worst_wait:
            worst_wait = wait
            worst_site = column

    share_in_view = 0.0
    if not scenario.all_instantaneous:
        share_in_view = max(seconds_in_view, 0.0) / (scenario.window * included_count)
    outcome = results[OUTCOME, first]
    if seen_count == included_count and outcome != GAVE_UP:
        wait_integral = 0.5 * (gap_square_sum + cut_square_sum)
        write_covered(
            cell,
            worst_wait + 2 * scenario.time_margin,
            latest_first_entry,
            gap_count / included_count,
            gap_sum / included_count,
            gap_square_sum / included_count,
            wait_integral / (scenario.window * included_count),
            share_in_view,
        )
    else:
        if seen_count == 0 and outcome == NOTHING_IN_REACH:
            status = OUT_OF_REACH
        else:
            status = NOT_COVERED
        write_uniform(cell, np.inf, 0.0, status)
        cell.coverage = seen_count / included_count
        cell.time_in_view = share_in_view

    degrees = longitude_of(sites, sites.first_site + worst_site) / DEGREE
    cell.worst_longitude = wrapped_longitude(degrees)
    if delivers(scenario.service) or has_deadline(scenario.service):
        _write_service(results, first, end, scenario, cell)


@inline
def _write_service(
    results: Matrix[float], first: int, end: int, scenario: Scenario, cell: Cell
) -> None:
    """Add to a cell how soon its sites' requests are served."""
    deadline = scenario.service.deadline
    included_count = 0.0
    punctual_count = 0.0
    on_time_sum = 0.0
    seconds_served = 0.0
    wait_integral = 0.0
    for site in range(first, end):
        last_exit = results[LAST_EXIT, site]
        if last_exit == OUTSIDE_REGION:
            continue
        included_count += 1
        if last_exit < 0:
            continue
        first_entry = results[FIRST_ENTRY, site]
        wait = longest_wait(scenario, first_entry, results[LONGEST_GAP, site], last_exit)
        punctual_count += wait <= deadline
        on_time_sum += max(1 - results[LATE_SUM, site] / (scenario.window - deadline), 0.0)
        seconds_served += last_exit
        wait_integral += 0.5 * results[GAP_SQUARE_SUM, site]

    cell.on_time = on_time_sum / included_count
    cell.always_on_time = punctual_count / included_count
    cell.served_share = seconds_served / (scenario.window * included_count)
    if cell.max_revisit < np.inf:
        cell.served_delivery = wait_integral / seconds_served / HOUR
