"""The template of a cone on a circular orbit, in closed form.

Hold a site at a fixed bearing (its longitude from the node, in the orbit's frame). The orbit is then a
great circle, which crosses the site's cap in one arc. So each bearing gives one rung, at the poles and
in high orbits too. Bearings beyond 90 degrees mirror the ones within.
"""

from math import pi, sqrt

import numpy as np

from ..geometry.footprint import Cap, Sensor, bearings_in_reach, contains, elevation_cap, nadir_cap
from ..geometry.numerics import QUARTER, asin, atan2, sincos
from ..geometry.orbit import Orbit
from ..runtime.compiler import Array, inline, kernel, separate
from .outline import Template, add_mirror_images
from .strip import (
    PARAMETER,
    TIME1,
    TIME2,
    X1,
    X2,
    Drawing,
    add_half_revolutions,
    add_strip,
    is_blank,
    reflect,
    split_at_tips,
    split_rough,
    split_where_rails_cross,
)

RUNGS = 32
# Cosine spacing, as an arc's length grows like a square root from the ends.
SPACING = -np.cos(np.linspace(0, pi, RUNGS))


@inline
def _arc(orbit: Orbit, cap: Cap, sine: float, cosine: float) -> tuple[float, float]:
    """Arguments of latitude at which the satellite enters and leaves the cap of a site at this bearing."""
    across = cap.sin_latitude * orbit.cos_inclination - cap.cos_latitude * sine * orbit.sin_inclination
    ahead = cap.cos_latitude * sine * orbit.cos_inclination + cap.sin_latitude * orbit.sin_inclination
    middle = atan2(ahead, cap.cos_latitude * abs(cosine))
    depth = (cap.sin_radius - across) * (cap.sin_radius + across)
    half = atan2(sqrt(depth if depth > 1e-12 * cap.sin_radius else 0.0), cap.cos_radius)
    return middle - half, middle + half


@inline
def _set_rung(strip: Array, rung: int, orbit: Orbit, bearing: float, enters: float, leaves: float) -> None:
    early, late = enters * (1 / orbit.anomaly_rate), leaves * (1 / orbit.anomaly_rate)
    strip[X1, rung], strip[TIME1, rung] = bearing - orbit.spin_rate * early, early
    strip[X2, rung], strip[TIME2, rung] = bearing - orbit.spin_rate * late, late


@kernel
def _fill_blanks(strip: Array, count: int, orbit: Orbit, cap: Cap, other: Cap, middle: float, half: float) -> None:
    for rung in range(count):
        if is_blank(strip, rung):
            bearing = middle - half * sincos(strip[PARAMETER, rung])[1]
            sine, cosine = sincos(bearing)
            enters, leaves = _arc(orbit, cap, sine, cosine)
            if other.sin_radius < 1:
                also_enters, also_leaves = _arc(orbit, other, sine, cosine)
                enters, leaves = max(enters, also_enters), min(leaves, also_leaves)
            _set_rung(strip, rung, orbit, bearing, enters, leaves)


@kernel
def _fill_first(strip: Array, orbit: Orbit, cap: Cap, middle: float, half: float) -> None:
    for rung in range(RUNGS):
        bearing = middle + half * SPACING[rung]
        sine, cosine = sincos(bearing)
        enters, leaves = _arc(orbit, cap, sine, cosine)
        _set_rung(strip, rung, orbit, bearing, enters, leaves)


@kernel
def add_both_halves(
    template: Template, drawing: Drawing, count: int, closed: bool, orbit: Orbit, passes: float
) -> None:
    """Add a strip over bearings within 90 degrees, and its mirror image."""
    twice_time = pi / orbit.anomaly_rate
    twice_x = pi - orbit.spin_rate * twice_time
    if passes == 0:
        first_lobe = template.usage[0].lobes
        add_strip(template, drawing.outline, drawing.strip, count, closed)
        add_mirror_images(template, first_lobe, twice_x, twice_time)
        return
    add_half_revolutions(template, drawing, count, closed, orbit, passes)
    reflect(drawing.strip, count, 0, twice_x, twice_time)
    add_half_revolutions(template, drawing, count, closed, orbit, passes)


@separate("cone footprints")
def outline_cone(
    template: Template, drawing: Drawing, orbit: Orbit, sensor: Sensor, perigee: float, tolerance: float
) -> None:
    strip = drawing.strip
    cap = nadir_cap(sensor, orbit.semi_major_axis)
    other = elevation_cap(sensor, orbit.semi_major_axis, sensor.sin_min_elevation)
    if other.sin_radius < cap.sin_radius:
        cap, other = other, cap
    low, high = bearings_in_reach(orbit, cap)
    if other.sin_radius >= 1 or contains(other, cap):
        other = Cap(0.0, 1.0, 1.0, 0.0)
    else:
        other_low, other_high = bearings_in_reach(orbit, other)
        low, high = max(low, other_low), min(high, other_high)
    if min(high, 1.0) <= max(low, -1.0):
        return
    # If the halves meet, draw towards the place where they do.
    start, stop = (asin(low), asin(high)) if low > -1 or high >= 1 else (asin(high), -QUARTER)
    middle, half = 0.5 * (start + stop), 0.5 * (stop - start)

    count = RUNGS
    for rung in range(RUNGS):
        strip[PARAMETER, rung], strip[TIME1, rung] = rung * (pi / (RUNGS - 1)), np.nan
    if other.sin_radius >= 1:
        _fill_first(strip, orbit, cap, middle, half)
    else:
        _fill_blanks(strip, count, orbit, cap, other, middle, half)
    # A chord strays from an oval by its size times an eighth of the step squared.
    size = 1.3 * max(cap.sin_radius, abs(half) * cap.cos_latitude) / orbit.anomaly_rate
    rough = size * (pi / (RUNGS - 1)) ** 2 / 8 > tolerance or low <= -0.9 or high >= 0.9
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
        add_both_halves(template, drawing, count, True, orbit, sensor.passes)
    else:
        _add_joined(template, drawing, count, orbit, sensor.passes)
        template.usage[0].seamed = low <= -1 and high >= 1


@kernel
def _add_joined(template: Template, drawing: Drawing, count: int, orbit: Orbit, passes: float) -> None:
    """Add a strip that runs on into its mirror image through its last rung."""
    strip, last = drawing.strip, count - 1
    reflect(strip, last, count, strip[X1, last] + strip[X2, last], strip[TIME1, last] + strip[TIME2, last])
    if passes == 0:
        add_strip(template, drawing.outline, strip, count + last, True)
    else:
        add_half_revolutions(template, drawing, count + last, True, orbit, passes)


@inline
def seconds_a_radian(orbit: Orbit, sensor: Sensor) -> float:
    """Roughly how long the footprint takes over a radian of longitude, to weigh errors in it against time."""
    speed = abs(orbit.anomaly_rate - orbit.spin_rate) + orbit.anomaly_rate * (orbit.sin_inclination + 0.01)
    return max(sensor.cos_geocentric, 0.3) / min(speed, orbit.anomaly_rate + orbit.spin_rate * 0.1)
