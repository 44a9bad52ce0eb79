"""The patches of a stream whose passes differ, as an elliptical orbit's and an element set's do.

Such a template changes slowly, so it is drawn for *key* passes and blended between them. Keys come in threes.
If the middle one lies near enough to the blend of the outer two, they serve; otherwise they are drawn closer
together, and in the end every pass is drawn.
"""

from math import sqrt

from ..geometry.footprint import could_reach, make_sensor, needs_approach_search
from ..geometry.numerics import ceil
from ..geometry.orbit import EARTH_RADIUS, resolve_orbit
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import as_int64
from ..runtime.units import DEGREE
from .pass_series import PassSeries
from .passes import orbit_of_pass, place_blended_pass
from .patches import (
    EAST,
    FITTED,
    LOBE_NUMBER,
    PATCH_FIELDS,
    POINTS,
    TERMS,
    WEST,
    access_in_patch,
    lay_patches,
)
from .scenario import FIT_TOLERANCE, TOLERANCE, Scenario, draw_series_template

LOOSE_TOLERANCE = 0.25  # seconds, for an element set or a pass that is drawn for itself alone
# How far the middle key may be from the outer keys' blend. Using it too leaves a quarter of that.
KEY_KM, KEY_SECONDS = 0.12, 1.0
NARROWEST = 4 * DEGREE
PAUSE = 24  # passes after a failure, before keys are tried again
CURRENT, FIRST_KEY, MIDDLE_KEY, LAST_KEY = range(4)


@kernel
def _draw(scenario: Scenario, series: PassSeries, number: int, which: int) -> int:
    """Draw a pass into one of the stream's sets. Returns the count of patches; -1 if a key's are not all fitted."""
    patches, is_key = scenario.patches[series.patch_set + which], which != CURRENT
    orbit, perigee = orbit_of_pass(scenario.ephemeris, series, number, not is_key)
    series.searched = needs_approach_search(orbit, make_sensor(series))
    if is_key and (series.searched or not series.low):
        return -1
    tolerance = TOLERANCE if is_key and series.ephemeris_rows == 0 else LOOSE_TOLERANCE
    template = draw_series_template(scenario, series, orbit, perigee, tolerance)
    count = lay_patches(template, patches, FIT_TOLERANCE * tolerance * is_key, NARROWEST)
    for patch in range(count if is_key else 0):
        if patches[patch, LOBE_NUMBER] != FITTED:
            return -1
    return count


@kernel
def _blend(
    scenario: Scenario, series: PassSeries, one: int, other: int, share: float, into: int
) -> None:
    these, those = (
        scenario.patches[series.patch_set + one],
        scenario.patches[series.patch_set + other],
    )
    out = scenario.patches[series.patch_set + into]
    for patch in range(series.key_patches):
        for field in range(PATCH_FIELDS):
            out[patch, field] = these[patch, field] + share * (
                those[patch, field] - these[patch, field]
            )


@inline
def _misfit(scenario: Scenario, series: PassSeries) -> float:
    """Of the middle key, as a share of what is allowed."""
    _blend(scenario, series, as_int64(FIRST_KEY), as_int64(LAST_KEY), 0.5, as_int64(CURRENT))
    blended, drawn = (
        scenario.patches[series.patch_set],
        scenario.patches[series.patch_set + MIDDLE_KEY],
    )
    kilometres = seconds = 0.0
    for patch in range(series.key_patches):
        for end in range(WEST, EAST + 1):
            kilometres = max(
                kilometres, abs(blended[patch, end] - drawn[patch, end]) * EARTH_RADIUS
            )
        for point in range(TERMS):
            one, other = (
                access_in_patch(blended[patch], POINTS[point]),
                access_in_patch(drawn[patch], POINTS[point]),
            )
            seconds = max(seconds, max(abs(one[0] - other[0]), abs(one[1] - other[1])))
    return max(kilometres * scenario.daylight.cos_latitude / KEY_KM, seconds / KEY_SECONDS)


@inline
def _widest_spacing(scenario: Scenario, series: PassSeries) -> int:
    """In passes. It is too short for a grazing lobe to come and go unseen, as the height swings."""
    orbit = resolve_orbit(series)
    turn = min(sqrt(8 * KEY_KM / (orbit.eccentricity * orbit.semi_major_axis)), 1.0)
    left = (series.ends - series.earliest - series.time) / series.step - series.first_key
    return ceil(0.5 * min(turn / max(abs(orbit.perigee_rate) * series.step, 1e-12), left))


@inline
def _draw_keyframes(scenario: Scenario, series: PassSeries) -> None:
    if series.key_patches >= 0:
        series.first_key += 2 * series.key_spacing
        _blend(scenario, series, as_int64(LAST_KEY), as_int64(LAST_KEY), 0.0, as_int64(FIRST_KEY))
    else:
        series.first_key = series.next_pass
    spacing = min(_widest_spacing(scenario, series), series.next_spacing)
    if series.key_patches < 0 and spacing > 1:
        series.key_patches = _draw(scenario, series, series.first_key, as_int64(FIRST_KEY))
    while spacing > 1 and series.key_patches >= 0:
        alike = (
            _draw(scenario, series, series.first_key + 2 * spacing, as_int64(LAST_KEY))
            == series.key_patches
        )
        alike = (
            alike
            and _draw(scenario, series, series.first_key + spacing, as_int64(MIDDLE_KEY))
            == series.key_patches
        )
        misfit = _misfit(scenario, series) if alike else 3.0
        series.next_spacing = int(spacing * 0.9 / sqrt(max(misfit, 0.2)))  # it grows as the square
        if misfit <= 1:
            series.key_spacing, series.next_keys = spacing, series.first_key + 2 * spacing + 1
            series.next_spacing = max(series.next_spacing, 2)
            return
        spacing = series.next_spacing
    series.key_patches, series.next_spacing, series.next_keys = -1, 4, series.next_pass + PAUSE


def redraw_patches(scenario: Scenario, index: int) -> None:
    """Lay the patches of a stream's next pass. Their count is -1 if there is no room."""
    series = scenario.pass_series[index]
    starting = series.next_spacing == 0
    if starting:
        series.in_reach = could_reach(resolve_orbit(series), make_sensor(series))
        series.key_patches, series.next_spacing, series.next_keys = -1, 1 << 30, series.next_pass
    if series.next_pass >= series.next_keys:
        _draw_keyframes(scenario, series)
        series.first_keys = starting and series.key_patches >= 0
    if series.key_patches < 0:
        series.patches = _draw(scenario, series, series.next_pass, as_int64(CURRENT))
        return
    place_blended_pass(scenario.ephemeris, series)
    share = (series.next_pass - series.first_key) / series.key_spacing
    key = FIRST_KEY + (share > 1)
    _blend(scenario, series, key, key + 1, share - (share > 1), as_int64(CURRENT))
    series.patches = series.key_patches
