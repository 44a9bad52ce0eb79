"""One lock around every use of the NetCDF library, which crashes if two threads are in it at once."""

import threading
from typing import Any

from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK


class _ReentrantLock:
    """xarray's own lock, made re-entrant.

    xarray holds its lock to read values, but not for all of opening a file. We hold it throughout, and
    hand xarray this wrapper, so that it can take the lock again inside.
    """

    def __init__(self) -> None:
        self._thread = threading.local()

    def acquire(self, blocking: bool = True) -> bool:
        depth = getattr(self._thread, "depth", 0)
        if depth == 0 and not NETCDF4_PYTHON_LOCK.acquire(blocking):
            return False
        self._thread.depth = depth + 1
        return True

    def release(self) -> None:
        self._thread.depth -= 1
        if self._thread.depth == 0:
            NETCDF4_PYTHON_LOCK.release()

    def __enter__(self) -> None:
        self.acquire()

    def __exit__(self, *exception: Any) -> None:
        self.release()

    def __reduce__(self) -> str:
        return "HDF5_LOCK"  # a dataset sent to another process uses that process's lock


HDF5_LOCK: Any = _ReentrantLock()
