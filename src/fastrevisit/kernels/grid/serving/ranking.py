"""Each site's waits, where it matters who ends them: with losses, stations or clouds.

See "Losses" and "Deliveries" in kernels/README.md. This takes *offers*, as offers.py defines them.
A plain access is one too, with its entry as the delivery and its exit as the last request. An
offer's *owner* is its satellite, if any are lost. Under clouds it is the weather's day, or RADAR.

Each site ranks the last few different owners by their latest last requests. So of the offers taken
so far, a request up to that of rank n (from 0) is served by over n owners. With k satellites lost,
the wait that an offer ends therefore began at rank k. A radar's offer is as good as those of any
number of days, so it raises every rank, and one more after them that no day can reach.

Offers must be ranked in the order in which a request would choose them. Here that is the order of
delivery; first_look.py has the other. Each site's latest few wait in the *levels* of a sorting
network, as in gaps/gap_counter.py. Times are in seconds, and the loops over sites vectorise.
"""

from math import log
from typing import NamedTuple

import numpy as np

from ....units import DAY
from ...geometry.numerics import ceil
from ...runtime.compiler import allocating, inline, kernel
from ...runtime.primitives import as_int64, larger, smaller
from ...runtime.records import INSTANT, NO_ACCESS
from ...runtime.types import Vector
from ..rows import (
    COUNTED_UNTIL,
    ENTRY,
    EXIT,
    FIRST_ENTRY,
    GAP_SQUARE_SUM,
    LAST_EXIT,
    LATE_SUM,
    LONGEST_GAP,
    NEVER_SEEN,
    STRIDE,
    at,
    new_rows,
)
from ..wait_list import END, LOWER, UPPER, WaitList, add_ends, is_listing
from .service import Service, delivers, has_clouds, has_deadline

# The rows of an offer.
DELIVERY = 0
LAST_REQUEST = 1
OWNER = 2
LOOK = 3  # its entry, which only first_look.py reads
ROWS_PER_LEVEL = 4
MOVING_OWNER = LOOK  # in an offer that is being ranked: whose last request is moving down the ranks
RANKED_REQUEST = 0
RANKED_OWNER = 1
ROWS_PER_RANK = 2
NOBODY = -1e9  # in place of an owner
RADAR = -2e9  # the owner of every offer that clouds cannot hide
FEWEST_SLOTS = 6  # for first_look.py, which works in two of them and keeps rivals in the rest
NEGLIGIBLE_CHANCE = 1e-12  # of so many cloudy days that further ones need no rank


class Ranking(NamedTuple):
    """The arrays in which one block's waits are found.

    With no ranks, gaps/gap_counter.py finds the waits instead.
    """

    rank_count: int
    level_count: int
    lost: int
    ranks_days: bool  # as owners, and not satellites
    ranks_radars: bool  # after the days
    cloud_cover: float
    deadline: float  # inf unless late requests are counted
    ranks: Vector[float]  # the latest last request comes first
    levels: Vector[float]  # the latest delivery comes first
    arriving: Vector[float]  # the current offers
    rivals: Vector[float]  # for first_look.py, and else empty
    slots_in_use: Vector[int]  # one item: of those
    wait_list: WaitList
    was_in_order: Vector[int]  # one item, for ranked_runs.py
    tally: Vector[float]  # if it is not empty, looks go there and are not ranked; see weather.py


@inline
def _days_that_count(service: Service) -> int:
    """Return the most days whose looks could raise the chance of one request."""
    if service.cloud_cover == 1:
        return 1
    within_deadline = ceil(service.deadline / DAY) + 1
    until_negligible = ceil(log(NEGLIGIBLE_CHANCE) / log(service.cloud_cover))
    return min(within_deadline, until_negligible)


@allocating
def new_ranking(
    service: Service, lost: int, sorting_depth: int, wait_list: WaitList, tally: Vector[float]
) -> Ranking:
    """Return a ranking with 0, 1, 2, 4, 8... levels, by the depth. It must be reset before use."""
    counts_late = lost == 0 and has_deadline(service)
    ranks_days = counts_late and has_clouds(service)
    deadline = np.inf
    if counts_late:
        deadline = service.deadline

    rank_count = 0
    level_count = 0
    arriving_rows = 0
    if lost > 0 or delivers(service):
        rank_count = lost + 1
        level_count = (1 << sorting_depth) >> 1
        arriving_rows = ROWS_PER_LEVEL
    rival_rows = 0
    if service.first_look:
        rival_rows = ROWS_PER_LEVEL * (FEWEST_SLOTS + level_count)
    ranks_radars = ranks_days and service.has_radar
    if ranks_days:
        rank_count = _days_that_count(service) + int(ranks_radars)
    return Ranking(
        rank_count=rank_count,
        level_count=level_count,
        lost=lost,
        ranks_days=ranks_days,
        ranks_radars=ranks_radars,
        cloud_cover=service.cloud_cover,
        deadline=deadline,
        ranks=new_rows(ROWS_PER_RANK * rank_count, np.float64),
        levels=new_rows(ROWS_PER_LEVEL * level_count, np.float64),
        arriving=new_rows(arriving_rows, np.float64),
        rivals=new_rows(rival_rows, np.float64),
        slots_in_use=np.zeros(1, np.int64),
        wait_list=wait_list,
        was_in_order=np.empty(1, np.int64),
        tally=tally,
    )


@kernel
def reset_ranking(ranking: Ranking, site_count: int) -> None:
    """Empty the ranks, the levels and the rivals of so many sites."""
    for rank in range(ranking.rank_count):
        for site in range(site_count):
            ranking.ranks[at(ROWS_PER_RANK * rank + RANKED_REQUEST, site)] = NEVER_SEEN
            ranking.ranks[at(ROWS_PER_RANK * rank + RANKED_OWNER, site)] = NOBODY
    for row in range(ROWS_PER_LEVEL * ranking.level_count):
        for site in range(site_count):
            ranking.levels[at(row, site)] = NO_ACCESS
    for row in range(len(ranking.rivals) // STRIDE):
        for site in range(site_count):
            ranking.rivals[at(row, site)] = NO_ACCESS


@inline
def rank_accesses(
    ranking: Ranking,
    site_rows: Vector[float],
    double_rows: Vector[float],
    satellite: int,
    first_site: int,
    site_count: int,
) -> bool:
    """Take in one satellite's accesses, from the double rows. False if one is out of order."""
    arriving = ranking.arriving
    for site in range(site_count):
        arriving[at(DELIVERY, site)] = double_rows[at(ENTRY, site)]
        arriving[at(LAST_REQUEST, site)] = double_rows[at(EXIT, site)]
        arriving[at(OWNER, site)] = satellite
    return rank_arriving(ranking, site_rows, first_site, site_count)


@kernel
def rank_arriving(
    ranking: Ranking, site_rows: Vector[float], first_site: int, site_count: int
) -> bool:
    """Take in the arriving offers. Return False if one is out of order."""
    for level in range(ranking.level_count):
        held = ranking.levels[ROWS_PER_LEVEL * level * STRIDE + first_site :]
        keep_later(held, ranking.arriving, (DELIVERY, LAST_REQUEST, OWNER), site_count)
    return _count_sorted(ranking, site_rows, first_site, site_count)


@inline
def take_level(ranking: Ranking, level: int, site_count: int) -> None:
    """Make the offers that a level holds the arriving ones."""
    for row in range(ROWS_PER_LEVEL):
        for site in range(site_count):
            held = ranking.levels[at(ROWS_PER_LEVEL * level + row, site)]
            ranking.arriving[at(row, site)] = held


@kernel
def finish_ranking(
    ranking: Ranking, site_rows: Vector[float], window: float, site_count: int
) -> bool:
    """Empty the levels after the last run, and complete the totals. False if out of order."""
    for level in range(ranking.level_count - 1, -1, -1):
        take_level(ranking, level, site_count)
        if not _count_sorted(ranking, site_rows, as_int64(0), site_count):
            return False
    complete_totals(ranking, site_rows, window, site_count)
    return True


@kernel
def complete_totals(
    ranking: Ranking, site_rows: Vector[float], window: float, site_count: int
) -> None:
    """Complete the totals, once every offer has been ranked.

    LONGEST_GAP then counts the wait from the window's start too, and LAST_EXIT is the last request
    that is served: NEVER_SEEN, if too few satellites ever serve the site. With none lost,
    GAP_SQUARE_SUM is twice the integral of the wait over the requests up to that one.
    """
    deciding_rank = ranking.ranks[ROWS_PER_RANK * ranking.lost * STRIDE :]
    for site in range(site_count):
        site_rows[at(FIRST_ENTRY, site)] = 0.0
        site_rows[at(LAST_EXIT, site)] = deciding_rank[at(RANKED_REQUEST, site)]
    if ranking.deadline < np.inf:
        _add_unserved(ranking, site_rows, window - ranking.deadline, site_count)


@inline
def _is_radars_rank(ranking: Ranking, rank: int) -> bool:
    """Return whether a rank is the one that serves a request even if all its days are cloudy."""
    return ranking.ranks_radars and rank == ranking.rank_count - 1


@inline
def _chance_clear(ranking: Ranking, rank: int) -> float:
    """Return the chance that the clouds let a rank's look through."""
    if _is_radars_rank(ranking, rank):
        return 1.0
    return 1 - ranking.cloud_cover


@inline
def _add_unserved(
    ranking: Ranking, site_rows: Vector[float], last_counted: float, site_count: int
) -> None:
    """Count as late the requests, up to the last that counts, that no clear day has served."""
    chance_all_cloudy = 1.0
    for rank in range(ranking.rank_count):
        chance_first_clear = chance_all_cloudy * _chance_clear(ranking, rank)
        chance_all_cloudy -= chance_first_clear
        for site in range(site_count):
            served_until = ranking.ranks[at(ROWS_PER_RANK * rank + RANKED_REQUEST, site)]
            unserved = larger(last_counted - larger(served_until, 0.0), 0.0)
            site_rows[at(LATE_SUM, site)] += chance_first_clear * unserved
    for site in range(site_count):
        site_rows[at(LATE_SUM, site)] += chance_all_cloudy * last_counted


@inline
def swapped_if(condition: bool, one: float, other: float) -> tuple[float, float]:
    """Return two finite numbers, swapped or not, exactly.

    It multiplies, because LLVM has been seen to vectorise a swap under an `if` wrongly.
    """
    swaps = 1.0 * condition
    stays = 1.0 - swaps
    return stays * one + swaps * other, stays * other + swaps * one


@inline
def swap_offers_if(
    condition: bool, held: Vector[float], arriving: Vector[float], rows: tuple[int, ...], site: int
) -> None:
    """Swap these rows of one site's held and arriving offers, or leave them."""
    for row in rows:
        kept, passed = swapped_if(condition, held[at(row, site)], arriving[at(row, site)])
        held[at(row, site)] = kept
        arriving[at(row, site)] = passed


@inline
def keep_later(
    held: Vector[float], arriving: Vector[float], rows: tuple[int, ...], site_count: int
) -> None:
    """At each site, keep the later offer in a level, and pass on the other.

    Only these rows are moved, and the first of them says which is later.
    """
    for site in range(site_count):
        is_later = arriving[at(rows[0], site)] > held[at(rows[0], site)]
        swap_offers_if(is_later, held, arriving, rows, site)


@kernel
def _count_sorted(
    ranking: Ranking, site_rows: Vector[float], first_site: int, site_count: int
) -> bool:
    """Count the waits that the arriving offers end, and rank those. False if out of order."""
    arriving = ranking.arriving
    totals = site_rows[first_site:]
    deciding_rank = ranking.ranks[ROWS_PER_RANK * ranking.lost * STRIDE + first_site :]
    any_out_of_order = 0
    for site in range(site_count):
        delivery = arriving[at(DELIVERY, site)]
        wait = delivery - larger(deciding_rank[at(RANKED_REQUEST, site)], 0.0)
        if wait <= INSTANT:
            wait = 0.0
        totals[at(LONGEST_GAP, site)] = larger(totals[at(LONGEST_GAP, site)], wait)
        counted_until = totals[at(COUNTED_UNTIL, site)]
        any_out_of_order |= (delivery >= 0) & (delivery < counted_until - 0.5 * INSTANT)
        totals[at(COUNTED_UNTIL, site)] = larger(counted_until, delivery)
        arriving[at(MOVING_OWNER, site)] = arriving[at(OWNER, site)]
    rank_offers(ranking, site_rows, arriving, first_site, site_count)
    return any_out_of_order == 0


@inline
def rank_offers(
    ranking: Ranking,
    site_rows: Vector[float],
    arriving: Vector[float],
    first_site: int,
    site_count: int,
) -> None:
    """Rank some offers that have their MOVING_OWNER, and add up the waits of their requests."""
    totals = site_rows[first_site:]
    ranks = ranking.ranks[first_site:]
    if is_listing(ranking.wait_list):
        _list_waits(ranking.wait_list, ranks, arriving, first_site, site_count)
    if ranking.lost == 0:
        _add_waits(totals, ranks, arriving, site_count)
    chance_all_cloudy = 1.0  # on the days of the ranks before
    for rank in range(ranking.rank_count):
        rank_rows = ranks[ROWS_PER_RANK * rank * STRIDE :]
        chance_first_clear = chance_all_cloudy * _chance_clear(ranking, rank)
        chance_all_cloudy -= chance_first_clear
        if _is_radars_rank(ranking, rank):
            _keep_only_radars(arriving, site_count)
        if ranking.deadline < np.inf:
            _add_late(totals, rank_rows, arriving, ranking.deadline, chance_first_clear, site_count)
        _insert_request(rank_rows, arriving, site_count)


@inline
def _list_waits(
    wait_list: WaitList,
    rank: Vector[float],
    arriving: Vector[float],
    first_site: int,
    site_count: int,
) -> None:
    """Give the list the ramp of the requests that a rank is about to reach."""
    for sign in (UPPER, LOWER):
        for site in range(site_count):
            first_request = larger(rank[at(RANKED_REQUEST, site)], 0.0)
            last_request = arriving[at(LAST_REQUEST, site)]
            request = first_request if sign == UPPER else last_request
            wait = arriving[at(DELIVERY, site)] - request
            wait_list.rows[at(END, site)] = wait * (last_request > first_request)
        add_ends(wait_list, sign, first_site, site_count)


@inline
def _keep_only_radars(arriving: Vector[float], site_count: int) -> None:
    """Stop the last requests that cameras have sent down the ranks."""
    for site in range(site_count):
        ceiling = NO_ACCESS
        if arriving[at(OWNER, site)] == RADAR:
            ceiling = np.inf
        arriving[at(LAST_REQUEST, site)] = smaller(arriving[at(LAST_REQUEST, site)], ceiling)


@inline
def _add_waits(
    totals: Vector[float], rank: Vector[float], arriving: Vector[float], site_count: int
) -> None:
    """Add twice the integral of the wait, over the requests that a rank is about to reach."""
    for site in range(site_count):
        delivery = arriving[at(DELIVERY, site)]
        first_request = larger(rank[at(RANKED_REQUEST, site)], 0.0)
        first_wait = larger(delivery - first_request, 0.0)
        if first_wait <= INSTANT:
            first_wait = 0.0
        last_wait = larger(delivery - arriving[at(LAST_REQUEST, site)], 0.0)
        added = first_wait * first_wait - last_wait * last_wait
        totals[at(GAP_SQUARE_SUM, site)] += larger(added, 0.0)


@inline
def _add_late(
    totals: Vector[float],
    rank: Vector[float],
    arriving: Vector[float],
    deadline: float,
    chance: float,
    site_count: int,
) -> None:
    """Of the requests that a rank is about to reach, count those that it serves too late."""
    for site in range(site_count):
        first_request = larger(rank[at(RANKED_REQUEST, site)], 0.0)
        first_on_time = arriving[at(DELIVERY, site)] - deadline
        late = smaller(arriving[at(LAST_REQUEST, site)], first_on_time) - first_request
        if late <= INSTANT:
            late = 0.0
        totals[at(LATE_SUM, site)] += chance * late


@inline
def _insert_request(rank: Vector[float], arriving: Vector[float], site_count: int) -> None:
    """At each site, keep the later last request in a rank, and move the other down.

    An owner has only one rank, so nothing moves on past the one that it held. A radar's request
    moves on even where it is kept.
    """
    for site in range(site_count):
        held_request = rank[at(RANKED_REQUEST, site)]
        moving_request = arriving[at(LAST_REQUEST, site)]
        held_owner = rank[at(RANKED_OWNER, site)]
        moving_owner = arriving[at(MOVING_OWNER, site)]
        passed_request = smaller(held_request, moving_request)
        if held_owner == arriving[at(OWNER, site)]:
            passed_request = NO_ACCESS
        if arriving[at(OWNER, site)] == RADAR:
            passed_request = moving_request
        kept, passed = swapped_if(moving_request >= held_request, held_owner, moving_owner)
        rank[at(RANKED_REQUEST, site)] = larger(held_request, moving_request)
        rank[at(RANKED_OWNER, site)] = kept
        arriving[at(LAST_REQUEST, site)] = passed_request
        arriving[at(MOVING_OWNER, site)] = passed
