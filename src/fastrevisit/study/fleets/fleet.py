"""Reading a fleet: orbits and element sets, given in Python, in a sweep file or as files.

A fleet is a list of rows. The row of an element set holds the set under "set", beside its "name"
and any sensor of its own.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from ...errors import InputError, caution, few_alike, located, refuse
from ...readers.element_sets.element_set import ElementSet
from ...readers.element_sets.elements import from_satellite, is_satellite
from ...readers.tables.cells import Origin
from ...readers.tables.columns import Layout
from ...readers.tables.documents import value_cells
from ...readers.tables.table import Row
from ...readers.toml import TomlRows
from ...text.paths import as_file_name, parse_path
from ...text.values import MOST_SATELLITES, is_flat_list
from ..labels import plain_value
from .files import rows_of_file, rows_of_records, rows_of_table
from .members import has_own_sensor
from .rows import (
    BESIDE_A_SET,
    CONDITION_NAMES,
    LAYOUT,
    ORBIT_ONLY_NAMES,
    VIEW_NAMES,
    WINDOW_START,
    canonical_orbit,
    check_pointing,
    looks_inertial,
)
from .selection import selected
from .stk_reports import first_states

Rows = list[dict[str, Any]]

MOST_TO_PICK_FROM = 2_000_000  # rows or element sets, before `only`

_INERTIAL = (
    "these look like inertial elements, but have no epoch, so raan is taken as degrees east of "
    "the reference node that ltan sets. If it is measured from the equinox, add an epoch: the "
    "time at which the elements hold"
)


def _view_of(row: Mapping[str, Any]) -> dict[str, Any]:
    """Return a row's own sensor and conditions, and any start that it states."""
    return {name: row[name] for name in BESIDE_A_SET if name in row}


def _set_row(elements: ElementSet, view: Mapping[str, Any]) -> dict[str, Any]:
    return {"name": elements.name or str(elements.number), "set": elements, **view}


@dataclass
class _ReadState:
    """What the reading of one fleet carries from row to row."""

    most: int  # rows. Reading stops just past this
    origin: Origin  # of the rows that are given as mappings
    inertial_places: list[str] = field(default_factory=list)  # of the rows that look inertial


def _too_many(most: int) -> str:
    limit = f"must hold from 1 to {most:,} satellites"
    if most == MOST_SATELLITES:
        return f"{limit}; to pick some from a larger catalogue, give only"
    return f"{limit}, even to pick from"


@cache  # a layout remembers what its headers mean
def _layout_for(most: int) -> Layout:
    return replace(LAYOUT, most_rows=most, too_many=_too_many(most))


def _with_view(listed: Row, naming: Row) -> dict[str, Any]:
    """Return a row of a file of sets, with the sensor and limits of the row that names the file."""
    if "set" not in listed:
        raise InputError(f"{listed.place} is an orbit, and file takes only element sets")
    check_pointing(listed)
    kept = CONDITION_NAMES if has_own_sensor(naming) else VIEW_NAMES
    own_view = {name: listed[name] for name in (*kept, WINDOW_START) if name in listed}
    return _set_row(listed["set"], _view_of(own_view | naming))


def _from_file_row(row: Row, folder: Path, state: _ReadState) -> Rows:
    check_pointing(row)
    with located(row.place):
        for name in row:
            if name not in ("file", "only", "name", *BESIDE_A_SET):
                raise InputError(
                    f"file and {name} cannot be given together: the element sets describe the "
                    "orbits"
                )
        path = folder / as_file_name(row["file"])
        most = MOST_TO_PICK_FROM if "only" in row else state.most
        fleet = [_with_view(each, row) for each in rows_of_file(path, _layout_for(most))]
        if "only" in row:
            (fleet,) = selected([fleet], row["only"])
        return fleet


def _from_rows(rows: Iterable[Row], folder: Path, state: _ReadState) -> Iterator[dict[str, Any]]:
    for row in first_states(rows):
        if "set" in row:
            check_pointing(row)
            yield _set_row(row["set"], _view_of(row))
        elif "file" in row:
            yield from _from_file_row(row, folder, state)
        else:
            if not ORBIT_ONLY_NAMES.issuperset(row) and looks_inertial(row):
                state.inertial_places.append(row.place)
            yield canonical_orbit(row)


def _from_path(path: Path, state: _ReadState) -> Iterator[dict[str, Any]]:
    return _from_rows(rows_of_file(path, _layout_for(state.most)), path.parent, state)


def _kind(item: Any) -> str:
    """Return what an item of a list is: a file's "path", a library's "satellite" or a "row"."""
    if isinstance(item, str | os.PathLike):
        return "path"
    return "satellite" if is_satellite(item) else "row"


def _from_items(
    name: str, items: Iterable[tuple[str, Any]], folder: Path, state: _ReadState
) -> Iterator[dict[str, Any]]:
    """Yield the rows of some items, each of which comes after its place."""
    for kind, run in groupby(items, lambda pair: _kind(pair[1])):
        if kind == "row":
            rows = rows_of_records(name, run, _layout_for(state.most), state.origin)
            yield from _from_rows(rows, folder, state)
            continue
        for place, item in run:
            if kind == "path":
                yield from _from_path(folder / parse_path(place, item), state)
            else:
                with located(place):
                    yield _set_row(from_satellite(item), {})


def _from_any(name: str, value: Any, folder: Path, state: _ReadState) -> Iterator[dict[str, Any]]:
    if _kind(value) != "row":
        return _from_items(name, [(name, value)], folder, state)
    if is_flat_list(value):
        items = list(islice(value, state.most + 1))
        if len(items) > state.most:
            raise refuse(name, items, _too_many(state.most))
        placed = ((f"{name}[{index}]", item) for index, item in enumerate(items))
        return _from_items(name, placed, folder, state)
    layout = _layout_for(state.most)
    cells = value_cells(name, value, layout, Origin.KEYWORDS)
    if cells is None:
        forms = "a list of mappings, a DataFrame, or the path of a table or of element sets"
        raise refuse(name, value, f"must be {forms}")
    return _from_rows(rows_of_table(cells, layout), folder, state)


def parse_fleet(
    value: Any, folder: Path = Path(), name: str = "satellites", most: int = MOST_SATELLITES
) -> Rows:
    """Read and check a fleet of up to `most` rows. A relative path starts at `folder`."""
    state = _ReadState(most, Origin.STORED if isinstance(value, TomlRows) else Origin.KEYWORDS)
    with few_alike():
        fleet = list(islice(_from_any(name, value, folder, state), most + 1))
    if not fleet:
        raise refuse(name, value, f"must hold from 1 to {MOST_SATELLITES:,} satellites")
    if len(fleet) > most:
        raise refuse(name, value, _too_many(most))
    if state.inertial_places:
        caution(f"{state.inertial_places[0]}: {_INERTIAL}")
    return fleet


def _stored_row(row: dict[str, Any]) -> dict[str, Any]:
    if "set" in row:
        row = row["set"].fields() | _view_of(row)
    return {name: plain_value(value) for name, value in row.items()}


def stored_rows(fleet: Rows) -> list[dict[str, Any]]:
    """Return a fleet's rows as plain values that `parse_fleet` takes back without any file."""
    return list(map(_stored_row, fleet))
