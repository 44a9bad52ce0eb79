"""Conversions from the orbital elements that other tools give to ours. Angles are degrees."""

from math import acos, atan2, cos, degrees, pi, radians, remainder, sin, sqrt

from ...units import EARTH_RADIUS

_GEOSYNCHRONOUS_AXIS = 42_164.17
_J2 = 1.08262668e-3
_HIGHEST_SUN_SYNCHRONOUS_AXIS = 12352.5  # of a circular orbit, whose inclination is then 180


def mean_anomaly_of(true_anomaly: float, eccentricity: float) -> float:
    if not eccentricity:
        return true_anomaly
    half = radians(true_anomaly) / 2
    eccentric = 2 * atan2(sqrt(1 - eccentricity) * sin(half), sqrt(1 + eccentricity) * cos(half))
    return degrees(eccentric - eccentricity * sin(eccentric))


def true_anomaly_of(mean_anomaly: float, eccentricity: float) -> float:
    mean = remainder(radians(mean_anomaly), 2 * pi)
    eccentric = pi if mean > 0 else -pi  # Newton's method converges from here for any ellipse
    for _ in range(40):
        residual = eccentric - eccentricity * sin(eccentric) - mean
        eccentric -= residual / (1 - eccentricity * cos(eccentric))
    half = eccentric / 2
    true = 2 * atan2(sqrt(1 + eccentricity) * sin(half), sqrt(1 - eccentricity) * cos(half))
    return degrees(true)


def axis_of_repeat(revolutions_a_day: float) -> float:
    """Return the semi-major axis, in km, of an orbit with so many revolutions a day.

    It comes from Kepler's third law alone, so it is good to about 0.3%.
    """
    return _GEOSYNCHRONOUS_AXIS / revolutions_a_day ** (2 / 3)


def sun_synchronous_inclination(axis: float, eccentricity: float) -> float:
    """Return the inclination that makes an orbit Sun-synchronous, or 180 if it is too high."""
    cosine = (axis / _HIGHEST_SUN_SYNCHRONOUS_AXIS) ** 3.5 * (1 - eccentricity**2) ** 2
    return degrees(acos(-min(cosine, 1.0)))


def mean_axis(
    axis: float, eccentricity: float, inclination: float | None, perigee: float, phase: float
) -> float:
    """Return the mean semi-major axis: the osculating `axis` without its term in J2.

    An `inclination` of None means "sso".
    """
    one_minus_e2 = 1 - eccentricity**2
    if inclination is None:
        inclination = sun_synchronous_inclination(axis, eccentricity)
    sin2_inclination = sin(radians(inclination)) ** 2
    anomaly = radians(true_anomaly_of(phase - perigee, eccentricity))
    axis_over_radius = (1 + eccentricity * cos(anomaly)) / one_minus_e2
    here = axis_over_radius**3 * (1 - 3 * sin2_inclination * sin(radians(perigee) + anomaly) ** 2)
    on_average = (1 - 1.5 * sin2_inclination) * one_minus_e2**-1.5
    return axis - _J2 * EARTH_RADIUS**2 / axis * (here - on_average)
