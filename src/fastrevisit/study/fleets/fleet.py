"""Reading a fleet: orbits and element sets, given in Python, in a sweep file or as files.

A fleet is a list of rows. The row of an element set holds the set under "set", beside its "name"
and any sensor of its own.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from ...errors import InputError, caution, few_alike, located, refuse
from ...readers.decoding import read_bytes
from ...readers.element_sets.element_set import ElementSet
from ...readers.element_sets.elements import from_fields, from_satellite, is_omm, is_satellite
from ...readers.element_sets.ephemerides import refuse_ephemeris
from ...readers.element_sets.tle import is_tle, read_tle
from ...readers.element_sets.tle_fields import has_lines, mentions_a_line, sets_in_fields
from ...readers.tables.csv_parts import has_header
from ...readers.tables.files import table_text
from ...readers.tables.table import Row, frame_rows, is_frame, read_csv, read_mappings
from ...text.paths import as_file_name, parse_path
from ...text.values import MOST_SATELLITES, is_flat_list
from ..labels import plain_value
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
from .stk_reports import as_csv, first_states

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
    inertial_places: list[str] = field(default_factory=list)  # of the rows that look inertial


def _too_many(most: int) -> str:
    limit = f"must hold from 1 to {most:,} satellites"
    if most == MOST_SATELLITES:
        return f"{limit}; to pick some from a larger catalogue, give only"
    return f"{limit}, even to pick from"


def _is_fleet_sheet(top: str) -> bool:
    return has_header(top, LAYOUT) or mentions_a_line(top)


def _read_text(path: Path) -> str:
    with located(str(path)):
        text = table_text(path, read_bytes(path), _is_fleet_sheet)
        refuse_ephemeris(text)
    return text


def _rows_of_sets(path: Path, text: str, most: int) -> Iterator[Row] | None:
    """Return the rows of a file of element sets, or None if the file holds none.

    A table of element sets may have rows of orbits too.
    """
    from ...readers.element_sets.omm import read_omm
    from .tle_tables import line_table_delimiter, read_line_table

    sets = read_omm(path, text, most, _too_many(most))
    if sets is None and (delimiter := line_table_delimiter(text)):
        return read_line_table(path, text, delimiter)
    if sets is None and is_tle(text):
        sets = read_tle(str(path), text)
    if sets is None:
        return None
    return (Row(set=elements) for elements in sets)


def _limited(path: Path, rows: Iterator[dict[str, Any]], most: int) -> Rows:
    fleet = list(islice(rows, most + 1))
    if len(fleet) > most:
        raise InputError(f"{path}: {_too_many(most)}")
    return fleet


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
        sets = _rows_of_sets(path, _read_text(path), most)
        if sets is None:
            raise InputError(f"{path} holds no element sets: it is neither TLE nor OMM")
        fleet = _limited(path, (_with_view(each, row) for each in sets), most)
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


def _from_path(path: Path, state: _ReadState) -> Rows:
    text = _read_text(path)
    sets = _rows_of_sets(path, text, state.most)
    if sets is not None:
        return _limited(path, _from_rows(sets, path.parent, state), state.most)
    with located(str(path)):
        text = as_csv(text)
    layout = replace(LAYOUT, most_rows=state.most, too_many=_too_many(state.most))
    rows = _from_rows(read_csv(path, layout, text), path.parent, state)
    return list(islice(rows, state.most + 1))


def _from_set(place: str, item: Any) -> Rows:
    """Return the rows for another library's satellite, or for a mapping of OMM or TLE fields."""
    if not isinstance(item, Mapping):
        with located(place):
            return [_set_row(from_satellite(item), {})]

    view = _view_of(item)
    if view:
        parsed = next(read_mappings(place, [view], LAYOUT, [place]))
        check_pointing(parsed)
        view = parsed
    if has_lines(item) and not is_omm(item):
        return [_set_row(elements, view) for elements in sets_in_fields(place, item)]
    fields = {str(key).upper(): value for key, value in item.items() if value is not None}
    fields.setdefault("OBJECT_NAME", fields.get("NAME"))
    with located(place):
        return [_set_row(from_fields(fields), view)]


def _kind(item: Any) -> str:
    """Return what an item of a list is: an element "set", a file's "path" or a table's "row"."""
    if isinstance(item, Mapping):
        is_set = "MEAN_MOTION" in item or "mean_motion" in item or has_lines(item)
    elif isinstance(item, str | os.PathLike):
        return "path"
    else:
        is_set = is_satellite(item)
    return "set" if is_set else "row"


def _from_items(
    name: str, items: Iterable[Any], folder: Path, state: _ReadState
) -> Iterator[dict[str, Any]]:
    items = list(islice(items, state.most + 1))
    if len(items) > state.most:
        raise refuse(name, items, _too_many(state.most))
    for kind, run in groupby(enumerate(items), lambda pair: _kind(pair[1])):
        placed = {f"{name}[{index}]": item for index, item in run}
        if kind == "row":
            rows = read_mappings(name, placed.values(), LAYOUT, list(placed))
            yield from _from_rows(rows, folder, state)
        elif kind == "set":
            for place, item in placed.items():
                yield from _from_set(place, item)
        else:
            for place, item in placed.items():
                yield from _from_path(folder / parse_path(place, item), state)


def _from_any(name: str, value: Any, folder: Path, state: _ReadState) -> Rows:
    if is_frame(value):
        value = list(islice(frame_rows(value), state.most + 1))
    if isinstance(value, str | os.PathLike):
        return _from_path(folder / parse_path(name, value), state)
    if is_flat_list(value):
        return list(islice(_from_items(name, value, folder, state), state.most + 1))
    if is_satellite(value):
        return _from_set(name, value)
    forms = "a list of mappings, a DataFrame, or the path of a table or of element sets"
    raise refuse(name, value, f"must be {forms}")


def parse_fleet(
    value: Any, folder: Path = Path(), name: str = "satellites", most: int = MOST_SATELLITES
) -> Rows:
    """Read and check a fleet of up to `most` rows. A relative path starts at `folder`."""
    state = _ReadState(most)
    with few_alike():
        fleet = _from_any(name, value, folder, state)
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
