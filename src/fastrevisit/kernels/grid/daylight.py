"""The Sun's position, and the clipping of accesses to the time when it is high enough."""

from math import pi
from typing import NamedTuple

import numpy as np

from ..geometry.footprint import Sensor
from ..geometry.numerics import DAY, DEGREE, INSTANT, TURN, atan2, floor, other_leg, sincos
from ..geometry.orbit import EARTH_RATE
from ..runtime.compiler import Array, Record, allocating, inline, kernel
from .tally import (
    COS_SITE,
    ENTRY,
    EXIT,
    HELD_ENTRY,
    HELD_EXIT,
    NONE,
    RAW_ENTRY,
    RAW_EXIT,
    SIN_SITE,
    SITE,
    Block,
    absorb,
    at,
)

SLICE = 300.0  # seconds over which the Sun's height is taken as linear: good to 0.004 degrees


class Daylight(NamedTuple):
    almanac: Array  # a row a day: sine of the declination, and longitude on an Earth that stopped at time 0
    sin_latitude: float
    cos_latitude: float
    sin_threshold: float


@kernel
def sun_position(days: float) -> tuple[float, float]:
    """Sine of the declination, and the right ascension unwrapped, some days after J2000.

    These are the Astronomical Almanac's low-precision formulas, good to 0.01 degrees from 1950 to 2050.
    """
    sine, cosine = sincos((357.528 + 0.9856003 * days) * DEGREE)
    longitude = (280.460 + 0.9856474 * days + 1.915 * sine + 0.040 * sine * cosine) * DEGREE
    sin_obliquity, cos_obliquity = sincos((23.439 - 4e-7 * days) * DEGREE)
    sine, cosine = sincos(longitude)
    correction = atan2((cos_obliquity - 1) * sine * cosine, cosine * cosine + cos_obliquity * sine * sine)
    return sin_obliquity * sine, longitude + correction


@allocating
def make_daylight(design: Record, sensor: Sensor) -> Daylight:
    """With no limit on the Sun, the almanac is empty."""
    almanac = np.empty((int(design.days) + 3 if design.min_sun_elevation > -90 else 0, 2))
    sidereal_angle = (280.46061837 + 360.98564736629 * design.start) * DEGREE % TURN
    for day in range(len(almanac)):
        almanac[day, 0], right_ascension = sun_position(design.start + day)
        almanac[day, 1] = right_ascension - sidereal_angle
    threshold = sincos(design.min_sun_elevation * DEGREE)[0]
    return Daylight(almanac, sensor.sin_geodetic, sensor.cos_geodetic, threshold)


@kernel
def _height_terms(daylight: Daylight, time: float) -> tuple[float, float, float]:
    """The Sun is high enough where a + b cos(longitude) + c sin(longitude) is not negative."""
    day = int(time * (1 / DAY))
    share, almanac = time * (1 / DAY) - day, daylight.almanac
    sin_declination = almanac[day, 0] + share * (almanac[day + 1, 0] - almanac[day, 0])
    sine, cosine = sincos(almanac[day, 1] + share * (almanac[day + 1, 1] - almanac[day, 1]) - EARTH_RATE * time)
    swing = daylight.cos_latitude * other_leg(sin_declination)
    return daylight.sin_latitude * sin_declination - daylight.sin_threshold, swing * cosine, swing * sine


@inline
def _height(terms: tuple[float, float, float], rows: Array, site: int) -> float:
    return terms[0] + terms[1] * rows[at(COS_SITE, site)] + terms[2] * rows[at(SIN_SITE, site)]


@kernel
def _add_slice(
    rows: Array,
    first: int,
    end: int,
    start: float,
    before: tuple[float, float, float],
    after: tuple[float, float, float],
) -> int:
    """Join one slice's lit part to the held access. One that a night cuts off moves to ENTRY and EXIT."""
    cut_off = 0
    for site in range(first, end):
        early, late = _height(before, rows, site), _height(after, rows, site)
        crossing = start + SLICE * early / (early - late)
        entry = max(rows[at(RAW_ENTRY, site)], start if early >= 0 else crossing)
        exit = min(rows[at(RAW_EXIT, site)], start + SLICE if late >= 0 else crossing)
        lit = (max(early, late) >= 0) & (entry <= exit)
        held_entry, held_exit = rows[at(HELD_ENTRY, site)], rows[at(HELD_EXIT, site)]
        fresh = lit & (entry > held_exit + INSTANT)
        cut_off += fresh & (held_exit >= 0)
        rows[at(ENTRY, site)] = held_entry if fresh else NONE
        rows[at(EXIT, site)] = held_exit if fresh else NONE
        rows[at(HELD_ENTRY, site)] = entry if fresh else held_entry
        rows[at(HELD_EXIT, site)] = max(held_exit, exit if lit else NONE)
    return cut_off


@kernel
def absorb_lit(block: Block, first: int, end: int, daylight: Daylight, earliest: float, latest: float) -> bool:
    """Like `absorb`, for the lit parts of accesses that lie between two times."""
    rows, middle = block.rows, (first + end) // 2
    # Most runs are far from the terminator: bound how much the height can differ from the centre's.
    height = _height(_height_terms(daylight, 0.5 * (earliest + latest)), rows, middle)
    centre = rows[at(SITE, middle)]
    turn = EARTH_RATE * (0.5 * (latest - earliest) + SLICE)
    reach = min(max(centre - rows[at(SITE, first)], rows[at(SITE, end - 1)] - centre) + turn, pi)
    if abs(height) > daylight.cos_latitude * reach + 0.003 * turn:
        return height < 0 or absorb(block, first, end)

    for site in range(first, end):
        rows[at(RAW_ENTRY, site)], rows[at(RAW_EXIT, site)] = rows[at(ENTRY, site)], rows[at(EXIT, site)]
        rows[at(HELD_ENTRY, site)] = rows[at(HELD_EXIT, site)] = NONE
    in_order = True
    after = _height_terms(daylight, floor(earliest / SLICE) * SLICE)
    for index in range(floor(earliest / SLICE), floor(latest / SLICE) + 1):
        before, after = after, _height_terms(daylight, (index + 1) * SLICE)
        if _add_slice(rows, first, end, index * SLICE, before, after) > 0:
            in_order &= absorb(block, first, end)
    for site in range(first, end):
        rows[at(ENTRY, site)], rows[at(EXIT, site)] = rows[at(HELD_ENTRY, site)], rows[at(HELD_EXIT, site)]
    return absorb(block, first, end) and in_order
