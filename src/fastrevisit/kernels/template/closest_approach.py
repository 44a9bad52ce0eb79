"""When a satellite is nearest to a site, and whether it sees the site then."""

from math import pi, sqrt
from typing import NamedTuple

from ..geometry.footprint import ON_TRACK, Cap, Sensor, blind_cap, horizon_cap, nadir_cap
from ..geometry.numerics import asin, atan2, other_leg, sincos
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.types import Matrix
from .samples import LONGITUDE1, LONGITUDE2, PARAMETER, TIME1, TIME2

LIMIT_COUNT = 5


class Approach(NamedTuple):
    orbit: Orbit
    sensor: Sensor
    horizon: Cap  # these three are for a circular orbit
    nadir: Cap
    blind: Cap
    perigee: float  # these three for an elliptical one
    passes: float
    min_cos_argument: float
    min_cross_track: float  # these two, like the last, are margins against erosion
    min_curvature: float
    branch: float  # range is stationary twice a revolution, on opposite sides: +1 or -1


class Instant(NamedTuple):
    """Of closest approach to a site at some bearing."""

    argument: float
    time: float
    radius: float
    spin: float  # the Earth's rate over the satellite's


@inline
def _stationary_direction(
    approach: Approach, sine: float, cosine: float, spin: float
) -> tuple[float, float]:
    """Sine and cosine, not normalised, of the argument of latitude at which the central angle turns."""
    orbit, site = approach.orbit, approach.sensor
    ahead = (
        site.cos_geocentric * sine * (orbit.cos_inclination - spin)
        + site.sin_geocentric * orbit.sin_inclination
    )
    return ahead, site.cos_geocentric * abs(cosine) * (1 - spin * orbit.cos_inclination)


@kernel
def _elliptical_instant(approach: Approach, sine: float, cosine: float) -> Instant:
    """A satellite that climbs is nearest a little before it is abeam. By fixed-point iteration."""
    orbit, site, eccentricity = approach.orbit, approach.sensor, approach.orbit.eccentricity
    roundness, (ahead_of_site, towards_site) = (
        other_leg(eccentricity),
        _stationary_direction(approach, sine, cosine, 0.0),
    )
    argument = atan2(ahead_of_site, towards_site)
    time = radius = spin = 0.0
    for _ in range(40):
        sin_argument, cos_argument = sincos(argument)
        ripple = 2 * orbit.argument_ripple * sin_argument * cos_argument
        true_anomaly = argument - ripple - approach.perigee - orbit.perigee_rate * time
        sin_anomaly, cos_anomaly = sincos(true_anomaly)
        beta, closeness = eccentricity / (1 + roundness), 1 + eccentricity * cos_anomaly
        mean_anomaly = true_anomaly - 2 * atan2(beta * sin_anomaly, 1 + beta * cos_anomaly)
        mean_anomaly -= eccentricity * roundness * sin_anomaly / closeness
        earlier, time = time, (mean_anomaly + approach.perigee) / orbit.anomaly_rate
        if abs(time - earlier) < 1e-5 and radius > 0:
            break
        radius, rate = (
            orbit.semi_major_axis * roundness**2 / closeness,
            orbit.anomaly_rate * closeness**2 / roundness**3,
        )
        radius += orbit.radius_ripple * (1 - 2 * sin_argument * sin_argument)
        spin = orbit.spin_rate / (rate + orbit.perigee_rate)
        ahead, outward = _stationary_direction(approach, sine, cosine, spin)
        height = (
            radius / site.site_radius - towards_site * cos_argument - ahead_of_site * sin_argument
        )
        climb = eccentricity * sin_anomaly / closeness * rate / (rate + orbit.perigee_rate)
        argument = atan2(ahead, outward) - asin(
            climb * height / sqrt(ahead * ahead + outward * outward)
        )
    return Instant(argument, time, radius, spin)


@kernel
def approach_clearances(
    approach: Approach, from_node: float
) -> tuple[float, float, float, float, float]:
    """Numbers that are all positive if a site at this bearing is seen."""
    orbit, horizon, site, blind = approach.orbit, approach.horizon, approach.nadir, approach.blind
    (sine, cosine), spin, rise = sincos(from_node), orbit.spin_rate / orbit.anomaly_rate, 1.0
    if orbit.eccentricity > 0:
        argument, _, radius, spin = _elliptical_instant(approach, sine, cosine)
        sin_argument, cos_argument = sincos(argument)
        horizon, site = horizon_cap(approach.sensor, radius), nadir_cap(approach.sensor, radius)
        blind = blind_cap(approach.sensor, radius)
        rise = (
            approach.passes * cos_argument - approach.min_cos_argument
            if approach.passes != 0
            else 1.0
        )
    else:
        sin_argument, cos_argument = _stationary_direction(approach, sine, cosine, spin)
        scale = approach.branch / sqrt(
            sin_argument * sin_argument + cos_argument * cos_argument + 1e-300
        )
        sin_argument, cos_argument = sin_argument * scale, cos_argument * scale
    # The satellite's direction: towards the site's meridian, east of it, and north.
    outward = cos_argument * cosine + sin_argument * orbit.cos_inclination * sine
    north = sin_argument * orbit.sin_inclination
    nearness = site.cos_latitude * outward + site.sin_latitude * north
    across = (
        site.sin_latitude * orbit.cos_inclination - site.cos_latitude * sine * orbit.sin_inclination
    )
    leftward = across - spin * (site.sin_latitude - nearness * north)
    twist = orbit.cos_inclination * cosine * cos_argument + sine * sin_argument
    curving_away = nearness + site.cos_latitude * spin * (spin * outward - 2 * twist)
    return (
        horizon.cos_latitude * outward + horizon.sin_latitude * north - horizon.cos_radius,
        nearness - site.cos_radius,
        blind.cos_radius - blind.cos_latitude * outward - blind.sin_latitude * north,
        approach.sensor.look * leftward + ON_TRACK - approach.min_cross_track,
        min(curving_away - 1e-12 - approach.min_curvature, rise),
    )


@inline
def set_approach_sample(
    samples: Matrix[float], sample: int, approach: Approach, from_node: float
) -> None:
    orbit, (sine, cosine) = approach.orbit, sincos(from_node)
    if orbit.eccentricity > 0:
        time = _elliptical_instant(approach, sine, cosine).time
    else:
        ahead, outward = _stationary_direction(
            approach, sine, cosine, orbit.spin_rate / orbit.anomaly_rate
        )
        backwards = orbit.spin_rate * orbit.cos_inclination > orbit.anomaly_rate
        argument = atan2(-ahead if backwards else ahead, abs(outward))
        time = (argument + (pi if backwards == (approach.branch > 0) else 0.0)) / orbit.anomaly_rate
    samples[PARAMETER, sample] = from_node
    samples[LONGITUDE1, sample] = samples[LONGITUDE2, sample] = from_node - orbit.spin_rate * time
    samples[TIME1, sample] = samples[TIME2, sample] = time
