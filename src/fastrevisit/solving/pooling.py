"""An area's results from those of its rows. Each keeps its definition, with places weighted."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..kernels.runtime.records import NEARLY_ALL, NO_SUCH_ORBIT, OK
from ..kernels.runtime.work import WANT_DEADLINE, WANT_LONGEST_DELIVERY
from ..study.schema.metrics import METRICS, Pooling, metrics_where

_WAITS_FOR_A_LOOK = metrics_where(lambda metric: metric.is_time and not metric.comes_with)
_OF_THE_WORST_PLACE = metrics_where(lambda metric: metric.pooling is Pooling.WORST_PLACE)
_MINUTE = 1 / 60

Mean = Callable[[np.ndarray], np.ndarray]  # from values [design, row] to one for each design


def leave_some_unserved(cells: np.ndarray, has_hole: np.ndarray) -> None:
    """Take a place that is never seen as the worst sample, though no sample fell on it."""
    cells["percentile_wait"][has_hole] = np.inf
    cells["worst_on_time"][has_hole] = 0.0


def _mark_holes(cells: np.ndarray) -> np.ndarray:
    """Where some place is never seen, make the times infinite and the coverage less than 1."""
    holed = (cells["status"] != OK) & (cells["status"] != NO_SUCH_ORBIT)
    for name in _WAITS_FOR_A_LOOK:
        cells[name][holed] = np.inf
    leave_some_unserved(cells, holed)
    cells["coverage"][holed] = np.minimum(cells["coverage"][holed], NEARLY_ALL)
    return cells


def _write_mean_delivery(cells: np.ndarray) -> None:
    """Write `mean_delivery_time`: the mean wait of the served requests, or its floor if greater.

    The mean is infinite if the longest wait is.
    """
    cells["mean_delivery_time"] = np.maximum(cells["served_delivery"], cells["delivery_floor"])
    cells["mean_delivery_time"][np.isinf(cells["max_delivery_time"])] = np.inf


def finish_deliveries(cells: np.ndarray, known_hours: np.ndarray) -> None:
    """Raise the longest delivery to a wait that some place is known to have, and write the mean."""
    cells["max_delivery_time"] = np.maximum(cells["max_delivery_time"], known_hours)
    _write_mean_delivery(cells)


def leave_some_late(cells: np.ndarray, has_late_place: Any) -> None:
    """Keep `always_on_time` under 1 where a late place is known, though no sample fell on it."""
    shares = cells["always_on_time"]
    shares[has_late_place] = np.minimum(shares[has_late_place], NEARLY_ALL)


def _pool_gaps(cells: np.ndarray, rows: np.ndarray, mean: Mean) -> None:
    """Write the mean gap and the mean wait for a look, from the totals of all the rows' gaps."""
    for name in ("gaps", "long_gaps", "gap_squares", "response_floor"):
        cells[name] = mean(rows[name])
    has_gaps = cells["gaps"] > 0
    time_in_gaps = mean(np.where(rows["gaps"] > 0, rows["gaps"] * rows["mean_revisit"], 0))
    cells["mean_revisit"][has_gaps] = (time_in_gaps / cells["gaps"])[has_gaps]
    mean_wait_in_gap = cells["gap_squares"] / (2 * time_in_gaps)
    from_gaps = np.where(has_gaps, mean_wait_in_gap * (1 - cells["time_in_view"]), 0.0)
    cells["mean_response_time"] = np.maximum(from_gaps, cells["response_floor"])


def _pool_deliveries(cells: np.ndarray, rows: np.ndarray, mean: Mean) -> None:
    """Write the mean wait for a delivery, from the totals of all the rows' requests."""
    cells["served_share"] = mean(rows["served_share"])
    total_wait = mean(rows["served_delivery"] * rows["served_share"])
    cells["served_delivery"] = total_wait / cells["served_share"]
    cells["delivery_floor"] = mean(rows["delivery_floor"])
    _write_mean_delivery(cells)


def pool(rows: np.ndarray, weights: np.ndarray, wanted: int) -> np.ndarray:
    """Pool cells [design, row] into one for each design. Percentiles need a `GapHistogram`."""

    def mean(values: np.ndarray) -> np.ndarray:
        # Not by BLAS, whose sums vary with the shape.
        return (values * weights).sum(axis=1) / weights.sum()

    # Each cell starts as a copy of its worst row.
    worst_status = rows["status"].max(axis=1, keepdims=True)
    worst_row = np.where(rows["status"] == worst_status, rows["max_revisit"], -1).argmax(axis=1)
    cells = rows[np.arange(len(rows)), worst_row]

    cells["method"] = rows["method"].max(axis=1)  # the grid, if any row took it
    with np.errstate(all="ignore"):  # results that were not wanted hold anything
        for name, metric in METRICS.items():
            if metric.work & wanted and metric.pooling is Pooling.GREATEST:
                cells[name] = rows[name].max(axis=1)
            elif metric.work & wanted and metric.pooling is Pooling.LEAST:
                cells[name] = rows[name].min(axis=1)
            elif metric.work & wanted and metric.pooling is Pooling.MEAN:
                cells[name] = mean(rows[name])
        _pool_gaps(cells, rows, mean)
        if wanted & WANT_DEADLINE:
            leave_some_late(cells, (rows["always_on_time"] < 1).any(axis=1))
        if wanted & WANT_LONGEST_DELIVERY:
            _pool_deliveries(cells, rows, mean)
    return _mark_holes(cells)


def take_searched(cells: np.ndarray, searched: np.ndarray, wanted: int) -> np.ndarray:
    """Return a region's pooled cells, with the worst wait that its search found.

    A sampled row that is worse stands: it fell in a patch too small for the search.
    """
    has_worse_status = cells["status"] > searched["status"]
    has_longer_wait = cells["max_revisit"] > searched["max_revisit"] + _MINUTE
    sampled_is_worse = has_worse_status | has_longer_wait
    for name in (*_OF_THE_WORST_PLACE, "status"):
        cells[name] = np.where(sampled_is_worse, cells[name], searched[name])
    cells["method"] = np.maximum(cells["method"], searched["method"])
    if wanted & WANT_DEADLINE:
        leave_some_late(cells, searched["always_on_time"] < 1)
    if wanted & WANT_LONGEST_DELIVERY:
        finish_deliveries(cells, searched["max_delivery_time"])
    return _mark_holes(cells)
