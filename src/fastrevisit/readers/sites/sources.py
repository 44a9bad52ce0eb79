"""The rows of a list of sites: from a file of any kind, a DataFrame, mappings or columns."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from math import inf
from pathlib import Path
from typing import Any

from ...errors import located, refuse, show
from ...text.paths import parse_path
from ...text.values import is_flat_list
from ..decoding import read_bytes
from ..tables.columns import ROW_LABEL, Layout
from ..tables.csv_parts import has_header
from ..tables.files import is_workbook, table_text
from ..tables.json_rows import parse_json
from ..tables.table import Row, is_frame, read_columns, read_csv, read_frame, read_mappings
from .points import is_geojson, read_points

MOST_SITES = 1_000_000
_JSON = re.compile(r"\s*(\{|\[\s*[{\[\]])")  # a table's title may start with a bracket


def _coordinates_in(layout: Layout) -> Layout:
    columns = [column for column in layout.columns if column.name in ("latitude", "longitude")]
    return replace(layout, columns=tuple(columns))


def _has_coordinates(item: Any, coordinates: Layout) -> bool:
    """Return whether an item is a mapping with keys for latitude and longitude."""
    return isinstance(item, Mapping) and coordinates.count_known(map(str, islice(item, 100))) > 1


def _is_column(cells: Any) -> bool:
    if getattr(cells, "ndim", 0) == 1:
        return True
    return isinstance(cells, Sequence) and not isinstance(cells, str | bytes)


def _holds_sites(value: Any, coordinates: Layout) -> bool:
    """Return whether a value is a list of sites, or a mapping of sites by name."""
    if isinstance(value, Mapping):
        value = list(islice(value.values(), 100))
    return isinstance(value, list) and any(
        _has_coordinates(each, coordinates) for each in value[:100]
    )


def _rows_by_name(name: str, sites: Mapping[Any, Any], layout: Layout) -> Iterator[Row]:
    """Return the rows of a mapping of sites. A key names its site, unless the site has a name."""
    with located(name):
        layout.check_count(len(sites))
    items = (
        {ROW_LABEL: key, **item} if isinstance(item, Mapping) else item
        for key, item in sites.items()
    )
    return read_mappings(name, items, layout, places=[f"{name}, {show(key)}" for key in sites])


def _rows_in_mapping(name: str, value: Mapping[Any, Any], layout: Layout) -> Iterator[Row] | None:
    """Return the rows of a mapping that holds sites by name, one list of sites, or columns.

    Return None if the mapping has none of those shapes.
    """
    coordinates = _coordinates_in(layout)
    if _holds_sites(value, coordinates):
        return _rows_by_name(name, value, layout)
    lists = [key for key, member in value.items() if _holds_sites(member, coordinates)]
    if len(lists) == 1:  # as in {"version": 2, "stations": [...]}
        return _rows_in(f"{name}, {show(lists[0])}", value[lists[0]], layout)
    if lists:
        raise refuse(name, lists, "each of these is a list of its own; keep one, or join them")

    if all(map(_is_column, value.values())):
        with located(name):
            layout.check_count(max(map(len, value.values()), default=0))
        table = [(header, list(cells)) for header, cells in value.items()]
        return read_columns(name, table, layout)
    return None


def _rows_in(name: str, value: Any, layout: Layout) -> Iterator[Row]:
    """Return the rows of the sites in a Python value or a JSON document."""
    if is_geojson(value):
        from ..maps.geojson import read_geojson

        with located(name):
            features = read_geojson(value, name)
        return read_points(name, features, layout)
    if is_frame(value):
        return read_frame(name, value, layout)
    if isinstance(value, Mapping) and (rows := _rows_in_mapping(name, value, layout)):
        return rows
    if is_flat_list(value):
        items = list(islice(value, MOST_SITES + 1))
        with located(name):
            layout.check_count(len(items))
        return read_mappings(name, items, layout)
    example = '[{"name": "Madrid", "latitude": 40.4, "longitude": -3.7}]'
    problem = f"must be a table's or a map's file, a DataFrame, or a list such as {example}"
    raise refuse(name, value, problem)


def _rows_in_file(path: Path, layout: Layout) -> Iterator[Row]:
    from ..maps.files import binary_features, text_features

    lists_sites = partial(has_header, layout=_coordinates_in(layout))
    with located(str(path)):
        data = read_bytes(path)
        features = None if is_workbook(data) else binary_features(path, data, inf)
        if features is not None:
            return read_points(str(path), features, layout)
        text = table_text(path, data, lists_sites)
        del data
        if not _JSON.match(text):
            features = None if lists_sites(text[:100_000]) else text_features(text, str(path), inf)
            if features is None:
                return read_csv(path, layout, text)
            return read_points(str(path), features, layout)
        document = parse_json(text, layout)
    return _rows_in(str(path), document, layout)


def read_rows(name: str, value: Any, folder: Path, layout: Layout) -> Iterator[Row]:
    """Return a row for each site in the file that `value` names, or in `value` itself.

    `name` is the input's name, for messages. A relative path starts at `folder`.
    """
    if isinstance(value, str | os.PathLike):
        return _rows_in_file(folder / parse_path(name, value), layout)
    return _rows_in(name, value, layout)
