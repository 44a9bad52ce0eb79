"""What stands between a request and its image: the stations, the clouds and the deadline.

See "Deliveries" in kernels/README.md. Times are in seconds from the start of the window.
"""

from typing import NamedTuple

import numpy as np

from ....units import DAY, HOUR
from ...runtime.compiler import allocating, inline
from ...runtime.job import Job
from ...runtime.primitives import unsigned
from ...runtime.records import DOWNLINK, FIRST_LOOK, LINKS, Contact, Design
from ...runtime.types import Record, Vector, layout
from ..passes.pass_series import PassSeries
from .weather import is_radar, may_look_at_night

LINK_COUNT = len(LINKS)
# Events that wait for the same contact keep their order, in this share of the time that they wait.
ORDERING_SHARE = 1e-3


class ContactList(Record):
    """One satellite's contacts on one link, as indices among the job's. None overlap."""

    first: int
    end: int
    last_found: int  # a timeline moves slowly, so the next search starts here


CONTACT_LIST = layout(ContactList)


class Service(NamedTuple):
    """How one design's requests are served."""

    contacts: Vector[Contact]
    contact_lists: Vector[ContactList]  # for each series and link; empty if a look is enough
    window: float
    deadline: float  # inf if there is none
    first_look: bool  # a request goes to the first look, and not to the soonest delivery
    cloud_cover: float  # 0 unless it hides some look
    has_radar: bool
    has_night_camera: bool  # then the weather's day may not simply start at midnight
    time_of_day: float  # UTC, as the window opens
    time_margin: float  # how far an instantaneous access may move within the latitude margin


@inline
def job_delivers(job: Job) -> bool:
    """Return whether the job's waits are for a delivery, and not for a look."""
    return len(job.contact_bounds) > 0


@allocating
def make_service(
    job: Job, design: Design, pass_series: Vector[PassSeries], time_margin: float
) -> Service:
    """Gather a design's service. If the job delivers, each series must be one satellite."""
    list_count = 0
    radar_count = 0
    has_night_camera = False
    if job_delivers(job):
        list_count = LINK_COUNT * len(pass_series)
        for index in range(len(pass_series)):
            if is_radar(pass_series[index]):
                radar_count += 1
            elif may_look_at_night(pass_series[index]):
                has_night_camera = True

    cloud_cover = 0.0
    if job_delivers(job) and radar_count < len(pass_series):
        cloud_cover = design.cloud_cover
    contact_lists = np.empty(list_count, CONTACT_LIST)
    for index in range(list_count):
        number = int(design.first_contact_list) + index
        contact_lists[index].first = job.contact_bounds[number]
        contact_lists[index].end = job.contact_bounds[number + 1]
        contact_lists[index].last_found = job.contact_bounds[number]
    return Service(
        contacts=job.contacts,
        contact_lists=contact_lists,
        window=design.days * DAY,
        deadline=design.deadline * HOUR,
        first_look=job_delivers(job) and design.served_by == FIRST_LOOK,
        cloud_cover=cloud_cover,
        has_radar=radar_count > 0,
        has_night_camera=has_night_camera,
        time_of_day=(design.start + 0.5) % 1 * DAY,  # `start` counts from a noon
        time_margin=time_margin,
    )


@inline
def delivers(service: Service) -> bool:
    """Return whether waits are for a delivery, and not for a look."""
    return len(service.contact_lists) > 0


@inline
def holds_back(service: Service) -> bool:
    """Return whether passes are taken in the order of their deliveries, and not of their looks."""
    return delivers(service) and not service.first_look


@inline
def has_deadline(service: Service) -> bool:
    """Return whether late requests are counted."""
    return service.deadline < np.inf


@inline
def has_clouds(service: Service) -> bool:
    """Return whether clouds can make a request late."""
    return service.cloud_cover > 0 and has_deadline(service)


@inline
def contacts_of(service: Service, series_index: int, link: int) -> ContactList:
    """Return a satellite's list for UPLINK or DOWNLINK."""
    return service.contact_lists[unsigned(LINK_COUNT * series_index + link)]


@inline
def first_unfinished(service: Service, listed: ContactList, time: float) -> int:
    """Return a list's first contact that has not ended before a time, or else `listed.end`."""
    contacts = service.contacts
    index = listed.last_found
    while index < listed.end and contacts[unsigned(index)].end < time:
        index += 1
    while index > listed.first and contacts[unsigned(index - 1)].end >= time:
        index -= 1
    listed.last_found = index
    return index


@inline
def last_begun(service: Service, listed: ContactList, time: float) -> int:
    """Return a list's last contact that starts by a time, or else one before `listed.first`."""
    index = first_unfinished(service, listed, time)
    if index < listed.end and service.contacts[unsigned(index)].start <= time:
        return index
    return index - 1


@inline
def time_on_heap(service: Service, series_index: int, time: float) -> float:
    """Return when a satellite's event at this time is due: about when it could next deliver.

    That rises with the time, so each satellite's own events keep their order.
    """
    if not holds_back(service):
        return time
    downlinks = contacts_of(service, series_index, DOWNLINK)
    downlink = first_unfinished(service, downlinks, time)
    delivery = service.window
    if downlink < downlinks.end:
        delivery = service.contacts[unsigned(downlink)].start
    wait = max(delivery - time, 0.0)
    return time + (1 - ORDERING_SHARE) * wait
