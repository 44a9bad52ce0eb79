"""What one GeoJSON ring encloses, on a map that is cut at the antimeridian."""

import math
import re
from typing import Any, NamedTuple

import numpy as np
import shapely

from .errors import InputError

MAP = shapely.box(-180, -90, 180, 90)
# A ring crosses itself about (length / diagonal)² times if its points are shuffled, and mending visits each crossing.
_MOST_TANGLED = 300


class Enclosed(NamedTuple):
    polygons: list[Any]
    flaw: str = ""  # what had to be mended


def polygons_in(geometry: Any) -> list[Any]:
    """Without the lines and points that clipping leaves."""
    if geometry.geom_type == "Polygon":
        return [] if geometry.is_empty else [geometry]
    return [polygon for part in getattr(geometry, "geoms", ()) for polygon in polygons_in(part)]


def _turns(ring: np.ndarray, whole_edges: bool) -> np.ndarray:
    """The turns to add to each longitude, so that no edge jumps. `whole_edges` keeps an edge from -180 to 180."""
    x, y = ring.T
    steps = np.diff(x)
    # Longitudes past 180 can cross the antimeridian without a jump, so there only 350 to 10 and the like is one.
    jumps = np.abs(steps) > (180 if np.abs(x).max() <= 180 else 270)
    if whole_edges:
        jumps &= np.abs(steps) != 360
    added = np.where(jumps, -np.round(steps / 360), 0)
    along_pole = np.flatnonzero((np.abs(y[1:]) == 90) & (y[1:] == y[:-1]))
    if len(along_pole):  # such an edge has no length, so it goes whichever way closes the ring
        added[along_pole[np.abs(steps[along_pole]).argmax()]] -= added.sum()
    return np.concatenate([[0], added.cumsum()])


def _cap(ring: np.ndarray, turns: np.ndarray) -> Any:
    """For a ring that circles the Earth: laps of it to well past both sides of the map, closed along the pole."""
    x, y = ring.T
    sines = np.sin(np.radians(y))
    height = np.diff(x + 360 * turns) @ (sines[1:] + sines[:-1]) * turns[-1]
    if abs(height) < 1e-9:
        raise InputError('circles the Earth, and neither pole is nearer; for a hemisphere, give a band such as "0..90"')
    reach = int(np.abs(x + 360 * turns).max() // 360) + 2
    laps = np.concatenate(
        [ring[:-1] + np.outer(turns[:-1] + lap * turns[-1], (360, 0)) for lap in range(-reach, reach + 1)]
    )
    # From the vertex nearest the pole, a meridian reaches the pole without meeting the ring.
    nearest, pole = int((y[:-1] * height).argmax()), math.copysign(90, height)
    path = laps[nearest : nearest + 2 * reach * (len(ring) - 1) + 1]
    return shapely.polygons(np.concatenate([path, [(path[-1, 0], pole), (path[0, 0], pole)]]))


def _copies(ring: np.ndarray, whole_edges: bool) -> list[Any]:
    """The ring's polygon in each place where it meets the map. Vertices on the map keep their exact longitudes."""
    turns = _turns(ring, whole_edges)
    unrolled = ring[:, 0] + 360 * turns
    if abs(turns[-1]) > 1 or np.ptp(unrolled) > 720:
        raise InputError("circles the Earth more than once; are its points in order?")
    if turns[-1]:
        return [_cap(ring, turns)]
    shifts = range(math.floor((unrolled.min() + 180) / 360), math.ceil((unrolled.max() + 180) / 360))
    return [shapely.polygons(ring + np.outer(turns - shift, (360, 0))) for shift in shifts]


def _mended(polygon: Any) -> Any:
    west, south, east, north = polygon.bounds
    if polygon.length > _MOST_TANGLED * math.hypot(east - west, north - south):
        raise InputError("crosses itself too often to be mended; are its points in order?")
    return shapely.make_valid(polygon, method="structure", keep_collapsed=False)


def _crossing(polygon: Any) -> str:
    found = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
    near = f" near latitude {float(found[2]):.6g}, longitude {(float(found[1]) + 180) % 360 - 180:.6g}" if found else ""
    return f"crosses itself{near}, so it is mended: all that it encloses counts"


def enclosed(ring: np.ndarray) -> Enclosed:
    """For rows of longitude and latitude, in either direction, closed or not."""
    no_area = Enclosed([], "encloses no area, so it is left out")
    if len(ring) < 3:
        return no_area
    ring = np.concatenate([ring, ring[:1]])
    west, east = ring[:, 0].min(), ring[:, 0].max()
    on_map = -180 <= west and east <= 180 and east - west <= 180
    copies = [shapely.polygons(ring)] if on_map else _copies(ring, whole_edges=True)
    flaw = ""
    if not all(copy.is_valid for copy in copies):
        # Some files step from 180 to -180 on their way across, and an edge around the Earth makes no sense there.
        stitched = _copies(ring, whole_edges=False) if (np.abs(np.diff(ring[:, 0])) == 360).any() else []
        if stitched and all(copy.is_valid for copy in stitched):
            copies = stitched
        else:
            flaw = _crossing(copies[0])
            copies = list(map(_mended, copies))
    polygons = [polygon for copy in copies for polygon in polygons_in(copy if on_map else copy & MAP)]
    return Enclosed(polygons, flaw) if polygons else no_area
