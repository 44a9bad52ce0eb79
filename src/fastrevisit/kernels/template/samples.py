"""A strip: a ladder of rungs across a pass, whose two rails are its outline.

A strip is an array with a column per rung. An outliner fills in both ends of each rung from the rung's
parameter. This module says where more rungs are needed, and turns finished strips into lobes.
Functions that add rungs return the new count, or -1 when there is no room.
"""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import parabola_vertex
from ..geometry.orbit import Orbit
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Matrix
from ..runtime.units import QUARTER, TURN
from .lobes import Template
from .outline import Outline, add_outline, new_outline

PARAMETER, LONGITUDE1, TIME1, LONGITUDE2, TIME2, REQUEST, SAMPLE_ROWS = range(7)
FINEST_STEP = 1e-5  # rungs come no closer than this in their parameter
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
def _insert_requested(samples: Matrix[float], count: int, added: int) -> int:
    """Put a blank rung after each rung whose FLAG holds a parameter for it."""
    if count + added > samples.shape[1]:
        return -1
    total, sample = count + added, count - 1
    while added > 0:
        parameter = samples[REQUEST, sample]
        if parameter == parameter:
            samples[PARAMETER, sample + added], samples[TIME1, sample + added] = parameter, np.nan
            added -= 1
        copy_sample(samples, sample, samples, sample + added)
        sample -= 1
    return total


@inline
def _clear_requests(samples: Matrix[float], count: int) -> None:
    for sample in range(count):
        samples[REQUEST, sample] = np.nan


@kernel
def refine_bends(
    samples: Matrix[float], count: int, seconds_per_radian: float, tolerance: float
) -> int:
    """Halve the steps next to every rung where a rail bends by more than the tolerance allows."""
    _clear_requests(samples, count)
    added = 0
    for sample in range(1, count - 1):
        rough = False
        for row in (LONGITUDE1, LONGITUDE2):
            x, time = samples[row, sample - 1], samples[row + 1, sample - 1]
            near_x, near_time = (
                (samples[row, sample] - x) * seconds_per_radian,
                samples[row + 1, sample] - time,
            )
            far_x, far_time = (
                (samples[row, sample + 1] - x) * seconds_per_radian,
                samples[row + 1, sample + 1] - time,
            )
            # A chord over two steps strays four times as far from a curve as a chord over one.
            area = near_x * far_time - near_time * far_x
            rough |= area * area > 16 * tolerance * tolerance * (
                far_x * far_x + far_time * far_time
            )
        if rough:
            for step in range(sample - 1, sample + 1):
                before, after = samples[PARAMETER, step], samples[PARAMETER, step + 1]
                if after - before > FINEST_STEP and np.isnan(samples[REQUEST, step]):
                    samples[REQUEST, step] = 0.5 * (before + after)
                    added += 1
    return _insert_requested(samples, count, added)


@inline
def _request_sample(samples: Matrix[float], count: int, near: int, parameter: float) -> int:
    step = near if parameter > samples[PARAMETER, near] else near - 1
    if not (0 <= step < count - 1 and np.isnan(samples[REQUEST, step])):
        return 0
    if (
        not samples[PARAMETER, step] + FINEST_STEP
        < parameter
        < samples[PARAMETER, step + 1] - FINEST_STEP
    ):
        return 0
    samples[REQUEST, step] = parameter
    return 1


@kernel
def refine_tips(samples: Matrix[float], count: int) -> int:
    """Add a rung wherever a rail turns back in longitude: those tips decide which sites are seen."""
    _clear_requests(samples, count)
    parameter, added = samples[PARAMETER], 0
    for row in (LONGITUDE1, LONGITUDE2):
        x = samples[row]
        for sample in range(1, count - 1):
            before, here, after = (
                x[unsigned(sample - 1)],
                x[unsigned(sample)],
                x[unsigned(sample + 1)],
            )
            if (here - before) * (after - here) < 0:
                tip = parabola_vertex(
                    parameter[sample - 1],
                    before,
                    parameter[sample],
                    here,
                    parameter[sample + 1],
                    after,
                )
                added += _request_sample(samples, count, sample, tip)
    # Where the rails meet at an end, they are one smooth curve through it.
    for end, inward in ((0, 1), (count - 1, -1)):
        one, here, other = (
            samples[LONGITUDE1, end + inward],
            samples[LONGITUDE1, end],
            samples[LONGITUDE2, end + inward],
        )
        if (here - one) * (other - here) < 0:
            step = parameter[end + inward] - parameter[end]
            reach = abs(parabola_vertex(-step, one, 0.0, here, step, other))
            added += _request_sample(samples, count, end, parameter[end] + inward * reach)
    return _insert_requested(samples, count, added)


@kernel
def interpolate_at_level(
    samples: Matrix[float], count: int, weight1: float, weight2: float, level: float
) -> int:
    """Interpolate a rung wherever a weighted sum of its two times crosses a level."""
    sample = 0
    while sample < count - 1:
        before = weight1 * samples[TIME1, sample] + weight2 * samples[TIME2, sample] - level
        after = weight1 * samples[TIME1, sample + 1] + weight2 * samples[TIME2, sample + 1] - level
        sample += 1
        if min(before, after) < -NEGLIGIBLE_TIME and max(before, after) > NEGLIGIBLE_TIME:
            if count == samples.shape[1]:
                return -1
            for moved in range(count, sample, -1):
                copy_sample(samples, moved - 1, samples, moved)
            for row in range(REQUEST):
                start = samples[row, sample - 1]
                samples[row, sample] = start + (samples[row, sample + 1] - start) * before / (
                    before - after
                )
            count += 1
    return count


@inline
def _sides_meet(samples: Matrix[float], sample: int) -> int:
    apart = (
        abs(samples[LONGITUDE1, sample] - samples[LONGITUDE2, sample]) > 1e-11
        or abs(samples[TIME1, sample] - samples[TIME2, sample]) > NEGLIGIBLE_TIME
    )
    return 0 if apart else 1


@kernel
def _add_sample_range(
    template: Template, outline: Outline, samples: Matrix[float], first: int, end: int, closed: bool
) -> None:
    size = end - first
    if not closed:
        for index in range(size):
            outline.longitude[index], outline.time[index] = (
                samples[LONGITUDE1, first + index],
                samples[TIME1, first + index],
            )
        add_outline(template, outline, size, closed)
        return
    # Up one rail and down the other, leaving out the repeated point where they meet.
    x, time = outline.longitude, outline.time
    head, tail = _sides_meet(samples, first), _sides_meet(samples, end - 1)
    count = 2 * size - head - tail
    for index in range(size):
        sample = unsigned(first + index)
        x[unsigned(index)], time[unsigned(index)] = (
            samples[LONGITUDE1, sample],
            samples[TIME1, sample],
        )
    for index in range(size, count):
        sample = unsigned(end - 1 - tail - (index - size))
        x[unsigned(index)], time[unsigned(index)] = (
            samples[LONGITUDE2, sample],
            samples[TIME2, sample],
        )
    # Go on round to the first turn in longitude and start from there, so that no chain is cut in two.
    start, heading = 0, x[0] - x[count - 1]
    x[count], time[count] = x[0], time[0]
    while start < count and (x[start + 1] - x[start]) * heading > 0:
        start += 1
        x[count + start], time[count + start] = x[start], time[start]
    add_outline(
        template,
        Outline(x[start:], time[start:], outline.sections, outline.turning_longitudes),
        count + 1,
        closed,
    )


@kernel
def add_sampled_lobes(
    template: Template, outline: Outline, samples: Matrix[float], count: int, closed: bool
) -> None:
    """Add every stretch of rungs that do not end before they start."""
    first = 0
    for sample in range(count + 1):
        if (
            sample == count
            or samples[TIME2, unsigned(sample)]
            < samples[TIME1, unsigned(sample)] - 2 * NEGLIGIBLE_TIME
        ):
            if sample - first > 1:
                _add_sample_range(template, outline, samples, first, sample, closed)
            first = sample + 1
    if count < 0:
        template.usage[0].overflowed = 1


@kernel
def interpolate_where_sides_cross(samples: Matrix[float], count: int) -> int:
    return interpolate_at_level(samples, count, -1.0, 1.0, 0.0)


@kernel
def add_ascending_or_descending(
    template: Template,
    drawing: DrawingBuffers,
    count: int,
    closed: bool,
    orbit: Orbit,
    passes: float,
    trim: float,
) -> None:
    """Add the ascending or descending part of a circular orbit's strip, whose rungs lie along time, less `trim`."""
    samples, spare = drawing.samples, drawing.spare
    earliest, latest = np.inf, -np.inf
    for sample in range(count):
        earliest, latest = (
            min(earliest, samples[TIME1, sample]),
            max(latest, samples[TIME2, sample]),
        )
    for revolution in range(-2, 3):
        opens = (revolution * TURN - passes * QUARTER) / orbit.anomaly_rate + trim
        closes = opens + 2 * (QUARTER / orbit.anomaly_rate - trim)
        if latest < opens - NEGLIGIBLE_TIME or earliest > closes + NEGLIGIBLE_TIME:
            continue
        if opens <= earliest and latest <= closes:
            add_sampled_lobes(template, drawing.outline, samples, count, closed)
            continue
        template.usage[0].has_cut |= closed
        for sample in range(count):
            copy_sample(samples, sample, spare, sample)
        size = count
        for level in (opens, closes):
            for weight in (0.0, 1.0):
                size = interpolate_at_level(spare, size, weight, 1 - weight, level)
        for sample in range(size):
            early, late = max(spare[TIME1, sample], opens), min(spare[TIME2, sample], closes)
            spare[LONGITUDE1, sample] -= orbit.spin_rate * (early - spare[TIME1, sample])
            spare[LONGITUDE2, sample] -= orbit.spin_rate * (late - spare[TIME2, sample])
            spare[TIME1, sample], spare[TIME2, sample] = early, late
        add_sampled_lobes(template, drawing.outline, spare, size, closed)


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
