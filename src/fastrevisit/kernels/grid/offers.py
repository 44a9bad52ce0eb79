"""Turns a satellite's accesses into offers, for ranking.py, one run of sites at a time.

See "Deliveries" in kernels/README.md. An *offer* serves each request made up to its *last request*,
at its *delivery* or at once. A *leg* is a time in which the satellite's last uplink and its next
downlink stay the same. Each part of an access that lies in one leg makes one offer:

    delivery     = the later of its entry and the downlink's start
    last request = the earlier of its exit and the uplink's end

Under clouds, each local day's part is an offer of its own. Times are in seconds, and the loops over
sites vectorise.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import inline, kernel
from ..runtime.primitives import larger, smaller, unsigned
from ..runtime.records import DOWNLINK, UPLINK
from ..runtime.types import Vector
from ..runtime.units import DAY, NO_ACCESS, TURN
from .ranking import DELIVERY, LAST_REQUEST, OWNER, Ranking, rank_arriving
from .rows import ENTRY, EXIT, LONGITUDE, RunSource, at
from .service import Service, contacts_of, first_unfinished, last_begun


class Leg(NamedTuple):
    """A time between two of a satellite's contacts, or in them."""

    start: float
    end: float
    uplink_end: float
    downlink_start: float


@kernel
def count_offers(
    service: Service,
    ranking: Ranking,
    site_rows: Vector[float],
    rows: Vector[float],
    source: RunSource,
    first_site: int,
    site_count: int,
) -> bool:
    """Rank the offers of the accesses in the double rows. Return False if one is out of order."""
    earliest, latest = _time_span(rows, site_count)
    if latest < 0:
        return True

    # Within the time margin, a look must be sure of both its contacts.
    margin = service.time_margin
    contacts = service.contacts
    uplinks = contacts_of(service, source.series_index, UPLINK)
    downlinks = contacts_of(service, source.series_index, DOWNLINK)
    uplink = last_begun(service, uplinks, earliest - margin)
    downlink = first_unfinished(service, downlinks, earliest + margin)
    start = earliest
    while downlink < downlinks.end:
        downlink_closes = contacts[unsigned(downlink)].end - margin
        next_uplink_opens = np.inf
        if uplink + 1 < uplinks.end:
            next_uplink_opens = contacts[unsigned(uplink + 1)].start + margin
        end = min(downlink_closes, next_uplink_opens)

        if uplink >= uplinks.first:
            uplink_end = contacts[unsigned(uplink)].end
            leg = Leg(start, end, uplink_end, contacts[unsigned(downlink)].start)
            satellite = source.satellite
            if not _count_leg(
                service, ranking, site_rows, rows, leg, satellite, first_site, site_count
            ):
                return False

        if end >= latest:
            break
        if next_uplink_opens <= downlink_closes:
            uplink += 1
        else:
            downlink += 1
        start = end
    return True


@inline
def _time_span(rows: Vector[float], site_count: int) -> tuple[float, float]:
    """Return the earliest entry and the latest exit, which is NO_ACCESS if no site has one."""
    earliest = -NO_ACCESS
    latest = NO_ACCESS
    for site in range(site_count):
        earliest = smaller(earliest, abs(rows[at(ENTRY, site)]))
        latest = larger(latest, rows[at(EXIT, site)])
    return earliest, latest


@inline
def _count_leg(
    service: Service,
    ranking: Ranking,
    site_rows: Vector[float],
    rows: Vector[float],
    leg: Leg,
    satellite: int,
    first_site: int,
    site_count: int,
) -> bool:
    """Rank the offers of what the accesses have in one leg. Return False if one is out of order."""
    longitudes = site_rows[first_site:]
    days_later = 0
    while True:
        goes_on = False
        if ranking.ranks_days:
            goes_on = _offer_day(service, ranking, longitudes, rows, leg, days_later, site_count)
        else:
            _offer_leg(ranking, rows, leg, satellite, site_count)
        if not rank_arriving(ranking, site_rows, first_site, site_count):
            return False
        if not goes_on:
            return True
        days_later += 1


@inline
def _offer_leg(
    ranking: Ranking, rows: Vector[float], leg: Leg, satellite: int, site_count: int
) -> None:
    """Make each site's offer, with the satellite as its owner."""
    for site in range(site_count):
        entry = larger(rows[at(ENTRY, site)], leg.start)
        exit = smaller(rows[at(EXIT, site)], leg.end)
        _write_offer(ranking.arriving, site, leg, entry, exit, 1.0 * satellite)


@inline
def _offer_day(
    service: Service,
    ranking: Ranking,
    site_rows: Vector[float],
    rows: Vector[float],
    leg: Leg,
    days_later: int,
    site_count: int,
) -> bool:
    """Make each site's offer of one local day, counted from its entry's, with that as its owner.

    Return whether any access goes on into the next day.
    """
    going_on_count = 0
    for site in range(site_count):
        entry = larger(rows[at(ENTRY, site)], leg.start)
        exit = smaller(rows[at(EXIT, site)], leg.end)
        local_time_at_opening = service.time_of_day + site_rows[at(LONGITUDE, site)] * (DAY / TURN)
        day = np.floor((entry + local_time_at_opening) * (1 / DAY)) + days_later
        day_start = day * DAY - local_time_at_opening
        day_end = day_start + DAY
        going_on_count += exit > day_end
        entry = larger(entry, day_start)
        exit = smaller(exit, day_end)
        _write_offer(ranking.arriving, site, leg, entry, exit, day)
    return going_on_count > 0


@inline
def _write_offer(
    arriving: Vector[float], site: int, leg: Leg, entry: float, exit: float, owner: float
) -> None:
    """Write the offer of a look that lies in a leg, or none if its exit is before its entry."""
    delivery = larger(entry, leg.downlink_start)
    last_request = smaller(exit, leg.uplink_end)
    if exit < entry:
        delivery = NO_ACCESS
        last_request = NO_ACCESS
    arriving[at(DELIVERY, site)] = delivery
    arriving[at(LAST_REQUEST, site)] = last_request
    arriving[at(OWNER, site)] = owner
