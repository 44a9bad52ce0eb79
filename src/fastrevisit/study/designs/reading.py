"""Reading a table of designs: a file, a DataFrame, a list of mappings or a set of columns."""

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from ...errors import InputError, caution, located, refuse, show
from ...readers.other_kinds import opened
from ...readers.tables.cells import Cells, Origin
from ...readers.tables.columns import Column, Layout
from ...readers.tables.documents import value_cells
from ...readers.tables.headers import key_of
from ...readers.tables.names import parse_row_name
from ...readers.tables.sources import table_text, text_cells
from ...readers.tables.table import checked
from ...text.paths import parse_path
from ..fleets.fleet import MOST_TO_PICK_FROM, parse_fleet
from ..fleets.members import FLEETS
from ..inputs import FULL_ANGLE_NAMES, LISTINGS, unknown_name
from ..schema.kinds import Area
from ..schema.metrics import METRICS
from ..schema.parameters import PARAMETERS
from ..schema.plot_options import DESIGN
from .cells import parse_column, plain_numbers
from .storing import stored_texts, unpacked
from .table import DesignColumn, DesignTable, Labels

MOST_ROWS = 1_000_000
_FILES = "a CSV, .xlsx or JSON file"
_NAME_ALIASES = (DESIGN, "designname", "label", "candidate", "rowlabel", "id")
_ALIASES = {
    "altitude": ("alt",),
    "inclination": ("inc", "incl"),
    "eccentricity": ("ecc",),
    "walker": ("walkerpattern", "pattern", "constellation", "tpf"),
    "latitude": ("lat",),
    "longitude": ("lon",),
}
# Results are ignored so that a table of them can be given back.
_PASSED_OVER = frozenset(map(key_of, (*METRICS, "status", "method_used")))
_REFUSALS = {key_of(name): str(unknown_name(name)) for name in FULL_ANGLE_NAMES} | {
    "phasing": 'phasing is not a column; give the whole pattern in a column walker, such as "8/4/1"'
}


def _refuse_count(name: str, cell: Any) -> NoReturn:
    raise refuse(name, cell, 'that number follows from walker, such as "8/4/1" for 8 in 4 planes')


def _is_count(cell: Any) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and cell.isdecimal())


def _parse_listing(name: str, folder: Path, cell: Any) -> Any:
    if name == "satellites" and _is_count(cell):
        _refuse_count(name, cell)
    if name in FLEETS:  # `only` may pick from it
        return parse_fleet(cell, folder, name, most=MOST_TO_PICK_FROM)
    return LISTINGS[name].read(cell, folder)


def _layout(folder: Path) -> Layout:
    """Return the layout of a table of designs. Relative paths in its cells start at `folder`."""
    columns = [Column("name", parse_row_name, _NAME_ALIASES, unit=None, is_text=True)]
    for name, parameter in PARAMETERS.items():
        if isinstance(parameter, Area):
            parameter = replace(parameter, folder=folder)
        columns.append(parameter.column(*_ALIASES.get(name, ())))
    columns += [Column(name, partial(_parse_listing, name, folder)) for name in LISTINGS]
    columns.append(Column("planes", partial(_refuse_count, "planes")))
    return Layout(
        tuple(columns),
        needs="altitude, walker or other keywords of a design",
        passed_over=_PASSED_OVER,
        refusals=_REFUSALS,
        most_rows=MOST_ROWS,
        too_many=f"can have {MOST_ROWS:,} rows, and has more",
    )


def _repeats_walker(name: str, cells: Any, walkers: DesignColumn | None) -> bool:
    """Return whether a column only counts each pattern's satellites or planes.

    The table that sizing gives has such columns.
    """
    if name not in ("satellites", "planes") or not isinstance(walkers, Labels):
        return False
    counts = walkers.by_row([getattr(walker, name) for walker in walkers.values], 1, float)
    numbers = plain_numbers(cells)
    return numbers is not None and bool((numbers == counts).all())


def _parsed(given: Cells, layout: Layout) -> DesignTable:
    table = checked(given, layout)
    for header in table.unread:
        caution(
            f"{table.places.source}: column {show(header)} is ignored, since it is not a keyword"
        )
    if table.row_count == 0:
        raise InputError(f"{table.places.source} has no rows, and needs one for each design")
    columns: dict[str, DesignColumn] = {}
    for column, cells in table.columns.items():  # in the layout's order, with walker first
        if not _repeats_walker(column.name, cells, columns.get("walker")):
            columns[column.name] = parse_column(table, column, cells)
    names = columns.pop("name", None)
    assert names is None or isinstance(names, Labels)
    return DesignTable(columns, names, table.row_count, table.places)


def _from_file(path: Path) -> DesignTable:
    layout = _layout(path.parent)
    with opened(path, f"{_FILES} with a row for each design") as data:
        with located(str(path)):
            text = table_text(str(path), data, layout)
        return _parsed(text_cells(str(path), text, layout), layout)


def _unpacked(value: Any) -> Any:
    """Return a value with any columns that were stored packed or indexed as lists of cells."""
    if not isinstance(value, Mapping):
        return value
    columns = {}
    for header, cells in value.items():
        with located(f"designs, column {header}"):
            columns[header] = unpacked(cells)
    return columns


def parse_designs(value: Any, folder: Path = Path()) -> DesignTable:
    """Read a table of designs, and check each cell on its own.

    A relative path starts at `folder`.
    """
    if isinstance(value, DesignTable):
        return value
    if isinstance(value, str | os.PathLike):
        return _from_file(folder / parse_path("designs", value))
    layout = _layout(folder)
    cells = value_cells("designs", _unpacked(value), layout, Origin.KEYWORDS)
    if cells is None:
        columns = "a mapping of columns, each a list with a cell for each design"
        raise refuse(
            "designs", value, f"must be {_FILES}, a DataFrame, a list of mappings or {columns}"
        )
    designs = _parsed(cells, layout)
    for name, column in designs.columns.items():
        if name in LISTINGS and isinstance(column, Labels) and isinstance(value, Mapping):
            designs.columns[name] = replace(column, texts=stored_texts(value.get(name), column))
    return designs
