"""Where a requirement must hold, as rows of a design's fields."""

from typing import NamedTuple

import numpy as np

from ..design.lookup import Values
from ..kernels.runtime.job import Job
from ..kernels.runtime.records import FIELD
from ..planner.areas import LATITUDE, PLACE, area_of
from ..planner.encoding import encode_sites

FIRST_GROUP = 8  # rows; each later group is four times as large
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
    rows[:, LATITUDE], rows[:, _SOUTH:] = latitudes, np.nan
    return rows


def band_target(job: Job, south: float, north: float) -> Target:
    """The equator is usually the hardest latitude, and an edge the first to be out of reach."""
    row = _CIRCLE.copy()
    row[_SOUTH:] = south, north
    latitudes = dict.fromkeys((min(max(south, 0.0), north), north, south))
    return Target(
        job._replace(needs=job.needs._replace(band=True)),
        [row[np.newaxis]],
        list(map(_circle, latitudes)),
    )


def _target_of_rows(job: Job, rows: np.ndarray) -> Target:
    distances = np.abs(rows[:, LATITUDE])
    hardest = list(dict.fromkeys((distances.argmin(), distances.argmax())))
    if len(rows) <= FIRST_GROUP:
        return Target(job, [], list(rows[distances.argsort(kind="stable")]))
    ends = [end for end in FIRST_GROUP * 4 ** np.arange(12) if end < len(rows)]
    return Target(
        job, np.split(np.random.default_rng(0).permutation(rows), ends), list(rows[hardest])
    )


def target_of(values: Values, job: Job) -> Target:
    area = area_of(values, wanted=0)
    if area is None:
        job = (
            job._replace(sites=encode_sites(values["longitude"])[0])
            if "longitude" in values
            else job
        )
        return _target_of_rows(job, np.array(list(map(_circle, np.atleast_1d(values["latitude"])))))
    if area.band is not None:
        return band_target(job, *area.band)
    rows = np.pad(area.rows, [(0, 0), (0, len(_CIRCLE) - _SOUTH)], constant_values=np.nan)
    return _target_of_rows(job._replace(longitude_ranges=area.longitude_ranges), rows)
