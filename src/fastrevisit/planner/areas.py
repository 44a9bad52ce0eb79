"""Areas: the many places, of a region or a list of sites, that share one cell of results."""

from typing import Any, NamedTuple

import numpy as np

from ..design.lookup import Values, labels_or_ends, value_of
from ..kernels.runtime.records import FIELD, LONGITUDE_RANGE, count_longitudes
from .encoding import encode_axis
from .sampling import count_circles, sample_region

PLACE = FIELD["site_elevation"]  # the first of the fields that a row of an area sets
LATITUDE = FIELD["latitude"] - PLACE
_WIDTH = FIELD["end_range"] + 1 - PLACE
_NO_RANGES = np.empty(0, LONGITUDE_RANGE)


class Area(NamedTuple):
    rows: np.ndarray  # of a design's fields: each a circle of latitude, parts of one, or a site
    weights: np.ndarray
    sites: np.ndarray  # how many each row has on the grid
    longitude_ranges: np.ndarray = _NO_RANGES
    band: tuple[float, float] | None = None  # whose longest wait is searched for


def _area_of_region(region: Any, latitude_step: float, longitude_step: float) -> Area:
    circles = sample_region(region, latitude_step, longitude_step)
    first, end = circles.first_range, circles.end_range
    rows = np.column_stack(
        [np.zeros(len(first)), circles.latitudes, circles.longitudes, first, end]
    )
    sites_before = np.append(0, np.diff(circles.longitude_ranges).cumsum())
    sites = np.where(
        end > first, sites_before[end] - sites_before[first], count_longitudes(longitude_step)
    )
    sites[np.isfinite(circles.longitudes)] = 1
    return Area(
        rows,
        circles.weights,
        sites,
        np.ascontiguousarray(circles.longitude_ranges).view(LONGITUDE_RANGE)[:, 0],
    )


def area_of(values: Values, wanted: int) -> Area | None:
    """The target of one design, unless that is a latitude. A band needs no rows for its longest wait alone."""
    if "sites" in values:
        rows = encode_axis(values, "site")
        return Area(
            np.pad(rows, [(0, 0), (0, _WIDTH - rows.shape[1])]),
            np.ones(len(rows)),
            np.ones(len(rows)),
        )
    if (region := values.get("region")) is None:
        return None
    area = Area(np.empty((0, _WIDTH)), np.empty(0), np.empty(0))
    if wanted or not region.is_band:
        area = _area_of_region(
            region, value_of(values, "latitude_step"), value_of(values, "longitude_step")
        )
    return area._replace(band=(region.south, region.north)) if region.is_band else area


def count_rows(values: Values, wanted: int) -> int:
    """At most how many rows a region among these values has; at least 1."""
    if "region" not in values:
        return 1
    step = min(labels_or_ends(values, "latitude_step"))
    return max(
        count_circles(region, step) if wanted or not region.is_band else 1
        for region in labels_or_ends(values, "region")
    )
