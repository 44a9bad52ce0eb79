"""The names of a table's rows: as the labels of an axis, and as cells that are no formulas."""

import math
import re
from collections.abc import Sequence
from typing import Any

from ...errors import refuse, show
from ...text.values import parse_text, unwrapped

LONGEST_NAME = 200  # an array of names gives each the room of the longest
# A name with apostrophes before a formula gets one more, so that reading undoes writing.
_FORMULA = re.compile(r"'*(\s*[=+@-]|[\t\r\n])")


def escape_formula(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would take for a formula."""
    if _FORMULA.match(name):
        return "'" + name
    return name


def unescape_formula(cell: str) -> str:
    """Take off the apostrophe that `escape_formula` adds, and leave any other."""
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    return cell


def parse_row_name(value: Any) -> str:
    value = unwrapped(value)
    if isinstance(value, float) and math.isnan(value):
        return ""
    if type(value) in (int, float):
        value = show(value)
    name = " ".join(parse_text("name", value).split())
    if len(name) > LONGEST_NAME:
        raise refuse("name", name, f"can have {LONGEST_NAME} characters")
    return name


def are_plain_names(cells: Sequence[Any]) -> bool:
    """Return whether reading would leave every cell as it is.

    This test is far quicker than parsing the cells.
    """
    if set(map(type, cells)) != {str} or max(map(len, cells)) > LONGEST_NAME:
        return False
    text = " ".join(cells)
    return text.isprintable() and "  " not in f" {text} " and " '" not in f" {text}"


def made_unique(names: Sequence[str]) -> tuple[str, ...]:
    """Return the names with each repeat numbered, as in "Paris (2)".

    A repeat takes the next number that no other row was given.
    """
    taken = set(names)
    if len(taken) == len(names):
        return tuple(names)
    last_numbers: dict[str, int] = {}  # for each name that has been met
    unique = []
    for name in names:
        chosen = name
        while name in last_numbers and chosen in taken:
            last_numbers[name] += 1
            suffix = f" ({last_numbers[name]})"
            chosen = name[: LONGEST_NAME - len(suffix)].rstrip() + suffix
        last_numbers.setdefault(name, 1)
        taken.add(chosen)
        unique.append(chosen)
    return tuple(unique)
