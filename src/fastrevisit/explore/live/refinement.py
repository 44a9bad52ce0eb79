"""Computing a map from coarse to fine, in pieces so short that little is lost by stopping."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from itertools import product
from math import ceil
from time import perf_counter

import numpy as np

from ...runners.waiting.abandoning import abandoned_when
from ..scene import Cells, Lattice

PIECE_SECONDS = 0.25
# A few designs may all be out of reach, which says little about the cost of the rest.
_MOST_GROWTH = 64

Grids = tuple[np.ndarray, np.ndarray]  # values and statuses
Compute = Callable[[np.ndarray, np.ndarray], Grids]  # takes the indices of rows and columns


def for_at_most(seconds: float) -> AbstractContextManager[None]:
    """Return a context in which this thread's computing raises InterruptedError after so long."""
    deadline = perf_counter() + seconds
    return abandoned_when(lambda: perf_counter() > deadline)


def at_once(compute: Compute, height: int, width: int) -> Grids | None:
    """Compute a whole map in one go, or return None if that takes longer than a piece may."""
    with suppress(InterruptedError), for_at_most(PIECE_SECONDS):
        return compute(np.arange(height), np.arange(width))
    return None


def _indices(size: int, stride: int) -> np.ndarray:
    """Return the indices that are this stride apart along a side, the middle one among them.

    They include those of every longer stride, so no cell is computed twice.
    """
    return np.arange(size // 2 % stride, size, stride)


def _nearest(size: int, indices: np.ndarray) -> np.ndarray:
    return indices[np.searchsorted((indices[1:] + indices[:-1]) / 2, np.arange(size))]


def _next_stride(stride: int, cells: int, affordable: float) -> int:
    stride //= 2
    while stride > 1 and cells / (stride // 2) ** 2 <= affordable:
        stride //= 2
    return stride


def _pieces(lattice: Lattice, finer: Lattice, seconds_a_cell: float) -> Iterator[Lattice]:
    """Yield the cells that the finer lattice adds, in pieces of about PIECE_SECONDS each.

    The pieces are interleaved, so that each has its share of the dear designs.
    """
    new_rows = np.setdiff1d(finer[0], lattice[0])
    new_columns = np.setdiff1d(finer[1], lattice[1])
    for rows, columns in ((new_rows, finer[1]), (lattice[0], new_columns)):
        if not len(rows) or not len(columns):
            continue
        count = max(ceil(len(rows) * len(columns) * seconds_a_cell / PIECE_SECONDS), 1)
        down = min(count, len(rows))
        across = min(ceil(count / len(rows)), len(columns))
        for row, column in product(range(down), range(across)):
            yield rows[row::down], columns[column::across]


def refine(compute: Compute, height: int, width: int) -> Iterator[Cells]:
    """Compute a map from coarse to fine, and yield the map so far after each piece."""
    values = np.full((height, width), np.nan)
    status = np.zeros((height, width), np.int8)
    is_computed = np.zeros((height, width), bool)
    lattice = (np.empty(0, int), np.empty(0, int))
    stride = 1 << (max(height, width) - 1).bit_length()
    seconds_a_cell = 0.0
    while True:
        finer = (_indices(height, stride), _indices(width, stride))
        nearest = np.ix_(_nearest(height, finer[0]), _nearest(width, finer[1]))
        cells = 0
        seconds = 1e-6
        for piece in _pieces(lattice, finer, seconds_a_cell):
            started = perf_counter()
            values[np.ix_(*piece)], status[np.ix_(*piece)] = compute(*piece)
            seconds += perf_counter() - started
            cells += len(piece[0]) * len(piece[1])
            seconds_a_cell = seconds / cells

            is_computed[np.ix_(*piece)] = True
            has_neighbour = is_computed[nearest]
            values = np.where(has_neighbour, values[nearest], values)
            status = np.where(has_neighbour, status[nearest], status)
            whole = finer if has_neighbour.all() else lattice
            seconds_left = seconds_a_cell * np.count_nonzero(~is_computed)
            yield Cells(values.copy(), status.copy(), is_computed.copy(), whole, seconds_left)
        if stride == 1:
            return
        lattice = finer
        affordable = _MOST_GROWTH * float(is_computed.sum())
        if seconds_a_cell:
            affordable = min(affordable, 2 * PIECE_SECONDS / seconds_a_cell)
        stride = _next_stride(stride, height * width, affordable)
