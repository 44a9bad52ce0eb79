"""Plays a scene's passes over a block of longitudes, in order of time.

Each lobe of each pass covers runs of neighbouring longitudes. A heap orders the runs by their earliest
entry. An access that comes too soon at some longitude waits there in the tally's sorting network.
"""

from typing import NamedTuple

import numpy as np

from ..geometry.closest import Sighting, next_approach
from ..geometry.footprint import could_reach
from ..geometry.numerics import INSTANT, TURN, ceil, floor
from ..geometry.orbit import resolve_orbit
from ..runtime.compiler import Array, Record, fetch_add, inline, kernel, unsigned, whole
from ..runtime.records import CANCELLED
from ..template.outline import along, locate, time_at
from .daylight import absorb_lit
from .scene import Scene, redraw
from .tally import ENTRY, EXIT, LANES, LONGEST, NONE, SEARCH_FROM, SEARCH_TO, SITE, Block, absorb, at, flush, reset

# A run, or with `lobe` = NEXT_PASS a stream's turn to supply more. Sites count from the block's first.
EVENT = np.dtype(
    [(name, np.float64) for name in ("time", "shift", "delay")]
    + [(name, np.int32) for name in ("stream", "lobe", "first", "end")]
)
NEXT_PASS = -1
OVERLAP = 1e-9  # radians added to a lobe, so that a site cannot fall between two that touch
IN_REACH, NOTHING_IN_REACH, OUT_OF_ORDER, HEAP_FULL, OUT_OF_ROOM, GAVE_UP = range(6)


class Span(NamedTuple):
    """Which streams play over which sites."""

    first_stream: int
    end_stream: int
    first_site: int
    size: int
    give_up_above: float


@inline
def _push(heap: Array, count: int, time: float) -> Record:
    """Make a place in the heap for an event at this time, for the caller to fill in."""
    place = unsigned(count)
    while place > 0 and heap[(place - unsigned(1)) >> unsigned(1)].time > time:
        parent = (place - unsigned(1)) >> unsigned(1)
        heap[place] = heap[parent]
        place = parent
    heap[place].time = time
    return heap[place]


@inline
def _pop(heap: Array, count: int) -> None:
    """Move the earliest event to the array's last item, which the heap never reaches."""
    heap[len(heap) - 1] = heap[0]
    last, place = heap[count - 1], 0
    while 2 * place + 2 < count:
        child = 2 * place + 1
        child += heap[unsigned(child + 1)].time < heap[unsigned(child)].time
        if heap[unsigned(child)].time >= last.time:
            break
        heap[unsigned(place)] = heap[unsigned(child)]
        place = child
    heap[place] = last


@inline
def _first_site_from(rows: Array, span: Span, grid_step: float, longitude: float) -> int:
    if grid_step > 0:
        return min(max(ceil(longitude / grid_step) - span.first_site, 0), span.size)
    low, high = 0, span.size
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if rows[at(SITE, middle)] < longitude else (low, middle)
    return low


@inline
def _push_runs(scene: Scene, index: int, rows: Array, span: Span, longest_run: int, heap: Array, count: int) -> int:
    """Returns the heap's new size, or -1 if it is full."""
    stream = scene.streams[index]
    nodes, lobes = scene.nodes[stream.slot], scene.lobes[stream.slot]
    west, east = rows[at(SITE, 0)] - 2 * OVERLAP, rows[at(SITE, span.size - 1)] + 2 * OVERLAP
    for number in range(scene.usage[stream.slot].lobes):
        lobe = lobes[number]
        # Each lobe comes from the pass in which it is about to open, which keeps the heap small.
        behind = int((lobe.first_entry - stream.earliest) / stream.step) if stream.eccentricity == 0 else 0
        delay = stream.time + (stream.next_pass - behind) * stream.step
        if lobe.last_exit + delay <= INSTANT or lobe.first_entry + delay >= scene.window:
            continue
        plane = (stream.next_pass - behind) * stream.plane_step % stream.planes if stream.planes > 1 else 0
        base = stream.shift + TURN * plane / stream.planes - stream.spin_rate * delay
        sites_across = (lobe.east - lobe.west) / scene.grid_step
        first_copy = ceil((west - lobe.east - base) / stream.spacing)
        for copy in range(first_copy, floor((east - lobe.west - base) / stream.spacing) + 1):
            shift = base + copy * stream.spacing
            first = _first_site_from(rows, span, scene.grid_step, lobe.west + shift - OVERLAP)
            end = _first_site_from(rows, span, scene.grid_step, lobe.east + shift + OVERLAP)
            # A long lobe leans, so its parts come at different times.
            for parts in range((end - first + longest_run - 1) // longest_run, 0, -1):
                if count + 3 > len(heap):
                    return -1
                stop = first + (end - first) // parts if parts > 1 else end
                time = lobe.first_entry
                if stop - first < 0.9 * sites_across:
                    time = np.inf
                    for site in (first, (first + stop) >> 1, stop - 1):
                        time = min(time, time_at(nodes, lobe.entry, lobe.entry_end, rows[at(SITE, site)] - shift))
                # An elliptical stream redraws its template, so its runs must come before its next turn.
                time = min(time, stream.latest - INSTANT)
                run = _push(heap, count, delay + time)
                run.shift, run.delay, run.stream, run.lobe, run.first, run.end = (
                    shift,
                    delay,
                    index,
                    number,
                    first,
                    stop,
                )
                count, first = count + 1, stop
    return count


@kernel
def _evaluate(
    rows: Array, row: int, first: int, end: int, nodes: Array, curve: int, curve_end: int, run: Record
) -> None:
    shift, delay = run.shift, run.delay
    index = unsigned(locate(nodes, curve, curve_end, rows[at(SITE, first)] - shift))
    for site in range(first, end):
        x = rows[at(SITE, site)] - shift
        while nodes[index + unsigned(1)].x <= x:
            index += unsigned(1)
        rows[at(row, site)] = along(nodes[index], x) + delay


@inline
def _interpolate(
    rows: Array, row: int, first: int, end: int, below: Array, above: Array, weight: float, delay: float
) -> None:
    for offset in range((end - first + LANES - 1) & -LANES):
        low = below[unsigned(offset)]
        rows[at(row, first + offset)] = low + weight * (above[unsigned(offset)] - low) + delay


@inline
def _fill_run(scene: Scene, run: Record, rows: Array, first_site: int) -> tuple[float, float]:
    """Put the run's accesses, cut to the window, in the ENTRY and EXIT rows. Returns bounds on their times."""
    slot, first, end = scene.streams[run.stream].slot, whole(run.first), whole(run.end)
    nodes, lobe, table = scene.nodes[slot], scene.lobes[slot, run.lobe], scene.tables[slot, run.lobe]
    for side in range(2):
        curve, curve_end = (lobe.exit, lobe.exit_end) if side else (lobe.entry, lobe.entry_end)
        if table.phases == 0:
            _evaluate(rows, ENTRY + side, first, end, nodes, curve, curve_end, run)
            continue
        origin = ceil((lobe.west + run.shift - OVERLAP) / scene.grid_step)
        phase = max(origin - (lobe.west + run.shift) / scene.grid_step, 0.0) * table.phases
        row, column = min(int(phase), table.phases - 1), first_site + first - origin
        below = table.offset + (2 * row + side) * table.columns + column
        above = below + 2 * table.columns
        _interpolate(
            rows, ENTRY + side, first, end, scene.samples[below:], scene.samples[above:], phase - row, run.delay
        )
        # At a lobe's tips the curves are too steep to interpolate.
        for site in (first, end - 1):
            x = rows[at(SITE, site)] - run.shift
            if min(x - lobe.west, lobe.east - x) < scene.grid_step:
                rows[at(ENTRY + side, site)] = time_at(nodes, curve, curve_end, x) + run.delay

    earliest, latest = lobe.first_entry + run.delay, lobe.last_exit + run.delay
    if earliest <= INSTANT or latest >= scene.window:
        for site in range(first, end):
            entry, exit = rows[at(ENTRY, site)], rows[at(EXIT, site)]
            inside = (exit > INSTANT) & (entry < scene.window)
            rows[at(ENTRY, site)] = (entry if entry > INSTANT else 0.0) if inside else NONE
            rows[at(EXIT, site)] = (exit if exit < scene.window - INSTANT else scene.window) if inside else NONE
    if len(scene.daylight.almanac) > 0 and latest - earliest > 900:
        earliest, latest = latest, earliest
        for site in range(first, end):
            if rows[at(ENTRY, site)] >= 0:
                earliest, latest = min(earliest, rows[at(ENTRY, site)]), max(latest, rows[at(EXIT, site)])
    return min(max(earliest, 0.0), scene.window), min(max(latest, 0.0), scene.window)


@kernel
def _next_approaches(scene: Scene, run: Record, rows: Array, again: bool) -> bool:
    """Replace each access by its first closest approach, or `again` by its next. False if none is left."""
    stream = scene.streams[run.stream]
    orbit, found = resolve_orbit(stream), False
    for site in range(whole(run.first), whole(run.end)):
        if not again:
            rows[at(SEARCH_FROM, site)], rows[at(SEARCH_TO, site)] = (rows[at(ENTRY, site)], rows[at(EXIT, site)])
        start, stop, time = rows[at(SEARCH_FROM, site)], rows[at(SEARCH_TO, site)], NONE
        if 0 <= start < stop:
            # Reach a little past the seam between revolutions, where an approach may lie exactly.
            start = max(start - 0.1 * INSTANT, INSTANT) - run.delay
            x = rows[at(SITE, site)] - run.shift
            time = run.delay + next_approach(
                Sighting(orbit, scene.sensor, stream.perigee_now, x), start, stop - run.delay
            )
        rows[at(ENTRY, site)] = rows[at(EXIT, site)] = time
        rows[at(SEARCH_FROM, site)] = time + 1.0
        found |= time >= 0
    return found


@kernel
def play(control: Array, scene: Scene, span: Span, block: Block, heap: Array) -> int:
    """Tally the block, and say how that went."""
    rows, count, outcome, events = block.rows, 0, NOTHING_IN_REACH, 0
    longest_run = max(4096 // (block.levels + 4), 32)
    slack = 0.0
    reset(block, span.size)
    for index in range(span.first_stream, span.end_stream):
        stream = scene.streams[index]
        if stream.eccentricity == 0 and scene.usage[stream.slot].lobes == 0:
            continue
        if stream.eccentricity == 0 or could_reach(resolve_orbit(stream), scene.sensor):
            outcome = IN_REACH
        if count + 3 > len(heap):
            return HEAP_FULL
        slack = max(slack, 2 * (stream.latest - stream.earliest))
        stream.next_pass = floor((-stream.latest - stream.time) / stream.step)
        event = _push(heap, count, -np.inf)
        event.stream, event.lobe, count = index, NEXT_PASS, count + 1

    event = heap[len(heap) - 1]
    while count > 0:
        _pop(heap, count)
        count, events, stream = count - 1, events + 1, scene.streams[event.stream]
        if events % 1024 == 0 and fetch_add(control, CANCELLED, 0):
            return GAVE_UP
        if event.lobe == NEXT_PASS:
            delay = stream.time + stream.next_pass * stream.step
            if stream.eccentricity > 0:
                redraw(control, scene, stream, delay)
                if scene.usage[stream.slot].overflowed:
                    return OUT_OF_ROOM
            count = _push_runs(scene, whole(event.stream), rows, span, longest_run, heap, count)
            if count < 0:
                return HEAP_FULL
            stream.next_pass += 1
            if delay + stream.step + stream.earliest < scene.window:
                turn = _push(heap, count, delay + stream.step + stream.earliest)
                turn.stream, turn.lobe, count = event.stream, NEXT_PASS, count + 1
            continue
        first, end = whole(event.first), whole(event.end)
        earliest, latest = _fill_run(scene, event, rows, span.first_site)
        searching, again = scene.sensor.instantaneous and stream.eccentricity > 0, False
        while _next_approaches(scene, event, rows, again) if searching else not again:
            if len(scene.daylight.almanac) == 0:
                in_order = absorb(block, first, end)
            else:
                in_order = absorb_lit(block, first, end, scene.daylight, earliest, latest)
            if not in_order:
                return OUT_OF_ORDER
            again = True
        # Accesses still to come start no earlier than `slack` before this run, so that much of a gap is sure.
        if rows[at(LONGEST, first)] > span.give_up_above + slack:
            return GAVE_UP
    return outcome if flush(block, span.size) else OUT_OF_ORDER
