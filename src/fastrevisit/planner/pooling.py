"""An area's results from those of its rows. Each keeps its definition, with places weighted by area."""

import numpy as np

from ..kernels.runtime.records import NO_SUCH_ORBIT, OK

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
