"""The sites that stand for a region, as circles of latitude and stretches of them."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..design.regions.extents import Extent
from ..design.regions.region import Region
from .scanlines import TOLERANCE, Runs, in_steps, merged, scan

_ECCENTRICITY, _POLAR_RADIUS = 0.0818191908426215, 6356.752314245  # WGS84


class Circles(NamedTuple):
    """A row for each circle of latitude or lone site, from south to north."""

    latitudes: np.ndarray
    longitudes: np.ndarray  # of a lone site; else NaN
    first_range: (
        np.ndarray
    )  # a row has stretches[first_stretch:end_stretch]; 0 and 0 for a whole circle or lone site
    end_range: np.ndarray
    weights: np.ndarray  # km² that the row stands for
    longitude_ranges: np.ndarray  # rows of [first, end), in signed multiples of the longitude step


def _area_from_equator(latitudes: np.ndarray) -> np.ndarray:
    reduced = _ECCENTRICITY * np.sin(np.radians(latitudes))
    return (
        np.pi
        * _POLAR_RADIUS**2
        / _ECCENTRICITY
        * (reduced / (1 - reduced**2) + np.arctanh(reduced))
    )


def _zone_areas(latitudes: np.ndarray, height: float) -> np.ndarray:
    """Of the strips around the Earth that are centred on these latitudes, and end at the poles."""
    south, north = np.maximum(latitudes - height / 2, -90), np.minimum(latitudes + height / 2, 90)
    return _area_from_equator(north) - _area_from_equator(south)


def _multiples(extent: Extent, step: float) -> range:
    south, north = in_steps(np.array([extent.south, extent.north]), step)
    return range(int(np.ceil(south)), int(np.floor(north)) + 1)


def _latitudes(rows: np.ndarray, step: float, extent: Extent) -> np.ndarray:
    return np.clip((rows * step).round(12), extent.south, extent.north)


def _without_ranges(latitudes: np.ndarray, longitudes: np.ndarray, weights: np.ndarray) -> Circles:
    zeros = np.zeros(len(latitudes), np.int64)
    return Circles(latitudes, longitudes, zeros, zeros, weights, np.empty((0, 2), np.int64))


def _sample_band(extent: Extent, step: float) -> Circles:
    rows, middle = _multiples(extent, step), round((extent.south + extent.north) / 2, 12)
    latitudes = (
        _latitudes(np.arange(rows.start, rows.stop), step, extent) if rows else np.array([middle])
    )
    return _without_ranges(latitudes, np.full(len(latitudes), np.nan), _zone_areas(latitudes, step))


def _row_starts(runs: Runs) -> np.ndarray:
    return np.flatnonzero(np.diff(runs.rows, prepend=runs.rows[:1] - 1))


def _wrapped_around(runs: Runs, turn: int) -> Runs:
    """Each place once, and each row starting after its widest gap, which need not be at the antimeridian."""
    if turn % 2 == 0:  # then 180 is on the grid, and is -180
        twins = runs.rows[runs.ends > turn // 2]
        west = np.full(len(twins), -turn // 2)
        runs = runs._replace(ends=np.minimum(runs.ends, turn // 2))
        runs = Runs(*map(np.concatenate, zip(runs, (twins, west, west + 1), strict=True)))
    runs = merged(runs.at(runs.ends > runs.firsts))
    starts = _row_starts(runs)
    counts = np.diff(starts, append=len(runs.rows))
    gaps = runs.firsts - np.roll(runs.ends, 1)  # before each run
    gaps[starts] = runs.firsts[starts] + turn - runs.ends[starts + counts - 1]
    index = np.arange(len(gaps))
    widest = gaps == np.repeat(np.maximum.reduceat(gaps, starts), counts)
    leader = np.minimum.reduceat(np.where(widest, index, len(index)), starts)
    shift = turn * (index < np.repeat(leader, counts))
    return merged(Runs(runs.rows, runs.firsts + shift, runs.ends + shift))


def _sample_grid(
    runs: Runs, extent: Extent, latitude_step: float, longitude_step: float
) -> Circles:
    turn = round(360 / longitude_step)
    runs = (
        _wrapped_around(runs, turn)
        if abs(turn * longitude_step - 360) <= TOLERANCE
        else merged(runs)
    )
    starts = _row_starts(runs)
    latitudes = _latitudes(runs.rows[starts], latitude_step, extent)
    sites = np.add.reduceat(runs.ends - runs.firsts, starts)
    weights = sites * longitude_step / 360 * _zone_areas(latitudes, latitude_step)
    for pole in starts[np.abs(latitudes) == 90][::-1]:  # all its longitudes are one place
        runs.ends[pole] = runs.firsts[pole] + 1
        runs = runs.at((runs.rows != runs.rows[pole]) | (np.arange(len(runs.rows)) == pole))
    bounds = np.append(_row_starts(runs), len(runs.rows))
    longitude_ranges = np.column_stack([runs.firsts, runs.ends])
    return Circles(
        latitudes,
        np.full(len(latitudes), np.nan),
        bounds[:-1],
        bounds[1:],
        weights,
        longitude_ranges,
    )


def _part_numbers(polygons: np.ndarray) -> np.ndarray:
    """A number for each polygon, which those that meet across the antimeridian share."""
    import shapely

    parts, bounds = np.arange(len(polygons)), shapely.bounds(polygons)
    eastern, western = np.flatnonzero(bounds[:, 2] == 180), np.flatnonzero(bounds[:, 0] == -180)
    moved = shapely.transform(polygons[western], lambda vertices: vertices + (360, 0))
    for east, west in shapely.STRtree(moved).query(polygons[eastern], "intersects").T:
        parts[parts == parts[western[west]]] = parts[eastern[east]]
    return parts


def _lone_sites(polygons: np.ndarray, sampled: np.ndarray) -> Circles:
    """A site for each part that has none among the `sampled` polygons, in its largest piece."""
    import shapely

    parts = _part_numbers(polygons)
    has_site = np.zeros(len(parts), bool)
    has_site[parts[sampled]] = True
    polygons, parts = polygons[~has_site[parts]], parts[~has_site[parts]]
    height = 0.01  # any that is small
    middles = np.clip(shapely.get_y(shapely.centroid(polygons)), height - 90, 90 - height)
    areas = shapely.area(polygons) * _zone_areas(middles, height) / (360 * height)
    by_size = (-areas).argsort(kind="stable")
    largest = by_size[np.unique(parts[by_size], return_index=True)[1]]
    longitudes, latitudes = shapely.get_coordinates(shapely.point_on_surface(polygons[largest])).T
    # Rounded, or the middle of a box from 40.02 to 40.08 is at 40.050000000000004.
    return _without_ranges(
        latitudes.round(12), longitudes.round(12), np.bincount(parts, areas)[parts[largest]]
    )


def _sample_outline(extent: Extent, latitude_step: float, longitude_step: float) -> Circles:
    import shapely

    from ..design.regions.outlines import outline_of

    polygons = shapely.get_parts(outline_of(extent))
    runs, sampled = scan(polygons, latitude_step, longitude_step)
    grid, lone = (
        _sample_grid(runs, extent, latitude_step, longitude_step),
        _lone_sites(polygons, sampled),
    )
    order = np.append(grid.latitudes, lone.latitudes).argsort(kind="stable")
    columns = [np.append(*pair)[order] for pair in zip(grid[:-1], lone[:-1], strict=True)]
    return Circles._make([*columns, grid.longitude_ranges])


@lru_cache(maxsize=32)
def _sample(extent: Extent, latitude_step: float, longitude_step: float) -> Circles:
    if extent.is_band:
        return _sample_band(extent, latitude_step)
    return _sample_outline(extent, latitude_step, longitude_step)


def sample_region(region: Region, latitude_step: float, longitude_step: float) -> Circles:
    """The whole multiples of the steps in a region or on its boundary, and a site for each part that holds none.

    A band gives whole circles, or its middle one if it holds no multiple.
    """
    # Copies keep the cache safe. Read-only arrays would too, but Numba compiles for those separately.
    return Circles._make(
        array.copy() for array in _sample(region.extent, latitude_step, longitude_step)
    )


def count_circles(region: Region, latitude_step: float) -> int:
    """At most how many rows `sample_region` gives, whatever the longitude step."""
    circles = len(_multiples(region.extent, latitude_step))
    return circles + len(region.outline().geoms) if region.extent.wkb else max(circles, 1)
