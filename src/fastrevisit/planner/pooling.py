"""An area's results from those of its rows. Each keeps its definition, with places weighted by area."""

import numpy as np

from ..kernels.runtime.records import NO_SUCH_ORBIT, OK

BINS = 1 << 17
_TIMES = (
    "max_revisit",
    "mean_revisit",
    "time_to_full_coverage",
    "mean_response_time",
    "median_revisit",
    "p95_revisit",
)
_WORST = ("max_revisit", "worst_latitude", "worst_longitude")
_MINUTE = 1 / 60


def _mark_holes(cells: np.ndarray) -> np.ndarray:
    holed = (cells["status"] != OK) & (cells["status"] != NO_SUCH_ORBIT)
    for name in _TIMES:
        cells[name][holed] = np.inf
    cells["coverage"][holed] = np.minimum(cells["coverage"][holed], 1 - 1e-12)
    return cells


def pool(rows: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """A cell for each design, from its cells along the second dimension. Quantiles need a `GapHistogram`."""

    def mean(values: np.ndarray) -> np.ndarray:
        return (values * weights).sum(
            axis=1
        ) / weights.sum()  # not BLAS, whose sums vary with the shape

    status = rows["status"].max(axis=1, keepdims=True)
    worst = np.where(rows["status"] == status, rows["max_revisit"], -1).argmax(axis=1)
    cells = rows[np.arange(len(rows)), worst]
    cells["time_to_full_coverage"] = rows["time_to_full_coverage"].max(axis=1)
    cells["method"] = rows["method"].max(axis=1)  # the grid, if any row took it
    with np.errstate(all="ignore"):  # results that were not wanted hold anything
        for name in ("coverage", "time_in_view", "accesses_per_day", "gaps"):
            cells[name] = mean(rows[name])
        lengths = np.where(rows["gaps"] > 0, rows["gaps"] * rows["mean_revisit"], 0)
        waits = np.where(
            rows["mean_response_time"] > 0,
            rows["mean_response_time"] / (1 - rows["time_in_view"]),
            0,
        )
        response = mean(lengths * waits) / mean(lengths) * (1 - cells["time_in_view"])
        for name, value in (
            ("mean_revisit", mean(lengths) / cells["gaps"]),
            ("mean_response_time", response),
        ):
            cells[name] = np.where(cells["gaps"] > 0, value, cells[name])
    return _mark_holes(cells)


def take_searched(cells: np.ndarray, searched: np.ndarray) -> np.ndarray:
    """A band's pooled cells with its searched worst wait, unless a row fell in a strip too thin for the search."""
    sampled_worse = (cells["status"] > searched["status"]) | (
        cells["max_revisit"] > searched["max_revisit"] + _MINUTE
    )
    for name in (*_WORST, "status"):
        cells[name] = np.where(sampled_worse, cells[name], searched[name])
    cells["method"] = np.maximum(cells["method"], searched["method"])
    return _mark_holes(cells)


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
