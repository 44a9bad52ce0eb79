"""A recording of the runs of a fleet that flies `alongside`.

In a sweep, that fleet is often the same from one design to the next. So its access times are
computed once, and replayed among each design's own.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiler import allocating, inline, kernel
from ...runtime.primitives import as_int64, unsigned
from ...runtime.types import Record, Vector, layout
from ..rows import DOUBLE, ENTRY, EXIT, SINGLE, STRIDE, RunTimes

# The stages of a recording.
EMPTY = 0
RECORDING = 1  # runs are stored here, and not counted
READY = 2  # to be replayed
ABANDONED = 3  # it did not fit, or was cancelled, so each design computes the fleet's runs itself

# Enough for some ten million accesses. Only the part that is used takes up memory.
MAX_RUNS = 1 << 19
MAX_SINGLE_TIMES = 1 << 24
MAX_DOUBLE_TIMES = 1 << 22


class RecordedRun(Record):
    """A run's `RunTimes`, and its place in the timeline."""

    time: float  # s; that of its event
    origin: float  # s
    precision: int
    first_site: int
    site_count: int
    access_count: int
    satellite: int


class RecordingState(Record):
    """The stage of a recording, and how far it has been written or read."""

    stage: int
    next_run: int  # these three index the recording's arrays
    next_single_time: int
    next_double_time: int
    event_time: float  # s; that of the run being recorded
    # The rest holds once it is READY.
    run_count: int
    give_up_margin: float  # s; the fleet's, as `schedule_first_passes` gives it
    in_reach: int  # whether the fleet can see the circle at all


RECORDED_RUN = layout(RecordedRun, np.int32)
RECORDING_STATE = layout(RecordingState)


class RecordedPasses(NamedTuple):
    """Runs in order of time. Each has its entries, then its exits, in its precision's array."""

    state: Vector[RecordingState]  # one item
    runs: Vector[RecordedRun]
    single_times: Vector[float]
    double_times: Vector[float]


@allocating
def new_recording(is_wanted: bool) -> RecordedPasses:
    """Allocate an empty recording. One that is not wanted has no space."""
    state = np.empty(1, RECORDING_STATE)
    state[0].stage = EMPTY
    if is_wanted:
        scale = 1
    else:
        scale = 0
    return RecordedPasses(
        state=state,
        runs=np.empty(scale * MAX_RUNS, RECORDED_RUN),
        single_times=np.empty(scale * MAX_SINGLE_TIMES, np.float32),
        double_times=np.empty(scale * MAX_DOUBLE_TIMES),
    )


@inline
def rewind(state: RecordingState) -> None:
    """Go back to the first run, to record or to replay."""
    state.next_run = 0
    state.next_single_time = 0
    state.next_double_time = 0


@inline
def _copy(source: Vector[float], target: Vector[float], count: int) -> None:
    """Copy the first `count` times."""
    for index in range(count):
        target[unsigned(index)] = source[unsigned(index)]


@kernel
def record_run(
    recording: RecordedPasses,
    times: RunTimes,
    satellite: int,
    rows: Vector[float],
    stored_times: Vector[float],
) -> bool:
    """Append a satellite's run, whose times are in `rows`. Return False if the recording is full.

    `stored_times` is the recording's array of the same precision as `rows`.
    """
    state = recording.state[0]
    site_count = times.site_count
    if times.precision == SINGLE:
        offset = state.next_single_time
        state.next_single_time += 2 * site_count
    else:
        offset = state.next_double_time
        state.next_double_time += 2 * site_count
    if state.next_run == len(recording.runs) or offset + 2 * site_count > len(stored_times):
        return False

    run = recording.runs[state.next_run]
    state.next_run += 1
    run.time = state.event_time
    run.origin = times.origin
    run.precision = times.precision
    run.first_site = times.first_site
    run.site_count = site_count
    run.access_count = times.access_count
    run.satellite = satellite
    for row in range(ENTRY, EXIT + 1):
        _copy(rows[row * STRIDE :], stored_times[offset + row * site_count :], site_count)
    return True


@inline
def replay_run(
    recording: RecordedPasses, single_rows: Vector[float], double_rows: Vector[float]
) -> RunTimes:
    """Copy the next recorded run's entries and exits back into the rows that they came from."""
    state = recording.state[0]
    run = recording.runs[state.next_run]
    state.next_run += 1
    site_count = as_int64(run.site_count)
    if run.precision == DOUBLE:
        doubles = recording.double_times[state.next_double_time :]
        state.next_double_time += 2 * site_count
        for row in range(ENTRY, EXIT + 1):
            _copy(doubles[row * site_count :], double_rows[row * STRIDE :], site_count)
    else:
        singles = recording.single_times[state.next_single_time :]
        state.next_single_time += 2 * site_count
        for row in range(ENTRY, EXIT + 1):
            _copy(singles[row * site_count :], single_rows[row * STRIDE :], site_count)
    return RunTimes(
        precision=as_int64(run.precision),
        first_site=as_int64(run.first_site),
        site_count=site_count,
        access_count=as_int64(run.access_count),
        origin=run.origin,
    )
