"""The continuous method: every longitude at once, for circular Walker delta patterns."""

from typing import NamedTuple

import numpy as np

from ..geometry.footprint import make_sensor
from ..geometry.numerics import DAY, HOUR, INSTANT, clamp
from ..geometry.orbit import Orbit, resolve_orbit
from ..grid.passes import Lattice, draw_template, lone_lattice, tolerance_for, walker_lattice
from ..runtime.compiler import Array, Record, allocating, entry_point, fetch_add, inline, kernel, whole
from ..runtime.job import advance, needs_grid, seek, sensor_is_possible, write_covered, write_impossible, write_uniform
from ..runtime.records import (
    BATCH,
    CANCELLED,
    DESIGN,
    EXISTS,
    NEXT_TASK,
    NOT_COVERED,
    ORBIT_FIELDS,
    OUT_OF_REACH,
    OUTPUT,
    TEMPLATE_FIELDS,
    WANT_ACCESS_RATE,
    WANT_AVERAGES,
    WANT_FIRST_COVERAGE,
    WANT_QUANTILES,
    WANTED,
)
from ..template.outline import Template, new_template
from ..template.strip import Drawing, new_drawing
from .envelope import Search, find_next_accesses, new_search
from .gaps import (
    TOTALS,
    Window,
    average_over_window,
    clip_to_window,
    count_accesses,
    longest_gap,
    partial_coverage,
    quantile,
)

TOLERANCE = 0.5  # seconds, between a template's curves and the true ones
LONG_WINDOW = 500  # steps to spare, from which a miscount of one recurrence no longer matters


class Workspace(NamedTuple):
    template: Template
    drawing: Drawing
    search: Search
    totals: Array
    spreads: Array
    positions: Array  # on each axis
    previous: Array  # the fields that the template was drawn for


@allocating
def _new_workspace(room: int, wanted: int, axes: int) -> Workspace:
    spreads = np.empty((1024 * room if wanted & WANT_QUANTILES else 0, 3))
    return Workspace(
        new_template(room),
        new_drawing(room),
        new_search(room),
        np.empty(1, TOTALS),
        spreads,
        np.empty(axes, np.int64),
        np.empty(TEMPLATE_FIELDS),
    )


@inline
def _too_sparse(template: Template, lattice: Lattice, limit: float) -> bool:
    """Whether the passes, each prolonged by the limit, lack the area to cover the plane."""
    area = 0.0
    for index in range(template.usage[0].lobes):
        lobe = template.lobes[index]
        area += (lobe.east - lobe.west) * (lobe.last_exit - lobe.first_entry + limit + INSTANT)
    return area < lattice.spacing * lattice.step


@inline
def _solve(work: Workspace, design: Record, orbit: Orbit, instantaneous: bool, wanted: int, cell: Record) -> bool:
    """Write one design's results from its template. False if the workspace is too small."""
    template, search, totals, spreads = work.template, work.search, work.totals[0], work.spreads
    if template.usage[0].lobes == 0:
        write_uniform(cell, np.inf, 0.0, whole(OUT_OF_REACH))
        return True
    lattice = walker_lattice(orbit, int(design.satellites), int(design.planes), int(design.phasing))
    window = Window(design.days * DAY, lattice.step)
    limit = design.give_up_above * HOUR
    if limit + 2 * window.step < window.length and _too_sparse(template, lattice, limit):
        write_uniform(cell, np.inf, 0.0, whole(NOT_COVERED))
        return True
    # A gap one step longer than the window has a recurrence that spans the whole of it.
    horizon = min(window.length, limit + 1.0) + window.step
    count = find_next_accesses(template, lattice, search, horizon, False)
    if count < 0:
        return False

    longest = longest_gap(template, search.found, count)
    totals.longest = totals.leading = totals.count = totals.length = totals.square = totals.area = 0.0
    totals.spreads = 0
    spare_steps = (window.length - longest) / window.step
    averages = wanted & (WANT_AVERAGES | WANT_QUANTILES) != 0
    if longest == np.inf:
        totals.leading = np.inf
    elif spare_steps < (LONG_WINDOW if averages else 2):
        clip_to_window(template, search.found, count, window, totals, spreads, 0.0)
    else:
        if wanted & WANT_FIRST_COVERAGE:
            at_least = max(longest - 1.001 * window.step, INSTANT)
            clip_to_window(template, search.found, count, window, totals, spreads, at_least)
        if averages:
            average_over_window(template, search.found, count, window, totals, spreads)
    if spare_steps >= 2:
        totals.longest = longest

    if totals.leading < window.length:
        in_view = 0.0 if instantaneous else clamp(1 - totals.area / (window.length * lattice.spacing), 0.0, 1.0)
        leading = totals.leading if totals.leading > 2 * INSTANT else 0.0
        totals.longest = max(totals.longest, leading) if spare_steps < 2 else longest
        write_covered(cell, totals.longest, leading, totals.count, totals.length, totals.square, in_view)
        if wanted & WANT_QUANTILES and totals.count > 0:
            if totals.spreads > len(spreads):
                return False
            cell.median_revisit = quantile(spreads, totals, 0.5) / HOUR
            cell.p95_revisit = quantile(spreads, totals, 0.95) / HOUR
    else:
        write_uniform(cell, np.inf, 0.0, whole(NOT_COVERED))
        if wanted & WANT_AVERAGES:
            if search.hidden[0]:
                count = find_next_accesses(template, lattice, search, horizon, True)
            seen, area = partial_coverage(template, search.found, count, window)
            cell.coverage = min(seen / lattice.spacing, 1 - 1e-12)
            cell.time_in_view = 0.0 if instantaneous else area / (window.length * lattice.spacing)

    if wanted & WANT_ACCESS_RATE and count >= 0:
        count = find_next_accesses(template, lone_lattice(orbit), search, 0.0, False)
        cell.accesses_per_day = count_accesses(template, search.found, count, window) / lattice.spacing / design.days
    return count >= 0


@inline
def _first_change(fields: Array, previous: Array) -> int:
    """The first template field that differs from the previous design's, which it then replaces."""
    change = TEMPLATE_FIELDS
    for field in range(TEMPLATE_FIELDS - 1, -1, -1):
        if fields[field] != previous[field]:
            change, previous[field] = field, fields[field]
    return change


@kernel
def _solve_batch(
    work: Workspace,
    axes: Array,
    values: Array,
    control: Array,
    fields: Array,
    design: Record,
    cells: Array,
    first: int,
    end: int,
) -> int:
    """Returns the index of the first design that lacks room, or `end`. `design` is a view of `fields`."""
    seek(axes, values, first, work.positions, fields)
    orbit, sensor = resolve_orbit(design), make_sensor(design)
    work.previous[0] = drawn_to = np.nan
    for index in range(first, end):
        if not needs_grid(design):
            cell, change = cells[index], _first_change(fields, work.previous)
            if change < ORBIT_FIELDS:
                orbit = resolve_orbit(design)
            if change < TEMPLATE_FIELDS:
                sensor, drawn_to = make_sensor(design), np.nan
            cell.altitude, cell.inclination = orbit.altitude, orbit.inclination
            if orbit.fault != EXISTS or not sensor_is_possible(design):
                write_impossible(cell)
            else:
                if drawn_to != tolerance_for(design, TOLERANCE):
                    drawn_to = tolerance_for(design, TOLERANCE)
                    draw_template(control, work.template, work.drawing, orbit, sensor, 0.0, drawn_to)
                if work.template.usage[0].overflowed:
                    return index
                if not _solve(work, design, orbit, sensor.instantaneous, control[WANTED], cell):
                    return index
        advance(axes, values, work.positions, fields)
    return end


@entry_point("the continuous method")
def run(
    base: Array, axes: Array, values: Array, control: Array, out: Array, fleet: Array, sites: Array, extra: Array
) -> None:
    """Take batches of the job's designs until none is left. Any number of threads may do so together."""
    fields, options, room = base.copy(), control.copy(), whole(1)  # a copy, as threads write to `control`
    design, cells = fields.view(DESIGN)[0], out.reshape(-1).view(OUTPUT)
    work = _new_workspace(room, options[WANTED], len(axes))
    while not fetch_add(control, CANCELLED, 0):
        first = fetch_add(control, NEXT_TASK, options[BATCH])
        end = min(first + options[BATCH], len(out))
        if first >= end:
            return
        while first < end:
            first = _solve_batch(work, axes, values, options, fields, design, cells, first, end)
            if first < end:
                room *= 2
                work = _new_workspace(room, options[WANTED], len(axes))
