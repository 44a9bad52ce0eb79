"""Reading the bytes of a file, and decoding them as text in whichever encoding they are."""

import codecs
import locale
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, caution, in_bytes

LARGEST_FILE = 250_000_000
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Text(NamedTuple):
    content: str
    guessed_page: str = ""  # the code page that it was read in, if the file did not say


def _decode(data: bytes, path: Path) -> Text:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return Text(data.decode(encoding))
    # UTF-16 without its mark.
    if data[:1] == b"\0":
        return Text(data.decode("utf-16-be"))
    if data[1:2] == b"\0":
        return Text(data.decode("utf-16-le"))
    text = data.decode("utf-8", errors="surrogateescape")
    if text.isascii() or b"\0" in data or not _NOT_UTF8.search(text):
        return Text(text)

    # Keys and numbers are ASCII, so a wrong guess can only change a title or a name.
    page = locale.getencoding() if os.name == "nt" else "cp1252"
    caution(
        f"{path} is not UTF-8, so it is read as {page}; if its text looks wrong, save it as UTF-8"
    )
    if os.name == "nt":
        return Text(data.decode(page, errors="replace"), page)

    def in_page(stray_byte: re.Match[str]) -> str:
        return stray_byte[0].encode(errors="surrogateescape").decode(page, errors="replace")

    return Text(_NOT_UTF8.sub(in_page, text), page)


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


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def text_of(data: bytes, path: Path) -> Text:
    """Decode a file's bytes as text with plain line ends.

    Errors leave naming the file to the caller.
    """
    not_text = InputError("is not a text file; save it as plain text in UTF-8")
    try:
        text, page = _decode(data, path)
    except UnicodeDecodeError:
        raise not_text from None
    if "\0" in text:
        raise not_text
    text = text.lstrip("\ufeff").rstrip("\x1a")  # a byte order mark, and DOS's end of file
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return Text(text, page)


def read_text(path: Path) -> Text:
    return text_of(read_bytes(path), path)


def lines_of(text: str) -> Iterator[str]:
    """Yield a text's lines with their ends, lazily, so a reader can stop early in a huge file."""
    return (line[0] for line in _LINE.finditer(text))
