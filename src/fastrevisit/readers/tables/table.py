"""The one checker of tables, which finds each column among the cells that were given."""

import re
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError, located, show, suggestion
from ...text.spelling import tidy
from ...text.values import unwrapped
from .cells import Cells, Origin, Places, as_list
from .columns import Column, Layout, Meaning
from .headers import ROW_LABEL, is_note, key_of, split_unit

_SUBTOTAL = re.compile(r"(?m)^(sub[ -]?totals?\b.*|zwischensumme|sous-total|小計|小计)$")
_TOTAL = re.compile(
    r"((\w+ )?totals?|totale|totaal|sum|summe|gesamt|average|mean|итого|合計|総計|合计|总计|합계)"
    r"\W*(\(.*\))?"
)
_MOST_LABELS = 3  # columns in which a summary's label is looked for
_LEADING_NUMBER = re.compile(r"\W*?(-?\d*[.,]?\d+)")


class Row(dict[str, Any]):
    """A row's parsed values by column, without those that were left blank."""

    place = ""  # where it was given, for messages


class Table(NamedTuple):
    """A table whose columns are known. Its cells are still as they were given."""

    columns: dict[Column, Any]  # in the layout's order
    row_count: int
    places: Places
    is_shown: bool  # its cells are text, as a spreadsheet shows it
    unread: dict[str, Callable[[], Any]]  # what gives the cells of each other header, notes aside

    def read(self, column: Column, cell: Any, row: int) -> Any:
        """Return the value of a cell that is not blank, or refuse it by its row and column."""
        try:
            return column.read(cell, self.is_shown)
        except InputError as error:  # `located` would cost as much as the parsing
            placed = InputError(f"{self.places.of(row)}, column {column.name}: {error}")
        if column.defers_errors:
            return placed
        raise placed

    def rows(self) -> Iterator[Row]:
        """Yield each row, parsed."""
        columns = [(column, as_list(cells)) for column, cells in self.columns.items()]
        for index in range(self.row_count):
            row = Row()
            row.place = self.places.of(index)
            for column, cells in columns:
                if is_filled(cells[index]):
                    row[column.name] = self.read(column, cells[index], index)
            yield row


def is_filled(cell: Any) -> bool:
    if isinstance(cell, str):
        return cell != ""
    return cell is not None and type(cell).__name__ != "NAType"  # as pandas writes a blank


def numbers_in(cells: Any) -> Iterator[float]:
    """Yield the number that each cell starts with, for those that do. It serves for doubts only."""
    for cell in as_list(cells):
        if match := _LEADING_NUMBER.match(tidy(show(unwrapped(cell)))):
            yield float(match[1].replace(",", "."))


def _place_of_header(cells: Cells, position: int) -> str:
    if cells.heading:
        return cells.heading
    filled = (row for row, cell in enumerate(cells.column(position)) if is_filled(cell))
    return cells.places.of(next(filled, 0))


def _refuse_unless_remarks(cells: Cells, position: int, layout: Layout) -> None:
    """Refuse a column that is not known, unless it holds only words and seems not misspelt."""
    header = cells.headers[position]
    key = "".join(split_unit(header)[0])
    known = [each for column in layout.columns for each in column.keys]
    is_misspelt = bool(get_close_matches(key, known, cutoff=0.75))
    if cells.origin in (Origin.SHEET, Origin.EXPORT) and not is_misspelt:
        if next(numbers_in(cells.column(position)), None) is None:
            return
    advice = suggestion(key, [column.name for column in layout.columns])
    remedy = f"to keep it as a note, head it {show(f'#{header}')}"
    problem = layout.refusals.get(key, f"unknown column {show(header)}; {advice} (or, {remedy})")
    raise InputError(f"{_place_of_header(cells, position)}: {problem}")


def _one_column(cells: Cells, candidates: list[tuple[Meaning, int]]) -> tuple[Column, Any]:
    """Return the column that some headers all name, and its cells.

    Mappings may spell a key in several ways, so these are joined if no row fills two. Of `name` and
    `city` the better will do, but two latitudes may disagree.
    """
    (best, first), *others = sorted(candidates, key=lambda pair: pair[0].rank)
    merged = cells.column(first)
    for meaning, position in others:
        pairs = list(zip(as_list(merged), as_list(cells.column(position)), strict=True))
        clashes = meaning.column is not best.column or meaning.unit != best.unit
        clashes = clashes or any(is_filled(one) and is_filled(other) for one, other in pairs)
        if best.column.is_text or not clashes:
            merged = [one if is_filled(one) else other for one, other in pairs]
        elif best.is_fallback or not meaning.is_fallback:
            raise InputError(
                f"{_place_of_header(cells, position)}: {best.column.name} is given twice"
            )

    header = cells.headers[first]
    with located(_place_of_header(cells, first) if best.unit or best.column.doubt else ""):
        column = best.column.in_unit(best.unit, header)
        if column.doubt:
            numbers = list(numbers_in([cell for cell in as_list(merged) if "%" not in str(cell)]))
            if problem := numbers and column.doubt(numbers):
                raise InputError(f"column {show(header)} {problem}")
    return column, merged


def _refuse_summaries(table: Table, labels: list[Any], may_end_in_totals: bool) -> None:
    """Refuse a row of totals or subtotals by its label, since its sums may well be in range.

    Higher up than the last row of values, Total is a name like any other.
    """
    labels = [cells for cells in labels if not isinstance(cells, np.ndarray)]
    found = []
    for cells in labels:
        texts = [cell if isinstance(cell, str) else "" for cell in cells]
        if _SUBTOTAL.search(tidy("\n".join(texts))):
            found += [pair for pair in enumerate(texts) if _SUBTOTAL.fullmatch(tidy(pair[1]))]
    measured = [cells for column, cells in table.columns.items() if not column.is_text]
    for row in reversed(range(table.row_count if may_end_in_totals else 0)):
        label = next((str(cells[row]) for cells in labels if is_filled(cells[row])), "")
        if _TOTAL.fullmatch(tidy(label)):
            found.append((row, label))
        if any(is_filled(cells[row]) for cells in measured):
            break
    if found:
        row, label = min(found)
        problem = "looks like a summary of other rows; delete every such row, or rename it"
        raise InputError(f"{table.places.of(row)}: {show(label)} {problem}")


def checked(cells: Cells, layout: Layout) -> Table:
    """Match a table's headers to the layout's columns, and refuse what does not belong in it."""
    candidates: dict[str, list[tuple[Meaning, int]]] = {}
    unread: dict[str, Callable[[], Any]] = {}
    margin = []  # the columns to the left of all values, where a row's label may stand
    for position, header in enumerate(cells.headers):
        if meaning := layout.meaning(header):
            candidates.setdefault(meaning.column.name, []).append((meaning, position))
            continue
        if not candidates:
            margin.append(position)
        if header in ("", ROW_LABEL) or is_note(header) or key_of(header) in layout.passed_over:
            continue
        if not layout.takes_others:
            _refuse_unless_remarks(cells, position, layout)
        unread[header] = partial(cells.column, position)

    names = dict.fromkeys(column.name for column in layout.columns)
    columns = dict(_one_column(cells, candidates[name]) for name in names if name in candidates)
    table = Table(columns, cells.row_count, cells.places, cells.origin is Origin.SHEET, unread)
    if cells.origin is not Origin.STORED:
        labels = [each for column, each in columns.items() if column.is_text]
        labels += map(cells.column, margin[:_MOST_LABELS])
        _refuse_summaries(table, labels, may_end_in_totals=cells.origin is not Origin.KEYWORDS)
    return table
