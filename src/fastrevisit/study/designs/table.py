"""A table of designs whose cells have been parsed. A blank cell is a keyword that is not given."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...readers.tables.cells import Places
from ...readers.tables.names import made_unique

BLANK = -1  # in `Labels.codes`


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column of numbers."""

    numbers: np.ndarray  # NaN where blank

    @property
    def is_given(self) -> np.ndarray:
        return ~np.isnan(self.numbers)

    def value_at(self, row: int) -> Any:
        return self.numbers.item(row)

    def envelope(self, rows: np.ndarray) -> np.ndarray:
        """Return the least and the greatest number in these rows, as an axis. None may be blank."""
        numbers = self.numbers[rows]
        return np.unique([numbers.min(), numbers.max()])

    def coordinate(self) -> np.ndarray:
        return self.numbers

    def take(self, rows: np.ndarray) -> "Numbers":
        return Numbers(self.numbers[rows])


@dataclass(frozen=True, eq=False)
class Labels:
    """A column of values other than numbers, such as Walker patterns, regions or fleets."""

    values: Sequence[Any]  # the different ones; only names may repeat
    texts: Sequence[str]  # what a dataset shows for each
    codes: np.ndarray  # for each row, an index into `values` and `texts`, or BLANK

    @property
    def is_given(self) -> np.ndarray:
        return self.codes != BLANK

    def value_at(self, row: int) -> Any:
        return self.values[self.codes[row]]

    def distinct(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the different values in these rows as an axis, and each row's position on it."""
        codes, positions = np.unique(self.codes[rows], return_inverse=True)
        return np.array([self.values[code] for code in codes], object), positions

    def envelope(self, rows: np.ndarray) -> np.ndarray:
        """Return the different values in these rows, as an axis."""
        return self.distinct(rows)[0]

    def by_row(self, for_each_value: Sequence[Any], if_blank: Any, dtype: Any) -> np.ndarray:
        """Spread an item for each of `values` over the rows. A blank row gets `if_blank`."""
        return np.array([*for_each_value, if_blank], dtype)[self.codes]

    def coordinate(self) -> np.ndarray:
        return self.by_row(self.texts, "", object)

    def take(self, rows: np.ndarray) -> "Labels":
        return Labels(self.values, self.texts, self.codes[rows])


DesignColumn = Numbers | Labels


@dataclass(frozen=True, eq=False)
class DesignTable:
    """A parsed table with a row for each design, and a column for each keyword."""

    columns: dict[str, DesignColumn]  # by keyword
    names: Labels | None
    count: int  # of rows
    places: Places = field(default=Places("designs"))

    def axis(self) -> np.ndarray:
        """Return a different label for each row: its name, or else its number from 0."""
        if self.names is None:
            return np.arange(self.count)
        names = self.names.coordinate().tolist()
        return np.array(made_unique([name or str(row) for row, name in enumerate(names)]), object)

    def row(self, row: int) -> dict[str, Any]:
        """Return the values that one row gives, by keyword."""
        given = {name: column for name, column in self.columns.items() if column.is_given[row]}
        return {name: column.value_at(row) for name, column in given.items()}

    def take(self, rows: np.ndarray) -> "DesignTable":
        columns = {name: column.take(rows) for name, column in self.columns.items()}
        names = self.names and self.names.take(rows)
        return DesignTable(columns, names, len(rows))
