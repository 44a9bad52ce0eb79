"""The file behind a lazy dataset, which must stay the one that the dataset's axes came from.

xarray opens a file again by its name after `close`, after 128 other files, and after pickling. By
then the name may belong to another sweep.
"""

import mmap
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, NamedTuple
from weakref import WeakSet

from xarray.backends import CachingFileManager, FileManager

from ..errors import InputError
from .file_system import lock_failure, netcdf_can_name
from .hdf5_lock import HDF5_LOCK

_HEAD_BYTES = 1 << 17


class FileVersion(NamedTuple):
    """The marks that tell a file from later ones of the same name.

    They also hold on another machine, where inode numbers may differ.
    """

    size: int
    modified: int
    head_checksum: int  # covers the stored sweep, for file systems with a coarse clock

    @classmethod
    def of(cls, file: IO[bytes]) -> "FileVersion":
        status = os.fstat(file.fileno())
        file.seek(0)
        return cls(status.st_size, status.st_mtime_ns, zlib.crc32(file.read(_HEAD_BYTES)))


def _replaced(path: Path, how: str = "replaced or changed") -> InputError:
    return InputError(
        f"{path} was {how} after this dataset was opened, so its values are gone. "
        "Use fr.load for a new file; .load() keeps a dataset's values in memory"
    )


class _OpenFile:
    """One opening of one version of a file. It is what xarray's cache of open files holds."""

    _all: "WeakSet[_OpenFile]" = WeakSet()

    def __init__(self, path: Path, version: FileVersion, mode: str) -> None:
        self._path = path
        self._version = version
        try:
            file = path.open(f"{mode}b")
        except FileNotFoundError:
            raise _replaced(path, "moved or deleted") from None
        with file:
            self._status = os.fstat(file.fileno())
            if FileVersion.of(file) != version:
                raise _replaced(path)
            self.netcdf = self._open_by_name(file) or self._open_mapped(file)
            if not os.path.samestat(self._status, path.stat()):  # in the moment since the check
                self.netcdf.close()
                raise _replaced(path)
        self._all.add(self)

    def _open_by_name(self, file: IO[bytes]) -> Any:
        """Open the file by its name.

        Return None if something other than the file's content stands in the way.
        """
        import netCDF4

        # HDF5 knows a file by its inode, and would answer from what it remembers of the earlier
        # edition.
        earlier_is_open = any(
            os.path.samestat(other._status, self._status) and other._version != self._version
            for other in self._all
        )
        if earlier_is_open or not netcdf_can_name(self._path):
            return None
        try:
            return netCDF4.Dataset(self._path)
        except OSError:
            failure = lock_failure(file)
            if failure is None:
                raise
        if isinstance(failure, BlockingIOError):
            raise InputError(f"{self._path} is open for writing in another program; close it there")
        return None

    def _open_mapped(self, file: IO[bytes]) -> Any:
        """Open the file through a memory map, which needs no name and no lock, and is still lazy.

        Closing the dataset drops the map.
        """
        import netCDF4

        return netCDF4.Dataset(
            "mapped", memory=mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        )

    def refuse_if_overwritten(self) -> None:
        """Refuse to read on if the open file has been written over in place.

        An open file outlives a rename over it, but not a copy into it, such as `cp` makes.
        """
        with suppress(OSError):
            now = self._path.stat()
            changed = (now.st_size, now.st_mtime_ns) != (self._version.size, self._version.modified)
            if changed and os.path.samestat(now, self._status):
                raise _replaced(self._path)

    def close(self) -> None:
        self._all.discard(self)
        self.netcdf.close()


class LazyFile(FileManager):
    """A file manager that gives xarray one version of a file, or else an error.

    `HDF5_LOCK` is re-entrant, so it is always taken, whatever `needs_lock` says.
    """

    def __init__(self, path: Path, version: FileVersion) -> None:
        # With no mode, an unpickled manager passes its placeholder for one to the opener.
        self._openings = CachingFileManager(_OpenFile, path, version, mode="r", lock=HDF5_LOCK)

    @contextmanager
    def acquire_context(self, needs_lock: bool = True) -> Iterator[Any]:
        with HDF5_LOCK, self._openings.acquire_context() as opening:
            opening.refuse_if_overwritten()
            yield opening.netcdf

    def acquire(self, needs_lock: bool = True) -> Any:
        with self.acquire_context() as netcdf:
            return netcdf

    def close(self, needs_lock: bool = True) -> None:
        self._openings.close()
