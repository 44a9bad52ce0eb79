"""When a satellite is nearest to a site, and whether a swath or a radar sees the site then.

A site is given by `from_node`: its longitude from the ascending node at that instant, which is
within 90 degrees. With lat for its latitude, i for the inclination and u for the argument of
latitude, the central angle psi between the site and the satellite has

    cos(psi) = cos(lat) (cos(from_node) cos(u) + sin(from_node) cos(i) sin(u))
               + sin(lat) sin(i) sin(u)

The Earth turns under the orbit, so d(from_node) / du = spin, its rate over the satellite's.
"""

from math import pi, sqrt
from typing import NamedTuple

from ..geometry.footprint import ON_TRACK, Cap, Sensor, blind_cap, horizon_cap, nadir_cap
from ..geometry.numerics import asin, atan2, other_leg, sincos
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.types import Matrix
from .samples import LONGITUDE1, LONGITUDE2, PARAMETER, TIME1, TIME2

# The central angle is stationary twice a revolution, on opposite sides of the orbit.
NEAR_BRANCH = 1.0
FAR_BRANCH = -1.0

ALWAYS_MET = 1.0  # the clearance of a limit that does not apply
NEGLIGIBLE_CURVATURE = 1e-12
TIME_TOLERANCE = 1e-5  # seconds, for the iteration on an elliptical orbit
MAX_ITERATIONS = 40


class ApproachLimits(NamedTuple):
    """What a closest approach must meet for its site to be seen."""

    # The caps of a circular orbit. An elliptical one's are found anew at each radius.
    horizon: Cap
    nadir: Cap
    blind: Cap
    # These are 0 unless the sensor has a latitude margin. Each bounds a term of `Clearances`.
    min_cos_argument: float
    min_cross_track: float
    min_curvature: float


class Approach(NamedTuple):
    """Everything that fixes one curve of closest approaches."""

    orbit: Orbit
    sensor: Sensor
    limits: ApproachLimits
    perigee: float  # its argument at time 0, for an elliptical orbit
    passes: float  # for an elliptical orbit: 1 sees only ascending, -1 only descending, 0 both
    branch: float  # for a circular orbit: NEAR_BRANCH or FAR_BRANCH


class Instant(NamedTuple):
    """The satellite's state at its closest approach to a site."""

    argument: float  # of latitude, in radians
    time: float  # seconds
    radius: float  # km
    spin: float  # the Earth's rate over the satellite's


class Clearances(NamedTuple):
    """By how much a closest approach meets each limit. The site is seen if none is negative."""

    horizon: float  # it is inside the horizon cap
    nadir: float  # it is inside the nadir cap
    blind: float  # it is outside a radar's blind cap
    look: float  # the site is on the side of the track that the sensor looks to
    motion: float  # psi is at a minimum, not a maximum, and `passes` allows the heading


LIMIT_COUNT = len(Clearances._fields)


@inline
def _stationary_direction(
    approach: Approach, sin_from_node: float, cos_from_node: float, spin: float
) -> tuple[float, float]:
    """Return (ahead, to_node), for which d cos(psi) / du = ahead cos(u) - to_node sin(u).

    So the central angle is stationary where tan(u) = ahead / to_node. With a spin of 0, they are
    the site's direction in the orbit's plane: 90 degrees ahead of the node, and towards it.
    """
    orbit = approach.orbit
    sin_latitude = approach.sensor.sin_geocentric
    cos_latitude = approach.sensor.cos_geocentric
    sideways = cos_latitude * sin_from_node
    ahead = sideways * (orbit.cos_inclination - spin) + sin_latitude * orbit.sin_inclination
    to_node = cos_latitude * abs(cos_from_node) * (1 - spin * orbit.cos_inclination)
    return ahead, to_node


@kernel
def _elliptical_instant(approach: Approach, sin_from_node: float, cos_from_node: float) -> Instant:
    """Find the closest approach to a site on an elliptical orbit, by fixed-point iteration.

    A satellite that climbs is nearest a little before it is abeam. With r for its radius and R for
    the site's, the range is stationary where

        d cos(psi) / du = climb * height,   climb = (dr / du) / r,   height = r / R - cos(psi)

    Each round takes the right side at the last u, and solves for a new u on the left.
    """
    orbit = approach.orbit
    eccentricity = orbit.eccentricity
    axis_ratio = other_leg(eccentricity)  # the minor axis over the major
    beta = eccentricity / (1 + axis_ratio)
    site_ahead, site_to_node = _stationary_direction(approach, sin_from_node, cos_from_node, 0.0)
    argument = atan2(site_ahead, site_to_node)
    time = 0.0
    radius = 0.0
    spin = 0.0
    for iteration in range(MAX_ITERATIONS):
        # The time at this argument, by Kepler's equation. The ripples are J2's short-period terms.
        sin_argument, cos_argument = sincos(argument)
        ripple = 2 * orbit.argument_ripple * sin_argument * cos_argument
        true_anomaly = argument - ripple - approach.perigee - orbit.perigee_rate * time
        sin_anomaly, cos_anomaly = sincos(true_anomaly)
        p_over_r = 1 + eccentricity * cos_anomaly  # the semi-latus rectum over the radius
        eccentric_anomaly = true_anomaly - 2 * atan2(beta * sin_anomaly, 1 + beta * cos_anomaly)
        mean_anomaly = eccentric_anomaly - eccentricity * axis_ratio * sin_anomaly / p_over_r
        previous_time = time
        time = (mean_anomaly + approach.perigee) / orbit.anomaly_rate
        if abs(time - previous_time) < TIME_TOLERANCE and iteration > 0:
            break

        radius = orbit.semi_major_axis * axis_ratio**2 / p_over_r
        radius += orbit.radius_ripple * (1 - 2 * sin_argument * sin_argument)
        true_anomaly_rate = orbit.anomaly_rate * p_over_r**2 / axis_ratio**3
        argument_rate = true_anomaly_rate + orbit.perigee_rate
        spin = orbit.spin_rate / argument_rate

        ahead, to_node = _stationary_direction(approach, sin_from_node, cos_from_node, spin)
        relative_radius = radius / approach.sensor.site_radius
        height = relative_radius - site_to_node * cos_argument - site_ahead * sin_argument
        climb = eccentricity * sin_anomaly / p_over_r * true_anomaly_rate / argument_rate
        abeam = atan2(ahead, to_node)
        amplitude = sqrt(ahead * ahead + to_node * to_node)
        argument = abeam - asin(climb * height / amplitude)
    return Instant(argument, time, radius, spin)


@kernel
def approach_clearances(approach: Approach, from_node: float) -> Clearances:
    """Return by how much the closest approach to a site meets each limit.

    A cap's clearance is a difference of cosines: of the angle from its centre to the satellite, and
    of its radius. The other two come from

        leftward = site . (satellite x velocity)   unit vectors, and velocity over the ground per u
        curvature = -d^2 cos(psi) / du^2           positive at a minimum of psi
    """
    orbit = approach.orbit
    sensor = approach.sensor
    limits = approach.limits
    sin_from_node, cos_from_node = sincos(from_node)
    passes_clearance = ALWAYS_MET
    if orbit.eccentricity > 0:
        instant = _elliptical_instant(approach, sin_from_node, cos_from_node)
        spin = instant.spin
        sin_argument, cos_argument = sincos(instant.argument)
        horizon = horizon_cap(sensor, instant.radius)
        nadir = nadir_cap(sensor, instant.radius)
        blind = blind_cap(sensor, instant.radius)
        if approach.passes != 0:  # the satellite ascends while cos(u) is positive
            passes_clearance = approach.passes * cos_argument - limits.min_cos_argument
    else:
        spin = orbit.spin_rate / orbit.anomaly_rate
        ahead, to_node = _stationary_direction(approach, sin_from_node, cos_from_node, spin)
        amplitude = sqrt(ahead * ahead + to_node * to_node + 1e-300)  # never 0
        scale = approach.branch / amplitude
        sin_argument = ahead * scale
        cos_argument = to_node * scale
        horizon = limits.horizon
        nadir = limits.nadir
        blind = limits.blind

    # The satellite's direction, in the plane of the site's meridian: from the axis, and along it.
    outward = cos_argument * cos_from_node + sin_argument * orbit.cos_inclination * sin_from_node
    north = sin_argument * orbit.sin_inclination
    sin_latitude = nadir.sin_latitude  # the nadir cap is centred on the site
    cos_latitude = nadir.cos_latitude
    cos_psi = cos_latitude * outward + sin_latitude * north

    # The site's direction along the orbit's normal, and then corrected for the Earth's spin.
    sideways = cos_latitude * sin_from_node
    across = sin_latitude * orbit.cos_inclination - sideways * orbit.sin_inclination
    leftward = across - spin * (sin_latitude - cos_psi * north)

    # `twist` is the mixed derivative of `outward`, by u and by from_node.
    twist = orbit.cos_inclination * cos_from_node * cos_argument + sin_from_node * sin_argument
    curvature = cos_psi + cos_latitude * spin * (spin * outward - 2 * twist)
    curvature_clearance = curvature - NEGLIGIBLE_CURVATURE - limits.min_curvature

    return Clearances(
        horizon=horizon.cos_latitude * outward + horizon.sin_latitude * north - horizon.cos_radius,
        nadir=cos_psi - nadir.cos_radius,
        blind=blind.cos_radius - blind.cos_latitude * outward - blind.sin_latitude * north,
        look=sensor.look * leftward + ON_TRACK - limits.min_cross_track,
        motion=min(curvature_clearance, passes_clearance),
    )


@inline
def set_approach_sample(
    samples: Matrix[float], sample: int, approach: Approach, from_node: float
) -> None:
    """Write the closest approach to a site as both points of a sample, with from_node as parameter.

    The Earth turns under the orbit, so longitude = from_node - spin_rate * time.
    """
    orbit = approach.orbit
    sin_from_node, cos_from_node = sincos(from_node)
    if orbit.eccentricity > 0:
        time = _elliptical_instant(approach, sin_from_node, cos_from_node).time
    else:
        spin = orbit.spin_rate / orbit.anomaly_rate
        ahead, to_node = _stationary_direction(approach, sin_from_node, cos_from_node, spin)
        # If the Earth outruns the satellite, to_node is negative, and its arctangent would jump at
        # 180 degrees. The opposite direction's does not, so take that, which swaps the branches.
        is_opposite = approach.branch == FAR_BRANCH
        if orbit.spin_rate * orbit.cos_inclination > orbit.anomaly_rate:
            ahead = -ahead
            is_opposite = not is_opposite
        argument = atan2(ahead, abs(to_node))
        if is_opposite:
            argument += pi
        time = argument / orbit.anomaly_rate
    longitude = from_node - orbit.spin_rate * time
    samples[PARAMETER, sample] = from_node
    samples[LONGITUDE1, sample] = longitude
    samples[LONGITUDE2, sample] = longitude
    samples[TIME1, sample] = time
    samples[TIME2, sample] = time
