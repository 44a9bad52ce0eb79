"""Saying that a compile is about to start."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Takes what is being compiled, and what will become of the result.
Listener = Callable[[str, str], None]


def announce(description: str, outlook: str) -> None:
    """Print a line about a compile. One with no description is too brief to mention."""
    if not description or sys.stderr is None:
        return
    from tqdm import tqdm  # which keeps the line clear of a progress bar

    message = f"fastrevisit: compiling {description} ({outlook})"
    # Taking tqdm's lock would fix the start method of the user's multiprocessing.
    tqdm.write(message, file=sys.stderr, nolock=True)


_LISTENER: ContextVar[Listener] = ContextVar("listener", default=announce)


@contextmanager
def told_of_compiles(listener: Listener) -> Iterator[None]:
    """Tell a listener of compiles in place of `announce`. It may raise to prevent a compile."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def tell_listener(description: str, outlook: str) -> None:
    _LISTENER.get()(description, outlook)
