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
    GapCounter,
    at,
    count_double_precision,
    count_remaining_gaps,
    count_single_precision,
    replay_run,
    reset_counter,
)
from .interfaces import SCENE, TALLY, call_next_approaches, call_redraw_patches
from .patches import EARLIEST, EAST, FITTED, LATEST, LOBE_NUMBER, WEST
from .recording import RECORDING, WIDE, RecordedRun
from .runs import OVERLAP, entry_at, evaluate, fill_run, meets_an_end, padded
from .scenario import Scenario

LONGEST_RUN = 512  # sites. A long patch leans, so its parts come at different times
LEANING = 120.0  # seconds; a patch that is over sooner is not worth timing part by part
IN_REACH, NOTHING_IN_REACH, OUT_OF_ORDER, HEAP_FULL, OUT_OF_ROOM, GAVE_UP = range(6)


class SiteBlock(NamedTuple):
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

    series: int
    patch: int
    shift: float
    delay: float


@inline
def is_included(rows: Vector[float], span: SiteBlock, site: int) -> bool:
    return not span.masked or rows[at(NEXT_KEPT, site)] == site


@inline
def _first_site_from(
    rows: Vector[float], span: SiteBlock, grid_step: float, longitude: float
) -> int:
    if grid_step > 0:
        return min(max(ceil(longitude * (1 / grid_step)) - span.first_site, 0), span.size)
    low, high = 0, span.size
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if rows[at(SITE, middle)] < longitude else (low, middle)
    return low


@inline
def _times_in_window(scenario: Scenario, patch: Vector[float], delay: float) -> tuple[float, float]:
    return clamp(patch[EARLIEST] + delay, 0.0, scenario.window), clamp(
        patch[LATEST] + delay, 0.0, scenario.window
    )


@inline
def _push_copy(
    scenario: Scenario,
    span: SiteBlock,
    rows: Vector[float],
    copy: Copy,
    heap: Vector[Event],
    count: int,
) -> int:
    """Add the runs of one copy. Returns the heap's new size, or -1 if it is full."""
    series = scenario.pass_series[copy.series]
    patch = scenario.patches[series.patch_set][copy.patch]
    margin = (
        -OVERLAP if scenario.in_view == 1 else OVERLAP
    )  # where satellites are counted, none may come twice
    first = _first_site_from(rows, span, scenario.grid_step, patch[WEST] + copy.shift + margin)
    end = _first_site_from(rows, span, scenario.grid_step, patch[EAST] + copy.shift + OVERLAP)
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
        if series.sunlit:
            west, east = rows[at(SITE, first)], rows[at(SITE, stop - 1)]
            lighting = lighting_of(
                scenario.daylight,
                series,
                west,
                east,
                *_times_in_window(scenario, patch, copy.delay),
            )
        if (stop - first) * scenario.grid_step < 0.9 * (patch[EAST] - patch[WEST]) and patch[
            LATEST
        ] - time > LEANING:
            time = np.inf
            for site in (first, (first + stop) >> 1, stop - 1):
                time = min(
                    time, entry_at(scenario, series.slot, patch, rows[at(SITE, site)] - copy.shift)
                )
        if lighting != DARK:
            # A changing stream lays new patches at its next turn, so its runs must come before that.
            run = push(heap, count, copy.delay + min(time, series.latest - INSTANT))
            run.series, run.patch, run.shift, run.delay = copy
            run.first, run.end, run.twilit, run.rounds = first, stop, lighting == TWILIT, 0
            count += 1
        first = stop
    return count


@inline
def _push_pass(
    scenario: Scenario,
    span: SiteBlock,
    rows: Vector[float],
    index: int,
    heap: Vector[Event],
    count: int,
) -> int:
    """Add the runs of a stream's next pass. Returns the heap's new size, or -1 if it is full."""
    series = scenario.pass_series[index]
    west, east = rows[at(SITE, 0)] - 2 * OVERLAP, rows[at(SITE, span.size - 1)] + 2 * OVERLAP
    per_step, per_spacing = 1 / series.step, 1 / series.spacing
    for number in range(series.patches):
        patch = scenario.patches[series.patch_set][number]
        # Each patch comes from the pass in which it is about to open, which keeps the heap small.
        behind = 0 if series.changing else int((patch[EARLIEST] - series.earliest) * per_step)
        delay = series.time + (series.next_pass - behind) * series.step
        if patch[LATEST] + delay <= INSTANT or patch[EARLIEST] + delay >= series.ends:
            continue
        base = series.shift - series.spin_rate * delay
        if series.plane_count > 1:
            base += (
                TURN
                * ((series.next_pass - behind) * series.plane_step % series.plane_count)
                / series.plane_count
            )
        first_copy = ceil((west - patch[EAST] - base) * per_spacing)
        for copy in range(first_copy, floor((east - patch[WEST] - base) * per_spacing) + 1):
            count = _push_copy(
                scenario,
                span,
                rows,
                Copy(index, number, base + copy * series.spacing, delay),
                heap,
                count,
            )
            if count < 0:
                return count
    return count


@inline
def _start_streams(scenario: Scenario, span: SiteBlock, heap: Vector[Event]) -> tuple[int, float]:
    """Give each stream a first turn. Returns the heap's size, and the slack.

    Accesses still to come start no earlier than the slack before the run in hand.
    """
    count, slack = 0, 0.0
    for index in range(span.first_stream, span.end_stream):
        series = scenario.pass_series[index]
        if not (series.changing or series.in_reach) or series.ends <= 0:
            series.in_reach = series.ends <= 0  # a decay is no matter of reach
            continue
        if count + 3 > len(heap):
            return -1, slack
        if series.ephemeris_rows > 0:  # an earlier play may have moved its lattice
            series.time, series.earliest, series.latest = 0.0, -0.5 * series.step, 0.5 * series.step
        series.next_pass = floor((-series.latest - series.time) / series.step)
        series.next_spacing = series.next_spacing if series.first_keys else 0
        slack = max(slack, 2 * (series.latest - series.earliest))
        turn = push(heap, count, -np.inf)
        turn.series, turn.patch, count = index, NEXT_PASS, count + 1
    return count, slack


@inline
def _take_turn(
    scenario: Scenario,
    span: SiteBlock,
    rows: Vector[float],
    index: int,
    heap: Vector[Event],
    count: int,
) -> int:
    """Add a stream's next pass and its next turn. Returns the heap's new size, or -1 if it is full."""
    series = scenario.pass_series[index]
    if series.changing:
        call_redraw_patches(scenario.routines.redraw_patches, (scenario, index))
    count = _push_pass(scenario, span, rows, index, heap, count)
    opens = series.time + series.next_pass * series.step
    opens += series.latest if series.changing else series.step + series.earliest
    series.next_pass += 1
    if count < 0 or opens >= series.ends:
        return count
    turn = push(heap, count, opens)
    turn.series, turn.patch = index, NEXT_PASS
    return count + 1


@inline
def _tally_in_full(
    scenario: Scenario, counter: GapCounter, run: Event, patch: Vector[float], origin: float
) -> bool:
    """False if that takes a more careful tally."""
    (base, size), series, in_order = padded(run), scenario.pass_series[run.series], True
    fill_run(scenario, run, patch, counter, origin)
    while in_order and run.rounds >= 0:
        if series.searched:
            call_next_approaches(scenario.routines.approach_search, (scenario, counter, run))
        else:
            run.rounds = -1
        if run.twilit:
            earliest, latest = _times_in_window(scenario, patch, run.delay)
            in_order = clip_to_daylight(
                counter, base, size, scenario.daylight, series, earliest, latest
            )
        in_order &= count_double_precision(counter, base, size)
    return in_order


@inline
def _prepare_run(scenario: Scenario, span: SiteBlock, counter: GapCounter, run: Event) -> Brief:
    (base, size), origin = padded(run), 0.0
    patch, counter.recording.reel[0].now = (
        scenario.patches[scenario.pass_series[run.series].patch_set][run.patch],
        run.time,
    )
    if patch[LOBE_NUMBER] == FITTED:
        origin = evaluate(counter, run, patch, scenario.grid_step, span.first_site)
        if not (run.twilit or meets_an_end(scenario, run, patch)):
            return Brief(base, size, as_int64(run.end - run.first), origin, True)
    return Brief(base, size, 0, origin, _tally_in_full(scenario, counter, run, patch, origin))


@inline
def _prepare_take(counter: GapCounter, take: RecordedRun) -> Brief:
    base, size, offset = as_int64(take.base), as_int64(take.size), as_int64(take.offset)
    if take.accesses == WIDE:
        replay_run(counter.recording.wide, counter.run, offset, size)
        return Brief(base, size, 0, 0.0, count_double_precision(counter, base, size))
    replay_run(counter.recording.brief, counter.brief, offset, size)
    return Brief(base, size, as_int64(take.accesses), take.origin, True)


@inline
def _process_events(
    counters: Vector[int],
    scenario: Scenario,
    span: SiteBlock,
    counter: GapCounter,
    heap: Vector[Event],
) -> int:
    reset_counter(counter, span.size)
    (count, slack), reel = _start_streams(scenario, span, heap), counter.recording.reel[0]
    takes, slack = (reel.takes, max(slack, reel.slack)) if span.taped else (0, slack)
    event, events, taken = heap[len(heap) - 1], 0, 0
    while count > 0 or (count == 0 and taken < takes):
        events += 1
        if events % 1024 == 0 and fetch_add(counters, CANCELLED, 0):
            return GAVE_UP
        if taken < takes and (count == 0 or counter.recording.takes[taken].time <= heap[0].time):
            brief, taken = _prepare_take(counter, counter.recording.takes[taken]), taken + 1
        else:
            pop(heap, count)
            count -= 1
            if event.patch == NEXT_PASS:
                count = _take_turn(
                    scenario, span, counter.rows, as_int64(event.series), heap, count
                )
                if scenario.pass_series[event.series].patches < 0:
                    return OUT_OF_ROOM
                continue
            brief = _prepare_run(scenario, span, counter, event)
        base, size, accesses, origin, in_order = brief
        if not (
            count_single_precision(counter, base, size, accesses, origin) if accesses else in_order
        ):
            return OUT_OF_ORDER
        site = min(base + (size >> 1), span.size - 1)
        if counter.rows[at(LONGEST, site)] > span.give_up_above + slack and is_included(
            counter.rows, span, site
        ):
            return GAVE_UP
    if count < 0:
        return HEAP_FULL
    if not count_remaining_gaps(counter, span.size):
        return OUT_OF_ORDER
    in_reach, reel.slack = (
        span.taped and reel.in_reach != 0,
        slack if reel.state == RECORDING else reel.slack,
    )
    for index in range(span.first_stream, span.end_stream):
        in_reach = in_reach or scenario.pass_series[index].in_reach != 0
    return IN_REACH if in_reach else NOTHING_IN_REACH


def run_timeline(
    counters: Vector[int],
    scenario: Scenario,
    span: SiteBlock,
    counter: GapCounter,
    heap: Vector[Event],
) -> None:
    """Tally the span, and say how that went in the first event's `rounds`."""
    heap[0].rounds = _process_events(counters, scenario, span, counter, heap)


RUN_TIMELINE = Interface(
    np.empty(0, np.int64),
    SCENE,
    SiteBlock(0, 0, 0, 0, False, 0.0, False),
    TALLY,
    np.empty(0, EVENT),
)
call_run_timeline = RUN_TIMELINE.call
