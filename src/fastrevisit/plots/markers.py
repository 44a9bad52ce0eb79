"""Sites as coloured markers on a map."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from ..study.wording import duration, is_time
from .canvas import MEETS_COLOUR, plain_text, shortened
from .colours import MARK_COLOURS, add_colour_bar, colour_scale
from .geography import Frame, draw_land, new_atlas, panel_inches, western_edge
from .view import View

MOST_NAMED = 30
# A shape and a colour for each of MARKS. A cross is a site that is never seen; pale ones would be
# lost on the land.
_MARKERS = tuple(zip("vXXsd", (MARK_COLOURS[0], "black", "white", *MARK_COLOURS[3:]), strict=True))
# Degrees, so that sites close together still have some coast to place them by.
_LEAST_VIEW = (12, 6)
_FONT = 8.0
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))


def _frame_of(x: np.ndarray, y: np.ndarray) -> Frame:
    more_x, more_y = np.maximum(np.subtract(_LEAST_VIEW, (np.ptp(x), np.ptp(y))), 0) / 2
    return Frame.around(
        x.min() - more_x, y.min() - more_y, x.max() + more_x, y.max() + more_y, margin=0.12
    )


def _caption(view: View, index: int, site: int) -> str:
    name = shortened(view.x.values[site])
    value = view.values[index, 0, site]
    if view.marks[index, 0, site] or len(view.series) > 1:
        return name
    return f"{name}, {duration(float(f'{value:.3g}')) if is_time(view.metric) else f'{value:.3g}'}"


def _name_sites(
    panel: Any, captions: list[str], places: np.ndarray, frame: Frame, size: np.ndarray, gap: float
) -> None:
    """Write each site's caption on the first side of its marker that is free, or else not at all.

    `size` is the panel's width and height, and `gap` the room beside a marker. Both are in points.
    """
    spots = (
        (places - [frame.west, frame.south])
        / [frame.east - frame.west, frame.north - frame.south]
        * size
    )
    taken = [Bbox([spot - 0.7 * gap, spot + 0.7 * gap]) for spot in spots]
    for caption, place, spot in zip(captions, places, spots, strict=True):
        half = np.array([0.3 * sum(1 + (letter > "\u2e7f") for letter in caption), 0.6]) * _FONT
        for side in np.array(_SIDES):
            centre = spot + side * (gap + half)
            box = Bbox([centre - half, centre + half])
            if (
                (centre >= half).all()
                and (centre + half <= size).all()
                and not box.count_overlaps(taken)
            ):
                taken.append(box)
                panel.annotate(
                    caption,
                    place,
                    side * gap,
                    textcoords="offset points",
                    ha=("center", "left", "right")[side[0]],
                    va=("center", "bottom", "top")[side[1]],
                    fontsize=_FONT,
                    zorder=6,
                    in_layout=False,
                    bbox={
                        "boxstyle": "round,pad=0.12",
                        "facecolor": "white",
                        "alpha": 0.7,
                        "linewidth": 0,
                    },
                    **plain_text(caption),
                )
                break


def _draw_markers(
    panel: Any, view: View, index: int, places: np.ndarray, size: float, scale: dict[str, Any]
) -> None:
    values = view.values[index, 0]
    marks = view.marks[index, 0]
    style = {
        "zorder": 4,
        "edgecolors": "#222222",
        "rasterized": len(values) > 2000,
        "clip_on": False,
    }
    # Where markers overlap, the worst is on top.
    order = np.argsort(values if is_time(view.metric) else -values)
    order = order[marks[order] == 0]
    edge = 0.6 if size > 5 else 0.0
    panel.scatter(*places[order].T, s=size**2, c=values[order], linewidths=edge, **scale, **style)
    for mark in view.present_marks():
        look = {
            "marker": _MARKERS[mark][0],
            "c": _MARKERS[mark][1],
            "linewidths": min(size / 12, 0.7),
        }
        panel.scatter(*places[marks == mark + 1].T, s=(1.1 * size) ** 2, **look, **style)
    if view.requirement is not None:
        ring = style | {"facecolors": "none", "edgecolors": MEETS_COLOUR, "zorder": 3.5}
        panel.scatter(
            *places[view.meets()[index, 0]].T,
            s=(1.55 * size) ** 2,
            linewidths=min(size / 6, 1.3),
            **ring,
        )


def draw_sites(view: View) -> tuple[Figure, list[Any]]:
    """Draw the sites as markers on a map. Return the figure, and the entries of its legend."""
    x = (view.x["longitude"].values + 180) % 360 - 180
    y = view.x["latitude"].values
    frame = Frame.around(-180, -90, 180, 90)
    together = np.where(x < western_edge(x, x), x + 360, x)
    if np.ptp(together) <= 200:
        frame = _frame_of(together, y)
        x = together
    places = np.column_stack([x, y])
    scale = colour_scale(view)
    figure, panels = new_atlas(view, frame)
    points = 72 * np.array(panel_inches(len(panels), frame)[1:])
    size = float(np.clip(0.5 * np.sqrt(points.prod() / len(x)), 1.5, 9 if len(panels) == 1 else 7))
    for index, panel in enumerate(panels):
        draw_land(panel, frame)
        _draw_markers(panel, view, index, places, size, scale)
        if len(x) <= MOST_NAMED:
            captions = [_caption(view, index, site) for site in range(len(x))]
            _name_sites(panel, captions, places, frame, points, gap=size)
    add_colour_bar(figure, panels, view, scale)
    key: dict[str, Any] = {"linestyle": "none", "markersize": 9}
    legend = [
        Line2D(
            [],
            [],
            marker=_MARKERS[mark][0],
            mfc=_MARKERS[mark][1],
            mec="#222222",
            label=view.mark_names[mark],
            **key,
        )
        for mark in view.present_marks()
    ]
    if view.requirement is not None:
        label = view.requirement_label()
        legend.append(Line2D([], [], marker="o", mfc="none", mec=MEETS_COLOUR, label=label, **key))
    return figure, legend
