"""Choosing the slice of a dataset that a picture shows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from ..design.schema.metrics import METRICS, STATUSES, WHERE
from ..design.schema.parameters import PARAMETERS, has_sun_limit
from ..design.schema.plot_options import SITE, parse_plot_options, position_on
from ..design.sweepfile import stored_entries
from ..design.text.errors import InputError
from ..design.wording import capitalised, duration, is_time, setting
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
    maps_sites: bool = False  # then `x` is the sites, with a latitude and a longitude along it
    region: Any = None  # a Shapely shape to cut the map to

    @property
    def label(self) -> str:
        return capitalised(METRICS[self.metric].title) + " (degrees)" * (self.metric in WHERE)

    def present_marks(self) -> list[int]:
        return [index for index in range(len(MARKS)) if (self.marks == index + 1).any()]

    def linear_range(self) -> tuple[float, float]:
        """Limits for a result that is not a time."""
        numbers = self.values[(self.marks == 0) & np.isfinite(self.values)]
        if self.metric in WHERE and numbers.size:
            return numbers.min() - 0.5, numbers.max() + 0.5
        return 0, numbers.max(initial=self.requirement or 0) or 1

    def requirement_label(self) -> str:
        assert self.requirement is not None
        bound = (
            f"at most {self.requirement:g} h"
            if is_time(self.metric)
            else f"at least {self.requirement:g}"
        )
        if is_time(self.metric) and "h" not in duration(self.requirement):
            bound += f" ({duration(self.requirement)})"
        return f"requirement: {bound}" + ("" if self.meets().any() else ", met nowhere")

    def meets(self) -> np.ndarray:
        return (
            self.values <= self.requirement
            if is_time(self.metric)
            else self.values >= self.requirement
        )


def is_numeric(axis: xr.DataArray) -> bool:
    return axis.dtype.kind in "fiu"


def tidied(dataset: xr.Dataset) -> xr.Dataset:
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


def _has_sites(dataset: xr.Dataset) -> bool:
    return all(
        name in dataset.coords and dataset[name].dims == (SITE,)
        for name in ("latitude", "longitude")
    )


def merge_options(
    dataset: xr.Dataset, stored: Any, given: dict[str, Any]
) -> tuple[dict[str, Any], dict[str, int]]:
    """The options, and the position on each fixed axis. The sweep file's apply where they still can."""
    dims, metrics = (
        [str(name) for name in dataset.dims],
        [name for name in METRICS if name in dataset],
    )
    if not metrics:
        raise InputError(f"the dataset has nothing to plot: it needs one of {', '.join(METRICS)}")
    if _has_sites(dataset) and (given.get("x"), given.get("y")) == ("longitude", "latitude"):
        given, stored = (
            given | {"x": None, "y": None},
            {**stored, "x": None, "y": None},
        )  # which is their map
    options, defaults = (
        parse_plot_options(given, dims, metrics),
        parse_plot_options(stored, [*PARAMETERS, SITE]),
    )
    fixed = {
        name: position_on(name, dataset[name].values, value)
        for name, value in options.get("sel", {}).items()
    }
    for option in ("x", "y"):
        name = defaults.get(option)
        if (
            option not in options
            and name in dims
            and name not in (*fixed, options.get("x"), options.get("y"))
        ):
            options[option] = name
    for name, value in defaults.get("sel", {}).items():
        if name in dims and name not in (*fixed, options.get("x"), options.get("y")):
            fixed[name] = position_on(name, dataset[name].values, value, exactly=False)
    usual = defaults["metric"] if defaults.get("metric") in metrics else metrics[0]
    if options.setdefault("metric", usual) == defaults.get("metric", usual):
        options.setdefault("requirement", defaults.get("requirement"))
    options.setdefault("title", defaults.get("title"))
    return options, fixed


def choose_axes(
    dataset: xr.Dataset, x: str | None, y: str | None, fixed: Any
) -> tuple[str, str | None, str | None]:
    """The x axis, the y axis of a map, and the axis that gives lines or panels."""
    free = [str(name) for name in dataset.dims if name not in (*fixed, x, y)]
    varied = [name for name in free if dataset.sizes[name] > 1]
    leading = ("longitude", "latitude") if "longitude" in varied else ("altitude",)
    numeric = sorted(
        (name for name in varied if is_numeric(dataset[name])),
        key=lambda name: (leading.index(name) if name in leading else 2, -dataset.sizes[name]),
    )
    labels = sorted(
        (name for name in varied if name not in numeric), key=lambda name: name != "walker"
    )
    x = x or (numeric or labels or free or [""]).pop(0)
    if y is None and numeric:
        y = numeric[0]
    elif y is None and labels and dataset.sizes[labels[0]] > MOST_SERIES:
        y = labels.pop(0)
    return x, y, labels[0] if labels else None


def _maps_sites(dataset: xr.Dataset, options: dict[str, Any], fixed: Any) -> bool:
    """A lone site is better shown along the other axes, if it has any."""
    if not _has_sites(dataset) or SITE in fixed or "x" in options or "y" in options:
        return False
    return dataset.sizes[SITE] > 1 or all(
        size == 1 or name in fixed for name, size in dataset.sizes.items()
    )


def fixed_parameters(dataset: xr.Dataset, entries: dict[str, Any], sliced: Any) -> list[str]:
    scalars = {
        name: dataset[name].item()
        for name in PARAMETERS
        if name in dataset.coords and dataset[name].ndim == 0
    }
    hidden = {"method", *sliced} | ({"ltan"} if "ltdn" in dataset.coords else set())
    if not has_sun_limit(dataset.coords):
        hidden |= {"start", "ltan"}
    words = []
    words += [
        text
        for name, text in (("satellites", "a fleet"), ("alongside", "alongside a fleet"))
        if name in entries
    ]
    if entries.get("inclination") == "sso":
        words.append("sun-synchronous")
    if SITE in dataset.coords and SITE not in sliced:
        sites = dataset[SITE]
        words.append(
            setting(SITE, str(sites.item())) if sites.size == 1 else f"{sites.size:,} sites"
        )
    elif SITE not in dataset.coords and "sites" in entries:
        words.append("reduced over sites")
    for name, value in scalars.items():
        derived = name in ("altitude", "inclination") and not isinstance(value, str)
        if name not in hidden:
            words.append(
                "one satellite"
                if value == "1/1/0"
                else setting(name, round(value, 2) if derived else value)
            )
    reduced = [
        name
        for name in PARAMETERS
        if isinstance(entries.get(name), list | dict) and name not in dataset.coords
    ]
    return words + [f"reduced over {PARAMETERS[name].title}" for name in reduced]


def marks_of(values: np.ndarray, status: np.ndarray, metric: str) -> np.ndarray:
    timed = is_time(metric)
    conditions = {
        "no such orbit": status == STATUSES.index("no_such_orbit"),
        "out of reach": status == STATUSES.index("out_of_reach"),
        "not covered": np.isinf(values),
        "continuous coverage": (values == 0) & timed,
        "no value": np.isnan(values) | ((values < 0) & (metric not in WHERE)),
    }
    return np.select(list(conditions.values()), [MARKS.index(name) + 1 for name in conditions])


def choose_view(dataset: xr.Dataset, given: dict[str, Any]) -> View:
    dataset = tidied(dataset)
    entries = stored_entries(dataset.attrs.get("sweep"))
    options, fixed = merge_options(dataset, entries.get("plot", {}), given)
    metric = options["metric"]
    if maps_sites := _maps_sites(dataset, options, fixed):
        numeric = [name for name in dataset.dims if is_numeric(dataset[name])]
        x, y, series = choose_axes(dataset, SITE, "", [*fixed, *numeric])
    else:
        x, y, series = choose_axes(dataset, options.get("x"), options.get("y"), fixed)
    for name, size in dataset.sizes.items():
        if name not in (x, y, series):
            fixed.setdefault(str(name), size // 2 if is_numeric(dataset[name]) else 0)
    sliced = [name for name in fixed if dataset.sizes[name] > 1]
    dataset, notes = dataset.isel(fixed), []
    if series and dataset.sizes[series] > MOST_SERIES:
        notes.append(f"the first {MOST_SERIES} of {dataset.sizes[series]} values of {series}")
        dataset = dataset.isel({series: slice(MOST_SERIES)})
    subtitle = ", ".join(fixed_parameters(dataset, entries, sliced) + notes)
    if not x:  # a single design still makes a picture, of one point
        x = next(
            (name for name in (SITE, "walker", "latitude", "region") if name in dataset.coords),
            "design",
        )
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
        [capitalised(setting(series, label)) for label in dataset[series].values.tolist()]
        if series
        else [""],
        values,
        marks_of(
            values, grid_of("status") if "status" in dataset else np.zeros(values.shape), metric
        ),
        options.get("requirement"),
        title,
        capitalised(subtitle),
        maps_sites,
    )
