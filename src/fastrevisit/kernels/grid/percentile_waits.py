"""The wait that a percentile of each site's requests do not exceed.

See "The worst place" in kernels/README.md. A site's *late time* at w is the length of time in which
a request waits longer than w. It falls as w rises, in straight *pieces* between the ends that
wait_list.py defines. The percentile is the least w whose late time is *allowed*.

Where sites share a cell, only the worst matters. So a few go first, as *pilots*. From then on the
worst so far is the list's floor, and its ceiling is a little higher. Times are in seconds.
"""

from math import copysign
from typing import NamedTuple

import numpy as np

from ...units import DAY, HOUR
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import as_int64, larger, smaller, unsigned
from ..runtime.records import INSTANT, NO_ACCESS, Design
from ..runtime.types import Record, Vector, layout
from .accesses.scenario import Scenario, longest_wait
from .rows import FIRST_ENTRY, LAST_EXIT, LONGEST_GAP, MAX_BLOCK_SITES, PERCENTILE_WAIT, at
from .sites import SiteBlock, is_included
from .wait_list import (
    END,
    LISTED,
    SIGNS_OVER,
    SUM_OVER,
    UPPER,
    WaitList,
    add_ends,
    new_wait_list,
)

MAX_LISTED_ENDS = 1 << 21  # in one block, unless one site alone has more
SITES_A_PILOT = 24
# A ceiling leaves room for a site that has so many more late ramps than the worst so far. If no
# site has been solved, it is higher than the floor by a share. It has a least headroom too.
SPARE_RAMPS = 12
HEADROOM_SHARE = 0.04
LEAST_HEADROOM = 1.0


class PercentileSearch(Record):
    """What is kept from one block of a circle's sites to the next."""

    allowed: float
    floor: float
    ceiling: float
    headroom: float  # for the next ceiling
    shares_floor: int  # whether the sites share a cell
    most_sites: int  # in the next block
    ends_a_site: int  # the space that each of those needs, by the last block


PERCENTILE_SEARCH = layout(PercentileSearch)


class Ends(NamedTuple):
    """What a wait list has kept of one site."""

    listed: Vector[float]
    sum_over: float
    signs_over: float


class Piece(NamedTuple):
    """From `low` to `high`, the late time at w is `intercept` - `slope` * w."""

    low: float
    high: float
    intercept: float
    slope: float


@inline
def start_search(
    search: PercentileSearch, design: Design, site_count: int, shares_floor: bool
) -> None:
    """Prepare for the first block of so many sites."""
    search.allowed = (100 - design.percentile) / 100 * design.days * DAY
    search.floor = design.settled_wait * HOUR
    search.ceiling = np.inf
    search.headroom = HEADROOM_SHARE * search.floor + LEAST_HEADROOM
    search.shares_floor = shares_floor
    search.most_sites = site_count
    search.ends_a_site = 0
    if search.allowed == 0:  # then it is the longest wait, which needs no list
        search.floor = np.inf
    elif shares_floor and search.floor > 0:
        search.ceiling = search.floor + search.headroom
    else:
        search.most_sites = 1 + site_count // SITES_A_PILOT


@allocating
def wait_list_for(search: PercentileSearch, block: SiteBlock) -> WaitList:
    """Allocate a block's list. Its sites share all the space, in case they need more now."""
    space = max(MAX_LISTED_ENDS // max(block.site_count, 1), search.ends_a_site)
    floor = larger(search.floor, INSTANT)
    return new_wait_list(block.site_count, space, floor, search.ceiling)


@kernel
def write_percentiles(
    search: PercentileSearch,
    wait_list: WaitList,
    site_rows: Vector[float],
    scenario: Scenario,
    block: SiteBlock,
) -> bool:
    """Fill the row PERCENTILE_WAIT of a counted block. A site no worse than the floor may get 0.

    Return False if the block must be counted again, with more space or a higher ceiling.
    """
    _add_cut_waits(wait_list, site_rows, scenario.window, block.site_count)
    if not _has_space(search, wait_list, block.site_count):
        return False

    highest_guess = 0.0  # for a site that is over the ceiling
    last_found = search.floor  # neighbours are alike, so this is a good first guess
    for site in range(block.site_count):
        first_entry = site_rows[at(FIRST_ENTRY, site)]
        last_exit = site_rows[at(LAST_EXIT, site)]
        longest = longest_wait(scenario, first_entry, site_rows[at(LONGEST_GAP, site)], last_exit)
        ends = _ends_of(wait_list, site)
        wait = 0.0
        if longest == np.inf or search.allowed == 0:
            wait = longest
        elif longest <= search.floor or not is_included(site_rows, block, site):
            pass
        elif longest > search.ceiling and _late_time_over(ends, search.ceiling) > search.allowed:
            highest_guess = max(highest_guess, _guess_beyond(ends, search, longest))
        elif _late_time(ends, search.floor) > search.allowed:
            high = min(longest, search.ceiling)
            wait = least_allowed(ends, search.allowed, search.floor, high, last_found)
            last_found = wait
            if search.shares_floor:
                search.floor = wait
                search.headroom = _headroom_over(ends, wait, search.allowed)
        site_rows[at(PERCENTILE_WAIT, site)] = wait

    if highest_guess > 0:
        search.floor = search.ceiling
    if search.shares_floor:  # then far fewer ends will be listed than for the pilots
        search.ceiling = max(search.floor, highest_guess) + search.headroom
        if wait_list.ceiling == np.inf:
            search.most_sites = MAX_BLOCK_SITES
            search.ends_a_site = 0
    return highest_guess == 0


@inline
def _add_cut_waits(
    wait_list: WaitList, site_rows: Vector[float], window: float, site_count: int
) -> None:
    """Add the waits that the window's start and its end cut, which the timeline leaves out."""
    for site in range(site_count):
        wait_list.rows[at(END, site)] = site_rows[at(FIRST_ENTRY, site)]
    add_ends(wait_list, UPPER, as_int64(0), site_count)
    for site in range(site_count):
        wait_list.rows[at(END, site)] = window - site_rows[at(LAST_EXIT, site)]
    add_ends(wait_list, UPPER, as_int64(0), site_count)


@inline
def _has_space(search: PercentileSearch, wait_list: WaitList, site_count: int) -> bool:
    """Return whether every site's ends are listed, and size the next block by their count."""
    most_ends = 1
    for site in range(site_count):
        most_ends = max(most_ends, int(wait_list.rows[at(LISTED, site)]))
    search.ends_a_site = most_ends + most_ends // 4
    search.most_sites = max(MAX_LISTED_ENDS // search.ends_a_site, 1)
    return most_ends <= len(wait_list.ends)


@inline
def _ends_of(wait_list: WaitList, site: int) -> Ends:
    """Return the ends of one site."""
    rows = wait_list.rows
    listed = wait_list.ends[: int(rows[at(LISTED, site)]), site]
    return Ends(listed, rows[at(SUM_OVER, site)], rows[at(SIGNS_OVER, site)])


@inline
def _headroom_over(ends: Ends, percentile: float, allowed: float) -> float:
    """Return how much higher a site's percentile would be with SPARE_RAMPS more late ramps."""
    ramp_count = max(_piece_at(ends, percentile).slope, 1.0)
    late_a_ramp = allowed / ramp_count
    return SPARE_RAMPS * late_a_ramp / ramp_count + LEAST_HEADROOM


@inline
def _guess_beyond(ends: Ends, search: PercentileSearch, longest: float) -> float:
    """Guess generously at a percentile that is over the ceiling, from the slope there."""
    if ends.signs_over <= 0:
        return longest
    root = (ends.sum_over - search.allowed) / ends.signs_over
    return min(2 * root - search.ceiling, longest)


@inline
def _late_time_over(ends: Ends, wait: float) -> float:
    """Return the part of the late time that comes from ends over the ceiling."""
    return ends.sum_over - ends.signs_over * wait


@inline
def _late_time(ends: Ends, wait: float) -> float:
    """Return for how long requests wait longer than a wait between the floor and the ceiling."""
    late = _late_time_over(ends, wait)
    for index in range(len(ends.listed)):
        signed = ends.listed[unsigned(index)]
        late += copysign(larger(abs(signed) - wait, 0.0), signed)
    return late


@kernel
def _piece_at(ends: Ends, wait: float) -> Piece:
    """Return the piece of the late time that holds a wait, and goes on above it."""
    low = 0.0
    high = np.inf
    intercept = ends.sum_over
    slope = ends.signs_over
    for index in range(len(ends.listed)):
        signed = ends.listed[unsigned(index)]
        end = abs(signed)
        is_above = 1.0 * (end > wait)
        intercept += is_above * signed
        slope += copysign(is_above, signed)
        low = larger(low, (1 - is_above) * end)
        high = smaller(high, end - (1 - is_above) * NO_ACCESS)
    return Piece(low, high, intercept, slope)


@kernel
def least_allowed(ends: Ends, allowed: float, low: float, high: float, guess: float) -> float:
    """Return the least wait whose late time is allowed, which lies over `low` and up to `high`.

    Each step of Newton's method rules out a whole piece. The result comes from its own piece alone,
    so that not even its rounding depends on the floor, the ceiling or the guess.
    """
    while low < high:
        if not low <= guess < high:
            guess = low + 0.5 * (high - low) * (high - low > INSTANT)
        piece = _piece_at(ends, guess)
        root = np.inf
        if piece.slope > 0:
            root = (piece.intercept - allowed) / piece.slope
        if piece.low < root <= piece.high and root < np.inf:
            return min(root, high)
        if piece.intercept - piece.slope * guess > allowed:
            low = piece.high
        else:
            high = piece.low
        guess = root
    return high
