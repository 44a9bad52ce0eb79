"""The grid method's working arrays, and the names of their rows."""

from typing import Any

import numpy as np

from ..runtime.compiler import allocating, inline
from ..runtime.job import SITE_TOTAL_ROWS
from ..runtime.primitives import as_int64, unsigned
from ..runtime.types import Vector

WIDEST_SPAN = 4096  # longitudes at a time
LANES = (
    8  # runs are padded to whole vectors, since a scalar tail costs as much as the rest of a loop
)
STRIDE = WIDEST_SPAN + 5 * LANES  # not a power of two, so that rows fall in different cache sets
FIRST, LAST, LONGEST, COUNT, LENGTH, SQUARE, OPENED = range(SITE_TOTAL_ROWS)
# Where only some sites are kept: the first such from here on, and the end of the last such before here.
SITE, COS_SITE, SIN_SITE, NEXT_KEPT, KEPT_UNTIL, ROWS = range(SITE_TOTAL_ROWS, SITE_TOTAL_ROWS + 6)
# The run in hand has rows of its own, which start at its first vector and so stay in the fastest cache.
ENTRY, EXIT, RAW_ENTRY, RAW_EXIT, HELD_ENTRY, HELD_EXIT, SEARCH_FROM, SEARCH_TO, RUN_ROWS = range(9)
GAP_END, GAP_START = ENTRY, EXIT  # the same rows, further on
# Patches are evaluated in single precision, from their own middle, which doubles the sites in a vector.
BRIEF_ENTRY, BRIEF_EXIT, RAMP, PLACE, BRIEF_ROWS = range(5)
NEVER_SEEN = -1e15  # in the LAST row


@inline
def at(row: int, site: int) -> int:
    return unsigned(row * STRIDE) + unsigned(site)


@allocating
def new_rows(count: int, kind: Any) -> Vector[float]:
    """Rows that start on cache lines."""
    rows = np.empty(count * STRIDE + 2 * LANES, kind)
    skipped = -as_int64(rows.ctypes.data) % 64 // rows.itemsize
    return rows[skipped : skipped + count * STRIDE]
