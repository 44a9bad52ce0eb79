"""A strip: a ladder of rungs across a pass, whose two rails are its outline.

A strip is an array with a column per rung. An outliner fills in both ends of each rung from the rung's
parameter. This module says where more rungs are needed, and turns finished strips into lobes.
Functions that add rungs return the new count, or -1 when there is no room.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Matrix
from .outline import Outline, new_outline

PARAMETER, LONGITUDE1, TIME1, LONGITUDE2, TIME2, REQUEST, SAMPLE_ROWS = range(7)
NEGLIGIBLE_TIME = 1e-6  # seconds


class DrawingBuffers(NamedTuple):
    """Room in which templates are drawn."""

    samples: Matrix[float]
    spare: Matrix[float]
    outline: Outline


@allocating
def new_drawing_buffers(buffer_scale: int) -> DrawingBuffers:
    return DrawingBuffers(
        np.empty((SAMPLE_ROWS, 256 * buffer_scale)),
        np.empty((SAMPLE_ROWS, 256 * buffer_scale)),
        new_outline(buffer_scale),
    )


@inline
def is_blank(samples: Matrix[float], sample: int) -> bool:
    return np.isnan(samples[TIME1, sample])


@inline
def copy_sample(source: Matrix[float], sample: int, target: Matrix[float], place: int) -> None:
    for row in range(REQUEST):
        target[row, unsigned(place)] = source[row, unsigned(sample)]


@kernel
def reflect(
    samples: Matrix[float], count: int, place: int, twice_longitude: float, twice_time: float
) -> None:
    """Write the rungs' images through a point: over them if `place` is 0, else in reverse from there on."""
    for sample in range(count):
        target = place + count - 1 - sample if place else sample
        x1, time1, x2, time2 = (
            samples[LONGITUDE1, sample],
            samples[TIME1, sample],
            samples[LONGITUDE2, sample],
            samples[TIME2, sample],
        )
        samples[LONGITUDE1, target], samples[TIME1, target] = (
            twice_longitude - x2,
            twice_time - time2,
        )
        samples[LONGITUDE2, target], samples[TIME2, target] = (
            twice_longitude - x1,
            twice_time - time1,
        )
