"""The features of a map file of any kind. Kinds are told apart by content.

Notices name the file, and errors leave that to the caller. A file that is far over `most_vertices`
is refused before it is parsed; the exact count is the caller's to make.
"""

import posixpath
from collections.abc import Callable
from pathlib import Path, PurePosixPath

from ...errors import InputError, located, show
from ..archives import is_zip, unpacked
from ..decoding import read_bytes, text_of
from ..tables.documents import is_json, parse_json
from .feature import Feature, check_vertices, notice_layers, with_geometries
from .signatures import GEOPACKAGE, SHAPEFILE, is_kml, is_wkt

_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
# Of an archive with several of these kinds, only the first is read: they are usually copies.
_ARCHIVED_KINDS = (".gpkg", ".shp", ".kml", ".geojson", ".wkt", ".json")


def text_features(
    text: str, source: str, most_vertices: float, is_beside: Callable[[str], bool] | None = None
) -> list[Feature] | None:
    """Return the features of KML or WKT, or None for other text."""
    if is_kml(text):
        from .kml import read_kml

        check_vertices(text.count(",") / 4, most_vertices)
        return read_kml(text, source, is_beside)
    if is_wkt(text):
        from .wkt import features_in_wkt

        check_vertices(text.count(",") / 2, most_vertices)
        return with_geometries(list(features_in_wkt(text, {})), source)
    return None


def _suffix_of(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def _member_features(
    name: str, members: dict[str, bytes], source: str, most_vertices: float
) -> list[Feature]:
    suffix = _suffix_of(name)
    if suffix == ".gpkg":
        from .layers import read_geopackage

        return read_geopackage(members[name], b"", source, most_vertices)
    if suffix == ".shp":
        from .layers import read_shapefile

        namesakes = [other for other in members if other[:-4].lower() == name[:-4].lower()]
        parts = {_suffix_of(other): members[other] for other in [*namesakes, name]}
        return read_shapefile(parts, source, most_vertices)

    text = text_of(members[name], source)
    if is_json(text):
        from .geojson import read_geojson

        check_vertices(text.count("[") / 2, most_vertices)
        return read_geojson(parse_json(text), source)

    def is_beside(link: str) -> bool:
        return posixpath.normpath(posixpath.join(posixpath.dirname(name), link)) in members

    features = text_features(text, source, most_vertices, is_beside if len(members) > 1 else None)
    if features is None:
        raise InputError("is not KML, GeoJSON or WKT")
    return features


def _archive_features(data: bytes, source: str, most_vertices: float) -> list[Feature]:
    members = unpacked(data, lambda name: _suffix_of(name) in _ARCHIVED_KINDS + _SHAPEFILE_PARTS)
    suffixes = set(map(_suffix_of, members))
    kind = next(filter(suffixes.__contains__, _ARCHIVED_KINDS), None)
    if kind is None:
        raise InputError(
            "is a zip archive that holds no GeoJSON, KML, GeoPackage, shapefile or WKT"
        )
    layers = {}
    for name in members:
        if _suffix_of(name) == kind:
            with located(show(name)):
                layers[name] = _member_features(name, members, source, most_vertices)
    notice_layers(source, [name for name in layers if layers[name]])
    return [feature for features in layers.values() for feature in features]


def _shapefile_parts(path: Path) -> dict[str, bytes]:
    parts = {}
    for suffix in _SHAPEFILE_PARTS:
        spellings = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
        if beside := next(filter(Path.is_file, spellings), None):
            with located(beside.name):
                parts[suffix] = read_bytes(beside)
    return parts


def binary_features(path: Path, data: bytes, most_vertices: float) -> list[Feature] | None:
    """Return the features of a GeoPackage, a shapefile or a zip archive, or None for other data."""
    if is_zip(data):
        return _archive_features(data, str(path), most_vertices)
    if not data.startswith((SHAPEFILE, GEOPACKAGE)):
        return None
    from .layers import read_geopackage, read_shapefile

    if data.startswith(GEOPACKAGE):
        journal = path.with_name(f"{path.name}-wal")
        edits = read_bytes(journal) if journal.is_file() else b""
        return read_geopackage(data, edits, str(path), most_vertices)
    if path.suffix.lower() == ".shx":
        raise InputError("is a shapefile's index; name its .shp file")
    return read_shapefile(_shapefile_parts(path) | {".shp": data}, str(path), most_vertices)
