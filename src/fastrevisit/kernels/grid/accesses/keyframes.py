"""The patches of a series whose template changes, as an elliptical orbit's or element set's does.

Such a template changes slowly, so it is drawn for a few passes, the *keyframes*, and blended
between them. Keyframes come in threes, evenly spaced. If the middle one lies near enough to the
blend of the outer two, they serve. Otherwise they are drawn closer together, and in the end every
pass is drawn. See "The grid method" in kernels/README.md.
"""

from math import sqrt

from ....units import DEGREE, EARTH_RADIUS
from ...geometry.footprint import make_sensor
from ...geometry.numerics import ceil
from ...geometry.orbit import Orbit, resolve_orbit
from ...geometry.pass_bounds import could_reach, needs_approach_search
from ...runtime.compiler import inline, kernel
from ...runtime.primitives import as_int64, unsigned
from ..passes.drawn_passes import DRAWN_PASS_SLOTS, rounded_perigee
from ..passes.pass_orbits import orbit_of_pass, place_blended_pass
from ..passes.pass_series import PassSeries
from ..passes.patches import (
    EAST,
    FIT_POINTS,
    FITTED,
    LOBE_INDEX,
    PATCH_FIELDS,
    TERMS,
    WEST,
    access_in_patch,
    lay_patches,
)
from .scenario import CURVE_TOLERANCE, FIT_TOLERANCE_RATIO, Scenario, draw_series_template

# A series' sets of patches, counted from its `patch_set`.
CURRENT, FIRST_KEYFRAME, MIDDLE_KEYFRAME, LAST_KEYFRAME = range(4)

LOOSE_TOLERANCE = 0.25  # s, for an element set or a pass that is drawn for itself alone
ROUGH_TOLERANCE = 0.5  # s, for a design that allows a displacement of over so many km
ROUGH_DISPLACEMENT = 0.03
MIN_PATCH_WIDTH = 4 * DEGREE
# How far the middle keyframe may be from the blend of the outer two. Blending through it too leaves
# a quarter of that. A *misfit* is a share of these.
ALLOWED_KM = 0.12
ALLOWED_SECONDS = 1.0
UNLIKE_MISFIT = 3.0  # stands for that of keyframes whose patches do not correspond
LEAST_MISFIT = 0.2  # a smaller one counts as this, so that the spacing at most doubles
SPACING_SAFETY = 0.9  # the share to try of the spacing that should just fit

# Spacings are in passes.
UNLIMITED_SPACING = 1 << 30
MIN_SPACING = 2
RETRY_SPACING = 4  # after a failure
PASSES_BEFORE_RETRY = 24


def redraw_patches(scenario: Scenario, series_index: int) -> None:
    """Lay the patches of a series' next pass in its current set, and set its `patch_count`.

    Sets its `buffer_full` if they do not fit.
    """
    series = scenario.pass_series[series_index]
    is_restarting = series.must_restart_keyframes != 0
    if is_restarting:
        series.must_restart_keyframes = False
        series.in_reach = could_reach(resolve_orbit(series), make_sensor(series))
        series.has_keyframes = False
        series.next_keyframe_spacing = UNLIMITED_SPACING
        series.new_keyframes_due = series.next_pass
    if series.next_pass >= series.new_keyframes_due:
        _draw_keyframes(scenario, series)
        series.has_first_keyframes = is_restarting and series.has_keyframes != 0

    if not series.has_keyframes:
        patch_count, is_usable = _draw_pass(scenario, series, series.next_pass, as_int64(CURRENT))
        series.patch_count = patch_count
        series.buffer_full = not is_usable
        return

    place_blended_pass(scenario.ephemeris, series)
    earlier_keyframe = as_int64(FIRST_KEYFRAME)
    share = (series.next_pass - series.first_keyframe_pass) / series.keyframe_spacing
    if share > 1:
        earlier_keyframe = as_int64(MIDDLE_KEYFRAME)
        share -= 1
    _blend(scenario, series, earlier_keyframe, earlier_keyframe + 1, share, as_int64(CURRENT))
    series.patch_count = series.keyframe_patch_count
    series.buffer_full = False


@inline
def _draw_keyframes(scenario: Scenario, series: PassSeries) -> None:
    """Draw a series' next three keyframes, ever closer together until they fit.

    If none do, clear its `has_keyframes` for some passes.
    """
    first_set = as_int64(FIRST_KEYFRAME)
    middle_set = as_int64(MIDDLE_KEYFRAME)
    last_set = as_int64(LAST_KEYFRAME)
    if series.has_keyframes:  # the last becomes the first
        series.first_keyframe_pass += 2 * series.keyframe_spacing
        _blend(scenario, series, last_set, last_set, 0.0, first_set)
    else:
        series.first_keyframe_pass = series.next_pass
    first_pass = series.first_keyframe_pass
    spacing = min(_widest_spacing(series), series.next_keyframe_spacing)
    if not series.has_keyframes and spacing >= MIN_SPACING:
        patch_count, is_usable = _draw_pass(scenario, series, first_pass, first_set)
        series.keyframe_patch_count = patch_count
        series.has_keyframes = is_usable

    while series.has_keyframes and spacing >= MIN_SPACING:
        last_pass = first_pass + 2 * spacing
        misfit = UNLIKE_MISFIT
        patch_count, is_usable = _draw_pass(scenario, series, last_pass, last_set)
        if is_usable and patch_count == series.keyframe_patch_count:
            patch_count, is_usable = _draw_pass(scenario, series, first_pass + spacing, middle_set)
            if is_usable and patch_count == series.keyframe_patch_count:
                misfit = _misfit(scenario, series)
        # The misfit grows as the square of the spacing.
        better_spacing = int(spacing * SPACING_SAFETY / sqrt(max(misfit, LEAST_MISFIT)))
        if misfit <= 1:
            series.keyframe_spacing = spacing
            series.next_keyframe_spacing = max(better_spacing, MIN_SPACING)
            series.new_keyframes_due = last_pass + 1
            return
        spacing = better_spacing

    series.has_keyframes = False
    series.next_keyframe_spacing = RETRY_SPACING
    series.new_keyframes_due = series.next_pass + PASSES_BEFORE_RETRY


@inline
def _allowed_km(series: PassSeries) -> float:
    """Return ALLOWED_KM, or as much more as leaves the blend within the series' displacement."""
    return max(ALLOWED_KM, 4 * series.displacement)


@inline
def _widest_spacing(series: PassSeries) -> int:
    """Return the most passes that may lie between keyframes.

    As the perigee turns, the height over the circle swings. The spacing must be too short for a
    grazing lobe to come and go unseen. Nor need it reach past the series' end.
    """
    orbit = resolve_orbit(series)
    # Over a turn of θ rad, a swing of a e strays from its chord by at most a e θ² / 8.
    height_swing = orbit.eccentricity * orbit.semi_major_axis
    allowed_turn = min(sqrt(8 * _allowed_km(series) / height_swing), 1.0)
    turn_per_pass = max(abs(orbit.perigee_rate) * series.step, 1e-12)
    last_pass = (series.ends - series.template_start - series.node_time) / series.step
    passes_left = last_pass - series.first_keyframe_pass
    return ceil(0.5 * min(allowed_turn / turn_per_pass, passes_left))


@kernel
def _draw_pass(
    scenario: Scenario, series: PassSeries, pass_number: int, target_set: int
) -> tuple[int, bool]:
    """Draw a pass into one of the series' sets. Return its patch count, and if they are usable.

    They are not if a buffer is full. A keyframe's must also be fit to blend: all polynomials, that
    count from the node and need no search for closest approaches.
    """
    is_keyframe = target_set != CURRENT
    orbit, perigee = orbit_of_pass(scenario.ephemeris, series, pass_number, not is_keyframe)
    series.needs_approach_search = needs_approach_search(orbit, make_sensor(series))
    if is_keyframe and (series.needs_approach_search or not series.counts_from_node):
        return 0, False
    if not series.shares_passes or series.needs_approach_search:
        return _draw_patches(scenario, series, orbit, perigee, target_set)

    perigee_steps, perigee = rounded_perigee(orbit, perigee, series.displacement)
    key = 2 * perigee_steps + is_keyframe
    slot = int(key % DRAWN_PASS_SLOTS)
    drawn = scenario.drawn_passes[slot]
    own = series.template_index, series.patch_set + target_set
    in_slot = len(scenario.usage) - 1 - slot, len(scenario.patch_sets) - 1 - slot
    if drawn.key == key:
        _copy_pass(scenario, in_slot, own, drawn.patch_count)
    else:
        drawn.key = key
        drawn.patch_count, drawn.is_usable = _draw_patches(
            scenario, series, orbit, perigee, target_set
        )
        _copy_pass(scenario, own, in_slot, drawn.patch_count)
    return drawn.patch_count, drawn.is_usable != 0


@kernel
def _copy_pass(
    scenario: Scenario, source: tuple[int, int], target: tuple[int, int], patch_count: int
) -> None:
    """Copy a template and its patches. Each place is a template's index and a set's."""
    source_template, source_set = source
    target_template, target_set = target
    usage = scenario.usage[source_template]
    scenario.usage[target_template] = usage
    source_nodes = scenario.nodes[source_template]
    target_nodes = scenario.nodes[target_template]
    for index in range(usage.nodes):
        target_nodes[unsigned(index)] = source_nodes[unsigned(index)]
    for index in range(usage.lobes):
        scenario.lobes[target_template][index] = scenario.lobes[source_template][index]
    source_patches = scenario.patch_sets[source_set]
    target_patches = scenario.patch_sets[target_set]
    for patch in range(patch_count):
        for field in range(PATCH_FIELDS):
            target_patches[patch, field] = source_patches[patch, field]


@kernel
def _draw_patches(
    scenario: Scenario, series: PassSeries, orbit: Orbit, perigee: float, target_set: int
) -> tuple[int, bool]:
    """Do the drawing for `_draw_pass`, for this orbit and argument of perigee (rad)."""
    patches = scenario.patch_sets[series.patch_set + target_set]
    is_keyframe = target_set != CURRENT
    if series.displacement > ROUGH_DISPLACEMENT:
        tolerance = ROUGH_TOLERANCE
    elif is_keyframe and series.ephemeris_rows == 0:
        tolerance = CURVE_TOLERANCE
    else:
        tolerance = LOOSE_TOLERANCE
    fit_tolerance = 0.0  # a pass drawn for itself alone is read from its curves
    if is_keyframe:
        fit_tolerance = FIT_TOLERANCE_RATIO * tolerance
    template = draw_series_template(scenario, series, orbit, perigee, tolerance)
    patch_count, is_usable = lay_patches(template, patches, fit_tolerance, MIN_PATCH_WIDTH)
    if is_keyframe:
        for patch in range(patch_count):
            if patches[patch, LOBE_INDEX] != FITTED:
                is_usable = False
    return patch_count, is_usable


@inline
def _misfit(scenario: Scenario, series: PassSeries) -> float:
    """Return how far the middle keyframe is from the outer two's blend, where 1 is just allowed.

    The blend overwrites the series' current set.
    """
    current_set = as_int64(CURRENT)
    _blend(scenario, series, as_int64(FIRST_KEYFRAME), as_int64(LAST_KEYFRAME), 0.5, current_set)
    blended = scenario.patch_sets[series.patch_set + CURRENT]
    drawn = scenario.patch_sets[series.patch_set + MIDDLE_KEYFRAME]
    km_at_equator = 0.0
    seconds = 0.0
    for patch in range(series.keyframe_patch_count):
        for edge in range(WEST, EAST + 1):
            edge_error = abs(blended[patch, edge] - drawn[patch, edge])
            km_at_equator = max(km_at_equator, edge_error * EARTH_RADIUS)
        for point in range(TERMS):
            blended_entry, blended_exit = access_in_patch(blended[patch], FIT_POINTS[point])
            drawn_entry, drawn_exit = access_in_patch(drawn[patch], FIT_POINTS[point])
            time_error = max(abs(blended_entry - drawn_entry), abs(blended_exit - drawn_exit))
            seconds = max(seconds, time_error)
    km = km_at_equator * scenario.daylight.cos_latitude
    return max(km / _allowed_km(series), seconds / ALLOWED_SECONDS)


@kernel
def _blend(
    scenario: Scenario,
    series: PassSeries,
    from_set: int,
    to_set: int,
    share: float,
    target_set: int,
) -> None:
    """Write into one of a series' sets the patches a `share` of the way between two others."""
    from_patches = scenario.patch_sets[series.patch_set + from_set]
    to_patches = scenario.patch_sets[series.patch_set + to_set]
    target = scenario.patch_sets[series.patch_set + target_set]
    for patch in range(series.keyframe_patch_count):
        for field in range(PATCH_FIELDS):
            change = to_patches[patch, field] - from_patches[patch, field]
            target[patch, field] = from_patches[patch, field] + share * change
