"""What a timeline keeps of each site's waits, for percentile_waits.py.

Requests that are served at the same instant make a *ramp*: each waits a second less than the one a
second before it. A gap is a ramp from its length down to 0. The time in which a ramp's requests
wait longer than w is

    max(its upper end - w, 0) - max(its lower end - w, 0)

So each *end* counts alone, with a sign. Only a w between a *floor* and a *ceiling* will be asked
for. An end under the floor then adds nothing, and those over the ceiling need only be summed. The
few between are listed. Times are in seconds.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import as_int64, unsigned
from ..runtime.types import Matrix, Vector
from .rows import at, new_rows

# A list's rows. The first is filled from column 0, with the ends of the current run.
END = 0
SUM_OVER = 1  # of the ends over the ceiling, each with its sign
SIGNS_OVER = 2
LISTED = 3  # it counts on past the end of the site's list, to show the need
ROW_COUNT = 4

UPPER = 1.0
LOWER = -1.0
# Adding this and taking it away rounds an end to 15 µs. Sums are then exact, in whatever order.
ROUNDER = 2.0**36


class WaitList(NamedTuple):
    """The ends of the ramps at a block's sites."""

    rows: Vector[float]  # empty if no waits are kept
    ends: Matrix[float]  # [place, site], so that a run writes to few cache lines; each has its sign
    floor: float
    ceiling: float


@allocating
def new_wait_list(site_count: int, ends_a_site: int, floor: float, ceiling: float) -> WaitList:
    """Allocate a list for so many sites, if any. It must be reset before use."""
    rows = new_rows(ROW_COUNT * (site_count > 0), np.float64)
    return WaitList(rows, np.empty((ends_a_site, site_count)), floor, ceiling)


@allocating
def no_wait_list() -> WaitList:
    """Return the list for a timeline whose waits are not wanted."""
    return new_wait_list(as_int64(0), as_int64(0), np.inf, np.inf)


@inline
def is_listing(wait_list: WaitList) -> bool:
    """Return whether a timeline must give its ramps to the list."""
    return len(wait_list.rows) > 0


@inline
def reset_wait_list(wait_list: WaitList, site_count: int) -> None:
    """Forget the waits of so many sites."""
    for row in range(ROW_COUNT * is_listing(wait_list)):
        for site in range(site_count):
            wait_list.rows[at(row, site)] = 0.0


@kernel
def add_ends(wait_list: WaitList, sign: float, first_site: int, site_count: int) -> None:
    """Take in the UPPER or LOWER ends in the row END. A site that has none holds 0 or less."""
    rows = wait_list.rows
    totals = rows[first_site:]
    count_between = 0
    for site in range(site_count):
        end = rows[at(END, site)] + ROUNDER - ROUNDER
        is_over = end > wait_list.ceiling
        totals[at(SUM_OVER, site)] += sign * is_over * end
        totals[at(SIGNS_OVER, site)] += sign * is_over
        count_between += (end > wait_list.floor) & (end <= wait_list.ceiling)

    site = 0
    while count_between > 0:
        end = rows[at(END, site)] + ROUNDER - ROUNDER
        if wait_list.floor < end <= wait_list.ceiling:
            count_between -= 1
            place = int(totals[at(LISTED, site)])
            totals[at(LISTED, site)] += 1
            if place < len(wait_list.ends):
                wait_list.ends[unsigned(place), unsigned(first_site + site)] = sign * end
        site += 1
