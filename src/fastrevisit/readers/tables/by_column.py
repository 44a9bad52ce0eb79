"""A table that may have too many rows to take one at a time: its cells, a column at a time.

The cells are left as they were given.
"""

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError, located, refuse
from .columns import Column, Layout
from .csv_parts import (
    Cells,
    filled_cells,
    find_header,
    likeliest_header,
    match_headers,
    refuse_stray_cells,
    refuse_summary_row,
    split_rows,
    take_units,
    with_index_named,
)
from .table import cells_of, frame_columns

NUMERALS = "0123456789.eE+-"  # all that a bare number is written with


class Places(NamedTuple):
    """Where a table's rows were given, for messages."""

    source: str
    row_numbers: Sequence[int] | None = None  # as in a spreadsheet, if it is a file

    def of(self, row: int) -> str:
        if self.row_numbers is None:
            return f"{self.source}[{row}]"
        return f"{self.source}, row {self.row_numbers[row]}"


class CellTable(NamedTuple):
    columns: list[tuple[Column, Any]]  # each with a list of cells, or an array of numbers
    row_count: int
    places: Places
    is_formatted: bool = False  # its cells are text, as a spreadsheet shows it
    unread: Sequence[str] = ()  # the headers of a file that name no column


def _is_numeric(cells: Any) -> bool:
    dtype = getattr(cells, "dtype", None)
    return isinstance(dtype, np.dtype) and dtype.kind in "iuf" and not np.ma.is_masked(cells)


def _as_cells(cells: Any) -> Any:
    if _is_numeric(cells):
        return np.asarray(cells)
    if hasattr(cells, "isna"):
        return cells_of(cells)
    return list(cells)


def from_columns(name: str, table: Sequence[tuple[object, Any]], layout: Layout) -> CellTable:
    """Return a table of cells, made from pairs of a header and its cells."""
    with located(name):
        matched = layout.match([str(header) for header, _ in table])
        lengths = [len(cells) for _, cells in table]
        count = max(lengths, default=0)
        layout.check_count(count)
        if len(set(lengths)) > 1:
            found = ", ".join(f"{header} has {len(cells):,}" for header, cells in table)
            raise InputError(f"the columns must be equally long, but {found}")
    columns = [(column, _as_cells(table[position][1])) for position, column in matched.items()]
    return CellTable(columns, count, Places(name))


def from_frame(name: str, frame: Any, layout: Layout) -> CellTable:
    return from_columns(name, frame_columns(frame, layout), layout)


def from_mappings(name: str, items: Iterable[Any], layout: Layout) -> CellTable:
    """Return a table of cells with a row for each mapping. A missing key is an empty cell."""
    rows = list(islice(items, int(layout.most_rows) + 1))
    with located(name):
        layout.check_count(len(rows))
    places = Places(name)
    if not all(issubclass(kind, Mapping) for kind in set(map(type, rows))):
        row = next(row for row, item in enumerate(rows) if not isinstance(item, Mapping))
        raise refuse(places.of(row), rows[row], f"must be a mapping with {layout.needs}")

    headers = list(dict.fromkeys(chain.from_iterable(rows)))
    for header in headers:
        first = next(row for row, item in enumerate(rows) if header in item)
        with located(places.of(first)):
            layout.match([str(header)])
    table = [(header, [item.get(header) for item in rows]) for header in headers]
    return from_columns(name, table, layout)._replace(row_count=len(rows))


def from_plain_numbers(path: Path, text: str, layout: Layout) -> CellTable | None:
    """Read a CSV file as a program writes one, several times as fast as `from_csv` does.

    Such a file has a header, and then only numbers with decimal points. Return None for any other.
    """
    header, _, body = text.partition("\n")
    delimiter, _ = likeliest_header(header, layout)
    if not delimiter or not body.isascii() or not re.match(r"[\d.+-]", body):
        return None
    if body.encode().translate(None, f"{NUMERALS}{delimiter}\n".encode()):
        return None
    lines = body.count("\n") + (not body.endswith("\n"))
    if lines > layout.most_rows:
        return None
    try:
        numbers = np.loadtxt(io.StringIO(body), delimiter=delimiter, ndmin=2)
    except ValueError:
        return None

    headers = next(split_rows(header, delimiter))
    if numbers.shape != (lines, len(headers)) or not all(headers[1:]):
        return None
    with located(f"{path}, row 1"):
        matched = layout.match([header or None for header in headers])
    if any(column.span is None for column in matched.values()):
        return None
    columns = [(column, numbers[:, position]) for position, column in matched.items()]
    return CellTable(columns, lines, Places(str(path), range(2, lines + 2)))


def _filled_rows(below: list[Cells], first_number: int, headers: Cells) -> dict[int, Cells]:
    """Return the rows below a header that hold anything, by their numbers.

    Repeats of the header, which appear where files were joined, are left out.
    """
    numbered = enumerate(below, first_number)
    return {number: cells for number, cells in numbered if any(cells) and cells != headers}


def from_csv(path: Path, text: str, layout: Layout) -> CellTable:
    with located(str(path)):
        rows, header_index = find_header(text, layout)
    header_number = header_index + 1
    below = rows[header_number:]
    headers = with_index_named(rows[header_index], below)
    with located(f"{path}, row {header_number}"):
        matched = match_headers(headers, below, layout)

    body = _filled_rows(below, header_number + 1, rows[header_index])
    if body:
        first = min(body)
        with located(f"{path}, row {first}"):
            if take_units(filled_cells(body[first], matched), matched):
                del body[first]
    if body:
        last = max(body)
        with located(f"{path}, row {last}"):
            refuse_summary_row(body[last], matched, is_last=True)
    with located(str(path)):
        layout.check_count(len(body))

    width = len(headers)
    has_blank_header = not all(headers)
    for number, cells in body.items():
        if len(cells) != width or has_blank_header:
            refuse_stray_cells(f"{path}, row {number}", cells, headers)
            cells += [""] * (width - len(cells))
    columns = [
        (column, [cells[position] for cells in body.values()])
        for position, column in matched.items()
    ]
    unread = [header for index, header in enumerate(headers) if header and index not in matched]
    return CellTable(columns, len(body), Places(str(path), list(body)), True, unread)
