"""The continuous method's worker, and one design's way from its template to its cell."""

from typing import get_type_hints

import numpy as np

from ..geometry.footprint import Sensor, make_sensor, sensor_is_possible
from ..geometry.orbit import Orbit, resolve_orbit
from ..geometry.sun import has_sun_limit
from ..runtime.cells import write_impossible
from ..runtime.circles import STARTING, next_circle
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.cursor import DesignCursor, advance, new_cursor, seek
from ..runtime.job import (
    CANCELLED,
    HANDED_OVER,
    NEXT_TASK,
    REFUSED,
    Job,
    Shared,
)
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


@inline
def _fill_schedule(
    workspace: Workspace,
    shared: Shared,
    design: Design,
    orbit: Orbit,
    sensor: Sensor,
    fleet: Vector[Member],
) -> bool:
    """False if the workspace is too small."""
    if (
        workspace.template.usage[0].overflowed
        or almanac_size(design) > workspace.almanac.rows.shape[1]
    ):
        return False
    if raan_spread(design) != TURN or has_sun_limit(design) or len(fleet) > 0:
        _call_list_copies(
            shared.list_copies,
            (
                workspace.schedule,
                workspace.almanac,
                workspace.template,
                orbit,
                sensor,
                design,
                fleet,
            ),
        )
    else:
        lattice = walker_lattice(
            orbit, int(design.satellites), int(design.planes), int(design.phasing)
        )
        schedule_one_copy(workspace.schedule, workspace.template, lattice)
    return not is_full(workspace.schedule)


@inline
def _hand_over(shared: Shared, design: Design, number: int) -> None:
    shared.cells[number].method = GRID
    shared.counters[REFUSED if design.method == ONLY_CONTINUOUS else HANDED_OVER] = number + 1


@inline
def _first_change(fields: Vector[float], previous: Vector[float]) -> int:
    """The first template field that differs from the previous design's, which it then replaces."""
    change = TEMPLATE_FIELDS
    for field in range(TEMPLATE_FIELDS - 1, -1, -1):
        if fields[field] != previous[field]:
            change, previous[field] = field, fields[field]
    return change


@kernel
def _solve_batch(
    workspace: Workspace, cursor: DesignCursor, job: Job, shared: Shared, first: int, end: int
) -> int:
    """Returns the number of the first design that lacks room, or `end`."""
    seek(cursor, first)
    design, band_search = cursor.design[0], workspace.band_search[0]
    orbit, sensor = resolve_orbit(design), make_sensor(design)
    workspace.drawn_for[0] = drawn_to = np.nan
    for number in range(first, end):
        cell = shared.cells[number]
        band_search.stage = STARTING
        if number > first:
            advance(cursor)
        while cell.method == CONTINUOUS and next_circle(shared, band_search, design, cell):
            change = _first_change(cursor.fields, workspace.drawn_for)
            if change < ORBIT_FIELDS:
                orbit = resolve_orbit(design)
            if change < TEMPLATE_FIELDS:
                sensor, drawn_to = make_sensor(design), np.nan
            cell.altitude, cell.inclination, cell.worst_latitude = (
                orbit.altitude,
                orbit.inclination,
                design.latitude,
            )
            if orbit.fault != EXISTS or not sensor_is_possible(design):
                write_impossible(cell)
                break
            tolerance = tolerance_for(design, TOLERANCE)
            if drawn_to != tolerance:
                drawn_to = tolerance
                draw_template(
                    shared.routines,
                    workspace.template,
                    workspace.drawing,
                    orbit,
                    sensor,
                    0.0,
                    drawn_to,
                )
            if not _fill_schedule(workspace, shared, design, orbit, sensor, job.fleet):
                return number
            if workspace.schedule.summary[0].needs_grid:
                _hand_over(shared, design, number)
            elif solve_circle(workspace, design, orbit, sensor, job.wanted, cell):
                list_gap_ranges(workspace, shared, number)
            else:
                return number
    return end


@allocating
def _take_batches(job: Job, shared: Shared) -> None:
    cursor, buffer_scale = new_cursor(job), 1 + len(job.fleet) // 8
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


def run(job: Job, shared: Shared) -> None:
    """Take batches of the job's designs until none is left. Any number of workers may do so together."""
    try:
        _take_batches(job, shared)
    except Exception:
        report_failure(shared.counters)
