"""Clips accesses to the times when the Sun is within its limits, which are called *lit*.

At latitude φ and hour angle H, a Sun of declination δ has an elevation whose sine is
sin φ sin δ + cos φ cos δ cos H. Its *height* here is that sine, less the sine of the lower limit.
So a site is lit while the height is from 0 to `max_height`, the difference of the limits' sines.
"""

from typing import NamedTuple

import numpy as np

from ....units import DAY, DEGREE, TURN
from ...geometry.numerics import clamp, floor, other_leg, sincos
from ...geometry.orbit import EARTH_RATE
from ...geometry.sun import SUN_MARGIN, half_width, has_sun_limit, subsolar_point, sun_limits
from ...runtime.compiler import allocating, inline, kernel
from ...runtime.primitives import larger, unsigned
from ...runtime.records import INSTANT, NO_ACCESS, Design
from ...runtime.types import Matrix, Vector
from ..gaps.gap_counter import GapCounter, count_double_precision
from ..passes.pass_series import PassSeries
from ..rows import (
    COS_LONGITUDE,
    ENTRY,
    EXIT,
    HELD_ENTRY,
    HELD_EXIT,
    SIN_LONGITUDE,
    UNCLIPPED_ENTRY,
    UNCLIPPED_EXIT,
    at,
)

DARK, PARTLY_LIT, LIT = range(3)  # a run's lighting. PARTLY_LIT is any that is not surely another

SLICE = 300.0  # s in which the Sun crosses a limit at most once, unless it grazes that limit
GRAZING_PARTS = 128  # into which a slice is then cut. A graze within one is under 3e-7 degrees deep
GRAZING_DEPTH = 1.5e-4  # the height's sag within a slice, with the change of the declination
SLICE_MARGIN = 1e-6  # s added to each end of a lone slice, so that rounding cuts nothing off
NO_DAY = -3  # as a series' `bounds_day`: so long before the window that its bounds hold for no run

# The almanac's columns. The Sun's longitude (rad) is that on an Earth that stopped at time 0.
SIN_DECLINATION, SUN_LONGITUDE = range(2)

# The height at one instant is a + b cos(longitude) + c sin(longitude). These are a, b and c.
HeightTerms = tuple[float, float, float]


class Daylight(NamedTuple):
    """Where the Sun stands through the window, and the latitude from which it is seen."""

    almanac: Matrix[float]  # a row a day; empty if nothing has a limit on the Sun
    sin_latitude: float
    cos_latitude: float


@allocating
def make_daylight(design: Design, needs_almanac: bool) -> Daylight:
    """Tabulate the Sun for each day of a design's window and a little beyond, if that is needed."""
    day_count = 0
    if needs_almanac:
        day_count = int(design.days) + 3
    almanac = np.empty((day_count, 2))
    for day in range(day_count):
        sin_declination, longitude = subsolar_point(design.start + day)
        almanac[day, SIN_DECLINATION] = sin_declination
        almanac[day, SUN_LONGITUDE] = longitude + EARTH_RATE * DAY * day
    sin_latitude, cos_latitude = sincos(design.latitude * DEGREE)
    return Daylight(almanac, sin_latitude, max(cos_latitude, 1e-12))


@inline
def set_sun_limits(series: PassSeries, time_margin: float) -> None:
    """Set a series' limits on the Sun, tightened by its latitude margin and a time margin (s)."""
    series.sin_min_sun, series.sin_max_sun = sun_limits(series, time_margin)
    series.has_sun_limit = has_sun_limit(series)
    series.bounds_day = NO_DAY


@inline
def _read_almanac(daylight: Daylight, column: int, time: float) -> float:
    """Return a column's value at a time (s), interpolated linearly between two days."""
    days = time * (1 / DAY)
    day = unsigned(int(days))
    today = daylight.almanac[day, column]
    tomorrow = daylight.almanac[day + unsigned(1), column]
    return today + (days - day) * (tomorrow - today)


@kernel
def _hour_angle_bounds(daylight: Daylight, sin_limit: float, day: int) -> tuple[float, float]:
    """Return the hour angles (rad) within which the Sun is surely above a limit, and may be.

    They hold all through this day and the next.
    """
    surely = np.inf
    maybe = -np.inf
    for row in range(day, min(day + 3, len(daylight.almanac))):
        sin_declination = daylight.almanac[row, SIN_DECLINATION]
        needed = sin_limit - daylight.sin_latitude * sin_declination
        per_amplitude = 1 / (daylight.cos_latitude * other_leg(sin_declination))
        surely = min(surely, half_width((needed + SUN_MARGIN) * per_amplitude))
        maybe = max(maybe, half_width((needed - SUN_MARGIN) * per_amplitude))
    return surely, maybe


@inline
def lighting_of(
    daylight: Daylight, series: PassSeries, west: float, east: float, earliest: float, latest: float
) -> int:
    """Return DARK, LIT or PARTLY_LIT for a run between two longitudes (rad) and two times (s).

    Most runs are far from the terminator, which their hour angles are enough to show.
    """
    if latest - earliest > 0.5 * DAY:
        return PARTLY_LIT
    bounds_hold = series.bounds_day * DAY <= earliest <= latest <= (series.bounds_day + 2) * DAY
    if not bounds_hold:
        series.bounds_day = int(earliest * (1 / DAY))
        series.surely_above_min, series.maybe_above_min = _hour_angle_bounds(
            daylight, series.sin_min_sun, series.bounds_day
        )
        series.surely_above_max, series.maybe_above_max = _hour_angle_bounds(
            daylight, series.sin_max_sun, series.bounds_day
        )

    time = 0.5 * (earliest + latest)
    sun_longitude = _read_almanac(daylight, SUN_LONGITUDE, time)
    hour_angle = 0.5 * (west + east) - sun_longitude + EARTH_RATE * time
    turns = hour_angle * (1 / TURN)
    middle_from_noon = TURN * abs(turns - np.floor(turns + 0.5))
    half_range = 0.5 * (east - west + EARTH_RATE * (latest - earliest))
    nearest_noon = middle_from_noon - half_range
    farthest_from_noon = middle_from_noon + half_range
    if nearest_noon > series.maybe_above_min or farthest_from_noon < series.surely_above_max:
        return DARK
    if farthest_from_noon < series.surely_above_min and nearest_noon > series.maybe_above_max:
        return LIT
    return PARTLY_LIT


@kernel
def _height_terms(daylight: Daylight, series: PassSeries, time: float) -> HeightTerms:
    """Return the terms of the Sun's height all round the circle, at one time (s)."""
    sin_declination = _read_almanac(daylight, SIN_DECLINATION, time)
    sine, cosine = sincos(_read_almanac(daylight, SUN_LONGITUDE, time) - EARTH_RATE * time)
    amplitude = daylight.cos_latitude * other_leg(sin_declination)
    mean = daylight.sin_latitude * sin_declination - series.sin_min_sun
    return mean, amplitude * cosine, amplitude * sine


@inline
def _height(terms: HeightTerms, site_rows: Vector[float], site: int) -> float:
    """Return the Sun's height at one site."""
    a, b, c = terms
    return a + b * site_rows[at(COS_LONGITUDE, site)] + c * site_rows[at(SIN_LONGITUDE, site)]


@inline
def _grazes(terms: HeightTerms, max_height: float) -> bool:
    """Return whether the Sun turns back so near a limit that it may cross it twice in a slice."""
    mean, b, c = terms
    amplitude = np.sqrt(b * b + c * c)
    from_least = abs(abs(mean) - amplitude)
    from_most = abs(abs(mean - max_height) - amplitude)
    return min(from_least, from_most) < GRAZING_DEPTH


@inline
def _part_above_zero(
    entry: float,
    exit: float,
    start_value: float,
    end_value: float,
    mean: float,
    start: float,
    length: float,
) -> tuple[float, float]:
    """Cut an access to the part of a slice of time in which a value is not negative.

    The value swings about its `mean` once a day. Times are in seconds. Return NO_ACCESS twice if
    nothing is left.
    """
    per_fall = 1 / (start_value - end_value)
    on_chord = start_value * per_fall
    # Near 0 its second derivative is EARTH_RATE² times its mean, so it sags from its chord.
    sag = 0.5 * (EARTH_RATE * length) ** 2 * mean * per_fall
    share = clamp(on_chord - sag * on_chord * (1 - on_chord), 0.0, 1.0)
    share = clamp(on_chord - sag * share * (1 - share), 0.0, 1.0)
    crossing = start + length * share
    if start_value >= 0:
        above_from = start
    else:
        above_from = crossing
    if end_value >= 0:
        above_until = start + length
    else:
        above_until = crossing
    entry = max(entry, above_from)
    exit = min(exit, above_until)
    is_ever_above = max(start_value, end_value) >= 0
    if is_ever_above & (entry <= exit):  # `and` would not vectorise
        return entry, exit
    return NO_ACCESS, NO_ACCESS


@inline
def _lit_part(
    entry: float,
    exit: float,
    start_height: float,
    end_height: float,
    mean: float,
    start: float,
    length: float,
    max_height: float,
) -> tuple[float, float]:
    """Cut an access to the lit part of a slice, given the Sun's heights at the slice's two ends."""
    entry, exit = _part_above_zero(entry, exit, start_height, end_height, mean, start, length)
    start_headroom = max_height - start_height
    end_headroom = max_height - end_height
    return _part_above_zero(
        entry, exit, start_headroom, end_headroom, max_height - mean, start, length
    )


@kernel
def _add_slice(
    site_rows: Vector[float],
    rows: Vector[float],
    site_count: int,
    start: float,
    length: float,
    max_height: float,
    start_terms: HeightTerms,
    end_terms: HeightTerms,
) -> int:
    """Join what is lit of each unclipped access, in the slice from `start`, to the held access.

    Where a night lies between the two, the held access is complete. It moves to ENTRY and EXIT,
    and the new part is held in its place. Return at how many sites that happened.
    """
    completed_count = 0
    for site in range(site_count):
        start_height = _height(start_terms, site_rows, site)
        end_height = _height(end_terms, site_rows, site)
        entry = rows[at(UNCLIPPED_ENTRY, site)]
        exit = rows[at(UNCLIPPED_EXIT, site)]
        entry, exit = _lit_part(
            entry, exit, start_height, end_height, start_terms[0], start, length, max_height
        )
        held_entry = rows[at(HELD_ENTRY, site)]
        held_exit = rows[at(HELD_EXIT, site)]
        starts_new_access = (entry >= 0) & (entry > held_exit + INSTANT)
        completed_count += starts_new_access & (held_exit >= 0)
        if starts_new_access:
            completed_entry = held_entry
            completed_exit = held_exit
            held_entry = entry
        else:
            completed_entry = NO_ACCESS
            completed_exit = NO_ACCESS
        rows[at(ENTRY, site)] = completed_entry
        rows[at(EXIT, site)] = completed_exit
        rows[at(HELD_ENTRY, site)] = held_entry
        rows[at(HELD_EXIT, site)] = larger(held_exit, exit)
    return completed_count


@inline
def _clip_in_slices(
    counter: GapCounter,
    first_site: int,
    site_count: int,
    daylight: Daylight,
    series: PassSeries,
    earliest: float,
    latest: float,
) -> bool:
    """Do as `clip_to_daylight`, for a run that cannot be taken as one slice."""
    site_rows = counter.site_rows[first_site:]
    rows = counter.double_rows
    for site in range(site_count):
        rows[at(UNCLIPPED_ENTRY, site)] = rows[at(ENTRY, site)]
        rows[at(UNCLIPPED_EXIT, site)] = rows[at(EXIT, site)]
        rows[at(HELD_ENTRY, site)] = NO_ACCESS
        rows[at(HELD_EXIT, site)] = NO_ACCESS
    if latest - earliest > 3 * SLICE:  # then it pays to narrow the bounds to the accesses' own
        earliest, latest = latest, earliest  # an empty interval, for each access to widen
        for site in range(site_count):
            if rows[at(ENTRY, site)] >= 0:
                earliest = min(earliest, rows[at(ENTRY, site)])
                latest = max(latest, rows[at(EXIT, site)])

    max_height = series.sin_max_sun - series.sin_min_sun
    first_slice = floor(earliest / SLICE)
    last_slice = floor(latest / SLICE)
    start_terms = _height_terms(daylight, series, first_slice * SLICE)
    for index in range(first_slice, last_slice + 1):
        parts = GRAZING_PARTS if _grazes(start_terms, max_height) else 1
        length = SLICE / parts
        for part in range(parts):
            start = index * SLICE + part * length
            end_terms = _height_terms(daylight, series, start + length)
            completed_count = _add_slice(
                site_rows, rows, site_count, start, length, max_height, start_terms, end_terms
            )
            if completed_count > 0 and not count_double_precision(counter, first_site, site_count):
                return False
            start_terms = end_terms

    for site in range(site_count):
        rows[at(ENTRY, site)] = rows[at(HELD_ENTRY, site)]
        rows[at(EXIT, site)] = rows[at(HELD_EXIT, site)]
    return True


@kernel
def clip_to_daylight(
    counter: GapCounter,
    first_site: int,
    site_count: int,
    daylight: Daylight,
    series: PassSeries,
    earliest: float,
    latest: float,
) -> bool:
    """Cut the accesses in the double rows, which lie between two times (s), to their lit parts.

    Where a night divides an access, only its last part stays in the rows, and the earlier ones are
    counted here. Return False if the counter refuses one of those.
    """
    max_height = series.sin_max_sun - series.sin_min_sun
    start_terms = _height_terms(daylight, series, earliest)
    if latest - earliest > SLICE or _grazes(start_terms, max_height):
        return _clip_in_slices(counter, first_site, site_count, daylight, series, earliest, latest)
    site_rows = counter.site_rows[first_site:]
    rows = counter.double_rows
    start = earliest - SLICE_MARGIN
    length = latest - earliest + 2 * SLICE_MARGIN
    end_terms = _height_terms(daylight, series, latest)
    for site in range(site_count):
        start_height = _height(start_terms, site_rows, site)
        end_height = _height(end_terms, site_rows, site)
        entry = rows[at(ENTRY, site)]
        exit = rows[at(EXIT, site)]
        entry, exit = _lit_part(
            entry, exit, start_height, end_height, start_terms[0], start, length, max_height
        )
        rows[at(ENTRY, site)] = entry
        rows[at(EXIT, site)] = exit
    return True
