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

import numpy as np
import pyogrio.raw
import shapely

from ...errors import InputError, caution, located, show
from ..decoding import decoded
from .feature import Feature, check_vertices, features_of, notice_layers, with_geometries
from .projection import in_degrees
from .signatures import GEOPACKAGE, SHAPEFILE

# pyogrio's own are RuntimeErrors. The last comes of a coordinate system that is not UTF-8.
_DAMAGE = (RuntimeError, ValueError, LookupError, UnboundLocalError, shapely.errors.GEOSException)
_NO_CODE_PAGE = (b"\0", b"\x57")  # in the byte of a .dbf file that names one


def _is_filled(cell: Any) -> bool:
    return isinstance(cell, str | int | float) and cell == cell and cell != ""  # NaN is empty


def _read_layer(copy: Path, source: str, most_vertices: float, **options: Any) -> list[Any]:
    """Return the features of one layer, with None for each that has no geometry."""
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            # GDAL remarks on winding, measures and versions. Outlines get checks of their own.
            warnings.filterwarnings("ignore", module="pyogrio")
            layer, _, wkb, columns = pyogrio.raw.read(copy, datetime_as_string=True, **options)
            shapes = shapely.from_wkb([] if wkb is None else wkb, on_invalid="fix")
    except _DAMAGE as error:
        raise InputError(f"is damaged: {str(error).replace(str(copy), 'it')[:200]}") from None
    check_vertices(shapely.get_num_coordinates(shapes).sum(), most_vertices)

    if not layer["crs"] or "Undefined" in layer["crs"][:40]:
        caution(f"{source} does not say what its coordinates are, so they are taken as degrees")
    else:
        shapes = in_degrees(shapes, layer["crs"])
    found: list[Feature | None] = []
    for shape, *cells in zip(shapes, *(column.tolist() for column in columns), strict=False):
        fields = zip(layer["fields"], cells, strict=True)
        found += features_of(shape, {name: cell for name, cell in fields if _is_filled(cell)})
    return found


def _encoding_of(parts: Mapping[str, bytes]) -> str | None:
    """Return the encoding of a shapefile's table, or None to trust the one that it states.

    GDAL takes a table for Latin-1 if it states none, or states UTF-8 as 65001.
    """
    table = parts.get(".dbf", b"")
    records = int.from_bytes(table[8:10], "little")
    headers = [table[first : first + 11] for first in range(32, records - 32, 32)]
    reading = decoded(b"".join([*headers, table[records:]]).replace(b"\0", b" "))
    states_none = ".cpg" not in parts and table[29:30] in _NO_CODE_PAGE
    if reading and (reading.encoding == "utf_8" or (states_none and reading.encoding == "cp1252")):
        return reading.encoding.upper().replace("_", "-")
    return None


def read_shapefile(parts: Mapping[str, bytes], source: str, most_vertices: float) -> list[Feature]:
    """Return a shapefile's features, given its files by their suffixes in lower case.

    Errors leave naming the shapefile to the caller.
    """
    if not parts[".shp"].startswith(SHAPEFILE):
        raise InputError("is not a shapefile")
    if ".shx" not in parts:
        raise InputError("has no .shx file beside it; a shapefile is several files of one name")
    with TemporaryDirectory(prefix="fastrevisit-") as folder:
        copy = Path(folder, "layer.shp")
        for suffix, data in parts.items():
            if suffix == ".prj":  # GDAL takes it for UTF-8
                data = str(decoded(data)).encode()
            copy.with_suffix(suffix).write_bytes(data)
        found = _read_layer(copy, source, most_vertices, encoding=_encoding_of(parts))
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
    data: bytes, journal: bytes, source: str, most_vertices: float
) -> list[Feature]:
    """Return the features of all the layers of a GeoPackage.

    The `journal` holds the edits of a program that still has the file open.
    """
    if not data.startswith(GEOPACKAGE):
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
                found += _read_layer(copy, source, most_vertices, layer=name)
    notice_layers(source, names)
    return with_geometries(found, source)
