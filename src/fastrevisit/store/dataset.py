"""The shape of a sweep's dataset: coordinates and attributes, the same in memory and on disk."""

from typing import Any

import numpy as np
import xarray as xr

from .._version import __version__
from ..design.axes import is_axis
from ..design.metrics import METRICS, STATUSES
from ..design.parameters import PARAMETERS, SSO
from ..design.study import Values, value_of
from ..design.sweepfile import to_toml
from ..planner.encoding import needs_of
from ..planner.orbits import derived_coordinates
from ..planner.plan import Plan

FORMAT = 1
_ALWAYS_RECORDED = ("days", "start", "ltan")


def variable_attributes(name: str) -> dict[str, Any]:
    if name == "status":
        flags = np.arange(len(STATUSES), dtype=np.int8)
        return {"long_name": "status", "flag_values": flags, "flag_meanings": " ".join(STATUSES)}
    return {"long_name": METRICS[name].title, "units": METRICS[name].unit}


def _coordinate(dims: tuple[str, ...], data: Any, attributes: dict[str, str]) -> xr.Variable:
    data = np.asarray(data)
    if data.dtype.kind == "U":
        return xr.Variable(dims, data.astype(object), {"long_name": attributes["long_name"]}, {"dtype": "S1"})
    return xr.Variable(dims, data, attributes, {"_FillValue": None})


def _methods_used(values: Values, dims: tuple[str, ...]) -> xr.Variable:
    """Which method ran, along the axes that decide it."""
    grid = xr.Variable((), False)
    for name in ("walker", "eccentricity", "method"):
        if name in dims:
            axis = values[name]
            asks = axis > 0 if name == "eccentricity" else np.char.endswith(axis, "star") | (axis == "grid")
            grid = grid | xr.Variable(name, asks)
    grid = grid.transpose(*(name for name in dims if name in grid.dims))
    return _coordinate(grid.dims, np.where(grid, "grid", "continuous"), {"long_name": "method that ran"})  # type: ignore[arg-type]


def empty_dataset(plan: Plan) -> xr.Dataset:
    """Everything but the results."""
    values, needs = plan.study.values, needs_of(plan.study.values)
    method = "mixed" if needs.grid and needs.continuous else "grid" if needs.grid else "continuous"
    recorded = {*values, *_ALWAYS_RECORDED} | (set() if "satellites" in values else {"walker"})
    coordinates = {}
    for name in (*plan.dims, *PARAMETERS):
        value = value_of(values, name)
        if name == "method" and not is_axis(value):
            value = method  # what ran, rather than "auto"
        if name in recorded and not (isinstance(value, str) and value == SSO):
            along = "ltdn" if name == "ltan" and "ltdn" in values else name
            coordinates[name] = _coordinate((along,) if is_axis(value) else (), value, PARAMETERS[name].attributes)
    for name, (dims, data) in derived_coordinates(values, plan.dims).items():
        coordinates[name] = _coordinate(dims, data, PARAMETERS[name].attributes)
    if method == "mixed":
        coordinates["method_used"] = _methods_used(values, plan.dims)
    attributes = {
        "Conventions": "CF-1.11",
        "title": plan.study.title or "Revisit times",
        "source": f"fastrevisit {__version__}",
        "history": "computed by fastrevisit from the sweep attribute",
        "fastrevisit_format": np.int32(FORMAT),
        "fastrevisit_version": __version__,
        "method": method,
        "sweep": to_toml(plan.study),
    }
    return xr.Dataset(coords=coordinates, attrs=attributes)


def filled_dataset(plan: Plan, arrays: list[np.ndarray]) -> xr.Dataset:
    dataset = empty_dataset(plan)
    for name, array in zip(plan.variables, arrays, strict=True):
        dataset[name] = xr.Variable(plan.dims, array, variable_attributes(name))
    return dataset
