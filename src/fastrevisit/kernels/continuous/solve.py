"""The continuous method's worker, and one design's way from its template to its cell."""

import numpy as np

from ...units import DAY, TURN
from ..geometry.footprint import Sensor, sensor_is_possible
from ..geometry.orbit import Orbit
from ..geometry.sun import has_sun_limit
from ..runtime.cells import start_cells, wanted_of
from ..runtime.circles import SOLVING_OWN_CIRCLE, STARTING, BandSearch, next_circle
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.cursor import DesignCursor, advance, new_cursor, seek
from ..runtime.job import CANCELLED, HANDED_OVER, NEXT_TASK, REFUSED, Job, Shared
from ..runtime.primitives import fetch_add
from ..runtime.records import (
    CONTINUOUS,
    EXISTS,
    GRID,
    ONLY_CONTINUOUS,
    Cell,
    Design,
    Member,
)
from ..runtime.types import Vector
from ..runtime.work import WANT_ACCESS_RATE
from ..runtime.workers import report_failure
from ..template.lattice import raan_spread, walker_lattice
from .dark_spells import bound_is_met
from .interfaces import call_list_copies, call_solve_places, pack_surroundings
from .lighting import almanac_size
from .results import list_gap_ranges, solve_circle
from .reuse import Drawn, draw_if_changed, keep_what_is_shared, nothing_drawn
from .schedule import is_full, schedule_one_copy
from .workspace import Workspace, new_workspace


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
        if cell.method != CONTINUOUS:
            continue
        band_search.stage = STARTING
        band_search.needs_grid = False
        while next_circle(shared, band_search, design, cell):
            drawn = keep_what_is_shared(drawn, cursor.fields, workspace.drawn_for, design)
            orbit = drawn.orbit
            sensor = drawn.sensor
            if not _start_circle(design, orbit, cells):
                break
            drawn = draw_if_changed(drawn, workspace, shared, design, _has_sites(job, design))
            if not _fill_schedule(workspace, shared, design, orbit, sensor, job.fleet):
                return number
            if _light_needs_grid(workspace):
                band_search.needs_grid = True
                break

            if _has_sites(job, design) or band_search.has_outline:
                arguments = (surroundings, design, orbit, sensor, first_cell)
                call_solve_places(shared.addresses.solve_places, arguments)
                if not workspace.sufficed[0]:
                    return number
            elif solve_circle(workspace, design, orbit, sensor, wanted_of(job, design), cell):
                list_gap_ranges(workspace, shared, number)
            else:
                return number

            if _is_true_circle(design, band_search):
                _try_to_meet_bound(workspace, job, shared, design, drawn, cell)
                _check_count_in_view(design, job.wanted, band_search, cells)
        if band_search.needs_grid:
            _hand_over(shared, design, first_cell, cells_per_design)
    return end


@inline
def _has_sites(job: Job, design: Design) -> bool:
    """Return whether a design is solved at single longitudes."""
    return len(job.sites) > 0 or not np.isnan(design.longitude)


@inline
def _is_true_circle(design: Design, band_search: BandSearch) -> bool:
    """Return whether the last circle's wait is that of a latitude, and no bound for a strip."""
    return design.latitude_margin == 0 and not band_search.needs_grid


@inline
def _start_circle(design: Design, orbit: Orbit, cells: Vector[Cell]) -> bool:
    """Write the orbit and the latitude into a design's cells. Return False if it is impossible."""
    is_possible = orbit.fault == EXISTS and sensor_is_possible(design)
    start_cells(cells, orbit.altitude, orbit.inclination, design.latitude, is_possible)
    return is_possible


@inline
def _light_needs_grid(workspace: Workspace) -> bool:
    """Note whether the Sun may cut some lobes, so that the circle's wait will be only a bound.

    Return whether that leaves the design to the grid. A search can go on with a bound.
    """
    band_search = workspace.band_search[0]
    band_search.is_only_bound = workspace.schedule.summary[0].has_unproven
    return band_search.is_only_bound != 0 and band_search.stage == SOLVING_OWN_CIRCLE


@inline
def _try_to_meet_bound(
    workspace: Workspace, job: Job, shared: Shared, design: Design, drawn: Drawn, cell: Cell
) -> None:
    """Take a bound that could be the worst wait as a true one, if it can be shown to happen."""
    band_search = workspace.band_search[0]
    if band_search.is_only_bound and cell.max_revisit > band_search.floor:
        is_met = bound_is_met(workspace, job, shared, design, drawn.orbit, drawn.sensor, cell)
        band_search.is_only_bound = not is_met


@inline
def _check_count_in_view(
    design: Design, wanted: int, band_search: BandSearch, cells: Vector[Cell]
) -> None:
    """Leave a design with `min_in_view` to the grid, unless its waits after losses settle it.

    Those are its true waits if they are 0, and else bound them from below.
    """
    if design.min_in_view == 1 or band_search.is_only_bound:
        return
    if wanted & WANT_ACCESS_RATE and design.method != ONLY_CONTINUOUS:
        # Otherwise the rate would jump from exact to sampled where the first gap opens.
        band_search.needs_grid = True
        return
    longest = 0.0
    for index in range(len(cells)):
        longest = max(longest, cells[index].max_revisit)
    band_search.needs_grid = 0 < longest <= design.give_up_above


@inline
def _fill_schedule(
    workspace: Workspace,
    shared: Shared,
    design: Design,
    orbit: Orbit,
    sensor: Sensor,
    fleet: Vector[Member],
) -> bool:
    """Schedule the lobes of the workspace's template. Return False if it is too small."""
    template = workspace.template
    schedule = workspace.schedule
    almanac = workspace.almanac
    if template.usage[0].overflowed or almanac_size(design) > almanac.rows.shape[1]:
        return False
    is_delta_pattern = raan_spread(design) == TURN and design.phase_error == 0 and len(fleet) == 0
    if has_sun_limit(design) or not is_delta_pattern:
        window = (0.0, design.days * DAY)
        arguments = (schedule, almanac, template, orbit, sensor, design, fleet, window)
        call_list_copies(shared.addresses.list_copies, arguments)
    else:
        lattice = walker_lattice(
            orbit, int(design.satellites), int(design.planes), int(design.phasing)
        )
        schedule_one_copy(schedule, template, lattice)
    return not is_full(schedule)


@inline
def _hand_over(shared: Shared, design: Design, first_cell: int, cell_count: int) -> None:
    """Leave a design's cells to the grid method, and tell the runner so."""
    for index in range(first_cell, first_cell + cell_count):
        shared.cells[index].method = GRID
    if design.method == ONLY_CONTINUOUS:
        shared.counters[REFUSED] = first_cell + 1
    else:
        shared.counters[HANDED_OVER] = first_cell + 1
