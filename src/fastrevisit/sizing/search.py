"""The worst revisit of many candidate designs over many targets, giving up on each as early as it can."""

from collections.abc import Iterator
from itertools import product
from math import ceil, prod
from typing import NamedTuple

import numpy as np

from ..design.axes import is_axis
from ..design.parameters import PARAMETERS
from ..design.study import Values
from ..kernels.runtime.records import FIELD, OUTPUTS
from ..planner.encoding import FIELD_OF, encode_axis, encode_sites, make_job, with_axes
from ..runners.local import Runner

MARGIN_STEP = 0.25  # km
CELLS_AT_ONCE = 1 << 16
PROMISING = 4  # candidates followed through to set a bound, when there is none yet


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
    """An "orbit" here is one combination of every swept parameter but latitude and longitude."""

    def __init__(self, values: Values, star: bool, margin: float, threads: int | None) -> None:
        self.dims = [name for name in PARAMETERS if is_axis(values.get(name)) and name not in ("latitude", "longitude")]
        self.shape = tuple(len(values[name]) for name in self.dims)
        self._rows = [encode_axis(values, name) for name in self.dims]
        self._star, self.runner = star, Runner(threads)
        self._job = make_job(values | {"walker": "1/1/0 star" if star else "1/1/0"}, ("max_revisit",))
        if "longitude" in values:
            self._job = self._job._replace(sites=encode_sites(values["longitude"])[0])
        # The equator is usually the hardest. After that, whichever target last ruled out most goes first.
        self._latitudes = sorted(np.atleast_1d(values["latitude"]).tolist(), key=abs)
        drops = np.linspace(margin, 0, ceil(margin / MARGIN_STEP) + 1)[:-1]
        self._drops = [drops[start::8] for start in range(min(len(drops), 8))]

    @property
    def hardest_latitude(self) -> float:
        """The one that last ruled out the most designs."""
        return self._latitudes[0]

    def candidates(self, satellites: int) -> Iterator[Candidates]:
        """Every pattern of this size on every orbit, in batches. Patterns run fastest, to share templates."""
        planes = [count for count in range(1, satellites + 1) if satellites % count == 0]
        patterns = np.array([(satellites, count, phasing, self._star) for count in planes for phasing in range(count)])
        total = prod(self.shape) * len(patterns)
        for start in range(0, total, CELLS_AT_ONCE):
            orbits, pattern = np.divmod(np.arange(start, min(start + CELLS_AT_ONCE, total)), len(patterns))
            yield Candidates(orbits, patterns[pattern], np.zeros(len(orbits)))

    def _revisit(self, candidates: Candidates, latitude: float, drops: np.ndarray, limit: float) -> np.ndarray:
        """Exact up to the limit; beyond it, perhaps inf. An orbit that does not exist counts as inf."""
        rows = np.tile(self._job.base, (len(drops), len(candidates.orbits), 1))
        positions = np.unravel_index(candidates.orbits, self.shape) if self.dims else ()
        for name, axis, position in zip(self.dims, self._rows, positions, strict=True):
            rows[..., FIELD_OF[name] : FIELD_OF[name] + axis.shape[1]] = axis[position]
        rows[..., FIELD_OF["walker"] : FIELD_OF["walker"] + 4] = candidates.patterns
        rows[..., FIELD["altitude"]] -= drops[:, np.newaxis]
        rows[..., FIELD["latitude"]], rows[..., FIELD["give_up_above"]] = latitude, limit
        out = self.runner.run(with_axes(self._job, [(0, rows.reshape(-1, rows.shape[-1]))]))
        hours = out[:, OUTPUTS.index("max_revisit")].reshape(*rows.shape[:2], -1).max(axis=(0, 2))
        return np.where(np.isnan(hours), np.inf, hours)

    def _tested(self, candidates: Candidates, latitude: float, drops: np.ndarray, limit: float) -> Candidates:
        """Those that are covered within the limit at one target."""
        size = max(CELLS_AT_ONCE // (len(drops) * max(len(self._job.sites), 1)), 1)
        batches = (candidates.take(np.s_[start : start + size]) for start in range(0, len(candidates.hours), size))
        hours = np.concatenate([[], *(self._revisit(batch, latitude, drops, limit) for batch in batches)])
        hours = np.maximum(hours, candidates.hours)
        return candidates._replace(hours=hours).take((hours <= limit) & np.isfinite(hours))

    def within(self, candidates: Candidates, limit: float) -> Candidates:
        """Those whose worst revisit over all targets is finite and within the limit, with that revisit."""
        hardest, most_lost = self._latitudes[0], 0
        for drops, latitude in product([np.zeros(1), *self._drops], self._latitudes):
            before = len(candidates.hours)
            if before == 0:
                break
            candidates = self._tested(candidates, latitude, drops, limit)
            if before - len(candidates.hours) > most_lost:
                hardest, most_lost = latitude, before - len(candidates.hours)
        self._latitudes.sort(key=lambda latitude: latitude != hardest)
        return candidates

    def best(self, satellites: int, limit: float = np.inf) -> Candidates:
        """The one best design of this size, if any is within the limit. Branch and bound."""
        found = []
        for batch in self.candidates(satellites):
            batch = self._tested(batch, self.hardest_latitude, np.zeros(1), limit)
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
    return candidates.take(np.lexsort((phasing, candidates.orbits, planes, satellites, candidates.hours)))
