"""Progress and notices, on standard error."""

import os
import sys
import threading
from functools import cache
from typing import Any


@cache
def _bar_class() -> Any:
    """tqdm, without its marks on the user's process."""
    from tqdm.std import TqdmDefaultWriteLock, tqdm

    class Bar(tqdm):
        monitor_interval = 0  # no thread that outlives the bar

    # The default lock is this one and a multiprocessing lock, and making that fixes the start
    # method.
    Bar.set_lock(TqdmDefaultWriteLock.th_lock)
    if hasattr(os, "register_at_fork"):  # the thread that holds it is not in the child
        os.register_at_fork(after_in_child=lambda: Bar.set_lock(threading.RLock()))
    return Bar


def progress_bar(progress: bool | None, total: int, unit: str, done: int = 0) -> Any:
    """With `progress` None, a bar appears on a terminal or in a notebook after a second."""
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return _bar_class()(
        total=total,
        initial=done,
        unit=f" {unit}",
        unit_scale=total >= 10_000,
        disable=not (watched if progress is None else progress),
        delay=1 if progress is None else 0,
        mininterval=0.1 if watched else 2,
        miniters=1,  # tqdm's own guess relies on the monitor thread
        smoothing=0.1,
    )


def notify(progress: bool | None, message: str) -> None:
    if progress is None or progress:
        _bar_class().write(f"fastrevisit: {message}", file=sys.stderr)
