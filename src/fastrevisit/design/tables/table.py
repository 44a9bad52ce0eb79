"""Rows of a table, from a CSV file as people keep one, a list of mappings or a set of columns."""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from ..text.decoding import lines_of, read_text
from ..text.errors import InputError, located, refuse, show
from ..text.numerals import plain_number
from ..text.spelling import tidy
from .columns import NO_UNIT, ROW_LABEL, UNIT_WORDS, Column, Layout

_DELIMITERS = ",;\t|\N{FULLWIDTH COMMA}"
_ROWS_ABOVE_HEADER = 100
_SUBTOTAL = re.compile(r"sub[ -]?totals?\b.*|zwischensumme|sous-total|小計|小计")
_TOTAL = re.compile(
    r"((\w+ )?totals?|totale|totaal|sum|summe|gesamt|average|mean|итого|合計|総計|合计|总计|합계)\W*(\(.*\))?"
)

Cells = list[str]


class Row(dict[str, Any]):
    """A row's parsed values by column, without those that were left empty."""

    place = ""  # where it was given, for messages


def _parse_row(place: str, cells: Iterable[tuple[Column, Any]], formatted: bool) -> Row:
    row = Row()
    row.place = place
    for column, cell in cells:
        try:
            plain = (
                plain_number(column.name, cell, column.span) if formatted and column.span else cell
            )
            row[column.name] = column.parse(plain)
        except InputError as error:  # `located` would cost as much as the parsing
            raise InputError(f"{place}, column {column.name}: {error}") from None
    return row


def _split_rows(text: str, delimiter: str) -> Iterator[Cells]:
    for cells in csv.reader(lines_of(text), delimiter=delimiter, skipinitialspace=True):
        yield [cell.strip() for cell in cells]


def _refuse_too_many(rows: Iterator[Cells], layout: Layout) -> None:
    """Count the rows below a header that surely hold values, and stop at the limit. None is kept or parsed."""
    headers, count = next(rows), 0
    for cells in rows:
        is_values = len(cells) - cells.count("") > 1 and cells != headers
        if is_values and (count or re.search(r"\d", "".join(cells))):  # the first may give units
            count += 1
            layout.check_count(count)


def _find_header(text: str, layout: Layout) -> tuple[list[Cells], int]:
    """The rows under the delimiter that reveals a header, and that header's index."""
    most, delimiter, top = 0, "", 0
    for candidate in _DELIMITERS:
        with suppress(csv.Error):  # under the wrong delimiter, a stray quote can swallow the file
            for index, cells in enumerate(islice(_split_rows(text, candidate), _ROWS_ABOVE_HEADER)):
                if (known := layout.count_known(cells)) > most:
                    most, delimiter, top = known, candidate, index
    if not most:
        raise InputError(f"has no header row; it needs the columns {layout.needs}")
    try:
        if text.count("\n") > layout.most_rows:
            _refuse_too_many(islice(_split_rows(text, delimiter), top, None), layout)
        return list(_split_rows(text, delimiter)), top
    except csv.Error as error:
        raise InputError(f"is not a CSV file: {error}") from None


def _filled_cells(cells: Cells, columns: dict[int, Column]) -> list[tuple[Column, str]]:
    return [
        (column, cells[index])
        for index, column in columns.items()
        if index < len(cells) and cells[index]
    ]


def _take_units(filled: list[tuple[Column, str]], columns: dict[int, Column]) -> bool:
    """Whether a row gives units rather than values. If so, `columns` then read in those."""
    positions = {column.name: position for position, column in columns.items()}
    if all(cell in NO_UNIT for _, cell in filled):
        return True
    units = [(column, tidy(cell).strip("()[] ")) for column, cell in filled if not column.is_text]
    if UNIT_WORDS.isdisjoint(unit for _, unit in units) or any(
        re.search(r"\d", unit) for _, unit in units
    ):
        return False
    for column, unit in units:
        if (
            column.unit or unit in UNIT_WORDS
        ):  # other columns may have a remark here, such as "rev/days"
            columns[positions[column.name]] = column.in_unit(unit, f"{column.name} ({unit})")
    return True


def _refuse_summary_row(cells: Cells, columns: dict[int, Column], is_last: bool) -> None:
    """Its sums may well be in range. Higher up than the last row, Total is a name like any other."""
    names = [cell for column, cell in _filled_cells(cells, columns) if column.is_text]
    label = next(filter(None, names + cells))
    if _SUBTOTAL.fullmatch(tidy(label)) or (is_last and _TOTAL.fullmatch(tidy(label))):
        raise InputError(
            f"{show(label)} looks like a summary of other rows; delete every such row, or rename it"
        )


def _refuse_stray_cells(place: str, cells: Cells, headers: Cells) -> None:
    for index, cell in enumerate(cells):
        if cell and (index >= len(headers) or not headers[index]):
            raise InputError(
                f"{place}, column {index + 1}: {show(cell)} has no header. "
                "If the numbers have commas in them, separate the columns with semicolons"
            )


def _match_headers(headers: Cells, body: list[Cells], layout: Layout) -> dict[int, Column]:
    def is_wanted(index: int, header: str) -> bool:
        cells = (row[index] for row in body if index < len(row))
        return bool(header) and not layout.is_commentary(header, cells)

    return layout.match(
        [header if is_wanted(index, header) else None for index, header in enumerate(headers)]
    )


def _with_index_named(headers: Cells, body: list[Cells]) -> Cells:
    """pandas and R write a first column without a header, of row numbers or of names."""
    is_numbered = all(not cells or not cells[0] or cells[0].isdigit() for cells in body)
    return [headers[0] or ("#" if is_numbered else ROW_LABEL), *headers[1:]]


def read_csv(path: Path, layout: Layout, text: str | None = None) -> Iterator[Row]:
    """The rows that hold anything, each placed as a spreadsheet numbers it. `text` is the file's, if already read."""
    with located(str(path)):
        rows, top = _find_header(read_text(path).content if text is None else text, layout)
    headers = (
        _with_index_named(rows[top], rows[top + 1 :]) if layout.unknown == "ignore" else rows[top]
    )
    with located(f"{path}, row {top + 1}"):
        columns = _match_headers(headers, rows[top + 1 :], layout)
    body = {
        number: cells for number, cells in enumerate(rows, 1) if number > top + 1 and any(cells)
    }
    measured = {index: column for index, column in columns.items() if not column.is_text}
    first = min(body, default=0)
    last = next((number for number in reversed(body) if _filled_cells(body[number], measured)), 0)
    for number, cells in body.items():
        place, filled = f"{path}, row {number}", _filled_cells(cells, columns)
        with located(place):
            if cells == rows[top] or (number == first and _take_units(filled, columns)):
                continue
            if filled:
                _refuse_summary_row(cells, columns, is_last=number >= last)
        _refuse_stray_cells(place, cells, headers)
        if filled:
            yield _parse_row(place, filled, formatted=True)


def read_mappings(
    name: str, items: Iterable[Any], layout: Layout, places: Sequence[str] = ()
) -> Iterator[Row]:
    """The same for a list given in Python or TOML, whose keys are headers and where None is an empty cell."""
    keys, columns = None, {}
    for index, item in enumerate(items):
        place = places[index] if places else f"{name}[{index}]"
        if not isinstance(item, Mapping):
            raise refuse(place, item, f"must be a mapping with {layout.needs}")
        if (headers := [str(key) for key in item]) != keys:
            with located(place):
                keys, columns = headers, layout.match(headers)
        cells = list(item.values())
        given = (
            (column, cells[position])
            for position, column in columns.items()
            if cells[position] is not None
        )
        yield _parse_row(place, given, formatted=False)


def read_columns(
    name: str, table: Sequence[tuple[object, Sequence[Any]]], layout: Layout
) -> Iterator[Row]:
    """The same for pairs of a header and its cells."""
    with located(name):
        columns = layout.match([str(header) for header, _ in table])
        if not columns:
            raise InputError(f"needs the columns {layout.needs}")
        layout.check_count(max(len(table[position][1]) for position in columns))
        if len({len(table[position][1]) for position in columns}) > 1:
            lengths = (
                f"{column.name} has {len(table[position][1]):,}"
                for position, column in columns.items()
            )
            raise InputError(f"the columns must be equally long, but {', '.join(lengths)}")
    for index, cells in enumerate(zip(*(table[position][1] for position in columns), strict=True)):
        given = (
            (column, cell)
            for column, cell in zip(columns.values(), cells, strict=True)
            if cell is not None
        )
        yield _parse_row(f"{name}[{index}]", given, formatted=False)


def read_frame(name: str, frame: Any, layout: Layout) -> Iterator[Row]:
    """The same for a DataFrame. An index that has a name, or holds text, is a column too."""

    def cells(series: Any) -> list[Any]:
        # NumPy's scalars keep float32(40.4) apart from 40.400002.
        values = series.to_numpy() if series.dtype == "float32" else series.tolist()
        return [
            None if is_empty else value
            for value, is_empty in zip(values, series.isna(), strict=True)
        ]

    with located(name):
        layout.check_count(len(frame))
    table = [(header, cells(series)) for header, series in frame.items()]
    for position, header in enumerate(frame.index.names):
        level = frame.index.get_level_values(position)
        if layout.count_known([str(header)]) and header not in frame.columns:
            table.append((header, cells(level)))
        elif (header is not None or level.inferred_type == "string") and ROW_LABEL not in dict(
            table
        ):
            table.append((ROW_LABEL, cells(level)))
    return read_columns(name, table, layout)
