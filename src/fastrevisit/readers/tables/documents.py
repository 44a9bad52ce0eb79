"""JSON, and the table in a JSON document or in a Python value of the same shape."""

import json
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import islice
from typing import Any

from ...errors import InputError, refuse, show
from ...text.values import is_flat_list
from .cells import Cells, Origin, Places, from_columns, from_frame, from_mappings, is_frame
from .columns import Layout
from .headers import ROW_LABEL

_JSON = re.compile(r'\s*(\{|\[\s*[{\[\]"])')  # a table's title may start with a bracket
_USUAL_POINT = re.compile(r'"Point"\s*,\s*"coordinates"')  # far quicker to count than to parse
_SAMPLE = 100  # items that are looked at, to tell what a list or a mapping holds


def is_json(text: str) -> bool:
    return bool(_JSON.match(text))


def _counting_rows(layout: Layout) -> Callable[[dict[str, Any]], Any]:
    """Return a hook that stops the JSON parser once it has met too many points or rows."""
    counts: Counter[bool] = Counter()

    def count(item: dict[str, Any]) -> Any:
        is_point = item.get("type") == "Point"
        if is_point or _is_row(item, layout):
            counts[is_point] += 1
            layout.check_count(counts[is_point])
        return item

    return count


def parse_json(text: str, layout: Layout | None = None) -> Any:
    """Parse a JSON document. With a layout, too many rows are refused before all are parsed."""
    hook = None
    if layout and text.count("{") > layout.most_rows:
        layout.check_count(sum(1 for _ in _USUAL_POINT.finditer(text)))
        hook = _counting_rows(layout)
    try:
        return json.loads(text, strict=False, object_hook=hook)
    except json.JSONDecodeError as error:
        raise InputError(
            f"is not valid JSON: line {error.lineno}, column {error.colno}: {error.msg}"
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("is nested too deeply, or holds a number with too many digits") from None


def _is_row(item: Any, layout: Layout) -> bool:
    return isinstance(item, Mapping) and layout.count_known(islice(item, _SAMPLE)) > 1


def _holds_rows(value: Any, layout: Layout) -> bool:
    """Return whether a value is a list of rows, or a mapping of rows by name."""
    items = value.values() if isinstance(value, Mapping) else value
    is_collection = isinstance(value, Mapping | list)
    return is_collection and any(_is_row(item, layout) for item in islice(items, _SAMPLE))


def _is_column(cells: Any) -> bool:
    return is_flat_list(cells) and (isinstance(cells, Sequence) or hasattr(cells, "ndim"))


def value_cells(name: str, value: Any, layout: Layout, origin: Origin) -> Cells | None:
    """Return the table in a DataFrame, a list of mappings or a mapping, or None if it holds none.

    A mapping may hold columns, rows by their names, or one list of rows beside other entries.
    """
    if is_frame(value):
        return from_frame(name, value, layout)
    if fields := getattr(getattr(value, "dtype", None), "names", None):  # NumPy's records
        value = {field: value[field] for field in fields}
    if not isinstance(value, Mapping):
        return from_mappings(Places(name), value, layout, origin) if is_flat_list(value) else None

    if _holds_rows(value, layout):
        places = Places(name, "{}, {!r:.60}", list(value))
        rows = (
            {ROW_LABEL: key, **row} if isinstance(row, Mapping) else row
            for key, row in value.items()
        )
        return from_mappings(places, rows, layout, origin)
    lists = [
        key for key in value if _holds_rows(value[key], layout) and not layout.count_known([key])
    ]
    if len(lists) > 1:
        raise refuse(name, lists, "each of these is a list of its own; keep one, or join them")
    if lists:  # as in {"version": 2, "stations": [...]}
        return value_cells(f"{name}, {show(lists[0])}", value[lists[0]], layout, origin)
    if all(map(_is_column, value.values())):
        origin = Origin.STORED if origin is Origin.KEYWORDS else origin
        return from_columns(name, list(value.items()), layout, origin)
    return None
