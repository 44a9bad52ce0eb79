"""Runs jobs on the kernels, on one core or several, from any thread or process."""

import multiprocessing
import os
import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import numba
import numpy as np

from ..kernels.grid.passes import OUTLINER
from ..kernels.runtime import records
from ..planner.encoding import Job, Needs

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_NO_EXTRA = np.empty((0, 0))
_FIRST_PROCESS = os.getpid()
_thread_pool_lock = threading.Lock()


@cache
def _kernels_for(needs: Needs) -> tuple[np.ndarray, tuple[Any, ...]]:
    """A fresh control array, and the methods to run. Only these are imported, and compiled if need be."""
    control, methods = np.zeros(records.CONTROL_SLOTS, np.int64), []
    control[[records.BATCH, records.PARTS]] = 1
    if needs.cone:
        from ..kernels.template.outline_cone import outline_cone

        control[records.CONE] = OUTLINER.address_of(outline_cone)
    if needs.approach:
        from ..kernels.template.outline_approach import outline_approach

        control[records.APPROACH] = OUTLINER.address_of(outline_approach)
    if needs.traced:
        from ..kernels.template.outline_traced import outline_traced

        control[records.TRACED] = OUTLINER.address_of(outline_traced)
    if needs.continuous:
        from ..kernels.continuous import solve as continuous

        methods.append(continuous.run)
    if needs.grid:
        from ..kernels.grid import solve as grid

        methods.append(grid.run)
    if needs.details:
        from ..kernels.grid import details

        methods.append(details.run)
    return control, tuple(methods)


def run_here(job: Job) -> np.ndarray:
    """The shortest way to one design's row of OUTPUTS: on the calling thread."""
    blank_control, methods = _kernels_for(job.needs)
    out = np.empty((1, len(records.OUTPUTS)))
    for method in methods:
        control = blank_control.copy()
        control[records.WANTED] = job.wanted
        method(job.base, job.axes, job.values, control, out, job.fleet, job.sites, _NO_EXTRA)
    return out


class Runner:
    """Runs jobs on several cores, in a way that Ctrl-C can stop at once."""

    def __init__(self, threads: int | None = None) -> None:
        cores = numba.config.NUMBA_NUM_THREADS
        self.threads = min(threads or cores, cores)
        # Numba's own pool aborts if two threads enter it, and kills a forked child that does. Anyone but
        # the first process's main thread gets Python threads instead, around the same kernels.
        self._owns_pool = (
            os.getpid() == _FIRST_PROCESS
            and multiprocessing.parent_process() is None
            and threading.current_thread() is threading.main_thread()
        )
        if self._owns_pool and self.threads > 1:
            numba.get_num_threads()  # starts the pool, which some layers want done by the main thread
        self._cancelled = False
        self._control = np.zeros(records.CONTROL_SLOTS, np.int64)

    def _spread(self, method: Any, arguments: tuple[Any, ...], threads: int) -> None:
        from ..kernels.runtime.job import WORKER, run_in_parallel

        if threads == 1:
            method(*arguments)
        elif self._owns_pool and _thread_pool_lock.acquire(blocking=False):
            try:
                run_in_parallel(threads, WORKER.address_of(method), arguments)
            finally:
                _thread_pool_lock.release()
        else:
            with ThreadPoolExecutor(threads) as pool:
                for future in [pool.submit(method, *arguments) for _ in range(threads)]:
                    future.result()

    def run(self, job: Job, extra: np.ndarray = _NO_EXTRA) -> np.ndarray:
        """A row of OUTPUTS for each design and site."""
        blank_control, methods = _kernels_for(job.needs)
        out = np.empty((job.designs * (len(job.sites) or 1), len(records.OUTPUTS)))
        status = out[:, records.OUTPUTS.index("status")]
        status[:] = records.UNWRITTEN
        for method in methods:
            parts, shared = 1, extra
            if job.designs == 1 and self.threads > 1 and job.needs.grid and method is methods[job.needs.continuous]:
                parts, shared = self._split_by_longitude(job)
            self._control = control = blank_control.copy()
            control[[records.WANTED, records.PARTS, records.CANCELLED]] = job.wanted, parts, self._cancelled
            control[records.BATCH] = min(max(job.designs // (64 * self.threads), 1), 256)
            arguments = (job.base, job.axes, job.values, control, out, job.fleet, job.sites, shared)
            self._spread(method, arguments, min(self.threads, job.designs * parts))
            if self._cancelled:
                raise InterruptedError
            # An exception in a parallel region is lost, and running out of memory is the one there can be.
            more_to_fill = job.needs.continuous and job.needs.grid and method is methods[0]
            if not more_to_fill and status.min() == records.UNWRITTEN:
                raise MemoryError("a design needs more memory than there is; try fewer satellites or threads")
        return out

    def _split_by_longitude(self, job: Job) -> tuple[int, np.ndarray]:
        design = job.base.copy()
        for _, first, width, offset in job.axes:
            design[first : first + width] = job.values[offset : offset + width]
        sites = len(job.sites) or records.count_longitudes(design[records.FIELD["longitude_step"]])
        return min(self.threads, sites), np.empty((records.TALLY_ROWS, sites))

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
        kind = "outcome"
        try:
            while kind == "outcome":
                try:
                    kind, outcome = finished.get(timeout=0.2)  # a signal may have gone to another thread
                except queue.Empty:
                    continue
                if kind == "error":
                    raise outcome
                if kind == "outcome":
                    yield outcome
        finally:
            if kind == "outcome":
                self._cancelled = True
                self._control[records.CANCELLED] = 1
                while not finished.empty():
                    finished.get()
                thread.join(timeout=0.25)

    def run_interruptibly(self, job: Job, extra: np.ndarray = _NO_EXTRA) -> np.ndarray:
        (out,) = self.in_background(lambda each: self.run(each, extra), [job])
        return out
