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
from .pass_series import Stream
from .passes import orbit_of_pass, place_blended_pass
from .patches import (
    EAST,
    FITTED,
    LOBE_NUMBER,
    PATCH_FIELDS,
    POINTS,
    TERMS,
    WEST,
    access_in,
    lay_patches,
)
from .scenario import FIT_TOLERANCE, TOLERANCE, Scene, draw_in_slot

LOOSE_TOLERANCE = 0.25  # seconds, for an element set or a pass that is drawn for itself alone
# How far the middle key may be from the outer keys' blend. Using it too leaves a quarter of that.
KEY_KM, KEY_SECONDS = 0.12, 1.0
NARROWEST = 4 * DEGREE
PAUSE = 24  # passes after a failure, before keys are tried again
CURRENT, FIRST_KEY, MIDDLE_KEY, LAST_KEY = range(4)


@kernel
def _draw(scene: Scene, stream: Stream, number: int, which: int) -> int:
    """Draw a pass into one of the stream's sets. Returns the count of patches; -1 if a key's are not all fitted."""
    patches, is_key = scene.patches[stream.patch_set + which], which != CURRENT
    orbit, perigee = orbit_of_pass(scene.ephemeris, stream, number, not is_key)
    stream.searched = needs_approach_search(orbit, make_sensor(stream))
    if is_key and (stream.searched or not stream.low):
        return -1
    tolerance = TOLERANCE if is_key and stream.ephemeris_rows == 0 else LOOSE_TOLERANCE
    template = draw_in_slot(scene, stream, orbit, perigee, tolerance)
    count = lay_patches(template, patches, FIT_TOLERANCE * tolerance * is_key, NARROWEST)
    for patch in range(count if is_key else 0):
        if patches[patch, LOBE_NUMBER] != FITTED:
            return -1
    return count


@kernel
def _blend(scene: Scene, stream: Stream, one: int, other: int, share: float, into: int) -> None:
    these, those = scene.patches[stream.patch_set + one], scene.patches[stream.patch_set + other]
    out = scene.patches[stream.patch_set + into]
    for patch in range(stream.key_patches):
        for field in range(PATCH_FIELDS):
            out[patch, field] = these[patch, field] + share * (
                those[patch, field] - these[patch, field]
            )


@inline
def _misfit(scene: Scene, stream: Stream) -> float:
    """Of the middle key, as a share of what is allowed."""
    _blend(scene, stream, as_int64(FIRST_KEY), as_int64(LAST_KEY), 0.5, as_int64(CURRENT))
    blended, drawn = scene.patches[stream.patch_set], scene.patches[stream.patch_set + MIDDLE_KEY]
    kilometres = seconds = 0.0
    for patch in range(stream.key_patches):
        for end in range(WEST, EAST + 1):
            kilometres = max(
                kilometres, abs(blended[patch, end] - drawn[patch, end]) * EARTH_RADIUS
            )
        for point in range(TERMS):
            one, other = (
                access_in(blended[patch], POINTS[point]),
                access_in(drawn[patch], POINTS[point]),
            )
            seconds = max(seconds, max(abs(one[0] - other[0]), abs(one[1] - other[1])))
    return max(kilometres * scene.daylight.cos_latitude / KEY_KM, seconds / KEY_SECONDS)


@inline
def _widest_spacing(scene: Scene, stream: Stream) -> int:
    """In passes. It is too short for a grazing lobe to come and go unseen, as the height swings."""
    orbit = resolve_orbit(stream)
    turn = min(sqrt(8 * KEY_KM / (orbit.eccentricity * orbit.semi_major_axis)), 1.0)
    left = (stream.ends - stream.earliest - stream.time) / stream.step - stream.first_key
    return ceil(0.5 * min(turn / max(abs(orbit.perigee_rate) * stream.step, 1e-12), left))


@inline
def _draw_keys(scene: Scene, stream: Stream) -> None:
    if stream.key_patches >= 0:
        stream.first_key += 2 * stream.key_spacing
        _blend(scene, stream, as_int64(LAST_KEY), as_int64(LAST_KEY), 0.0, as_int64(FIRST_KEY))
    else:
        stream.first_key = stream.next_pass
    spacing = min(_widest_spacing(scene, stream), stream.next_spacing)
    if stream.key_patches < 0 and spacing > 1:
        stream.key_patches = _draw(scene, stream, stream.first_key, as_int64(FIRST_KEY))
    while spacing > 1 and stream.key_patches >= 0:
        alike = (
            _draw(scene, stream, stream.first_key + 2 * spacing, as_int64(LAST_KEY))
            == stream.key_patches
        )
        alike = (
            alike
            and _draw(scene, stream, stream.first_key + spacing, as_int64(MIDDLE_KEY))
            == stream.key_patches
        )
        misfit = _misfit(scene, stream) if alike else 3.0
        stream.next_spacing = int(spacing * 0.9 / sqrt(max(misfit, 0.2)))  # it grows as the square
        if misfit <= 1:
            stream.key_spacing, stream.next_keys = spacing, stream.first_key + 2 * spacing + 1
            stream.next_spacing = max(stream.next_spacing, 2)
            return
        spacing = stream.next_spacing
    stream.key_patches, stream.next_spacing, stream.next_keys = -1, 4, stream.next_pass + PAUSE


def redraw_patches(scene: Scene, index: int) -> None:
    """Lay the patches of a stream's next pass. Their count is -1 if there is no room."""
    stream = scene.streams[index]
    starting = stream.next_spacing == 0
    if starting:
        stream.in_reach = could_reach(resolve_orbit(stream), make_sensor(stream))
        stream.key_patches, stream.next_spacing, stream.next_keys = -1, 1 << 30, stream.next_pass
    if stream.next_pass >= stream.next_keys:
        _draw_keys(scene, stream)
        stream.first_keys = starting and stream.key_patches >= 0
    if stream.key_patches < 0:
        stream.patches = _draw(scene, stream, stream.next_pass, as_int64(CURRENT))
        return
    place_blended_pass(scene.ephemeris, stream)
    share = (stream.next_pass - stream.first_key) / stream.key_spacing
    key = FIRST_KEY + (share > 1)
    _blend(scene, stream, key, key + 1, share - (share > 1), as_int64(CURRENT))
    stream.patches = stream.key_patches
