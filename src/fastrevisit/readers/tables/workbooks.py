"""A sheet of an .xlsx workbook as the text of a CSV file, so that one reader serves both."""

import csv
import io
import posixpath
import re
import warnings
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any
from xml.etree import ElementTree

import openpyxl
from openpyxl.utils.cell import get_column_letter, range_boundaries

from ...errors import InputError, caution, show
from ...text.spelling import counted, exact_text
from ..archives import unpacked
from .sheets import ROWS_ABOVE_HEADER

_MOST_ROWS = 1_048_576  # Excel's own limit
_MOST_CELLS = 50_000_000
_DOCTYPE = re.compile(rb"<\0?!\0?D\0?O\0?C\0?T\0?Y\0?P\0?E")  # in UTF-8 or UTF-16
_MERGED = re.compile(
    rb'<(?:\w+:)?mergeCell [^<>]{0,100}?ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"'
)
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^<>]*hidden="(?:1|true)")[^<>]*?\br="(\d+)"')
_FORMULA = re.compile(
    rb'<(?:\w+:)?c r="(?P<column>[A-Z]+)(?P<row>\d+)"(?P<traits>[^<>]*)>\s*'
    rb"<(?:\w+:)?f(?:[^<>]*/>|[^<>]*>[^<>]*</[\w:]+>)\s*(?:<(?:\w+:)?v>(?P<result>[^<>]*))?"
)
_COMPUTED_ON_OPENING = re.compile(rb'fullCalcOnLoad="(1|true)"')
_FIRST_REAL_YEAR = 1905  # Excel counts from 1900 or 1904, and shows a time past midnight as a date


def _shown(cell: Any) -> str:
    """Return a cell's value as the text that a CSV file would hold."""
    value = cell.value
    if value is None:
        return ""
    if type(value) in (int, float) and cell.number_format.endswith("%"):
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    if isinstance(value, float):
        return exact_text(value)
    if isinstance(value, timedelta):  # a time of day, in the format [h]:mm
        value = datetime.min + value % timedelta(days=1)
    if isinstance(value, datetime) and value.year < _FIRST_REAL_YEAR:
        value = value.time()
    if isinstance(value, date | time):
        return value.isoformat()
    return str(value).replace("\0", "")


def _rows_of(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # the stated ones may be wrong, or a whole formatted sheet's
    cell_count = 0
    for values in islice(sheet.iter_rows(), _MOST_ROWS):
        cell_count += len(values)
        if cell_count > _MOST_CELLS:
            raise InputError(f"has over {_MOST_CELLS:,} cells; delete the unused columns")
        cells = list(map(_shown, values))
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def _as_csv(rows: list[list[str]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()


def _xml_of(title: str, parts: dict[str, bytes]) -> bytes:
    """Return the XML of the sheet with this title, from among a workbook's parts.

    It is needed because a read-only workbook tells nothing of merges, hidden rows or formulas.
    """
    sheets = ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind(".//{*}sheet")
    sheet = next(each for each in sheets if each.get("name") == title)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    return parts[posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")]


def _fill_merged(rows: list[list[str]], xml: bytes) -> None:
    """Copy a cell that is merged down a column into each of the rows that it spans."""
    budget = _MOST_CELLS
    for span in _MERGED.findall(xml):
        column, top, _, bottom = range_boundaries(span.decode())
        spanned = rows[top - 1 : bottom]
        budget -= len(spanned) * column
        if budget < 0:
            raise InputError(f"has too many merged cells, in column {get_column_letter(column)}")
        if not spanned or len(spanned[0]) < column:
            continue
        for cells in filter(any, spanned[1:]):
            cells += [""] * (column - len(cells))
            cells[column - 1] = spanned[0][column - 1]


def _refuse_missing_results(xml: bytes, settings: bytes) -> None:
    """Refuse a formula that was never computed, which openpyxl reads as a blank or as 0.

    XlsxWriter saves 0 for each result, and asks that all be computed on opening. A column of
    formulas is real if any of its results is another number.
    """
    missing: list[re.Match[bytes]] = []
    zeros: dict[bytes, re.Match[bytes]] = {}
    computed = set()
    for formula in _FORMULA.finditer(xml):
        if formula["result"] == b"0":
            zeros.setdefault(formula["column"], formula)
        elif formula["result"] or b't="str"' in formula["traits"]:
            computed.add(formula["column"])
        elif not missing:
            missing.append(formula)
    if _COMPUTED_ON_OPENING.search(settings):
        missing += [formula for column, formula in zeros.items() if column not in computed]
    if missing:
        cell = b"".join(missing[0].group("column", "row")).decode()
        raise InputError(
            f"cell {cell} has a formula with no result, since it was never computed; open the "
            "workbook in a spreadsheet program, recalculate it and save it again"
        )


def _notice_hidden_rows(source: str, rows: list[list[str]], xml: bytes) -> None:
    numbers = [int(number) for number in _HIDDEN_ROW.findall(xml)]
    hidden = [number for number in numbers if any(map(any, rows[number - 1 : number]))]
    if hidden:
        caution(
            f"{source}: hidden or filtered rows count like any other, and it has "
            f"{counted(len(hidden), 'such row')}, from row {hidden[0]}; to leave one out, delete it"
        )


def _chosen_sheet(source: str, workbook: Any, suits: Callable[[str], bool]) -> Any:
    visible = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
    if not visible:
        raise InputError("has no visible sheet")
    tops = [_as_csv(list(islice(_rows_of(sheet), ROWS_ABOVE_HEADER))) for sheet in visible]
    suitable = [sheet for sheet, top in zip(visible, tops, strict=True) if suits(top)]
    if len(suitable) > 1:
        others = ", ".join(show(sheet.title) for sheet in suitable[1:6])
        caution(f"{source}: only the sheet {show(suitable[0].title)} is read, and not {others}")
    return (suitable or visible)[0]


def sheet_as_csv(source: str, data: bytes, suits: Callable[[str], bool]) -> str:
    """Return as CSV the first visible sheet whose top rows suit, or else the first visible one.

    Errors leave naming the file to the caller.
    """
    parts = unpacked(data, is_wanted=lambda _: True)  # which also bounds what openpyxl can unpack
    if any(_DOCTYPE.search(part) for name, part in parts.items() if "/media/" not in name):
        raise InputError("has a DOCTYPE, which no workbook needs")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions
            workbook = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            sheet = _chosen_sheet(source, workbook, suits)
            xml = _xml_of(sheet.title, parts)
            _refuse_missing_results(xml, parts["xl/workbook.xml"])
            rows = list(_rows_of(sheet))
        _fill_merged(rows, xml)
        _notice_hidden_rows(source, rows, xml)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises whatever the damage leads to
        raise InputError(f"is a damaged workbook: {show(error)}") from None
    return _as_csv(rows)
