"""The grid method: accesses and gaps at each of a set of longitudes, for any design."""

from typing import NamedTuple

import numpy as np

from .compiler import Array, Record, allocating, entry_point, fetch_add, kernel
from .job import needs_grid, seek, sensor_is_possible, write_covered, write_impossible, write_uniform
from .numerics import DEGREE, HOUR, ceil, sincos
from .orbit import resolve_orbit
from .ranks import BINS, add_to_histogram, histogram_quantile, sort_gaps, sorted_quantile
from .records import (
    CANCELLED,
    DESIGN,
    EXISTS,
    NEARLY_A_TURN,
    NEXT_TASK,
    NOT_COVERED,
    OUT_OF_REACH,
    OUTPUT,
    PARTS,
    PARTS_DONE,
    TALLY_ROWS,
    WANT_ACCESS_LIST,
    WANT_ACCESS_RATE,
    WANT_QUANTILES,
    WANTED,
)
from .scene import Scene, make_scene
from .tally import (
    BLOCK,
    COS_SITE,
    COUNT,
    FIRST,
    LAST,
    LENGTH,
    LONGEST,
    OPENED,
    ROWS,
    SIN_SITE,
    SITE,
    SQUARE,
    Block,
    at,
    new_rows,
)
from .timeline import EVENT, GAVE_UP, HEAP_FULL, OUT_OF_ORDER, OUT_OF_ROOM, SEEN, Span, play

LISTED_AT_ONCE = 1 << 22  # gaps
OUTCOME = OPENED  # a finished tally keeps its block's outcome in this row


class Bench(NamedTuple):
    """What one thread keeps from block to block."""

    control: Array
    sites: Array
    rows: Array
    levels: Array  # one number: the depth of sorting network that has sufficed so far


@allocating
def _tally(bench: Bench, scene: Scene, span: Span, listing: Array) -> int:
    """Play a block, again with more levels or a larger heap until they suffice."""
    rows = bench.rows
    for site in range(span.size):
        index = span.first_site + site
        rows[at(SITE, site)] = bench.sites[index] if len(bench.sites) else index * scene.grid_step
    for site in range(span.size if len(scene.daylight.almanac) else 0):
        rows[at(SIN_SITE, site)], rows[at(COS_SITE, site)] = sincos(rows[at(SITE, site)])
    heap_size = 1024
    while True:
        block = Block(rows, bench.levels[0], new_rows(2 * bench.levels[0]), listing)
        outcome = play(bench.control, scene, span, block, np.empty(heap_size, EVENT))
        if outcome == HEAP_FULL:
            heap_size *= 4
        elif outcome == OUT_OF_ORDER:
            bench.levels[0] += 1 + bench.levels[0] // 2
        else:
            return outcome


@kernel
def _write_cell(tallies: Array, first: int, end: int, scene: Scene, cell: Record) -> None:
    seen = longest = leading = count = length = square = in_view = 0.0
    for site in range(first, end):
        last = tallies[LAST, site]
        if last >= 0:
            seen += 1
            leading = max(leading, tallies[FIRST, site])
            longest = max(longest, max(tallies[LONGEST, site], scene.window - last))
            count += tallies[COUNT, site]
            length += tallies[LENGTH, site]
            square += tallies[SQUARE, site]
            in_view += last - tallies[FIRST, site] - tallies[LENGTH, site]
    in_view = 0.0 if scene.sensor.instantaneous else max(in_view, 0.0) / (scene.window * (end - first))
    if seen == end - first and tallies[OUTCOME, first] != GAVE_UP:
        write_covered(cell, max(longest, leading), leading, count, length, square, in_view)
    else:
        write_uniform(
            cell, np.inf, 0.0, NOT_COVERED if _in_reach(tallies, first, seen, scene) else OUT_OF_REACH
        )
        cell.coverage, cell.time_in_view = seen / (end - first), in_view


@kernel
def _in_reach(tallies: Array, first: int, seen: float, scene: Scene) -> bool:
    stream = scene.streams[0]
    # Closest approaches on an ellipse are sought inside a wider footprint, so its reach proves nothing.
    sought = scene.sensor.instantaneous and stream.eccentricity > 0
    if (
        sought
        and scene.grid_step > 0
        and len(scene.daylight.almanac) == 0
        and scene.window > 10 * stream.step
    ):
        return seen > 0 or tallies[OUTCOME, first] == GAVE_UP
    return tallies[OUTCOME, first] == SEEN or tallies[OUTCOME, first] == GAVE_UP


@allocating
def _write_quantiles(bench: Bench, scene: Scene, tallies: Array, cells: Array) -> None:
    sites, by_site = tallies.shape[1], len(bench.sites) > 0
    deepest, total = 1, 0.0
    for site in range(sites):
        deepest, total = max(deepest, int(tallies[COUNT, site])), total + tallies[COUNT, site]
    if total == 0 or not (by_site or cells[0].coverage == 1):
        return
    size = min(max(LISTED_AT_ONCE // deepest, 1), min(BLOCK, sites))
    listing, histogram = np.empty((size, deepest, 2)), np.zeros((0 if by_site else BINS, 3))
    for first in range(0, sites, size):
        span = Span(np.int64(0), len(scene.streams), first, min(size, sites - first), np.inf)
        if _tally(bench, scene, span, listing) == GAVE_UP:
            return
        for site in range(span.size):
            gaps, count = listing[site], int(tallies[COUNT, first + site])
            if not by_site:
                add_to_histogram(histogram, gaps, count, cells[0].max_revisit * HOUR)
            elif count > 0:
                sort_gaps(gaps, count)
                cells[first + site].median_revisit = sorted_quantile(gaps, count, 0.5) / HOUR
                cells[first + site].p95_revisit = sorted_quantile(gaps, count, 0.95) / HOUR
    if not by_site:
        cells[0].median_revisit = histogram_quantile(histogram, total, 0.5) / HOUR
        cells[0].p95_revisit = histogram_quantile(histogram, total, 0.95) / HOUR


@kernel
def _list_accesses(rows: Array, listing: Array, span: Span, table: Array, listed: int) -> int:
    """Append [site, satellite, start, end] for the accesses between one satellite's gaps."""
    for site in range(span.size):
        count = int(rows[at(COUNT, site)])
        for index in range(count + 1 if rows[at(LAST, site)] >= 0 else 0):
            if listed < len(table):
                table[listed, 0], table[listed, 1] = span.first_site + site, span.first_stream
                table[listed, 2] = (listing[site, index - 1, 1] if index else rows[at(FIRST, site)]) / HOUR
                table[listed, 3] = (listing[site, index, 0] if index < count else rows[at(LAST, site)]) / HOUR
                listed += 1
    return listed


@allocating
def _count_accesses(bench: Bench, scene: Scene, sites: int, days: float, cells: Array, table: Array) -> bool:
    """Follow each satellite alone, and list its accesses if `table` has room. False if the scene has not."""
    by_site, rows, listed = len(bench.sites) > 0, bench.rows, np.int64(0)
    bench.levels[0] = 0
    for index in range(len(cells)):
        cells[index].accesses_per_day = 0.0
    for satellite in range(len(scene.streams)):
        for first in range(0, sites, BLOCK):
            span = Span(satellite, satellite + 1, first, min(BLOCK, sites - first), np.inf)
            outcome = _tally(bench, scene, span, np.empty((0, 0, 2)))
            if outcome == OUT_OF_ROOM or outcome == GAVE_UP:
                return outcome == GAVE_UP
            deepest = 1
            for site in range(span.size):
                count = int(rows[at(COUNT, site)]) + (rows[at(LAST, site)] >= 0)
                cells[first + site if by_site else 0].accesses_per_day += count
                deepest = max(deepest, count)
            if len(table) > 0:
                listing = np.empty((span.size, deepest, 2))
                if _tally(bench, scene, span, listing) != GAVE_UP:
                    listed = _list_accesses(rows, listing, span, table, listed)
    for index in range(len(cells)):
        cells[index].accesses_per_day /= days * (1 if by_site else sites)
    return True


@allocating
def _solve(bench: Bench, design: Record, fleet: Array, part: int, extra: Array, cells: Array) -> None:
    """Tally one part of a design's longitudes. Whichever part finishes last writes the results."""
    control, by_site = bench.control, len(bench.sites) > 0
    parts, wanted = control[PARTS], control[WANTED]
    sites = len(bench.sites) if by_site else ceil(NEARLY_A_TURN / design.longitude_step)
    step = 0.0 if by_site else design.longitude_step * DEGREE
    tallies = extra if parts > 1 else np.empty((TALLY_ROWS, sites))
    limit = np.inf if by_site or parts > 1 else design.give_up_above * HOUR
    first, end, room = sites * part // parts, sites * (part + 1) // parts, np.int64(1)
    bench.levels[0] = 0
    scene, fits = make_scene(control, design, fleet, step, False, room)
    while first < end or not fits:
        span = Span(np.int64(0), len(scene.streams), first, min(BLOCK, end - first), limit)
        outcome = _tally(bench, scene, span, np.empty((0, 0, 2))) if fits else OUT_OF_ROOM
        if outcome == OUT_OF_ROOM:
            room *= 2
            scene, fits = make_scene(control, design, fleet, step, False, room)
            continue
        for row in range(TALLY_ROWS):
            for site in range(span.size):
                tallies[row, first + site] = outcome if row == OUTCOME else bench.rows[at(row, site)]
        if outcome == GAVE_UP:
            tallies[OUTCOME, 0], limit = GAVE_UP, 0.0
        first += span.size
    if parts > 1 and fetch_add(control, PARTS_DONE, 1) < parts - 1:
        return

    for index in range(len(cells)):
        _write_cell(tallies, index, index + 1 if by_site else sites, scene, cells[index])
    if wanted & WANT_QUANTILES:
        _write_quantiles(bench, scene, tallies, cells)
    while wanted & WANT_ACCESS_RATE:
        scene, fits = make_scene(control, design, fleet, step, True, room)
        table = extra if wanted & WANT_ACCESS_LIST else np.empty((0, 4))
        if fits and _count_accesses(bench, scene, sites, design.days, cells, table):
            break
        room *= 2


@entry_point("the grid method")
def run(
    base: Array,
    axes: Array,
    values: Array,
    control: Array,
    out: Array,
    fleet: Array,
    sites: Array,
    extra: Array,
) -> None:
    """Take the job's designs, or the parts of its one design, until none is left."""
    fields, positions = base.copy(), np.empty(len(axes), np.int64)
    design, width = fields.view(DESIGN)[0], max(len(sites), 1)
    all_cells = out.reshape(-1).view(OUTPUT)
    bench = Bench(control, sites, new_rows(ROWS), np.empty(1, np.int64))
    while True:
        index, part = divmod(fetch_add(control, NEXT_TASK, 1), control[PARTS])
        if index * width >= len(out) or fetch_add(control, CANCELLED, 0):
            return
        seek(axes, values, index, positions, fields)
        if not needs_grid(design):
            continue
        cells, orbit = all_cells[index * width : (index + 1) * width], resolve_orbit(design)
        possible = (len(fleet) > 0 or orbit.fault == EXISTS) and sensor_is_possible(design)
        for site in range(width):
            cells[site].altitude, cells[site].inclination = orbit.altitude, orbit.inclination
            if not possible:
                write_impossible(cells[site])
        if possible:
            _solve(bench, design, fleet, part, extra, cells)
