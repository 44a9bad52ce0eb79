"""An area's results from those of its rows. Each keeps its definition, with places weighted."""

from typing import Any

import numpy as np

from ..kernels.runtime.records import NEARLY_ALL, NO_SUCH_ORBIT, OK
from ..kernels.runtime.work import WANT_DEADLINE, WANT_LONGEST_DELIVERY

_TIMES = (
    "mean_revisit",
    "time_to_full_coverage",
    "mean_response_time",
    "median_revisit",
    "p95_revisit",
)
_MEANS_OVER_PLACES = (
    "coverage",
    "time_in_view",
    "accesses_per_day",
    "gaps",
    "gap_squares",
    "response_floor",
)
_WORST = ("max_revisit", "worst_latitude", "worst_longitude")
_MINUTE = 1 / 60


def _mark_holes(cells: np.ndarray) -> np.ndarray:
    """Where some place is never seen, make the times infinite and the coverage less than 1."""
    holed = (cells["status"] != OK) & (cells["status"] != NO_SUCH_ORBIT)
    cells["max_revisit"][holed] = np.inf
    holed &= ~np.isnan(cells["coverage"])  # after a loss, the other results have no value
    for name in _TIMES:
        cells[name][holed] = np.inf
    cells["coverage"][holed] = np.minimum(cells["coverage"][holed], NEARLY_ALL)
    return cells


def write_mean_delivery(cells: np.ndarray) -> None:
    """Take the mean over the requests that are served, unless that is under its floor."""
    cells["mean_delivery_time"] = np.maximum(cells["served_delivery"], cells["delivery_floor"])


def raise_longest_delivery(cells: np.ndarray, hours: np.ndarray) -> None:
    """Take in waits that other places are known to have. The mean is infinite if the longest is."""
    cells["max_delivery_time"] = np.maximum(cells["max_delivery_time"], hours)
    has_mean = ~np.isnan(cells["served_share"])  # after a loss, it has none
    cells["mean_delivery_time"][has_mean & np.isinf(cells["max_delivery_time"])] = np.inf


def leave_some_late(cells: np.ndarray, has_late_place: Any) -> None:
    """Keep `always_on_time` under 1 where a late place is known, though no sample fell on it."""
    shares = cells["always_on_time"]
    shares[has_late_place] = np.minimum(shares[has_late_place], NEARLY_ALL)


def pool(rows: np.ndarray, weights: np.ndarray, wanted: int) -> np.ndarray:
    """A cell for each design, from cells [design, row]. Percentiles need a `GapHistogram`."""

    def mean(values: np.ndarray) -> np.ndarray:
        # Not by BLAS, whose sums vary with the shape.
        return (values * weights).sum(axis=1) / weights.sum()

    # Each cell starts as a copy of its worst row.
    worst_status = rows["status"].max(axis=1, keepdims=True)
    worst_row = np.where(rows["status"] == worst_status, rows["max_revisit"], -1).argmax(axis=1)
    cells = rows[np.arange(len(rows)), worst_row]
    cells["time_to_full_coverage"] = rows["time_to_full_coverage"].max(axis=1)
    cells["method"] = rows["method"].max(axis=1)  # the grid, if any row took it

    with np.errstate(all="ignore"):  # results that were not wanted hold anything
        for name in _MEANS_OVER_PLACES:
            cells[name] = mean(rows[name])
        time_in_gaps = np.where(rows["gaps"] > 0, rows["gaps"] * rows["mean_revisit"], 0)
        mean_revisit = mean(time_in_gaps) / cells["gaps"]
        mean_wait_in_gap = cells["gap_squares"] / (2 * mean(time_in_gaps))
        from_gaps = mean_wait_in_gap * (1 - cells["time_in_view"])

        if wanted & WANT_DEADLINE:
            cells["on_time"] = mean(rows["on_time"])
            cells["always_on_time"] = mean(rows["always_on_time"])
            leave_some_late(cells, (rows["always_on_time"] < 1).any(axis=1))
        if wanted & WANT_LONGEST_DELIVERY:
            cells["served_share"] = mean(rows["served_share"])
            total_wait = mean(rows["served_delivery"] * rows["served_share"])
            cells["served_delivery"] = total_wait / cells["served_share"]
            cells["delivery_floor"] = mean(rows["delivery_floor"])
            write_mean_delivery(cells)
            raise_longest_delivery(cells, rows["max_delivery_time"].max(axis=1))

    has_gaps = cells["gaps"] > 0
    cells["mean_revisit"][has_gaps] = mean_revisit[has_gaps]
    from_gaps[~has_gaps] = 0.0
    cells["mean_response_time"] = np.maximum(from_gaps, cells["response_floor"])
    return _mark_holes(cells)


def take_searched(cells: np.ndarray, searched: np.ndarray, wanted: int) -> np.ndarray:
    """A region's pooled cells, with the worst wait that its search found.

    A sampled row that is worse stands: it fell in a patch too small for the search.
    """
    has_worse_status = cells["status"] > searched["status"]
    has_longer_wait = cells["max_revisit"] > searched["max_revisit"] + _MINUTE
    sampled_is_worse = has_worse_status | has_longer_wait
    for name in (*_WORST, "status"):
        cells[name] = np.where(sampled_is_worse, cells[name], searched[name])
    cells["method"] = np.maximum(cells["method"], searched["method"])
    if wanted & WANT_DEADLINE:
        leave_some_late(cells, searched["always_on_time"] < 1)
    if wanted & WANT_LONGEST_DELIVERY:
        raise_longest_delivery(cells, searched["max_delivery_time"])
    return _mark_holes(cells)
