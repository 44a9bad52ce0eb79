"""The keys under which element sets come: an OMM's own, and those of a TLE's lines."""

from collections.abc import Mapping
from math import inf
from typing import Any

from ..tables.columns import Column, Layout
from ..tables.headers import phrases
from ..tables.table import is_filled
from .element_set import OMM_CONVENTIONS, OMM_NUMBERS
from .markings import MARKING_KEYS

LINE_KEYS = ("TLE_LINE1", "TLE_LINE2")
WHOLE_SET_KEY = "TLE"
_OMM_KEYS = ("EPOCH", "NORAD_CAT_ID", *MARKING_KEYS, *OMM_NUMBERS, *OMM_CONVENTIONS)
_ALIASES = {
    "OBJECT_NAME": phrases("|satellite|sat name", "satellite", "tleline|line|tle|l 0"),
    **{key: phrases(f"line|tle|l {key[-1]}") for key in LINE_KEYS},
    WHOLE_SET_KEY: ("tles", "tlelines", "3le", "elset"),
    **dict.fromkeys(_OMM_KEYS, ()),
}
SET_LAYOUT = Layout(
    tuple(Column(key, str, each, None, is_text="NAME" in key) for key, each in _ALIASES.items()),
    needs="of an OMM",
)
_SIGNS_OF_A_SET = frozenset((*LINE_KEYS, WHOLE_SET_KEY, "MEAN_MOTION", "BSTAR"))


def standard_key(key: object) -> str:
    """Return the standard's spelling of a key, or "" if no element set has it."""
    meaning = SET_LAYOUT.meaning(str(key))
    return meaning.column.name if meaning else ""


def is_set_key(key: object) -> bool:
    """Return whether only an element set would have this key."""
    return standard_key(key) in _SIGNS_OF_A_SET


def standard_fields(record: Mapping[Any, Any]) -> dict[str, Any]:
    """Return a record's fields under the standard's keys, with any unit after its number."""
    fields: dict[str, Any] = {}
    ranks: dict[str, int] = {}
    for key, value in record.items():
        meaning = SET_LAYOUT.meaning(str(key))
        if meaning is None:
            continue
        name = meaning.column.name
        if not is_filled(value):
            fields.setdefault(name, None)
        elif meaning.rank < ranks.get(name, inf):
            ranks[name] = meaning.rank
            has_unit = meaning.unit and name in OMM_NUMBERS
            fields[name] = f"{value} [{meaning.unit}]" if has_unit else value
    return fields
