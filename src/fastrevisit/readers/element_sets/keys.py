"""The keys under which element sets come: an OMM's own, and those of a TLE's lines."""

from collections.abc import Mapping
from functools import lru_cache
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


@lru_cache(maxsize=256)  # a long list has the same keys in each row
def _meanings(keys: tuple[Any, ...]) -> list[tuple[Any, str, str]]:
    """Return each known key with its standard one and any unit of a number, the best keys last."""
    known = [(meaning, key) for key in keys if (meaning := SET_LAYOUT.meaning(str(key)))]
    known.sort(key=lambda pair: -pair[0].rank)
    names = [(key, meaning.column.name, meaning.unit) for meaning, key in known]
    return [(key, name, unit if name in OMM_NUMBERS else "") for key, name, unit in names]


def standard_fields(record: Mapping[Any, Any]) -> dict[str, Any]:
    """Return a record's fields under the standard's keys, with None for a blank.

    A unit in a key goes after its number, as in KVN.
    """
    fields: dict[str, Any] = {}
    for key, name, unit in _meanings(tuple(record)):
        value = record[key]
        if is_filled(value):
            fields[name] = f"{value} [{unit}]" if unit else value
        else:
            fields.setdefault(name, None)
    return fields
