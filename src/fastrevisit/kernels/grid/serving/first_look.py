"""Gives each request to the first satellite that sees its place, however late that one delivers.

See "The first look" in kernels/README.md. Offers are sorted by their LOOK, and not by delivery. A
site's *rivals* are the offers whose requests a later offer could still take, because their looks go
on, or have only just begun. It keeps them in *slots*, in no order.

No later look can take a request from before it. So each new offer first *shares out* the requests
up to its look among the rivals, the soonest delivery first, and those shares are ranked as offers.
Then it becomes a rival itself. Times are in seconds, and the loops over sites vectorise.
"""

import numpy as np

from ...runtime.compiler import inline, kernel
from ...runtime.primitives import as_int64, larger, smaller
from ...runtime.records import INSTANT, NO_ACCESS
from ...runtime.types import Vector
from ..rows import (
    COUNTED_UNTIL,
    LAST_EXIT,
    LONGEST_GAP,
    STRANDED_SQUARE_SUM,
    STRANDED_SUM,
    STRIDE,
    at,
)
from .ranking import (
    DELIVERY,
    LAST_REQUEST,
    LOOK,
    MOVING_OWNER,
    OWNER,
    RADAR,
    RANKED_REQUEST,
    ROWS_PER_LEVEL,
    Ranking,
    complete_totals,
    keep_later,
    rank_offers,
    swap_offers_if,
    swapped_if,
    take_level,
)

# The first rows of a ranking's `rivals` are for the current run. They hold its shares, as offers,
# and then these three. The slots follow.
UNTIL = 4  # the requests up to this time are being shared out; NO_ACCESS if none is
SHARED_UNTIL = 5  # and so far they have been, up to this one
REACH = 6  # the latest request that any rival can take
SLOT_SIZE = ROWS_PER_LEVEL * STRIDE
WORK_SLOTS = 2  # the space that those rows take


@kernel
def rank_first_looks(
    ranking: Ranking, site_rows: Vector[float], window: float, first_site: int, site_count: int
) -> bool:
    """Take in the arriving offers. Return False if one is out of order."""
    for level in range(ranking.level_count):
        held = ranking.levels[ROWS_PER_LEVEL * level * STRIDE + first_site :]
        keep_later(held, ranking.arriving, (LOOK, DELIVERY, LAST_REQUEST, OWNER), site_count)
    return _take_sorted(ranking, site_rows, window, first_site, site_count)


@kernel
def finish_first_looks(
    ranking: Ranking, site_rows: Vector[float], window: float, site_count: int
) -> bool:
    """Share out the last requests, and complete the totals. Return False if out of order.

    LAST_EXIT is then the last request that is taken. If all are stranded, LONGEST_GAP is infinite.
    """
    first_site = as_int64(0)
    for level in range(ranking.level_count - 1, -1, -1):
        take_level(ranking, level, site_count)
        if not _take_sorted(ranking, site_rows, window, first_site, site_count):
            return False
    for site in range(site_count):  # a look after the window, which takes nothing itself
        for row in (LOOK, DELIVERY):
            ranking.arriving[at(row, site)] = window + 1
        for row in (LAST_REQUEST, OWNER):
            ranking.arriving[at(row, site)] = NO_ACCESS
    in_order = _take_sorted(ranking, site_rows, window, first_site, site_count)

    complete_totals(ranking, site_rows, window, site_count)
    for site in range(site_count):
        if site_rows[at(STRANDED_SUM, site)] > site_rows[at(LAST_EXIT, site)] - INSTANT:
            site_rows[at(LONGEST_GAP, site)] = np.inf
    return in_order


@kernel
def _take_sorted(
    ranking: Ranking, site_rows: Vector[float], window: float, first_site: int, site_count: int
) -> bool:
    """Take in offers that have left the levels. False if one is out of order or has no slot."""
    work = ranking.rivals
    slots = ranking.rivals[WORK_SLOTS * SLOT_SIZE + first_site :]
    if not _note_looks(site_rows[first_site:], work, ranking.arriving, site_count):
        return False
    slot_count = ranking.slots_in_use[0]
    while slot_count > 0 and _is_empty(slots[(slot_count - 1) * SLOT_SIZE :], site_count):
        slot_count -= 1

    # Most looks overlap no other, and then there is nothing to compare.
    if slot_count <= 1 and not ranking.ranks_radars:
        if _all_end_in_time(slots, work, ranking.arriving, site_count):
            _replace_rivals(slots, ranking.arriving, site_count)
            ranking.slots_in_use[0] = max(ranking.slots_in_use[0], 1)
            _rank_shares(ranking, site_rows, ranking.arriving, window, first_site, site_count)
            return True

    # Under clouds, a second turn gives radars the requests whose cameras were hidden.
    for turn in range(1 + ranking.ranks_radars):
        for site in range(site_count):
            work[at(SHARED_UNTIL, site)] = NO_ACCESS
        has_more = slot_count > 0
        while has_more:
            has_more = _next_shares(work, slots, slot_count, turn > 0, site_count)
            _rank_shares(ranking, site_rows, work, window, first_site, site_count)

    for number in range(slot_count):
        _drop_losers(slots[number * SLOT_SIZE :], work, ranking.arriving, site_count)
    for number in range(len(ranking.rivals) // SLOT_SIZE - WORK_SLOTS):
        if _fill_slot(slots[number * SLOT_SIZE :], ranking.arriving, site_count):
            ranking.slots_in_use[0] = max(ranking.slots_in_use[0], number + 1)
            return True
    return False


@inline
def _is_empty(slot: Vector[float], site_count: int) -> bool:
    """Return whether none of so many sites has a rival in a slot."""
    rival_count = 0
    for site in range(site_count):
        rival_count += slot[at(LAST_REQUEST, site)] >= 0
    return rival_count == 0


@inline
def _note_looks(
    totals: Vector[float], work: Vector[float], arriving: Vector[float], site_count: int
) -> bool:
    """Fill the row UNTIL from the arriving looks. Return False if one is out of order."""
    any_out_of_order = 0
    for site in range(site_count):
        look = arriving[at(LOOK, site)]
        last_look = totals[at(COUNTED_UNTIL, site)]
        any_out_of_order |= (look >= 0) & (look < last_look - INSTANT)
        if look <= last_look + INSTANT:  # looks that begin together share out nothing between them
            look = NO_ACCESS
        work[at(UNTIL, site)] = look
        totals[at(COUNTED_UNTIL, site)] = larger(last_look, look)
    return any_out_of_order == 0


@inline
def _all_end_in_time(
    slot: Vector[float], work: Vector[float], arriving: Vector[float], site_count: int
) -> bool:
    """Return whether each arriving look begins after the last request of a slot's rival."""
    overlap_count = 0
    for site in range(site_count):
        goes_on = slot[at(LAST_REQUEST, site)] > work[at(UNTIL, site)]
        overlap_count += goes_on & (arriving[at(LOOK, site)] >= 0)
    return overlap_count == 0


@inline
def _replace_rivals(slot: Vector[float], arriving: Vector[float], site_count: int) -> None:
    """Swap each arriving offer with its site's only rival, which is then its own share."""
    for site in range(site_count):
        has_look = arriving[at(LOOK, site)] >= 0
        swap_offers_if(has_look, slot, arriving, (DELIVERY, LAST_REQUEST, OWNER), site)


@kernel
def _rank_shares(
    ranking: Ranking,
    site_rows: Vector[float],
    shares: Vector[float],
    window: float,
    first_site: int,
    site_count: int,
) -> None:
    """Add the waits of one share at each site to the totals."""
    _note_waits(site_rows[first_site:], ranking.ranks[first_site:], shares, window, site_count)
    rank_offers(ranking, site_rows, shares, first_site, site_count)


@inline
def _next_shares(
    work: Vector[float], slots: Vector[float], slot_count: int, only_radars: bool, site_count: int
) -> bool:
    """Make each site's next share: that of the soonest rival that can take a later request.

    Return whether some site may have another.
    """
    for site in range(site_count):
        work[at(DELIVERY, site)] = -NO_ACCESS
        for row in (LAST_REQUEST, OWNER, REACH):
            work[at(row, site)] = NO_ACCESS
    for number in range(slot_count):
        slot = slots[number * SLOT_SIZE :]
        for site in range(site_count):
            last_request = slot[at(LAST_REQUEST, site)]
            if only_radars & (slot[at(OWNER, site)] != RADAR):
                last_request = NO_ACCESS
            work[at(REACH, site)] = larger(work[at(REACH, site)], last_request)
            is_sooner = slot[at(DELIVERY, site)] < work[at(DELIVERY, site)]
            takes_over = is_sooner & (last_request > work[at(SHARED_UNTIL, site)])
            for row in (DELIVERY, LAST_REQUEST, OWNER):
                work[at(row, site)], _ = swapped_if(
                    takes_over, work[at(row, site)], slot[at(row, site)]
                )

    unfinished_count = 0
    for site in range(site_count):
        until = work[at(UNTIL, site)]
        last_request = smaller(work[at(LAST_REQUEST, site)], until)
        shared_until = larger(work[at(SHARED_UNTIL, site)], last_request)
        work[at(LAST_REQUEST, site)] = last_request
        work[at(SHARED_UNTIL, site)] = shared_until
        delivery = work[at(DELIVERY, site)]
        work[at(DELIVERY, site)], _ = swapped_if(last_request < 0, delivery, NO_ACCESS)
        unfinished_count += shared_until < smaller(work[at(REACH, site)], until)
    return unfinished_count > 0


@inline
def _drop_losers(
    slot: Vector[float], work: Vector[float], arriving: Vector[float], site_count: int
) -> None:
    """Drop a slot's rival or the arriving offer, wherever it can take no more requests."""
    for site in range(site_count):
        held_until = slot[at(LAST_REQUEST, site)]
        offered_until = arriving[at(LAST_REQUEST, site)]
        later_by = arriving[at(DELIVERY, site)] - slot[at(DELIVERY, site)]
        are_alike = slot[at(OWNER, site)] == arriving[at(OWNER, site)]
        is_over = held_until <= work[at(UNTIL, site)]
        is_beaten = is_over | (are_alike & (later_by <= 0) & (offered_until >= held_until))
        beats = (not is_beaten) & are_alike & (later_by >= 0) & (offered_until <= held_until)
        slot[at(LAST_REQUEST, site)], _ = swapped_if(is_beaten, held_until, NO_ACCESS)
        arriving[at(LAST_REQUEST, site)], _ = swapped_if(beats, offered_until, NO_ACCESS)


@inline
def _fill_slot(slot: Vector[float], arriving: Vector[float], site_count: int) -> bool:
    """Move the arriving offers into a slot, where it is free. Return whether none is left."""
    left_count = 0
    for site in range(site_count):
        is_free = slot[at(LAST_REQUEST, site)] < 0
        swap_offers_if(is_free, slot, arriving, (DELIVERY, LAST_REQUEST, OWNER), site)
        left_count += arriving[at(LAST_REQUEST, site)] >= 0
    return left_count == 0


@inline
def _note_waits(
    totals: Vector[float],
    rank: Vector[float],
    offers: Vector[float],
    window: float,
    site_count: int,
) -> None:
    """Note the longest wait of each share's requests, and whether they are stranded."""
    for site in range(site_count):
        delivery = offers[at(DELIVERY, site)]
        first_request = larger(rank[at(RANKED_REQUEST, site)], 0.0)
        taken = larger(offers[at(LAST_REQUEST, site)] - first_request, 0.0)
        wait = delivery - first_request
        # Rounding between two parts of one look can leave a sliver to a far later delivery.
        if (wait <= INSTANT) | (taken <= INSTANT):
            wait = 0.0
        totals[at(LONGEST_GAP, site)] = larger(totals[at(LONGEST_GAP, site)], wait)
        stranded = taken * (delivery >= window)
        totals[at(STRANDED_SUM, site)] += stranded
        totals[at(STRANDED_SQUARE_SUM, site)] += stranded * (
            2 * (window - first_request) - stranded
        )
        offers[at(MOVING_OWNER, site)] = offers[at(OWNER, site)]
