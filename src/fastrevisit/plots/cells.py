"""A map of coloured cells over two axes, which may be longitude and latitude."""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .canvas import MEETS_COLOUR, name_panel, new_picture
from .colours import MARK_COLOURS, MUTED_LABEL, VEIL, add_colour_bar, colour_scale
from .geography import Frame, cut_to, draw_coasts_on_top, draw_land, new_atlas
from .ticks import positions
from .view import MARKS, View, is_numeric


def cell_edges(centres: np.ndarray) -> np.ndarray:
    if len(centres) == 1:
        return centres + [-0.5, 0.5]
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def outline_of(inside: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the cell edges around the cells that are `inside`, as [segment, end, x or y].

    A smooth contour would claim designs that were never computed.
    """
    padded = np.pad(inside, 1)
    row, column = np.nonzero(padded[1:-1, 1:] != padded[1:-1, :-1])
    upright = np.stack([x[column], y[row], x[column], y[row + 1]], axis=1)
    row, column = np.nonzero(padded[1:, 1:-1] != padded[:-1, 1:-1])
    level = np.stack([x[column], y[row], x[column + 1], y[row]], axis=1)
    return np.concatenate([upright, level]).reshape(-1, 2, 2)


def _paint(
    panel: Any, view: View, index: int, x: np.ndarray, y: np.ndarray, scale: dict[str, Any]
) -> list[Any]:
    """Paint one series' cells, marks and requirement on a panel, and return the artists drawn."""
    ordinary = np.ma.masked_where(view.marks[index] > 0, view.values[index])
    drawn = [panel.pcolormesh(x, y, ordinary, **scale, rasterized=True)]
    if view.marks[index].any():
        marks = np.ma.masked_equal(view.marks[index], 0)
        limits = Normalize(0.5, len(MARKS) + 0.5)
        drawn.append(
            panel.pcolormesh(
                x, y, marks, cmap=ListedColormap(MARK_COLOURS), norm=limits, rasterized=True
            )
        )
    if view.requirement is not None:
        # Marks keep their colours, which the legend names.
        failing = np.ma.masked_where(
            view.meets()[index] | (view.marks[index] > 0), np.ones(ordinary.shape)
        )
        drawn.append(
            panel.pcolormesh(
                x, y, failing, cmap=ListedColormap([VEIL]), rasterized=True, gid="muted"
            )
        )
        lines: Any = outline_of(view.meets()[index], x, y)
        outline = LineCollection(
            lines, colors=MEETS_COLOUR, linewidths=0.8, capstyle="projecting", zorder=3
        )
        drawn.append(panel.add_collection(outline))
    return drawn


def _draw_designs(view: View, scale: dict[str, Any]) -> tuple[Figure, list[Any]]:
    assert view.y is not None
    count = len(view.series)
    columns = min(count, 2 if count <= 4 else 3)
    rows = ceil(count / columns)
    if count == 1:
        figure = new_picture(9, 5.4, view.title, view.subtitle)
    else:
        figure = new_picture(10.5, 0.9 + 3.1 * rows, view.title, view.subtitle)
    panels = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    for index, panel in enumerate(panels):
        x = cell_edges(positions(panel.xaxis, view.x, as_cells=True))
        y = cell_edges(positions(panel.yaxis, view.y, as_cells=True))
        _paint(panel, view, index, x, y, scale)
        panel.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
        name_panel(panel, view.series[index])
        panel.yaxis.label.set_visible(index % columns == 0)
        panel.xaxis.label.set_visible(index >= count - columns)
    return figure, panels


def _draw_places(view: View, scale: dict[str, Any]) -> tuple[Figure, list[Any]]:
    assert view.y is not None
    x, y = (cell_edges(axis.values.astype(float)) for axis in (view.x, view.y))
    sideways = view.x.name == "latitude"
    if view.region is not None:
        west, south, east, north = view.region.bounds
        frame = Frame.around(west, south, east, north, margin=0.04)
    elif sideways:
        frame = Frame.around(y[0], x[0], y[-1], x[-1], sideways=True)
    else:
        frame = Frame.around(x[0], y[0], x[-1], y[-1])
    coast_width = 1.1 if frame.east - frame.west < 100 else 0.7
    figure, panels = new_atlas(view, frame)
    for index, panel in enumerate(panels):
        drawn = _paint(panel, view, index, x, y, scale)
        draw_land(panel, frame)
        drawn += draw_coasts_on_top(panel, frame, coast_width)
        if view.region is not None:
            cut_to(panel, view.region, drawn)
    return figure, panels


def draw_cells(view: View) -> tuple[Figure, list[Any]]:
    """Draw a map of cells. Return the figure, and the entries of its legend."""
    assert view.y is not None
    scale = colour_scale(view)
    names = {axis.name for axis in (view.x, view.y) if is_numeric(axis)}
    if names == {"longitude", "latitude"}:
        figure, panels = _draw_places(view, scale)
    else:
        figure, panels = _draw_designs(view, scale)
    add_colour_bar(figure, panels, view, scale, mutes=True)
    legend: list[Any] = [
        Patch(fc=MARK_COLOURS[mark], ec="#666666", label=view.mark_names[mark])
        for mark in view.present_marks()
    ]
    if view.requirement is not None:
        legend.append(Line2D([], [], color=MEETS_COLOUR, label=view.requirement_label()))
        legend.append(Patch(label=MUTED_LABEL, visible=False))
    return figure, legend
