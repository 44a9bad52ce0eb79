"""Curves and maps of a sweep."""

import os
from collections.abc import Mapping
from math import ceil
from typing import Any

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from ..design.errors import refuse
from ..design.metrics import METRICS
from ..design.wording import axis_label, capitalised, duration, is_time
from ..store.netcdf import check_format, load
from .canvas import REQUIREMENT_COLOUR, label_times, literal, new_picture, time_range
from .view import MARKS, View, choose_view, is_numeric

# For each of MARKS: a colour that is not on the colour scale, and a marker for curves.
_MARK_COLOURS = ("#f781bf", "#c8c8c8", "#f5ead6", "#8c510a", "#ffffff")
_MARK_SHAPES = ("v", "^", "x", "s", "d")
_LINE_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#000000")  # safe for colour blindness


def _positions(axis: Any, coordinate: xr.DataArray, as_cells: bool = False) -> np.ndarray:
    """Label an axis, and return where its values lie on it."""
    axis.set_label_text(literal(axis_label(str(coordinate.name))), parse_math=False)
    if is_numeric(coordinate):
        steps = np.diff(coordinate.values)
        uneven = len(steps) > 0 and steps.max() > 5 * steps.min()
        if not (as_cells and uneven and len(steps) < 24):  # else cells of equal size, or some would be slivers
            geographic = coordinate.name in ("latitude", "longitude")
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 3, 6, 10] if geographic else [1, 2, 5, 10]))
            if len(steps) < 5 and not uneven:  # other ticks would suggest designs that were never computed
                axis.set_ticks(coordinate.values)
            return coordinate.values.astype(float)
    stride = ceil(coordinate.size / 24)
    labels = [literal(f"{label:g}" if is_numeric(coordinate) else label) for label in coordinate.values[::stride]]
    slant = {"rotation": 40, "ha": "right"} if axis.axis_name == "x" and sum(map(len, labels)) > 50 else {}
    axis.set_ticks(range(0, coordinate.size, stride), labels, parse_math=False, **slant)
    return np.arange(coordinate.size, dtype=float)


def _edges(centres: np.ndarray) -> np.ndarray:
    if len(centres) == 1:
        return centres + [-0.5, 0.5]
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def _outline(inside: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The cell edges around a region. A smooth contour would claim designs that were never computed."""
    padded = np.pad(inside, 1)
    row, column = np.nonzero(padded[1:-1, 1:] != padded[1:-1, :-1])
    upright = np.stack([x[column], y[row], x[column], y[row + 1]], axis=1)
    row, column = np.nonzero(padded[1:, 1:-1] != padded[:-1, 1:-1])
    level = np.stack([x[column], y[row], x[column + 1], y[row]], axis=1)
    return np.concatenate([upright, level]).reshape(-1, 2, 2)


def _hatching(inside: np.ndarray, x: np.ndarray, y: np.ndarray) -> PathPatch:
    """Shows which side of the outline is the inside. It is a rectangle for each run of cells in a row."""
    row, column = np.nonzero(np.diff(inside, axis=1, prepend=False, append=False))
    left, right, low, high = x[column[::2]], x[column[1::2]], y[row[::2]], y[row[::2] + 1]
    corners = np.stack([left, low, right, low, right, high, left, high], axis=1).reshape(-1, 4, 2)
    return PathPatch(
        Path.make_compound_path_from_polys(corners),
        linewidth=0,
        zorder=2,
        fill=False,
        hatch="//",
        edgecolor=(REQUIREMENT_COLOUR, 0.45),
    )


def _requirement_label(view: View) -> str:
    assert view.requirement is not None
    bound = f"at most {view.requirement:g} h" if is_time(view.metric) else f"at least {view.requirement:g}"
    if is_time(view.metric) and "h" not in duration(view.requirement):
        bound += f" ({duration(view.requirement)})"
    return f"requirement: {bound}" + ("" if view.meets().any() else ", met nowhere")


def _present_marks(view: View) -> list[int]:
    return [index for index in range(len(MARKS)) if (view.marks == index + 1).any()]


def _draw_maps(view: View) -> tuple[Figure, list[Any]]:
    assert view.y is not None
    count = len(view.series)
    columns = min(count, 2 if count <= 4 else 3)
    rows = ceil(count / columns)
    figure = new_picture(9 if count == 1 else 10.5, 5.4 if count == 1 else 0.9 + 3.1 * rows, view.title, view.subtitle)
    panels = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    ordinary = np.ma.masked_where(view.marks > 0, view.values)
    scale: Normalize
    if is_time(view.metric):
        scale, colours = LogNorm(*time_range(view.values, view.requirement)), colormaps["viridis_r"]
    else:
        scale, colours = (Normalize(0, max(ordinary.filled(0).max(), view.requirement or 0) or 1), colormaps["viridis"])
    for index, panel in enumerate(panels):
        x = _edges(_positions(panel.xaxis, view.x, as_cells=True))
        y = _edges(_positions(panel.yaxis, view.y, as_cells=True))
        mesh = panel.pcolormesh(x, y, ordinary[index], norm=scale, cmap=colours, rasterized=True)
        if view.marks[index].any():
            marks = np.ma.masked_equal(view.marks[index], 0)
            limits = Normalize(0.5, len(MARKS) + 0.5)
            panel.pcolormesh(x, y, marks, cmap=ListedColormap(_MARK_COLOURS), norm=limits, rasterized=True)
        if view.requirement is not None:
            panel.add_artist(_hatching(view.meets()[index], x, y))
            lines: Any = _outline(view.meets()[index], x, y)
            panel.add_collection(
                LineCollection(lines, colors=REQUIREMENT_COLOUR, linewidths=1.1, capstyle="projecting", zorder=3)
            )
        panel.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
        panel.set_title(literal(view.series[index]), fontsize=10, parse_math=False)
        panel.yaxis.label.set_visible(index % columns == 0)
        panel.xaxis.label.set_visible(index >= count - columns)
    bar = figure.colorbar(mesh, ax=panels, label=capitalised(METRICS[view.metric].title), pad=0.02, aspect=25)
    if is_time(view.metric):
        label_times(bar.ax.yaxis, scale.vmin, scale.vmax)  # type: ignore[arg-type]
    if view.requirement:
        bar.ax.axhline(view.requirement, color=REQUIREMENT_COLOUR, linewidth=2)
    legend = [Patch(fc=_MARK_COLOURS[index], ec="#666666", label=MARKS[index]) for index in _present_marks(view)]
    return figure, legend


def _draw_marks(panel: Any, view: View, x: np.ndarray, index: int, colour: str) -> None:
    """Each line gets a lane under the curves for continuous coverage, and one above for the rest."""
    for mark in _present_marks(view):
        where = x[view.marks[index, 0] == mark + 1]
        height = 0.02 + 0.022 * index if MARKS[mark] == "continuous coverage" else 0.98 - 0.022 * index
        style = {"marker": _MARK_SHAPES[mark], "markersize": 4, "color": colour, "linestyle": "none"}
        panel.plot(where, np.full(len(where), height), transform=panel.get_xaxis_transform(), **style)


def _draw_curves(view: View) -> tuple[Figure, list[Any]]:
    figure = new_picture(9, 5.2, view.title, view.subtitle)
    panel, legend = figure.add_subplot(), []
    x = _positions(panel.xaxis, view.x)
    for index, label in enumerate(view.series):
        colour = _LINE_COLOURS[index % len(_LINE_COLOURS)]
        values = np.where(view.marks[index, 0] > 0, np.nan, view.values[index, 0])
        drawn = np.pad(np.isfinite(values), 1)
        (line,) = panel.plot(
            x,
            values,
            color=colour,
            linewidth=1.2,
            linestyle=("-" if index < len(_LINE_COLOURS) else "--") if is_numeric(view.x) else "none",
            marker="o" if index < len(_LINE_COLOURS) else "D",
            markersize=4 if len(x) <= 40 else 2,
            markevery=None if len(x) <= 40 else (~drawn[:-2] & ~drawn[2:]).tolist(),  # a lone value has no line
            label=literal(label).replace("$", r"\$"),
        )
        legend += [line] if label else []
        _draw_marks(panel, view, x, index, colour)
    lanes = 0.05 + 0.03 * len(view.series) * bool(view.marks.any())
    if is_time(view.metric):
        low, high = time_range(view.values, view.requirement)
        above = lanes if (view.marks > 1).any() else 0.04
        below = lanes if (view.marks == 1).any() else 0.04
        panel.set_ylim(low / (high / low) ** below, high * (high / low) ** above)
        panel.set_yscale("log")
        label_times(panel.yaxis, low, high)
    else:
        panel.set_ylim(0, (np.nanmax(np.append(view.values, view.requirement or 0)) or 1) * (1 + lanes))
    if view.requirement:
        panel.axhline(view.requirement, color=REQUIREMENT_COLOUR, linewidth=1.1)
    panel.set_ylabel(capitalised(METRICS[view.metric].title))
    panel.grid(color="#e6e6e6")
    for index in _present_marks(view):
        legend.append(Line2D([], [], marker=_MARK_SHAPES[index], color="#555555", linestyle="none", label=MARKS[index]))
    return figure, legend


def plot(
    dataset: Any,
    *,
    x: str | None = None,
    y: str | None = None,
    metric: str | None = None,
    sel: Mapping[str, Any] | None = None,
    requirement: float | None = None,
    title: str | None = None,
) -> Figure:
    """A Matplotlib figure of a sweep's Dataset, or of its NetCDF file.

    One numeric axis gives curves and two give a map, with a line or a panel for each Walker pattern.
    Any further axis is fixed at its middle value, which the title names.

    x, y          the axes to draw
    metric        the result to draw; by default, `max_revisit`
    sel           values at which to fix axes, such as {"latitude": 40}
    requirement   outlines where a time is at most this many hours, or another result at least this
    title         replaces the sweep's own

    What is not given comes from the sweep file's [plot] table, if it had one.
    """
    options = {"x": x, "y": y, "metric": metric, "sel": sel, "requirement": requirement, "title": title}
    if isinstance(dataset, str | os.PathLike):
        with load(dataset) as opened:
            return plot(opened, **options)  # type: ignore[arg-type]
    if isinstance(dataset, xr.DataArray) and dataset.name in METRICS:
        dataset = dataset.to_dataset()
    if not isinstance(dataset, xr.Dataset):
        raise refuse("dataset", dataset, "must be a sweep's Dataset, or the path of its NetCDF file")
    if "fastrevisit_format" in dataset.attrs:  # xarray may drop the attributes in a reduction
        check_format(dataset, "the dataset")
    view = choose_view(dataset, options)
    figure, legend = _draw_curves(view) if view.y is None else _draw_maps(view)
    if view.requirement is not None and view.y is not None:
        legend.append(Patch(label=_requirement_label(view), fill=False, hatch="//", edgecolor=REQUIREMENT_COLOUR))
    elif view.requirement is not None:
        legend.append(Line2D([], [], color=REQUIREMENT_COLOUR, label=_requirement_label(view)))
    if legend:
        columns = ceil(len(legend) / ceil(len(legend) / 4))
        figure.legend(handles=legend, loc="outside lower center", ncols=columns, frameon=False, fontsize=9.5)
    return figure
