"""The drawing routine for a cone on a circular orbit, in closed form.

Its samples are the cap crossings of `outline_oval`, which hold at the poles and in high orbits too.
Only the half within 90 degrees of the ascending node is sampled. The other is its mirror image.
"""

from ...units import QUARTER
from ..geometry.footprint import Cap, Sensor, contains, horizon_cap, longitudes_in_reach, nadir_cap
from ..geometry.numerics import asin, sincos
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import as_int64
from ..runtime.types import Matrix
from .lobes import BUFFER_FULL, Template, add_mirror_images, clear_template
from .outline_oval import (
    INITIAL_SAMPLES,
    PARAMETER_STEP,
    add_oval,
    cap_crossing,
    fill_initial_samples,
    set_sample,
)
from .refinement import interpolate_where_sides_cross, refine_bends, refine_tips, seconds_per_radian
from .sampled_lobes import (
    CLOSED,
    add_ascending_or_descending,
    add_sampled_lobes,
    add_with_mirror_image,
    twice_mirror_point,
)
from .samples import (
    LONGITUDE1,
    LONGITUDE2,
    PARAMETER,
    TIME1,
    TIME2,
    DrawingBuffers,
    is_blank,
    reflect_sample,
    set_blank,
)

# An oval is too distorted for the fast path if, at either end, |sin(from_node)| is this large.
MAX_OVAL_SINE = 0.9
OVAL_SIZE_FACTOR = 1.3  # a safety factor on the estimate of an oval's size


@kernel
def _fill_blanks(
    samples: Matrix[float],
    count: int,
    orbit: Orbit,
    cap: Cap,
    second_cap: Cap,
    middle: float,
    half_range: float,
) -> None:
    """Compute each blank sample, as the arc of the orbit that is inside both caps.

    A second cap that is a hemisphere is ignored. Where the two arcs do not overlap, the sample is
    empty.
    """
    for sample in range(count):
        if is_blank(samples, sample):
            _, cos_parameter = sincos(samples[PARAMETER, sample])
            from_node = middle - half_range * cos_parameter
            sin_from_node, cos_from_node = sincos(from_node)
            entry, exit = cap_crossing(orbit, cap, sin_from_node, cos_from_node)
            if second_cap.sin_radius < 1:
                second_entry, second_exit = cap_crossing(
                    orbit, second_cap, sin_from_node, cos_from_node
                )
                entry = max(entry, second_entry)
                exit = min(exit, second_exit)
            set_sample(samples, sample, orbit, from_node, entry, exit)


@inline
def _add_descending_oval(template: Template, orbit: Orbit, passes: float) -> bool:
    """Mirror the ascending oval, which is the only lobe, and keep those that `passes` asks for.

    Returns False, and changes nothing, if `passes` would cut through the oval.
    """
    usage = template.usage[0]
    lobe = template.lobes[0]
    twice_longitude, twice_time = twice_mirror_point(orbit)
    quarter_period = 0.5 * twice_time
    if passes != 0 and max(-lobe.first_entry, lobe.last_exit) > quarter_period:
        return False
    if passes > 0:  # ascending only
        return True
    add_mirror_images(template, as_int64(0), twice_longitude, twice_time)
    if passes < 0 and not usage.overflowed:  # descending only: the image replaces the oval
        template.lobes[0] = template.lobes[1]
        usage.lobes = 1
    return True


@kernel
def _add_joined_halves(
    template: Template, drawing: DrawingBuffers, count: int, orbit: Orbit, passes: float
) -> None:
    """Add samples that run on into their mirror image through the middle of the last one."""
    samples = drawing.samples
    last = count - 1
    twice_longitude = samples[LONGITUDE1, last] + samples[LONGITUDE2, last]
    twice_time = samples[TIME1, last] + samples[TIME2, last]
    for sample in range(last):
        reflect_sample(samples, sample, 2 * last - sample, twice_longitude, twice_time)
    joined_count = count + last
    if passes == 0:
        add_sampled_lobes(template, drawing.outline, samples, joined_count, CLOSED)
    else:
        add_ascending_or_descending(template, drawing, joined_count, CLOSED, orbit, passes, 0.0)


def outline_cone(
    template: Template,
    drawing: DrawingBuffers,
    orbit: Orbit,
    sensor: Sensor,
    perigee: float,
    tolerance: float,
) -> None:
    """Add the lobes of a cone on a circular orbit. The arguments are those of `draw_template`.

    A site is seen while the satellite is inside both its nadir cap and its horizon cap. The orbit
    crosses a cap of radius rho, centred at latitude lat, if sin(from_node) is between

        low, high = (sin(lat) cos(i) -+ sin(rho)) / (cos(lat) sin(i))

    If both are inside (-1, 1), the ascending and descending halves are separate ovals. If one is,
    the halves join. If neither is, they make an endless band, which is cut once a revolution.
    """
    usage = template.usage[0]
    samples = drawing.samples

    # The smaller cap comes first. The larger matters only if its edge cuts into the smaller.
    cap = nadir_cap(sensor, orbit.semi_major_axis)
    second_cap = horizon_cap(sensor, orbit.semi_major_axis)
    if second_cap.sin_radius < cap.sin_radius:
        cap, second_cap = second_cap, cap
    low, high = longitudes_in_reach(orbit, cap)
    has_one_cap = second_cap.sin_radius >= 1 or contains(second_cap, cap)
    if has_one_cap:
        second_cap = Cap(0.0, 1.0, 1.0, 0.0)  # a hemisphere, which stands for no limit
    else:
        second_low, second_high = longitudes_in_reach(orbit, second_cap)
        low = max(low, second_low)
        high = min(high, second_high)
    if min(high, 1.0) <= max(low, -1.0):
        return  # the latitude is out of reach

    # The range of from_node. If the halves join, it must stop where they do.
    if low > -1 or high >= 1:
        start = asin(low)
        stop = asin(high)
    else:
        start = asin(high)
        stop = -QUARTER
    middle = 0.5 * (start + stop)
    half_range = 0.5 * (stop - start)

    # A chord strays from an oval by its size times an eighth of the step squared.
    oval_radius = max(cap.sin_radius, abs(half_range) * cap.cos_latitude)
    oval_seconds = OVAL_SIZE_FACTOR * oval_radius / orbit.anomaly_rate
    chord_error = oval_seconds * PARAMETER_STEP**2 / 8
    is_distorted = low <= -MAX_OVAL_SINE or high >= MAX_OVAL_SINE
    needs_refining = chord_error > tolerance or is_distorted

    # The fast path, for the commonest template: one small oval and its mirror image.
    is_oval = has_one_cap and not needs_refining
    if is_oval and add_oval(template, drawing, orbit, cap, (low, high), middle, half_range):
        if _add_descending_oval(template, orbit, sensor.passes):
            usage.error = chord_error
            return
        clear_template(template, tolerance)  # since `passes` cuts through the oval

    count = as_int64(INITIAL_SAMPLES)
    for sample in range(INITIAL_SAMPLES):
        set_blank(samples, sample, sample * PARAMETER_STEP)
    if has_one_cap:
        fill_initial_samples(samples, orbit, cap, middle, half_range)
    else:
        _fill_blanks(samples, count, orbit, cap, second_cap, middle, half_range)
    while needs_refining:
        previous_count = count
        count = refine_bends(samples, count, seconds_per_radian(orbit, sensor), tolerance)
        _fill_blanks(samples, count, orbit, cap, second_cap, middle, half_range)
        needs_refining = count > previous_count
    if count != BUFFER_FULL:
        count = refine_tips(samples, count)
        _fill_blanks(samples, count, orbit, cap, second_cap, middle, half_range)
    if not has_one_cap:
        count = interpolate_where_sides_cross(samples, count)

    if count == BUFFER_FULL or 2 * count > samples.shape[1]:  # joined halves take twice the space
        usage.overflowed = 1
    elif low > -1 and high < 1:
        add_with_mirror_image(template, drawing, count, CLOSED, orbit, sensor.passes, 0.0)
    else:
        _add_joined_halves(template, drawing, count, orbit, sensor.passes)
        if low <= -1 and high >= 1:  # an endless band
            usage.has_cut = 1
