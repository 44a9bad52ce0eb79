"""What a table may hold, and which column each header names."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Literal

from ..schema.kinds import SSO, Number, Parameter
from ..text.errors import InputError, show, suggestion
from ..text.spelling import key_name, tidy
from ..text.values import UNIT_SPELLINGS, parse_number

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
    name: str
    parse: Callable[[Any], Any]  # a cell to its value; raises InputError
    aliases: tuple[str, ...] = ()  # in lower case with underscores, the best first
    unit: str | None = ""  # a key of UNIT_SPELLINGS, or None if any will do
    span: tuple[float, float] | None = (
        None  # the range of its numbers, which settles what 1,234 means
    )
    is_text: bool = False  # names a row, so its cells are left as they were typed
    fallback_aliases: tuple[
        str, ...
    ] = ()  # spellings that count only if no other header names this column
    remarks: str = ""  # a pattern for what else its header may have in brackets
    converts: bool = False  # whether it may be in metres or radians, if the table says so

    @classmethod
    def of(cls, parameter: Parameter, *aliases: str) -> "Column":
        if isinstance(parameter, Number):
            return cls(
                parameter.name,
                parameter.parse,
                aliases,
                parameter.unit,
                (parameter.low, parameter.high),
            )
        return cls(parameter.name, parameter.parse, aliases)

    @property
    def spellings(self) -> tuple[str, ...]:
        return (self.name, *self.aliases, *self.fallback_aliases)

    def check_unit(self, unit: str, given: object) -> None:
        if self.unit is None or re.fullmatch(self.remarks, unit):
            return
        if unit not in (*UNIT_SPELLINGS[self.unit], *NO_UNIT):
            raise InputError(
                f"column {show(given)} must be {f'in {self.unit}' if self.unit else 'without a unit'}"
            )

    def in_unit(self, unit: str, given: object) -> "Column":
        """The column that reads cells in a stated unit. Raises if there is none."""
        other, per_ours = _CONVERSIONS.get(self.unit, ("", 1))
        if not (self.converts and self.span and unit in UNIT_SPELLINGS[other]):
            self.check_unit(unit, given)
            return self

        def parse(cell: Any) -> Any:
            is_word = isinstance(cell, str) and tidy(cell) == SSO
            return self.parse(cell if is_word else parse_number(self.name, cell, other) / per_ours)

        return replace(
            self, parse=parse, unit=other, span=(self.span[0] * per_ours, self.span[1] * per_ours)
        )


def _split_header(header: object) -> tuple[str, str]:
    """The name and the unit in `Altitude (km)`, `altitude_km` or `Altitude / km`."""
    text = tidy(str(header))[:200]
    if bracketed := re.fullmatch(r"(?s)(.*)[(\[]([^(\[]*)[)\]]", text):
        return key_name(bracketed[1]), bracketed[2].strip()
    suffixed = re.fullmatch(r"(.*?\w)(?:[\s_,/-]+|(?=°))([a-z%°]+)", text)
    if suffixed and suffixed[2] in UNIT_WORDS:
        return key_name(suffixed[1]), suffixed[2]
    return key_name(text), ""


@dataclass(frozen=True)
class Layout:
    """A kind of table. With `unknown="refuse"`, only a file's columns of notes or other text are ignored."""

    columns: tuple[Column, ...]
    needs: str  # for messages, such as "latitude and longitude"
    unknown: Literal["refuse", "ignore"]
    on_ignored: Callable[[str, str], None] | None = (
        None  # hears each ignored header, and how it spells its name
    )
    most_rows: float = math.inf
    too_many: str = ""  # what to say of a table with more

    def check_count(self, rows: int) -> None:
        if rows > self.most_rows:
            raise InputError(self.too_many)

    @cached_property
    def _spellings(self) -> dict[str, Column]:
        return {spelling: column for column in self.columns for spelling in column.spellings}

    def _look_up(self, header: object) -> tuple[Column | None, str, str]:
        """A header's column if it has one, how it spells the name, and its unit."""
        if (whole := key_name(str(header)[:200])) in self._spellings:
            return self._spellings[whole], whole, ""
        spelling, unit = _split_header(header)
        return self._spellings.get(spelling), spelling, unit

    def count_known(self, headers: Iterable[str]) -> int:
        """How much a row looks like the header. A word such as `name` may be a title, so it does not count."""
        return sum(
            column is not None and not column.is_text
            for column, _, _ in map(self._look_up, headers)
        )

    def is_commentary(self, header: str, cells: Iterable[str]) -> bool:
        """Whether to ignore a column could not hide a misspelt one: it is notes, or text with no numbers."""
        spelling = self._look_up(header)[1]
        if get_close_matches(spelling, self._spellings, cutoff=0.75):
            return False
        return spelling.removesuffix("s") in _NOTES or not any(
            re.match(r"\W*\d", cell) for cell in cells
        )

    def match(self, headers: Sequence[object]) -> dict[int, Column]:
        """The columns by the position of their headers, in this layout's order. None is a header to skip."""
        found: dict[str, dict[str, int]] = {}
        readers: dict[int, Column] = {}
        meanings = {
            position: self._look_up(header)
            for position, header in enumerate(headers)
            if header is not None
        }
        named = {
            column.name
            for column, spelling, _ in meanings.values()
            if column and spelling not in column.fallback_aliases
        }
        for position, (column, spelling, unit) in meanings.items():
            header = headers[position]
            if column is None:
                if self.unknown == "refuse":
                    names = [each.name for each in self.columns]
                    raise InputError(
                        f"unknown column {show(header)}; {suggestion(spelling, names)}"
                    )
                if self.on_ignored:
                    self.on_ignored(str(header), spelling)
                continue
            if spelling in column.fallback_aliases and column.name in named:
                continue
            readers[position] = column.in_unit(unit, header) if unit else column
            earlier = found.setdefault(column.name, {})
            # Of `name` and `city` the better will do, but two latitudes may disagree.
            if spelling in earlier or (earlier and not column.is_text):
                raise InputError(f"{column.name} is given twice")
            earlier[spelling] = position
        best = (
            next(positions[spelling] for spelling in column.spellings if spelling in positions)
            for column in self.columns
            if (positions := found.get(column.name))
        )
        return {position: readers[position] for position in best}
