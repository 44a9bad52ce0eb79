"""A design space that is computed on demand."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import xarray as xr

from ...api.sweeps import sweep
from ...errors import InputError
from ...planner.sweeps.plan import Plan
from ...study.fleets.members import count_flying
from ...study.inputs import LISTINGS, ONLY_IN_A_SWEEP
from ...study.schema.axes import has_labels
from ...study.schema.metrics import METRICS, WHERE, usual_metric
from ...study.schema.parameters import COMPUTATION, PARAMETERS, STATION_LISTS
from ...study.schema.plot_options import position_on
from ...study.study import Study
from ...study.sweep import Sweep
from ...study.sweepfile import make_sweep
from ...study.wording import capitalised, stations_in_words
from ..fields import NUMBERS, read_field, usual_range, with_setting
from ..scene import Frame, Scene, Span
from . import edits
from .mapper import LiveMapper, dataset_of, keywords_of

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


def as_keywords(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return checked values in a form that the public functions take back without any file."""
    kept = {name: value for name, value in values.items() if name != "only"}  # it has been applied
    return {
        name: LISTINGS[name].write(value) if name in LISTINGS else value
        for name, value in kept.items()
    }


def _listings_in_words(study: Study) -> str:
    """Describe the study's lists, which have no field on the page."""
    words = [
        f"{lead} of {count_flying(rows):,}"
        for rows, lead in (
            (study.fleet.own, "a fleet"),
            (study.fleet.alongside, "alongside a fleet"),
        )
        if rows
    ]
    if study.sites:
        words.append(f"each design at the worst of {len(study.sites.names):,} sites")
    return capitalised(", ".join(words + stations_in_words(study.stations)))


class LiveSpace:
    """The designs around a sweep, computed on demand. Its scenes' settings are keywords."""

    def __init__(self, sweep: Sweep, has_default_sensor: bool = False) -> None:
        if sweep.designs is not None:
            raise InputError(
                f"{ONLY_IN_A_SWEEP}. The explorer opens the NetCDF file that it writes"
            )
        if not sweep.study.has_target:
            raise InputError(
                "the explorer needs a target and a sensor; sweep a network of stations"
            )
        self._study = sweep.given_study  # each view gets the window that it needs
        self._has_default_sensor = has_default_sensor
        plot = sweep.plot
        self._mapper = LiveMapper()
        barred = {
            other
            for name in LISTINGS
            if sweep.study.gives(name)
            for other in LISTINGS[name].displaces
        }
        barred.update(name for name in STATION_LISTS if sweep.study.gives(name))
        # These inputs have a field on the page.
        self.parameters = [name for name in (*STATION_LISTS, *PARAMETERS) if name not in barred]
        self.axes = [
            name
            for name, row in NUMBERS.items()
            if name not in barred and not row.is_count and row.subject != COMPUTATION
        ]
        self.metrics = [name for name in METRICS if name not in WHERE]
        self.regions = {str(region): region for region in self._study.regions}
        settings = as_keywords(self._study.given)
        for name, axis in sweep.study.axes.items():
            index = 0 if has_labels(axis) else len(axis) // 2
            if name in plot.get("sel", {}):
                index = position_on(name, axis, plot["sel"][name], exactly=False)
            settings[name] = PARAMETERS[name].parse(axis.tolist()[index])
        x, y = self._first_axes(plot)
        metric = plot.get("metric", "")
        if metric not in self.metrics:
            wanted = [name for name in sweep.metrics if name in self.metrics]
            metric = usual_metric(wanted or ["max_revisit"], sweep.study.axes)
        title = plot.get("title") or sweep.title
        self.subtitle = _listings_in_words(sweep.study)
        self.start = Scene(
            settings, self.whole(x), self.whole(y), metric, plot.get("requirement"), title
        )

    def _spans_numbers(self, name: str) -> bool:
        """Return whether the study sweeps several numbers of a parameter."""
        axis = self._study.axes.get(name)
        return axis is not None and len(axis) > 1 and not has_labels(axis)

    def _first_axes(self, plot: dict[str, Any]) -> tuple[str, str]:
        swept = [
            name
            for name in self.axes
            if self._spans_numbers(name) and name not in plot.get("sel", {})
        ]
        swept.sort(key=lambda name: (name != "altitude", -len(self._study.value(name))))
        given = [name for name in _SPARE_AXES if isinstance(self._study.given.get(name), float)]
        x, y = (plot.get(side) if plot.get(side) in self.axes else None for side in "xy")
        ranked = dict.fromkeys([*swept, *given, "days", "min_sun_elevation"])
        spare = (name for name in ranked if name in self.axes and name not in (x, y))
        return x or next(spare), y or next(spare)

    def whole(self, name: str) -> Span:
        """Return the span that an axis starts with."""
        if self._spans_numbers(name):
            return Span(name, self._study.least(name), self._study.greatest(name))
        ends = list(usual_range(name))
        if self._study.gives(name):
            ends += [each for each in self._study.labels_or_ends(name) if isinstance(each, float)]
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
        return edits.with_needed_settings(replace(scene, metric=metric))

    def with_text(self, scene: Scene, name: str, text: str) -> Scene:
        settings = with_setting(scene.settings, name, read_field(name, text, self.regions))
        return self.after_edit(scene, replace(scene, settings=settings))

    def settings_at(self, frame: Frame, across: int, up: int) -> dict[str, Any]:
        """Return the settings of one cell of a frame, with its value on each of the two axes."""
        own = {frame.x.name: frame.x.values.item(across), frame.y.name: frame.y.values.item(up)}
        return frame.scene.settings | own

    def design(self, settings: dict[str, Any]) -> dict[str, Any]:
        """Return the keywords that compute a cell, which here are its settings themselves."""
        return settings

    def value(self, settings: dict[str, Any], name: str) -> Any:
        return settings.get(name)

    def position(self, settings: dict[str, Any], name: str) -> float | None:
        """Return where the cell with these settings lies along a side of the map, if it does."""
        value = settings.get(name)
        return value if isinstance(value, float) else None

    def keywords(self, scene: Scene) -> dict[str, Any]:
        """Return the keywords of a sweep of the whole view."""
        return keywords_of(scene)

    def frames(self, scene: Scene) -> Iterator[Frame]:
        return self._mapper.frames(scene)

    def dataset(self, frame: Frame) -> xr.Dataset:
        return dataset_of(frame)

    def netcdf_bytes(self, scene: Scene) -> int:
        return Plan(make_sweep(self.keywords(scene) | {"metrics": scene.metrics})).size

    def write_netcdf(self, scene: Scene, path: Path) -> None:
        options: dict[str, Any] = {"metrics": scene.metrics, "title": scene.title, "output": path}
        sweep(**self.keywords(scene), **options, progress=False).close()
