"""Running candidates in their trials at some places, and scoring each by its worst cell."""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

import numpy as np

from ..kernels.runtime.records import CELL, FIELD
from ..planner.jobs.assembly import with_axes
from ..planner.places.areas import PLACE
from ..runners.local import Runner
from ..solving.areas import run_over
from .candidates import Candidates, DesignSpace, batch_size
from .question import Question
from .targets import Places
from .trials import Trials

# From cells to their scores, with a last axis for the results. A lower score is better.
Scoring = Callable[[np.ndarray], np.ndarray]


class Shortcuts(NamedTuple):
    """What the kernels may leave unexamined. Each is the field of a `Design` that has its name."""

    requirement: float = inf
    give_up_above: float = inf
    settle_below: Any = 0.0  # one number, or one for each candidate
    settled_wait: float = 0.0
    settled_share: float = 1.0
    long_gap: float = inf
    most_long_gaps: float = 1.0
    samples_suffice: bool = False
    days: float = inf  # a longer window is cut to this


class Worst(NamedTuple):
    """The worst of each candidate's cells."""

    scores: np.ndarray  # [candidate, result]; NaN if any is
    rows: np.ndarray  # the index of the place where the first result is worst
    latitudes: np.ndarray  # and where in that place, if it is a band


class Evaluator:
    """A solver of a question's designs, which gives their cells or the worst of those."""

    def __init__(self, question: Question, runner: Runner) -> None:
        self.space = DesignSpace(question)
        self._runner = runner

    def run(
        self, places: Places, designs: np.ndarray, on_grid: Any, shortcuts: Shortcuts, *inner: Any
    ) -> np.ndarray:
        """Return cells [design, longitude] for rows of fields, at each place.

        The designs are the rows, crossed with the places and then with any `inner` axis.
        """
        days = np.minimum(designs[:, FIELD["days"]], shortcuts.days)
        for name, value in shortcuts._replace(days=days)._asdict().items():
            designs[:, FIELD[name]] = value
        axes = [(0, designs), *inner]
        if places.area is None:
            axes.insert(1, (PLACE, places.rows))
        job = with_axes(places.job, axes, on_grid.reshape(-1, *[1] * (len(axes) - 1)))
        return run_over(self._runner, job, places.area).reshape(job.designs, -1)

    def cells(
        self, places: Places, candidates: Candidates, trials: Trials, shortcuts: Shortcuts
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return cells [trial and place, longitude], and the index of each row's candidate."""
        designs, on_grid, owners = self.space.trial_rows(places.job.base, candidates, trials)
        if not len(designs):
            return np.empty((0, 1), CELL), owners
        if np.ndim(shortcuts.settle_below):
            shortcuts = shortcuts._replace(settle_below=shortcuts.settle_below[owners])
        cells = self.run(places, designs, on_grid, shortcuts)
        return cells, np.repeat(owners, len(cells) // len(designs))

    def worst(
        self,
        places: Places,
        candidates: Candidates,
        trials: Trials,
        shortcuts: Shortcuts,
        scoring: Scoring,
        so_far: np.ndarray,
    ) -> Worst:
        """Raise the scores `so_far` to the worst in these trials and places, a batch at a time."""
        scores = so_far.copy()
        rows = np.zeros(candidates.size, int)
        latitudes = np.zeros(candidates.size)
        size = batch_size(places.cells * trials.size)
        for start in range(0, candidates.size, size):
            batch = slice(start, start + size)
            own = shortcuts
            if np.ndim(shortcuts.settle_below):
                own = shortcuts._replace(settle_below=shortcuts.settle_below[batch])
            cells, owners = self.cells(places, candidates.take(batch), trials, own)
            owners = owners + start
            with np.errstate(invalid="ignore"):
                found = scoring(cells).max(axis=1)
                np.maximum.at(scores, owners, found)
            at_worst = np.flatnonzero(found[:, 0] == scores[owners, 0])
            rows[owners[at_worst]] = at_worst % max(len(places.rows), 1)
            latitudes[owners[at_worst]] = cells["worst_latitude"][at_worst, 0]
        return Worst(scores, rows, latitudes)
