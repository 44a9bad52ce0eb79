"""Turning finished samples into lobes."""

from math import pi

import numpy as np

from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Matrix
from ..runtime.units import QUARTER, TURN
from .lobes import Template, add_mirror_images
from .outline import Outline, add_outline
from .refinement import interpolate_at_level
from .samples import (
    LONGITUDE1,
    LONGITUDE2,
    NEGLIGIBLE_TIME,
    TIME1,
    TIME2,
    DrawingBuffers,
    copy_sample,
    reflect,
)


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


@inline
def twice_mirror_point(orbit: Orbit) -> tuple[float, float]:
    """Twice the longitude and the time of the point through which a pass mirrors itself."""
    twice_time = pi / orbit.anomaly_rate
    return pi - orbit.spin_rate * twice_time, twice_time


@kernel
def add_with_mirror_image(
    template: Template,
    drawing: DrawingBuffers,
    count: int,
    closed: bool,
    orbit: Orbit,
    passes: float,
    trim: float,
) -> None:
    """Add a strip over bearings within 90 degrees, and its mirror image."""
    twice_longitude, twice_time = twice_mirror_point(orbit)
    if passes == 0:
        first_lobe = template.usage[0].lobes
        add_sampled_lobes(template, drawing.outline, drawing.samples, count, closed)
        add_mirror_images(template, first_lobe, twice_longitude, twice_time)
        return
    add_ascending_or_descending(template, drawing, count, closed, orbit, passes, trim)
    reflect(drawing.samples, count, 0, twice_longitude, twice_time)
    add_ascending_or_descending(template, drawing, count, closed, orbit, passes, trim)
