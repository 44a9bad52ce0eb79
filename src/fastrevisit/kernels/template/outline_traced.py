"""The template of one revolution traced through time: for elliptical orbits, and for the paper's ellipse.

At each instant the sites in view form one interval of longitude, which is a rung.
"""

from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from ..geometry.footprint import Cap, Sensor, cone_cap, elevation_cap, nadir_cap, paper_cap, widened
from ..geometry.numerics import (
    QUARTER,
    TURN,
    Bracket,
    acos,
    asin,
    atan2,
    guess_root,
    narrow,
    other_leg,
    parabola_vertex,
    sincos,
)
from ..geometry.orbit import Orbit, position_at
from ..runtime.compiler import Array, inline, kernel, separate
from .outline import Template, sort_few
from .outline_cone import seconds_a_radian
from .strip import PARAMETER, TIME1, TIME2, X1, X2, Drawing, add_strip, is_blank, split_at_tips, split_rough

RUNGS = 32
CONDITIONS = 3
# A closest approach is looked for site by site, inside a footprint this much too large (radians).
SEARCH_MARGIN = 2e-3


class Revolution(NamedTuple):
    orbit: Orbit
    sensor: Sensor
    perigee: float  # its argument as the revolution starts
    start: float  # the template's time at that moment


@inline
def _caps(sensor: Sensor, radius: float) -> tuple[Cap, Cap]:
    if sensor.ellipse:
        cap = paper_cap(sensor, radius)
        return cap, cap
    horizon, nadir = elevation_cap(sensor, radius, sensor.sin_min_elevation), nadir_cap(sensor, radius)
    if sensor.instantaneous:
        return widened(horizon, SEARCH_MARGIN), widened(nadir, SEARCH_MARGIN)
    return horizon, nadir


@inline
def _edge_height(cap: Cap, side: float) -> float:
    """Sine of the latitude of the cap's north (+1) or south (-1) edge, carried on past a pole."""
    sine = side * cap.sin_latitude * cap.cos_radius + cap.cos_latitude * cap.sin_radius
    past_pole = cap.cos_latitude * cap.cos_radius < side * cap.sin_latitude * cap.sin_radius
    return side * (2 - sine if past_pole else sine)


@kernel
def _margins(revolution: Revolution, anomaly: float) -> tuple[float, float, float]:
    """Numbers that are all positive while some of the latitude circle is in view."""
    position = position_at(revolution.orbit, revolution.perigee, anomaly)
    one, other = _caps(revolution.sensor, position.radius)
    height = position.sin_argument * revolution.orbit.sin_inclination
    passes = revolution.sensor.passes
    return (
        height - max(_edge_height(one, -1.0), _edge_height(other, -1.0)),
        min(_edge_height(one, 1.0), _edge_height(other, 1.0)) - height,
        passes * position.cos_argument if passes != 0 else 1.0,
    )


@inline
def _cos_half_width(cap: Cap, sine: float, cosine: float) -> float:
    return (cap.cos_radius - cap.sin_latitude * sine) / max(cap.cos_latitude * cosine, 1e-30)


@kernel
def _ellipse_half_width(cap: Cap, sine: float) -> float:
    """The paper's ellipse, with its width in longitude taken halfway from the site to the satellite.

    Taken at the site, as printed, the width ignores that meridians converge across the footprint, and
    the paper's own result at 50 degrees of latitude is missed by ten hours.
    """
    site, satellite = asin(cap.sin_latitude), asin(sine)
    widest = acos(1 - (1 - cap.cos_radius) / max(sincos(0.5 * (site + satellite))[1] ** 2, 1e-30))
    return widest * other_leg((satellite - site) / asin(cap.sin_radius))


@inline
def _set_rung(strip: Array, rung: int, revolution: Revolution, middle: float, half: float, plain: bool) -> None:
    """`plain` promises an exact cone, and as a constant leaves no branch to stop a loop vectorising."""
    orbit, sensor = revolution.orbit, revolution.sensor
    position = position_at(orbit, revolution.perigee, middle - half * sincos(strip[PARAMETER, rung])[1])
    sine, cosine, lean = position.sin_argument, position.cos_argument, abs(orbit.cos_inclination)
    # Right ascension from the node, as a correction to the argument so that it needs no unwrapping.
    bearing = position.argument + atan2((lean - 1) * sine * cosine, cosine * cosine + lean * sine * sine)
    time = revolution.start + position.time
    centre = (bearing if orbit.cos_inclination >= 0 else -bearing) - orbit.spin_rate * time
    if plain:
        one = elevation_cap(sensor, position.radius, sensor.sin_min_elevation)
        other = cone_cap(sensor, position.radius)
    else:
        one, other = _caps(sensor, position.radius)
    height = sine * orbit.sin_inclination
    if not plain and sensor.ellipse:
        half_width = _ellipse_half_width(one, height)
    else:
        level = other_leg(height)
        half_width = acos(max(_cos_half_width(one, height, level), _cos_half_width(other, height, level)))
    strip[X1, rung], strip[X2, rung] = centre - half_width, centre + half_width
    strip[TIME1, rung] = strip[TIME2, rung] = time


@kernel
def _fill_blanks(strip: Array, count: int, blanks: int, revolution: Revolution, middle: float, half: float) -> None:
    if 4 * blanks > count and not (revolution.sensor.ellipse or revolution.sensor.instantaneous):
        for rung in range(count):  # doing them all is quicker than picking
            _set_rung(strip, rung, revolution, middle, half, True)
        return
    for rung in range(count):
        if is_blank(strip, rung):
            _set_rung(strip, rung, revolution, middle, half, False)


@kernel
def _root(revolution: Revolution, condition: int, bracket: Bracket) -> float:
    anomaly = guess_root(bracket)
    for _ in range(60):
        bracket = narrow(bracket, anomaly, _margins(revolution, anomaly)[condition])
        anomaly = guess_root(bracket)
        if abs(anomaly - bracket.new) < 1e-8:
            break
    return anomaly


@kernel
def _extreme(revolution: Revolution, condition: int, anomaly: float, step: float) -> float:
    """Home in on a margin's turning point, where a grazing pass could hide between two samples."""
    for _ in range(5):
        before = _margins(revolution, anomaly - step)[condition]
        here = _margins(revolution, anomaly)[condition]
        after = _margins(revolution, anomaly + step)[condition]
        anomaly += min(max(parabola_vertex(-step, before, 0.0, here, step, after), -2 * step), 2 * step)
        step *= 0.2
    return anomaly


@kernel
def _find_edges(revolution: Revolution, scan: Array, edges: Array) -> int:
    """Sorted anomalies, from 0 to a full turn, between which no margin changes sign."""
    samples = 16 + int(64 * revolution.orbit.eccentricity)
    step = TURN / samples
    for sample in range(samples + 3):
        scan[0, sample], scan[1, sample], scan[2, sample] = _margins(revolution, (sample - 1) * step)
    count = 0
    for condition in range(CONDITIONS):
        for sample in range(1, samples + 2):
            if count + 5 > len(edges):
                return -1
            before, here, after = (scan[condition, sample - 1], scan[condition, sample], scan[condition, sample + 1])
            anomaly, bend = (sample - 1) * step, before - 2 * here + after
            if (here < 0) != (after < 0):
                edges[count] = _root(revolution, condition, Bracket(anomaly, here, anomaly + step, after))
                count += 1
            elif abs(here) < min(abs(before), abs(bend)) and abs(here) <= abs(after) and before * here > 0:
                turn = _extreme(revolution, condition, anomaly, step)
                value = _margins(revolution, turn)[condition]
                if (value < 0) != (here < 0):
                    # Bracket closely, or a root this shallow would look found from the start.
                    reach = min(3 * step * sqrt(2 * abs(value / bend)), 2 * step)
                    for far in (turn - reach, turn + reach):
                        bracket = Bracket(far, _margins(revolution, far)[condition], turn, value)
                        edges[count] = _root(revolution, condition, bracket)
                        count += 1
    for index in range(count):
        edges[index] = min(max(edges[index], 0.0), TURN)
    edges[count], edges[count + 1] = 0.0, TURN
    sort_few(edges, count + 2)
    return count + 2


@separate("elliptical orbits and footprints")
def outline_traced(
    template: Template, drawing: Drawing, orbit: Orbit, sensor: Sensor, perigee: float, tolerance: float
) -> None:
    start = 0.0
    if orbit.eccentricity == 0:  # cut the revolution as far from the site as can be
        perigee = -QUARTER if sensor.sin_geodetic >= 0 else QUARTER
        start = perigee / orbit.anomaly_rate
    revolution = Revolution(orbit, sensor, perigee, start)
    strip, edges = drawing.strip, drawing.spare[CONDITIONS]
    found = _find_edges(revolution, drawing.spare, edges)
    template.usage[0].seamed = 1
    template.usage[0].overflowed = found < 0
    scale = seconds_a_radian(orbit, sensor)
    for edge in range(1, found):
        middle, half = 0.5 * (edges[edge] + edges[edge - 1]), 0.5 * (edges[edge] - edges[edge - 1])
        if half < 1e-9 or min(_margins(revolution, middle)) < 0:
            continue
        count, before = RUNGS, 0
        for rung in range(count):
            strip[PARAMETER, rung], strip[TIME1, rung] = rung * (pi / (RUNGS - 1)), np.nan
        while count > before:
            _fill_blanks(strip, count, count - before, revolution, middle, half)
            before, count = count, split_rough(strip, count, scale, tolerance)
        if count > 0:
            count = split_at_tips(strip, count)
            _fill_blanks(strip, count, count - before, revolution, middle, half)
        add_strip(template, drawing.outline, strip, count, True)
