"""The cells of a CSV file as a spreadsheet saves it: perhaps with a title, and a row of units."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ...errors import InputError, located, show
from ...text.spelling import tidy
from ...text.values import UNIT_SPELLINGS
from ..decoding import LARGEST_FILE, lines_of
from .cells import Cells, Origin, Places
from .columns import Column, Layout
from .headers import NO_UNIT, ROW_LABEL, UNIT_WORDS, split_unit

DELIMITERS = ",;\t|\N{FULLWIDTH COMMA}"
ROWS_ABOVE_HEADER = 100
NUMERALS = "0123456789.eE+-"  # all that a bare number is written with
_ROW = "{}, row {}"
_END = "\0"  # no text holds this, so it marks the end


class Header(NamedTuple):
    delimiter: str
    number: int  # of its row, from 1; or 0 if the file has none
    cells: list[str]

    def title_in(self, text: str) -> str:
        """Return the lines of a text that are above this header."""
        return "\n".join(text.split("\n", self.number)[: max(self.number - 1, 0)])


def count_filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def split_rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row that holds anything, after its number as in a spreadsheet."""
    csv.field_size_limit(max(csv.field_size_limit(), LARGEST_FILE))  # a cell may hold an outline
    rows = csv.reader(chain(lines_of(text), _END), delimiter=delimiter, skipinitialspace=True)
    for number, cells in enumerate(rows, 1):
        if cells and cells[-1].endswith(_END):
            # The csv module would let an open quote swallow the other rows.
            if cells != [_END]:
                raise InputError(f"row {number} opens a quote, and never closes it")
            return
        cells = [cell.strip() for cell in cells]
        if any(cells):
            yield number, cells


def top_rows(text: str) -> Iterator[Header]:
    """Yield each row that may be the header, under each delimiter that the text has."""
    for delimiter in DELIMITERS:
        if delimiter == "," or delimiter in text:
            try:
                for number, cells in islice(split_rows(text, delimiter), ROWS_ABOVE_HEADER):
                    yield Header(delimiter, number, cells)
            except InputError:  # under the wrong delimiter, a quote may seem to be open
                continue


def _known_in(row: Header, layout: Layout) -> int:
    """Count the columns that a row names. One, among numbers, is only a value such as "A"."""
    words = [cell for cell in row.cells if cell.strip(NUMERALS) or cell.isalpha()]
    known = layout.count_known(words)
    return 0 if known == 1 and len(words) < count_filled(row.cells) else known


def find_header(text: str, layout: Layout, least: int = 1) -> Header | None:
    """Return the first top row that names the most columns, if it names at `least` so many."""
    header = max(top_rows(text), key=lambda row: _known_in(row, layout), default=None)
    return header if header and _known_in(header, layout) >= least else None


def _known_columns(headers: list[str], layout: Layout) -> dict[int, Column]:
    meanings = enumerate(map(layout.meaning, headers))
    return {position: meaning.column for position, meaning in meanings if meaning}


def _with_units(headers: list[str], cells: list[str], layout: Layout) -> list[str] | None:
    """Return the headers with the units of the row under them, or None if that row has values."""
    known = _known_columns(headers, layout)
    units = [tidy(cell).strip("()[] ") for cell in cells[: len(headers)]]
    if not all(cells[position] in NO_UNIT for position in known):
        words = {word for at in known if not known[at].is_text for word in units[at].split()}
        if words.isdisjoint(UNIT_WORDS) or re.search(r"\d", "".join(words)):
            return None
    headers = list(headers)
    for position, unit in enumerate(units):
        # A column without a unit may have a remark here, such as "rev/days".
        is_remark = not (position in known and known[position].unit) and unit not in UNIT_WORDS
        stated = split_unit(headers[position])[1]
        is_stated = any({unit, stated} <= set(each) for each in UNIT_SPELLINGS.values())
        if not (unit in NO_UNIT or is_remark or is_stated):
            headers[position] += f" ({unit})"
    return headers


def _plain_numbers(source: str, text: str, header: Header, layout: Layout) -> Cells | None:
    """Read a file as a program writes one, several times as fast as any other is read.

    Such a file has a header, and then only numbers that are in range. Return None for any other.
    """
    if header.number != 1 or not all(header.cells[1:]):
        return None
    body = text.partition("\n")[2]
    count = body.count("\n") + (not body.endswith("\n"))
    allowed = f"{NUMERALS}{header.delimiter}\n".encode()
    if count > layout.most_rows or not body[:1].strip() or body.encode().translate(None, allowed):
        return None
    try:
        numbers = np.loadtxt(io.StringIO(body), delimiter=header.delimiter, ndmin=2).T
    except ValueError:
        return None
    if numbers.shape != (len(header.cells), count):
        return None
    for position, column in _known_columns(header.cells, layout).items():
        low, high = column.span or (np.inf, np.inf)
        if not low <= numbers[position].min() <= numbers[position].max() <= high:
            return None
    places = Places(source, _ROW, range(2, count + 2))
    return Cells(
        header.cells, numbers.__getitem__, count, places, Origin.EXPORT, f"{source}, row 1"
    )


def _refuse_table_in_title(text: str, header: Header, layout: Layout) -> None:
    """Refuse another header above this one, if it has a row of values, which would be skipped."""
    others: dict[tuple[str, int], int] = {}  # their rows, by their delimiters and widths
    for row in top_rows(header.title_in(text)):
        shape = (row.delimiter, len(row.cells))
        has_values = count_filled(row.cells) > 1 and re.search(r"\d", "".join(row.cells))
        if layout.count_known(row.cells) > 1:
            others[shape] = row.number
        elif has_values and shape in others:
            problem = f"has two tables, at rows {others[shape]} and {header.number}"
            raise InputError(f"{problem}; join them under one header, or keep one")


def _rows_below(text: str, header: Header, layout: Layout) -> dict[int, list[str]]:
    """Return the rows below a header by their numbers, and refuse too many as soon as they come.

    Repeats of the header, which appear where files were joined, are left out.
    """
    rows = {}
    count = -1  # the first may give units
    for number, cells in split_rows(text, header.delimiter):
        if number > header.number and cells != header.cells:
            rows[number] = cells
            count += count_filled(cells) > 1 or len(header.cells) == 1
            layout.check_count(count)
    return rows


def _refuse_stray_cells(place: str, cells: list[str], headers: list[str]) -> None:
    for index, cell in enumerate(cells):
        if cell and (index >= len(headers) or not headers[index]):
            raise InputError(
                f"{place}, column {index + 1}: {show(cell)} has no header. If cells have commas in "
                "them, put those in quotes, or separate the columns with semicolons"
            )


def sheet_cells(source: str, text: str, layout: Layout, header: Header | None = None) -> Cells:
    """Return the table in the text of a CSV file. Its header is looked for, unless it is given."""
    with located(source):
        header = header or find_header(text, layout)
        if header is None:
            raise InputError(f"has no header row; it needs the columns {layout.needs}")
        if plain := _plain_numbers(source, text, header, layout):
            return plain
        _refuse_table_in_title(text, header, layout)
        rows = _rows_below(text, header, layout)

    headers = list(header.cells)
    # pandas and R write a first column without a header, of row numbers or of names.
    if not headers[0]:
        is_numbered = all(not cells[0] or cells[0].isdigit() for cells in rows.values())
        headers[0] = "#" if is_numbered else ROW_LABEL
    width = len(headers)
    if not all(headers) or set(map(len, rows.values())) != {width}:
        for number, cells in rows.items():
            _refuse_stray_cells(_ROW.format(source, number), cells, headers)
            cells += [""] * (width - len(cells))

    heading = _ROW.format(source, header.number)
    first = min(rows, default=0)
    if rows and (with_units := _with_units(headers, rows[first], layout)):
        headers = with_units
        heading = f"{source}, rows {header.number} and {first}"
        del rows[first]
    known = _known_columns(headers, layout)
    rows = {number: cells for number, cells in rows.items() if any(map(cells.__getitem__, known))}
    with located(source):
        layout.check_count(len(rows))
    return Cells(
        headers=headers,
        column=lambda position: [cells[position] for cells in rows.values()],
        row_count=len(rows),
        places=Places(source, _ROW, list(rows)),
        origin=Origin.SHEET,
        heading=heading,
    )
