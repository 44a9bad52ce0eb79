"""Reading a table of designs: a file, a DataFrame, a list of mappings or a set of columns."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from ...errors import InputError, caution, located, refuse, show, suggestion
from ...readers.decoding import read_bytes
from ...readers.tables import by_column
from ...readers.tables.by_column import CellTable
from ...readers.tables.columns import ROW_LABEL, Column, Layout, is_note
from ...readers.tables.csv_parts import has_header
from ...readers.tables.files import table_text
from ...readers.tables.names import parse_row_name
from ...readers.tables.table import is_frame
from ...text.paths import parse_path
from ...text.spelling import key_name
from ...text.values import is_flat_list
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
_FORMS = "a CSV or .xlsx file, a DataFrame, a list of mappings or a mapping of columns"
_NAME_ALIASES = (DESIGN, "design_name", "label", "candidate", ROW_LABEL, "id")
_ALIASES = {
    "altitude": ("alt",),
    "inclination": ("inc", "incl"),
    "eccentricity": ("ecc",),
    "walker": ("walker_pattern", "pattern", "constellation", "t/p/f"),
    "latitude": ("lat",),
    "longitude": ("lon",),
}
# Results are ignored so that a table of them can be given back, and so are pandas' row numbers.
_PASSED_OVER = {*METRICS, "status", "method_used", "unnamed:_0", "index"}


def _is_passed_over(spelling: str) -> bool:
    return spelling in _PASSED_OVER or is_note(spelling) or spelling.startswith("#")


def _refuse_unknown(header: str, spelling: str) -> None:
    if spelling in FULL_ANGLE_NAMES:
        raise unknown_name(header)
    if not _is_passed_over(spelling):
        advice = suggestion(spelling, ("name", *PARAMETERS, *LISTINGS))
        if spelling == "phasing":
            advice = 'give the whole pattern in a column walker, such as "8/4/1"'
        remedy = f"to keep it as a note, head it {show(f'#{header}')}"
        raise InputError(f"unknown column {show(header)}; {advice} (or, {remedy})")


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
        unknown="ignore",
        on_ignored=_refuse_unknown,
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


def _parsed(table: CellTable) -> DesignTable:
    if table.row_count == 0:
        raise InputError(f"{table.places.source} has no rows, and needs one for each design")
    columns: dict[str, DesignColumn] = {}
    for column, cells in table.columns:  # in the layout's order, so walker is before its counts
        if not _repeats_walker(column.name, cells, columns.get("walker")):
            columns[column.name] = parse_column(table, column, cells)
    names = columns.pop("name", None)
    assert names is None or isinstance(names, Labels)
    return DesignTable(columns, names, table.row_count, table.places)


def _from_file(path: Path) -> DesignTable:
    layout = _layout(path.parent)
    with located(str(path)):
        text = table_text(path, read_bytes(path), partial(has_header, layout=layout))
    with suppress(InputError):  # the full reading finds it again, and quotes the cell as it is
        if plain := by_column.from_plain_numbers(path, text, layout):
            return _parsed(plain)

    table = by_column.from_csv(path, text, layout)
    for header in table.unread:
        if not _is_passed_over(key_name(header)) and header != ROW_LABEL:
            caution(f"{path}: column {show(header)} is ignored, since it is not a keyword")
    return _parsed(table)


def _from_columns(value: Mapping[Any, Any], layout: Layout) -> DesignTable:
    table = []
    for header, cells in value.items():
        with located(f"designs, column {header}"):
            cells = unpacked(cells)
        if not is_flat_list(cells) or not hasattr(cells, "__len__"):
            problem = "must be a list with a cell for each design; or give a list of mappings"
            raise refuse(f"designs[{show(header)}]", cells, problem)
        table.append((header, cells))
    designs = _parsed(by_column.from_columns("designs", table, layout))
    for name, column in designs.columns.items():
        if name in LISTINGS and isinstance(column, Labels):
            designs.columns[name] = replace(column, texts=stored_texts(value.get(name), column))
    return designs


def parse_designs(value: Any, folder: Path = Path()) -> DesignTable:
    """Read a table of designs, and check each cell on its own.

    A relative path starts at `folder`.
    """
    if isinstance(value, DesignTable):
        return value
    if isinstance(value, str | os.PathLike):
        return _from_file(folder / parse_path("designs", value))
    layout = _layout(folder)
    if is_frame(value):
        return _parsed(by_column.from_frame("designs", value, layout))
    if isinstance(value, Mapping):
        return _from_columns(value, layout)
    if getattr(getattr(value, "dtype", None), "names", None):  # NumPy's records
        return _from_columns({name: value[name] for name in value.dtype.names}, layout)
    if is_flat_list(value):
        return _parsed(by_column.from_mappings("designs", value, layout))
    raise refuse("designs", value, f"must be {_FORMS}")
