"""The template of a cone on a circular orbit, in closed form.

The rungs are those of an oval, at the poles and in high orbits too. Bearings beyond 90 degrees mirror the ones within.
"""

from math import pi

import numpy as np

from ..geometry.footprint import Cap, Sensor, contains, horizon_cap, longitudes_in_reach, nadir_cap
from ..geometry.numerics import asin, sincos
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.types import Matrix
from ..runtime.units import QUARTER
from .lobes import Template, add_mirror_images
from .outline_oval import RUNGS, STEP, add_oval, arc, fill_first, set_rung
from .samples import (
    PARAMETER,
    TIME1,
    TIME2,
    X1,
    X2,
    DrawingBuffers,
    add_half_revolutions,
    add_strip,
    is_blank,
    reflect,
    split_at_tips,
    split_rough,
    split_where_rails_cross,
)


@kernel
def _fill_blanks(
    strip: Matrix[float], count: int, orbit: Orbit, cap: Cap, other: Cap, middle: float, half: float
) -> None:
    for rung in range(count):
        if is_blank(strip, rung):
            bearing = middle - half * sincos(strip[PARAMETER, rung])[1]
            sine, cosine = sincos(bearing)
            enters, leaves = arc(orbit, cap, sine, cosine)
            if other.sin_radius < 1:
                also_enters, also_leaves = arc(orbit, other, sine, cosine)
                enters, leaves = max(enters, also_enters), min(leaves, also_leaves)
            set_rung(strip, rung, orbit, bearing, enters, leaves)


@inline
def _mirror(orbit: Orbit) -> tuple[float, float]:
    """Twice the longitude and the time of the point through which a pass mirrors itself."""
    twice_time = pi / orbit.anomaly_rate
    return pi - orbit.spin_rate * twice_time, twice_time


@kernel
def add_both_halves(
    template: Template,
    drawing: DrawingBuffers,
    count: int,
    closed: bool,
    orbit: Orbit,
    passes: float,
    trim: float,
) -> None:
    """Add a strip over bearings within 90 degrees, and its mirror image."""
    twice_x, twice_time = _mirror(orbit)
    if passes == 0:
        first_lobe = template.usage[0].lobes
        add_strip(template, drawing.outline, drawing.strip, count, closed)
        add_mirror_images(template, first_lobe, twice_x, twice_time)
        return
    add_half_revolutions(template, drawing, count, closed, orbit, passes, trim)
    reflect(drawing.strip, count, 0, twice_x, twice_time)
    add_half_revolutions(template, drawing, count, closed, orbit, passes, trim)


@inline
def _add_other_half(template: Template, number: int, orbit: Orbit, passes: float) -> bool:
    """Mirror an ascending oval, and keep the halves that `passes` asks for. False if it would cut the oval."""
    lobe, (twice_x, twice_time) = template.lobes[number], _mirror(orbit)
    if passes != 0 and max(-lobe.first_entry, lobe.last_exit) > 0.5 * twice_time:
        return False
    if passes <= 0:
        add_mirror_images(template, number, twice_x, twice_time)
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
    strip = drawing.strip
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
    rough = size * STEP**2 / 8 > tolerance or low <= -0.9 or high >= 0.9
    if not rough and other.sin_radius >= 1:
        first_lobe, first_node = template.usage[0].lobes, template.usage[0].nodes
        if add_oval(template, drawing, orbit, cap, (low, high), middle, half):
            if template.usage[0].overflowed or _add_other_half(
                template, first_lobe, orbit, sensor.passes
            ):
                return
            template.usage[0].lobes, template.usage[0].nodes = first_lobe, first_node

    count = RUNGS
    for rung in range(RUNGS):
        strip[PARAMETER, rung], strip[TIME1, rung] = rung * STEP, np.nan
    if other.sin_radius >= 1:
        fill_first(strip, orbit, cap, middle, half)
    else:
        _fill_blanks(strip, count, orbit, cap, other, middle, half)
    while rough:
        before, count = count, split_rough(strip, count, seconds_a_radian(orbit, sensor), tolerance)
        _fill_blanks(strip, count, orbit, cap, other, middle, half)
        rough = count > before
    if count > 0:
        count = split_at_tips(strip, count)
        _fill_blanks(strip, count, orbit, cap, other, middle, half)
    if other.sin_radius < 1:
        count = split_where_rails_cross(strip, count)
    if count < 0 or 2 * count > strip.shape[1]:
        template.usage[0].overflowed = 1
    elif low > -1 and high < 1:
        add_both_halves(template, drawing, count, True, orbit, sensor.passes, 0.0)
    else:
        _add_joined(template, drawing, count, orbit, sensor.passes)
        template.usage[0].has_cut |= low <= -1 and high >= 1


@kernel
def _add_joined(
    template: Template, drawing: DrawingBuffers, count: int, orbit: Orbit, passes: float
) -> None:
    """Add a strip that runs on into its mirror image through its last rung."""
    strip, last = drawing.strip, count - 1
    reflect(
        strip,
        last,
        count,
        strip[X1, last] + strip[X2, last],
        strip[TIME1, last] + strip[TIME2, last],
    )
    if passes == 0:
        add_strip(template, drawing.outline, strip, count + last, True)
    else:
        add_half_revolutions(template, drawing, count + last, True, orbit, passes, 0.0)


@inline
def seconds_a_radian(orbit: Orbit, sensor: Sensor) -> float:
    """Roughly how long the footprint takes over a radian of longitude, to weigh errors in it against time."""
    speed = abs(orbit.anomaly_rate - orbit.spin_rate) + orbit.anomaly_rate * (
        orbit.sin_inclination + 0.01
    )
    return max(sensor.cos_geocentric, 0.3) / min(speed, orbit.anomaly_rate + orbit.spin_rate * 0.1)
