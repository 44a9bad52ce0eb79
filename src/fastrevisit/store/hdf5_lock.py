"""One lock around the NetCDF library, which crashes if two threads are in it at once."""

import os
import threading
from typing import Any

# h5py takes a lock of its own before a fork. Fork handlers run last first, so importing it here has
# ours taken before it, which is the order in which a writing thread takes them.
import h5py  # noqa: F401
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK


class _ReentrantLock:
    """xarray's own lock, made re-entrant.

    xarray holds its lock to read values, but not for all of opening a file. We hold it throughout,
    and hand xarray this wrapper, so that it can take the lock again inside.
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

    def release_after_fork(self) -> None:
        # Ctrl-C can cut the wait short, and the fork goes ahead.
        if getattr(self._thread, "depth", 0):
            self.release()

    def __enter__(self) -> None:
        self.acquire()

    def __exit__(self, *exception: Any) -> None:
        self.release()

    def __reduce__(self) -> str:
        return "HDF5_LOCK"  # a dataset sent to another process uses that process's lock


HDF5_LOCK: Any = _ReentrantLock()

# A fork waits until no thread is in the library. Otherwise the child would inherit a lock that
# nobody releases, and the library's state in the middle of a change.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=HDF5_LOCK.acquire,
        after_in_parent=HDF5_LOCK.release_after_fork,
        after_in_child=HDF5_LOCK.release_after_fork,
    )
