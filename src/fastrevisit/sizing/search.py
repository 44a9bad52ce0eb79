"""The longest wait of many candidate designs over a target, giving up on each as early as it can.

A *probe* is a place that has ruled out designs before. Where regions have different limits, a wait
in a stricter one scores more by the difference, its *handicap*. So one limit serves for all.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ..kernels.runtime.job import Job
from ..kernels.runtime.records import FIELD, NOT_COVERED
from ..planner.encoding import FIELD_OF
from ..planner.jobs.assembly import with_axes
from ..planner.places.areas import LATITUDE, PLACE, Searched
from ..runners.local import Runner
from ..study.study import Study
from .candidates import Candidates, DesignSpace, batch_size, joined, ranked
from .question import Question
from .results import Gauge
from .targets import Target, circles_of, narrowed, searched_target, target_of
from .trials import Trials, draw_rounds, margin_rounds
from .windows import hours_of_slack, shorter_windows

PROMISING = 4  # candidates followed through to set a bound, when there is none yet
MOST_PROBES = 24


class _Places(NamedTuple):
    """Some places of one region, or of the one target."""

    job: Job
    handicap: float  # hours
    rows: np.ndarray
    is_probe: bool  # then it only rules designs out, so samples of a circle will do
    days: float = np.inf  # or only this much of the window, for a bound from below
    only_judges: bool = False  # then a wait within the limit need not be found exactly

    def batch_size(self, designs_each: int) -> int:
        """How many items to solve at once, if each takes so many designs at every place."""
        return batch_size(designs_each * len(self.rows) * max(len(self.job.sites), 1))

    def is_same(self, other: "_Places") -> bool:
        return self.job is other.job and self.rows.tobytes() == other.rows.tobytes()


def _meets(scores: np.ndarray, limit: float) -> np.ndarray:
    """Even with no limit, a design must be covered."""
    return (scores <= limit) & np.isfinite(scores)


class Search:
    """Tries Walker patterns on every orbit, and learns which places rule them out soonest."""

    def __init__(
        self,
        question: Question,
        runner: Runner,
        places_of: Callable[[Study], Target] = target_of,
        then: "Search | Gauge | None" = None,
    ) -> None:
        """Designs that pass at these places must `then` pass at others, or have other results."""
        self._runner = runner
        self._then = then
        self._space = DesignSpace(question)
        self._draw_rounds = draw_rounds(question)
        self._margin_rounds = margin_rounds(question)
        self._slack = hours_of_slack(question.study)
        self._windows = [np.inf]
        # Circles get only the designs that have lasted the whole window at the places themselves.
        if question.may_use_grid and places_of is target_of:
            self._windows[:0] = shorter_windows(question.study)

        self._groups: list[_Places] = []  # every place
        self._probes: list[_Places] = []  # whichever last ruled out most goes first
        for part in sorted(question.by_region(), key=lambda part: part.limit):
            handicap = 0.0
            if not question.has_one_limit:
                handicap = question.limit - part.limit
            job, groups, probes = places_of(part.study)
            self._probes += [
                _Places(job, handicap, row[np.newaxis], is_probe=True) for row in probes
            ]
            if not groups and len(question.limits) > 1:  # another region's probes may oust its own
                groups = [np.array(probes)]
            self._groups += [_Places(job, handicap, rows, is_probe=False) for rows in groups]

    @property
    def hardest_latitude(self) -> float:
        """The one that last ruled out the most designs."""
        return float(self._probes[0].rows[0, LATITUDE])

    def _solve(
        self, places: _Places, rows: np.ndarray, on_grid: Any, limit: float, *inner: Any
    ) -> tuple[Any, Any]:
        """Each design's score and worst latitude, with the places and any `inner` axis fastest.

        A score is exact up to the limit. Beyond it, and for an impossible orbit, it may be inf.
        """
        is_whole_window = places.days == np.inf
        slack = 0.0 if is_whole_window else self._slack
        rows[:, FIELD["days"]] = np.minimum(rows[:, FIELD["days"]], places.days)
        rows[:, FIELD["requirement"]] = max(limit + slack - places.handicap, 0.0)
        rows[:, FIELD["give_up_above"]] = rows[:, FIELD["requirement"]]
        if places.only_judges and limit < np.inf:
            rows[:, FIELD["settle_below"]] = rows[:, FIELD["requirement"]]
        rows[:, FIELD["samples_suffice"]] = places.is_probe
        axes = [(0, rows), (PLACE, places.rows), *inner]
        job = with_axes(places.job, axes, on_grid.reshape(-1, *[1] * (len(axes) - 1)))
        cells = self._runner.run(job).reshape(job.designs, -1)
        hours = cells["max_revisit"]
        if not is_whole_window:  # a place that is not seen yet may be seen later
            hours = np.where(cells["status"] == NOT_COVERED, 24 * places.days, hours)
        scores = hours.max(axis=1) - slack + places.handicap
        return np.where(np.isnan(scores), np.inf, scores), cells["worst_latitude"][:, 0]

    def candidates(self, patterns: np.ndarray, limit: Callable[[], float]) -> Iterator[Candidates]:
        """In batches, these patterns on each orbit, if they meet the limit at the first probe."""
        for orbits in self._space.orbit_batches(self._probes[0].batch_size(len(patterns))):
            probe = self._probes[0]._replace(days=self._windows[0])
            rows, on_grid = self._space.orbit_rows(probe.job.base, orbits)
            rows[:, FIELD["draw"]] = self._draw_rounds[0].draws[0]
            scores, _ = self._solve(probe, rows, on_grid, limit(), (FIELD_OF["walker"], patterns))

            kept = np.flatnonzero(_meets(scores, limit()))
            orbit_index, pattern_index = np.divmod(kept, len(patterns))
            yield Candidates(orbits[orbit_index], patterns[pattern_index], scores[kept])

    def _worst(
        self, candidates: Candidates, places: _Places, trials: Trials, limit: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each one's worst score over these places and trials, and the row of where that is."""
        rows, on_grid, owners = self._space.trial_rows(places.job.base, candidates, trials)
        worst_scores = np.zeros(candidates.size)  # as it stays for one that has no such trial
        if not len(rows):
            return worst_scores, places.rows[np.zeros(candidates.size, int)]
        scores, latitudes = self._solve(places, rows, on_grid, limit)

        owners = np.repeat(owners, len(places.rows))
        np.maximum.at(worst_scores, owners, scores)
        at_worst = np.flatnonzero(scores == worst_scores[owners])
        worst = np.zeros(candidates.size, int)
        worst[owners[at_worst]] = at_worst
        return worst_scores, narrowed(places.rows[worst % len(places.rows)], latitudes[worst])

    def _probed(
        self, candidates: Candidates, probe: _Places, trials: Trials, limit: float
    ) -> Candidates:
        """Those that meet the limit at one place."""
        scores = candidates.scores.copy()
        size = probe.batch_size(trials.size)
        for start in range(0, len(scores), size):
            batch = slice(start, start + size)
            found, _ = self._worst(candidates.take(batch), probe, trials, limit)
            scores[batch] = np.maximum(scores[batch], found)
        return candidates._replace(scores=scores).take(_meets(scores, limit))

    def _keep_probe(self, probe: _Places) -> None:
        """Put it second, behind the one that has ruled out most."""
        probe = probe._replace(days=np.inf)
        others = [other for other in self._probes if not other.is_same(probe)]
        self._probes = [*others[:1], probe, *others[1:]][:MOST_PROBES]

    def _checked(
        self, candidates: Candidates, places: _Places, trials: Trials, limit: float
    ) -> Candidates:
        """Those that meet the limit at all these places.

        They are taken in growing batches. A place that refutes one is tried at once on the rest.
        """
        passed = []
        largest_batch = places.batch_size(trials.size)
        size = min(self._runner.threads, largest_batch)
        while candidates.size:
            batch = candidates.first(size)
            candidates = candidates.after_first(size)
            scores, worst_rows = self._worst(batch, places, trials, limit)
            holds = _meets(scores, limit)
            batch = batch._replace(scores=np.maximum(batch.scores, scores))
            passed.append(batch.take(holds))
            if not holds.all():
                probe = places._replace(rows=worst_rows[[holds.argmin()]], is_probe=True)
                candidates = self._probed(candidates, probe, trials, limit)
                self._keep_probe(probe)
            size = min(2 * size, largest_batch)
        return joined(passed)

    def _screened(self, candidates: Candidates, limit: float) -> Candidates:
        """Those that meet the limit at every probe. The hardest probe and draw then go first."""
        screens = [(trials, probe) for probe in self._probes for trials in self._draw_rounds]
        screens += product(self._margin_rounds, self._probes)
        hardest_trials, hardest_probe = screens[0]
        most_ruled_out = 0
        for days, (trials, probe) in product(self._windows, screens):
            count = candidates.size
            if count == 0:
                break
            candidates = self._probed(candidates, probe._replace(days=days), trials, limit)
            ruled_out = count - candidates.size
            if ruled_out > most_ruled_out:
                hardest_trials = trials
                hardest_probe = probe
                most_ruled_out = ruled_out
        self._probes.sort(key=lambda probe: probe is not hardest_probe)
        self._draw_rounds.sort(key=lambda trials: trials is not hardest_trials)
        return candidates

    def within(self, candidates: Candidates, limit: float, only_judges: bool = False) -> Candidates:
        """Return those that meet the limit everywhere and have the required results.

        Their scores are exact, or with `only_judges` bounds from below.
        """
        candidates = self._screened(candidates, limit)
        rounds = self._draw_rounds + self._margin_rounds
        for days, trials, places in product(self._windows, rounds, self._groups):
            places = places._replace(days=days, only_judges=only_judges or days < np.inf)
            candidates = self._checked(candidates, places, trials, limit)
        if self._then is None or not candidates.size:
            return candidates
        if isinstance(self._then, Search):
            return self._then.within(candidates, limit, only_judges)
        return self._then.meeting(candidates)

    def all_within(self, patterns: np.ndarray, limit: float, only_judges: bool) -> Candidates:
        """The same for these patterns on every orbit."""
        batches = self.candidates(patterns, lambda: limit)
        return joined([self.within(batch, limit, only_judges) for batch in batches])

    def worst_in_band(
        self, candidates: Candidates, south: float, north: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each one's longest wait over a band in every trial, and its latitude."""
        band = searched_target(self._probes[0].job, south, north, Searched.IN_LATITUDE)
        places = _Places(band.job, 0.0, band.groups[0], is_probe=False)
        rounds = self._draw_rounds + self._margin_rounds
        found = [self._worst(candidates, places, trials, np.inf) for trials in rounds]
        hours, rows = map(np.array, zip(*found, strict=True))
        return hours.max(axis=0), rows[hours.argmax(axis=0), np.arange(candidates.size), LATITUDE]

    def best(self, patterns: np.ndarray, limit: float = np.inf) -> Candidates:
        """The one best design with these patterns, if any is within the limit. Branch and bound."""
        found = []
        for batch in self.candidates(patterns, lambda: limit):  # noqa: B023
            batch = batch.take(np.argsort(batch.scores, kind="stable"))
            count = PROMISING
            while batch.size:
                holding = self.within(batch.first(count), limit)
                found.append(holding)
                limit = holding.scores.min(initial=limit)
                batch = batch.after_first(count)
                batch = batch.take(batch.scores <= limit)
                count *= 8
        return ranked(joined(found)).first(1)


def search_for(question: Question, runner: Runner, gauge: Gauge | None) -> Search:
    """Return the search of wherever the wait must be short enough, followed by the `gauge`."""
    if not question.widens:
        return Search(question, runner, then=gauge)
    circles = Search(question, runner, circles_of, then=gauge)
    if not question.may_use_grid:
        return circles  # which rule out all that the places on them do, at no more cost
    # On the grid a circle is far dearer, and its samples may pass on either side of a site.
    return Search(question, runner, then=circles)
