"""Intervals of a lobe's longitudes, each with the access that comes next there.

Longitudes are in radians and times in seconds, counted as in next_access.py.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline
from ..runtime.primitives import unsigned
from ..runtime.types import Matrix, Record, Vector, layout
from ..template.lobes import NEGLIGIBLE_WIDTH

NO_NEXT_ACCESS = -1  # in place of a lobe's index
UNTOLD = -1  # in place of a satellite's number, where they need not be told apart

# What a search does with longitudes where the next access starts before the current one ends.
DROP_OVERLAPS = 0
KEEP_LATER_OVERLAPS = 1  # they are dropped only if it also starts before the current one starts
LIST_OVERLAPS = 2  # they become final at once, with the first such access that is found


class Interval(Record):
    """Some longitudes of the current lobe, which are all followed by one lobe of one pass."""

    west: float
    east: float
    # The next access: lobe `next_lobe` of the template, moved east and delayed.
    next_shift: float
    next_delay: float
    latest_entry: float  # it has begun by this time, all across the interval; inf if there is none
    longest_gap: float  # gaps.py fills this in, or with an upper bound where that will do
    current_delay: float  # add this to a time to count it from the start of the window
    current_place: int  # in the schedule
    current_lobe: int  # an index in the template
    next_lobe: int  # another, or NO_NEXT_ACCESS
    next_satellite: int


class Loss(Record):
    """Some longitudes of the current lobe, to search again without their next satellite."""

    west: float
    east: float
    first_entry: float  # of that satellite's lobe
    satellite: int
    earlier_losses: int  # how many were set aside when it was found


class SearchState(Record):
    """What a search is asked, and what it has done so far."""

    current_place: int  # in the schedule
    end_place: int  # the search stops before this one
    final_count: int  # of the final intervals, or BUFFER_FULL
    overlaps: int  # what to do with them
    dropped_any: int  # whether some longitudes were left out, because an access overlaps there
    has_hole: int  # whether a lobe of the last search has longitudes with no next access
    # These two are set once for each circle.
    lost: int  # satellites; see losses.py
    stops_at_hole: int  # the other lobes then need no search
    # Its *scope*, which losses.py narrows.
    west: float  # only these longitudes of the current lobe are searched
    east: float
    unseen_until: float  # an access that ends before this time cannot be the next
    set_aside_count: int


INTERVAL = layout(Interval, np.int32)
LOSS = layout(Loss)
SEARCH_STATE = layout(SearchState)


class SearchBuffers(NamedTuple):
    """The arrays in which next accesses are found."""

    final: Vector[Interval]  # the result: intervals whose next access can no longer change
    # The open intervals, in two rows: each offer reads one and writes the other.
    open_rows: Matrix[Interval]
    crossings: Matrix[float]  # for overlaps.py
    state: Vector[SearchState]  # one item
    set_aside: Vector[int]  # satellites that are no candidates
    pending: Vector[Loss]  # a stack


class Candidate(NamedTuple):
    """One lobe of one pass, which may be the next access at some of the open longitudes."""

    lobe: int  # an index in the template
    shift: float
    delay: float
    satellite: int
    wins_ties: bool  # it counts as later than the current lobe wherever the two end together
    in_order: bool  # every lobe that starts earlier has been offered already


@allocating
def new_search_buffers(buffer_scale: int) -> SearchBuffers:
    """Allocate buffers of `buffer_scale` times the usual size."""
    search = SearchBuffers(
        final=np.empty(512 * buffer_scale, INTERVAL),
        open_rows=np.empty((2, 128 * buffer_scale), INTERVAL),
        crossings=np.empty((3, 32 * buffer_scale)),
        state=np.empty(1, SEARCH_STATE),
        set_aside=np.empty(16 * buffer_scale, np.int64),
        pending=np.empty(128 * buffer_scale, LOSS),
    )
    clear_scope(search.state[0])
    return search


@inline
def clear_scope(state: SearchState) -> None:
    """Have the search take all of each lobe, and every satellite."""
    state.west = -np.inf
    state.east = np.inf
    state.unseen_until = -np.inf
    state.set_aside_count = 0


@inline
def is_set_aside(search: SearchBuffers, satellite: int) -> bool:
    """Return whether a satellite is no candidate."""
    for index in range(search.state[0].set_aside_count):
        if search.set_aside[unsigned(index)] == satellite:
            return True
    return False


@inline
def append_interval(
    intervals: Vector[Interval],
    count: int,
    west: float,
    east: float,
    next_lobe: int,
    next_satellite: int,
    next_shift: float,
    next_delay: float,
    latest_entry: float,
) -> int:
    """Write an interval after the first `count`, unless it has no width. Return the new count."""
    if east - west < NEGLIGIBLE_WIDTH:
        return count
    interval = intervals[unsigned(count)]
    interval.west = west
    interval.east = east
    interval.next_lobe = next_lobe
    interval.next_satellite = next_satellite
    interval.next_shift = next_shift
    interval.next_delay = next_delay
    interval.latest_entry = latest_entry
    return count + 1


@inline
def append_part(
    intervals: Vector[Interval], count: int, west: float, east: float, whole: Interval
) -> int:
    """Do as `append_interval`, for a part of another interval that keeps its next access."""
    return append_interval(
        intervals,
        count,
        west,
        east,
        whole.next_lobe,
        whole.next_satellite,
        whole.next_shift,
        whole.next_delay,
        whole.latest_entry,
    )


@inline
def append_taken(
    intervals: Vector[Interval],
    count: int,
    west: float,
    east: float,
    candidate: Candidate,
    latest_entry: float,
) -> int:
    """Do as `append_interval`, for longitudes where a candidate has become the next access."""
    return append_interval(
        intervals,
        count,
        west,
        east,
        candidate.lobe,
        candidate.satellite,
        candidate.shift,
        candidate.delay,
        latest_entry,
    )
