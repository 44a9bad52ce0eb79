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


def in_steps(degrees: np.ndarray, step: float) -> np.ndarray:
    """Whole numbers wherever only rounding says otherwise."""
    steps = degrees / step
    whole = np.rint(steps)
    return np.where(np.abs(steps - whole) <= TOLERANCE / step, whole, steps)


def _crossings(
    x: np.ndarray, y: np.ndarray, edges: np.ndarray, step: float
) -> tuple[np.ndarray, ...]:
    """The edge, row and longitude of each. An edge has its lower end and not its upper, so they come in pairs."""
    levels = np.ceil(y).astype(np.int64)
    lowest, counts = (
        np.minimum(levels[edges], levels[edges + 1]),
        np.abs(levels[edges + 1] - levels[edges]),
    )
    if (total := counts.sum()) > _MOST_CROSSINGS:
        problem = f"the region's edges cross its latitudes {total:,} times, and {_MOST_CROSSINGS:,} is the most"
        raise refuse("latitude_step", step, f"{problem}; use a larger step or a simpler outline")
    edge = np.repeat(edges, counts)
    rows = np.arange(total) + np.repeat(lowest - (counts.cumsum() - counts), counts)
    return edge, rows, x[edge] + (rows - y[edge]) / np.diff(y)[edge] * np.diff(x)[edge]


def scan(
    polygons: np.ndarray, latitude_step: float, longitude_step: float
) -> tuple[Runs, np.ndarray]:
    """Runs that may overlap, in no order; and the polygon of each."""
    import shapely

    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    vertices, ring = shapely.get_coordinates(rings, return_index=True)
    x, y, polygon = vertices[:, 0], in_steps(vertices[:, 1], latitude_step), polygon_of_ring[ring]
    edges = np.flatnonzero(ring[1:] == ring[:-1])  # each from this vertex to the next

    edge, rows, longitudes = _crossings(x, y, edges, latitude_step)
    order = longitudes.argsort()
    order = order[((polygon[edge] << 32) + rows)[order].argsort(kind="stable")]
    entries, exits = order[::2], order[1::2]

    # Pairs of crossings miss the boundary where it only touches a row: at a vertex, or along a level edge.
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
    return runs.at(filled), polygon[np.concatenate([edge[entries], touching])][filled]


def merged(runs: Runs) -> Runs:
    """Sorted by row and then eastwards, with runs that overlap or meet made one."""
    line = runs.rows << 32  # the rows laid end to end
    order = (line + runs.firsts).argsort(kind="stable")
    runs, line = runs.at(order), line[order]
    reach = np.maximum.accumulate(line + runs.ends)
    opens = np.ones(len(line), bool)
    opens[1:] = (line + runs.firsts)[1:] > reach[:-1]
    return Runs(runs.rows[opens], runs.firsts[opens], reach[np.roll(opens, -1)] - line[opens])
