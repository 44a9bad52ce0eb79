"""The shape of a sweep's dataset: coordinates and attributes, the same in memory and on disk."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr

from .._version import __version__
from ..planner.sweeps.derived import derived_coordinates
from ..planner.sweeps.plan import Plan
from ..study.methods import METHODS
from ..study.schema.axes import coordinate_of, is_axis
from ..study.schema.metrics import METRICS, STATUSES
from ..study.schema.parameters import PARAMETERS, SSO
from ..study.schema.plot_options import DESIGN, SITE
from ..study.sites.site_list import Sites
from ..study.sweepfile import to_toml
from .table_coordinates import table_coordinates

FORMAT = 1
METHOD_USED_ATTRIBUTES = {"long_name": "method that ran"}
_ALWAYS_RECORDED = ("days", "start", "ltan")


def variable_attributes(name: str) -> dict[str, Any]:
    if name == "status":
        flags = np.arange(len(STATUSES), dtype=np.int8)
        return {"long_name": "status", "flag_values": flags, "flag_meanings": " ".join(STATUSES)}
    return {"long_name": METRICS[name].title, "units": METRICS[name].unit}


def _coordinate(dims: tuple[str, ...], data: Any, attributes: dict[str, str]) -> xr.Variable:
    data = np.asarray(data)
    if data.dtype.kind in "UO":
        title = {"long_name": attributes["long_name"]}
        return xr.Variable(dims, data.astype(object), title, {"dtype": "S1"}, fastpath=True)
    return xr.Variable(dims, data, attributes, {"_FillValue": None})


def _site_coordinates(sites: Sites) -> dict[str, xr.Variable]:
    coordinates = {"site": _coordinate(("site",), sites.names, {"long_name": "site"})}
    for name, degrees in (("latitude", sites.latitudes), ("longitude", sites.longitudes)):
        coordinates[name] = _coordinate(("site",), degrees, PARAMETERS[name].attributes)
    return coordinates


def _methods_used(plan: Plan) -> xr.Variable:
    """Return the coordinate that says which method ran, along the axes that decide it."""
    grid_need = plan.groups[0].grid_need
    masks = grid_need.along
    dims = tuple(name for name in plan.dims if name in masks)
    indices = np.indices([len(masks[name]) for name in dims])
    on_grid = grid_need.at(dict(zip(dims, indices, strict=True)))
    return _coordinate(dims, np.where(on_grid, "grid", "continuous"), METHOD_USED_ATTRIBUTES)


def method_that_ran(plan: Plan, methods: Iterable[np.ndarray]) -> str:
    """Return the name of the method that ran: one of METHODS, or "mixed".

    `methods` are the cells' own methods, in any parts. They are read only if the plan cannot tell.
    """
    if not plan.records_methods:
        needs = plan.groups[0].needs
        if needs.grid and needs.continuous:
            return "mixed"
        return "continuous" if needs.continuous else "grid"
    seen: set[int] = set()
    for part in methods:
        seen |= {int(part.min()), int(part.max())}
        if len(seen) > 1:
            return "mixed"
    return METHODS[seen.pop()]


def empty_dataset(plan: Plan, method: str) -> xr.Dataset:
    """Return a sweep's dataset with its coordinates and attributes, but nothing cell by cell."""
    study = plan.sweep.study
    recorded = {*study.given, *_ALWAYS_RECORDED}
    if study.has_pattern and plan.sweep.designs is None:
        recorded.add("walker")
    coordinates: dict[str, xr.Variable] = {}
    for name in (*plan.dims, *PARAMETERS):
        if name == SITE and study.sites:
            coordinates |= _site_coordinates(study.sites)
        if name not in PARAMETERS:
            continue
        value = coordinate_of(study.value(name))
        if name == "method" and not is_axis(value):
            value = method  # what ran, rather than "auto"
        if name in recorded and not (isinstance(value, str) and value == SSO):
            along = "ltdn" if name == "ltan" and study.gives("ltdn") else name
            dims: tuple[str, ...] = (along,) if is_axis(value) else ()
            coordinates[name] = _coordinate(dims, value, PARAMETERS[name].attributes)
    for name, (data, described) in table_coordinates(plan.sweep).items():
        coordinates[name] = _coordinate((DESIGN,) * data.ndim, data, described)
    for name, (dims, data) in derived_coordinates(plan.sweep, plan.dims).items():
        coordinates[name] = _coordinate(dims, data, PARAMETERS[name].attributes)
    if method == "mixed" and not plan.records_methods:
        coordinates["method_used"] = _methods_used(plan)
    attributes = {
        "Conventions": "CF-1.11",
        "title": plan.sweep.title or "Revisit times",
        "source": f"fastrevisit {__version__}",
        "history": "computed by fastrevisit from the sweep attribute",
        "fastrevisit_format": np.int32(FORMAT),
        "fastrevisit_version": __version__,
        "method": method,
        "sweep": to_toml(plan.sweep),
    }
    return xr.Dataset(coords=coordinates, attrs=attributes)


def filled_dataset(plan: Plan, arrays: list[np.ndarray]) -> xr.Dataset:
    method = method_that_ran(plan, arrays[-1:])
    dataset = empty_dataset(plan, method)
    if method == "mixed" and plan.records_methods:
        labels = np.array(METHODS, object)[arrays[-1]]
        dataset.coords["method_used"] = xr.Variable(
            plan.dims, labels, METHOD_USED_ATTRIBUTES, {"dtype": "S1"}, fastpath=True
        )
    for name, array in zip(plan.results, arrays, strict=False):
        dataset[name] = xr.Variable(plan.dims, array, variable_attributes(name))
    return dataset
