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
    GAP_TOTALS,
    GapTotals,
    Window,
    average_over_window,
    clip_to_window,
    count_accesses,
    longest_gap,
    partial_coverage,
    quantile,
)
from .intervals import SearchBuffers, new_search_buffers
from .lighting import Almanac, almanac_size, new_almanac
from .next_access import find_next_accesses
from .schedule import PassSchedule, is_full, new_schedule, schedule_one_copy

TOLERANCE = 0.5  # seconds, between a template's curves and the true ones
LONG_WINDOW = 500  # steps to spare, from which a miscount of one recurrence no longer matters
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


class Workspace(NamedTuple):
    search_address: int
    template: Template
    drawing: DrawingBuffers
    schedule: PassSchedule
    lone_schedule: PassSchedule  # of one satellite, whose accesses are counted
    almanac: Almanac
    search: SearchBuffers
    totals: Vector[GapTotals]
    gap_ranges: Vector[GapRange]
    band_search: Vector[BandSearch]
    drawn_for: Vector[float]  # the fields that the template was drawn for


@allocating
def new_workspace(buffer_scale: int, wanted: int, search_address: int) -> Workspace:
    gap_ranges = np.empty(1024 * buffer_scale if wanted & WANT_QUANTILES else 0, GAP_RANGE)
    return Workspace(
        search_address,
        new_template(buffer_scale),
        new_drawing_buffers(buffer_scale),
        new_schedule(buffer_scale),
        new_schedule(buffer_scale),
        new_almanac(buffer_scale),
        new_search_buffers(buffer_scale),
        np.empty(1, GAP_TOTALS),
        gap_ranges,
        np.empty(1, BAND_SEARCH),
        np.empty(TEMPLATE_FIELDS),
    )


@inline
def _too_sparse(template: Template, schedule: PassSchedule, limit: float) -> bool:
    """Whether the passes, each prolonged by the limit, lack the area to cover the plane."""
    area, summary = 0.0, schedule.summary[0]
    for place in range(summary.lobe_count):
        lobe = template.lobes[schedule.lobes[place].lobe]
        area += (lobe.east - lobe.west) * (lobe.last_exit - lobe.first_entry + limit + INSTANT)
    return area < summary.spacing * summary.step


@inline
def _total_gaps(work: Workspace, count: int, window: Window, wanted: int) -> None:
    """Add up the pieces' gaps over the window, doing only as much as is wanted."""
    template, intervals, totals = work.template, work.search.final, work.totals[0]
    longest = longest_gap(template, intervals, count)
    totals.longest = totals.longest_leading = totals.gap_count = totals.gap_sum = (
        totals.gap_square_sum
    ) = totals.unseen_area = 0.0
    totals.range_count = 0
    spare_steps = (window.length - longest) / window.step
    averages = wanted & (WANT_AVERAGES | WANT_QUANTILES) != 0
    if longest == np.inf:
        totals.longest_leading = np.inf
    elif spare_steps < (LONG_WINDOW if averages else 2):
        clip_to_window(template, intervals, count, window, totals, work.gap_ranges, 0.0)
    else:
        if wanted & WANT_FIRST_COVERAGE:
            at_least = max(longest - 1.001 * window.step, INSTANT)
            clip_to_window(template, intervals, count, window, totals, work.gap_ranges, at_least)
        if averages:
            average_over_window(template, intervals, count, window, totals, work.gap_ranges)
    totals.longest_leading = totals.longest_leading if totals.longest_leading > 2 * INSTANT else 0.0
    totals.longest = (
        max(totals.longest, totals.longest_leading)
        if spare_steps < 2
        else longest + 2 * window.time_margin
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
        else clamp(1 - totals.unseen_area / (window.length * spacing), 0.0, 1.0)
    )
    count, length, square = (
        totals.gap_count / spacing,
        totals.gap_sum / spacing,
        totals.gap_square_sum / spacing,
    )
    write_covered(cell, totals.longest, totals.longest_leading, count, length, square, in_view)
    if wanted & WANT_QUANTILES and totals.gap_count > 0:
        if totals.range_count > len(work.gap_ranges):
            return False
        cell.median_revisit = quantile(work.gap_ranges, totals, 0.5) / HOUR
        cell.p95_revisit = quantile(work.gap_ranges, totals, 0.95) / HOUR
    return True


@inline
def _write_partial_coverage(
    work: Workspace, window: Window, spacing: float, look_ahead: float, count: int, cell: Cell
) -> bool:
    """How much of a circle with holes is seen. False if the workspace is too small."""
    if work.search.state[0].dropped_any:
        count = find_next_accesses(
            work.search_address, work.template, work.schedule, work.search, look_ahead, True
        )
    seen, area = partial_coverage(work.template, work.search.final, count, window)
    cell.coverage = min(seen / spacing, 1 - 1e-12)
    cell.time_in_view = 0.0 if window.instantaneous else area / (window.length * spacing)
    return count >= 0


@inline
def solve_circle(
    work: Workspace, design: Design, orbit: Orbit, sensor: Sensor, wanted: int, cell: Cell
) -> bool:
    """Write one design's results from its roster. False if the workspace is too small."""
    template, search, summary = work.template, work.search, work.schedule.summary[0]
    window = Window(
        design.days * DAY,
        summary.step,
        sensor.instantaneous,
        approach_time_margin(orbit, sensor)[0],
    )
    limit = work.band_search[0].limit * HOUR
    if summary.lobe_count == 0 or (
        limit + 2 * window.step < window.length and _too_sparse(template, work.schedule, limit)
    ):
        write_uniform(
            cell, np.inf, 0.0, as_int64(NOT_COVERED if template.usage[0].lobes else OUT_OF_REACH)
        )
        return True
    # A gap one step longer than the window has a recurrence that spans the whole of it.
    look_ahead = min(window.length, limit + 1.0) + window.step
    count = find_next_accesses(
        work.search_address, template, work.schedule, search, look_ahead, False
    )
    if count < 0:
        return False
    _total_gaps(work, count, window, wanted)
    if work.totals[0].longest_leading < window.length:
        fits = _write_gaps(work, window, summary.spacing, wanted, cell)
    else:
        write_uniform(cell, np.inf, 0.0, as_int64(NOT_COVERED))
        fits = not wanted & WANT_AVERAGES or _write_partial_coverage(
            work, window, summary.spacing, look_ahead, count, cell
        )
    if wanted & WANT_ACCESS_RATE:
        schedule_one_copy(work.lone_schedule, template, lone_lattice(orbit))
        count = find_next_accesses(
            work.search_address, template, work.lone_schedule, search, 0.0, False
        )
        accesses = count_accesses(template, work.schedule, search.final, count, window)
        cell.accesses_per_day = accesses / summary.spacing / design.days
    return fits and count >= 0


@inline
def _fill_schedule(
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
            (work.schedule, work.almanac, work.template, orbit, sensor, design, fleet),
        )
    else:
        lattice = walker_lattice(
            orbit, int(design.satellites), int(design.planes), int(design.phasing)
        )
        schedule_one_copy(work.schedule, work.template, lattice)
    return not is_full(work.schedule)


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
def list_gap_ranges(work: Workspace, shared: Shared, number: int) -> None:
    totals, cell = work.totals[0], shared.cells[number]
    for index in range(totals.range_count if len(shared.gap_ranges) > 0 and cell.gaps > 0 else 0):
        gap_range = work.gap_ranges[index]
        list_gap_range(
            shared,
            number,
            gap_range.shortest,
            gap_range.longest,
            gap_range.gaps * cell.gaps / totals.gap_count,
        )


@kernel
def _solve_batch(
    work: Workspace, cursor: DesignCursor, job: Job, shared: Shared, first: int, end: int
) -> int:
    """Returns the number of the first design that lacks room, or `end`."""
    seek(cursor, first)
    design, band_search = cursor.design[0], work.band_search[0]
    orbit, sensor = resolve_orbit(design), make_sensor(design)
    work.drawn_for[0] = drawn_to = np.nan
    for number in range(first, end):
        cell, band_search.circles = shared.cells[number], 0
        if number > first:
            advance(cursor)
        while cell.method == CONTINUOUS and next_circle(shared, band_search, design, cell):
            change = _first_change(cursor.fields, work.drawn_for)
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
            if not _fill_schedule(work, shared, design, orbit, sensor, job.fleet):
                return number
            if work.schedule.summary[0].needs_grid:
                _hand_over(shared, design, number)
            elif solve_circle(work, design, orbit, sensor, job.wanted, cell):
                list_gap_ranges(work, shared, number)
            else:
                return number
    return end


@allocating
def _take_batches(job: Job, shared: Shared) -> None:
    cursor, buffer_scale = new_cursor(job), 1 + len(job.fleet) // 8
    work = new_workspace(buffer_scale, job.wanted, shared.inner_loops)
    while not fetch_add(shared.counters, CANCELLED, 0):
        first = fetch_add(shared.counters, NEXT_TASK, shared.batch)
        end = min(first + shared.batch, job.designs)
        if first >= end:
            break
        while first < end:
            first = _solve_batch(work, cursor, job, shared, first, end)
            if first < end:
                buffer_scale *= 2
                work = new_workspace(buffer_scale, job.wanted, shared.inner_loops)


def run(job: Job, shared: Shared) -> None:
    """Take batches of the job's designs until none is left. Any number of workers may do so together."""
    try:
        _take_batches(job, shared)
    except Exception:
        report_failure(shared.counters)
