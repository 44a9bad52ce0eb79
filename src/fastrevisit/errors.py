"""How bad input is reported: errors that refuse it, and notices that only warn of it."""

import re
import reprlib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


def readable(text: str) -> str:
    """Return the text with any bytes that the locale could not decode read as UTF-8.

    Such bytes come in a file's name or in a word of a command.
    """

    def as_utf8(undecoded: re.Match[str]) -> str:
        return undecoded[0].encode(errors="surrogateescape").decode(errors="surrogateescape")

    return re.sub("[\udc80-\udcff]+", as_utf8, text)


def printable(text: str, one_line: bool = False) -> str:
    """Escape control codes, so that a terminal shows the text rather than obeys it.

    The escapes are TOML's, so a stored sweep keeps its meaning. With `one_line`, the text cannot
    break or reorder the rest of its line either.
    """
    codes = r"\x00-\x08\x0b-\x1f\x7f-\x9f"
    if one_line:
        codes += r"\t\n\u2028-\u202e\u2066-\u2069"
    return re.sub(f"[{codes}]", lambda code: f"\\u{ord(code[0]):04x}", readable(text))


class InputError(ValueError):
    """Bad input. The message names the parameter, the value and what is allowed."""

    def __str__(self) -> str:
        return printable(super().__str__())  # it may quote a file's name or its contents


def show(value: object) -> str:
    """Return a value as a message quotes it: short, however long or deeply nested it is."""
    if isinstance(value, float):
        return f"{value:.12g}"
    shortener = reprlib.Repr()
    shortener.maxstring = 60
    shortener.maxother = 60
    shortener.maxlevel = 2
    try:
        return shortener.repr(value)
    except ValueError:  # an integer with more digits than Python will print
        return "a huge number"


def refuse(name: str, value: object, problem: str) -> InputError:
    """Return an InputError that reads "name = value: problem", for the caller to raise."""
    return InputError(f"{name} = {show(value)}: {problem}")


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return advice on an unknown word: the closest known word, or else a list of them all."""
    from difflib import get_close_matches

    known = list(known)
    close = get_close_matches(word[:60], known, n=1)
    if close:
        return f"did you mean {close[0]}?"
    return f"allowed: {', '.join(known)}"


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` before the message of any InputError that is raised inside the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


_IS_QUIET = ContextVar("is_quiet", default=False)


@contextmanager
def without_notices() -> Iterator[None]:
    """Silence this thread's notices inside the block. Other threads are not silenced.

    Use it to try variants of a design that has given its own notices already.
    """
    token = _IS_QUIET.set(True)
    try:
        yield
    finally:
        _IS_QUIET.reset(token)


_COLLECTED: ContextVar[list[str] | None] = ContextVar("collected", default=None)


@contextmanager
def collected_notices() -> Iterator[list[str]]:
    """Keep this thread's notices in a list, instead of giving them."""
    notices: list[str] = []
    token = _COLLECTED.set(notices)
    try:
        yield notices
    finally:
        _COLLECTED.reset(token)


MOST_ALIKE = 3
_ALIKE: ContextVar[Counter[str] | None] = ContextVar("alike", default=None)


@contextmanager
def few_alike() -> Iterator[None]:
    """Give only the first few notices that are `like` each other, and count the rest."""
    counts: Counter[str] = Counter()
    token = _ALIKE.set(counts)
    try:
        yield
    finally:
        _ALIKE.reset(token)
    for others, count in counts.items():
        if count > MOST_ALIKE:
            caution(f"{others}: {count - MOST_ALIKE:,}")


def caution(message: str, like: str = "") -> None:
    """Give a notice about input that is valid, but may not mean what was intended.

    The notice is logged as a warning, so it is printed unless logging is set up. `like` names other
    notices of its kind, for `few_alike`.
    """
    if _IS_QUIET.get():
        return
    counts = _ALIKE.get()
    if like and counts is not None:
        counts[like] += 1
        if counts[like] > MOST_ALIKE:
            return
    collected = _COLLECTED.get()
    if collected is not None:
        collected.append(message)
        return
    import logging

    logging.getLogger("fastrevisit").warning("fastrevisit: %s", printable(message))


def in_bytes(size: float) -> str:
    """Return a number of bytes as text in a fitting unit, such as "1.5 GB"."""
    for unit in ("bytes", "kB", "MB", "GB", "TB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:,.0f} PB"
