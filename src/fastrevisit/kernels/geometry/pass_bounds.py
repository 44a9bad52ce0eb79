"""What holds of every pass of one orbit and sensor, before any is drawn.

See "One pass, translated" and "Searching a band" in kernels/README.md.
"""

from math import sqrt

from ...units import EARTH_RADIUS, QUARTER
from ..runtime.compiler import inline, kernel
from ..runtime.records import MILD_APOGEE, MILD_ECCENTRICITY
from .footprint import Sensor, longitudes_in_reach, widest_caps
from .numerics import other_leg
from .orbit import Orbit, nodal_rate


@inline
def revolution_start(orbit: Orbit, sensor: Sensor) -> float:
    """Return when a revolution starts (s from the mean node): as far from the site as can be."""
    if sensor.sin_geodetic >= 0:
        argument = -QUARTER  # furthest south
    else:
        argument = -3 * QUARTER  # furthest north
    return argument / nodal_rate(orbit)


@inline
def needs_approach_search(orbit: Orbit, sensor: Sensor) -> bool:
    """Return whether closest approaches have to be found site by site."""
    apogee = orbit.semi_major_axis * (1 + orbit.eccentricity)
    is_mild = orbit.eccentricity <= MILD_ECCENTRICITY and apogee <= MILD_APOGEE
    return sensor.instantaneous and orbit.eccentricity > 0 and not is_mild


@inline
def _rate_at_apogee(orbit: Orbit) -> float:
    """Return the slowest rate (rad/s) of the true anomaly."""
    return orbit.anomaly_rate * other_leg(orbit.eccentricity) / (1 + orbit.eccentricity) ** 2


@kernel
def could_reach(orbit: Orbit, sensor: Sensor) -> bool:
    """Return whether an elliptical orbit may see the latitude, wherever its apogee drifts to."""
    if sensor.passes != 0 and orbit.sin_inclination < 1e-12:
        return False  # an equatorial orbit neither ascends nor descends
    horizon, nadir = widest_caps(orbit, sensor)
    horizon_low, horizon_high = longitudes_in_reach(orbit, horizon)
    nadir_low, nadir_high = longitudes_in_reach(orbit, nadir)
    low = max(max(horizon_low, nadir_low), -1.0)
    high = min(min(horizon_high, nadir_high), 1.0)

    # How far from the orbit's plane a site can lie, on the side to which the sensor looks.
    if sensor.look > 0:
        sin_longitude = low
    else:
        sin_longitude = high
    above_plane = (
        sensor.sin_geocentric * orbit.cos_inclination
        - sensor.cos_geocentric * sin_longitude * orbit.sin_inclination
    )
    # How far the Earth's spin can turn the ground track out of that plane.
    sway = orbit.spin_rate / _rate_at_apogee(orbit) * min(horizon.sin_radius, nadir.sin_radius)
    return low < high and sensor.look * above_plane >= -sway


@kernel
def approach_time_margin(orbit: Orbit, sensor: Sensor) -> tuple[float, float]:
    """Return how far (s) a closest approach can move within the latitude margin, and a condition.

    The bound needs the track to curve away from the site. That curvature is of the central angle's
    cosine, against the orbit's own angle. The second result is the least curvature that an approach
    must be checked to have, or 0 if all have enough, as in any low orbit.
    """
    margin = sensor.latitude_margin
    if not sensor.instantaneous or margin == 0:
        return 0.0, 0.0
    slowest_rate = _rate_at_apogee(orbit)
    spin = orbit.spin_rate / slowest_rate
    apogee = orbit.semi_major_axis * (1 + orbit.eccentricity)
    horizon, nadir = widest_caps(orbit, sensor)
    least_nearness = max(horizon.cos_radius, nadir.cos_radius) - 2 * margin

    sure_curvature = (
        least_nearness - spin * (spin + 2) - 2 * orbit.eccentricity * apogee / EARTH_RADIUS
    )
    needed_curvature = 1.5 * (1 + spin) ** 2 * sqrt(margin)
    curvature = max(sure_curvature, needed_curvature)
    time_margin = margin * (1 + spin) / (curvature * slowest_rate)
    if sure_curvature >= needed_curvature:
        return time_margin, 0.0
    return time_margin, 2 * needed_curvature
