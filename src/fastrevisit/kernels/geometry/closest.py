"""Closest approaches on an elliptical orbit, found site by site inside the accesses of a wider footprint."""

from math import sqrt
from typing import NamedTuple

from ..runtime.compiler import inline, kernel
from ..runtime.units import NO_ACCESS
from .footprint import ON_TRACK, Sensor, blind_cap, horizon_cap, nadir_cap
from .numerics import Bracket, guess_root, narrow, other_leg, parabola_vertex, sincos
from .orbit import MU, Orbit, eccentric_anomaly_at, position_at

ANOMALY_STEP = 0.1  # of eccentric anomaly, between samples of the range rate


class SiteInRevolution(NamedTuple):
    """One site, at longitude x of the template, during one revolution."""

    orbit: Orbit
    sensor: Sensor
    perigee: float
    x: float
    time_margin: float  # under erosion, the seconds by which the approach may move


@kernel
def _sight(site: SiteInRevolution, anomaly: float) -> tuple[float, float, bool]:
    """The time, the Earth-fixed range times its rate, and whether the site is within the limits."""
    orbit, sensor, perigee, x, _ = site
    position = position_at(orbit, perigee, anomaly)
    sine, cosine = sincos(x + orbit.spin_rate * position.time)
    radius, ratio = position.radius, orbit.semi_major_axis / position.radius
    climb = (
        orbit.semi_major_axis
        * orbit.eccentricity
        * position.sin_anomaly
        * orbit.anomaly_rate
        * ratio
    )
    turn = orbit.perigee_rate + orbit.anomaly_rate * ratio * ratio * other_leg(orbit.eccentricity)
    # Components towards the site's meridian, east of it, and north, of the satellite's direction.
    sin_argument, cos_argument, lean = (
        position.sin_argument,
        position.cos_argument,
        orbit.cos_inclination,
    )
    outward = cos_argument * cosine + sin_argument * lean * sine
    east = sin_argument * lean * cosine - cos_argument * sine
    north = sin_argument * orbit.sin_inclination
    outward_rate = (
        turn * (cos_argument * lean * sine - sin_argument * cosine) + orbit.spin_rate * east
    )
    north_rate = turn * cos_argument * orbit.sin_inclination
    nearness = sensor.cos_geocentric * outward + sensor.sin_geocentric * north
    nearing = sensor.cos_geocentric * outward_rate + sensor.sin_geocentric * north_rate
    receding = (
        climb * (radius - sensor.site_radius * nearness) - radius * sensor.site_radius * nearing
    )

    across = sensor.sin_geocentric * lean - sensor.cos_geocentric * sine * orbit.sin_inclination
    leftward = turn * across - orbit.spin_rate * (sensor.sin_geocentric - nearness * north)
    horizon, blind = horizon_cap(sensor, radius), blind_cap(sensor, radius)
    seen = (
        sensor.look * leftward
        >= abs(sensor.look) * sensor.latitude_margin * (turn + orbit.spin_rate) - ON_TRACK * turn
        and nearness >= nadir_cap(sensor, radius).cos_radius
        and horizon.cos_latitude * outward + horizon.sin_latitude * north >= horizon.cos_radius
        and blind.cos_latitude * outward + blind.sin_latitude * north <= blind.cos_radius
    )
    return position.time, receding, seen


@inline
def _nearest_to_zero(site: SiteInRevolution, anomaly: float, step: float, sign: float) -> float:
    """Where the range rate comes nearest to 0. A shallow dip in range can lie between two samples."""
    for _ in range(3):
        before, here = _sight(site, anomaly - step)[1], _sight(site, anomaly)[1]
        after = _sight(site, anomaly + step)[1]
        if sign * here < 0:
            break
        anomaly += min(max(parabola_vertex(-step, before, 0.0, here, step, after), -step), step)
        step *= 0.25
    return anomaly


@inline
def _holds_within_margin(site: SiteInRevolution, time: float) -> bool:
    """Whether the range turns within the blur, and within the limits, for every site near by too."""
    orbit, sensor = site.orbit, site.sensor
    for side in (-1.0, 1.0):
        anomaly = eccentric_anomaly_at(orbit, site.perigee, time + side * site.time_margin)
        _, receding, seen = _sight(site, anomaly)
        radius = position_at(orbit, site.perigee, anomaly).radius
        speed = sqrt(MU * (2 / radius - 1 / orbit.semi_major_axis)) + orbit.spin_rate * radius
        if not seen or side * receding < sensor.site_radius * sensor.latitude_margin * speed:
            return False
    return True


@kernel
def next_approach(site: SiteInRevolution, start: float, stop: float) -> float:
    """The first time between two others at which the site is seen; else NONE."""
    anomaly = eccentric_anomaly_at(site.orbit, site.perigee, start)
    last = eccentric_anomaly_at(site.orbit, site.perigee, stop)
    step = ANOMALY_STEP * sqrt(1 - site.orbit.eccentricity)
    here, after = _sight(site, anomaly - step)[1], _sight(site, anomaly)[1]
    while anomaly < last + 0.5 * step:
        before, here, after = here, after, _sight(site, anomaly + step)[1]
        bracket = Bracket(anomaly, here, anomaly + step, after)
        if before * here > 0 and here * after > 0 and abs(here) <= min(abs(before), abs(after)):
            turn = _nearest_to_zero(site, anomaly, step, here)
            value = _sight(site, turn)[1]
            bracket = (
                Bracket(turn, value, anomaly + step, after)
                if here > 0
                else Bracket(anomaly - step, before, turn, value)
            )
        if bracket.old_value < 0 <= bracket.new_value:
            for _ in range(60):
                guess = guess_root(bracket)
                time, receding, seen = _sight(site, guess)
                bracket = narrow(bracket, guess, receding)
                if abs(guess_root(bracket) - guess) < 1e-9:
                    break
            inside = start + site.time_margin <= time <= stop - site.time_margin
            if seen and inside and (site.time_margin == 0 or _holds_within_margin(site, time)):
                return time
        anomaly += step
    return NO_ACCESS
