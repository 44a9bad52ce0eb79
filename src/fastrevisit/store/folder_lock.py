"""The lock that lets one run at a time use an output's folder of saved work."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import InputError
from .file_system import has_locks


@contextmanager
def locked_folder(folder: Path, output: Path) -> Iterator[None]:
    """Make the folder and hold it. It is removed afterwards if it is empty."""
    from filelock import FileLock, SoftFileLock, Timeout

    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(
            f"{folder} is in the way: a sweep keeps its finished blocks in a folder of that name"
        )
    folder.mkdir(exist_ok=True)
    # A real lock goes with its process, however that ends. A soft one is only the file's being
    # there. filelock falls back to that on ENOSYS at most, and not on the ENOLCK of NFS.
    path = folder / "lock"
    real = has_locks(folder)
    lock = FileLock(path) if real else SoftFileLock(path)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        if real:
            advice = ""
        else:
            advice = f". If that run was killed, delete {path}"
        raise InputError(
            f"output = {str(output)!r}: another run is writing it; wait, or choose another{advice}"
        ) from None
    try:
        yield
    finally:
        # Unlinked while held, it cannot be another run's lock by then. Windows refuses to unlink an
        # open file, which makes the second try just as safe. A soft lock removes its own file.
        lingers = real and not _unlink(path)
        lock.release()
        if lingers:
            _unlink(path)
        with suppress(OSError):
            folder.rmdir()


def _unlink(path: Path) -> bool:
    try:
        path.unlink(missing_ok=True)
    except OSError:
        return False
    return True
