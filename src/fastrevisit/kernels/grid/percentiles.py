"""Quantiles of the grid method's gaps, interpolated between ranks as NumPy does."""

from math import sqrt

import numpy as np

from ..runtime.cells import list_gap_range
from ..runtime.compiler import kernel
from ..runtime.job import Shared
from ..runtime.types import Matrix, Vector
from .gap_counter import Gap

BINS = 65536
NUMBER, SHORTEST, LONGEST = range(3)


@kernel
def sort_gaps(gaps: Vector[Gap], count: int) -> None:
    """Replace the ends of one site's gaps by their lengths, in order (Shell sort)."""
    for index in range(count):
        gaps[index].end -= gaps[index].start
    stride = count
    while stride > 1:
        stride = max(stride * 5 // 11, 1)
        for index in range(stride, count):
            length = gaps[index].end
            while index >= stride and gaps[index - stride].end > length:
                gaps[index].end = gaps[index - stride].end
                index -= stride
            gaps[index].end = length


@kernel
def sorted_quantile(gaps: Vector[Gap], count: int, share: float) -> float:
    rank = share * (count - 1)
    below = gaps[int(rank)].end
    return below + (rank - int(rank)) * (gaps[min(int(rank) + 1, count - 1)].end - below)


@kernel
def add_to_histogram(
    histogram: Matrix[float], gaps: Vector[Gap], count: int, longest: float
) -> None:
    """A whole circle's gaps may not fit in memory. A bin is at most 0.003% of the longest gap wide."""
    for index in range(count):
        length = gaps[index].end - gaps[index].start
        row = histogram[min(int(BINS * sqrt(length / longest)), BINS - 1)]
        row[SHORTEST] = min(row[SHORTEST], length) if row[NUMBER] else length
        row[LONGEST] = max(row[LONGEST], length)
        row[NUMBER] += 1


@kernel
def _at_rank(histogram: Matrix[float], rank: float) -> float:
    for index in range(BINS):
        row = histogram[index]
        if rank < row[NUMBER]:
            return row[SHORTEST] + (row[LONGEST] - row[SHORTEST]) * rank / max(row[NUMBER] - 1, 1.0)
        rank -= row[NUMBER]
    return np.nan


@kernel
def histogram_quantile(histogram: Matrix[float], count: float, share: float) -> float:
    rank = share * (count - 1)
    below = _at_rank(histogram, np.floor(rank))
    return below + (rank - np.floor(rank)) * (_at_rank(histogram, np.ceil(rank)) - below)


@kernel
def list_histogram(shared: Shared, cell: int, histogram: Matrix[float], places: float) -> None:
    for index in range(BINS):
        row = histogram[index]
        if row[NUMBER] > 0:
            list_gap_range(shared, cell, row[SHORTEST], row[LONGEST], row[NUMBER] / places)
