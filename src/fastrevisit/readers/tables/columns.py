"""What a table may hold, and which column each header names."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from ...errors import InputError, show
from ...text.numerals import plain_number
from ...text.spelling import tidy
from ...text.values import UNIT_SPELLINGS, is_percentage, parse_number
from .headers import NO_UNIT, key_of, split_unit, words_of
from .names import unescape_formula

# For one of our units: another that a table may state, and how many of those make one of ours.
_CONVERSIONS: dict[str | None, tuple[str, float]] = {
    "km": ("metres", 1000),
    "degrees": ("radians", math.pi / 180),
    "share": ("percent", 100),
}


def _doubt_percentages(numbers: list[float]) -> str:
    if 0 < max(numbers) <= 1:
        return (
            "has no value over 1, so these may be shares; head it without %, or write 0.6 as 0.6%"
        )
    return ""


@dataclass(frozen=True, eq=False)
class Column:
    """One column that a table may have. Its other names are keys, as `key_of` gives them."""

    name: str
    parse: Callable[[Any], Any]  # a cell to its value; raises InputError
    aliases: tuple[str, ...] = ()  # the best first
    unit: str | None = ""  # a key of UNIT_SPELLINGS, or None if any will do
    span: tuple[float, float] | None = None  # of its numbers, which settles what 1,234 means
    is_text: bool = False  # names a row, so its cells are left as they were typed
    fallbacks: str = ""  # a pattern of keys, which count only if no other header names this column
    fillers: frozenset[str] = frozenset()  # words that its header may also have, anywhere
    marks: frozenset[str] = frozenset()  # words of which its header must have one
    words: tuple[str, ...] = ()  # that a cell may hold instead of a number, in any unit
    per_ours: float = 1.0  # how many of its unit make one of what `parse` takes
    doubt: Callable[[list[float]], str] | None = None  # why its numbers may belie its header
    defers_errors: bool = False  # then a bad cell's value is its error, since it may not matter

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return (key_of(self.name), *self.aliases)

    def in_unit(self, unit: str, header: str) -> "Column":
        """Return this column as it reads cells in a stated unit, or refuse the unit."""
        other, per_ours = _CONVERSIONS.get(self.unit, ("", 1))
        if self.span and unit in UNIT_SPELLINGS[other]:
            span = (self.span[0] * per_ours, self.span[1] * per_ours)
            doubt = _doubt_percentages if other == "percent" else None
            return replace(self, unit=other, span=span, per_ours=per_ours, doubt=doubt)
        is_remark = self.unit == "share" and not unit.startswith(("okta", "octa", "tenth"))
        if self.unit is None or is_remark or unit in (*UNIT_SPELLINGS.get(self.unit, ()), *NO_UNIT):
            return self
        wanted = {"": "without a unit", "share": "a share"}.get(self.unit, f"in {self.unit}")
        raise InputError(f"column {show(header)} must be {wanted}")

    def read(self, cell: Any, is_shown: bool) -> Any:
        """Return a cell's value. One that `is_shown` is text, as a spreadsheet shows it."""
        if is_shown and self.span:
            cell = plain_number(self.name, cell, self.span)
        elif is_shown and self.is_text:
            cell = unescape_formula(cell)
        if self.per_ours == 1 or is_percentage(cell) or tidy(str(cell)) in (*self.words, "nan"):
            return self.parse(cell)
        return self.parse(parse_number(self.name, cell, self.unit or "") / self.per_ours)


class Meaning(NamedTuple):
    """What a header says."""

    column: Column
    rank: int  # the lower it is, the better the header names the column
    unit: str

    @property
    def is_fallback(self) -> bool:
        return self.rank == len(self.column.keys)


@dataclass(frozen=True, eq=False)
class Layout:
    """A kind of table: the columns that it may have, and the most rows."""

    columns: tuple[Column, ...]
    needs: str  # for messages, such as "latitude and longitude"
    takes_others: bool = False  # whether a column that is not among these may hold numbers
    passed_over: frozenset[str] = frozenset()  # keys that mark notes, besides the usual ones
    refusals: Mapping[str, str] = field(default_factory=dict)  # of some unknown headers, by key
    most_rows: int = 10**12
    too_many: str = ""  # what to say of a table with more

    def check_count(self, rows: int) -> None:
        if rows > self.most_rows:
            raise InputError(self.too_many)

    def _named_by(self, words: list[str], unit: str) -> Meaning | None:
        for column in self.columns:
            key = "".join(word for word in words if word not in column.fillers)
            if column.marks and column.marks.isdisjoint(words):
                continue
            if key in column.keys:
                return Meaning(column, column.keys.index(key), unit)
            if column.fallbacks and re.fullmatch(column.fallbacks, key):
                return Meaning(column, len(column.keys), unit)
        return None

    @cached_property
    def meaning(self) -> Callable[[str], Meaning | None]:
        """A function that gives what a header means, or None if it names no column."""

        @lru_cache(maxsize=4096)  # a long list has the same keys in each row
        def meaning(header: str) -> Meaning | None:
            return self._named_by(words_of(header), "") or self._named_by(*split_unit(header))

        return meaning

    def count_known(self, headers: Iterable[object]) -> int:
        """Count the columns that some cells name, as a measure of how much they look like a header.

        Columns of text do not count, since a word such as `name` may be a title instead.
        """
        meanings = filter(None, map(self.meaning, map(str, headers)))
        return len({each.column.name for each in meanings if not each.column.is_text})
