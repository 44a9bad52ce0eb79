"""Computing the cells of a live view."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from math import floor, log10
from time import perf_counter
from typing import Any

import numpy as np
import xarray as xr

from ...api.sweeps import sweep
from ...errors import InputError, without_notices
from ...planner.sweeps.plan import Plan
from ...store.dataset import empty_dataset, variable_attributes
from ...study.fleets.members import FLEETS
from ...study.schema.parameters import PARAMETERS
from ...study.schema.plot_options import SITE
from ...study.sweepfile import make_sweep
from ...study.wording import is_time
from ..fields import NUMBERS
from ..notices import noted_in
from ..scene import Cells, Frame, Ruler, Scene, Span
from . import edits
from .first_run import may_sketch, sketch
from .refinement import PIECE_SECONDS, Grids, at_once, refine

WIDTH = 300
HEIGHT = 200
NARROWEST = 1e-6  # of a view; cells much closer than this allows are not distinct designs
_RANGE_ENDS = {end for name, row in PARAMETERS.items() if row.below for end in (name, row.below)}


def _ruler(span: Span, cells: int) -> Ruler:
    """Divide a span into this many cells.

    Their values are short decimals, so that a pinned design's command is easy to type.
    """
    low = max(span.low, NUMBERS[span.name].low)
    high = min(span.high, NUMBERS[span.name].high)
    if not high - low >= NARROWEST / 2:
        raise InputError(
            f"{span.name} must run from a lower value to a higher one, {NUMBERS[span.name].allowed}"
        )
    decimals = 3 - floor(log10((high - low) / cells))
    step = floor((high - low) / cells * 10**decimals + 1e-6) / 10**decimals
    values = (round(low + step / 2, decimals) + step * np.arange(cells)).round(decimals)
    return Ruler(span.name, values, values[0] - step / 2, step)


def _rulers(scene: Scene) -> tuple[Ruler, Ruler]:
    return _ruler(scene.x, WIDTH), _ruler(scene.y, HEIGHT)


def _combined_limits(scene: Scene) -> list[str]:
    """Return a notice that all of a scene's sensor limits apply together, if it has several.

    A radar's two limits count as one sensor, and get no notice.
    """
    sensors = edits.sensors_of(scene)
    if len(sensors) < 2 or sensors == ["min_incidence", "max_incidence"]:
        return []
    titles = " and ".join(PARAMETERS[name].title for name in sensors)
    return [f"a place is seen only within all of these limits: {titles}"]


def _worst_site(dataset: xr.Dataset, metric: str, dims: tuple[str, str]) -> Grids:
    """Return a result's values and statuses over two axes, at the worst site if there are sites."""
    values, status = (
        dataset[name].variable.transpose(*dims, ...).values for name in (metric, "status")
    )
    if SITE not in dataset.dims:
        return values, status
    worse = np.fmax if is_time(metric) else np.fmin
    return worse.reduce(values, axis=-1), status.max(axis=-1)


def _with_ends(scene: Scene, ruler: Ruler, indices: np.ndarray) -> np.ndarray:
    """Return the indices that a piece of a map must sweep, to agree with the whole map."""
    last = len(ruler.values) - 1
    if ruler.name in _RANGE_ENDS:  # alone it may lie beyond the range's other end, and be refused
        return np.union1d(indices, [0, last])
    has_fleet = not scene.settings.keys().isdisjoint(FLEETS)
    if ruler.name == "days" and has_fleet:  # the longest window spaces an element set's ephemeris
        return np.union1d(indices, [last])
    return indices


def keywords_of(scene: Scene) -> dict[str, Any]:
    """Return the keywords of a sweep of the whole view."""
    return scene.settings | {ruler.name: ruler.values for ruler in _rulers(scene)}


class LiveMapper:
    def __init__(self) -> None:
        # If the last map was quick, the next probably is, and rough ones would only delay it.
        self._was_quick = False

    def frames(self, scene: Scene) -> Iterator[Frame]:
        """Yield ever finer frames of a scene's map, until every cell is computed."""
        x, y = _rulers(scene)
        notices: list[str] = []
        with noted_in(notices):  # so that a message is about the whole view
            view = make_sweep(keywords_of(scene) | {"metrics": [scene.metric]})
        notices += _combined_limits(scene)
        days = None if "days" in scene.axes else view.study.value("days")
        methods: set[str] = set()

        def compute(rows: np.ndarray, columns: np.ndarray) -> Grids:
            ys = _with_ends(scene, y, rows)
            xs = _with_ends(scene, x, columns)
            keywords = scene.settings | {x.name: x.values[xs], y.name: y.values[ys]}
            dataset = sweep(**keywords, metrics=[scene.metric], progress=False)
            methods.add(dataset.attrs["method"])
            values, status = _worst_site(dataset, scene.metric, (y.name, x.name))
            wanted = np.ix_(np.searchsorted(ys, rows), np.searchsorted(xs, columns))
            return values[wanted], status[wanted]

        def design_at(row: int, column: int) -> dict[str, Any]:
            return scene.settings | {x.name: x.values[column], y.name: y.values[row]}

        def frame_of(cells: Cells) -> Frame:
            method = "mixed" if len(methods) > 1 else next(iter(methods), "continuous")
            return Frame(scene, x, y, cells, tuple(notices), method, days)

        if may_sketch(view):
            with suppress(TimeoutError):
                yield from map(
                    frame_of, refine(partial(sketch, design_at, scene.metric), HEIGHT, WIDTH)
                )
        if self._was_quick and (grids := at_once(compute, HEIGHT, WIDTH)):
            yield frame_of(Cells.finished(*grids))
            return
        self._was_quick = False
        started = perf_counter()
        yield from map(frame_of, refine(compute, HEIGHT, WIDTH))
        self._was_quick = perf_counter() - started < PIECE_SECONDS


def dataset_of(frame: Frame) -> xr.Dataset:
    """Return the computed cells of a map as a dataset, on the finest grid that they fill."""
    scene = frame.scene
    rows, columns = frame.cells.lattice
    axes = {frame.y.name: frame.y.values[rows], frame.x.name: frame.x.values[columns]}
    with without_notices():
        options = {"metrics": [scene.metric], "title": scene.title}
        plan = Plan(make_sweep(scene.settings | axes | options))
    dataset = empty_dataset(plan, frame.method).drop_dims(SITE, errors="ignore")
    for name, grid in ((scene.metric, frame.values), ("status", frame.status)):
        variable = xr.Variable(list(axes), grid[np.ix_(rows, columns)], variable_attributes(name))
        dataset[name] = variable.transpose(*plan.dims, missing_dims="ignore")
    return dataset
