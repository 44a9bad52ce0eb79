"""Where a requirement must hold, as rows of a design's fields."""

from typing import NamedTuple

import numpy as np

from ..kernels.runtime.job import Job
from ..kernels.runtime.records import FIELD
from ..kernels.runtime.work import WANT_AVERAGES
from ..planner.encoding import encode_longitudes
from ..planner.jobs.assembly import make_job
from ..planner.places.areas import (
    LATITUDE,
    PLACE,
    Area,
    Searched,
    area_of,
    searching,
    whole_circles_of,
    with_area,
)
from ..planner.places.boundaries import bands_of
from ..study.study import Study

FIRST_GROUP = 8  # rows; each later group is four times as large
# A row has the fields of an area's row, and then south and north.
_CIRCLE = np.array([0, 0, np.nan, np.nan, 0, 0, np.nan, np.nan])
_LONGEST_WAIT = ("max_revisit",)
_INWARDS = 0.15  # of a region's height
_SOUTH = FIELD["south"] - PLACE


class Places(NamedTuple):
    """Where designs are evaluated: at each of some rows, or else pooled over an area."""

    job: Job  # which knows its longitudes
    rows: np.ndarray
    area: Area | None = None

    @property
    def cells(self) -> int:
        """The number of cells that one design takes."""
        if self.area is not None:
            return max(len(self.area.rows), 1)
        return len(self.rows) * max(len(self.job.sites), 1)


class Target(NamedTuple):
    """The places of a question, arranged for a search that gives up early."""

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
    """Return a copy of the rows, each moved to its latitude, with any band narrowed to that."""
    rows = rows.copy()
    rows[:, LATITUDE] = latitudes
    is_band = ~np.isnan(rows[:, _SOUTH])
    rows[is_band, _SOUTH:] = latitudes[is_band, np.newaxis]
    return rows


def searched_target(job: Job, south: float, north: float, search: Searched) -> Target:
    """Return the target that searches from `south` to `north`, with a few latitudes as probes.

    The equator is usually the hardest latitude, and an edge the first to be out of reach.
    """
    latitudes = [min(max(south, 0.0), north), north, south]
    if len(job.edges):  # an outline ends in points, which rule out fewer designs than a stretch
        latitudes.insert(0, latitudes[0] + _INWARDS * (south + north - 2 * latitudes[0]))
    probes = [_band(latitude, latitude) for latitude in dict.fromkeys(latitudes)]
    return Target(searching(job, search), groups=[_band(south, north)[np.newaxis]], probes=probes)


def _target_of_rows(job: Job, rows: np.ndarray) -> Target:
    """Return the target of these rows, in growing groups, with the likely hardest as probes.

    A few rows make no groups: all of them are probes.
    """
    from_equator = np.abs(rows[:, LATITUDE])
    if len(rows) <= FIRST_GROUP:
        return Target(job, groups=[], probes=list(rows[from_equator.argsort(kind="stable")]))
    hardest = list(dict.fromkeys((from_equator.argmin(), from_equator.argmax())))
    group_ends = [end for end in FIRST_GROUP * 4 ** np.arange(12) if end < len(rows)]
    shuffled = np.random.default_rng(0).permutation(rows)
    return Target(job, groups=np.split(shuffled, group_ends), probes=list(rows[hardest]))


def _places_on_latitudes(job: Job, study: Study) -> Places:
    """Return a row for each latitude that was given, with any longitudes as the job's sites."""
    if study.has_longitudes:
        sites, _ = encode_longitudes(study.value("longitude"))
        job = job._replace(sites=sites)
    latitudes = np.atleast_1d(study.value("latitude"))
    return Places(job, np.array([_circle(latitude) for latitude in latitudes]))


def _target_of_latitudes(job: Job, study: Study) -> Target:
    places = _places_on_latitudes(job, study)
    return _target_of_rows(places.job, places.rows)


def _rows_of(area: Area) -> np.ndarray:
    return np.pad(area.rows, [(0, 0), (0, len(_CIRCLE) - _SOUTH)], constant_values=np.nan)


def _target_of_area(job: Job, area: Area) -> Target:
    return _target_of_rows(job, _rows_of(area))


def target_of(study: Study) -> Target:
    """Return the target of a study: the places that were asked about."""
    job = make_job(study, _LONGEST_WAIT)
    area = area_of(study, wanted=0)
    if area is None:
        return _target_of_latitudes(job, study)
    job = with_area(job, area)
    if area.boundary is not None and area.search is not Searched.NOWHERE:
        return searched_target(job, area.boundary.south, area.boundary.north, area.search)
    return _target_of_area(job, area)


def circles_of(study: Study) -> Target:
    """Return the target of whole circles at the latitudes of a study's places, and at no others."""
    study = study.without("longitude")
    job = make_job(study, _LONGEST_WAIT)
    area = area_of(study, wanted=0)
    if area is None:
        return _target_of_latitudes(job, study)
    if area.boundary is None or area.search is Searched.NOWHERE:
        return _target_of_area(job, whole_circles_of(area, study.value("longitude_step")))
    bands = bands_of(area.boundary)
    nearest_equator = min(np.clip(0, *bands.T), key=abs)
    hardest = dict.fromkeys([nearest_equator, bands[-1, 1], bands[0, 0]])
    probes = [_band(latitude, latitude) for latitude in hardest]
    rows = np.array([_band(south, north) for south, north in bands])
    return Target(searching(job, area.search), groups=[rows], probes=probes)


def pooled_places(
    study: Study, metrics: tuple[str, ...], over_circles: bool = False
) -> list[Places]:
    """Return the places whose cells hold these results as `revisit` gives them.

    With `over_circles`, each place is spread over its whole circle.
    """
    if over_circles:
        study = study.without("longitude")
    job = make_job(study, metrics)
    area = area_of(study, job.wanted | (WANT_AVERAGES if over_circles else 0))
    if area is None:
        return [_places_on_latitudes(job, study)]
    if over_circles:  # the averages were asked for so that it has rows
        area = whole_circles_of(area, study.value("longitude_step"))
    return [Places(job, np.empty((0, len(_CIRCLE))), area)]


def _target_of_places(places: Places) -> Target:
    if places.area is None:
        return _target_of_rows(places.job, places.rows)
    return _target_of_area(with_area(places.job, places.area), places.area)


def hardest_rows(study: Study, metrics: tuple[str, ...]) -> list[Places]:
    """Return the few rows of the `pooled_places` that are likely to be the worst, one by one."""
    job, _, probes = _target_of_places(*pooled_places(study, metrics))
    return [Places(job, row[np.newaxis]) for row in probes]


def every_row(study: Study, metrics: tuple[str, ...], over_circles: bool) -> list[Places]:
    """Return the rows of the `pooled_places` with a cell each, in groups of growing size."""
    job, groups, probes = _target_of_places(*pooled_places(study, metrics, over_circles))
    return [Places(job, rows) for rows in (*(row[np.newaxis] for row in probes), *groups)]


def edge_rows(study: Study, metrics: tuple[str, ...]) -> list[Places]:
    """Return a region's southmost and northmost rows, moved out onto its very edges."""
    ((job, _, area),) = pooled_places(study, metrics)
    (region,) = study.regions
    assert area is not None
    latitudes = area.rows[:, LATITUDE]
    rows = _rows_of(area)[[latitudes.argmin(), latitudes.argmax()]]
    return [Places(with_area(job, area), narrowed(rows, np.array([region.south, region.north])))]
