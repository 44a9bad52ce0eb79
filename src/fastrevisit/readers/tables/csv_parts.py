"""The parts of a CSV file: its header, units and summary rows."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ...errors import InputError, show
from ...text.spelling import tidy
from ..decoding import lines_of
from .columns import NO_UNIT, ROW_LABEL, UNIT_WORDS, Column, Layout

DELIMITERS = ",;\t|\N{FULLWIDTH COMMA}"
ROWS_ABOVE_HEADER = 100
_SUBTOTAL = re.compile(r"sub[ -]?totals?\b.*|zwischensumme|sous-total|小計|小计")
_TOTAL = re.compile(
    r"((\w+ )?totals?|totale|totaal|sum|summe|gesamt|average|mean|итого|合計|総計|合计|总计|합계)"
    r"\W*(\(.*\))?"
)

Cells = list[str]


def split_rows(text: str, delimiter: str) -> Iterator[Cells]:
    for cells in csv.reader(lines_of(text), delimiter=delimiter, skipinitialspace=True):
        yield [cell.strip() for cell in cells]


def _refuse_too_many(rows: Iterator[Cells], layout: Layout) -> None:
    """Refuse a table that has too many rows, without parsing any.

    Only the rows below the header that surely hold values count, and counting stops at the limit.
    """
    headers = next(rows)
    count = 0
    for cells in rows:
        is_values = len(cells) - cells.count("") > 1 and cells != headers
        if is_values and (count or re.search(r"\d", "".join(cells))):  # the first may give units
            count += 1
            layout.check_count(count)


def all_rows(text: str, delimiter: str) -> list[Cells]:
    try:
        return list(split_rows(text, delimiter))
    except csv.Error as error:
        raise InputError(f"is not a CSV file: {error}") from None


def likeliest_header(text: str, layout: Layout) -> tuple[str, int]:
    """Return the delimiter that best reveals a header, or "" if none does, and that row's index."""
    most_known = 0
    delimiter = ""
    header_index = 0
    for candidate in DELIMITERS:
        with suppress(csv.Error):  # under the wrong delimiter, a stray quote can swallow the file
            for index, cells in enumerate(islice(split_rows(text, candidate), ROWS_ABOVE_HEADER)):
                known = layout.count_known(cells)
                if known > most_known:
                    most_known = known
                    delimiter = candidate
                    header_index = index
    return delimiter, header_index


def has_header(text: str, layout: Layout) -> bool:
    """Return whether one of the top rows names two or more of the layout's columns."""
    for delimiter in DELIMITERS:
        with suppress(csv.Error):
            top = islice(split_rows(text, delimiter), ROWS_ABOVE_HEADER)
            if any(layout.count_known(cells) > 1 for cells in top):
                return True
    return False


def find_header(text: str, layout: Layout) -> tuple[list[Cells], int]:
    """Split a text into rows by the delimiter that reveals a header.

    Return all the rows, and the header's index among them.
    """
    delimiter, header_index = likeliest_header(text, layout)
    if not delimiter:
        raise InputError(f"has no header row; it needs the columns {layout.needs}")
    if text.count("\n") > layout.most_rows:
        with suppress(csv.Error):  # which is reported below
            _refuse_too_many(islice(split_rows(text, delimiter), header_index, None), layout)
    return all_rows(text, delimiter), header_index


def filled_cells(cells: Cells, columns: dict[int, Column]) -> list[tuple[Column, str]]:
    return [
        (column, cells[index])
        for index, column in columns.items()
        if index < len(cells) and cells[index]
    ]


def take_units(filled: list[tuple[Column, str]], columns: dict[int, Column]) -> bool:
    """Return whether a row gives units rather than values.

    If it does, `columns` is changed in place to read cells in those units.
    """
    positions = {column.name: position for position, column in columns.items()}
    if all(cell in NO_UNIT for _, cell in filled):
        return True
    units = [(column, tidy(cell).strip("()[] ")) for column, cell in filled if not column.is_text]
    names_a_unit = any(unit in UNIT_WORDS for _, unit in units)
    has_a_number = any(re.search(r"\d", unit) for _, unit in units)
    if has_a_number or not names_a_unit:
        return False
    for column, unit in units:
        # A column without a unit may have a remark here, such as "rev/days".
        if column.unit or unit in UNIT_WORDS:
            columns[positions[column.name]] = column.in_unit(unit, f"{column.name} ({unit})")
    return True


def refuse_summary_row(cells: Cells, columns: dict[int, Column], is_last: bool) -> None:
    """Refuse a row of totals or subtotals by its label, since its sums may well be in range.

    Higher up than the last row, Total is a name like any other.
    """
    names = [cell for column, cell in filled_cells(cells, columns) if column.is_text]
    label = next(filter(None, names + cells))
    if _SUBTOTAL.fullmatch(tidy(label)) or (is_last and _TOTAL.fullmatch(tidy(label))):
        raise InputError(
            f"{show(label)} looks like a summary of other rows; delete every such row, or rename it"
        )


def refuse_stray_cells(place: str, cells: Cells, headers: Cells) -> None:
    for index, cell in enumerate(cells):
        if cell and (index >= len(headers) or not headers[index]):
            raise InputError(
                f"{place}, column {index + 1}: {show(cell)} has no header. "
                "If the numbers have commas in them, separate the columns with semicolons"
            )


def match_headers(headers: Cells, body: list[Cells], layout: Layout) -> dict[int, Column]:
    """Match headers to columns as `Layout.match` does, but skip blank ones and commentary."""
    wanted: list[str | None] = []
    for index, header in enumerate(headers):
        cells = (row[index] for row in body if index < len(row))
        if header and not layout.is_commentary(header, cells):
            wanted.append(header)
        else:
            wanted.append(None)
    return layout.match(wanted)


def with_index_named(headers: Cells, body: list[Cells]) -> Cells:
    """Return the headers, with a stand-in for the first if it is blank.

    pandas and R write a first column without a header, of row numbers or of names.
    """
    if headers[0]:
        return headers
    is_numbered = all(not cells or not cells[0] or cells[0].isdigit() for cells in body)
    first_header = "#" if is_numbered else ROW_LABEL
    return [first_header, *headers[1:]]
