"""Compiling several units at once.

Numba compiles on one core, so other processes put the rest in the cache.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import parent_process
from pathlib import Path
from typing import Any

import numba

from ...kernels.runtime.announcing import Listener, announce, told_of_compiles
from ...kernels.runtime.numba_internals import KEPT
from ..machine import pool
from ..machine.limits import allowed_threads, usable_memory
from .units import UnitGetter

UNDER_WAY = threading.Event()
_HELPER_MEMORY = 400_000_000  # bytes
_LOWEST_PRIORITY = 19
_compile_lock = threading.Lock()


def _reset_after_fork() -> None:
    global _compile_lock
    _compile_lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_reset_after_fork)


class _NotCached(Exception):
    """The signal that a unit is not in the cache. It holds the unit's description."""


def _note_compile(description: str, outlook: str) -> None:
    UNDER_WAY.set()
    announce(description, outlook)


def _find_missing(units: list[UnitGetter], unkept: Listener) -> dict[UnitGetter, str]:
    """Return the units that the cache lacks, each with its description.

    A unit that the cache cannot keep is compiled at once, as no helper could hand it over.
    """

    def put_off(description: str, outlook: str) -> None:
        if outlook == KEPT:
            raise _NotCached(description)
        unkept(description, outlook)

    missing = {}
    for unit in units:
        try:
            with told_of_compiles(put_off):
                unit().compiled()
        except _NotCached as error:
            missing[unit] = str(error)
    return missing


def _most_helpers() -> int:
    """Return how many helper processes may compile at once.

    That is 0 in a pool, whose other workers have the cores, or in a program that embeds Python.
    """
    is_python = Path(sys.executable or "").name.lower().startswith("python") and not hasattr(
        sys, "frozen"
    )
    if not is_python or parent_process() is not None or allowed_threads() == 1:
        return 0
    return min(allowed_threads(), usable_memory() // _HELPER_MEMORY)


def _wait_for(process: subprocess.Popen[bytes]) -> None:
    """Wait for a process in short spells.

    Neither a notebook's interrupt nor Windows ends a long one.
    """
    while process.poll() is None:
        with suppress(subprocess.TimeoutExpired):
            process.wait(timeout=0.2)


@contextmanager
def _helper_process(units: list[UnitGetter]) -> Iterator[subprocess.Popen[bytes]]:
    """Compile units in another process while the block runs, and wait for that at its end.

    If the process fails, the units are still missing from the cache.
    """
    command = [
        sys.executable,
        "-P",
        "-m",
        f"{__package__}.helper",
        *(unit.__name__ for unit in units),
    ]
    paths = os.pathsep.join(str(path) or os.getcwd() for path in sys.path)
    settings = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": numba.config.CACHE_DIR}
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, env=settings
    ) as process:
        try:
            yield process
            _wait_for(process)
        finally:
            process.kill()


def _compile(missing: dict[UnitGetter, str]) -> None:
    own, *others = missing
    count = min(len(others), _most_helpers())
    with ExitStack() as helpers:
        for share in (others[index::count] for index in range(count)):
            with suppress(OSError):
                helpers.enter_context(_helper_process(share))
                for unit in share:
                    _note_compile(missing[unit], KEPT)
        own().compiled()


def compile_when_idle(units: list[UnitGetter]) -> None:
    """Put units in the cache in turn, in another process that gives way to any other work.

    The call returns at once, and that process ends with this one.
    """

    def compile_apart() -> None:
        with suppress(OSError), _helper_process(units) as process:
            if hasattr(os, "setpriority"):
                os.setpriority(os.PRIO_PROCESS, process.pid, _LOWEST_PRIORITY)

    if _most_helpers():
        threading.Thread(target=compile_apart, daemon=True).start()


def load_all(units: list[UnitGetter]) -> dict[UnitGetter, Any]:
    """Return each unit's compiled form, compiling those that the cache lacks.

    List the slowest to compile first.
    """
    with _compile_lock, told_of_compiles(_note_compile):
        try:
            if missing := _find_missing(units, unkept=_note_compile):
                _compile(missing)
            return {unit: unit().compiled() for unit in units}
        finally:
            UNDER_WAY.clear()


def fill_cache(units: list[UnitGetter]) -> int:
    """Compile the units that the cache lacks, and return how many that was.

    Raises OSError if they cannot be kept.
    """
    if numba.config.DISABLE_JIT:
        raise OSError("NUMBA_DISABLE_JIT is set, so nothing can be compiled")

    def insist_on_keeping(description: str, outlook: str) -> None:
        if outlook != KEPT:
            raise OSError(f"the compiled kernels would be lost ({outlook})")
        announce(description, outlook)

    pool.start()  # or the parallel loop would, as it is loaded
    with _compile_lock, told_of_compiles(insist_on_keeping):
        missing = _find_missing(units, unkept=insist_on_keeping)
        if missing:
            _compile(missing)
        for unit in missing:
            unit().compiled()  # any that a helper failed to save
    return len(missing)
