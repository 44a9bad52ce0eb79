"""The continuous method's worker, and one design's way from its template to its cell."""

from typing import NamedTuple, get_type_hints

import numpy as np

from ..geometry.footprint import Sensor, approach_time_margin, make_sensor, sensor_is_possible
from ..geometry.numerics import clamp
from ..geometry.orbit import Orbit, resolve_orbit
from ..geometry.sun import has_sun_limit
from ..runtime.cells import list_gap_range, write_covered, write_impossible, write_uniform
from ..runtime.circles import BAND_SEARCH, BandSearch, next_circle
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.cursor import DesignCursor, advance, new_cursor, seek
from ..runtime.job import (
    CANCELLED,
    HANDED_OVER,
    NEXT_TASK,
    REFUSED,
    WANT_ACCESS_RATE,
    WANT_AVERAGES,
    WANT_FIRST_COVERAGE,
    WANT_QUANTILES,
    Job,
    Shared,
)
from ..runtime.linking import Interface
from ..runtime.primitives import as_int64, fetch_add
from ..runtime.records import (
    CONTINUOUS,
    DESIGN,
    EXISTS,
    GAP_RANGE,
    GRID,
    MEMBER,
    NOT_COVERED,
    ONLY_CONTINUOUS,
    ORBIT_FIELDS,
    OUT_OF_REACH,
    TEMPLATE_FIELDS,
    Cell,
    Design,
    GapRange,
    Member,
)
from ..runtime.types import Vector
from ..runtime.units import DAY, HOUR, INSTANT, TURN
from ..runtime.workers import report_failure
from ..template.draw import draw_template, tolerance_for
from ..template.lattice import lone_lattice, raan_spread, walker_lattice
from ..template.lobes import Template, new_template
from ..template.samples import DrawingBuffers, new_drawing_buffers
from .gaps import (
    TOTALS,
    Totals,
    Window,
    average_over_window,
    clip_to_window,
    count_accesses,
    longest_gap,
    partial_coverage,
    quantile,
)
from .intervals import Search, new_search
from .lighting import Almanac, almanac_size, new_almanac
from .next_access import find_next_accesses
from .schedule import Roster, is_full, list_one_copy, new_roster

TOLERANCE = 0.5  # seconds, between a template's curves and the true ones
LONG_WINDOW = 500  # steps to spare, from which a miscount of one recurrence no longer matters
LIST_COPIES = Interface(
    new_roster(1),
    new_almanac(1),
    new_template(1),
    Orbit(*(kind() for kind in get_type_hints(Orbit).values())),
    Sensor(*(kind() for kind in get_type_hints(Sensor).values())),
    np.zeros(1, DESIGN)[0],
    np.zeros(1, MEMBER),
)
_call_list_copies = LIST_COPIES.call


class Workspace(NamedTuple):
    next_access_search: int
    template: Template
    drawing: DrawingBuffers
    roster: Roster
    lone: Roster  # of one satellite, whose accesses are counted
    almanac: Almanac
    search: Search
    totals: Vector[Totals]
    gap_ranges: Vector[GapRange]
    band_search: Vector[BandSearch]
    previous: Vector[float]  # the fields that the template was drawn for


@allocating
def _new_workspace(buffer_scale: int, wanted: int, next_access_search: int) -> Workspace:
    gap_ranges = np.empty(1024 * buffer_scale if wanted & WANT_QUANTILES else 0, GAP_RANGE)
    return Workspace(
        next_access_search,
        new_template(buffer_scale),
        new_drawing_buffers(buffer_scale),
        new_roster(buffer_scale),
        new_roster(buffer_scale),
        new_almanac(buffer_scale),
        new_search(buffer_scale),
        np.empty(1, TOTALS),
        gap_ranges,
        np.empty(1, BAND_SEARCH),
        np.empty(TEMPLATE_FIELDS),
    )


@inline
def _too_sparse(template: Template, roster: Roster, limit: float) -> bool:
    """Whether the passes, each prolonged by the limit, lack the area to cover the plane."""
    area, pattern = 0.0, roster.pattern[0]
    for place in range(pattern.turns):
        lobe = template.lobes[roster.turns[place].lobe]
        area += (lobe.east - lobe.west) * (lobe.last_exit - lobe.first_entry + limit + INSTANT)
    return area < pattern.spacing * pattern.step


@inline
def _total_gaps(work: Workspace, count: int, window: Window, wanted: int) -> None:
    """Add up the pieces' gaps over the window, doing only as much as is wanted."""
    template, pieces, totals = work.template, work.search.found, work.totals[0]
    longest = longest_gap(template, pieces, count)
    totals.longest = totals.leading = totals.count = totals.length = totals.square = totals.area = (
        0.0
    )
    totals.gap_ranges = 0
    spare_steps = (window.length - longest) / window.step
    averages = wanted & (WANT_AVERAGES | WANT_QUANTILES) != 0
    if longest == np.inf:
        totals.leading = np.inf
    elif spare_steps < (LONG_WINDOW if averages else 2):
        clip_to_window(template, pieces, count, window, totals, work.gap_ranges, 0.0)
    else:
        if wanted & WANT_FIRST_COVERAGE:
            at_least = max(longest - 1.001 * window.step, INSTANT)
            clip_to_window(template, pieces, count, window, totals, work.gap_ranges, at_least)
        if averages:
            average_over_window(template, pieces, count, window, totals, work.gap_ranges)
    totals.leading = totals.leading if totals.leading > 2 * INSTANT else 0.0
    totals.longest = (
        max(totals.longest, totals.leading) if spare_steps < 2 else longest + 2 * window.time_margin
    )
    if spare_steps < 2 and window.time_margin > 0:  # an instant could move out of the window
        totals.longest = np.inf


@inline
def _write_gaps(work: Workspace, window: Window, spacing: float, wanted: int, cell: Cell) -> bool:
    """The results of a covered circle. False if the workspace is too small."""
    totals = work.totals[0]
    in_view = (
        0.0
        if window.instantaneous
        else clamp(1 - totals.area / (window.length * spacing), 0.0, 1.0)
    )
    count, length, square = totals.count / spacing, totals.length / spacing, totals.square / spacing
    write_covered(cell, totals.longest, totals.leading, count, length, square, in_view)
    if wanted & WANT_QUANTILES and totals.count > 0:
        if totals.gap_ranges > len(work.gap_ranges):
            return False
        cell.median_revisit = quantile(work.gap_ranges, totals, 0.5) / HOUR
        cell.p95_revisit = quantile(work.gap_ranges, totals, 0.95) / HOUR
    return True


@inline
def _write_shares(
    work: Workspace, window: Window, spacing: float, horizon: float, count: int, cell: Cell
) -> bool:
    """How much of a circle with holes is seen. False if the workspace is too small."""
    if work.search.progress[0].hidden:
        count = find_next_accesses(
            work.next_access_search, work.template, work.roster, work.search, horizon, True
        )
    seen, area = partial_coverage(work.template, work.search.found, count, window)
    cell.coverage = min(seen / spacing, 1 - 1e-12)
    cell.time_in_view = 0.0 if window.instantaneous else area / (window.length * spacing)
    return count >= 0


@inline
def _solve(
    work: Workspace, design: Design, orbit: Orbit, sensor: Sensor, wanted: int, cell: Cell
) -> bool:
    """Write one design's results from its roster. False if the workspace is too small."""
    template, search, pattern = work.template, work.search, work.roster.pattern[0]
    window = Window(
        design.days * DAY,
        pattern.step,
        sensor.instantaneous,
        approach_time_margin(orbit, sensor)[0],
    )
    limit = work.band_search[0].limit * HOUR
    if pattern.turns == 0 or (
        limit + 2 * window.step < window.length and _too_sparse(template, work.roster, limit)
    ):
        write_uniform(
            cell, np.inf, 0.0, as_int64(NOT_COVERED if template.usage[0].lobes else OUT_OF_REACH)
        )
        return True
    # A gap one step longer than the window has a recurrence that spans the whole of it.
    horizon = min(window.length, limit + 1.0) + window.step
    count = find_next_accesses(
        work.next_access_search, template, work.roster, search, horizon, False
    )
    if count < 0:
        return False
    _total_gaps(work, count, window, wanted)
    if work.totals[0].leading < window.length:
        fits = _write_gaps(work, window, pattern.spacing, wanted, cell)
    else:
        write_uniform(cell, np.inf, 0.0, as_int64(NOT_COVERED))
        fits = not wanted & WANT_AVERAGES or _write_shares(
            work, window, pattern.spacing, horizon, count, cell
        )
    if wanted & WANT_ACCESS_RATE:
        list_one_copy(work.lone, template, lone_lattice(orbit))
        count = find_next_accesses(work.next_access_search, template, work.lone, search, 0.0, False)
        accesses = count_accesses(template, work.roster, search.found, count, window)
        cell.accesses_per_day = accesses / pattern.spacing / design.days
    return fits and count >= 0


@inline
def _list_turns(
    work: Workspace,
    shared: Shared,
    design: Design,
    orbit: Orbit,
    sensor: Sensor,
    fleet: Vector[Member],
) -> bool:
    """False if the workspace is too small."""
    if work.template.usage[0].overflowed or almanac_size(design) > work.almanac.rows.shape[1]:
        return False
    if raan_spread(design) != TURN or has_sun_limit(design) or len(fleet) > 0:
        _call_list_copies(
            shared.list_copies,
            (work.roster, work.almanac, work.template, orbit, sensor, design, fleet),
        )
    else:
        lattice = walker_lattice(
            orbit, int(design.satellites), int(design.planes), int(design.phasing)
        )
        list_one_copy(work.roster, work.template, lattice)
    return not is_full(work.roster)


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


@inline
def _list_spreads(work: Workspace, shared: Shared, number: int) -> None:
    totals, cell = work.totals[0], shared.cells[number]
    for index in range(totals.gap_ranges if len(shared.gap_ranges) > 0 and cell.gaps > 0 else 0):
        spread = work.gap_ranges[index]
        list_gap_range(
            shared, number, spread.shortest, spread.longest, spread.gaps * cell.gaps / totals.count
        )


@kernel
def _solve_batch(
    work: Workspace, cursor: DesignCursor, job: Job, shared: Shared, first: int, end: int
) -> int:
    """Returns the number of the first design that lacks room, or `end`."""
    seek(cursor, first)
    design, band_search = cursor.design[0], work.band_search[0]
    orbit, sensor = resolve_orbit(design), make_sensor(design)
    work.previous[0] = drawn_to = np.nan
    for number in range(first, end):
        cell, band_search.circles = shared.cells[number], 0
        if number > first:
            advance(cursor)
        while cell.method == CONTINUOUS and next_circle(shared, band_search, design, cell):
            change = _first_change(cursor.fields, work.previous)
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
                    shared.routines, work.template, work.drawing, orbit, sensor, 0.0, drawn_to
                )
            if not _list_turns(work, shared, design, orbit, sensor, job.fleet):
                return number
            if work.roster.pattern[0].unproven:
                _hand_over(shared, design, number)
            elif _solve(work, design, orbit, sensor, job.wanted, cell):
                _list_spreads(work, shared, number)
            else:
                return number
    return end


@allocating
def _take_batches(job: Job, shared: Shared) -> None:
    cursor, buffer_scale = new_cursor(job), 1 + len(job.fleet) // 8
    work = _new_workspace(buffer_scale, job.wanted, shared.inner_loops)
    while not fetch_add(shared.counters, CANCELLED, 0):
        first = fetch_add(shared.counters, NEXT_TASK, shared.batch)
        end = min(first + shared.batch, job.designs)
        if first >= end:
            break
        while first < end:
            first = _solve_batch(work, cursor, job, shared, first, end)
            if first < end:
                buffer_scale *= 2
                work = _new_workspace(buffer_scale, job.wanted, shared.inner_loops)


def run(job: Job, shared: Shared) -> None:
    """Take batches of the job's designs until none is left. Any number of workers may do so together."""
    try:
        _take_batches(job, shared)
    except Exception:
        report_failure(shared.counters)
