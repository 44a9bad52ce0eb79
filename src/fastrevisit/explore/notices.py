"""The library's cautions, for the page as well as the terminal."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_HEARD: ContextVar[list[str] | None] = ContextVar("heard", default=None)


@contextmanager
def noted_in(notices: list[str]) -> Iterator[None]:
    """Add each caution that is given within the block to this list, once."""
    token = _HEARD.set(notices)
    try:
        yield
    finally:
        _HEARD.reset(token)


def listen_for_cautions() -> None:
    """Start passing the library's cautions to `noted_in`, and let the terminal get each only once.

    A map is many sweeps, and every one would repeat them.
    """
    printed: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        if record.levelno > logging.WARNING:
            return True
        message = record.getMessage().removeprefix("fastrevisit: ")
        heard = _HEARD.get()
        if heard is not None and message not in heard:
            heard.append(message)
        was_printed = message in printed
        printed.add(message)
        return not was_printed

    logging.getLogger("fastrevisit").addFilter(is_new)


def as_notes(notices: Iterable[str]) -> str:
    return " ".join(f"Note: {notice}." for notice in notices)
