"""The design space in a NetCDF file, read a slice at a time."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..errors import InputError
from ..plots.view import fixed_parameters
from ..store.netcdf import read_values
from ..study.designs.reading import parse_designs
from ..study.designs.table import DesignTable
from ..study.inputs import INPUTS
from ..study.parsing import parse_values
from ..study.schema.metrics import METRICS
from ..study.schema.parameters import PARAMETERS
from ..study.schema.plot_options import DESIGN, SITE, parse_plot_options, position_on
from ..study.sweepfile import make_sweep, stored_entries, to_toml
from ..study.wording import capitalised
from .fields import as_text
from .live.space import as_keywords
from .scene import Cells, Frame, Ruler, Scene, Span

MOST_CELLS = 1000  # along a side of the map. A longer axis is thinned until it is zoomed


def _scale(values: np.ndarray) -> tuple[float, float] | None:
    """Return the first value and the step of an axis whose numbers rise evenly.

    Any other axis gives None, and is drawn by index.
    """
    if values.dtype.kind not in "fiu" or len(values) < 2:
        return None
    step = (values[-1] - values[0]) / (len(values) - 1)
    if step > 0 and np.allclose(np.diff(values), step, 1e-3, 0):
        return (float(values[0]), float(step))
    return None


def save_dataset(dataset: xr.Dataset, path: Path) -> None:
    plain = dataset.compute().drop_encoding()
    plain.to_netcdf(path, encoding={name: {"_FillValue": None} for name in plain.coords})


class StoredSpace:
    """The designs of a stored sweep. Its scenes' settings are an index on each axis."""

    def __init__(self, dataset: xr.Dataset) -> None:
        self.stored_sweep = dataset.attrs.get("sweep")
        self._entries = stored_entries(self.stored_sweep)
        self.metrics = [name for name in METRICS if name in dataset]
        if not self.metrics or "status" not in dataset:
            raise InputError(
                "the file has lost its results or its status variable since it was written"
            )
        scalars = [
            name
            for name in ("days", "start", "ltan", *PARAMETERS)
            if name in dataset.coords and dataset[name].ndim == 0
        ]
        scalars = list(dict.fromkeys(scalars))
        # A map needs two axes, so scalars stand in for any that are missing.
        self._dataset = dataset = dataset.expand_dims(scalars[: max(2 - len(dataset.dims), 0)])
        self.coordinates = {str(name): dataset[name].values for name in dataset.dims}
        if len(self.coordinates) < 2 or not all(map(len, self.coordinates.values())):
            raise InputError("the file has lost its axes since it was written")
        self._scales = {name: _scale(values) for name, values in self.coordinates.items()}
        self.axes = sorted(
            self.coordinates, key=lambda name: (name != "altitude", -len(self.coordinates[name]))
        )
        plot = parse_plot_options(self._entries.get("plot", {}), [*INPUTS, SITE, DESIGN])
        indices = {
            name: len(axis) // 2 if axis.dtype.kind in "fiu" else 0
            for name, axis in self.coordinates.items()
        }
        for name in indices.keys() & plot.get("sel", {}).keys():
            indices[name] = position_on(
                name, self.coordinates[name], plot["sel"][name], exactly=False
            )
        x, y = (plot.get(side) if plot.get(side) in self.axes else None for side in "xy")
        spare = (
            name
            for name in sorted(self.axes, key=plot.get("sel", {}).__contains__)
            if name not in (x, y)
        )
        x = x or next(spare)
        y = y or next(spare)
        if plot.get("metric") in self.metrics:
            metric = plot["metric"]
        else:
            metric = self.metrics[0]
        if plot.get("metric", metric) == metric:
            requirement = plot.get("requirement")
        else:
            requirement = None
        title = str(plot.get("title") or self._entries.get("title", ""))
        self.subtitle = capitalised(", ".join(fixed_parameters(dataset, self._entries, ())))
        self.start = Scene(indices, self.whole(x), self.whole(y), metric, requirement, title)

    def whole(self, name: str) -> Span:
        """Return the span that shows all of an axis."""
        first, step = self._scales[name] or (0, 1)
        return Span(name, first - step / 2, first + step * (len(self.coordinates[name]) - 0.5))

    def limits(self, name: str) -> tuple[float, float]:
        return self.whole(name)[1:]

    def labels(self, name: str) -> list[str]:
        """Return the labels of an axis that is drawn by index, or none if it is drawn to scale."""
        if self._scales[name]:
            return []
        return list(map(as_text, self.coordinates[name].tolist()))

    def with_axes(self, scene: Scene, x: Span, y: Span) -> Scene:
        return replace(scene, x=x, y=y)

    def with_metric(self, scene: Scene, metric: str) -> Scene:
        return replace(scene, metric=metric)

    def settings_at(self, frame: Frame, across: int, up: int) -> dict[str, Any]:
        """Return the settings of one cell of a frame, with its index on each of the two axes."""
        own = {}
        for span, index in ((frame.scene.x, across), (frame.scene.y, up)):
            _, part = self._ruler(span)
            own[span.name] = part.start + index * part.step
        return frame.scene.settings | own

    def design(self, settings: dict[str, Any]) -> dict[str, Any]:
        """Return the keywords that compute the cell with these settings."""
        return self._keywords_at(settings)

    def value(self, settings: dict[str, Any], name: str) -> Any:
        if name in self.coordinates:
            return self.coordinates[name].item(settings[name])
        if name in self._dataset.coords and self._dataset[name].ndim == 0:
            return self._dataset[name].item()
        return None

    def position(self, settings: dict[str, Any], name: str) -> float | None:
        """Return where the cell with these settings lies along a side of the map."""
        first, step = self._scales[name] or (0, 1)
        return float(first + step * settings[name])

    def _in_view(self, span: Span) -> slice:
        size = len(self.coordinates[span.name])
        edge = self.whole(span.name).low
        _, step = self._scales[span.name] or (0, 1)
        first = int(np.clip((span.low - edge) // step, 0, size - 1))
        return slice(first, int(np.clip(ceil((span.high - edge) / step), first + 1, size)))

    def _ruler(self, span: Span) -> tuple[Ruler, slice]:
        part = self._in_view(span)
        first, step = self._scales[span.name] or (0, 1)
        part = slice(part.start, part.stop, ceil((part.stop - part.start) / MOST_CELLS))
        edge = first + step * (part.start - 0.5)
        return Ruler(span.name, self.coordinates[span.name][part], edge, step * part.step), part

    def frames(self, scene: Scene) -> Iterator[Frame]:
        x, columns = self._ruler(scene.x)
        y, rows = self._ruler(scene.y)
        part = self._dataset.isel(scene.settings | {x.name: columns, y.name: rows})
        values, status = (
            read_values(part[name].transpose(y.name, x.name)) for name in (scene.metric, "status")
        )
        yield Frame(scene, x, y, Cells.finished(values, status))

    def _selection(self, scene: Scene) -> dict[str, Any]:
        return scene.settings | {span.name: self._in_view(span) for span in (scene.x, scene.y)}

    @cached_property
    def _table(self) -> DesignTable:
        return parse_designs(self._entries.get("designs"))

    def _keywords_of_rows(self, labels: Any) -> dict[str, Any]:
        """Return the keywords for the rows of the table of designs that have these labels.

        An array of labels gives that part of the table, and a single label gives its row's own
        keywords.
        """
        rows = np.flatnonzero(np.isin(self.coordinates[DESIGN], labels))
        if isinstance(labels, np.ndarray):
            return {"designs": self._table.take(rows)}
        return as_keywords(self._table.row(int(rows[0])))

    def keywords(self, scene: Scene) -> dict[str, Any]:
        """Return the keywords of a sweep of the whole view."""
        return self._keywords_at(self._selection(scene))

    def _keywords_at(self, selection: dict[str, Any]) -> dict[str, Any]:
        if not self._entries:
            raise InputError(
                "the file has lost its sweep attribute, so its designs cannot be computed again"
            )
        keywords = as_keywords(
            parse_values({name: value for name, value in self._entries.items() if name in INPUTS})
        )
        for name, index in selection.items():
            value = self.coordinates[name][index]
            if name == DESIGN:
                keywords |= self._keywords_of_rows(value)
            elif name == SITE:
                kept = np.isin(keywords["sites"]["name"], value)
                keywords["sites"] = {
                    key: np.array(column)[kept].tolist()
                    for key, column in keywords["sites"].items()
                }
            elif name == "region":  # the file's axis has only their labels
                regions = {str(region): region for region in keywords[name]}
                if isinstance(value, str):
                    keywords[name] = regions[value]
                else:
                    keywords[name] = [regions[label] for label in value]
            elif isinstance(value, np.generic):
                keywords[name] = value.item()
            else:
                keywords[name] = value
        return keywords

    def _slice(self, scene: Scene) -> xr.Dataset:
        part = self._dataset.isel(self._selection(scene))
        if not self._entries:
            return part
        sweep = make_sweep(self.keywords(scene) | {"metrics": self.metrics, "title": scene.title})
        return part.assign_attrs(sweep=to_toml(sweep))

    def dataset(self, frame: Frame) -> xr.Dataset:
        return self._slice(frame.scene)

    def netcdf_bytes(self, scene: Scene) -> int:
        return self._slice(scene).nbytes

    def write_netcdf(self, scene: Scene, path: Path) -> None:
        save_dataset(self._slice(scene), path)
