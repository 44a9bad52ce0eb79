"""The times at which a scope's longitudes are within the limits on the Sun, at each of its steps.

Such a time is a *daytime* here, even under a limit that asks for night. From about noon to midnight
the Sun sinks, and then it rises. So each *half day* has at most one lit part, and a daytime joins
those that meet. Half day n has the hour angles from n π to (n + 1) π.

A daytime is first read from the angles of whole days. For a short span, it may truly last a little
longer, by its *doubt*. It is *sharpened* only for a look that falls in that doubt, as few do.

Times are in seconds, as step 0 has them at longitude 0. They are x / SOLAR_RATE sooner at x.
"""

from math import pi
from typing import NamedTuple

import numpy as np

from ....units import DAY
from ...geometry.numerics import acos, floor
from ...runtime.compiler import inline, kernel
from ..sunlight import SOLAR_RATE, Sunlight, SunRange, sun_between, thresholds
from .scopes import Scope
from .seasons import Angles, angles_between, dark_until

LAG_SWING = 0.14  # rad; the equation of time has no two values that are further apart
LAG_TIME = LAG_SWING / SOLAR_RATE
# For a short span, the Sun is read at the time of an edge. That is found again from the result,
# until it moves less than this (rad). Where the Sun grazes a limit, that may never settle.
EDGE_TOLERANCE = 0.0005
MOST_ROUNDS = 3
BISECTIONS = 18  # then bring it within a fifth of a second
GRAZE_REACH = 0.1  # rad from noon or midnight; the Sun turns back within this, up to latitude 88
LEAST_DOUBT = 1e-3  # rad; an angle may turn back between two days
LONG_SPAN = 4 * DAY  # for a longer one, the angles of whole days are tight enough


class Edge(NamedTuple):
    """How far from noon one limit on the Sun is surely still met, and the range of the lag then."""

    angle: float  # exactly 0 or π if the Sun does not cross the limit
    least_lag: float
    most_lag: float


class Daytime(NamedTuple):
    """A time that is surely lit, and where to go on from. It is empty if `dawn` > `dusk`."""

    dawn: float
    dusk: float
    doubt: float  # by which either may be too far in
    first_half_day: int
    next_half_day: int


@inline
def _slips(sunlight: Sunlight, scope: Scope) -> tuple[float, float]:
    """Return the least and the greatest hour angle, but for the lag, at longitude 0 and time 0."""
    first = sunlight.node_longitude + sunlight.slip * scope.first_delay
    last = sunlight.node_longitude + sunlight.slip * scope.last_delay
    return min(first, last), max(first, last)


@inline
def first_half_day(sunlight: Sunlight, scope: Scope, time: float) -> int:
    """Return a half day that has begun by a time, at all of a scope's longitudes and steps."""
    if not sunlight.is_limited:
        return 0
    least_slip, _ = _slips(sunlight, scope)
    sun = sun_between(sunlight, time + scope.first_delay, time + scope.last_delay)
    return floor((scope.west + SOLAR_RATE * time + least_slip - sun.most_lag) * (1 / pi))


@inline
def _times_at(
    sunlight: Sunlight, scope: Scope, hour_angle: float, lag: float
) -> tuple[float, float]:
    """Return the first and the last time in the window at which a scope has this hour angle."""
    time = (hour_angle + lag - sunlight.node_longitude) * (1 / SOLAR_RATE)
    kept_delay = 1 - sunlight.slip * (1 / SOLAR_RATE)
    first = time - scope.east * (1 / SOLAR_RATE) + kept_delay * scope.first_delay
    last = time - scope.west * (1 / SOLAR_RATE) + kept_delay * scope.last_delay
    return first, last


@inline
def _hour_angle(half_day: int, from_noon: float) -> float:
    """Return the hour angle in a half day that is so far from noon."""
    if half_day & 1:
        return (half_day + 1) * pi - from_noon
    return half_day * pi + from_noon


@kernel
def _threshold_near(
    sunlight: Sunlight, scope: Scope, half_day: int, is_outer: bool, guess: Edge
) -> tuple[float, SunRange]:
    """Return a limit's tightest threshold at the times of a guess at its edge, and the Sun then."""
    hour_angle = _hour_angle(half_day, guess.angle)
    first, last = _times_at(sunlight, scope, hour_angle, guess.least_lag)
    sun = sun_between(sunlight, first, last)
    sin_limit = sunlight.sin_least if is_outer else sunlight.sin_most
    least, greatest = thresholds(sunlight, sin_limit, sun)
    return greatest if is_outer else least, sun


@inline
def _edge_near(
    sunlight: Sunlight, scope: Scope, half_day: int, is_outer: bool, guess: Edge
) -> Edge:
    """Return a limit's edge in a half day, if the Sun stood as it does at the times of a guess."""
    cosine, sun = _threshold_near(sunlight, scope, half_day, is_outer, guess)
    return Edge(acos(cosine), sun.least_lag, sun.most_lag)


@kernel
def _graze(
    sunlight: Sunlight, scope: Scope, half_day: int, is_outer: bool, edge: Edge
) -> tuple[float, float]:
    """Return between which angles from noon, or from midnight for an upper limit, a limit is met.

    As the declination changes, the Sun turns back a little before or after that hour. So it may
    meet the limit only there. The cosine is taken as a parabola, and the threshold as a line.
    """
    side = 1.0 if is_outer else -1.0
    turn = Edge(0.0 if is_outer else pi, edge.least_lag, edge.most_lag)
    beside = Edge(turn.angle + side * GRAZE_REACH, edge.least_lag, edge.most_lag)
    at_turn, _ = _threshold_near(sunlight, scope, half_day, is_outer, turn)
    at_beside, _ = _threshold_near(sunlight, scope, half_day, is_outer, beside)
    middle = side * (at_turn - at_beside) * (1 / GRAZE_REACH)
    half_width_squared = middle * middle + 2 * (1 - side * at_turn)
    if half_width_squared <= 0:
        return 0.0, 0.0
    half_width = np.sqrt(half_width_squared)
    return max(middle - half_width, 0.0), max(middle + half_width, 0.0)


@inline
def _sharp_edge(
    sunlight: Sunlight, scope: Scope, half_day: int, is_outer: bool, guess: Edge
) -> Edge:
    """Return a limit's edge in a half day, from the Sun at the very times of that edge."""
    for _ in range(MOST_ROUNDS):
        edge = _edge_near(sunlight, scope, half_day, is_outer, guess)
        if abs(edge.angle - guess.angle) < EDGE_TOLERANCE:
            return edge
        guess = edge

    nearest = 0.0
    furthest = pi
    for _ in range(BISECTIONS):
        guess = Edge(0.5 * (nearest + furthest), edge.least_lag, edge.most_lag)
        edge = _edge_near(sunlight, scope, half_day, is_outer, guess)
        if edge.angle > guess.angle:
            nearest = guess.angle
        else:
            furthest = guess.angle
    angle = furthest if furthest == pi else nearest  # an end of the half day is exact
    return Edge(angle, edge.least_lag, edge.most_lag)


@inline
def _is_regular(least: float, most: float) -> bool:
    """Return whether the Sun crosses a limit on all the days of a range of angles, or on none."""
    return (least > 0 and most < pi) or least == pi or most == 0


@inline
def _doubt(angles: Angles) -> float:
    """Return how much (s) sharper edges could add to a lit part; inf if they could reshape it."""
    are_regular = _is_regular(angles.least_outer, angles.most_outer)
    are_regular &= _is_regular(angles.least_inner, angles.most_inner)
    stay_apart = angles.most_inner < angles.least_outer or angles.least_inner >= angles.most_outer
    if not (are_regular and stay_apart):
        return np.inf
    change = max(angles.most_outer - angles.least_outer, angles.most_inner - angles.least_inner)
    return (change + angles.most_lag - angles.least_lag + LEAST_DOUBT) * (1 / SOLAR_RATE)


@inline
def _rough_edges(sunlight: Sunlight, scope: Scope, half_day: int) -> tuple[Edge, Edge, float]:
    """Return a half day's outer and inner edge from the angles of whole days, and their doubt."""
    start, end = _times_at(sunlight, scope, half_day * pi, sunlight.days[0].lag)
    angles = angles_between(sunlight, start - LAG_TIME, end + 0.5 * DAY + LAG_TIME)
    outer = Edge(angles.least_outer, angles.least_lag, angles.most_lag)
    inner = Edge(angles.most_inner, angles.least_lag, angles.most_lag)
    return outer, inner, _doubt(angles) if end - start < LONG_SPAN else 0.0


@kernel
def _sharp_edges(sunlight: Sunlight, scope: Scope, half_day: int) -> tuple[Edge, Edge]:
    """Return a half day's outer and inner edge, from the Sun at their very times."""
    outer, inner, _ = _rough_edges(sunlight, scope, half_day)
    if sunlight.sin_least >= -1:
        outer = _sharp_edge(sunlight, scope, half_day, True, outer)
    if sunlight.sin_most <= 1:
        inner = _sharp_edge(sunlight, scope, half_day, False, inner)
    if sunlight.sin_least >= -1 and outer.angle < EDGE_TOLERANCE:
        near, far = _graze(sunlight, scope, half_day, True, outer)
        if near > inner.angle:
            inner = Edge(near, outer.least_lag, outer.most_lag)
        outer = Edge(far, outer.least_lag, outer.most_lag)
    elif sunlight.sin_most <= 1 and inner.angle > pi - EDGE_TOLERANCE:
        near, far = _graze(sunlight, scope, half_day, False, inner)
        if pi - near < outer.angle:
            outer = Edge(pi - near, inner.least_lag, inner.most_lag)
        inner = Edge(pi - far, inner.least_lag, inner.most_lag)
    return outer, inner


@inline
def _lit_part(
    sunlight: Sunlight, scope: Scope, half_day: int, outer: Edge, inner: Edge
) -> tuple[float, float]:
    """Return when a half day's lit part starts and ends, given its edges."""
    least_slip, most_slip = _slips(sunlight, scope)
    # The Sun rises through its lower limit first, and sinks through its upper limit first.
    starts, ends = (outer, inner) if half_day & 1 else (inner, outer)
    dawn = _hour_angle(half_day, starts.angle) + starts.most_lag - least_slip
    dusk = _hour_angle(half_day, ends.angle) + ends.least_lag - most_slip
    return dawn * (1 / SOLAR_RATE), dusk * (1 / SOLAR_RATE)


@inline
def daytime_from(sunlight: Sunlight, scope: Scope, half_day: int, until: float) -> Daytime:
    """Return the first daytime from a half day on. Its dawn is inf if there is none before a time.

    A daytime that lasts past that time may be given no dusk.
    """
    if not sunlight.is_limited:
        return Daytime(-np.inf, np.inf, 0.0, half_day, half_day)
    _, most_slip = _slips(sunlight, scope)
    first_lag = sunlight.days[0].lag
    last_angle = scope.east + SOLAR_RATE * until + most_slip - first_lag + LAG_SWING

    dawn = np.inf
    dusk = np.inf
    most_doubt = 0.0
    first = half_day
    while half_day * pi < last_angle:
        outer, inner, doubt = _rough_edges(sunlight, scope, half_day)
        if doubt == np.inf:
            outer, inner = _sharp_edges(sunlight, scope, half_day)
            doubt = 0.0
        reaches_noon = inner.angle == 0
        reaches_midnight = outer.angle == pi
        joins_last = reaches_midnight if half_day & 1 else reaches_noon
        joins_next = reaches_noon if half_day & 1 else reaches_midnight

        is_lit = inner.angle < outer.angle
        if dawn < np.inf and not (is_lit and joins_last):
            return Daytime(dawn, dusk, most_doubt, first, half_day)
        if not is_lit:
            start, end = _times_at(sunlight, scope, half_day * pi, first_lag)
            dark_for = max(dark_until(sunlight, start, end) - start - LAG_TIME, 0.0)
            half_day += max(int(dark_for * (2 / DAY)), 1)
            first = half_day
            continue
        lit_from, dusk = _lit_part(sunlight, scope, half_day, outer, inner)
        dawn = min(dawn, lit_from)
        most_doubt = max(most_doubt, doubt)
        half_day += 1
        if not joins_next:
            return Daytime(dawn, dusk, most_doubt, first, half_day)
    return Daytime(dawn, np.inf, most_doubt, first, half_day)


@inline
def sharpened_for(
    sunlight: Sunlight, scope: Scope, daytime: Daytime, earliest: float, latest: float
) -> Daytime:
    """Return a daytime, with each end sharpened if some time between these two is in its doubt."""
    dawn, dusk, doubt, first, end = daytime
    if doubt > 0 and earliest < dawn and latest > dawn - doubt:
        outer, inner = _sharp_edges(sunlight, scope, first)
        dawn, _ = _lit_part(sunlight, scope, first, outer, inner)
    if doubt > 0 and latest > dusk and earliest < dusk + doubt:
        outer, inner = _sharp_edges(sunlight, scope, end - 1)
        _, dusk = _lit_part(sunlight, scope, end - 1, outer, inner)
    return Daytime(dawn, dusk, doubt, first, end)
