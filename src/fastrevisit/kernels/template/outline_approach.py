"""The template of a push-broom or a radar, unless its orbit is far from circular: a curve of closest approaches."""

from math import pi

import numpy as np

from ..geometry.footprint import (
    Cap,
    Sensor,
    approach_time_margin,
    blind_cap,
    longitudes_in_reach,
    widened,
    widest_caps,
)
from ..geometry.numerics import Bracket, asin, clamp, guess_root, narrow
from ..geometry.orbit import Orbit, nodal_rate
from ..runtime.compiler import kernel
from ..runtime.primitives import as_int64
from ..runtime.types import Matrix
from ..runtime.units import QUARTER
from .closest_approach import LIMIT_COUNT, Approach, approach_clearances, set_approach_sample
from .lobes import Template
from .refinement import refine_bends, refine_tips, seconds_per_radian
from .sampled_lobes import add_sampled_lobes, add_with_mirror_image
from .samples import PARAMETER, TIME1, TIME2, DrawingBuffers, copy_sample, is_blank, reflect

INITIAL_SAMPLES = 8
MARGIN = (
    1e-4  # radians around an elliptical orbit's widest footprint, so that its edges are crossings
)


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
