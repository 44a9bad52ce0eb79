"""The grid method's worker: it counts each design's gaps, block by block, and writes its cells."""

import numpy as np

from ...units import HOUR
from ..geometry.footprint import sensor_is_possible
from ..geometry.orbit import has_room_for_error, resolve_orbit
from ..runtime.cells import keep_longest_wait, report_as_deliveries, start_cells
from ..runtime.circles import STARTING, next_circle
from ..runtime.compiler import allocating, kernel
from ..runtime.cursor import new_cursor, seek
from ..runtime.headway import note_piece
from ..runtime.job import CANCELLED, NEXT_TASK, PARTS_DONE, SITE_TOTAL_ROWS, Job, Shared
from ..runtime.primitives import as_int64, fetch_add
from ..runtime.records import CONTINUOUS, EXISTS, GRID_FOR_THE_REST, Cell, Design
from ..runtime.types import Vector
from ..runtime.work import WANT_PERCENTILE_WAIT
from ..runtime.workers import report_failure
from .accesses.scenario import make_scenario
from .accesses.timeline import COMPLETE, GAVE_UP, NOTHING_IN_REACH, SCENARIO_FULL
from .gaps.gap_counter import GAP
from .gaps.recording import ABANDONED, READY, RECORDING
from .percentile_waits import start_search, wait_list_for, write_percentiles
from .serving.service import job_delivers
from .site_results import OUTCOME, store_block, write_cell
from .sites import block_of, sites_of
from .wait_list import is_listing, no_wait_list
from .workspace import GridWorkspace, count_block, new_workspace, plan_recording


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

    wants_percentile = job.wanted & WANT_PERCENTILE_WAIT != 0 and design.lost == 0
    percentiles = workspace.percentile_search[0]

    start = sites.site_count * part // shared.parts
    first = start
    end = sites.site_count * (part + 1) // shared.parts
    start_search(percentiles, design, end - start, len(cells) == 1)
    workspace.sorting_depth[0] = 0
    buffer_scale = as_int64(1)
    scenario, buffers_suffice = make_scenario(
        shared.addresses, job, fields, sites.grid_step, False, buffer_scale
    )
    while first < end or not buffers_suffice:
        until = end
        if wants_percentile:
            until = min(first + percentiles.most_sites, end)
        block = block_of(sites, as_int64(0), len(scenario.pass_series), first, until, give_up_above)
        block = plan_recording(workspace, scenario, sites, block)
        note_piece(shared.counters, first - start, block.site_count, end - start)
        waits = wait_list_for(percentiles, block) if wants_percentile else no_wait_list()
        if buffers_suffice:
            outcome = count_block(workspace, scenario, sites, block, np.empty((0, 0), GAP), waits)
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
        elif (
            outcome == GAVE_UP
            or not is_listing(waits)
            or write_percentiles(percentiles, waits, workspace.site_rows, scenario, block)
        ):  # or else the block is counted again, as `write_percentiles` has prepared
            store_block(workspace.site_rows, block, outcome, results, first)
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
        write_cell(results, sites, index, index + sites_per_cell, scenario, cell)
        if cell.method == GRID_FOR_THE_REST:
            keep_longest_wait(cell, known_wait, known_longitude, design.deadline)
    return True
