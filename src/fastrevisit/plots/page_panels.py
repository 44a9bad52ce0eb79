"""A page's map or curves, as Bokeh models.

They start empty, and page.js fills them with a slice.
"""

from math import ceil
from typing import Any

import numpy as np
import xarray as xr
from bokeh import models
from bokeh.plotting import figure

from ..study.wording import axis_label, is_time
from .canvas import MEETS_COLOUR, REQUIREMENT_COLOUR, shortened, time_range
from .cells import cell_edges
from .curves import LINE_COLOURS
from .geography import Frame, coastlines
from .page_parts import (
    cell_mapper,
    cover_mapper,
    fit_colour_bar,
    new_colour_bar,
    set_ticks,
    time_ticks,
)
from .view import View, is_numeric

_MARK_SHAPES = ("inverted_triangle", "triangle", "x", "square", "diamond")  # for each of MARKS


def names_along(axis: xr.DataArray) -> list[str]:
    return [f"{value:.8g}" if is_numeric(axis) else str(value) for value in axis.values]


def _positions(side: Any, axis: xr.DataArray, as_cells: bool) -> np.ndarray:
    """Label a side, and return where the axis's values lie on it.

    An image's cells are all of one size.
    """
    side.axis_label = axis_label(str(axis.name))
    if is_numeric(axis) and axis.size > 1:
        steps = np.diff(axis.values)
        if not as_cells or np.allclose(steps, steps[0], rtol=1e-3, atol=0):
            if axis.size <= 5:  # other ticks would suggest designs that were never computed
                side.ticker = models.FixedTicker(ticks=axis.values.tolist())
            return axis.values.astype(float)
    stride = ceil(axis.size / 24)
    labels = [shortened(name) for name in names_along(axis)[::stride]]
    set_ticks(side, list(range(0, axis.size, stride)), labels)
    if side.name == "x" and sum(map(len, labels)) > 100:
        side.major_label_orientation = 0.7
    return np.arange(axis.size, dtype=float)


def _new_panel(**settings: Any) -> Any:
    tools = "pan,box_zoom,wheel_zoom,reset,save"
    panel = figure(
        tools=tools,
        active_scroll="wheel_zoom",
        sizing_mode="stretch_both",
        min_height=320,
        **settings,
    )
    panel.name = "panel"
    panel.xaxis[0].name = "x"
    panel.toolbar.logo = None
    panel.axis.axis_label_text_font_style = "normal"
    panel.axis.major_label_text_font_size = "12px"
    return panel


def map_panel(view: View) -> tuple[Any, Any, dict[str, Any]]:
    """Return an empty map, the renderers that a pointer hovers over, and what page.js needs."""
    assert view.y is not None
    panel = _new_panel()
    x, y = (
        cell_edges(_positions(side, axis, as_cells=True))
        for side, axis in ((panel.xaxis[0], view.x), (panel.yaxis[0], view.y))
    )
    panel.x_range, panel.y_range = (
        models.Range1d(edges[0], edges[-1], bounds="auto") for edges in (x, y)
    )
    panel.grid.visible = False
    bar = new_colour_bar()
    fit_colour_bar(bar, view)
    panel.add_layout(bar, "right")
    cells = models.ColumnDataSource({"value": [], "cover": []})
    place = {"x": x[0], "y": y[0], "dw": x[-1] - x[0], "dh": y[-1] - y[0], "source": cells}
    panel.image("value", color_mapper=cell_mapper(view), **place)
    top = panel.image("cover", color_mapper=cover_mapper(), **place)
    on_earth = all(
        axis.name == name and np.allclose(cell_edges(axis.values.astype(float)), edges)
        for axis, name, edges in ((view.x, "longitude", x), (view.y, "latitude", y))
    )
    if on_earth:
        for points in coastlines(Frame(x[0], y[0], x[-1], y[-1], stretch=1)):
            for colour, width in (("#00000099", 2), ("white", 1)):
                panel.line(*points.T.astype(np.float32), color=colour, line_width=width)
    outline = models.ColumnDataSource(
        {name: [] for name in ("x0", "y0", "x1", "y1")}, name="outline"
    )
    panel.segment(
        "x0",
        "y0",
        "x1",
        "y1",
        source=outline,
        color=MEETS_COLOUR,
        line_width=1.3,
        line_cap="square",
    )
    return panel, [top], {"cells": cells, "outline": outline, "x": x.tolist(), "y": y.tolist()}


def curves_panel(view: View) -> tuple[Any, Any, dict[str, Any]]:
    """Return empty curves, the renderers that a pointer hovers over, and what page.js needs."""
    timed = is_time(view.metric)
    count = len(view.series)
    if timed:
        low, high = time_range(view.values, view.requirement)
    else:
        low, high = view.linear_range()

    def height(share: float) -> float:
        if timed:
            return float(low * (high / low) ** share)
        return float(low + (high - low) * share)

    # Each line gets a lane under the curves for continuous coverage, and one above for the other
    # marks.
    lanes = [[height(-0.04 - 0.025 * row), height(1.04 + 0.025 * row)] for row in range(count)]
    room_for_lanes = 0.04 + 0.025 * count
    below = room_for_lanes if (view.marks == 1).any() else 0.04
    above = room_for_lanes if (view.marks > 1).any() else 0.04
    limits = (height(-below), height(1 + above))
    panel = _new_panel(
        y_axis_type="log" if timed else "linear", y_range=limits, y_axis_label=view.label
    )
    if timed:
        set_ticks(panel.yaxis[0], *time_ticks(low, high))
    x = _positions(panel.xaxis[0], view.x, as_cells=False)
    margin = 0.03 * np.ptp(x) or 1
    panel.x_range = models.Range1d(x[0] - margin, x[-1] + margin)
    lines = []
    points = []
    for row in range(count):
        source = models.ColumnDataSource(
            {name: [] for name in ("x", "value", "height", "shape", "size", "cell")}
        )
        colour = LINE_COLOURS[row % len(LINE_COLOURS)]
        dash = "solid" if row < len(LINE_COLOURS) else "dashed"
        if is_numeric(view.x):
            panel.line("x", "value", source=source, color=colour, line_width=1.5, line_dash=dash)
        fill = colour if row < len(LINE_COLOURS) else "white"
        look = {
            "marker": "shape",
            "size": "size",
            "line_color": colour,
            "fill_color": fill,
            "hit_dilation": 2,
        }
        points.append(panel.scatter("x", "height", source=source, **look))
        lines.append(source)
    if view.requirement:
        panel.add_layout(
            models.Span(location=view.requirement, dimension="width", line_color=REQUIREMENT_COLOUR)
        )
    shapes = ["circle", *_MARK_SHAPES]
    return panel, points, {"lines": lines, "x": x.tolist(), "lanes": lanes, "shapes": shapes}
