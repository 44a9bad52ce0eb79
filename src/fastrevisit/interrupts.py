"""Hearing Ctrl-C during a long call into a compiled library."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import copy_context
from typing import TypeVar

Outcome = TypeVar("Outcome")


def interruptibly(work: Callable[[], Outcome]) -> Outcome:
    """Do the work on another thread and return its outcome, so this thread can hear Ctrl-C.

    If this thread is interrupted, the work runs to its end unheeded.
    """
    future: Future[Outcome] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    # A daemon, unlike an executor's thread, does not hold up the exit.
    thread = threading.Thread(
        target=copy_context().run, args=(run,), name="fastrevisit", daemon=True
    )
    thread.start()
    while not future.done():
        wait([future], timeout=0.1)  # on Windows, a wait with no limit hears nothing
    thread.join()
    return future.result()
