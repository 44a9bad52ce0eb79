"""The points among a map's features, as rows of a table."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ...errors import InputError, caution, located, show
from ...text.values import parse_number
from ..maps.feature import Feature
from ..tables.columns import Layout
from ..tables.table import Row, read_mappings


def is_geojson(value: Any) -> bool:
    """Return whether a value is GeoJSON, and not a table that has a column named type."""
    if isinstance(value, list) and value:
        value = value[0]
        if isinstance(value, Mapping) and "geometry" not in value and "coordinates" not in value:
            return False
    if hasattr(value, "__geo_interface__"):
        return True
    return isinstance(value, Mapping) and isinstance(value.get("type"), str)


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def _count_positions(geometry: Mapping[str, Any]) -> int:
    if geometry["type"] == "MultiPoint" and _is_list(geometry["coordinates"]):
        return len(geometry["coordinates"])
    return 1


def _positions(geometry: Mapping[str, Any]) -> Any:
    positions = geometry["coordinates"]
    if geometry["type"] == "Point" or not _is_list(positions):
        positions = [positions]
    for position in positions:
        if not _is_list(position) or len(position) < 2:
            raise InputError(f"a point is [longitude, latitude], not {show(position)}")
    return positions


def _has_height(position: Any) -> bool:
    return len(position) > 2 and isinstance(position[2], int | float) and position[2] != 0


def read_points(name: str, features: list[Feature], layout: Layout) -> Iterator[Row]:
    """Yield a row for each point among the features.

    The properties of a point's feature give every column but its coordinates.
    """
    with located(name):
        points = {
            f"{name}, feature {number}": feature
            for number, feature in enumerate(features, 1)
            if feature.geometry["type"].endswith("Point")
        }
        layout.check_count(sum(_count_positions(point.geometry) for point in points.values()))
    if features and not points:
        raise InputError(f"{name}: holds no point; for polygons, give it as a region")
    left_out = len(features) - len(points)
    if left_out:
        caution(f"{name}: only points count, so other features are left out: {left_out:,}")

    columns = [column for column in layout.columns if column.name not in ("latitude", "longitude")]
    property_layout = replace(layout, columns=tuple(columns))
    properties = (point.properties for point in points.values())
    property_rows = read_mappings(name, properties, property_layout, places=list(points))
    has_heights = False
    for point, property_row in zip(points.values(), property_rows, strict=True):
        with located(property_row.place):
            for position in _positions(point.geometry):
                row = Row(property_row)
                row.place = property_row.place
                row["longitude"] = parse_number("longitude", position[0])
                row["latitude"] = parse_number("latitude", position[1])
                has_heights |= _has_height(position)
                yield row
    if has_heights:
        caution(f"{name}: the points' heights are ignored: sites lie on the WGS84 ellipsoid")
