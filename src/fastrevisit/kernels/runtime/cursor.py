"""Walking through a job's designs. The last axis runs fastest, and overrides earlier ones."""

from typing import NamedTuple

import numpy as np

from .compiler import allocating, inline
from .job import Axis, Job
from .primitives import as_int64, unsigned
from .records import DESIGN, Design
from .types import Vector


class DesignCursor(NamedTuple):
    """One of a job's designs, and its place on each axis."""

    axes: Vector[Axis]
    values: Vector[float]
    positions: Vector[int]  # on each axis
    fields: Vector[float]
    design: Vector[Design]  # one item: the same memory as `fields`


@allocating
def new_cursor(job: Job) -> DesignCursor:
    """Allocate a cursor, which must `seek` before its design is read."""
    fields = job.base.copy()
    return DesignCursor(
        axes=job.axes,
        values=job.values,
        positions=np.empty(len(job.axes), np.int64),
        fields=fields,
        design=fields.view(DESIGN),
    )


@inline
def _set_axes(cursor: DesignCursor, first: int) -> None:
    """Copy into the design the current values of the axes from `first` on."""
    for index in range(first, len(cursor.axes)):
        axis = cursor.axes[index]
        row = axis.offset + cursor.positions[index] * axis.width
        for column in range(axis.width):
            value = cursor.values[unsigned(row + column)]
            cursor.fields[unsigned(axis.first_field + column)] = value


@inline
def seek(cursor: DesignCursor, number: int) -> None:
    """Go to the design with this number, from 0."""
    for index in range(len(cursor.axes) - 1, -1, -1):
        number, position = divmod(number, cursor.axes[index].length)
        cursor.positions[index] = position
    _set_axes(cursor, as_int64(0))


@inline
def advance(cursor: DesignCursor) -> None:
    """Go to the next design. There must be one."""
    index = len(cursor.axes) - 1
    while cursor.positions[index] + 1 == cursor.axes[index].length:
        cursor.positions[index] = 0
        index -= 1
    cursor.positions[index] += 1
    _set_axes(cursor, index)
