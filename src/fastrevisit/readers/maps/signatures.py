"""How each kind of map starts, which tells them apart without importing their readers."""

import re

GEOPACKAGE = b"SQLite format 3\0"
SHAPEFILE = b"\0\0\x27\x0a"
_KML_ROOT = re.compile(r"<(\w+:)?(kml|Document|Folder|Placemark)[\s>]")
# One geometry, after the separators, quotes and comments that may come before it.
WKT_START = re.compile(
    r"""(?:[\s,;"']|#.*)*+(?:SRID=(?P<srid>\d{1,9});\s*)?"""
    r"(?P<kind>(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(?:ZM?|M)?\s*"
    r"(?:\(\s*[-+.(\dGLMP]|EMPTY\b)",
    re.IGNORECASE,
)


def is_kml(text: str) -> bool:
    top = text[:5000]
    return top.lstrip().startswith("<") and bool(_KML_ROOT.search(top))


def is_wkt(text: str) -> bool:
    return bool(WKT_START.match(text, 0, 5000))
