"""Places from a file or a Python value. A map may list sites, and a table may draw an area."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import inf
from pathlib import Path
from typing import Any

from ..errors import InputError, caution, located, refuse
from .maps.feature import Feature, check_vertices
from .maps.files import binary_features, text_features
from .maps.wkt_tables import has_wkt, read_wkt_table
from .other_kinds import opened
from .tables.cells import Cells, Origin, Places, from_mappings
from .tables.columns import Layout
from .tables.coordinates import PLACES
from .tables.documents import is_json, parse_json, value_cells
from .tables.sheets import find_header, sheet_cells
from .tables.sources import document_cells, is_workbook, table_text

MAPS = "GeoJSON, KML, KMZ, GeoPackage, a shapefile or WKT"
_WANTED = f"a table (CSV, .xlsx or JSON) of latitudes and longitudes, or a map: {MAPS}"


def _is_geojson(value: Any) -> bool:
    """Return whether a value is GeoJSON, and not a table that has a column named type."""
    if type(value) is list and value:
        value = value[0]
        if isinstance(value, Mapping) and "geometry" not in value and "coordinates" not in value:
            return False
    if hasattr(value, "__geo_interface__"):
        return True
    return isinstance(value, Mapping) and isinstance(value.get("type"), str)


def _geojson_features(source: str, document: Any) -> list[Feature]:
    from .maps.geojson import read_geojson

    with located(source):
        return read_geojson(document, source)


def _in_sheet(
    source: str, text: str, layout: Layout, most_vertices: float
) -> list[Feature] | Cells:
    is_area = layout.columns is PLACES.columns
    # A table may have both. Its WKT then draws an area, and its coordinates list sites.
    if has_wkt(text) and (is_area or not find_header(text, PLACES, least=2)):
        with located(source):
            check_vertices(text.count(",") / 2, most_vertices)
        return read_wkt_table(source, text)
    header = find_header(text, layout)
    if header is None and is_area:  # perhaps in aligned columns, as STK reports them
        text = re.sub(" {2,}", "\t", re.sub(r"(?m)^[ -]*$|^ +", "", text))
        header = find_header(text, layout)
    if header is None:
        raise InputError(f"{source}: has no header row with {layout.needs}, and is not {MAPS}")
    return sheet_cells(source, text, layout, header)


def _in_file(
    path: Path, data: bytes, layout: Layout, most_vertices: float
) -> list[Feature] | Cells:
    source = str(path)
    with located(source):
        features = None if is_workbook(data) else binary_features(path, data, most_vertices)
        if features is None:
            text = table_text(source, data, PLACES, has_wkt)
            features = text_features(text, source, most_vertices)
        if features is not None:
            return features
        check_vertices(text.count("[") / 2, most_vertices)  # most brackets open a vertex
        document = parse_json(text, layout) if is_json(text) else None
    if document is None:
        return _in_sheet(source, text, layout, most_vertices)
    if _is_geojson(document):
        return _geojson_features(source, document)
    return document_cells(source, document, layout)


def _read(name: str, value: Any, layout: Layout, most_vertices: float) -> list[Feature] | Cells:
    """Return the features or the table in the file at a path, or in any other value."""
    if isinstance(value, os.PathLike):
        with opened(Path(value), _WANTED) as data:
            return _in_file(Path(value), data, layout, most_vertices)
    if _is_geojson(value):
        return _geojson_features(name, value)
    cells = value_cells(name, value, layout, Origin.KEYWORDS)
    if cells is None:
        example = '[{"name": "Madrid", "latitude": 40.4, "longitude": -3.7}]'
        problem = f"must be a table's or a map's file, a DataFrame, or a list such as {example}"
        raise refuse(name, value, problem)
    return cells


def _points_as_cells(source: str, features: list[Feature], layout: Layout) -> Cells:
    """Return a row for each point, whose feature's properties give all but its coordinates."""
    import shapely

    numbers = [n for n, feature in enumerate(features) if feature.shape.geom_type.endswith("Point")]
    if features and not numbers:
        raise InputError(f"{source}: holds no point; for polygons, give it as a region")
    if left_out := len(features) - len(numbers):
        caution(f"{source}: only points count, so other features are left out: {left_out:,}")
    shapes = [features[number].shape for number in numbers]
    positions, owners = shapely.get_coordinates(shapes, include_z=True, return_index=True)
    if (abs(positions[:, 2]) > 0).any():
        caution(f"{source}: the points' heights are ignored: sites lie on the WGS84 ellipsoid")

    def rows() -> Iterator[dict[str, Any]]:
        for (longitude, latitude, _), owner in zip(positions.tolist(), owners, strict=True):
            properties = features[numbers[owner]].properties.items()
            others = {key: cell for key, cell in properties if not PLACES.meaning(str(key))}
            yield others | {"latitude": latitude, "longitude": longitude}

    places = Places(source, "{}, feature {}", [numbers[owner] + 1 for owner in owners])
    return from_mappings(places, rows(), layout, Origin.KEYWORDS)


def read_sites(name: str, value: Any, layout: Layout) -> Cells:
    """Return a table with a row for each site. `name` is the input's, for messages."""
    found = _read(name, value, layout, inf)
    if isinstance(found, Cells):
        return found
    return _points_as_cells(str(value) if isinstance(value, os.PathLike) else name, found, layout)


def read_areas(name: str, value: Any, most_vertices: int) -> list[Feature]:
    """Return the features of a map, or the one polygon of a table of vertices."""
    too_many = f"has over {most_vertices:,} vertices; simplify it"
    layout = replace(PLACES, most_rows=most_vertices, too_many=too_many)
    found = _read(name, value, layout, most_vertices)
    if not isinstance(found, Cells):
        return found
    from .maps.vertices import polygon_of_table

    return [Feature(polygon_of_table(found), {})]
