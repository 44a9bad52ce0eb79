"""The template of a cone on a circular orbit, in closed form.

The rungs are those of an oval, at the poles and in high orbits too. Bearings beyond 90 degrees mirror the ones within.
"""

import numpy as np

from ..geometry.footprint import Cap, Sensor, contains, horizon_cap, longitudes_in_reach, nadir_cap
from ..geometry.numerics import asin, sincos
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.types import Matrix
from ..runtime.units import QUARTER
from .lobes import Template, add_mirror_images
from .outline_oval import (
    INITIAL_SAMPLES,
    PARAMETER_STEP,
    add_oval,
    cap_crossing,
    fill_initial_samples,
    set_sample,
)
from .refinement import interpolate_where_sides_cross, refine_bends, refine_tips, seconds_per_radian
from .sampled_lobes import (
    add_ascending_or_descending,
    add_sampled_lobes,
    add_with_mirror_image,
    twice_mirror_point,
)
from .samples import (
    LONGITUDE1,
    LONGITUDE2,
    PARAMETER,
    TIME1,
    TIME2,
    DrawingBuffers,
    is_blank,
    reflect,
)


@kernel
def _fill_blanks(
    samples: Matrix[float],
    count: int,
    orbit: Orbit,
    cap: Cap,
    other: Cap,
    middle: float,
    half: float,
) -> None:
    for sample in range(count):
        if is_blank(samples, sample):
            from_node = middle - half * sincos(samples[PARAMETER, sample])[1]
            sine, cosine = sincos(from_node)
            enters, leaves = cap_crossing(orbit, cap, sine, cosine)
            if other.sin_radius < 1:
                also_enters, also_leaves = cap_crossing(orbit, other, sine, cosine)
                enters, leaves = max(enters, also_enters), min(leaves, also_leaves)
            set_sample(samples, sample, orbit, from_node, enters, leaves)


@inline
def _add_other_half(template: Template, number: int, orbit: Orbit, passes: float) -> bool:
    """Mirror an ascending oval, and keep the halves that `passes` asks for. False if it would cut the oval."""
    lobe, (twice_longitude, twice_time) = template.lobes[number], twice_mirror_point(orbit)
    if passes != 0 and max(-lobe.first_entry, lobe.last_exit) > 0.5 * twice_time:
        return False
    if passes <= 0:
        add_mirror_images(template, number, twice_longitude, twice_time)
    if passes < 0 and not template.usage[0].overflowed:
        template.lobes[number], template.usage[0].lobes = template.lobes[number + 1], number + 1
    return True


def outline_cone(
    template: Template,
    drawing: DrawingBuffers,
    orbit: Orbit,
    sensor: Sensor,
    perigee: float,
    tolerance: float,
) -> None:
    samples = drawing.samples
    cap = nadir_cap(sensor, orbit.semi_major_axis)
    other = horizon_cap(sensor, orbit.semi_major_axis)
    if other.sin_radius < cap.sin_radius:
        cap, other = other, cap
    low, high = longitudes_in_reach(orbit, cap)
    if other.sin_radius >= 1 or contains(other, cap):
        other = Cap(0.0, 1.0, 1.0, 0.0)
    else:
        other_low, other_high = longitudes_in_reach(orbit, other)
        low, high = max(low, other_low), min(high, other_high)
    if min(high, 1.0) <= max(low, -1.0):
        return
    # If the halves meet, draw towards the place where they do.
    start, stop = (asin(low), asin(high)) if low > -1 or high >= 1 else (asin(high), -QUARTER)
    middle, half = 0.5 * (start + stop), 0.5 * (stop - start)
    # A chord strays from an oval by its size times an eighth of the step squared.
    size = 1.3 * max(cap.sin_radius, abs(half) * cap.cos_latitude) / orbit.anomaly_rate
    rough = size * PARAMETER_STEP**2 / 8 > tolerance or low <= -0.9 or high >= 0.9
    if not rough and other.sin_radius >= 1:
        first_lobe, first_node = template.usage[0].lobes, template.usage[0].nodes
        if add_oval(template, drawing, orbit, cap, (low, high), middle, half):
            if template.usage[0].overflowed or _add_other_half(
                template, first_lobe, orbit, sensor.passes
            ):
                return
            template.usage[0].lobes, template.usage[0].nodes = first_lobe, first_node

    count = INITIAL_SAMPLES
    for sample in range(INITIAL_SAMPLES):
        samples[PARAMETER, sample], samples[TIME1, sample] = sample * PARAMETER_STEP, np.nan
    if other.sin_radius >= 1:
        fill_initial_samples(samples, orbit, cap, middle, half)
    else:
        _fill_blanks(samples, count, orbit, cap, other, middle, half)
    while rough:
        before, count = (
            count,
            refine_bends(samples, count, seconds_per_radian(orbit, sensor), tolerance),
        )
        _fill_blanks(samples, count, orbit, cap, other, middle, half)
        rough = count > before
    if count > 0:
        count = refine_tips(samples, count)
        _fill_blanks(samples, count, orbit, cap, other, middle, half)
    if other.sin_radius < 1:
        count = interpolate_where_sides_cross(samples, count)
    if count < 0 or 2 * count > samples.shape[1]:
        template.usage[0].overflowed = 1
    elif low > -1 and high < 1:
        add_with_mirror_image(template, drawing, count, True, orbit, sensor.passes, 0.0)
    else:
        _add_joined(template, drawing, count, orbit, sensor.passes)
        template.usage[0].has_cut |= low <= -1 and high >= 1


@kernel
def _add_joined(
    template: Template, drawing: DrawingBuffers, count: int, orbit: Orbit, passes: float
) -> None:
    """Add a strip that runs on into its mirror image through its last rung."""
    samples, last = drawing.samples, count - 1
    reflect(
        samples,
        last,
        count,
        samples[LONGITUDE1, last] + samples[LONGITUDE2, last],
        samples[TIME1, last] + samples[TIME2, last],
    )
    if passes == 0:
        add_sampled_lobes(template, drawing.outline, samples, count + last, True)
    else:
        add_ascending_or_descending(template, drawing, count + last, True, orbit, passes, 0.0)
