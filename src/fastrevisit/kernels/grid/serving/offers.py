"""Turns a satellite's accesses into offers, for ranking.py, one run of sites at a time.

See "Deliveries" in kernels/README.md. An *offer* serves each request made up to its *last request*,
at its *delivery* or at once. A *leg* is a time in which the satellite's last uplink and its next
downlink stay the same. Each part of an access that lies in one leg makes one offer:

    delivery     = the later of its entry and the downlink's start
    last request = the earlier of its exit and the uplink's end

A first look takes its requests even if no downlink is left. Its delivery is then the window's end.

Under clouds, a camera makes an offer of its own in each of the weather's days. Times are in
seconds, and the loops over sites vectorise.
"""

from typing import NamedTuple

import numpy as np

from ....units import DAY
from ...runtime.compiler import inline, kernel
from ...runtime.primitives import larger, smaller, unsigned
from ...runtime.records import DOWNLINK, NO_ACCESS, UPLINK
from ...runtime.types import Vector
from ..rows import ENTRY, EXIT, WEATHER_TIME, RunSource, at
from .first_look import rank_first_looks
from .ranking import DELIVERY, LAST_REQUEST, LOOK, OWNER, RADAR, Ranking, rank_arriving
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
    while downlink < downlinks.end or service.first_look:
        downlink_opens = service.window
        downlink_closes = np.inf
        if downlink < downlinks.end:
            downlink_opens = contacts[unsigned(downlink)].start
            downlink_closes = contacts[unsigned(downlink)].end - margin
        next_uplink_opens = np.inf
        if uplink + 1 < uplinks.end:
            next_uplink_opens = contacts[unsigned(uplink + 1)].start + margin
        end = min(downlink_closes, next_uplink_opens)

        if uplink >= uplinks.first:
            uplink_end = contacts[unsigned(uplink)].end
            leg = Leg(start, end, uplink_end, downlink_opens)
            if not _count_leg(
                service, ranking, site_rows, rows, leg, source, first_site, site_count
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
    source: RunSource,
    first_site: int,
    site_count: int,
) -> bool:
    """Rank the offers of what the accesses have in one leg. Return False if one is out of order."""
    days_later = 0
    while True:
        goes_on = False
        if not ranking.ranks_days:
            # Only losses tell satellites apart. With one owner, first_look.py keeps fewer rivals.
            _offer_leg(ranking, rows, leg, 1.0 * source.satellite * (ranking.lost > 0), site_count)
        elif source.is_radar:
            _offer_leg(ranking, rows, leg, RADAR, site_count)
        else:
            goes_on = _offer_day(ranking, site_rows[first_site:], rows, leg, days_later, site_count)
        if service.first_look:
            in_order = rank_first_looks(ranking, site_rows, service.window, first_site, site_count)
        else:
            in_order = rank_arriving(ranking, site_rows, first_site, site_count)
        if not in_order:
            return False
        if not goes_on:
            return True
        days_later += 1


@inline
def _offer_leg(
    ranking: Ranking, rows: Vector[float], leg: Leg, owner: float, site_count: int
) -> None:
    """Make each site's offer, with the same owner for all."""
    for site in range(site_count):
        entry = larger(rows[at(ENTRY, site)], leg.start)
        exit = smaller(rows[at(EXIT, site)], leg.end)
        _write_offer(ranking.arriving, site, leg, entry, exit, owner)


@inline
def _offer_day(
    ranking: Ranking,
    site_rows: Vector[float],
    rows: Vector[float],
    leg: Leg,
    days_later: int,
    site_count: int,
) -> bool:
    """Make each site's offer of one day of weather, counted from its entry's. The day owns it.

    Return whether any access goes on into the next day.
    """
    going_on_count = 0
    for site in range(site_count):
        entry = larger(rows[at(ENTRY, site)], leg.start)
        exit = smaller(rows[at(EXIT, site)], leg.end)
        time_at_opening = site_rows[at(WEATHER_TIME, site)]
        day = np.floor((entry + time_at_opening) * (1 / DAY)) + days_later
        day_start = day * DAY - time_at_opening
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
        entry = NO_ACCESS
    arriving[at(DELIVERY, site)] = delivery
    arriving[at(LAST_REQUEST, site)] = last_request
    arriving[at(OWNER, site)] = owner
    arriving[at(LOOK, site)] = entry
