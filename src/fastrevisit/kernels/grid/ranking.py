"""Each site's longest wait after the worst loss of satellites, one run of sites at a time.

See "Losses" in docs/method.md. With k lost, a wait is a time in which at most k different
satellites see the site. So each site ranks the last k + 1 different satellites by their latest
exits, and the wait that an access ends began at the lowest of those.

Accesses must be taken in order of entry. Each site's latest few wait in the *levels* of a sorting
network, as gaps do in gap_counter.py. Times are in seconds, and the loops over sites vectorise.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import as_int64, larger, smaller
from ..runtime.types import Vector
from ..runtime.units import INSTANT, NO_ACCESS
from .rows import (
    COUNTED_UNTIL,
    ENTRY,
    EXIT,
    FIRST_ENTRY,
    LAST_EXIT,
    LONGEST_GAP,
    NEVER_SEEN,
    STRIDE,
    at,
    new_rows,
)

# An access has the rows ENTRY, EXIT and SATELLITE.
SATELLITE = 2
ROWS_PER_LEVEL = 3
MOVING_SATELLITE = 3  # one more for the arriving accesses: whose exit is moving down the ranks
RANKED_EXIT = 0
RANKED_SATELLITE = 1
ROWS_PER_RANK = 2
NOBODY = -1.0  # in place of a satellite's number


class LossCounter(NamedTuple):
    """The arrays in which one block's waits are found. They are empty if nothing is lost."""

    rank_count: int
    level_count: int
    ranks: Vector[float]  # the latest exit comes first
    levels: Vector[float]  # the latest entry comes first
    arriving: Vector[float]  # the current run's accesses


@allocating
def new_loss_counter(lost: int, sorting_depth: int) -> LossCounter:
    """Return a counter with 0, 1, 2, 4, 8... levels, by the depth. It must be reset before use."""
    rank_count = 0
    level_count = 0
    arriving_rows = 0
    if lost > 0:
        rank_count = lost + 1
        level_count = (1 << sorting_depth) >> 1
        arriving_rows = MOVING_SATELLITE + 1
    return LossCounter(
        rank_count=rank_count,
        level_count=level_count,
        ranks=new_rows(ROWS_PER_RANK * rank_count, np.float64),
        levels=new_rows(ROWS_PER_LEVEL * level_count, np.float64),
        arriving=new_rows(arriving_rows, np.float64),
    )


@kernel
def reset_losses(losses: LossCounter, site_count: int) -> None:
    """Empty the ranks and the levels of so many sites."""
    for rank in range(losses.rank_count):
        for site in range(site_count):
            losses.ranks[at(ROWS_PER_RANK * rank + RANKED_EXIT, site)] = NEVER_SEEN
            losses.ranks[at(ROWS_PER_RANK * rank + RANKED_SATELLITE, site)] = NOBODY
    for row in range(ROWS_PER_LEVEL * losses.level_count):
        for site in range(site_count):
            losses.levels[at(row, site)] = NO_ACCESS


@kernel
def count_with_losses(
    losses: LossCounter,
    site_rows: Vector[float],
    double_rows: Vector[float],
    satellite: int,
    first_site: int,
    site_count: int,
) -> bool:
    """Take in one satellite's accesses, from the double rows. False if one is out of order."""
    arriving = losses.arriving
    for site in range(site_count):
        arriving[at(ENTRY, site)] = double_rows[at(ENTRY, site)]
        arriving[at(EXIT, site)] = double_rows[at(EXIT, site)]
        arriving[at(SATELLITE, site)] = satellite
    for level in range(losses.level_count):
        held = losses.levels[ROWS_PER_LEVEL * level * STRIDE + first_site :]
        _keep_later(held, arriving, site_count)
    return _count_sorted(losses, site_rows, first_site, site_count)


@kernel
def finish_losses(losses: LossCounter, site_rows: Vector[float], site_count: int) -> bool:
    """Empty the levels after the last run, and complete the totals. False if out of order.

    LONGEST_GAP then counts the wait from the window's start too, and LAST_EXIT is when the wait
    up to its end began: NEVER_SEEN, if too few satellites ever saw the site.
    """
    for level in range(losses.level_count - 1, -1, -1):
        for row in range(ROWS_PER_LEVEL):
            for site in range(site_count):
                held = losses.levels[at(ROWS_PER_LEVEL * level + row, site)]
                losses.arriving[at(row, site)] = held
        if not _count_sorted(losses, site_rows, as_int64(0), site_count):
            return False
    lowest_rank = losses.ranks[ROWS_PER_RANK * (losses.rank_count - 1) * STRIDE :]
    for site in range(site_count):
        site_rows[at(FIRST_ENTRY, site)] = 0.0
        site_rows[at(LAST_EXIT, site)] = lowest_rank[at(RANKED_EXIT, site)]
    return True


@inline
def _swapped_if(condition: bool, one: float, other: float) -> tuple[float, float]:
    """Return two finite numbers, swapped or not, exactly.

    It multiplies, because LLVM has been seen to vectorise a swap under an `if` wrongly.
    """
    swaps = 1.0 * condition
    stays = 1.0 - swaps
    return stays * one + swaps * other, stays * other + swaps * one


@inline
def _keep_later(held: Vector[float], arriving: Vector[float], site_count: int) -> None:
    """At each site, keep in a level the access that enters later, and pass on the other."""
    for site in range(site_count):
        is_later = arriving[at(ENTRY, site)] > held[at(ENTRY, site)]
        for row in (ENTRY, EXIT, SATELLITE):
            kept, passed = _swapped_if(is_later, held[at(row, site)], arriving[at(row, site)])
            held[at(row, site)] = kept
            arriving[at(row, site)] = passed


@kernel
def _count_sorted(
    losses: LossCounter, site_rows: Vector[float], first_site: int, site_count: int
) -> bool:
    """Count the waits that the arriving accesses end, and rank those. False if out of order."""
    arriving = losses.arriving
    totals = site_rows[first_site:]
    ranks = losses.ranks[first_site:]
    lowest_rank = ranks[ROWS_PER_RANK * (losses.rank_count - 1) * STRIDE :]
    any_out_of_order = 0
    for site in range(site_count):
        entry = arriving[at(ENTRY, site)]
        wait = entry - larger(lowest_rank[at(RANKED_EXIT, site)], 0.0)
        if wait <= INSTANT:
            wait = 0.0
        totals[at(LONGEST_GAP, site)] = larger(totals[at(LONGEST_GAP, site)], wait)
        counted_until = totals[at(COUNTED_UNTIL, site)]
        any_out_of_order |= (entry >= 0) & (entry < counted_until - 0.5 * INSTANT)
        totals[at(COUNTED_UNTIL, site)] = larger(counted_until, entry)
        arriving[at(MOVING_SATELLITE, site)] = arriving[at(SATELLITE, site)]

    for rank in range(losses.rank_count):
        _insert_exit(ranks[ROWS_PER_RANK * rank * STRIDE :], arriving, site_count)
    return any_out_of_order == 0


@inline
def _insert_exit(rank: Vector[float], arriving: Vector[float], site_count: int) -> None:
    """At each site, keep the later exit in a rank, and move the other down.

    A satellite has only one rank, so nothing moves on past the one that it held.
    """
    for site in range(site_count):
        held_exit = rank[at(RANKED_EXIT, site)]
        moving_exit = arriving[at(EXIT, site)]
        held_satellite = rank[at(RANKED_SATELLITE, site)]
        moving_satellite = arriving[at(MOVING_SATELLITE, site)]
        passed_exit = smaller(held_exit, moving_exit)
        if held_satellite == arriving[at(SATELLITE, site)]:
            passed_exit = NO_ACCESS
        kept, passed = _swapped_if(moving_exit >= held_exit, held_satellite, moving_satellite)
        rank[at(RANKED_EXIT, site)] = larger(held_exit, moving_exit)
        rank[at(RANKED_SATELLITE, site)] = kept
        arriving[at(EXIT, site)] = passed_exit
        arriving[at(MOVING_SATELLITE, site)] = passed
