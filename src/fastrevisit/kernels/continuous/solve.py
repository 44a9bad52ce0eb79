"""The continuous method's worker, and one design's way from its template to its cell."""

import numpy as np

from ...units import HOUR
from ..geometry.footprint import sensor_is_possible
from ..geometry.orbit import Orbit
from ..runtime.cells import start_cells, wanted_of
from ..runtime.circles import STARTING, next_circle
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.cursor import DesignCursor, advance, new_cursor, seek
from ..runtime.job import CANCELLED, HANDED_OVER, NEXT_TASK, REFUSED, Job, Shared
from ..runtime.primitives import fetch_add
from ..runtime.records import (
    CONTINUOUS,
    EXISTS,
    GRID,
    GRID_FOR_THE_REST,
    ONLY_CONTINUOUS,
    Cell,
    Design,
)
from ..runtime.types import Vector
from ..runtime.work import WANT_ACCESS_RATE
from ..runtime.workers import report_failure
from .interfaces import call_solve_places, call_solve_spans, pack_surroundings
from .results import list_gap_ranges, solve_circle
from .reuse import draw_if_changed, fill_schedule, has_sites, keep_what_is_shared, nothing_drawn
from .sunlight import almanac_size
from .workspace import LONGEST_ONLY, NEEDS_GRID, NO_ROOM, SOLVED, Workspace, new_workspace


def run(job: Job, shared: Shared) -> None:
    """Take batches of the job's designs until none is left. Many workers may do so at once."""
    try:
        _take_batches(job, shared)
    except Exception:
        report_failure(shared.counters)


@allocating
def _take_batches(job: Job, shared: Shared) -> None:
    """Solve batches from the shared counter, and double the workspace whenever it is too small."""
    cursor = new_cursor(job)
    buffer_scale = 1 + len(job.fleet) // 8
    workspace = new_workspace(buffer_scale, job, shared)
    while not fetch_add(shared.counters, CANCELLED, 0):
        first = fetch_add(shared.counters, NEXT_TASK, shared.batch)
        end = min(first + shared.batch, job.designs)
        if first >= end:
            break
        while first < end:
            first = _solve_batch(workspace, cursor, job, shared, first, end)
            if first < end:
                cursor = new_cursor(job)  # a search may have been stopped with its fields changed
                buffer_scale *= 2
                workspace = new_workspace(buffer_scale, job, shared)


@kernel
def _solve_batch(
    workspace: Workspace, cursor: DesignCursor, job: Job, shared: Shared, first: int, end: int
) -> int:
    """Write the cells of the designs from `first` to `end`, reusing what one shares with the last.

    Return the number of the first design for which the workspace is too small, or else `end`.
    """
    seek(cursor, first)
    design = cursor.design[0]
    band_search = workspace.band_search[0]
    band_search.has_outline = len(job.edges) > 0
    surroundings = pack_surroundings((workspace, job, shared))
    cells_per_design = max(len(job.sites), 1)
    drawn = nothing_drawn(workspace, design)

    for number in range(first, end):
        if number > first:
            advance(cursor)
        first_cell = number * cells_per_design
        cells = shared.cells[first_cell : first_cell + cells_per_design]
        cell = cells[0]
        # Reading the cell first would wait for memory, which writing it does not.
        method = job.methods[min(number, len(job.methods) - 1)]
        for index in range(cells_per_design):
            cells[index].method = method
        if method != CONTINUOUS:
            continue
        if almanac_size(design) > len(workspace.almanac.days):
            return number
        workspace.totals[0].long_gap = design.long_gap * HOUR
        band_search.stage = STARTING
        while next_circle(shared, band_search, design, cell):
            drawn = keep_what_is_shared(drawn, cursor.fields, workspace.drawn_for, design)
            orbit = drawn.orbit
            sensor = drawn.sensor
            if not _start_circle(design, orbit, cells):
                break
            is_steady = orbit.eccentricity == 0
            if is_steady:
                drawn = draw_if_changed(drawn, workspace, job, shared, design)
                if not fill_schedule(workspace, job, shared, design, orbit, sensor):
                    return number
                is_steady = not workspace.schedule.summary[0].light_changes

            arguments = (surroundings, design, orbit, sensor, first_cell)
            workspace.outcome[0] = SOLVED
            if is_steady and (has_sites(job, design) or band_search.has_outline):
                call_solve_places(shared.addresses.solve_places, arguments)
            elif is_steady:
                wanted = wanted_of(job, design)
                if not solve_circle(workspace, design, orbit, sensor, wanted, cell):
                    return number
                if design.min_duration == 0:  # or else the search in time has the last word
                    list_gap_ranges(workspace, shared, number)
            if workspace.outcome[0] == SOLVED and (not is_steady or design.min_duration > 0):
                workspace.outcome[0] = NO_ROOM  # unless it can allocate
                call_solve_spans(shared.addresses.solve_spans, arguments)
                band_search.is_exact = False

            outcome = workspace.outcome[0]
            if outcome == NO_ROOM:
                return number
            if design.latitude_margin == 0 and _must_count_in_view(design, job.wanted, cells):
                outcome = NEEDS_GRID
            if outcome != SOLVED:
                _hand_over(shared, design, outcome, first_cell, cells_per_design)
                break
    return end


@inline
def _start_circle(design: Design, orbit: Orbit, cells: Vector[Cell]) -> bool:
    """Write the orbit and the latitude into a design's cells. Return False if it is impossible."""
    is_possible = orbit.fault == EXISTS and sensor_is_possible(design)
    start_cells(cells, orbit.altitude, orbit.inclination, design.latitude, is_possible)
    return is_possible


@inline
def _must_count_in_view(design: Design, wanted: int, cells: Vector[Cell]) -> bool:
    """Return whether a design with `min_in_view` needs the grid, given its waits after losses.

    Those are its true waits if they are 0, and else bound them from below.
    """
    if design.min_in_view == 1:
        return False
    if wanted & WANT_ACCESS_RATE and design.method != ONLY_CONTINUOUS:
        return True  # or the rate would jump from exact to sampled where the first gap opens
    longest = 0.0
    for index in range(len(cells)):
        longest = max(longest, cells[index].max_revisit)
    return 0 < longest <= design.give_up_above


@inline
def _hand_over(
    shared: Shared, design: Design, outcome: int, first_cell: int, cell_count: int
) -> None:
    """Leave a design's cells to the grid method, and tell the runner so."""
    if design.south <= design.north:  # the job's next design starts from these fields
        design.latitude_margin = 0.0
        design.longitude = np.nan
    for index in range(first_cell, first_cell + cell_count):
        shared.cells[index].method = GRID_FOR_THE_REST if outcome == LONGEST_ONLY else GRID
    if design.method == ONLY_CONTINUOUS:
        shared.counters[REFUSED] = first_cell + 1
    else:
        shared.counters[HANDED_OVER] = first_cell + 1
