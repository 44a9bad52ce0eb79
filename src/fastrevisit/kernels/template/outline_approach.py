"""The template of a push-broom or a radar, unless its orbit is far from circular: a curve of closest approaches."""

from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from ..geometry.footprint import (
    ON_TRACK,
    Cap,
    Sensor,
    approach_time_margin,
    blind_cap,
    horizon_cap,
    longitudes_in_reach,
    nadir_cap,
    widened,
    widest_caps,
)
from ..geometry.numerics import Bracket, asin, atan2, clamp, guess_root, narrow, other_leg, sincos
from ..geometry.orbit import Orbit, nodal_rate
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import as_int64
from ..runtime.types import Matrix
from ..runtime.units import QUARTER
from .lobes import Template
from .outline_cone import add_both_halves, seconds_a_radian
from .samples import (
    PARAMETER,
    TIME1,
    TIME2,
    X1,
    X2,
    DrawingBuffers,
    add_strip,
    copy_rung,
    is_blank,
    reflect,
    split_at_tips,
    split_rough,
)

RUNGS = 8
CONDITIONS = 5
MARGIN = (
    1e-4  # radians around an elliptical orbit's widest footprint, so that its edges are crossings
)


class Approach(NamedTuple):
    orbit: Orbit
    sensor: Sensor
    horizon: Cap  # these three are for a circular orbit
    nadir: Cap
    blind: Cap
    perigee: float  # these three for an elliptical one
    passes: float
    least_rise: float
    least_aside: float  # these two, like the last, are margins against erosion
    least_curve: float
    branch: float  # range is stationary twice a revolution, on opposite sides: +1 or -1


class Instant(NamedTuple):
    """Of closest approach to a site at some bearing."""

    argument: float
    time: float
    radius: float
    spin: float  # the Earth's rate over the satellite's


@inline
def _stationary(approach: Approach, sine: float, cosine: float, spin: float) -> tuple[float, float]:
    """Sine and cosine, not normalised, of the argument of latitude at which the central angle turns."""
    orbit, site = approach.orbit, approach.sensor
    ahead = (
        site.cos_geocentric * sine * (orbit.cos_inclination - spin)
        + site.sin_geocentric * orbit.sin_inclination
    )
    return ahead, site.cos_geocentric * abs(cosine) * (1 - spin * orbit.cos_inclination)


@kernel
def _elliptical_instant(approach: Approach, sine: float, cosine: float) -> Instant:
    """A satellite that climbs is nearest a little before it is abeam. By fixed-point iteration."""
    orbit, site, eccentricity = approach.orbit, approach.sensor, approach.orbit.eccentricity
    roundness, (ahead_of_site, towards_site) = (
        other_leg(eccentricity),
        _stationary(approach, sine, cosine, 0.0),
    )
    argument = atan2(ahead_of_site, towards_site)
    time = radius = spin = 0.0
    for _ in range(40):
        sin_argument, cos_argument = sincos(argument)
        ripple = 2 * orbit.argument_ripple * sin_argument * cos_argument
        true_anomaly = argument - ripple - approach.perigee - orbit.perigee_rate * time
        sin_anomaly, cos_anomaly = sincos(true_anomaly)
        beta, closeness = eccentricity / (1 + roundness), 1 + eccentricity * cos_anomaly
        mean_anomaly = true_anomaly - 2 * atan2(beta * sin_anomaly, 1 + beta * cos_anomaly)
        mean_anomaly -= eccentricity * roundness * sin_anomaly / closeness
        earlier, time = time, (mean_anomaly + approach.perigee) / orbit.anomaly_rate
        if abs(time - earlier) < 1e-5 and radius > 0:
            break
        radius, rate = (
            orbit.semi_major_axis * roundness**2 / closeness,
            orbit.anomaly_rate * closeness**2 / roundness**3,
        )
        radius += orbit.radius_ripple * (1 - 2 * sin_argument * sin_argument)
        spin = orbit.spin_rate / (rate + orbit.perigee_rate)
        ahead, outward = _stationary(approach, sine, cosine, spin)
        height = (
            radius / site.site_radius - towards_site * cos_argument - ahead_of_site * sin_argument
        )
        climb = eccentricity * sin_anomaly / closeness * rate / (rate + orbit.perigee_rate)
        argument = atan2(ahead, outward) - asin(
            climb * height / sqrt(ahead * ahead + outward * outward)
        )
    return Instant(argument, time, radius, spin)


@kernel
def _margins(approach: Approach, bearing: float) -> tuple[float, float, float, float, float]:
    """Numbers that are all positive if a site at this bearing is seen."""
    orbit, horizon, site, blind = approach.orbit, approach.horizon, approach.nadir, approach.blind
    (sine, cosine), spin, rise = sincos(bearing), orbit.spin_rate / orbit.anomaly_rate, 1.0
    if orbit.eccentricity > 0:
        argument, _, radius, spin = _elliptical_instant(approach, sine, cosine)
        sin_argument, cos_argument = sincos(argument)
        horizon, site = horizon_cap(approach.sensor, radius), nadir_cap(approach.sensor, radius)
        blind = blind_cap(approach.sensor, radius)
        rise = approach.passes * cos_argument - approach.least_rise if approach.passes != 0 else 1.0
    else:
        sin_argument, cos_argument = _stationary(approach, sine, cosine, spin)
        scale = approach.branch / sqrt(
            sin_argument * sin_argument + cos_argument * cos_argument + 1e-300
        )
        sin_argument, cos_argument = sin_argument * scale, cos_argument * scale
    # The satellite's direction: towards the site's meridian, east of it, and north.
    outward = cos_argument * cosine + sin_argument * orbit.cos_inclination * sine
    north = sin_argument * orbit.sin_inclination
    nearness = site.cos_latitude * outward + site.sin_latitude * north
    across = (
        site.sin_latitude * orbit.cos_inclination - site.cos_latitude * sine * orbit.sin_inclination
    )
    leftward = across - spin * (site.sin_latitude - nearness * north)
    twist = orbit.cos_inclination * cosine * cos_argument + sine * sin_argument
    curving_away = nearness + site.cos_latitude * spin * (spin * outward - 2 * twist)
    return (
        horizon.cos_latitude * outward + horizon.sin_latitude * north - horizon.cos_radius,
        nearness - site.cos_radius,
        blind.cos_radius - blind.cos_latitude * outward - blind.sin_latitude * north,
        approach.sensor.look * leftward + ON_TRACK - approach.least_aside,
        min(curving_away - 1e-12 - approach.least_curve, rise),
    )


@inline
def _set_rung(strip: Matrix[float], rung: int, approach: Approach, bearing: float) -> None:
    orbit, (sine, cosine) = approach.orbit, sincos(bearing)
    if orbit.eccentricity > 0:
        time = _elliptical_instant(approach, sine, cosine).time
    else:
        ahead, outward = _stationary(approach, sine, cosine, orbit.spin_rate / orbit.anomaly_rate)
        backwards = orbit.spin_rate * orbit.cos_inclination > orbit.anomaly_rate
        argument = atan2(-ahead if backwards else ahead, abs(outward))
        time = (argument + (pi if backwards == (approach.branch > 0) else 0.0)) / orbit.anomaly_rate
    strip[PARAMETER, rung] = bearing
    strip[X1, rung] = strip[X2, rung] = bearing - orbit.spin_rate * time
    strip[TIME1, rung] = strip[TIME2, rung] = time


@kernel
def _fill_blanks(strip: Matrix[float], count: int, approach: Approach) -> None:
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
def _keep_seen(rungs: Matrix[float], count: int, approach: Approach, strip: Matrix[float]) -> int:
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
                edge = _edge(
                    approach, condition, Bracket(left, before[condition], right, after[condition])
                )
                start, stop = (
                    (max(start, edge), stop) if before[condition] < 0 else (start, min(stop, edge))
                )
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


@kernel
def _draw_half(
    drawing: DrawingBuffers, approach: Approach, start: float, stop: float, tolerance: float
) -> int:
    """The strip of what is seen between two bearings within 90 degrees. Returns its count, or -1 for no room."""
    rungs, blind = drawing.spare, approach.blind
    # A rung right under the track keeps a small blind zone from slipping between two others.
    under = longitudes_in_reach(
        approach.orbit, Cap(blind.sin_latitude, blind.cos_latitude, 0.0, 1.0)
    )[0]
    under = clamp(asin(under), start, stop)
    under = under if start < under < stop else 0.5 * (start + stop)
    side = RUNGS // 2 if stop - start < 0.5 and max(-start, stop) < QUARTER else 4 * RUNGS
    count, before, scale = 2 * side + 1, 0, seconds_a_radian(approach.orbit, approach.sensor)
    for rung in range(count):
        share = abs(rung - side) / side
        _set_rung(rungs, rung, approach, under + share * ((start if rung < side else stop) - under))
    while count > before:
        before, count = count, split_rough(rungs, count, scale, 0.5 * tolerance)
        _fill_blanks(rungs, count, approach)
    if count > 0:
        count = split_at_tips(rungs, count)
        _fill_blanks(rungs, count, approach)
    return _keep_seen(rungs, count, approach, drawing.strip) if count > 0 else count


def outline_approach(
    template: Template,
    drawing: DrawingBuffers,
    orbit: Orbit,
    sensor: Sensor,
    perigee: float,
    tolerance: float,
) -> None:
    (horizon, nadir), blind = widest_caps(orbit, sensor), blind_cap(sensor, orbit.semi_major_axis)
    if orbit.eccentricity > 0:
        horizon, nadir = widened(horizon, MARGIN), widened(nadir, MARGIN)
    (low, high), (other_low, other_high) = (
        longitudes_in_reach(orbit, horizon),
        longitudes_in_reach(orbit, nadir),
    )
    start, stop = asin(max(low, other_low)), asin(min(high, other_high))
    if start >= stop:
        return
    time_margin, least_curve = approach_time_margin(orbit, sensor)
    speed = 1 + orbit.spin_rate / orbit.anomaly_rate
    least_aside = (
        abs(sensor.look) * speed * (sensor.latitude_margin + 2 * orbit.spin_rate * time_margin)
    )
    margins = (1.25 * orbit.anomaly_rate * time_margin, least_aside, least_curve)
    # The descending half is the mirror image of an ascending one, whose perigee is mirrored too.
    half_turn = pi if sensor.sin_geodetic >= 0 else -pi
    twice_time = half_turn / nodal_rate(orbit)
    for side in (1.0, -1.0):
        if orbit.eccentricity > 0:
            mirrored = (
                perigee if side > 0 else half_turn - perigee - orbit.perigee_rate * twice_time
            )
            approach = Approach(
                orbit, sensor, horizon, nadir, blind, mirrored, side * sensor.passes, *margins, 1.0
            )
        elif side > 0 or orbit.spin_rate >= 0.9 * orbit.anomaly_rate * horizon.cos_radius:
            approach = Approach(orbit, sensor, horizon, nadir, blind, 0.0, 0.0, *margins, side)
        else:
            break  # the far branch is below the horizon unless the Earth nearly keeps up with the satellite
        count = _draw_half(drawing, approach, start, stop, tolerance)
        if count < 0:
            template.usage[0].overflowed = 1
        elif orbit.eccentricity == 0:
            add_both_halves(template, drawing, count, False, orbit, sensor.passes, time_margin)
        else:
            if side < 0:
                reflect(
                    drawing.strip,
                    count,
                    as_int64(0),
                    half_turn - orbit.spin_rate * twice_time,
                    twice_time,
                )
            add_strip(template, drawing.outline, drawing.strip, count, False)
            template.usage[0].has_cut = (start if half_turn > 0 else -stop) <= -QUARTER
