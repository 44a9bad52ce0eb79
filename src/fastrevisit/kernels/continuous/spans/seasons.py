"""How long each day of the window is lit on one circle, for spans that last several days.

The Sun is above a lower limit within the *outer* angle of noon, and below an upper limit beyond the
*inner* angle. Each is exactly 0 or π if the Sun does not cross its limit on that day.
"""

from typing import NamedTuple

import numpy as np

from ....units import DAY
from ...geometry.numerics import acos, clamp
from ...runtime.compiler import inline, kernel
from ...runtime.primitives import larger, smaller, unsigned
from ...runtime.types import Vector
from ..sunlight import Sunlight, SunOnDay, threshold

NO_DAY = 1 << 40  # beyond any window


class Angles(NamedTuple):
    """The ranges that the two angles and the lag have, over some days."""

    least_outer: float
    most_outer: float
    least_inner: float
    most_inner: float
    least_lag: float
    most_lag: float


@inline
def _turns(before: float, here: float, after: float) -> bool:
    """Return whether a value stops rising here, or starts to."""
    return (here > before) != (after > here)


@kernel
def fill_seasons(sunlight: Sunlight, filled_for: Vector[float]) -> None:
    """Write a circle's angles into the almanac, unless `filled_for` says that it has them."""
    circle = (sunlight.sin_latitude, sunlight.sin_least, sunlight.sin_most)
    if (filled_for[0], filled_for[1], filled_for[2]) == circle:
        return
    filled_for[0], filled_for[1], filled_for[2] = circle
    days = sunlight.days
    for day in range(sunlight.last_day + 1):
        today = days[unsigned(day)]
        today.outer = acos(threshold(sunlight, sunlight.sin_least, today.sin_declination))
        today.inner = 0.0
    if sunlight.sin_most <= 1:
        for day in range(sunlight.last_day + 1):
            today = days[unsigned(day)]
            today.inner = acos(threshold(sunlight, sunlight.sin_most, today.sin_declination))

    next_bend = sunlight.last_day + 1
    next_dark = NO_DAY
    last_dark = NO_DAY
    for day in range(sunlight.last_day, -1, -1):
        before = days[unsigned(max(day - 1, 0))]
        today = days[unsigned(day)]
        after = days[unsigned(min(day + 1, sunlight.last_day))]
        today.next_bend = next_bend
        bends = _turns(before.outer, today.outer, after.outer)
        bends |= _turns(before.inner, today.inner, after.inner)
        if bends | _turns(before.lag, today.lag, after.lag):
            next_bend = day
        if today.inner >= today.outer:
            last_dark = last_dark if next_dark == day + 1 else day
            next_dark = day
        today.next_dark = next_dark
        today.last_dark = last_dark


@inline
def day_of(sunlight: Sunlight, time: float) -> int:
    """Return the day of the almanac in which a time lies, or the nearest that has a morrow."""
    return unsigned(int(clamp(time * (1 / DAY), 0.0, sunlight.last_day - 1.0)))


@inline
def _with_day(angles: Angles, day: SunOnDay) -> Angles:
    """Return the ranges, widened to hold one more day."""
    return Angles(
        least_outer=smaller(angles.least_outer, day.outer),
        most_outer=larger(angles.most_outer, day.outer),
        least_inner=smaller(angles.least_inner, day.inner),
        most_inner=larger(angles.most_inner, day.inner),
        least_lag=smaller(angles.least_lag, day.lag),
        most_lag=larger(angles.most_lag, day.lag),
    )


@inline
def angles_between(sunlight: Sunlight, start: float, end: float) -> Angles:
    """Return the ranges of the angles, over the whole days that hold a span of time."""
    days = sunlight.days
    last_day = day_of(sunlight, end) + 1
    first = days[day_of(sunlight, start)]
    angles = Angles(first.outer, first.outer, first.inner, first.inner, first.lag, first.lag)
    day = first.next_bend
    while day < last_day:
        angles = _with_day(angles, days[unsigned(day)])
        day = days[unsigned(day)].next_bend
    return _with_day(angles, days[unsigned(last_day)])


@inline
def dark_until(sunlight: Sunlight, start: float, end: float) -> float:
    """Return the end of a season with no light at all that holds some time between these two.

    If there is none, return -inf.
    """
    first = sunlight.days[day_of(sunlight, start)]
    if first.next_dark * DAY <= end:
        return first.last_dark * DAY
    return -np.inf
