"""The points of a GeoJSON source, as rows of a table."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ..regions.geojson import read_features
from ..tables.columns import Layout
from ..tables.table import Row, read_mappings
from ..text.errors import InputError, caution, located, show
from ..text.values import parse_number


def is_geojson(value: Any) -> bool:
    """A table may have a column named type too."""
    if isinstance(value, list) and value:
        value = value[0]
        if isinstance(value, Mapping) and "geometry" not in value and "coordinates" not in value:
            return False
    return hasattr(value, "__geo_interface__") or (
        isinstance(value, Mapping) and isinstance(value.get("type"), str)
    )


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def _count_positions(geometry: Mapping[str, Any]) -> int:
    is_several = geometry["type"] == "MultiPoint" and _is_list(geometry["coordinates"])
    return len(geometry["coordinates"]) if is_several else 1


def _positions(geometry: Mapping[str, Any]) -> Any:
    positions = geometry["coordinates"]
    if geometry["type"] == "Point" or not _is_list(positions):
        positions = [positions]
    for position in positions:
        if not _is_list(position) or len(position) < 2:
            raise InputError(f"a point is [longitude, latitude], not {show(position)}")
    return positions


def read_points(name: str, source: Any, layout: Layout) -> Iterator[Row]:
    """A row for each point. Its feature's properties give every column but the latitude and the longitude."""
    with located(name):
        features = read_features(source)
    points = {
        number: each
        for number, each in enumerate(features, 1)
        if each.geometry["type"].endswith("Point")
    }
    with located(name):
        layout.check_count(
            sum(map(_count_positions, (feature.geometry for feature in points.values())))
        )
    if features and not points:
        raise InputError(f"{name}: holds no point; for polygons, give it as a region")
    if len(points) < len(features):
        caution(
            f"{name}: only points count, so other features are left out: {len(features) - len(points):,}"
        )
    others = replace(
        layout,
        columns=tuple(
            each for each in layout.columns if each.name not in ("latitude", "longitude")
        ),
    )
    places = [f"{name}, feature {number}" for number in points]
    described = read_mappings(
        name, (feature.properties for feature in points.values()), others, places
    )
    has_heights = False
    for feature, shared in zip(points.values(), described, strict=True):
        with located(shared.place):
            for position in _positions(feature.geometry):
                row = Row(shared, longitude=parse_number("longitude", position[0]))
                row["latitude"], row.place = parse_number("latitude", position[1]), shared.place
                has_heights |= any(
                    isinstance(height, int | float) and height != 0 for height in position[2:3]
                )
                yield row
    if has_heights:
        caution(f"{name}: the points' heights are ignored: sites lie on the WGS84 ellipsoid")
