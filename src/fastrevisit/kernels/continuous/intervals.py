"""Pieces of a lobe's longitudes, each with the access that comes next there, and room to search for them."""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline
from ..runtime.primitives import unsigned
from ..runtime.types import Matrix, Record, Vector, layout
from ..template.lobes import NEGLIGIBLE_WIDTH

NO_NEXT_ACCESS = -1
BUFFER_FULL = -1


class Interval(Record):
    west: float
    east: float
    next_shift: float  # these two place the pass that comes next, from the source's
    next_delay: float
    latest_entry: float  # that pass enters no later than this
    current_delay: float  # which places the source's own pass in the window
    current_lobe: int  # the lobe being followed
    next_lobe: int  # the one that comes next here, or NOBODY


class SearchState(Record):
    final_count: int
    down_to_entry: (
        int  # keep a piece unless the next access starts before the source's entry, not its exit
    )
    dropped_any: int  # some exit lay inside another access, and its piece was dropped


INTERVAL, SEARCH_STATE = layout(Interval, np.int32), layout(SearchState)


class SearchBuffers(NamedTuple):
    final: Vector[Interval]  # settled pieces
    open_rows: Matrix[Interval]  # two rows, read and written in turn
    crossings: Matrix[float]
    state: Vector[SearchState]  # one item


class Candidate(NamedTuple):
    """One lobe of one later pass."""

    lobe: int
    shift: float
    delay: float
    wins_ties: bool  # of two accesses that end together, exactly one must count as the later
    in_order: bool  # every pass that opens earlier has had its visit


@allocating
def new_search_buffers(buffer_scale: int) -> SearchBuffers:
    return SearchBuffers(
        np.empty(512 * buffer_scale, INTERVAL),
        np.empty((2, 128 * buffer_scale), INTERVAL),
        np.empty((3, 32 * buffer_scale)),
        np.empty(1, SEARCH_STATE),
    )


@inline
def append_interval(
    intervals: Vector[Interval],
    count: int,
    west: float,
    east: float,
    lobe: int,
    shift: float,
    delay: float,
    bound: float,
) -> int:
    if east - west < NEGLIGIBLE_WIDTH:
        return count
    interval = intervals[unsigned(count)]
    (
        interval.west,
        interval.east,
        interval.next_lobe,
        interval.next_shift,
        interval.next_delay,
        interval.latest_entry,
    ) = (
        west,
        east,
        lobe,
        shift,
        delay,
        bound,
    )
    return count + 1


@inline
def append_part(
    intervals: Vector[Interval], count: int, west: float, east: float, interval: Interval
) -> int:
    return append_interval(
        intervals,
        count,
        west,
        east,
        interval.next_lobe,
        interval.next_shift,
        interval.next_delay,
        interval.latest_entry,
    )
