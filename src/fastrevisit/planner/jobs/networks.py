"""The jobs that list contacts with ground stations.

A *network* is a row of a design's fields, with only those that its contacts depend on.
"""

import numpy as np

from ...kernels.runtime.job import Job, Needs
from ...kernels.runtime.records import (
    FIELD,
    GRID,
    MEMBER,
    MEMBER_FIELDS,
    ORBIT_FIELDS,
)
from ...kernels.runtime.work import WANT_ACCESS_RATE
from ..encoding import encode_scalars
from .assembly import with_axes
from .cost import MOST_REVOLUTIONS_A_DAY
from .stations import distinct_rows

_OF_CONTACTS = (
    "satellites",
    "planes",
    "phasing",
    "star",
    "raan_spread",
    "phase_error",
    "altitude_error",
    "draw",
    "station_elevation",
    "min_contact",
    "days",
    "start",
    "ltan",
    "argument_of_perigee",
    "orbitless",
)
CONTACT_FIELDS = [*range(ORBIT_FIELDS), *(FIELD[name] for name in _OF_CONTACTS)]
_OTHER_FIELDS = [index for index in FIELD.values() if index not in CONTACT_FIELDS]
_NOT_GIVEN = encode_scalars({})


def networks_of(designs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the distinct networks among designs' rows of fields, and the number of each row's."""
    firsts, numbers = distinct_rows(designs[:, CONTACT_FIELDS])
    networks = designs[firsts]
    networks[:, _OTHER_FIELDS] = _NOT_GIVEN[_OTHER_FIELDS]
    return networks, numbers


def count_own_satellites(networks: np.ndarray) -> np.ndarray:
    """Count each network's Walker satellites, which are numbered before those of the fleet."""
    has_pattern = networks[:, FIELD["orbitless"]] == 0
    return (networks[:, FIELD["satellites"]] * has_pattern).astype(np.int64)


def contacts_a_station(job: Job, networks: np.ndarray) -> np.ndarray:
    """Return about the most contacts that each network has with one station.

    That is one for each satellite in each revolution.
    """
    satellites = count_own_satellites(networks) + len(job.fleet)
    revolutions = 2 + MOST_REVOLUTIONS_A_DAY * networks[:, FIELD["days"]]
    return (satellites * revolutions).astype(np.int64)


def contact_job(job: Job, networks: np.ndarray, stations: np.ndarray) -> Job:
    """Return the job whose accesses are the contacts of each network with each station in turn."""
    members = job.fleet.view(np.float64).reshape(len(job.fleet), MEMBER_FIELDS).copy()
    members[:, _OTHER_FIELDS] = np.nan  # so each takes the station's limits, and not its sensor's
    is_elliptical = job.needs.redraw_patches
    needs = Needs(
        continuous=False,
        grid=False,
        details=True,
        cone=True,
        approach=False,
        traced=is_elliptical,
        redraw_patches=is_elliptical,
        approach_search=False,
    )
    fleet = members.reshape(-1).view(MEMBER)
    bare = Job(needs, WANT_ACCESS_RATE, job.base, np.array([GRID]), fleet, job.ephemeris)
    return with_axes(bare, [(0, _station_rows(networks, stations))], on_grid=True)


def _station_rows(networks: np.ndarray, stations: np.ndarray) -> np.ndarray:
    """Return a design's fields for each network at each station, with that station's mask."""
    rows = networks.repeat(len(stations), axis=0)
    each_station = np.tile(stations, len(networks))
    own_masks = each_station["min_elevation"]
    usual_masks = rows[:, FIELD["station_elevation"]]
    rows[:, FIELD["min_elevation"]] = np.where(np.isnan(own_masks), usual_masks, own_masks)
    rows[:, FIELD["latitude"]] = each_station["latitude"]
    rows[:, FIELD["longitude"]] = each_station["longitude"]
    return rows
