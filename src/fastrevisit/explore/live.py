"""A design space that is computed on demand."""

from collections.abc import Iterator
from dataclasses import replace
from math import floor, log10
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import xarray as xr

from ..api.sweeps import sweep
from ..design.delivery import OF_STATIONS
from ..design.fleets.members import count_flying
from ..design.inputs import LISTINGS, ONLY_IN_A_SWEEP
from ..design.lookup import Values
from ..design.schema.axes import has_labels, is_axis
from ..design.schema.metrics import WHERE, possible_metrics
from ..design.schema.parameters import COMPUTATION, PARAMETERS, has_stations, has_target
from ..design.schema.plot_options import SITE, position_on
from ..design.study import Study
from ..design.sweepfile import make_study
from ..design.text.errors import InputError
from ..design.wording import capitalised, is_time, stations_in_words
from ..planner.plan import Plan
from .fields import NUMBERS, usual_range, with_setting
from .notices import noted_in
from .refinement import PIECE_SECONDS, Grids, at_once, refine
from .scene import Frame, Ruler, Scene, Span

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


def _worst_site(dataset: xr.Dataset, metric: str, dims: tuple[str, str]) -> Grids:
    values, status = (
        dataset[name].variable.transpose(*dims, ...).values for name in (metric, "status")
    )
    if SITE not in dataset.dims:
        return values, status
    worse = np.fmax if is_time(metric) else np.fmin
    return worse.reduce(values, axis=-1), status.max(axis=-1)


def _with_ends(ruler: Ruler, indices: np.ndarray) -> np.ndarray:
    """A piece alone may lie wholly beyond the other end of its range, which a sweep refuses."""
    if ruler.name in _RANGE_ENDS:
        return np.union1d(indices, [0, len(ruler.values) - 1])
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
    def __init__(self, study: Study) -> None:
        if study.designs is not None:
            raise InputError(
                f"{ONLY_IN_A_SWEEP}. The explorer opens the NetCDF file that it writes"
            )
        if not has_target(study.values):
            raise InputError(
                "the explorer needs a target and a sensor; sweep a network of stations"
            )
        self._values = study.values
        plot = study.plot
        # If the last map was quick, the next probably is, and rough ones would only delay it.
        self._was_quick = False
        barred = {
            other for name in LISTINGS if name in study.values for other in LISTINGS[name].displaces
        }
        self.parameters = [name for name in PARAMETERS if name not in barred]
        if "deadline" not in study.values:
            barred.add("cloud_cover")
        if not has_stations(study.values):
            barred.update(OF_STATIONS)
        self.axes = [
            name
            for name, row in NUMBERS.items()
            if name not in barred and not row.is_count and row.subject != COMPUTATION
        ]
        self.metrics = [name for name in possible_metrics(study.values) if name not in WHERE]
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

    def with_axes(self, scene: Scene, x: Span, y: Span) -> Scene:
        """A required parameter that stops being an axis keeps the middle of its view."""
        settings = scene.settings
        for name, low, high in (scene.x, scene.y):
            if name not in settings and name in ("altitude", "inclination", "latitude"):
                settings = settings | {name: float(f"{(low + high) / 2:.6g}")}
        for name in (x.name, y.name):
            for other in PARAMETERS[name].displaces:
                if other in PARAMETERS:
                    settings = with_setting(settings, other, None)
        return replace(scene, settings=settings, x=x, y=y)

    def keywords(self, scene: Scene, chosen: dict[str, Any] | None = None) -> dict[str, Any]:
        """Of the whole view, or with these values for its axes."""
        whole = {
            ruler.name: ruler.values for ruler in (_ruler(scene.x, WIDTH), _ruler(scene.y, HEIGHT))
        }
        return scene.settings | (chosen or whole)

    def frames(self, scene: Scene) -> Iterator[Frame]:
        x = _ruler(scene.x, WIDTH)
        y = _ruler(scene.y, HEIGHT)
        notices: list[str] = []
        with noted_in(notices):
            make_study(self.keywords(scene))  # so that a message is about the whole view

        def compute(rows: np.ndarray, columns: np.ndarray) -> Grids:
            ys = _with_ends(y, rows)
            xs = _with_ends(x, columns)
            keywords = scene.settings | {x.name: x.values[xs], y.name: y.values[ys]}
            dataset = sweep(**keywords, metrics=[scene.metric], progress=False)
            values, status = _worst_site(dataset, scene.metric, (y.name, x.name))
            wanted = np.ix_(np.searchsorted(ys, rows), np.searchsorted(xs, columns))
            return values[wanted], status[wanted]

        if self._was_quick and (grids := at_once(compute, HEIGHT, WIDTH)):
            yield Frame(scene, x, y, *grids, notices=tuple(notices))
            return
        self._was_quick = False
        started = perf_counter()
        for values, status, done in refine(compute, HEIGHT, WIDTH):
            yield Frame(scene, x, y, values, status, done, tuple(notices))
        self._was_quick = perf_counter() - started < PIECE_SECONDS

    def dataset(self, frame: Frame) -> xr.Dataset:
        """What a finished map shows, for a picture.

        A sweep of its corners supplies the rest of the dataset.
        """
        scene = frame.scene
        axes = {ruler.name: ruler.values for ruler in (frame.y, frame.x)}
        corners: dict[str, Any] = scene.settings | {
            name: values[[0, -1]] for name, values in axes.items()
        }
        shell = sweep(**corners, metrics=[scene.metric], title=scene.title, progress=False)
        results = {scene.metric: (list(axes), frame.values), "status": (list(axes), frame.status)}
        return shell.drop_dims(list(shell.dims)).assign_coords(axes).assign(results)

    def netcdf_bytes(self, scene: Scene) -> int:
        return Plan(make_study(self.keywords(scene) | {"metrics": scene.metrics})).size

    def write_netcdf(self, scene: Scene, path: Path) -> None:
        sweep(
            **self.keywords(scene),
            metrics=scene.metrics,
            title=scene.title,
            output=path,
            progress=False,
        ).close()
