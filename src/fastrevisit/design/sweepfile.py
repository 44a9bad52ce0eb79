"""Sweep files: reading what people type, and writing the text that a NetCDF file keeps."""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from .axes import compact, is_axis
from .errors import InputError, located, show
from .files import parse_path, read_text
from .fleet import ORBIT_NAMES
from .metrics import parse_metrics
from .parameters import PARAMETERS, unknown_name
from .plot_options import parse_plot_options
from .study import Study, Values, check_combination, parse_values
from .values import key_name, parse_text

_SETTINGS = ("title", "metrics", "plot")
# An override also displaces the file's other ways of saying the same thing.
_DISPLACES = {
    "altitude": ("repeat",),
    "repeat": ("altitude",),
    "ltan": ("ltdn",),
    "ltdn": ("ltan",),
    "satellites": (*ORBIT_NAMES, "walker"),
}
_LIKELY_FIXES = (
    ("[“”‘’„«»]", 'replace the curly quotes with straight ones (")'),
    ("[\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}]", "write a minus sign as a plain hyphen (-)"),
    (r"^[^=]*:", "write key = value, with an equals sign"),
    (r"^\s*\w+ +\w[\w ]*=", "join the words of a key with _"),
    (r"=\s*-?\d+,\d+\s*([,}#]|$)", "write a decimal point instead of the comma, or put a list in [brackets]"),
    (r"=\s*-?[\d.]+\s*,", "put a list in [brackets]"),
    (r"=\s*-?[\d.]+\s*[a-df-zA-Z°]", "leave out the unit: lengths are in km and angles in degrees"),
    (
        r"[=\[,]\s*-?(\.\d|\d+\.(?!\d)|0\d)",
        "write numbers with a digit on each side of the point, and no leading zero",
    ),
    (r'"[^"]*\\', "write a path with forward slashes, or between 'single quotes'"),
    (r"=\s*\[?\s*([A-Za-z]|-?[\d.]+\s*[/:])", 'put text in "quotes"'),
)


def _explain(error: tomllib.TOMLDecodeError, text: str) -> InputError:
    position = re.search(r"at line (\d+)", str(error))
    lines = text.split("\n")
    number = int(position[1]) if position else len(text.rstrip().split("\n"))
    line = lines[number - 1][:500].split("#")[0]
    fix = next((fix for pattern, fix in _LIKELY_FIXES if re.search(pattern, line)), "check its quotes and brackets")
    if "overwrite" in str(error) or "twice" in str(error):
        fix = "give each key once"
    reason = re.sub(r" \(at .*", "", str(error))
    return InputError(f"line {number}, {show(lines[number - 1].strip())}: {fix} ({reason})")


def _parse_toml(text: str) -> dict[str, Any]:
    deep = re.search(r"(?:[\[{][\s\w=]{0,40}){33}|^[ \t\[]*(?:[\w-]{1,40}\.){33}", text, re.MULTILINE)
    try:
        if deep and not re.search("[\"'#]", text[text.rfind("\n", 0, deep.start()) + 1 : deep.start()]):
            raise RecursionError
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(text.replace("\N{NO-BREAK SPACE}", " "))  # pasted from a web page
    except tomllib.TOMLDecodeError as error:
        raise _explain(error, text) from None
    except RecursionError:
        line = f"line {text.count(chr(10), 0, deep.start()) + 1}: " if deep else ""
        raise InputError(f"{line}lists or tables are nested too deeply; a value is a flat list or a range") from None
    except ValueError:
        raise InputError("a number has too many digits") from None


def _normalised(table: Mapping[str, Any]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in table.items():
        name = key_name(key)
        if name not in (*PARAMETERS, "satellites", *_SETTINGS):
            raise unknown_name(key, _SETTINGS)
        if name in entries:
            raise InputError(f"{name} is given twice; keep one")
        entries[name] = value
    return entries


def _axis_names(values: Values) -> list[str]:
    return [name for name, value in values.items() if is_axis(value)]


def make_study(given: Mapping[str, Any]) -> Study:
    parameters = {name: value for name, value in given.items() if name not in ("title", "metrics")}
    values = check_combination(parse_values(parameters))
    return Study(values, parse_metrics(given.get("metrics")), parse_text("title", given.get("title") or ""))


def read_entries(path: Path, overrides: Mapping[str, Any]) -> tuple[Values, dict[str, Any]]:
    """A file's parameters under the overrides, each checked on its own; and its other entries as written."""
    replaced = parse_values(overrides)
    with located(str(path)):
        entries = _normalised(_parse_toml(read_text(path)))
        settings = {name: entries.pop(name) for name in _SETTINGS if name in entries}
        for name in replaced:
            for displaced in (name, *_DISPLACES.get(name, ())):
                entries.pop(displaced, None)
        return parse_values(entries, folder=path.parent) | replaced, settings


def read_study(source: Any, overrides: Mapping[str, Any]) -> Study:
    path, overrides = parse_path("sweep file", source), dict(overrides)
    title, metrics = overrides.pop("title", None), overrides.pop("metrics", None)
    chosen = None if metrics is None else parse_metrics(metrics)
    values, settings = read_entries(path, overrides)
    with located(str(path)):
        check_combination(values)
        chosen = parse_metrics(settings.get("metrics")) if chosen is None else chosen
        with located("[plot]"):
            overridden = [name for name in overrides if name in PARAMETERS] + ["altitude", "repeat"] * bool(overrides)
            plot = parse_plot_options(settings.get("plot", {}), [*_axis_names(values), *overridden])
        title = parse_text("title", settings.get("title", "") if title is None else title)
    return Study(values, chosen, title, _still_applying(plot, values, chosen))


def _still_applying(plot: dict[str, Any], values: Values, metrics: tuple[str, ...]) -> dict[str, Any]:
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
    """Everything needed to run the sweep again, a fleet's rows included."""
    import tomli_w

    entries: dict[str, Any] = {"title": study.title} if study.title else {}
    for name, parameter in PARAMETERS.items():
        if name in study.values:
            value = study.values[name]
            entries[name] = compact(parameter, value) if is_axis(value) else value
    entries["metrics"] = list(study.metrics) or ["status"]
    if "satellites" in study.values:
        entries["satellites"] = [dict(member) for member in study.values["satellites"]]
    if study.plot:
        entries["plot"] = study.plot
    return tomli_w.dumps(entries)


def stored_entries(text: object) -> dict[str, Any]:
    """The entries of a dataset's `sweep` attribute; none if it has been lost or changed."""
    with suppress(InputError):
        return _parse_toml(text) if isinstance(text, str) else {}
    return {}
