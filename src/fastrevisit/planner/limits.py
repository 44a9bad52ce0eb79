"""Refusing a sweep that cannot fit, before anything is allocated for it."""

import shutil
from pathlib import Path

from ..design.errors import InputError, in_bytes

MOST_DESIGNS = 10**12


def usable_memory() -> int:
    """Half of what is free, which leaves room to work with the result."""
    import psutil

    return psutil.virtual_memory().available // 2


def check_memory(designs: int, size: int) -> None:
    if size > usable_memory():
        raise InputError(
            f"the sweep has {designs:,} designs and needs {in_bytes(size)} of memory, where "
            f"{in_bytes(usable_memory())} can be used. Give an output file to stream it to disk, "
            "or use fewer metrics or larger steps"
        )


def check_disk(designs: int, size: int, output: Path, already_saved: int = 0) -> None:
    """The saved blocks and the finished file exist together for a moment, and may compress badly."""
    free = shutil.disk_usage(output.parent).free
    if 2 * size - already_saved > free:
        raise InputError(
            f"the sweep has {designs:,} designs and needs up to {in_bytes(2 * size - already_saved)} of disk, "
            f"where {output.parent} has {in_bytes(free)} free. "
            "Free some space, or use another disk, fewer metrics or larger steps"
            + ". Its saved blocks are kept"
            * bool(already_saved)
        )
