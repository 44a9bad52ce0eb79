"""Choosing the slice of a dataset that a picture shows."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from ..errors import InputError
from ..store.netcdf import read_values
from ..study.inputs import INPUTS
from ..study.schema.metrics import METRICS, OF_A_NETWORK, STATUSES, WHERE, usual_metric
from ..study.schema.parameters import PARAMETERS, has_sun_limit
from ..study.schema.plot_options import DESIGN, SITE, parse_plot_options, position_on
from ..study.sweepfile import stored_entries
from ..study.wording import (
    bound_in_words,
    capitalised,
    duration,
    is_blank,
    is_time,
    meeting,
    setting,
    stations_in_words,
)
from .tables import columns_to_draw, has_few_designs

MOST_SERIES = 12  # lines or panels
MOST_CELLS = 20_000_000
# What stands in for a number, in the order of the legend. 0 is an ordinary value.
MARKS = ("continuous coverage", "not covered", "out of reach", "no such orbit", "no value")
# The first two, for the results whose waits are not for a look.
_OF_DELIVERIES = ("no wait", "never served")
_FIRST_MARKS = {
    "max_delivery_time": _OF_DELIVERIES,
    "mean_delivery_time": _OF_DELIVERIES,
    "percentile_wait": _OF_DELIVERIES,
    "max_contact_gap": ("always in contact", "some satellite never in contact"),
}


@dataclass(frozen=True)
class View:
    """The slice of a dataset that one picture shows, with its headings and its requirement."""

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
    columns: tuple[str, ...] = ()  # then `x` is a table's designs, and these place each as a point
    region: Any = None  # a Shapely shape to cut the map to

    @property
    def label(self) -> str:
        title = capitalised(METRICS[self.metric].title)
        if self.metric in WHERE:
            return f"{title} (degrees)"
        return title

    @property
    def mark_names(self) -> tuple[str, ...]:
        """The name of each of MARKS, in the words that suit the result."""
        return (*_FIRST_MARKS.get(self.metric, MARKS[:2]), *MARKS[2:])

    def present_marks(self) -> list[int]:
        return [index for index in range(len(MARKS)) if (self.marks == index + 1).any()]

    def linear_range(self) -> tuple[float, float]:
        """Return the limits of a linear scale, for a result that is not a time."""
        numbers = self.values[(self.marks == 0) & np.isfinite(self.values)]
        if self.metric in WHERE and numbers.size:
            return numbers.min() - 0.5, numbers.max() + 0.5
        return 0, numbers.max(initial=self.requirement or 0) or 1

    def requirement_label(self) -> str:
        assert self.requirement is not None
        bound = bound_in_words(self.metric, self.requirement)
        if is_time(self.metric) and "h" not in duration(self.requirement):
            bound += f" ({duration(self.requirement)})"
        if not self.meets().any():
            bound += ", met nowhere"
        return f"requirement: {bound}"

    def meets(self) -> np.ndarray:
        return meeting(self.values, self.metric, self.requirement)


def is_numeric(axis: xr.DataArray) -> bool:
    return axis.dtype.kind in "fiu"


def tidied(dataset: xr.Dataset) -> xr.Dataset:
    """Return the dataset with each axis as rising numbers or as labels, which a map needs.

    Users slice and regroup datasets, so an axis may be neither.
    """
    for name in dataset.dims:
        axis = dataset[name]
        if axis.size == 0:
            raise InputError(f"the dataset's {name} axis is empty, so there is nothing to plot")
        if not is_numeric(axis) or (name == DESIGN and has_few_designs(dataset)):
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
    """Return the picture's options, and the position on each fixed axis.

    The `given` options come first. The sweep file's, which are `stored`, apply where they still
    can.
    """
    dims = [str(name) for name in dataset.dims]
    metrics = [name for name in METRICS if name in dataset]
    if not metrics:
        raise InputError(f"the dataset has nothing to plot: it needs one of {', '.join(METRICS)}")
    if _has_sites(dataset) and (given.get("x"), given.get("y")) == ("longitude", "latitude"):
        # That asks for the map of the sites, which is what no axes give.
        given = given | {"x": None, "y": None}
        stored = {**stored, "x": None, "y": None}
    options = parse_plot_options(given, dims, metrics)
    defaults = parse_plot_options(stored, [*INPUTS, SITE, DESIGN])
    fixed = {
        name: position_on(name, dataset[name].values, value)
        for name, value in options.get("sel", {}).items()
    }

    def is_free(name: str | None) -> bool:
        return name in dims and name not in (*fixed, options.get("x"), options.get("y"))

    for option in ("x", "y"):
        if option not in options and is_free(defaults.get(option)):
            options[option] = defaults[option]
    for name, value in defaults.get("sel", {}).items():
        if is_free(name):
            fixed[name] = position_on(name, dataset[name].values, value, exactly=False)
    usual = usual_metric(metrics, dims, defaults.get("metric"))
    if options.setdefault("metric", usual) == defaults.get("metric", usual):
        options.setdefault("requirement", defaults.get("requirement"))
    options.setdefault("title", defaults.get("title"))
    return options, fixed


def choose_axes(
    dataset: xr.Dataset, x: str | None, y: str | None, fixed: Any
) -> tuple[str, str | None, str | None]:
    """Return the x axis, the y axis of a map, and the axis that gives lines or panels."""
    free = [str(name) for name in dataset.dims if name not in (*fixed, x, y)]
    varied = [name for name in free if dataset.sizes[name] > 1]
    if "longitude" in varied:
        ranks = {"longitude": 0, "latitude": 1}
    else:
        ranks = {"altitude": 0}
    numeric = [name for name in varied if is_numeric(dataset[name])]
    numeric.sort(key=lambda name: (ranks.get(name, 2), -dataset.sizes[name]))
    labels = [name for name in varied if name not in numeric]
    labels.sort(key=lambda name: (name != DESIGN, name != "walker"))

    x = x or (numeric or labels or free or [""]).pop(0)
    if y is None and numeric:
        y = numeric[0]
    elif y is None and labels and dataset.sizes[labels[0]] > MOST_SERIES:
        y = labels.pop(0)
    return x, y, labels[0] if labels else None


def _maps_sites(dataset: xr.Dataset, options: dict[str, Any], fixed: Any) -> bool:
    """Return whether the picture is a map of the dataset's sites.

    A lone site is better shown along the other axes, if there are any.
    """
    if not _has_sites(dataset) or SITE in fixed or "x" in options or "y" in options:
        return False
    return dataset.sizes[SITE] > 1 or all(
        size == 1 or name in fixed for name, size in dataset.sizes.items()
    )


def _scalar_in_words(name: str, value: Any) -> str:
    if value == "1/1/0":
        return "one satellite"
    may_be_derived = name in ("altitude", "inclination") and not isinstance(value, str)
    if may_be_derived:
        value = round(value, 2)
    return setting(name, value)


def fixed_parameters(dataset: xr.Dataset, entries: dict[str, Any], sliced: Any) -> list[str]:
    """Describe what all the cells share, as the phrases of a subtitle.

    `entries` are those of the stored sweep. The axes in `sliced` are left out.
    """
    words = []
    if "satellites" in entries:
        words.append("a fleet")
    if "alongside" in entries:
        words.append("alongside a fleet")
    if entries.get("inclination") == "sso":
        words.append("sun-synchronous")
    words += stations_in_words(entries)

    if SITE in dataset.coords and SITE not in sliced:
        sites = dataset[SITE]
        if sites.size == 1:
            words.append(setting(SITE, str(sites.item())))
        else:
            words.append(f"{sites.size:,} sites")
    elif SITE not in dataset.coords and "sites" in entries:
        words.append("reduced over sites")

    hidden = {"method", *sliced}
    if "ltdn" in dataset.coords:
        hidden.add("ltan")
    if not has_sun_limit(dataset.coords):
        hidden |= {"start", "ltan"}
    for name in PARAMETERS:
        if name in dataset.coords and dataset[name].ndim == 0 and name not in hidden:
            if not is_blank(value := dataset[name].item()):  # as it may be in one row of a table
                words.append(_scalar_in_words(name, value))
    for name, parameter in PARAMETERS.items():
        was_swept = isinstance(entries.get(name), list | dict)
        if was_swept and name not in dataset.coords:
            words.append(f"reduced over {parameter.title}")
    return words


def marks_of(values: np.ndarray, status: np.ndarray, metric: str) -> np.ndarray:
    """Return each cell's mark: 1 + an index into MARKS, or 0 for an ordinary value."""
    timed = is_time(metric)
    conditions = {
        "no such orbit": status == STATUSES.index("no_such_orbit"),
        "out of reach": (status == STATUSES.index("out_of_reach")) & (metric not in OF_A_NETWORK),
        "not covered": np.isinf(values),
        "continuous coverage": (values == 0) & timed,
        "no value": np.isnan(values) | ((values < 0) & (metric not in WHERE)),
    }
    return np.select(list(conditions.values()), [MARKS.index(name) + 1 for name in conditions])


def usual_position(axis: xr.DataArray) -> int:
    """Return where an axis is fixed if nobody says: at its middle number, or its first label."""
    if is_numeric(axis):
        return axis.size // 2
    return 0


def with_one_axis(dataset: xr.Dataset) -> tuple[xr.Dataset, str]:
    """Give a single design an axis of length 1, so that it still makes a picture.

    Return the dataset, and the name of that axis.
    """
    candidates = (SITE, "walker", "latitude", "region")
    name = next((name for name in candidates if name in dataset.coords), "case")
    return dataset.expand_dims(name), name


def series_labels(dataset: xr.Dataset, name: str | None) -> list[str]:
    """Return a label for each line or panel along an axis, or one blank label if there is none."""
    if not name:
        return [""]
    labels = dataset[name].values.tolist()
    if name == DESIGN and "name" in dataset.coords:
        return labels
    return [capitalised(setting(name, label)) for label in labels]


def values_and_marks(
    dataset: xr.Dataset, metric: str, layers: Iterable[str | None], rows: str | None, x: str
) -> tuple[np.ndarray, np.ndarray]:
    """Return a result's values and its marks, each as [layer, row, x].

    The layers run over every combination of the axes in `layers`.
    """
    order = [name for name in (*layers, rows, x) if name]
    row_count = dataset.sizes[rows] if rows else 1

    def read(variable: str) -> np.ndarray:
        values = read_values(dataset[variable].transpose(*order))
        return values.reshape(-1, row_count, dataset.sizes[x])

    values = read(metric)
    if "status" in dataset:
        status = read("status")
    else:
        status = np.zeros(values.shape)
    return values, marks_of(values, status, metric)


def title_of(options: dict[str, Any], entries: dict[str, Any]) -> str:
    usual = capitalised(METRICS[options["metric"]].title)
    return options["title"] or entries.get("title") or usual


def choose_view(dataset: xr.Dataset, given: dict[str, Any]) -> View:
    dataset = tidied(dataset)
    entries = stored_entries(dataset.attrs.get("sweep"))
    columns = columns_to_draw(dataset, entries, given)
    if columns:
        given = given | {"x": DESIGN, "y": None}
    options, fixed = merge_options(dataset, entries.get("plot", {}), given)
    metric = options["metric"]
    maps_sites = _maps_sites(dataset, options, fixed)
    if columns:
        x, y, series = DESIGN, None, None
    elif maps_sites:
        numeric = [name for name in dataset.dims if is_numeric(dataset[name])]
        x, y, series = choose_axes(dataset, SITE, "", [*fixed, *numeric])
    else:
        x, y, series = choose_axes(dataset, options.get("x"), options.get("y"), fixed)

    for name in dataset.dims:
        if name not in (x, y, series):
            fixed.setdefault(str(name), usual_position(dataset[name]))
    sliced = [name for name in fixed if dataset.sizes[name] > 1]
    dataset = dataset.isel(fixed)
    notes = []
    if series and dataset.sizes[series] > MOST_SERIES:
        notes.append(f"the first {MOST_SERIES} of {dataset.sizes[series]} values of {series}")
        dataset = dataset.isel({series: slice(MOST_SERIES)})
    subtitle = ", ".join(fixed_parameters(dataset, entries, sliced) + notes)
    if not x:
        dataset, x = with_one_axis(dataset)
    if dataset[metric].size > MOST_CELLS:
        raise InputError(
            f"the picture would have {dataset[metric].size:,} cells; thin the dataset, or fix an "
            "axis with sel"
        )

    values, marks = values_and_marks(dataset, metric, [series], y, x)
    title = title_of(options, entries)
    if sliced:
        title += f"\nat {', '.join(setting(name, dataset[name].item()) for name in sliced)}"
    return View(
        metric=metric,
        x=dataset[x],
        y=dataset[y] if y else None,
        series=series_labels(dataset, series),
        values=values,
        marks=marks,
        requirement=options.get("requirement"),
        title=title,
        subtitle=capitalised(subtitle),
        maps_sites=maps_sites,
        columns=columns,
    )
