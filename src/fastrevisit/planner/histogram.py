"""Percentiles of an area's gaps, which may be too many to keep in memory."""

import numpy as np

BINS = 1 << 17


class GapHistogram:
    """An area's complete gaps, which may not fit in memory. A bin is at most 0.002% of the longest gap wide."""

    def __init__(self, longest_hours: float) -> None:
        self._edges = (longest_hours * 3600 + 1) * np.linspace(0, 1, BINS + 1) ** 2
        self._weights, self._density_steps = np.zeros(BINS), np.zeros(BINS)
        self._shortest, self._longest = (
            self._edges[1:].copy(),
            self._edges[:-1].copy(),
        )  # in each bin
        self._gaps = 0.0

    def _bin(self, seconds: np.ndarray) -> np.ndarray:
        return np.clip(np.searchsorted(self._edges, seconds, "right") - 1, 0, BINS - 1)

    def _add_to_bins(
        self, bins: np.ndarray, shortest: np.ndarray, longest: np.ndarray, weights: np.ndarray
    ) -> None:
        np.add.at(self._weights, bins, weights)
        np.minimum.at(self._shortest, bins, shortest)
        np.maximum.at(self._longest, bins, longest)

    def add(self, gap_ranges: np.ndarray, weights: np.ndarray, sites: np.ndarray) -> None:
        """Each spread's cell is an index into the rows' weights and their numbers of sites."""
        self._gaps += (gap_ranges["gaps"] * sites[gap_ranges["cell"]]).sum()
        low, high, weights = (
            gap_ranges["shortest"],
            gap_ranges["longest"],
            gap_ranges["gaps"] * weights[gap_ranges["cell"]],
        )
        first, last = self._bin(low), self._bin(high)
        self._add_to_bins(*(column[first == last] for column in (first, low, high, weights)))
        low, high, weights, first, last = (
            column[first < last] for column in (low, high, weights, first, last)
        )
        density, after_first, before_last = (
            weights / (high - low),
            self._edges[first + 1],
            self._edges[last],
        )
        self._add_to_bins(first, low, after_first, density * (after_first - low))
        self._add_to_bins(last, before_last, high, density * (high - before_last))
        between = first + 1 < last
        np.add.at(self._density_steps, first[between] + 1, density[between])
        np.add.at(self._density_steps, last[between], -density[between])

    def quantile(self, share: float) -> float:
        """In hours, interpolated between ranks as NumPy does."""
        weights = self._weights + np.maximum(self._density_steps.cumsum(), 0) * np.diff(self._edges)
        up_to, gaps = weights.cumsum(), max(round(self._gaps), 1)
        below, beyond = divmod(share * (gaps - 1), 1)
        places = (np.array([below, min(below + 1, gaps - 1)]) + 0.5) / gaps * up_to[-1]
        bins = np.searchsorted(up_to, places)
        inside = 1 - (up_to[bins] - places) / weights[bins]
        low, high = np.sort([self._shortest[bins], self._longest[bins]], axis=0)
        return float(np.interp(beyond, [0, 1], low + inside * (high - low))) / 3600
