"""The longest wait of many candidate designs over a target, giving up on each as early as it can.

A *probe* is a place that has ruled out designs before. Where regions have different limits, a wait
in a stricter one scores more by the difference. So the loosest limit serves for all.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ..kernels.runtime.records import FIELD, NOT_COVERED
from ..planner.encoding import FIELD_OF
from ..planner.places.areas import LATITUDE, Searched
from ..runners.local import Runner
from ..study.study import Study
from .candidates import Candidates, batch_size, joined, ranked
from .evaluation import Evaluator, Shortcuts
from .question import Question
from .results import Gauge
from .targets import Places, Target, circles_of, narrowed, searched_target, target_of
from .trials import Trials, draw_rounds, margin_rounds
from .windows import hours_of_slack, shorter_windows

PROMISING = 4  # candidates followed through to set a bound, when there is none yet
MOST_PROBES = 24


class _Test(NamedTuple):
    """A test of the longest wait, at some places of one region or of the one target."""

    places: Places
    stricter_by: float  # hours by which the limit there is under the question's
    is_probe: bool  # then it only rules designs out, so samples of a circle will do
    days: float = np.inf  # or only this much of the window, for a bound from below
    only_judges: bool = False  # then a wait within the limit need not be found exactly

    def at(self, row: np.ndarray) -> "_Test":
        """Return the probe at one row of these places."""
        return self._replace(places=Places(self.places.job, row[np.newaxis]), is_probe=True)

    def has_places_of(self, other: "_Test") -> bool:
        has_same_rows = self.places.rows.tobytes() == other.places.rows.tobytes()
        return has_same_rows and self.places.job is other.places.job


def _meets(scores: np.ndarray, limit: float) -> np.ndarray:
    """Return whether each score is within the limit. Even with no limit, it must be finite."""
    return (scores <= limit) & np.isfinite(scores)


class Search:
    """A search that tries Walker patterns on every orbit, and learns which places rule them out."""

    def __init__(
        self,
        question: Question,
        runner: Runner,
        places_of: Callable[[Study], Target] = target_of,
        then: "Search | Gauge | None" = None,
    ) -> None:
        """Prepare to search the places that `places_of` gives for each of the question's regions.

        Designs that pass there must `then` pass another search, or have a gauge's required results.
        """
        self._runner = runner
        self._then = then
        self._evaluator = Evaluator(question, runner)
        self._draw_rounds = draw_rounds(question)
        self._margin_rounds = margin_rounds(question)
        self._slack = hours_of_slack(question.study)
        self._windows = [np.inf]
        # Circles get only the designs that have lasted the whole window at the places themselves.
        if question.may_use_grid and places_of is target_of:
            self._windows[:0] = shorter_windows(question.study)

        self._groups: list[_Test] = []  # every place
        self._probes: list[_Test] = []  # whichever last ruled out most goes first
        for part in sorted(question.by_region(), key=lambda part: part.limit):
            stricter_by = 0.0
            if not question.has_one_limit:
                stricter_by = question.limit - part.limit
            job, groups, probes = places_of(part.study)
            self._probes += [
                _Test(Places(job, row[np.newaxis]), stricter_by, is_probe=True) for row in probes
            ]
            if not groups and len(question.limits) > 1:  # another region's probes may oust its own
                groups = [np.array(probes)]
            self._groups += [
                _Test(Places(job, rows), stricter_by, is_probe=False) for rows in groups
            ]

    @property
    def hardest_latitude(self) -> float:
        """The latitude of the probe that last ruled out the most designs."""
        return float(self._probes[0].places.rows[0, LATITUDE])

    def _slack_of(self, test: _Test) -> float:
        """Return the hours by which a test's wait may exceed that of the whole window."""
        return 0.0 if test.days == np.inf else self._slack

    def _shortcuts(self, test: _Test, limit: float) -> Shortcuts:
        """Return shortcuts that leave a score exact up to the limit."""
        hours = max(limit + self._slack_of(test) - test.stricter_by, 0.0)
        settled = hours if test.only_judges and limit < np.inf else 0.0
        return Shortcuts(hours, hours, settled, samples_suffice=test.is_probe, days=test.days)

    def _scoring(self, test: _Test, cells: np.ndarray) -> np.ndarray:
        """Score cells by their longest waits. An impossible orbit gets an infinite score."""
        hours = cells["max_revisit"]
        if test.days < np.inf:  # a place that is not seen yet may be seen later
            hours = np.where(cells["status"] == NOT_COVERED, 24 * test.days, hours)
        scores = hours - self._slack_of(test) + test.stricter_by
        return np.where(np.isnan(scores), np.inf, scores)[..., np.newaxis]

    def candidates(self, patterns: np.ndarray, limit: Callable[[], float]) -> Iterator[Candidates]:
        """Yield in batches these patterns on each orbit, if they pass at the first probe."""
        space = self._evaluator.space
        for orbits in space.orbit_batches(batch_size(len(patterns) * self._probes[0].places.cells)):
            probe = self._probes[0]._replace(days=self._windows[0])
            designs, on_grid = space.orbit_rows(probe.places.job.base, orbits)
            designs[:, FIELD["draw"]] = self._draw_rounds[0].draws[0]
            shortcuts = self._shortcuts(probe, limit())
            pattern_axis = (FIELD_OF["walker"], patterns)
            cells = self._evaluator.run(probe.places, designs, on_grid, shortcuts, pattern_axis)
            scores = self._scoring(probe, cells).max(axis=(1, 2))
            kept = np.flatnonzero(_meets(scores, limit()))
            orbit_index, pattern_index = np.divmod(kept, len(patterns))
            yield Candidates(orbits[orbit_index], patterns[pattern_index], scores[kept])

    def _worst(
        self, candidates: Candidates, test: _Test, trials: Trials, limit: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return each candidate's worst score in a test and these trials, and that place's row."""
        shortcuts = self._shortcuts(test, limit)
        scoring = partial(self._scoring, test)
        no_waits = np.zeros((candidates.size, 1))  # as it stays for one that has no such trial
        worst = self._evaluator.worst(test.places, candidates, trials, shortcuts, scoring, no_waits)
        rows = narrowed(test.places.rows[worst.rows], worst.latitudes)
        return worst.scores[:, 0], rows

    def _probed(
        self, candidates: Candidates, probe: _Test, trials: Trials, limit: float
    ) -> Candidates:
        """Return the candidates that meet the limit at one probe."""
        found, _ = self._worst(candidates, probe, trials, limit)
        scores = np.maximum(candidates.scores, found)
        return candidates._replace(scores=scores).take(_meets(scores, limit))

    def _keep_probe(self, probe: _Test) -> None:
        """Put a probe second in the list, behind the probe that has ruled out most designs."""
        probe = probe._replace(days=np.inf)
        others = [other for other in self._probes if not other.has_places_of(probe)]
        self._probes = [*others[:1], probe, *others[1:]][:MOST_PROBES]

    def _checked(
        self, candidates: Candidates, test: _Test, trials: Trials, limit: float
    ) -> Candidates:
        """Return the candidates that meet the limit at all of a test's places.

        They are taken in growing batches. A place that refutes one is tried at once on the rest.
        """
        passed = []
        largest_batch = batch_size(test.places.cells * trials.size)
        size = min(self._runner.threads, largest_batch)
        while candidates.size:
            batch = candidates.first(size)
            candidates = candidates.after_first(size)
            scores, worst_rows = self._worst(batch, test, trials, limit)
            holds = _meets(scores, limit)
            batch = batch._replace(scores=np.maximum(batch.scores, scores))
            passed.append(batch.take(holds))
            if not holds.all():
                probe = test.at(worst_rows[holds.argmin()])
                candidates = self._probed(candidates, probe, trials, limit)
                self._keep_probe(probe)
            size = min(2 * size, largest_batch)
        return joined(passed)

    def _screened(self, candidates: Candidates, limit: float) -> Candidates:
        """Return the candidates that meet the limit at every probe.

        The probe and the round of draws that ruled out most are then moved first.
        """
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
        """Return the candidates that meet the limit everywhere and have the required results.

        Their scores are exact, or with `only_judges` bounds from below.
        """
        candidates = self._screened(candidates, limit)
        rounds = self._draw_rounds + self._margin_rounds
        for days, trials, test in product(self._windows, rounds, self._groups):
            test = test._replace(days=days, only_judges=only_judges or days < np.inf)
            candidates = self._checked(candidates, test, trials, limit)
        if self._then is None or not candidates.size:
            return candidates
        if isinstance(self._then, Search):
            return self._then.within(candidates, limit, only_judges)
        return self._then.meeting(candidates)

    def all_within(self, patterns: np.ndarray, limit: float, only_judges: bool) -> Candidates:
        """Return the designs that pass `within`, among these patterns on every orbit."""
        batches = self.candidates(patterns, lambda: limit)
        return joined([self.within(batch, limit, only_judges) for batch in batches])

    def worst_in_band(
        self, candidates: Candidates, south: float, north: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return each candidate's longest wait over a band in all trials, and its latitude."""
        band = searched_target(self._probes[0].places.job, south, north, Searched.IN_LATITUDE)
        test = _Test(Places(band.job, band.groups[0]), 0.0, is_probe=False)
        rounds = self._draw_rounds + self._margin_rounds
        found = [self._worst(candidates, test, trials, np.inf) for trials in rounds]
        hours, rows = map(np.array, zip(*found, strict=True))
        return hours.max(axis=0), rows[hours.argmax(axis=0), np.arange(candidates.size), LATITUDE]

    def best(self, patterns: np.ndarray, limit: float = np.inf) -> Candidates:
        """Return the one best design with these patterns, if any is within the limit.

        The search is by branch and bound.
        """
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
