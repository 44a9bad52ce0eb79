"""Curves of a result along one axis."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..study.wording import is_time
from .canvas import REQUIREMENT_COLOUR, label_times, literal, new_picture, time_range
from .ticks import positions
from .view import MARKS, View, is_numeric

_MARK_SHAPES = ("v", "^", "x", "s", "d")  # for each of MARKS
# Safe for colour blindness.
LINE_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#000000")
_MOST_MARKERS = 40  # on a line with more points, only those that stand alone get one


def _draw_marks(panel: Any, view: View, x: np.ndarray, index: int, colour: str) -> None:
    """Draw a marker at each point of one line that has a mark in place of a number.

    Each line has a lane under the curves for continuous coverage, and one above for the other
    marks.
    """
    for mark in view.present_marks():
        where = x[view.marks[index, 0] == mark + 1]
        if MARKS[mark] == "continuous coverage":
            height = 0.02 + 0.022 * index
        else:
            height = 0.98 - 0.022 * index
        style = {
            "marker": _MARK_SHAPES[mark],
            "markersize": 4,
            "color": colour,
            "linestyle": "none",
        }
        panel.plot(
            where, np.full(len(where), height), transform=panel.get_xaxis_transform(), **style
        )


def _line_style(view: View, index: int, values: np.ndarray) -> dict[str, Any]:
    style: dict[str, Any] = {"linewidth": 1.2, "linestyle": "-", "marker": "o", "markersize": 4}
    if index >= len(LINE_COLOURS):  # its colour has been used
        style |= {"linestyle": "--", "marker": "D"}
    if not is_numeric(view.x):
        style["linestyle"] = "none"
    if len(values) > _MOST_MARKERS:
        drawn = np.pad(np.isfinite(values), 1)
        stands_alone = ~drawn[:-2] & ~drawn[2:]
        style |= {"markersize": 2, "markevery": stands_alone.tolist()}
    return style


def draw_curves(view: View) -> tuple[Figure, list[Any]]:
    """Draw a curve for each series. Return the figure, and the entries of its legend."""
    figure = new_picture(9, 5.2, view.title, view.subtitle)
    panel = figure.add_subplot()
    legend = []
    x = positions(panel.xaxis, view.x)
    for index, label in enumerate(view.series):
        colour = LINE_COLOURS[index % len(LINE_COLOURS)]
        values = np.where(view.marks[index, 0] > 0, np.nan, view.values[index, 0])
        text = literal(label).replace("$", r"\$")
        (line,) = panel.plot(
            x, values, color=colour, label=text, **_line_style(view, index, values)
        )
        if label:
            legend.append(line)
        _draw_marks(panel, view, x, index, colour)
    lanes = 0.05
    if view.marks.any():
        lanes += 0.03 * len(view.series)
    if is_time(view.metric):
        low, high = time_range(view.values, view.requirement)
        above = lanes if (view.marks > 1).any() else 0.04
        below = lanes if (view.marks == 1).any() else 0.04
        panel.set_ylim(low / (high / low) ** below, high * (high / low) ** above)
        panel.set_yscale("log")
        label_times(panel.yaxis, low, high)
    else:
        low, high = view.linear_range()
        panel.set_ylim(low and low - 0.04 * (high - low), high + lanes * (high - low))
    if view.requirement:
        panel.axhline(view.requirement, color=REQUIREMENT_COLOUR, linewidth=1.1)
    panel.set_ylabel(view.label)
    panel.grid(color="#e6e6e6")
    for index in view.present_marks():
        legend.append(
            Line2D(
                [],
                [],
                marker=_MARK_SHAPES[index],
                color="#555555",
                linestyle="none",
                label=view.mark_names[index],
            )
        )
    if view.requirement is not None:
        legend.append(Line2D([], [], color=REQUIREMENT_COLOUR, label=view.requirement_label()))
    return figure, legend
