"""Where on its orbit a satellite starts and stops seeing any part of a circle of latitude.

Some of the circle is in view while the satellite's latitude is between the south and north edges of
the site's caps. Positions on the orbit are eccentric anomalies, in radians.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from ..geometry.footprint import (
    Cap,
    Sensor,
    cone_cap,
    contains,
    horizon_cap,
    nadir_cap,
    paper_cap,
    widened,
    widest_caps,
)
from ..geometry.numerics import Bracket, clamp, guess_root, narrow, parabola_vertex
from ..geometry.orbit import Orbit, position_at
from ..runtime.compiler import inline, kernel
from ..runtime.types import Matrix, Vector
from .lobes import BUFFER_FULL
from .outline import sort_few

# A closest approach is looked for site by site, inside a footprint this much too large (radians).
SEARCH_PADDING = 2e-3

NORTH = 1.0
SOUTH = -1.0

# How many steps the scan of a revolution takes. A limit on range needs the most, as it can open a
# cap from nothing, and close it again, within a short arc.
SCAN_STEPS = 16
SCAN_STEPS_PER_ECCENTRICITY = 64
SCAN_STEPS_WITH_RANGE_LIMIT = 160
VECTOR_POINTS = 8  # a scan that vectorises runs on to a multiple of this, to have no scalar tail

CROSSING_TOLERANCE = 1e-8  # radians of eccentric anomaly
MAX_CROSSING_ITERATIONS = 80
EXTREMUM_ITERATIONS = 5


class Revolution(NamedTuple):
    """One revolution of a satellite, and its sensor."""

    orbit: Orbit
    sensor: Sensor
    perigee: float  # its argument at time 0
    first_anomaly: float  # the eccentric anomalies at which the revolution is cut
    last_anomaly: float
    is_plain_cone: bool  # an exact cone that stays inside the horizon, so that it has one cap


class Clearances(NamedTuple):
    """By how much a position meets each limit. Some of the circle is seen if none is negative."""

    south: float  # the satellite is north of both caps' south edges, in the sine of latitude
    north: float  # it is south of both their north edges
    passes: float  # it ascends or descends as `passes` asks, in the cosine of its argument


LIMIT_COUNT = len(Clearances._fields)


@inline
def is_plain_cone(orbit: Orbit, sensor: Sensor) -> bool:
    """Return whether a sensor is an exact cone that stays inside the horizon all round an orbit."""
    lowest = orbit.semi_major_axis * (1 - orbit.eccentricity) - abs(orbit.radius_ripple)
    _, nadir = widest_caps(orbit, sensor)
    is_cone = not (sensor.ellipse or sensor.instantaneous)
    return is_cone and contains(horizon_cap(sensor, lowest), nadir)


@inline
def footprint_caps(sensor: Sensor, radius: float, is_plain: bool) -> tuple[Cap, Cap]:
    """Return the horizon cap and the nadir cap, for a satellite at `radius` km.

    A plain cone has one cap, which stands for both, and so has the paper's ellipse. As a constant,
    `is_plain` leaves no branch to stop a loop vectorising.
    """
    if is_plain:
        cap = cone_cap(sensor, radius)
        return cap, cap
    if sensor.ellipse:
        cap = paper_cap(sensor, radius)
        return cap, cap
    horizon = horizon_cap(sensor, radius)
    nadir = nadir_cap(sensor, radius)
    if sensor.instantaneous:
        return widened(horizon, SEARCH_PADDING), widened(nadir, SEARCH_PADDING)
    return horizon, nadir


@inline
def _sin_edge_latitude(cap: Cap, side: float) -> float:
    """Return sin(latitude + side * radius), for the cap's NORTH or SOUTH edge.

    Past a pole the sine would turn back, so it is reflected to carry on beyond 1 or -1.
    """
    poleward_sine = side * cap.sin_latitude * cap.cos_radius + cap.cos_latitude * cap.sin_radius
    is_past_pole = cap.cos_latitude * cap.cos_radius < side * cap.sin_latitude * cap.sin_radius
    if is_past_pole:
        poleward_sine = 2 - poleward_sine
    return side * poleward_sine


@inline
def _clearances(revolution: Revolution, anomaly: float, is_plain: bool) -> Clearances:
    """Do the work of `view_clearances`. `is_plain` is as for `footprint_caps`."""
    position = position_at(revolution.orbit, revolution.perigee, anomaly)
    horizon, nadir = footprint_caps(revolution.sensor, position.radius, is_plain)
    sin_latitude = position.sin_argument * revolution.orbit.sin_inclination
    south_edge = max(_sin_edge_latitude(horizon, SOUTH), _sin_edge_latitude(nadir, SOUTH))
    north_edge = min(_sin_edge_latitude(horizon, NORTH), _sin_edge_latitude(nadir, NORTH))
    if revolution.sensor.passes == 0:
        passes_clearance = 1.0  # always met
    else:
        passes_clearance = revolution.sensor.passes * position.cos_argument
    return Clearances(
        south=sin_latitude - south_edge, north=north_edge - sin_latitude, passes=passes_clearance
    )


@kernel
def view_clearances(revolution: Revolution, anomaly: float) -> Clearances:
    """Return by how much the satellite meets each limit at an eccentric anomaly."""
    return _clearances(revolution, anomaly, revolution.is_plain_cone)


@inline
def _scan(revolution: Revolution, scan: Matrix[float], step: float, point_count: int) -> None:
    """Write the clearances at even steps, from one step before the revolution."""
    start = revolution.first_anomaly - step
    south, north, passes = scan[0], scan[1], scan[2]
    if revolution.is_plain_cone:
        for point in range((point_count + VECTOR_POINTS - 1) & -VECTOR_POINTS):
            clearances = _clearances(revolution, start + point * step, True)
            south[point], north[point], passes[point] = clearances
        return
    for point in range(point_count):
        south[point], north[point], passes[point] = view_clearances(
            revolution, start + point * step
        )


@kernel
def _limit_crossing(revolution: Revolution, limit: int, bracket: Bracket) -> float:
    """Return the anomaly in the bracket at which one limit's clearance is 0, by regula falsi."""
    anomaly = guess_root(bracket)
    for _ in range(MAX_CROSSING_ITERATIONS):
        least_so_far = min(abs(bracket.old_value), abs(bracket.new_value))
        clearance = view_clearances(revolution, anomaly)[limit]
        bracket = narrow(bracket, anomaly, clearance)
        anomaly = guess_root(bracket)
        # A short step means convergence only if the clearance is falling. Inside a grazing pass the
        # steps are short too, so there the whole bracket must be.
        if abs(clearance) <= 0.5 * least_so_far:
            uncertainty = abs(anomaly - bracket.new)
        else:
            uncertainty = abs(bracket.old - bracket.new)
        if uncertainty < CROSSING_TOLERANCE:
            break
    return anomaly


@kernel
def _clearance_extremum(revolution: Revolution, limit: int, anomaly: float, step: float) -> float:
    """Return the anomaly, near the given one, at which a limit's clearance turns back.

    Each round moves to the vertex of the parabola through three points, and then shrinks `step`,
    the distance between them.
    """
    for _ in range(EXTREMUM_ITERATIONS):
        before = view_clearances(revolution, anomaly - step)[limit]
        here = view_clearances(revolution, anomaly)[limit]
        after = view_clearances(revolution, anomaly + step)[limit]
        to_vertex = parabola_vertex(-step, before, 0.0, here, step, after)
        anomaly += clamp(to_vertex, -2 * step, 2 * step)
        step *= 0.2
    return anomaly


@kernel
def find_view_changes(revolution: Revolution, scan: Matrix[float], changes: Vector[float]) -> int:
    """Write to `changes` the revolution's two ends and each anomaly where a clearance changes sign.

    Returns how many there are, in rising order, or BUFFER_FULL. The first LIMIT_COUNT rows of
    `scan` are overwritten with the clearances at even steps.
    """
    first = revolution.first_anomaly
    last = revolution.last_anomaly
    if revolution.sensor.max_range < np.inf:
        steps = SCAN_STEPS_WITH_RANGE_LIMIT
    else:
        steps = SCAN_STEPS + int(SCAN_STEPS_PER_ECCENTRICITY * revolution.orbit.eccentricity)
    step = (last - first) / steps
    _scan(revolution, scan, step, steps + 3)  # with one more point beyond each end

    count = 0
    for limit in range(LIMIT_COUNT):
        for point in range(1, steps + 2):
            if count + 5 > len(changes):  # two crossings here, the two ends, and one to spare
                return BUFFER_FULL
            anomaly = first + (point - 1) * step
            before = scan[limit, point - 1]
            here = scan[limit, point]
            after = scan[limit, point + 1]
            if (here < 0) != (after < 0):
                bracket = Bracket(anomaly, here, anomaly + step, after)
                changes[count] = _limit_crossing(revolution, limit, bracket)
                count += 1
                continue

            # A grazing pass can cross 0 and come back between two points of the scan.
            second_difference = before - 2 * here + after
            is_nearest_zero = abs(here) < abs(before) and abs(here) <= abs(after)
            may_reach_zero = abs(here) < abs(second_difference)
            keeps_sign = before * here > 0
            if not (is_nearest_zero and may_reach_zero and keeps_sign):
                continue
            extremum = _clearance_extremum(revolution, limit, anomaly, step)
            extreme_value = view_clearances(revolution, extremum)[limit]
            if (extreme_value < 0) == (here < 0):
                continue
            # A parabola would have its roots sqrt(2 |extreme_value / second_difference|) steps to
            # each side. Bracket closely, or a root this shallow would look found from the start.
            steps_to_root = sqrt(2 * abs(extreme_value / second_difference))
            bracket_width = min(3 * step * steps_to_root, 2 * step)
            for outer in (extremum - bracket_width, extremum + bracket_width):
                outer_value = view_clearances(revolution, outer)[limit]
                bracket = Bracket(outer, outer_value, extremum, extreme_value)
                changes[count] = _limit_crossing(revolution, limit, bracket)
                count += 1

    for index in range(count):
        changes[index] = clamp(changes[index], first, last)
    changes[count] = first
    changes[count + 1] = last
    count += 2
    sort_few(changes, count)
    return count
