"""How much of some longitudes lands on the stretches of a circle, over the steps of a long window.

At step k, everything lies k drifts further east. Let ρ be the density of those offsets, which
repeats at the spacing, and G its second integral. The longitudes from w to e then overlap a stretch
from a to b by

    G(b - w) - G(a - w) - G(b - e) + G(a - e)

in all. G is tabulated once for all the circles of a design, so that none need list its landings. It
serves a track that repeats as well as one that slides. Longitudes are in radians.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from ...units import DEGREE
from ..geometry.numerics import floor
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.job import Job
from ..runtime.primitives import unsigned
from ..runtime.types import Vector
from ..template.lobes import Lobe
from .landings import Target
from .window import Window

BINS = 1 << 13  # in a spacing. Each offset is shared between the two nearest
FEWEST_LANDINGS = 200  # for the table to pay
# The bins blur the ends of a stretch, so a region's stretches must be so many wide on average.
FEWEST_BINS = 16
# The time in view is what the gaps leave of the window, so a small error in those is a large one in
# it. That error is about the blurred share of a stretch, times the longest gap's share of the
# window. It grows with the root of the steps beyond these, and may be this share of that time.
STEPS_OF_LEAST_ERROR = 50_000
MOST_ERROR = 0.02
# The steps near the window's end are listed one by one. They are this share of it, or 4, 16 or 64
# times that if the gaps are long, so that neighbouring circles seldom need different tables.
LEAST_END_SHARE = 1 / 256
NO_STEPS = 0  # in place of a table's last step


class DriftTable(NamedTuple):
    """G, in bins, for steps from 1 on. Only the part that repeats is kept."""

    values: Vector[float]  # at each bin's west end, and at the last one's east end
    made_for: Vector[float]  # the drift in spacings, and the last step
    mean_samples: float  # in a stretch of one of the region's rows


@allocating
def new_drift_table(job: Job) -> DriftTable:
    """Allocate a table, which is empty unless the job has a region's rows."""
    ranges = job.longitude_ranges
    samples = 0
    for index in range(len(ranges)):
        samples += ranges[index].end - ranges[index].first
    size = BINS + 1 if samples > 0 else 0
    return DriftTable(np.empty(size), np.zeros(2), samples / max(len(ranges), 1))


@kernel
def _tabulate(table: DriftTable, drift: float, last_step: int) -> None:
    """Fill the table for a drift, which is given in spacings."""
    values = table.values
    for index in range(BINS + 1):
        values[index] = 0.0
    for step_number in range(1, last_step + 1):
        spacings = step_number * drift
        offset = (spacings - np.floor(spacings)) * BINS
        index = min(int(offset), BINS - 1)
        values[unsigned(index)] += index + 1 - offset
        values[unsigned(index + 1)] += offset - index
    values[0] += values[BINS]

    mean_density = last_step / BINS
    slope = 0.0
    value = 0.0
    for index in range(BINS):
        slope += values[index] - mean_density
        values[index] = value
        value += slope
    values[BINS] = value
    for index in range(BINS + 1):  # a straight line changes no overlap, and this one makes G repeat
        values[index] -= value * index * (1 / BINS)


@inline
def prepare_table(
    table: DriftTable, target: Target, lobe: Lobe, last_end: float, window: Window
) -> int:
    """Fill the table if it suits a lobe's gaps, and return its last step; or else NO_STEPS.

    The last of those gaps ends at `last_end` (s) in step 0. At each of the table's steps, they all
    lie inside the window.
    """
    lattice = target.lattice[0]
    end_share = LEAST_END_SHARE
    while end_share < 1 and end_share * window.length < last_end + lattice.step:
        end_share *= 4
    last_step = floor((1 - end_share) * window.length * lattice.inverse_step)

    stretch = table.mean_samples * target.landing[0].sample_width * lattice.inverse_spacing
    width = (lobe.east - lobe.west) * lattice.inverse_spacing
    if stretch * BINS < FEWEST_BINS or last_step * (stretch + width) < FEWEST_LANDINGS:
        return NO_STEPS
    duration = 0.5 * (lobe.first_exit + lobe.last_exit - lobe.first_entry - lobe.last_entry)
    in_view = min(lattice.lobe_count * width * duration * lattice.inverse_step, 1.0)
    error = last_end / (window.length * stretch * BINS) * sqrt(1 + last_step / STEPS_OF_LEAST_ERROR)
    if error > MOST_ERROR * in_view and not window.instantaneous:
        return NO_STEPS

    drift = lattice.drift * lattice.inverse_spacing
    if table.made_for[0] != drift or table.made_for[1] != last_step:
        table.made_for[0] = drift
        table.made_for[1] = last_step
        _tabulate(table, drift, last_step)
    return last_step


@inline
def _repeating_part(table: DriftTable, bins: float) -> float:
    """Return G, less the parabola of the mean density, at a longitude in bins."""
    whole = np.floor(bins)
    share = bins - whole
    index = unsigned(int(whole) & (BINS - 1))
    west = table.values[index]
    between = west + share * (table.values[index + unsigned(1)] - west)
    # G is straight within a bin, and that parabola is not.
    return between + table.made_for[1] * (0.5 / BINS) * share * (1 - share)


@inline
def landed_west_of(table: DriftTable, target: Target, x: float) -> float:
    """Return the integral, up to longitude x on the Earth in step 0, of the count of landings.

    It has some constant added, so only a difference of two means anything.
    """
    lattice = target.lattice[0]
    to_bins = BINS * lattice.inverse_spacing
    bins = 0.0
    for index in range(target.landing[0].stretch_count):
        stretch = target.stretches[unsigned(index)]
        to_west = (stretch.west * DEGREE - x) * to_bins
        to_east = (stretch.east * DEGREE - x) * to_bins
        bins += _repeating_part(table, to_west) - _repeating_part(table, to_east)
        bins += table.made_for[1] * (1 / BINS) * (to_east - to_west) * x * to_bins
    return bins * lattice.spacing * (1 / BINS)
