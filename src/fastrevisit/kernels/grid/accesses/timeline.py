"""Takes every pass over a block of sites in order of time, and counts the gaps between accesses.

See "The grid method" in kernels/README.md. A *site* is one longitude, and a *block* is up to 4,096
neighbouring sites. A *run* is the neighbouring sites that one patch of one pass covers. A *pass
series* is the passes on one lattice: those of a satellite, a plane or a whole Walker pattern.

A heap orders two kinds of event:

- At a next-pass event, a series puts the runs of a few more passes on the heap, and then its
  following next-pass event. So the heap holds only the near future, however long the window.
- At a run, the entry and exit at each of its sites are computed and given to the gap counter.

A run has one time on the heap, about that of its earliest entry. So overlapping passes can still
reach one site in the wrong order. The gap counter's sorting network mends that. If it is too
shallow to, the timeline stops with OUT_OF_ORDER, and is run again with a deeper one.

Where the soonest delivery counts, each event is due when its satellite could next deliver, so that
the runs come in the order of their deliveries.

A sweep may add the same existing fleet to each of its designs, with `alongside`. That fleet's runs
are computed once, in a timeline whose gap counter records them instead of counting. Later timelines
merge the recorded runs with the heap's.
"""

import numpy as np

from ...runtime.compiler import inline
from ...runtime.headway import note_share
from ...runtime.job import CANCELLED, WINDOW_DONE
from ...runtime.linking import Interface
from ...runtime.primitives import as_int64, fetch_add
from ...runtime.types import Vector
from ..gaps.gap_counter import (
    GapCounter,
    count_double_precision,
    count_remaining_gaps,
    count_single_precision,
    reset_counter,
)
from ..gaps.recording import RECORDING, RecordedPasses, replay_run, rewind
from ..rows import LONGEST_GAP, SINGLE, RunTimes, at
from ..serving.service import delivers
from ..sites import SiteBlock, is_included
from .events import NEXT_PASS, EventHeap, new_heap, pop
from .interfaces import EXAMPLE_BLOCK, EXAMPLE_COUNTER, EXAMPLE_SCENARIO, call_redraw_patches
from .runs import prepare_run
from .scenario import Scenario
from .scheduling import schedule_first_passes, schedule_passes

# The outcomes of a timeline. After the first two, the site totals or the recording are complete.
COMPLETE = 0
NOTHING_IN_REACH = 1  # finished, and no satellite could ever see this latitude
GAVE_UP = 2  # a gap is longer than the block's `give_up_above`, or the job was cancelled
# After each of the others, the caller must change something and start again.
OUT_OF_ORDER = 3  # the gap counter needs a deeper sorting network
HEAP_FULL = 4  # the heap must be larger
SCENARIO_FULL = 5  # the scenario needs larger buffers for its templates and patches
RECORDING_FULL = 6  # the fleet has too many runs to record, so do without a recording

# Where the next event comes from.
FROM_HEAP, FROM_RECORDING, NONE_LEFT = range(3)

EVENTS_PER_CANCEL_CHECK = 1024


def run_timeline(
    scenario: Scenario,
    block: SiteBlock,
    counter: GapCounter,
    heap: EventHeap,
    shared_counters: Vector[int],
    outcome: Vector[int],
) -> None:
    """Count the gaps at each of the block's sites into `counter.site_rows`.

    `heap` must be empty. `shared_counters` are the workers', and say if the job is cancelled.
    This function is called by address and so cannot return a value: it writes one of the outcomes
    above to `outcome[0]`.
    """
    outcome[0] = _process_events(scenario, block, counter, heap, shared_counters)


RUN_TIMELINE = Interface(
    EXAMPLE_SCENARIO,
    EXAMPLE_BLOCK,
    EXAMPLE_COUNTER,
    new_heap(1),
    np.empty(0, np.int64),
    np.empty(0, np.int64),
)
call_run_timeline = RUN_TIMELINE.call


@inline
def _process_events(
    scenario: Scenario,
    block: SiteBlock,
    counter: GapCounter,
    heap: EventHeap,
    shared_counters: Vector[int],
) -> int:
    """Take events, earliest first, until none is left or something stops it. Return the outcome."""
    recording = counter.recording
    recording_state = recording.state[0]
    rewind(recording_state)
    reset_counter(counter, block.site_count)

    give_up_margin, heap_sufficed = schedule_first_passes(scenario, block, counter.site_rows, heap)
    if not heap_sufficed:
        return HEAP_FULL
    if block.replays_recording:
        give_up_margin = max(give_up_margin, recording_state.give_up_margin)
    give_up_margin += scenario.min_duration  # a piece of an access may be held back for so long
    if delivers(scenario.service):  # an offer can come out of order by any time at all
        give_up_margin = np.inf

    events_taken = 0
    while True:
        source = _source_of_next_event(block, heap, recording)
        if source == NONE_LEFT:
            break
        events_taken += 1
        time_to_check = events_taken % EVENTS_PER_CANCEL_CHECK == 0
        if time_to_check and fetch_add(shared_counters, CANCELLED, 0):  # adding 0 only reads it
            return GAVE_UP

        if source == FROM_RECORDING:
            counter.source[0].satellite = recording.runs[recording_state.next_run].satellite
            times = replay_run(recording, counter.single_rows, counter.double_rows)
        else:
            event = pop(heap)
            if time_to_check:
                note_share(shared_counters, as_int64(WINDOW_DONE), event.time / scenario.window)
            if event.kind == NEXT_PASS:
                series_index = as_int64(event.series_index)
                series = scenario.pass_series[series_index]
                if series.template_changes:
                    call_redraw_patches(scenario.addresses.redraw_patches, (scenario, series_index))
                    if series.buffer_full:
                        return SCENARIO_FULL
                if not schedule_passes(scenario, block, counter.site_rows, series_index, heap):
                    return HEAP_FULL
                continue
            recording_state.event_time = event.time
            # This leaves one access for each site, to be counted below. If a site has more, as when
            # a night divides one, it counts the earlier ones itself, and so it can be refused too.
            times, accepted = prepare_run(scenario, block, counter, event)
            if not accepted:
                return _reason_for_refusal(recording_state.stage)

        # Recorded and computed runs meet here, so that the counting loops are inlined only once.
        if times.precision == SINGLE:
            accepted = count_single_precision(counter, times)
        else:
            accepted = count_double_precision(counter, times.first_site, times.site_count)
        if not accepted:
            return _reason_for_refusal(recording_state.stage)
        if _should_give_up(counter.site_rows, block, times, give_up_margin):
            return GAVE_UP

    if not count_remaining_gaps(counter, block.site_count):
        return OUT_OF_ORDER

    in_reach = block.replays_recording and recording_state.in_reach != 0
    for series_index in range(block.first_series, block.end_series):
        if scenario.pass_series[series_index].in_reach:
            in_reach = True
    if recording_state.stage == RECORDING:
        recording_state.run_count = recording_state.next_run
        recording_state.give_up_margin = give_up_margin
        recording_state.in_reach = in_reach
    if in_reach:
        return COMPLETE
    return NOTHING_IN_REACH


@inline
def _source_of_next_event(block: SiteBlock, heap: EventHeap, recording: RecordedPasses) -> int:
    """Return which of the heap and the recording has the earlier event, or NONE_LEFT."""
    state = recording.state[0]
    heap_has_more = heap.event_count[0] > 0
    recording_has_more = block.replays_recording and state.next_run < state.run_count
    if recording_has_more:
        recorded_time = recording.runs[state.next_run].time
        if not heap_has_more or recorded_time <= heap.events[0].time:
            return FROM_RECORDING
    if heap_has_more:
        return FROM_HEAP
    return NONE_LEFT


@inline
def _reason_for_refusal(recording_stage: int) -> int:
    """Return the outcome for a run that the gap counter could not record, or could not count."""
    if recording_stage == RECORDING:
        return RECORDING_FULL
    return OUT_OF_ORDER


@inline
def _should_give_up(
    site_rows: Vector[float], block: SiteBlock, times: RunTimes, give_up_margin: float
) -> bool:
    """Return whether the site in the middle of a run has a gap that is surely over the limit.

    A counted gap may yet prove too long, if an access comes out of order; but by no more than
    `give_up_margin` seconds. Giving up only saves time, so one site of each run is enough.
    """
    middle_site = min(times.first_site + (times.site_count >> 1), block.site_count - 1)
    is_too_long = site_rows[at(LONGEST_GAP, middle_site)] > block.give_up_above + give_up_margin
    return is_too_long and is_included(site_rows, block, middle_site)
