"""When a circle of latitude comes into view and leaves it."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from ..geometry.footprint import Cap, Sensor, horizon_cap, nadir_cap, paper_cap, widened
from ..geometry.numerics import Bracket, guess_root, narrow, parabola_vertex
from ..geometry.orbit import Orbit, position_at
from ..runtime.compiler import inline, kernel
from ..runtime.types import Matrix, Vector
from .outline import sort_few

LIMIT_COUNT = 3


# A closest approach is looked for site by site, inside a footprint this much too large (radians).
SEARCH_MARGIN = 2e-3


class Revolution(NamedTuple):
    orbit: Orbit
    sensor: Sensor
    perigee: float  # its argument at time 0
    first: float  # these two are the eccentric anomalies at which it is cut
    last: float


@inline
def footprint_caps(sensor: Sensor, radius: float) -> tuple[Cap, Cap]:
    if sensor.ellipse:
        cap = paper_cap(sensor, radius)
        return cap, cap
    horizon, nadir = horizon_cap(sensor, radius), nadir_cap(sensor, radius)
    if sensor.instantaneous:
        return widened(horizon, SEARCH_MARGIN), widened(nadir, SEARCH_MARGIN)
    return horizon, nadir


@inline
def _sin_edge_latitude(cap: Cap, side: float) -> float:
    """Sine of the latitude of the cap's north (+1) or south (-1) edge, carried on past a pole."""
    sine = side * cap.sin_latitude * cap.cos_radius + cap.cos_latitude * cap.sin_radius
    past_pole = cap.cos_latitude * cap.cos_radius < side * cap.sin_latitude * cap.sin_radius
    return side * (2 - sine if past_pole else sine)


@kernel
def view_clearances(revolution: Revolution, anomaly: float) -> tuple[float, float, float]:
    """Numbers that are all positive while some of the latitude circle is in view."""
    position = position_at(revolution.orbit, revolution.perigee, anomaly)
    one, other = footprint_caps(revolution.sensor, position.radius)
    height = position.sin_argument * revolution.orbit.sin_inclination
    passes = revolution.sensor.passes
    return (
        height - max(_sin_edge_latitude(one, -1.0), _sin_edge_latitude(other, -1.0)),
        min(_sin_edge_latitude(one, 1.0), _sin_edge_latitude(other, 1.0)) - height,
        passes * position.cos_argument if passes != 0 else 1.0,
    )


@kernel
def _limit_crossing(revolution: Revolution, limit: int, bracket: Bracket) -> float:
    anomaly = guess_root(bracket)
    for _ in range(80):
        least, value = (
            min(abs(bracket.old_value), abs(bracket.new_value)),
            view_clearances(revolution, anomaly)[limit],
        )
        bracket = narrow(bracket, anomaly, value)
        anomaly = guess_root(bracket)
        # Inside a grazing pass the steps are short too, but the margin does not fall.
        if abs((anomaly if abs(value) <= 0.5 * least else bracket.old) - bracket.new) < 1e-8:
            break
    return anomaly


@kernel
def _clearance_extremum(revolution: Revolution, limit: int, anomaly: float, step: float) -> float:
    """Home in on a margin's turning point, where a grazing pass could hide between two samples."""
    for _ in range(5):
        before = view_clearances(revolution, anomaly - step)[limit]
        here = view_clearances(revolution, anomaly)[limit]
        after = view_clearances(revolution, anomaly + step)[limit]
        anomaly += min(
            max(parabola_vertex(-step, before, 0.0, here, step, after), -2 * step), 2 * step
        )
        step *= 0.2
    return anomaly


@kernel
def find_view_changes(revolution: Revolution, scan: Matrix[float], edges: Vector[float]) -> int:
    """Sorted anomalies, from the first to the last, between which no margin changes sign."""
    # A limit on range can open a cap from nothing, and close it again, within a short arc.
    samples = (
        160
        if revolution.sensor.max_range < np.inf
        else 16 + int(64 * revolution.orbit.eccentricity)
    )
    step = (revolution.last - revolution.first) / samples
    for sample in range(samples + 3):
        scan[0, sample], scan[1, sample], scan[2, sample] = view_clearances(
            revolution, revolution.first + (sample - 1) * step
        )
    count = 0
    for limit in range(LIMIT_COUNT):
        for sample in range(1, samples + 2):
            if count + 5 > len(edges):
                return -1
            before, here, after = (
                scan[limit, sample - 1],
                scan[limit, sample],
                scan[limit, sample + 1],
            )
            anomaly, bend = revolution.first + (sample - 1) * step, before - 2 * here + after
            if (here < 0) != (after < 0):
                edges[count] = _limit_crossing(
                    revolution, limit, Bracket(anomaly, here, anomaly + step, after)
                )
                count += 1
            elif (
                abs(here) < min(abs(before), abs(bend))
                and abs(here) <= abs(after)
                and before * here > 0
            ):
                turn = _clearance_extremum(revolution, limit, anomaly, step)
                value = view_clearances(revolution, turn)[limit]
                if (value < 0) != (here < 0):
                    # Bracket closely, or a root this shallow would look found from the start.
                    reach = min(3 * step * sqrt(2 * abs(value / bend)), 2 * step)
                    for far in (turn - reach, turn + reach):
                        bracket = Bracket(far, view_clearances(revolution, far)[limit], turn, value)
                        edges[count] = _limit_crossing(revolution, limit, bracket)
                        count += 1
    for index in range(count):
        edges[index] = min(max(edges[index], revolution.first), revolution.last)
    edges[count], edges[count + 1] = revolution.first, revolution.last
    sort_few(edges, count + 2)
    return count + 2
