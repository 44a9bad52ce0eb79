"""Closest approaches on an elliptical orbit, found site by site inside the accesses of a wider footprint."""

from math import sqrt

from .compiler import kernel
from .footprint import ON_TRACK, Sensor, blind_cap, elevation_cap, nadir_cap
from .numerics import Bracket, guess_root, narrow, other_leg, sincos
from .orbit import Orbit, eccentric_anomaly_at, position_at
from .tally import NONE

STEP = 0.1  # of eccentric anomaly: short enough that range does not turn twice within it


@kernel
def _look(orbit: Orbit, sensor: Sensor, perigee: float, x: float, anomaly: float) -> tuple[float, float, bool]:
    """The time, the Earth-fixed range times its rate, and whether the site at x is within the limits."""
    position = position_at(orbit, perigee, anomaly)
    sine, cosine = sincos(x + orbit.spin_rate * position.time)
    radius, ratio = position.radius, orbit.semi_major_axis / position.radius
    climb = orbit.semi_major_axis * orbit.eccentricity * position.sin_anomaly * orbit.anomaly_rate * ratio
    turn = orbit.perigee_rate + orbit.anomaly_rate * ratio * ratio * other_leg(orbit.eccentricity)
    # Components towards the site's meridian, east of it, and north, of the satellite's direction.
    sin_argument, cos_argument, lean = position.sin_argument, position.cos_argument, orbit.cos_inclination
    outward = cos_argument * cosine + sin_argument * lean * sine
    east = sin_argument * lean * cosine - cos_argument * sine
    north = sin_argument * orbit.sin_inclination
    outward_rate = turn * (cos_argument * lean * sine - sin_argument * cosine) + orbit.spin_rate * east
    north_rate = turn * cos_argument * orbit.sin_inclination
    nearness = sensor.cos_geocentric * outward + sensor.sin_geocentric * north
    nearing = sensor.cos_geocentric * outward_rate + sensor.sin_geocentric * north_rate
    receding = climb * (radius - sensor.site_radius * nearness) - radius * sensor.site_radius * nearing

    across = sensor.sin_geocentric * lean - sensor.cos_geocentric * sine * orbit.sin_inclination
    leftward = turn * across - orbit.spin_rate * (sensor.sin_geocentric - nearness * north)
    horizon, blind = elevation_cap(sensor, radius, sensor.sin_min_elevation), blind_cap(sensor, radius)
    seen = (
        sensor.look * leftward >= -ON_TRACK * turn
        and nearness >= nadir_cap(sensor, radius).cos_radius
        and horizon.cos_latitude * outward + horizon.sin_latitude * north >= horizon.cos_radius
        and blind.cos_latitude * outward + blind.sin_latitude * north <= blind.cos_radius
    )
    return position.time, receding, seen


@kernel
def next_approach(orbit: Orbit, sensor: Sensor, perigee: float, x: float, start: float, stop: float) -> float:
    """The first time between two others, counted from perigee, at which the site is seen; else NONE."""
    anomaly, last = eccentric_anomaly_at(orbit, start), eccentric_anomaly_at(orbit, stop)
    step = STEP * sqrt(1 - orbit.eccentricity)
    after = _look(orbit, sensor, perigee, x, anomaly)[1]
    while anomaly < last:
        previous, anomaly = anomaly, min(anomaly + step, last)
        before, after = after, _look(orbit, sensor, perigee, x, anomaly)[1]
        if before < 0 <= after:
            bracket = Bracket(previous, before, anomaly, after)
            for _ in range(40):
                guess = guess_root(bracket)
                time, receding, seen = _look(orbit, sensor, perigee, x, guess)
                bracket = narrow(bracket, guess, receding)
                if abs(guess_root(bracket) - guess) < 1e-8:
                    break
            if seen:
                return time
    return NONE
