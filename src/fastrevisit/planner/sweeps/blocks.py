"""A block of a sweep: the unit of work, of saving and of the file's chunks."""

from collections.abc import Iterable
from math import prod
from typing import NamedTuple

import numpy as np

from ...kernels.runtime.job import Job
from ...kernels.runtime.records import CELL
from ..places.areas import Area


class Part(NamedTuple):
    """The designs of a block that share a job. Only a table of designs makes several."""

    job: Job
    area: Area | None
    rows: np.ndarray | None = None  # which of the block's rows of that table
    lacking: tuple[str, ...] = ()  # variables that its designs cannot have


class Block(NamedTuple):
    """Some designs of a sweep, with all that a worker needs to solve them, wherever it is."""

    number: int
    parts: list[Part]
    variables: tuple[str, ...]
    loop_shape: tuple[int, ...]  # of the cells, in the order in which they are computed
    site_order: np.ndarray | None  # for each longitude of the axis, its index in a job's `sites`
    to_stored_order: tuple[int, ...]  # the transposition from there to the dataset's dimensions
    chunk: tuple[int, ...]

    def join(self, cells_of_parts: Iterable[np.ndarray]) -> np.ndarray:
        """Return the cells of the block's parts as one array, as if they were one job's."""
        each = list(cells_of_parts)
        for part, cells in zip(self.parts, each, strict=True):
            for name in part.lacking:
                cells[name] = np.nan if dtype_of(name).kind == "f" else 0
        if len(each) == 1:
            return each[0]
        rows = [part.rows for part in self.parts if part.rows is not None]
        row_count = sum(map(len, rows))
        joined = np.empty((row_count, sum(map(len, each)) // row_count), CELL)
        for own_rows, cells in zip(rows, each, strict=True):
            joined[own_rows] = cells.reshape(len(own_rows), -1)
        return joined.reshape(-1)

    def arrange(self, cells: np.ndarray) -> list[np.ndarray]:
        """Return the cells as an array for each variable, with the dataset's dimensions."""
        arrays = []
        for name in self.variables:
            column = cells[name]
            if self.site_order is not None:  # then longitude is the last loop
                column = column.reshape(prod(self.loop_shape[:-1]), -1)[:, self.site_order]
            array = column.reshape(self.loop_shape).transpose(self.to_stored_order)
            arrays.append(array.astype(dtype_of(name), order="C"))
        return arrays


def dtype_of(variable: str) -> np.dtype:
    if variable in ("status", "unreached_links", "method"):
        return np.dtype(np.int8)
    return np.dtype("<f8")
