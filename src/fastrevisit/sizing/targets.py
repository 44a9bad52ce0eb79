"""Where a requirement must hold, as rows of a design's fields."""

from typing import NamedTuple

import numpy as np

from ..design.lookup import Values
from ..kernels.runtime.job import Job
from ..kernels.runtime.records import FIELD
from ..planner.areas import LATITUDE, PLACE, area_of
from ..planner.encoding import encode_sites

FIRST_GROUP = 8  # rows; each later group is four times as large
# A row has these fields: site_elevation, latitude, longitude, first_range, end_range, south, north.
_CIRCLE = np.array([0, 0, np.nan, 0, 0, np.nan, np.nan])
_SOUTH = FIELD["south"] - PLACE


class Target(NamedTuple):
    job: Job  # which knows its longitudes
    groups: list[np.ndarray]  # all its rows, in portions that each spread over the whole of it
    probes: list[np.ndarray]  # single rows to try first


def _circle(latitude: float) -> np.ndarray:
    row = _CIRCLE.copy()
    row[LATITUDE] = latitude
    return row


def narrowed(rows: np.ndarray, latitudes: np.ndarray) -> np.ndarray:
    """These rows, with any band replaced by its circle at that latitude."""
    rows = rows.copy()
    rows[:, LATITUDE] = latitudes
    rows[:, _SOUTH:] = np.nan
    return rows


def band_target(job: Job, south: float, north: float) -> Target:
    """The equator is usually the hardest latitude, and an edge the first to be out of reach."""
    row = _CIRCLE.copy()
    row[_SOUTH:] = south, north
    latitudes = dict.fromkeys((min(max(south, 0.0), north), north, south))
    job = job._replace(needs=job.needs._replace(band=True))
    return Target(job, groups=[row[np.newaxis]], probes=list(map(_circle, latitudes)))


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
    if area.band is not None:
        return band_target(job, *area.band)
    rows = np.pad(area.rows, [(0, 0), (0, len(_CIRCLE) - _SOUTH)], constant_values=np.nan)
    return _target_of_rows(job._replace(longitude_ranges=area.longitude_ranges), rows)
