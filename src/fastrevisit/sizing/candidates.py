"""The designs that a question allows. An *orbit* here is one combination of the choices."""

from collections.abc import Iterator
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np

from ..planner.encoding import FIELD_OF, encode_axis
from ..study.methods import grid_need
from .question import DELTA, STAR, Question
from .trials import Trials

CELLS_AT_ONCE = 1 << 16
SATELLITES, PLANES, PHASING, FAMILY = range(4)  # the columns of a pattern


class Candidates(NamedTuple):
    """Designs, with what is known so far of their scores.

    A lower score is better. As a rule it is the longest wait, in hours.
    """

    orbits: np.ndarray  # flat indices into the choices
    patterns: np.ndarray  # a row each
    scores: np.ndarray

    @property
    def size(self) -> int:
        return len(self.scores)

    def take(self, which: np.ndarray | slice) -> "Candidates":
        return Candidates(*(column[which] for column in self))

    def first(self, count: int) -> "Candidates":
        return self.take(slice(count))

    def first_within(self, limit: float) -> "Candidates":
        """Return the first candidate whose score is within the limit, if there is one."""
        return self.take(self.scores <= limit).first(1)

    def after_first(self, count: int) -> "Candidates":
        return self.take(slice(count, None))


NO_CANDIDATES = Candidates(np.empty(0, int), np.empty((0, FAMILY + 1), int), np.empty(0))


def joined(parts: list[Candidates]) -> Candidates:
    return Candidates(*map(np.concatenate, zip(NO_CANDIDATES, *parts, strict=True)))


def ranked(candidates: Candidates) -> Candidates:
    """Return the candidates best first.

    Ties go to fewer satellites, then to fewer planes, and then by the order of the axes.
    """
    satellites, planes, phasing, family = candidates.patterns.T
    order = np.lexsort((phasing, family, candidates.orbits, planes, satellites, candidates.scores))
    return candidates.take(order)


def plane_counts(satellites: int, most_planes: int) -> list[int]:
    """Return each number of planes, up to `most_planes`, that divides the satellites evenly."""
    most = min(satellites, most_planes)
    return [planes for planes in range(1, most + 1) if satellites % planes == 0]


def batch_size(cells_each: int) -> int:
    """Return how many items to solve at once, if each takes so many cells."""
    return max(CELLS_AT_ONCE // cells_each, 1)


class DesignSpace:
    """The designs that a question allows, and their encoding as the fields of `Design` records."""

    def __init__(self, question: Question) -> None:
        study = question.study
        self._dims = question.choices
        self._shape = tuple(len(study.value(name)) for name in self._dims)
        self._axes = [encode_axis(name, study.value(name)) for name in self._dims]
        self._families = question.families
        self._grid_need = grid_need(study)

    def patterns_of(self, satellites: int, planes: list[int]) -> np.ndarray:
        """Return every pattern of this size, with any of these numbers of planes."""
        parts = []
        for family, count in product(self._families, planes):
            is_also_delta = family == STAR and count == 1
            if is_also_delta and DELTA in self._families:
                continue
            part = np.full((count, FAMILY + 1), (satellites, count, 0, family))
            part[:, PHASING] = np.arange(count)
            parts.append(part)
        return np.concatenate(parts)

    def orbit_batches(self, size: int) -> Iterator[np.ndarray]:
        count = prod(self._shape)
        for start in range(0, count, size):
            yield np.arange(start, min(start + size, count))

    def positions_of(self, orbits: np.ndarray) -> dict[str, np.ndarray]:
        """Return where these orbits are on the axis of each choice."""
        if not self._dims:
            return {}
        return dict(zip(self._dims, np.unravel_index(orbits, self._shape), strict=True))

    def orbit_rows(self, base: np.ndarray, orbits: np.ndarray) -> tuple[np.ndarray, Any]:
        """Return each orbit's fields, built on a job's `base`, and whether it needs the grid."""
        rows = base[np.newaxis].repeat(len(orbits), axis=0)
        positions = self.positions_of(orbits)
        for name, axis in zip(self._dims, self._axes, strict=True):
            rows[:, FIELD_OF[name] : FIELD_OF[name] + axis.shape[1]] = axis[positions[name]]
        return rows, np.broadcast_to(self._grid_need.at(positions), len(orbits))

    def trial_rows(
        self, base: np.ndarray, candidates: Candidates, trials: Trials
    ) -> tuple[np.ndarray, Any, np.ndarray]:
        """Return each trial's fields, whether it needs the grid, and its candidate's index."""
        designs, on_grid = self.orbit_rows(base, candidates.orbits)
        designs[:, FIELD_OF["walker"] : FIELD_OF["walker"] + FAMILY + 1] = candidates.patterns
        owners, rows = trials.of(designs)
        return rows, on_grid[owners], owners
