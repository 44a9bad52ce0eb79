"""A table of designs whose cells have been parsed. A blank cell is a keyword that is not given."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...readers.tables.by_column import Places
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
        """The least and the greatest in these rows, as an axis. None of them may be blank."""
        numbers = self.numbers[rows]
        return np.unique([numbers.min(), numbers.max()])

    def coordinate(self) -> np.ndarray:
        return self.numbers

    def take(self, rows: np.ndarray) -> "Numbers":
        return Numbers(self.numbers[rows])


@dataclass(frozen=True, eq=False)
class Labels:
    """A column of anything else, such as Walker patterns, regions or fleets."""

    values: Sequence[Any]  # the different ones; only names may repeat
    texts: Sequence[str]  # what a dataset shows for each
    codes: np.ndarray  # for each row, an index into those, or BLANK

    @property
    def is_given(self) -> np.ndarray:
        return self.codes != BLANK

    def value_at(self, row: int) -> Any:
        return self.values[self.codes[row]]

    def distinct(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The different values in these rows, as an axis; and each row's position on it."""
        codes, positions = np.unique(self.codes[rows], return_inverse=True)
        return np.array([self.values[code] for code in codes], object), positions

    def envelope(self, rows: np.ndarray) -> np.ndarray:
        return self.distinct(rows)[0]

    def by_row(self, for_each_value: Sequence[Any], if_blank: Any, dtype: Any) -> np.ndarray:
        return np.array([*for_each_value, if_blank], dtype)[self.codes]

    def coordinate(self) -> np.ndarray:
        return self.by_row(self.texts, "", object)

    def take(self, rows: np.ndarray) -> "Labels":
        return Labels(self.values, self.texts, self.codes[rows])


DesignColumn = Numbers | Labels


@dataclass(frozen=True, eq=False)
class DesignTable:
    columns: dict[str, DesignColumn]  # by keyword
    names: Labels | None
    count: int  # of rows
    places: Places = field(default=Places("designs"))

    def axis(self) -> np.ndarray:
        """A different label for each row: its name, or else its number from 0."""
        if self.names is None:
            return np.arange(self.count)
        names = self.names.coordinate().tolist()
        return np.array(made_unique([name or str(row) for row, name in enumerate(names)]), object)

    def row(self, row: int) -> dict[str, Any]:
        """The values that it gives."""
        given = {name: column for name, column in self.columns.items() if column.is_given[row]}
        return {name: column.value_at(row) for name, column in given.items()}

    def take(self, rows: np.ndarray) -> "DesignTable":
        columns = {name: column.take(rows) for name, column in self.columns.items()}
        names = self.names and self.names.take(rows)
        return DesignTable(columns, names, len(rows))
