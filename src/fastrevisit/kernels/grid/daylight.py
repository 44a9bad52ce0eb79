"""Clipping accesses to the time when the Sun is within its limits."""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import floor, other_leg, sincos
from ..geometry.orbit import EARTH_RATE
from ..geometry.sun import SUN_MARGIN, half_width, has_sun_limit, subsolar_point, sun_limits
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import larger, unsigned
from ..runtime.records import Design
from ..runtime.types import Matrix, Vector
from ..runtime.units import DAY, DEGREE, INSTANT, NO_ACCESS, TURN
from .gap_counter import GapCounter, count_double_precision
from .pass_series import PassSeries
from .rows import COS_SITE, ENTRY, EXIT, HELD_ENTRY, HELD_EXIT, RAW_ENTRY, RAW_EXIT, SIN_SITE, at

SLICE = 300.0  # seconds over which the Sun's height is taken as linear: good to 0.004 degrees
DARK, TWILIT, LIT = range(3)


class Daylight(NamedTuple):
    almanac: Matrix[
        float
    ]  # a row a day: sine of the declination, and longitude on an Earth that stopped at time 0
    sin_latitude: float
    cos_latitude: float


@allocating
def make_daylight(design: Design, wanted: bool) -> Daylight:
    """With no limit on the Sun, the almanac is empty."""
    almanac = np.empty((int(design.days) + 3 if wanted else 0, 2))
    for day in range(len(almanac)):
        almanac[day, 0], longitude = subsolar_point(design.start + day)
        almanac[day, 1] = longitude + EARTH_RATE * DAY * day
    sine, cosine = sincos(design.latitude * DEGREE)
    return Daylight(almanac, sine, max(cosine, 1e-12))


@inline
def set_sun_limits(series: PassSeries, time_margin: float) -> bool:
    """Returns whether it has one."""
    series.sin_least_sun, series.sin_most_sun = sun_limits(series, time_margin)
    series.sunlit, series.day = has_sun_limit(series), -3
    return has_sun_limit(series)


@inline
def _from_almanac(daylight: Daylight, column: int, time: float) -> float:
    day, almanac = unsigned(int(time * (1 / DAY))), daylight.almanac
    return almanac[day, column] + (time * (1 / DAY) - day) * (
        almanac[day + unsigned(1), column] - almanac[day, column]
    )


@kernel
def _height_terms(
    daylight: Daylight, series: PassSeries, time: float
) -> tuple[float, float, float]:
    """The Sun is high enough where a + b cos(longitude) + c sin(longitude) is not negative."""
    sin_declination = _from_almanac(daylight, 0, time)
    sine, cosine = sincos(_from_almanac(daylight, 1, time) - EARTH_RATE * time)
    swing = daylight.cos_latitude * other_leg(sin_declination)
    return (
        daylight.sin_latitude * sin_declination - series.sin_least_sun,
        swing * cosine,
        swing * sine,
    )


@inline
def _height(terms: tuple[float, float, float], rows: Vector[float], site: int) -> float:
    return terms[0] + terms[1] * rows[at(COS_SITE, site)] + terms[2] * rows[at(SIN_SITE, site)]


@kernel
def _bound_days(daylight: Daylight, threshold: float, day: int) -> tuple[float, float]:
    """The hour angles within which the Sun is surely over a height in this day and the next, and perhaps."""
    surely, perhaps = np.inf, -np.inf
    for row in range(day, min(day + 3, len(daylight.almanac))):
        needed = threshold - daylight.sin_latitude * daylight.almanac[row, 0]
        per_swing = 1 / (daylight.cos_latitude * other_leg(daylight.almanac[row, 0]))
        surely = min(surely, half_width((needed + SUN_MARGIN) * per_swing))
        perhaps = max(perhaps, half_width((needed - SUN_MARGIN) * per_swing))
    return surely, perhaps


@inline
def lighting_of(
    daylight: Daylight, series: PassSeries, west: float, east: float, earliest: float, latest: float
) -> int:
    """Most runs are far from the terminator, which their hour angles show."""
    if latest - earliest > 0.5 * DAY:
        return TWILIT
    if not series.day * DAY <= earliest <= latest <= (series.day + 2) * DAY:
        series.day = int(earliest * (1 / DAY))
        series.surely_lit, series.perhaps_lit = _bound_days(
            daylight, series.sin_least_sun, series.day
        )
        series.surely_glaring, series.perhaps_glaring = _bound_days(
            daylight, series.sin_most_sun, series.day
        )
    time = 0.5 * (earliest + latest)
    turns = (0.5 * (west + east) - _from_almanac(daylight, 1, time) + EARTH_RATE * time) * (
        1 / TURN
    )
    angle, reach = (
        TURN * abs(turns - np.floor(turns + 0.5)),
        0.5 * (east - west + EARTH_RATE * (latest - earliest)),
    )
    nearest, farthest = angle - reach, angle + reach
    if nearest > series.perhaps_lit or farthest < series.surely_glaring:
        return DARK
    return LIT if farthest < series.surely_lit and nearest > series.perhaps_glaring else TWILIT


@inline
def _part_above(
    entry: float, exit: float, early: float, late: float, start: float, length: float
) -> tuple[float, float]:
    """Of an access, within a slice at whose ends the Sun has these heights; NONE if there is none."""
    crossing = start + length * early / (early - late)
    entry, exit = (
        max(entry, start if early >= 0 else crossing),
        min(exit, start + length if late >= 0 else crossing),
    )
    return (entry, exit) if (max(early, late) >= 0) & (entry <= exit) else (NO_ACCESS, NO_ACCESS)


@inline
def _lit_part(
    entry: float, exit: float, early: float, late: float, start: float, length: float, leeway: float
) -> tuple[float, float]:
    """The same, where the height must also be under `leeway`."""
    entry, exit = _part_above(entry, exit, early, late, start, length)
    return _part_above(entry, exit, leeway - early, leeway - late, start, length)


@kernel
def _add_slice(
    sites: Vector[float],
    run: Vector[float],
    size: int,
    start: float,
    leeway: float,
    before: tuple[float, float, float],
    after: tuple[float, float, float],
) -> int:
    """Join one slice's lit part to the held access. One that a night cuts off moves to ENTRY and EXIT."""
    cut_off = 0
    for site in range(size):
        early, late = _height(before, sites, site), _height(after, sites, site)
        entry, exit = _lit_part(
            run[at(RAW_ENTRY, site)], run[at(RAW_EXIT, site)], early, late, start, SLICE, leeway
        )
        held_entry, held_exit = run[at(HELD_ENTRY, site)], run[at(HELD_EXIT, site)]
        fresh = (entry >= 0) & (entry > held_exit + INSTANT)
        cut_off += fresh & (held_exit >= 0)
        run[at(ENTRY, site)] = held_entry if fresh else NO_ACCESS
        run[at(EXIT, site)] = held_exit if fresh else NO_ACCESS
        run[at(HELD_ENTRY, site)] = entry if fresh else held_entry
        run[at(HELD_EXIT, site)] = larger(held_exit, exit)
    return cut_off


@inline
def _absorb_in_slices(
    counter: GapCounter,
    base: int,
    size: int,
    daylight: Daylight,
    series: PassSeries,
    earliest: float,
    latest: float,
) -> bool:
    """Leaves each site's last lit part in the run."""
    run, in_order = counter.run, True
    for site in range(size):
        run[at(RAW_ENTRY, site)], run[at(RAW_EXIT, site)] = (
            run[at(ENTRY, site)],
            run[at(EXIT, site)],
        )
        run[at(HELD_ENTRY, site)] = run[at(HELD_EXIT, site)] = NO_ACCESS
    if latest - earliest > 3 * SLICE:
        earliest, latest = latest, earliest
        for site in range(size):
            if run[at(ENTRY, site)] >= 0:
                earliest, latest = (
                    min(earliest, run[at(ENTRY, site)]),
                    max(latest, run[at(EXIT, site)]),
                )
    after = _height_terms(daylight, series, floor(earliest / SLICE) * SLICE)
    for index in range(floor(earliest / SLICE), floor(latest / SLICE) + 1):
        before, after = after, _height_terms(daylight, series, (index + 1) * SLICE)
        if (
            _add_slice(
                counter.rows[base:],
                run,
                size,
                index * SLICE,
                series.sin_most_sun - series.sin_least_sun,
                before,
                after,
            )
            > 0
        ):
            in_order &= count_double_precision(counter, base, size)
    for site in range(size):
        run[at(ENTRY, site)], run[at(EXIT, site)] = (
            run[at(HELD_ENTRY, site)],
            run[at(HELD_EXIT, site)],
        )
    return in_order


@kernel
def clip_to_daylight(
    counter: GapCounter,
    base: int,
    size: int,
    daylight: Daylight,
    series: PassSeries,
    earliest: float,
    latest: float,
) -> bool:
    """Cut the run's accesses, which lie between two times. Any that a night divides are absorbed up to there."""
    if latest - earliest > SLICE:
        return _absorb_in_slices(counter, base, size, daylight, series, earliest, latest)
    sites, run, start, length = (
        counter.rows[base:],
        counter.run,
        earliest - 1e-6,
        latest - earliest + 2e-6,
    )
    leeway = series.sin_most_sun - series.sin_least_sun
    before, after = (
        _height_terms(daylight, series, earliest),
        _height_terms(daylight, series, latest),
    )
    for site in range(size):
        early, late = _height(before, sites, site), _height(after, sites, site)
        entry, exit = _lit_part(
            run[at(ENTRY, site)], run[at(EXIT, site)], early, late, start, length, leeway
        )
        run[at(ENTRY, site)], run[at(EXIT, site)] = entry, exit
    return True
