"""Walking through a job's designs. The last axis runs fastest, and has the last word on a field."""

from typing import NamedTuple

import numpy as np

from .compiler import allocating, inline
from .job import Axis, Job
from .primitives import unsigned, whole
from .records import DESIGN, Design
from .types import Vector


class Odometer(NamedTuple):
    axes: Vector[Axis]
    values: Vector[float]
    positions: Vector[int]  # on each axis
    fields: Vector[float]
    design: Vector[Design]  # one item: the same memory as `fields`


@allocating
def new_odometer(job: Job) -> Odometer:
    fields = job.base.copy()
    return Odometer(
        job.axes, job.values, np.empty(len(job.axes), np.int64), fields, fields.view(DESIGN)
    )


@inline
def _set_axes(odometer: Odometer, first: int) -> None:
    for index in range(first, len(odometer.axes)):
        axis = odometer.axes[index]
        row = axis.offset + odometer.positions[index] * axis.width
        for column in range(axis.width):
            odometer.fields[unsigned(axis.first_field + column)] = odometer.values[
                unsigned(row + column)
            ]


@inline
def seek(odometer: Odometer, number: int) -> None:
    for index in range(len(odometer.axes) - 1, -1, -1):
        number, odometer.positions[index] = divmod(number, odometer.axes[index].length)
    _set_axes(odometer, whole(0))


@inline
def advance(odometer: Odometer) -> None:
    """There must be a next design."""
    index = len(odometer.axes) - 1
    while odometer.positions[index] + 1 == odometer.axes[index].length:
        odometer.positions[index] = 0
        index -= 1
    odometer.positions[index] += 1
    _set_axes(odometer, index)
