"""The samples from which a template is drawn, and the buffers that hold them.

A sample is a line across the pass, between two points of its outline. A drawing routine computes
both points from one parameter, which grows along the pass. The samples' first points make the
outline's first side, and their second points make its second side:

    routine            a sample is at one                first point        second point
    outline_cone       longitude from the orbit's node   the entry          the exit
    outline_approach   longitude from the orbit's node   closest approach   the same
    outline_traced     time                              the west edge      the east edge

A *blank* sample has only its parameter so far. An *empty* one sees nothing: its second time is
before its first.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline
from ..runtime.primitives import unsigned
from ..runtime.types import Matrix
from .outline import Outline, new_outline

# An array of samples has a column for each sample, and these rows.
PARAMETER = 0
LONGITUDE1 = 1  # radians
TIME1 = 2  # seconds; NaN in a blank sample
LONGITUDE2 = 3
TIME2 = 4
REQUEST = 5  # while refining, the parameter of a sample to insert after this one, or NaN for none
SAMPLE_ROWS = 6

NEGLIGIBLE_TIME = 1e-6  # seconds; anything shorter is rounding


class DrawingBuffers(NamedTuple):
    """The working arrays of the drawing routines."""

    samples: Matrix[float]
    spare: Matrix[float]  # of the same shape, for a second set of samples or other scratch work
    outline: Outline


@allocating
def new_drawing_buffers(buffer_scale: int) -> DrawingBuffers:
    """Allocate the working arrays, `buffer_scale` times their usual size."""
    return DrawingBuffers(
        samples=np.empty((SAMPLE_ROWS, 256 * buffer_scale)),
        spare=np.empty((SAMPLE_ROWS, 256 * buffer_scale)),
        outline=new_outline(buffer_scale),
    )


@inline
def set_blank(samples: Matrix[float], sample: int, parameter: float) -> None:
    """Give a sample its parameter, and mark its points as yet to be computed."""
    samples[PARAMETER, sample] = parameter
    samples[TIME1, sample] = np.nan


@inline
def is_blank(samples: Matrix[float], sample: int) -> bool:
    """Return whether a sample's points are yet to be computed."""
    return np.isnan(samples[TIME1, sample])


@inline
def copy_sample(source: Matrix[float], sample: int, target: Matrix[float], place: int) -> None:
    """Copy a sample's parameter and both its points to column `place` of `target`."""
    for row in range(PARAMETER, TIME2 + 1):
        target[row, unsigned(place)] = source[row, unsigned(sample)]


@inline
def reflect_sample(
    samples: Matrix[float], sample: int, place: int, twice_longitude: float, twice_time: float
) -> None:
    """Write a sample's reflection through a point to column `place`, which may be its own.

    The image of (longitude, time) is (twice_longitude - longitude, twice_time - time). The first
    point's image is the second point, and the reverse. The parameter is not written.
    """
    longitude1 = samples[LONGITUDE1, sample]
    time1 = samples[TIME1, sample]
    longitude2 = samples[LONGITUDE2, sample]
    time2 = samples[TIME2, sample]
    samples[LONGITUDE1, place] = twice_longitude - longitude2
    samples[TIME1, place] = twice_time - time2
    samples[LONGITUDE2, place] = twice_longitude - longitude1
    samples[TIME2, place] = twice_time - time1
