"""`only`: picking satellites by name or by catalogue number."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fnmatch import translate
from itertools import islice
from typing import Any

from ...errors import InputError, refuse, show
from ...readers.element_sets.element_set import ElementSet, catalogue_number
from ...text.values import MOST_SATELLITES, parse_text, unwrapped
from .identity import satellites_of


def _parse_pattern(item: Any) -> str:
    if type(item) is int and 0 <= item < 10**9:
        return str(item)
    if not isinstance(item, str) or not item.strip():
        raise refuse("only", item, 'must be a name, such as "SENTINEL-2*", or a catalogue number')
    return parse_text("only", item).strip()


def parse_only(value: Any) -> tuple[str, ...]:
    value = unwrapped(value)
    items: Iterable[Any] = [value]
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        items = islice(value, MOST_SATELLITES)
    patterns = [_parse_pattern(unwrapped(item)) for item in items]
    if not patterns:
        raise refuse("only", value, "must name at least one satellite")
    if isinstance(value, set | frozenset):
        patterns.sort()
    return tuple(patterns)


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _no_match(pattern: str, names: Mapping[str, str]) -> InputError:
    from difflib import get_close_matches

    word = _folded(pattern.replace("*", " "))[:60]
    near = [name for name in names if word in name][:3] or get_close_matches(word, names)
    if near:
        hint = f"did you mean {' or '.join(show(names[name]) for name in near)}?"
    elif names:
        hint = "the names are " + ", ".join(map(show, islice(names.values(), 5)))
        if len(names) > 5:
            hint += ", ..."
    else:
        hint = "none has a name"
    return refuse("only", pattern, f"matches no satellite; {hint}")


def _names_matching(pattern: str, names: Mapping[str, str]) -> set[str]:
    """Return the folded names that match a pattern. They are the keys of `names`."""
    folded = _folded(pattern)
    if "*" not in folded:
        return {folded} & names.keys()
    literal = re.sub(r"([\[?])", r"[\1]", folded)  # brackets and question marks are in some names
    return set(filter(re.compile(translate(literal)).match, names))


def _picked(rows: list[Any], patterns: Iterable[str]) -> tuple[set[str], set[int | None]]:
    """Return the folded names and the catalogue numbers that the patterns pick.

    A pattern that picks nothing is refused.
    """
    names = {_folded(row["name"]): row["name"] for row in rows if row.get("name")}
    numbers = {row["set"].number for row in rows if "set" in row} - {0}
    picked_names: set[str] = set()
    picked_numbers: set[int | None] = set()

    def pick(pattern: str) -> bool:
        found = _names_matching(pattern, names)
        number = catalogue_number(pattern.strip())
        picked_names.update(found)
        picked_numbers.add(number)
        return bool(found) or number in numbers

    for pattern in patterns:
        if pick(pattern):
            continue
        # A flag or a cell may hold a list.
        parts = [part.strip() for part in pattern.split(",") if part.strip()]
        for part in parts or [pattern]:
            if not pick(part):
                raise _no_match(part, names)
    return picked_names, picked_numbers - {0}


def _sets_of_same_satellites(rows: list[Any], is_named: Callable[[Any], bool]) -> set[ElementSet]:
    """Return all the element sets of each satellite that has a row for which `is_named` holds.

    The satellite's other sets may have another name.
    """
    numbers = {row["set"].number for row in rows if "set" in row and is_named(row)}
    related = [row for row in rows if "set" in row and row["set"].number in numbers]
    satellites = satellites_of([row["set"] for row in related])
    pairs = list(zip(satellites, related, strict=True))
    named_satellites = {satellite for satellite, row in pairs if is_named(row)}
    return {row["set"] for satellite, row in pairs if satellite in named_satellites}


def selected(fleets: Sequence[Sequence[Any]], patterns: Iterable[str]) -> list[list[Any]]:
    """Return each fleet's rows that match a pattern, or that have no name to match."""
    rows = [row for fleet in fleets for row in fleet]
    names, numbers = _picked(rows, patterns)

    def is_named(row: Any) -> bool:
        return not row.get("name") or _folded(row["name"]) in names

    sets = _sets_of_same_satellites(rows, is_named)

    def is_kept(row: Any) -> bool:
        if is_named(row):
            return True
        return "set" in row and (row["set"].number in numbers or row["set"] in sets)

    return [list(filter(is_kept, fleet)) for fleet in fleets]
