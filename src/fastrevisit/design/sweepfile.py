"""Sweep files: reading what people type, and writing the text that a NetCDF file keeps."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from .combination import check_combination
from .inputs import INPUTS, LISTINGS, unknown_name
from .lookup import Values
from .regions.region import stored_form
from .schema.axes import is_axis, range_or_list
from .schema.metrics import parse_metrics
from .schema.parameters import PARAMETERS
from .schema.plot_options import parse_plot_options
from .study import Study, parse_values
from .text.errors import InputError, located
from .text.labels import plain_value
from .text.paths import parse_path
from .text.spelling import key_name
from .text.toml import parse_toml, read_toml
from .text.values import parse_text

_SETTINGS = ("title", "metrics", "plot")


def _with_canonical_keys(table: Mapping[str, Any]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in table.items():
        name = key_name(key)
        if name not in (*INPUTS, *_SETTINGS):
            raise unknown_name(key, _SETTINGS)
        if name in entries:
            raise InputError(f"{name} is given twice; keep one")
        entries[name] = value
    return entries


def _axis_names(values: Values) -> list[str]:
    return [name for name, value in values.items() if is_axis(value)] + ["site"] * (
        "sites" in values
    )


def make_study(given: Mapping[str, Any]) -> Study:
    parameters = {name: value for name, value in given.items() if name not in ("title", "metrics")}
    values = check_combination(parse_values(parameters))
    return Study(
        values,
        parse_metrics(given.get("metrics"), values),
        parse_text("title", given.get("title") or ""),
    )


def read_entries(path: Path, overrides: Mapping[str, Any]) -> tuple[Values, dict[str, Any]]:
    """A file's parameters under the overrides, each checked on its own; and its other entries as written."""
    with located(str(path)):
        entries = _with_canonical_keys(read_toml(path))
    replaced = parse_values(overrides, given_elsewhere=entries)
    with located(str(path)):
        settings = {name: entries.pop(name) for name in _SETTINGS if name in entries}
        for name in replaced:
            for displaced in (name, *INPUTS[name].displaces):
                entries.pop(displaced, None)
        return parse_values(
            entries, folder=path.parent, given_elsewhere=overrides
        ) | replaced, settings


def read_study(source: Any, overrides: Mapping[str, Any]) -> Study:
    path, overrides = parse_path("sweep file", source), dict(overrides)
    title, metrics = overrides.pop("title", None), overrides.pop("metrics", None)
    chosen = None if metrics is None else parse_metrics(metrics)
    values, settings = read_entries(path, overrides)
    with located(str(path)):
        check_combination(values)
        chosen = parse_metrics(settings.get("metrics"), values) if chosen is None else chosen
        with located("[plot]"):
            touched = [other for name in overrides for other in (name, *INPUTS[name].displaces)]
            overridden = [name for name in touched if name in PARAMETERS] + [
                "altitude",
                "repeat",
            ] * bool(overrides)
            plot = parse_plot_options(settings.get("plot", {}), [*_axis_names(values), *overridden])
        title = parse_text("title", settings.get("title", "") if title is None else title)
    return Study(values, chosen, title, _applicable_plot_options(plot, values, chosen))


def _applicable_plot_options(
    plot: dict[str, Any], values: Values, metrics: tuple[str, ...]
) -> dict[str, Any]:
    """The plot options that overrides have left meaningful."""
    axes = _axis_names(values)
    plot = {key: value for key, value in plot.items() if key not in ("x", "y") or value in axes}
    if "sel" in plot:
        plot["sel"] = {name: value for name, value in plot["sel"].items() if name in axes}
    if plot.get("metric") not in (None, *metrics):
        del plot["metric"]
        plot.pop("requirement", None)
    return plot


def to_toml(study: Study) -> str:
    """Everything needed to run the sweep again, a fleet's rows and a region's outline included."""
    import tomli_w

    entries: dict[str, Any] = {"title": study.title} if study.title else {}
    for name, parameter in PARAMETERS.items():
        if name in study.values:
            value = study.values[name]
            if name == "region":
                entries[name] = (
                    list(map(stored_form, value)) if is_axis(value) else stored_form(value)
                )
            else:
                entries[name] = (
                    range_or_list(parameter, value) if is_axis(value) else plain_value(value)
                )
    entries["metrics"] = list(study.metrics) or ["status"]
    for name, listing in LISTINGS.items():
        if name in study.values:
            entries[name] = listing.write(study.values[name])
    if study.plot:
        entries["plot"] = study.plot
    return tomli_w.dumps(entries)


def stored_entries(text: object) -> dict[str, Any]:
    """The entries of a dataset's `sweep` attribute; none if it has been lost or changed."""
    with suppress(InputError):
        return parse_toml(text) if isinstance(text, str) else {}
    return {}
