"""Proving that a lobe is lit all through the window, or dark all through it.

A point of a lobe keeps its longitude from the node, from pass to pass. Its hour angle is that
longitude, plus its plane's node, plus a slow function of time: the node's drift less the Sun's
right ascension. So some longitudes from the node are always lit, and some always dark.

See "Steady light" in kernels/README.md. Angles are in radians.
"""

from math import pi
from typing import NamedTuple

import numpy as np

from ...units import DAY, TURN
from ..geometry.footprint import Sensor
from ..geometry.numerics import ceil, floor, other_leg
from ..geometry.orbit import EARTH_RATE, Orbit
from ..geometry.pass_bounds import approach_time_margin
from ..geometry.sun import (
    SUN_MARGIN,
    half_width,
    has_sun_limit,
    reference_node_longitude,
    subsolar_point,
    sun_limits,
)
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.records import Design
from ..runtime.types import Matrix, Vector
from ..template.lobes import Lobe, Node

LIT, DARK, UNPROVEN = range(3)

# The rows of an almanac.
SIN_DECLINATION = 0
COS_DECLINATION = 1
LONGITUDE = 2  # the Sun's, on an Earth that stopped at time 0
HALF_DAY = 3  # the hour angle from noon within which the Sun is surely above some height
HALF_NIGHT = 4  # and that from midnight within which it is surely below
ALMANAC_ROWS = 5


class Almanac(NamedTuple):
    """The Sun at both ends of the window, and at most a day apart in between."""

    rows: Matrix[float]  # with a column for each of those times
    window: Vector[float]  # the design's `start` and `days`, for which it was last filled


class Columns(NamedTuple):
    """A range of an almanac's columns, both ends included."""

    first: int
    last: int


class Arc(NamedTuple):
    """Longitudes from the reference node. It is empty if `west` > `east`, and may be endless."""

    west: float
    east: float


class LightAndShade(NamedTuple):
    """Where the Sun is always above some height, and where it is always below it."""

    above: Arc
    below: Arc


class Lighting(NamedTuple):
    """The light and shade for each of a design's two limits on the Sun's height."""

    least: LightAndShade
    most: LightAndShade


@allocating
def new_almanac(buffer_scale: int) -> Almanac:
    """Allocate an almanac of `buffer_scale` times the usual size."""
    return Almanac(rows=np.empty((ALMANAC_ROWS, 128 * buffer_scale)), window=np.zeros(2))


@inline
def almanac_size(design: Design) -> int:
    """Return how many columns a design needs."""
    if has_sun_limit(design):
        return ceil(design.days) + 1
    return 0


@inline
def _fill_almanac(almanac: Almanac, design: Design) -> None:
    """Fill in the Sun's declination and longitude, for a design's window."""
    almanac.window[0] = design.start
    almanac.window[1] = design.days
    size = almanac_size(design)
    for column in range(size):
        days = design.days * column / (size - 1)
        sin_declination, longitude = subsolar_point(design.start + days)
        almanac.rows[SIN_DECLINATION, column] = sin_declination
        almanac.rows[COS_DECLINATION, column] = other_leg(sin_declination)
        almanac.rows[LONGITUDE, column] = longitude + EARTH_RATE * DAY * days


@inline
def _steady_arc(almanac: Almanac, columns: Columns, row: int, centre: float, drift: float) -> Arc:
    """Return the longitudes that stay within HALF_DAY, or HALF_NIGHT, of the Sun's plus `centre`.

    The node moves east by `drift` from each column to the next. Each day counts by its worse end.
    """
    rows = almanac.rows
    west = -np.inf
    east = np.inf
    for day in range(columns.first, columns.last):
        start = unsigned(day)
        end = unsigned(day + 1)
        half = min(rows[row, start], rows[row, end])
        sun_at_start = rows[LONGITUDE, start] - drift * day
        sun_at_end = rows[LONGITUDE, end] - drift * (day + 1)
        west = max(west, max(sun_at_start, sun_at_end) - half)
        east = min(east, min(sun_at_start, sun_at_end) + half)
    return Arc(west + centre, east + centre)


@kernel
def _find_light_and_shade(
    almanac: Almanac,
    columns: Columns,
    design: Design,
    orbit: Orbit,
    sensor: Sensor,
    sin_height: float,
) -> LightAndShade:
    """Return where the Sun stays above a height all through some columns, and where below.

    sin(height) = sin(latitude) sin(declination) + cos(latitude) cos(declination) cos(hour angle)
    """
    everywhere = Arc(-np.inf, np.inf)
    nowhere = Arc(np.inf, -np.inf)
    if sin_height < -1:
        return LightAndShade(above=everywhere, below=nowhere)
    if sin_height > 1:
        return LightAndShade(above=nowhere, below=everywhere)

    if almanac.window[0] != design.start or almanac.window[1] != design.days:
        _fill_almanac(almanac, design)
    rows = almanac.rows
    size = almanac_size(design)
    for index in range(columns.first, columns.last + 1):
        column = unsigned(index)
        needed = sin_height - sensor.sin_geodetic * rows[SIN_DECLINATION, column]
        per_swing = 1 / (sensor.cos_geodetic * rows[COS_DECLINATION, column])
        rows[HALF_DAY, column] = half_width((needed + SUN_MARGIN) * per_swing)
        rows[HALF_NIGHT, column] = half_width((SUN_MARGIN - needed) * per_swing)

    node_longitude = reference_node_longitude(design)
    drift = (EARTH_RATE - orbit.spin_rate) * DAY * design.days / (size - 1)
    return LightAndShade(
        above=_steady_arc(almanac, columns, HALF_DAY, -node_longitude, drift),
        below=_steady_arc(almanac, columns, HALF_NIGHT, pi - node_longitude, drift),
    )


@inline
def find_lighting(
    almanac: Almanac, design: Design, orbit: Orbit, sensor: Sensor, start: float, end: float
) -> Lighting:
    """Return the arcs that stay on each side of a design's limits on the Sun, between two times."""
    last_column = almanac_size(design) - 1
    columns_a_second = last_column / (design.days * DAY)
    first = min(floor(start * columns_a_second), last_column - 1)
    columns = Columns(max(first, 0), min(floor(end * columns_a_second) + 1, last_column))
    time_margin, _ = approach_time_margin(orbit, sensor)
    sin_least, sin_most = sun_limits(design, time_margin)
    return Lighting(
        least=_find_light_and_shade(almanac, columns, design, orbit, sensor, sin_least),
        most=_find_light_and_shade(almanac, columns, design, orbit, sensor, sin_most),
    )


@kernel
def longitudes_from_node(nodes: Vector[Node], lobe: Lobe, orbit: Orbit) -> Arc:
    """Return the range of a lobe's longitudes, each counted from where the node is at its time."""
    west = np.inf
    east = -np.inf
    for first, end in ((lobe.entry, lobe.entry_end), (lobe.exit, lobe.exit_end)):
        for index in range(first + 1, end - 1):  # without the two that extend the curve
            vertex = nodes[unsigned(index)]
            longitude = vertex.x + orbit.spin_rate * vertex.time
            west = min(west, longitude)
            east = max(east, longitude)
    return Arc(west, east)


@inline
def _arc_contains(arc: Arc, west: float, east: float) -> bool:
    """Return whether an arc holds all the longitudes from `west` to `east`, give or take turns."""
    has_ends = -np.inf < arc.west < np.inf
    if not has_ends:
        return arc.west < arc.east
    turns = np.floor((west - arc.west) * (1 / TURN))
    return east - TURN * turns <= arc.east


@inline
def classify_light(lighting: Lighting, longitudes: Arc, raan: float) -> int:
    """Return whether a lobe is always within the limits (LIT), never (DARK), or UNPROVEN.

    The lobe has these longitudes from the node of its plane, which is `raan` east of the reference.
    """
    west = longitudes.west + raan
    east = longitudes.east + raan
    least, most = lighting
    if _arc_contains(least.above, west, east) and _arc_contains(most.below, west, east):
        return LIT
    if _arc_contains(least.below, west, east) or _arc_contains(most.above, west, east):
        return DARK
    return UNPROVEN
