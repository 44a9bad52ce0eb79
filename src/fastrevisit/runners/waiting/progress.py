"""Progress and notices, on standard error."""

import os
import sys
import threading
from functools import cache
from typing import Any

from .headway import Step


@cache
def _bar_class() -> Any:
    """Return a class of tqdm bar that leaves no marks on the user's process."""
    from tqdm.std import TqdmDefaultWriteLock, tqdm

    class Bar(tqdm):
        monitor_interval = 0  # no thread that outlives the bar

    # The default lock is this one and a multiprocessing lock, and making that fixes the start
    # method.
    Bar.set_lock(TqdmDefaultWriteLock.th_lock)
    if hasattr(os, "register_at_fork"):  # the thread that holds it is not in the child
        os.register_at_fork(after_in_child=lambda: Bar.set_lock(threading.RLock()))
    return Bar


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def progress_bar(progress: bool | None, total: int, unit: str, done: int = 0) -> Any:
    """Return a progress bar, which is shown if `progress` is true.

    With `progress` None, the bar appears on a terminal or in a notebook after a second.
    """
    watched = _is_watched()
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


def show_step(bar: Any, step: Step) -> None:
    """Say at the end of a bar how far its slow block has come."""
    if _is_watched():
        bar.delay = 0  # or it would close as if it had never been drawn
        bar.set_postfix_str(str(step))


def advance(bar: Any, count: int) -> None:
    """Add a finished block to a bar."""
    if getattr(bar, "postfix", None):  # a bar that is disabled has none
        bar.set_postfix_str("", refresh=False)
    bar.update(count)


class StepLine:
    """A line that shows the progress of one slow design, and is wiped once that is done."""

    def __init__(self) -> None:
        self._bar: Any = None

    def show(self, step: Step) -> None:
        """Draw the line, unless this is one of a server's or a pool's many threads."""
        if not _is_watched() or threading.current_thread() is not threading.main_thread():
            return
        bar_class = _bar_class()
        text = f"{step} ({bar_class.format_interval(step.seconds())} so far)"
        if self._bar is None:
            self._bar = bar_class(desc=text, bar_format="fastrevisit: {desc}", leave=False)
        self._bar.set_description_str(text)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def notify(progress: bool | None, message: str) -> None:
    if progress is None or progress:
        _bar_class().write(f"fastrevisit: {message}", file=sys.stderr)
