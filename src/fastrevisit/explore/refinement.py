"""Computing a map from coarse to fine, in pieces so short that little is lost by stopping."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product
from math import ceil, sqrt
from time import perf_counter

import numpy as np

from ..runners.abandoning import abandoned_when

PIECE_SECONDS = 0.25
_MOST_GROWTH = (
    64  # a few designs may all be out of reach, which says little about the cost of the rest
)

Grids = tuple[np.ndarray, np.ndarray]  # values and statuses
Compute = Callable[[np.ndarray, np.ndarray], Grids]  # takes the indices of rows and columns


def at_once(compute: Compute, height: int, width: int) -> Grids | None:
    """None if it takes longer than a piece may."""
    deadline = perf_counter() + PIECE_SECONDS
    with suppress(InterruptedError), abandoned_when(lambda: perf_counter() > deadline):
        return compute(np.arange(height), np.arange(width))
    return None


def _next_stride(stride: int, cells: int, sampled: int, seconds: float) -> int:
    affordable = sampled * min(2 * PIECE_SECONDS / seconds, _MOST_GROWTH)
    return min(ceil(sqrt(cells / affordable)), max(stride // 2, 1))


def refine(
    compute: Compute, height: int, width: int
) -> Iterator[tuple[np.ndarray, np.ndarray, float]]:
    """After each piece, the values and statuses so far, with the share that is final."""
    values = np.full((height, width), np.nan)
    status = np.zeros((height, width), np.int8)
    stride = max(height, width)
    seconds_a_cell = 0.0
    while True:
        rows, columns = (
            np.arange(min(stride, size) // 2, size, stride) for size in (height, width)
        )
        nearest_row = np.minimum(np.arange(height) // stride, len(rows) - 1)
        nearest_column = np.minimum(np.arange(width) // stride, len(columns) - 1)
        sampled = len(rows) * len(columns)
        pieces = max(ceil(sampled * seconds_a_cell / PIECE_SECONDS), 1)
        down = min(pieces, len(rows))
        across = min(ceil(pieces / len(rows)), len(columns))
        seconds = 0.0
        # Interleaved, so that each piece has its share of the dear designs.
        for count, (row, column) in enumerate(product(range(down), range(across)), 1):
            started = perf_counter()
            parts = compute(rows[row::down], columns[column::across])
            seconds += perf_counter() - started
            ys = np.flatnonzero(nearest_row % down == row)
            xs = np.flatnonzero(nearest_column % across == column)
            for whole, part in zip((values, status), parts, strict=True):
                whole[np.ix_(ys, xs)] = part[nearest_row[ys] // down][
                    :, nearest_column[xs] // across
                ]
            yield values.copy(), status.copy(), count / (down * across) if stride == 1 else 0.0
        if stride == 1:
            return
        seconds = max(seconds, 1e-6)
        stride = _next_stride(stride, height * width, sampled, seconds)
        seconds_a_cell = seconds / sampled
