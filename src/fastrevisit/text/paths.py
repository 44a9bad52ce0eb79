"""Paths that users give, and replacing a file in one step."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..errors import InputError, refuse


def as_file_name(text: str) -> str:
    """Return a file's name in the form that the operating system takes.

    A name that the locale cannot spell, as happens under an ASCII locale, is in UTF-8 on disk.
    """
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        encodable = re.sub("[\ud800-\udc7f\udd00-\udfff]", "?", text)
        return os.fsdecode(encodable.encode(errors="surrogateescape"))
    return text


def parse_path(name: str, value: Any) -> Path:
    text = value
    if isinstance(value, os.PathLike):
        text = os.fspath(value)
    if not isinstance(text, str) or not text or "\0" in text:
        raise refuse(name, value, "must be the path of a file")
    return Path(os.path.expanduser(as_file_name(text)))


def parse_output(name: str, value: Any, suffixes: tuple[str, ...] = ()) -> Path:
    """Parse the path of an output, and check that it can be written before any work is spent."""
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


def _copy_permissions(original: Path, draft: Path) -> None:
    """Give the draft the original's owner and mode, as far as the file system and rights allow."""
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, -1, original.stat().st_gid)
            os.chown(draft, original.stat().st_uid, -1)
    with suppress(OSError):
        shutil.copymode(original, draft)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft file to write beside `path`, and put it in that path's place once it is whole.

    The draft takes the permissions of the file that it replaces.
    """
    path = Path(os.path.realpath(path))
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        if path.exists():
            draft.touch(0o600)  # what replaces a private file is private while it is written too
        yield draft
        _copy_permissions(path, draft)
        os.replace(draft, path)
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        draft.unlink(missing_ok=True)
