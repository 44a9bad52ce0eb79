"""What a sensor sees, turned around: from which directions is one site seen?

For a satellite at a given radius (km), each limit allows a spherical *cap* of directions from the
Earth's centre, with its centre on the site's meridian. With a `latitude_margin`, a cap shrinks to
lie inside those of all the sites within that margin on the meridian.

See "One pass, translated" and "Searching a band" in kernels/README.md.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from ...units import DEGREE, EARTH_RADIUS, QUARTER
from ..runtime.compiler import inline, kernel
from ..runtime.records import ELLIPSE, Design, View
from .numerics import asin, atan2, clamp, other_leg, sincos
from .orbit import Orbit

FLATTENING = 1 / 298.257223563
POLAR_RATIO_SQUARED = (1 - FLATTENING) ** 2  # the polar radius over the equatorial one, squared
# On WGS84 a cap's edge moves up to this much faster than its site's latitude, from 100 km up.
MARGIN_FACTOR = 1.04
ON_TRACK = 1e-10  # radians; a site this near the ground track is on both its sides


class Sensor(NamedTuple):
    """A sensor's limits, and the WGS84 geometry of the latitude that it looks at (km, rad)."""

    sin_geodetic: float  # of the site's latitude
    cos_geodetic: float
    sin_geocentric: float
    cos_geocentric: float
    site_radius: float  # from the Earth's centre
    normal_radius: float  # of curvature in the prime vertical
    sin_min_elevation: float
    sin_max_elevation: float  # 1 unless a radar has a blind zone under it
    sin_half_angle: float  # with the slew
    cos_half_angle: float
    swath_angle: float  # central angle of half the swath; 0 without one
    off_nadir: float
    max_range: float
    look: float  # LEFT, RIGHT or 0 for both
    passes: float  # ASCENDING, DESCENDING or 0 for both
    instantaneous: bool  # sees at closest approach only
    ellipse: bool  # has the paper's footprint
    latitude_margin: float  # by which each cap shrinks
    sin_margin: float
    cos_margin: float
    relief: float  # how much the radius of a site within the margin may differ


class Cap(NamedTuple):
    """The directions within an angular radius of a point on the site's meridian."""

    sin_latitude: float  # of that point
    cos_latitude: float
    sin_radius: float
    cos_radius: float


@inline
def _is_instantaneous(design: View) -> bool:
    """Return whether the sensor is a swath or a radar."""
    return design.swath > 0 or design.min_incidence >= 0 or design.max_incidence <= 90


@inline
def sensor_is_possible(design: Design) -> bool:
    """Return whether the limits agree with each other. In a sweep, some combinations may not."""
    lacks_a_sun_limit = design.min_sun_elevation == -90 or design.max_sun_elevation == 90
    sun_limits_agree = design.min_sun_elevation < design.max_sun_elevation or lacks_a_sun_limit
    can_count_in_view = design.min_in_view == 1 or not _is_instantaneous(design)
    return design.min_incidence < design.max_incidence and sun_limits_agree and can_count_in_view


@kernel
def make_sensor(design: View) -> Sensor:
    """Convert a design's limits and latitude from degrees to the forms that the kernels use."""
    # The site, on WGS84.
    sine, cosine = sincos(design.latitude * DEGREE)
    cosine = max(cosine, 1e-12)
    normal_radius = EARTH_RADIUS / sqrt(cosine * cosine + POLAR_RATIO_SQUARED * sine * sine)
    from_axis = normal_radius * cosine
    from_equator = normal_radius * POLAR_RATIO_SQUARED * sine
    site_radius = sqrt(from_axis * from_axis + from_equator * from_equator)

    # An incidence is 90 degrees less an elevation.
    min_elevation = max(design.min_elevation, design.site_elevation)
    min_elevation = max(min_elevation, 90 - design.max_incidence)
    sin_min_elevation, _ = sincos(min_elevation * DEGREE)
    sin_max_elevation = 1.0
    if design.min_incidence > 0:
        _, sin_max_elevation = sincos(design.min_incidence * DEGREE)

    half_angle = min(design.half_angle + design.off_nadir, 90.0)
    sin_half_angle, cos_half_angle = sincos(half_angle * DEGREE)

    latitude_margin = MARGIN_FACTOR * design.latitude_margin * DEGREE
    sin_margin, cos_margin = sincos(latitude_margin)
    relief = FLATTENING * EARTH_RADIUS * latitude_margin
    return Sensor(
        sin_geodetic=sine,
        cos_geodetic=cosine,
        sin_geocentric=from_equator / site_radius,
        cos_geocentric=from_axis / site_radius,
        site_radius=site_radius,
        normal_radius=normal_radius,
        sin_min_elevation=sin_min_elevation,
        sin_max_elevation=sin_max_elevation,
        sin_half_angle=sin_half_angle,
        cos_half_angle=cos_half_angle,
        swath_angle=min(0.5 * design.swath / (site_radius + relief), QUARTER),
        off_nadir=design.off_nadir * DEGREE,
        max_range=design.max_range,
        look=design.look,
        passes=design.passes,
        instantaneous=_is_instantaneous(design),
        ellipse=design.footprint == ELLIPSE,
        latitude_margin=latitude_margin,
        sin_margin=sin_margin,
        cos_margin=cos_margin,
        relief=relief,
    )


@inline
def _grown(cap: Cap, sine: float, cosine: float) -> Cap:
    """Return the cap with the angle of this sine and cosine added to its radius, down to 0."""
    sin_radius = cap.sin_radius * cosine + cap.cos_radius * sine
    cos_radius = 1.0
    if sin_radius >= 0:
        cos_radius = cap.cos_radius * cosine - cap.sin_radius * sine
    return Cap(cap.sin_latitude, cap.cos_latitude, max(sin_radius, 0.0), cos_radius)


@inline
def _elevation_cap(sensor: Sensor, radius: float, sin_elevation: float) -> Cap:
    """Return where the satellite stands at least this high above the WGS84 horizon.

    Its least height above the horizon's plane solves a quadratic whose constant term varies
    slightly with z, its distance from the equator's plane. Taking the tangent at the zenith makes
    the limit a plane, hence a cap, and moves the footprint's edge by some tens of metres at most.
    """
    sin_latitude = sensor.sin_geodetic
    normal = sensor.normal_radius
    horizon_plane = EARTH_RADIUS * EARTH_RADIUS / normal  # its distance from the Earth's centre
    zenith_height = sqrt(horizon_plane**2 + radius * radius - sensor.site_radius**2) - horizon_plane
    zenith_z = (normal * POLAR_RATIO_SQUARED + zenith_height) * sin_latitude

    # The least height, and its slope against z.
    root = sqrt((sin_elevation * normal) ** 2 + zenith_height * (zenith_height + 2 * normal))
    height = sin_elevation * (root - sin_elevation * normal)
    normal_offset = normal * (1 - POLAR_RATIO_SQUARED) * sin_latitude  # where it meets the axis
    height_slope = sin_elevation * normal_offset / root

    # The plane's normal is the cap's centre.
    centre_z = sin_latitude - height_slope
    scale = 1 / sqrt(sensor.cos_geodetic**2 + centre_z * centre_z)
    cos_radius = (horizon_plane + height - height_slope * zenith_z) * scale / radius
    return Cap(centre_z * scale, sensor.cos_geodetic * scale, other_leg(cos_radius), cos_radius)


@inline
def horizon_cap(sensor: Sensor, radius: float) -> Cap:
    """Return where the satellite is above the minimum elevation."""
    cap = _elevation_cap(sensor, radius, sensor.sin_min_elevation)
    return _grown(cap, -sensor.sin_margin, sensor.cos_margin)


@inline
def blind_cap(sensor: Sensor, radius: float) -> Cap:
    """Return where the site is too nearly underneath for a radar. A margin makes this one grow."""
    if sensor.sin_max_elevation >= 1:  # no direction has a cosine of 2, so this cap is empty
        return Cap(sensor.sin_geocentric, sensor.cos_geocentric, 0.0, 2.0)
    cap = _elevation_cap(sensor, radius, sensor.sin_max_elevation)
    return _grown(cap, sensor.sin_margin, sensor.cos_margin)


# A *reach* is the sine of a central angle from the satellite. One that goes past the Earth is 1.


@inline
def _reach(sensor: Sensor, radius: float, sin_nadir: float, cos_nadir: float) -> float:
    """Return the reach of a ray at an angle from the nadir: its incidence, less that angle."""
    sin_incidence = radius * sin_nadir / (sensor.site_radius + sensor.relief)
    if sin_incidence >= 1:
        return 1.0
    return sin_incidence * cos_nadir - other_leg(sin_incidence) * sin_nadir


@kernel
def _swath_reach(sensor: Sensor, radius: float) -> float:
    """Return the reach of a swath's edge, when it is slewed as far as it goes."""
    sine, cosine = sincos(sensor.swath_angle)
    if sensor.off_nadir == 0:
        return sine
    lowest_ground = sensor.site_radius - sensor.relief
    if radius * cosine <= lowest_ground:  # the edge is already beyond the horizon
        return 1.0
    edge_angle = atan2(lowest_ground * sine, radius - lowest_ground * cosine)
    sin_nadir, cos_nadir = sincos(min(edge_angle + sensor.off_nadir, QUARTER))
    return _reach(sensor, radius, sin_nadir, cos_nadir)


@inline
def _range_reach(sensor: Sensor, radius: float) -> float:
    """Return the reach of the maximum range, by the law of cosines."""
    lowest_ground = sensor.site_radius - sensor.relief
    height = radius - sensor.site_radius + sensor.relief
    difference_of_squares = (sensor.max_range - height) * (sensor.max_range + height)
    versine = clamp(difference_of_squares / (2 * radius * lowest_ground), 0.0, 1.0)
    return sqrt(versine * (2 - versine))


@inline
def _pointing_reach(sensor: Sensor, radius: float) -> float:
    """Return the lesser reach of the cone and the swath."""
    reach = _reach(sensor, radius, sensor.sin_half_angle, sensor.cos_half_angle)
    if sensor.swath_angle > 0:
        reach = min(reach, _swath_reach(sensor, radius))
    return reach


@inline
def _around_site(sensor: Sensor, reach: float) -> Cap:
    """Return the cap of a reach, centred straight above the site."""
    cap = Cap(sensor.sin_geocentric, sensor.cos_geocentric, reach, other_leg(reach))
    return _grown(cap, -sensor.sin_margin, sensor.cos_margin)


@inline
def cone_cap(sensor: Sensor, radius: float) -> Cap:
    """Return where the site is inside the cone and in range; at most a hemisphere."""
    reach = _reach(sensor, radius, sensor.sin_half_angle, sensor.cos_half_angle)
    return _around_site(sensor, min(reach, _range_reach(sensor, radius)))


@inline
def nadir_cap(sensor: Sensor, radius: float) -> Cap:
    """Return where the site is inside the cone, inside the swath and in range."""
    reach = _pointing_reach(sensor, radius)
    if sensor.max_range < np.inf:
        reach = min(reach, _range_reach(sensor, radius))
    return _around_site(sensor, reach)


@kernel
def widest_caps(orbit: Orbit, sensor: Sensor) -> tuple[Cap, Cap]:
    """Return a horizon cap and a nadir cap that hold those of every height on the orbit."""
    swing = orbit.semi_major_axis * orbit.eccentricity + orbit.radius_ripple
    lowest = orbit.semi_major_axis - swing
    highest = orbit.semi_major_axis + swing
    # A slew may reach further from low down.
    reach = max(_pointing_reach(sensor, highest), _pointing_reach(sensor, lowest))
    reach = min(reach, _range_reach(sensor, lowest))
    return horizon_cap(sensor, highest), _around_site(sensor, reach)


@inline
def widened(cap: Cap, angle: float) -> Cap:
    """Return the cap with a small angle (rad) added to its radius."""
    return _grown(cap, angle, 1 - 0.5 * angle * angle)


@inline
def contains(outer: Cap, inner: Cap) -> bool:
    """Return whether one cap holds all of another."""
    sin_offset = outer.sin_latitude * inner.cos_latitude - outer.cos_latitude * inner.sin_latitude
    sin_excess = outer.sin_radius * inner.cos_radius - outer.cos_radius * inner.sin_radius
    return sin_excess >= abs(sin_offset)


@kernel
def paper_cap(sensor: Sensor, radius: float) -> Cap:
    """Return the cap of the paper's footprint radius, which takes the ground to be a sphere."""
    elevation = asin(sensor.sin_min_elevation)
    nadir_angle = asin(sensor.site_radius / radius * other_leg(sensor.sin_min_elevation))
    by_elevation, _ = sincos(QUARTER - nadir_angle - elevation)
    by_cone = _reach(sensor, radius, sensor.sin_half_angle, sensor.cos_half_angle)
    by_range = _range_reach(sensor, radius)
    return _around_site(sensor, min(min(by_elevation, by_cone), by_range))


@inline
def longitudes_in_reach(orbit: Orbit, cap: Cap) -> tuple[float, float]:
    """Return the sines of the longitudes from the node between which the orbit crosses the cap.

    They may lie outside [-1, 1]. The orbit crosses if its plane is within the cap's radius r of the
    cap's centre: |sin(latitude) cos i - cos(latitude) sin i sin(longitude)| <= sin r.
    """
    scale = 1 / max(cap.cos_latitude * orbit.sin_inclination, 1e-200)
    centre = cap.sin_latitude * orbit.cos_inclination
    return (centre - cap.sin_radius) * scale, (centre + cap.sin_radius) * scale
