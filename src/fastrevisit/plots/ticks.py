"""Placing a sweep's axis along a side of a picture."""

from math import ceil
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.ticker import MaxNLocator

from ..study.wording import axis_label
from .canvas import literal, plain_text, shortened
from .view import is_numeric


def positions(axis: Any, coordinate: xr.DataArray, as_cells: bool = False) -> np.ndarray:
    """Label an axis, and return where its values lie on it."""
    axis.set_label_text(literal(axis_label(str(coordinate.name))), parse_math=False)
    if is_numeric(coordinate):
        steps = np.diff(coordinate.values)
        uneven = len(steps) > 0 and steps.max() > 5 * steps.min()
        # A few very uneven cells are drawn at equal sizes instead, or some would be slivers.
        if not (as_cells and uneven and len(steps) < 24):
            geographic = coordinate.name in ("latitude", "longitude")
            axis.set_major_locator(
                MaxNLocator("auto", steps=[1, 2, 3, 6, 10] if geographic else [1, 2, 5, 10])
            )
            # Other ticks would suggest designs that were never computed.
            if len(steps) < 5 and not uneven:
                axis.set_ticks(coordinate.values)
            return coordinate.values.astype(float)
    stride = ceil(coordinate.size / 24)
    shown = coordinate.values[::stride]
    labels = [f"{label:g}" if is_numeric(coordinate) else shortened(label) for label in shown]
    if axis.axis_name == "x" and sum(map(len, labels)) > 50:
        slant = {"rotation": 40, "ha": "right"}
    else:
        slant = {}
    axis.set_ticks(
        range(0, coordinate.size, stride), labels, **plain_text("".join(labels)), **slant
    )
    return np.arange(coordinate.size, dtype=float)
