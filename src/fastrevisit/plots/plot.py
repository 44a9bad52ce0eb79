"""A sweep's picture: curves, bars, points, a map of cells or a map of sites."""

import os
from collections.abc import Mapping
from math import ceil
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from ..errors import refuse
from ..store.netcdf import check_format, load
from ..study.schema.metrics import METRICS
from .bars import draw_bars
from .canvas import plain_text
from .cells import draw_cells
from .curves import draw_curves
from .markers import draw_sites
from .points import draw_points
from .tables import has_few_designs
from .view import View, choose_view


def _draw_without_legend(view: View) -> tuple[Figure, list[Any]]:
    if view.maps_sites:
        return draw_sites(view)
    if view.columns:
        return draw_points(view)
    if view.y is not None:
        return draw_cells(view)
    if has_few_designs(view.x):
        return draw_bars(view)
    return draw_curves(view)


def draw(view: View) -> Figure:
    figure, legend = _draw_without_legend(view)
    if legend:
        columns = ceil(len(legend) / ceil(len(legend) / (4 if figure.get_figwidth() > 8 else 2)))
        font = {"size": 9.5, "family": plain_text("".join(view.series))["family"]}
        figure.legend(
            handles=legend, loc="outside lower center", ncols=columns, frameon=False, prop=font
        )
    return figure


def plot(
    dataset: xr.Dataset | xr.DataArray | str | os.PathLike[str],
    *,
    x: str | None = None,
    y: str | None = None,
    metric: str | None = None,
    sel: Mapping[str, Any] | None = None,
    requirement: float | None = None,
    title: str | None = None,
) -> Figure:
    """Draw a sweep's Dataset, or its NetCDF file, as a Matplotlib figure.

    One numeric axis gives curves and two give a map, with a line or a panel for each Walker
    pattern. Sites are markers on a map of the Earth, unless `x` or `y` asks for other axes. A
    few `designs` are bars, and many are points, for which `x` and `y` may name columns. Any further
    axis is fixed at its middle value, which the title names.

    x, y          the axes to draw
    metric        the result to draw; by default, `max_revisit`
    sel           values at which to fix axes, such as {"latitude": 40}
    requirement   outlines where a time is at most this many hours, or another result at least this;
                  a map mutes the rest
    title         replaces the sweep's own

    What is not given comes from the sweep file's [plot] table, if it had one.
    """
    options = {
        "x": x,
        "y": y,
        "metric": metric,
        "sel": sel,
        "requirement": requirement,
        "title": title,
    }
    if isinstance(dataset, str | os.PathLike):
        with load(dataset) as opened:
            return plot(opened, **options)  # type: ignore[arg-type]
    if isinstance(dataset, xr.DataArray) and dataset.name in METRICS:
        dataset = dataset.to_dataset()
    if not isinstance(dataset, xr.Dataset):
        raise refuse(
            "dataset", dataset, "must be a sweep's Dataset, or the path of its NetCDF file"
        )
    if "fastrevisit_format" in dataset.attrs:  # xarray may drop the attributes in a reduction
        check_format(dataset, "the dataset")
    return draw(choose_view(dataset, options))
