"""Answering the first small questions as plain Python, since a compile takes far longer.

Whoever keeps asking gets the compile: in a loop after a moment, and in one process after another a
little later. A process that has used compiled kernels never goes back, so its values agree with one
another to the last digit.
"""

import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba
import numpy as np

from ..kernels.runtime.digest import source_digest
from ..kernels.runtime.job import Job
from ..kernels.runtime.linking import PLAIN_DEADLINE
from ..kernels.runtime.records import FIELD
from .compiling.loading import are_cached, compiled_kernels, has_compiled_kernels, plain_kernels
from .local import run_here

# Seconds, by the planner's guess for compiled code. Plain Python then takes a second or less, as a
# rule.
MOST_GUESSED_SECONDS = 1e-3
PROCESS_ALLOWANCE = 2.0  # seconds of plain Python
TOTAL_ALLOWANCE = 5.0  # seconds of plain Python, over all the processes that share a cache
_SECONDS_PER_BYTE = 0.01  # the file's size is its total, so processes add to it with no lock

_run_seconds: list[float] = []  # the time that each plain run of this process took


@cache
def _usage_file() -> Path | None:
    """Return the file in Numba's cache whose size counts the seconds spent in plain Python.

    Return None if there is no cache: with nowhere to keep a compile, no earlier process is a reason
    for one.
    """
    try:
        folder = numba.njit(cache=True)(_record).stats.cache_path
    except (RuntimeError, AttributeError):
        return None
    return Path(folder, f"plain_seconds_{source_digest()}")


@cache
def _spent_by_others() -> float:
    with suppress(OSError):
        if usage_file := _usage_file():
            return usage_file.stat().st_size * _SECONDS_PER_BYTE
    return 0.0


def _record(seconds: float) -> None:
    _run_seconds.append(seconds)
    if usage_file := _usage_file():
        with suppress(OSError), usage_file.open("ab") as file:
            file.write(b"." * round(seconds / _SECONDS_PER_BYTE))


def seconds_left() -> float:
    """Return how many more seconds this process may spend on jobs in plain Python."""
    if _spent_by_others() < TOTAL_ALLOWANCE:
        return PROCESS_ALLOWANCE - sum(_run_seconds)
    return 0.0


def seconds_per_call() -> float | None:
    """Return the seconds that the first plain run took, or None if this process does not run so."""
    if _run_seconds and not has_compiled_kernels():
        return _run_seconds[0]
    return None


def _is_one_site(job: Job) -> bool:
    return not np.isnan(job.base[FIELD["longitude"]])


def suits(job: Job, guessed_seconds: float) -> bool:
    """Return whether to run this job of one design as plain Python.

    A whole circle on the grid, or a search of closest approaches, never suits: those lean on loops
    that vectorise.
    """
    is_grid_circle = job.needs.grid and not _is_one_site(job)
    if guessed_seconds > MOST_GUESSED_SECONDS or is_grid_circle or job.needs.approach_search:
        return False
    return not are_cached(job.needs) and seconds_left() > 0


def run_plainly(job: Job) -> np.ndarray | None:
    """Run a job as plain Python, and return its cells.

    Return None if the guess of its time was far out, and this one job has used up the whole
    allowance.
    """
    kernels = plain_kernels(job.needs)
    load_grid = plain_kernels if _is_one_site(job) else compiled_kernels  # after a handover
    started = time.perf_counter()
    token = PLAIN_DEADLINE.set(time.monotonic() + TOTAL_ALLOWANCE)
    try:
        return run_here(job, kernels, load_grid)
    except TimeoutError:
        return None
    finally:
        PLAIN_DEADLINE.reset(token)
        _record(time.perf_counter() - started)
