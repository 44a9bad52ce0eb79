"""Each satellite's contacts with the ground: listed by the grid method, and merged over stations.

planner/jobs/networks.py says what a *network* is. Each of its satellites has a list of contacts for
the uplink and one for the downlink. To merge all lists at once, a time is held as a *key*: a whole
number with its list's number in the high bits, and tenths of a millisecond in the low ones.
"""

from typing import NamedTuple

import numpy as np

from ..errors import InputError, in_bytes
from ..kernels.runtime.job import Job
from ..kernels.runtime.records import ACCESS, CONTACT, DOWNLINK, FIELD, LINKS
from ..planner.jobs.networks import contact_job, contacts_a_station, count_own_satellites
from ..runners.local import Runner
from ..runners.machine.limits import usable_memory
from ..units import DAY, HOUR

CONTACTS_AT_ONCE = 1 << 18  # by the planner's generous guess
_FIRST_ROOM = 1 << 22  # a longer list is counted first, and then listed
_BYTES_A_CONTACT = 150  # at the peak, while they are merged
_TICKS_A_SECOND = 10_000
_TIME_BITS = 42  # enough for the longest window
_TIME_MASK = (1 << _TIME_BITS) - 1


class Contacts(NamedTuple):
    """The lists of contacts of some networks, as a `Job` holds them."""

    contacts: np.ndarray
    bounds: np.ndarray
    first_lists: np.ndarray  # of each network, and then the count of all
    cells: np.ndarray  # one for each network, with its orbit and its status


def _refuse_too_many(count: int) -> None:
    size = count * _BYTES_A_CONTACT
    if size > usable_memory():
        raise InputError(
            f"there are at least {count:,} contacts, which need {in_bytes(size)} of memory; give "
            "fewer days or satellites"
        )


def list_contacts(
    runner: Runner, job: Job, networks: np.ndarray, stations: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the contacts that last long enough, and a cell for each network.

    The contacts are `Access` records, in no order. A record's `site` counts each network's stations
    in turn.
    """
    listing = contact_job(job, networks, stations)
    expected = contacts_a_station(job, networks).sum() * len(stations)
    table = np.empty(min(expected, _FIRST_ROOM), ACCESS)
    cells = runner.run(listing, table)
    if runner.listed > len(table):
        _refuse_too_many(runner.listed)
        table = np.empty(runner.listed, ACCESS)
        cells = runner.run(listing, table)
    table = table[: runner.listed]

    least_seconds = networks[:, FIELD["min_contact"]].repeat(len(stations))
    if least_seconds.any():
        table = table[(table["end"] - table["start"]) * HOUR >= least_seconds[table["site"]]]
    return table, cells[:: len(stations)]


def time_keys(list_numbers: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """Return the key of each time, in hours, on the list that has that number."""
    ticks = np.rint(hours * (HOUR * _TICKS_A_SECOND)).astype(np.int64)
    return list_numbers << _TIME_BITS | ticks


def _merged(starts: list[np.ndarray], ends: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Return the sorted keys of contacts' starts and ends, with contacts that meet made one.

    If the starts and the ends are sorted apart, a break is a start that follows the end before it.
    """
    all_starts = np.sort(np.concatenate(starts), kind="stable")  # which is quick on sorted runs
    all_ends = np.sort(np.concatenate(ends), kind="stable")
    follows_break = np.ones(len(all_starts), bool)
    follows_break[1:] = all_starts[1:] > all_ends[:-1]
    return all_starts[follows_break], all_ends[np.roll(follows_break, -1)]


def _windows(networks: np.ndarray, first_lists: np.ndarray) -> np.ndarray:
    """Return the length of the window, in seconds, for each list of contacts."""
    return np.repeat(networks[:, FIELD["days"]] * DAY, np.diff(first_lists))


def _links_of(stations: np.ndarray) -> int:
    """Return a bit for each link that has a station."""
    return int(np.bitwise_or.reduce(stations["links"]))


def find_contacts(runner: Runner, job: Job, networks: np.ndarray) -> Contacts:
    """Return each satellite's contacts on each link, merged over the job's stations.

    A link that has no station is one contact, all through the window. The stations are taken a few
    at a time, so only the merged lists take up memory.
    """
    satellites = count_own_satellites(networks) + len(job.fleet)
    first_lists = np.append(0, len(LINKS) * satellites.cumsum())
    windows = _windows(networks, first_lists)
    list_numbers = np.arange(len(windows))
    has_no_station = _links_of(job.stations) >> list_numbers % len(LINKS) & 1 == 0
    always_open = list_numbers[has_no_station]
    starts = always_open << _TIME_BITS
    ends = time_keys(always_open, windows[always_open] / HOUR) + 1

    cells = np.empty(0)
    group_size = max(CONTACTS_AT_ONCE // contacts_a_station(job, networks).sum(), runner.threads)
    for first in range(0, len(job.stations), group_size):
        stations = job.stations[first : first + group_size]
        table, cells = list_contacts(runner, job, networks, stations)
        uplink_lists = first_lists[:-1].repeat(len(stations))[table["site"]]
        uplink_lists += len(LINKS) * table["satellite"]
        links = np.tile(stations["links"], len(networks))[table["site"]]
        start_keys = time_keys(uplink_lists, table["start"])
        end_keys = time_keys(uplink_lists, table["end"]) + 1  # so that rounding opens no gap
        start_parts = [starts]
        end_parts = [ends]
        for link in LINKS:
            is_on_link = links & 1 << link != 0
            start_parts.append(start_keys[is_on_link] + (link << _TIME_BITS))
            end_parts.append(end_keys[is_on_link] + (link << _TIME_BITS))
        starts, ends = _merged(start_parts, end_parts)

    bounds = np.searchsorted(starts, np.arange(len(windows) + 1) << _TIME_BITS)
    contacts = np.empty(len(starts), CONTACT)
    contacts["start"] = (starts & _TIME_MASK) / _TICKS_A_SECOND
    contacts["end"] = (ends & _TIME_MASK) / _TICKS_A_SECOND
    np.minimum(contacts["end"], windows.repeat(np.diff(bounds)), out=contacts["end"])
    return Contacts(contacts, bounds, first_lists, cells)


def unreached_links(found: Contacts) -> np.ndarray:
    """Return, for each network, a bit for each link on which no satellite has a contact."""
    counts = np.diff(found.bounds).reshape(-1, len(LINKS))
    totals = np.add.reduceat(counts, found.first_lists[:-1] // len(LINKS))
    return ((totals == 0) << np.array(LINKS)).sum(axis=1)


def longest_contact_gaps(found: Contacts, networks: np.ndarray) -> np.ndarray:
    """Return the most hours that a satellite of each network goes without a downlink contact.

    The result is infinite if some satellite has no contact.
    """
    has_contacts = np.diff(found.bounds) > 0
    firsts = found.bounds[:-1][has_contacts]
    lasts = found.bounds[1:][has_contacts] - 1
    previous_ends = np.roll(found.contacts["end"], 1)
    previous_ends[firsts] = 0.0
    longest_before = np.maximum.reduceat(found.contacts["start"] - previous_ends, firsts)
    trailing = _windows(networks, found.first_lists)[has_contacts] - found.contacts["end"][lasts]

    longest = np.full(len(has_contacts), np.inf)
    longest[has_contacts] = np.maximum(longest_before, trailing)
    first_satellites = found.first_lists[:-1] // len(LINKS)
    return np.maximum.reduceat(longest[DOWNLINK :: len(LINKS)], first_satellites) / HOUR


def contact_hours_a_day(found: Contacts, job: Job, networks: np.ndarray) -> np.ndarray:
    """Return each network's hours of downlink contact a day, for a satellite on average.

    A satellite with two sensors counts once.
    """
    has_contacts = np.diff(found.bounds) > 0
    seconds = np.zeros(len(has_contacts))
    lengths = found.contacts["end"] - found.contacts["start"]
    seconds[has_contacts] = np.add.reduceat(lengths, found.bounds[:-1][has_contacts])
    seconds = seconds[DOWNLINK :: len(LINKS)]

    satellite_bounds = found.first_lists // len(LINKS)
    repeats = np.flatnonzero(job.fleet["spacecraft"] != np.arange(len(job.fleet)))
    first_members = satellite_bounds[1:] - len(job.fleet)
    seconds[np.add.outer(first_members, repeats)] = 0.0
    satellites = np.diff(satellite_bounds) - len(repeats)
    mean_seconds = np.add.reduceat(seconds, satellite_bounds[:-1]) / satellites
    return mean_seconds / HOUR / networks[:, FIELD["days"]]
