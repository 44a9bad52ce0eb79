"""JSON that holds the rows of a table."""

import json
import re
from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from ...errors import InputError
from .columns import Layout

_USUAL_POINT = re.compile(r'"Point"\s*,\s*"coordinates"')  # far quicker to count than to parse


def _counting_rows(layout: Layout) -> Callable[[dict[str, Any]], Any]:
    """Return a hook that stops the JSON parser once it has met too many points or rows."""
    counts: Counter[str] = Counter()
    is_row = lru_cache(maxsize=256)(lambda keys: layout.count_known(keys) > 1)

    def count(item: dict[str, Any]) -> Any:
        if item.get("type") == "Point":
            kind = "point"
        elif is_row(tuple(item)):
            kind = "row"
        else:
            return item
        counts[kind] += 1
        layout.check_count(counts[kind])
        return item

    return count


def parse_json(text: str, layout: Layout | None = None) -> Any:
    """Parse a JSON document.

    With a layout, a document of too many rows is refused before it has all been parsed.
    """
    hook = None
    if layout and text.count("{") > layout.most_rows:
        layout.check_count(sum(1 for _ in _USUAL_POINT.finditer(text)))
        hook = _counting_rows(layout)
    try:
        return json.loads(text, strict=False, object_hook=hook)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"is not valid JSON: line {error.lineno}, column {error.colno}: {error.msg}"
        ) from None
    except (RecursionError, ValueError):
        raise InputError("is nested too deeply, or holds a number with too many digits") from None


def is_json(text: str) -> bool:
    return bool(re.match(r"\s*(\{|\[\s*[{\[\]])", text))  # a title may start with a bracket
