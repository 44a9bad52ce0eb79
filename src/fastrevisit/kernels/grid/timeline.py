"""Plays a scene's passes over a span of longitudes, in order of time.

Each patch of each pass covers runs of neighbouring longitudes. A heap orders the runs by their earliest
entry. An access that comes too soon at some longitude waits there in the tally's sorting network.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import inline
from ..runtime.job import CANCELLED
from ..runtime.linking import Interface
from ..runtime.primitives import as_int64, fetch_add
from ..runtime.types import Vector
from .daylight import clip_to_daylight
from .events import EVENT, NEXT_PASS, Event, pop, push
from .gap_counter import (
    GapCounter,
    count_double_precision,
    count_remaining_gaps,
    count_single_precision,
    replay_run,
    reset_counter,
)
from .interfaces import SCENE, TALLY, call_next_approaches, call_redraw_patches
from .patches import FITTED, LOBE_NUMBER
from .recording import RECORDING, WIDE, RecordedRun
from .rows import LONGEST, at
from .runs import evaluate, fill_run, meets_an_end, padded
from .scenario import Scenario
from .scheduling import _push_pass, _start_streams, _times_in_window
from .sites import SiteBlock, is_included

IN_REACH, NOTHING_IN_REACH, OUT_OF_ORDER, HEAP_FULL, OUT_OF_ROOM, GAVE_UP = range(6)


class Brief(NamedTuple):
    """A run that waits in the tally's brief rows, or with no accesses one that is already counted."""

    base: int
    size: int
    accesses: int
    origin: float
    in_order: bool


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
