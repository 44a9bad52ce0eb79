"""Work off the server's thread, where only the latest request matters."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..errors import InputError
from ..runners.waiting.abandoning import abandoned_when

PATIENCE = 0.3  # seconds between rough results; quick work shows only its last


@dataclass(eq=False)
class Task:
    steps: Callable[[], Iterable[Any]]
    show: Callable[[Any], None]  # takes what a step gave
    finish: Callable[[str], None]  # takes the message of any error
    asked_at: float = field(default_factory=time.monotonic)


class Worker:
    """Runs tasks in the background, one at a time, and drops each for a newer one.

    `post` runs a function on the page's thread, the only one that may call `submit`.

    A task that is replaced may run until it is `grace` seconds old, and show what it has by then.
    Without that, nothing would be shown while a slider is dragged.
    """

    def __init__(self, post: Callable[[Callable[[], None]], Any], grace: float = 0.0) -> None:
        self._post = post
        self._grace = grace
        self._turn = threading.Lock()
        self._wanted: Task | None = None

    @property
    def is_busy(self) -> bool:
        return self._wanted is not None

    @property
    def is_slow(self) -> bool:
        return self._wanted is not None and time.monotonic() - self._wanted.asked_at > PATIENCE

    def submit(self, task: Task) -> None:
        self._wanted = task
        threading.Thread(target=self._run, args=(task,), daemon=True).start()

    def cancel(self) -> None:
        self._wanted = None

    def _deliver(self, task: Task, outcome: Any, problem: str | None = None) -> None:
        is_wanted = task is self._wanted
        if outcome is not None and (is_wanted or (self._grace and self.is_busy)):
            task.show(outcome)
        if is_wanted and problem is not None:
            self._wanted = None
            task.finish(problem)

    @contextmanager
    def _showing(self, task: Task, unshown: deque[Any]) -> Iterator[None]:
        """Show the task's latest outcome at intervals, for as long as the block runs.

        That is done on a thread of its own, so that a result does not wait for a slow step after
        it.
        """
        ended = threading.Event()

        def show() -> None:
            while not ended.wait(PATIENCE):
                if unshown and self.is_busy:
                    self._post(partial(self._deliver, task, unshown.pop()))

        (thread := threading.Thread(target=show, daemon=True)).start()
        try:
            yield
        finally:
            ended.set()
            thread.join()

    def _run(self, task: Task) -> None:
        with self._turn:
            if task is not self._wanted:
                return
            unshown: deque[Any] = deque(maxlen=1)
            started = time.monotonic()
            problem = ""

            def is_stale() -> bool:
                return task is not self._wanted and time.monotonic() - started >= self._grace

            try:
                with abandoned_when(is_stale), self._showing(task, unshown):
                    for outcome in task.steps():
                        unshown.append(outcome)
                        if is_stale():
                            break
            except (InputError, OSError, MemoryError) as error:  # InterruptedError is an OSError
                problem = str(error) or "out of memory"
            except Exception as error:  # or the page would wait for ever
                logging.getLogger("fastrevisit").exception(
                    "fastrevisit: the explorer's work failed"
                )
                problem = f"{type(error).__name__}: {error}"
            if self.is_busy:  # otherwise the page may be gone
                self._post(
                    partial(self._deliver, task, unshown.pop() if unshown else None, problem)
                )
