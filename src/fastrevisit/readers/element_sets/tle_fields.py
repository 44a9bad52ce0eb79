"""The lines of TLEs as fields: of a JSON document, a mapping or a table's row."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from ...errors import InputError, located, show
from ...text.spelling import key_name
from ...text.values import parse_name, parse_text
from .element_set import ElementSet
from .tle import is_tle, name_in, read_tle, which_line
from .tle_columns import checked_line
from .tle_lines import from_lines

_LINE_KEY_FORMS = "tle_line{} tle_line_{} tleline{} line{} line_{} tle{} tle_{} l{}".split()
LINE_KEYS = {which: [form.format(which) for form in _LINE_KEY_FORMS] for which in "12"}
WHOLE_SET_KEYS = ("tle", "tles", "tle_lines", "3le", "elset")
NAME_KEYS = (
    *"object_name name satellite_name sat_name satname satellite".split(),
    *(form.format(0) for form in _LINE_KEY_FORMS),
)
_ALL_LINE_KEYS = frozenset((*LINE_KEYS["1"], *LINE_KEYS["2"]))
_DEEPEST_NESTING = 10
_LINE_ANYWHERE = re.compile(r"\b1 +[0-9A-Z]?[0-9]{1,5}[A-Z]? [ \w]{0,16}[0-9]\.[0-9]{8}")


def mentions_a_line(text: str) -> bool:
    """Return whether the start of a TLE's line 1 appears anywhere in a text, even within a line."""
    return bool(_LINE_ANYWHERE.search(text))


def _by_key_name(item: Mapping[Any, Any]) -> dict[str, Any]:
    return {key_name(str(key)): value for key, value in item.items() if value is not None}


def _is_line(value: Any, which: str) -> bool:
    return isinstance(value, str) and which_line(value.strip()) == which and "\n" not in value


def _line_in(fields: dict[str, Any], which: str) -> Any:
    """Return line "1" or "2" of a TLE, found by its key or else by its looks, or None."""
    for key in LINE_KEYS[which]:
        if key in fields:
            return fields[key]
    return next((value for value in fields.values() if _is_line(value, which)), None)


def _name_in(fields: dict[str, Any]) -> str:
    for key in NAME_KEYS:
        if isinstance(fields.get(key), str | int):
            return name_in(parse_name(key, fields[key]))
    return ""


def _text_of_sets(value: Any) -> str:
    """Return the text of whole TLEs, given as text or as a list of lines, or else ""."""
    if isinstance(value, list | tuple) and all(isinstance(line, str) for line in value):
        value = "\n".join(value)
    if isinstance(value, str) and is_tle(value):
        return value.replace("\r", "\n")
    return ""


@lru_cache(maxsize=256)  # a long list has the same keys in each row
def _is_tle_key(key: str) -> bool:
    return key_name(key) in (*_ALL_LINE_KEYS, *WHOLE_SET_KEYS)


def has_lines(item: Mapping[Any, Any]) -> bool:
    """Return whether a mapping's keys say that it holds a TLE."""
    return any(value is not None and _is_tle_key(str(key)) for key, value in item.items())


def _from_two_fields(place: str, name: str, lines: dict[str, Any]) -> ElementSet:
    checked = []
    with located(place):
        for which, line in lines.items():
            if line is None:
                raise InputError(f"line {which} of its TLE is missing")
            text = parse_text(f"line {which}", line).replace("\N{NO-BREAK SPACE}", " ").strip()
            checked.append(checked_line(text, which, f"{place}, line {which}"))
        return from_lines(name, *checked)


def _from_mapping(place: str, item: Mapping[Any, Any], name: str, depth: int) -> list[ElementSet]:
    fields = _by_key_name(item)
    with located(place):
        own_name = _name_in(fields)
    lines = {which: _line_in(fields, which) for which in "12"}
    if any(lines.values()) or any(key_name(str(key)) in _ALL_LINE_KEYS for key in item):
        return [_from_two_fields(place, own_name or name, lines)]

    sets = []
    for key, value in item.items():
        holds_whole_sets = key_name(str(key)) in WHOLE_SET_KEYS
        if holds_whole_sets:
            sets += _sets_within(place, value, own_name or name, depth + 1)
        else:
            sets += _sets_within(f"{place}, {show(key)}", value, own_name or str(key), depth + 1)
    return sets


def _from_list(place: str, items: list[Any], depth: int) -> list[ElementSet]:
    places = [f"{place}, set {number}" for number in range(1, len(items) + 1)]
    found = [_sets_within(*pair, "", depth + 1) for pair in zip(places, items, strict=True)]
    if any(found) and not all(found):  # leaving it out would quietly shrink the fleet
        raise InputError(f"{places[found.index([])]}: it holds no TLE, though the others do")
    return [elements for sets in found for elements in sets]


def _sets_within(place: str, value: Any, name: str, depth: int) -> list[ElementSet]:
    """Return the element sets at any depth in a value.

    `name` is for a set that stands alone in the value, and has no name of its own.
    """
    if depth > _DEEPEST_NESTING:
        raise InputError(f"{place[:200]}: is nested too deeply")
    if text := _text_of_sets(value):
        sets = list(read_tle(place, text))
        if len(sets) == 1 and not sets[0].name:
            return [sets[0]._replace(name=name)]
        return sets
    if isinstance(value, Mapping):
        return _from_mapping(place, value, name, depth)
    if isinstance(value, list | tuple):
        return _from_list(place, list(value), depth)
    return []


def sets_in_fields(place: str, document: Any) -> Iterator[ElementSet]:
    """Yield every TLE in nested lists and mappings. One under a key takes the key as its name."""
    sets = _sets_within(place, document, "", 0)
    if not sets:
        raise InputError(f"{place}: holds no TLE")
    yield from sets
