"""Reading a fleet: orbits and element sets, given in Python, in a sweep file or as files.

A fleet is a list of rows. That of an element set has it under "set", beside its "name" and any sensor of its own.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from .elements import ElementSet, from_fields, from_satellite, is_satellite
from .errors import InputError, caution, located, refuse
from .files import parse_path
from .readers.table import Row, read_csv, read_mappings
from .readers.text import read_text
from .rows import LAYOUT, PLAIN_LAYOUT, PLAIN_NAMES, VIEW_NAMES, check_pointing, looks_inertial, settled_orbit
from .selection import selected
from .values import MOST_SATELLITES

Fleet = list[dict[str, Any]]

_SET_KEYS = frozenset(("MEAN_MOTION", "TLE_LINE1", "mean_motion", "tle_line1"))
_INERTIAL = (
    "these look like inertial elements, but have no epoch, so raan is taken as degrees east of the reference node "
    "that ltan sets. If it is measured from the equinox, add an epoch: the time at which the elements hold"
)


def _set_row(elements: ElementSet, view: Mapping[str, Any]) -> dict[str, Any]:
    return {"name": elements.name or str(elements.number), "set": elements, **view}


def _read_sets(path: Path) -> tuple[list[ElementSet] | None, str]:
    """A file's element sets, unless it is of another kind; and its text, since it may be a pipe."""
    from .readers.omm import read_omm
    from .readers.tle import is_tle, read_tle

    with located(str(path)):
        text = read_text(path).content
    sets = read_omm(path, text)
    return read_tle(str(path), text) if sets is None and is_tle(text) else sets, text


def _from_file_row(row: Row, folder: Path) -> Fleet:
    check_pointing(row)
    with located(row.place):
        for name in row:
            if name not in ("file", "only", "name", *VIEW_NAMES):
                raise InputError(f"file and {name} cannot be given together: the element sets describe the orbits")
        sets, _ = _read_sets(path := folder / row["file"])
        if sets is None:
            raise InputError(f"{path} holds no element sets: it is neither TLE nor OMM")
        view = {name: row[name] for name in VIEW_NAMES if name in row}
        fleet = [_set_row(elements, view) for elements in sets]
        return selected([fleet], row["only"])[0] if "only" in row else fleet


def _from_rows(rows: Iterable[Row], folder: Path, inertial: list[str]) -> Iterator[dict[str, Any]]:
    for row in rows:
        if "file" in row:
            yield from _from_file_row(row, folder)
        else:
            if not PLAIN_NAMES.issuperset(row) and looks_inertial(row):
                inertial.append(row.place)
            yield settled_orbit(row)


def _from_path(path: Path, inertial: list[str]) -> Fleet:
    sets, text = _read_sets(path)
    if sets is not None:
        return [_set_row(elements, {}) for elements in sets]
    try:
        return list(islice(_from_rows(read_csv(path, LAYOUT, text), path.parent, inertial), MOST_SATELLITES + 1))
    except InputError as error:
        try:
            fleet: Fleet = list(islice(map(settled_orbit, read_csv(path, PLAIN_LAYOUT, text)), MOST_SATELLITES + 1))
        except InputError:
            raise error from None
        caution(f"{error}. So only the orbits are read, and the columns of text are taken as notes")
        return fleet


def _from_set(place: str, item: Any) -> dict[str, Any]:
    view: Mapping[str, Any] = {}
    if isinstance(item, Mapping) and (own := {name: item[name] for name in VIEW_NAMES if name in item}):
        check_pointing(view := next(read_mappings(place, [own], LAYOUT, [place])))
    with located(place):
        if not isinstance(item, Mapping):
            return _set_row(from_satellite(item), view)
        fields = {str(key).upper(): value for key, value in item.items() if value is not None}
        return _set_row(from_fields({"OBJECT_NAME": fields.get("NAME")} | fields), view)


def _kind(item: Any) -> str:
    if isinstance(item, Mapping):
        return "row" if _SET_KEYS.isdisjoint(item) else "set"
    return "path" if isinstance(item, str | os.PathLike) else "set" if is_satellite(item) else "row"


def _from_items(name: str, items: Iterable[Any], folder: Path, inertial: list[str]) -> Iterator[dict[str, Any]]:
    for kind, run in groupby(enumerate(islice(items, MOST_SATELLITES + 1)), lambda pair: _kind(pair[1])):
        placed = {f"{name}[{index}]": item for index, item in run}
        if kind == "row":
            yield from _from_rows(read_mappings(name, placed.values(), LAYOUT, list(placed)), folder, inertial)
        elif kind == "set":
            yield from map(_from_set, placed, placed.values())
        else:
            for place, item in placed.items():
                yield from _from_path(folder / parse_path(place, item), inertial)


def parse_fleet(value: Any, folder: Path = Path(), name: str = "satellites") -> Fleet:
    """A relative path starts at `folder`."""
    inertial: list[str] = []
    if isinstance(value, str | os.PathLike):
        fleet = _from_path(folder / parse_path(name, value), inertial)
    elif isinstance(value, Iterable) and not isinstance(value, Mapping | bytes) and getattr(value, "ndim", 1) == 1:
        fleet = list(islice(_from_items(name, value, folder, inertial), MOST_SATELLITES + 1))
    elif is_satellite(value):
        fleet = [_from_set(name, value)]
    else:
        raise refuse(name, value, "must be a list of mappings, or the path of a CSV file or of element sets")
    if not 1 <= len(fleet) <= MOST_SATELLITES:
        raise refuse(name, value, f"must hold from 1 to {MOST_SATELLITES:,} satellites")
    if inertial:
        caution(f"{inertial[0]}: {_INERTIAL}")
    return fleet


def stored_rows(fleet: Fleet) -> list[dict[str, Any]]:
    """As `parse_fleet` takes them back without any file."""
    return [
        row["set"].fields() | {name: row[name] for name in VIEW_NAMES if name in row} if "set" in row else dict(row)
        for row in fleet
    ]
