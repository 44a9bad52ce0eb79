"""A circular orbit that sees only what a nearly circular one surely does, whatever its perigee.

It has the ellipse's mean rates, and its footprint is smaller by a margin, as a strip's is. So the
lattice's own search bounds all of the window at once, and no keyframe need be drawn. The satellite
also runs ahead of its mean place, or behind it. That is either a further margin, or a time that is
added to the bound, which is the tighter of the two if waits are long.
"""

from ....units import DEGREE, EARTH_RADIUS
from ...geometry.footprint import Sensor, blind_cap, horizon_cap, nadir_cap
from ...geometry.numerics import atan2
from ...geometry.orbit import Orbit
from ...runtime.compiler import inline, kernel

CENTRES_APART = 0.004  # rad; the most between the centres of a site's horizon cap and its nadir cap
SAFETY_FACTOR = 1.02  # for the terms in the square of the eccentricity
# A time may be added to the bound if it is within these seconds, and this share of the limit.
MOST_ADDED = 20.0
MOST_ADDED_SHARE = 0.02


@kernel
def _cap_radii(sensor: Sensor, radius: float) -> tuple[float, float, float]:
    """Return the radii (rad) of the horizon cap, the nadir cap and the blind cap."""
    horizon = horizon_cap(sensor, radius)
    nadir = nadir_cap(sensor, radius)
    blind = blind_cap(sensor, radius)
    return (
        atan2(horizon.sin_radius, horizon.cos_radius),
        atan2(nadir.sin_radius, nadir.cos_radius),
        atan2(blind.sin_radius, blind.cos_radius),
    )


@inline
def _footprint_loss(orbit: Orbit, sensor: Sensor) -> float:
    """Return how far (rad) the footprint's edge may move in, at perigee or at apogee."""
    horizon, nadir, blind = _cap_radii(sensor, orbit.semi_major_axis)
    # A cap matters only as far as it comes inside the other.
    outer_horizon = min(horizon, nadir + CENTRES_APART)
    outer_nadir = min(nadir, horizon + CENTRES_APART)
    loss = 0.0
    for side in (-1.0, 1.0):
        radii = _cap_radii(sensor, orbit.semi_major_axis * (1 + side * orbit.eccentricity))
        loss = max(loss, outer_horizon - radii[0], outer_nadir - radii[1], radii[2] - blind)
    return loss


@inline
def inner_margins(orbit: Orbit, sensor: Sensor, limit: float) -> tuple[float, float]:
    """Return the inner circle's margin (degrees), and the time (s) to add to each of its waits.

    `limit` (s) is what the bound will be held against.
    """
    ahead = 2 * orbit.eccentricity  # rad along the orbit, by the equation of the centre
    if sensor.instantaneous:  # a satellite that climbs is nearest a little before it is abeam
        ahead += 2 * orbit.eccentricity * (orbit.semi_major_axis / EARTH_RADIUS - 0.5)
    ahead *= SAFETY_FACTOR
    lead = ahead / orbit.anomaly_rate
    margin = SAFETY_FACTOR * _footprint_loss(orbit, sensor)
    if 2 * lead < min(MOST_ADDED, MOST_ADDED_SHARE * limit):
        turned = orbit.spin_rate * lead * sensor.cos_geocentric  # by the Earth meanwhile
        return (margin + turned) / DEGREE, 2 * lead
    return (margin + ahead) / DEGREE, 0.0
