"""GeoPackages and shapefiles, through pyogrio.

GDAL chooses its reader by a file's content, and some of its readers open other files or hosts. So
it sees only a copy under a plain name, whose first bytes have been checked.
"""

import sqlite3
import warnings
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ...errors import InputError, caution, located, show
from .feature import Feature, features_of_shape, needs_extra, too_many_vertices, with_geometries
from .projection import in_degrees
from .signatures import is_geopackage, is_shapefile

_WGS84 = ("EPSG:4326", "EPSG:4979", "OGC:CRS84")
# pyogrio's own are RuntimeErrors. The last comes of a coordinate system that is not UTF-8.
_DAMAGE = (RuntimeError, ValueError, LookupError, UnboundLocalError)


def _read_layer(copy: Path, layer: str | None) -> tuple[dict[str, Any], Any, list[Any]]:
    """Return a layer's description, its geometries as WKB, and a column for each field."""
    try:
        import pyogrio.raw
    except ImportError:
        raise needs_extra("a GeoPackage or a shapefile") from None
    try:
        with warnings.catch_warnings():
            # GDAL remarks on winding, measures and versions. Outlines get checks of their own.
            warnings.filterwarnings("ignore", module="pyogrio")
            description, _, geometries, columns = pyogrio.raw.read(
                copy, layer=layer, datetime_as_string=True
            )
    except _DAMAGE as error:
        reason = str(error).replace(str(copy), "it")[:200]
        raise InputError(f"is damaged: {reason}") from None
    return description, geometries, columns


def _properties(names: list[str], columns: list[Any], count: int) -> list[dict[str, Any]]:
    """Return each feature's properties, without the empty ones, which are NaN among numbers."""
    rows: list[dict[str, Any]] = [{} for _ in range(count)]
    for name, column in zip(names, columns, strict=True):
        for row, value in zip(rows, column.tolist(), strict=True):
            if isinstance(value, str | int | float) and value == value and value != "":
                row[name] = value
    return rows


def _features_of_layer(
    copy: Path, layer: str | None, source: str, most_vertices: int | None
) -> list[Feature | None]:
    import numpy as np
    import shapely

    description, geometries, columns = _read_layer(copy, layer)
    if geometries is None:
        return []
    try:
        with np.errstate(all="ignore"):
            shapes = shapely.from_wkb(geometries, on_invalid="fix")
    except (shapely.errors.GEOSException, NotImplementedError) as error:
        raise InputError(f"holds a geometry that cannot be read: {str(error)[:200]}") from None
    if most_vertices and shapely.get_num_coordinates(shapes).sum() > most_vertices:
        raise too_many_vertices(most_vertices)

    crs = description["crs"]
    if not crs or "Undefined" in crs[:40]:
        caution(f"{source} does not say what its coordinates are, so they are taken as degrees")
    elif crs not in _WGS84:
        shapes = in_degrees(shapes, crs)
    properties = _properties(description["fields"].tolist(), columns, len(shapes))
    pairs = zip(shapes, properties, strict=True)
    return [feature for pair in pairs for feature in features_of_shape(*pair)]


def read_shapefile(
    parts: Mapping[str, bytes], source: str, most_vertices: int | None
) -> list[Feature]:
    """Return a shapefile's features, given its files by their suffixes in lower case.

    Errors leave naming the shapefile to the caller.
    """
    if not is_shapefile(parts[".shp"]):
        raise InputError("is not a shapefile")
    if ".shx" not in parts:
        raise InputError("has no .shx file beside it; a shapefile is several files of one name")
    with TemporaryDirectory(prefix="fastrevisit-") as folder:
        copy = Path(folder, "layer.shp")
        for suffix, data in parts.items():
            if suffix == ".prj":  # only its names can have accents, and they do not matter
                data = data.decode("utf-8-sig", errors="replace").encode()
            copy.with_suffix(suffix).write_bytes(data)
        found = _features_of_layer(copy, None, source, most_vertices)
    if None in found and len(parts[".shp"]) < 2 * int.from_bytes(parts[".shp"][24:28]):
        raise InputError("is cut short")  # GDAL gives the lost shapes as empty ones
    return with_geometries(found, source)


def _layer_names(copy: Path) -> list[str]:
    """Return the names of a GeoPackage's layers, and refuse a view or a virtual table.

    Either runs code of its own, which may read from anywhere.
    """
    try:
        with closing(sqlite3.connect(copy)) as database:
            query = "SELECT lower(name) FROM sqlite_master WHERE type != 'trigger' AND NOT rootpage"
            computed = {name for (name,) in database.execute(query)}
            names = [name for name in computed if name.startswith("gpkg_")]
            if not names:
                query = "SELECT CAST(table_name AS TEXT) FROM gpkg_geometry_columns ORDER BY rowid"
                names = [name for (name,) in database.execute(query) if name]
    except (sqlite3.Error, UnicodeError) as error:
        raise InputError(f"is not a GeoPackage of features, or is damaged: {error}") from None
    for name in names:
        if name.lower() in computed:
            problem = f"{show(name)} is a view or a virtual table, which is not read"
            raise InputError(f"{problem}; export the layer to a new file")
    return names


def read_geopackage(
    data: bytes, journal: bytes, source: str, most_vertices: int | None
) -> list[Feature]:
    """Return the features of all the layers of a GeoPackage.

    The `journal` holds the edits of a program that still has the file open.
    """
    if not is_geopackage(data):
        raise InputError("is not a GeoPackage")
    found: list[Feature | None] = []
    with TemporaryDirectory(prefix="fastrevisit-") as folder:
        copy = Path(folder, "layers.gpkg")
        copy.write_bytes(data)
        if journal:
            copy.with_suffix(".gpkg-wal").write_bytes(journal)
        names = _layer_names(copy)
        for name in names:
            with located(f"layer {show(name)}"):
                found += _features_of_layer(copy, name, source, most_vertices)
    notice_layers(source, names)
    return with_geometries(found, source)


def notice_layers(source: str, names: list[str]) -> None:
    if len(names) > 1:
        caution(f"{source}: its {len(names):,} layers are taken together: {show(names)}")
