"""The text of a file that holds a table, whether it is plain text or a workbook."""

from collections.abc import Callable
from pathlib import Path

from ...errors import InputError
from ..archives import is_zip
from ..decoding import text_of

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_OPEN_DOCUMENT = b"mimetypeapplication/vnd.oasis.opendocument"


def is_workbook(data: bytes) -> bool:
    """Return whether a file's bytes are a workbook of any kind, even one that cannot be read."""
    if is_zip(data):
        return b"xl/workbook." in data or _OPEN_DOCUMENT in data[:100]
    return data.startswith(_OLD_OFFICE)


def table_text(path: Path, data: bytes, suits: Callable[[str], bool]) -> str:
    """Return the text of a plain file, or one sheet of a workbook as CSV.

    `suits` tells the wanted sheet by the text of its top rows. Errors leave naming the file to the
    caller.
    """
    if not is_workbook(data):
        return text_of(data, path)
    if not is_zip(data) or b"xl/workbook.xml" not in data:
        raise InputError(
            "is a spreadsheet of another kind, or has a password; save it as .xlsx or CSV"
        )
    from .workbooks import sheet_as_csv

    return sheet_as_csv(path, data, suits)
