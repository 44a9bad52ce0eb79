"""Tables that hold the lines of a TLE in a row's cells, perhaps beside rows of orbits."""

from collections.abc import Iterator
from contextlib import suppress
from csv import Error as CsvError
from dataclasses import replace
from itertools import islice
from pathlib import Path

from ...errors import InputError, located
from ...readers.element_sets.tle import is_tle, which_line
from ...readers.element_sets.tle_fields import has_lines, mentions_a_line, sets_in_fields
from ...readers.tables.csv_parts import DELIMITERS, ROWS_ABOVE_HEADER, Cells, all_rows, split_rows
from ...readers.tables.names import unescape_formula
from ...readers.tables.table import Row, read_cells
from ...text.spelling import key_name
from .rows import BESIDE_A_SET, LAYOUT

_VIEW_LAYOUT = replace(
    LAYOUT,
    columns=tuple(column for column in LAYOUT.columns if column.name in BESIDE_A_SET),
    unknown="ignore",
)


def _is_header(cells: Cells) -> bool:
    return has_lines(dict.fromkeys(cells, ""))


def _holds_both_lines(cells: Cells) -> bool:
    return {"1", "2"} <= set(map(which_line, cells))


def line_table_delimiter(text: str) -> str:
    """Return the delimiter of a table with TLE lines in its cells, or "" for any other text."""
    if not mentions_a_line(text):
        return ""
    for delimiter in DELIMITERS:
        with suppress(CsvError):
            for cells in islice(split_rows(text, delimiter), ROWS_ABOVE_HEADER):
                if len(cells) > 1 and (_is_header(cells) or _holds_both_lines(cells)):
                    return delimiter
    return ""


def _header_index(rows: list[Cells]) -> int:
    """Return the index of the header row, or -1 if there is none.

    The header is the row that names the TLE's lines, or else the last row above those lines.
    """
    index = -1
    for number, cells in enumerate(rows[:ROWS_ABOVE_HEADER]):
        if _is_header(cells):
            return number
        if _holds_both_lines(cells):
            break
        if len(cells) - cells.count("") > 1:
            index = number
    return index


def _fields_of(cells: Cells, headers: Cells) -> dict[str, str]:
    """Return a row's filled cells by header.

    Without headers, the first cell that is not a line of a TLE is the name.
    """
    cells = list(map(unescape_formula, cells))
    if headers:
        pairs = zip(headers, cells, strict=False)
        return {header: cell for header, cell in pairs if cell}
    fields: dict[str, str] = {}
    for cell in filter(None, cells):
        which = which_line(cell)
        fields.setdefault(f"line{which}" if which else "name", cell)
    return fields


def _is_set(fields: dict[str, str]) -> bool:
    return has_lines(fields) or any(map(is_tle, fields.values()))


def read_line_table(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    """Yield the rows of a table that holds TLE lines, as `LAYOUT` reads them.

    The row of a TLE holds its element set under "set", beside its own sensor.
    """
    with located(str(path)):
        rows = all_rows(text, delimiter)
    header_index = _header_index(rows)
    headers = rows[header_index] if header_index >= 0 else []
    body = {
        index: _fields_of(cells, headers)
        for index, cells in enumerate(rows)
        if index > header_index and any(cells) and cells != headers
    }
    sets = {index for index, fields in body.items() if _is_set(fields) or not headers}

    def with_only(kept: set[int]) -> list[Cells]:
        return [cells if n in kept or n == header_index else [] for n, cells in enumerate(rows)]

    parsed: list[Row] = []
    if any(key_name(header).startswith(BESIDE_A_SET) for header in headers):
        parsed += read_cells(path, _VIEW_LAYOUT, with_only(sets), header_index)
    if orbits := body.keys() - sets:
        parsed += read_cells(path, LAYOUT, with_only(orbits), header_index)
    by_place = {row.place: row for row in parsed}

    for index, fields in body.items():
        place = f"{path}, row {index + 1}"
        if index in sets:
            for elements in sets_in_fields(place, fields):
                row = Row(by_place.get(place, {}), set=elements)
                row.place = place
                yield row
        elif place in by_place:
            yield by_place[place]
        elif index != min(body):  # the first may give units
            raise InputError(f"{place}: holds neither a TLE nor an orbit")
