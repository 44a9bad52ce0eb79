"""The features of a GeoJSON document, or of an object with `__geo_interface__`.

These come as Python values, which GDAL cannot take, so shapely builds their geometries.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
import shapely

from ...errors import InputError, caution, located, show
from .feature import FURTHEST_LONGITUDE, Feature, features_of, with_geometries
from .projection import in_degrees, is_in_metres

_GEOMETRIES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon")
_KEY_OF_MEMBERS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_TYPES = {name.lower(): name for name in (*_GEOMETRIES, *_KEY_OF_MEMBERS, "Feature")}
_DEEPEST_NESTING = 20
_DAMAGE = (shapely.errors.ShapelyError, TypeError, ValueError, LookupError, OverflowError)


def _pairs(positions: Any) -> np.ndarray:
    """Return the longitudes and latitudes of a line or a ring, in a form that shapely takes.

    It would refuse too few positions, or a line in which only some have heights.
    """
    pairs = np.fromiter(map(itemgetter(0, 1), positions), (float, 2))
    return np.tile(pairs, (3, 1)) if len(pairs) < 3 else pairs


def polygon_of(rings: Any) -> Any:
    """Return the polygon of some rings of positions, as they are written."""
    filled = [_pairs(ring) for ring in rings if len(ring)]
    return shapely.Polygon(filled[0], filled[1:]) if filled else shapely.Polygon()


def _position(written: Any) -> list[float]:
    """Return a point's longitude and latitude, and its height if that is a number."""
    heights = [height for height in written[2:3] if isinstance(height, int | float)]
    return [float(written[0]), float(written[1]), *heights]


def shape_of(kind: str, coordinates: Any) -> Any:
    """Return the shapely geometry of a GeoJSON type and its coordinates."""
    try:
        if kind == "Polygon":
            return polygon_of(coordinates)
        if kind == "MultiPolygon":
            return shapely.MultiPolygon(list(map(polygon_of, coordinates)))
        if kind == "Point":
            return shapely.Point(_position(coordinates) if len(coordinates) else [])
        if kind == "MultiPoint":
            return shapely.MultiPoint([shape_of("Point", each) for each in coordinates])
        if kind == "LineString":
            return shapely.LineString(_pairs(coordinates))
        return shapely.MultiLineString([_pairs(line) for line in coordinates if len(line)])
    except _DAMAGE:
        problem = f"a {kind} needs lists of [longitude, latitude]"
        raise InputError(f"{problem}, and has {show(coordinates)}") from None


def _stated_system(item: Any) -> str:
    """Return the coordinate system that a GeoDataFrame or older GeoJSON states, or ""."""
    crs = item.get("crs") if isinstance(item, Mapping) else getattr(item, "crs", None)
    if not crs or not isinstance(crs, Mapping):
        return str(crs or "")
    stated = crs.get("properties")
    if isinstance(stated, Mapping) and "name" in stated:
        return str(stated["name"])
    code = re.search(r"(?i)(?:code|epsg)\W+(\d+)", str(stated))  # a link to it is not followed
    return f"EPSG:{code[1]}" if code else show(crs)


def _geometries_in(
    item: Any, properties: Any, crs: str, depth: int
) -> Iterator[tuple[Any, Any, str]]:
    """Yield each geometry's type and coordinates, or None, with its properties and its system."""
    if depth > _DEEPEST_NESTING:
        raise InputError("is nested too deeply to be GeoJSON")
    crs = _stated_system(item) or crs
    item = getattr(item, "__geo_interface__", item)
    if not isinstance(item, Mapping) or "type" not in item:
        raise InputError(f'is not GeoJSON: {show(item)} is not an object with a "type"')
    kind = _TYPES.get(item["type"].strip().lower()) if isinstance(item["type"], str) else None
    if kind is None:
        raise InputError(f"is not GeoJSON: there is no type {show(item['type'])}")

    if kind in _KEY_OF_MEMBERS:
        members = item.get(_KEY_OF_MEMBERS[kind])
        if not isinstance(members, list | tuple):
            raise InputError(f'a {kind} needs a list of "{_KEY_OF_MEMBERS[kind]}"')
        for member in members:
            yield from _geometries_in(member, properties, crs, depth + 1)
    elif kind == "Feature" and item.get("geometry") is None:
        yield None, {}, crs
    elif kind == "Feature":
        own = item["properties"] if isinstance(item.get("properties"), Mapping) else {}
        yield from _geometries_in(item["geometry"], own, crs, depth + 1)
    elif item.get("coordinates") is None:
        raise InputError(f'a {kind} needs "coordinates"')
    else:
        yield (kind, item["coordinates"]), properties, crs


def _in_degrees(shapes: list[Any], crs: str, source: str) -> list[Any]:
    """Convert shapes from the system `crs`, unless it is in metres and they look like degrees.

    A stated projection often outlives a conversion.
    """
    furthest = abs(shapely.get_coordinates(shapes)).max(initial=0)
    if 0 < furthest <= FURTHEST_LONGITUDE and is_in_metres(crs):
        caution(f"{source}: its coordinates are taken as degrees, though it states {show(crs)}")
        return shapes
    return in_degrees(shapes, crs)


def read_geojson(document: Any, source: str) -> list[Feature]:
    """Return a feature for every geometry in a GeoJSON document, in order.

    Notices name the `source`; errors leave that to the caller.
    """
    items = document if type(document) is list else [document]
    geometries = [each for item in items for each in _geometries_in(item, {}, "", 0)]
    written = []
    with np.errstate(all="ignore"):  # a position that is not finite is reported later
        for number, (geometry, properties, crs) in enumerate(geometries, 1):
            with located(f"feature {number}"):
                written.append((geometry and shape_of(*geometry), properties, crs))
    found: list[Feature | None] = []
    for crs, run in groupby(written, lambda each: each[2]):
        shapes, properties, _ = zip(*run, strict=True)
        placed = _in_degrees(list(shapes), crs, source) if crs else shapes
        found += [
            each for pair in zip(placed, properties, strict=True) for each in features_of(*pair)
        ]
    return with_geometries(found, source)
