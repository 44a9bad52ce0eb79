"""What one GeoJSON ring encloses, on a map that is cut at the antimeridian."""

import math
import re
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...errors import InputError

MAP = shapely.box(-180, -90, 180, 90)
# A ring crosses itself about (length / diagonal)² times if its points are shuffled, and mending
# visits each crossing.
_MOST_TANGLED = 300


class Enclosed(NamedTuple):
    polygons: list[Any]
    flaw: str = ""  # what had to be mended or guessed


class _UnwrappedRing(NamedTuple):
    """One reading of a ring, whose long edges may go either way round the Earth."""

    turns: np.ndarray  # to add to each vertex's longitude. The last is not 0 if it circles a pole
    copies: list[Any]  # of its polygon, in each place where that meets the map
    is_valid: bool


def polygons_in(geometry: Any) -> list[Any]:
    """Return the polygons in a geometry, without the lines and points that clipping leaves."""
    if geometry.geom_type == "Polygon" and not geometry.is_empty:
        return [geometry]
    return [polygon for part in getattr(geometry, "geoms", ()) for polygon in polygons_in(part)]


def _edges_along_pole(ring: np.ndarray) -> np.ndarray:
    latitudes = ring[:, 1]
    return (np.abs(latitudes[1:]) == 90) & (latitudes[1:] == latitudes[:-1])


def _long_edges(ring: np.ndarray) -> np.ndarray:
    """Mark the edges that may go straight, as written, or the short way across the antimeridian."""
    lengths = np.abs(np.diff(ring[:, 0]))
    # Longitudes past 180 can cross the antimeridian without a jump, so there only 350 to 10 and the
    # like is one.
    longest_plain = 180 if np.abs(ring[:, 0]).max() <= 180 else 270
    is_whole_turn = np.abs(lengths - 360) < 1e-9  # a conversion from another system rounds it
    return (lengths > longest_plain) & ~is_whole_turn & ~_edges_along_pole(ring)


def _turns_to_add(ring: np.ndarray, crossing: np.ndarray) -> np.ndarray:
    """Return the turns to add to each longitude, so that the `crossing` edges go the short way."""
    steps = np.diff(ring[:, 0])
    added = np.where(crossing, -np.round(steps / 360), 0)
    along_pole = np.flatnonzero(_edges_along_pole(ring))
    if len(along_pole):  # such an edge has no length, so it goes whichever way closes the ring
        added[along_pole[np.abs(steps[along_pole]).argmax()]] -= added.sum()
    return np.concatenate([[0], added.cumsum()])


def _polar_cap(ring: np.ndarray, turns: np.ndarray) -> Any:
    """Return the polygon of a ring that circles the Earth.

    It has laps of the ring to well past both sides of the map, and is closed along the nearer pole.
    """
    longitudes, latitudes = ring.T
    unrolled = longitudes + 360 * turns
    direction = turns[-1]
    sines = np.sin(np.radians(latitudes))
    northness = np.diff(unrolled) @ (sines[1:] + sines[:-1]) * direction
    if abs(northness) < 1e-9:
        problem = "circles the Earth, and neither pole is nearer"
        raise InputError(f'{problem}; for a hemisphere, give a band such as "0..90"')
    pole = math.copysign(90, northness)

    laps_each_way = int(np.abs(unrolled).max() // 360) + 2
    laps = [
        ring[:-1] + np.outer(turns[:-1] + lap * direction, (360, 0))
        for lap in range(-laps_each_way, laps_each_way + 1)
    ]
    # From the vertex nearest the pole, a meridian reaches the pole without meeting the ring.
    first = int((latitudes[:-1] * northness).argmax())
    last = first + 2 * laps_each_way * (len(ring) - 1)
    path = np.concatenate(laps)[first : last + 1]
    along_pole = [(path[-1, 0], pole), (path[0, 0], pole)]
    return shapely.polygons(np.concatenate([path, along_pole]))


def _copies_over_map(ring: np.ndarray, turns: np.ndarray) -> list[Any]:
    """Return a copy of the ring's polygon for each place where it meets the map.

    Vertices on the map keep their exact longitudes.
    """
    unrolled = ring[:, 0] + 360 * turns
    if abs(turns[-1]) > 1 or np.ptp(unrolled) > 720:
        raise InputError("circles the Earth more than once; are its points in order?")
    if turns[-1]:
        return [_polar_cap(ring, turns)]
    first_shift = math.floor((unrolled.min() + 180) / 360)
    end_shift = math.ceil((unrolled.max() + 180) / 360)
    shifts = range(first_shift, end_shift)
    return [shapely.polygons(ring + np.outer(turns - shift, (360, 0))) for shift in shifts]


def _mended(polygon: Any) -> Any:
    west, south, east, north = polygon.bounds
    if polygon.length > _MOST_TANGLED * math.hypot(east - west, north - south):
        raise InputError("crosses itself too often to be mended; are its points in order?")
    return shapely.make_valid(polygon, method="structure", keep_collapsed=False)


def _self_crossing_notice(polygon: Any) -> str:
    found = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
    near = ""
    if found:
        longitude = (float(found[1]) + 180) % 360 - 180
        near = f" near latitude {float(found[2]):.6g}, longitude {longitude:.6g}"
    return f"crosses itself{near}, so it is mended: all that it encloses counts"


def _unwrap(ring: np.ndarray, crossing: np.ndarray) -> _UnwrappedRing:
    """Return the reading of a ring in which the `crossing` edges go across the antimeridian.

    An edge from -180 to 180 goes round the Earth, if that makes sense.
    """
    turns = _turns_to_add(ring, crossing)
    copies = _copies_over_map(ring, turns)
    if all(copy.is_valid for copy in copies):
        return _UnwrappedRing(turns, copies, True)
    # Some files step from 180 to -180 on their way across.
    stitches = np.abs(np.diff(ring[:, 0])) == 360
    if stitches.any():
        stitched_turns = _turns_to_add(ring, crossing | stitches)
        stitched = _copies_over_map(ring, stitched_turns)
        if all(copy.is_valid for copy in stitched):
            return _UnwrappedRing(stitched_turns, stitched, True)
    return _UnwrappedRing(turns, copies, False)


def _unwrap_if_valid(ring: np.ndarray, crossing: np.ndarray) -> _UnwrappedRing | None:
    try:
        reading = _unwrap(ring, crossing)
    except InputError:
        return None
    return reading if reading.is_valid else None


def _guess_notice(ring: np.ndarray, reading: _UnwrappedRing) -> str:
    if reading.turns[-1]:
        shape = "circles the Earth, 360° wide"
    else:
        shape = f"is {np.ptp(ring[:, 0] + 360 * reading.turns):.6g}° wide"
    return (
        f"has an edge over 180° long, which is read as going the short way round, so it {shape}; "
        "for the long way, add a vertex along that edge"
    )


def _unwrap_likeliest(ring: np.ndarray) -> tuple[_UnwrappedRing, str]:
    """Choose which way a ring's long edges go.

    Return that reading of the ring, and a notice if the choice was a guess.
    """
    long = _long_edges(ring)
    if not long.any():
        return _unwrap(ring, long), ""
    straight = _unwrap_if_valid(ring, np.zeros_like(long))
    across = _unwrap_if_valid(ring, long)
    if straight and not across:
        return straight, ""
    if across and not straight:
        return across, ""

    # A box that was clipped at the map's edge is common, and one that crosses to end exactly there
    # is not.
    longitudes = ring[:, 0]
    on_edge = np.abs(longitudes) == 180
    clipped = (on_edge[1:] | on_edge[:-1]) & (np.abs(np.diff(longitudes)) < 270)
    crossing = long & ~clipped
    reading = _unwrap(ring, crossing)
    if straight and across and reading.turns[-1] not in (straight.turns[-1], across.turns[-1]):
        return straight, ""  # one edge each way makes a polar cap, which neither whole reading has
    if crossing.any():
        return reading, _guess_notice(ring, reading)
    return reading, ""


def enclosed(ring: np.ndarray) -> Enclosed:
    """Return the polygons that a ring encloses, and what had to be mended or guessed.

    The ring is rows of longitude and latitude, in either direction, closed or not.
    """
    no_area = Enclosed([], "encloses no area, so it is left out")
    if len(ring) < 3:
        return no_area
    ring = np.concatenate([ring, ring[:1]])
    west = ring[:, 0].min()
    east = ring[:, 0].max()
    is_plainly_on_map = -180 <= west and east <= 180 and east - west <= 180

    flaws = []
    if is_plainly_on_map:
        copies = [shapely.polygons(ring)]
        is_valid = copies[0].is_valid
    else:
        reading, guess = _unwrap_likeliest(ring)
        copies = reading.copies
        is_valid = reading.is_valid
        if guess:
            flaws.append(guess)
    if not is_valid:
        flaws.append(_self_crossing_notice(copies[0]))
        copies = list(map(_mended, copies))
    if not is_plainly_on_map:
        copies = [copy & MAP for copy in copies]

    polygons = [polygon for copy in copies for polygon in polygons_in(copy)]
    if not polygons:
        return no_area
    return Enclosed(polygons, ". It ".join(flaws))
