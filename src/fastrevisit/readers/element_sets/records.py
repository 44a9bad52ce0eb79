"""Element sets among the fields of a table's row, a mapping or a JSON document, at any depth."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ...errors import InputError, located, show
from ...text.values import parse_name, parse_text
from ..tables.table import is_filled
from .element_set import ElementSet
from .elements import from_fields
from .keys import LINE_KEYS, WHOLE_SET_KEY, is_set_key, standard_fields, standard_key
from .tle import is_tle, name_in, read_tle, which_line
from .tle_lines import checked_line, from_lines

_DEEPEST_NESTING = 10


class Entry(NamedTuple):
    """One satellite of a list."""

    place: str  # where it was given, for messages
    elements: ElementSet | None  # or None, if its fields hold no set and so may be an orbit
    fields: Mapping[Any, Any]  # those around the set, which may give it a sensor


def _line_in(record: Mapping[Any, Any], which: str) -> str | None:
    """Return line "1" or "2" of a TLE, found by its looks, whatever its key."""
    texts = (value for value in record.values() if isinstance(value, str) and "\n" not in value)
    return next((text for text in texts if which_line(text.strip()) == which), None)


def _set_in(place: str, record: Mapping[Any, Any], fields: dict[str, Any]) -> ElementSet | None:
    """Return the element set that a record holds directly. `fields` has its standard keys."""
    filled = {key for key, value in fields.items() if value is not None}
    has_lines = any(key in filled for key in (*LINE_KEYS, WHOLE_SET_KEY))
    is_omm = "MEAN_MOTION" in filled or "BSTAR" in filled
    # Where a catalogue gives both, the OMM's fields have more digits than the lines.
    if is_omm and ("RA_OF_ASC_NODE" in filled or not has_lines):
        return from_fields(fields)
    lines = {key[-1]: fields.get(key) or _line_in(record, key[-1]) for key in LINE_KEYS}
    if not any(lines.values()):
        return None
    checked = []
    for which, line in lines.items():
        if line is None:
            raise InputError(f"line {which} of its TLE is missing")
        text = parse_text(f"line {which}", line).replace("\N{NO-BREAK SPACE}", " ").strip()
        checked.append(checked_line(text, which, f"{place}, line {which}"))
    return from_lines(name_in(fields["OBJECT_NAME"]), *checked)


def _is_satellite(value: Any) -> bool:
    """Return whether a value, or the first of a list, has the keys of an orbit or of a TLE."""
    record = value[0] if isinstance(value, list) and value else value
    keys = set(map(standard_key, record)) if isinstance(record, Mapping) else set()
    return not keys.isdisjoint(("INCLINATION", *LINE_KEYS, WHOLE_SET_KEY))


def _in_mapping(place: str, record: Mapping[Any, Any], name: str, depth: int) -> list[Entry]:
    fields = standard_fields(record)
    own_name = fields.get("OBJECT_NAME")
    with located(place):
        own_name = parse_name("name", own_name) if isinstance(own_name, str | int) else ""
        elements = _set_in(place, record, fields | {"OBJECT_NAME": own_name or name})
    if elements:
        return [Entry(place, elements, record)]

    entries = []
    left_out = []
    for key, value in record.items():
        if standard_key(key) == WHOLE_SET_KEY:
            inner = _within(place, value, own_name or name, depth + 1)
        else:
            inner = _within(f"{place}, {show(key)}", value, own_name or str(key), depth + 1)
        entries += inner
        if not inner and _is_satellite(value):
            left_out.append(key)
    # Beside a satellite's own name or TLE, an orbit only describes that satellite.
    if entries and left_out and not own_name and WHOLE_SET_KEY not in fields:
        problem = "it holds no element set, though others do; put all the satellites in one list"
        raise InputError(f"{place}, {show(left_out[0])}: {problem}")
    if len(entries) == 1:  # then the fields around it are its own too
        return [entries[0]._replace(fields={**record, **entries[0].fields})]
    return entries


def _in_list(place: str, items: Any, depth: int) -> list[Entry]:
    places = [f"{place}, set {number}" for number in range(1, len(items) + 1)]
    found = [_within(*pair, "", depth + 1) for pair in zip(places, items, strict=True)]
    if not any(found):
        return []
    entries = []
    for inner, own_place, item in zip(found, places, items, strict=True):
        # To leave out an item with no set would quietly shrink the fleet.
        entries += inner or [Entry(own_place, None, item if isinstance(item, Mapping) else {})]
    return entries


def _within(place: str, value: Any, name: str, depth: int) -> list[Entry]:
    """Return the entries in a value. `name` is for a set that stands alone in it, and has none."""
    if depth > _DEEPEST_NESTING:
        raise InputError(f"{place[:200]}: is nested too deeply")
    if isinstance(value, list | tuple) and all(isinstance(line, str) for line in value):
        value = "\n".join(value)
    if isinstance(value, str) and is_tle(value):
        sets = list(read_tle(place, value.replace("\r", "\n")))
        if len(sets) == 1 and not sets[0].name:
            sets = [sets[0]._replace(name=name_in(name))]
        return [Entry(place, elements, {}) for elements in sets]
    if isinstance(value, Mapping):
        return _in_mapping(place, value, name, depth)
    return _in_list(place, value, depth) if isinstance(value, list | tuple) else []


def entries_in(place: str, document: Any) -> list[Entry]:
    """Return every element set in nested lists and mappings. One under a key is named by it."""
    return _within(place, document, "", 0)


def entries_of_record(place: str, record: Any) -> list[Entry]:
    """Return the element sets of one row, or else the row itself."""
    if not isinstance(record, Mapping):
        return [Entry(place, None, record)]
    if not any(is_set_key(key) and is_filled(value) for key, value in record.items()):
        return [Entry(place, None, record)]
    entries = entries_in(place, record)
    if not entries and "INCLINATION" not in map(standard_key, record):
        raise InputError(f"{place}: holds no TLE")
    return [entry._replace(fields=record) for entry in entries] or [Entry(place, None, record)]
