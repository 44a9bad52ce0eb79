"""A few designs of a table, printed with a column each."""

import shutil
from typing import Any
from unicodedata import east_asian_width

import xarray as xr

from ..api.result import value_in_words
from ..errors import printable
from ..store.netcdf import read_values
from ..study.inputs import INPUTS
from ..study.schema.metrics import METRICS, STATUSES
from ..study.schema.plot_options import DESIGN
from ..study.wording import amount, is_blank

MOST_DESIGNS = 24
NO_VALUE = "-"
_GAP = "  "
_HEADING_WIDTH = 22


def _width(text: str) -> int:
    """Return how many columns of a terminal the text takes."""
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text)


def _cells(name: str, values: list[Any]) -> list[str]:
    cells = []
    for value in values:
        if is_blank(value):
            cells.append(NO_VALUE)
        elif name == "status":
            cells.append(STATUSES[value])
        elif name in METRICS:
            cells.append(value_in_words(name, value))
        else:
            cells.append(printable(amount(name, value, digits=6), one_line=True))
    return cells


def _rows(dataset: xr.Dataset) -> dict[str, list[str]]:
    """Return the cells of each printed row, by its heading.

    The rows are the designs' names, the table's columns, and the results that any design has.
    """
    columns = [name for name in INPUTS if name in dataset.coords and DESIGN in dataset[name].dims]
    if "days" in dataset.coords and "days" not in columns:
        dataset = dataset.assign_coords(days=dataset["days"].broadcast_like(dataset["status"]))
        columns.append("days")
    results = [name for name in (*METRICS, "status") if name in dataset]
    rows = {
        name: _cells(name, read_values(dataset[name]).reshape(-1).tolist())
        for name in (DESIGN, *columns, *results)
    }
    return {name: cells for name, cells in rows.items() if set(cells) != {NO_VALUE}}


def _folds(widths: list[int]) -> list[list[int]]:
    """Split the designs into runs whose columns fit across the terminal together."""
    room = shutil.get_terminal_size((120, 24)).columns - _HEADING_WIDTH
    folds: list[list[int]] = []
    used = room
    for design, width in enumerate(widths):
        used += len(_GAP) + width
        if used > room:
            folds.append([])
            used = len(_GAP) + width
        folds[-1].append(design)
    return folds


def side_by_side(dataset: xr.Dataset) -> list[str]:
    """Return the lines that show a dataset's designs with a column each.

    There are none unless the dataset holds a few designs of a table, and nothing else is swept.
    """
    count = dataset.sizes.get(DESIGN, 0)
    if not 0 < count <= MOST_DESIGNS or dataset["status"].size > count:
        return []
    rows = _rows(dataset)
    widths = [max(map(_width, cells)) for cells in zip(*rows.values(), strict=True)]
    lines = []
    for fold in _folds(widths):
        lines.append("")
        for heading, cells in rows.items():
            padded = [" " * (widths[each] - _width(cells[each])) + cells[each] for each in fold]
            lines.append(_GAP.join([heading.ljust(_HEADING_WIDTH), *padded]))
    return lines
