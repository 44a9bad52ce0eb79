"""The drawing routine for a swath or a radar, on a circular or mildly elliptical orbit.

Such a sensor sees a site only at its closest approach, so the template is a curve, cut where a
limit fails. A sample's parameter is `from_node`, the site's longitude from the ascending node.
"""

from math import pi

from ...units import QUARTER
from ..geometry.footprint import Cap, Sensor, blind_cap, longitudes_in_reach, widened, widest_caps
from ..geometry.numerics import Bracket, asin, guess_root, narrow
from ..geometry.orbit import Orbit, nodal_rate
from ..geometry.pass_bounds import approach_time_margin
from ..runtime.compiler import kernel
from ..runtime.types import Matrix
from .closest_approach import (
    FAR_BRANCH,
    LIMIT_COUNT,
    NEAR_BRANCH,
    Approach,
    ApproachLimits,
    approach_clearances,
    set_approach_sample,
)
from .lobes import BUFFER_FULL, Template
from .refinement import refine_bends, refine_tips, seconds_per_radian
from .sampled_lobes import OPEN, add_sampled_lobes, add_with_mirror_image
from .samples import PARAMETER, TIME1, TIME2, DrawingBuffers, copy_sample, is_blank, reflect_sample

# How many steps the first samples take on each side of the ground track.
FEW_STEPS = 4
MANY_STEPS = 32
NARROW_RANGE = 0.5  # radians of from_node; a narrower range starts with FEW_STEPS

# Radians around an elliptical orbit's widest footprint, so that the true edges lie inside the range
# that is sampled, and are found as crossings.
FOOTPRINT_PADDING = 1e-4
CROSSING_TOLERANCE = 1e-8  # radians of from_node
MAX_CROSSING_ITERATIONS = 40
LONG_TIME = 1e9  # seconds; longer than any pass
PASSES_SAFETY_FACTOR = 1.25  # on the mean rate, as an elliptical orbit is faster near perigee
FAR_BRANCH_SAFETY_FACTOR = 0.9

# The halves of an elliptical orbit's template, each as the factor that it puts on `passes`.
ASCENDING_HALF = 1.0
DESCENDING_HALF = -1.0


@kernel
def _fill_blanks(samples: Matrix[float], count: int, approach: Approach) -> None:
    """Compute the closest approach of each blank sample."""
    for sample in range(count):
        if is_blank(samples, sample):
            set_approach_sample(samples, sample, approach, samples[PARAMETER, sample])


@kernel
def _limit_crossing(approach: Approach, limit: int, bracket: Bracket) -> float:
    """Return the from_node in the bracket at which one limit's clearance is 0, by regula falsi."""
    from_node = guess_root(bracket)
    for _ in range(MAX_CROSSING_ITERATIONS):
        clearances = approach_clearances(approach, from_node)
        bracket = narrow(bracket, from_node, clearances[limit])
        from_node = guess_root(bracket)
        if abs(from_node - bracket.new) < CROSSING_TOLERANCE:
            break
    return from_node


@kernel
def _keep_seen(
    candidates: Matrix[float], count: int, approach: Approach, samples: Matrix[float]
) -> int:
    """Copy the parts of the curve `candidates` that meet every limit to `samples`.

    A part ends with a new sample where a limit is crossed, and an empty sample divides it from the
    next. Returns the number of samples, or BUFFER_FULL.
    """
    kept = 0
    before = approach_clearances(approach, candidates[PARAMETER, 0])
    for candidate in range(1, count):
        if kept + 3 > samples.shape[1]:  # a step may add an empty sample, a start and a stop
            return BUFFER_FULL
        step_start = candidates[PARAMETER, candidate - 1]
        step_stop = candidates[PARAMETER, candidate]
        after = approach_clearances(approach, step_stop)

        # Shrink the step to the part that is seen, from `start` to `stop`.
        start = step_start
        stop = step_stop
        for limit in range(LIMIT_COUNT):
            if before[limit] < 0 and after[limit] < 0:
                stop = start  # none of it is
        for limit in range(LIMIT_COUNT):
            fails_before = before[limit] < 0
            fails_after = after[limit] < 0
            if start < stop and fails_before != fails_after:
                bracket = Bracket(step_start, before[limit], step_stop, after[limit])
                crossing = _limit_crossing(approach, limit, bracket)
                if fails_before:
                    start = max(start, crossing)
                else:
                    stop = min(stop, crossing)
        before = after
        if start >= stop:
            continue

        starts_new_part = kept == 0 or samples[PARAMETER, kept - 1] != start
        if starts_new_part:
            if kept > 0:  # add an empty sample, which ends long before it starts
                copy_sample(samples, kept - 1, samples, kept)
                samples[TIME1, kept] += LONG_TIME
                samples[TIME2, kept] -= LONG_TIME
                kept += 1
            set_approach_sample(samples, kept, approach, start)
            kept += 1
        if stop == step_stop:
            copy_sample(candidates, candidate, samples, kept)
        else:
            set_approach_sample(samples, kept, approach, stop)
        kept += 1
    return kept


@kernel
def _sample_half(
    drawing: DrawingBuffers, approach: Approach, start: float, stop: float, tolerance: float
) -> int:
    """Sample what is seen for from_node between `start` and `stop`, to `tolerance` seconds.

    The whole curve is refined in `drawing.spare`, and the parts that are seen go to
    `drawing.samples`. Returns the number of those samples, or BUFFER_FULL.
    """
    # A sample right under the track keeps a small blind zone from slipping between two others.
    blind = approach.limits.blind
    blind_centre = Cap(blind.sin_latitude, blind.cos_latitude, 0.0, 1.0)  # a cap of no radius
    sin_under_track, _ = longitudes_in_reach(approach.orbit, blind_centre)
    centre = asin(sin_under_track)
    if not start < centre < stop:
        centre = 0.5 * (start + stop)

    joins_other_half = max(-start, stop) >= QUARTER
    if stop - start < NARROW_RANGE and not joins_other_half:
        steps = FEW_STEPS
    else:
        steps = MANY_STEPS
    candidates = drawing.spare
    count = 2 * steps + 1
    for candidate in range(count):
        if candidate < steps:
            end = start
        else:
            end = stop
        fraction = abs(candidate - steps) / steps
        set_approach_sample(candidates, candidate, approach, centre + fraction * (end - centre))

    longitude_scale = seconds_per_radian(approach.orbit, approach.sensor)
    previous_count = 0
    while count > previous_count:
        previous_count = count
        count = refine_bends(candidates, count, longitude_scale, 0.5 * tolerance)
        _fill_blanks(candidates, count, approach)
    if count == BUFFER_FULL:
        return BUFFER_FULL
    count = refine_tips(candidates, count)
    if count == BUFFER_FULL:
        return BUFFER_FULL
    _fill_blanks(candidates, count, approach)
    return _keep_seen(candidates, count, approach, drawing.samples)


def outline_approach(
    template: Template,
    drawing: DrawingBuffers,
    orbit: Orbit,
    sensor: Sensor,
    perigee: float,
    tolerance: float,
) -> None:
    """Add the lobes of a swath or a radar. The arguments are those of `draw_template`.

    Only sites within 90 degrees of the ascending node are sampled. On a circular orbit, the rest
    are their mirror image. On an elliptical one, they are the mirror image of what an orbit with a
    mirrored perigee sees. For the latitude margin, see "Searching a band" in kernels/README.md.
    """
    usage = template.usage[0]

    # The range of from_node over which the orbit crosses both caps.
    horizon, nadir = widest_caps(orbit, sensor)
    if orbit.eccentricity > 0:
        horizon = widened(horizon, FOOTPRINT_PADDING)
        nadir = widened(nadir, FOOTPRINT_PADDING)
    horizon_low, horizon_high = longitudes_in_reach(orbit, horizon)
    nadir_low, nadir_high = longitudes_in_reach(orbit, nadir)
    start = asin(max(horizon_low, nadir_low))
    stop = asin(min(horizon_high, nadir_high))
    if start >= stop:
        return  # the latitude is out of reach

    # Within the latitude margin, a closest approach may move by `time_margin`. The limits tighten
    # by as much as that, and the margin itself, can change each clearance.
    time_margin, min_curvature = approach_time_margin(orbit, sensor)
    top_ground_speed = 1 + orbit.spin_rate / orbit.anomaly_rate  # over the satellite's own rate
    site_shift = sensor.latitude_margin + 2 * orbit.spin_rate * time_margin
    limits = ApproachLimits(
        horizon=horizon,
        nadir=nadir,
        blind=blind_cap(sensor, orbit.semi_major_axis),
        min_cos_argument=PASSES_SAFETY_FACTOR * orbit.anomaly_rate * time_margin,
        min_cross_track=abs(sensor.look) * top_ground_speed * site_shift,
        min_curvature=min_curvature,
    )

    if orbit.eccentricity == 0:
        # The far branch is below the horizon unless the Earth nearly keeps up with the satellite.
        least_spin_rate = FAR_BRANCH_SAFETY_FACTOR * orbit.anomaly_rate * horizon.cos_radius
        for branch in (NEAR_BRANCH, FAR_BRANCH):
            if branch == FAR_BRANCH and orbit.spin_rate < least_spin_rate:
                break
            approach = Approach(orbit, sensor, limits, perigee=0.0, passes=0.0, branch=branch)
            count = _sample_half(drawing, approach, start, stop, tolerance)
            if count == BUFFER_FULL:
                usage.overflowed = 1
                continue
            add_with_mirror_image(template, drawing, count, OPEN, orbit, sensor.passes, time_margin)
        return

    # Mirror about the orbit's point nearest to the site's pole. The revolution is cut opposite it.
    if sensor.sin_geodetic >= 0:
        twice_argument = pi
        reaches_cut = start <= -QUARTER
    else:
        twice_argument = -pi
        reaches_cut = stop >= QUARTER
    twice_time = twice_argument / nodal_rate(orbit)
    twice_longitude = twice_argument - orbit.spin_rate * twice_time
    for half in (ASCENDING_HALF, DESCENDING_HALF):
        if half == ASCENDING_HALF:
            drawn_perigee = perigee
        else:
            drawn_perigee = twice_argument - perigee - orbit.perigee_rate * twice_time
        approach = Approach(
            orbit,
            sensor,
            limits,
            perigee=drawn_perigee,
            passes=half * sensor.passes,
            branch=NEAR_BRANCH,
        )
        count = _sample_half(drawing, approach, start, stop, tolerance)
        if count == BUFFER_FULL:
            usage.overflowed = 1
            continue
        if half == DESCENDING_HALF:
            for sample in range(count):
                reflect_sample(drawing.samples, sample, sample, twice_longitude, twice_time)
        add_sampled_lobes(template, drawing.outline, drawing.samples, count, OPEN)
        usage.has_cut = reaches_cut
