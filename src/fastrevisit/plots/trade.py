"""The picture of the best revisit for each number of satellites."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .canvas import REQUIREMENT_COLOUR, label_times, new_picture, time_range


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
        color="#0072b2",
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
    panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    panel.grid(color="#e6e6e6")
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=9.5)
    return figure
