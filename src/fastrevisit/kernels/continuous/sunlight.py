"""What the Sun may do over a span of time, as seen from one circle of latitude.

At latitude φ and hour angle H, a Sun of declination δ has a height whose sine is

    sin φ sin δ + cos φ cos δ cos H

so it is above a limit while cos H is above a *threshold*, which depends on δ alone. At time t, a
place that lies y east of the reference node has

    H = y + node_longitude + slip t - lag(t)

The *slip* is the rate at which the orbit's plane drifts through the mean solar day. The *lag* is
the Sun's longitude on an Earth that stopped at time 0, less its mean motion: a constant, and the
equation of time. Angles are in radians, and times in seconds from the start of the window.
"""

from math import pi
from typing import NamedTuple

import numpy as np

from ...units import DAY, TURN
from ..geometry.footprint import Sensor
from ..geometry.numerics import clamp, other_leg, sincos
from ..geometry.orbit import Orbit
from ..geometry.pass_bounds import approach_time_margin
from ..geometry.sun import (
    SUN_MARGIN,
    has_sun_limit,
    reference_node_longitude,
    subsolar_point,
    sun_limits,
)
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.records import Design
from ..runtime.types import Record, Vector, layout

SOLAR_RATE = TURN / DAY  # of the mean Sun's hour angle
LIT, DARK, CHANGING = range(3)


class SunOnDay(Record):
    """The Sun at a whole number of days into the window. In between, it moves evenly."""

    sin_declination: float
    lag: float
    next_turn: int  # the next day on which either of those turns back
    # The rest is for one circle and its limits. See spans/seasons.py.
    outer: float
    inner: float
    next_bend: int  # the next day on which either of those turns back, or the lag does
    next_dark: int  # the first day from this one on that has no light at all
    last_dark: int  # and the last of that dark season


SUN_ON_DAY = layout(SunOnDay)


class Almanac(NamedTuple):
    """The Sun on each day of a window, and a little beyond."""

    days: Vector[SunOnDay]
    window: Vector[float]  # the design's `start` and `days`, for which it was last filled
    circle: Vector[float]  # the sines of the latitude and the limits, likewise


class Sunlight(NamedTuple):
    """An almanac, and how one design sees it from one circle."""

    days: Vector[SunOnDay]
    last_day: int
    is_limited: bool  # if not, every time counts, and the almanac is not read
    sin_latitude: float
    cos_latitude: float
    sin_least: float  # of the limits on the Sun's height
    sin_most: float
    node_longitude: float
    slip: float


class SunRange(NamedTuple):
    """The least and the greatest values that the Sun has in a span of time."""

    south: float  # sines of its declination
    north: float
    least_lag: float
    most_lag: float


@allocating
def new_almanac(buffer_scale: int) -> Almanac:
    """Allocate an almanac of `buffer_scale` times the usual size."""
    return Almanac(np.empty(384 * buffer_scale, SUN_ON_DAY), window=np.zeros(2), circle=np.zeros(3))


@inline
def almanac_size(design: Design) -> int:
    """Return how many days a design's almanac has."""
    if has_sun_limit(design):
        return int(design.days) + 3
    return 0


@inline
def fill_almanac(almanac: Almanac, design: Design) -> None:
    """Tabulate the Sun for a design's window, unless that is done or is not needed."""
    size = almanac_size(design)
    if size == 0 or (almanac.window[0] == design.start and almanac.window[1] == design.days):
        return
    almanac.window[0] = design.start
    almanac.window[1] = design.days
    almanac.circle[0] = np.nan
    days = almanac.days
    for day in range(size):
        days[day].sin_declination, longitude = subsolar_point(design.start + day)
        days[day].lag = longitude + TURN * day

    next_turn = size
    for day in range(size - 1, -1, -1):
        today = days[day]
        today.next_turn = next_turn
        before = days[max(day - 1, 0)]
        after = days[min(day + 1, size - 1)]
        risen = today.sin_declination - before.sin_declination
        to_rise = after.sin_declination - today.sin_declination
        if risen * to_rise <= 0 or (today.lag - before.lag) * (after.lag - today.lag) <= 0:
            next_turn = day


@inline
def make_sunlight(
    almanac: Almanac, design: Design, orbit: Orbit, sensor: Sensor, is_limited: bool
) -> Sunlight:
    """Return how a design sees the Sun. The almanac must be filled before that is read."""
    time_margin, _ = approach_time_margin(orbit, sensor)
    sin_least, sin_most = sun_limits(design, time_margin)
    return Sunlight(
        days=almanac.days,
        last_day=almanac_size(design) - 1,
        is_limited=is_limited,
        sin_latitude=sensor.sin_geodetic,
        cos_latitude=sensor.cos_geodetic,
        sin_least=sin_least,
        sin_most=sin_most,
        node_longitude=reference_node_longitude(design),
        slip=SOLAR_RATE - orbit.spin_rate,
    )


@inline
def _sun_at(sunlight: Sunlight, time: float) -> tuple[int, float, float]:
    """Return the day of a time, and the sine of the Sun's declination and its lag at that time."""
    days = clamp(time * (1 / DAY), 0.0, sunlight.last_day - 1e-6)
    day = int(days)
    today = sunlight.days[unsigned(day)]
    tomorrow = sunlight.days[unsigned(day + 1)]
    share = days - day
    rise = tomorrow.sin_declination - today.sin_declination
    return day, today.sin_declination + share * rise, today.lag + share * (tomorrow.lag - today.lag)


@inline
def sun_between(sunlight: Sunlight, start: float, end: float) -> SunRange:
    """Return the range of the Sun between two times. Outside the almanac, it stands still."""
    first_day, first_sine, first_lag = _sun_at(sunlight, start)
    last_day, last_sine, last_lag = _sun_at(sunlight, end)
    south = min(first_sine, last_sine)
    north = max(first_sine, last_sine)
    least_lag = min(first_lag, last_lag)
    most_lag = max(first_lag, last_lag)
    day = sunlight.days[unsigned(first_day)].next_turn
    while day <= last_day:
        turn = sunlight.days[unsigned(day)]
        south = min(south, turn.sin_declination)
        north = max(north, turn.sin_declination)
        least_lag = min(least_lag, turn.lag)
        most_lag = max(most_lag, turn.lag)
        day = turn.next_turn
    return SunRange(south, north, least_lag, most_lag)


@inline
def darkest_time(sunlight: Sunlight, length: float) -> float:
    """Return when in a window the limits leave the least of each day: at a solstice, or an end."""
    # A lower limit is hardest to meet in winter, and an upper one in summer.
    winter = -sunlight.sin_latitude if sunlight.sin_least >= -1 else sunlight.sin_latitude
    darkest = 0
    day = 0
    while day * DAY < length:
        day = min(sunlight.days[day].next_turn, sunlight.last_day)
        change = sunlight.days[day].sin_declination - sunlight.days[darkest].sin_declination
        if winter * change > 0:
            darkest = day
    return min(darkest * DAY, length)


@inline
def threshold(sunlight: Sunlight, sin_limit: float, sin_declination: float) -> float:
    """Return the cosine of the hour angle at which the Sun is at a limit. It may be beyond ±1."""
    needed = sin_limit - sunlight.sin_latitude * sin_declination
    return needed / (sunlight.cos_latitude * other_leg(sin_declination))


@inline
def thresholds(sunlight: Sunlight, sin_limit: float, sun: SunRange) -> tuple[float, float]:
    """Return the least and the greatest threshold that a limit has in a range of the Sun."""
    at_south = threshold(sunlight, sin_limit, sun.south)
    at_north = threshold(sunlight, sin_limit, sun.north)
    between = at_south
    # It turns back where sin δ = sin φ / sin_limit.
    latitude = sunlight.sin_latitude
    if (sun.south * sin_limit - latitude) * (sun.north * sin_limit - latitude) < 0:
        between = threshold(sunlight, sin_limit, latitude / sin_limit)
    return min(at_south, at_north, between), max(at_south, at_north, between)


@inline
def _cosines(first: float, last: float) -> tuple[float, float]:
    """Return the least and the greatest cosine of the angles from `first` to `last`."""
    _, at_first = sincos(first)
    _, at_last = sincos(last)
    least = min(at_first, at_last)
    greatest = max(at_first, at_last)
    if np.floor((last - pi) * (1 / TURN)) > np.floor((first - pi) * (1 / TURN)):
        least = -1.0
    if np.floor(last * (1 / TURN)) > np.floor(first * (1 / TURN)):
        greatest = 1.0
    return least, greatest


@kernel
def light_on(sunlight: Sunlight, west: float, east: float, start: float, end: float) -> int:
    """Return whether some places are within the limits (LIT) or outside them (DARK) for a time.

    They lie from `west` to `east` of the reference node. If neither is sure, return CHANGING.
    """
    if not sunlight.is_limited:
        return LIT
    sun = sun_between(sunlight, start, end)
    least_slip = min(sunlight.slip * start, sunlight.slip * end)
    most_slip = max(sunlight.slip * start, sunlight.slip * end)
    lowest, highest = _cosines(
        west + sunlight.node_longitude + least_slip - sun.most_lag,
        east + sunlight.node_longitude + most_slip - sun.least_lag,
    )
    # With this margin, the grid's own small errors cannot cut what is called steady here.
    lowest -= SUN_MARGIN / sunlight.cos_latitude
    highest += SUN_MARGIN / sunlight.cos_latitude

    may_be_high_enough, is_high_enough = thresholds(sunlight, sunlight.sin_least, sun)
    is_low_enough, may_be_low_enough = thresholds(sunlight, sunlight.sin_most, sun)
    if highest < may_be_high_enough or lowest > may_be_low_enough:
        return DARK
    if lowest >= is_high_enough and highest <= is_low_enough:
        return LIT
    return CHANGING


@kernel
def light_through_window(sunlight: Sunlight, west: float, east: float, length: float) -> int:
    """Do as `light_on`, for a window of this length. It is taken in spans, of a day if need be."""
    light = CHANGING
    start = 0.0
    span = length
    while start < length:
        in_span = light_on(sunlight, west, east, start, min(start + span, length))
        if in_span == CHANGING and span > DAY:
            span *= 0.25
        elif in_span == CHANGING or (start > 0 and in_span != light):
            return CHANGING
        else:
            light = in_span
            start += span
            span *= 2
    return light
