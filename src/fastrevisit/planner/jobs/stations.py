"""Ground stations as the kernels read them."""

import numpy as np

from ...kernels.runtime.records import STATION
from ...study.schema.parameters import STATION_LISTS
from ...study.sites.site_list import Sites, own_masks
from ...study.study import Study


def station_records(stations: Sites, link: int) -> np.ndarray:
    """Return a `Station` record for each station of one list, which serves UPLINK or DOWNLINK."""
    records = np.empty(len(stations.names), STATION)
    records["min_elevation"] = own_masks(stations)
    records["latitude"] = stations.latitudes
    records["longitude"] = stations.longitudes
    records["links"] = 1 << link
    return records


def encode_stations(study: Study) -> np.ndarray:
    """Return a `Station` record for each station, and only one for a station in both lists."""
    lists = [
        station_records(stations, STATION_LISTS.index(link))
        for link, stations in study.stations.items()
    ]
    listed = np.concatenate(lists)
    places = np.column_stack([listed["min_elevation"], listed["latitude"], listed["longitude"]])
    firsts, numbers = distinct_rows(places)
    stations = listed[firsts]
    np.bitwise_or.at(stations["links"], numbers, listed["links"])
    return stations


def distinct_rows(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the index of each distinct row, and each row's number among those. NaN equals NaN."""
    as_bytes = np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}")
    _, firsts, numbers = np.unique(as_bytes[:, 0], return_index=True, return_inverse=True)
    return firsts, numbers
