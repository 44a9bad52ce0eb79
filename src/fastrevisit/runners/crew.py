"""Threads that all do the same work together.

Kernels release the GIL, so plain threads serve; Numba's own pool would not survive a fork. They are daemons,
unlike an executor's, so that a compile cannot hold up an exit.
"""

import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue

Work = Callable[[], None]


def _outcome(work: Work) -> BaseException | None:
    try:
        work()
    except BaseException as error:
        return error
    return None


def _serve(orders: "SimpleQueue[Work | None]", outcomes: "SimpleQueue[BaseException | None]") -> None:
    while work := orders.get():
        outcomes.put(_outcome(work))
        del work  # or it would keep its arrays, and perhaps the crew, alive
    orders.put(None)  # for the next


class Crew:
    """The calling thread, and helpers that last as long as this does: starting one costs as much as a small job."""

    def __init__(self) -> None:
        self._orders: SimpleQueue[Work | None] = SimpleQueue()
        self._outcomes: SimpleQueue[BaseException | None] = SimpleQueue()
        self._helpers = 0
        weakref.finalize(self, self._orders.put, None).atexit = False

    def run(self, work: Work, threads: int) -> None:
        """`work` must take tasks until none is left, so that one thread alone would finish them."""
        while self._helpers < threads - 1:
            threading.Thread(
                target=_serve, args=(self._orders, self._outcomes), name="fastrevisit", daemon=True
            ).start()
            self._helpers += 1
        for _ in range(threads - 1):
            self._orders.put(work)
        errors, taken = [_outcome(work)], threads - 1
        with suppress(Empty):  # the work has run out, so do not wait for a helper that is still waking
            while self._orders.get_nowait():
                taken -= 1
        for error in errors + [self._outcomes.get() for _ in range(taken)]:
            if error is not None:
                raise error
