"""Parsing one column of a table of designs: numbers all at once, and each other cell once."""

import math
import os
from collections.abc import Hashable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...errors import printable
from ...readers.tables.columns import Column
from ...readers.tables.names import LONGEST_NAME, are_plain_names
from ...readers.tables.sheets import NUMERALS
from ...readers.tables.table import Table
from ...text.spelling import counted
from ...text.values import unwrapped
from ..fleets.members import FLEETS, count_flying
from ..inputs import LISTINGS
from ..labels import label_of
from ..regions.region import distinct_regions
from ..schema.kinds import SSO, Number
from ..schema.parameters import PARAMETERS
from .table import BLANK, DesignColumn, Labels, Numbers

MOST_NAMED = 3  # places, in the text that stands for a list of them
_PLAIN_NUMBERS = {float, int, np.float64, np.int64, type(None)}
_NOT_NUMERALS = dict.fromkeys(map(ord, NUMERALS))


class _Parsed(NamedTuple):
    """The different cells of a column."""

    cells: list[Any]
    values: list[Any]  # None for a blank
    positions: np.ndarray  # of each row's cell in `cells`


def _is_blank(cell: Any) -> bool:
    """Return whether a cell is blank. pandas and NumPy write a blank as NaN, NA or NaT."""
    cell = unwrapped(cell)
    if isinstance(cell, str):
        return cell.strip() in ("", "nan", "NaN", "NaT")
    if isinstance(cell, float):
        return math.isnan(cell)
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")


def _key_of(cell: Any) -> Any:
    """Return a key that equal cells share, so that each is parsed once.

    The key includes the type, since True equals 1. A list or a table is known by its identity.
    """
    if isinstance(cell, str | int | float | os.PathLike):
        return type(cell), cell
    return id(cell)


def _parse_cell(table: Table, column: Column, cell: Any, row: int) -> Any:
    if _is_blank(cell) and not (column.is_text and isinstance(cell, str)):
        return None
    return table.read(column, cell, row)


def _parse_distinct(table: Table, column: Column, cells: list[Any]) -> _Parsed:
    keys: Any = cells
    if not set(map(type, cells)) <= {str, type(None)}:
        keys = map(_key_of, cells)
    numbers: dict[Hashable, int] = {}
    positions = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
    firsts = np.unique(positions, return_index=True)[1].tolist()
    values = [_parse_cell(table, column, cells[first], first) for first in firsts]
    return _Parsed([cells[first] for first in firsts], values, positions)


def plain_numbers(cells: Any) -> np.ndarray | None:
    """Return the cells as floats, with NaN for a blank, or None unless all are bare numbers."""
    if isinstance(cells, np.ndarray):
        return cells.astype(float)
    kinds = set(map(type, cells))
    try:
        if kinds <= _PLAIN_NUMBERS:
            return np.array(cells, float)
        if kinds == {str} and not "".join(cells).translate(_NOT_NUMERALS):
            return np.array([float(cell or "nan") for cell in cells])
    except (ValueError, OverflowError):
        pass
    return None


def _refuse_out_of_range(
    table: Table, column: Column, cells: Any, numbers: np.ndarray, parameter: Number
) -> None:
    is_out = (numbers < parameter.low) | (numbers > parameter.high)
    is_out |= numbers == parameter.excluded_end
    if parameter.is_count:
        is_out |= np.floor(numbers) < numbers
    if is_out.any():
        row = int(is_out.argmax())
        table.read(column, unwrapped(cells[row]), row)  # which refuses it


def _listing_text(name: str, cell: Any, value: Any) -> str:
    """Return the text that stands for a list in a dataset: its file's name, or what it holds."""
    if name == "only":
        return ", ".join(value)
    if isinstance(cell, str | os.PathLike):
        return Path(cell).name
    if name in FLEETS:
        return counted(count_flying(value), "satellite")
    if len(value.names) <= MOST_NAMED:
        return ", ".join(value.names)
    return counted(len(value.names), "site" if name == "sites" else "station")


def _listings(name: str, parsed: _Parsed) -> Labels:
    given = [index for index, value in enumerate(parsed.values) if value is not None]
    values = [parsed.values[index] for index in given]
    texts = [_listing_text(name, parsed.cells[index], parsed.values[index]) for index in given]
    texts = [printable(text, one_line=True)[:LONGEST_NAME] for text in texts]
    texts = [text.encode(errors="replace").decode() for text in texts]
    codes = np.full(len(parsed.values), BLANK)
    codes[given] = np.arange(len(given))
    return Labels(values, texts, codes[parsed.positions])


def _labels(name: str, parsed: _Parsed) -> Labels:
    """Return parsed cells as a column of labels. Cells spelt differently may share one value."""
    values = [value for value in dict.fromkeys(parsed.values) if value not in (None, "")]
    code_of = {value: code for code, value in enumerate(values)}
    codes = np.array([code_of.get(value, BLANK) for value in parsed.values], np.int64)
    if name == "region":
        values = distinct_regions(values)
    return Labels(values, list(map(label_of, values)), codes[parsed.positions])


def parse_column(table: Table, column: Column, cells: Any) -> DesignColumn:
    """Parse the cells of one column, and raise InputError for the first bad one."""
    parameter = PARAMETERS.get(column.name)
    if isinstance(parameter, Number):
        numbers = plain_numbers(cells)
        if numbers is not None:
            numbers = numbers / column.per_ours
            _refuse_out_of_range(table, column, cells, numbers, parameter)
            return Numbers(numbers + 0.0)  # no negative zero

    if isinstance(cells, np.ndarray):
        cells = cells.tolist()
    if column.name == "name" and are_plain_names(cells):
        return Labels(cells, cells, np.arange(len(cells)))
    parsed = _parse_distinct(table, column, cells)
    if column.name in LISTINGS:
        return _listings(column.name, parsed)
    if isinstance(parameter, Number) and SSO not in parsed.values:
        return Numbers(np.array(parsed.values, float)[parsed.positions])
    return _labels(column.name, parsed)
