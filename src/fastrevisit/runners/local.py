"""Runs jobs on the kernels, on one core or several, from any thread or process."""

import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, TypeVar

import numpy as np

from ..design.methods import CUT_BY_THE_SUN, refusal_of_continuous
from ..kernels.runtime import records
from ..kernels.runtime.job import CANCELLED, COUNTERS, HANDED_OVER, LISTED, REFUSED, RELISTED, TALLY_ROWS, Job, Shared
from ..planner.assembly import needs_after_handover, pick_design
from .abandoning import IS_ABANDONED
from .crew import Crew
from .limits import allowed_threads
from .loading import Kernels, Method, kernels_for

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_NO_TALLIES, _NO_ACCESSES, _NO_SPREADS = np.empty((0, 0)), np.empty(0, records.ACCESS), np.empty(0, records.SPREAD)
_ALONE = (1, 1, _NO_TALLIES, _NO_ACCESSES, _NO_SPREADS)


def _blank_cells(job: Job) -> np.ndarray:
    cells = np.empty(job.designs * (len(job.sites) or 1), records.CELL)
    cells["method"] = job.methods
    return cells


def _methods_for(job: Job, cells: np.ndarray) -> Iterator[tuple[Job, Kernels, Method, np.ndarray]]:
    """Each method to run, with its counters. The grid is loaded late, if only a handover calls for it."""
    kernels = kernels_for(job.needs)
    for method in kernels.methods:
        counters = np.zeros(COUNTERS, np.int64)
        yield job, kernels, method, counters
        if job.needs.copies and counters[REFUSED]:
            cell = cells[counters[REFUSED] - 1]
            where = f"at altitude {cell.altitude:.6g} and latitude {cell.worst_latitude:.6g}"
            raise refusal_of_continuous(f"{CUT_BY_THE_SUN}, {where}")
        if job.needs.copies and counters[HANDED_OVER] and not job.needs.grid:
            yield from _methods_for(job._replace(needs=needs_after_handover(job)), cells)


def run_here(job: Job) -> np.ndarray:
    """The shortest way to one design's cell: on the calling thread."""
    cells = _blank_cells(job)
    for work, (outliners, guide, copier, _), method, counters in _methods_for(job, cells):
        method.run(work, Shared(outliners, guide, copier, method.core, counters, cells, *_ALONE))
    return cells


def _run_or_cancel(method: Method, job: Job, shared: Shared) -> None:
    try:
        method.run(job, shared)
    except MemoryError:
        shared.counters[CANCELLED] = 1
        raise MemoryError("a design needs more memory than there is; try fewer satellites or threads") from None


def _sites_to_split(job: Job) -> int:
    """How many longitudes a lone design has on a plain circle or in a list; else 1."""
    design = pick_design(job, 0).base.view(records.DESIGN)[0]
    if job.needs.band or design.end_stretch > 0 or not np.isnan(design.longitude):
        return 1
    return len(job.sites) or records.count_longitudes(design.longitude_step)


class Runner:
    """Runs jobs on several cores, in a way that Ctrl-C can stop at once."""

    def __init__(self, threads: int | None = None) -> None:
        cores = allowed_threads()
        self.threads = min(threads or cores, cores)
        self._crew, self._cancelled = Crew(), False
        self._counters = np.zeros(COUNTERS, np.int64)
        self.listed = 0  # how many accesses or spreads the last job had to list

    def run(self, job: Job, accesses: np.ndarray = _NO_ACCESSES, spreads: np.ndarray = _NO_SPREADS) -> np.ndarray:
        """A cell for each design and site. Accesses or spreads are listed as far as there is room for them."""
        cells = _blank_cells(job)
        batch, self.listed = min(max(job.designs // (64 * self.threads), 1), 256), 0
        for work, (outliners, guide, copier, _), method, counters in _methods_for(job, cells):
            parts, tallies = 1, _NO_TALLIES
            if job.designs == 1 and self.threads > 1 and method.splits_designs:
                parts, tallies = min(self.threads, sites := _sites_to_split(job)), np.empty((TALLY_ROWS, sites))
            self._counters = counters
            counters[CANCELLED], counters[LISTED] = self._cancelled, self.listed
            shared = Shared(
                outliners, guide, copier, method.core, counters, cells, batch, parts, tallies, accesses, spreads
            )
            self._crew.run(partial(_run_or_cancel, method, work, shared), min(self.threads, job.designs * parts))
            if self._cancelled:
                raise InterruptedError
            self.listed = int(counters[LISTED])
            if counters[RELISTED] and min(self.threads, job.designs) > 1:
                self.threads = 1
                return self.run(job, accesses, spreads)
        return cells

    def in_background(self, work: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
        """`map` on another thread, which leaves this one free to take signals and to save results.

        Closing the iterator, as an exception does, tells the kernels to stop.
        """
        finished: queue.Queue[tuple[str, Any]] = queue.Queue(maxsize=1)

        def produce() -> None:
            try:
                for item in items:
                    finished.put(("outcome", work(item)))
                    if self._cancelled:
                        return
                finished.put(("end", None))
            except BaseException as error:
                finished.put(("error", error))

        thread = threading.Thread(target=produce, name="fastrevisit", daemon=True)
        thread.start()
        kind, is_abandoned = "outcome", IS_ABANDONED.get()
        try:
            while kind == "outcome":
                if is_abandoned and is_abandoned():
                    raise InterruptedError
                try:
                    # A signal may have gone to another thread.
                    kind, outcome = finished.get(timeout=0.02 if is_abandoned else 0.2)
                except queue.Empty:
                    continue
                if kind == "error":
                    raise outcome
                if kind == "outcome":
                    yield outcome
        finally:
            if kind == "outcome":
                self._cancelled = True
                self._counters[CANCELLED] = 1
                while not finished.empty():
                    finished.get()
                thread.join(timeout=0.25)

    def interruptibly(self, work: Callable[[], Outcome]) -> Outcome:
        (outcome,) = self.in_background(lambda _: work(), [None])
        return outcome

    def run_interruptibly(self, job: Job, accesses: np.ndarray = _NO_ACCESSES) -> np.ndarray:
        return self.interruptibly(partial(self.run, job, accesses))
