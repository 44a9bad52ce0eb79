"""The process that `compiling.py` starts: it caches the units that its arguments name."""

import gc
import os
import sys
import threading

from . import units


def _end_with_the_parent() -> None:
    os.read(0, 1)  # nothing is ever sent, so this returns when the pipe closes
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    gc.set_threshold(100_000)  # a compile makes many objects, and little garbage
    for name in sys.argv[1:]:
        getattr(units, name)().compiled()
    os._exit(0)  # an orderly exit takes a second
