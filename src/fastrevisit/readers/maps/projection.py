"""Converting geometries from any coordinate system to longitude and latitude on WGS84.

An outline's edges are straight in longitude and latitude, and a projected file's are straight in
its projection. Where the two part by more than `STRAYS`, vertices are added along the edge.
"""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from typing import Any

import numpy as np
import shapely

from ...errors import InputError, show
from .rings import MAP

STRAYS = 0.05  # degrees: half the default spacing of a region's samples
FOLLOWS = 0.001  # degrees: how closely an edge that strays is then followed
_LONGEST_STEP = 90.0  # of longitude, so that no edge could go the other way round
_MOST_HALVINGS = 24
_MOST_VERTICES = 2_000_000  # in one ring
_WGS84 = ("CRS84", "CRS:84", ":4326", ":4979", "/4326", "#4326")  # how its names end
_NETWORK_LOCK = threading.Lock()

Transform = Callable[[np.ndarray], np.ndarray]  # of rows of x and y


@contextmanager
def _offline() -> Iterator[None]:
    """Turn off PROJ's use of the network while the block runs.

    PROJ would fetch datum grids, if its user has allowed that for other work.
    """
    from pyproj import network

    with _NETWORK_LOCK:
        was_enabled = network.is_network_enabled()
        network.set_network_enabled(False)
        try:
            yield
        finally:
            network.set_network_enabled(was_enabled)


@lru_cache(maxsize=16)
def _transformer_from(crs: str) -> Any:
    import pyproj

    with suppress(pyproj.exceptions.ProjError):
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        if len(pyproj.CRS(crs).axis_info) > 1:  # PROJ would take a system of heights too
            return transformer
    problem = f"its coordinate system {show(crs)} cannot be placed on the Earth"
    raise InputError(f"{problem}; save it in WGS84 (EPSG:4326)")


def _apply(transformer: Any, points: np.ndarray) -> np.ndarray:
    # Lists, since NumPy warns of the way in which pyproj reads an array of one number.
    degrees = np.column_stack(transformer.transform(*points.T.tolist()))
    is_placed = np.isfinite(degrees).all(axis=1)
    if not is_placed.all():
        x, y = points[~is_placed][0].tolist()
        system = show(transformer.source_crs.name)
        raise InputError(f"the position [{show(x)}, {show(y)}] lies outside its system, {system}")
    return degrees


def _offsets(points: np.ndarray, origins: np.ndarray) -> np.ndarray:
    """Return each point's offset from its origin in degrees, the short way round the Earth."""
    offsets = points - origins
    offsets[:, 0] = (offsets[:, 0] + 180) % 360 - 180
    return offsets


def _straying(ring: np.ndarray, transform: Transform) -> np.ndarray:
    """Return how far each edge lies from the straight line between its ends, in degrees."""
    starts = transform(ring[:-1])
    previous = starts
    offset = np.zeros_like(starts)
    offsets = []
    for share in (0.25, 0.5, 0.75, 1.0):
        here = transform(ring[:-1] + share * np.diff(ring, axis=0))
        offset = offset + _offsets(here, previous)
        offsets.append(offset)
        previous = here
    *within, chord = offsets
    length = np.maximum(np.hypot(*chord.T), 1e-12)
    areas = [np.abs(each[:, 0] * chord[:, 1] - each[:, 1] * chord[:, 0]) for each in within]
    return np.where(np.abs(chord[:, 0]) > _LONGEST_STEP, np.inf, np.max(areas, axis=0) / length)


def _with_vertices_added(ring: np.ndarray, transform: Transform) -> np.ndarray:
    """Return a ring, still in its own coordinates, with vertices added along edges that stray."""
    tolerances = np.full(len(ring) - 1, STRAYS)
    for _ in range(_MOST_HALVINGS):
        edges = np.flatnonzero(_straying(ring, transform) > tolerances)
        if not len(edges):
            break
        if len(ring) + len(edges) > _MOST_VERTICES:
            raise InputError("has too many long edges to follow; save it in WGS84 (EPSG:4326)")
        middles = (ring[edges] + ring[edges + 1]) / 2
        ring = np.insert(ring, edges + 1, middles, axis=0)
        tolerances[edges] = FOLLOWS
        tolerances = np.insert(tolerances, edges, FOLLOWS)
    return ring


def _unrolled(ring: np.ndarray, pole: float) -> np.ndarray:
    """Return a closed ring of short edges with no jump in its longitudes.

    A ring that circles the Earth is closed along the pole at latitude `pole`.
    """
    longitudes = np.unwrap(ring[:, 0], period=360)
    if abs(longitudes[-1] - longitudes[0]) < 180:
        longitudes -= 360 * np.round((longitudes.min() + longitudes.max()) / 720)
        return np.column_stack([longitudes, ring[:, 1]])[:-1]

    # From the vertex nearest the pole, a meridian reaches the pole without meeting the ring.
    ring = np.roll(ring[:-1], -(ring[:-1, 1] * pole).argmax(), axis=0)
    ring[0, 0] = np.round(ring[0, 0] * 2**30) / 2**30  # so that the seam's two sides meet exactly
    longitudes = np.unwrap(np.append(ring[:, 0], ring[0, 0]), period=360)
    seam = ring[0, 0] + np.copysign(360, longitudes[-1] - longitudes[0])
    rim = np.column_stack([longitudes[:-1], ring[:, 1]])
    return np.vstack([rim, [seam, ring[0, 1]], [seam, pole], [ring[0, 0], pole]])


def _rings_in_degrees(ring: np.ndarray, transformer: Any) -> list[np.ndarray]:
    """Return a projected ring in degrees, as a shell and perhaps a hole.

    A ring cuts the Earth in two, and only its projection can tell which part is inside.
    """
    transform = partial(_apply, transformer)
    inside = shapely.Polygon(ring)
    poles = shapely.points(*transformer.transform([0, 0], [90, -90], direction="INVERSE"))
    to_north, to_south = np.nan_to_num(shapely.distance(inside, poles), nan=np.inf)
    followed = transform(_with_vertices_added(ring, transform))
    unrolled = _unrolled(followed, 90 if to_north <= to_south else -90)
    if to_north == to_south == 0 and shapely.contains(inside, poles).all():
        return [shapely.get_coordinates(MAP), unrolled]
    return [unrolled]


def _unprojected(shape: Any, transformer: Any) -> Any:
    if shape is None or shape.is_empty:
        return shape
    if shape.geom_type in ("MultiPolygon", "GeometryCollection"):
        return type(shape)([_unprojected(part, transformer) for part in shape.geoms])
    if shape.geom_type != "Polygon":
        return shapely.transform(shape, partial(_apply, transformer))
    written = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shape)]
    rings = [
        each for ring in written if len(ring) > 3 for each in _rings_in_degrees(ring, transformer)
    ]
    return shapely.Polygon(rings[0], rings[1:]) if rings else None


def _on_the_same_turn(transformer: Any, points: np.ndarray) -> np.ndarray:
    """Convert longitudes and latitudes, and undo PROJ's wrapping, which would reverse an edge."""
    degrees = _apply(transformer, points)
    radians_a_unit = transformer.source_crs.axis_info[0].unit_conversion_factor
    written = np.degrees(points[:, 0] * radians_a_unit)
    degrees[:, 0] += 360 * np.round((written - degrees[:, 0]) / 360)
    return degrees


def is_in_metres(crs: str) -> bool:
    """Return whether a system is a projection in metres, or in a smaller unit such as feet."""
    if crs.upper().endswith(_WGS84):
        return False
    with _offline():
        system = _transformer_from(crs).source_crs
    return system.is_projected and system.axis_info[0].unit_conversion_factor <= 1


def in_degrees(shapes: Sequence[Any], crs: str) -> list[Any]:
    """Convert shapely geometries from the system `crs` to longitude and latitude.

    `crs` may name the system in any way that PROJ knows. A shape that is None stays None.
    """
    if crs.upper().endswith(_WGS84):  # the usual system, which need not wait for pyproj
        return list(shapes)
    with _offline(), np.errstate(all="ignore"):
        transformer = _transformer_from(crs)
        if transformer.source_crs.is_geographic:
            return list(shapely.transform(shapes, partial(_on_the_same_turn, transformer)))
        if shapely.get_dimensions(shapes).max(initial=0) < 2:  # there is no polygon
            return list(shapely.transform(shapes, partial(_apply, transformer)))
        return [_unprojected(shape, transformer) for shape in shapes]
