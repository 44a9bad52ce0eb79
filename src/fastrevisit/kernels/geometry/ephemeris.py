"""Following an element set through the ephemeris that planner/orbits/ takes from SGP4.

Each revolution is an ellipse of its own, with J2's short-period ripple on it. Times are in seconds
from the start of the window.
"""

from math import pi, sqrt

import numpy as np

from ...units import DAY, DEGREE, EARTH_RADIUS, TURN
from ..runtime.compiler import inline, kernel
from ..runtime.records import (
    AXIS_COLUMN,
    CLOCK,
    ECCENTRICITY_X,
    ECCENTRICITY_Y,
    EXISTS,
    LONGITUDE,
    POLE_X,
    POLE_Y,
    POLE_Z,
    Member,
)
from ..runtime.types import Matrix
from .numerics import atan2, clamp
from .orbit import J2, MU, Orbit
from .sun import sidereal_angle

LOWEST_PERIGEE = EARTH_RADIUS + 30  # km; the last revolution before a decay is held up here


@kernel
def _interpolate(
    ephemeris: Matrix[float], member: Member, column: int, time: float
) -> tuple[float, float]:
    """Return a column's value and its rate per second, by a cubic through the four nearest rows.

    Beyond the member's first or last row, it goes on in a straight line.
    """
    place = (time - member.ephemeris_start) / member.ephemeris_step
    inside = clamp(place, 0.0, member.ephemeris_rows - 1)
    first = clamp(np.floor(inside) - 1, 0.0, member.ephemeris_rows - 4)
    row = int(member.first_ephemeris_row + first)
    x = inside - first

    # Newton's form, from the divided differences of the rows at x = 0, 1, 2 and 3.
    y0 = ephemeris[row, column]
    y1 = ephemeris[row + 1, column]
    y2 = ephemeris[row + 2, column]
    y3 = ephemeris[row + 3, column]
    linear = y1 - y0
    quadratic = 0.5 * (y2 - 2 * y1 + y0)
    cubic = (y3 - 3 * y2 + 3 * y1 - y0) * (1 / 6)
    value = y0 + x * (linear + (x - 1) * (quadratic + (x - 2) * cubic))
    slope = linear + quadratic * (2 * x - 1) + cubic * (3 * x * (x - 2) + 2)
    return value + slope * (place - inside), slope / member.ephemeris_step


@kernel
def time_of_revolution(
    ephemeris: Matrix[float], member: Member, number: int, guess: float
) -> float:
    """Return when the CLOCK column reads so many turns, by Newton's method from a guessed time.

    In a low orbit, the mean position is then the ascending node.
    """
    time = guess
    for _ in range(20):
        clock, rate = _interpolate(ephemeris, member, CLOCK, time)
        correction = (number * TURN - clock) / rate
        time += correction
        if abs(correction) < 1e-2:
            break
    return time


@inline
def node_at(ephemeris: Matrix[float], member: Member, time: float) -> float:
    """Return the right ascension (rad) of the ascending node."""
    pole_x, _ = _interpolate(ephemeris, member, POLE_X, time)
    pole_y, _ = _interpolate(ephemeris, member, POLE_Y, time)
    return atan2(pole_y, pole_x)


@inline
def longitude_under(member: Member, right_ascension: float, time: float) -> float:
    """Return the longitude (rad, unwrapped) that lies under a right ascension at a time."""
    return right_ascension - sidereal_angle(member.start + time / DAY)


@inline
def _wrapped(angle: float) -> float:
    """Return an angle as the same direction from -pi to pi."""
    return (angle + pi) % TURN - pi


@kernel
def revolution_at(
    ephemeris: Matrix[float], member: Member, time: float
) -> tuple[Orbit, float, float, float]:
    """Return the orbit that fits at a time, and three things that place its revolution.

    Those are the argument of perigee (rad), the node's longitude (rad) and the time, all at the
    nearest moment when the mean position is the ascending node.
    """
    # In a retrograde orbit, the ephemeris's longitudes have the node subtracted instead of added.
    if member.inclination <= 90:
        node_sign = 1.0
    else:
        node_sign = -1.0
    node = node_at(ephemeris, member, time)

    # Size and shape.
    eccentricity_x, _ = _interpolate(ephemeris, member, ECCENTRICITY_X, time)
    eccentricity_y, _ = _interpolate(ephemeris, member, ECCENTRICITY_Y, time)
    eccentricity = sqrt(eccentricity_x * eccentricity_x + eccentricity_y * eccentricity_y)
    eccentricity = clamp(eccentricity, 1e-9, 0.99)
    perigee = atan2(eccentricity_y, eccentricity_x) - node_sign * node
    axis, _ = _interpolate(ephemeris, member, AXIS_COLUMN, time)
    axis = max(axis, LOWEST_PERIGEE / (1 - eccentricity))

    # Inclination.
    pole_x, _ = _interpolate(ephemeris, member, POLE_X, time)
    pole_y, _ = _interpolate(ephemeris, member, POLE_Y, time)
    pole_z, _ = _interpolate(ephemeris, member, POLE_Z, time)
    tilt_squared = pole_x * pole_x + pole_y * pole_y
    length_squared = tilt_squared + pole_z * pole_z
    sine = sqrt(tilt_squared / length_squared)
    cosine = pole_z / sqrt(length_squared)

    # Rates. The ephemeris gives their sum, and J2 says how it divides.
    longitude, longitude_rate = _interpolate(ephemeris, member, LONGITUDE, time)
    semi_latus_rectum = axis * (1 - eccentricity * eccentricity)
    oblateness = J2 * (EARTH_RADIUS / semi_latus_rectum) ** 2
    mean_motion = sqrt(MU / axis) / axis
    node_rate = -1.5 * mean_motion * oblateness * cosine
    perigee_rate = 0.75 * mean_motion * oblateness * (4 - 5 * sine * sine)
    argument_rate = longitude_rate - node_sign * node_rate
    spin_rate = (sidereal_angle(1.0) - sidereal_angle(0.0)) / DAY - node_rate

    ripple = 0.125 * oblateness * sine * sine
    orbit = Orbit(
        fault=EXISTS,
        altitude=axis - EARTH_RADIUS,
        inclination=atan2(sine, cosine) / DEGREE,
        semi_major_axis=axis,
        eccentricity=eccentricity,
        sin_inclination=sine,
        cos_inclination=cosine,
        anomaly_rate=argument_rate - perigee_rate,
        perigee_rate=perigee_rate,
        spin_rate=spin_rate,
        radius_ripple=2 * ripple * semi_latus_rectum,
        argument_ripple=ripple,
        opens=0.0,
        closes=0.0,
    )

    since_node = _wrapped(longitude - node_sign * node) / argument_rate
    perigee_at_node = _wrapped(perigee - perigee_rate * since_node)
    node_longitude = longitude_under(member, node, time) + spin_rate * since_node
    return orbit, perigee_at_node, node_longitude, time - since_node
