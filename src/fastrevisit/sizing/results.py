"""Candidates' results in full, each at its worst over the trials and the targets.

A region or a list of sites is one target, with the results that `revisit` gives for it. Each
latitude of an axis is one, and so is each longitude.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import inf
from typing import Any, NamedTuple

import numpy as np

from ..design.delivery import has_clouds
from ..design.lookup import Values
from ..design.schema.parameters import STATION_LISTS, has_stations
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
# Stations and clouds make no wait shorter. So each of these is bounded by a result without them.
_BOUNDED_BY = {
    "max_delivery_time": "max_revisit",
    "on_time": "on_time",
    "always_on_time": "always_on_time",
}
_LONGEST_WAITS = ("max_revisit", "max_delivery_time")
_SHARE_SLACK = 0.005  # for a share on the grid, beside the same on the continuous method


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


def _of_looks_alone(question: Question) -> Question | None:
    """A much quicker question, which no design fails that would meet this one."""
    values = question.values
    if not (has_stations(values) or has_clouds(values)):
        return None
    required = {}
    for name in _BOUNDED_BY.keys() & question.required.keys():
        slack = 0.0 if is_time(name) else _SHARE_SLACK
        required[_BOUNDED_BY[name]] = question.required[name] - slack
    if not required:
        return None
    values = {name: value for name, value in values.items() if name not in STATION_LISTS}
    values["cloud_cover"] = 0.0 * values.get("cloud_cover", 0.0)  # an axis keeps its length
    if "sites" in values:
        sites = values["sites"]
        values["sites"] = sites._replace(cloud_covers=np.zeros(len(sites.names)))
    return replace(question, values=values, required=required)


class Gauge:
    """Measures some results of a question's candidates."""

    def __init__(
        self,
        question: Question,
        names: tuple[str, ...],
        runner: Runner,
        screen: "Gauge | None" = None,
    ) -> None:
        """A design that fails the `screen` is spared this gauge's test."""
        self._screen = screen
        self._names = names
        self._required = question.required
        self._longest_wait = min(question.required.get(name, inf) for name in _LONGEST_WAITS)
        self._runner = runner
        self._space = DesignSpace(question)
        self._targets = [_target_of(part.values, names) for part in question.by_region()]

    def _cells(
        self, target: _Target, candidates: Candidates, trials: np.ndarray, limit: float = inf
    ) -> np.ndarray:
        """A row for each candidate. Those of a design that waits over the limit only show that."""
        rows, on_grid = self._space.trial_rows(target.job.base, candidates, trials)
        rows[:, FIELD["requirement"]] = self._longest_wait
        rows[:, FIELD["give_up_above"]] = limit
        job = with_axes(target.job, [(0, rows)], on_grid)
        if target.area is None:
            job = with_last_axis(job, FIELD["latitude"], target.latitudes)
        return run_over(self._runner, job, target.area).reshape(candidates.size, -1)

    def _in_trials(
        self, target: _Target, candidates: Candidates, trials: np.ndarray, limit: float = inf
    ) -> Results:
        results = {name: np.empty(candidates.size) for name in self._names}
        size = batch_size(target.cells * len(trials))
        for start in range(0, candidates.size, size):
            batch = slice(start, start + size)
            cells = self._cells(target, candidates.take(batch), trials, limit)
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
        if self._screen is not None:
            candidates = self._screen.meeting(candidates)
        for trials, target in self._rounds():
            results = self._in_trials(target, candidates, trials, self._longest_wait)
            holds = np.ones(candidates.size, bool)
            for name, limit in self._required.items():
                holds &= as_score(name, results[name]) <= as_score(name, limit)
            candidates = candidates.take(holds)
        return candidates

    def unreached_links(self, design: Candidates) -> np.ndarray:
        """Of one design, in its first trial."""
        trials, target = next(self._rounds())
        return self._cells(target, design, trials)["unreached_links"][0, :1]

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


def gauge_of_required(question: Question, runner: Runner) -> Gauge:
    screen = None
    if quicker := _of_looks_alone(question):
        screen = Gauge(quicker, tuple(quicker.required), runner)
    return Gauge(question, tuple(question.required), runner, screen)


def measure(
    question: Question, designs: Candidates, names: tuple[str, ...], runner: Runner
) -> Results:
    """Of a few designs, in a way that Ctrl-C can stop."""
    gauge = Gauge(question, names, runner)
    return runner.interruptibly(lambda: gauge.measure(designs))


def longest_waits(question: Question, designs: Candidates, runner: Runner) -> np.ndarray:
    return measure(question, designs, ("max_revisit",), runner)["max_revisit"]
