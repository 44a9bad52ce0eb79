"""Following an element set through its knots. Each revolution is an ellipse of its own, with J2's ripple on it."""

from math import pi, sqrt

import numpy as np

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
from ..runtime.units import DAY, DEGREE, TURN
from .numerics import atan2, clamp
from .orbit import EARTH_RADIUS, J2, MU, Orbit
from .sun import sidereal_angle

LOWEST_PERIGEE = EARTH_RADIUS + 30  # the last revolution before a decay is held up here


@kernel
def _interpolate(
    ephemeris: Matrix[float], member: Member, column: int, time: float
) -> tuple[float, float]:
    """A column's value and rate, by a cubic through the four nearest knots. It goes on straight beyond the ends."""
    place = (time - member.ephemeris_start) / member.ephemeris_step
    inside = clamp(place, 0.0, member.ephemeris_rows - 1)
    first = clamp(np.floor(inside) - 1, 0.0, member.ephemeris_rows - 4)
    row, x = int(member.first_ephemeris_row + first), inside - first
    a, b, c, d = (
        ephemeris[row, column],
        ephemeris[row + 1, column],
        ephemeris[row + 2, column],
        ephemeris[row + 3, column],
    )
    slope, bend, twist = b - a, 0.5 * (c - 2 * b + a), (d - 3 * c + 3 * b - a) * (1 / 6)
    rate = slope + bend * (2 * x - 1) + twist * (3 * x * (x - 2) + 2)
    return a + x * (slope + (x - 1) * (bend + (x - 2) * twist)) + rate * (
        place - inside
    ), rate / member.ephemeris_step


@kernel
def time_of_revolution(
    ephemeris: Matrix[float], member: Member, number: int, guess: float
) -> float:
    """When the clock reads so many turns. In a low orbit, the mean position is then the node."""
    for _ in range(20):
        clock, rate = _interpolate(ephemeris, member, CLOCK, guess)
        step = (number * TURN - clock) / rate
        guess += step
        if abs(step) < 1e-2:
            break
    return guess


@inline
def node_at(ephemeris: Matrix[float], member: Member, time: float) -> float:
    """Its right ascension."""
    return atan2(
        _interpolate(ephemeris, member, POLE_Y, time)[0],
        _interpolate(ephemeris, member, POLE_X, time)[0],
    )


@inline
def longitude_under(member: Member, right_ascension: float, time: float) -> float:
    return right_ascension - sidereal_angle(member.start + time / DAY)


@kernel
def revolution_at(
    ephemeris: Matrix[float], member: Member, time: float
) -> tuple[Orbit, float, float, float]:
    """The orbit that fits at a time; and the perigee, the node's longitude and the time at the nearest mean node."""
    sense, node = 1.0 if member.inclination <= 90 else -1.0, node_at(ephemeris, member, time)
    x, y = (
        _interpolate(ephemeris, member, ECCENTRICITY_X, time)[0],
        _interpolate(ephemeris, member, ECCENTRICITY_Y, time)[0],
    )
    eccentricity, perigee = clamp(sqrt(x * x + y * y), 1e-9, 0.99), atan2(y, x) - sense * node
    axis = max(
        _interpolate(ephemeris, member, AXIS_COLUMN, time)[0], LOWEST_PERIGEE / (1 - eccentricity)
    )
    x, y = (
        _interpolate(ephemeris, member, POLE_X, time)[0],
        _interpolate(ephemeris, member, POLE_Y, time)[0],
    )
    z, (longitude, rate) = (
        _interpolate(ephemeris, member, POLE_Z, time)[0],
        _interpolate(ephemeris, member, LONGITUDE, time),
    )
    sine, cosine = sqrt((x * x + y * y) / (x * x + y * y + z * z)), z / sqrt(x * x + y * y + z * z)
    latus = axis * (1 - eccentricity * eccentricity)
    oblateness, mean_motion = J2 * (EARTH_RADIUS / latus) ** 2, sqrt(MU / axis) / axis
    node_rate = -1.5 * mean_motion * oblateness * cosine
    perigee_rate, nodal_rate = (
        0.75 * mean_motion * oblateness * (4 - 5 * sine * sine),
        rate - sense * node_rate,
    )
    since_node = ((longitude - sense * node + pi) % TURN - pi) / nodal_rate
    ripple = 0.125 * oblateness * sine * sine
    spin_rate = (sidereal_angle(1.0) - sidereal_angle(0.0)) / DAY - node_rate
    orbit = Orbit(
        EXISTS,
        axis - EARTH_RADIUS,
        atan2(sine, cosine) / DEGREE,
        axis,
        eccentricity,
        sine,
        cosine,
        nodal_rate - perigee_rate,
        perigee_rate,
        spin_rate,
        2 * ripple * latus,
        ripple,
        0.0,
        0.0,
    )
    perigee = (perigee - perigee_rate * since_node + pi) % TURN - pi
    return (
        orbit,
        perigee,
        longitude_under(member, node, time) + spin_rate * since_node,
        time - since_node,
    )
