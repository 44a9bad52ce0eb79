"""What this process may use, and refusing a sweep that cannot fit before it is allocated."""

import os
import shutil
import sys
from math import ceil, inf
from pathlib import Path

from ...errors import InputError, in_bytes
from . import cgroups


def usable_cores() -> int:
    """Count the cores that this process may run on, within a container's or a job's quota."""
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    else:
        cores = os.cpu_count() or 1
    return ceil(min(cores, cgroups.core_quota()))


def allowed_threads() -> int:
    import numba

    if "NUMBA_NUM_THREADS" in os.environ:
        return numba.config.NUMBA_NUM_THREADS
    return usable_cores()


def _address_space_left() -> float:
    """Return the bytes left under `ulimit -v` and `ulimit -d`, which some batch systems set.

    Only Linux enforces those limits.
    """
    left = inf
    if sys.platform == "linux":
        import resource

        import psutil

        for kind, use in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
            limit = resource.getrlimit(kind)[0]
            if limit != resource.RLIM_INFINITY:
                left = min(left, limit - getattr(psutil.Process().memory_info(), use))
    return left


def usable_memory() -> int:
    """Return half of the bytes free for this process, which leaves room to work with the result."""
    import psutil

    free = min(psutil.virtual_memory().available, cgroups.memory_left(), _address_space_left())
    return max(int(free), 0) // 2


def check_memory(designs: int, size: int) -> None:
    if size > usable_memory():
        raise InputError(
            f"the sweep has {designs:,} designs and needs {in_bytes(size)} of memory, where "
            f"{in_bytes(usable_memory())} can be used. Give an output file to stream it to disk, "
            "or use fewer metrics or larger steps"
        )


def check_disk(designs: int, size: int, output: Path, already_saved: int = 0) -> None:
    free = shutil.disk_usage(output.parent).free
    if size - already_saved > free:
        message = (
            f"the sweep has {designs:,} designs and needs up to {in_bytes(size - already_saved)} "
            f"of disk, where {output.parent} has {in_bytes(free)} free. "
            "Free some space, or use another disk, fewer metrics or larger steps"
        )
        if already_saved:
            message += ". Its saved blocks are kept"
        raise InputError(message)
