"""Plays a scene's passes over a span of longitudes, in order of time.

Each patch of each pass covers runs of neighbouring longitudes. A heap orders the runs by their earliest
entry. An access that comes too soon at some longitude waits there in the tally's sorting network.
"""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import ceil, clamp, floor
from ..runtime.compiler import inline
from ..runtime.job import CANCELLED
from ..runtime.linking import Interface
from ..runtime.primitives import as_int64, fetch_add
from ..runtime.types import Vector
from ..runtime.units import INSTANT, TURN
from .daylight import DARK, LIT, TWILIT, clip_to_daylight, lighting_of
from .events import EVENT, NEXT_PASS, Event, pop, push
from .gap_counter import (
    KEPT_UNTIL,
    LONGEST,
    NEXT_KEPT,
    SITE,
    Tally,
    absorb,
    absorb_brief,
    at,
    flush,
    load_take,
    reset,
)
from .interfaces import SCENE, TALLY, call_next_approaches, call_redraw_patches
from .patches import EARLIEST, EAST, FITTED, LATEST, LOBE_NUMBER, WEST
from .recording import RECORDING, WIDE, Take
from .runs import OVERLAP, entry_at, evaluate, fill_run, meets_an_end, padded
from .scenario import Scene

LONGEST_RUN = 512  # sites. A long patch leans, so its parts come at different times
LEANING = 120.0  # seconds; a patch that is over sooner is not worth timing part by part
IN_REACH, NOTHING_IN_REACH, OUT_OF_ORDER, HEAP_FULL, OUT_OF_ROOM, GAVE_UP = range(6)


class Span(NamedTuple):
    """Which streams play over which sites."""

    first_stream: int
    end_stream: int
    first_site: int
    size: int
    masked: bool  # only some of the sites are kept
    give_up_above: float
    taped: bool  # the tape plays along


class Brief(NamedTuple):
    """A run that waits in the tally's brief rows, or with no accesses one that is already counted."""

    base: int
    size: int
    accesses: int
    origin: float
    in_order: bool


class Copy(NamedTuple):
    """One patch of a stream's template, moved to where one pass has it."""

    stream: int
    patch: int
    shift: float
    delay: float


@inline
def is_kept(rows: Vector[float], span: Span, site: int) -> bool:
    return not span.masked or rows[at(NEXT_KEPT, site)] == site


@inline
def _first_site_from(rows: Vector[float], span: Span, grid_step: float, longitude: float) -> int:
    if grid_step > 0:
        return min(max(ceil(longitude * (1 / grid_step)) - span.first_site, 0), span.size)
    low, high = 0, span.size
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if rows[at(SITE, middle)] < longitude else (low, middle)
    return low


@inline
def _times_in_window(scene: Scene, patch: Vector[float], delay: float) -> tuple[float, float]:
    return clamp(patch[EARLIEST] + delay, 0.0, scene.window), clamp(
        patch[LATEST] + delay, 0.0, scene.window
    )


@inline
def _push_copy(
    scene: Scene, span: Span, rows: Vector[float], copy: Copy, heap: Vector[Event], count: int
) -> int:
    """Add the runs of one copy. Returns the heap's new size, or -1 if it is full."""
    stream = scene.streams[copy.stream]
    patch = scene.patches[stream.patch_set][copy.patch]
    margin = (
        -OVERLAP if scene.in_view == 1 else OVERLAP
    )  # where satellites are counted, none may come twice
    first = _first_site_from(rows, span, scene.grid_step, patch[WEST] + copy.shift + margin)
    end = _first_site_from(rows, span, scene.grid_step, patch[EAST] + copy.shift + OVERLAP)
    if span.masked:
        first, end = int(rows[at(NEXT_KEPT, first)]), int(rows[at(KEPT_UNTIL, end)])
    for parts in range((end - first + LONGEST_RUN - 1) // LONGEST_RUN, 0, -1):
        if count + 3 > len(heap):
            return -1
        stop, time, lighting = (
            first + (end - first) // parts if parts > 1 else end,
            patch[EARLIEST],
            LIT,
        )
        if stream.sunlit:
            west, east = rows[at(SITE, first)], rows[at(SITE, stop - 1)]
            lighting = lighting_of(
                scene.daylight, stream, west, east, *_times_in_window(scene, patch, copy.delay)
            )
        if (stop - first) * scene.grid_step < 0.9 * (patch[EAST] - patch[WEST]) and patch[
            LATEST
        ] - time > LEANING:
            time = np.inf
            for site in (first, (first + stop) >> 1, stop - 1):
                time = min(
                    time, entry_at(scene, stream.slot, patch, rows[at(SITE, site)] - copy.shift)
                )
        if lighting != DARK:
            # A changing stream lays new patches at its next turn, so its runs must come before that.
            run = push(heap, count, copy.delay + min(time, stream.latest - INSTANT))
            run.stream, run.patch, run.shift, run.delay = copy
            run.first, run.end, run.twilit, run.rounds = first, stop, lighting == TWILIT, 0
            count += 1
        first = stop
    return count


@inline
def _push_pass(
    scene: Scene, span: Span, rows: Vector[float], index: int, heap: Vector[Event], count: int
) -> int:
    """Add the runs of a stream's next pass. Returns the heap's new size, or -1 if it is full."""
    stream = scene.streams[index]
    west, east = rows[at(SITE, 0)] - 2 * OVERLAP, rows[at(SITE, span.size - 1)] + 2 * OVERLAP
    per_step, per_spacing = 1 / stream.step, 1 / stream.spacing
    for number in range(stream.patches):
        patch = scene.patches[stream.patch_set][number]
        # Each patch comes from the pass in which it is about to open, which keeps the heap small.
        behind = 0 if stream.changing else int((patch[EARLIEST] - stream.earliest) * per_step)
        delay = stream.time + (stream.next_pass - behind) * stream.step
        if patch[LATEST] + delay <= INSTANT or patch[EARLIEST] + delay >= stream.ends:
            continue
        base = stream.shift - stream.spin_rate * delay
        if stream.plane_count > 1:
            base += (
                TURN
                * ((stream.next_pass - behind) * stream.plane_step % stream.plane_count)
                / stream.plane_count
            )
        first_copy = ceil((west - patch[EAST] - base) * per_spacing)
        for copy in range(first_copy, floor((east - patch[WEST] - base) * per_spacing) + 1):
            count = _push_copy(
                scene,
                span,
                rows,
                Copy(index, number, base + copy * stream.spacing, delay),
                heap,
                count,
            )
            if count < 0:
                return count
    return count


@inline
def _start_streams(scene: Scene, span: Span, heap: Vector[Event]) -> tuple[int, float]:
    """Give each stream a first turn. Returns the heap's size, and the slack.

    Accesses still to come start no earlier than the slack before the run in hand.
    """
    count, slack = 0, 0.0
    for index in range(span.first_stream, span.end_stream):
        stream = scene.streams[index]
        if not (stream.changing or stream.in_reach) or stream.ends <= 0:
            stream.in_reach = stream.ends <= 0  # a decay is no matter of reach
            continue
        if count + 3 > len(heap):
            return -1, slack
        if stream.ephemeris_rows > 0:  # an earlier play may have moved its lattice
            stream.time, stream.earliest, stream.latest = 0.0, -0.5 * stream.step, 0.5 * stream.step
        stream.next_pass = floor((-stream.latest - stream.time) / stream.step)
        stream.next_spacing = stream.next_spacing if stream.first_keys else 0
        slack = max(slack, 2 * (stream.latest - stream.earliest))
        turn = push(heap, count, -np.inf)
        turn.stream, turn.patch, count = index, NEXT_PASS, count + 1
    return count, slack


@inline
def _take_turn(
    scene: Scene, span: Span, rows: Vector[float], index: int, heap: Vector[Event], count: int
) -> int:
    """Add a stream's next pass and its next turn. Returns the heap's new size, or -1 if it is full."""
    stream = scene.streams[index]
    if stream.changing:
        call_redraw_patches(scene.routines.redraw_patches, (scene, index))
    count = _push_pass(scene, span, rows, index, heap, count)
    opens = stream.time + stream.next_pass * stream.step
    opens += stream.latest if stream.changing else stream.step + stream.earliest
    stream.next_pass += 1
    if count < 0 or opens >= stream.ends:
        return count
    turn = push(heap, count, opens)
    turn.stream, turn.patch = index, NEXT_PASS
    return count + 1


@inline
def _tally_in_full(
    scene: Scene, tally: Tally, run: Event, patch: Vector[float], origin: float
) -> bool:
    """False if that takes a more careful tally."""
    (base, size), stream, in_order = padded(run), scene.streams[run.stream], True
    fill_run(scene, run, patch, tally, origin)
    while in_order and run.rounds >= 0:
        if stream.searched:
            call_next_approaches(scene.routines.approach_search, (scene, tally, run))
        else:
            run.rounds = -1
        if run.twilit:
            earliest, latest = _times_in_window(scene, patch, run.delay)
            in_order = clip_to_daylight(tally, base, size, scene.daylight, stream, earliest, latest)
        in_order &= absorb(tally, base, size)
    return in_order


@inline
def _prepare_run(scene: Scene, span: Span, tally: Tally, run: Event) -> Brief:
    (base, size), origin = padded(run), 0.0
    patch, tally.tape.reel[0].now = (
        scene.patches[scene.streams[run.stream].patch_set][run.patch],
        run.time,
    )
    if patch[LOBE_NUMBER] == FITTED:
        origin = evaluate(tally, run, patch, scene.grid_step, span.first_site)
        if not (run.twilit or meets_an_end(scene, run, patch)):
            return Brief(base, size, as_int64(run.end - run.first), origin, True)
    return Brief(base, size, 0, origin, _tally_in_full(scene, tally, run, patch, origin))


@inline
def _prepare_take(tally: Tally, take: Take) -> Brief:
    base, size, offset = as_int64(take.base), as_int64(take.size), as_int64(take.offset)
    if take.accesses == WIDE:
        load_take(tally.tape.wide, tally.run, offset, size)
        return Brief(base, size, 0, 0.0, absorb(tally, base, size))
    load_take(tally.tape.brief, tally.brief, offset, size)
    return Brief(base, size, as_int64(take.accesses), take.origin, True)


@inline
def _play(
    counters: Vector[int], scene: Scene, span: Span, tally: Tally, heap: Vector[Event]
) -> int:
    reset(tally, span.size)
    (count, slack), reel = _start_streams(scene, span, heap), tally.tape.reel[0]
    takes, slack = (reel.takes, max(slack, reel.slack)) if span.taped else (0, slack)
    event, events, taken = heap[len(heap) - 1], 0, 0
    while count > 0 or (count == 0 and taken < takes):
        events += 1
        if events % 1024 == 0 and fetch_add(counters, CANCELLED, 0):
            return GAVE_UP
        if taken < takes and (count == 0 or tally.tape.takes[taken].time <= heap[0].time):
            brief, taken = _prepare_take(tally, tally.tape.takes[taken]), taken + 1
        else:
            pop(heap, count)
            count -= 1
            if event.patch == NEXT_PASS:
                count = _take_turn(scene, span, tally.rows, as_int64(event.stream), heap, count)
                if scene.streams[event.stream].patches < 0:
                    return OUT_OF_ROOM
                continue
            brief = _prepare_run(scene, span, tally, event)
        base, size, accesses, origin, in_order = brief
        if not (absorb_brief(tally, base, size, accesses, origin) if accesses else in_order):
            return OUT_OF_ORDER
        site = min(base + (size >> 1), span.size - 1)
        if tally.rows[at(LONGEST, site)] > span.give_up_above + slack and is_kept(
            tally.rows, span, site
        ):
            return GAVE_UP
    if count < 0:
        return HEAP_FULL
    if not flush(tally, span.size):
        return OUT_OF_ORDER
    in_reach, reel.slack = (
        span.taped and reel.in_reach != 0,
        slack if reel.state == RECORDING else reel.slack,
    )
    for index in range(span.first_stream, span.end_stream):
        in_reach = in_reach or scene.streams[index].in_reach != 0
    return IN_REACH if in_reach else NOTHING_IN_REACH


def run_timeline(
    counters: Vector[int], scene: Scene, span: Span, tally: Tally, heap: Vector[Event]
) -> None:
    """Tally the span, and say how that went in the first event's `rounds`."""
    heap[0].rounds = _play(counters, scene, span, tally, heap)


RUN_TIMELINE = Interface(
    np.empty(0, np.int64), SCENE, Span(0, 0, 0, 0, False, 0.0, False), TALLY, np.empty(0, EVENT)
)
call_run_timeline = RUN_TIMELINE.call
