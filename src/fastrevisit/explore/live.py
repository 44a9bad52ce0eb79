"""A design space that is computed on demand."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import floor, log10
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import xarray as xr

from ..api.sweeps import sweep
from ..design.fleets.members import FLEETS, count_flying
from ..design.inputs import LISTINGS, ONLY_IN_A_SWEEP
from ..design.lookup import Values
from ..design.schema.axes import has_labels, is_axis
from ..design.schema.metrics import METRICS, WHERE
from ..design.schema.parameters import COMPUTATION, PARAMETERS, STATION_LISTS, has_target
from ..design.schema.plot_options import SITE, position_on
from ..design.study import Study
from ..design.sweepfile import make_study
from ..design.text.errors import InputError, without_notices
from ..design.wording import capitalised, is_time, stations_in_words
from ..planner.plan import Plan
from ..store.dataset import empty_dataset, variable_attributes
from . import edits
from .fields import NUMBERS, read_field, usual_range, with_setting
from .first_run import may_sketch, sketch
from .notices import noted_in
from .refinement import PIECE_SECONDS, Grids, at_once, refine
from .scene import Cells, Frame, Ruler, Scene, Span

WIDTH = 300
HEIGHT = 200
NARROWEST = 1e-6  # of a view; cells much closer than this allows are not distinct designs
_RANGE_ENDS = {end for name, row in PARAMETERS.items() if row.below for end in (name, row.below)}
_SPARE_AXES = (
    "altitude",
    "inclination",
    "latitude",
    "half_angle",
    "min_elevation",
    "swath",
    "days",
    "off_nadir",
)


def as_keywords(values: Values) -> dict[str, Any]:
    """Checked values in a form that the public functions take back without any file."""
    kept = {name: value for name, value in values.items() if name != "only"}  # it has been applied
    return {
        name: LISTINGS[name].write(value) if name in LISTINGS else value
        for name, value in kept.items()
    }


def _ruler(span: Span, cells: int) -> Ruler:
    """Short decimals, so that a pinned design's command is one to type."""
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
    """A notice, unless there is one sensor. A radar has two limits."""
    sensors = edits.sensors_of(scene)
    if len(sensors) < 2 or sensors == ["min_incidence", "max_incidence"]:
        return []
    titles = " and ".join(PARAMETERS[name].title for name in sensors)
    return [f"a place is seen only within all of these limits: {titles}"]


def _worst_site(dataset: xr.Dataset, metric: str, dims: tuple[str, str]) -> Grids:
    values, status = (
        dataset[name].variable.transpose(*dims, ...).values for name in (metric, "status")
    )
    if SITE not in dataset.dims:
        return values, status
    worse = np.fmax if is_time(metric) else np.fmin
    return worse.reduce(values, axis=-1), status.max(axis=-1)


def _with_ends(scene: Scene, ruler: Ruler, indices: np.ndarray) -> np.ndarray:
    """The indices that a piece of a map must sweep, to agree with the whole."""
    last = len(ruler.values) - 1
    if ruler.name in _RANGE_ENDS:  # alone it may lie beyond the range's other end, and be refused
        return np.union1d(indices, [0, last])
    has_fleet = not scene.settings.keys().isdisjoint(FLEETS)
    if ruler.name == "days" and has_fleet:  # the longest window spaces an element set's ephemeris
        return np.union1d(indices, [last])
    return indices


def _listings_in_words(values: Values) -> str:
    """What has no field on the page."""
    words = [
        f"{lead} of {count_flying(values[name]):,}"
        for name, lead in (("satellites", "a fleet"), ("alongside", "alongside a fleet"))
        if name in values
    ]
    if "sites" in values:
        words.append(f"each design at the worst of {len(values['sites'].names):,} sites")
    return capitalised(", ".join(words + stations_in_words(values)))


class LiveSpace:
    """A scene's settings are keywords."""

    def __init__(self, study: Study, has_default_sensor: bool = False) -> None:
        if study.designs is not None:
            raise InputError(
                f"{ONLY_IN_A_SWEEP}. The explorer opens the NetCDF file that it writes"
            )
        if not has_target(study.values):
            raise InputError(
                "the explorer needs a target and a sensor; sweep a network of stations"
            )
        self._values = study.values
        self._has_default_sensor = has_default_sensor
        plot = study.plot
        # If the last map was quick, the next probably is, and rough ones would only delay it.
        self._was_quick = False
        barred = {
            other for name in LISTINGS if name in study.values for other in LISTINGS[name].displaces
        }
        barred.update(name for name in STATION_LISTS if name in study.values)
        # Those that have a field on the page.
        self.parameters = [name for name in (*STATION_LISTS, *PARAMETERS) if name not in barred]
        self.axes = [
            name
            for name, row in NUMBERS.items()
            if name not in barred and not row.is_count and row.subject != COMPUTATION
        ]
        self.metrics = [name for name in METRICS if name not in WHERE]
        self.regions = {str(region): region for region in self._each("region")}
        settings = as_keywords(study.values)
        for name, axis in study.values.items():
            if is_axis(axis):
                index = 0 if has_labels(axis) else len(axis) // 2
                if name in plot.get("sel", {}):
                    index = position_on(name, axis, plot["sel"][name], exactly=False)
                settings[name] = PARAMETERS[name].parse(axis.tolist()[index])
        x, y = self._first_axes(plot)
        metric = next(
            name
            for name in (plot.get("metric"), *study.metrics, "max_revisit")
            if name in self.metrics
        )
        title = plot.get("title") or study.title
        self.subtitle = _listings_in_words(study.values)
        self.start = Scene(
            settings, self.whole(x), self.whole(y), metric, plot.get("requirement"), title
        )

    def _each(self, name: str) -> list[Any]:
        value = self._values.get(name)
        if value is None:
            return []
        return list(value) if is_axis(value) else [value]

    def _is_swept(self, name: str) -> bool:
        return len(self._each(name)) > 1 and not has_labels(self._values[name])

    def _first_axes(self, plot: dict[str, Any]) -> tuple[str, str]:
        swept = [
            name for name in self.axes if self._is_swept(name) and name not in plot.get("sel", {})
        ]
        swept.sort(key=lambda name: (name != "altitude", -len(self._values[name])))
        given = [name for name in _SPARE_AXES if isinstance(self._values.get(name), float)]
        x, y = (plot.get(side) if plot.get(side) in self.axes else None for side in "xy")
        ranked = dict.fromkeys([*swept, *given, "days", "min_sun_elevation"])
        spare = (name for name in ranked if name in self.axes and name not in (x, y))
        return x or next(spare), y or next(spare)

    def whole(self, name: str) -> Span:
        """The view that an axis starts with."""
        if self._is_swept(name):
            return Span(name, float(self._values[name][0]), float(self._values[name][-1]))
        ends = [
            *usual_range(name),
            *(value for value in self._each(name) if isinstance(value, float)),
        ]
        return Span(name, min(ends), max(ends))

    def limits(self, name: str) -> tuple[float, float]:
        return NUMBERS[name].low, NUMBERS[name].high

    def labels(self, name: str) -> list[str]:
        return []

    def after_edit(self, before: Scene, after: Scene) -> Scene:
        if self._has_default_sensor:
            return edits.without_default_sensor(before, after)
        return after

    def with_axes(self, scene: Scene, x: Span, y: Span) -> Scene:
        return self.after_edit(scene, edits.with_axes(scene, x, y))

    def with_metric(self, scene: Scene, metric: str) -> Scene:
        return edits.with_deadline_if_needed(replace(scene, metric=metric))

    def with_text(self, scene: Scene, name: str, text: str) -> Scene:
        settings = with_setting(scene.settings, name, read_field(name, text, self.regions))
        return self.after_edit(scene, replace(scene, settings=settings))

    def settings_at(self, frame: Frame, across: int, up: int) -> dict[str, Any]:
        """Those of one cell, its axes' included."""
        own = {frame.x.name: frame.x.values.item(across), frame.y.name: frame.y.values.item(up)}
        return frame.scene.settings | own

    def design(self, settings: dict[str, Any]) -> dict[str, Any]:
        """The keywords of one cell."""
        return settings

    def value(self, settings: dict[str, Any], name: str) -> Any:
        return settings.get(name)

    def position(self, settings: dict[str, Any], name: str) -> float | None:
        """Where a cell lies along a side of the map."""
        value = settings.get(name)
        return value if isinstance(value, float) else None

    def keywords(self, scene: Scene) -> dict[str, Any]:
        """Of the whole view."""
        return scene.settings | {ruler.name: ruler.values for ruler in _rulers(scene)}

    def frames(self, scene: Scene) -> Iterator[Frame]:
        x, y = _rulers(scene)
        notices: list[str] = []
        with noted_in(notices):  # so that a message is about the whole view
            study = make_study(self.keywords(scene) | {"metrics": [scene.metric]})
        notices += _combined_limits(scene)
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
            return Frame(scene, x, y, cells, tuple(notices), method)

        if may_sketch(study):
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

    def dataset(self, frame: Frame) -> xr.Dataset:
        """The cells of a map that are computed, on the finest grid that they fill."""
        scene = frame.scene
        rows, columns = frame.cells.lattice
        axes = {frame.y.name: frame.y.values[rows], frame.x.name: frame.x.values[columns]}
        with without_notices():
            options = {"metrics": [scene.metric], "title": scene.title}
            plan = Plan(make_study(scene.settings | axes | options))
        dataset = empty_dataset(plan, frame.method).drop_dims(SITE, errors="ignore")
        for name, grid in ((scene.metric, frame.values), ("status", frame.status)):
            variable = xr.Variable(
                list(axes), grid[np.ix_(rows, columns)], variable_attributes(name)
            )
            dataset[name] = variable.transpose(*plan.dims, missing_dims="ignore")
        return dataset

    def netcdf_bytes(self, scene: Scene) -> int:
        return Plan(make_study(self.keywords(scene) | {"metrics": scene.metrics})).size

    def write_netcdf(self, scene: Scene, path: Path) -> None:
        options: dict[str, Any] = {"metrics": scene.metrics, "title": scene.title, "output": path}
        sweep(**self.keywords(scene), **options, progress=False).close()
