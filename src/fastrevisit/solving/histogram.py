"""Percentiles of an area's gaps, which may be too many to keep in memory."""

from functools import cache

import numpy as np

from ..units import HOUR

BINS = 1 << 17


@cache
def _unit_edges() -> np.ndarray:
    return np.linspace(0, 1, BINS + 1) ** 2


class GapHistogram:
    """The lengths of an area's complete gaps. A bin is at most 0.002% of the longest gap wide."""

    def __init__(self, longest_hours: float) -> None:
        self._edges = (longest_hours * HOUR + 1) * _unit_edges()  # seconds
        self._weights = np.zeros(BINS)
        # A range of gaps that covers whole bins adds to the density there. These are its changes.
        self._density_steps = np.zeros(BINS)
        self._shortest = self._edges[1:].copy()  # in each bin
        self._longest = self._edges[:-1].copy()
        self._gap_count = 0.0

    def _bin(self, seconds: np.ndarray) -> np.ndarray:
        share = np.clip(seconds / self._edges[-1], 0, 1)
        return np.minimum((BINS * np.sqrt(share)).astype(int), BINS - 1)

    def _add_to_bins(
        self, bins: np.ndarray, shortest: np.ndarray, longest: np.ndarray, weights: np.ndarray
    ) -> None:
        np.add.at(self._weights, bins, weights)
        np.minimum.at(self._shortest, bins, shortest)
        np.maximum.at(self._longest, bins, longest)

    def add(self, gap_ranges: np.ndarray, row_weights: np.ndarray, row_sites: np.ndarray) -> None:
        """Add `GapRange` records, whose `cell` indexes the rows' weights and counts of sites."""
        rows = gap_ranges["cell"]
        self._gap_count += (gap_ranges["gaps"] * row_sites[rows]).sum()
        weights = gap_ranges["gaps"] * row_weights[rows]
        shortest = gap_ranges["shortest"]
        longest = gap_ranges["longest"]
        first_bin = self._bin(shortest)
        last_bin = self._bin(longest)

        narrow = first_bin == last_bin
        self._add_to_bins(first_bin[narrow], shortest[narrow], longest[narrow], weights[narrow])
        wide = first_bin < last_bin
        self._add_across_bins(
            first_bin[wide], last_bin[wide], shortest[wide], longest[wide], weights[wide]
        )

    def _add_across_bins(
        self,
        first_bin: np.ndarray,
        last_bin: np.ndarray,
        shortest: np.ndarray,
        longest: np.ndarray,
        weights: np.ndarray,
    ) -> None:
        density = weights / (longest - shortest)
        first_bin_end = self._edges[first_bin + 1]
        last_bin_start = self._edges[last_bin]
        self._add_to_bins(first_bin, shortest, first_bin_end, density * (first_bin_end - shortest))
        self._add_to_bins(last_bin, last_bin_start, longest, density * (longest - last_bin_start))
        covers_bins = first_bin + 1 < last_bin
        np.add.at(self._density_steps, first_bin[covers_bins] + 1, density[covers_bins])
        np.add.at(self._density_steps, last_bin[covers_bins], -density[covers_bins])

    def quantiles(self, *shares: float) -> list[float]:
        """Return quantiles of the gaps in hours, interpolated between two ranks as NumPy does."""
        density = np.maximum(self._density_steps.cumsum(), 0)
        weights = self._weights + density * np.diff(self._edges)
        cumulative = weights.cumsum()
        return [self._quantile(share, weights, cumulative) for share in shares]

    def _quantile(self, share: float, weights: np.ndarray, cumulative: np.ndarray) -> float:
        gap_count = max(round(self._gap_count), 1)
        lower_rank, fraction = divmod(share * (gap_count - 1), 1)
        ranks = np.array([lower_rank, min(lower_rank + 1, gap_count - 1)])
        weight_below = (ranks + 0.5) / gap_count * cumulative[-1]
        bins = np.searchsorted(cumulative, weight_below)
        share_of_bin = 1 - (cumulative[bins] - weight_below) / weights[bins]
        low, high = np.sort([self._shortest[bins], self._longest[bins]], axis=0)
        lengths = low + share_of_bin * (high - low)
        return float(np.interp(fraction, [0, 1], lengths)) / HOUR
