"""Proving that a lobe is lit all through the window, or dark all through it.

A point of a lobe keeps its bearing from pass to pass. Its hour angle is that bearing, plus its plane's node, plus
a slow function of time: the node's drift less the Sun's right ascension. So some bearings are always lit, and
some always dark.
"""

from math import pi
from typing import NamedTuple

import numpy as np

from ..geometry.footprint import Sensor, approach_time_margin
from ..geometry.numerics import ceil, other_leg
from ..geometry.orbit import EARTH_RATE, Orbit
from ..geometry.sun import SUN_MARGIN, half_width, has_sun_limit, subsolar_point, sun_limits
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.records import Design
from ..runtime.types import Matrix, Vector
from ..runtime.units import DAY, DEGREE, TURN
from ..template.lobes import Lobe, Node

LIT, DARK, UNPROVEN = range(3)
SIN_DECLINATION, COS_DECLINATION, LONGITUDE, HALF_DAY, HALF_NIGHT, ALMANAC_ROWS = range(6)


class Almanac(NamedTuple):
    """The Sun at both ends of the window, and at most a day apart in between."""

    rows: Matrix[float]  # LONGITUDE is on an Earth that stopped at time 0
    window: Vector[float]  # the start and the days that it is filled for


class Arc(NamedTuple):
    """Bearings from the reference node. It is empty if `west` is the greater, and may be endless."""

    west: float
    east: float


class LightAndShade(NamedTuple):
    """Where the Sun is always above some height, and always below it."""

    above: Arc
    below: Arc


class Lighting(NamedTuple):
    least: LightAndShade
    most: LightAndShade


@allocating
def new_almanac(buffer_scale: int) -> Almanac:
    return Almanac(np.empty((ALMANAC_ROWS, 128 * buffer_scale)), np.zeros(2))


@inline
def almanac_size(design: Design) -> int:
    return ceil(design.days) + 1 if has_sun_limit(design) else 0


@inline
def _fill_almanac(almanac: Almanac, design: Design) -> None:
    rows, size = almanac.rows, almanac_size(design)
    almanac.window[0], almanac.window[1] = design.start, design.days
    for index in range(size):
        days = design.days * index / (size - 1)
        sine, longitude = subsolar_point(design.start + days)
        rows[SIN_DECLINATION, index], rows[COS_DECLINATION, index] = sine, other_leg(sine)
        rows[LONGITUDE, index] = longitude + EARTH_RATE * DAY * days


@inline
def _steady_arc(almanac: Almanac, size: int, row: int, centre: float, drift: float) -> Arc:
    """The bearings that stay within a row's half-width of the Sun's, plus `centre`. The node drifts by each column."""
    rows, west, east = almanac.rows, -np.inf, np.inf
    for index in range(size - 1):
        here, following = unsigned(index), unsigned(index + 1)
        half = min(rows[row, here], rows[row, following])
        one, other = (
            rows[LONGITUDE, here] - drift * index,
            rows[LONGITUDE, following] - drift * (index + 1),
        )
        west, east = max(west, max(one, other) - half), min(east, min(one, other) + half)
    return Arc(west + centre, east + centre)


@kernel
def _find_light_and_shade(
    almanac: Almanac, design: Design, orbit: Orbit, sensor: Sensor, threshold: float
) -> LightAndShade:
    rows, size = almanac.rows, almanac_size(design)
    if abs(threshold) > 1:
        return LightAndShade(
            Arc(threshold * np.inf, -threshold * np.inf),
            Arc(-threshold * np.inf, threshold * np.inf),
        )
    if almanac.window[0] != design.start or almanac.window[1] != design.days:
        _fill_almanac(almanac, design)
    for index in range(size):
        needed = threshold - sensor.sin_geodetic * rows[SIN_DECLINATION, index]
        per_swing = 1 / (sensor.cos_geodetic * rows[COS_DECLINATION, index])
        rows[HALF_DAY, index] = half_width((needed + SUN_MARGIN) * per_swing)
        rows[HALF_NIGHT, index] = half_width((SUN_MARGIN - needed) * per_swing)
    hours_since_midnight = 24 * (design.start + 0.5 - np.floor(design.start + 0.5))
    node = 15 * (design.ltan - hours_since_midnight) * DEGREE
    drift = (EARTH_RATE - orbit.spin_rate) * DAY * design.days / (size - 1)
    return LightAndShade(
        _steady_arc(almanac, size, HALF_DAY, -node, drift),
        _steady_arc(almanac, size, HALF_NIGHT, pi - node, drift),
    )


@inline
def find_lighting(almanac: Almanac, design: Design, orbit: Orbit, sensor: Sensor) -> Lighting:
    least, most = sun_limits(design, approach_time_margin(orbit, sensor)[0])
    return Lighting(
        _find_light_and_shade(almanac, design, orbit, sensor, least),
        _find_light_and_shade(almanac, design, orbit, sensor, most),
    )


@kernel
def longitudes_from_node(nodes: Vector[Node], lobe: Lobe, orbit: Orbit) -> Arc:
    west, east = np.inf, -np.inf
    for first, end in ((lobe.entry, lobe.entry_end), (lobe.exit, lobe.exit_end)):
        for index in range(first + 1, end - 1):
            longitude = nodes[unsigned(index)].x + orbit.spin_rate * nodes[unsigned(index)].time
            west, east = min(west, longitude), max(east, longitude)
    return Arc(west, east)


@inline
def _arc_contains(arc: Arc, west: float, east: float) -> bool:
    if not -np.inf < arc.west < np.inf:
        return arc.west < arc.east
    return east - TURN * np.floor((west - arc.west) * (1 / TURN)) <= arc.east


@inline
def classify_light(lighting: Lighting, longitudes: Arc, raan: float) -> int:
    """LIT (within the limits), DARK or UNPROVEN, for a lobe with these bearings in the plane with this node."""
    west, east = longitudes.west + raan, longitudes.east + raan
    if _arc_contains(lighting.least.above, west, east) and _arc_contains(
        lighting.most.below, west, east
    ):
        return LIT
    return (
        DARK
        if _arc_contains(lighting.least.below, west, east)
        or _arc_contains(lighting.most.above, west, east)
        else UNPROVEN
    )
