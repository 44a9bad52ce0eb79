"""How bad input is reported."""

import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the parameter, the value and what is allowed."""


def show(value: object) -> str:
    """A value as a message quotes it: short, however long or deeply nested it is."""
    if isinstance(value, float):
        return f"{value:.12g}"
    shortener = reprlib.Repr()
    shortener.maxstring = shortener.maxother = 60
    shortener.maxlevel = 2
    try:
        return shortener.repr(value)
    except ValueError:  # an integer with more digits than Python will print
        return "a huge number"


def refuse(name: str, value: object, problem: str) -> InputError:
    return InputError(f"{name} = {show(value)}: {problem}")


def suggestion(word: str, known: Iterable[str]) -> str:
    from difflib import get_close_matches

    known = list(known)
    close = get_close_matches(word[:60], known, n=1)
    return f"did you mean {close[0]}?" if close else f"allowed: {', '.join(known)}"


@contextmanager
def located(place: str) -> Iterator[None]:
    """Say where, in any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def caution(message: str) -> None:
    """For input that is valid, but may not mean what was intended. Unless logging is set up, it is printed."""
    import logging

    logging.getLogger("fastrevisit").warning("fastrevisit: %s", message)


def in_bytes(size: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB", "TB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:,.0f} PB"
