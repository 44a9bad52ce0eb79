"""The continuous method's worker, and one design's way from its template to its cell."""

from typing import get_type_hints

import numpy as np

from ..geometry.footprint import Sensor, make_sensor, sensor_is_possible
from ..geometry.orbit import Orbit, resolve_orbit
from ..geometry.sun import has_sun_limit
from ..runtime.cells import start_cells
from ..runtime.circles import STARTING, next_circle
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.cursor import DesignCursor, advance, new_cursor, seek
from ..runtime.job import CANCELLED, HANDED_OVER, NEXT_TASK, REFUSED, Job, Shared
from ..runtime.linking import Interface
from ..runtime.primitives import fetch_add
from ..runtime.records import (
    CONTINUOUS,
    DESIGN,
    EXISTS,
    GRID,
    MEMBER,
    ONLY_CONTINUOUS,
    ORBIT_FIELDS,
    TEMPLATE_FIELDS,
    Design,
    Member,
)
from ..runtime.types import Vector
from ..runtime.units import TURN
from ..runtime.workers import report_failure
from ..template.draw import draw_template, tolerance_for
from ..template.lattice import raan_spread, walker_lattice
from ..template.lobes import new_template
from .lighting import almanac_size, new_almanac
from .results import list_gap_ranges, solve_circle
from .schedule import is_full, new_schedule, schedule_one_copy
from .workspace import Workspace, new_workspace

TOLERANCE = 0.5  # seconds, between a template's curves and the true ones
NOT_DRAWN = np.nan  # in place of the tolerance to which the template was drawn

LIST_COPIES = Interface(
    new_schedule(1),
    new_almanac(1),
    new_template(1),
    Orbit(*(kind() for kind in get_type_hints(Orbit).values())),
    Sensor(*(kind() for kind in get_type_hints(Sensor).values())),
    np.zeros(1, DESIGN)[0],
    np.zeros(1, MEMBER),
)
_call_list_copies = LIST_COPIES.call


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
    workspace = new_workspace(buffer_scale, job.wanted, shared.inner_loops)
    while not fetch_add(shared.counters, CANCELLED, 0):
        first = fetch_add(shared.counters, NEXT_TASK, shared.batch)
        end = min(first + shared.batch, job.designs)
        if first >= end:
            break
        while first < end:
            first = _solve_batch(workspace, cursor, job, shared, first, end)
            if first < end:
                buffer_scale *= 2
                workspace = new_workspace(buffer_scale, job.wanted, shared.inner_loops)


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
    orbit = resolve_orbit(design)
    sensor = make_sensor(design)
    workspace.drawn_for[0] = np.nan  # which differs from any design
    drawn_tolerance = NOT_DRAWN
    for number in range(first, end):
        if number > first:
            advance(cursor)
        cell = shared.cells[number]
        band_search.stage = STARTING
        while cell.method == CONTINUOUS and next_circle(shared, band_search, design, cell):
            changed_field = _first_change(cursor.fields, workspace.drawn_for)
            if changed_field < ORBIT_FIELDS:
                orbit = resolve_orbit(design)
            if changed_field < TEMPLATE_FIELDS:
                sensor = make_sensor(design)
                drawn_tolerance = NOT_DRAWN
            is_possible = orbit.fault == EXISTS and sensor_is_possible(design)
            cells = shared.cells[number : number + 1]
            start_cells(cells, orbit.altitude, orbit.inclination, design.latitude, is_possible)
            if not is_possible:
                break

            tolerance = tolerance_for(design, TOLERANCE)
            if tolerance != drawn_tolerance:
                template = workspace.template
                drawing = workspace.drawing
                draw_template(shared.routines, template, drawing, orbit, sensor, 0.0, tolerance)
                drawn_tolerance = tolerance
            if not _fill_schedule(workspace, shared, design, orbit, sensor, job.fleet):
                return number
            if workspace.schedule.summary[0].needs_grid:
                _hand_over(shared, design, number)
            elif solve_circle(workspace, design, orbit, sensor, job.wanted, cell):
                list_gap_ranges(workspace, shared, number)
            else:
                return number
    return end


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
    if raan_spread(design) != TURN or has_sun_limit(design) or len(fleet) > 0:
        arguments = (schedule, almanac, template, orbit, sensor, design, fleet)
        _call_list_copies(shared.list_copies, arguments)
    else:
        lattice = walker_lattice(
            orbit, int(design.satellites), int(design.planes), int(design.phasing)
        )
        schedule_one_copy(schedule, template, lattice)
    return not is_full(schedule)


@inline
def _hand_over(shared: Shared, design: Design, number: int) -> None:
    """Leave design `number` to the grid method, and tell the runner so."""
    shared.cells[number].method = GRID
    if design.method == ONLY_CONTINUOUS:
        shared.counters[REFUSED] = number + 1
    else:
        shared.counters[HANDED_OVER] = number + 1
