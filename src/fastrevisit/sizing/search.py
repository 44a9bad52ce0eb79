"""The worst revisit of many candidate designs over a target, giving up on each as early as it can.

An *orbit* here is one combination of the choices. A *probe* is a place that has ruled out designs
before. A *drop* is how far (km) below its altitude a design is tried.
"""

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
from ..planner.areas import LATITUDE, PLACE, Searched
from ..planner.assembly import make_job, with_axes
from ..planner.encoding import FIELD_OF, encode_axis
from ..runners.local import Runner
from .targets import narrowed, searched_target, target_of

MARGIN_STEP = 0.25  # km
CELLS_AT_ONCE = 1 << 16
PROMISING = 4  # candidates followed through to set a bound, when there is none yet
MOST_PROBES = 24
DROP_ROUNDS = 8
_PATTERN_FIELDS = ("satellites", "planes", "phasing", "star")
_NO_DROP = np.zeros(1)


class Candidates(NamedTuple):
    """Designs of one size, with what is known so far of their worst revisit."""

    orbits: np.ndarray  # flat indices into the choices
    patterns: np.ndarray  # rows of satellites, planes, phasing and star
    hours: np.ndarray

    def take(self, which: np.ndarray | slice) -> "Candidates":
        return Candidates(*(column[which] for column in self))

    def first(self, count: int) -> "Candidates":
        return self.take(slice(count))

    def after_first(self, count: int) -> "Candidates":
        return self.take(slice(count, None))


def joined(parts: list[Candidates]) -> Candidates:
    return Candidates(*map(np.concatenate, zip(*parts, strict=True)))


def ranked(candidates: Candidates) -> Candidates:
    """Best first; among equals, fewer satellites, then fewer planes, then the order of the axes."""
    satellites, planes, phasing = candidates.patterns[:, :3].T
    order = np.lexsort((phasing, candidates.orbits, planes, satellites, candidates.hours))
    return candidates.take(order)


def _meets(hours: np.ndarray, limit: float) -> np.ndarray:
    """Even with no limit, a design must be covered."""
    return (hours <= limit) & np.isfinite(hours)


class Search:
    """Tries Walker patterns on every orbit, and learns which places rule them out soonest."""

    def __init__(
        self, values: Values, choices: list[str], star: bool, margin: float, threads: int | None
    ) -> None:
        self.dims = choices
        self.shape = tuple(len(values[name]) for name in choices)
        self._rows = [encode_axis(values, name) for name in choices]
        self._star = star
        self.runner = Runner(threads)
        values = values | {"walker": Walker(1, 1, 0, star)}
        self._target = target_of(values, make_job(values, ("max_revisit",)))
        self._grid_need = grid_need(values)
        self._probes = list(self._target.probes)  # whichever last ruled out most goes first

        # The drops are tried in rounds, each of which spreads over the whole margin.
        drops = np.linspace(margin, 0, ceil(margin / MARGIN_STEP) + 1)[:-1]
        rounds = [drops[start::DROP_ROUNDS] for start in range(min(len(drops), DROP_ROUNDS))]
        self._drop_rounds = [_NO_DROP, *rounds]

    @property
    def hardest_latitude(self) -> float:
        """The one that last ruled out the most designs."""
        return float(self._probes[0][LATITUDE])

    def positions_of(self, orbits: np.ndarray) -> dict[str, np.ndarray]:
        """Where these orbits are on the axis of each choice."""
        if not self.dims:
            return {}
        return dict(zip(self.dims, np.unravel_index(orbits, self.shape), strict=True))

    def _batch_size(self, designs_each: int) -> int:
        """How many items to solve at once, if each takes so many designs."""
        cells_each = designs_each * max(len(self._target.job.sites), 1)
        return max(CELLS_AT_ONCE // cells_each, 1)

    def _orbit_rows(self, orbits: np.ndarray, limit: float) -> tuple[np.ndarray, Any]:
        """Each orbit's fields, and whether it needs the grid."""
        rows = np.tile(self._target.job.base, (len(orbits), 1))
        positions = self.positions_of(orbits)
        for name, axis in zip(self.dims, self._rows, strict=True):
            rows[:, FIELD_OF[name] : FIELD_OF[name] + axis.shape[1]] = axis[positions[name]]
        rows[:, FIELD["requirement"]] = limit
        rows[:, FIELD["give_up_above"]] = limit
        return rows, np.broadcast_to(self._grid_need.at(positions), len(orbits))

    def _solve(
        self, job: Job, axes: list[tuple[int, np.ndarray]], on_grid: np.ndarray
    ) -> tuple[Any, Any]:
        """Each design's longest wait, and its latitude.

        A wait is exact up to the limit. Beyond it, and for an impossible orbit, it may be inf.
        """
        job = with_axes(job, axes, on_grid[:, np.newaxis])
        cells = self.runner.run(job).reshape(job.designs, -1)
        hours = cells["max_revisit"].max(axis=1)
        return np.where(np.isnan(hours), np.inf, hours), cells["worst_latitude"][:, 0]

    def _patterns_of(self, satellites: int) -> np.ndarray:
        plane_counts = [planes for planes in range(1, satellites + 1) if satellites % planes == 0]
        patterns = [
            (satellites, planes, phasing, self._star)
            for planes in plane_counts
            for phasing in range(planes)
        ]
        return np.array(patterns)

    def candidates(self, satellites: int, limit: Callable[[], float]) -> Iterator[Candidates]:
        """In batches, the designs of this size that meet the current limit at the first probe."""
        patterns = self._patterns_of(satellites)
        orbit_count = prod(self.shape)
        batch_size = self._batch_size(len(patterns))
        for start in range(0, orbit_count, batch_size):
            orbits = np.arange(start, min(start + batch_size, orbit_count))
            rows, on_grid = self._orbit_rows(orbits, limit())
            probe = self._probes[0]
            rows[:, PLACE : PLACE + len(probe)] = probe
            axes = [(0, rows), (FIELD_OF["walker"], patterns)]
            hours, _ = self._solve(self._target.job, axes, on_grid)

            kept = np.flatnonzero(_meets(hours, limit()))
            orbit_index, pattern_index = np.divmod(kept, len(patterns))
            yield Candidates(orbits[orbit_index], patterns[pattern_index], hours[kept])

    def _worst(
        self, job: Job, candidates: Candidates, places: np.ndarray, drops: np.ndarray, limit: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each one's longest wait over these places and drops, and the row of where that is."""
        rows, on_grid = self._orbit_rows(np.repeat(candidates.orbits, len(drops)), limit)
        pattern_fields = slice(FIELD_OF["walker"], FIELD_OF["walker"] + len(_PATTERN_FIELDS))
        rows[:, pattern_fields] = np.repeat(candidates.patterns, len(drops), axis=0)
        rows[:, FIELD["altitude"]] -= np.tile(drops, len(candidates.orbits))
        hours, latitudes = self._solve(job, [(0, rows), (PLACE, places)], on_grid)

        trials_each = len(drops) * len(places)
        worst_of_each = hours.reshape(-1, trials_each).argmax(axis=1)
        worst = worst_of_each + trials_each * np.arange(len(worst_of_each))
        return hours[worst], narrowed(places[worst % len(places)], latitudes[worst])

    def _probed(
        self, candidates: Candidates, probe: np.ndarray, drops: np.ndarray, limit: float
    ) -> Candidates:
        """Those that meet the limit at one place."""
        job = self._target.job
        hours = candidates.hours.copy()
        batch_size = self._batch_size(len(drops))
        for start in range(0, len(hours), batch_size):
            batch = slice(start, start + batch_size)
            found, _ = self._worst(job, candidates.take(batch), probe[np.newaxis], drops, limit)
            hours[batch] = np.maximum(hours[batch], found)
        return candidates._replace(hours=hours).take(_meets(hours, limit))

    def _keep_probe(self, probe: np.ndarray) -> None:
        """Put it second, behind the one that has ruled out most."""
        others = [other for other in self._probes if other.tobytes() != probe.tobytes()]
        self._probes = [*others[:1], probe, *others[1:]][:MOST_PROBES]

    def _checked(
        self, candidates: Candidates, places: np.ndarray, drops: np.ndarray, limit: float
    ) -> Candidates:
        """Those that meet the limit at all these places.

        They are taken in growing batches. A place that refutes one is tried at once on the rest.
        """
        passed = [candidates.first(0)]
        largest_batch = self._batch_size(len(drops) * len(places))
        batch_size = min(self.runner.threads, largest_batch)
        while len(candidates.hours):
            batch = candidates.first(batch_size)
            candidates = candidates.after_first(batch_size)
            hours, worst_places = self._worst(self._target.job, batch, places, drops, limit)
            holds = _meets(hours, limit)
            batch = batch._replace(hours=np.maximum(batch.hours, hours))
            passed.append(batch.take(holds))
            if not holds.all():
                probe = worst_places[holds.argmin()]
                candidates = self._probed(candidates, probe, drops, limit)
                self._keep_probe(probe)
            batch_size = min(2 * batch_size, largest_batch)
        return joined(passed)

    def within(self, candidates: Candidates, limit: float) -> Candidates:
        """Those that meet the limit over the whole target, with their worst revisit there."""
        hardest = self._probes[0]
        most_ruled_out = 0
        for drops, probe in product(self._drop_rounds, self._probes):
            count = len(candidates.hours)
            if count == 0:
                break
            candidates = self._probed(candidates, probe, drops, limit)
            ruled_out = count - len(candidates.hours)
            if ruled_out > most_ruled_out:
                hardest = probe
                most_ruled_out = ruled_out
        self._probes.sort(key=lambda probe: probe is not hardest)

        for drops, places in product(self._drop_rounds, self._target.groups):
            candidates = self._checked(candidates, places, drops, limit)
        return candidates

    def worst_in_band(
        self, candidates: Candidates, south: float, north: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each one's longest wait over a band and the margin, and its latitude."""
        band = searched_target(self._target.job, south, north, Searched.IN_LATITUDE)
        drops = np.concatenate(self._drop_rounds)
        hours, places = self._worst(band.job, candidates, band.groups[0], drops, np.inf)
        return hours, places[:, LATITUDE]

    def best(self, satellites: int, limit: float = np.inf) -> Candidates:
        """The one best design of this size, if any is within the limit. Branch and bound."""
        found = []
        for batch in self.candidates(satellites, lambda: limit):  # noqa: B023
            batch = batch.take(np.argsort(batch.hours, kind="stable"))
            count = PROMISING
            while len(batch.hours):
                holding = self.within(batch.first(count), limit)
                found.append(holding)
                limit = holding.hours.min(initial=limit)
                batch = batch.after_first(count)
                batch = batch.take(batch.hours <= limit)
                count *= 8
            found.append(batch)  # it is empty, but gives `joined` the columns
        return ranked(joined(found)).first(1)
