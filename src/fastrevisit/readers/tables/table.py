"""Rows of a table, from a CSV file as people keep one, a list of mappings or a set of columns."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ...errors import InputError, located, refuse
from ...text.numerals import plain_number
from ..decoding import read_bytes, text_of
from .columns import ROW_LABEL, Column, Layout
from .csv_parts import (
    Cells,
    filled_cells,
    find_header,
    match_headers,
    refuse_stray_cells,
    refuse_summary_row,
    take_units,
    with_index_named,
)
from .names import unescape_formula


class Row(dict[str, Any]):
    """A row's parsed values by column, without those that were left empty."""

    place = ""  # where it was given, for messages


def _parse_row(place: str, cells: Iterable[tuple[Column, Any]], formatted: bool) -> Row:
    """Parse pairs of a column and its cell into a row.

    None is an empty cell. `formatted` cells are text, as a spreadsheet shows it.
    """
    row = Row()
    row.place = place
    for column, cell in cells:
        if cell is None:
            continue
        try:
            if formatted and column.span:
                cell = plain_number(column.name, cell, column.span)
            elif formatted and column.is_text:
                cell = unescape_formula(cell)
            row[column.name] = column.parse(cell)
        except InputError as error:  # `located` would cost as much as the parsing
            raise InputError(f"{place}, column {column.name}: {error}") from None
    return row


def read_csv(path: Path, layout: Layout, text: str | None = None) -> Iterator[Row]:
    """Yield the rows of a CSV file that hold anything, numbered as in a spreadsheet.

    `text` is the file's text, if that has been read already.
    """
    with located(str(path)):
        if text is None:
            text = text_of(read_bytes(path), path)
        rows, header_index = find_header(text, layout)
    yield from read_cells(path, layout, rows, header_index)


def read_cells(path: Path, layout: Layout, rows: list[Cells], header_index: int) -> Iterator[Row]:
    """Yield the parsed rows of a CSV file that is already split, and whose header is found."""
    header_number = header_index + 1
    written_headers = rows[header_index]
    below = rows[header_number:]
    headers = written_headers
    if layout.unknown == "ignore":
        headers = with_index_named(headers, below)
    with located(f"{path}, row {header_number}"):
        columns = match_headers(headers, below, layout)

    body = {number: cells for number, cells in enumerate(below, header_number + 1) if any(cells)}
    measured = {index: column for index, column in columns.items() if not column.is_text}
    first = min(body, default=0)
    last = next((number for number in reversed(body) if filled_cells(body[number], measured)), 0)
    for number, cells in body.items():
        place = f"{path}, row {number}"
        filled = filled_cells(cells, columns)
        with located(place):
            if cells == written_headers or (number == first and take_units(filled, columns)):
                continue
            if filled:
                refuse_summary_row(cells, columns, is_last=number >= last)
        refuse_stray_cells(place, cells, headers)
        if filled:
            yield _parse_row(place, filled, formatted=True)


def read_mappings(
    name: str, items: Iterable[Any], layout: Layout, places: Sequence[str] = ()
) -> Iterator[Row]:
    """Yield a parsed row for each mapping in a list from Python or TOML, whose keys are headers."""
    last_headers = None
    columns = {}
    for index, item in enumerate(items):
        place = places[index] if places else f"{name}[{index}]"
        if not isinstance(item, Mapping):
            raise refuse(place, item, f"must be a mapping with {layout.needs}")
        headers = [str(key) for key in item]
        if headers != last_headers:
            with located(place):
                columns = layout.match(headers)
            last_headers = headers
        cells = list(item.values())
        given = ((column, cells[position]) for position, column in columns.items())
        yield _parse_row(place, given, formatted=False)


def read_columns(
    name: str, table: Sequence[tuple[object, Sequence[Any]]], layout: Layout
) -> Iterator[Row]:
    """Yield the parsed rows of a table that is given as pairs of a header and its cells."""
    with located(name):
        matched = layout.match([str(header) for header, _ in table])
        if not matched:
            raise InputError(f"needs the columns {layout.needs}")
        columns = list(matched.values())
        cells_by_column = [table[position][1] for position in matched]
        lengths = list(map(len, cells_by_column))
        layout.check_count(max(lengths))
        if len(set(lengths)) > 1:
            pairs = zip(columns, lengths, strict=True)
            found = ", ".join(f"{column.name} has {length:,}" for column, length in pairs)
            raise InputError(f"the columns must be equally long, but {found}")
    for index, cells in enumerate(zip(*cells_by_column, strict=True)):
        yield _parse_row(f"{name}[{index}]", zip(columns, cells, strict=True), formatted=False)


def cells_of(series: Any) -> list[Any]:
    """Return the cells of a pandas series as a list, with None for each that is empty."""
    if series.dtype == "float32":  # NumPy's scalars keep float32(40.4) apart from 40.400002
        values = series.to_numpy()
    else:
        values = series.tolist()
    pairs = zip(values, series.isna(), strict=True)
    return [None if is_empty else value for value, is_empty in pairs]


def is_frame(value: Any) -> bool:
    """Return whether a value is a DataFrame, without importing pandas."""
    return hasattr(value, "columns") and hasattr(value, "iloc")


def frame_rows(frame: Any) -> Iterator[dict[Any, Any]]:
    """Yield a mapping for each row of a DataFrame, without its empty cells."""
    headers = list(frame.columns)
    for cells in zip(*(cells_of(series) for _, series in frame.items()), strict=True):
        pairs = zip(headers, cells, strict=True)
        yield {header: cell for header, cell in pairs if cell is not None}


def frame_columns(frame: Any, layout: Layout) -> list[tuple[object, Any]]:
    """Return a DataFrame's headers and series, with any index that has a name or holds text."""
    table = list(frame.items())
    for position, header in enumerate(frame.index.names):
        level = frame.index.get_level_values(position)
        may_name_rows = header is not None or level.inferred_type == "string"
        if layout.count_known([str(header)]) and header not in frame.columns:
            table.append((header, level))
        elif may_name_rows and ROW_LABEL not in dict(table):
            table.append((ROW_LABEL, level))
    return table


def read_frame(name: str, frame: Any, layout: Layout) -> Iterator[Row]:
    """Return the parsed rows of a DataFrame, as `read_columns` reads them."""
    with located(name):
        layout.check_count(len(frame))
    table = [(header, cells_of(series)) for header, series in frame_columns(frame, layout)]
    return read_columns(name, table, layout)
