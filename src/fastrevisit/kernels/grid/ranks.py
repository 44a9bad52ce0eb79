"""Quantiles of the grid method's gaps, interpolated between ranks as NumPy does."""

from math import sqrt

import numpy as np

from ..runtime.compiler import Array, kernel

BINS = 65536
NUMBER, SHORTEST, LONGEST = range(3)


@kernel
def sort_gaps(gaps: Array, count: int) -> None:
    """Replace one site's [start, end] rows by their lengths, in order, in the first column (Shell sort)."""
    for index in range(count):
        gaps[index, 0] = gaps[index, 1] - gaps[index, 0]
    stride = count
    while stride > 1:
        stride = max(stride * 5 // 11, 1)
        for index in range(stride, count):
            length = gaps[index, 0]
            while index >= stride and gaps[index - stride, 0] > length:
                gaps[index, 0] = gaps[index - stride, 0]
                index -= stride
            gaps[index, 0] = length


@kernel
def sorted_quantile(gaps: Array, count: int, share: float) -> float:
    rank = share * (count - 1)
    below = gaps[int(rank), 0]
    return below + (rank - int(rank)) * (gaps[min(int(rank) + 1, count - 1), 0] - below)


@kernel
def add_to_histogram(histogram: Array, gaps: Array, count: int, longest: float) -> None:
    """A whole circle's gaps may not fit in memory. A bin is at most 0.003% of the longest gap wide."""
    for index in range(count):
        length = gaps[index, 1] - gaps[index, 0]
        row = histogram[min(int(BINS * sqrt(length / longest)), BINS - 1)]
        row[SHORTEST] = min(row[SHORTEST], length) if row[NUMBER] else length
        row[LONGEST] = max(row[LONGEST], length)
        row[NUMBER] += 1


@kernel
def _at_rank(histogram: Array, rank: float) -> float:
    for index in range(BINS):
        row = histogram[index]
        if rank < row[NUMBER]:
            return row[SHORTEST] + (row[LONGEST] - row[SHORTEST]) * rank / max(row[NUMBER] - 1, 1.0)
        rank -= row[NUMBER]
    return np.nan


@kernel
def histogram_quantile(histogram: Array, count: float, share: float) -> float:
    rank = share * (count - 1)
    below = _at_rank(histogram, np.floor(rank))
    return below + (rank - np.floor(rank)) * (_at_rank(histogram, np.ceil(rank)) - below)
