"""A table of designs in a stored sweep. See "A table of designs" in docs/file-format.md."""

import base64
import json
from collections.abc import Mapping, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ...errors import InputError
from ...readers.tables.names import parse_row_name
from ..inputs import LISTINGS
from ..labels import plain_value
from ..regions.region import stored_form
from .table import BLANK, DesignTable, Labels, Numbers

# Beyond this, writing the numbers as text would take several times as long as computing them.
MOST_ROWS_AS_TEXT = 1000
_PACKED = "float64"
_HEADING = "[designs]\n"
# A sweep into a file asks for its text several times.
_TEXTS: WeakKeyDictionary[DesignTable, str] = WeakKeyDictionary()


def _packed(key: str, numbers: np.ndarray) -> str:
    """Return a TOML table that holds the numbers as doubles in base64.

    It is written here, since tomli_w takes a string a character at a time.
    """
    text = base64.b64encode(numbers.astype("<f8").tobytes()).decode()
    return f"\n[designs.{key}]\n{_PACKED} = '{text}'\n"


def _names_line(table: DesignTable) -> str:
    """Return the TOML line that lists the rows' names, or "" if they have none.

    It is written as JSON, whose strings are TOML's too, but for one control code, and are much
    quicker to write.
    """
    if table.names is None:
        return ""
    names = json.dumps(table.names.coordinate().tolist(), ensure_ascii=False)
    return "name = " + names.replace("\x7f", "\\u007f") + "\n"


def _stored_value(name: str, value: Any) -> Any:
    if name in LISTINGS:
        return LISTINGS[name].write(value)
    if name == "region":
        return stored_form(value)
    return plain_value(value)


def _stored_labels(name: str, column: Labels, is_long: bool) -> tuple[Any, np.ndarray | None]:
    """Return a column of labels as a TOML value, and its index if that is still to be packed."""
    used, firsts, positions = np.unique(column.codes, return_index=True, return_inverse=True)
    codes = [code for code in used[firsts.argsort()].tolist() if code != BLANK]
    values = [_stored_value(name, column.values[code]) for code in codes]
    position_of = {code: position for position, code in enumerate(codes)}
    index = np.array([position_of.get(code, BLANK) for code in used.tolist()])[positions]

    are_short = not any(isinstance(value, list | dict) for value in values)
    if are_short and not is_long:
        return np.array([*values, ""], object)[index].tolist(), None
    stored: dict[str, Any] = {"values": values}
    if name in LISTINGS:
        stored["texts"] = [column.texts[code] for code in codes]
    if is_long:
        return stored, index
    return {"index": index.tolist()} | stored, None


def designs_as_toml(table: DesignTable) -> str:
    """Return a table of designs as TOML tables, to go after the rest of a sweep."""
    if table not in _TEXTS:
        _TEXTS[table] = _as_toml(table)
    return _TEXTS[table]


def _as_toml(table: DesignTable) -> str:
    import tomli_w

    if not table.columns and table.names is None:  # something must say how many rows there are
        return tomli_w.dumps({"designs": {"index": list(range(table.count))}})

    is_long = table.count > MOST_ROWS_AS_TEXT
    entries = {}
    packed = []
    for name, column in table.columns.items():
        if isinstance(column, Numbers) and is_long:
            packed.append(_packed(name, column.numbers))
        elif isinstance(column, Numbers):
            entries[name] = column.numbers.tolist()
        else:
            entries[name], index = _stored_labels(name, column, is_long)
            if index is not None:
                packed.append(_packed(f"{name}.index", index))
    unpacked_columns = tomli_w.dumps({"designs": entries}).removeprefix(_HEADING)
    return "".join([_HEADING, _names_line(table), unpacked_columns, *packed])


def _unpacked_numbers(stored: Any) -> Any:
    if not isinstance(stored, Mapping) or set(stored) != {_PACKED}:
        return stored
    try:
        return np.frombuffer(base64.b64decode(stored[_PACKED], validate=True), "<f8")
    except (ValueError, TypeError):
        raise InputError(f"{_PACKED} is damaged: it must be doubles in base64") from None


def _is_indexed(stored: Any) -> bool:
    return isinstance(stored, Mapping) and isinstance(stored.get("values"), list)


def unpacked(stored: Any) -> Any:
    """Return the cells of a column that was stored packed or indexed. Any other stays as it is."""
    if not _is_indexed(stored):
        return _unpacked_numbers(stored)
    cells = dict(enumerate(stored["values"])) | {BLANK: None}
    try:
        index = np.array(_unpacked_numbers(stored["index"]), float)
        return [cells[position] for position in index.tolist()]
    except (KeyError, ValueError, TypeError, OverflowError):
        raise InputError("index must give each row's position in values, or -1") from None


def stored_texts(stored: Any, column: Labels) -> Sequence[str]:
    """Return the texts that a column of lists had before it was stored, such as names of files."""
    texts = stored.get("texts") if _is_indexed(stored) else None
    if not isinstance(texts, list) or len(texts) != len(column.texts):
        return column.texts
    return list(map(parse_row_name, texts))
