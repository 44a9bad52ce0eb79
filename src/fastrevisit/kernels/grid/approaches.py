"""Narrowing a run's accesses to closest approaches, on orbits too eccentric or too high for a curve of them."""

from ..geometry.closest import Sighting, next_approach
from ..geometry.footprint import approach_blur, make_sensor
from ..runtime.primitives import whole
from ..runtime.units import INSTANT, NONE
from .events import Event
from .gap_counter import ENTRY, EXIT, SEARCH_FROM, SEARCH_TO, SITE, Tally, at
from .passes import orbit_of_pass
from .runs import padded
from .scenario import Scene


def next_approaches(scene: Scene, tally: Tally, run: Event) -> None:
    """Replace each access by its next closest approach. Once none is left, the run is marked as spent."""
    stream, rows, base = scene.streams[run.stream], tally.run, padded(run)[0]
    (orbit, perigee), sensor = (
        orbit_of_pass(scene.knots, stream, stream.next_pass - 1, False),
        make_sensor(stream),
    )
    blur, found = approach_blur(orbit, sensor)[0], False
    for site in range(whole(run.first) - base, whole(run.end) - base):
        if run.rounds == 0:
            rows[at(SEARCH_FROM, site)], rows[at(SEARCH_TO, site)] = (
                rows[at(ENTRY, site)],
                rows[at(EXIT, site)],
            )
        start, stop, time = rows[at(SEARCH_FROM, site)], rows[at(SEARCH_TO, site)], NONE
        if 0 <= start < stop:
            # Reach a little past the seam between revolutions, where an approach may lie exactly.
            start = max(start - 0.1 * INSTANT, INSTANT) - run.delay
            sighting = Sighting(
                orbit, sensor, perigee, tally.rows[at(SITE, base + site)] - run.shift, blur
            )
            time = run.delay + next_approach(sighting, start, stop - run.delay)
        rows[at(ENTRY, site)] = rows[at(EXIT, site)] = time if time >= 0 else NONE
        rows[at(SEARCH_FROM, site)] = time + 1.0
        found |= time >= 0
    for site in range(padded(run)[1]):  # the padding may hold gaps from the round before
        if not run.first <= base + site < run.end:
            rows[at(ENTRY, site)] = rows[at(EXIT, site)] = NONE
    run.rounds = run.rounds + 1 if found else -1
