"""A list of sites, from a CSV or GeoJSON file, a DataFrame, a list of mappings or a mapping of columns."""

import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ..tables.columns import Layout
from ..tables.json_rows import parse_json
from ..tables.table import Row, read_columns, read_csv, read_frame, read_mappings
from ..text.decoding import read_text
from ..text.errors import InputError, caution, located, refuse, show
from ..text.paths import parse_path
from .layout import LAYOUT, LONGEST_NAME, ignored_column_notice
from .points import is_geojson, read_points

if TYPE_CHECKING:
    import numpy as np

MOST_SITES = 1_000_000


class Sites(NamedTuple):
    """In the order given."""

    names: tuple[str, ...]  # all different
    latitudes: "np.ndarray"
    longitudes: "np.ndarray"
    min_elevations: "np.ndarray"  # 0 where a site has no mask of its own


_JSON = re.compile(r"\s*(\{|\[\s*[{\[\]])")  # a table's title may start with a bracket


def _is_column(cells: Any) -> bool:
    return getattr(cells, "ndim", 0) == 1 or (
        isinstance(cells, Sequence) and not isinstance(cells, str | bytes)
    )


def _read_rows(value: Any, folder: Path, layout: Layout) -> Iterator[Row]:
    name = "sites"
    if isinstance(value, str | os.PathLike):
        path = folder / parse_path("sites", value)
        with located(name := str(path)):
            text = read_text(path).content  # only once, since it may be a pipe
            value = parse_json(text, layout) if _JSON.match(text) else None
        if value is None:
            return read_csv(path, layout, text)
    if is_geojson(value):
        return read_points(name, value, layout)
    if hasattr(value, "columns") and hasattr(value, "iloc"):
        return read_frame(name, value, layout)
    if isinstance(value, Mapping):
        if all(map(_is_column, value.values())):
            with located(name):
                layout.check_count(max(map(len, value.values()), default=0))
            return read_columns(
                name, [(header, list(cells)) for header, cells in value.items()], layout
            )
    elif (
        isinstance(value, Iterable)
        and not isinstance(value, bytes)
        and getattr(value, "ndim", 1) == 1
    ):
        items = list(islice(value, MOST_SITES + 1))
        with located(name):
            layout.check_count(len(items))
        return read_mappings(name, items, layout)
    example = '[{"name": "Madrid", "latitude": 40.4, "longitude": -3.7}]'
    raise refuse(
        name, value, f"must be a CSV or GeoJSON file, a DataFrame, or a list such as {example}"
    )


def _checked_site(row: Row) -> tuple[str, float, float, float]:
    for name in ("latitude", "longitude"):
        if name not in row:
            raise InputError(
                f"{row.place}: a {name} is required, in a column named {name} or {name[:3]}"
            )
    latitude, longitude = row["latitude"], row["longitude"]
    if abs(latitude) > 90 or abs(longitude) > 360:
        problem = "a latitude is from -90 to 90 degrees, and a longitude from -360 to 360"
        if max(abs(latitude), abs(longitude)) > 1000:
            problem = "these look projected, in metres, or have lost a decimal point; give degrees on WGS84 (EPSG:4326)"
        elif abs(latitude) <= 360 and abs(longitude) <= 90:
            problem = "a latitude is from -90 to 90 degrees, so the two look swapped"
        raise InputError(
            f"{row.place}: latitude {show(latitude)}, longitude {show(longitude)}: {problem}"
        )
    return (
        row.get("name") or _default_name(latitude, longitude),
        latitude,
        longitude,
        row.get("min_elevation", 0.0),
    )


def _default_name(latitude: float, longitude: float) -> str:
    east = math.remainder(longitude, 360)
    return (
        f"{round(abs(latitude), 3):g}{'NS'[latitude < 0]} {round(abs(east), 3):g}{'EW'[east < 0]}"
    )


def _made_unique(names: Sequence[str]) -> tuple[str, ...]:
    """A repeat takes the next number that no other site was given."""
    taken, unique = set(names), []
    numbers: dict[str, int] = {}
    for name in names:
        chosen = name
        while name in numbers and chosen in taken:
            numbers[name] += 1
            suffix = f" ({numbers[name]})"
            chosen = name[: LONGEST_NAME - len(suffix)].rstrip() + suffix
        numbers.setdefault(name, 1)
        taken.add(chosen)
        unique.append(chosen)
    return tuple(unique)


def parse_sites(value: Any, folder: Path = Path()) -> Sites:
    """A relative path starts at `folder`."""
    import numpy as np

    if isinstance(value, Sites):
        return value
    ignored: dict[str, str] = {}
    limit = f"must hold from 1 to {MOST_SITES:,} sites"
    layout = replace(
        LAYOUT,
        on_ignored=ignored.__setitem__,
        most_rows=MOST_SITES,
        too_many=f"{limit}, and has more",
    )
    rows = _read_rows(value, folder, layout)
    sites = [_checked_site(row) for row in islice(rows, MOST_SITES + 1)]
    if not 1 <= len(sites) <= MOST_SITES:
        raise refuse("sites", value, limit)
    for header, spelling in ignored.items():
        if notice := ignored_column_notice(header, spelling):
            caution(f"sites: {notice}")
    names, *numbers = zip(*sites, strict=True)
    return Sites(_made_unique(names), *(np.array(column, dtype=float) for column in numbers))


def site_columns(sites: Sites) -> dict[str, list[Any]]:
    """As `parse_sites` takes them back. Columns spare a long list the keys of every row."""
    columns = {
        "name": list(sites.names),
        "latitude": sites.latitudes.tolist(),
        "longitude": sites.longitudes.tolist(),
    }
    return columns | (
        {"min_elevation": sites.min_elevations.tolist()} if sites.min_elevations.any() else {}
    )
