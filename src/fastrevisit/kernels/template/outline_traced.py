"""The template of one revolution traced through time: for elliptical orbits, and for the paper's ellipse.

At each instant the sites in view form one interval of longitude, which is a rung.
"""

from math import pi

import numpy as np

from ..geometry.footprint import Cap, Sensor, cone_cap, horizon_cap, revolution_start
from ..geometry.numerics import acos, asin, atan2, other_leg, sincos
from ..geometry.orbit import Orbit, eccentric_anomaly_at, nodal_rate, position_at
from ..runtime.compiler import inline, kernel
from ..runtime.types import Matrix
from ..runtime.units import TURN
from .lobes import Template
from .refinement import refine_bends, refine_tips, seconds_per_radian
from .sampled_lobes import add_sampled_lobes
from .samples import LONGITUDE1, LONGITUDE2, PARAMETER, TIME1, TIME2, DrawingBuffers, is_blank
from .view_changes import (
    LIMIT_COUNT,
    Revolution,
    find_view_changes,
    footprint_caps,
    view_clearances,
)

INITIAL_SAMPLES = 32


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
