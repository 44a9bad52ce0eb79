"""The sites that stand for a region, as circles of latitude and ranges of longitude on them."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...errors import refuse
from ...study.regions.extents import Extent
from ...study.regions.region import Region
from .scanlines import (
    MOST_CROSSINGS,
    TOLERANCE,
    Runs,
    count_crossings,
    find_spans,
    in_steps,
    merged,
)
from .thin_parts import Samples, sample_polygons

# WGS84.
_ECCENTRICITY = 0.0818191908426215
_POLAR_RADIUS = 6356.752314245  # km

_CLASSES_PER_DOUBLING = 4


class Circles(NamedTuple):
    """A row for each circle of latitude or lone site, from south to north."""

    latitudes: np.ndarray
    longitudes: np.ndarray  # of a lone site; else NaN
    # A row has longitude_ranges[first_range:end_range]. Both are 0 for a whole circle or one site.
    first_range: np.ndarray
    end_range: np.ndarray
    weights: np.ndarray  # km² that the row stands for
    longitude_ranges: np.ndarray  # rows of [first, end), in signed multiples of the longitude step


def _area_from_equator(latitudes: np.ndarray) -> np.ndarray:
    """Return the area (km²) between the equator and each latitude, negative to the south."""
    e_sin = _ECCENTRICITY * np.sin(np.radians(latitudes))
    scale = np.pi * _POLAR_RADIUS**2 / _ECCENTRICITY
    return scale * (e_sin / (1 - e_sin**2) + np.arctanh(e_sin))


def _zone_areas(latitudes: np.ndarray, height: float) -> np.ndarray:
    """Return the areas (km²) of the strips around the Earth that are centred on these latitudes.

    Each strip is `height` degrees high, but ends at a pole.
    """
    south = np.maximum(latitudes - height / 2, -90)
    north = np.minimum(latitudes + height / 2, 90)
    return _area_from_equator(north) - _area_from_equator(south)


def _in_square_km(square_degrees: np.ndarray, latitudes: np.ndarray) -> np.ndarray:
    height = 0.01  # degrees; any that is small will do
    middles = np.clip(latitudes, height - 90, 90 - height)
    return square_degrees * _zone_areas(middles, height) / (360 * height)


def _multiples(extent: Extent, step: float) -> range:
    """Return the whole numbers of steps from the equator that lie within an extent's latitudes."""
    south, north = in_steps(np.array([extent.south, extent.north]), step)
    return range(int(np.ceil(south)), int(np.floor(north)) + 1)


def _latitudes(rows: np.ndarray, step: float, extent: Extent) -> np.ndarray:
    return np.clip((rows * step).round(12), extent.south, extent.north)


def _without_ranges(latitudes: np.ndarray, longitudes: np.ndarray, weights: np.ndarray) -> Circles:
    zeros = np.zeros(len(latitudes), np.int64)
    return Circles(latitudes, longitudes, zeros, zeros, weights, np.empty((0, 2), np.int64))


def _sample_band(extent: Extent, step: float) -> Circles:
    rows = _multiples(extent, step)
    if rows:
        latitudes = _latitudes(np.arange(rows.start, rows.stop), step, extent)
    else:
        latitudes = np.array([round((extent.south + extent.north) / 2, 12)])
    return _without_ranges(latitudes, np.full(len(latitudes), np.nan), _zone_areas(latitudes, step))


def _row_starts(runs: Runs) -> np.ndarray:
    """Return the index of the first run in each row. The runs must be sorted."""
    return np.flatnonzero(np.diff(runs.rows, prepend=runs.rows[:1] - 1))


def _wrapped_around(runs: Runs, turn: int) -> Runs:
    """Join runs across the antimeridian, on a grid with `turn` steps in a full circle.

    Each place then comes once, and each row starts after its widest gap.
    """
    if turn % 2 == 0:  # then 180 is on the grid, and is the same place as -180
        rows_at_180 = runs.rows[runs.ends > turn // 2]
        west_edge = np.full(len(rows_at_180), -turn // 2)
        clipped = runs._replace(ends=np.minimum(runs.ends, turn // 2))
        runs = clipped.followed_by(Runs(rows_at_180, west_edge, west_edge + 1))
    runs = merged(runs.at(runs.ends > runs.firsts))

    row_starts = _row_starts(runs)
    runs_in_row = np.diff(row_starts, append=len(runs.rows))
    row_lasts = row_starts + runs_in_row - 1
    gap_before = runs.firsts - np.roll(runs.ends, 1)
    gap_before[row_starts] = runs.firsts[row_starts] + turn - runs.ends[row_lasts]

    # The runs west of a row's first widest gap move a turn to the east.
    index = np.arange(len(gap_before))
    widest_in_row = np.maximum.reduceat(gap_before, row_starts)
    follows_widest = gap_before == np.repeat(widest_in_row, runs_in_row)
    new_row_starts = np.minimum.reduceat(np.where(follows_widest, index, len(index)), row_starts)
    shift = turn * (index < np.repeat(new_row_starts, runs_in_row))
    return merged(Runs(runs.rows, runs.firsts + shift, runs.ends + shift))


def _sample_grid(
    runs: Runs, extent: Extent, latitude_step: float, longitude_step: float
) -> Circles:
    """Return a circle for each row of the grid that has runs, weighted by the area of its cells."""
    turn = round(360 / longitude_step)
    if abs(turn * longitude_step - 360) <= TOLERANCE:
        runs = _wrapped_around(runs, turn)
    else:
        runs = merged(runs)
    row_starts = _row_starts(runs)
    latitudes = _latitudes(runs.rows[row_starts], latitude_step, extent)
    sites = np.add.reduceat(runs.ends - runs.firsts, row_starts)
    weights = sites * longitude_step / 360 * _zone_areas(latitudes, latitude_step)

    # All the longitudes of a pole are one place, so it keeps one site.
    for pole_start in row_starts[np.abs(latitudes) == 90][::-1]:
        runs.ends[pole_start] = runs.firsts[pole_start] + 1
        is_kept = runs.rows != runs.rows[pole_start]
        is_kept[pole_start] = True
        runs = runs.at(is_kept)

    bounds = np.append(_row_starts(runs), len(runs.rows))
    return Circles(
        latitudes=latitudes,
        longitudes=np.full(len(latitudes), np.nan),
        first_range=bounds[:-1],
        end_range=bounds[1:],
        weights=weights,
        longitude_ranges=np.column_stack([runs.firsts, runs.ends]),
    )


def _part_numbers(polygons: np.ndarray) -> np.ndarray:
    """Return a part's number for each polygon. Polygons that meet at the antimeridian share one."""
    import shapely

    parts = np.arange(len(polygons))
    west_bounds, _, east_bounds, _ = shapely.bounds(polygons).T
    eastern = np.flatnonzero(east_bounds == 180)
    western = np.flatnonzero(west_bounds == -180)
    moved = shapely.transform(polygons[western], lambda vertices: vertices + (360, 0))
    for east, west in shapely.STRtree(moved).query(polygons[eastern], "intersects").T:
        parts[parts == parts[western[west]]] = parts[eastern[east]]
    return parts


def _lone_sites(polygons: np.ndarray, sampled: np.ndarray) -> Circles:
    """Return a site for each part that has no polygon among the `sampled`, in its largest piece."""
    import shapely

    parts = _part_numbers(polygons)
    has_site = np.zeros(len(parts), bool)
    has_site[parts[sampled]] = True
    lacks_site = ~has_site[parts]
    polygons = polygons[lacks_site]
    parts = parts[lacks_site]

    areas = _in_square_km(shapely.area(polygons), shapely.get_y(shapely.centroid(polygons)))
    by_size = (-areas).argsort(kind="stable")
    _, first_of_each_part = np.unique(parts[by_size], return_index=True)
    largest = by_size[first_of_each_part]
    part_areas = np.bincount(parts, areas)[parts[largest]]

    longitudes, latitudes = shapely.get_coordinates(shapely.point_on_surface(polygons[largest])).T
    # Rounded, or the middle of a box from 40.02 to 40.08 is at 40.050000000000004.
    return _without_ranges(latitudes.round(12), longitudes.round(12), part_areas)


def _thin_rows(
    samples: Samples, extent: Extent, latitude_step: float, longitude_step: float
) -> Iterator[Circles]:
    """Yield circles for the grid's points in thin parts. Points of about one area share circles."""
    classes = np.rint(_CLASSES_PER_DOUBLING * np.log2(samples.thin_point_areas))
    for each in np.unique(classes):
        points = samples.thin_points.at(classes == each)
        circles = _sample_grid(points, extent, latitude_step, longitude_step)
        share_of_cell = samples.thin_point_areas[classes == each].mean()
        yield circles._replace(weights=circles.weights * share_of_cell)


def _thin_sites(samples: Samples, cell_area: float) -> Circles:
    """Return a row for each site that lies in a thin part, off the grid."""
    longitudes, latitudes = samples.sites.round(12).T
    weights = _in_square_km(samples.site_areas * cell_area, latitudes)
    return _without_ranges(latitudes, longitudes, weights)


def _interleaved(parts: list[Circles]) -> Circles:
    """Return the rows of all the parts as one `Circles`, from south to north."""
    ranges_before = 0
    renumbered = []
    for part in parts:
        offset = ranges_before * (part.end_range > 0)
        renumbered.append(
            part._replace(first_range=part.first_range + offset, end_range=part.end_range + offset)
        )
        ranges_before += len(part.longitude_ranges)
    *columns, longitude_ranges = map(np.concatenate, zip(*renumbered, strict=True))
    order = columns[0].argsort(kind="stable")
    return Circles._make([*(column[order] for column in columns), longitude_ranges])


def _sample_outline(extent: Extent, latitude_step: float, longitude_step: float) -> Circles:
    import shapely

    from ...study.regions.outlines import outline_of

    polygons = shapely.get_parts(outline_of(extent))
    crossings = count_crossings(polygons, latitude_step, axis=0)
    if crossings > MOST_CROSSINGS:
        problem = (
            f"the region's edges cross its latitudes {crossings:,} times, and {MOST_CROSSINGS:,} "
            "is the most; use a larger step or a simpler outline"
        )
        raise refuse("latitude_step", latitude_step, problem)

    rows = find_spans(polygons, latitude_step, axis=0)
    samples = sample_polygons(polygons, rows, latitude_step, longitude_step)
    return _interleaved(
        [
            _sample_grid(samples.runs, extent, latitude_step, longitude_step),
            *_thin_rows(samples, extent, latitude_step, longitude_step),
            _thin_sites(samples, latitude_step * longitude_step),
            _lone_sites(polygons, samples.polygons),
        ]
    )


@lru_cache(maxsize=32)
def _sample(extent: Extent, latitude_step: float, longitude_step: float) -> Circles:
    if extent.is_band:
        return _sample_band(extent, latitude_step)
    return _sample_outline(extent, latitude_step, longitude_step)


def sample_region(region: Region, latitude_step: float, longitude_step: float) -> Circles:
    """Sample a region: the grid's points in it or on its edge, and sites in small or thin parts.

    A band gives whole circles, or its middle one if it holds no multiple of the step.
    """
    circles = _sample(region.extent, latitude_step, longitude_step)
    # Copies keep the cache safe. Read-only arrays would too, but Numba compiles for those apart.
    return Circles._make(array.copy() for array in circles)
