"""Where a requirement must hold, as rows of a design's fields."""

from typing import NamedTuple

import numpy as np

from ..design.lookup import Values
from ..kernels.runtime.job import Job
from ..kernels.runtime.records import FIELD
from ..planner.areas import LATITUDE, PLACE, Searched, area_of, searching, with_area
from ..planner.encoding import encode_sites

FIRST_GROUP = 8  # rows; each later group is four times as large
# A row has the fields of an area's row, and then south and north.
_CIRCLE = np.array([0, 0, np.nan, np.nan, 0, 0, np.nan, np.nan])
_INWARDS = 0.15  # of a region's height
_SOUTH = FIELD["south"] - PLACE


class Target(NamedTuple):
    job: Job  # which knows its longitudes
    groups: list[np.ndarray]  # all its rows, in portions that each spread over the whole of it
    probes: list[np.ndarray]  # single rows to try first


def _circle(latitude: float) -> np.ndarray:
    row = _CIRCLE.copy()
    row[LATITUDE] = latitude
    return row


def _band(south: float, north: float) -> np.ndarray:
    row = _circle(south)
    row[_SOUTH:] = south, north
    return row


def narrowed(rows: np.ndarray, latitudes: np.ndarray) -> np.ndarray:
    """These rows, with any band narrowed to that latitude."""
    rows = rows.copy()
    rows[:, LATITUDE] = latitudes
    is_band = ~np.isnan(rows[:, _SOUTH])
    rows[is_band, _SOUTH:] = latitudes[is_band, np.newaxis]
    return rows


def searched_target(job: Job, south: float, north: float, search: Searched) -> Target:
    """The equator is usually the hardest latitude, and an edge the first to be out of reach."""
    latitudes = [min(max(south, 0.0), north), north, south]
    if len(job.edges):  # an outline ends in points, which rule out fewer designs than a stretch
        latitudes.insert(0, latitudes[0] + _INWARDS * (south + north - 2 * latitudes[0]))
    probes = [_band(latitude, latitude) for latitude in dict.fromkeys(latitudes)]
    return Target(searching(job, search), groups=[_band(south, north)[np.newaxis]], probes=probes)


def _target_of_rows(job: Job, rows: np.ndarray) -> Target:
    from_equator = np.abs(rows[:, LATITUDE])
    if len(rows) <= FIRST_GROUP:
        return Target(job, groups=[], probes=list(rows[from_equator.argsort(kind="stable")]))
    hardest = list(dict.fromkeys((from_equator.argmin(), from_equator.argmax())))
    group_ends = [end for end in FIRST_GROUP * 4 ** np.arange(12) if end < len(rows)]
    shuffled = np.random.default_rng(0).permutation(rows)
    return Target(job, groups=np.split(shuffled, group_ends), probes=list(rows[hardest]))


def target_of(values: Values, job: Job) -> Target:
    area = area_of(values, wanted=0)
    if area is None:
        if "longitude" in values:
            sites, _ = encode_sites(values["longitude"])
            job = job._replace(sites=sites)
        circles = [_circle(latitude) for latitude in np.atleast_1d(values["latitude"])]
        return _target_of_rows(job, np.array(circles))
    job = with_area(job, area)
    if area.boundary is not None and area.search is not Searched.NOWHERE:
        return searched_target(job, area.boundary.south, area.boundary.north, area.search)
    rows = np.pad(area.rows, [(0, 0), (0, len(_CIRCLE) - _SOUTH)], constant_values=np.nan)
    return _target_of_rows(job, rows)
