"""The points among a map's features, as rows of a table."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ...errors import InputError, caution, located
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


def _positions(shape: Any) -> list[tuple[float, ...]]:
    return [point.coords[0] for point in getattr(shape, "geoms", [shape])]


def read_points(name: str, features: list[Feature], layout: Layout) -> Iterator[Row]:
    """Yield a row for each point among the features.

    The properties of a point's feature give every column but its coordinates.
    """
    with located(name):
        points = {
            f"{name}, feature {number}": feature
            for number, feature in enumerate(features, 1)
            if feature.shape.geom_type.endswith("Point")
        }
        layout.check_count(sum(len(_positions(point.shape)) for point in points.values()))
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
            for position in _positions(point.shape):
                row = Row(property_row)
                row.place = property_row.place
                row["longitude"] = parse_number("longitude", position[0])
                row["latitude"] = parse_number("latitude", position[1])
                has_heights |= any(position[2:])
                yield row
    if has_heights:
        caution(f"{name}: the points' heights are ignored: sites lie on the WGS84 ellipsoid")
