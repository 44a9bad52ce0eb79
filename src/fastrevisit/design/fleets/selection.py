"""`only`: picking satellites by name or by catalogue number."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import translate
from itertools import islice
from typing import Any

from ..text.errors import InputError, refuse, show
from ..text.values import MOST_SATELLITES, parse_text, unwrapped
from .element_set import catalogue_number
from .identity import satellites_of


def parse_only(value: Any) -> tuple[str, ...]:
    value = unwrapped(value)
    is_list = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    patterns = []
    for item in map(unwrapped, islice(value, MOST_SATELLITES) if is_list else [value]):
        text = str(item) if type(item) is int and 0 <= item < 10**9 else item
        if not isinstance(text, str) or not text.strip():
            raise refuse(
                "only", item, 'must be a name, such as "SENTINEL-2*", or a catalogue number'
            )
        patterns.append(parse_text("only", text).strip())
    if not patterns:
        raise refuse("only", value, "must name at least one satellite")
    return tuple(sorted(patterns) if isinstance(value, set | frozenset) else patterns)


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _no_match(pattern: str, names: Mapping[str, str]) -> InputError:
    from difflib import get_close_matches

    word = _folded(pattern.replace("*", " "))[:60]
    near = [name for name in names if word in name][:3] or get_close_matches(word, names)
    if near:
        hint = f"did you mean {' or '.join(show(names[name]) for name in near)}?"
    elif names:
        hint = f"the names are {', '.join(map(show, islice(names.values(), 5)))}" + ", ..." * (
            len(names) > 5
        )
    else:
        hint = "none has a name"
    return refuse("only", pattern, f"matches no satellite; {hint}")


def selected(fleets: Sequence[Sequence[Any]], patterns: Iterable[str]) -> list[list[Any]]:
    """Each fleet's rows that match a pattern, or that have no name to match."""
    rows = [row for fleet in fleets for row in fleet]
    names = {_folded(row["name"]): row["name"] for row in rows if row.get("name")}
    numbers = {row["set"].number for row in rows if "set" in row} - {0}
    kept_names: set[str] = set()
    kept_numbers: set[int | None] = set()

    def keep(pattern: str) -> bool:
        folded, number = _folded(pattern), catalogue_number(pattern.strip())
        if "*" in folded:  # brackets and question marks are part of some names
            found = set(
                filter(re.compile(translate(re.sub(r"([\[?])", r"[\1]", folded))).match, names)
            )
        else:
            found = {folded} if folded in names else set()
        kept_names.update(found)
        kept_numbers.add(number)
        return bool(found) or number in numbers

    for pattern in patterns:
        if not keep(pattern):  # a flag or a cell may hold a list
            for part in [part.strip() for part in pattern.split(",") if part.strip()] or [pattern]:
                if not keep(part):
                    raise _no_match(part, names)

    def is_named(row: Any) -> bool:
        return not row.get("name") or _folded(row["name"]) in kept_names

    # A satellite's other sets may have another name.
    picked = {row["set"].number for row in rows if "set" in row and is_named(row)}
    related = [row for row in rows if "set" in row and row["set"].number in picked]
    satellites = satellites_of([row["set"] for row in related])
    kept_satellites = {
        satellite for satellite, row in zip(satellites, related, strict=True) if is_named(row)
    }
    kept_sets = {
        row["set"]
        for satellite, row in zip(satellites, related, strict=True)
        if satellite in kept_satellites
    }
    kept_numbers.discard(0)

    def is_kept(row: Any) -> bool:
        return is_named(row) or (
            "set" in row and (row["set"].number in kept_numbers or row["set"] in kept_sets)
        )

    return [list(filter(is_kept, fleet)) for fleet in fleets]
