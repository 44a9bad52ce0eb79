"""A country's mainland: its largest part, and the parts near that one."""

from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from ...units import EARTH_RADIUS

NEAR = 300.0  # km
_STEP = 0.2  # degrees between the points of a coast, which finds a distance of NEAR to under 1 km


def _area(polygon: Any) -> float:
    """Return a polygon's area on a sphere, in square degrees, by the sinusoidal projection."""

    def sinusoidal(points: np.ndarray) -> np.ndarray:
        longitudes, latitudes = points.T
        return np.column_stack([longitudes * np.cos(np.radians(latitudes)), latitudes])

    return shapely.transform(polygon.segmentize(_STEP), sinusoidal).area


def _directions(polygon: Any) -> np.ndarray:
    """Return unit vectors from the Earth's centre to points along a polygon's boundary."""
    longitudes, latitudes = np.radians(shapely.get_coordinates(polygon.segmentize(_STEP))).T
    across = np.cos(latitudes)
    return np.column_stack(
        [across * np.cos(longitudes), across * np.sin(longitudes), np.sin(latitudes)]
    )


def _whole_parts(outline: Any) -> list[Any]:
    """Return an outline's parts, each as a MultiPolygon of the pieces that the map cuts it into."""
    parts: list[list[Any]] = []
    for piece in outline.geoms:
        is_cut = 180 in (-piece.bounds[0], piece.bounds[2])
        turns = [translate(piece, turn) for turn in (-360, 360) if is_cut]
        joined = [
            part for part in parts if any(shapely.intersects(part, each).any() for each in turns)
        ]
        parts = [part for part in parts if part not in joined] + [sum(joined, [piece])]
    return list(map(shapely.MultiPolygon, parts))


def mainland_of(outline: Any) -> Any:
    """Return the pieces of an outline that are its mainland, in the outline's order."""
    parts = _whole_parts(outline)
    coast = _directions(max(parts, key=_area)).T
    least_cosine = np.cos(NEAR / EARTH_RADIUS)
    near = [
        part
        for part in parts
        if any((row @ coast).max() >= least_cosine for row in _directions(part))
    ]
    kept = {piece for part in near for piece in part.geoms}
    return shapely.MultiPolygon([piece for piece in outline.geoms if piece in kept])
