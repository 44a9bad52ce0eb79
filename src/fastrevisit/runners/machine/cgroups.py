"""The limits that a container or a batch job sets through Linux's control groups, version 1 or 2.

A limit may sit on any group above the process's own, as Slurm's does, so all of them are read.
"""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from math import inf
from pathlib import Path

PROCESS = Path("/proc/self")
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


def _unescape(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


def _groups(controller: str) -> Iterator[Path]:
    """Yield the folders of this process's control group and of the groups above it."""
    memberships = re.findall(r"^\d+:([^:]*):(.*)$", _read(PROCESS / "cgroup"), re.MULTILINE)
    own = {
        name: Path(group) for names, group in memberships for name in names.split(",")
    }  # version 2 has no name
    mounts = re.findall(
        r"^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$", _read(PROCESS / "mountinfo"), re.M
    )
    for root, mount_point, kind, options in mounts:
        if kind == "cgroup2" or controller in options.split(","):
            with suppress(KeyError, ValueError):  # a mount that does not show our group
                below = own["" if kind == "cgroup2" else controller].relative_to(_unescape(root))
                yield from (
                    Path(_unescape(mount_point), group) for group in (below, *below.parents)
                )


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
