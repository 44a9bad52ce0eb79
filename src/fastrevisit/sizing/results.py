"""Candidates' results in full, each at its worst over the trials and the targets.

A region or a list of sites is one target, with the results that `revisit` gives for it. Each
latitude of an axis is one, and so is each longitude.
"""

from collections.abc import Callable, Sequence
from itertools import product
from math import inf
from typing import Any

import numpy as np

from ..runners.local import Runner
from ..study.study import Study
from ..study.wording import is_time
from .candidates import Candidates, batch_size, joined
from .evaluation import Evaluator, Shortcuts
from .question import Question
from .targets import Places, pooled_places
from .trials import Trials, draw_rounds, margin_rounds, with_tracks_shifted

Results = dict[str, np.ndarray]  # by name, with a value for each candidate
PlacesOf = Callable[[Study, tuple[str, ...]], list[Places]]  # for a study and some results
_LONGEST_WAITS = ("max_revisit", "max_delivery_time")
# The most gaps that can be longer than a percentile, with room for its interpolation.
_SHARE_OF_LONGER_GAPS = {"p95_revisit": 0.06, "median_revisit": 0.51}


def as_score(name: str, values: Any) -> Any:
    """Turn a result, or a limit on it, so that lower is better; or turn such a score back."""
    if is_time(name):
        return values
    return -values


def _keys_of(candidates: Candidates) -> list[tuple[int, ...]]:
    return list(map(tuple, np.column_stack([candidates.orbits, candidates.patterns]).tolist()))


def _judging(required: dict[str, float], longest_wait: float) -> Shortcuts:
    """Return the shortcuts that leave exact the results of any design that meets these limits."""
    shortcuts = Shortcuts(longest_wait, give_up_above=longest_wait)
    for name, share in _SHARE_OF_LONGER_GAPS.items():
        if name in required:
            return shortcuts._replace(long_gap=required[name], most_long_gaps=share)
    return shortcuts


class Gauge:
    """A measure of some results of a question's candidates, as a column of scores for each name."""

    def __init__(
        self,
        question: Question,
        names: tuple[str, ...],
        runner: Runner,
        places_of: PlacesOf = pooled_places,
        screens: Sequence["Gauge"] = (),
        confirmations: Sequence["Gauge"] = (),
    ) -> None:
        """Prepare to measure the results with these names, at the places that `places_of` gives.

        A design that fails one of the `screens` is spared this gauge's test. One that passes that
        test must then pass the `confirmations` too.
        """
        self._screens = screens
        self._confirmations = confirmations
        self._names = names
        self._limits = [as_score(name, limit) for name, limit in question.required.items()]
        self._longest_wait = min(question.required.get(name, inf) for name in _LONGEST_WAITS)
        self._judging = _judging(question.required, self._longest_wait)
        # With these, even the results of a design that meets the limits may only show that it does.
        self._only_judging = self._judging._replace(
            settled_wait=question.required.get("percentile_wait", 0.0),
            settled_share=question.required.get("worst_on_time", 1.0),
        )
        self._evaluator = Evaluator(question, runner)
        parts = question.by_region()
        self._targets = [places for part in parts for places in places_of(part.study, names)]
        self._rounds = draw_rounds(question) + margin_rounds(question)
        self._shifted_rounds = []
        if question.widens or (question.for_any_track and question.study.has_stations):
            self._shifted_rounds = with_tracks_shifted(self._rounds)
        self._scores_of_met: dict[tuple[int, ...], np.ndarray] = {}  # they are dear to find again

    def _scoring(self, cells: np.ndarray) -> np.ndarray:
        return np.stack([as_score(name, cells[name]) for name in self._names], axis=-1)

    def _raised_to_worst(
        self,
        scores: np.ndarray,
        target: Places,
        candidates: Candidates,
        trials: Trials,
        shortcuts: Shortcuts,
    ) -> np.ndarray:
        """Return the scores, each raised to its candidate's worst in these trials."""
        if self._names == ("max_revisit",):  # then no wait matters that is known to be exceeded
            known = np.where(np.isfinite(scores[:, 0]), scores[:, 0], 0.0)
            shortcuts = shortcuts._replace(settle_below=known)
        worst = self._evaluator.worst(target, candidates, trials, shortcuts, self._scoring, scores)
        return worst.scores

    def _cells(self, target: Places, design: Candidates, trials: Trials) -> np.ndarray:
        cells, _ = self._evaluator.cells(target, design, trials, Shortcuts(self._longest_wait))
        return cells.reshape(-1)

    def _passing(
        self, candidates: Candidates, rounds: list[Trials], shortcuts: Shortcuts
    ) -> tuple[Candidates, np.ndarray]:
        """Return the candidates that meet the limits in these rounds, with their scores.

        Each candidate stops at its first failure.
        """
        scores = np.full((candidates.size, len(self._names)), -inf)
        for trials, target in product(rounds, self._targets):
            scores = self._raised_to_worst(scores, target, candidates, trials, shortcuts)
            holds = np.flatnonzero((scores <= self._limits).all(axis=1))
            candidates = candidates.take(holds)
            scores = scores[holds]
        return candidates, scores

    def _judged(self, candidates: Candidates, rounds: list[Trials]) -> Candidates:
        """Return the candidates that meet the limits in these rounds."""
        return self._passing(candidates, rounds, self._only_judging)[0]

    def meeting(self, candidates: Candidates) -> Candidates:
        """Return the candidates that have the required results."""
        for screen in self._screens:
            candidates = screen._judged(candidates, screen._rounds)
        candidates, scores = self._passing(candidates, self._rounds, self._judging)
        self._scores_of_met.update(zip(_keys_of(candidates), scores, strict=True))
        candidates = self._judged(candidates, self._shifted_rounds)
        for confirmation in self._confirmations:
            candidates = confirmation._judged(candidates, confirmation._rounds)
        return candidates

    def measure(self, candidates: Candidates) -> Results:
        """Return each result at its worst, for the track as the question gives it."""
        keys = _keys_of(candidates)
        if all(key in self._scores_of_met for key in keys):
            known = [self._scores_of_met[key] for key in keys]
            scores = np.reshape(known, (-1, len(self._names)))
        else:
            scores = np.full((candidates.size, len(self._names)), -inf)
            shortcuts = Shortcuts(self._longest_wait)
            for target, trials in product(self._targets, self._rounds):
                scores = self._raised_to_worst(scores, target, candidates, trials, shortcuts)
        return {name: as_score(name, scores[:, column]) for column, name in enumerate(self._names)}

    def worst_cell(self, design: Candidates) -> np.ndarray:
        """Return the cell in which one design's first result is worst."""
        rounds = product(self._targets, self._rounds)
        cells = np.concatenate([self._cells(at, design, trials) for at, trials in rounds])
        return cells[as_score(self._names[0], cells[self._names[0]]).argmax()]

    def unreached_links(self, design: Candidates) -> np.ndarray:
        """Return the links that one design never reaches, in its first trial."""
        cells = self._cells(self._targets[0], design, self._rounds[0])
        return cells["unreached_links"][:1]

    def all_meeting(self, patterns: np.ndarray) -> Candidates:
        """Return the designs that have the required results, among these patterns on every orbit.

        They are scored by the first required result.
        """
        found = []
        for orbits in self._evaluator.space.orbit_batches(batch_size(len(patterns))):
            each_orbit = np.repeat(orbits, len(patterns))
            each_pattern = np.tile(patterns, (len(orbits), 1))
            unscored = Candidates(each_orbit, each_pattern, np.zeros(len(each_orbit)))
            found.append(self.meeting(unscored))
        designs = joined(found)
        first = self._names[0]
        return designs._replace(scores=as_score(first, self.measure(designs)[first]))


def measure(
    question: Question, designs: Candidates, names: tuple[str, ...], runner: Runner
) -> Results:
    """Measure a few designs, in a way that Ctrl-C can stop."""
    gauge = Gauge(question, names, runner)
    return runner.interruptibly(lambda: gauge.measure(designs))


def longest_waits(question: Question, designs: Candidates, runner: Runner) -> np.ndarray:
    return measure(question, designs, ("max_revisit",), runner)["max_revisit"]
