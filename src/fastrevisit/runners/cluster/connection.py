"""Reaching a Dask scheduler, or saying promptly why not."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ...errors import refuse
from ...interrupts import interruptibly

CONNECT_SECONDS = 10


def check_scheduler(scheduler: Any) -> None:
    try:
        from distributed import Client
    except ImportError:
        raise refuse(
            "scheduler", scheduler, 'needs Dask; in a clone, run pip install ".[dask]"'
        ) from None
    if not isinstance(scheduler, Client) and not (isinstance(scheduler, str) and scheduler.strip()):
        raise refuse(
            "scheduler", scheduler, 'must be an address such as "tcp://host:8786", or a Client'
        )


async def _probe(address: str) -> None:
    import asyncio

    from distributed import Security
    from distributed.comm import connect

    connecting = connect(
        address, timeout=CONNECT_SECONDS, **Security().get_connection_args("client")
    )
    await (await asyncio.wait_for(connecting, CONNECT_SECONDS)).close()


def _connect(address: str) -> Any:
    import asyncio

    from distributed import Client

    try:
        # A Client waits for ever on a port that accepts and then says nothing, so try it first.
        # That takes another thread, as this one may have a loop running, in a notebook.
        interruptibly(lambda: asyncio.run(_probe(address)))
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, TimeoutError):
        problem = (
            f"no answer in {CONNECT_SECONDS} s; check the address, and that `dask scheduler` is "
            "running"
        )
    except (ValueError, TypeError, KeyError) as error:
        problem = f'must be an address such as "tcp://host:8786" ({error})'
    raise refuse("scheduler", address, problem)


@contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """Yield a client for a scheduler's address, and close it afterwards.

    The user's own Client is yielded as it is, and left open.
    """
    if not isinstance(scheduler, str):
        yield scheduler
        return
    client = _connect(scheduler)
    try:
        yield client
    finally:
        with suppress(OSError):
            client.close(timeout=1)
