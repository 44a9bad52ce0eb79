"""The grid method's working arrays, and the names of their rows.

Each array has a column for each site. It is flat, with a fixed stride from row to row, which lets
the compiler see that the rows do not overlap. Index it with `at(row, site)`.
"""

from typing import Any, NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline
from ..runtime.primitives import as_int64, unsigned
from ..runtime.types import Record, Vector, layout

MAX_BLOCK_SITES = 4096
# Sites in a SIMD vector. Runs are padded to whole vectors, since a scalar tail costs as much as the
# rest of a loop.
VECTOR_SITES = 8
# Whole cache lines in either precision, but no power of two, so that rows fall in different sets.
STRIDE = MAX_BLOCK_SITES + 6 * VECTOR_SITES
CACHE_LINE = 64  # bytes

# The *site rows* have a column for each site of a block. They begin with the site totals.
FIRST_ENTRY = 0  # s
LAST_EXIT = 1  # s
LONGEST_GAP = 2  # s; this and the next three cover the gaps between two accesses
GAP_COUNT = 3
GAP_SUM = 4  # s
GAP_SQUARE_SUM = 5  # s²
LATE_SUM = 6  # s in which a request would miss the deadline
PERCENTILE_WAIT = 7  # s; percentile_waits.py fills this in, once the others are complete
TOTAL_ROWS = PERCENTILE_WAIT + 1  # how many totals there are
# Deliveries have no use for two of them. There, these two are over the *stranded* requests, which
# a first look takes and never delivers.
STRANDED_SUM = GAP_SUM  # s
STRANDED_SQUARE_SUM = GAP_COUNT  # s²; twice the integral of their waits until the window ends
# The rest serve the counting.
COUNTED_UNTIL = 8  # s; a gap that ends before this comes out of order
LONGITUDE = 9  # rad
COS_LONGITUDE = 10  # these two are filled only under a limit on the Sun
SIN_LONGITUDE = 11
# These two are filled only where a region excludes some of the block's sites.
NEXT_INCLUDED = 12  # the first included site from this one on
INCLUDED_END = 13  # one past the last included site before this one
WEATHER_TIME = 14  # s into the weather's day, as the window opens; filled only under clouds
SITE_ROW_COUNT = 15

NEVER_SEEN = -1e15  # s; the first entry and last exit of a site that has had no access

# The *double rows* hold the times of the current run, in seconds and double precision. Column 0 is
# the start of the run's first vector, so these rows stay in the fastest cache.
ENTRY = 0  # NO_ACCESS, here and in EXIT, where a site has none
EXIT = 1
UNCLIPPED_ENTRY = 2  # these four are for accesses/daylight.py
UNCLIPPED_EXIT = 3
HELD_ENTRY = 4
HELD_EXIT = 5
SEARCH_FROM = 6  # these two are for accesses/approaches.py
SEARCH_TO = 7
DOUBLE_ROW_COUNT = 8
# Counting turns each access, in place, into the gap before it.
GAP_END = ENTRY
GAP_START = EXIT

# The *single rows* hold ENTRY and EXIT too, but in single precision, which doubles the sites in a
# vector. To keep their digits, those times count from the middle of the patch. Two more follow.
COLUMN_NUMBER = 2  # 0, 1, 2 and so on
PATCH_COORDINATE = 3  # of a listed site: -1 at the patch's west end, and 1 at its east end
SINGLE_ROW_COUNT = 4

SINGLE, DOUBLE = range(2)  # precisions


class RunTimes(NamedTuple):
    """Says which rows hold the current run's entries and exits, and which sites they are for."""

    precision: int  # SINGLE for the single rows, or DOUBLE for the double rows
    first_site: int  # in the block; these two are padded to whole vectors
    site_count: int
    access_count: int  # of the run's own sites, without the padding. Single precision only
    origin: float  # s; the time from which the entries and exits count. Single precision only


class RunSource(Record):
    """Whose accesses the current run has."""

    satellite: int  # a number that tells it from the others, if that matters
    series_index: int
    is_radar: int
    min_duration: float  # s
    may_be_pieces: int  # whether an access may go on in another run


RUN_SOURCE = layout(RunSource)


@inline
def at(row: int, site: int) -> int:
    """Return the index of one row's value for one site."""
    return unsigned(row * STRIDE) + unsigned(site)


@allocating
def new_rows(row_count: int, dtype: Any) -> Vector[float]:
    """Allocate unfilled rows that start on a cache line."""
    rows = np.empty(row_count * STRIDE + 2 * VECTOR_SITES, dtype)
    bytes_to_next_line = -as_int64(rows.ctypes.data) % CACHE_LINE
    first = bytes_to_next_line // rows.itemsize
    return rows[first : first + row_count * STRIDE]
