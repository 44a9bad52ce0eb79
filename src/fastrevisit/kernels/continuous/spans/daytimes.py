"""The times at which a scope's longitudes are within the limits on the Sun, at each of its steps.

Such a time is a *daytime* here, even under a limit that asks for night. From noon to midnight the
Sun only sinks, and then it only rises. So each *half day* has at most one lit part, and a daytime
joins those that meet. Half day n has the hour angles from n π to (n + 1) π.

Times are in seconds, as step 0 has them at longitude 0. They are x / SOLAR_RATE sooner at x.
"""

from math import pi
from typing import NamedTuple

import numpy as np

from ....units import DAY
from ...geometry.numerics import acos, floor
from ...runtime.compiler import inline, kernel
from ..sunlight import SOLAR_RATE, Sunlight, is_all_dark, sun_between, thresholds
from .buffers import Tally
from .scopes import Scope

LAG_SWING = 0.14  # rad; the equation of time has no two values that are further apart
# For a short span, the Sun is read at the time of an edge. That is found again from the result,
# until it moves less than this (rad): finely for one place, whose times are the results.
EDGE_TOLERANCE = 0.02
PLACE_TOLERANCE = 0.004
MOST_ROUNDS = 4
# For a long one, it is read for this share of the span more, which then serves several half days.
SHARE_AHEAD = 0.35
# A dark season is crossed in strides, if it lasts so long.
SHORTEST_SEASON = 3 * DAY
FIRST_STRIDE = 16 * DAY


class Edge(NamedTuple):
    """How far from noon one limit on the Sun is surely still met, and the range of the lag then."""

    angle: float  # exactly 0 or π if the Sun does not cross the limit
    least_lag: float
    most_lag: float


class Daytime(NamedTuple):
    """A time that is surely lit, and where to go on from. It is empty if `dawn` > `dusk`."""

    dawn: float
    dusk: float
    next_half_day: int
    outer: Edge  # the Sun is above its lower limit within this angle of noon
    inner: Edge  # and below its upper limit beyond this one
    known_until: int  # from this half day on, those two are only guesses


@inline
def _slips(sunlight: Sunlight, scope: Scope) -> tuple[float, float]:
    """Return the least and the greatest hour angle, but for the lag, at longitude 0 and time 0."""
    first = sunlight.node_longitude + sunlight.slip * scope.first_delay
    last = sunlight.node_longitude + sunlight.slip * scope.last_delay
    return min(first, last), max(first, last)


@inline
def before_first_daytime(sunlight: Sunlight, scope: Scope, time: float) -> Daytime:
    """Return what to go on from, for the daytimes that a scope has from this time on."""
    lag = 0.0
    half_day = 0
    if sunlight.is_limited:
        least_slip, _ = _slips(sunlight, scope)
        sun = sun_between(sunlight, time + scope.first_delay, time + scope.last_delay)
        lag = sun.most_lag
        half_day = floor((scope.west + SOLAR_RATE * time + least_slip - lag) * (1 / pi))
    outer = Edge(pi if sunlight.sin_least < -1 else 0.5 * pi, lag, lag)
    inner = Edge(0.0, lag, lag)
    return Daytime(-np.inf, -np.inf, half_day, outer, inner, half_day)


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


@inline
def _edge(
    sunlight: Sunlight, scope: Scope, half_day: int, count: int, is_lower_limit: bool, guess: Edge
) -> Edge:
    """Return a limit's edge for `count` half days from this one, or if that is 0, for it alone."""
    sin_limit = sunlight.sin_least if is_lower_limit else sunlight.sin_most
    tolerance = PLACE_TOLERANCE if scope.west == scope.east else EDGE_TOLERANCE
    for _ in range(MOST_ROUNDS):
        hour_angle = half_day * pi if count > 0 else _hour_angle(half_day, guess.angle)
        first, last = _times_at(sunlight, scope, hour_angle, guess.least_lag)
        sun = sun_between(sunlight, first, last + count * 0.5 * DAY)
        least, greatest = thresholds(sunlight, sin_limit, sun)
        threshold = greatest if is_lower_limit else least
        angle = 0.0 if threshold >= 1 else pi if threshold <= -1 else acos(threshold)
        has_settled = count > 0 or abs(angle - guess.angle) < tolerance
        guess = Edge(angle, sun.least_lag, sun.most_lag)
        if has_settled:
            break
    return guess


@kernel
def _dark_until(sunlight: Sunlight, first: float, last: float, tally: Tally) -> float:
    """Return the end of a dark season that holds some time from `first` to `last`; else `first`.

    The latest such season is kept in the tally, since a search crosses it again and again.
    """
    if tally.dark_from <= last and first <= tally.dark_until:
        return tally.dark_until
    for start in (last, 0.5 * (first + last), first):
        if is_all_dark(sunlight, start, start + SHORTEST_SEASON):
            end = start + SHORTEST_SEASON
            stride = FIRST_STRIDE
            while stride >= DAY and end < sunlight.last_day * DAY:
                if is_all_dark(sunlight, end, end + stride):
                    end += stride
                else:
                    stride *= 0.25
            tally.dark_from = start
            tally.dark_until = end
            return end
    return first


@inline
def next_daytime(
    sunlight: Sunlight, scope: Scope, last: Daytime, until: float, tally: Tally
) -> Daytime:
    """Return the daytime after the last. Its dawn is inf if there is none before a time.

    A daytime that lasts past that time may be given no dusk.
    """
    _, _, half_day, outer, inner, known_until = last
    if not sunlight.is_limited:
        return Daytime(-np.inf, np.inf, half_day, outer, inner, known_until)
    least_slip, most_slip = _slips(sunlight, scope)
    last_angle = scope.east + SOLAR_RATE * until + most_slip - sunlight.days[0].lag + LAG_SWING
    count = int(SHARE_AHEAD * (scope.last_delay - scope.first_delay) * (2 / DAY))

    dawn = np.inf
    dusk = np.inf
    while half_day * pi < last_angle:
        if half_day >= known_until:
            known_until = half_day + count
            if sunlight.sin_least >= -1:
                outer = _edge(sunlight, scope, half_day, count, True, outer)
                if sunlight.sin_most > 1:
                    inner = Edge(0.0, outer.least_lag, outer.most_lag)
            if sunlight.sin_most <= 1:
                inner = _edge(sunlight, scope, half_day, count, False, inner)
                if sunlight.sin_least < -1:
                    outer = Edge(pi, inner.least_lag, inner.most_lag)
        # The Sun rises through its lower limit first, and sinks through its upper limit first.
        is_rising = half_day & 1 != 0
        starts, ends = (outer, inner) if is_rising else (inner, outer)
        joins_last = starts.angle == (pi if is_rising else 0.0)
        joins_next = ends.angle == (0.0 if is_rising else pi)

        is_lit = inner.angle < outer.angle
        if dawn < np.inf and not (is_lit and joins_last):
            return Daytime(dawn, dusk, half_day, outer, inner, known_until)
        if not is_lit:
            first, latest = _times_at(sunlight, scope, half_day * pi, outer.least_lag)
            dark_for = _dark_until(sunlight, first, latest, tally) - first
            half_day += max(floor(dark_for * (2 / DAY)) - 1, 1)
            continue
        if dawn == np.inf:
            dawn = _hour_angle(half_day, starts.angle) + starts.most_lag - least_slip
            dawn *= 1 / SOLAR_RATE
        dusk = (_hour_angle(half_day, ends.angle) + ends.least_lag - most_slip) * (1 / SOLAR_RATE)
        half_day += 1
        if not joins_next:
            return Daytime(dawn, dusk, half_day, outer, inner, known_until)
    return Daytime(dawn, np.inf, half_day, outer, inner, known_until)
