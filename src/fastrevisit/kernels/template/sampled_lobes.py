"""Turning finished samples into lobes: all of them, with their mirror image, or cut by `passes`.

Each function adds lobes to the template, or sets its `overflowed`.
"""

from math import pi

import numpy as np

from ...units import QUARTER, TURN
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Matrix
from .lobes import BUFFER_FULL, Template, add_mirror_images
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
    reflect_sample,
)

# The values of `closed`.
CLOSED = True  # the samples' two sides enclose what is seen
OPEN = False  # both sides are one curve, as each site is seen for an instant


@inline
def _sides_meet(samples: Matrix[float], sample: int) -> bool:
    """Return whether a sample's two points are the same, but for rounding."""
    width = abs(samples[LONGITUDE1, sample] - samples[LONGITUDE2, sample])
    duration = abs(samples[TIME1, sample] - samples[TIME2, sample])
    return not (width > 1e-11 or duration > NEGLIGIBLE_TIME)


@kernel
def _add_sample_range(
    template: Template, outline: Outline, samples: Matrix[float], first: int, end: int, closed: bool
) -> None:
    """Join the samples from `first` up to `end` into one outline, and add its lobes."""
    longitude = outline.longitude
    time = outline.time
    sample_count = end - first
    for point in range(sample_count):
        sample = unsigned(first + point)
        longitude[unsigned(point)] = samples[LONGITUDE1, sample]
        time[unsigned(point)] = samples[TIME1, sample]
    if not closed:
        add_outline(template, outline, sample_count, closed)
        return

    # Come back along the second side, leaving out the repeated point where the sides meet.
    point_count = 2 * sample_count
    last = end - 1
    if _sides_meet(samples, first):
        point_count -= 1
    if _sides_meet(samples, last):
        point_count -= 1
        last -= 1
    for point in range(sample_count, point_count):
        sample = unsigned(last - (point - sample_count))
        longitude[unsigned(point)] = samples[LONGITUDE2, sample]
        time[unsigned(point)] = samples[TIME2, sample]

    # Close the path, and go on round to its first turn in longitude. Starting from there leaves no
    # monotonic section in two parts.
    heading = longitude[0] - longitude[point_count - 1]
    longitude[point_count] = longitude[0]
    time[point_count] = time[0]
    start = 0
    while start < point_count and (longitude[start + 1] - longitude[start]) * heading > 0:
        start += 1
        longitude[point_count + start] = longitude[start]
        time[point_count + start] = time[start]
    from_first_turn = Outline(
        longitude=longitude[start:],
        time=time[start:],
        sections=outline.sections,
        turning_longitudes=outline.turning_longitudes,
    )
    add_outline(template, from_first_turn, point_count + 1, closed)


@kernel
def add_sampled_lobes(
    template: Template, outline: Outline, samples: Matrix[float], count: int, closed: bool
) -> None:
    """Add the lobes of the first `count` samples. Empty samples part one outline from the next.

    `count` may be BUFFER_FULL, from an earlier step.
    """
    if count == BUFFER_FULL:
        template.usage[0].overflowed = 1
        return
    first = 0
    for end in range(count + 1):  # one past the last sample, to finish the last outline
        if end < count:
            sample = unsigned(end)
            is_empty = samples[TIME2, sample] < samples[TIME1, sample] - 2 * NEGLIGIBLE_TIME
            if not is_empty:
                continue
        if end - first > 1:
            _add_sample_range(template, outline, samples, first, end, closed)
        first = end + 1


@kernel
def add_ascending_or_descending(
    template: Template,
    drawing: DrawingBuffers,
    count: int,
    closed: bool,
    orbit: Orbit,
    passes: float,
    time_margin: float,
) -> None:
    """Add what a circular orbit sees while it ascends (`passes` is 1) or descends (-1).

    It does so for half a revolution, from the argument of latitude -passes * 90 degrees.
    `time_margin` seconds are taken off both ends of that half. Each of `drawing.samples` must be at
    one longitude from the node. Overwrites `drawing.spare`.
    """
    samples = drawing.samples
    earliest = np.inf
    latest = -np.inf
    for sample in range(count):
        earliest = min(earliest, samples[TIME1, sample])
        latest = max(latest, samples[TIME2, sample])

    for revolution in range(-2, 3):  # a long pass may reach into the revolutions next to its own
        opens = (revolution * TURN - passes * QUARTER) / orbit.anomaly_rate + time_margin
        closes = opens + 2 * (QUARTER / orbit.anomaly_rate - time_margin)
        if latest < opens - NEGLIGIBLE_TIME or earliest > closes + NEGLIGIBLE_TIME:
            continue
        if opens <= earliest and latest <= closes:
            add_sampled_lobes(template, drawing.outline, samples, count, closed)
            continue

        # Clip a copy to this half revolution, with a new sample wherever a side crosses its ends.
        if closed:
            template.usage[0].has_cut = 1
        clipped = drawing.spare
        for sample in range(count):
            copy_sample(samples, sample, clipped, sample)
        clipped_count = count
        for level in (opens, closes):
            for weight1 in (0.0, 1.0):  # the second side alone, and then the first
                weight2 = 1 - weight1
                clipped_count = interpolate_at_level(
                    clipped, clipped_count, weight1, weight2, level
                )
        for sample in range(clipped_count):
            entry_time = max(clipped[TIME1, sample], opens)
            exit_time = min(clipped[TIME2, sample], closes)
            # A point keeps its longitude from the node, so a later time takes it west.
            clipped[LONGITUDE1, sample] -= orbit.spin_rate * (entry_time - clipped[TIME1, sample])
            clipped[LONGITUDE2, sample] -= orbit.spin_rate * (exit_time - clipped[TIME2, sample])
            clipped[TIME1, sample] = entry_time
            clipped[TIME2, sample] = exit_time
        add_sampled_lobes(template, drawing.outline, clipped, clipped_count, closed)


@inline
def twice_mirror_point(orbit: Orbit) -> tuple[float, float]:
    """Return twice the longitude and twice the time of a circular pass's centre of symmetry.

    The distance from site to satellite is unchanged if the site's longitude from the node and the
    argument of latitude are both reflected about 90 degrees. At the centre, both are 90 degrees.
    """
    twice_time = pi / orbit.anomaly_rate
    twice_longitude = pi - orbit.spin_rate * twice_time
    return twice_longitude, twice_time


@kernel
def add_with_mirror_image(
    template: Template,
    drawing: DrawingBuffers,
    count: int,
    closed: bool,
    orbit: Orbit,
    passes: float,
    time_margin: float,
) -> None:
    """Add a circular orbit's samples within 90 degrees of the node, and their mirror image.

    If `passes` is not 0, both are cut as in `add_ascending_or_descending`, and the samples are
    overwritten.
    """
    twice_longitude, twice_time = twice_mirror_point(orbit)
    if passes == 0:
        first_lobe = template.usage[0].lobes
        add_sampled_lobes(template, drawing.outline, drawing.samples, count, closed)
        add_mirror_images(template, first_lobe, twice_longitude, twice_time)
        return
    add_ascending_or_descending(template, drawing, count, closed, orbit, passes, time_margin)
    for sample in range(count):
        reflect_sample(drawing.samples, sample, sample, twice_longitude, twice_time)
    add_ascending_or_descending(template, drawing, count, closed, orbit, passes, time_margin)
