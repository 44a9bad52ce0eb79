"""Turns accesses into gaps and adds them to each site's totals, one run of sites at a time.

See "The grid method" in kernels/README.md. If a site's entries and its exits are sorted apart, the
kth gap runs from the kth exit to the next entry. Where accesses overlap, that comes out negative,
and the gap is *empty*.

So a site holds back its latest exit, and each access gives one pair: the exit that is not held, and
the entry. The latest few pairs wait in a sorting network before they are counted. For example, the
access 10 to 20 and then the access 0 to 5 give (never, 10) and (5, 0). Those sort to (never, 0),
the wait for the first access, and (5, 10), the one true gap.

Where N satellites must be in view, a gap starts at the Nth latest exit instead. Such gaps may
overlap, so what lies between them is counted again, as accesses. With losses, stations or clouds,
serving/ranking.py counts instead.

Here `first_site` and `site_count` cover whole vectors of a block's sites, and times are in seconds.
For the loops over sites to vectorise, they join tests with `&`, add up booleans, and use `if` only
to choose between local values.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiler import allocating, inline, kernel
from ...runtime.primitives import as_int64, larger, smaller
from ...runtime.records import INSTANT, NO_ACCESS
from ...runtime.types import Matrix, Record, Vector, layout
from ..rows import (
    COLUMN_NUMBER,
    COUNTED_UNTIL,
    DOUBLE,
    ENTRY,
    EXIT,
    FIRST_ENTRY,
    GAP_COUNT,
    GAP_END,
    GAP_SQUARE_SUM,
    GAP_START,
    GAP_SUM,
    LAST_EXIT,
    LATE_SUM,
    LONGEST_GAP,
    NEVER_SEEN,
    RUN_SOURCE,
    STRIDE,
    VECTOR_SITES,
    RunSource,
    RunTimes,
    at,
    new_rows,
)
from ..serving.ranked_runs import AFTER_LAST_RUN, call_rank_run
from ..serving.ranking import Ranking, new_ranking, reset_ranking
from ..serving.service import Service, has_deadline
from ..wait_list import END, UPPER, WaitList, add_ends, is_listing, reset_wait_list
from .brief_accesses import RecentAccesses, drop_brief_accesses, new_recent_accesses
from .recording import RECORDING, RecordedPasses, record_run
from .sorting_network import ROWS_PER_LEVEL, exchange, exchange_or_drop

# The gap before a site's first access starts at NEVER_SEEN. No other gap is as long as this.
ENDLESS_GAP = -0.5 * NEVER_SEEN
END_OF_TIME = -NO_ACCESS
FIRST_DROPPING_DEPTH = 5  # the sorting depth from which the network drops empty gaps


class Gap(Record):
    """A time for which one site is not covered, between two accesses."""

    start: float  # s
    end: float  # s


GAP = layout(Gap)


class GapCounter(NamedTuple):
    """The arrays in which one block's gaps are counted. rows.py describes the first three."""

    site_rows: Vector[float]
    double_rows: Vector[float]
    single_rows: Vector[float]
    assumes_no_overlap: bool  # then accesses that overlap at a site are refused as out of order
    level_count: int  # of the sorting network
    drops_empty_gaps: bool  # the network does
    network_rows: Vector[float]  # its levels, and after the last of them one that stays empty
    min_in_view: int
    # If that is N > 1: a row for each of the N latest exits, and one for the end of the last gap.
    in_view_rows: Vector[float]
    gap_list: Matrix[Gap]  # [site, gap]; empty unless each complete gap is wanted
    wait_list: WaitList
    recording: RecordedPasses  # while its stage is RECORDING, runs go there and are not counted
    service: Service
    ranking: Ranking
    rank_address: int  # of `rank_run`
    recent: RecentAccesses
    source: Vector[RunSource]  # one item


@allocating
def new_gap_counter(
    site_rows: Vector[float],
    double_rows: Vector[float],
    single_rows: Vector[float],
    sorting_depth: int,
    min_in_view: int,
    lost: int,
    service: Service,
    rank_address: int,
    remembering_sites: int,
    gap_list: Matrix[Gap],
    wait_list: WaitList,
    recording: RecordedPasses,
    tally: Vector[float],
) -> GapCounter:
    """Return a counter that works in the given rows. It must be reset before use.

    Each sorting depth costs more than the last, and copes with more disorder. Depth 0 assumes that
    no accesses overlap, and depth 1 that they come in order. Depths 2 to 4 have 1 to 3 levels.
    From depth 5 on there are 2, 4, 8... levels, which drop empty gaps.

    `remembering_sites` is the block's count of sites if there is a `min_duration`, and else 0.
    Unless `tally` is empty, the accesses go there, for serving/weather.py, and no gaps are counted.
    """
    drops_empty_gaps = sorting_depth >= FIRST_DROPPING_DEPTH
    ranking = new_ranking(service, lost, sorting_depth, wait_list, tally)
    if ranking.rank_count > 0:  # it has a network of its own
        level_count = 0
    elif drops_empty_gaps:
        level_count = 2 << (sorting_depth - FIRST_DROPPING_DEPTH)
    else:
        level_count = max(sorting_depth - 1, 0)
    network_row_count = 0
    if level_count > 0:
        network_row_count = ROWS_PER_LEVEL * (level_count + 1)
    in_view_row_count = 0
    if min_in_view > 1:
        in_view_row_count = min_in_view + 1
    lists_gaps = gap_list.shape[1] > 0
    assumes_no_overlap = sorting_depth == 0 and min_in_view == 1 and not lists_gaps
    return GapCounter(
        site_rows=site_rows,
        double_rows=double_rows,
        single_rows=single_rows,
        assumes_no_overlap=assumes_no_overlap,
        level_count=level_count,
        drops_empty_gaps=drops_empty_gaps,
        network_rows=new_rows(network_row_count, np.float64),
        min_in_view=min_in_view,
        in_view_rows=new_rows(in_view_row_count, np.float64),
        gap_list=gap_list,
        wait_list=wait_list,
        recording=recording,
        service=service,
        ranking=ranking,
        rank_address=rank_address,
        recent=new_recent_accesses(remembering_sites, sorting_depth),
        source=np.zeros(1, RUN_SOURCE),
    )


@kernel
def reset_counter(counter: GapCounter, site_count: int) -> None:
    """Clear the totals and the sorting network, for a block of so many sites."""
    padded_count = site_count + VECTOR_SITES
    for row in range(COUNTED_UNTIL + 1):
        if row == FIRST_ENTRY or row == LAST_EXIT or row == COUNTED_UNTIL:
            initial = NEVER_SEEN
        else:
            initial = 0.0
        for site in range(padded_count):
            counter.site_rows[at(row, site)] = initial
    for row in range(len(counter.network_rows) // STRIDE):
        for site in range(padded_count):
            counter.network_rows[at(row, site)] = NO_ACCESS
    for row in range(len(counter.in_view_rows) // STRIDE):
        for site in range(padded_count):
            counter.in_view_rows[at(row, site)] = NEVER_SEEN
    for site in range(padded_count):
        counter.single_rows[at(COLUMN_NUMBER, site)] = site
    reset_wait_list(counter.wait_list, padded_count)
    reset_ranking(counter.ranking, padded_count)


@kernel
def count_double_precision(counter: GapCounter, first_site: int, site_count: int) -> bool:
    """Count or record the accesses in the double rows ENTRY and EXIT, which may be overwritten.

    Return False if one comes too far out of order for the network, or the recording is full.
    """
    totals = counter.site_rows[first_site:]
    rows = counter.double_rows
    recording = counter.recording
    source = counter.source[0]
    satellite = source.satellite
    if source.min_duration > 0:
        if not drop_brief_accesses(counter.recent, rows, source, first_site, site_count):
            return False
    if recording.state[0].stage == RECORDING:
        times = RunTimes(DOUBLE, first_site, site_count, access_count=0, origin=0.0)
        return record_run(recording, times, satellite, rows, recording.double_times)
    if counter.ranking.rank_count > 0:
        return _rank(counter, first_site, site_count)

    if counter.assumes_no_overlap:  # then an entry before the last exit must count as out of order
        for site in range(site_count):
            totals[at(COUNTED_UNTIL, site)] = totals[at(LAST_EXIT, site)]
    # Insert each exit among the site's N latest. The one that falls off the end starts the gap.
    for rank in range(counter.min_in_view):
        if counter.min_in_view == 1:
            latest_exits = totals[LAST_EXIT * STRIDE :]
        else:
            latest_exits = counter.in_view_rows[rank * STRIDE + first_site :]
        for site in range(site_count):
            exit = rows[at(EXIT, site)]
            held_exit = latest_exits[at(0, site)]
            rows[at(GAP_START, site)] = smaller(exit, held_exit)  # the same row as EXIT
            latest_exits[at(0, site)] = larger(exit, held_exit)
    return _sort_and_count(counter, first_site, site_count)


@inline
def count_single_precision(counter: GapCounter, times: RunTimes) -> bool:
    """Do as `count_double_precision`, for the accesses in the single rows."""
    first_site = times.first_site
    site_count = times.site_count
    origin = times.origin
    totals = counter.site_rows[first_site:]
    doubles = counter.double_rows
    singles = counter.single_rows
    recording = counter.recording
    if recording.state[0].stage == RECORDING:
        satellite = counter.source[0].satellite
        return record_run(recording, times, satellite, singles, recording.single_times)

    if counter.min_in_view > 1 or counter.ranking.rank_count > 0:
        for site in range(site_count):
            doubles[at(ENTRY, site)] = singles[at(ENTRY, site)] + origin
            doubles[at(EXIT, site)] = singles[at(EXIT, site)] + origin
        return count_double_precision(counter, first_site, site_count)

    if not counter.assumes_no_overlap:
        for site in range(site_count):
            doubles[at(GAP_END, site)] = singles[at(ENTRY, site)] + origin
            exit = singles[at(EXIT, site)] + origin
            doubles[at(GAP_START, site)] = _update_last_exit(totals, site, exit)
        return _sort_and_count(counter, first_site, site_count)

    if has_deadline(counter.service):
        for site in range(site_count):
            length = singles[at(ENTRY, site)] + origin - totals[at(LAST_EXIT, site)]
            _add_late_time(totals, site, length, counter.service.deadline)

    if is_listing(counter.wait_list):
        for site in range(site_count):
            length = singles[at(ENTRY, site)] + origin - totals[at(LAST_EXIT, site)]
            _note_end(counter.wait_list, site, length)
        add_ends(counter.wait_list, UPPER, first_site, site_count)

    # With no overlap, one loop does it all. Each access must end a gap or be its site's first.
    gap_count = 0
    for site in range(site_count):
        last_exit = totals[at(LAST_EXIT, site)]
        length = singles[at(ENTRY, site)] + origin - last_exit
        totals[at(LAST_EXIT, site)] = larger(last_exit, singles[at(EXIT, site)] + origin)
        is_gap = length > INSTANT
        if is_gap:
            added_length = length
            added_count = 1.0
        else:
            added_length = 0.0
            added_count = 0.0
        _add_to_totals(totals, site, added_length, added_count)
        gap_count += is_gap & (length < ENDLESS_GAP)
    if gap_count == times.access_count:
        return True
    for site in range(site_count):
        doubles[at(GAP_END, site)] = singles[at(ENTRY, site)] + origin
    return gap_count + _note_first_accesses(totals, doubles, site_count) == times.access_count


@kernel
def count_remaining_gaps(counter: GapCounter, site_count: int) -> bool:
    """Complete the totals, after the last run. Return False if a gap is out of order."""
    service = counter.service
    totals = counter.site_rows
    if counter.ranking.rank_count > 0:
        return _rank(counter, as_int64(AFTER_LAST_RUN), site_count)
    if not _empty_network(counter, site_count):
        return False
    if has_deadline(service):
        for site in range(site_count):
            leading_gap = totals[at(FIRST_ENTRY, site)]
            trailing_gap = service.window - larger(totals[at(LAST_EXIT, site)], 0.0)
            _add_late_time(totals, site, leading_gap, service.deadline)
            _add_late_time(totals, site, trailing_gap, service.deadline)
    return True


@inline
def _rank(counter: GapCounter, first_site: int, site_count: int) -> bool:
    """Leave the counting to `rank_run`. Return False if an access is out of order."""
    service = counter.service
    ranking = counter.ranking
    rows = counter.double_rows
    source = counter.source[0]
    arguments = (service, ranking, counter.site_rows, rows, source, first_site, site_count)
    call_rank_run(counter.rank_address, arguments)
    return ranking.was_in_order[0] != 0


@inline
def _empty_network(counter: GapCounter, site_count: int) -> bool:
    """Count the gaps that the sorting network still holds. Return False if one is out of order."""
    first_site = as_int64(0)
    for level in range(counter.level_count - 1, -1, -1):
        gaps = counter.network_rows[ROWS_PER_LEVEL * level * STRIDE :]
        if not _count_sorted(counter, gaps, first_site, site_count):
            return False
    if counter.min_in_view == 1:
        return True

    # A last gap that never ends closes the last time with enough satellites in view.
    gaps = counter.double_rows
    for site in range(site_count):
        gaps[at(GAP_START, site)] = counter.in_view_rows[at(counter.min_in_view - 1, site)]
        gaps[at(GAP_END, site)] = END_OF_TIME
    return _count_between_gaps(counter, gaps, first_site, site_count)


@kernel
def _sort_and_count(counter: GapCounter, first_site: int, site_count: int) -> bool:
    """Send the gaps in the double rows through the network, and count those that come out of it.

    Return False if one is still out of order.
    """
    gaps = counter.double_rows
    for level in range(counter.level_count):
        level_rows = counter.network_rows[ROWS_PER_LEVEL * level * STRIDE + first_site :]
        if counter.drops_empty_gaps:
            any_left = exchange_or_drop(level_rows, gaps, site_count)
            if not any_left:
                return True
        else:
            exchange(level_rows, gaps, site_count)
    return _count_sorted(counter, gaps, first_site, site_count)


@inline
def _count_sorted(
    counter: GapCounter, gaps: Vector[float], first_site: int, site_count: int
) -> bool:
    """Count gaps that have left the sorting network. Return False if one is out of order."""
    if counter.min_in_view == 1:
        return _count_gaps(counter, gaps, first_site, site_count)
    return _count_between_gaps(counter, gaps, first_site, site_count)


@kernel
def _count_between_gaps(
    counter: GapCounter, gaps: Vector[float], first_site: int, site_count: int
) -> bool:
    """For `min_in_view` > 1, count what lies between each site's last gap and this as an access.

    Return False if a gap is out of order.
    """
    totals = counter.site_rows[first_site:]
    last_gap_ends = counter.in_view_rows[counter.min_in_view * STRIDE + first_site :]
    any_out_of_order = 0
    for site in range(site_count):
        start = gaps[at(GAP_START, site)]
        end = gaps[at(GAP_END, site)]
        last_gap_end = last_gap_ends[at(0, site)]
        is_gap = end - start > INSTANT
        follows_access = is_gap & (start - last_gap_end > INSTANT) & (last_gap_end >= 0)
        any_out_of_order |= (end >= 0) & (end < last_gap_end - INSTANT)
        if not is_gap:
            end = NO_ACCESS
        last_gap_ends[at(0, site)] = larger(last_gap_end, end)
        if follows_access:
            entry = last_gap_end
            exit = start
        else:
            entry = NO_ACCESS
            exit = NO_ACCESS
        gaps[at(ENTRY, site)] = entry
        gaps[at(EXIT, site)] = exit
    for site in range(site_count):
        gaps[at(GAP_START, site)] = _update_last_exit(totals, site, gaps[at(EXIT, site)])
    return any_out_of_order == 0 and _count_gaps(counter, gaps, first_site, site_count)


@kernel
def _count_gaps(counter: GapCounter, gaps: Vector[float], first_site: int, site_count: int) -> bool:
    """Add each site's gap to its totals, and list it if that is wanted. False if out of order."""
    totals = counter.site_rows[first_site:]
    list_length = counter.gap_list.shape[1]
    if list_length > 0:
        for site in range(site_count):
            start = gaps[at(GAP_START, site)]
            end = gaps[at(GAP_END, site)]
            place = int(totals[at(GAP_COUNT, site)])
            is_complete_gap = start >= 0 and end - start > INSTANT
            if is_complete_gap and place < list_length:
                listed = counter.gap_list[first_site + site, place]
                listed.start = start
                listed.end = end

    if has_deadline(counter.service):
        for site in range(site_count):
            length = gaps[at(GAP_END, site)] - gaps[at(GAP_START, site)]
            _add_late_time(totals, site, length, counter.service.deadline)

    if is_listing(counter.wait_list):
        for site in range(site_count):
            length = gaps[at(GAP_END, site)] - gaps[at(GAP_START, site)]
            _note_end(counter.wait_list, site, length)
        add_ends(counter.wait_list, UPPER, first_site, site_count)

    first_or_out_of_order = 0
    for site in range(site_count):
        start = gaps[at(GAP_START, site)]
        end = gaps[at(GAP_END, site)]
        counted_until = totals[at(COUNTED_UNTIL, site)]
        length = end - start
        if length > INSTANT:
            added_length = length
            added_count = 1.0
            counts_until = end - INSTANT
        else:
            added_length = 0.0
            added_count = 0.0
            counts_until = NO_ACCESS
        _add_to_totals(totals, site, added_length, added_count)
        totals[at(COUNTED_UNTIL, site)] = larger(counted_until, counts_until)
        first_or_out_of_order += (end >= 0) & ((start < 0) | (end < counted_until))
    if first_or_out_of_order == 0:
        return True
    return first_or_out_of_order == _note_first_accesses(totals, gaps, site_count)


@kernel
def _note_first_accesses(totals: Vector[float], gaps: Vector[float], site_count: int) -> int:
    """Set FIRST_ENTRY at each site that has just had its first access. Return how many have.

    The wait for that access was counted like any gap, so it is taken back out of the totals.
    """
    first_count = 0
    for site in range(site_count):
        entry = gaps[at(GAP_END, site)]
        is_first = totals[at(LONGEST_GAP, site)] > ENDLESS_GAP
        if is_first:
            ceiling = 0.0
        else:
            ceiling = np.inf
            entry = NO_ACCESS
        totals[at(FIRST_ENTRY, site)] = larger(totals[at(FIRST_ENTRY, site)], entry)
        for row in (LONGEST_GAP, GAP_COUNT, GAP_SUM, GAP_SQUARE_SUM):
            totals[at(row, site)] = smaller(totals[at(row, site)], ceiling)
        first_count += is_first
    return first_count


@inline
def _update_last_exit(totals: Vector[float], site: int, exit: float) -> float:
    """Take in an access's exit at one site, and return the start of the gap before that access."""
    last_exit = totals[at(LAST_EXIT, site)]
    totals[at(LAST_EXIT, site)] = larger(last_exit, exit)
    return smaller(last_exit, exit)


@inline
def _add_late_time(totals: Vector[float], site: int, length: float, deadline: float) -> None:
    """Add the part of a gap in which a request would miss the deadline."""
    late = length - deadline
    if (late <= INSTANT) | (length > ENDLESS_GAP):
        late = 0.0
    totals[at(LATE_SUM, site)] += late


@inline
def _note_end(wait_list: WaitList, site: int, length: float) -> None:
    """Note a gap as a ramp's upper end, unless it is the one before the site's first access."""
    wait_list.rows[at(END, site)] = length * (length < ENDLESS_GAP)


@inline
def _add_to_totals(totals: Vector[float], site: int, length: float, count: float) -> None:
    """Add a gap to one site's totals. Where there is none, its length and count are both 0."""
    totals[at(LONGEST_GAP, site)] = larger(totals[at(LONGEST_GAP, site)], length)
    totals[at(GAP_COUNT, site)] += count
    totals[at(GAP_SUM, site)] += length
    totals[at(GAP_SQUARE_SUM, site)] += length * length
