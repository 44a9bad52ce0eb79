"""The open intervals: those of the current lobe's longitudes whose next access may yet change."""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import inline
from ..runtime.primitives import unsigned
from ..runtime.records import INSTANT
from ..template.lobes import BUFFER_FULL, NEGLIGIBLE_WIDTH, Lobe, Template
from .intervals import (
    NO_NEXT_ACCESS,
    Candidate,
    Interval,
    SearchBuffers,
    append_part,
    append_taken,
)
from .overlaps import resolve_overlap
from .schedule import ScheduledLobe

MOST_PARTS = 3  # into which a candidate's tips divide an interval: west of it, under it and east


class OpenIntervals(NamedTuple):
    """Says where the open intervals are kept, from west to east, and what they span."""

    interval_count: int  # or BUFFER_FULL
    row: int  # of `search.open_rows`
    west: float  # rad; of them all
    east: float
    useful_until: float  # s; a lobe that starts later than this cannot change them


@inline
def make_final(search: SearchBuffers, current: ScheduledLobe, interval: Interval) -> None:
    """Copy an interval of the current lobe to the end of the search's result."""
    state = search.state[0]
    place = unsigned(state.final_count)
    search.final[place] = interval
    search.final[place].current_place = state.current_place
    search.final[place].current_lobe = current.lobe
    search.final[place].current_delay = current.delay
    state.final_count += 1


@inline
def offer_candidate(
    template: Template,
    search: SearchBuffers,
    current: ScheduledLobe,
    still_open: OpenIntervals,
    candidate: Candidate,
) -> int:
    """Let a candidate take the open longitudes where it is the next access so far.

    What is still open is written to the other row. Return the count there, or BUFFER_FULL.
    """
    if search.state[0].final_count + still_open.interval_count > len(search.final):
        return BUFFER_FULL
    current_lobe = template.lobes[unsigned(current.lobe)]
    lobe = template.lobes[unsigned(candidate.lobe)]
    west = lobe.west + candidate.shift
    east = lobe.east + candidate.shift
    first_entry = lobe.first_entry + candidate.delay
    old_row = search.open_rows[unsigned(still_open.row)]
    new_row = search.open_rows[unsigned(1 - still_open.row)]

    count = 0
    for index in range(still_open.interval_count):
        if count == BUFFER_FULL or count + MOST_PARTS > len(new_row):
            return BUFFER_FULL
        interval = old_row[unsigned(index)]
        if interval.latest_entry <= first_entry and candidate.in_order:
            # Its next access begins before this candidate, and so before all that are to come.
            make_final(search, current, interval)
        elif interval.east <= west or interval.west >= east:
            # The candidate misses it.
            new_row[unsigned(count)] = interval
            count += 1
        elif (
            interval.next_lobe == NO_NEXT_ACCESS and first_entry > current_lobe.last_exit + INSTANT
        ):
            # The candidate has no rival, and is clear of the current lobe. It takes all it covers.
            taken_west = max(interval.west, west)
            taken_east = min(interval.east, east)
            last_entry = lobe.last_entry + candidate.delay
            count = append_part(new_row, count, interval.west, taken_west, interval)
            count = append_taken(new_row, count, taken_west, taken_east, candidate, last_entry)
            count = append_part(new_row, count, taken_east, interval.east, interval)
        else:
            count = resolve_overlap(
                template, search, current_lobe, interval, candidate, new_row, count
            )
    return count


@inline
def with_extent_updated(search: SearchBuffers, still_open: OpenIntervals) -> OpenIntervals:
    """Return the open intervals with `west`, `east` and `useful_until` brought up to date."""
    # Either ends the search.
    if still_open.interval_count == 0 or still_open.interval_count == BUFFER_FULL:
        return OpenIntervals(
            still_open.interval_count,
            still_open.row,
            west=np.inf,
            east=-np.inf,
            useful_until=-np.inf,
        )
    intervals = search.open_rows[unsigned(still_open.row)]
    # A next access may enter after the look-ahead has ended, and any rival must still be tried.
    useful_until = -np.inf
    for index in range(still_open.interval_count):
        latest_entry = intervals[unsigned(index)].latest_entry
        if latest_entry == np.inf:
            latest_entry = still_open.useful_until
        useful_until = max(useful_until, latest_entry)
    return OpenIntervals(
        interval_count=still_open.interval_count,
        row=still_open.row,
        west=intervals[0].west,
        east=intervals[still_open.interval_count - 1].east,
        useful_until=useful_until,
    )


@inline
def can_cut_off_end(
    search: SearchBuffers,
    current_lobe: Lobe,
    still_open: OpenIntervals,
    candidate: Candidate,
    lobe: Lobe,
) -> bool:
    """Return whether a candidate covers an end of the only open interval, with no rival or overlap.

    The tests are joined with `&`, which costs one branch where `and` would cost one for each.
    """
    first_interval = search.open_rows[unsigned(still_open.row), 0]
    has_no_rival = (still_open.interval_count == 1) & (first_interval.next_lobe == NO_NEXT_ACCESS)
    covers_west_end = lobe.west + candidate.shift <= still_open.west
    covers_east_end = lobe.east + candidate.shift >= still_open.east
    leaves_gap = lobe.first_entry + candidate.delay > current_lobe.last_exit + INSTANT
    has_space = search.state[0].final_count < len(search.final)
    return has_no_rival & (covers_west_end | covers_east_end) & leaves_gap & has_space


@inline
def cut_off_end(
    search: SearchBuffers,
    current: ScheduledLobe,
    still_open: OpenIntervals,
    candidate: Candidate,
    lobe: Lobe,
) -> OpenIntervals:
    """Make final the end of the only open interval that a candidate covers, and return the rest.

    This is a short cut past `offer_candidate`, for a candidate that nothing can displace. `lobe` is
    the candidate's, in the template.
    """
    taken_west = max(still_open.west, lobe.west + candidate.shift)
    taken_east = min(still_open.east, lobe.east + candidate.shift)
    last_entry = lobe.last_entry + candidate.delay
    state = search.state[0]
    taken = search.final[unsigned(state.final_count)]
    taken.current_place = state.current_place
    taken.current_lobe = current.lobe
    taken.current_delay = current.delay
    state.final_count = append_taken(
        search.final, state.final_count, taken_west, taken_east, candidate, last_entry
    )

    if taken_west == still_open.west:
        west = taken_east
        east = still_open.east
    else:
        west = still_open.west
        east = taken_west
    rest = search.open_rows[unsigned(still_open.row), 0]
    rest.west = west
    rest.east = east
    if east - west >= NEGLIGIBLE_WIDTH:
        return OpenIntervals(1, still_open.row, west, east, still_open.useful_until)
    return OpenIntervals(0, still_open.row, west, east, useful_until=-np.inf)
