"""A point for each design of a table, placed by one or two of its columns."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..study.wording import axis_label, is_time
from .canvas import MEETS_COLOUR, REQUIREMENT_COLOUR, label_times, new_picture, time_range
from .colours import MARK_COLOURS, MUTED_LABEL, add_colour_bar, colour_scale, muted
from .curves import LINE_COLOURS
from .view import View


def _style(count: int) -> dict[str, Any]:
    area = float(np.clip(100_000 / count, 1, 40))  # in points squared
    return {"s": area, "linewidths": 0, "rasterized": count > 2000}


def _key(colour: str, label: str) -> Line2D:
    return Line2D([], [], marker="o", mfc=colour, mec="#555555", linestyle="none", label=label)


def _draw_coloured(figure: Figure, panel: Any, view: View) -> list[Any]:
    """Plot the designs by two columns, coloured by the result, and return the legend's entries."""
    x, y = (view.x[name].values for name in view.columns)
    values = view.values[0, 0]
    marks = view.marks[0, 0]
    style = _style(len(values))
    for mark in view.present_marks():
        is_marked = marks == mark + 1
        panel.scatter(x[is_marked], y[is_marked], color=MARK_COLOURS[mark], **style)
    legend = [_key(MARK_COLOURS[mark], view.mark_names[mark]) for mark in view.present_marks()]

    scale = colour_scale(view)
    ordinary = marks == 0
    colours = scale["cmap"](scale["norm"](values[ordinary]))
    if view.requirement is not None:
        fails = ~view.meets()[0, 0, ordinary]
        colours[fails] = muted(colours[fails])
        label = f"{view.requirement_label()}; {MUTED_LABEL.replace('cells', 'points')}"
        legend.append(Line2D([], [], color=MEETS_COLOUR, label=label))
    panel.scatter(x[ordinary], y[ordinary], c=colours, **style)
    panel.set_ylabel(axis_label(view.columns[1]))
    add_colour_bar(figure, [panel], view, scale, mutes=True)
    return legend


def _draw_against_result(panel: Any, view: View) -> list[Any]:
    """Plot the designs' result against one column, and return the legend's entries.

    A design that has no number lies in a lane along the top or, if it has no wait, the bottom.
    """
    x = view.x[view.columns[0]].values
    values = view.values[0, 0]
    marks = view.marks[0, 0]
    style = _style(len(values))
    panel.scatter(x[marks == 0], values[marks == 0], color=LINE_COLOURS[0], **style)
    if is_time(view.metric):
        low, high = time_range(view.values, view.requirement)
        margin = (high / low) ** 0.1
        panel.set_ylim(low / margin, high * margin)
        panel.set_yscale("log")
        label_times(panel.yaxis, low, high)
    panel.set_ylabel(view.label)

    legend = []
    for mark in view.present_marks():
        marked = x[marks == mark + 1]
        lane = np.full(len(marked), 0.99 - 0.015 * mark if mark else 0.02)
        transform = panel.get_xaxis_transform()
        panel.scatter(marked, lane, color=MARK_COLOURS[mark], transform=transform, **style)
        legend.append(_key(MARK_COLOURS[mark], view.mark_names[mark]))
    if view.requirement is not None:
        panel.axhline(view.requirement, color=REQUIREMENT_COLOUR, linewidth=1.1)
        legend.append(Line2D([], [], color=REQUIREMENT_COLOUR, label=view.requirement_label()))
    return legend


def draw_points(view: View) -> tuple[Figure, list[Any]]:
    """Draw a point for each design. Return the figure, and the entries of its legend."""
    figure = new_picture(9, 5.2, view.title, view.subtitle)
    panel = figure.add_subplot()
    panel.set_xlabel(axis_label(view.columns[0]))
    if len(view.columns) == 2:
        return figure, _draw_coloured(figure, panel, view)
    return figure, _draw_against_result(panel, view)
