"""A list of sites or stations: checked, named and as arrays."""

import math
import os
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError, refuse, show
from ...readers.tables.columns import Layout
from ...readers.tables.names import made_unique
from ...readers.tables.table import Row, checked
from ...text.paths import parse_path
from .layout import LAYOUT, STATION_LAYOUT, check_other_columns

MOST_SITES = 1_000_000


class Sites(NamedTuple):
    """A list of sites or ground stations, as columns in the order in which they were given."""

    names: tuple[str, ...]  # all different
    latitudes: np.ndarray
    longitudes: np.ndarray
    min_elevations: np.ndarray  # 0 where a site has no mask of its own
    has_mask: np.ndarray  # for a station, a mask of 0 is not the same as none
    cloud_covers: np.ndarray  # NaN where a site has none of its own
    cloud_problem: str  # why the clouds that were given cannot be used, if they cannot


def _why_off_the_map(latitude: float, longitude: float) -> str:
    if max(abs(latitude), abs(longitude)) > 1000:
        problem = "these look projected, in metres, or have lost a decimal point"
        return f"{problem}; give degrees on WGS84 (EPSG:4326)"
    if abs(latitude) <= 360 and abs(longitude) <= 90:
        return "a latitude is from -90 to 90 degrees, so the two look swapped"
    return "a latitude is from -90 to 90 degrees, and a longitude from -360 to 360"


def _checked_site(row: Row) -> tuple[str, float, float, float]:
    """Check a row's place, and return its name, latitude, longitude and minimum elevation."""
    for name in ("latitude", "longitude"):
        if name not in row:
            raise InputError(
                f"{row.place}: a {name} is required, in a column named {name} or {name[:3]}"
            )
    latitude = row["latitude"]
    longitude = row["longitude"]
    if abs(latitude) > 90 or abs(longitude) > 360:
        given = f"latitude {show(latitude)}, longitude {show(longitude)}"
        raise InputError(f"{row.place}: {given}: {_why_off_the_map(latitude, longitude)}")
    name = row.get("name") or _default_name(latitude, longitude)
    return name, latitude, longitude, row.get("min_elevation", math.nan)


def _default_name(latitude: float, longitude: float) -> str:
    """Return a name for a site that has none, such as "40.4N 3.7W"."""
    longitude = math.remainder(longitude, 360)
    north_or_south = "S" if latitude < 0 else "N"
    east_or_west = "W" if longitude < 0 else "E"
    return f"{round(abs(latitude), 3):g}{north_or_south} {round(abs(longitude), 3):g}{east_or_west}"


def _parse_places(name: str, value: Any, folder: Path, layout: Layout, kind: str) -> Sites:
    """Read and check a list of places. `name` is the input's, and `kind` says what it lists."""
    if isinstance(value, Sites):
        return value
    from ...readers.places import read_sites

    limit = f"must hold from 1 to {MOST_SITES:,} {kind}"
    layout = replace(layout, most_rows=MOST_SITES, too_many=f"{limit}, and has more")
    is_path = isinstance(value, str | os.PathLike)
    cells = read_sites(name, folder / parse_path(name, value) if is_path else value, layout)
    table = checked(cells, layout)
    if not table.row_count:
        raise refuse(name, value, f"it is empty, and {limit}")
    if not table.columns:
        raise InputError(f"{cells.places.source}: needs the columns {layout.needs}")
    sites = []
    cloud_problem = ""
    for row in table.rows():
        clouds = row.get("cloud_cover", math.nan)
        if isinstance(clouds, InputError):
            cloud_problem = cloud_problem or str(clouds)
            clouds = math.nan
        sites.append((*_checked_site(row), clouds))
    check_other_columns(name, table, layout)

    names, *numbers = zip(*sites, strict=True)
    latitudes, longitudes, masks, cloud_covers = (np.array(column, float) for column in numbers)
    if cloud_problem:  # the others may be in the wrong unit too
        cloud_covers[:] = math.nan
    return Sites(
        names=made_unique(names),
        latitudes=latitudes,
        longitudes=longitudes,
        min_elevations=np.nan_to_num(masks),
        has_mask=~np.isnan(masks),
        cloud_covers=cloud_covers,
        cloud_problem=cloud_problem,
    )


def parse_sites(value: Any, folder: Path = Path()) -> Sites:
    """Read and check the list that is given as `sites`. A relative path starts at `folder`."""
    return _parse_places("sites", value, folder, LAYOUT, "sites")


def parse_stations(name: str, value: Any, folder: Path = Path()) -> Sites:
    """Read and check the stations of `uplink` or `downlink`, whichever `name` says."""
    return _parse_places(name, value, folder, STATION_LAYOUT, "stations")


def site_columns(sites: Sites) -> dict[str, list[Any]]:
    """Return the sites as columns that `parse_sites` takes back.

    Columns spare a long list from repeating the keys in every row.
    """
    columns = {
        "name": list(sites.names),
        "latitude": sites.latitudes.tolist(),
        "longitude": sites.longitudes.tolist(),
    }
    if sites.min_elevations.any():
        columns["min_elevation"] = sites.min_elevations.tolist()
    if not np.isnan(sites.cloud_covers).all():
        columns["cloud_cover"] = sites.cloud_covers.tolist()
    return columns


def cloud_covers_at(own: Any, usual: Any) -> np.ndarray:
    """Return the chance of clouds at each site: its own if it has one, and else the design's."""
    return np.where(np.isnan(own), usual, own)


def own_masks(stations: Sites) -> np.ndarray:
    """Return each station's own minimum elevation, or NaN where it has none."""
    return np.where(stations.has_mask, stations.min_elevations, np.nan)


def station_columns(stations: Sites) -> dict[str, list[Any]]:
    """Return the stations as columns that `parse_stations` takes back."""
    columns = site_columns(stations)
    if stations.has_mask.any():
        columns["min_elevation"] = own_masks(stations).tolist()
    return columns
