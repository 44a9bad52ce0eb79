"""Stopping the work of a thread that gets no signals, and so cannot hear Ctrl-C."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

IS_ABANDONED: ContextVar[Callable[[], bool] | None] = ContextVar("is_abandoned", default=None)


@contextmanager
def abandoned_when(condition: Callable[[], bool]) -> Iterator[None]:
    """Stop this thread's local sweeps and slow designs once `condition` holds.

    They raise InterruptedError.
    """
    outer = IS_ABANDONED.get()
    token = IS_ABANDONED.set(condition if outer is None else lambda: outer() or condition())
    try:
        yield
    finally:
        IS_ABANDONED.reset(token)
