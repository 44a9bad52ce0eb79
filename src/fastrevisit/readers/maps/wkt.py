"""Well-known text: one geometry, or one after another."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import shapely

from ...errors import InputError, show
from .feature import Feature, features_of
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
