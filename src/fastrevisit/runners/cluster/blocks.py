"""Running blocks on dask.distributed.

Blocks and results travel by message, so no disk is shared.
"""

import pickle
import queue
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from itertools import islice
from typing import Any
from uuid import uuid4

from ..._version import __version__
from ...errors import InputError
from ...planner.sweeps.blocks import Block
from .connection import connected

SILENCE_SECONDS = 30  # of a scheduler that was answering
BLOCKS_PER_THREAD = 3  # in flight
_MOST_NAMED = 5

Work = Callable[[Block], list[bytes]]  # from a block to its chunks; it is sent by name


def build_identity() -> str:
    """Return the version and a digest of the code that computes results, to tell builds apart."""
    from ...kernels.runtime.digest import source_digest

    return f"{__version__} ({source_digest('planner', 'solving')})"


def compute_on_worker(identity: str, pickled_task: bytes) -> list[bytes]:
    """Do a task's work on its block. The task is unpickled only by the version that made it."""
    if identity != build_identity():
        raise InputError(
            f"a Dask worker has fastrevisit {build_identity()}, not {identity}; install the same "
            "on all"
        )
    work, block = pickle.loads(pickled_task)
    return work(block)


class _ComputedWhenUnpickled:
    """A task that computes its block when it is unpickled, so Dask runs only `pickle.loads`.

    A worker exits if it cannot import a task's function, and one without fastrevisit may join at
    any time. This way it only fails the task.
    """

    def __init__(self, work: Work, block: Block) -> None:
        self._task = (work, block)

    def __reduce__(self) -> tuple[Any, ...]:
        return compute_on_worker, (build_identity(), pickle.dumps(self._task))


def _ask_for_builds(client: Any) -> dict[str, str | Exception]:
    """Return the build of the scheduler and of each worker, or the error that asking raised there.

    These calls are not tasks, so a failed import ends no worker.
    """
    answers: dict[str, str | Exception] = {}
    scheduler = f"the scheduler at {client.scheduler.address}"
    try:
        answers[scheduler] = client.run_on_scheduler(
            build_identity, callback_timeout=SILENCE_SECONDS
        )
    except (ImportError, AttributeError) as error:
        answers[scheduler] = error
    with suppress(TimeoutError):  # a worker that is busy or dying; each task checks again
        workers = client.run(build_identity, on_error="return", callback_timeout=SILENCE_SECONDS)
        answers |= {
            f"the worker at {address}": answer for address, answer in sorted(workers.items())
        }
    return answers


def _refuse_other_builds(client: Any) -> None:
    faults = [
        f"{who} has fastrevisit {answer}"
        if isinstance(answer, str)
        else f"{who} cannot import it ({answer})"
        for who, answer in _ask_for_builds(client).items()
        if answer != build_identity()
        and not isinstance(answer, OSError)  # out of reach is not at fault
    ]
    if faults:
        named = faults[:_MOST_NAMED]
        if len(faults) > len(named):
            named.append(f"and {len(faults) - len(named):,} more")
        raise InputError(
            f"the Dask cluster needs fastrevisit {build_identity()} throughout, but "
            f"{'; '.join(named)}. Install the same on all"
        )


class _ThreadCounter:
    """A count of the workers' threads, taken once a second.

    Counting also shows that the scheduler still answers.
    """

    def __init__(self, client: Any, notify: Callable[[str], None]) -> None:
        self._client = client
        self._notify = notify
        self._threads = -1
        self._counted = -1e9

    def threads(self) -> int:
        if self._client.status != "running" or self._client.scheduler is None:
            raise CancelledError
        if time.monotonic() - self._counted > 1:
            threads = sum(self._client.nthreads(callback_timeout=SILENCE_SECONDS).values())
            if threads == 0 and self._threads != 0:
                self._notify("the scheduler has no workers; start some with `dask worker ADDRESS`")
            self._threads = threads
            self._counted = time.monotonic()
        return self._threads


class _TaskFailed(Exception):
    """A wrapper for a worker's error, which must not be taken for an error of the connection."""


class _PendingBlocks:
    """The blocks that have been sent and whose chunks are not back yet."""

    def __init__(self, client: Any, work: Work) -> None:
        self._client = client
        self._work = work
        self._run = uuid4().hex
        self._numbers: dict[Any, int] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._lost: list[Any] = []  # finished on a worker that then died; Dask calls back only once

    def __len__(self) -> int:
        return len(self._numbers)

    def send(self, block: Block) -> None:
        key = f"fastrevisit-{self._run}-{block.number}"
        task = pickle.dumps(_ComputedWhenUnpickled(self._work, block))
        future = self._client.submit(pickle.loads, task, key=key)
        self._numbers[future] = block.number
        future.add_done_callback(self._finished.put)

    def receive(self) -> tuple[int, list[bytes]] | None:
        """Return a finished block's number and chunks, or None if none finishes within a moment."""
        for future in [future for future in self._lost if future.done()]:
            self._lost.remove(future)
            self._finished.put(future)
        try:
            future = self._finished.get(timeout=0.2)
        except queue.Empty:
            return None
        chunks = self._fetch(future)
        if chunks is None:
            self._lost.append(future)
            return None
        future.release()
        return self._numbers.pop(future), chunks

    @staticmethod
    def _fetch(future: Any) -> list[bytes] | None:
        """Return a future's chunks, or None if they were lost with their worker.

        Dask computes a lost result again once it has another worker.
        """
        try:
            if future.done():
                return future.result(timeout=SILENCE_SECONDS)
            return None
        except Exception as error:
            if future.status == "error":
                raise _TaskFailed(error) from None
            if isinstance(error, TimeoutError):
                return None
            raise

    def close(self) -> None:
        for future in self._numbers:
            future.release()


def _compute_blocks(
    pending: _PendingBlocks, blocks: Iterator[Block], thread_counter: _ThreadCounter
) -> Iterator[tuple[int, list[bytes]]]:
    """Keep the workers busy with blocks, and yield each block's number and chunks.

    The caller closes `pending`, since an interrupt can escape a `with` around a loop, as
    `BackgroundMap.outcomes` explains.
    """
    while True:
        room = BLOCKS_PER_THREAD * max(thread_counter.threads(), 1) - len(pending)
        for block in islice(blocks, max(room, 0)):
            pending.send(block)
        if not pending:
            return
        if received := pending.receive():
            yield received


def _error_for_user(error: BaseException, client: Any) -> BaseException:
    """Return the error to show the user in place of a task's error."""
    from distributed import KilledWorker

    if isinstance(error, KilledWorker):
        return ConnectionError("workers keep dying on one block; check their logs and their memory")
    with suppress(CancelledError, OSError):
        if client.scheduler is not None:
            _refuse_other_builds(client)  # names a worker that joined since the first check
    if isinstance(error, ImportError):  # and it has left again
        return InputError(
            f"a Dask worker cannot import fastrevisit ({error}); install the same on all"
        )
    return error


def compute_on_cluster(
    scheduler: Any, work: Work, blocks: Iterator[Block], notify: Callable[[str], None]
) -> Iterator[tuple[int, list[bytes]]]:
    """Compute blocks on a Dask cluster, and yield each one's index and chunks as it finishes.

    Dask itself repeats the work of a lost worker.
    """
    with connected(scheduler) as client:
        thread_counter = _ThreadCounter(client, notify)
        try:
            thread_counter.threads()  # first, as the user's Client may be closed
            _refuse_other_builds(client)
            with closing(_PendingBlocks(client, work)) as pending:
                yield from _compute_blocks(pending, blocks, thread_counter)
        except _TaskFailed as failure:
            raise _error_for_user(failure.args[0], client) from None
        except (CancelledError, OSError):
            raise ConnectionError("lost the Dask scheduler") from None
