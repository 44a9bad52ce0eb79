"""Adding samples where an outline needs more of them.

`refine_bends` and `refine_tips` insert blank samples, which the drawing routine then fills in. The
`interpolate_` functions insert finished ones. Each takes the number of samples in use, and returns
the new number or BUFFER_FULL. Step k is the interval from sample k to sample k + 1.
"""

import numpy as np

from ..geometry.footprint import Sensor
from ..geometry.numerics import parabola_vertex
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Matrix
from .lobes import BUFFER_FULL
from .samples import (
    LONGITUDE1,
    LONGITUDE2,
    NEGLIGIBLE_TIME,
    PARAMETER,
    REQUEST,
    TIME1,
    TIME2,
    copy_sample,
    set_blank,
)

FINEST_STEP = 1e-5  # samples come no closer than this in their parameter


@inline
def _clear_requests(samples: Matrix[float], count: int) -> None:
    """Mark every step as needing no new sample."""
    for sample in range(count):
        samples[REQUEST, sample] = np.nan


@kernel
def _insert_requested(samples: Matrix[float], count: int, requests: int) -> int:
    """Insert a blank sample in each of the `requests` steps that have asked for one."""
    new_count = count + requests
    if new_count > samples.shape[1]:
        return BUFFER_FULL

    # From the end backwards, each sample moves up by the number of requests before it.
    sample = count - 1
    while requests > 0:
        parameter = samples[REQUEST, sample]
        if not np.isnan(parameter):
            set_blank(samples, sample + requests, parameter)
            requests -= 1
        copy_sample(samples, sample, samples, sample + requests)
        sample -= 1
    return new_count


@inline
def seconds_per_radian(orbit: Orbit, sensor: Sensor) -> float:
    """Estimate how long the footprint takes to cross a radian of longitude.

    This weighs errors in longitude against errors in time, so it need only be rough: the radius of
    the circle of latitude over the footprint's speed. The constants keep both away from zero.
    """
    circle_radius = max(sensor.cos_geocentric, 0.3)
    eastward_speed = abs(orbit.anomaly_rate - orbit.spin_rate)
    northward_speed = orbit.anomaly_rate * (orbit.sin_inclination + 0.01)
    top_speed = orbit.anomaly_rate + orbit.spin_rate * 0.1
    return circle_radius / min(eastward_speed + northward_speed, top_speed)


@kernel
def refine_bends(
    samples: Matrix[float], count: int, longitude_scale: float, tolerance: float
) -> int:
    """Halve both steps next to each sample at which a side of the outline bends too much.

    `longitude_scale` turns radians into seconds. Take the vectors from the sample before to this
    one (near), and to the one after (far). This sample lies |near x far| / |far| from the chord
    over both steps. A chord over one step strays a quarter as far from the curve, and that must be
    within `tolerance` seconds.
    """
    _clear_requests(samples, count)
    requests = 0
    for sample in range(1, count - 1):
        bends_too_much = False
        for longitude_row in (LONGITUDE1, LONGITUDE2):
            time_row = longitude_row + 1
            longitude = samples[longitude_row, sample - 1]
            time = samples[time_row, sample - 1]
            near_x = (samples[longitude_row, sample] - longitude) * longitude_scale
            near_y = samples[time_row, sample] - time
            far_x = (samples[longitude_row, sample + 1] - longitude) * longitude_scale
            far_y = samples[time_row, sample + 1] - time
            cross = near_x * far_y - near_y * far_x
            chord_squared = far_x * far_x + far_y * far_y
            bends_too_much |= cross * cross > 16 * tolerance * tolerance * chord_squared
        if bends_too_much:
            for step in range(sample - 1, sample + 1):
                start = samples[PARAMETER, step]
                stop = samples[PARAMETER, step + 1]
                if stop - start > FINEST_STEP and np.isnan(samples[REQUEST, step]):
                    samples[REQUEST, step] = 0.5 * (start + stop)
                    requests += 1
    return _insert_requested(samples, count, requests)


@inline
def _request_sample(samples: Matrix[float], count: int, neighbour: int, parameter: float) -> bool:
    """Request a sample at `parameter`, in one of the steps next to the sample `neighbour`.

    Returns False if there is no such step, if it has a request already, or if the parameter is not
    well inside it.
    """
    if parameter > samples[PARAMETER, neighbour]:
        step = neighbour
    else:
        step = neighbour - 1
    if not 0 <= step < count - 1:
        return False
    if not np.isnan(samples[REQUEST, step]):
        return False
    lowest = samples[PARAMETER, step] + FINEST_STEP
    highest = samples[PARAMETER, step + 1] - FINEST_STEP
    if not lowest < parameter < highest:
        return False
    samples[REQUEST, step] = parameter
    return True


@kernel
def refine_tips(samples: Matrix[float], count: int) -> int:
    """Insert a sample at each tip, where the outline turns back in longitude.

    The tips decide which sites are seen. Each is put at the vertex of the parabola, of longitude
    against parameter, through three neighbouring points.
    """
    _clear_requests(samples, count)
    parameter = samples[PARAMETER]
    requests = 0
    for longitude_row in (LONGITUDE1, LONGITUDE2):
        longitude = samples[longitude_row]
        for sample in range(1, count - 1):
            before = longitude[unsigned(sample - 1)]
            here = longitude[unsigned(sample)]
            after = longitude[unsigned(sample + 1)]
            if (here - before) * (after - here) < 0:
                tip = parabola_vertex(
                    parameter[sample - 1],
                    before,
                    parameter[sample],
                    here,
                    parameter[sample + 1],
                    after,
                )
                if _request_sample(samples, count, sample, tip):
                    requests += 1

    # Where the two sides meet at an end, they are one smooth curve through it. So the three points
    # are the end itself, and both points of the next sample inward.
    for end, inward in ((0, 1), (count - 1, -1)):
        before = samples[LONGITUDE1, end + inward]
        here = samples[LONGITUDE1, end]
        after = samples[LONGITUDE2, end + inward]
        if (here - before) * (after - here) < 0:
            step = parameter[end + inward] - parameter[end]
            distance = abs(parabola_vertex(-step, before, 0.0, here, step, after))
            tip = parameter[end] + inward * distance
            if _request_sample(samples, count, end, tip):
                requests += 1
    return _insert_requested(samples, count, requests)


@kernel
def interpolate_at_level(
    samples: Matrix[float], count: int, weight1: float, weight2: float, level: float
) -> int:
    """Interpolate a sample wherever weight1 * TIME1 + weight2 * TIME2 crosses `level` seconds."""
    sample = 1
    while sample < count:
        previous = sample - 1
        before = weight1 * samples[TIME1, previous] + weight2 * samples[TIME2, previous] - level
        after = weight1 * samples[TIME1, sample] + weight2 * samples[TIME2, sample] - level
        if min(before, after) < -NEGLIGIBLE_TIME and max(before, after) > NEGLIGIBLE_TIME:
            if count == samples.shape[1]:
                return BUFFER_FULL
            for place in range(count, sample, -1):
                copy_sample(samples, place - 1, samples, place)
            for row in range(PARAMETER, TIME2 + 1):
                start = samples[row, previous]
                change = samples[row, sample + 1] - start
                samples[row, sample] = start + change * before / (before - after)
            count += 1
        sample += 1
    return count


@kernel
def interpolate_where_sides_cross(samples: Matrix[float], count: int) -> int:
    """Interpolate a sample wherever TIME2 - TIME1 crosses 0, as empty samples start or stop."""
    return interpolate_at_level(samples, count, -1.0, 1.0, 0.0)
