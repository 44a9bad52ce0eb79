"""Where the Sun stands over the turning Earth."""

import numpy as np

from ..runtime.compiler import inline, kernel
from ..runtime.records import Design
from ..runtime.units import DEGREE, QUARTER
from .numerics import acos, atan2, sincos
from .orbit import EARTH_RATE

# In the sine of the Sun's height. Within a day it strays under 3e-5 from what the day's two ends allow.
SUN_MARGIN = 2e-4


@inline
def sidereal_angle(days: float) -> float:
    """Greenwich mean sidereal time, unwrapped, some days after J2000."""
    return (280.46061837 + 360.98564736629 * days) * DEGREE


@kernel
def subsolar_point(days: float) -> tuple[float, float]:
    """Sine of the latitude, and the longitude unwrapped, some days after J2000.

    These are the Astronomical Almanac's low-precision formulas. The right ascension is of date, so the
    Earth is turned by sidereal time: its inertial spin would fall behind by the precession.
    """
    sine, cosine = sincos((357.528 + 0.9856003 * days) * DEGREE)
    longitude = (280.460 + 0.9856474 * days + 1.915 * sine + 0.040 * sine * cosine) * DEGREE
    sin_obliquity, cos_obliquity = sincos((23.439 - 4e-7 * days) * DEGREE)
    sine, cosine = sincos(longitude)
    correction = atan2(
        (cos_obliquity - 1) * sine * cosine, cosine * cosine + cos_obliquity * sine * sine
    )
    return sin_obliquity * sine, longitude + correction - sidereal_angle(days)


@inline
def has_sun_limit(design: Design) -> bool:
    return design.min_sun_elevation > -90 or design.max_sun_elevation < 90


@kernel
def sun_limits(design: Design, time_margin: float) -> tuple[float, float]:
    """Sines of the least and the greatest height, tightened under erosion; -2 and 2 stand for no limit."""
    margin = design.latitude_margin * DEGREE + EARTH_RATE * time_margin
    least = sincos(min(design.min_sun_elevation * DEGREE + margin, QUARTER))[0]
    most = sincos(max(design.max_sun_elevation * DEGREE - margin, -QUARTER))[0]
    return (
        least if design.min_sun_elevation > -90 else -2.0,
        most if design.max_sun_elevation < 90 else 2.0,
    )


@inline
def half_width(cosine: float) -> float:
    """Of the day or the night, in hour angle. Under the midnight Sun or in the polar night, an arc has no ends."""
    return np.inf if cosine <= -1 else -np.inf if cosine >= 1 else acos(cosine)
