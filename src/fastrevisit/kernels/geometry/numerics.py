"""Trigonometry that vectorises (good to 1e-13), and root bracketing."""

from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from ..runtime.compiler import inline
from ..runtime.units import QUARTER


@inline
def sincos(angle: float) -> tuple[float, float]:
    half_turns = np.floor(angle * (1 / pi) + 0.5)
    x = angle - half_turns * pi
    sign = 1.0 - 2.0 * (half_turns - 2.0 * np.floor(0.5 * half_turns))
    y = x * x
    y2 = y * y
    # Taylor series, grouped in pairs to shorten the chain of dependent operations.
    sine_tail = (1 / 362880 - y * (1 / 39916800)) + y2 * (
        (1 / 6227020800 - y * (1 / 1307674368000)) + y2 * (1 / 355687428096000)
    )
    sine = (1 - y * (1 / 6)) + y2 * ((1 / 120 - y * (1 / 5040)) + y2 * sine_tail)
    cosine_tail = (1 / 40320 - y * (1 / 3628800)) + y2 * (
        (1 / 479001600 - y * (1 / 87178291200))
        + y2 * (1 / 20922789888000 - y * (1 / 6402373705728000))
    )
    cosine = (1 - y * 0.5) + y2 * ((1 / 24 - y * (1 / 720)) + y2 * cosine_tail)
    return sign * x * sine, sign * cosine


@inline
def atan2(y: float, x: float) -> float:
    small, large = min(abs(x), abs(y)), max(abs(x), abs(y), 1e-300)
    past_eighth = small > 0.41421356237309503 * large
    z = (small - large if past_eighth else small) / (small + large if past_eighth else large)
    w = z * z
    w2 = w * w
    # Chebyshev interpolant of atan(z) / z for |z| <= tan(pi / 8).
    tail = (0.11110378784989745 - 0.09078316021748097 * w) + w2 * (
        (0.07563186422294492 - 0.05872662369410048 * w) + w2 * 0.030635630925872032
    )
    series = (0.9999999999999718 - 0.33333333330739956 * w) + w2 * (
        (0.1999999959830251 - 0.14285690138924959 * w) + w2 * tail
    )
    angle = z * series + (pi / 4 if past_eighth else 0.0)
    angle = QUARTER - angle if abs(y) > abs(x) else angle
    angle = pi - angle if x < 0 else angle
    return -angle if y < 0 else angle


@inline
def clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inline
def other_leg(leg: float) -> float:
    """The cosine from a sine or the reverse, and 0 where there is none."""
    return sqrt(max((1 - leg) * (1 + leg), 0.0))


@inline
def asin(sine: float) -> float:
    """Saturates outside [-1, 1]."""
    return atan2(sine, other_leg(sine))


@inline
def acos(cosine: float) -> float:
    """Saturates outside [-1, 1]."""
    return atan2(other_leg(cosine), cosine)


@inline
def floor(value: float) -> int:
    return int(np.floor(value))


@inline
def ceil(value: float) -> int:
    return int(np.ceil(value))


class Bracket(NamedTuple):
    """Two arguments at which a function has opposite signs; `new` is the more recent."""

    old: float
    old_value: float
    new: float
    new_value: float


@inline
def guess_root(bracket: Bracket) -> float:
    old, old_value, new, new_value = bracket
    return (
        new if new_value == old_value else new - new_value * (new - old) / (new_value - old_value)
    )


@inline
def narrow(bracket: Bracket, argument: float, value: float) -> Bracket:
    """One step of regula falsi, with Anderson and Bjorck's cure for a stuck end."""
    if (value < 0) != (bracket.new_value < 0):
        return Bracket(bracket.new, bracket.new_value, argument, value)
    shrink = 1 - value / bracket.new_value
    return Bracket(
        bracket.old, bracket.old_value * (shrink if shrink > 0 else 0.5), argument, value
    )


@inline
def parabola_vertex(x0: float, y0: float, x1: float, y1: float, x2: float, y2: float) -> float:
    left, right = (x1 - x0) * (y1 - y2), (x1 - x2) * (y1 - y0)
    return (
        x1 if left == right else x1 - 0.5 * ((x1 - x0) * left - (x1 - x2) * right) / (left - right)
    )
