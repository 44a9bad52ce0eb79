"""The map of one design. For a region it is a sweep of the bounds, cut to the outline."""

from dataclasses import replace
from itertools import product
from math import ceil, floor
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

from ..api.sweeps import run_sweep
from ..errors import InputError
from ..planner.sweeps.plan import Plan
from ..study.sweep import Sweep
from ..study.wording import setting
from .geography import western_edge
from .view import View, choose_view

MOST_PLACES = 10_000_000
_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1, 2)
# Cells along the longer side; a picture has about 1,000 pixels there.
_FINEST = 750
_COARSEST = 180
_SECONDS = 20  # on one core, by the planner's generous guess
_STEP_NAMES = ("longitude_step", "latitude_step")


def _in_one_piece(outline: Any) -> Any:
    """Return the outline with its parts beyond the antimeridian moved a turn, to join the rest."""
    parts = shapely.get_parts(outline)
    wests, _, easts, _ = shapely.bounds(parts).T
    beyond = wests < western_edge(wests, easts)
    if not beyond.any():
        return outline
    # Longitudes end at 360, so a long region moves west.
    turns = beyond - int(easts[beyond].max() > 0)
    moved = [translate(part, 360 * turn) for part, turn in zip(parts, turns, strict=True)]
    # Moving rounds vertices.
    return shapely.union_all([part if part.is_valid else part.buffer(0) for part in moved])


def _multiples(low: float, high: float, step: float, limit: float) -> np.ndarray:
    """Return the multiples of `step` whose cells cover the span from `low` to `high`.

    There are at least two, since their spacing is what gives a cell its size.
    """
    first = floor(low / step + 0.5)
    last = ceil(high / step - 0.5)
    if last > first:
        counts = np.arange(first, last + 1)
    else:
        counts = np.arange(first - 1, first + 2)
    return np.unique((counts * step).round(9).clip(-limit, limit))


def _swept(sweep: Sweep, shape: Any, default_step: float) -> Sweep:
    """Return the sweep with a grid of places over the shape's bounds, in place of its region."""
    west, south, east, north = shape.bounds
    across, up = (sweep.study.given.get(name, default_step) for name in _STEP_NAMES)
    longitudes = _multiples(west, east, across, 360)
    latitudes = _multiples(south, north, up, 90)
    if (places := len(longitudes) * len(latitudes)) > MOST_PLACES:
        raise InputError(
            f"the map would have {places:,} places, and can have {MOST_PLACES:,}; "
            "use a larger latitude_step and longitude_step"
        )
    design = sweep.study.without("region", *_STEP_NAMES)
    return replace(sweep, study=design.with_values(latitude=latitudes, longitude=longitudes))


def _sweep_of_bounds(sweep: Sweep, shape: Any) -> Sweep:
    """Return a sweep of the places within the shape's bounds, at a step that suits the map.

    A step that is not given is as fine as the picture can show, unless that would be slow.
    """
    given = [sweep.study.value(name) for name in _STEP_NAMES if sweep.study.gives(name)]
    if given:
        return _swept(sweep, shape, given[0])
    west, south, east, north = shape.bounds
    side = max(east - west, north - south)
    for step in (step for step in _STEPS if side / step <= _FINEST):
        plan = Plan(swept := _swept(sweep, shape, step))
        if (
            side / step <= _COARSEST
            or plan.seconds_a_design * len(swept.study.value("latitude")) <= _SECONDS
        ):
            break
    return swept


def _cells_on_outline(shape: Any, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    spacing = min(np.diff(x).max(), np.diff(y).max()) / 4
    points = shapely.get_coordinates(shapely.segmentize(shape.boundary, spacing))
    crossed = np.zeros((len(y), len(x)), bool)
    crossed[
        np.searchsorted((y[1:] + y[:-1]) / 2, points[:, 1]),
        np.searchsorted((x[1:] + x[:-1]) / 2, points[:, 0]),
    ] = 1
    return crossed


def _cut(view: View, shape: Any) -> View:
    """Cut a view to a shape, so that only what is inside counts for the colour scale and legend.

    A cell whose centre is just outside shows its neighbour's value. A sliver with no such neighbour
    keeps its own.
    """
    assert view.y is not None
    x = view.x.values
    y = view.y.values
    shapely.prepare(shape)
    inside = shapely.intersects_xy(shape, x, y[:, None])
    cells = np.arange(inside.size).reshape(inside.shape)
    source = np.where(_cells_on_outline(shape, x, y), cells, -1)
    around = np.pad(np.where(inside, cells, -1), 1, constant_values=-1)
    # The nearest neighbours come last, so that they win.
    for row, column in sorted(product(range(3), repeat=2), key=lambda offset: offset.count(1)):
        neighbour = around[row : row + len(y), column : column + len(x)]
        source = np.where(neighbour >= 0, neighbour, source)
    values = np.where(source >= 0, view.values.ravel()[source], np.nan)
    marks = np.where(source >= 0, view.marks.ravel()[source], 0)
    return replace(view, values=values[None], marks=marks[None], region=shape)


def map_view(sweep: Sweep, threads: Any, progress: bool | None) -> View:
    """Run a sweep that has a region or sites and no axes, and return the view of its map."""
    if sweep.study.sites:
        return choose_view(run_sweep(sweep, None, threads, progress, None), {})
    region = sweep.study.value("region")
    shape = _in_one_piece(region.outline())
    swept = _sweep_of_bounds(sweep, shape)
    view = choose_view(run_sweep(swept, None, threads, progress, None), {})
    steps = dict.fromkeys(
        f"{np.diff(swept.study.value(name)).max():.6g}°" for name in ("latitude", "longitude")
    )
    subtitle = f"{view.subtitle}, {setting('region', region)}, every {' by '.join(steps)}"
    return replace(_cut(view, shape), subtitle=subtitle)
