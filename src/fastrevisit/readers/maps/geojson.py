"""The features of a GeoJSON file, a mapping, or an object with `__geo_interface__`."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from ...errors import InputError, show
from .feature import (
    FURTHEST_LONGITUDE,
    Feature,
    features_of_shape,
    too_many_vertices,
    with_geometries,
)
from .projection import in_degrees

_GEOMETRIES = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon")
_KEY_OF_MEMBERS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_TYPES = {name.lower(): name for name in (*_GEOMETRIES, *_KEY_OF_MEMBERS, "Feature", "Topology")}
_CONVERT = "convert it, for instance with: ogr2ogr -t_srs EPSG:4326 new.geojson OLD"
_DEEPEST_NESTING = 20


def load_json(text: str, most_vertices: int | None) -> Any:
    if not text.strip():
        raise InputError("is empty")
    # Parsing a huge file takes many seconds. Most brackets open a vertex, and counting them is
    # quick.
    if most_vertices and text.count("[") > 2 * most_vertices:
        raise too_many_vertices(most_vertices)
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise InputError(
            f"is not valid JSON: line {error.lineno}, column {error.colno}: {error.msg}"
        ) from None
    except RecursionError:
        raise InputError("is nested too deeply to be GeoJSON") from None
    except ValueError:
        raise InputError("holds a number with too many digits") from None


def _type_of(item: Any) -> str:
    if not isinstance(item, Mapping) or "type" not in item:
        raise InputError(f'is not GeoJSON: {show(item)} is not an object with a "type"')
    kind = None
    if isinstance(item["type"], str):
        kind = _TYPES.get(item["type"].strip().lower())
    if kind == "Topology":
        raise InputError(f"is TopoJSON, not GeoJSON; {_CONVERT}")
    if kind is None:
        raise InputError(f"is not GeoJSON: there is no type {show(item['type'])}")
    return kind


def _features_in(item: Any, properties: Mapping[str, Any], depth: int) -> Iterator[Feature | None]:
    """Yield the features at any depth in a GeoJSON object, with None for one with no geometry."""
    if depth > _DEEPEST_NESTING:
        raise InputError("is nested too deeply to be GeoJSON")
    item = getattr(item, "__geo_interface__", item)
    kind = _type_of(item)
    if kind in _KEY_OF_MEMBERS:
        members = item.get(_KEY_OF_MEMBERS[kind])
        if not isinstance(members, list | tuple):
            raise InputError(f'a {kind} needs a list of "{_KEY_OF_MEMBERS[kind]}"')
        for member in members:
            yield from _features_in(member, properties, depth + 1)
    elif kind == "Feature":
        own_properties = item.get("properties")
        if not isinstance(own_properties, Mapping):
            own_properties = {}
        if item.get("geometry") is None:
            yield None
        else:
            yield from _features_in(item["geometry"], own_properties, depth + 1)
    elif item.get("coordinates") is None:
        raise InputError(f'a {kind} needs "coordinates"')
    else:
        yield Feature({"type": kind, "coordinates": item["coordinates"]}, properties)


def _stated_system(document: Any) -> str:
    """Return the coordinate system that a document states, or "" if it states none.

    GeoJSON from before 2016 may name one, and a GeoDataFrame has its own. GeoJSON that names WGS84
    counts as stating none.
    """
    if not isinstance(document, Mapping):
        return str(getattr(document, "crs", None) or "")
    crs = document.get("crs")
    if isinstance(crs, Mapping) and isinstance(crs.get("properties"), Mapping):
        crs = crs["properties"].get("name")
    if not isinstance(crs, str) or crs.endswith(("CRS84", ":4326")):
        return ""
    return crs


def _in_degrees(features: list[Feature], crs: str) -> list[Feature]:
    """Convert features from the system `crs` to degrees, unless they could be degrees already.

    A stated system often outlives a conversion, so the coordinates are trusted over it.
    """
    import shapely

    try:
        shapes = [shapely.geometry.shape(feature.geometry) for feature in features]
    except (shapely.errors.ShapelyError, TypeError, ValueError, LookupError, OverflowError):
        return features  # whose flaws are reported later, with their places
    if not (abs(shapely.get_coordinates(shapes)) > FURTHEST_LONGITUDE).any():
        return features
    pairs = zip(in_degrees(shapes, crs), features, strict=True)
    found = (features_of_shape(shape, feature.properties) for shape, feature in pairs)
    return [feature for each in found for feature in each if feature is not None]


def read_geojson(document: Any, source: str = "") -> list[Feature]:
    """Return a feature for every geometry in a GeoJSON document, in order.

    Notices name the `source`; errors leave that to the caller.
    """
    items = document if type(document) is list else [document]
    found = [feature for item in items for feature in _features_in(item, {}, 0)]
    features = with_geometries(found, source)
    if crs := _stated_system(document):
        return _in_degrees(features, crs)
    return features
