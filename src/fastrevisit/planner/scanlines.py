"""The points of a latitude-longitude grid that lie in polygons or on their boundaries."""

from typing import NamedTuple

import numpy as np

from ..design.text.errors import refuse

TOLERANCE = 1e-9  # degrees: 0.3 is a multiple of 0.1, though not in binary
_MOST_CROSSINGS = 20_000_000


class Runs(NamedTuple):
    """Neighbouring grid points, as signed multiples of the steps."""

    rows: np.ndarray
    firsts: np.ndarray
    ends: np.ndarray  # one past the last

    def at(self, index: np.ndarray) -> "Runs":
        return Runs(self.rows[index], self.firsts[index], self.ends[index])

    def followed_by(self, others: "Runs") -> "Runs":
        return Runs._make(np.concatenate(pair) for pair in zip(self, others, strict=True))


def in_steps(degrees: np.ndarray, step: float) -> np.ndarray:
    """Angles as multiples of a step, which are whole wherever only rounding says otherwise."""
    steps = degrees / step
    whole = np.rint(steps)
    return np.where(np.abs(steps - whole) <= TOLERANCE / step, whole, steps)


def _crossings(
    x: np.ndarray, y: np.ndarray, edges: np.ndarray, step: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The edge, the row and the longitude of each place where an edge crosses a row.

    The vertices have `x` in degrees and `y` in rows. An edge has its lower end and not its upper,
    so the crossings of a row come in pairs.
    """
    levels = np.ceil(y).astype(np.int64)
    lowest_rows = np.minimum(levels[edges], levels[edges + 1])
    counts = np.abs(levels[edges + 1] - levels[edges])
    total = counts.sum()
    if total > _MOST_CROSSINGS:
        problem = (
            f"the region's edges cross its latitudes {total:,} times, and {_MOST_CROSSINGS:,} is "
            "the most; use a larger step or a simpler outline"
        )
        raise refuse("latitude_step", step, problem)

    edge = np.repeat(edges, counts)
    crossings_before = counts.cumsum() - counts
    rows = np.arange(total) + np.repeat(lowest_rows - crossings_before, counts)
    share_of_edge = (rows - y[edge]) / np.diff(y)[edge]
    return edge, rows, x[edge] + share_of_edge * np.diff(x)[edge]


def scan(
    polygons: np.ndarray, latitude_step: float, longitude_step: float
) -> tuple[Runs, np.ndarray]:
    """Runs that may overlap, in no order; and the polygon of each."""
    import shapely

    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    vertices, ring = shapely.get_coordinates(rings, return_index=True)
    x = vertices[:, 0]
    y = in_steps(vertices[:, 1], latitude_step)
    polygon = polygon_of_ring[ring]
    edges = np.flatnonzero(ring[1:] == ring[:-1])  # each from this vertex to the next

    edge, rows, longitudes = _crossings(x, y, edges, latitude_step)
    # Along one row of one polygon, the crossings enter and leave it in turn.
    eastwards = longitudes.argsort()
    polygon_and_row = (polygon[edge] << 32) + rows
    order = eastwards[polygon_and_row[eastwards].argsort(kind="stable")]
    entries = order[::2]
    exits = order[1::2]

    # Those pairs miss the boundary where it only touches a row: at a vertex, or along a level edge.
    touching = edges[y[edges] == np.rint(y[edges])]
    other_end = touching + (y[touching + 1] == y[touching])
    west = np.concatenate([longitudes[entries], np.minimum(x[touching], x[other_end])])
    east = np.concatenate([longitudes[exits], np.maximum(x[touching], x[other_end])])
    runs = Runs(
        np.concatenate([rows[entries], y[touching].astype(np.int64)]),
        np.ceil(in_steps(west, longitude_step)).astype(np.int64),
        np.floor(in_steps(east, longitude_step)).astype(np.int64) + 1,
    )
    filled = runs.ends > runs.firsts
    polygon_of_run = polygon[np.concatenate([edge[entries], touching])]
    return runs.at(filled), polygon_of_run[filled]


def merged(runs: Runs) -> Runs:
    """Sorted by row and then eastwards, with runs that overlap or meet made one."""
    row_offsets = runs.rows << 32  # these lay the rows end to end
    order = (row_offsets + runs.firsts).argsort(kind="stable")
    runs = runs.at(order)
    row_offsets = row_offsets[order]

    furthest_end = np.maximum.accumulate(row_offsets + runs.ends)
    is_first = np.ones(len(order), bool)  # of those that become one run
    is_first[1:] = (row_offsets + runs.firsts)[1:] > furthest_end[:-1]
    is_last = np.roll(is_first, -1)
    ends = furthest_end[is_last] - row_offsets[is_first]
    return Runs(runs.rows[is_first], runs.firsts[is_first], ends)
