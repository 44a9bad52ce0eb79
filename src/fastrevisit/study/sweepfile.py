"""Sweep files: reading what people type, and writing the text that a NetCDF file keeps."""

from collections.abc import Container, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError, located
from ..readers.toml import parse_toml, read_toml
from ..text.paths import parse_path
from ..text.spelling import key_name
from ..text.values import parse_text
from .checks.combination import check_combination
from .inputs import INPUTS, LISTINGS, ONLY_IN_A_SWEEP, unknown_name
from .labels import plain_value
from .parsing import parse_values
from .regions.region import stored_form
from .schema.axes import is_axis, range_or_list
from .schema.metrics import (
    METRICS,
    check_metrics,
    chosen_metrics,
    default_metrics,
    parse_metrics,
    possible_metrics,
)
from .schema.parameters import PARAMETERS
from .schema.plot_options import DESIGN, SITE, parse_plot_options
from .study import Study, Values
from .sweep import Sweep
from .window import SET_BY_THE_WINDOW

_SETTINGS = ("title", "metrics", "plot", "designs")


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


def plottable_names(sweep: Sweep) -> list[str]:
    """Return what a picture may have along a side: the axes, and the columns of a table."""
    names = list(sweep.study.axes)
    if sweep.study.sites:
        names.append(SITE)
    if sweep.designs is not None:
        names += [DESIGN, *sweep.designs.columns]
    return names


def _parse_designs(value: Any, folder: Path = Path()) -> Any:
    if value is None:
        return None
    from .designs.reading import parse_designs

    return parse_designs(value, folder)


def _metrics_of_rows(metrics: Any, each: list[Mapping[str, Any]]) -> tuple[str, ...]:
    """Return the results to compute for a table: those named, or else the usual ones of its rows.

    `each` has the inputs of each group of rows. A result that only some rows can have is NaN in the
    others.
    """
    if metrics is None:
        usual = {name for values in each for name in default_metrics(values)}
        return tuple(name for name in METRICS if name in usual)
    names = parse_metrics(metrics)
    possible = {name for values in each for name in possible_metrics(values)}
    lacking = [name for name in names if name not in possible]
    check_metrics("metrics", lacking, each[0])
    return names


def _checked_sweep(values: Values, designs: Any, metrics: Any) -> Sweep:
    if designs is None:
        defaults = frozenset(SET_BY_THE_WINDOW).difference(values)
        study = check_combination(values)
        return Sweep(study, chosen_metrics(metrics, study.given), defaults=defaults)
    from .designs.groups import check_designs, with_windows_stated

    groups = check_designs(designs, values)
    metrics = _metrics_of_rows(metrics, [group.study.given for group in groups])
    values, designs = with_windows_stated(values, designs, groups)
    return Sweep(Study(values), metrics, designs=designs, groups=groups)


def make_sweep(given: Mapping[str, Any]) -> Sweep:
    """Return the checked sweep that some keywords describe."""
    parameters = dict(given)
    title = parameters.pop("title", None)
    metrics = parameters.pop("metrics", None)
    designs = parameters.pop("designs", None)
    values = parse_values(parameters, given_elsewhere={"designs": designs})
    sweep = _checked_sweep(values, _parse_designs(designs), metrics)
    return replace(sweep, title=parse_text("title", title or ""))


def _set_aside_by(overrides: Iterable[str]) -> list[str]:
    """Return the names of a file's entries that these overrides replace."""
    return [other for name in overrides for other in (name, *INPUTS[name].displaces)]


def _read_file(
    path: Path, overrides: Mapping[str, Any], wanted: Container[str], designs: Any = None
) -> tuple[Values, dict[str, Any]]:
    """Return a sweep file's parameters with the overrides applied, and then its other entries.

    Each parameter is checked on its own.
    """
    with located(str(path)):
        entries = _with_canonical_keys(read_toml(path))
    table = {"designs": entries.get("designs") if designs is None else designs}
    overriding = parse_values(overrides, given_elsewhere=entries | table)
    settings = {name: entries.pop(name) for name in _SETTINGS if name in entries}
    set_aside = _set_aside_by(name for name, value in overrides.items() if value is not None)
    entries = {name: entries[name] for name in entries if name in wanted and name not in set_aside}
    with located(str(path)):
        values = parse_values(entries, folder=path.parent, given_elsewhere={**overrides, **table})
    return values | overriding, settings


def read_parameters(
    path: Path, overrides: Mapping[str, Any], wanted: Container[str] = INPUTS
) -> Values:
    """Read a sweep file's parameters, with the overrides applied, for a command other than a sweep.

    Parameters that are not `wanted` are left unread.
    """
    values, settings = _read_file(path, overrides, wanted)
    if "designs" in settings:
        raise InputError(f"{path}: {ONLY_IN_A_SWEEP}")
    return values


def _axes_a_plot_may_name(sweep: Sweep, overrides: Mapping[str, Any]) -> list[str]:
    """Return the sweep's axes, and those that it may have had but for the overrides."""
    names = plottable_names(sweep)
    names += [name for name in _set_aside_by(overrides) if name in PARAMETERS]
    if overrides:
        names += ["altitude", "repeat"]
    return names


def read_sweep(source: Any, overrides: Mapping[str, Any]) -> Sweep:
    """Read and check the sweep file at the path `source`. The overrides replace its entries."""
    path = parse_path("sweep file", source)
    overrides = dict(overrides)
    title = overrides.pop("title", None)
    metrics = overrides.pop("metrics", None)
    if metrics is not None:  # here, so that the file is not blamed
        metrics = parse_metrics(metrics) or "status"
    designs = _parse_designs(overrides.pop("designs", None))
    values, settings = _read_file(path, overrides, INPUTS, designs)
    with located(str(path)):
        if designs is None:
            designs = _parse_designs(settings.get("designs"), path.parent)
        if metrics is None:
            metrics = settings.get("metrics")
        sweep = _checked_sweep(values, designs, metrics)
        with located("[plot]"):
            axes = _axes_a_plot_may_name(sweep, overrides)
            plot = parse_plot_options(settings.get("plot", {}), axes)
        if title is None:
            title = settings.get("title", "")
        title = parse_text("title", title)
    return replace(sweep, title=title, plot=_applicable_plot_options(plot, sweep))


def _applicable_plot_options(plot: dict[str, Any], sweep: Sweep) -> dict[str, Any]:
    """Return the plot options without any that name an axis or a result that overrides removed."""
    axes = plottable_names(sweep)
    plot = {key: value for key, value in plot.items() if key not in ("x", "y") or value in axes}
    if "sel" in plot:
        plot["sel"] = {name: value for name, value in plot["sel"].items() if name in axes}
    if plot.get("metric") not in (None, *sweep.metrics):
        del plot["metric"]
        plot.pop("requirement", None)
    return plot


def _stored_value(name: str, value: Any) -> Any:
    """Return a parameter's value or axis as a TOML value."""
    if name == "region" and is_axis(value):
        return list(map(stored_form, value))
    if name == "region":
        return stored_form(value)
    if is_axis(value):
        return range_or_list(PARAMETERS[name], value)
    return plain_value(value)


def to_toml(sweep: Sweep) -> str:
    """Return TOML text with everything that is needed to run the sweep again.

    That includes a fleet's rows and a region's outline.
    """
    import tomli_w

    entries: dict[str, Any] = {}
    if sweep.title:
        entries["title"] = sweep.title
    for name in PARAMETERS:
        if sweep.study.gives(name):
            entries[name] = _stored_value(name, sweep.study.given[name])
    entries["metrics"] = list(sweep.metrics) or ["status"]
    for name, listing in LISTINGS.items():
        if sweep.study.gives(name):
            entries[name] = listing.write(sweep.study.given[name])
    if sweep.plot:
        entries["plot"] = sweep.plot
    if sweep.designs is None:
        return tomli_w.dumps(entries)
    from .designs.storing import designs_as_toml

    return f"{tomli_w.dumps(entries)}\n{designs_as_toml(sweep.designs)}"


def stored_entries(text: object) -> dict[str, Any]:
    """Return the entries of a dataset's `sweep` attribute, or none if it is lost or is not TOML."""
    if isinstance(text, str):
        with suppress(InputError):
            return parse_toml(text)
    return {}
