"""A line for a design whose result hangs on its exact altitude."""

import time
from contextlib import suppress
from math import cos, inf, radians
from typing import Any

from ..api.repeats import NEARBY, Cycle, cycles_between
from ..api.result import Result
from ..api.single import solve_design
from ..errors import InputError, without_notices
from ..planner.jobs.assembly import make_job
from ..planner.jobs.cost import seconds_a_design
from ..runners import first_answers
from ..study.inputs import OF_DELIVERY
from ..study.methods import may_hand_over
from ..study.schema.metrics import default_metrics
from ..study.study import Study, Values

SENSITIVE_RATIO = 1.25  # the longest wait nearby, over the shortest
BUDGET_SECONDS = 0.5  # by the planner's guess, so that a design always gets the same hint
TIMEOUT = 2.0  # seconds by the clock, in case that guess is wrong
PLAIN_TIMEOUT = 0.8  # the same, while designs run as plain Python
ALTITUDE_STEPS = (0.5, 1.0, 2.5, 5.0, 10.0)  # km
LONGEST_CYCLE = 30  # days
MOST_NAMED = 4  # cycles
_OUR_ALTITUDE = (
    "Published altitudes are often measured otherwise than ours, the mean semi-major axis minus "
    "6378.137 km."
)


class _Trials:
    """Runs of one design in other orbits, for as long as they are cheap."""

    def __init__(self, study: Study, result: Result, threads: Any) -> None:
        if may_hand_over(study) and result.method == "continuous":
            # A neighbour that is handed over would have to compile the grid method.
            study = study.with_values(method="continuous")
        self._study = study.without("altitude")
        self._threads = threads
        job = make_job(study, default_metrics(study.given))
        self._needs = job.needs

        self.affordable = int(BUDGET_SECONDS / seconds_a_design(study, job))
        timeout = TIMEOUT
        plain_seconds = first_answers.seconds_per_call()
        if plain_seconds:  # nothing is compiled yet, and a hint is no reason to compile
            timeout = min(PLAIN_TIMEOUT, first_answers.seconds_left() - 2 * plain_seconds)
            self.affordable = min(self.affordable, int(timeout / plain_seconds))
        self._deadline = time.monotonic() + timeout

    def wait(self, **orbit: Any) -> float | None:
        """Return the design's longest wait in another orbit, given by its `altitude` or `repeat`.

        The wait is None if it cannot be found cheaply, or if there is no such orbit.
        """
        if self.affordable < 1 or time.monotonic() > self._deadline:
            return None
        self.affordable -= 1
        study = self._study.with_values(**orbit)
        with suppress(InputError):
            needs = make_job(study, default_metrics(study.given)).needs
            if all(loaded or not needed for needed, loaded in zip(needs, self._needs, strict=True)):
                return solve_design(study, threads=self._threads).max_revisit
        return None


def _waits_nearby(trials: _Trials, altitude: float) -> dict[float, float]:
    """Return the longest wait by altitude near this one, at the finest affordable step."""
    steps = [step for step in ALTITUDE_STEPS if 2 * NEARBY / step <= trials.affordable]
    if not steps:
        return {}
    step = steps[0]
    waits = {}
    for count in range(round(NEARBY / step), 0, -1):
        for nearby in (altitude - step * count, altitude + step * count):
            wait = trials.wait(altitude=nearby)
            if wait is not None:
                waits[nearby] = wait
    return waits


def _swath_spans_tracks(cycle: Cycle, study: Study) -> bool:
    spacing = cycle.track_spacing * cos(radians(study.value("latitude") or 0.0))
    return spacing <= (study.value("swath") or inf)


def _repeats_nearby(trials: _Trials, study: Study) -> list[str]:
    """Describe the shortest repeat cycles near the design's altitude.

    Those that leave no hole in the coverage come first, since a mission picks such a cycle.
    """
    orbit: Values = {
        name: study.value(name) for name in ("inclination", "eccentricity") if study.gives(name)
    }
    altitude = study.value("altitude")
    longest = max(1, min(LONGEST_CYCLE, int(study.value("days"))))
    cycles = cycles_between(orbit, altitude - NEARBY, altitude + NEARBY, longest)
    if trials.affordable < len(cycles):
        trials.affordable = 0  # waits for all of them, or for none
    waits = {cycle: trials.wait(repeat=cycle.repeat) for cycle in cycles}

    def leaves_holes(cycle: Cycle) -> bool:
        if waits[cycle] is None:
            return not _swath_spans_tracks(cycle, study)
        return waits[cycle] == inf

    def described(cycle: Cycle) -> str:
        wait = waits[cycle]
        if wait is None:
            outcome = f"tracks {cycle.track_spacing:.0f} km apart"
        else:
            outcome = _format_wait(wait)
        return f"{cycle.repeat} ({cycle.altitude:.1f} km, {outcome})"

    return [described(cycle) for cycle in sorted(cycles, key=leaves_holes)[:MOST_NAMED]]


def _format_wait(wait: float) -> str:
    if wait == inf:
        return "not covered"
    if wait >= 10:
        return f"{wait:.1f} h"
    return f"{wait:.3g} h"


def _compose(study: Study, result: Result, threads: Any) -> str:
    """Return the text of the hint, which is empty if nearby altitudes do about as well."""
    trials = _Trials(study, result, threads)
    waits = _waits_nearby(trials, study.value("altitude"))
    waits[study.value("altitude")] = result.max_revisit
    least = min(waits.values())
    most = max(waits.values())
    if result.status != "not_covered" and most <= SENSITIVE_RATIO * least:
        return ""

    sentences = []
    if len(waits) > 1:
        altitudes = f"{len(waits)} altitudes from {min(waits):g} to {max(waits):g} km"
        spread = "stays infinite"
        if least < inf:
            spread = f"runs from {_format_wait(least)} to {_format_wait(most)}"
        sentences.append(f"At {altitudes}, max_revisit {spread}.")
    repeats = _repeats_nearby(trials, study)
    if repeats:
        sentences.append(f"Repeat orbits within {NEARBY:g} km, for --repeat: {', '.join(repeats)}.")
        sentences.append(_OUR_ALTITUDE)
    return " ".join(sentences)


def altitude_hint(study: Study, result: Result, threads: Any = None) -> str:
    """Return a hint on how the design fares at nearby altitudes and in nearby repeat orbits.

    The hint is empty unless the design is not covered, or its wait varies by over a quarter within
    10 km.
    """
    if not study.gives("altitude") or not study.has_target or result.status == "out_of_reach":
        return ""
    all_are_lost = study.value("lost") >= study.value("walker").satellites
    if all_are_lost and not study.fleet.alongside:  # then no altitude is to blame
        return ""
    with suppress(Exception), without_notices():  # the result stands, whatever becomes of its hint
        return _compose(study.without(*OF_DELIVERY), result, threads)
    return ""
