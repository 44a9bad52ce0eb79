"""What a table may hold, and which column each header names."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Literal, NamedTuple

from ...errors import InputError, show, suggestion
from ...text.spelling import key_name, tidy
from ...text.values import UNIT_SPELLINGS, parse_number

# Known, so that a column in one of these is refused rather than ignored.
_OTHER_UNITS = "ft feet mi miles nm nmi s sec min %".split()
UNIT_WORDS = frozenset(_OTHER_UNITS).union(*UNIT_SPELLINGS.values())
NO_UNIT = ("", "-", "\N{EN DASH}", "\N{EM DASH}")
ROW_LABEL = "row_label"  # stands for the header that a DataFrame's index lacks
_CONVERSIONS: dict[str | None, tuple[str, float]] = {
    "km": ("metres", 1000),
    "degrees": ("radians", math.pi / 180),
}
_NOTES = ("note", "comment", "remark", "description")


@dataclass(frozen=True)
class Column:
    """One column that a table may have."""

    name: str
    parse: Callable[[Any], Any]  # a cell to its value; raises InputError
    aliases: tuple[str, ...] = ()  # in lower case with underscores, the best first
    unit: str | None = ""  # a key of UNIT_SPELLINGS, or None if any will do
    span: tuple[float, float] | None = None  # of its numbers, which settles what 1,234 means
    is_text: bool = False  # names a row, so its cells are left as they were typed
    fallback_aliases: tuple[str, ...] = ()  # these count only if no other header names this column
    fallback_pattern: str = ""  # matches a family of fallback headers, of which the first counts
    remarks: str = ""  # a pattern for what else its header may have in brackets
    converts: bool = False  # whether it may be in metres or radians, if the table says so
    words: tuple[str, ...] = ()  # that a cell may hold instead of a number, in any unit

    @property
    def spellings(self) -> tuple[str, ...]:
        return (self.name, *self.aliases, *self.fallback_aliases)

    def is_proper(self, spelling: str) -> bool:
        """Return whether a spelling is this column's name or an alias, and not just a fallback."""
        return spelling == self.name or spelling in self.aliases

    def rank(self, spelling: str) -> int:
        """Return a spelling's rank: the lower it is, the better the spelling names this column."""
        return (*self.spellings, spelling).index(spelling)

    def check_unit(self, unit: str, given: object) -> None:
        if self.unit is None or re.fullmatch(self.remarks, unit):
            return
        if unit not in (*UNIT_SPELLINGS[self.unit], *NO_UNIT):
            wanted = f"in {self.unit}" if self.unit else "without a unit"
            raise InputError(f"column {show(given)} must be {wanted}")

    def in_unit(self, unit: str, given: object) -> "Column":
        """Return this column as it reads cells in a stated unit, or refuse the unit."""
        other, per_ours = _CONVERSIONS.get(self.unit, ("", 1))
        if not (self.converts and self.span and unit in UNIT_SPELLINGS[other]):
            self.check_unit(unit, given)
            return self

        def parse(cell: Any) -> Any:
            if isinstance(cell, str) and tidy(cell) in self.words:
                return self.parse(cell)
            return self.parse(parse_number(self.name, cell, other) / per_ours)

        low, high = self.span
        return replace(self, parse=parse, unit=other, span=(low * per_ours, high * per_ours))


class _Header(NamedTuple):
    """What a header says: the column that it names, in which spelling, and in which unit."""

    column: Column | None  # if it names one
    spelling: str  # of that name
    unit: str


def is_note(spelling: str) -> bool:
    return spelling.removesuffix("s") in _NOTES


def _split_header(header: object) -> tuple[str, str]:
    """Return the name and the unit in `Altitude (km)`, `altitude_km` or `Altitude / km`."""
    text = tidy(str(header))[:200]
    if bracketed := re.fullmatch(r"(?s)(.*)[(\[]([^(\[]*)[)\]]", text):
        return key_name(bracketed[1]), bracketed[2].strip()
    suffixed = re.fullmatch(r"(.*?\w)(?:[\s_,/-]+|(?=°))([a-z%°]+)", text)
    if suffixed and suffixed[2] in UNIT_WORDS:
        return key_name(suffixed[1]), suffixed[2]
    return key_name(text), ""


@dataclass(frozen=True)
class Layout:
    """A kind of table: the columns that it may have, and the most rows.

    With `unknown="refuse"`, only a file's columns of notes or other text are ignored.
    """

    columns: tuple[Column, ...]
    needs: str  # for messages, such as "latitude and longitude"
    unknown: Literal["refuse", "ignore"]
    on_ignored: Callable[[str, str], None] | None = None  # hears each such header and its spelling
    most_rows: float = math.inf
    too_many: str = ""  # what to say of a table with more

    def check_count(self, rows: int) -> None:
        if rows > self.most_rows:
            raise InputError(self.too_many)

    @cached_property
    def _spellings(self) -> dict[str, Column]:
        return {spelling: column for column in self.columns for spelling in column.spellings}

    def _look_up(self, header: object) -> _Header:
        spelling = key_name(str(header)[:200])
        unit = ""
        if spelling not in self._spellings:
            spelling, unit = _split_header(header)
        return _Header(self._spellings.get(spelling) or self._by_pattern(spelling), spelling, unit)

    def _by_pattern(self, spelling: str) -> Column | None:
        for column in self.columns:
            if column.fallback_pattern and re.fullmatch(column.fallback_pattern, spelling):
                return column
        return None

    def count_known(self, headers: Iterable[str]) -> int:
        """Count the cells that name a column, as a measure of how much a row looks like the header.

        Columns of text do not count, since a word such as `name` may be a title instead.
        """
        columns = (self._look_up(header).column for header in headers)
        return sum(column is not None and not column.is_text for column in columns)

    def is_commentary(self, header: str, cells: Iterable[str]) -> bool:
        """Return whether a column is notes, or text with no numbers, and so not a misspelt one."""
        column, spelling, _ = self._look_up(header)
        if column or get_close_matches(spelling, self._spellings, cutoff=0.75):
            return False
        if is_note(spelling):
            return True
        return not any(re.match(r"\W*\d", cell) for cell in cells)

    def _meet_unknown(self, header: object, spelling: str) -> None:
        if self.unknown == "refuse":
            names = [column.name for column in self.columns]
            raise InputError(f"unknown column {show(header)}; {suggestion(spelling, names)}")
        if self.on_ignored:
            self.on_ignored(str(header), spelling)

    def match(self, headers: Sequence[object]) -> dict[int, Column]:
        """Return the columns that the headers name, by their positions, in this layout's order.

        A header that is None is skipped.
        """
        meanings = {
            position: self._look_up(header)
            for position, header in enumerate(headers)
            if header is not None
        }
        properly_named = {
            column.name
            for column, spelling, _ in meanings.values()
            if column and column.is_proper(spelling)
        }

        readers: dict[int, Column] = {}
        positions: dict[str, dict[str, int]] = {}  # by a column's name, and then by its spelling
        for position, (column, spelling, unit) in meanings.items():
            if column is None:
                self._meet_unknown(headers[position], spelling)
                continue
            if not column.is_proper(spelling) and column.name in properly_named:
                continue
            if spelling not in column.spellings and column.name in positions:
                continue
            if unit:
                column = column.in_unit(unit, headers[position])
            readers[position] = column
            earlier = positions.setdefault(column.name, {})
            # Of `name` and `city` the better will do, but two latitudes may disagree.
            if spelling in earlier or (earlier and not column.is_text):
                raise InputError(f"{column.name} is given twice")
            earlier[spelling] = position

        matched = {}
        for column in self.columns:
            if column.name in positions:
                best_spelling = min(positions[column.name], key=column.rank)
                position = positions[column.name][best_spelling]
                matched[position] = readers[position]
        return matched
