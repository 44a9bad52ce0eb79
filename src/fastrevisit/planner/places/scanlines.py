"""The points of a latitude-longitude grid that lie in polygons or on their boundaries."""

from typing import NamedTuple

import numpy as np

TOLERANCE = 1e-9  # degrees: 0.3 is a multiple of 0.1, though not in binary
MOST_CROSSINGS = 20_000_000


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
    """Return angles as multiples of a step, made whole wherever only rounding says otherwise."""
    steps = degrees / step
    whole = np.rint(steps)
    return np.where(np.abs(steps - whole) <= TOLERANCE / step, whole, steps)


class Spans(NamedTuple):
    """The parts of the grid's rows, or of its columns, that lie in polygons. They may overlap."""

    polygons: np.ndarray  # indices
    lines: np.ndarray  # as signed multiples of their step
    lows: np.ndarray  # degrees along the line
    highs: np.ndarray

    def in_steps(self, step: float) -> tuple[np.ndarray, np.ndarray]:
        return in_steps(self.lows, step), in_steps(self.highs, step)

    def runs(self, step: float) -> tuple[Runs, np.ndarray]:
        """Return the runs of points that the spans hold at this step, and each run's polygon."""
        lows, highs = self.in_steps(step)
        runs = Runs(
            self.lines, np.ceil(lows).astype(np.int64), np.floor(highs).astype(np.int64) + 1
        )
        filled = runs.ends > runs.firsts
        return runs.at(filled), self.polygons[filled]


class _Boundaries(NamedTuple):
    """Polygons' vertices, with `x` in degrees along the lines to scan, and `y` in those lines."""

    x: np.ndarray
    y: np.ndarray
    polygons: np.ndarray
    edges: np.ndarray  # each from this vertex to the next

    def lines_crossed(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the lowest line that each edge crosses, and how many lines it crosses.

        An edge includes only its lower end, so that crossings pair up.
        """
        levels = np.ceil(self.y).astype(np.int64)
        starts = levels[self.edges]
        ends = levels[self.edges + 1]
        return np.minimum(starts, ends), np.abs(ends - starts)


def _boundaries(polygons: np.ndarray, step: float, axis: int) -> _Boundaries:
    import shapely

    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    vertices, ring = shapely.get_coordinates(rings, return_index=True)
    return _Boundaries(
        x=vertices[:, axis],
        y=in_steps(vertices[:, 1 - axis], step),
        polygons=polygon_of_ring[ring],
        edges=np.flatnonzero(ring[1:] == ring[:-1]),
    )


def count_crossings(polygons: np.ndarray, step: float, axis: int) -> int:
    """Count the crossings of edges and lines that `find_spans` would have to hold in memory."""
    _, counts = _boundaries(polygons, step, axis).lines_crossed()
    return int(counts.sum())


def find_spans(polygons: np.ndarray, step: float, axis: int) -> Spans:
    """Return the spans in which lines a step apart lie in the polygons.

    The lines run along an axis: 0 for the grid's rows, and 1 for its columns.
    """
    boundaries = _boundaries(polygons, step, axis)
    x, y, polygon, edges = boundaries
    lowest_lines, counts = boundaries.lines_crossed()
    edge = np.repeat(edges, counts)
    crossings_before = counts.cumsum() - counts
    lines = np.arange(counts.sum()) + np.repeat(lowest_lines - crossings_before, counts)
    share_of_edge = (lines - y[edge]) / np.diff(y)[edge]
    crossings = x[edge] + share_of_edge * np.diff(x)[edge]

    # Along one line through one polygon, the crossings enter and leave it in turn.
    along = crossings.argsort()
    polygon_and_line = (polygon[edge] << 32) + lines
    order = along[polygon_and_line[along].argsort(kind="stable")]
    entries = order[::2]
    exits = order[1::2]

    # Those pairs miss the boundary where it only touches a line: at a vertex, or along an edge.
    touching = edges[y[edges] == np.rint(y[edges])]
    other_end = touching + (y[touching + 1] == y[touching])
    return Spans(
        polygons=polygon[np.concatenate([edge[entries], touching])],
        lines=np.concatenate([lines[entries], y[touching].astype(np.int64)]),
        lows=np.concatenate([crossings[entries], np.minimum(x[touching], x[other_end])]),
        highs=np.concatenate([crossings[exits], np.maximum(x[touching], x[other_end])]),
    )


def merged(runs: Runs) -> Runs:
    """Return the runs sorted by row and then eastwards, with any that overlap or meet made one."""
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
