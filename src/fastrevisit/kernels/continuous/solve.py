"""The continuous method's worker, and one design's way from its template to its cell."""

import numpy as np

from ...units import DAY, TURN
from ..geometry.footprint import Sensor, make_sensor, sensor_is_possible
from ..geometry.orbit import Orbit, resolve_orbit
from ..geometry.sun import has_sun_limit
from ..runtime.cells import keep_only_longest_wait, start_cells
from ..runtime.circles import SOLVING_OWN_CIRCLE, STARTING, next_circle
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.cursor import DesignCursor, advance, new_cursor, seek
from ..runtime.job import CANCELLED, HANDED_OVER, NEXT_TASK, REFUSED, WANT_ACCESS_RATE, Job, Shared
from ..runtime.primitives import fetch_add
from ..runtime.records import (
    CONTINUOUS,
    EXISTS,
    GRID,
    ONLY_CONTINUOUS,
    ORBIT_FIELDS,
    TEMPLATE_FIELDS,
    Cell,
    Design,
    Member,
)
from ..runtime.types import Vector
from ..runtime.workers import report_failure
from ..template.draw import draw_template, tolerance_for
from ..template.lattice import raan_spread, walker_lattice
from .dark_spells import bound_is_met
from .interfaces import call_list_copies, call_solve_places, pack_surroundings
from .lighting import almanac_size
from .results import list_gap_ranges, solve_circle, wanted_of
from .schedule import is_full, schedule_one_copy
from .workspace import Workspace, new_workspace

TOLERANCE = 0.5  # seconds, between a template's curves and the true ones
SITE_TOLERANCE = 0.1  # a site's times are not averaged over a lobe, so it gets the grid's
NOT_DRAWN = np.nan  # in place of the tolerance to which the template was drawn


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
    orbit = resolve_orbit(design)
    sensor = make_sensor(design)
    workspace.drawn_for[0] = np.nan  # which differs from any design
    drawn_tolerance = NOT_DRAWN
    for number in range(first, end):
        if number > first:
            advance(cursor)
        first_cell = number * cells_per_design
        cells = shared.cells[first_cell : first_cell + cells_per_design]
        cell = cells[0]
        band_search.stage = STARTING
        band_search.needs_grid = False
        while cell.method == CONTINUOUS and next_circle(shared, band_search, design, cell):
            changed_field = _first_change(cursor.fields, workspace.drawn_for)
            if changed_field < ORBIT_FIELDS:
                orbit = resolve_orbit(design)
            if changed_field < TEMPLATE_FIELDS:
                sensor = make_sensor(design)
                drawn_tolerance = NOT_DRAWN
            is_possible = orbit.fault == EXISTS and sensor_is_possible(design)
            start_cells(cells, orbit.altitude, orbit.inclination, design.latitude, is_possible)
            if not is_possible:
                break

            has_sites = len(job.sites) > 0 or not np.isnan(design.longitude)
            if has_sites:
                tolerance = tolerance_for(design, SITE_TOLERANCE)
            else:
                tolerance = tolerance_for(design, TOLERANCE)
            if tolerance != drawn_tolerance:
                template = workspace.template
                drawing = workspace.drawing
                draw_template(shared.addresses, template, drawing, orbit, sensor, 0.0, tolerance)
                drawn_tolerance = tolerance
            if not _fill_schedule(workspace, shared, design, orbit, sensor, job.fleet):
                return number
            band_search.is_only_bound = workspace.schedule.summary[0].has_unproven
            if band_search.is_only_bound and band_search.stage == SOLVING_OWN_CIRCLE:
                band_search.needs_grid = True
            elif has_sites or len(job.edges) > 0:
                arguments = (surroundings, design, orbit, sensor, first_cell)
                call_solve_places(shared.addresses.solve_places, arguments)
                if not workspace.sufficed[0]:
                    return number
            elif solve_circle(workspace, design, orbit, sensor, wanted_of(job, design), cell):
                list_gap_ranges(workspace, shared, number)
            else:
                return number

            is_true_circle = design.latitude_margin == 0 and not band_search.needs_grid
            may_be_worst = is_true_circle and cell.max_revisit > band_search.floor
            if band_search.is_only_bound and may_be_worst:
                is_met = bound_is_met(workspace, job, shared, design, orbit, sensor, cell)
                band_search.is_only_bound = not is_met
            if design.min_in_view > 1 and is_true_circle and not band_search.is_only_bound:
                band_search.needs_grid = _must_count_on_grid(design, job.wanted, cells)
        if band_search.needs_grid:
            _hand_over(shared, design, first_cell, cells_per_design)
        elif design.lost > 0 and cell.method == CONTINUOUS:
            keep_only_longest_wait(cells)
    return end


@inline
def _must_count_on_grid(design: Design, wanted: int, cells: Vector[Cell]) -> bool:
    """Return whether a design with `min_in_view` needs the grid, from its waits after losses.

    Those are its true waits if they are 0, and else bound them from below.
    """
    if wanted & WANT_ACCESS_RATE and design.method != ONLY_CONTINUOUS:
        return True  # or the rate would jump from exact to sampled where the first gap opens
    longest = 0.0
    for index in range(len(cells)):
        longest = max(longest, cells[index].max_revisit)
    return 0 < longest <= design.give_up_above


@inline
def _first_change(fields: Vector[float], previous: Vector[float]) -> int:
    """Copy a design's template fields over the previous design's.

    Return the index of the first that differed, or TEMPLATE_FIELDS if none did.
    """
    changed_field = TEMPLATE_FIELDS
    for field in range(TEMPLATE_FIELDS - 1, -1, -1):
        if fields[field] != previous[field]:
            changed_field = field
            previous[field] = fields[field]
    return changed_field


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
