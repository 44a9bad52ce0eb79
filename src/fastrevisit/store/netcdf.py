"""Writing and opening the NetCDF file."""

import io
import os
import shutil
import tempfile
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import xarray as xr
from xarray.backends import NetCDF4DataStore

from ..errors import InputError, show
from ..planner.sweeps.plan import Plan
from ..text.paths import parse_path
from .chunks import method_names_chunk, unpack, unpack_block
from .dataset import (
    FORMAT,
    method_that_ran,
)
from .hdf5_lock import HDF5_LOCK
from .lazy_file import FileVersion, LazyFile
from .lazy_labels import make_labels_transposable
from .netcdf_metadata import label_copies, write_metadata
from .older_sweeps import state_defaults

_SIGNATURES = (b"\x89HDF\r\n\x1a\n", b"CDF")


def _start_draft(plan: Plan, method: str, draft: Path, netcdf_folder: Path) -> None:
    """Write the draft's metadata, by way of `netcdf_folder` if that is not the draft's own.

    Only this part is written by name. The rest goes through a Python file, which works anywhere.
    """
    try:
        if netcdf_folder == draft.parent:
            write_metadata(plan, method, draft)
            return
        with tempfile.TemporaryDirectory(dir=netcdf_folder) as folder:
            write_metadata(plan, method, Path(folder, draft.name))
            shutil.copyfile(Path(folder, draft.name), draft)
    except RuntimeError as error:  # how netCDF4 reports a failed write
        raise OSError(f"could not write in {netcdf_folder}: {error}") from None


class _FileWithDeferredErrors(io.FileIO):
    """A file that keeps a failed write for later, since HDF5 cannot close cleanly after one."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        size = len(rest)
        try:
            while len(rest) and not self.failure:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self.failure = error
        return size

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error
            return size or 0


def _copy_blocks(
    plan: Plan, blocks: Iterable[list[bytes]], file: Any, stream: _FileWithDeferredErrors
) -> None:
    variables = [file[name] for name in plan.results]
    if plan.records_methods:
        method_used = file.get("method_used")
    else:
        method_used = None
    for index, chunks in enumerate(blocks):
        corner = tuple(part.start for part in plan.slices_of(index))
        for name, variable, chunk in zip(plan.results, variables, chunks, strict=False):
            if stream.failure:
                raise stream.failure
            if plan.dims:
                variable.id.write_direct_chunk(corner, chunk)
            else:
                variable[()] = unpack(name, chunk, ())
        if method_used is not None:
            method_used.id.write_direct_chunk((*corner, 0), method_names_chunk(chunks[-1]))


def write(
    plan: Plan,
    blocks: Callable[[], Iterable[list[bytes]]],
    draft: Path,
    output: Path,
    netcdf_folder: Path,
) -> None:
    """Put the file together from each block's chunks, then move it into place in one step.

    The blocks are read twice if only they can say which method ran.
    """
    methods = (
        unpack_block(plan, index, "method", chunks[-1]) for index, chunks in enumerate(blocks())
    )
    method = method_that_ran(plan, methods)
    with HDF5_LOCK:
        _start_draft(plan, method, draft, netcdf_folder)
        with _FileWithDeferredErrors(draft, "r+") as stream:
            with h5py.File(stream, "r+") as file:
                _copy_blocks(plan, blocks(), file, stream)
            if stream.failure:
                raise stream.failure
            os.fsync(stream.fileno())
    with suppress(OSError):
        shutil.copymode(output, draft)
    os.replace(draft, output)


def check_format(dataset: xr.Dataset, name: object) -> None:
    """Refuse a dataset that fastrevisit did not write, or that is in a newer format."""
    version = dataset.attrs.get("fastrevisit_format")
    if not isinstance(version, int | np.integer) or version < 1:
        raise InputError(
            f"{name} was not written by fastrevisit: it has no valid fastrevisit_format attribute"
        )
    if version > FORMAT:
        writer = show(dataset.attrs.get("fastrevisit_version", "?"))
        raise InputError(
            f"{name} is in format {version}, written by fastrevisit {writer}; "
            f"this version reads up to format {FORMAT}. Upgrade to a newer fastrevisit to open it"
        )


def _open_lazily(path: Path, version: FileVersion) -> xr.Dataset:
    file = LazyFile(path, version)
    with HDF5_LOCK, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about the conventions of a foreign file
        try:
            store = NetCDF4DataStore(file, mode="r", lock=HDF5_LOCK)
            dataset = xr.open_dataset(
                store, engine="store", decode_times=False, decode_timedelta=False
            )
        except BaseException:
            file.close()
            raise
    for name in label_copies(dataset).keys() & dataset.coords.keys():
        del dataset[name]
    make_labels_transposable(dataset)
    dataset.encoding["source"] = str(path)
    for variable in dataset.variables.values():
        variable.encoding["source"] = str(path)  # a mapped file has no name of its own
        variable.encoding.pop("coordinates", None)  # it names those copies
    return dataset


def load(path: str | os.PathLike[str]) -> xr.Dataset:
    """Open a sweep's NetCDF file lazily: values are read when they are used.

    Raises InputError for a file that is missing, truncated, foreign or in a newer format. So does
    reading values that went with a file that has since been replaced.
    """
    path = parse_path("path", path)
    try:
        with path.open("rb") as file:
            opening = file.read(8)
            version = FileVersion.of(file)
    except OSError as error:
        unfinished = os.path.isdir(f"{path}.partial")
        if unfinished:
            advice = "; its sweep is unfinished, so run that again to go on"
        else:
            advice = ""
        raise InputError(f"{path} cannot be read: {error.strerror}{advice}") from None
    if not any(opening.startswith(mark) or mark.startswith(opening) for mark in _SIGNATURES):
        raise InputError(
            f"{path} is not a NetCDF file; `fastrevisit sweep ... -o map.nc` writes one"
        )
    try:
        dataset = _open_lazily(path.resolve(), version)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, AttributeError):
        raise InputError(
            f"{path} is truncated or damaged; copy it again, or run its sweep again"
        ) from None
    try:
        check_format(dataset, path)
        state_defaults(dataset)
    except InputError:
        dataset.close()
        raise
    return dataset


def read_values(array: xr.DataArray) -> np.ndarray:
    """Return the values of a lazy array, and report any damage that reading brings to light."""
    try:
        return array.values
    except (OSError, RuntimeError):
        source = array.encoding.get("source", "the file")
        raise InputError(
            f"{source} is damaged: {array.name} cannot be read. Run its sweep again"
        ) from None
