"""The events of a timeline, and the binary heap that gives them back earliest first."""

from typing import NamedTuple

import numpy as np

from ...runtime.compiler import allocating, inline
from ...runtime.primitives import unsigned
from ...runtime.types import Record, Vector, layout

# The kinds of event.
RUN = 0  # one patch of one pass reaches some neighbouring sites
NEXT_PASS = 1  # a pass series is due to put the runs of its next pass on the heap


class Event(Record):
    """A run or a next-pass event. The latter has only a time, a kind and a series."""

    time: float  # s; for a run, about its earliest entry
    shift: float  # rad; add it to the template's longitudes to get this pass's
    delay: float  # s; add it to the template's times to get this pass's
    kind: int  # RUN or NEXT_PASS
    series_index: int
    patch_index: int  # among the series' patches
    first_site: int  # in the block
    end_site: int  # one past the last
    lighting: int  # LIT or PARTLY_LIT
    satellite: int  # a number that tells it from the others, if that matters


EVENT = layout(Event, np.int32)


class EventHeap(NamedTuple):
    """The events still to come. The earliest is `events[0]`."""

    events: Vector[Event]
    event_count: Vector[int]  # one item: how many of `events` are in use
    popped: Vector[Event]  # one item: a copy of the event last popped, which pushes leave intact


@allocating
def new_heap(capacity: int) -> EventHeap:
    """Allocate an empty heap for so many events, the popped one included."""
    storage = np.empty(capacity, EVENT)
    event_count = np.empty(1, np.int64)
    event_count[0] = 0
    return EventHeap(events=storage[:-1], event_count=event_count, popped=storage[-1:])


@inline
def is_full(heap: EventHeap) -> bool:
    """Return whether the heap lacks space for a run and for the next-pass event that follows it."""
    return heap.event_count[0] + 2 > len(heap.events)


@inline
def push(heap: EventHeap, time: float) -> Event:
    """Add an event at this time (s), and return it for the caller to fill in the other fields."""
    events = heap.events
    place = unsigned(heap.event_count[0])
    heap.event_count[0] += 1
    while place > 0:
        parent = (place - unsigned(1)) >> unsigned(1)
        parent_is_later = events[parent].time > time
        if not parent_is_later:
            break
        events[place] = events[parent]
        place = parent
    events[place].time = time
    return events[place]


@inline
def pop(heap: EventHeap) -> Event:
    """Remove the earliest event and return it. It stays valid until the next pop."""
    events = heap.events
    remaining = heap.event_count[0] - 1
    heap.event_count[0] = remaining
    heap.popped[0] = events[0]

    # The last event fills the hole, which first sinks to where that event belongs.
    last = events[remaining]
    hole = 0
    while 2 * hole + 1 < remaining:
        left = 2 * hole + 1
        right_is_earlier = events[unsigned(left + 1)].time < events[unsigned(left)].time
        child = left + right_is_earlier  # a branch here would be mispredicted half the time
        if events[unsigned(child)].time >= last.time:
            break
        events[unsigned(hole)] = events[unsigned(child)]
        hole = child
    events[hole] = last
    return heap.popped[0]
