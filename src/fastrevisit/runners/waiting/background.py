"""Working on another thread, which leaves this one free to take signals and to save results."""

import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Generic, TypeVar

from .abandoning import IS_ABANDONED

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class BackgroundMap(Generic[Item, Outcome]):
    """`map` on a thread of its own, which runs only a little ahead of its reader."""

    def __init__(self, work: Callable[[Item], Outcome], items: Iterable[Item]) -> None:
        # A signal can leave the lock of a plain `Queue` held, but not that of a `SimpleQueue`.
        self._finished: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._free_places: queue.SimpleQueue[None] = queue.SimpleQueue()  # in `_finished`
        self._free_places.put(None)
        self._is_wanted = True
        self._has_ended = False
        self._thread = threading.Thread(
            target=self._produce, args=(work, items), name="fastrevisit", daemon=True
        )

    def _produce(self, work: Callable[[Item], Outcome], items: Iterable[Item]) -> None:
        last: tuple[str, Any] = ("end", None)
        try:
            for item in items:
                produced = work(item)
                self._free_places.get()
                self._finished.put(("outcome", produced))
                del produced  # it may be large
                if not self._is_wanted:
                    break
        except BaseException as error:
            last = ("error", error)
        self._has_ended = True
        self._finished.put(last)

    def _read(self, while_waiting: Callable[[], None]) -> Iterator[Outcome]:
        is_abandoned = IS_ABANDONED.get()
        while True:
            if is_abandoned and is_abandoned():
                raise InterruptedError
            try:
                # A signal may have gone to another thread, and `interrupt_main` wakes none.
                kind, outcome = self._finished.get(timeout=0.02 if is_abandoned else 0.2)
            except queue.Empty:
                kind = "waiting"
            if kind == "waiting":
                while_waiting()
            elif kind == "outcome":
                self._free_places.put(None)
                yield outcome
            elif kind == "error":
                raise outcome
            else:
                return

    def outcomes(
        self, cancel: Callable[[], None], while_waiting: Callable[[], None]
    ) -> Iterator[Outcome]:
        """Start the work and yield its outcomes. Call `cancel` if the reader leaves early."""
        # The loop is in a function of its own. Python raises an interrupt as a loop jumps back, and
        # may count that jump as outside a `try` or a `with` around the loop.
        try:
            self._thread.start()
            yield from self._read(while_waiting)
        finally:
            if not self._has_ended:
                self._is_wanted = False
                cancel()
                self._free_places.put(None)
                if self._thread.is_alive():
                    self._thread.join(timeout=0.25)
