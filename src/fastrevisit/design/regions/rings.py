"""What one GeoJSON ring encloses, on a map that is cut at the antimeridian."""

import math
import re
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..text.errors import InputError

MAP = shapely.box(-180, -90, 180, 90)
# A ring crosses itself about (length / diagonal)² times if its points are shuffled, and mending visits each crossing.
_MOST_TANGLED = 300


class Enclosed(NamedTuple):
    polygons: list[Any]
    flaw: str = ""  # what had to be mended or guessed


class _UnwrappedRing(NamedTuple):
    """One meaning of a ring."""

    turns: np.ndarray
    copies: list[Any]
    is_valid: bool


def polygons_in(geometry: Any) -> list[Any]:
    """Without the lines and points that clipping leaves."""
    if geometry.geom_type == "Polygon":
        return [] if geometry.is_empty else [geometry]
    return [polygon for part in getattr(geometry, "geoms", ()) for polygon in polygons_in(part)]


def _edges_along_pole(ring: np.ndarray) -> np.ndarray:
    latitudes = ring[:, 1]
    return (np.abs(latitudes[1:]) == 90) & (latitudes[1:] == latitudes[:-1])


def _long_edges(ring: np.ndarray) -> np.ndarray:
    """Which edges may go straight, as they are written, or the short way across the antimeridian."""
    lengths = np.abs(np.diff(ring[:, 0]))
    # Longitudes past 180 can cross the antimeridian without a jump, so there only 350 to 10 and the like is one.
    longest_plain = 180 if np.abs(ring[:, 0]).max() <= 180 else 270
    return (lengths > longest_plain) & (lengths != 360) & ~_edges_along_pole(ring)


def _turns_to_add(ring: np.ndarray, crossing: np.ndarray) -> np.ndarray:
    """The turns to add to each longitude, so that the edges marked as crossing go the short way."""
    steps = np.diff(ring[:, 0])
    added = np.where(crossing, -np.round(steps / 360), 0)
    along_pole = np.flatnonzero(_edges_along_pole(ring))
    if len(along_pole):  # such an edge has no length, so it goes whichever way closes the ring
        added[along_pole[np.abs(steps[along_pole]).argmax()]] -= added.sum()
    return np.concatenate([[0], added.cumsum()])


def _polar_cap(ring: np.ndarray, turns: np.ndarray) -> Any:
    """For a ring that circles the Earth: laps of it to well past both sides of the map, closed along the pole."""
    x, y = ring.T
    sines = np.sin(np.radians(y))
    height = np.diff(x + 360 * turns) @ (sines[1:] + sines[:-1]) * turns[-1]
    if abs(height) < 1e-9:
        raise InputError(
            'circles the Earth, and neither pole is nearer; for a hemisphere, give a band such as "0..90"'
        )
    reach = int(np.abs(x + 360 * turns).max() // 360) + 2
    laps = np.concatenate(
        [
            ring[:-1] + np.outer(turns[:-1] + lap * turns[-1], (360, 0))
            for lap in range(-reach, reach + 1)
        ]
    )
    # From the vertex nearest the pole, a meridian reaches the pole without meeting the ring.
    nearest, pole = int((y[:-1] * height).argmax()), math.copysign(90, height)
    path = laps[nearest : nearest + 2 * reach * (len(ring) - 1) + 1]
    return shapely.polygons(np.concatenate([path, [(path[-1, 0], pole), (path[0, 0], pole)]]))


def _copies_over_map(ring: np.ndarray, turns: np.ndarray) -> list[Any]:
    """The ring's polygon in each place where it meets the map. Vertices on the map keep their exact longitudes."""
    unrolled = ring[:, 0] + 360 * turns
    if abs(turns[-1]) > 1 or np.ptp(unrolled) > 720:
        raise InputError("circles the Earth more than once; are its points in order?")
    if turns[-1]:
        return [_polar_cap(ring, turns)]
    shifts = range(
        math.floor((unrolled.min() + 180) / 360), math.ceil((unrolled.max() + 180) / 360)
    )
    return [shapely.polygons(ring + np.outer(turns - shift, (360, 0))) for shift in shifts]


def _mended(polygon: Any) -> Any:
    west, south, east, north = polygon.bounds
    if polygon.length > _MOST_TANGLED * math.hypot(east - west, north - south):
        raise InputError("crosses itself too often to be mended; are its points in order?")
    return shapely.make_valid(polygon, method="structure", keep_collapsed=False)


def _self_crossing_notice(polygon: Any) -> str:
    found = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
    near = (
        f" near latitude {float(found[2]):.6g}, longitude {(float(found[1]) + 180) % 360 - 180:.6g}"
        if found
        else ""
    )
    return f"crosses itself{near}, so it is mended: all that it encloses counts"


def _unwrap(ring: np.ndarray, crossing: np.ndarray) -> _UnwrappedRing:
    """With these edges across the antimeridian. An edge from -180 to 180 goes round the Earth, if that makes sense."""
    turns = _turns_to_add(ring, crossing)
    copies = _copies_over_map(ring, turns)
    if all(copy.is_valid for copy in copies):
        return _UnwrappedRing(turns, copies, True)
    stitches = (
        np.abs(np.diff(ring[:, 0])) == 360
    )  # some files step from 180 to -180 on their way across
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
    """Choose which way the long edges go. Also returns a notice, if that was a guess."""
    long = _long_edges(ring)
    if not long.any():
        return _unwrap(ring, long), ""
    straight = _unwrap_if_valid(ring, np.zeros_like(long))
    across = _unwrap_if_valid(ring, long)
    if (straight is None) != (across is None):
        return straight or across, ""  # type: ignore[return-value]
    # A box that was clipped at the map's edge is common, and one that crosses to end exactly there is not.
    longitudes = ring[:, 0]
    on_edge = np.abs(longitudes) == 180
    clipped = (on_edge[1:] | on_edge[:-1]) & (np.abs(np.diff(longitudes)) < 270)
    crossing = long & ~clipped
    reading = _unwrap(ring, crossing)
    if straight and across and reading.turns[-1] not in (straight.turns[-1], across.turns[-1]):
        return straight, ""  # one edge each way makes a polar cap, which neither whole reading has
    return reading, _guess_notice(ring, reading) if crossing.any() else ""


def enclosed(ring: np.ndarray) -> Enclosed:
    """For rows of longitude and latitude, in either direction, closed or not."""
    no_area = Enclosed([], "encloses no area, so it is left out")
    if len(ring) < 3:
        return no_area
    ring = np.concatenate([ring, ring[:1]])
    west, east = ring[:, 0].min(), ring[:, 0].max()
    on_map = -180 <= west and east <= 180 and east - west <= 180
    if on_map:
        copies, flaws = [shapely.polygons(ring)], []
        is_valid = copies[0].is_valid
    else:
        (_, copies, is_valid), guess = _unwrap_likeliest(ring)
        flaws = [guess] if guess else []
    if not is_valid:
        flaws.append(_self_crossing_notice(copies[0]))
        copies = list(map(_mended, copies))
    polygons = [
        polygon for copy in copies for polygon in polygons_in(copy if on_map else copy & MAP)
    ]
    return Enclosed(polygons, ". It ".join(flaws)) if polygons else no_area
