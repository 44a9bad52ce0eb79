"""What a picture should show, as given to `plot` or in a sweep file's [plot] table."""

from collections.abc import Mapping
from math import isclose
from typing import Any

from ...errors import InputError, refuse, show, suggestion
from ...text.spelling import key_name
from ...text.values import parse_name, parse_number, parse_text, unwrapped
from ..labels import label_of
from .metrics import METRICS, WHERE
from .parameters import PARAMETERS

_OPTIONS = ("x", "y", "metric", "sel", "requirement", "title")
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
PAGE_SUFFIX = ".html"
# The two axes that are not parameters.
SITE = "site"
DESIGN = "design"


def _name_among(option: str, value: Any, names: Any, kind: str) -> str:
    name = key_name(parse_text(option, value))
    if name not in names:
        raise refuse(option, value, f"not {kind}; {suggestion(name, names)}")
    return name


def _parse_selected_value(name: str, value: Any) -> Any:
    if name in PARAMETERS:
        return PARAMETERS[name].parse_coordinate(value)
    return parse_name(f"sel {name}", unwrapped(value)).strip()


def _position_of_label(name: str, axis: Any, value: Any, exactly: bool) -> int:
    labels = [label_of(item) for item in axis]
    label = label_of(value)
    if label not in labels and name == "region":
        from ...readers.maps.countries import country_named

        label = country_named(label)
    if label in labels:
        return labels.index(label)
    if exactly:
        raise refuse(f"sel {name}", value, f"not on that axis, which has {', '.join(labels[:20])}")
    return 0


def _position_of_number(name: str, axis: Any, value: Any, exactly: bool) -> int:
    nearest = 0
    is_on_axis = False
    if not isinstance(value, str):
        nearest = int(abs(axis - value).argmin())
        is_on_axis = isclose(axis[nearest], value, rel_tol=1e-7, abs_tol=1e-12)
    if exactly and not is_on_axis:
        problem = f"not on that axis ({axis[0]:g} to {axis[-1]:g})"
        raise refuse(f"sel {name}", value, f"{problem}; the nearest is {axis[nearest]:.8g}")
    return nearest


def position_on(name: str, axis: Any, value: Any, exactly: bool = True) -> int:
    """Return the index of a value on an axis, and refuse a value that is not on it.

    If `exactly` is false, the nearest number or the first label will do instead.
    """
    if axis.dtype.kind in "fiu":
        if name == DESIGN and str(value).isdecimal():  # rows that have no names
            value = int(value)
        return _position_of_number(name, axis, value, exactly)
    return _position_of_label(name, axis, value, exactly)


def _parse_option(option: str, value: Any, axes: Any, metrics: Any) -> Any:
    if option in ("x", "y"):
        return _name_among(option, value, axes, "an axis of this sweep")
    if option == "title":
        return parse_text(option, value)
    if option == "metric":
        metric = _name_among(option, value, METRICS, "a result")
        if metric not in metrics:
            raise refuse(option, value, "not a result of this sweep; add it to the sweep's metrics")
        return metric
    if option == "requirement":
        requirement = parse_number(option, value, "hours")
        if requirement < 0:
            raise refuse(option, value, "must be 0 or more")
        return requirement

    if not isinstance(value, Mapping):
        raise refuse("sel", value, "must map axes to one value each")
    names = [_name_among("sel", name, axes, "an axis of this sweep") for name in value]
    items = zip(names, value.values(), strict=True)
    return {name: _parse_selected_value(name, item) for name, item in items}


def _check_together(options: dict[str, Any]) -> None:
    if "x" in options and options["x"] == options.get("y"):
        raise refuse("y", options["y"], "must differ from x")
    if "metric" in options and "requirement" in options:
        metric = options["metric"]
        requirement = options["requirement"]
        if METRICS[metric].unit == "1" and requirement > 1:
            raise refuse("requirement", requirement, f"{metric} is a share, from 0 to 1")
        if metric in WHERE:
            raise refuse("requirement", requirement, f"{metric} is a place, so it cannot meet one")
    for option in ("x", "y"):
        if options.get(option) in options.get("sel", ()):
            raise refuse(option, options[option], "cannot also be fixed by sel")


def parse_plot_options(table: Any, axes: Any, metrics: Any = METRICS) -> dict[str, Any]:
    """Check options against the names of a sweep's axes and results. None means "not given"."""
    if not isinstance(table, Mapping):
        raise refuse("plot", table, f"must be a table with any of {', '.join(_OPTIONS)}")
    options = {}
    for key, value in table.items():
        option = key_name(key)
        if option not in _OPTIONS:
            raise InputError(f"unknown plot option {show(key)}; {suggestion(option, _OPTIONS)}")
        if value is not None:
            options[option] = _parse_option(option, value, axes, metrics)
    _check_together(options)
    return options
