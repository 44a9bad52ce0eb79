"""Running blocks on dask.distributed. Blocks and results travel by message, so no disk is shared."""

import queue
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import islice
from typing import Any
from uuid import uuid4

from .._version import __version__
from ..design.errors import InputError, refuse
from ..planner.plan import Block
from ..store.chunks import pack

CONNECT_SECONDS = 10
SILENCE_SECONDS = 30  # of a scheduler that was answering
BLOCKS_A_THREAD = 3  # in flight


def build_identity() -> str:
    """Changes with anything that could change a result."""
    from ..kernels.runtime.compiler import SOURCE_DIGEST

    return f"{__version__} ({SOURCE_DIGEST})"


def compute_on_worker(identity: str, block: Block) -> list[bytes]:
    from .local import Runner

    if identity != build_identity():
        raise InputError(f"a Dask worker has fastrevisit {build_identity()}, not {identity}; install the same on all")
    return pack(block, Runner(threads=1).run(block.job))


def check_scheduler(scheduler: Any) -> None:
    try:
        from distributed import Client
    except ImportError:
        raise refuse("scheduler", scheduler, 'needs Dask; in a clone, run pip install ".[dask]"') from None
    if not isinstance(scheduler, Client) and not (isinstance(scheduler, str) and scheduler.strip()):
        raise refuse("scheduler", scheduler, 'must be an address such as "tcp://host:8786", or a Client')


async def _greet(address: str) -> None:
    import asyncio

    from distributed import Security
    from distributed.comm import connect

    connecting = connect(address, timeout=CONNECT_SECONDS, **Security().get_connection_args("client"))
    await (await asyncio.wait_for(connecting, CONNECT_SECONDS)).close()


def _disconnect(client: Any) -> None:
    with suppress(OSError):
        client.close(timeout=1)


def _connect(address: str) -> Any:
    import asyncio

    from distributed import Client

    try:
        # A Client waits for ever on a port that accepts and then says nothing, so try it first.
        own_loop = ThreadPoolExecutor(1)  # this thread may have a loop running, in a notebook
        greeting = own_loop.submit(asyncio.run, _greet(address))
        own_loop.shutdown(wait=False)  # so that Ctrl-C does not wait for it
        greeting.result()
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, TimeoutError):
        problem = f"no answer in {CONNECT_SECONDS} s; check the address, and that `dask scheduler` is running"
    except (ValueError, TypeError, KeyError) as error:
        problem = f'must be an address such as "tcp://host:8786" ({error})'
    raise refuse("scheduler", address, problem)


def _worker_threads(client: Any) -> int:
    return sum(client.sync(client.scheduler.ncores, callback_timeout=SILENCE_SECONDS).values())


def compute_on_cluster(
    scheduler: Any, blocks: Iterator[Block], notify: Callable[[str], None]
) -> Iterator[tuple[int, list[bytes]]]:
    """Each block's index and chunks, as they finish. Dask itself repeats the work of a lost worker."""
    from distributed import KilledWorker

    identity, run = build_identity(), uuid4().hex
    flying: dict[Any, int] = {}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    with ExitStack() as cleanup:
        client = scheduler
        if isinstance(scheduler, str):
            client = _connect(scheduler)
            cleanup.callback(_disconnect, client)
        threads, counted, waiting = 0, -1e9, False
        try:
            while True:
                if client.status != "running" or client.scheduler is None:
                    raise CancelledError
                if time.monotonic() - counted > 1:
                    threads, counted = _worker_threads(client), time.monotonic()
                    if threads == 0 and not waiting:
                        notify("the scheduler has no workers yet; start some with `dask worker ADDRESS`")
                    waiting = threads == 0
                for block in islice(blocks, max(BLOCKS_A_THREAD * max(threads, 1) - len(flying), 0)):
                    key = f"fastrevisit-{run}-{block.number}"
                    future = client.submit(compute_on_worker, identity, block, key=key)
                    flying[future] = block.number
                    future.add_done_callback(finished.put)
                if not flying:
                    return
                try:
                    future = finished.get(timeout=0.2)
                except queue.Empty:
                    continue
                yield flying.pop(future), future.result(timeout=SILENCE_SECONDS)
                future.release()
        except KilledWorker:
            raise ConnectionError("workers keep dying on one block; check their logs and their memory") from None
        except (CancelledError, OSError):
            raise ConnectionError("lost the Dask scheduler") from None
        finally:
            for future in flying:
                future.release()
