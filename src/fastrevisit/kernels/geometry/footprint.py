"""What a sensor sees, turned around: from which directions is one site seen?

For a satellite at a given radius, each limit allows a spherical cap of directions from the Earth's
centre, with its centre on the site's meridian. An eroded cap is inside those of all the sites near by on that
meridian.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from ..runtime.compiler import inline, kernel
from ..runtime.records import ELLIPSE, MILD_APOGEE, MILD_ECCENTRICITY, Design, View
from ..runtime.units import DEGREE, QUARTER
from .numerics import asin, atan2, clamp, other_leg, sincos
from .orbit import EARTH_RADIUS, Orbit, nodal_rate

FLATTENING = 1 / 298.257223563
POLAR_RATIO_SQUARED = (1 - FLATTENING) ** 2  # the polar radius over the equatorial one, squared
# On WGS84 a cap's edge moves up to this much faster than its site's latitude, from 100 km up.
MARGIN_FACTOR = 1.04
ON_TRACK = 1e-10  # radians; a site this near the ground track is on both its sides


class Sensor(NamedTuple):
    """A sensor's limits, and the WGS84 geometry of the latitude that it looks at."""

    sin_geodetic: float
    cos_geodetic: float
    sin_geocentric: float
    cos_geocentric: float
    site_radius: float
    normal_radius: float  # of curvature in the prime vertical
    sin_min_elevation: float
    sin_max_elevation: float  # 1 unless a radar has a blind zone under it
    sin_half_angle: float
    cos_half_angle: float
    swath_angle: float  # central angle of half the swath; 0 without one
    off_nadir: float
    max_range: float
    look: float
    passes: float
    instantaneous: bool  # sees at closest approach only
    ellipse: bool
    latitude_margin: float
    sin_margin: float
    cos_margin: float
    relief: float  # how much the radius of a site near by may differ


class Cap(NamedTuple):
    sin_latitude: float
    cos_latitude: float
    sin_radius: float
    cos_radius: float


@inline
def _is_instantaneous(design: View) -> bool:
    return design.swath > 0 or design.min_incidence >= 0 or design.max_incidence <= 90


@inline
def sensor_is_possible(design: Design) -> bool:
    one_limit = design.min_sun_elevation == -90 or design.max_sun_elevation == 90
    lit = design.min_sun_elevation < design.max_sun_elevation or one_limit
    countable = design.min_in_view == 1 or not _is_instantaneous(design)
    return design.min_incidence < design.max_incidence and lit and countable


@kernel
def make_sensor(design: View) -> Sensor:
    sine, cosine = sincos(design.latitude * DEGREE)
    cosine = max(cosine, 1e-12)
    normal_radius = EARTH_RADIUS / sqrt(cosine * cosine + POLAR_RATIO_SQUARED * sine * sine)
    from_axis, from_equator = normal_radius * cosine, normal_radius * POLAR_RATIO_SQUARED * sine
    radius = sqrt(from_axis * from_axis + from_equator * from_equator)
    sin_half_angle, cos_half_angle = sincos(
        min(design.half_angle + design.off_nadir, 90.0) * DEGREE
    )
    latitude_margin = MARGIN_FACTOR * design.latitude_margin * DEGREE
    sin_margin, cos_margin = sincos(latitude_margin)
    relief = FLATTENING * EARTH_RADIUS * latitude_margin
    return Sensor(
        sine,
        cosine,
        from_equator / radius,
        from_axis / radius,
        radius,
        normal_radius,
        sincos(
            max(max(design.min_elevation, design.site_elevation), 90 - design.max_incidence)
            * DEGREE
        )[0],
        sincos(design.min_incidence * DEGREE)[1] if design.min_incidence > 0 else 1.0,
        sin_half_angle,
        cos_half_angle,
        min(0.5 * design.swath / (radius + relief), QUARTER),
        design.off_nadir * DEGREE,
        design.max_range,
        design.look,
        design.passes,
        _is_instantaneous(design),
        design.footprint == ELLIPSE,
        latitude_margin,
        sin_margin,
        cos_margin,
        relief,
    )


@inline
def _grown(cap: Cap, sine: float, cosine: float) -> Cap:
    """The cap with an angle added to its radius, which stops at 0."""
    sin_radius = cap.sin_radius * cosine + cap.cos_radius * sine
    cos_radius = cap.cos_radius * cosine - cap.sin_radius * sine if sin_radius >= 0 else 1.0
    return Cap(cap.sin_latitude, cap.cos_latitude, max(sin_radius, 0.0), cos_radius)


@inline
def _elevation_cap(sensor: Sensor, radius: float, sin_elevation: float) -> Cap:
    """Where the satellite stands at least this high above the WGS84 horizon.

    Its least height above the horizon's plane solves a quadratic whose constant term varies slightly
    with its distance from the equator's plane. Taking the tangent at the zenith makes the limit a
    plane, hence a cap, and moves the footprint's edge by some tens of metres at most.
    """
    sine, normal = sensor.sin_geodetic, sensor.normal_radius
    horizon_plane = EARTH_RADIUS * EARTH_RADIUS / normal
    zenith_height = sqrt(horizon_plane**2 + radius * radius - sensor.site_radius**2) - horizon_plane
    zenith_z = (normal * POLAR_RATIO_SQUARED + zenith_height) * sine
    tilt = normal * (1 - POLAR_RATIO_SQUARED) * sine
    root = sqrt((sin_elevation * normal) ** 2 + zenith_height * (zenith_height + 2 * normal))
    height = sin_elevation * (root - sin_elevation * normal)
    height_slope = sin_elevation * tilt / root
    axis_z = sine - height_slope
    scale = 1 / sqrt(sensor.cos_geodetic**2 + axis_z * axis_z)
    cos_radius = (horizon_plane + height - height_slope * zenith_z) * scale / radius
    return Cap(axis_z * scale, sensor.cos_geodetic * scale, other_leg(cos_radius), cos_radius)


@inline
def horizon_cap(sensor: Sensor, radius: float) -> Cap:
    return _grown(
        _elevation_cap(sensor, radius, sensor.sin_min_elevation),
        -sensor.sin_margin,
        sensor.cos_margin,
    )


@inline
def blind_cap(sensor: Sensor, radius: float) -> Cap:
    """Where the site is too nearly underneath for a radar."""
    if sensor.sin_max_elevation >= 1:
        return Cap(sensor.sin_geocentric, sensor.cos_geocentric, 0.0, 2.0)
    return _grown(
        _elevation_cap(sensor, radius, sensor.sin_max_elevation),
        sensor.sin_margin,
        sensor.cos_margin,
    )


@inline
def _reach(sensor: Sensor, radius: float, sin_nadir: float, cos_nadir: float) -> float:
    """Sine of the central angle at which a ray meets the ground; 1 if it misses."""
    sin_incidence = radius * sin_nadir / (sensor.site_radius + sensor.relief)
    return (
        1.0
        if sin_incidence >= 1
        else sin_incidence * cos_nadir - other_leg(sin_incidence) * sin_nadir
    )


@kernel
def _swath_reach(sensor: Sensor, radius: float) -> float:
    sine, cosine = sincos(sensor.swath_angle)
    if sensor.off_nadir == 0:
        return sine
    lowest = sensor.site_radius - sensor.relief
    if radius * cosine <= lowest:
        return 1.0
    edge = atan2(lowest * sine, radius - lowest * cosine)
    sin_nadir, cos_nadir = sincos(min(edge + sensor.off_nadir, QUARTER))
    return _reach(sensor, radius, sin_nadir, cos_nadir)


@inline
def _around_site(sensor: Sensor, sin_radius: float) -> Cap:
    cap = Cap(sensor.sin_geocentric, sensor.cos_geocentric, sin_radius, other_leg(sin_radius))
    return _grown(cap, -sensor.sin_margin, sensor.cos_margin)


@inline
def _range_reach(sensor: Sensor, radius: float) -> float:
    site, height = sensor.site_radius - sensor.relief, radius - sensor.site_radius + sensor.relief
    sagitta = clamp(
        (sensor.max_range - height) * (sensor.max_range + height) / (2 * radius * site), 0.0, 1.0
    )
    return sqrt(sagitta * (2 - sagitta))


@inline
def _pointing_reach(sensor: Sensor, radius: float) -> float:
    reach = _reach(sensor, radius, sensor.sin_half_angle, sensor.cos_half_angle)
    return min(reach, _swath_reach(sensor, radius)) if sensor.swath_angle > 0 else reach


@inline
def cone_cap(sensor: Sensor, radius: float) -> Cap:
    """Where the site is inside the cone and in range. A hemisphere, if those reach past the Earth."""
    reach = _reach(sensor, radius, sensor.sin_half_angle, sensor.cos_half_angle)
    return _around_site(sensor, min(reach, _range_reach(sensor, radius)))


@inline
def nadir_cap(sensor: Sensor, radius: float) -> Cap:
    """The same, and inside the swath too."""
    reach = _pointing_reach(sensor, radius)
    return _around_site(
        sensor, min(reach, _range_reach(sensor, radius)) if sensor.max_range < np.inf else reach
    )


@kernel
def widest_caps(orbit: Orbit, sensor: Sensor) -> tuple[Cap, Cap]:
    """A horizon cap and a nadir cap that hold those of every height on the orbit."""
    swing = orbit.semi_major_axis * orbit.eccentricity + orbit.radius_ripple
    low, high = orbit.semi_major_axis - swing, orbit.semi_major_axis + swing
    reach = max(
        _pointing_reach(sensor, high), _pointing_reach(sensor, low)
    )  # a slew may reach further from low down
    return horizon_cap(sensor, high), _around_site(sensor, min(reach, _range_reach(sensor, low)))


@inline
def widened(cap: Cap, angle: float) -> Cap:
    """The cap with a small angle added to its radius."""
    return _grown(cap, angle, 1 - 0.5 * angle * angle)


@inline
def contains(outer: Cap, inner: Cap) -> bool:
    offset = outer.sin_latitude * inner.cos_latitude - outer.cos_latitude * inner.sin_latitude
    return outer.sin_radius * inner.cos_radius - outer.cos_radius * inner.sin_radius >= abs(offset)


@kernel
def paper_cap(sensor: Sensor, radius: float) -> Cap:
    """The paper's footprint radius, which treats the ground as a sphere through the site."""
    elevation = asin(sensor.sin_min_elevation)
    by_elevation = (
        QUARTER
        - asin(sensor.site_radius / radius * other_leg(sensor.sin_min_elevation))
        - elevation
    )
    by_cone = _reach(sensor, radius, sensor.sin_half_angle, sensor.cos_half_angle)
    return _around_site(
        sensor, min(min(sincos(by_elevation)[0], by_cone), _range_reach(sensor, radius))
    )


@inline
def longitudes_in_reach(orbit: Orbit, cap: Cap) -> tuple[float, float]:
    """Sines of the bearings between which the orbit crosses the cap; they may lie outside [-1, 1]."""
    scale = 1 / max(cap.cos_latitude * orbit.sin_inclination, 1e-200)
    centre = cap.sin_latitude * orbit.cos_inclination
    return (centre - cap.sin_radius) * scale, (centre + cap.sin_radius) * scale


@inline
def revolution_start(orbit: Orbit, sensor: Sensor) -> float:
    """A revolution is cut as far from the site as can be. This is when, counted from the mean node."""
    return (-QUARTER if sensor.sin_geodetic >= 0 else -3 * QUARTER) / nodal_rate(orbit)


@inline
def needs_approach_search(orbit: Orbit, sensor: Sensor) -> bool:
    """Whether closest approaches have to be found site by site."""
    mild = (
        orbit.eccentricity <= MILD_ECCENTRICITY
        and orbit.semi_major_axis * (1 + orbit.eccentricity) <= MILD_APOGEE
    )
    return sensor.instantaneous and orbit.eccentricity > 0 and not mild


@kernel
def could_reach(orbit: Orbit, sensor: Sensor) -> bool:
    """Whether an elliptical orbit may see the latitude, with its apogee wherever drift may take it."""
    if sensor.passes != 0 and orbit.sin_inclination < 1e-12:
        return False
    horizon, nadir = widest_caps(orbit, sensor)
    (low, high), (other_low, other_high) = (
        longitudes_in_reach(orbit, horizon),
        longitudes_in_reach(orbit, nadir),
    )
    low, high = max(max(low, other_low), -1.0), min(min(high, other_high), 1.0)
    # How far a site can lie to the side that the sensor looks, and how far the Earth's spin can blur the sides.
    bearing = low if sensor.look > 0 else high
    across = (
        sensor.sin_geocentric * orbit.cos_inclination
        - sensor.cos_geocentric * bearing * orbit.sin_inclination
    )
    slowest = orbit.anomaly_rate * other_leg(orbit.eccentricity) / (1 + orbit.eccentricity) ** 2
    sway = orbit.spin_rate / slowest * min(horizon.sin_radius, nadir.sin_radius)
    return low < high and sensor.look * across >= -sway


@kernel
def approach_time_margin(orbit: Orbit, sensor: Sensor) -> tuple[float, float]:
    """How many seconds a closest approach can move under erosion, if the track curves away by at least so much.

    The curve is that of the central angle's cosine, against the orbit's own angle. Low orbits always have plenty.
    """
    if not sensor.instantaneous or sensor.latitude_margin == 0:
        return 0.0, 0.0
    slowest = orbit.anomaly_rate * other_leg(orbit.eccentricity) / (1 + orbit.eccentricity) ** 2
    spin, radius = orbit.spin_rate / slowest, orbit.semi_major_axis * (1 + orbit.eccentricity)
    horizon, nadir = widest_caps(orbit, sensor)
    nearness = max(horizon.cos_radius, nadir.cos_radius) - 2 * sensor.latitude_margin
    sure = nearness - spin * (spin + 2) - 2 * orbit.eccentricity * radius / EARTH_RADIUS
    needed = 1.5 * (1 + spin) ** 2 * sqrt(sensor.latitude_margin)
    return sensor.latitude_margin * (1 + spin) / (
        max(sure, needed) * slowest
    ), 0.0 if sure >= needed else 2 * needed
