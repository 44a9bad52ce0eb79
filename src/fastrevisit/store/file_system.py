"""What the NetCDF library asks of a path: a name it can spell, and a file system with locks."""

import os
import sys
import tempfile
from pathlib import Path
from typing import IO

from ..errors import InputError


def netcdf_can_name(path: Path) -> bool:
    """Return whether the NetCDF library can be given this path by name.

    The C library turns a backslash into a slash, and so may even open another file.
    """
    text = str(path)
    if sys.platform == "win32":
        return text.isascii()  # it is handed UTF-8, and reads that in the system's code page
    try:
        return "\\" not in text and text.encode() == os.fsencode(text)
    except UnicodeEncodeError:
        return False


def lock_failure(file: IO[bytes]) -> OSError | None:
    """Return the error that HDF5 would meet when it locks this file to read it, or None.

    The error is a BlockingIOError if a writer has the file.
    """
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            fcntl.flock(file, fcntl.LOCK_UN)
        except OSError as error:
            return error
    return None


def has_locks(folder: Path) -> bool:
    """Return whether files in a folder can be locked.

    Some network and cluster file systems are mounted without locks.
    """
    with tempfile.TemporaryFile(dir=folder) as file:
        return lock_failure(file) is None


def _netcdf_can_write_in(folder: Path) -> bool:
    if netcdf_can_name(folder) and has_locks(folder):
        return True
    if sys.platform != "win32" and not netcdf_can_name(folder):
        return False
    # HDF5 may be set to do without locks, and Windows' code page may be UTF-8. Only trying tells.
    import netCDF4

    from .hdf5_lock import HDF5_LOCK

    with tempfile.TemporaryDirectory(dir=folder) as trial, HDF5_LOCK:
        try:
            netCDF4.Dataset(Path(trial, "trial.nc"), "w").close()
        except (OSError, UnicodeError):
            return False
    return True


def folder_for_netcdf(wanted: Path) -> Path:
    """Return a folder where the NetCDF library can start a file: `wanted`, or the temporary one."""
    if _netcdf_can_write_in(wanted):
        return wanted
    temporary = Path(tempfile.gettempdir())
    if _netcdf_can_write_in(temporary):
        return temporary
    raise InputError(
        f"the NetCDF library can write neither in {wanted.parent} nor in {temporary}: it needs a "
        "plain name and file locks. Set TMPDIR to a folder that has both, or "
        "HDF5_USE_FILE_LOCKING=FALSE to do without locks"
    )
