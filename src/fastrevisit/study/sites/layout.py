"""The columns of a table of sites, and what to make of the others."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from typing import Any

from ...errors import InputError, caution, show
from ...readers.tables.columns import Column, Layout
from ...readers.tables.coordinates import COORDINATES
from ...readers.tables.headers import UNIT_WORDS, phrases, split_unit
from ...readers.tables.names import parse_row_name
from ...readers.tables.table import Table, numbers_in
from ...text.values import UNIT_SPELLINGS
from ..schema.parameters import PARAMETERS


def _parse_own(name: str, value: Any) -> float:
    """Parse a site's own value of a parameter. A stored list has NaN where a site has none."""
    if isinstance(value, float) and math.isnan(value):
        return math.nan
    return PARAMETERS[name].parse(value)


_NAME = Column(
    "name",
    parse_row_name,
    phrases("site|station name", "site|station|groundstation|place|location|target|city|town")
    + phrases("label|title|rowlabel|siteid|stationid|code|id|#name"),
    unit=None,
    is_text=True,
    # Many sites share a country or an owner, so those do not name a site.
    fallbacks="(?!#|country|state|region|province|operator|owner|provider|network|file|user).*name"
    "|(air|tele)?port|facility|gateway|antenna",
)
_ELEVATION = "elevation|elev|elv|el|ele"
_MASK = replace(
    PARAMETERS["min_elevation"].column(
        *phrases(f"min|minimum {_ELEVATION} angle|", f"{_ELEVATION} min|minimum"),
        *phrases("elevation| mask angle", "elevation mask"),
    ),
    parse=partial(_parse_own, "min_elevation"),
    # A shapefile cuts its headers to ten letters.
    fallbacks=f"(min|minimum)?({_ELEVATION}|horizon)?(mask|cutoff)(angle)?|minelevat"
    f"|(mask|cutoff|lowest)({_ELEVATION})|(min|minimum)horizon|horizonmin",
    fillers=frozenset(("site", "station", "antenna", "angle")),
)
_CLOUD_COVER = replace(
    PARAMETERS["cloud_cover"].column("cloudcove"),
    parse=partial(_parse_own, "cloud_cover"),
    fallbacks="clouds?|cloudiness|cloud(coverage|fraction|frac|probability|prob|chance)",
    fillers=frozenset("mean average avg annual total fraction share".split()),
    defers_errors=True,  # it matters only with a deadline
)
STATION_LAYOUT = Layout((_NAME, *COORDINATES, _MASK), "latitude and longitude", takes_others=True)
LAYOUT = replace(STATION_LAYOUT, columns=(*STATION_LAYOUT.columns, _CLOUD_COVER))

_ELEVATIONS = frozenset(_ELEVATION.split("|"))
_HEIGHTS = _ELEVATIONS | {"altitude", "alt", "height"}
_OF_THE_GROUND = frozenset(
    "ground terrain dem srtm msl amsl asl sea level mean site station".split()
)
_ANGLE_UNITS = (*UNIT_SPELLINGS["degrees"], *UNIT_SPELLINGS["radians"])
_ANGLES = {*_ANGLE_UNITS, "angle", "theta", "eps", "epsilon"}
_LIMITS = {"min", "minimum", "low", "lower", "lowest", "limit", "lim", "threshold"}
_MEASURES = UNIT_WORDS - _ANGLES - {"min", *UNIT_SPELLINGS["percent"]}  # lengths and times
_MOST_OPENED = 100  # columns in which mappings are looked for
_MEANINGS = {
    "min_elevation": "the lowest elevation at which a site sees a satellite",
    "cloud_cover": "each site's chance of clouds",
}


def _meant_by_words(header: str) -> str:
    """Return the column that a header may mean, though it is not understood, or ""."""
    words, unit = split_unit(header)
    key = "".join(words)
    found = {*words, unit}
    if unit in _MEASURES or not found.isdisjoint(("max", "maximum")):
        return ""
    if re.search("cloud|overcast|skycover|clearsky", key) or found & {"tcc", "cld", "clear"}:
        return "cloud_cover"
    signs = sum(not found.isdisjoint(each) for each in (_HEIGHTS, _ANGLES, _LIMITS))
    is_misspelt = key not in _HEIGHTS and get_close_matches(key, _MASK.keys, cutoff=0.85)
    if signs > 1 or is_misspelt or re.search("mask|elmsk|horizon(?!t)|cutoff|minel", key):
        return "min_elevation"
    return ""


def _may_be_angles(header: str, cells: Callable[[], Any], are_stations: bool) -> bool:
    """Return whether a column of elevations, in no stated unit, may hold masks and not heights."""
    words, unit = split_unit(header)
    if unit in _MEASURES or _ELEVATIONS.isdisjoint(words) or "max" in words:
        return False
    # A shapefile cuts elevation_mask to elevation_.
    is_plain = _HEIGHTS.union(_OF_THE_GROUND).issuperset(words) and not header.endswith("_")
    return (are_stations or not is_plain) and 5 <= max(numbers_in(cells()), default=0) <= 90


def _other_columns(table: Table) -> Iterator[tuple[str, Callable[[], Any]]]:
    """Yield each unread header, or key of a mapping under one, with what gives its cells."""
    for header, cells in list(table.unread.items())[:_MOST_OPENED]:
        inner = [] if table.is_shown else [cell for cell in cells() if isinstance(cell, Mapping)]
        for key in inner[0] if inner else ():
            yield f"{header}.{key}", partial(list, [cell.get(key) for cell in inner])
    yield from table.unread.items()


def check_other_columns(name: str, table: Table, layout: Layout) -> None:
    """Refuse unread numbers that may be a mask or a cloud cover, and warn of heights."""
    lacking = {column.name for column in layout.columns} - {each.name for each in table.columns}
    for header, cells in _other_columns(table):
        meant = _meant_by_words(header)
        if not meant and _may_be_angles(header, cells, _CLOUD_COVER not in layout.columns):
            meant = "min_elevation"
        remedy = f"if it is {_MEANINGS.get(meant)}, head it {meant}"
        if meant in lacking and next(numbers_in(cells()), None) is not None:
            raise InputError(
                f"{table.places.source}: column {show(header)} is not understood; {remedy}, and to "
                f"ignore it, head it {show(f'#{header}')}"
            )
        if meant in lacking or meant == "min_elevation":
            caution(f"{name}: column {show(header)} is ignored; {remedy}")
        elif header in table.unread and not _HEIGHTS.isdisjoint(split_unit(header)[0]):
            caution(
                f"{name}: column {show(header)} is taken as a height and ignored: sites lie on the "
                "WGS84 ellipsoid. A mask is headed min_elevation"
            )
