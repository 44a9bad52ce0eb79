"""The limits that a container or a batch job sets through Linux's control groups, version 1 or 2.

A limit may sit on any group above the process's own, as Slurm's does, so all of them are read.
psutil reads no group, and Dask reads only one, so both would miss such a limit.
"""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from math import inf
from pathlib import Path

MEMBERSHIPS = Path("/proc/self/cgroup")
GROUPS = Path("/sys/fs/cgroup")
_UNLIMITED = 1 << 62  # version 1 writes "no limit" as a number near 2**63
# For each version: the limit, the use, and the prefix of the statistics that include the groups
# below.
_MEMORY_FILES = (
    ("memory.max", "memory.current", ""),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)


def _read(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""


def _groups(controller: str) -> Iterator[Path]:
    """Yield the folders of this process's control group and of the groups above it.

    A container sees its own group as the topmost, so the folders below that may not exist.
    """
    for names, group in re.findall(r"(?m)^\d+:([^:]*):/(.*)$", _read(MEMBERSHIPS)):
        if not names or controller in names.split(","):  # version 2 has no names
            top = GROUPS / controller if names else GROUPS
            yield from (top / each for each in (Path(group), *Path(group).parents))


@cache
def core_quota() -> float:
    """Return how many cores' worth of time the process may have, which may be infinite."""
    quotas = [inf]
    for group in _groups("cpu"):
        words = _read(group / "cpu.max").split() or [
            _read(group / f"cpu.cfs_{n}_us") for n in ("quota", "period")
        ]
        with suppress(ValueError):  # "max", or no such file
            quota, period = map(int, words)
            if quota > 0:
                quotas.append(quota / period)
    return min(quotas)


@cache
def _memory_limits() -> list[tuple[int, Path, str]]:
    limits = []
    for group in _groups("memory"):
        for limit_name, use_name, prefix in _MEMORY_FILES:
            limit = _read(group / limit_name).strip()
            if limit.isdecimal() and int(limit) < _UNLIMITED:
                limits.append((int(limit), group / use_name, prefix))
    return limits


def memory_left() -> float:
    """Return how many bytes are left below the tightest limit on memory.

    Cached files count as free, since the kernel drops them at need.
    """
    left = inf
    for limit, use, prefix in _memory_limits():
        cached = re.findall(
            rf"^{prefix}(?:in)?active_file (\d+)$",
            _read(use.with_name("memory.stat")),
            re.MULTILINE,
        )
        left = min(left, limit - max(int(_read(use) or 0) - sum(map(int, cached)), 0))
    return left
