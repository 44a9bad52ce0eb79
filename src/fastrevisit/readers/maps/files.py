"""The features of a file of any kind. Kinds are told apart by content.

Notices name the file, and errors leave that to the caller. A file that is far over `most_vertices`
is refused early; the exact count is the caller's to make.
"""

import posixpath
from pathlib import Path, PurePosixPath

from ...errors import InputError, caution, located, show
from ..archives import is_zip
from ..decoding import read_bytes, text_of
from .feature import Feature, too_many_vertices, with_geometries
from .geojson import load_json, read_geojson
from .signatures import is_geopackage, is_shapefile

FORMATS = "GeoJSON, KML, KMZ, GeoPackage, a shapefile or WKT"
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
# Of an archive with several of these kinds, only the first is read: they are usually copies.
_ARCHIVED_KINDS = (".gpkg", ".shp", ".kml", ".geojson", ".wkt", ".json")


def _kml_features(
    text: str, source: str, most_vertices: int | None, beside: frozenset[str] = frozenset()
) -> list[Feature]:
    """Return the features of a KML document, and report its links, which are not followed.

    `beside` are the relative paths of the documents that are read with this one, so links to those
    need no report.
    """
    from .kml import read_kml

    if most_vertices and text.count(",") > 4 * most_vertices:
        raise too_many_vertices(most_vertices)
    found, links = read_kml(text)
    outside = [link for link in links if posixpath.normpath(link) not in beside]
    if outside:
        problem = f"links to {show(outside[0])}, and links are not followed"
        if not any(found) and not beside:
            raise InputError(f"only {problem}; save the places themselves in a file")
        caution(f"{source}: it {problem}")
    return with_geometries(found, source)


def text_features(text: str, source: str, most_vertices: int | None = None) -> list[Feature] | None:
    """Return the features of KML, WKT or a table with a column of WKT, or None for other text."""
    if text[:100].lstrip().startswith("{"):  # the usual file, which need not wait for the imports
        return None
    from .kml import is_kml
    from .wkt import is_wkt, is_wkt_table, read_wkt, read_wkt_table

    if is_kml(text):
        return _kml_features(text, source, most_vertices)
    if not (is_wkt(text) or is_wkt_table(text)):
        return None
    if most_vertices and text.count(",") > 2 * most_vertices:
        raise too_many_vertices(most_vertices)
    if is_wkt(text):
        return read_wkt(text, source)
    return read_wkt_table(text, source)


def _from_text(text: str, source: str, most_vertices: int | None) -> list[Feature]:
    features = text_features(text, source, most_vertices)
    if features is not None:
        return features
    if text.lstrip()[:1] not in '{["0123456789':
        raise InputError(f"is not {FORMATS}")
    return read_geojson(load_json(text, most_vertices), source)


def _suffix_of(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def _member_features(
    name: str, members: dict[str, bytes], source: str, most_vertices: int | None
) -> list[Feature]:
    from .layers import read_geopackage, read_shapefile

    suffix = _suffix_of(name)
    if suffix == ".gpkg":
        return read_geopackage(members[name], b"", source, most_vertices)
    if suffix == ".shp":
        stem = name[: -len(suffix)].lower()
        parts = {
            _suffix_of(other): data
            for other, data in members.items()
            if other[: -len(suffix)].lower() == stem and _suffix_of(other) in _SHAPEFILE_PARTS
        }
        return read_shapefile(parts | {suffix: members[name]}, source, most_vertices)
    text = text_of(members[name], source)
    if suffix == ".kml":
        folder = posixpath.dirname(name) or "."
        others = [other for other in members if other != name] if "NetworkLink" in text else []
        beside = frozenset(posixpath.relpath(f"/{other}", f"/{folder}") for other in others)
        return _kml_features(text, source, most_vertices, beside)
    return _from_text(text, source, most_vertices)


def _archive_features(data: bytes, source: str, most_vertices: int | None) -> list[Feature]:
    from ..archives import unpacked
    from .layers import notice_layers

    if b"xl/workbook." in data:
        raise InputError(f"is a workbook, which may list sites; an outline is {FORMATS}")
    wanted = (*_ARCHIVED_KINDS, *_SHAPEFILE_PARTS)
    members = unpacked(data, lambda name: _suffix_of(name) in wanted)
    suffixes = set(map(_suffix_of, members))
    kind = next((suffix for suffix in _ARCHIVED_KINDS if suffix in suffixes), None)
    if kind is None:
        raise InputError(f"is a zip archive that holds no {FORMATS.replace(' KMZ,', '')}")

    features = []
    layers = []
    for name in members:
        if _suffix_of(name) == kind:
            with located(show(name)):
                found = _member_features(name, members, source, most_vertices)
            features += found
            layers += [name] if found else []
    notice_layers(source, layers)
    return features


def _shapefile_parts(path: Path) -> dict[str, bytes]:
    parts = {}
    for suffix in _SHAPEFILE_PARTS:
        spellings = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
        if beside := next(filter(Path.is_file, spellings), None):
            with located(beside.name):
                parts[suffix] = read_bytes(beside)
    return parts


def binary_features(
    path: Path, data: bytes, most_vertices: int | None = None
) -> list[Feature] | None:
    """Return the features of a GeoPackage, a shapefile or a zip archive, or None for other data."""
    if is_zip(data):
        return _archive_features(data, str(path), most_vertices)
    if is_shapefile(data):
        from .layers import read_shapefile

        if path.suffix.lower() == ".shx":
            raise InputError("is a shapefile's index; name its .shp file")
        return read_shapefile(_shapefile_parts(path) | {".shp": data}, str(path), most_vertices)
    if is_geopackage(data):
        from .layers import read_geopackage

        journal = path.with_name(f"{path.name}-wal")
        edits = read_bytes(journal) if journal.is_file() else b""
        return read_geopackage(data, edits, str(path), most_vertices)
    return None


def file_features(path: Path, most_vertices: int | None = None) -> list[Feature]:
    data = read_bytes(path)
    features = binary_features(path, data, most_vertices)
    if features is not None:
        return features
    if b"\0\0\0\0" in data[:1000]:  # as no text has, in any encoding
        raise InputError(f"is not {FORMATS}")
    return _from_text(text_of(data, path), str(path), most_vertices)
