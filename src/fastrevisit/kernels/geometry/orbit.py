"""Mean orbits under first-order secular J2. See "The model" in docs/method.md."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from ...units import DAY, DEGREE, EARTH_RADIUS, TURN
from ..runtime.compiler import inline, kernel
from ..runtime.linking import entry_point
from ..runtime.records import (
    ALTITUDE_OUT_OF_RANGE,
    ELEMENTS,
    EXISTS,
    PERIGEE_TOO_LOW,
    SUN_SYNCHRONOUS,
    TOO_HIGH_FOR_SUN_SYNCHRONY,
    Elements,
)
from ..runtime.types import Matrix, Vector
from .numerics import acos, atan2, other_leg, sincos

MU = 398600.4418  # km³/s²
J2 = 1.08262668e-3
EARTH_RATE = 7.292115e-5  # rad/s
SUN_RATE = TURN / (365.2421897 * DAY)  # rad/s
LOWEST_ALTITUDE = 100.0  # km
HIGHEST_ALTITUDE = 100_000.0


class Orbit(NamedTuple):
    """An orbit's size, shape and rates, in km, radians and seconds."""

    fault: int  # EXISTS, or why it does not
    altitude: float
    inclination: float  # degrees, for reporting
    semi_major_axis: float
    eccentricity: float
    sin_inclination: float
    cos_inclination: float
    anomaly_rate: float  # of the mean anomaly. For a circle, this includes the perigee's drift
    perigee_rate: float
    spin_rate: float  # how fast the Earth turns under the orbit's plane
    # The rest is 0 but for an element set.
    radius_ripple: float  # J2 adds this times cos 2u to the radius, at argument of latitude u
    argument_ripple: float  # and this times sin 2u to u
    opens: float  # the times at which this revolution is cut from its neighbours
    closes: float


@kernel
def _orbit_at(altitude: float, inclination: float, eccentricity: float) -> Orbit:
    """Return the orbit of an altitude (km) and an inclination (degrees, or SUN_SYNCHRONOUS)."""
    axis = EARTH_RADIUS + altitude
    roundness = 1 - eccentricity * eccentricity
    mean_motion = sqrt(MU / axis) / axis
    oblateness = J2 * (EARTH_RADIUS / (axis * roundness)) ** 2

    fault = EXISTS
    if inclination == SUN_SYNCHRONOUS:
        cosine = -SUN_RATE / (1.5 * mean_motion * oblateness)
        if cosine < -1:
            fault = TOO_HIGH_FOR_SUN_SYNCHRONY
            cosine = -1.0
        sine = other_leg(cosine)
        inclination = acos(cosine) / DEGREE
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
        anomaly_rate += perigee_rate
        perigee_rate = 0.0
    return Orbit(
        fault=fault,
        altitude=altitude,
        inclination=inclination,
        semi_major_axis=axis,
        eccentricity=eccentricity,
        sin_inclination=sine,
        cos_inclination=cosine,
        anomaly_rate=anomaly_rate,
        perigee_rate=perigee_rate,
        spin_rate=EARTH_RATE + 1.5 * mean_motion * oblateness * cosine,
        radius_ripple=0.0,
        argument_ripple=0.0,
        opens=0.0,
        closes=0.0,
    )


@kernel
def _resolve(
    altitude: float, inclination: float, eccentricity: float, revolutions_a_day: float
) -> Orbit:
    """Return the orbit of an altitude, or else the one that makes `revolutions_a_day` (if not 0).

    A day is one turn of the Earth under the orbit's plane. The altitude starts from Kepler's third
    law, and is corrected by it until the J2 rates agree.
    """
    if revolutions_a_day > 0:
        altitude = (MU / (revolutions_a_day * EARTH_RATE) ** 2) ** (1 / 3) - EARTH_RADIUS
    orbit = _orbit_at(altitude, inclination, eccentricity)
    if revolutions_a_day == 0:
        return orbit

    for _ in range(60):
        excess = (orbit.anomaly_rate + orbit.perigee_rate) / (revolutions_a_day * orbit.spin_rate)
        is_converging = 4e-16 < abs(excess - 1) < 1
        if not is_converging:
            break
        axis = orbit.semi_major_axis * excess ** (2 / 3)
        orbit = _orbit_at(axis - EARTH_RADIUS, inclination, eccentricity)
    return orbit


@inline
def resolve_orbit(elements: Elements) -> Orbit:
    """Return the orbit of a design or a fleet's member, with `repeat` and sun-synchrony solved."""
    revolutions_a_day = elements.repeat_revolutions / max(elements.repeat_days, 1.0)
    return _resolve(
        elements.altitude, elements.inclination, elements.eccentricity, revolutions_a_day
    )


@inline
def has_room_for_error(orbit: Orbit, altitude_error: float) -> bool:
    """Return whether the perigee stays high enough, if the orbit is this much (km) lower."""
    lowest_axis = orbit.semi_major_axis - altitude_error
    lowest_perigee = orbit.altitude - altitude_error - lowest_axis * orbit.eccentricity
    return lowest_perigee >= LOWEST_ALTITUDE


@entry_point(np.zeros(1, ELEMENTS), np.empty((1, 3)))
def describe_orbits(orbits: Vector[Elements], out: Matrix[float]) -> None:
    """Fill a row of fault, altitude (km) and inclination (degrees) for each orbit."""
    for index in range(len(orbits)):
        orbit = resolve_orbit(orbits[index])
        out[index, 0] = orbit.fault
        out[index, 1] = orbit.altitude
        out[index, 2] = orbit.inclination


class Position(NamedTuple):
    """Where a satellite is in its orbit's plane, and when."""

    time: float  # s
    radius: float  # km
    argument: float  # of latitude: the angle from the ascending node
    sin_argument: float
    cos_argument: float
    sin_anomaly: float  # of the eccentric anomaly


@inline
def cut_at(orbit: Orbit, opens: float, closes: float) -> Orbit:
    """Return the orbit, with its revolution cut at these two times (s)."""
    return Orbit(*orbit[:-2], opens, closes)


@inline
def nodal_rate(orbit: Orbit) -> float:
    """Return the mean rate (rad/s) of the argument of latitude."""
    return orbit.anomaly_rate + orbit.perigee_rate


@inline
def mean_circle(orbit: Orbit) -> Orbit:
    """Return the circular orbit that has this one's size, and keeps pace with its mean position."""
    return Orbit(*orbit[:4], 0.0, *orbit[5:7], nodal_rate(orbit), 0.0, *orbit[9:])


@inline
def position_at(orbit: Orbit, perigee: float, eccentric_anomaly: float) -> Position:
    """Return a satellite's position at an eccentric anomaly (rad).

    At time 0 its mean position is the ascending node, and its argument of perigee is `perigee`.
    """
    sin_anomaly, cos_anomaly = sincos(eccentric_anomaly)
    mean_anomaly = eccentric_anomaly - orbit.eccentricity * sin_anomaly
    time = (mean_anomaly + perigee) / orbit.anomaly_rate
    # This form of the true anomaly does not wrap.
    beta = orbit.eccentricity / (1 + other_leg(orbit.eccentricity))
    true_anomaly = eccentric_anomaly + 2 * atan2(beta * sin_anomaly, 1 - beta * cos_anomaly)
    perigee += orbit.perigee_rate * time
    argument = perigee + true_anomaly

    # Its sine and cosine need not wait for that arctangent.
    share_of_axis = 1 - orbit.eccentricity * cos_anomaly
    sin_true = other_leg(orbit.eccentricity) * sin_anomaly * (1 / share_of_axis)
    cos_true = (cos_anomaly - orbit.eccentricity) * (1 / share_of_axis)
    sin_perigee, cos_perigee = sincos(perigee)
    sine = sin_perigee * cos_true + cos_perigee * sin_true
    cosine = cos_perigee * cos_true - sin_perigee * sin_true

    # J2's short-period terms.
    ellipse_radius = orbit.semi_major_axis * share_of_axis
    radius = ellipse_radius + orbit.radius_ripple * (1 - 2 * sine * sine)
    ripple = 2 * orbit.argument_ripple * sine * cosine
    cos_ripple = 1 - 0.5 * ripple * ripple
    return Position(
        time=time,
        radius=radius,
        argument=argument + ripple,
        sin_argument=sine * cos_ripple + ripple * cosine,
        cos_argument=cosine * cos_ripple - ripple * sine,
        sin_anomaly=sin_anomaly,
    )


@kernel
def eccentric_anomaly_at(orbit: Orbit, perigee: float, time: float) -> float:
    """Return the eccentric anomaly (rad) at a time (s), as `position_at` counts them.

    This solves Kepler's equation, M = E - e sin E, by Newton's method from Danby's starting value.
    """
    mean_anomaly = orbit.anomaly_rate * time - perigee
    sin_mean_anomaly, _ = sincos(mean_anomaly)
    anomaly = mean_anomaly + 0.85 * orbit.eccentricity * np.sign(sin_mean_anomaly)
    for _step in range(50):
        sine, cosine = sincos(anomaly)
        residual = anomaly - orbit.eccentricity * sine - mean_anomaly
        correction = residual / (1 - orbit.eccentricity * cosine)
        anomaly -= correction
        if abs(correction) < 1e-7:
            break
    return anomaly
