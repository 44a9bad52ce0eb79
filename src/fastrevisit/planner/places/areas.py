"""Areas: the many places, of a region or a list of sites, that share one cell of results."""

from collections.abc import Iterable
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

import numpy as np

from ...kernels.runtime.job import Job
from ...kernels.runtime.records import FIELD, LONGITUDE_RANGE, count_longitudes
from ...kernels.runtime.work import WANT_CONTACTS, WANT_LONGEST_DELIVERY
from ...study.regions.region import Region
from ...study.sites.site_list import Sites
from ...study.study import Study
from ..encoding import encode_site_list
from .boundaries import Boundary, boundary_of
from .sampling import sample_region

# A row of an area sets these neighbouring fields of a design: site_elevation, latitude, longitude,
# site_cloud_cover, first_range and end_range.
PLACE = FIELD["site_elevation"]  # the first of them
LATITUDE = FIELD["latitude"] - PLACE  # its column in a row
_WIDTH = FIELD["end_range"] + 1 - PLACE
_NO_RANGES = np.empty(0, LONGITUDE_RANGE)
_WANTED_OF_A_SEARCH = WANT_LONGEST_DELIVERY | WANT_CONTACTS  # these need no rows
# The parameters that decide a region's area.
AREA_NAMES = ("region", "latitude_step", "longitude_step", "method")


class Searched(Enum):
    """How an area's longest wait is searched for."""

    NOWHERE = auto()  # its rows are all that counts
    IN_LATITUDE = auto()  # at the longitudes of the grid
    EVERYWHERE = auto()


class Area(NamedTuple):
    """The places whose results are pooled into one cell."""

    rows: np.ndarray  # of a design's fields: each a circle of latitude, parts of one, or a site
    weights: np.ndarray  # of each row
    sites: np.ndarray  # how many each row has on the grid
    longitude_ranges: np.ndarray = _NO_RANGES
    boundary: Boundary | None = None  # a region's
    search: Searched = Searched.NOWHERE


def _area_of_region(region: Region, latitude_step: float, longitude_step: float) -> Area:
    circles = sample_region(region, latitude_step, longitude_step)
    first_range = circles.first_range
    end_range = circles.end_range
    no_masks = np.zeros(len(first_range))
    no_clouds = np.full(len(first_range), np.nan)
    rows = np.column_stack(
        [no_masks, circles.latitudes, circles.longitudes, no_clouds, first_range, end_range]
    )

    sites_before_range = np.append(0, np.diff(circles.longitude_ranges).cumsum())
    sites_in_ranges = sites_before_range[end_range] - sites_before_range[first_range]
    sites = np.where(end_range > first_range, sites_in_ranges, count_longitudes(longitude_step))
    is_lone_site = np.isfinite(circles.longitudes)
    sites[is_lone_site] = 1

    ranges = np.ascontiguousarray(circles.longitude_ranges).view(LONGITUDE_RANGE)[:, 0]
    return Area(rows, circles.weights, sites, ranges)


def _area_of_sites(sites: Sites) -> Area:
    places = encode_site_list(sites)
    rows = np.pad(places, [(0, 0), (0, _WIDTH - places.shape[1])])
    return Area(rows, weights=np.ones(len(rows)), sites=np.ones(len(rows)))


def search_of(region: Region, methods: Iterable[str]) -> Searched:
    """Return how to search a region for its longest wait, given the methods that were asked for.

    Asking for the grid method alone is asking for its samples, so longitudes are then not searched.
    """
    if set(methods) != {"grid"}:
        return Searched.EVERYWHERE
    if region.is_band:
        return Searched.IN_LATITUDE
    return Searched.NOWHERE


def _needs_rows(search: Searched, wanted: int) -> bool:
    """Return whether an area's rows must be solved. A search for the longest waits needs none."""
    return bool(wanted & ~_WANTED_OF_A_SEARCH) or search is Searched.NOWHERE


def with_area(job: Job, area: Area) -> Job:
    """Return the job with a region's edges, and the longitude ranges that its rows refer to."""
    if area.boundary is None:
        return job
    return job._replace(
        longitude_ranges=area.longitude_ranges,
        edges=area.boundary.edges,
        edge_group_bounds=area.boundary.group_bounds,
    )


def searching(job: Job, search: Searched) -> Job:
    """Return the job with the kernels that search between a design's `south` and `north`."""
    tiles = search is Searched.EVERYWHERE
    needs = job.needs._replace(band=True, tiles=tiles, details=False)
    return job._replace(needs=needs, wanted=job.wanted & _WANTED_OF_A_SEARCH)


def area_of(study: Study, wanted: int) -> Area | None:
    """Return the area that is one design's target, or None if the study has no region or sites.

    `wanted` has the job's WANT_ bits.
    """
    if study.sites:
        return _area_of_sites(study.sites)
    if not study.regions:
        return None
    (region,) = study.regions

    search = search_of(region, study.labels_or_ends("method"))
    if _needs_rows(search, wanted):
        latitude_step = study.value("latitude_step")
        longitude_step = study.value("longitude_step")
        area = _area_of_region(region, latitude_step, longitude_step)
    else:
        area = Area(rows=np.empty((0, _WIDTH)), weights=np.empty(0), sites=np.empty(0))
    return area._replace(boundary=boundary_of(region.extent), search=search)


def whole_circles_of(area: Area, longitude_step: float) -> Area:
    """Return the area with each row spread over its whole circle, and with the same weights."""
    rows = area.rows.copy()
    rows[:, FIELD["longitude"] - PLACE] = np.nan
    rows[:, FIELD["first_range"] - PLACE :] = 0
    return Area(rows, area.weights, sites=np.full(len(rows), count_longitudes(longitude_step)))


def count_rows(study: Study, wanted: int) -> int:
    """Return about the most rows that any of the study's regions has, and at least 1."""
    if not study.regions:
        return 1
    most = 1
    for choice in product(*(study.labels_or_ends(name) for name in AREA_NAMES)):
        region, latitude_step, longitude_step, method = choice
        if _needs_rows(search_of(region, [method]), wanted):
            circles = sample_region(region, latitude_step, longitude_step)
            most = max(most, len(circles.latitudes))
    return most
