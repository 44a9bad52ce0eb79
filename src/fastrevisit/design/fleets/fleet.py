"""Reading a fleet: orbits and element sets, given in Python, in a sweep file or as files.

A fleet is a list of rows. That of an element set has it under "set", beside its "name" and any
sensor of its own.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from ..tables.columns import Layout
from ..tables.table import Row, frame_rows, is_frame, read_csv, read_mappings
from ..text.decoding import read_text
from ..text.errors import InputError, caution, located, refuse
from ..text.labels import plain_value
from ..text.paths import as_file_name, parse_path
from ..text.values import MOST_SATELLITES, is_flat_list
from .element_set import ElementSet
from .elements import from_fields, from_satellite, is_satellite
from .rows import (
    LAYOUT,
    ORBIT_ONLY_LAYOUT,
    ORBIT_ONLY_NAMES,
    VIEW_NAMES,
    canonical_orbit,
    check_pointing,
    looks_inertial,
)
from .selection import selected

Fleet = list[dict[str, Any]]

MOST_TO_PICK_FROM = 2_000_000  # rows or element sets, before `only`

_SET_KEYS = frozenset(("MEAN_MOTION", "TLE_LINE1", "mean_motion", "tle_line1"))
_INERTIAL = (
    "these look like inertial elements, but have no epoch, so raan is taken as degrees east of "
    "the reference node that ltan sets. If it is measured from the equinox, add an epoch: the "
    "time at which the elements hold"
)


def _view_of(row: Mapping[str, Any]) -> dict[str, Any]:
    """A row's own sensor and conditions."""
    return {name: row[name] for name in VIEW_NAMES if name in row}


def _set_row(elements: ElementSet, view: Mapping[str, Any]) -> dict[str, Any]:
    return {"name": elements.name or str(elements.number), "set": elements, **view}


@dataclass
class _ReadState:
    """What the reading of one fleet carries from row to row."""

    most: int  # rows. Reading stops just past this
    inertial_places: list[str] = field(default_factory=list)  # the places of rows that look so


def _too_many(most: int) -> str:
    limit = f"must hold from 1 to {most:,} satellites"
    if most == MOST_SATELLITES:
        return f"{limit}; to pick some from a larger catalogue, give only"
    return f"{limit}, even to pick from"


def _read_sets(path: Path, most: int) -> tuple[list[ElementSet] | None, str]:
    """A file's element sets, unless it is of another kind; and its text, since it may be a pipe."""
    from .omm import read_omm
    from .tle import is_tle, read_tle

    with located(str(path)):
        text = read_text(path).content
    found = read_omm(path, text, most, _too_many(most))
    if found is None and is_tle(text):
        found = read_tle(str(path), text)
    if found is None:
        return None, text
    sets = list(islice(found, most + 1))
    if len(sets) > most:
        raise InputError(f"{path}: {_too_many(most)}")
    return sets, text


def _from_file_row(row: Row, folder: Path, state: _ReadState) -> Fleet:
    check_pointing(row)
    with located(row.place):
        for name in row:
            if name not in ("file", "only", "name", *VIEW_NAMES):
                raise InputError(
                    f"file and {name} cannot be given together: the element sets describe the "
                    "orbits"
                )
        path = folder / as_file_name(row["file"])
        most = MOST_TO_PICK_FROM if "only" in row else state.most
        sets, _ = _read_sets(path, most)
        if sets is None:
            raise InputError(f"{path} holds no element sets: it is neither TLE nor OMM")
        view = _view_of(row)
        fleet = [_set_row(elements, view) for elements in sets]
        if "only" in row:
            (fleet,) = selected([fleet], row["only"])
        return fleet


def _from_rows(rows: Iterable[Row], folder: Path, state: _ReadState) -> Iterator[dict[str, Any]]:
    for row in rows:
        if "file" in row:
            yield from _from_file_row(row, folder, state)
        else:
            if not ORBIT_ONLY_NAMES.issuperset(row) and looks_inertial(row):
                state.inertial_places.append(row.place)
            yield canonical_orbit(row)


def _from_path(path: Path, state: _ReadState) -> Fleet:
    sets, text = _read_sets(path, state.most)
    if sets is not None:
        return [_set_row(elements, {}) for elements in sets]

    def rows_in(layout: Layout) -> Iterator[Row]:
        limited = replace(layout, most_rows=state.most, too_many=_too_many(state.most))
        return read_csv(path, limited, text)

    try:
        rows = _from_rows(rows_in(LAYOUT), path.parent, state)
        return list(islice(rows, state.most + 1))
    except InputError as error:
        try:
            orbits = map(canonical_orbit, rows_in(ORBIT_ONLY_LAYOUT))
            fleet: Fleet = list(islice(orbits, state.most + 1))
        except InputError:
            raise error from None
        caution(f"{error}. So only the orbits are read, and the columns of text are taken as notes")
        return fleet


def _from_set(place: str, item: Any) -> dict[str, Any]:
    """The row of another library's satellite, or of a mapping with an OMM's or a TLE's fields."""
    if not isinstance(item, Mapping):
        with located(place):
            return _set_row(from_satellite(item), {})

    view = _view_of(item)
    if view:
        parsed = next(read_mappings(place, [view], LAYOUT, [place]))
        check_pointing(parsed)
        view = parsed
    fields = {str(key).upper(): value for key, value in item.items() if value is not None}
    fields.setdefault("OBJECT_NAME", fields.get("NAME"))
    with located(place):
        return _set_row(from_fields(fields), view)


def _kind(item: Any) -> str:
    """Whether an item of a list is an element "set", a file's "path" or a table's "row"."""
    if isinstance(item, Mapping):
        is_set = not _SET_KEYS.isdisjoint(item)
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
            yield from map(_from_set, placed, placed.values())
        else:
            for place, item in placed.items():
                yield from _from_path(folder / parse_path(place, item), state)


def parse_fleet(
    value: Any, folder: Path = Path(), name: str = "satellites", most: int = MOST_SATELLITES
) -> Fleet:
    """Of up to `most` rows. A relative path starts at `folder`."""
    state = _ReadState(most)
    if is_frame(value):
        value = list(islice(frame_rows(value), most + 1))
    if isinstance(value, str | os.PathLike):
        fleet = _from_path(folder / parse_path(name, value), state)
    elif is_flat_list(value):
        fleet = list(islice(_from_items(name, value, folder, state), most + 1))
    elif is_satellite(value):
        fleet = [_from_set(name, value)]
    else:
        forms = "a list of mappings, a DataFrame, or the path of a CSV file or of element sets"
        raise refuse(name, value, f"must be {forms}")
    if not fleet:
        raise refuse(name, value, f"must hold from 1 to {MOST_SATELLITES:,} satellites")
    if len(fleet) > most:
        raise refuse(name, value, _too_many(most))
    if state.inertial_places:
        caution(f"{state.inertial_places[0]}: {_INERTIAL}")
    return fleet


def _stored_row(row: dict[str, Any]) -> dict[str, Any]:
    if "set" in row:
        return row["set"].fields() | _view_of(row)
    return {name: plain_value(value) for name, value in row.items()}


def stored_rows(fleet: Fleet) -> list[dict[str, Any]]:
    """As `parse_fleet` takes them back without any file."""
    return list(map(_stored_row, fleet))
