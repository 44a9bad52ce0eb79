"""Choosing the slices of a dataset that a page holds, and refusing too many."""

import shlex
from dataclasses import dataclass
from math import prod
from typing import Any

import xarray as xr

from ..errors import InputError
from ..study.sweepfile import stored_entries
from ..study.wording import capitalised
from .view import (
    MOST_SERIES,
    View,
    choose_axes,
    fixed_parameters,
    is_numeric,
    merge_options,
    series_labels,
    tidied,
    title_of,
    usual_position,
    values_and_marks,
    with_one_axis,
)

MOST_DESIGNS = 2_000_000  # up to 18 MB, which mail still carries


@dataclass(frozen=True)
class Stack:
    view: View  # its values are [slice, row, x]; a row is a value of y, or else one of the series
    # The axes that pick a slice, slowest first, and where each starts.
    controls: list[tuple[xr.DataArray, int]]


@dataclass(frozen=True)
class _Choice:
    options: dict[str, Any]
    x: str
    y: str | None
    lines: str | None
    fixed: dict[str, int]
    starts: dict[str, int]


def _refuse_size(dataset: xr.Dataset, choice: _Choice) -> None:
    designs = prod(size for name, size in dataset.sizes.items() if name not in choice.fixed)
    if designs <= MOST_DESIGNS:
        return
    candidates = dict(choice.starts)
    if choice.lines:
        candidates[choice.lines] = 0
    flags = []
    left = designs
    while left > MOST_DESIGNS and candidates:
        # The shortest axis that is enough gives up the least.
        names = sorted(candidates, key=lambda name: dataset.sizes[name])
        name = next(
            (name for name in names if left <= MOST_DESIGNS * dataset.sizes[name]), names[-1]
        )
        value = dataset[name].values[candidates.pop(name)]
        if is_numeric(dataset[name]):
            selection = f"{name}={value:.8g}"
        else:
            selection = f"{name}={value}"
        # A label is the user's text, and this gets pasted.
        flags.append(f"--sel {shlex.quote(selection)}")
        left //= dataset.sizes[name]
    advice = f"add {' '.join(flags)}"
    if left > MOST_DESIGNS:
        drawn = " or ".join(name for name in (choice.x, choice.y) if name)
        advice = (
            f"one slice alone has {left:,}, so use --sel or fewer values for {drawn}, or draw a "
            ".png"
        )
    raise InputError(
        f"a page holds up to {MOST_DESIGNS:,} designs, and this one would have {designs:,}; "
        f"{advice}"
    )


def _choose(dataset: xr.Dataset, stored: Any, given: dict[str, Any]) -> _Choice:
    """Choose the axes that a page draws, those that it fixes, and those that get a slider.

    The user's `sel` leaves an axis out of the page. The sweep file's `sel` only says where that
    axis's slider starts.
    """
    options, selected = merge_options(dataset, stored, given)
    x, y, series = choose_axes(dataset, options.get("x"), options.get("y"), selected)
    if series and y is None and dataset.sizes[series] <= MOST_SERIES:
        lines = series
    else:
        lines = None
    fixed: dict[str, int] = {}
    starts: dict[str, int] = {}
    for name in map(str, dataset.dims):
        if name not in (x, y, lines):
            position = selected.get(name, usual_position(dataset[name]))
            if dataset.sizes[name] == 1 or name in options.get("sel", ()):
                fixed[name] = position
            else:
                starts[name] = position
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
    dataset = dataset.isel(choice.fixed)
    subtitle = capitalised(", ".join(fixed_parameters(dataset, entries, ())))
    x = choice.x
    if not x:
        dataset, x = with_one_axis(dataset)

    metric = choice.options["metric"]
    values, marks = values_and_marks(dataset, metric, choice.starts, choice.y or choice.lines, x)
    view = View(
        metric=metric,
        x=dataset[x],
        y=dataset[choice.y] if choice.y else None,
        series=series_labels(dataset, choice.lines),
        values=values,
        marks=marks,
        requirement=choice.options.get("requirement"),
        title=title_of(choice.options, entries),
        subtitle=subtitle,
    )
    return Stack(view, [(dataset[name], start) for name, start in choice.starts.items()])
