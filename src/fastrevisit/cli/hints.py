"""A line for a design whose result hangs on its exact altitude."""

import os
import time
from contextlib import suppress
from math import cos, inf, radians
from typing import Any

from ..api.repeats import NEARBY, Cycle, cycles_between
from ..api.result import Result
from ..api.single import revisit
from ..design.lookup import Values, value_of
from ..design.methods import may_hand_over
from ..design.schema.metrics import default_metrics
from ..design.study import parse_values
from ..design.text.errors import InputError, without_notices
from ..design.text.paths import as_file_name
from ..planner.assembly import make_job
from ..planner.cost import seconds_a_design
from ..runners import first_answers

SENSITIVE_RATIO = 1.25  # the longest wait nearby, over the shortest
BUDGET_SECONDS = 0.5  # seconds, by the planner's generous guess, so that the same design always gets the same hint
TIMEOUT = 2.0  # seconds by the clock, in case that guess is wrong
PLAIN_TIMEOUT = 0.8  # the same, while designs run as plain Python
ALTITUDE_STEPS = (0.5, 1.0, 2.5, 5.0, 10.0)  # km
LONGEST_CYCLE, MOST_NAMED = 30, 4
_OUR_ALTITUDE = "Published altitudes are often measured otherwise than ours, the mean semi-major axis minus 6378.137 km."


class _Trials:
    """The same design in other orbits, as far as that is cheap."""

    def __init__(self, given: dict[str, Any], values: Values, result: Result) -> None:
        if may_hand_over(values) and result.method == "continuous":
            # A neighbour that is handed over would have to compile the grid method.
            given, values = given | {"method": "continuous"}, values | {"method": "continuous"}
        self._given = {
            name: value for name, value in given.items() if name not in ("altitude", "metrics")
        }
        self._values = {name: value for name, value in values.items() if name != "altitude"}
        job = make_job(values, default_metrics(values))
        self._needs = job.needs
        self.affordable = int(BUDGET_SECONDS / seconds_a_design(values, job))
        patience = TIMEOUT
        if (
            seconds_per_call := first_answers.seconds_per_call()
        ):  # nothing is compiled yet, and a hint is no reason to
            patience = min(PLAIN_TIMEOUT, first_answers.seconds_left() - 2 * seconds_per_call)
            self.affordable = min(self.affordable, int(patience / seconds_per_call))
        self._deadline = time.monotonic() + patience

    def wait(self, **orbit: Any) -> float | None:
        """None if it is not to be had cheaply, or there is no such orbit."""
        if self.affordable < 1 or time.monotonic() > self._deadline:
            return None
        self.affordable -= 1
        values = self._values | orbit
        with suppress(InputError):
            needs = make_job(values, default_metrics(values)).needs
            if all(loaded or not needed for needed, loaded in zip(needs, self._needs, strict=True)):
                return revisit(**self._given, **orbit).max_revisit
        return None


def _waits_nearby(trials: _Trials, altitude: float) -> dict[float, float]:
    """By altitude, at the finest step that can be afforded."""
    step = next((step for step in ALTITUDE_STEPS if 2 * NEARBY / step <= trials.affordable), None)
    if step is None:
        return {}
    altitudes = [
        altitude + side * step * count
        for count in range(round(NEARBY / step), 0, -1)
        for side in (-1, 1)
    ]
    return {each: wait for each in altitudes if (wait := trials.wait(altitude=each)) is not None}


def _swath_spans_tracks(cycle: Cycle, values: Values) -> bool:
    return cycle.track_spacing * cos(radians(values.get("latitude", 0.0))) <= values.get(
        "swath", inf
    )


def _repeats_nearby(trials: _Trials, values: Values) -> list[str]:
    """The shortest cycles that leave no hole, since a mission picks one of those; then the shortest of the rest."""
    orbit: Values = {
        name: values[name] for name in ("inclination", "eccentricity") if name in values
    }
    longest = max(1, min(LONGEST_CYCLE, int(value_of(values, "days"))))
    cycles = cycles_between(
        orbit, values["altitude"] - NEARBY, values["altitude"] + NEARBY, longest
    )
    if trials.affordable < len(cycles):
        trials.affordable = 0  # waits for all of them, or for none
    waits = {cycle: trials.wait(repeat=cycle.repeat) for cycle in cycles}

    def leaves_holes(cycle: Cycle) -> bool:
        return (
            not _swath_spans_tracks(cycle, values) if waits[cycle] is None else waits[cycle] == inf
        )

    def described(cycle: Cycle) -> str:
        wait = waits[cycle]
        outcome = (
            f"tracks {cycle.track_spacing:.0f} km apart" if wait is None else _format_wait(wait)
        )
        return f"{cycle.repeat} ({cycle.altitude:.1f} km, {outcome})"

    return [described(cycle) for cycle in sorted(cycles, key=leaves_holes)[:MOST_NAMED]]


def _format_wait(wait: float) -> str:
    return "not covered" if wait == inf else f"{wait:.1f} h" if wait >= 10 else f"{wait:.3g} h"


def _compose(given: dict[str, Any], result: Result) -> str:
    design = {name: value for name, value in given.items() if name not in ("metrics", "threads")}
    values = parse_values(design, sweepable=())
    trials = _Trials(given, values, result)
    waits = _waits_nearby(trials, values["altitude"]) | {values["altitude"]: result.max_revisit}
    least, most = min(waits.values()), max(waits.values())
    if result.status != "not_covered" and most <= SENSITIVE_RATIO * least:
        return ""
    sentences = []
    if len(waits) > 1:
        spread = (
            f"runs from {_format_wait(least)} to {_format_wait(most)}"
            if least < inf
            else "stays infinite"
        )
        sentences.append(
            f"At {len(waits)} altitudes from {min(waits):g} to {max(waits):g} km, max_revisit {spread}."
        )
    if repeats := _repeats_nearby(trials, values):
        sentences += [
            f"Repeat orbits within {NEARBY:g} km, for --repeat: {', '.join(repeats)}.",
            _OUR_ALTITUDE,
        ]
    return " ".join(sentences)


def _is_stream(value: Any) -> bool:
    """A pipe cannot be read a second time, and may block whoever tries."""
    path = as_file_name(value) if isinstance(value, str) else ""
    return os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))


def altitude_hint(given: dict[str, Any], result: Result) -> str:
    """Empty unless the design is not covered, or its wait changes by over a quarter within 10 km."""
    if (
        "altitude" not in given
        or result.status == "out_of_reach"
        or any(map(_is_stream, given.values()))
    ):
        return ""
    with suppress(Exception), without_notices():  # the result stands, whatever becomes of its hint
        return _compose(given, result)
    return ""
