"""The drawing routine for an elliptical orbit, or the paper's ellipse: a pass traced through time.

At each instant, the sites in view form one interval of longitude, whose ends make a sample. Each
arc of the orbit that sees any site is sampled on its own. A sample's parameter p runs from 0 to pi
along the arc, with

    eccentric anomaly = middle - half_range * cos(p)

This crowds the samples at both ends of the arc, where the interval grows like a square root.
"""

from math import pi

from ...units import TURN
from ..geometry.footprint import Cap, Sensor, cone_cap, horizon_cap
from ..geometry.numerics import acos, asin, atan2, other_leg, sincos
from ..geometry.orbit import Orbit, eccentric_anomaly_at, nodal_rate, position_at
from ..geometry.pass_bounds import revolution_start
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import as_int64
from ..runtime.types import Matrix
from .lobes import BUFFER_FULL, Template
from .refinement import refine_bends, refine_tips, seconds_per_radian
from .sampled_lobes import CLOSED, add_sampled_lobes
from .samples import (
    LONGITUDE1,
    LONGITUDE2,
    PARAMETER,
    TIME1,
    TIME2,
    DrawingBuffers,
    is_blank,
    set_blank,
)
from .view_changes import (
    LIMIT_COUNT,
    Revolution,
    find_view_changes,
    footprint_caps,
    is_plain_cone,
    view_clearances,
)

INITIAL_SAMPLES = 32
PARAMETER_STEP = pi / (INITIAL_SAMPLES - 1)

# Allowances for rounding, in radians.
NEGLIGIBLE_HALF_ARC = 1e-9  # of eccentric anomaly
SAME_ANOMALY = 1e-8
AT_EXTREME_LATITUDE = 1e-6  # of the argument of latitude
WHOLE_CIRCLE = TURN - 1e-6  # of longitude

# What a loop may take for granted about the footprint.
PLAIN_CONE, EXACT_CONE, ANY_FOOTPRINT = range(3)


@inline
def _is_cut_by_passes(revolution: Revolution, start: float, stop: float) -> bool:
    """Return whether `passes` ends an arc, at the orbit's highest or lowest latitude.

    The arc runs between the eccentric anomalies `start` and `stop`.
    """
    if revolution.sensor.passes == 0:
        return False
    at_start = view_clearances(revolution, start)
    at_stop = view_clearances(revolution, stop)
    return min(at_start.passes, at_stop.passes) < AT_EXTREME_LATITUDE


@inline
def _cos_half_width(cap: Cap, sin_latitude: float, cos_latitude: float) -> float:
    """Return the cosine of half the cap's width in longitude, along the satellite's latitude.

    This is the spherical law of cosines. It is outside [-1, 1] if the cap holds none or all of that
    circle of latitude.
    """
    cosines = max(cap.cos_latitude * cos_latitude, 1e-30)  # never 0, even at a pole
    return (cap.cos_radius - cap.sin_latitude * sin_latitude) / cosines


@kernel
def _ellipse_half_width(cap: Cap, sin_latitude: float, latitude_margin: float) -> float:
    """Return half the width in longitude of the paper's ellipse, for a satellite at this latitude.

    With `radius` for the footprint's, and the latitudes of the site and the satellite:

        half width = widest * sqrt(1 - ((satellite - site) / radius)^2)
        cos(widest) = 1 - (1 - cos(radius)) / cos(halfway)^2

    The paper takes `widest` at the site's latitude, not halfway to the satellite's. That ignores
    how meridians converge across the footprint, and misses the paper's own result at 50 degrees by
    ten hours. See "Where we depart from the paper" in docs/method.md.
    """
    site = asin(cap.sin_latitude)
    satellite = asin(sin_latitude)
    # The cap has lost the latitude margin from its radius. Put that back to find the widest, with
    # the site moved by the margin to where that is least. Then shrink the ellipse as the cap was.
    shrunken_radius = asin(cap.sin_radius)
    radius = shrunken_radius + latitude_margin
    halfway = max(abs(site + satellite) - latitude_margin, 0.0) / 2
    separation = abs(satellite - site)

    _, cos_radius = sincos(radius)
    _, cos_halfway = sincos(halfway)
    widest = acos(1 - (1 - cos_radius) / max(cos_halfway**2, 1e-30))
    return widest * (shrunken_radius / radius) * other_leg(separation / shrunken_radius)


@inline
def _set_sample(
    samples: Matrix[float],
    sample: int,
    revolution: Revolution,
    middle: float,
    half_range: float,
    footprint: int,
) -> None:
    """Compute a sample from its parameter: the west and east ends of what is in view at one time.

    The interval is centred under the satellite. With u for the argument of latitude and i for the
    inclination, the satellite's longitude from the ascending node has

        tan(from_node) = cos(i) tan(u)

    As a constant, a cone's `footprint` leaves no branch to stop a loop vectorising.
    """
    orbit = revolution.orbit
    sensor = revolution.sensor
    _, cos_parameter = sincos(samples[PARAMETER, sample])
    position = position_at(orbit, revolution.perigee, middle - half_range * cos_parameter)

    # Taken as a correction to u, from_node needs no unwrapping.
    sin_u = position.sin_argument
    cos_u = position.cos_argument
    cos_tilt = abs(orbit.cos_inclination)
    correction = atan2((cos_tilt - 1) * sin_u * cos_u, cos_u * cos_u + cos_tilt * sin_u * sin_u)
    from_node = position.argument + correction
    if orbit.cos_inclination < 0:  # a retrograde orbit runs west
        from_node = -from_node
    centre = from_node - orbit.spin_rate * position.time

    if footprint == EXACT_CONE:
        horizon = horizon_cap(sensor, position.radius)
        nadir = cone_cap(sensor, position.radius)
    else:
        horizon, nadir = footprint_caps(sensor, position.radius, footprint == PLAIN_CONE)
    sin_latitude = sin_u * orbit.sin_inclination
    if footprint == ANY_FOOTPRINT and sensor.ellipse:
        half_width = _ellipse_half_width(horizon, sin_latitude, sensor.latitude_margin)
    else:
        cos_latitude = other_leg(sin_latitude)
        by_horizon = _cos_half_width(horizon, sin_latitude, cos_latitude)
        by_nadir = _cos_half_width(nadir, sin_latitude, cos_latitude)
        half_width = acos(max(by_horizon, by_nadir))

    samples[LONGITUDE1, sample] = centre - half_width
    samples[LONGITUDE2, sample] = centre + half_width
    samples[TIME1, sample] = position.time
    samples[TIME2, sample] = position.time


@kernel
def _fill_blanks(
    samples: Matrix[float],
    count: int,
    blank_count: int,
    revolution: Revolution,
    middle: float,
    half_range: float,
) -> None:
    """Compute the blank samples, which are `blank_count` of the first `count`."""
    is_cone = not (revolution.sensor.ellipse or revolution.sensor.instantaneous)
    has_many = 4 * blank_count > count  # then a vectorised loop over all is quicker than picking
    if has_many and revolution.is_plain_cone:
        for sample in range(count):
            _set_sample(samples, sample, revolution, middle, half_range, PLAIN_CONE)
    elif has_many and is_cone:
        for sample in range(count):
            _set_sample(samples, sample, revolution, middle, half_range, EXACT_CONE)
    else:
        footprint = PLAIN_CONE if revolution.is_plain_cone else ANY_FOOTPRINT
        for sample in range(count):
            if is_blank(samples, sample):
                _set_sample(samples, sample, revolution, middle, half_range, footprint)


def outline_traced(
    template: Template,
    drawing: DrawingBuffers,
    orbit: Orbit,
    sensor: Sensor,
    perigee: float,
    tolerance: float,
) -> None:
    """Add the lobes of one revolution, traced through time. The arguments are `draw_template`'s.

    For a swath or a radar, the lobes are those of a slightly wider footprint, inside which the grid
    method searches for closest approaches.
    """
    usage = template.usage[0]
    samples = drawing.samples

    opens = orbit.opens
    closes = orbit.closes
    if opens == closes:  # only an element set's orbit says where its revolution is cut
        opens = revolution_start(orbit, sensor)
        closes = opens + TURN / nodal_rate(orbit)
    revolution = Revolution(
        orbit=orbit,
        sensor=sensor,
        perigee=perigee,
        first_anomaly=eccentric_anomaly_at(orbit, perigee, opens),
        last_anomaly=eccentric_anomaly_at(orbit, perigee, closes),
        is_plain_cone=is_plain_cone(orbit, sensor),
    )

    changes = drawing.spare[LIMIT_COUNT]  # the first row that the scan leaves free
    change_count = find_view_changes(revolution, drawing.spare, changes)
    if change_count == BUFFER_FULL:
        usage.overflowed = 1
        return

    longitude_scale = seconds_per_radian(orbit, sensor)
    drawn_until = revolution.first_anomaly
    for change in range(1, change_count):
        start = changes[change - 1]
        stop = changes[change]
        middle = 0.5 * (stop + start)
        half_range = 0.5 * (stop - start)
        if half_range < NEGLIGIBLE_HALF_ARC:
            continue
        if min(view_clearances(revolution, middle)) < 0:
            continue  # nothing is in view along this arc

        # The pass goes on beyond an arc that meets the last one drawn, or an end of the revolution.
        goes_on = start - drawn_until < SAME_ANOMALY or stop == revolution.last_anomaly
        if goes_on or _is_cut_by_passes(revolution, start, stop):
            usage.has_cut = 1
        drawn_until = stop

        count = as_int64(INITIAL_SAMPLES)
        for sample in range(count):
            set_blank(samples, sample, sample * PARAMETER_STEP)
        filled = as_int64(0)
        while count > filled:
            _fill_blanks(samples, count, count - filled, revolution, middle, half_range)
            filled = count
            count = refine_bends(samples, count, longitude_scale, tolerance)
        if count != BUFFER_FULL:
            count = refine_tips(samples, count)
            _fill_blanks(samples, count, count - filled, revolution, middle, half_range)

        # With the whole circle in view, the outline meets its own copy, one turn further east.
        sees_whole_circle = False
        for sample in range(count):
            width = samples[LONGITUDE2, sample] - samples[LONGITUDE1, sample]
            sees_whole_circle |= width > WHOLE_CIRCLE
        if sees_whole_circle:
            usage.has_cut = 1
        add_sampled_lobes(template, drawing.outline, samples, count, CLOSED)
