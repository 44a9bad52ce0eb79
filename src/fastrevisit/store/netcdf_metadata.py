"""A NetCDF file's dimensions, coordinates and attributes: all but the values of its results."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..planner.sweeps.blocks import dtype_of
from ..planner.sweeps.plan import Plan
from .chunks import METHOD_LABELS
from .dataset import (
    METHOD_USED_ATTRIBUTES,
    empty_dataset,
    variable_attributes,
)


def label_copies(dataset: xr.Dataset) -> dict[str, str]:
    """Map the name of each label axis's copy to the name of the axis.

    The copy is the auxiliary coordinate of CF section 6.1. The axis itself cannot serve: CF wants
    another name than the dimension's, and Iris fails on the `_Encoding` attribute without which
    xarray reads bytes.
    """
    return {f"{name}_label": str(name) for name in dataset.dims if dataset[name].dtype.kind in "OU"}


def _write_coordinate(file: Any, name: str, coordinate: xr.DataArray) -> None:
    data = coordinate.values
    dims = coordinate.dims
    attributes = coordinate.attrs
    if data.dtype.kind in "OU":
        labels = np.char.encode(data.astype(str), "utf-8")
        data = labels.reshape(-1).view("S1").reshape(*labels.shape, labels.itemsize)
        dims = (*dims, f"{coordinate.name}_characters")
        if name == coordinate.name:
            file.createDimension(dims[-1], labels.itemsize)
            attributes = attributes | {"_Encoding": "utf-8"}
    variable = file.createVariable(name, data.dtype, dims)
    variable[...] = data
    variable.setncatts(attributes)


def _add_method_used(file: Any, plan: Plan) -> None:
    """Add the variable that will hold each cell's method, in the same chunks as the results."""
    characters = file.createDimension("method_used_characters", METHOD_LABELS.itemsize)
    storage = {
        "zlib": True,
        "complevel": 1,
        "shuffle": False,
        "chunksizes": (*plan.chunk, characters.size),
    }
    variable = file.createVariable("method_used", "S1", (*plan.dims, characters.name), **storage)
    variable.setncatts(METHOD_USED_ATTRIBUTES | {"_Encoding": "utf-8"})


def write_metadata(plan: Plan, method: str, path: Path) -> None:
    """Write the whole NetCDF file but for the results' values."""
    import netCDF4

    frame = empty_dataset(plan, method)
    sources = {str(name): str(name) for name in frame.coords} | label_copies(frame)
    others = " ".join(name for name in sources if name not in plan.dims)
    if plan.dims:
        storage = {"zlib": True, "complevel": 1, "shuffle": True, "chunksizes": plan.chunk}
    else:
        storage = {}
    with netCDF4.Dataset(path, "w", format="NETCDF4") as file:
        file.setncatts(frame.attrs)
        for name, length in zip(plan.dims, plan.shape, strict=True):
            file.createDimension(name, length)
        for name, source in sources.items():
            _write_coordinate(file, name, frame[source])
        if method == "mixed" and plan.records_methods:
            _add_method_used(file, plan)
            others += " method_used"
        for name in plan.results:
            fill = False if name == "status" else np.nan
            variable = file.createVariable(
                name, dtype_of(name), plan.dims, fill_value=fill, **storage
            )
            variable.setncatts(
                variable_attributes(name) | ({"coordinates": others} if others else {})
            )
