"""The table in a file of any kind."""

from collections.abc import Callable

from ...errors import InputError, located
from ..archives import is_zip
from ..decoding import text_of
from .cells import Cells, Origin
from .columns import Layout
from .documents import is_json, parse_json, value_cells
from .sheets import find_header, sheet_cells


def is_workbook(data: bytes) -> bool:
    return is_zip(data) and b"xl/workbook.xml" in data


def table_text(
    source: str, data: bytes, layout: Layout, suits: Callable[[str], bool] = lambda _: False
) -> str:
    """Return the text of a plain file, or one sheet of a workbook as CSV.

    That sheet's top rows have the layout's headers, or else they `suit`. Errors leave naming the
    file to the caller.
    """
    if not is_workbook(data):
        return text_of(data, source)
    from .workbooks import sheet_as_csv

    return sheet_as_csv(source, data, lambda top: bool(find_header(top, layout, 2)) or suits(top))


def text_cells(source: str, text: str, layout: Layout) -> Cells:
    """Return the table in the text of a CSV or JSON file."""
    if not is_json(text):
        return sheet_cells(source, text, layout)
    with located(source):
        document = parse_json(text, layout)
    return document_cells(source, document, layout)


def document_cells(source: str, document: object, layout: Layout) -> Cells:
    cells = value_cells(source, document, layout, Origin.EXPORT)
    if cells is None or (cells.row_count and not layout.count_known(cells.headers)):
        raise InputError(f"{source}: holds no list of rows with {layout.needs}")
    return cells
