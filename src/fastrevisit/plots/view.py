"""Choosing the slice of a dataset that a picture shows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from ..design.errors import InputError
from ..design.metrics import METRICS, STATUSES
from ..design.parameters import PARAMETERS
from ..design.plot_options import parse_plot_options, position_on
from ..design.sweepfile import stored_entries
from ..design.wording import capitalised, is_time, setting
from ..store.netcdf import read_values

MOST_SERIES = 12  # lines or panels
MOST_CELLS = 20_000_000
# What stands in for a number, in the order of the legend. 0 is an ordinary value.
MARKS = ("continuous coverage", "not covered", "out of reach", "no such orbit", "no value")


@dataclass(frozen=True)
class View:
    metric: str
    x: xr.DataArray
    y: xr.DataArray | None  # None for curves
    series: list[str]
    values: np.ndarray  # [series, y, x]
    marks: np.ndarray  # the same shape; 1 + an index into MARKS, or 0
    requirement: float | None
    title: str
    subtitle: str

    def meets(self) -> np.ndarray:
        return self.values <= self.requirement if is_time(self.metric) else self.values >= self.requirement


def is_numeric(axis: xr.DataArray) -> bool:
    return axis.dtype.kind in "fiu"


def _tidied(dataset: xr.Dataset) -> xr.Dataset:
    """Users slice and regroup datasets, and a map needs axes that rise, or labels."""
    for name in dataset.dims:
        axis = dataset[name]
        if axis.size == 0:
            raise InputError(f"the dataset's {name} axis is empty, so there is nothing to plot")
        if not is_numeric(axis):
            dataset = dataset.assign_coords({name: [str(label) for label in axis.values]})
        elif not (np.diff(axis.values) > 0).all():
            dataset = dataset.isel({name: np.unique(axis.values, return_index=True)[1]})
    return dataset


def _merge_options(dataset: xr.Dataset, stored: Any, given: dict[str, Any]) -> tuple[dict[str, Any], dict[str, int]]:
    """The options, and the position on each fixed axis. The sweep file's apply where they still can."""
    dims, metrics = [str(name) for name in dataset.dims], [name for name in METRICS if name in dataset]
    if not metrics:
        raise InputError(f"the dataset has nothing to plot: it needs one of {', '.join(METRICS)}")
    options, defaults = parse_plot_options(given, dims, metrics), parse_plot_options(stored, PARAMETERS)
    fixed = {name: position_on(name, dataset[name].values, value) for name, value in options.get("sel", {}).items()}
    for option in ("x", "y"):
        name = defaults.get(option)
        if option not in options and name in dims and name not in (*fixed, options.get("x"), options.get("y")):
            options[option] = name
    for name, value in defaults.get("sel", {}).items():
        if name in dims and name not in (*fixed, options.get("x"), options.get("y")):
            fixed[name] = position_on(name, dataset[name].values, value, exactly=False)
    usual = defaults["metric"] if defaults.get("metric") in metrics else metrics[0]
    if options.setdefault("metric", usual) == defaults.get("metric", usual):
        options.setdefault("requirement", defaults.get("requirement"))
    options.setdefault("title", defaults.get("title"))
    return options, fixed


def _choose_axes(dataset: xr.Dataset, x: str | None, y: str | None, fixed: Any) -> tuple[str, str | None, str | None]:
    """The x axis, the y axis of a map, and the axis that gives lines or panels."""
    free = [str(name) for name in dataset.dims if name not in (*fixed, x, y)]
    varied = [name for name in free if dataset.sizes[name] > 1]
    leading = ("longitude", "latitude") if "longitude" in varied else ("altitude",)
    numeric = sorted(
        (name for name in varied if is_numeric(dataset[name])),
        key=lambda name: (leading.index(name) if name in leading else 2, -dataset.sizes[name]),
    )
    labels = sorted((name for name in varied if name not in numeric), key=lambda name: name != "walker")
    x = x or (numeric or labels or free or [""]).pop(0)
    if y is None and numeric:
        y = numeric[0]
    elif y is None and labels and dataset.sizes[labels[0]] > MOST_SERIES:
        y = labels.pop(0)
    return x, y, labels[0] if labels else None


def _fixed_parameters(dataset: xr.Dataset, entries: dict[str, Any], sliced: Any) -> list[str]:
    scalars = {name: dataset[name].item() for name in PARAMETERS if name in dataset.coords and dataset[name].ndim == 0}
    hidden = {"method", *sliced} | ({"ltan"} if "ltdn" in dataset.coords else set())
    if "min_sun_elevation" not in dataset.coords:
        hidden |= {"start", "ltan"}
    words = []
    if isinstance(entries.get("satellites"), list):
        words.append(f"fleet of {len(entries['satellites'])}")
    if entries.get("inclination") == "sso":
        words.append("sun-synchronous")
    for name, value in scalars.items():
        derived = name in ("altitude", "inclination") and not isinstance(value, str)
        if name not in hidden:
            words.append("one satellite" if value == "1/1/0" else setting(name, round(value, 2) if derived else value))
    reduced = [name for name in PARAMETERS if isinstance(entries.get(name), list | dict) and name not in dataset.coords]
    return words + [f"reduced over {PARAMETERS[name].title}" for name in reduced]


def _marks(values: np.ndarray, status: np.ndarray, metric: str) -> np.ndarray:
    timed = is_time(metric)
    conditions = {
        "no such orbit": status == STATUSES.index("no_such_orbit"),
        "out of reach": status == STATUSES.index("out_of_reach"),
        "not covered": np.isinf(values),
        "continuous coverage": (values == 0) & timed,
        "no value": np.isnan(values) | (values < 0),
    }
    return np.select(list(conditions.values()), [MARKS.index(name) + 1 for name in conditions])


def choose_view(dataset: xr.Dataset, given: dict[str, Any]) -> View:
    dataset = _tidied(dataset)
    entries = stored_entries(dataset.attrs.get("sweep"))
    options, fixed = _merge_options(dataset, entries.get("plot", {}), given)
    metric = options["metric"]
    x, y, series = _choose_axes(dataset, options.get("x"), options.get("y"), fixed)
    for name, size in dataset.sizes.items():
        if name not in (x, y, series):
            fixed.setdefault(str(name), size // 2 if is_numeric(dataset[name]) else 0)
    sliced = [name for name in fixed if dataset.sizes[name] > 1]
    dataset, notes = dataset.isel(fixed), []
    if series and dataset.sizes[series] > MOST_SERIES:
        notes.append(f"the first {MOST_SERIES} of {dataset.sizes[series]} values of {series}")
        dataset = dataset.isel({series: slice(MOST_SERIES)})
    subtitle = ", ".join(_fixed_parameters(dataset, entries, sliced) + notes)
    if not x:  # a single design still makes a picture, of one point
        x = next((name for name in ("walker", "latitude") if name in dataset.coords), "design")
        dataset = dataset.expand_dims(x)
    if dataset[metric].size > MOST_CELLS:
        raise InputError(
            f"the picture would have {dataset[metric].size:,} cells; thin the dataset, or fix an axis with sel"
        )

    def grid_of(variable: str) -> np.ndarray:
        array = dataset[variable].transpose(*(name for name in (series, y, x) if name))
        return read_values(array).reshape(-1, dataset.sizes[y] if y else 1, dataset.sizes[x])

    values = grid_of(metric)
    title = options["title"] or entries.get("title") or capitalised(METRICS[metric].title)
    if sliced:
        title += f"\nat {', '.join(setting(name, dataset[name].item()) for name in sliced)}"
    return View(
        metric,
        dataset[x],
        dataset[y] if y else None,
        [capitalised(setting(series, label)) for label in dataset[series].values.tolist()] if series else [""],
        values,
        _marks(values, grid_of("status") if "status" in dataset else np.zeros(values.shape), metric),
        options.get("requirement"),
        title,
        capitalised(subtitle),
    )
