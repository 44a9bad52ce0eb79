"""The one place where work spreads over cores.

A worker is a method's `run`: it takes tasks from the shared counter until none is left. So any
number of workers finish a job together, a slow design holds up only its own, and no value depends
on who computed it.
"""

from typing import Any

import numpy as np
from numba import prange
from numba.extending import overload

from .job import CANCELLED, COUNTERS, OUT_OF_MEMORY, Addresses, Job, Needs, Shared
from .linking import Interface, Parcel, entry_point
from .records import CELL, DESIGN_FIELDS

# Examples of a worker's arguments, from which Numba learns their types.
EXAMPLE_JOB = Job(
    needs=Needs._make(False for _ in Needs._fields),
    wanted=0,
    base=np.zeros(DESIGN_FIELDS),
    methods=np.zeros(1, int),
)
EXAMPLE_SHARED = Shared(
    addresses=Addresses(),
    counters=np.zeros(COUNTERS, np.int64),
    cells=np.empty(0, CELL),
)
WORKER = Interface(EXAMPLE_JOB, EXAMPLE_SHARED, allocates=True)
_call_worker = WORKER.call
_ARGUMENTS = Parcel(EXAMPLE_JOB, EXAMPLE_SHARED, allocates=True)
_pack = _ARGUMENTS.pack
_unpack = _ARGUMENTS.unpack


@entry_point(0, EXAMPLE_JOB, EXAMPLE_SHARED, 2, description="the parallel loop", parallel=True)
def run_on_cores(worker: int, job: Job, shared: Shared, cores: int) -> None:
    """Run the worker at this address on so many of Numba's threads at once."""
    parcel = _pack((job, shared))
    for _ in prange(cores):
        _call_worker(worker, _unpack(parcel))


@entry_point(0, EXAMPLE_JOB, EXAMPLE_SHARED, allocates=False)
def run_alone(worker: int, job: Job, shared: Shared) -> None:
    """Run the worker at this address on the calling thread, and start none of Numba's threads."""
    _call_worker(worker, (job, shared))


def report_failure(counters: Any) -> None:
    """Report the error that a worker's `except` clause has caught. Plain Python raises it again.

    The `try` must hold one call and no more: on Python 3.11, Numba lets an error out of a loop
    inside it.
    """
    raise


# Numba compares the two signatures below, so neither has annotations.
@overload(report_failure)
def _report_through_counters(counters):  # type: ignore[no-untyped-def]
    """Give the compiled form of `report_failure`, which stops all workers through the counters.

    No error can leave a `prange`. A compiled worker can meet only a failed allocation.
    """

    def stop_all_workers(counters):  # type: ignore[no-untyped-def]
        counters[OUT_OF_MEMORY] = 1
        counters[CANCELLED] = 1

    return stop_all_workers
