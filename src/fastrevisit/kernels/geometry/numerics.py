"""Trigonometry that vectorises (good to 1e-13), and root bracketing."""

from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from ...units import QUARTER
from ..runtime.compiler import inline

TAN_EIGHTH_PI = 0.41421356237309503


@inline
def sincos(angle: float) -> tuple[float, float]:
    """Return the sine and the cosine of an angle in radians."""
    half_turns = np.floor(angle * (1 / pi) + 0.5)
    x = angle - half_turns * pi  # from -pi / 2 to pi / 2
    is_odd = half_turns - 2.0 * np.floor(0.5 * half_turns)
    sign = 1.0 - 2.0 * is_odd
    y = x * x
    y2 = y * y

    # Taylor series, grouped in pairs to shorten the chain of dependent operations. Each part is
    # named for the power of x with which it starts.
    sine_13 = (1 / 6227020800 - y * (1 / 1307674368000)) + y2 * (1 / 355687428096000)
    sine_9 = (1 / 362880 - y * (1 / 39916800)) + y2 * sine_13
    sine_5 = (1 / 120 - y * (1 / 5040)) + y2 * sine_9
    sine_over_x = (1 - y * (1 / 6)) + y2 * sine_5

    cosine_16 = 1 / 20922789888000 - y * (1 / 6402373705728000)
    cosine_12 = (1 / 479001600 - y * (1 / 87178291200)) + y2 * cosine_16
    cosine_8 = (1 / 40320 - y * (1 / 3628800)) + y2 * cosine_12
    cosine_4 = (1 / 24 - y * (1 / 720)) + y2 * cosine_8
    cosine = (1 - y * 0.5) + y2 * cosine_4
    return sign * x * sine_over_x, sign * cosine


@inline
def atan2(y: float, x: float) -> float:
    """Return the angle of the point (x, y), from -pi to pi."""
    # Fold the point into the first octant, and then to within pi / 8 of one of its sides.
    small = min(abs(x), abs(y))
    large = max(abs(x), abs(y), 1e-300)
    if small > TAN_EIGHTH_PI * large:
        opposite = small - large
        adjacent = small + large
        offset = pi / 4
    else:
        opposite = small
        adjacent = large
        offset = 0.0
    z = opposite / adjacent
    w = z * z
    w2 = w * w

    # Chebyshev interpolant of atan(z) / z, in parts named for their first power of z.
    from_12 = (0.07563186422294492 - 0.05872662369410048 * w) + w2 * 0.030635630925872032
    from_8 = (0.11110378784989745 - 0.09078316021748097 * w) + w2 * from_12
    from_4 = (0.1999999959830251 - 0.14285690138924959 * w) + w2 * from_8
    series = (0.9999999999999718 - 0.33333333330739956 * w) + w2 * from_4

    angle = z * series + offset
    if abs(y) > abs(x):
        angle = QUARTER - angle
    if x < 0:
        angle = pi - angle
    if y < 0:
        angle = -angle
    return angle


@inline
def clamp(value: float, low: float, high: float) -> float:
    """Return the number from `low` to `high` that is nearest the value."""
    return min(max(value, low), high)


@inline
def other_leg(leg: float) -> float:
    """Return sqrt(1 - leg²): the cosine from a sine or the reverse, and 0 where there is none."""
    return sqrt(max((1 - leg) * (1 + leg), 0.0))


@inline
def asin(sine: float) -> float:
    """Return the arcsine, which saturates outside [-1, 1]."""
    return atan2(sine, other_leg(sine))


@inline
def acos(cosine: float) -> float:
    """Return the arccosine, which saturates outside [-1, 1]."""
    return atan2(other_leg(cosine), cosine)


@inline
def floor(value: float) -> int:
    """Round down to an integer."""
    return int(np.floor(value))


@inline
def ceil(value: float) -> int:
    """Round up to an integer."""
    return int(np.ceil(value))


class Bracket(NamedTuple):
    """Two arguments at which a function has opposite signs; `new` is the more recent."""

    old: float
    old_value: float
    new: float
    new_value: float


@inline
def guess_root(bracket: Bracket) -> float:
    """Return where the line through the bracket's two points crosses 0."""
    old, old_value, new, new_value = bracket
    if new_value == old_value:
        return new
    return new - new_value * (new - old) / (new_value - old_value)


@inline
def narrow(bracket: Bracket, argument: float, value: float) -> Bracket:
    """Return the bracket with one end replaced by a point inside it.

    This is a step of regula falsi, with Anderson and Bjorck's cure for an end that is stuck.
    """
    if (value < 0) != (bracket.new_value < 0):
        return Bracket(bracket.new, bracket.new_value, argument, value)
    shrink = 1 - value / bracket.new_value
    if not shrink > 0:
        shrink = 0.5
    return Bracket(bracket.old, bracket.old_value * shrink, argument, value)


@inline
def parabola_vertex(x0: float, y0: float, x1: float, y1: float, x2: float, y2: float) -> float:
    """Return the x at which the parabola through three points turns; x1 if they are in a line."""
    left = (x1 - x0) * (y1 - y2)
    right = (x1 - x2) * (y1 - y0)
    if left == right:
        return x1
    return x1 - 0.5 * ((x1 - x0) * left - (x1 - x2) * right) / (left - right)
