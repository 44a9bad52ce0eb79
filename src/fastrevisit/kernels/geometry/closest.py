"""Closest approaches on an elliptical orbit, found for one site inside a wider footprint's access.

A closest approach is where the range rate rises through 0. It is sampled in eccentric anomaly, and
each change of sign is narrowed down. See "The grid method" in kernels/README.md.
"""

from math import sqrt
from typing import NamedTuple

from ..runtime.compiler import inline, kernel
from ..runtime.records import NO_ACCESS
from .footprint import ON_TRACK, Sensor, blind_cap, horizon_cap, nadir_cap
from .numerics import Bracket, guess_root, narrow, other_leg, parabola_vertex, sincos
from .orbit import MU, Orbit, eccentric_anomaly_at, position_at

ANOMALY_STEP = 0.1  # rad of eccentric anomaly between samples, on a circular orbit


class SiteInRevolution(NamedTuple):
    """One site during one revolution, with longitudes and times as the template counts them."""

    orbit: Orbit
    sensor: Sensor
    perigee: float  # rad; its argument at time 0
    x: float  # rad; the site's longitude
    time_margin: float  # s by which the approach may move, within the sensor's latitude margin


@kernel
def _sight(site: SiteInRevolution, anomaly: float) -> tuple[float, float, bool]:
    """Look at the site from an eccentric anomaly (rad).

    Return the time (s), how fast the satellite recedes (range times range rate, in km²/s), and
    whether the site is within the sensor's limits.
    """
    orbit = site.orbit
    sensor = site.sensor
    position = position_at(orbit, site.perigee, anomaly)
    sin_longitude, cos_longitude = sincos(site.x + orbit.spin_rate * position.time)
    sin_argument = position.sin_argument
    cos_argument = position.cos_argument
    cos_inclination = orbit.cos_inclination

    # The satellite's motion in its plane.
    radius = position.radius
    ratio = orbit.semi_major_axis / radius
    focal_distance = orbit.semi_major_axis * orbit.eccentricity
    radius_rate = focal_distance * position.sin_anomaly * orbit.anomaly_rate * ratio
    true_anomaly_rate = orbit.anomaly_rate * ratio * ratio * other_leg(orbit.eccentricity)
    argument_rate = orbit.perigee_rate + true_anomaly_rate

    # Its direction from the Earth's centre: out through the site's meridian, east of it, and north.
    outward = cos_argument * cos_longitude + sin_argument * cos_inclination * sin_longitude
    east = sin_argument * cos_inclination * cos_longitude - cos_argument * sin_longitude
    north = sin_argument * orbit.sin_inclination
    outward_slope = cos_argument * cos_inclination * sin_longitude - sin_argument * cos_longitude
    outward_rate = argument_rate * outward_slope + orbit.spin_rate * east
    north_rate = argument_rate * cos_argument * orbit.sin_inclination

    # Nearness is the cosine of the central angle from the satellite to the site.
    nearness = sensor.cos_geocentric * outward + sensor.sin_geocentric * north
    nearness_rate = sensor.cos_geocentric * outward_rate + sensor.sin_geocentric * north_rate
    by_climbing = radius_rate * (radius - sensor.site_radius * nearness)
    receding = by_climbing - radius * sensor.site_radius * nearness_rate

    # The side of the ground track is that of the orbit's plane, corrected for the Earth's spin.
    above_plane = (
        sensor.sin_geocentric * cos_inclination
        - sensor.cos_geocentric * sin_longitude * orbit.sin_inclination
    )
    by_spin = orbit.spin_rate * (sensor.sin_geocentric - nearness * north)
    leftward = argument_rate * above_plane - by_spin
    side_margin = abs(sensor.look) * sensor.latitude_margin * (argument_rate + orbit.spin_rate)

    horizon = horizon_cap(sensor, radius)
    blind = blind_cap(sensor, radius)
    seen = (
        sensor.look * leftward >= side_margin - ON_TRACK * argument_rate
        and nearness >= nadir_cap(sensor, radius).cos_radius
        and horizon.cos_latitude * outward + horizon.sin_latitude * north >= horizon.cos_radius
        and blind.cos_latitude * outward + blind.sin_latitude * north <= blind.cos_radius
    )
    return position.time, receding, seen


@inline
def _receding_at(site: SiteInRevolution, anomaly: float) -> float:
    """Return the range times the range rate (km²/s) at an eccentric anomaly."""
    return _sight(site, anomaly)[1]


@inline
def _nearest_to_zero(site: SiteInRevolution, anomaly: float, step: float, sign: float) -> float:
    """Return the anomaly near this one where the range rate, which has this sign, is nearest 0.

    A shallow dip in range can lie between two samples. The search stops if the sign changes.
    """
    for _ in range(3):
        before = _receding_at(site, anomaly - step)
        here = _receding_at(site, anomaly)
        after = _receding_at(site, anomaly + step)
        if sign * here < 0:
            break
        vertex = parabola_vertex(-step, before, 0.0, here, step, after)
        anomaly += min(max(vertex, -step), step)
        step *= 0.25
    return anomaly


@inline
def _holds_within_margin(site: SiteInRevolution, time: float) -> bool:
    """Return whether every site within the latitude margin also sees an approach near this time.

    At both ends of the time margin the site must be within the limits, and the satellite must near
    it or leave it faster than a move within the margin could undo.
    """
    orbit = site.orbit
    sensor = site.sensor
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
    """Return the first closest approach that is seen between two times (s); else NO_ACCESS."""
    anomaly = eccentric_anomaly_at(site.orbit, site.perigee, start)
    last_anomaly = eccentric_anomaly_at(site.orbit, site.perigee, stop)
    step = ANOMALY_STEP * sqrt(1 - site.orbit.eccentricity)
    here = _receding_at(site, anomaly - step)
    after = _receding_at(site, anomaly)
    while anomaly < last_anomaly + 0.5 * step:
        before = here
        here = after
        after = _receding_at(site, anomaly + step)
        bracket = Bracket(anomaly, here, anomaly + step, after)

        keeps_sign = before * here > 0 and here * after > 0
        if keeps_sign and abs(here) <= min(abs(before), abs(after)):  # it may touch 0 unseen
            turn = _nearest_to_zero(site, anomaly, step, here)
            at_turn = _receding_at(site, turn)
            if here > 0:
                bracket = Bracket(turn, at_turn, anomaly + step, after)
            else:
                bracket = Bracket(anomaly - step, before, turn, at_turn)

        if bracket.old_value < 0 <= bracket.new_value:
            for _ in range(60):
                guess = guess_root(bracket)
                time, receding, seen = _sight(site, guess)
                bracket = narrow(bracket, guess, receding)
                if abs(guess_root(bracket) - guess) < 1e-9:
                    break
            is_in_time = start + site.time_margin <= time <= stop - site.time_margin
            if seen and is_in_time and (site.time_margin == 0 or _holds_within_margin(site, time)):
                return time
        anomaly += step
    return NO_ACCESS
