"""Well-known text: one geometry, or one after another."""

import io
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import shapely

from ...errors import InputError, located, show
from .feature import Feature, features_of, with_geometries
from .projection import in_degrees
from .signatures import WKT_START

_BRACKET = re.compile(r"[()]")
_DEEPEST_NESTING = 20  # GEOS recurses, and far more would crash it


def _end_of_geometry(text: str, start: re.Match[str]) -> int:
    if start[0].upper().endswith("EMPTY"):
        return start.end()
    depth = 0
    for bracket in _BRACKET.finditer(text, start.end("kind")):
        depth += 1 if bracket[0] == "(" else -1
        if depth == 0:
            return bracket.end()
        if depth > _DEEPEST_NESTING:
            raise InputError("is nested too deeply to be WKT")
    raise InputError("a bracket is never closed, so it is cut short")


def features_in_wkt(text: str, properties: Mapping[str, Any]) -> Iterator[Feature | None]:
    """Yield the features of each geometry in a text. Errors leave naming it to the caller."""
    end = 0
    while start := WKT_START.match(text, end):
        end = _end_of_geometry(text, start)
        written = text[start.start("kind") : end]
        with np.errstate(all="ignore"):
            shape = shapely.from_wkt(written, on_invalid="fix")  # which closes an open ring
        if shape is None:
            line = text.count("\n", 0, start.start("kind")) + 1
            raise InputError(f"line {line}: {show(written)} is not valid WKT")
        if int(start["srid"] or 0):
            (shape,) = in_degrees([shape], f"EPSG:{start['srid']}")
        yield from features_of(shape, properties)
    if rest := re.sub("#.*", "", text[end:]).strip(" \t\r\n,;\"'"):
        raise InputError(f"{show(rest)} is not WKT")


_COLUMN_HEADER = re.compile(
    r'(?:^|[,;\t|])\s*"?(?:wkt|wkt_geom|geom|geometry|the_geom|shape)"? *(?:[,;\t|]|$)',
    re.IGNORECASE,
)


def is_wkt_table(text: str) -> bool:
    header, _, below = text[:20_000].lstrip().partition("\n")
    is_json = header.startswith(("{", "["))
    return not is_json and bool(_COLUMN_HEADER.search(header) and WKT_START.search(below))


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
            found += list(features_in_wkt(properties.pop(column, ""), properties)) or [None]
    return with_geometries(found, source)
