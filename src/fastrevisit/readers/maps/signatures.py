"""Telling binary map files by their first bytes, without importing their readers."""


def is_geopackage(data: bytes) -> bool:
    return data.startswith(b"SQLite format 3\0")


def is_shapefile(data: bytes) -> bool:
    return data.startswith(b"\0\0\x27\x0a")
