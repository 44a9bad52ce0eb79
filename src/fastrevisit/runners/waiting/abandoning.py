"""Ctrl-C for a thread that gets no signals."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

IS_ABANDONED: ContextVar[Callable[[], bool] | None] = ContextVar("is_abandoned", default=None)


@contextmanager
def abandoned_when(condition: Callable[[], bool]) -> Iterator[None]:
    """Once it holds, this thread's local sweeps and slow designs stop with InterruptedError."""
    outer = IS_ABANDONED.get()
    token = IS_ABANDONED.set(condition if outer is None else lambda: outer() or condition())
    try:
        yield
    finally:
        IS_ABANDONED.reset(token)
