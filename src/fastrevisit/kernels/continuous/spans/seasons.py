"""How long each day of the window is lit on one circle, for spans that last several days.

The Sun is above a lower limit within the *outer* angle of noon, and below an upper limit beyond the
*inner* angle. Each is exactly 0 or π if the Sun does not cross its limit on that day.
"""

from math import pi

import numpy as np

from ....units import DAY
from ...geometry.numerics import acos, clamp
from ...runtime.compiler import inline, kernel
from ...runtime.primitives import unsigned
from ...runtime.types import Vector
from ..sunlight import Sunlight, threshold


@inline
def angle_from_noon(cosine: float) -> float:
    """Return the hour angle (rad) of a threshold."""
    return 0.0 if cosine >= 1 else pi if cosine <= -1 else acos(cosine)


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
        today.outer = angle_from_noon(
            threshold(sunlight, sunlight.sin_least, today.sin_declination)
        )
        today.inner = 0.0
    if sunlight.sin_most <= 1:
        for day in range(sunlight.last_day + 1):
            today = days[unsigned(day)]
            cosine = threshold(sunlight, sunlight.sin_most, today.sin_declination)
            today.inner = angle_from_noon(cosine)

    next_bend = sunlight.last_day + 1
    last_dark = sunlight.last_day
    for day in range(sunlight.last_day, -1, -1):
        before = days[unsigned(max(day - 1, 0))]
        today = days[unsigned(day)]
        after = days[unsigned(min(day + 1, sunlight.last_day))]
        today.next_bend = next_bend
        bends = _turns(before.outer, today.outer, after.outer)
        bends |= _turns(before.inner, today.inner, after.inner)
        if bends | _turns(before.lag, today.lag, after.lag):
            next_bend = day
        if today.inner < today.outer:
            last_dark = day - 1
        today.last_dark = last_dark


@inline
def day_of(sunlight: Sunlight, time: float) -> int:
    """Return the day of the almanac in which a time lies, or the nearest that has a morrow."""
    return unsigned(int(clamp(time * (1 / DAY), 0.0, sunlight.last_day - 1.0)))


@inline
def least_lit(sunlight: Sunlight, start: float, end: float) -> tuple[float, float, float, float]:
    """Return the least outer angle, the greatest inner one and the range of the lag in a time."""
    days = sunlight.days
    last_day = day_of(sunlight, end) + 1
    first = days[day_of(sunlight, start)]
    last = days[unsigned(last_day)]
    outer = min(first.outer, last.outer)
    inner = max(first.inner, last.inner)
    least_lag = min(first.lag, last.lag)
    most_lag = max(first.lag, last.lag)
    day = first.next_bend
    while day < last_day:
        bend = days[unsigned(day)]
        outer = min(outer, bend.outer)
        inner = max(inner, bend.inner)
        least_lag = min(least_lag, bend.lag)
        most_lag = max(most_lag, bend.lag)
        day = bend.next_bend
    return outer, inner, least_lag, most_lag


@inline
def dark_until(sunlight: Sunlight, start: float, end: float) -> float:
    """Return the end of a season with no light at all that holds some time between these two.

    The middle and both ends are tried. If none is in such a season, return -inf.
    """
    until = -np.inf
    for time in (start, 0.5 * (start + end), end):
        day = day_of(sunlight, time)
        last_dark = sunlight.days[day].last_dark
        if last_dark > day and time >= 0:
            until = max(until, last_dark * DAY)
    return until
