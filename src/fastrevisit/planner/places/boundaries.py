"""A region's boundary as the kernels read it: straight edges, in groups with their bounds."""

from functools import lru_cache
from math import isqrt
from typing import NamedTuple

import numpy as np

from ...kernels.runtime.records import EDGE
from ...study.regions.extents import Extent

# Degrees. On its very first and last latitudes, an outline has only a vertex, which rounding could
# leave just outside it.
_INSET = 1e-6
_NO_EDGES = np.empty(0, EDGE)


class Boundary(NamedTuple):
    """The latitudes to search between, and the edges that say which longitudes. A band has none."""

    south: float
    north: float
    edges: np.ndarray = _NO_EDGES
    group_bounds: np.ndarray = _NO_EDGES


def _edges(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Return `Edge` records for starts and ends, given as rows of longitude and latitude."""
    goes_north = starts[:, 1] <= ends[:, 1]
    edges = np.empty(len(starts), EDGE)
    edges["south"] = np.minimum(starts[:, 1], ends[:, 1])
    edges["north"] = np.maximum(starts[:, 1], ends[:, 1])
    edges["south_longitude"] = np.where(goes_north, starts[:, 0], ends[:, 0])
    edges["north_longitude"] = np.where(goes_north, ends[:, 0], starts[:, 0])
    return edges


def _group_bounds(edges: np.ndarray) -> np.ndarray:
    """Divide the edges into groups, and return the bounds of each group as an `Edge`.

    There are about as many groups as edges in each, so that a strip tests few of either.
    """
    count = isqrt(len(edges))
    firsts = len(edges) * np.arange(count) // count
    longitudes = edges["south_longitude"], edges["north_longitude"]
    bounds = np.empty(count, EDGE)
    bounds["south"] = np.minimum.reduceat(edges["south"], firsts)
    bounds["north"] = np.maximum.reduceat(edges["north"], firsts)
    bounds["south_longitude"] = np.minimum.reduceat(np.minimum(*longitudes), firsts)
    bounds["north_longitude"] = np.maximum.reduceat(np.maximum(*longitudes), firsts)
    return bounds


def _edges_of_box(box: Extent) -> np.ndarray:
    east = box.east
    if east < box.west:  # it crosses the antimeridian
        east += 360
    corners = np.array(
        [(box.west, box.south), (east, box.south), (east, box.north), (box.west, box.north)]
    )
    return _edges(corners, np.roll(corners, -1, axis=0))


def _west_of_widest_gap(wests: np.ndarray, easts: np.ndarray) -> np.ndarray:
    """Return whether each polygon lies west of the widest gap in longitude between them.

    No polygon does if that gap crosses the antimeridian.
    """
    order = wests.argsort()
    reached = np.maximum.accumulate(easts[order])
    gaps = wests[order] - np.append(reached[-1] - 360, reached[:-1])
    return wests < wests[order][gaps.argmax()]


def _edges_of_outline(extent: Extent) -> np.ndarray:
    """Return an outline's edges in the order of its rings, so that a group's lie together."""
    import shapely

    from ...study.regions.outlines import outline_of

    polygons = shapely.get_parts(outline_of(extent))
    polygons = polygons[shapely.bounds(polygons)[:, 1].argsort(kind="stable")]
    wests, _, easts, _ = shapely.bounds(polygons).T
    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    vertices, ring = shapely.get_coordinates(rings, return_index=True)
    # The kernels are quickest if the longitudes span little, so Fiji's run on past 180.
    vertices[:, 0] += 360 * _west_of_widest_gap(wests, easts)[polygon_of_ring][ring]
    return _edges(vertices[:-1], vertices[1:])[ring[:-1] == ring[1:]]


def bands_of(boundary: Boundary) -> np.ndarray:
    """Return a row of south and north for each unbroken range of a region's latitudes."""
    if not len(boundary.edges):
        return np.array([[boundary.south, boundary.north]])
    edges = boundary.edges[boundary.edges["south"].argsort()]
    reached = np.maximum.accumulate(edges["north"])
    starts_band = np.append(True, edges["south"][1:] > reached[:-1])
    ends_band = np.append(starts_band[1:], True)
    return np.column_stack([edges["south"][starts_band], reached[ends_band]])


@lru_cache(maxsize=16)
def boundary_of(extent: Extent) -> Boundary:
    """Return the boundary of a region's extent. Its arrays are cached, and must not be changed."""
    if extent.is_band:
        return Boundary(extent.south, extent.north)
    if extent.wkb:
        edges = _edges_of_outline(extent)
        inset = min(_INSET, (extent.north - extent.south) / 4)
    else:
        edges = _edges_of_box(extent)
        inset = 0.0
    return Boundary(extent.south + inset, extent.north - inset, edges, _group_bounds(edges))
