"""A tape: the runs of a fleet that flies alongside, kept to be played again beside one design after another."""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline
from ..runtime.primitives import unsigned
from ..runtime.types import Record, Vector, layout

BLANK, RECORDING, READY, TOO_LONG = range(4)
WIDE = -1  # as a take's count of accesses: its times are in double precision


class RecordedRun(Record):
    """One run. Its entries and then its exits start at `offset` in the tape's times."""

    time: float
    origin: float
    base: int
    size: int
    accesses: int
    offset: int


class RecordingState(Record):
    state: int
    takes: int
    brief: int  # these two count the times that are in use
    wide: int
    now: float  # the time of the run being recorded
    slack: float
    in_reach: int


TAKE, REEL = layout(RecordedRun, np.int32), layout(RecordingState)


class RecordedPasses(NamedTuple):
    reel: Vector[RecordingState]  # one item
    takes: Vector[RecordedRun]
    brief: Vector[float]
    wide: Vector[float]


@allocating
def new_recording(buffer_scale: int) -> RecordedPasses:
    """With a room of 1 it holds some ten million accesses. Only the memory that is used counts."""
    reel = np.empty(1, REEL)
    reel[0].state = BLANK
    return RecordedPasses(
        reel,
        np.empty(buffer_scale << 19, TAKE),
        np.empty(buffer_scale << 24, np.float32),
        np.empty(buffer_scale << 22),
    )


@inline
def copy_times(source: Vector[float], target: Vector[float], size: int) -> None:
    for site in range(size):
        target[unsigned(site)] = source[unsigned(site)]


@inline
def add_take(recording: RecordedPasses, base: int, size: int, accesses: int, origin: float) -> int:
    """Returns where its times go, or -1 if there is no room."""
    reel = recording.reel[0]
    offset, buffer_scale = (
        (reel.wide, len(recording.wide)) if accesses == WIDE else (reel.brief, len(recording.brief))
    )
    if reel.takes == len(recording.takes) or offset + 2 * size > buffer_scale:
        return -1
    take = recording.takes[reel.takes]
    take.time, take.origin, take.base, take.size, take.accesses, take.offset = (
        reel.now,
        origin,
        base,
        size,
        accesses,
        offset,
    )
    reel.takes += 1
    reel.wide, reel.brief = (
        reel.wide + 2 * size * (accesses == WIDE),
        reel.brief + 2 * size * (accesses != WIDE),
    )
    return offset
