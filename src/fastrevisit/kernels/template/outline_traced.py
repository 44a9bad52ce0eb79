"""The template of one revolution traced through time: for elliptical orbits, and for the paper's ellipse.

At each instant the sites in view form one interval of longitude, which is a rung.
"""

from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from ..geometry.footprint import (
    Cap,
    Sensor,
    cone_cap,
    horizon_cap,
    nadir_cap,
    paper_cap,
    revolution_start,
    widened,
)
from ..geometry.numerics import (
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
from ..geometry.orbit import Orbit, eccentric_anomaly_at, nodal_rate, position_at
from ..runtime.compiler import inline, kernel
from ..runtime.types import Matrix, Vector
from ..runtime.units import TURN
from .lobes import Template
from .outline import sort_few
from .outline_cone import seconds_per_radian
from .samples import (
    LONGITUDE1,
    LONGITUDE2,
    PARAMETER,
    TIME1,
    TIME2,
    DrawingBuffers,
    add_sampled_lobes,
    is_blank,
    refine_bends,
    refine_tips,
)

INITIAL_SAMPLES = 32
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


@inline
def _is_cut_by_passes(revolution: Revolution, first: float, last: float) -> bool:
    """Whether a stretch between two anomalies starts or stops at a turning point, where `passes` ends it."""
    if revolution.sensor.passes == 0:
        return False
    return min(view_clearances(revolution, first)[2], view_clearances(revolution, last)[2]) < 1e-6


@inline
def _cos_half_width(cap: Cap, sine: float, cosine: float) -> float:
    return (cap.cos_radius - cap.sin_latitude * sine) / max(cap.cos_latitude * cosine, 1e-30)


@kernel
def _ellipse_half_width(cap: Cap, sine: float, latitude_margin: float) -> float:
    """The paper's ellipse, with its width in longitude taken halfway from the site to the satellite.

    Taken at the site, as printed, the width ignores that meridians converge across the footprint, and
    the paper's own result at 50 degrees of latitude is missed by ten hours.
    """
    site, satellite, radius = (
        asin(cap.sin_latitude),
        asin(sine),
        asin(cap.sin_radius) + latitude_margin,
    )
    halfway = max(abs(site + satellite) - latitude_margin, 0.0) / 2
    widest = acos(1 - (1 - sincos(radius)[1]) / max(sincos(halfway)[1] ** 2, 1e-30))
    return widest * other_leg((abs(satellite - site) + latitude_margin) / radius)


@inline
def _set_sample(
    samples: Matrix[float],
    sample: int,
    revolution: Revolution,
    middle: float,
    half: float,
    plain: bool,
) -> None:
    """`plain` promises an exact cone, and as a constant leaves no branch to stop a loop vectorising."""
    orbit, sensor = revolution.orbit, revolution.sensor
    position = position_at(
        orbit, revolution.perigee, middle - half * sincos(samples[PARAMETER, sample])[1]
    )
    sine, cosine, lean = position.sin_argument, position.cos_argument, abs(orbit.cos_inclination)
    # Right ascension from the node, as a correction to the argument so that it needs no unwrapping.
    from_node = position.argument + atan2(
        (lean - 1) * sine * cosine, cosine * cosine + lean * sine * sine
    )
    time = position.time
    centre = (from_node if orbit.cos_inclination >= 0 else -from_node) - orbit.spin_rate * time
    if plain:
        one = horizon_cap(sensor, position.radius)
        other = cone_cap(sensor, position.radius)
    else:
        one, other = footprint_caps(sensor, position.radius)
    height = sine * orbit.sin_inclination
    if not plain and sensor.ellipse:
        half_width = _ellipse_half_width(one, height, sensor.latitude_margin)
    else:
        level = other_leg(height)
        half_width = acos(
            max(_cos_half_width(one, height, level), _cos_half_width(other, height, level))
        )
    samples[LONGITUDE1, sample], samples[LONGITUDE2, sample] = (
        centre - half_width,
        centre + half_width,
    )
    samples[TIME1, sample] = samples[TIME2, sample] = time


@kernel
def _fill_blanks(
    samples: Matrix[float],
    count: int,
    blanks: int,
    revolution: Revolution,
    middle: float,
    half: float,
) -> None:
    if 4 * blanks > count and not (revolution.sensor.ellipse or revolution.sensor.instantaneous):
        for sample in range(count):  # doing them all is quicker than picking
            _set_sample(samples, sample, revolution, middle, half, True)
        return
    for sample in range(count):
        if is_blank(samples, sample):
            _set_sample(samples, sample, revolution, middle, half, False)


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


def outline_traced(
    template: Template,
    drawing: DrawingBuffers,
    orbit: Orbit,
    sensor: Sensor,
    perigee: float,
    tolerance: float,
) -> None:
    opens, closes = orbit.opens, orbit.closes
    if opens == closes:
        opens = revolution_start(orbit, sensor)
        closes = opens + TURN / nodal_rate(orbit)
    first, last = (
        eccentric_anomaly_at(orbit, perigee, opens),
        eccentric_anomaly_at(orbit, perigee, closes),
    )
    revolution = Revolution(orbit, sensor, perigee, first, last)
    samples, edges = drawing.samples, drawing.spare[LIMIT_COUNT]
    found = find_view_changes(revolution, drawing.spare, edges)
    template.usage[0].overflowed = found < 0
    scale, drawn_until = seconds_per_radian(orbit, sensor), first
    for edge in range(1, found):
        middle, half = 0.5 * (edges[edge] + edges[edge - 1]), 0.5 * (edges[edge] - edges[edge - 1])
        if half < 1e-9 or min(view_clearances(revolution, middle)) < 0:
            continue
        template.usage[0].has_cut |= edges[edge - 1] - drawn_until < 1e-8 or edges[edge] == last
        template.usage[0].has_cut |= _is_cut_by_passes(revolution, edges[edge - 1], edges[edge])
        drawn_until = edges[edge]
        count, before = INITIAL_SAMPLES, 0
        for sample in range(count):
            samples[PARAMETER, sample], samples[TIME1, sample] = (
                sample * (pi / (INITIAL_SAMPLES - 1)),
                np.nan,
            )
        while count > before:
            _fill_blanks(samples, count, count - before, revolution, middle, half)
            before, count = count, refine_bends(samples, count, scale, tolerance)
        if count > 0:
            count = refine_tips(samples, count)
            _fill_blanks(samples, count, count - before, revolution, middle, half)
        for sample in range(count):  # with the whole circle in view, the outline meets its own copy
            template.usage[0].has_cut |= (
                samples[LONGITUDE2, sample] - samples[LONGITUDE1, sample] > TURN - 1e-6
            )
        add_sampled_lobes(template, drawing.outline, samples, count, True)
