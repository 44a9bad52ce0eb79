"""The columns that a `downlink` adds to a table of accesses."""

from functools import partial
from typing import Any

import numpy as np

from ..kernels.runtime.job import Job
from ..kernels.runtime.records import DOWNLINK
from ..planner.jobs.networks import networks_of
from ..planner.jobs.stations import station_records
from ..study.sites.site_list import Sites
from .reach import caution_if_unreached

_NO_STATION = ""


def delivery_columns(job: Job, downlink: Sites, table: np.ndarray) -> dict[str, Any]:
    """Return columns of when (hours) and where a look at the start of each access is delivered.

    If the satellite is then in contact with several stations, the station is the one that it met
    first.
    """
    from ..runners.local import Runner
    from ..solving.contacts import list_contacts, time_keys

    runner = Runner()
    networks, _ = networks_of(job.base[np.newaxis])
    stations = station_records(downlink, DOWNLINK)
    contacts, _ = runner.visibly(partial(list_contacts, runner, job, networks, stations))
    contacts = contacts[np.lexsort((contacts["site"], contacts["start"], contacts["satellite"]))]
    if not len(contacts):
        caution_if_unreached([np.array(1 << DOWNLINK)])

    # The first contact that is not over is the one that first raises the latest end so far.
    latest_ends = np.maximum.accumulate(time_keys(contacts["satellite"], contacts["end"]))
    following = np.searchsorted(latest_ends, time_keys(table["satellite"], table["start"]))
    is_delivered = np.append(contacts["satellite"], -1)[following] == table["satellite"]
    used = contacts[following[is_delivered]]

    hours = np.full(len(table), np.inf)
    hours[is_delivered] = np.maximum(table["start"][is_delivered], used["start"])
    names = np.full(len(table), _NO_STATION, object)
    names[is_delivered] = np.array(downlink.names, object)[used["site"]]
    return {"delivery": hours, "delivery_utc": hours, "station": names}
