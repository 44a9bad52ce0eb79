"""Where the Sun stands over the turning Earth."""

import numpy as np

from ...units import DEGREE, QUARTER
from ..runtime.compiler import inline, kernel
from ..runtime.records import Design
from .numerics import acos, atan2, sincos
from .orbit import EARTH_RATE

# In the sine of the Sun's height, which strays under 3e-5 from what a day's two ends allow.
SUN_MARGIN = 2e-4
NO_LIMIT = 2.0  # in place of the sine of a limit on that height, with either sign
DEGREES_PER_HOUR = 15


@inline
def sidereal_angle(days: float) -> float:
    """Return Greenwich mean sidereal time (rad, unwrapped), some days after J2000."""
    return (280.46061837 + 360.98564736629 * days) * DEGREE


@inline
def reference_node_longitude(design: Design) -> float:
    """Return where the node whose local time is the design's `ltan` lies at its start (rad)."""
    days_from_midnight = design.start + 0.5
    utc_hours = 24 * (days_from_midnight - np.floor(days_from_midnight))
    return DEGREES_PER_HOUR * (design.ltan - utc_hours) * DEGREE


@kernel
def subsolar_point(days: float) -> tuple[float, float]:
    """Return the sine of the Sun's latitude, and its longitude (rad, unwrapped), days after J2000.

    These are the Astronomical Almanac's low-precision formulas. The right ascension is of date, so
    the Earth is turned by sidereal time: its inertial spin would fall behind by the precession.
    """
    sin_anomaly, cos_anomaly = sincos((357.528 + 0.9856003 * days) * DEGREE)
    mean_longitude = 280.460 + 0.9856474 * days
    longitude = (mean_longitude + 1.915 * sin_anomaly + 0.040 * sin_anomaly * cos_anomaly) * DEGREE
    sin_obliquity, cos_obliquity = sincos((23.439 - 4e-7 * days) * DEGREE)

    # From the ecliptic to the equator. Adding a small angle keeps the result unwrapped.
    sine, cosine = sincos(longitude)
    reduction = atan2(
        (cos_obliquity - 1) * sine * cosine, cosine * cosine + cos_obliquity * sine * sine
    )
    right_ascension = longitude + reduction
    return sin_obliquity * sine, right_ascension - sidereal_angle(days)


@inline
def has_sun_limit(design: Design) -> bool:
    """Return whether accesses count only while the Sun is above or below some height."""
    return design.min_sun_elevation > -90 or design.max_sun_elevation < 90


@kernel
def sun_limits(design: Design, time_margin: float) -> tuple[float, float]:
    """Return the sines of the least and the greatest height of the Sun that a design allows.

    They are tightened to hold anywhere within its `latitude_margin`, and `time_margin` seconds.
    """
    margin = design.latitude_margin * DEGREE + EARTH_RATE * time_margin
    least = -NO_LIMIT
    if design.min_sun_elevation > -90:
        least, _ = sincos(min(design.min_sun_elevation * DEGREE + margin, QUARTER))
    most = NO_LIMIT
    if design.max_sun_elevation < 90:
        most, _ = sincos(max(design.max_sun_elevation * DEGREE - margin, -QUARTER))
    return least, most


@inline
def half_width(cosine: float) -> float:
    """Return half of a day or a night in hour angle (rad), from its cosine.

    One that never ends gives inf, and one that never comes gives -inf.
    """
    if cosine <= -1:
        return np.inf
    if cosine >= 1:
        return -np.inf
    return acos(cosine)
