"""The colours of a map: a scale for numbers, and one for each thing that stands in for a number."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from ..study.wording import is_time
from .canvas import MEETS_COLOUR, label_times, time_range
from .view import View

# For each of MARKS; none is on the scale.
MARK_COLOURS = ("#f781bf", "#c8c8c8", "#f5ead6", "#8c510a", "#ffffff")
# Over what fails a requirement; thin enough to leave its structure readable.
VEIL = (1.0, 1.0, 1.0, 0.5)
MUTED_LABEL = "pale cells fail it"  # with no swatch: any one colour would pass on some other scale


def muted(colours: np.ndarray) -> np.ndarray:
    """Return RGBA colours as they look under the veil that covers what fails a requirement."""
    return colours + (1 - colours) * VEIL[3]


def colour_scale(view: View) -> dict[str, Any]:
    """Return the colour scale of a view's result, as Matplotlib's keywords `norm` and `cmap`."""
    if is_time(view.metric):
        return {
            "norm": LogNorm(*time_range(view.values, view.requirement)),
            "cmap": colormaps["viridis_r"],
        }
    return {"norm": Normalize(*view.linear_range()), "cmap": colormaps["viridis"]}


def add_colour_bar(
    figure: Figure, panels: list[Any], view: View, scale: dict[str, Any], mutes: bool = False
) -> None:
    _, height = figure.get_size_inches()
    slender = float(np.clip(5 * height - 6, 10, 25))
    bar = figure.colorbar(
        ScalarMappable(**scale), ax=panels, label=view.label, pad=0.02, aspect=slender
    )
    if is_time(view.metric):
        label_times(bar.ax.yaxis, scale["norm"].vmin, scale["norm"].vmax)
    if view.requirement:
        bar.ax.axhline(view.requirement, color=MEETS_COLOUR, linewidth=2)
    if mutes and view.requirement is not None:
        low = scale["norm"].vmin
        high = scale["norm"].vmax
        if is_time(view.metric):
            failing = (max(view.requirement, low), high)
        else:
            failing = (low, view.requirement)
        bar.ax.axhspan(*failing, facecolor=VEIL, linewidth=0)
