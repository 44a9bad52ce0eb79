"""The events of a timeline, earliest first."""

import numpy as np

from ..runtime.compiler import inline
from ..runtime.primitives import unsigned
from ..runtime.types import Record, Vector, layout

NEXT_PASS = -1


class Event(Record):
    """A run, or with `patch` = NEXT_PASS a stream's turn to supply more."""

    time: float
    shift: float
    delay: float
    series: int
    patch: int
    first: int  # sites count from the span's first
    end: int
    twilit: int  # the limit on the Sun may cut it
    rounds: int  # of the search for its closest approaches so far, or -1 after the last


EVENT = layout(Event, np.int32)


@inline
def push(heap: Vector[Event], count: int, time: float) -> Event:
    """Make a place in the heap for an event at this time, for the caller to fill in."""
    place = unsigned(count)
    while place > 0 and heap[(place - unsigned(1)) >> unsigned(1)].time > time:
        parent = (place - unsigned(1)) >> unsigned(1)
        heap[place] = heap[parent]
        place = parent
    heap[place].time = time
    return heap[place]


@inline
def pop(heap: Vector[Event], count: int) -> None:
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
