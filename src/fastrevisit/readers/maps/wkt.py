"""Well-known text: alone, one geometry after another, or in a column of a CSV file."""

import io
import re
from collections.abc import Iterator, Mapping
from typing import Any

from ...errors import InputError, located, show
from .feature import Feature, features_of_shape, with_geometries
from .projection import in_degrees

_START = (
    r"(?:SRID=(?P<srid>\d{1,9});\s*)?(?P<kind>(?:MULTI)?(?:POINT|LINESTRING|POLYGON)"
    r"|GEOMETRYCOLLECTION)\s*(?:ZM?|M)?\s*"
)
_GEOMETRY = re.compile(rf"{_START}(?:\(\s*[-+.(\dGLMP]|EMPTY\b)", re.IGNORECASE)
_BETWEEN = re.compile(r"""(?:[\s,;"']|#.*)*""")
_BRACKET = re.compile(r"[()]")
_COLUMN_HEADER = re.compile(
    r'(?:^|[,;\t|])\s*"?(?:wkt|wkt_geom|geom|geometry|the_geom|shape)"? *(?:[,;\t|]|$)',
    re.IGNORECASE,
)
_DEEPEST_NESTING = 20  # GEOS recurses, and far more would crash it


def _skip_between(text: str, position: int) -> int:
    match = _BETWEEN.match(text, position)
    return match.end() if match else position


def is_wkt(text: str) -> bool:
    return bool(_GEOMETRY.match(text, _skip_between(text[:5000], 0)))


def _end_of_geometry(text: str, start: re.Match[str]) -> int:
    if "(" not in start[0]:
        return start.end()
    depth = 0
    for bracket in _BRACKET.finditer(text, start.start()):
        depth += 1 if bracket[0] == "(" else -1
        if depth == 0:
            return bracket.end()
        if depth > _DEEPEST_NESTING:
            raise InputError("is nested too deeply to be WKT")
    raise InputError("a bracket is never closed, so it is cut short")


def _parse_geometry(text: str) -> Any:
    import numpy as np
    import shapely

    try:
        with np.errstate(all="ignore"):
            return shapely.from_wkt(text, on_invalid="fix")  # which closes an open ring
    except (shapely.errors.GEOSException, NotImplementedError, ValueError) as error:
        raise InputError(f"is not valid WKT: {str(error)[:200]}") from None


def _features_in(text: str, properties: Mapping[str, Any]) -> Iterator[Feature | None]:
    position = _skip_between(text, 0)
    while position < len(text):
        try:
            start = _GEOMETRY.match(text, position)
            if not start:
                raise InputError(f"{show(text[position : position + 80])} is not WKT")
            end = _end_of_geometry(text, start)
            shape = _parse_geometry(text[start.start("kind") : end])
            if shape is None:
                raise InputError(f"{show(text[position:end])} is not valid WKT")
        except InputError as error:
            line = text.count("\n", 0, position) + 1
            raise InputError(f"line {line}: {error}" if line > 1 else str(error)) from None
        if start["srid"] and int(start["srid"]) not in (0, 4326):
            (shape,) = in_degrees([shape], f"EPSG:{start['srid']}")
        yield from features_of_shape(shape, properties)
        position = _skip_between(text, end)


def read_wkt(text: str, source: str) -> list[Feature]:
    """Return the features of a text that holds one WKT geometry after another.

    Notices name the `source`; errors leave that to the caller.
    """
    return with_geometries(list(_features_in(text, {})), source)


def is_wkt_table(text: str) -> bool:
    header, _, below = text[:20_000].lstrip().partition("\n")
    is_json = header.startswith(("{", "["))
    return not is_json and bool(_COLUMN_HEADER.search(header) and _GEOMETRY.search(below))


def read_wkt_table(text: str, source: str) -> list[Feature]:
    """Return the features of a CSV file with a column of WKT, whose other columns are properties.

    It is read with pandas, since Python's own CSV reader refuses cells as long as these.
    """
    import pandas as pd

    header = text.lstrip().partition("\n")[0]
    delimiter = max(";\t|,", key=header.count)
    try:
        table = pd.read_csv(
            io.StringIO(text), sep=delimiter, header=None, dtype=str, keep_default_na=False
        )
    except ValueError as error:
        problem = f"is not a CSV file; are its geometries in quotes? ({str(error).strip()[:200]})"
        raise InputError(problem) from None
    headers, *rows = table.fillna("").to_numpy().tolist()
    column = next((name for name in headers if _COLUMN_HEADER.fullmatch(name)), None)
    found: list[Feature | None] = []
    for number, cells in enumerate(rows, 2):
        properties = {name: cell for name, cell in zip(headers, cells, strict=True) if cell.strip()}
        with located(f"row {number}"):
            found += list(_features_in(properties.pop(column, ""), properties)) or [None]
    return with_geometries(found, source)
