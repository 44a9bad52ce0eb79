"""Writing and opening the NetCDF file."""

import io
import os
import shutil
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..design.errors import InputError, show
from ..design.files import parse_path
from ..planner.plan import Plan, dtype_of
from .chunks import unpack
from .dataset import FORMAT, empty_dataset, variable_attributes
from .hdf5_lock import HDF5_LOCK

_SIGNATURES = (b"\x89HDF\r\n\x1a\n", b"CDF")


def _write_frame(plan: Plan, path: Path) -> None:
    """The whole file but for the results' values."""
    import netCDF4

    frame = empty_dataset(plan)
    others = " ".join(str(name) for name in frame.coords if name not in plan.dims)
    storage = {"zlib": True, "complevel": 1, "shuffle": True, "chunksizes": plan.chunk} if plan.dims else {}
    with netCDF4.Dataset(path, "w", format="NETCDF4") as file:
        file.setncatts(frame.attrs)
        for name, length in zip(plan.dims, plan.shape, strict=True):
            file.createDimension(name, length)
        for name in map(str, frame.coords):
            coordinate = frame[name]
            data, dims, attributes = coordinate.values, coordinate.dims, coordinate.attrs
            if data.dtype.kind in "OU":
                labels = np.array(data, "S")
                data = labels.reshape(-1).view("S1").reshape(*labels.shape, labels.itemsize)
                dims = (*dims, file.createDimension(f"{name}_characters", labels.itemsize).name)
                attributes = attributes | {"_Encoding": "utf-8"}
            variable = file.createVariable(name, data.dtype, dims)
            variable[...] = data
            variable.setncatts(attributes)
        for name in plan.variables:
            fill = False if name == "status" else np.nan
            variable = file.createVariable(name, dtype_of(name), plan.dims, fill_value=fill, **storage)
            variable.setncatts(variable_attributes(name) | ({"coordinates": others} if others else {}))


class _DeferringFile(io.FileIO):
    """Keeps a failed write for later, since HDF5 cannot close a file cleanly once one has failed."""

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


def write(plan: Plan, blocks: Iterable[list[bytes]], draft: Path, output: Path) -> None:
    """Put the file together from every block's chunks in order, then move it into place in one step."""
    import h5py

    with HDF5_LOCK:
        try:
            _write_frame(plan, draft)
        except RuntimeError as error:  # how netCDF4 reports a failed write
            raise OSError(f"could not write {draft}: {error}") from None
        with _DeferringFile(draft, "r+") as stream:
            with h5py.File(stream, "r+") as file:
                variables = [file[name] for name in plan.variables]
                for index, chunks in enumerate(blocks):
                    corner = tuple(part.start for part in plan.region(index))
                    for name, variable, chunk in zip(plan.variables, variables, chunks, strict=True):
                        if stream.failure:
                            raise stream.failure
                        if plan.dims:
                            variable.id.write_direct_chunk(corner, chunk)
                        else:
                            variable[()] = unpack(name, chunk, ())
            if stream.failure:
                raise stream.failure
            os.fsync(stream.fileno())
    with suppress(OSError):
        shutil.copymode(output, draft)
    os.replace(draft, output)


def check_format(dataset: xr.Dataset, name: object) -> None:
    version = dataset.attrs.get("fastrevisit_format")
    if not isinstance(version, int | np.integer) or version < 1:
        raise InputError(f"{name} was not written by fastrevisit: it has no valid fastrevisit_format attribute")
    if version > FORMAT:
        writer = show(dataset.attrs.get("fastrevisit_version", "?"))
        raise InputError(
            f"{name} is in format {version}, written by fastrevisit {writer}; "
            f"this version reads up to format {FORMAT}. Upgrade to a newer fastrevisit to open it"
        )


def load(path: Any) -> xr.Dataset:
    """Open a sweep's NetCDF file lazily: values are read when they are used.

    Raises InputError for a file that is missing, truncated, foreign or in a newer format.
    """
    path = parse_path("path", path)
    try:
        with path.open("rb") as file:
            opening = file.read(8)
    except OSError as error:
        unfinished = os.path.isdir(f"{path}.partial")
        advice = "; its sweep is unfinished, so run that again to go on" if unfinished else ""
        raise InputError(f"{path} cannot be read: {error.strerror}{advice}") from None
    if not any(opening.startswith(mark) or mark.startswith(opening) for mark in _SIGNATURES):
        raise InputError(f"{path} is not a NetCDF file; `fastrevisit sweep ... -o map.nc` writes one")
    try:
        with HDF5_LOCK, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the conventions of a foreign file
            dataset = xr.open_dataset(
                path.resolve(), engine="netcdf4", lock=HDF5_LOCK, decode_times=False, decode_timedelta=False
            )
    except (OSError, RuntimeError, ValueError, AttributeError):
        raise InputError(f"{path} is truncated or damaged; copy it again, or run its sweep again") from None
    try:
        check_format(dataset, path)
    except InputError:
        dataset.close()
        raise
    return dataset


def read_values(array: xr.DataArray) -> np.ndarray:
    """The values of a lazy array, which is when damage inside a file comes to light."""
    try:
        return array.values
    except (OSError, RuntimeError):
        source = array.encoding.get("source", "the file")
        raise InputError(f"{source} is damaged: {array.name} cannot be read. Run its sweep again") from None
