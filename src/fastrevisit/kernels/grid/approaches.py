"""Narrowing a run's accesses to closest approaches, on orbits too eccentric or too high for a curve of them."""

from ..geometry.closest import SiteInRevolution, next_approach
from ..geometry.footprint import approach_time_margin, make_sensor
from ..runtime.primitives import as_int64
from ..runtime.units import INSTANT, NO_ACCESS
from .events import Event
from .gap_counter import GapCounter
from .passes import orbit_of_pass
from .rows import ENTRY, EXIT, SEARCH_FROM, SEARCH_TO, SITE, at
from .runs import padded
from .scenario import Scenario


def next_approaches(scenario: Scenario, counter: GapCounter, run: Event) -> None:
    """Replace each access by its next closest approach. Once none is left, the run is marked as spent."""
    series, rows, base = scenario.pass_series[run.series], counter.run, padded(run)[0]
    (orbit, perigee), sensor = (
        orbit_of_pass(scenario.ephemeris, series, series.next_pass - 1, False),
        make_sensor(series),
    )
    time_margin, found = approach_time_margin(orbit, sensor)[0], False
    for site in range(as_int64(run.first) - base, as_int64(run.end) - base):
        if run.rounds == 0:
            rows[at(SEARCH_FROM, site)], rows[at(SEARCH_TO, site)] = (
                rows[at(ENTRY, site)],
                rows[at(EXIT, site)],
            )
        start, stop, time = rows[at(SEARCH_FROM, site)], rows[at(SEARCH_TO, site)], NO_ACCESS
        if 0 <= start < stop:
            # Reach a little past the seam between revolutions, where an approach may lie exactly.
            start = max(start - 0.1 * INSTANT, INSTANT) - run.delay
            sighting = SiteInRevolution(
                orbit, sensor, perigee, counter.rows[at(SITE, base + site)] - run.shift, time_margin
            )
            time = run.delay + next_approach(sighting, start, stop - run.delay)
        rows[at(ENTRY, site)] = rows[at(EXIT, site)] = time if time >= 0 else NO_ACCESS
        rows[at(SEARCH_FROM, site)] = time + 1.0
        found |= time >= 0
    for site in range(padded(run)[1]):  # the padding may hold gaps from the round before
        if not run.first <= base + site < run.end:
            rows[at(ENTRY, site)] = rows[at(EXIT, site)] = NO_ACCESS
    run.rounds = run.rounds + 1 if found else -1
