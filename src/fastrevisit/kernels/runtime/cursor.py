"""Walking through a job's designs. The last axis runs fastest, and has the last word on a field."""

from typing import NamedTuple

import numpy as np

from .compiler import allocating, inline
from .job import Axis, Job
from .primitives import as_int64, unsigned
from .records import DESIGN, Design
from .types import Vector


class DesignCursor(NamedTuple):
    axes: Vector[Axis]
    values: Vector[float]
    positions: Vector[int]  # on each axis
    fields: Vector[float]
    design: Vector[Design]  # one item: the same memory as `fields`


@allocating
def new_cursor(job: Job) -> DesignCursor:
    fields = job.base.copy()
    return DesignCursor(
        job.axes, job.values, np.empty(len(job.axes), np.int64), fields, fields.view(DESIGN)
    )


@inline
def _set_axes(cursor: DesignCursor, first: int) -> None:
    for index in range(first, len(cursor.axes)):
        axis = cursor.axes[index]
        row = axis.offset + cursor.positions[index] * axis.width
        for column in range(axis.width):
            cursor.fields[unsigned(axis.first_field + column)] = cursor.values[
                unsigned(row + column)
            ]


@inline
def seek(cursor: DesignCursor, number: int) -> None:
    for index in range(len(cursor.axes) - 1, -1, -1):
        number, cursor.positions[index] = divmod(number, cursor.axes[index].length)
    _set_axes(cursor, as_int64(0))


@inline
def advance(cursor: DesignCursor) -> None:
    """There must be a next design."""
    index = len(cursor.axes) - 1
    while cursor.positions[index] + 1 == cursor.axes[index].length:
        cursor.positions[index] = 0
        index -= 1
    cursor.positions[index] += 1
    _set_axes(cursor, index)
