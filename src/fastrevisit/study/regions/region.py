"""A region: a band of latitudes, a box or an outline. Only an outline imports shapely."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from ...errors import located, printable, readable, refuse, show
from ...interrupts import interruptibly
from ...readers.tables.coordinates import is_table_of_places
from ...text.paths import parse_path
from ...text.spelling import tidy
from ...text.values import parse_text, unwrapped
from ..labels import Labelled
from .extents import Extent, extent_label, near_miss, parse_extent

if TYPE_CHECKING:
    from ...readers.maps.feature import Feature

LAND = "land"
_FORMS = (
    'a band such as "0..60", "global", a box such as "lat 36..44 lon -9.5..3.5", "land", a '
    "country or its mainland, a file of polygons, or a table of vertices"
)
_LONGEST_LABEL = 100


class GeoInterface(Protocol):
    """An object that offers itself as GeoJSON, such as a shapely geometry or a GeoDataFrame."""

    @property
    def __geo_interface__(self) -> Any: ...


@dataclass(frozen=True)
class Region(Labelled):
    """A part of the Earth. A band's or a box's label defines it, and an outline's only names it."""

    label: str
    extent: Extent

    def __str__(self) -> str:
        return self.label

    @property
    def south(self) -> float:
        return self.extent.south

    @property
    def north(self) -> float:
        return self.extent.north

    @property
    def is_band(self) -> bool:
        return self.extent.is_band

    def outline(self) -> Any:
        """Return the region as a valid shapely MultiPolygon, with longitudes from -180 to 180."""
        from .outlines import outline_of

        return outline_of(self.extent)


def _from_outline(label: str, outline: Any) -> Region:
    west, south, east, north = outline.bounds
    label = re.sub("[\ud800-\udfff]", "?", readable(label))
    label = printable(label, one_line=True)
    label = label[:_LONGEST_LABEL].strip()
    return Region(label or "region", Extent(south, north, west, east, outline.wkb))


@cache
def _land() -> Region:
    from .outlines import land_outline

    return _from_outline(LAND, land_outline())


@lru_cache(maxsize=256)
def _band_or_box(text: str) -> Region | None:
    with located(f"region = {show(text)}"):
        extent = parse_extent(text)
    if extent is None:
        return None
    return Region(extent_label(extent), extent)


def _features_of(source: Any, place: str) -> "list[Feature]":
    """Return the features of a source: a file's path, WKT, a geometry or a table of vertices."""
    from ...readers.maps.wkt import features_in_wkt
    from ...readers.places import read_areas
    from .outlines import MOST_VERTICES

    if not isinstance(source, str):
        return read_areas(place, source, MOST_VERTICES)
    with located(place):
        return list(filter(None, features_in_wkt(source, {})))


def _outline_of(features: "list[Feature]", place: str) -> Any:
    from .outlines import outline_from_features

    return interruptibly(partial(outline_from_features, features, place))  # GEOS may take minutes


def _from_features(source: Any, place: str, label: str = "") -> Region:
    from ...readers.maps.feature import name_of

    features = _features_of(source, place)
    with located(place):
        outline = _outline_of(features, place)
    feature_names = {name_of(feature.properties) for feature in features}
    if not label and len(feature_names) == 1:
        label = feature_names.pop()
    if not label and isinstance(source, Mapping):
        label = name_of(source)
    return _from_outline(label, outline)


@lru_cache(maxsize=32)
def country_region(name: str) -> Region:
    """Return the region of a country, given its usual name. No file is looked for."""
    from ...readers.maps.countries import country_outline

    return _from_outline(name, country_outline(name))


def _file_named(value: Any, folder: Path) -> Path | None:
    """Return the path of the file that a value names, or None if there is no such file.

    A folder does not count, so one that shares a country's name does not hide the country.
    """
    path = folder / parse_path("region", value)
    if os.path.exists(path) and not os.path.isdir(path):
        return path
    return None


def _why_no_region(value: Any, folder: Path) -> str:
    from ...readers.maps.countries import why_no_country

    path = folder / parse_path("region", value)
    problem = f"there is no file {str(path)[:300]}"
    if os.path.isdir(path):
        problem = "that is a folder; name a file in it"
    if not isinstance(value, str):
        return f"{problem}; a region is {_FORMS}"
    advice = why_no_country(value) or f"a region is {_FORMS}"
    return near_miss(value) or f"{problem}; {advice}"


def _from_name(value: Any, folder: Path) -> Region:
    """Return the region of the file that a value names, or else read it as WKT or a country."""
    if path := _file_named(value, folder):
        return _from_features(path, str(path), path.stem)
    from ...readers.maps.countries import country_named
    from ...readers.maps.signatures import is_wkt

    if isinstance(value, str) and is_wkt(value):
        return _from_features(value, "region")
    if isinstance(value, str) and (country := country_named(value)):
        return country_region(country)
    raise refuse("region", os.fspath(value), _why_no_region(value, folder))


def _from_stored(table: Mapping[str, Any]) -> Region:
    from .outlines import outline_from_wkt

    name = parse_text("region name", table.get("name", ""))
    text = parse_text("region wkt", table["wkt"])
    with located("region wkt"):
        return _from_outline(name, interruptibly(partial(outline_from_wkt, text)))


def _is_stored(value: Any) -> bool:
    return isinstance(value, Mapping) and "wkt" in value and "type" not in value


def _may_name_file(value: Any) -> bool:
    if isinstance(value, str):
        return tidy(value) not in ("", LAND) and _band_or_box(value) is None
    return isinstance(value, os.PathLike)


def is_geometry(value: object) -> bool:
    """Return whether a value is one region, however much it looks like a collection."""
    is_geojson = isinstance(value, Mapping) or hasattr(value, "__geo_interface__")
    return is_geojson or is_table_of_places(value)


def parse_region(value: Any, folder: Path = Path()) -> Region:
    """Parse a region in any form that `region` takes. A relative path starts at `folder`."""
    value = unwrapped(value)
    if isinstance(value, Region):
        return value
    if isinstance(value, str) and value.strip():
        if tidy(value) == LAND:
            return _land()
        return _band_or_box(value) or _from_name(value, folder)
    if isinstance(value, os.PathLike):
        return _from_name(value, folder)
    if _is_stored(value):
        return _from_stored(value)
    if is_geometry(value):
        return _from_features(value, "region")
    raise refuse("region", value, f"must be {_FORMS}")


def split_region(value: Any, folder: Path, split_by: str) -> list[Region] | None:
    """Split a file or a geometry into a region for each value of the property `split_by`.

    The regions are in the file's order. Return None for a value that has no features, such as a
    band.
    """
    from ...readers.maps.splitting import features_by_value

    value = unwrapped(value)
    if is_geometry(value) and not _is_stored(value):
        source = value
        place = "region"
    elif _may_name_file(value) and (path := _file_named(value, folder)):
        source = path
        place = str(path)
    else:
        return None
    regions = []
    whole = _features_of(source, place)
    with located(place):
        for label, features in features_by_value(whole, split_by, place):
            part = f"{split_by} {show(label)}"
            with located(part):
                regions.append(_from_outline(label, _outline_of(features, f"{place}, {part}")))
    return regions


def parse_region_label(value: Any) -> str:
    """Parse the label that picks a region from an axis.

    It opens no file, since the file may be long gone.
    """
    text = parse_text("region", unwrapped(value))
    return str(_band_or_box(text) or text)


def _numbered_label(label: str, in_use: set[str]) -> str:
    """Return the label with the first number after it, from 2, that makes it new."""
    stem = label[: _LONGEST_LABEL - 12]
    number = 2
    while f"{stem} ({number})" in in_use:
        number += 1
    return f"{stem} ({number})"


def distinct_regions(regions: Iterable[Region]) -> list[Region]:
    """Return the regions without repeats, and number any outline whose label another one has."""
    unique = list(dict.fromkeys(regions))
    in_use = {region.label for region in unique}
    # A band or a box keeps its label, which is its definition.
    taken = {region.label for region in unique if not region.extent.wkb}
    listed = []
    for region in unique:
        if region.extent.wkb and region.label in taken:
            region = Region(_numbered_label(region.label, in_use), region.extent)
            in_use.add(region.label)
        taken.add(region.label)
        listed.append(region)
    return listed


def stored_form(region: Region) -> str | dict[str, str]:
    """Return a region as a TOML value that `parse_region` takes back exactly, without any file."""
    if not region.extent.wkb:
        return str(region)
    from .outlines import exact_wkt

    return {"name": str(region), "wkt": exact_wkt(region.outline())}
