"""The worst revisit of many candidate designs over a target, giving up on each as early as it can."""

from collections.abc import Callable, Iterator
from itertools import product
from math import ceil, prod
from typing import Any, NamedTuple

import numpy as np

from ..design.lookup import Values
from ..design.methods import grid_need
from ..design.text.labels import Walker
from ..kernels.runtime.job import Job
from ..kernels.runtime.records import FIELD
from ..planner.areas import LATITUDE, PLACE
from ..planner.assembly import make_job, with_axes
from ..planner.encoding import FIELD_OF, encode_axis
from ..runners.local import Runner
from .targets import band_target, narrowed, target_of

MARGIN_STEP = 0.25  # km
CELLS_AT_ONCE = 1 << 16
PROMISING = 4  # candidates followed through to set a bound, when there is none yet
MOST_PROBES = 24
_NO_DROP = np.zeros(1)


class Candidates(NamedTuple):
    """Designs of one size, each an orbit's index and a pattern, with what is known of their worst revisit."""

    orbits: np.ndarray
    patterns: np.ndarray  # rows of satellites, planes, phasing and star
    hours: np.ndarray

    def take(self, which: np.ndarray | slice) -> "Candidates":
        return Candidates(*(column[which] for column in self))


def joined(parts: list[Candidates]) -> Candidates:
    return Candidates(*map(np.concatenate, zip(*parts, strict=True)))


class Search:
    """An "orbit" here is one combination of the choices. A "probe" is a place that has ruled out designs before."""

    def __init__(
        self, values: Values, choices: list[str], star: bool, margin: float, threads: int | None
    ) -> None:
        self.dims, self.shape = choices, tuple(len(values[name]) for name in choices)
        self._rows = [encode_axis(values, name) for name in choices]
        self._star, self.runner = star, Runner(threads)
        values = values | {"walker": Walker(1, 1, 0, star)}
        self._target, self._grid_need = (
            target_of(values, make_job(values, ("max_revisit",))),
            grid_need(values),
        )
        self._probes = list(self._target.probes)  # whichever last ruled out most goes first
        drops = np.linspace(margin, 0, ceil(margin / MARGIN_STEP) + 1)[:-1]
        self._drops = [_NO_DROP, *(drops[start::8] for start in range(min(len(drops), 8)))]

    @property
    def hardest_latitude(self) -> float:
        """The one that last ruled out the most designs."""
        return float(self._probes[0][LATITUDE])

    def _orbit_rows(self, orbits: np.ndarray, limit: float) -> tuple[np.ndarray, Any]:
        """Each orbit's fields, and whether it needs the grid."""
        rows = np.tile(self._target.job.base, (len(orbits), 1))
        positions = dict(
            zip(self.dims, np.unravel_index(orbits, self.shape) if self.dims else (), strict=True)
        )
        for name, axis in zip(self.dims, self._rows, strict=True):
            rows[:, FIELD_OF[name] : FIELD_OF[name] + axis.shape[1]] = axis[positions[name]]
        rows[:, FIELD["requirement"]] = rows[:, FIELD["give_up_above"]] = limit
        return rows, np.broadcast_to(self._grid_need.at(positions), len(orbits))

    def _solve(
        self, job: Job, axes: list[tuple[int, np.ndarray]], on_grid: np.ndarray
    ) -> tuple[Any, Any]:
        """Hours, and where. They are exact up to the limit, and beyond it perhaps inf, as for no such orbit."""
        job = with_axes(job, axes, on_grid[:, np.newaxis])
        cells = self.runner.run(job).reshape(job.designs, -1)
        hours = cells["max_revisit"].max(axis=1)
        return np.where(np.isnan(hours), np.inf, hours), cells["worst_latitude"][:, 0]

    def candidates(self, satellites: int, limit: Callable[[], float]) -> Iterator[Candidates]:
        """In batches, the designs of this size that are within the current limit at the first probe."""
        planes = [count for count in range(1, satellites + 1) if satellites % count == 0]
        patterns = np.array(
            [
                (satellites, count, phasing, self._star)
                for count in planes
                for phasing in range(count)
            ]
        )
        job, total = self._target.job, prod(self.shape)
        size = max(CELLS_AT_ONCE // (len(patterns) * max(len(job.sites), 1)), 1)
        for start in range(0, total, size):
            rows, on_grid = self._orbit_rows(np.arange(start, min(start + size, total)), limit())
            rows[:, PLACE : PLACE + len(self._probes[0])] = self._probes[0]
            hours = self._solve(job, [(0, rows), (FIELD_OF["walker"], patterns)], on_grid)[0]
            kept = np.flatnonzero((hours <= limit()) & np.isfinite(hours))
            yield Candidates(
                start + kept // len(patterns), patterns[kept % len(patterns)], hours[kept]
            )

    def _worst(
        self, job: Job, candidates: Candidates, places: np.ndarray, drops: np.ndarray, limit: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each one's longest wait over these places and drops in altitude, and the row for where that is."""
        rows, on_grid = self._orbit_rows(np.repeat(candidates.orbits, len(drops)), limit)
        rows[:, FIELD_OF["walker"] : FIELD_OF["walker"] + 4] = np.repeat(
            candidates.patterns, len(drops), axis=0
        )
        rows[:, FIELD["altitude"]] -= np.tile(drops, len(candidates.orbits))
        hours, latitudes = self._solve(job, [(0, rows), (PLACE, places)], on_grid)
        worst = hours.reshape(-1, len(drops) * len(places)).argmax(axis=1)
        worst += len(drops) * len(places) * np.arange(len(worst))
        return hours[worst], narrowed(places[worst % len(places)], latitudes[worst])

    def _probed(
        self, candidates: Candidates, probe: np.ndarray, drops: np.ndarray, limit: float
    ) -> Candidates:
        """Those that are covered within the limit at one place."""
        job, hours = self._target.job, candidates.hours.copy()
        size = max(CELLS_AT_ONCE // (len(drops) * max(len(job.sites), 1)), 1)
        for batch in (np.s_[start : start + size] for start in range(0, len(hours), size)):
            found = self._worst(job, candidates.take(batch), probe[np.newaxis], drops, limit)[0]
            hours[batch] = np.maximum(hours[batch], found)
        return candidates._replace(hours=hours).take((hours <= limit) & np.isfinite(hours))

    def _checked(
        self, candidates: Candidates, places: np.ndarray, drops: np.ndarray, limit: float
    ) -> Candidates:
        """Those that hold at all these places. A place that refutes one is tried on the rest, and kept as a probe."""
        job, passed, size = self._target.job, [candidates.take(np.s_[:0])], self.runner.threads
        most = max(CELLS_AT_ONCE // (len(drops) * len(places) * max(len(job.sites), 1)), 1)
        while len(candidates.hours):
            batch, candidates = (
                candidates.take(np.s_[: min(size, most)]),
                candidates.take(np.s_[min(size, most) :]),
            )
            hours, where = self._worst(job, batch, places, drops, limit)
            holds = (hours <= limit) & np.isfinite(hours)
            passed.append(batch._replace(hours=np.maximum(batch.hours, hours)).take(holds))
            if not holds.all():
                probe = where[holds.argmin()]
                candidates = self._probed(candidates, probe, drops, limit)
                others = [other for other in self._probes if other.tobytes() != probe.tobytes()]
                self._probes = [*others[:1], probe, *others[1:]][:MOST_PROBES]
            size *= 2
        return joined(passed)

    def within(self, candidates: Candidates, limit: float) -> Candidates:
        """Those whose worst revisit over the whole target is finite and within the limit, with that revisit."""
        hardest, most_lost = self._probes[0], 0
        for drops, probe in product(self._drops, self._probes):
            if (before := len(candidates.hours)) == 0:
                break
            candidates = self._probed(candidates, probe, drops, limit)
            if before - len(candidates.hours) > most_lost:
                hardest, most_lost = probe, before - len(candidates.hours)
        self._probes.sort(key=lambda probe: probe is not hardest)
        for drops, places in product(self._drops, self._target.groups):
            candidates = self._checked(candidates, places, drops, limit)
        return candidates

    def worst_in_band(
        self, candidates: Candidates, south: float, north: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each one's longest wait over a band and the margin, and its latitude."""
        band = band_target(self._target.job, south, north)
        hours, where = self._worst(
            band.job, candidates, band.groups[0], np.concatenate(self._drops), np.inf
        )
        return hours, where[:, LATITUDE]

    def best(self, satellites: int, limit: float = np.inf) -> Candidates:
        """The one best design of this size, if any is within the limit. Branch and bound."""
        found = []
        for batch in self.candidates(satellites, lambda: limit):  # noqa: B023
            batch, size = batch.take(np.argsort(batch.hours, kind="stable")), PROMISING
            while len(batch.hours):
                found.append(self.within(batch.take(np.s_[:size]), limit))
                limit = found[-1].hours.min(initial=limit)
                batch = batch.take((np.arange(len(batch.hours)) >= size) & (batch.hours <= limit))
                size *= 8
            found.append(batch)
        return ranked(joined(found)).take(np.s_[:1])


def ranked(candidates: Candidates) -> Candidates:
    """Best first; among equals, fewer satellites, then fewer planes, then the order of the axes."""
    satellites, planes, phasing = candidates.patterns[:, :3].T
    return candidates.take(
        np.lexsort((phasing, candidates.orbits, planes, satellites, candidates.hours))
    )
