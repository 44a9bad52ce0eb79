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


class SearchState(Record):
    """What a search has done so far."""

    current_place: int  # in the schedule
    end_place: int  # the search stops before this one
    final_count: int  # of the final intervals, or BUFFER_FULL
    keeps_overlaps: int  # see `find_next_accesses`
    dropped_any: int  # whether some longitudes were left out, because an access overlaps there


INTERVAL = layout(Interval, np.int32)
SEARCH_STATE = layout(SearchState)


class SearchBuffers(NamedTuple):
    """The arrays in which next accesses are found."""

    final: Vector[Interval]  # the result: intervals whose next access can no longer change
    # The open intervals, in two rows: each offer reads one and writes the other.
    open_rows: Matrix[Interval]
    crossings: Matrix[float]  # for overlaps.py
    state: Vector[SearchState]  # one item


class Candidate(NamedTuple):
    """One lobe of one pass, which may be the next access at some of the open longitudes."""

    lobe: int  # an index in the template
    shift: float
    delay: float
    wins_ties: bool  # it counts as later than the current lobe wherever the two end together
    in_order: bool  # every lobe that starts earlier has been offered already


@allocating
def new_search_buffers(buffer_scale: int) -> SearchBuffers:
    """Allocate buffers of `buffer_scale` times the usual size."""
    return SearchBuffers(
        final=np.empty(512 * buffer_scale, INTERVAL),
        open_rows=np.empty((2, 128 * buffer_scale), INTERVAL),
        crossings=np.empty((3, 32 * buffer_scale)),
        state=np.empty(1, SEARCH_STATE),
    )


@inline
def append_interval(
    intervals: Vector[Interval],
    count: int,
    west: float,
    east: float,
    next_lobe: int,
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
        intervals, count, west, east, candidate.lobe, candidate.shift, candidate.delay, latest_entry
    )
