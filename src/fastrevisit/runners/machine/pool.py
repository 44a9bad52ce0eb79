"""Numba's pool of threads for `prange`: starting it without harm to the process, and sharing it.

The pool is one for the whole process, and its *layer* cannot change once it has started.

    tbb         safe from several threads, and in a forked child
    workqueue   safe in a forked child, but two threads that use it at once abort the process
    omp         safe from several threads, but on Linux it kills a forked child that runs a `prange`
"""

import ctypes
import math
import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import metadata
from pathlib import Path

import numba

from ...errors import caution
from .limits import usable_cores

_TBB_LIBRARY = {"win32": "tbb12.dll", "darwin": "libtbb.12.dylib"}.get(sys.platform, "libtbb.so.12")
_USUAL_PRIORITY = ["tbb", "omp", "workqueue"]
_FORKED_WITHOUT_EXEC = 0x40  # among the flags that Linux keeps for a process
_NOT_STARTED = (
    "Numba's settings ask for a threading layer that {}, so one core is used. "
    "Unset NUMBA_THREADING_LAYER and NUMBA_THREADING_LAYER_PRIORITY to use them all"
)
_SECONDS_TO_IDLE = 0.02  # TBB's threads look for more work for a moment, before they sleep

_fork_lock = threading.RLock()  # the pool neither starts nor takes new work during a fork
_workqueue_in_use = threading.Lock()
_last_active = -math.inf


def _note_activity() -> None:
    global _last_active
    _last_active = time.monotonic()


def _wait_before_fork() -> None:
    """Hold back a fork until the pool's threads have had time to fall asleep.

    TBB cannot always stop its threads first, and one that held a lock just then would hang the
    child.
    """
    _fork_lock.acquire()
    time.sleep(max(_last_active + _SECONDS_TO_IDLE - time.monotonic(), 0))


def _reset_after_fork() -> None:
    global _fork_lock, _workqueue_in_use
    _fork_lock = threading.RLock()
    _workqueue_in_use = threading.Lock()
    _is_forked.cache_clear()


def _layer() -> str:
    """Return the name of the pool's threading layer, or "" until the pool has started."""
    try:
        return numba.threading_layer()
    except ValueError:
        return ""


def _load_tbb() -> bool:
    """Load the TBB library, and return whether that worked.

    Numba asks for the library by its bare name, but the `tbb` package puts it off the loader's
    path.
    """
    places = [_TBB_LIBRARY]
    with suppress(metadata.PackageNotFoundError):
        places = [
            str(file.locate()) for file in metadata.files("tbb") or () if file.name == _TBB_LIBRARY
        ] + places
    for place in places:
        with suppress(OSError):
            ctypes.CDLL(place)
            return True
    return False


def _would_start_gnu_openmp(choice: str, has_tbb: bool) -> bool:
    candidates = {
        "default": numba.config.THREADING_LAYER_PRIORITY,
        "threadsafe": ["tbb", "omp"],
    }.get(choice, [choice])
    available = [layer for layer in candidates if layer != "tbb" or has_tbb]
    return sys.platform == "linux" and available[:1] == ["omp"]


@contextmanager
def _choosing_layer(choice: str) -> Iterator[None]:
    """Have the pool start on this layer, and leave no mark on `multiprocessing`.

    Starting it fixes the start method, which is the user's to set. Under "forkserver", the default
    of Python 3.14, Numba also makes a named semaphore, which any abrupt exit reports as leaked.
    """
    setting = numba.config.THREADING_LAYER
    start_method = multiprocessing.get_start_method(allow_none=True)
    numba.config.THREADING_LAYER = choice
    try:
        if multiprocessing.get_start_method() == "forkserver":
            multiprocessing.set_start_method("spawn", force=True)
        yield
    finally:
        numba.config.THREADING_LAYER = setting
        multiprocessing.set_start_method(start_method, force=True)


@cache
def _try_to_start() -> None:
    has_tbb = _load_tbb()
    choice = str(numba.config.THREADING_LAYER).lower()
    if choice == "default" and list(numba.config.THREADING_LAYER_PRIORITY) == _USUAL_PRIORITY:
        choice = "forksafe"  # TBB if it is there, and never GNU OpenMP
    if _would_start_gnu_openmp(choice, has_tbb):
        caution(_NOT_STARTED.format("would kill this program's forked children"))
        return
    try:
        with _choosing_layer(choice):
            numba.get_num_threads()  # which starts it
    except ValueError:
        caution(_NOT_STARTED.format("cannot be loaded"))


def start() -> None:
    """Start the pool, unless it has started already.

    Call this from the user's thread: TBB prepares for a fork only in the one that started it.
    """
    with _fork_lock:
        if not _layer():
            _try_to_start()
            _note_activity()


@cache
def _is_forked() -> bool:
    """Return whether this process was forked, with no exec since.

    Linux knows, even of a fork from before this module was imported.
    """
    try:
        flags = Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()[6]
    except OSError:
        return sys.platform == "linux"
    return bool(int(flags) & _FORKED_WITHOUT_EXEC)


@contextmanager
def _limited_to(workers: int) -> Iterator[None]:
    """Limit this thread's `prange` to a thread for each worker or usable core, whichever is fewer.

    Threads with no work would wake and spin, and TBB complains of more threads than cores.
    """
    threads = min(workers, usable_cores())
    if threads >= numba.config.NUMBA_NUM_THREADS:
        yield
        return
    before = numba.get_num_threads()  # of this thread alone
    numba.set_num_threads(threads)
    try:
        yield
    finally:
        numba.set_num_threads(before)


@contextmanager
def borrowed(workers: int) -> Iterator[bool]:
    """Yield whether this thread may run a `prange` over so many workers, while the block lasts."""
    layer = _layer()
    lock = _workqueue_in_use
    if not layer or (layer == "omp" and _is_forked()):
        yield False
    elif layer == "workqueue" and not lock.acquire(blocking=False):
        yield False
    else:
        try:
            with _limited_to(workers):
                with _fork_lock:
                    _note_activity()
                yield True
        finally:
            _note_activity()
            if layer == "workqueue":
                lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_wait_before_fork,
        after_in_parent=lambda: _fork_lock.release(),
        after_in_child=_reset_after_fork,
    )
