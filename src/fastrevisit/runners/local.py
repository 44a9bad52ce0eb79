"""Running jobs on the kernels, on one core or several, from any thread or process."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import cache

import numpy as np

from ..errors import InputError
from ..kernels.geometry.sun import has_sun_limit
from ..kernels.runtime import records
from ..kernels.runtime.job import (
    CANCELLED,
    COUNTERS,
    HANDED_OVER,
    LISTED,
    OUT_OF_MEMORY,
    REFUSED,
    RELISTED,
    SITE_TOTAL_ROWS,
    Job,
    Needs,
    Shared,
)
from ..planner.jobs.assembly import pick_design
from ..planner.jobs.needs import needs_on_grid
from ..study.methods import PASSES_CHANGE, TOO_FEW_IN_VIEW, refusal_of_continuous
from .compiling import units
from .compiling.building import load_all
from .compiling.loading import Kernels, Method, compiled_kernels
from .machine import pool
from .machine.limits import allowed_threads
from .waiting.background import BackgroundMap, Item, Outcome
from .waiting.headway import PATIENCE, Step
from .waiting.progress import StepLine

Loader = Callable[[Needs], Kernels]

_NO_SITE_TOTALS = np.empty((0, 0))
_NO_ACCESSES = np.empty(0, records.ACCESS)
_NO_GAP_RANGES = np.empty(0, records.GAP_RANGE)
_NO_PEAKS = np.empty(0, records.PEAK)
_TOO_LARGE = "a design needs more memory than there is; try fewer satellites or threads"


def _blank_cells(job: Job) -> np.ndarray:
    count = job.designs * (len(job.sites) or 1)
    # Given the record's own dtype, `empty` would look through each of its fields.
    cells = np.frombuffer(np.empty(count * records.CELL.itemsize, np.uint8), records.CELL)
    if not job.needs.continuous:  # which runs first, and gives each cell its method
        cells["method"] = records.GRID
    return cells


def _refusal_to_hand_over(job: Job, cells: np.ndarray, index: int) -> InputError:
    cell = cells[index]
    design = pick_design(job, index // max(len(job.sites), 1)).base.view(records.DESIGN)[0]
    where = f"at altitude {cell.altitude:.6g} and latitude {cell.worst_latitude:.6g}"
    if design.min_in_view > 1 and not has_sun_limit(design):
        return refusal_of_continuous(f"{TOO_FEW_IN_VIEW} {where}")
    return refusal_of_continuous(f"{PASSES_CHANGE}, {where}")


def _methods_for(
    job: Job, kernels: Kernels, cells: np.ndarray, load_grid: Loader = compiled_kernels
) -> Iterator[tuple[Job, Kernels, Method, np.ndarray]]:
    """Yield each method to run with its job, kernels and counters, and check those once it has run.

    The grid is loaded late, if only a handover calls for it.
    """
    for method in kernels.methods:
        counters = np.zeros(COUNTERS, np.int64)
        yield job, kernels, method, counters
        if counters[OUT_OF_MEMORY]:
            raise MemoryError(_TOO_LARGE)
        if counters[REFUSED]:
            raise _refusal_to_hand_over(job, cells, int(counters[REFUSED]) - 1)
        if counters[HANDED_OVER] and not job.needs.grid:
            needs = needs_on_grid(job)
            yield from _methods_for(job._replace(needs=needs), load_grid(needs), cells)


def run_here(job: Job, kernels: Kernels, load_grid: Loader = compiled_kernels) -> np.ndarray:
    """Run one design's job, as `make_job` made it, on the calling thread. Return its cells."""
    cells = _blank_cells(job)
    for work, loaded, method, counters in _methods_for(job, kernels, cells, load_grid):
        loaded.run_unchecked(method.worker, work, Shared(loaded.addresses, counters, cells))
    return cells


@cache
def _run_on_cores() -> Callable[[int, Job, Shared, int], None]:
    return load_all([units.on_cores])[units.on_cores]


def _run_workers(kernels: Kernels, method: Method, job: Job, shared: Shared, workers: int) -> None:
    """Run a method's workers, under `prange` if there are several and the pool is safe to use.

    Otherwise one worker runs alone, which gives the same values.
    """
    if workers > 1:
        with pool.borrowed(workers) as is_safe:
            if is_safe:
                _run_on_cores()(method.worker, job, shared, workers)
                return
    kernels.run_alone(method.worker, job, shared)


def _sites_to_split(job: Job) -> int:
    """Return how many longitudes a lone design has on a plain circle or in a list, or else 1."""
    design = pick_design(job, 0).base.view(records.DESIGN)[0]
    if job.needs.band or len(job.edges) > 0 or not np.isnan(design.longitude):
        return 1
    return len(job.sites) or records.count_longitudes(design.longitude_step)


class Runner:
    """A runner of jobs on several cores, which Ctrl-C can stop at once."""

    def __init__(self, threads: int | None = None) -> None:
        cores = allowed_threads()
        self.threads = min(threads or cores, cores)
        self._cancelled = False
        self._counters = np.zeros(COUNTERS, np.int64)
        self.step: Step | None = None  # the latest
        self.listed = 0  # how many accesses or gap ranges the last job had to list
        if self.threads > 1:
            pool.start()

    def run(
        self,
        job: Job,
        accesses: np.ndarray = _NO_ACCESSES,
        gap_ranges: np.ndarray = _NO_GAP_RANGES,
        peaks: np.ndarray = _NO_PEAKS,
    ) -> np.ndarray:
        """Run a job, and return a cell for each design and site.

        Accesses or gap ranges are listed in the given arrays as far as they fit. A job that needs
        `peaks` fills those in instead, for the accesses that it is given.
        """
        cells = _blank_cells(job)
        tasks = len(peaks) if job.needs.peaks else job.designs
        batch = min(max(tasks // (64 * self.threads), 1), 256)
        self.listed = 0
        methods = _methods_for(job, compiled_kernels(job.needs), cells)
        for work, kernels, method, counters in methods:
            parts = 1
            site_totals = _NO_SITE_TOTALS
            if job.designs == 1 and self.threads > 1 and method.splits_designs:
                sites = _sites_to_split(job)
                parts = min(self.threads, sites)
                site_totals = np.empty((SITE_TOTAL_ROWS, sites))
            self._counters = counters
            if self._cancelled:
                counters[CANCELLED] = 1
            counters[LISTED] = self.listed
            shared = Shared(
                addresses=kernels.addresses,
                counters=counters,
                cells=cells,
                batch=batch,
                parts=parts,
                site_totals=site_totals,
                accesses=accesses,
                gap_ranges=gap_ranges,
                peaks=peaks,
            )
            workers = min(self.threads, tasks * parts)
            self._begin_step(max(tasks * parts, 1), workers, job.needs.band)
            _run_workers(kernels, method, work, shared, workers)
            if self._cancelled:
                raise InterruptedError
            self.listed = int(counters[LISTED])
            if counters[RELISTED] and min(self.threads, job.designs) > 1:
                return self._run_on_one_thread(job, accesses, gap_ranges)
        return cells

    def _begin_step(self, tasks: int, workers: int, is_search: bool) -> None:
        number = 1
        began = time.monotonic()
        first_began = began
        if self.step:
            number += self.step.number
            first_began = self.step.first_began
        self.step = Step(number, began, first_began, self._counters, tasks, workers, is_search)

    def _run_on_one_thread(
        self, job: Job, accesses: np.ndarray, gap_ranges: np.ndarray
    ) -> np.ndarray:
        threads = self.threads
        self.threads = 1
        try:
            return self.run(job, accesses, gap_ranges)
        finally:
            self.threads = threads

    def _cancel(self) -> None:
        self._cancelled = True
        self._counters[CANCELLED] = 1

    def in_background(
        self,
        work: Callable[[Item], Outcome],
        items: Iterable[Item],
        show: Callable[[Step], None] | None = None,
    ) -> Iterator[Outcome]:
        """Map the work over the items on another thread. While an item is slow, `show` its step.

        Closing the iterator, as an exception does, tells the kernels to stop.
        """

        def work_afresh(item: Item) -> Outcome:
            self.step = None
            return work(item)

        def show_if_slow() -> None:
            step = self.step
            if show and step and step.seconds() > PATIENCE:
                show(step)

        return BackgroundMap(work_afresh, items).outcomes(self._cancel, show_if_slow)

    def interruptibly(
        self, work: Callable[[], Outcome], show: Callable[[Step], None] | None = None
    ) -> Outcome:
        """Do the work on another thread and return its outcome, so that Ctrl-C can stop it."""
        (outcome,) = self.in_background(lambda _: work(), [None], show)
        return outcome

    def visibly(self, work: Callable[[], Outcome]) -> Outcome:
        """Do the work interruptibly. If it is slow, show its progress to anyone who watches."""
        with closing(StepLine()) as line:
            return self.interruptibly(work, line.show)
