"""A bar for each of a few designs."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..study.schema.metrics import WHERE
from ..study.wording import is_time, share_in_words
from .canvas import REQUIREMENT_COLOUR, literal, new_picture, plain_text, shortened
from .curves import LINE_COLOURS
from .view import View

_INCHES_A_BAR = 0.3
_MUTED = 0.4  # the opacity of a bar that fails the requirement


def _caption(view: View, value: float, mark: int) -> str:
    if mark:
        return view.mark_names[mark - 1]
    if is_time(view.metric):
        return f"{value:,.4g} h"
    return share_in_words(value)


def _draw_series(panel: Any, view: View, index: int) -> Patch:
    """Draw the bars of one series, and return its entry in the legend."""
    values = view.values[index, 0]
    marks = view.marks[index, 0]
    thickness = 0.8 / len(view.series)
    heights = np.arange(len(values)) - 0.4 + thickness * (index + 0.5)
    look: dict[str, Any] = {
        "facecolor": LINE_COLOURS[index % len(LINE_COLOURS)],
        "hatch": "//" if index >= len(LINE_COLOURS) else None,  # its colour has been used
    }
    bars = panel.barh(heights, np.where(marks > 0, 0, values), 0.9 * thickness, zorder=2, **look)
    captions = [_caption(view, *each) for each in zip(values, marks, strict=True)]
    backing = {"facecolor": "white", "linewidth": 0, "pad": 1}
    panel.bar_label(bars, captions, padding=4, fontsize=9, bbox=backing, zorder=4)
    if view.requirement is not None:
        for bar, meets in zip(bars, view.meets()[index, 0], strict=True):
            bar.set_alpha(1 if meets else _MUTED)
    return Patch(label=literal(view.series[index]).replace("$", r"\$"), **look)


def draw_bars(view: View) -> tuple[Figure, list[Any]]:
    """Draw a bar for each design. Return the figure, and the entries of its legend."""
    names = [shortened(name, 40) for name in view.x.values]
    inches = min(_INCHES_A_BAR * len(names) * (len(view.series) + 0.3), 30)
    figure = new_picture(9, 1.3 + inches, view.title, view.subtitle)
    panel = figure.add_subplot()
    entries = [_draw_series(panel, view, index) for index in range(len(view.series))]
    legend: list[Any] = [entry for entry, name in zip(entries, view.series, strict=True) if name]

    panel.set_yticks(range(len(names)), names, **plain_text("".join(names)))
    panel.set_ylim(len(names) - 0.5, -0.5)
    if view.metric not in WHERE:
        panel.set_xlim(0, 1.12 * view.linear_range()[1])
    panel.set_xlabel(f"{view.label} (h)" if is_time(view.metric) else view.label)
    panel.grid(axis="x", color="#e6e6e6")
    panel.spines[["top", "right"]].set_visible(False)
    if view.requirement is not None:
        panel.axvline(view.requirement, color=REQUIREMENT_COLOUR, linewidth=1.1, zorder=3)
        legend.append(Line2D([], [], color=REQUIREMENT_COLOUR, label=view.requirement_label()))
    return figure, legend
