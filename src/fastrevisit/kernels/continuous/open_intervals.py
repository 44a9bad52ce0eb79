"""The intervals whose next access is still open."""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import inline
from ..runtime.primitives import unsigned
from ..runtime.units import INSTANT
from ..template.lobes import NEGLIGIBLE_WIDTH, Lobe, Template
from .intervals import (
    BUFFER_FULL,
    NO_NEXT_ACCESS,
    Candidate,
    Interval,
    SearchBuffers,
    append_interval,
    append_part,
)
from .overlaps import resolve_overlap
from .schedule import ScheduledLobe


class OpenIntervals(NamedTuple):
    """The pieces of one source that a later pass could still take."""

    count: int  # how many, or OUT_OF_ROOM
    row: int  # of `search.open_rows`
    west: float
    east: float
    useful_until: float  # no pass that opens later can


@inline
def make_final(search: SearchBuffers, current: ScheduledLobe, interval: Interval) -> None:
    place = unsigned(search.state[0].final_count)
    search.final[place] = interval
    search.final[place].current_lobe, search.final[place].current_delay = (
        current.lobe,
        current.delay,
    )
    search.state[0].final_count += 1


@inline
def offer_candidate(
    template: Template,
    search: SearchBuffers,
    current: ScheduledLobe,
    still_open: OpenIntervals,
    candidate: Candidate,
) -> int:
    """Write the front's other row as the visitor leaves it. Returns the count there, or OUT_OF_ROOM."""
    current_lobe, lobe = (
        template.lobes[unsigned(current.lobe)],
        template.lobes[unsigned(candidate.lobe)],
    )
    intervals, out = (
        search.open_rows[unsigned(still_open.row)],
        search.open_rows[unsigned(1 - still_open.row)],
    )
    west, east, opens = (
        lobe.west + candidate.shift,
        lobe.east + candidate.shift,
        lobe.first_entry + candidate.delay,
    )
    kept = 0 if search.state[0].final_count + still_open.count <= len(search.final) else BUFFER_FULL
    for item in range(still_open.count):
        interval = intervals[unsigned(item)]
        if not 0 <= kept <= len(out) - 3:
            return BUFFER_FULL
        if interval.latest_entry <= opens and candidate.in_order:
            make_final(search, current, interval)
        elif interval.east <= west or interval.west >= east:
            out[unsigned(kept)] = interval
            kept += 1
        elif interval.next_lobe == NO_NEXT_ACCESS and opens > current_lobe.last_exit + INSTANT:
            start, stop, bound = (
                max(interval.west, west),
                min(interval.east, east),
                lobe.last_entry + candidate.delay,
            )
            kept = append_part(out, kept, interval.west, start, interval)
            kept = append_interval(
                out, kept, start, stop, candidate.lobe, candidate.shift, candidate.delay, bound
            )
            kept = append_part(out, kept, stop, interval.east, interval)
        else:
            kept = resolve_overlap(template, search, current_lobe, interval, candidate, out, kept)
    return kept


@inline
def with_extent_updated(search: SearchBuffers, still_open: OpenIntervals) -> OpenIntervals:
    """The front with its extent and its last time brought up to date."""
    if still_open.count <= 0:
        return OpenIntervals(still_open.count, still_open.row, np.inf, -np.inf, -np.inf)
    intervals, latest = search.open_rows[unsigned(still_open.row)], -np.inf
    for item in range(still_open.count):
        latest = max(latest, intervals[unsigned(item)].latest_entry)
    return OpenIntervals(
        still_open.count,
        still_open.row,
        intervals[0].west,
        intervals[still_open.count - 1].east,
        min(latest, still_open.useful_until),
    )


@inline
def cut_off_end(
    search: SearchBuffers,
    current: ScheduledLobe,
    still_open: OpenIntervals,
    candidate: Candidate,
    lobe: Lobe,
) -> OpenIntervals:
    """Settle the end of a front of one unheld piece that a visitor covers, where nothing can take it back."""
    interval, state = search.open_rows[unsigned(still_open.row), 0], search.state[0]
    start, stop = (
        max(still_open.west, lobe.west + candidate.shift),
        min(still_open.east, lobe.east + candidate.shift),
    )
    taken = search.final[unsigned(state.final_count)]
    taken.current_lobe, taken.current_delay, bound = (
        current.lobe,
        current.delay,
        lobe.last_entry + candidate.delay,
    )
    state.final_count = append_interval(
        search.final,
        state.final_count,
        start,
        stop,
        candidate.lobe,
        candidate.shift,
        candidate.delay,
        bound,
    )
    west, east = (stop, still_open.east) if start == still_open.west else (still_open.west, start)
    interval.west, interval.east = west, east
    return (
        OpenIntervals(1, still_open.row, west, east, still_open.useful_until)
        if east - west >= NEGLIGIBLE_WIDTH
        else OpenIntervals(0, still_open.row, west, east, -np.inf)
    )
