"""Per-longitude totals of gaps, updated a run of neighbouring longitudes at a time.

A block's state is one flat array of rows with a fixed stride, which lets the compiler see that the rows
do not overlap. Every loop over a run is free of branches.
"""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import INSTANT
from ..runtime.compiler import Array, allocating, inline, kernel, unsigned, whole
from ..runtime.records import TALLY_ROWS

BLOCK = 4096  # longitudes at a time
LANES = 8  # runs are padded to whole vectors, since a scalar tail costs as much as the rest of a loop
STRIDE = BLOCK + 5 * LANES  # not a power of two, so that rows fall in different cache sets
FIRST, LAST, LONGEST, COUNT, LENGTH, SQUARE, OPENED = range(TALLY_ROWS)
ENTRY, EXIT, SITE, COS_SITE, SIN_SITE = range(TALLY_ROWS, TALLY_ROWS + 5)
RAW_ENTRY, RAW_EXIT, HELD_ENTRY, HELD_EXIT, SEARCH_FROM, SEARCH_TO, ROWS = range(SIN_SITE + 1, SIN_SITE + 8)
NONE = -1e30  # as an entry and an exit: no access


class Block(NamedTuple):
    rows: Array
    levels: int  # of the sorting network
    pending: Array  # two rows a level: accesses held back until earlier ones have had their chance
    listing: Array  # [site, gap, start or end]; empty unless each complete gap is wanted


@inline
def at(row: int, site: int) -> int:
    return unsigned(row * STRIDE) + unsigned(site)


@allocating
def new_rows(count: int) -> Array:
    """Rows that start on cache lines."""
    rows = np.empty(count * STRIDE + LANES)
    skipped = -whole(rows.ctypes.data) // 8 % LANES
    return rows[skipped : skipped + count * STRIDE]


@kernel
def fill_row(rows: Array, row: int, first: int, end: int, value: float) -> None:
    for site in range(first, end):
        rows[at(row, site)] = value


@kernel
def reset(block: Block, size: int) -> None:
    for row in range(TALLY_ROWS):
        fill_row(block.rows, row, 0, size + LANES, -1.0 if row == LAST or row == OPENED else 0.0)
    for row in range(2 * block.levels):
        fill_row(block.pending, row, 0, size + LANES, NONE)


@inline
def _exchange(rows: Array, level: Array, first: int, end: int) -> None:
    """One rank of a sorting network. Entries and exits may be sorted apart: the union stays the same."""
    for site in range(first, end):
        entry, held_entry = rows[at(ENTRY, site)], level[at(0, site)]
        exit, held_exit = rows[at(EXIT, site)], level[at(1, site)]
        rows[at(ENTRY, site)], level[at(0, site)] = min(entry, held_entry), max(entry, held_entry)
        rows[at(EXIT, site)], level[at(1, site)] = min(exit, held_exit), max(exit, held_exit)


@kernel
def _list_gaps(block: Block, first: int, end: int) -> None:
    rows = block.rows
    for site in range(first, end):
        last, entry, count = rows[at(LAST, site)], rows[at(ENTRY, site)], int(rows[at(COUNT, site)])
        if last >= 0 and entry - last > INSTANT and count < block.listing.shape[1]:
            block.listing[site, count, 0], block.listing[site, count, 1] = last, entry


@inline
def _add_to_totals(rows: Array, first: int, end: int) -> int:
    late = 0
    for site in range(first, end):
        entry, last, opened = rows[at(ENTRY, site)], rows[at(LAST, site)], rows[at(OPENED, site)]
        late += (entry >= 0) & (entry < opened - INSTANT)
        opens = entry - last > INSTANT
        gap = entry - last if opens & (last >= 0) else 0.0
        rows[at(FIRST, site)] += entry if opens & (last < 0) else 0.0
        rows[at(OPENED, site)] = max(opened, entry if opens else -1.0)
        rows[at(LAST, site)] = max(last, rows[at(EXIT, site)])
        rows[at(LONGEST, site)] = max(rows[at(LONGEST, site)], gap)
        rows[at(COUNT, site)] += 1.0 if gap > 0 else 0.0
        rows[at(LENGTH, site)] += gap
        rows[at(SQUARE, site)] += gap * gap
    return late


@kernel
def absorb(block: Block, first: int, end: int) -> bool:
    """Count the accesses in the ENTRY and EXIT rows.

    False if one of them belongs before a gap that is already counted: more levels are needed.
    """
    rows, padded_first, padded_end = block.rows, first & -LANES, (end + LANES - 1) & -LANES
    for row in range(ENTRY, EXIT + 1):
        for lane in range(LANES):  # before site 0 lies the unused end of another row
            rows[at(row, first) - unsigned(1 + lane)] = rows[at(row, end + lane)] = NONE
    for level in range(block.levels):
        _exchange(rows, block.pending[2 * level * STRIDE :], padded_first, padded_end)
    if block.listing.shape[1] > 0:
        _list_gaps(block, padded_first, padded_end)
    return _add_to_totals(rows, padded_first, padded_end) == 0


@kernel
def flush(block: Block, size: int) -> bool:
    in_order = True
    for _ in range(block.levels):
        for row in range(ENTRY, EXIT + 1):
            fill_row(block.rows, row, 0, size, -NONE)
        in_order &= absorb(block, 0, size)
    return in_order
