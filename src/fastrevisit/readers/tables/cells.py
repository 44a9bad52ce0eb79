"""A table's cells as they were given, and how Python's kinds of table give them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import Enum, auto
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError, located, refuse
from .columns import Layout
from .headers import ROW_LABEL
from .names import unescape_formula


class Origin(Enum):
    """Where a table comes from, which says what it may hold besides its values."""

    SHEET = auto()  # a CSV file or a workbook: as an export, and its cells are text as it is shown
    EXPORT = auto()  # a DataFrame or a JSON file: it may have columns of remarks, and totals
    KEYWORDS = auto()  # mappings that were typed, where an unknown key is a slip
    STORED = auto()  # the same, in a form that a stored sweep has, so any name is just a name


class Places(NamedTuple):
    """Where a table's rows were given, for messages."""

    source: str
    form: str = "{}[{}]"  # of the source and a row's label
    labels: Sequence[object] | None = None  # by default, the positions

    def of(self, row: int) -> str:
        return self.form.format(self.source, row if self.labels is None else self.labels[row])


class Cells(NamedTuple):
    """A table that has not been checked."""

    headers: list[str]
    # Gives the cells under one header: a list with None or "" for a blank, or an array of numbers
    # with NaN. Mappings may have thousands of keys, so a column is made only when it is wanted.
    column: Callable[[int], Any]
    row_count: int
    places: Places
    origin: Origin
    heading: str = ""  # where the headers were given, unless each row has its own

    def records(self) -> Iterator[dict[str, Any]]:
        """Yield each row as a mapping from the headers to its cells."""
        columns: list[Any] = [
            as_list(self.column(position)) for position in range(len(self.headers))
        ]
        if self.origin is Origin.SHEET:
            columns = [map(unescape_formula, cells) for cells in columns]
        return (dict(zip(self.headers, row, strict=True)) for row in zip(*columns, strict=True))


def as_list(cells: Any) -> list[Any]:
    if isinstance(cells, np.ndarray):
        return np.where(np.isnan(cells), np.array(None), cells).tolist()
    return cells


def _as_column(cells: Any) -> Any:
    """Return a series or an array of numbers as an array, and any other cells as a list."""
    dtype = getattr(cells, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "iuf" and not np.ma.is_masked(cells):
        numbers = np.asarray(cells)
        if dtype.kind == "f" and dtype.itemsize < 8:
            return numbers.astype(str).astype(float)  # so that float32(97.4) means 97.4
        return numbers
    if hasattr(cells, "isna"):
        return np.where(cells.isna(), np.array(None), np.asarray(cells.astype(object))).tolist()
    return list(cells)


def from_columns(
    name: str, pairs: Sequence[tuple[object, Any]], layout: Layout, origin: Origin
) -> Cells:
    """Return the table of some pairs of a header and its cells."""
    lengths = [len(cells) for _, cells in pairs]
    with located(name):
        layout.check_count(max(lengths, default=0))
        if len(set(lengths)) > 1:
            found = ", ".join(f"{header} has {len(cells):,}" for header, cells in pairs)
            raise InputError(f"the columns must be equally long, but {found}")
    return Cells(
        headers=[str(header) for header, _ in pairs],
        column=lambda position: _as_column(pairs[position][1]),
        row_count=max(lengths, default=0),
        places=Places(name),
        origin=origin,
        heading=name,
    )


def is_frame(value: Any) -> bool:
    """Return whether a value is a DataFrame, without importing pandas."""
    return hasattr(value, "columns") and hasattr(value, "iloc")


def from_frame(name: str, frame: Any, layout: Layout) -> Cells:
    """Return the table of a DataFrame, with any index that has a name or holds text."""
    pairs = list(frame.items())
    for position, header in enumerate(frame.index.names):
        level = frame.index.get_level_values(position)
        may_name_rows = header is not None or level.inferred_type == "string"
        if layout.count_known([header]) and header not in frame.columns:
            pairs.append((header, level))
        elif may_name_rows and ROW_LABEL not in dict(pairs):
            pairs.append((ROW_LABEL, level))
    return from_columns(name, pairs, layout, Origin.EXPORT)._replace(row_count=len(frame))


def from_mappings(places: Places, items: Iterable[Any], layout: Layout, origin: Origin) -> Cells:
    """Return the table with a row for each mapping. A missing key is a blank."""
    rows = list(islice(items, layout.most_rows + 1))
    with located(places.source):
        layout.check_count(len(rows))
    if not all(issubclass(kind, Mapping) for kind in set(map(type, rows))):
        row = next(row for row, item in enumerate(rows) if not isinstance(item, Mapping))
        raise refuse(places.of(row), rows[row], f"must be a mapping with {layout.needs}")
    keys = list(dict.fromkeys(chain.from_iterable(rows)))
    return Cells(
        headers=list(map(str, keys)),
        column=lambda position: [item.get(keys[position]) for item in rows],
        row_count=len(rows),
        places=places,
        origin=origin,
    )
