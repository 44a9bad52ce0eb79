"""Paths that users give, and reading their text files however an editor or a spreadsheet saved them."""

import codecs
import locale
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .errors import InputError, caution, in_bytes, refuse

LARGEST_FILE = 250_000_000
_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def parse_path(name: str, value: Any) -> Path:
    text = os.fspath(value) if isinstance(value, str | os.PathLike) else None
    if not isinstance(text, str) or not text or "\0" in text:
        raise refuse(name, value, "must be the path of a file")
    return Path(os.path.expanduser(text))


def parse_output(name: str, value: Any, suffixes: tuple[str, ...] = ()) -> Path:
    """A path that can be written, checked before any work is spent on it."""
    path = parse_path(name, value)
    folder = os.path.dirname(os.path.realpath(path))
    problem = ""
    if not os.path.isdir(folder):
        problem = f"the folder {path.parent} does not exist; create it, or choose another"
    elif os.path.exists(path) and not os.path.isfile(path):
        problem = "must name a regular file, not a folder or a device"
    elif not os.access(folder, os.W_OK | os.X_OK):
        problem = f"the folder {path.parent} is not writable"
    elif len(os.fsencode(path.name)) > 240:
        problem = "the name is too long; it can have 240 bytes"
    elif suffixes and path.suffix.lower() not in suffixes:
        problem = f"must end in one of {', '.join(suffixes)}"
    if problem:
        raise InputError(f"{name} = {str(path)!r}: {problem}")
    return path


def _decode(data: bytes, path: Path) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data[:2]:  # UTF-16 without its mark
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    text = data.decode("utf-8", errors="surrogateescape")
    if b"\0" in data or not _NOT_UTF8.search(text):
        return text
    # Keys and numbers are ASCII, so a wrong guess can only change a title or a name.
    page = locale.getencoding() if os.name == "nt" else "cp1252"
    caution(f"{path} is not UTF-8, so it is read as {page}")
    if os.name == "nt":
        return data.decode(page, errors="replace")
    return _NOT_UTF8.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode(page, errors="replace"), text)


def read_text(path: Path) -> str:
    """The file's text with plain line ends. Errors leave naming the file to the caller."""
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"is larger than {in_bytes(LARGEST_FILE)}, so it is not a file that people write")
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE)
        text = _decode(data, path)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError("is not a text file; save it as plain text in UTF-8")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A sibling to write instead of the path, which takes its place once it is whole."""
    path = Path(os.path.realpath(path))
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        yield draft
        os.replace(draft, path)
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        draft.unlink(missing_ok=True)
