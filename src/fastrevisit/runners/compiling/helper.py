"""The process that `building.py` starts: it caches the units that its arguments name."""

import gc
import os
import sys
import threading

from ...kernels.runtime.announcing import told_of_compiles
from ...kernels.runtime.numba_internals import KEPT
from . import units


def _take_standard_input() -> int:
    """Move the parent's pipe to another descriptor, and return that.

    On Windows, a library such as BLAS hangs as it loads if standard input is being read just then.
    """
    pipe = os.dup(0)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return pipe


def _end_with_the_parent(pipe: int) -> None:
    os.read(pipe, 1)  # nothing is ever sent, so this returns when the pipe closes
    os._exit(1)


def _end_unless_kept(description: str, outlook: str) -> None:
    if outlook != KEPT:
        os._exit(1)


if __name__ == "__main__":
    pipe = _take_standard_input()
    threading.Thread(target=_end_with_the_parent, args=(pipe,), daemon=True).start()
    gc.set_threshold(100_000)  # a compile makes many objects, and little garbage
    with told_of_compiles(_end_unless_kept):
        for name in sys.argv[1:]:
            getattr(units, name)().compiled()
    os._exit(0)  # an orderly exit takes a second
