"""Samples for the parts of a region that are thinner than a step of the grid.

The grid's points may miss such a part, and any that it holds would weigh too much. So wherever a
row or a column of the grid crosses it, it gets a site that weighs as much as that crossing.

A corner or a headland is thin too, but the points beside it stand for it well enough. So a crossing
counts only if its polygon has no *sound* point within a step: one that lies in no thin crossing.
Lengths here are in steps, and areas in cells of the grid.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from .scanlines import MOST_CROSSINGS, Runs, Spans, count_crossings, find_spans, merged

MOST_SITES = 4096  # off the grid. Beyond that, neighbours share one
_THIN = 1 - 1e-6  # steps
_LEAST_AREA = 1e-12  # of a point of the grid, so that it still has a weight
_BITS = 20  # hold a row's or a column's number, at the finest step
_ZERO = 1 << (_BITS - 1)


class Samples(NamedTuple):
    """The grid's points in a region, and more sites in its thin parts."""

    runs: Runs  # of the points that stand for a whole cell
    thin_points: Runs  # the others, one to a run
    thin_point_areas: np.ndarray
    sites: np.ndarray  # rows of longitude and latitude, in degrees
    site_areas: np.ndarray
    polygons: np.ndarray  # the indices of those that have any of these


class _Crossings(NamedTuple):
    """Thin crossings, each at the point of the grid that it holds, or else at its middle."""

    polygons: np.ndarray
    places: np.ndarray  # rows of column and row
    holds_point: np.ndarray
    areas: np.ndarray

    def at(self, index: np.ndarray) -> "_Crossings":
        return _Crossings._make(field[index] for field in self)

    def keys(self, east: int = 0, north: int = 0) -> np.ndarray:
        """Return the key of the grid's point nearest each crossing, moved by so many steps."""
        columns, rows = np.rint(self.places).astype(np.int64).T
        return _keys(self.polygons, rows + north, columns + east)


def _keys(polygons: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Return a *key* for each polygon's point of the grid: a number that counts along the rows."""
    return (((polygons << _BITS) + rows + _ZERO) << _BITS) + columns + _ZERO


def _runs_of_keys(firsts: np.ndarray, ends: np.ndarray) -> Runs:
    polygon_and_row, columns = np.divmod(firsts, 1 << _BITS)
    rows = polygon_and_row % (1 << _BITS) - _ZERO
    return Runs(rows, columns - _ZERO, columns - _ZERO + ends - firsts)


def _joined(spans: Spans) -> Spans:
    """Return the spans, with any of one polygon that overlap or meet made one.

    They are merged as runs, with the ranks of their ends in place of columns.
    """
    ends, ranks = np.unique(np.append(spans.lows, spans.highs), return_inverse=True)
    lines, numbers = np.unique((spans.polygons << _BITS) + spans.lines + _ZERO, return_inverse=True)
    runs = merged(Runs(numbers, *ranks.reshape(2, -1)))
    polygons, lines = np.divmod(lines[runs.rows], 1 << _BITS)
    return Spans(polygons, lines - _ZERO, ends[runs.firsts], ends[runs.ends])


def _thin_crossings(polygons: np.ndarray, spans: Spans, steps: np.ndarray, axis: int) -> _Crossings:
    """Return the thin crossings among spans along an axis: 0 for longitude, and 1 for latitude."""
    import shapely

    spans = _joined(spans)
    spans = Spans._make(field[spans.highs - spans.lows < _THIN * steps[axis]] for field in spans)
    numbers = spans.polygons
    lengths = (spans.highs - spans.lows) / steps[axis]
    lows, highs = spans.in_steps(steps[axis])
    middles = np.column_stack([spans.lines, spans.lines]).astype(float)
    middles[:, axis] = (lows + highs) / 2

    # A slanting part is crossed by rows and columns alike, and only the shorter crossing may count.
    # One at 45 degrees goes to the rows.
    across = np.zeros_like(middles)
    across[:, 1 - axis] = lengths * (0.499, 0.501)[axis]
    is_shorter = shapely.intersects_xy(polygons[numbers], (middles + across) * steps)
    is_shorter |= shapely.intersects_xy(polygons[numbers], (middles - across) * steps)

    holds_point = np.ceil(lows) <= highs
    middles[holds_point, axis] = np.ceil(lows[holds_point])
    return _Crossings(numbers, middles, holds_point, lengths * is_shorter)


def _all_thin_crossings(polygons: np.ndarray, rows: Spans, steps: np.ndarray) -> _Crossings:
    import shapely

    shapely.prepare(polygons)
    found = [_thin_crossings(polygons, rows, steps, axis=0)]
    if count_crossings(polygons, steps[0], axis=1) <= MOST_CROSSINGS:
        columns = find_spans(polygons, steps[0], axis=1)
        found.append(_thin_crossings(polygons, columns, steps, axis=1))
    shapely.destroy_prepared(polygons)
    return _Crossings._make(map(np.concatenate, zip(*found, strict=True)))


def _without(points: Runs, keys: np.ndarray) -> Runs:
    """Return runs of keys with some keys taken out. The `keys` must be sorted."""
    firsts = np.sort(np.append(points.firsts, keys + 1))
    ends = np.sort(np.append(points.ends, keys))
    return Runs(np.zeros_like(firsts), firsts, ends).at(ends > firsts)


def _holds(points: Runs, keys: np.ndarray) -> np.ndarray:
    """Return whether each of the keys lies in one of the runs of keys."""
    runs_begun = np.searchsorted(points.firsts, keys, "right")
    runs_ended = np.searchsorted(points.ends, keys, "right")
    return runs_begun > runs_ended


def _points_in(crossings: _Crossings, points: Runs) -> np.ndarray:
    """Return the sorted keys of the points that the crossings hold."""
    keys = np.unique(crossings.at(crossings.holds_point).keys())
    return keys[_holds(points, keys)]


def _far_from_sound_points(crossings: _Crossings, points: Runs) -> _Crossings:
    sound = _without(points, _points_in(crossings, points))
    for east, north in product((0, -1, 1), repeat=2):
        crossings = crossings.at(~_holds(sound, crossings.keys(east, north)))
    return crossings


def _thinned_out(sites: _Crossings) -> _Crossings:
    """Reduce the sites to at most MOST_SITES, and one more for each polygon.

    Each site that stays takes on the areas of its neighbours that go.
    """
    if len(sites.areas) <= MOST_SITES:
        return sites
    sites = sites.at(sites.polygons.argsort(kind="stable"))
    shares = np.arange(len(sites.areas)) * MOST_SITES // len(sites.areas)
    firsts = np.flatnonzero(np.diff(shares + sites.polygons, prepend=-1))
    return sites.at(firsts)._replace(areas=np.add.reduceat(sites.areas, firsts))


def sample_polygons(
    polygons: np.ndarray, rows: Spans, latitude_step: float, longitude_step: float
) -> Samples:
    """Return the grid's points in the polygons, and more sites in their thin parts.

    `rows` are the polygons' spans along the grid's rows. A polygon that fits between the grid's
    points gets no sample.
    """
    import shapely

    steps = np.array([longitude_step, latitude_step])
    runs, polygon_of_run = rows.runs(longitude_step)
    firsts = _keys(polygon_of_run, runs.rows, runs.firsts)
    points = merged(Runs(np.zeros_like(firsts), firsts, firsts + runs.ends - runs.firsts))
    crossings = _far_from_sound_points(_all_thin_crossings(polygons, rows, steps), points)

    bounds = shapely.bounds(polygons)
    is_long = (bounds[:, 2:] - bounds[:, :2] > steps).any(axis=1)
    crossings = crossings.at(crossings.holds_point | is_long[crossings.polygons])
    thin_keys = _points_in(crossings, points)
    points = _without(points, thin_keys)
    has_whole_cell = np.zeros(len(polygons), bool)
    has_whole_cell[points.firsts >> (2 * _BITS)] = True

    # The area of a polygon that is thin all over is known exactly.
    crossings = crossings._replace(areas=crossings.areas + _LEAST_AREA * crossings.holds_point)
    crossings = crossings.at(crossings.areas > 0)
    crossed_areas = np.bincount(crossings.polygons, crossings.areas, len(polygons))
    true_areas = np.where(has_whole_cell, crossed_areas, shapely.area(polygons) / steps.prod())
    areas = crossings.areas * true_areas[crossings.polygons] / crossed_areas[crossings.polygons]
    crossings = crossings._replace(areas=areas)

    is_on_grid = crossings.holds_point & np.isin(crossings.keys(), thin_keys)
    on_grid = crossings.at(is_on_grid)
    point_numbers = np.searchsorted(thin_keys, on_grid.keys())
    off_grid = _thinned_out(crossings.at(~is_on_grid))
    return Samples(
        runs=_runs_of_keys(points.firsts, points.ends),
        thin_points=_runs_of_keys(thin_keys, thin_keys + 1),
        thin_point_areas=np.bincount(point_numbers, on_grid.areas, len(thin_keys)),
        sites=off_grid.places * steps,
        site_areas=off_grid.areas,
        polygons=np.flatnonzero(has_whole_cell | (crossed_areas > 0)),
    )
