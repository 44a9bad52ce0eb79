"""Searches site by site for a swath's or a radar's closest approaches.

This serves orbits too eccentric or too high for the approaches to form a curve. Their template is
that of a wider footprint, whose accesses only bound the search.
"""

from ...geometry.closest import SiteInRevolution, next_approach
from ...geometry.footprint import make_sensor
from ...geometry.pass_bounds import approach_time_margin
from ...runtime.primitives import as_int64
from ...runtime.records import INSTANT, NO_ACCESS
from ..gaps.gap_counter import GapCounter
from ..passes.pass_orbits import orbit_of_pass
from ..rows import ENTRY, EXIT, LONGITUDE, SEARCH_FROM, SEARCH_TO, at
from .events import Event
from .runs import padded_sites
from .scenario import Scenario

# A search reaches so far (s) back into the previous revolution: an approach may lie right between.
REVOLUTION_OVERLAP = 0.1 * INSTANT
RESUME_AFTER = 1.0  # s past one approach, from which the next is looked for


def next_approaches(scenario: Scenario, counter: GapCounter, run: Event, search_round: int) -> None:
    """Put each site's next closest approach (s), or NO_ACCESS, in the double rows ENTRY and EXIT.

    In round 0 those rows give the intervals to search, and each later round goes on from the last.
    Sets the series' `found_approaches` to whether any site had one.
    """
    series = scenario.pass_series[run.series_index]
    rows = counter.double_rows
    first_site, site_count = padded_sites(run)
    orbit, perigee = orbit_of_pass(scenario.ephemeris, series, series.next_pass - 1, False)
    sensor = make_sensor(series)
    time_margin, _ = approach_time_margin(orbit, sensor)

    series.found_approaches = False
    for site in range(as_int64(run.first_site) - first_site, as_int64(run.end_site) - first_site):
        if search_round == 0:
            rows[at(SEARCH_FROM, site)] = rows[at(ENTRY, site)]
            rows[at(SEARCH_TO, site)] = rows[at(EXIT, site)]
        start = rows[at(SEARCH_FROM, site)]
        stop = rows[at(SEARCH_TO, site)]
        time = NO_ACCESS
        if 0 <= start < stop:
            start = max(start - REVOLUTION_OVERLAP, INSTANT)
            longitude = counter.site_rows[at(LONGITUDE, first_site + site)] - run.shift
            sighting = SiteInRevolution(orbit, sensor, perigee, longitude, time_margin)
            time = run.delay + next_approach(sighting, start - run.delay, stop - run.delay)
        rows[at(SEARCH_FROM, site)] = time + RESUME_AFTER
        if time >= 0:
            series.found_approaches = True
        else:
            time = NO_ACCESS
        rows[at(ENTRY, site)] = time
        rows[at(EXIT, site)] = time

    for site in range(site_count):  # the padding may hold gaps from the round before
        if not run.first_site <= first_site + site < run.end_site:
            rows[at(ENTRY, site)] = NO_ACCESS
            rows[at(EXIT, site)] = NO_ACCESS
