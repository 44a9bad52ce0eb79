"""The answer to a sizing question, found by trying the sizes in turn."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..runners.local import Runner
from ..runners.waiting.progress import progress_bar
from .candidates import (
    NO_CANDIDATES,
    Candidates,
    DesignSpace,
    joined,
    plane_counts,
    ranked,
)
from .checks import check_answer, check_stations
from .nights import Night, night_too_long
from .question import STAR, Question
from .results import Gauge, longest_waits, measure
from .screens import gauge_of_required
from .search import search_for
from .tables import table_of, with_every_size


class Answer(NamedTuple):
    table: pd.DataFrame
    best: Candidates  # the smallest design that meets the question, if there is one
    closest: Candidates  # the best, or if the table is empty, the one that comes nearest, if any


def _is_scored_again(question: Question) -> bool:
    """Return whether the search only judges designs, and `_at_the_places` finds their waits."""
    return question.widens and question.has_one_limit


def _at_the_places(question: Question, designs: Candidates, runner: Runner) -> Candidates:
    """Score designs by their waits at the very places given, as `revisit` would find them.

    One that misses the limit on whole circles keeps that wait, so that it does not seem to pass.
    """
    if not (_is_scored_again(question) and designs.size):
        return designs
    passes = designs.scores <= question.limit
    scores = designs.scores.copy()
    scores[passes] = longest_waits(question, designs.take(passes), runner)
    return designs._replace(scores=scores)


class _Sizer:
    """The ways to go through a question's sizes.

    Each way yields the designs that it finds at each size in turn, for as long as need be.
    """

    def __init__(self, question: Question, runner: Runner) -> None:
        self._question = question
        self._runner = runner
        self._space = DesignSpace(question)
        self._gauge = None
        if question.required:
            self._gauge = gauge_of_required(question, runner)
        self.search = search_for(question, runner, self._gauge)

    def _meeting(self, patterns: np.ndarray) -> Candidates:
        """Return the designs that meet the question, among these patterns on every orbit."""
        question = self._question
        if self._gauge is not None and not question.ranks_by_wait:
            return self._gauge.all_meeting(patterns)
        only_judges = _is_scored_again(question)
        designs = self.search.all_within(patterns, question.limit, only_judges)
        return _at_the_places(question, designs, self._runner)

    def _patterns_of(self, satellites: int) -> np.ndarray:
        planes = plane_counts(satellites, self._question.most_planes)
        return self._space.patterns_of(satellites, planes)

    def smallest(self) -> Iterator[Candidates]:
        """Yield the designs that meet the question at each size, until some size has any."""
        for satellites in self._question.sizes_to_try:
            designs = self._meeting(self._patterns_of(satellites))
            yield designs
            if designs.size:
                return

    def best_of_each_size(self) -> Iterator[Candidates]:
        for satellites in self._question.sizes_to_try:
            yield self.search.best(self._patterns_of(satellites))

    def ever_fewer_planes(self) -> Iterator[Candidates]:
        """Yield at each size the best design with the fewest planes that meet the question.

        A larger design is of interest only if it has fewer planes than every smaller one.
        """
        most_planes = self._question.most_planes
        for satellites in self._question.sizes_to_try:
            best = NO_CANDIDATES
            for planes in plane_counts(satellites, most_planes):
                best = ranked(self._meeting(self._space.patterns_of(satellites, [planes]))).first(1)
                if best.size:
                    most_planes = planes - 1
                    break
            yield best
            if most_planes == 0:
                return

    def ever_closer(self) -> Iterator[Candidates]:
        """Yield the best design of each size, unless it is worse than one that came before.

        The largest size comes first, and sets a tight bound for the rest.
        """
        limit = np.inf
        for satellites in reversed(self._question.sizes_to_try):
            best = self.search.best(self._patterns_of(satellites), limit)
            limit = best.scores.min(initial=limit)
            yield best

    def collect(self, sizes: Iterator[Candidates], progress: bool | None, doing: str) -> Candidates:
        """Return all the designs that `sizes` yields, while showing a progress bar."""
        found = []
        with progress_bar(progress, len(self._question.sizes_to_try), "sizes") as bar:
            bar.set_description(doing)
            for designs in self._runner.in_background(lambda designs: designs, sizes):
                bar.update()
                found.append(designs)
            bar.total = bar.n  # a search that stops early is finished too
        return joined(found)

    def table(self, designs: Candidates) -> pd.DataFrame:
        """Return the table of some designs that this sizer has found."""
        required = {} if self._gauge is None else self._gauge.measure(designs)
        return table_of(self._question, designs, required, self._runner)


def _add_closest(
    table: pd.DataFrame, question: Question, runner: Runner, progress: bool | None
) -> Candidates:
    """Put the closest design and the hardest latitude in the `attrs` of an empty table.

    The closest design is the one that comes nearest on `max_revisit`, whatever else is required.
    It is returned too.
    """
    by_wait = replace(question, required={}, trade="satellites")
    sizer = _Sizer(by_wait, runner)
    closest = ranked(sizer.collect(sizer.ever_closer(), progress, "closest")).first(1)
    check_stations(question, closest, runner)
    required = {}
    if question.required:
        required = measure(question, closest, tuple(question.required), runner)
    closest = _at_the_places(by_wait, closest, runner)
    rows = table_of(by_wait, closest, required, runner).to_dict("records")
    table.attrs["closest"] = rows[0] if rows else None
    table.attrs["hardest_latitude"] = sizer.search.hardest_latitude
    return closest


def _smallest(
    question: Question, runner: Runner, progress: bool | None, doing: str
) -> tuple[Candidates, pd.DataFrame]:
    """Return the designs with the fewest satellites, best first, and their table."""
    sizer = _Sizer(question, runner)
    designs = sizer.collect(sizer.smallest(), progress, doing)
    if not question.has_one_limit:  # all meet their limits, so the true waits can rank them
        designs = designs._replace(scores=longest_waits(question, designs, runner))
    designs = ranked(designs)
    return designs, sizer.table(designs)


def _add_window(table: pd.DataFrame, question: Question) -> None:
    if "days" not in question.choices:
        table.attrs["days"] = question.study.value("days")


def _refuted(question: Question, night: Night, runner: Runner) -> Answer:
    """Return the answer to a question that a night rules out. No design is tried."""
    required = {name: np.empty(0) for name in question.required}
    table = table_of(question, NO_CANDIDATES, required, runner)
    _add_window(table, question)
    table.attrs |= {"closest": None, "hardest_latitude": night.latitude, "reason": str(night)}
    return Answer(table, NO_CANDIDATES, NO_CANDIDATES)


def answer(question: Question, progress: bool | None) -> Answer:
    """Answer a sizing question, and give any notices about the designs that were found."""
    runner = Runner(question.threads)
    night = None if question.trade == "satellites" else night_too_long(question)
    if night:
        return _refuted(question, night, runner)
    if question.trade == "satellites":
        sizer = _Sizer(question, runner)
        designs = sizer.collect(sizer.best_of_each_size(), progress, "best of each size")
        designs = _at_the_places(question, designs, runner)
        table = with_every_size(sizer.table(designs), question.sizes)
        best = designs.first_within(question.limit)
    elif question.trade == "planes":
        sizer = _Sizer(question, runner)
        designs = sizer.collect(sizer.ever_fewer_planes(), progress, "fewer planes")
        table = sizer.table(designs.take(slice(None, None, -1)))
        best = designs.first(1)
    else:
        designs, table = _smallest(question, runner, progress, "satellites")
        best = designs.first(1)
    _add_window(table, question)
    check_answer(question, designs, runner)
    if table.empty:
        return Answer(table, best, _add_closest(table, question, runner, progress))
    return Answer(table, best, best)


def worst_cell(question: Question, design: Candidates) -> np.ndarray:
    """Return the cell that has one design's longest wait for a look, and the place of that."""
    runner = Runner(question.threads)
    gauge = Gauge(question, ("max_revisit",), runner)
    return runner.interruptibly(lambda: gauge.worst_cell(design))


def wait_after_another_loss(question: Question, design: Candidates, name: str) -> float:
    """Return a design's longest wait after one more loss than the question asks for.

    `name` is the result to measure, which must be a longest wait.
    """
    one_more = replace(question, study=question.study.with_values(lost=question.lost + 1.0))
    return measure(one_more, design, (name,), Runner(question.threads))[name].item()


def smallest_stars(question: Question, most_satellites: int, progress: bool | None) -> pd.DataFrame:
    """Return the question's table among star patterns of up to this size.

    It gives no notices, and finds no closest design.
    """
    stars = replace(question.with_families((STAR,)), sizes=range(1, most_satellites + 1))
    _, table = _smallest(stars, Runner(question.threads), progress, "stars")
    return table
