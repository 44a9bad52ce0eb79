"""Choosing the slices of a dataset that a page holds, and refusing too many."""

import shlex
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np
import xarray as xr

from ..design.schema.metrics import METRICS
from ..design.schema.plot_options import SITE
from ..design.sweepfile import stored_entries
from ..design.text.errors import InputError
from ..design.wording import capitalised, setting
from ..store.netcdf import read_values
from .view import (
    MOST_SERIES,
    View,
    choose_axes,
    fixed_parameters,
    is_numeric,
    marks_of,
    merge_options,
    tidied,
)

MOST_DESIGNS = 2_000_000  # up to 18 MB, which mail still carries


@dataclass(frozen=True)
class Stack:
    view: View  # its values are [slice, row, x]; a row is a value of y, or else one of the series
    controls: list[
        tuple[xr.DataArray, int]
    ]  # the axes that pick a slice, slowest first, and where each starts


@dataclass(frozen=True)
class _Choice:
    options: dict[str, Any]
    x: str
    y: str | None
    lines: str | None
    fixed: dict[str, int]
    starts: dict[str, int]


def _refuse_size(dataset: xr.Dataset, choice: _Choice) -> None:
    designs = left = prod(size for name, size in dataset.sizes.items() if name not in choice.fixed)
    if designs <= MOST_DESIGNS:
        return
    flags, candidates = [], choice.starts | ({choice.lines: 0} if choice.lines else {})
    while left > MOST_DESIGNS and candidates:
        # The shortest axis that is enough gives up the least.
        names = sorted(candidates, key=lambda name: dataset.sizes[name])
        name = next(
            (name for name in names if left <= MOST_DESIGNS * dataset.sizes[name]), names[-1]
        )
        value = dataset[name].values[candidates.pop(name)]
        selection = f"{name}={value:.8g}" if is_numeric(dataset[name]) else f"{name}={value}"
        flags.append(
            f"--sel {shlex.quote(selection)}"
        )  # a label is the user's text, and this gets pasted
        left //= dataset.sizes[name]
    advice = f"add {' '.join(flags)}"
    if left > MOST_DESIGNS:
        drawn = " or ".join(name for name in (choice.x, choice.y) if name)
        advice = f"one slice alone has {left:,}, so use --sel or fewer values for {drawn}, or draw a .png"
    raise InputError(
        f"a page holds up to {MOST_DESIGNS:,} designs, and this one would have {designs:,}; {advice}"
    )


def _choose(dataset: xr.Dataset, stored: Any, given: dict[str, Any]) -> _Choice:
    """The user's `sel` leaves an axis out of the page. The sweep file's only says where its slider starts."""
    options, selected = merge_options(dataset, stored, given)
    x, y, series = choose_axes(dataset, options.get("x"), options.get("y"), selected)
    lines = series if series and y is None and dataset.sizes[series] <= MOST_SERIES else None
    fixed: dict[str, int] = {}
    starts: dict[str, int] = {}
    for name in map(str, dataset.dims):
        if name not in (x, y, lines):
            size = dataset.sizes[name]
            position = selected.get(name, size // 2 if is_numeric(dataset[name]) else 0)
            (fixed if size == 1 or name in options.get("sel", ()) else starts)[name] = position
    choice = _Choice(options, x, y, lines, fixed, starts)
    _refuse_size(dataset, choice)
    return choice


def check_sweep(axes: dict[str, Any], metrics: Any, stored: Any, given: dict[str, Any]) -> None:
    """Refuse a sweep whose page would be too large, from its axes alone."""
    _choose(tidied(xr.Dataset(dict.fromkeys(metrics, 0.0), axes)), stored, given)


def choose_stack(dataset: xr.Dataset, given: dict[str, Any]) -> Stack:
    dataset = tidied(dataset)
    entries = stored_entries(dataset.attrs.get("sweep"))
    choice = _choose(dataset, entries.get("plot", {}), given)
    x, rows, metric = choice.x, choice.y or choice.lines, choice.options["metric"]
    dataset = dataset.isel(choice.fixed)
    subtitle = capitalised(", ".join(fixed_parameters(dataset, entries, ())))
    if not x:  # a single design still makes a page, of one point
        x = next(
            (name for name in (SITE, "walker", "latitude", "region") if name in dataset.coords),
            "design",
        )
        dataset = dataset.expand_dims(x)

    def slices_of(variable: str) -> np.ndarray:
        array = dataset[variable].transpose(*choice.starts, *(name for name in (rows, x) if name))
        return read_values(array).reshape(-1, dataset.sizes[rows] if rows else 1, dataset.sizes[x])

    values, lines = slices_of(metric), choice.lines
    view = View(
        metric,
        dataset[x],
        dataset[choice.y] if choice.y else None,
        [capitalised(setting(lines, label)) for label in dataset[lines].values.tolist()]
        if lines
        else [""],
        values,
        marks_of(
            values, slices_of("status") if "status" in dataset else np.zeros(values.shape), metric
        ),
        choice.options.get("requirement"),
        choice.options["title"] or entries.get("title") or capitalised(METRICS[metric].title),
        subtitle,
    )
    return Stack(view, [(dataset[name], start) for name, start in choice.starts.items()])
