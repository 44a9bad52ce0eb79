"""Reading the bytes of a file, and decoding them as text."""

import gc
import locale
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import InputError, caution, in_bytes

LARGEST_FILE = 250_000_000
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_CODE_PAGE = locale.getencoding() if os.name == "nt" else "cp1252"
# Latin-1 has a letter for every byte, so a file in any other code page keeps its keys and numbers.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", _CODE_PAGE, "latin_1"]


def read_bytes(path: Path) -> bytes:
    """Return a file's bytes, unless the file is too large.

    Call this only once for a file, since it may be a pipe. Errors leave naming the file to the
    caller.
    """
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(
                f"is larger than {in_bytes(LARGEST_FILE)}, so it is not a file that people write"
            )
        with path.open("rb") as file:
            return file.read(LARGEST_FILE)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


@contextmanager
def without_collecting() -> Iterator[None]:
    """Pause the garbage collector while a file is parsed.

    Parsing makes millions of lists and no cycle. The collector would go through them all again and
    again, so that ten times the file took seventeen times as long.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _soundness(reading: Any) -> tuple[bool, ...]:
    """Rank a reading where the library's own ranking is silently wrong, as it is on short files.

    It takes some valid UTF-8 for Windows-1252, and some code pages for one line of UTF-16.
    """
    return "\0" not in str(reading), reading.encoding == "utf_8", "\n" in str(reading)


def decoded(data: bytes) -> Any:
    """Return charset_normalizer's best reading of some bytes, or None if it has none."""
    from charset_normalizer import from_bytes

    # By default, it would turn down a table of numbers as too messy to be text.
    readings = from_bytes(data, cp_isolation=_ENCODINGS, threshold=100.0)
    return max(readings, key=_soundness, default=None)


def text_of(data: bytes, source: object) -> str:
    """Decode a file's bytes as text with plain line ends.

    Notices name the `source`; errors leave that to the caller.
    """
    reading = decoded(data)
    if reading is None or "\0" in str(reading):
        raise InputError("is not a text file; save it as plain text in UTF-8")
    if reading.encoding != "utf_8" and not reading.bom:
        caution(
            f"{source} is not UTF-8, so it is read as {reading.encoding}; if its text looks wrong, "
            "save it as UTF-8"
        )
    text = str(reading).replace("\ufeff", "").rstrip("\x1a")  # joined files' marks, and DOS's end
    return text.replace("\r\n", "\n").replace("\r", "\n")


def lines_of(text: str) -> Iterator[str]:
    """Yield a text's lines with their ends, lazily, so a reader can stop early in a huge file."""
    return (line[0] for line in _LINE.finditer(text))
