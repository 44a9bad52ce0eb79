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
from .outline_cone import add_with_mirror_image, seconds_per_radian
from .samples import (
    LONGITUDE1,
    LONGITUDE2,
    PARAMETER,
    TIME1,
    TIME2,
    DrawingBuffers,
    add_sampled_lobes,
    copy_sample,
    is_blank,
    refine_bends,
    refine_tips,
    reflect,
)

INITIAL_SAMPLES = 8
LIMIT_COUNT = 5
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
    min_cos_argument: float
    min_cross_track: float  # these two, like the last, are margins against erosion
    min_curvature: float
    branch: float  # range is stationary twice a revolution, on opposite sides: +1 or -1


class Instant(NamedTuple):
    """Of closest approach to a site at some bearing."""

    argument: float
    time: float
    radius: float
    spin: float  # the Earth's rate over the satellite's


@inline
def _stationary_direction(
    approach: Approach, sine: float, cosine: float, spin: float
) -> tuple[float, float]:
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
        _stationary_direction(approach, sine, cosine, 0.0),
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
        ahead, outward = _stationary_direction(approach, sine, cosine, spin)
        height = (
            radius / site.site_radius - towards_site * cos_argument - ahead_of_site * sin_argument
        )
        climb = eccentricity * sin_anomaly / closeness * rate / (rate + orbit.perigee_rate)
        argument = atan2(ahead, outward) - asin(
            climb * height / sqrt(ahead * ahead + outward * outward)
        )
    return Instant(argument, time, radius, spin)


@kernel
def approach_clearances(
    approach: Approach, from_node: float
) -> tuple[float, float, float, float, float]:
    """Numbers that are all positive if a site at this bearing is seen."""
    orbit, horizon, site, blind = approach.orbit, approach.horizon, approach.nadir, approach.blind
    (sine, cosine), spin, rise = sincos(from_node), orbit.spin_rate / orbit.anomaly_rate, 1.0
    if orbit.eccentricity > 0:
        argument, _, radius, spin = _elliptical_instant(approach, sine, cosine)
        sin_argument, cos_argument = sincos(argument)
        horizon, site = horizon_cap(approach.sensor, radius), nadir_cap(approach.sensor, radius)
        blind = blind_cap(approach.sensor, radius)
        rise = (
            approach.passes * cos_argument - approach.min_cos_argument
            if approach.passes != 0
            else 1.0
        )
    else:
        sin_argument, cos_argument = _stationary_direction(approach, sine, cosine, spin)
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
        approach.sensor.look * leftward + ON_TRACK - approach.min_cross_track,
        min(curving_away - 1e-12 - approach.min_curvature, rise),
    )


@inline
def set_approach_sample(
    samples: Matrix[float], sample: int, approach: Approach, from_node: float
) -> None:
    orbit, (sine, cosine) = approach.orbit, sincos(from_node)
    if orbit.eccentricity > 0:
        time = _elliptical_instant(approach, sine, cosine).time
    else:
        ahead, outward = _stationary_direction(
            approach, sine, cosine, orbit.spin_rate / orbit.anomaly_rate
        )
        backwards = orbit.spin_rate * orbit.cos_inclination > orbit.anomaly_rate
        argument = atan2(-ahead if backwards else ahead, abs(outward))
        time = (argument + (pi if backwards == (approach.branch > 0) else 0.0)) / orbit.anomaly_rate
    samples[PARAMETER, sample] = from_node
    samples[LONGITUDE1, sample] = samples[LONGITUDE2, sample] = from_node - orbit.spin_rate * time
    samples[TIME1, sample] = samples[TIME2, sample] = time


@kernel
def _fill_blanks(samples: Matrix[float], count: int, approach: Approach) -> None:
    for sample in range(count):
        if is_blank(samples, sample):
            set_approach_sample(samples, sample, approach, samples[PARAMETER, sample])


@kernel
def _limit_crossing(approach: Approach, limit: int, bracket: Bracket) -> float:
    """The bearing at which one condition starts or stops holding."""
    from_node = guess_root(bracket)
    for _ in range(40):
        bracket = narrow(bracket, from_node, approach_clearances(approach, from_node)[limit])
        from_node = guess_root(bracket)
        if abs(from_node - bracket.new) < 1e-8:
            break
    return from_node


@kernel
def _keep_seen(
    candidates: Matrix[float], count: int, approach: Approach, samples: Matrix[float]
) -> int:
    """Copy the stretches where every condition holds, with an empty rung between one and the next."""
    kept = 0
    before = approach_clearances(approach, candidates[PARAMETER, 0])
    for sample in range(1, count):
        if kept + 3 > samples.shape[1]:
            return -1
        left, right = candidates[PARAMETER, sample - 1], candidates[PARAMETER, sample]
        after = approach_clearances(approach, right)
        start, stop = left, right
        for limit in range(LIMIT_COUNT):
            if before[limit] < 0 and after[limit] < 0:
                stop = -np.inf
        for limit in range(LIMIT_COUNT):
            if start < stop and (before[limit] < 0) != (after[limit] < 0):
                edge = _limit_crossing(
                    approach, limit, Bracket(left, before[limit], right, after[limit])
                )
                start, stop = (
                    (max(start, edge), stop) if before[limit] < 0 else (start, min(stop, edge))
                )
        before = after
        if start >= stop:
            continue
        if kept == 0 or samples[PARAMETER, kept - 1] != start:
            if kept > 0:
                copy_sample(samples, kept - 1, samples, kept)
                samples[TIME1, kept] += 1e9
                samples[TIME2, kept] -= 1e9
                kept += 1
            set_approach_sample(samples, kept, approach, start)
            kept += 1
        if stop == right:
            copy_sample(candidates, sample, samples, kept)
        else:
            set_approach_sample(samples, kept, approach, stop)
        kept += 1
    return kept


@kernel
def _sample_half(
    drawing: DrawingBuffers, approach: Approach, start: float, stop: float, tolerance: float
) -> int:
    """The strip of what is seen between two bearings within 90 degrees. Returns its count, or -1 for no room."""
    candidates, blind = drawing.spare, approach.blind
    # A rung right under the track keeps a small blind zone from slipping between two others.
    under = longitudes_in_reach(
        approach.orbit, Cap(blind.sin_latitude, blind.cos_latitude, 0.0, 1.0)
    )[0]
    under = clamp(asin(under), start, stop)
    under = under if start < under < stop else 0.5 * (start + stop)
    side = (
        INITIAL_SAMPLES // 2
        if stop - start < 0.5 and max(-start, stop) < QUARTER
        else 4 * INITIAL_SAMPLES
    )
    count, before, scale = 2 * side + 1, 0, seconds_per_radian(approach.orbit, approach.sensor)
    for sample in range(count):
        share = abs(sample - side) / side
        set_approach_sample(
            candidates,
            sample,
            approach,
            under + share * ((start if sample < side else stop) - under),
        )
    while count > before:
        before, count = count, refine_bends(candidates, count, scale, 0.5 * tolerance)
        _fill_blanks(candidates, count, approach)
    if count > 0:
        count = refine_tips(candidates, count)
        _fill_blanks(candidates, count, approach)
    return _keep_seen(candidates, count, approach, drawing.samples) if count > 0 else count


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
    time_margin, min_curvature = approach_time_margin(orbit, sensor)
    speed = 1 + orbit.spin_rate / orbit.anomaly_rate
    min_cross_track = (
        abs(sensor.look) * speed * (sensor.latitude_margin + 2 * orbit.spin_rate * time_margin)
    )
    margins = (1.25 * orbit.anomaly_rate * time_margin, min_cross_track, min_curvature)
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
        count = _sample_half(drawing, approach, start, stop, tolerance)
        if count < 0:
            template.usage[0].overflowed = 1
        elif orbit.eccentricity == 0:
            add_with_mirror_image(
                template, drawing, count, False, orbit, sensor.passes, time_margin
            )
        else:
            if side < 0:
                reflect(
                    drawing.samples,
                    count,
                    as_int64(0),
                    half_turn - orbit.spin_rate * twice_time,
                    twice_time,
                )
            add_sampled_lobes(template, drawing.outline, drawing.samples, count, False)
            template.usage[0].has_cut = (start if half_turn > 0 else -stop) <= -QUARTER
