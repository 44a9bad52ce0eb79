"""Rows of a table, from a CSV file as people keep one, a list of mappings or a set of columns."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..text.decoding import read_text
from ..text.errors import InputError, located, refuse
from ..text.numerals import plain_number
from .columns import ROW_LABEL, Column, Layout
from .csv_parts import (
    filled_cells,
    find_header,
    match_headers,
    refuse_stray_cells,
    refuse_summary_row,
    take_units,
    with_index_named,
)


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


def read_csv(path: Path, layout: Layout, text: str | None = None) -> Iterator[Row]:
    """The rows that hold anything, each placed as a spreadsheet numbers it. `text` is the file's, if already read."""
    with located(str(path)):
        rows, top = find_header(read_text(path).content if text is None else text, layout)
    headers = (
        with_index_named(rows[top], rows[top + 1 :]) if layout.unknown == "ignore" else rows[top]
    )
    with located(f"{path}, row {top + 1}"):
        columns = match_headers(headers, rows[top + 1 :], layout)
    body = {
        number: cells for number, cells in enumerate(rows, 1) if number > top + 1 and any(cells)
    }
    measured = {index: column for index, column in columns.items() if not column.is_text}
    first = min(body, default=0)
    last = next((number for number in reversed(body) if filled_cells(body[number], measured)), 0)
    for number, cells in body.items():
        place, filled = f"{path}, row {number}", filled_cells(cells, columns)
        with located(place):
            if cells == rows[top] or (number == first and take_units(filled, columns)):
                continue
            if filled:
                refuse_summary_row(cells, columns, is_last=number >= last)
        refuse_stray_cells(place, cells, headers)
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
