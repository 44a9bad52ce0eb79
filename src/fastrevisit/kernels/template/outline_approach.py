"""The template of a push-broom or a radar on a circular orbit: a curve of instants of closest approach."""

from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from ..geometry.footprint import ON_TRACK, Cap, Sensor, bearings_in_reach, blind_cap, elevation_cap, nadir_cap
from ..geometry.numerics import QUARTER, Bracket, asin, atan2, clamp, guess_root, narrow, sincos
from ..geometry.orbit import Orbit
from ..runtime.compiler import Array, inline, kernel, separate
from .outline import Template
from .outline_cone import add_both_halves, seconds_a_radian
from .strip import PARAMETER, TIME1, TIME2, X1, X2, Drawing, copy_rung, is_blank, split_at_tips, split_rough

RUNGS = 8
CONDITIONS = 5


class Approach(NamedTuple):
    orbit: Orbit
    horizon: Cap
    nadir: Cap  # centred on the site itself
    blind: Cap
    look: float
    branch: float  # range is stationary twice a revolution, on opposite sides: +1 or -1


@inline
def _stationary(approach: Approach, sine: float, cosine: float) -> tuple[float, float]:
    """Sine and cosine, not normalised, of the argument of latitude at which the Earth-fixed range turns."""
    orbit, site = approach.orbit, approach.nadir
    spin = orbit.spin_rate / orbit.anomaly_rate
    ahead = site.cos_latitude * sine * (orbit.cos_inclination - spin) + site.sin_latitude * orbit.sin_inclination
    return ahead, site.cos_latitude * abs(cosine) * (1 - spin * orbit.cos_inclination)


@inline
def _margins(approach: Approach, bearing: float) -> tuple[float, float, float, float, float]:
    """Numbers that are all positive if a site at this bearing is seen."""
    orbit, site = approach.orbit, approach.nadir
    sine, cosine = sincos(bearing)
    sin_argument, cos_argument = _stationary(approach, sine, cosine)
    scale = approach.branch / sqrt(sin_argument * sin_argument + cos_argument * cos_argument + 1e-300)
    sin_argument, cos_argument = sin_argument * scale, cos_argument * scale
    # The satellite's direction: towards the site's meridian, east of it, and north.
    outward = cos_argument * cosine + sin_argument * orbit.cos_inclination * sine
    north = sin_argument * orbit.sin_inclination
    nearness = site.cos_latitude * outward + site.sin_latitude * north
    spin = orbit.spin_rate / orbit.anomaly_rate
    across = site.sin_latitude * orbit.cos_inclination - site.cos_latitude * sine * orbit.sin_inclination
    leftward = across - spin * (site.sin_latitude - nearness * north)
    twist = orbit.cos_inclination * cosine * cos_argument + sine * sin_argument
    curving_away = nearness + site.cos_latitude * spin * (spin * outward - 2 * twist)
    horizon, blind = approach.horizon, approach.blind
    return (
        horizon.cos_latitude * outward + horizon.sin_latitude * north - horizon.cos_radius,
        nearness - site.cos_radius,
        blind.cos_radius - blind.cos_latitude * outward - blind.sin_latitude * north,
        approach.look * leftward + ON_TRACK,
        curving_away - 1e-12,
    )


@inline
def _set_rung(strip: Array, rung: int, approach: Approach, bearing: float) -> None:
    sine, cosine = sincos(bearing)
    ahead, outward = _stationary(approach, sine, cosine)
    backwards = approach.orbit.spin_rate * approach.orbit.cos_inclination > approach.orbit.anomaly_rate
    argument = atan2(-ahead if backwards else ahead, abs(outward))
    time = (argument + (pi if backwards == (approach.branch > 0) else 0.0)) / approach.orbit.anomaly_rate
    strip[PARAMETER, rung] = bearing
    strip[X1, rung] = strip[X2, rung] = bearing - approach.orbit.spin_rate * time
    strip[TIME1, rung] = strip[TIME2, rung] = time


@kernel
def _fill_blanks(strip: Array, count: int, approach: Approach) -> None:
    for rung in range(count):
        if is_blank(strip, rung):
            _set_rung(strip, rung, approach, strip[PARAMETER, rung])


@kernel
def _edge(approach: Approach, condition: int, bracket: Bracket) -> float:
    """The bearing at which one condition starts or stops holding."""
    bearing = guess_root(bracket)
    for _ in range(40):
        bracket = narrow(bracket, bearing, _margins(approach, bearing)[condition])
        bearing = guess_root(bracket)
        if abs(bearing - bracket.new) < 1e-8:
            break
    return bearing


@kernel
def _keep_seen(rungs: Array, count: int, approach: Approach, strip: Array) -> int:
    """Copy the stretches where every condition holds, with an empty rung between one and the next."""
    kept = 0
    before = _margins(approach, rungs[PARAMETER, 0])
    for rung in range(1, count):
        if kept + 3 > strip.shape[1]:
            return -1
        left, right = rungs[PARAMETER, rung - 1], rungs[PARAMETER, rung]
        after = _margins(approach, right)
        start, stop = left, right
        for condition in range(CONDITIONS):
            if before[condition] < 0 and after[condition] < 0:
                stop = -np.inf
        for condition in range(CONDITIONS):
            if start < stop and (before[condition] < 0) != (after[condition] < 0):
                edge = _edge(approach, condition, Bracket(left, before[condition], right, after[condition]))
                start, stop = (max(start, edge), stop) if before[condition] < 0 else (start, min(stop, edge))
        before = after
        if start >= stop:
            continue
        if kept == 0 or strip[PARAMETER, kept - 1] != start:
            if kept > 0:
                copy_rung(strip, kept - 1, strip, kept)
                strip[TIME1, kept] += 1e9
                strip[TIME2, kept] -= 1e9
                kept += 1
            _set_rung(strip, kept, approach, start)
            kept += 1
        if stop == right:
            copy_rung(rungs, rung, strip, kept)
        else:
            _set_rung(strip, kept, approach, stop)
        kept += 1
    return kept


@separate("swath and radar footprints")
def outline_approach(
    template: Template, drawing: Drawing, orbit: Orbit, sensor: Sensor, perigee: float, tolerance: float
) -> None:
    radius, rungs = orbit.semi_major_axis, drawing.spare
    horizon, nadir = elevation_cap(sensor, radius, sensor.sin_min_elevation), nadir_cap(sensor, radius)
    blind = blind_cap(sensor, radius)
    (low, high), (other_low, other_high) = bearings_in_reach(orbit, horizon), bearings_in_reach(orbit, nadir)
    start, stop = asin(max(low, other_low)), asin(min(high, other_high))
    if start >= stop:
        return
    # A rung right under the track keeps a small blind zone from slipping between two others.
    under = bearings_in_reach(orbit, Cap(blind.sin_latitude, blind.cos_latitude, 0.0, 1.0))[0]
    under = clamp(asin(under), start, stop)
    under = under if start < under < stop else 0.5 * (start + stop)
    side = RUNGS // 2 if stop - start < 0.5 and max(-start, stop) < QUARTER else 4 * RUNGS

    for branch in (1.0, -1.0):
        # The far branch is below the horizon unless the Earth nearly keeps up with the satellite.
        if branch < 0 and orbit.spin_rate < 0.9 * orbit.anomaly_rate * horizon.cos_radius:
            break
        approach = Approach(orbit, horizon, nadir, blind, sensor.look, branch)
        count, before = 2 * side + 1, 0
        for rung in range(count):
            share = abs(rung - side) / side
            _set_rung(rungs, rung, approach, under + share * ((start if rung < side else stop) - under))
        while count > before:
            before, count = count, split_rough(rungs, count, seconds_a_radian(orbit, sensor), 0.5 * tolerance)
            _fill_blanks(rungs, count, approach)
        if count > 0:
            count = split_at_tips(rungs, count)
            _fill_blanks(rungs, count, approach)
        if count > 0:
            count = _keep_seen(rungs, count, approach, drawing.strip)
        if count < 0:
            template.usage[0].overflowed = 1
            return
        add_both_halves(template, drawing, count, False, orbit, sensor.passes)
