"""Adding samples where an outline needs more of them."""

import numpy as np

from ..geometry.footprint import Sensor
from ..geometry.numerics import parabola_vertex
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Matrix
from .samples import (
    LONGITUDE1,
    LONGITUDE2,
    NEGLIGIBLE_TIME,
    PARAMETER,
    REQUEST,
    TIME1,
    TIME2,
    copy_sample,
)

FINEST_STEP = 1e-5  # rungs come no closer than this in their parameter


@inline
def _clear_requests(samples: Matrix[float], count: int) -> None:
    for sample in range(count):
        samples[REQUEST, sample] = np.nan


@kernel
def _insert_requested(samples: Matrix[float], count: int, added: int) -> int:
    """Put a blank rung after each rung whose FLAG holds a parameter for it."""
    if count + added > samples.shape[1]:
        return -1
    total, sample = count + added, count - 1
    while added > 0:
        parameter = samples[REQUEST, sample]
        if parameter == parameter:
            samples[PARAMETER, sample + added], samples[TIME1, sample + added] = parameter, np.nan
            added -= 1
        copy_sample(samples, sample, samples, sample + added)
        sample -= 1
    return total


@kernel
def refine_bends(
    samples: Matrix[float], count: int, seconds_per_radian: float, tolerance: float
) -> int:
    """Halve the steps next to every rung where a rail bends by more than the tolerance allows."""
    _clear_requests(samples, count)
    added = 0
    for sample in range(1, count - 1):
        rough = False
        for row in (LONGITUDE1, LONGITUDE2):
            x, time = samples[row, sample - 1], samples[row + 1, sample - 1]
            near_x, near_time = (
                (samples[row, sample] - x) * seconds_per_radian,
                samples[row + 1, sample] - time,
            )
            far_x, far_time = (
                (samples[row, sample + 1] - x) * seconds_per_radian,
                samples[row + 1, sample + 1] - time,
            )
            # A chord over two steps strays four times as far from a curve as a chord over one.
            area = near_x * far_time - near_time * far_x
            rough |= area * area > 16 * tolerance * tolerance * (
                far_x * far_x + far_time * far_time
            )
        if rough:
            for step in range(sample - 1, sample + 1):
                before, after = samples[PARAMETER, step], samples[PARAMETER, step + 1]
                if after - before > FINEST_STEP and np.isnan(samples[REQUEST, step]):
                    samples[REQUEST, step] = 0.5 * (before + after)
                    added += 1
    return _insert_requested(samples, count, added)


@inline
def _request_sample(samples: Matrix[float], count: int, near: int, parameter: float) -> int:
    step = near if parameter > samples[PARAMETER, near] else near - 1
    if not (0 <= step < count - 1 and np.isnan(samples[REQUEST, step])):
        return 0
    if (
        not samples[PARAMETER, step] + FINEST_STEP
        < parameter
        < samples[PARAMETER, step + 1] - FINEST_STEP
    ):
        return 0
    samples[REQUEST, step] = parameter
    return 1


@kernel
def refine_tips(samples: Matrix[float], count: int) -> int:
    """Add a rung wherever a rail turns back in longitude: those tips decide which sites are seen."""
    _clear_requests(samples, count)
    parameter, added = samples[PARAMETER], 0
    for row in (LONGITUDE1, LONGITUDE2):
        x = samples[row]
        for sample in range(1, count - 1):
            before, here, after = (
                x[unsigned(sample - 1)],
                x[unsigned(sample)],
                x[unsigned(sample + 1)],
            )
            if (here - before) * (after - here) < 0:
                tip = parabola_vertex(
                    parameter[sample - 1],
                    before,
                    parameter[sample],
                    here,
                    parameter[sample + 1],
                    after,
                )
                added += _request_sample(samples, count, sample, tip)
    # Where the rails meet at an end, they are one smooth curve through it.
    for end, inward in ((0, 1), (count - 1, -1)):
        one, here, other = (
            samples[LONGITUDE1, end + inward],
            samples[LONGITUDE1, end],
            samples[LONGITUDE2, end + inward],
        )
        if (here - one) * (other - here) < 0:
            step = parameter[end + inward] - parameter[end]
            reach = abs(parabola_vertex(-step, one, 0.0, here, step, other))
            added += _request_sample(samples, count, end, parameter[end] + inward * reach)
    return _insert_requested(samples, count, added)


@kernel
def interpolate_at_level(
    samples: Matrix[float], count: int, weight1: float, weight2: float, level: float
) -> int:
    """Interpolate a rung wherever a weighted sum of its two times crosses a level."""
    sample = 0
    while sample < count - 1:
        before = weight1 * samples[TIME1, sample] + weight2 * samples[TIME2, sample] - level
        after = weight1 * samples[TIME1, sample + 1] + weight2 * samples[TIME2, sample + 1] - level
        sample += 1
        if min(before, after) < -NEGLIGIBLE_TIME and max(before, after) > NEGLIGIBLE_TIME:
            if count == samples.shape[1]:
                return -1
            for moved in range(count, sample, -1):
                copy_sample(samples, moved - 1, samples, moved)
            for row in range(REQUEST):
                start = samples[row, sample - 1]
                samples[row, sample] = start + (samples[row, sample + 1] - start) * before / (
                    before - after
                )
            count += 1
    return count


@kernel
def interpolate_where_sides_cross(samples: Matrix[float], count: int) -> int:
    return interpolate_at_level(samples, count, -1.0, 1.0, 0.0)


@inline
def seconds_per_radian(orbit: Orbit, sensor: Sensor) -> float:
    """Roughly how long the footprint takes over a radian of longitude, to weigh errors in it against time."""
    speed = abs(orbit.anomaly_rate - orbit.spin_rate) + orbit.anomaly_rate * (
        orbit.sin_inclination + 0.01
    )
    return max(sensor.cos_geocentric, 0.3) / min(speed, orbit.anomaly_rate + orbit.spin_rate * 0.1)
