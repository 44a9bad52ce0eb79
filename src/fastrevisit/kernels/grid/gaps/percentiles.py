"""Quantiles of the grid method's gaps, interpolated between ranks as NumPy does.

One site's gaps are sorted. A whole circle's may not fit in memory, so they go into a histogram.
Lengths are in seconds.
"""

from math import sqrt

import numpy as np

from ...runtime.cells import list_gap_range
from ...runtime.compiler import kernel
from ...runtime.job import Shared
from ...runtime.types import Matrix, Vector
from .gap_counter import Gap

# Bins are even in the square root of the length, so each is at most 0.003% of the longest gap wide.
BINS = 65536
BIN_COUNT, BIN_SHORTEST, BIN_LONGEST, BIN_FIELDS = range(4)  # what a bin keeps of its gaps


@kernel
def sort_gaps(gaps: Vector[Gap], gap_count: int) -> None:
    """Move each gap to start at 0, so that its end is its length, and Shell-sort them by that."""
    for index in range(gap_count):
        gaps[index].end -= gaps[index].start
        gaps[index].start = 0.0
    stride = gap_count
    while stride > 1:
        stride = max(stride * 5 // 11, 1)
        for index in range(stride, gap_count):
            length = gaps[index].end
            place = index
            while place >= stride and gaps[place - stride].end > length:
                gaps[place].end = gaps[place - stride].end
                place -= stride
            gaps[place].end = length


@kernel
def sorted_quantile(gaps: Vector[Gap], gap_count: int, share: float) -> float:
    """Return the length that a share (0 to 1) of the gaps do not exceed, after `sort_gaps`."""
    rank = share * (gap_count - 1)
    rank_below = int(rank)
    below = gaps[rank_below].end
    above = gaps[min(rank_below + 1, gap_count - 1)].end
    return below + (rank - rank_below) * (above - below)


@kernel
def add_to_histogram(
    histogram: Matrix[float], gaps: Vector[Gap], gap_count: int, longest: float
) -> None:
    """Add one site's gaps to a histogram whose last bin ends at the length `longest`."""
    for index in range(gap_count):
        length = gaps[index].end - gaps[index].start
        bin_index = min(int(BINS * sqrt(length / longest)), BINS - 1)
        row = histogram[bin_index]
        if row[BIN_COUNT] == 0:
            shortest = length
        else:
            shortest = min(row[BIN_SHORTEST], length)
        row[BIN_SHORTEST] = shortest
        row[BIN_LONGEST] = max(row[BIN_LONGEST], length)
        row[BIN_COUNT] += 1


@kernel
def _length_at_rank(histogram: Matrix[float], rank: float) -> float:
    """Return the length of the gap of a rank from 0, taking each bin's gaps as evenly spaced."""
    for index in range(BINS):
        row = histogram[index]
        if rank < row[BIN_COUNT]:
            width = row[BIN_LONGEST] - row[BIN_SHORTEST]
            return row[BIN_SHORTEST] + width * rank / max(row[BIN_COUNT] - 1, 1.0)
        rank -= row[BIN_COUNT]
    return np.nan


@kernel
def histogram_quantile(histogram: Matrix[float], gap_count: float, share: float) -> float:
    """Return the length that a share (0 to 1) of the histogram's gaps do not exceed."""
    rank = share * (gap_count - 1)
    rank_below = np.floor(rank)
    below = _length_at_rank(histogram, rank_below)
    above = _length_at_rank(histogram, np.ceil(rank))
    return below + (rank - rank_below) * (above - below)


@kernel
def list_histogram(
    shared: Shared, cell_index: int, histogram: Matrix[float], site_count: float
) -> None:
    """Add each bin that has gaps to `shared.gap_ranges`, with its count for an average site."""
    for index in range(BINS):
        row = histogram[index]
        if row[BIN_COUNT] > 0:
            gaps_per_site = row[BIN_COUNT] / site_count
            list_gap_range(shared, cell_index, row[BIN_SHORTEST], row[BIN_LONGEST], gaps_per_site)
