"""The pictures of sizing's trades: revisit against satellites, and satellites against planes."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .canvas import REQUIREMENT_COLOUR, label_times, new_picture, time_range

_DESIGN_COLOUR = "#0072b2"


def _finished(figure: Figure, panel: Axes) -> Figure:
    panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    panel.grid(color="#e6e6e6")
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=9.5)
    return figure


def plot_trade(trade: pd.DataFrame, requirement: float | None, subtitle: str) -> Figure:
    figure = new_picture(9, 5, "Best revisit for each number of satellites", subtitle)
    panel = figure.add_subplot()
    sizes = trade["satellites"].to_numpy()
    hours = trade["max_revisit"].to_numpy()
    low, high = time_range(hours, requirement)
    ordinary = np.where(np.isfinite(hours) & (hours > 0), hours, np.nan)
    panel.plot(
        sizes,
        ordinary,
        marker="o",
        markersize=4,
        color=_DESIGN_COLOUR,
        linewidth=1.2,
        label="best design",
    )
    for label, where, height, shape in (
        ("not covered", np.isinf(hours), 0.97, "^"),
        ("continuous coverage", hours == 0, 0.03, "v"),
    ):
        if where.any():
            lane = np.full(where.sum(), height)
            panel.plot(
                sizes[where],
                lane,
                shape,
                color="#555555",
                transform=panel.get_xaxis_transform(),
                label=label,
            )
    if requirement:
        panel.axhline(
            requirement,
            color=REQUIREMENT_COLOUR,
            linewidth=1.1,
            label=f"requirement: at most {requirement:g} h",
        )
    if requirement is not None and (hours <= requirement).any():
        first = trade[hours <= requirement].iloc[0]
        label = f"smallest that meets it: {first['walker']}"
        panel.axvline(
            first["satellites"], color=REQUIREMENT_COLOUR, linewidth=0.8, linestyle=":", label=label
        )
    margin = (high / low) ** 0.08
    panel.set(
        ylim=(low / margin, high * margin),
        yscale="log",
        xlabel="Satellites",
        ylabel="Worst maximum revisit time",
    )
    label_times(panel.yaxis, low, high)
    return _finished(figure, panel)


def plot_planes(trade: pd.DataFrame, requirement: str, subtitle: str) -> Figure:
    """Draw the fewest satellites against the number of planes that is allowed.

    The line is in steps, since a design also serves wherever more planes than it has are allowed.
    """
    figure = new_picture(9, 5, "Fewest satellites for each number of planes", subtitle)
    panel = figure.add_subplot()
    planes = trade["planes"].to_numpy()
    sizes = trade["satellites"].to_numpy()
    panel.plot(
        planes,
        sizes,
        drawstyle="steps-post",
        marker="o",
        markersize=5,
        color=_DESIGN_COLOUR,
        linewidth=1.2,
        label=f"meets {requirement}",
    )
    for pattern, place in zip(trade["walker"], zip(planes, sizes, strict=True), strict=True):
        panel.annotate(pattern, place, xytext=(5, 6), textcoords="offset points", fontsize=9)
    panel.set(
        xlim=(0, 1.12 * planes.max() + 1),
        ylim=(0, 1.15 * sizes.max()),
        xlabel="Planes, or launches",
        ylabel="Satellites",
    )
    panel.yaxis.set_major_locator(MaxNLocator(integer=True))
    return _finished(figure, panel)
