"""Candidates' results in full, each at its worst over the trials and the targets.

A region or a list of sites is one target, with the results that `revisit` gives for it. Each
latitude of an axis is one, and so is each longitude.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ..design.lookup import Values
from ..design.wording import is_time
from ..kernels.runtime.job import Job
from ..kernels.runtime.records import FIELD
from ..planner.areas import Area, area_of
from ..planner.assembly import make_job, with_axes, with_last_axis
from ..planner.encoding import encode_sites
from ..runners.areas import run_over
from ..runners.local import Runner
from .candidates import Candidates, DesignSpace, batch_size, joined
from .question import Question

Results = dict[str, np.ndarray]  # by name, with a value for each candidate


class _Target(NamedTuple):
    job: Job
    area: Area | None
    latitudes: np.ndarray  # a column, if there is no area
    cells: int  # that one design takes


def _target_of(values: Values, names: tuple[str, ...]) -> _Target:
    job = make_job(values, names)
    area = area_of(values, job.wanted)
    if area is not None:
        return _Target(job, area, np.empty(0), max(len(area.rows), 1))
    if "longitude" in values:
        sites, _ = encode_sites(values["longitude"])
        job = job._replace(sites=sites)
    latitudes = np.reshape(values["latitude"], (-1, 1))
    return _Target(job, None, latitudes, len(latitudes) * max(len(job.sites), 1))


def _worst(name: str, values: np.ndarray, axis: int) -> np.ndarray:
    """NaN if any is."""
    if is_time(name):
        return values.max(axis=axis)
    return values.min(axis=axis)


def as_score(name: str, values: Any) -> Any:
    """A result, or a limit on it, turned so that lower is better."""
    if is_time(name):
        return values
    return -values


class Gauge:
    """Measures some results of a question's candidates."""

    def __init__(self, question: Question, names: tuple[str, ...], runner: Runner) -> None:
        self._names = names
        self._required = question.required
        self._runner = runner
        self._space = DesignSpace(question)
        self._targets = [_target_of(part.values, names) for part in question.by_region()]

    def _cells(self, target: _Target, candidates: Candidates, trials: np.ndarray) -> np.ndarray:
        """A row for each candidate."""
        rows, on_grid = self._space.trial_rows(target.job.base, candidates, trials)
        job = with_axes(target.job, [(0, rows)], on_grid)
        if target.area is None:
            job = with_last_axis(job, FIELD["latitude"], target.latitudes)
        return run_over(self._runner, job, target.area).reshape(candidates.size, -1)

    def _in_trials(self, target: _Target, candidates: Candidates, trials: np.ndarray) -> Results:
        results = {name: np.empty(candidates.size) for name in self._names}
        size = batch_size(target.cells * len(trials))
        for start in range(0, candidates.size, size):
            batch = slice(start, start + size)
            cells = self._cells(target, candidates.take(batch), trials)
            for name in self._names:
                results[name][batch] = _worst(name, cells[name], axis=1)
        return results

    def _rounds(self) -> Iterator[tuple[np.ndarray, _Target]]:
        return product(self._space.trial_rounds, self._targets)

    def measure(self, candidates: Candidates) -> Results:
        rounds = [self._in_trials(target, candidates, trials) for trials, target in self._rounds()]
        return {
            name: _worst(name, np.array([results[name] for results in rounds]), axis=0)
            for name in self._names
        }

    def meeting(self, candidates: Candidates) -> Candidates:
        """Those that have the required results. Each is dropped at its first failure."""
        for trials, target in self._rounds():
            results = self._in_trials(target, candidates, trials)
            holds = np.ones(candidates.size, bool)
            for name, limit in self._required.items():
                holds &= as_score(name, results[name]) <= as_score(name, limit)
            candidates = candidates.take(holds)
        return candidates

    def all_meeting(self, patterns: np.ndarray) -> Candidates:
        """Those among these patterns on every orbit, scored by the first required result."""
        found = []
        for orbits in self._space.orbit_batches(batch_size(len(patterns))):
            each_orbit = np.repeat(orbits, len(patterns))
            each_pattern = np.tile(patterns, (len(orbits), 1))
            unscored = Candidates(each_orbit, each_pattern, np.zeros(len(each_orbit)))
            found.append(self.meeting(unscored))
        designs = joined(found)
        first = next(iter(self._required))
        return designs._replace(scores=as_score(first, self.measure(designs)[first]))


def measure(
    question: Question, designs: Candidates, names: tuple[str, ...], runner: Runner
) -> Results:
    """Of a few designs, in a way that Ctrl-C can stop."""
    gauge = Gauge(question, names, runner)
    return runner.interruptibly(lambda: gauge.measure(designs))


def longest_waits(question: Question, designs: Candidates, runner: Runner) -> np.ndarray:
    return measure(question, designs, ("max_revisit",), runner)["max_revisit"]
