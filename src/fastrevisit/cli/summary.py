"""A sweep's axes and the ranges of its results, read a slab at a time so that any size fits."""

from collections.abc import Iterator
from itertools import product
from math import prod
from typing import Any

import numpy as np
import xarray as xr

from ..store.netcdf import read_values
from ..study.schema.metrics import STATUSES
from ..study.schema.parameters import has_sun_limit
from ..study.wording import setting, unit_after, windows_in_words
from ..text.spelling import counted

SLAB_CELLS = 1 << 17


def read_without_caching() -> None:
    """Shrink NetCDF's cache of chunks, for the whole process.

    A summary reads each chunk once, so the cache would only fill up.
    """
    import netCDF4

    netCDF4.set_chunk_cache(size=1 << 21)


def _slabs(array: xr.DataArray) -> Iterator[tuple[tuple[int, ...], np.ndarray]]:
    """Yield an array in slabs of whole chunks: the index of each slab's corner, and its values."""
    extents = list(array.encoding.get("chunksizes") or [1] * array.ndim)
    for axis in reversed(range(array.ndim)):
        extents[axis] = min(extents[axis] * max(SLAB_CELLS // prod(extents), 1), array.shape[axis])
    starts = [range(0, size, extent) for size, extent in zip(array.shape, extents, strict=True)]
    for corner in product(*starts):
        region = tuple(
            slice(start, start + extent) for start, extent in zip(corner, extents, strict=True)
        )
        yield corner, read_values(array[region])


def describe_axes(dataset: xr.Dataset) -> list[str]:
    lines = []
    for name in dataset["status"].dims:
        values = dataset[name].values
        unit = dataset[name].attrs.get("units", "1")
        if values.dtype.kind in "fi":
            text = f"{values[0]:.8g} to {values[-1]:.8g}"
            if unit != "1":
                text += f" {unit}"
        else:
            text = ", ".join(values[:8])
            if len(values) > 8:
                text += ", ..."
        lines.append(f"{name:<22} {counted(len(values), 'value')}: {text}")
    return lines


def describe_status(dataset: xr.Dataset) -> str:
    counts = np.zeros(len(STATUSES), np.int64)
    for _, status in _slabs(dataset["status"]):
        counts += [np.count_nonzero(status == code) for code in range(len(STATUSES))]
    found = [f"{count:,} {word}" for word, count in zip(STATUSES, counts, strict=True) if count]
    return f"{'status':<22} {', '.join(found)}"


def describe_metric(dataset: xr.Dataset, name: str, locate: bool = False) -> list[str]:
    """Return a line for the range of a result's finite values.

    With `locate`, a second line names the design that has the least.
    """
    array = dataset[name]
    low = np.inf
    high = -np.inf
    where = np.zeros(0, int)
    for corner, values in _slabs(array):
        finite = np.isfinite(values)
        high = values.max(where=finite, initial=high)
        if values.min(where=finite, initial=np.inf) < low:
            least = np.unravel_index(np.where(finite, values, np.inf).argmin(), values.shape)
            low = values[least]
            where = np.add(corner, least)
    if low > high:
        return [f"{name:<22} no finite value"]
    lines = [f"{name:<22} {low:.5g} to {high:.5g}{unit_after(name)}"]
    if locate and array.ndim:
        design = (
            setting(str(dim), array[dim].values[index])
            for dim, index in zip(array.dims, where, strict=True)
        )
        lines.append(f"{'shortest at':<22} {', '.join(design)}")
    return lines


def describe_window(dataset: Any) -> list[str]:
    """Return a line for the window's length and, if the Sun matters, its start and local time."""
    lines = []
    if "days" in dataset.coords and "days" not in dataset.dims:  # an axis has its own line
        lengths = np.unique(dataset["days"])  # a table's rows may each have their own
        lines.append(f"{'days':<22} {windows_in_words(lengths)}")
    if has_sun_limit(dataset.coords):
        lines += [
            f"{name:<22} {dataset[name].item()}"
            for name in ("start", "ltan")
            if name in dataset.coords and dataset[name].ndim == 0
        ]
    return lines
