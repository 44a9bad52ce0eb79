"""Mean orbits under first-order secular J2."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from ..runtime.compiler import inline, kernel
from ..runtime.linking import entry_point
from ..runtime.records import (
    ALTITUDE_OUT_OF_RANGE,
    EXISTS,
    MEMBER,
    PERIGEE_TOO_LOW,
    SUN_SYNCHRONOUS,
    TOO_HIGH_FOR_SUN_SYNCHRONY,
    Elements,
)
from ..runtime.types import Matrix, Vector
from ..runtime.units import DAY, DEGREE, TURN
from .numerics import acos, atan2, other_leg, sincos

EARTH_RADIUS = 6378.137
MU = 398600.4418
J2 = 1.08262668e-3
EARTH_RATE = 7.292115e-5
SUN_RATE = TURN / (365.2421897 * DAY)
LOWEST_ALTITUDE, HIGHEST_ALTITUDE = 100.0, 100_000.0


class Orbit(NamedTuple):
    fault: int
    altitude: float
    inclination: float  # degrees, for reporting
    semi_major_axis: float
    eccentricity: float
    sin_inclination: float
    cos_inclination: float
    anomaly_rate: float  # for a circle, this includes the perigee's drift
    perigee_rate: float
    spin_rate: float  # how fast the Earth turns under the orbit's plane
    # The rest is 0 but for an element set. J2 adds these times the cosine and the sine of twice the argument.
    radius_ripple: float
    argument_ripple: float
    opens: float  # these two cut the revolution
    closes: float


@kernel
def _orbit_at(altitude: float, inclination: float, eccentricity: float) -> Orbit:
    axis = EARTH_RADIUS + altitude
    roundness = 1 - eccentricity * eccentricity
    mean_motion = sqrt(MU / axis) / axis
    oblateness = J2 * (EARTH_RADIUS / (axis * roundness)) ** 2
    fault = EXISTS
    if inclination == SUN_SYNCHRONOUS:
        cosine = -SUN_RATE / (1.5 * mean_motion * oblateness)
        if cosine < -1:
            fault, cosine = TOO_HIGH_FOR_SUN_SYNCHRONY, -1.0
        sine, inclination = other_leg(cosine), acos(cosine) / DEGREE
    else:
        sine, cosine = sincos(inclination * DEGREE)
        sine = abs(sine)
    if not LOWEST_ALTITUDE <= altitude <= HIGHEST_ALTITUDE:
        fault = ALTITUDE_OUT_OF_RANGE
    elif altitude - axis * eccentricity < LOWEST_ALTITUDE:
        fault = PERIGEE_TOO_LOW
    perigee_rate = 0.75 * mean_motion * oblateness * (4 - 5 * sine * sine)
    anomaly_rate = mean_motion * (1 + 0.75 * oblateness * sqrt(roundness) * (2 - 3 * sine * sine))
    if eccentricity == 0:
        anomaly_rate, perigee_rate = anomaly_rate + perigee_rate, 0.0
    spin_rate = EARTH_RATE + 1.5 * mean_motion * oblateness * cosine
    rates = anomaly_rate, perigee_rate, spin_rate
    return Orbit(
        fault, altitude, inclination, axis, eccentricity, sine, cosine, *rates, 0.0, 0.0, 0.0, 0.0
    )


@kernel
def _resolve(
    altitude: float, inclination: float, eccentricity: float, revolutions_a_day: float
) -> Orbit:
    if revolutions_a_day > 0:
        altitude = (MU / (revolutions_a_day * EARTH_RATE) ** 2) ** (1 / 3) - EARTH_RADIUS
    orbit = _orbit_at(altitude, inclination, eccentricity)
    for _ in range(60 if revolutions_a_day > 0 else 0):
        excess = (orbit.anomaly_rate + orbit.perigee_rate) / (revolutions_a_day * orbit.spin_rate)
        if not 4e-16 < abs(excess - 1) < 1:
            break
        orbit = _orbit_at(
            orbit.semi_major_axis * excess ** (2 / 3) - EARTH_RADIUS, inclination, eccentricity
        )
    return orbit


@inline
def resolve_orbit(elements: Elements) -> Orbit:
    """The orbit of a design or of a fleet's member, with `repeat` and sun-synchrony solved."""
    revolutions_a_day = elements.repeat_revolutions / max(elements.repeat_days, 1.0)
    return _resolve(
        elements.altitude, elements.inclination, elements.eccentricity, revolutions_a_day
    )


@entry_point(np.zeros(1, MEMBER), np.empty((1, 3)))
def describe_orbits(members: Vector[Elements], out: Matrix[float]) -> None:
    """Fill a row of fault, altitude and inclination for each member."""
    for index in range(len(members)):
        orbit = resolve_orbit(members[index])
        out[index, 0], out[index, 1], out[index, 2] = orbit.fault, orbit.altitude, orbit.inclination


class Position(NamedTuple):
    time: float
    radius: float
    argument: float  # of latitude: the angle from the ascending node
    sin_argument: float
    cos_argument: float
    sin_anomaly: float


@inline
def cut_at(orbit: Orbit, opens: float, closes: float) -> Orbit:
    return Orbit(*orbit[:-2], opens, closes)


@inline
def nodal_rate(orbit: Orbit) -> float:
    return orbit.anomaly_rate + orbit.perigee_rate


@inline
def position_at(orbit: Orbit, perigee: float, eccentric_anomaly: float) -> Position:
    """Where a satellite is whose mean position was the node at time 0, when the perigee's argument was `perigee`."""
    sine, cosine = sincos(eccentric_anomaly)
    time = (eccentric_anomaly - orbit.eccentricity * sine + perigee) / orbit.anomaly_rate
    beta = orbit.eccentricity / (1 + other_leg(orbit.eccentricity))
    true_anomaly = eccentric_anomaly + 2 * atan2(beta * sine, 1 - beta * cosine)
    argument = perigee + orbit.perigee_rate * time + true_anomaly
    ahead, towards = sincos(argument)
    radius = orbit.semi_major_axis * (1 - orbit.eccentricity * cosine) + orbit.radius_ripple * (
        1 - 2 * ahead * ahead
    )
    ripple = 2 * orbit.argument_ripple * ahead * towards
    shrink = 1 - 0.5 * ripple * ripple
    return Position(
        time,
        radius,
        argument + ripple,
        ahead * shrink + ripple * towards,
        towards * shrink - ripple * ahead,
        sine,
    )


@kernel
def eccentric_anomaly_at(orbit: Orbit, perigee: float, time: float) -> float:
    """Kepler's equation by Newton's method, from Danby's starting value."""
    mean_anomaly = orbit.anomaly_rate * time - perigee
    anomaly = mean_anomaly + 0.85 * orbit.eccentricity * np.sign(sincos(mean_anomaly)[0])
    for _ in range(50):
        sine, cosine = sincos(anomaly)
        step = (anomaly - orbit.eccentricity * sine - mean_anomaly) / (
            1 - orbit.eccentricity * cosine
        )
        anomaly -= step
        if abs(step) < 1e-7:
            break
    return anomaly
