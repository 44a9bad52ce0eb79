"""A mixed fleet: a list of satellites, given in Python, in a sweep file or as a CSV file."""

import csv
import io
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from .errors import InputError, located, refuse, show, suggestion
from .files import parse_path, read_text
from .parameters import PARAMETERS, PHASE, RAAN
from .values import MOST_SATELLITES, UNIT_SPELLINGS, key_name, parse_text, tidy

ORBIT_NAMES = ("altitude", "repeat", "inclination", "eccentricity", "argument_of_perigee")
_COLUMNS = {name: PARAMETERS[name] for name in ORBIT_NAMES} | {"raan": RAAN, "phase": PHASE}
_NOTES = ("note", "comment", "remark", "description")


class Member(dict[str, Any]):
    """One satellite's parsed values."""

    place = ""  # where it was given, for messages


def _column_name(header: object) -> str:
    """A header may end in its unit, as in `Altitude (km)`, if that is the unit we use."""
    text, unit = re.fullmatch(r"(?s)(.*?)(?:[(\[]([^(\[]*)[)\]])?", tidy(str(header))[:200]).groups()  # type: ignore[union-attr]
    name = key_name(text)
    if name != "name" and name not in _COLUMNS:
        raise InputError(f"unknown column {show(header)}; {suggestion(name, (*_COLUMNS, 'name'))}")
    ours = getattr(_COLUMNS.get(name), "unit", "")
    if unit and unit.strip() not in UNIT_SPELLINGS[ours]:
        raise InputError(f"column {show(header)} must be {f'in {ours}' if ours else 'without a unit'}")
    return name


def _column_names(headers: Iterable[object]) -> list[str]:
    names = [_column_name(header) for header in headers]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{name} is given twice")
    return names


def _parse_cell(name: str, value: Any) -> Any:
    if name == "name":
        return parse_text(name, str(value) if type(value) is int else value)
    return _COLUMNS[name].parse(value)


def _member(place: str, cells: Iterable[tuple[str, Any]]) -> Member:
    member = Member()
    member.place = place
    given = dict(cells)
    for name in ("name", *_COLUMNS):
        if (value := given.get(name)) is not None:
            with located(f"{place}, column {name}"):
                member[name] = _parse_cell(name, value)
    if ("altitude" in member) == ("repeat" in member):
        raise InputError(f"{place}, column altitude: give either altitude or repeat")
    if "inclination" not in member:
        raise InputError(f"{place}, column inclination: a value is required")
    return member


def _find_header(text: str) -> tuple[list[list[str]], int]:
    """The rows under the delimiter that reveals a header, and that header's index."""
    best: tuple[int, list[list[str]], int] = (0, [], 0)
    for delimiter in ",;\t|":
        try:
            rows = list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"is not a CSV file: {error}") from None
        for index, row in enumerate(rows[:100]):
            known = sum(key_name(re.split(r"[(\[]", cell)[0]) in _COLUMNS for cell in row)
            if known > best[0]:
                best = (known, rows, index)
    if best[0] == 0:
        raise InputError("has no header row; it needs the columns altitude (or repeat) and inclination")
    return best[1], best[2]


def _is_commentary(header: str, cells: list[str]) -> bool:
    """A column that we can ignore without hiding a misspelt element: notes, or text with no numbers."""
    if get_close_matches(key_name(re.split(r"[(\[]", header)[0]), (*_COLUMNS, "name"), cutoff=0.75):
        return False
    return key_name(header).removesuffix("s") in _NOTES or not any(re.match(r"\W*\d", cell) for cell in cells)


def _with_decimal_point(name: str, cell: str) -> str:
    if name == "altitude" and re.fullmatch(r"[1-9]\d?[.,\s]\d{3}([.,]\d+)?|100,000", cell):
        raise refuse(name, cell, "write it without a thousands separator")
    return cell.replace(",", ".") if name != "name" and re.fullmatch(r"[^,.]*\d,\d[^,.]*", cell) else cell


def _read_csv(path: Path) -> Iterator[Member]:
    with located(str(path)):
        rows, top = _find_header(read_text(path))
    body = [[cell.strip() for cell in row] for row in rows[top + 1 :]]
    headed = {index: header for index, header in enumerate(rows[top]) if header.strip()}
    used = {
        index: header
        for index, header in headed.items()
        if not _is_commentary(header, [row[index] for row in body if index < len(row)])
    }
    with located(f"{path}, row {top + 1}"):
        names = dict(zip(used, _column_names(used.values()), strict=True))
    for number, row in enumerate(body, start=top + 2):
        place, cells = f"{path}, row {number}", []
        for index, cell in enumerate(row):
            if cell and index not in headed:
                raise InputError(
                    f"{place}, column {index + 1}: {show(cell)} has no header. "
                    "If the numbers have decimal commas, separate the columns with semicolons"
                )
            if cell and index in names:
                with located(f"{place}, column {names[index]}"):
                    cells.append((names[index], _with_decimal_point(names[index], cell)))
        if cells:
            yield _member(place, cells)


def _read_mappings(items: Iterable[Any]) -> Iterator[Member]:
    for index, item in enumerate(items):
        place = f"satellites[{index}]"
        if not isinstance(item, Mapping):
            raise refuse(place, item, "must be a mapping with altitude (or repeat) and inclination")
        with located(place):
            names = _column_names(item)
        yield _member(place, zip(names, item.values(), strict=True))


def parse_fleet(value: Any, folder: Path = Path()) -> list[Member]:
    """A relative path starts at `folder`."""
    if isinstance(value, str | os.PathLike):
        members = _read_csv(folder / parse_path("satellites", value))
    elif isinstance(value, Iterable) and not isinstance(value, Mapping | bytes) and getattr(value, "ndim", 1) == 1:
        members = _read_mappings(value)
    else:
        raise refuse("satellites", value, "must be a list of mappings, or the path of a CSV file")
    fleet = [member for _, member in zip(range(MOST_SATELLITES + 1), members, strict=False)]
    if not 1 <= len(fleet) <= MOST_SATELLITES:
        raise refuse("satellites", value, f"must hold from 1 to {MOST_SATELLITES:,} satellites")
    return fleet
