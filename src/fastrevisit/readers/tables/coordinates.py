"""The columns of a table that give places."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ...text.coordinates import has_hemisphere, parse_coordinate
from .cells import is_frame
from .columns import Column, Layout
from .headers import phrases

_FILLERS = frozenset(
    "geodetic geographic geo site station decimal dec dd dms deg degree degrees ° wgs84 wgs 84 "
    "positive gps".split()
)


def _parse_reversed(name: str, cell: Any) -> float:
    """Parse a cell in degrees south or west, unless it names its own side."""
    degrees = parse_coordinate(name, cell)
    if isinstance(cell, str) and has_hemisphere(cell):
        return degrees
    if name == "longitude" and abs(degrees) <= 360:
        degrees = round(math.remainder(degrees, 360), 12)
    return 0.0 - degrees


def _doubt_sign(numbers: list[float]) -> str:
    if max(numbers) <= 0 and min(numbers) < 0:
        return "has only negative values, so its side may be stated twice; head it without the side"
    return ""


def _columns(
    name: str, short: str, axis: str, side: str, opposite: str, limit: int
) -> list[Column]:
    """Return a coordinate's column, and the one that counts it from the `opposite` side."""
    usual = Column(
        name,
        partial(parse_coordinate, name),
        aliases=phrases(f"decimal| {name}|{short} deg|"),
        unit="degrees",
        span=(-limit, limit),
        fallbacks=f"(point)?{axis}",
        fillers=_FILLERS | {side, side[0]},
    )
    marks = frozenset((opposite, opposite[0]))
    parse = partial(_parse_reversed, name)
    return [
        usual,
        replace(
            usual,
            parse=parse,
            fallbacks="",
            fillers=_FILLERS | marks,
            marks=marks,
            doubt=_doubt_sign,
        ),
    ]


COORDINATES = (
    *_columns("latitude", "lat", "y", "north", "south", 90),
    *_columns("longitude", "lon|long|lng", "x", "east", "west", 360),
)
PLACES = Layout(COORDINATES, "latitude and longitude", takes_others=True)


def is_table_of_places(value: Any) -> bool:
    """Return whether a value is a DataFrame, or a list of mappings with coordinates."""
    first = value[0] if isinstance(value, list | tuple) and value else None
    return is_frame(value) or (isinstance(first, Mapping) and PLACES.count_known(first) > 1)
