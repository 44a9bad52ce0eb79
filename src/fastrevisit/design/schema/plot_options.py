"""What a picture should show, as given to `plot` or in a sweep file's [plot] table."""

from collections.abc import Mapping
from math import isclose
from typing import Any

from ..text.errors import InputError, refuse, show, suggestion
from ..text.labels import label_of
from ..text.spelling import key_name
from ..text.values import parse_number, parse_text, unwrapped
from .metrics import METRICS, WHERE
from .parameters import PARAMETERS

_OPTIONS = ("x", "y", "metric", "sel", "requirement", "title")
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
PAGE_SUFFIX = ".html"
SITE = "site"  # the one axis that is not a parameter


def _name_among(option: str, value: Any, names: Any, kind: str) -> str:
    name = key_name(parse_text(option, value))
    if name not in names:
        raise refuse(option, value, f"not {kind}; {suggestion(name, names)}")
    return name


def _parse_selected_value(name: str, value: Any) -> Any:
    if name in PARAMETERS:
        return PARAMETERS[name].parse_coordinate(value)
    value = unwrapped(value)
    return parse_text(f"sel {name}", str(value) if type(value) is int else value).strip()


def position_on(name: str, axis: Any, value: Any, exactly: bool = True) -> int:
    """Where a selected value is in an array. Unless `exactly`, the nearest number or the first label will do."""
    if axis.dtype.kind not in "fiu":
        labels = [label_of(item) for item in axis]
        label = label_of(value)
        if exactly and label not in labels:
            raise refuse(
                f"sel {name}", value, f"not on that axis, which has {', '.join(labels[:20])}"
            )
        return labels.index(label) if label in labels else 0
    nearest = 0 if isinstance(value, str) else int(abs(axis - value).argmin())
    if exactly and (
        isinstance(value, str) or not isclose(axis[nearest], value, rel_tol=1e-7, abs_tol=1e-12)
    ):
        problem = (
            f"not on that axis ({axis[0]:g} to {axis[-1]:g}); the nearest is {axis[nearest]:.8g}"
        )
        raise refuse(f"sel {name}", value, problem)
    return nearest


def parse_plot_options(table: Any, axes: Any, metrics: Any = METRICS) -> dict[str, Any]:
    """Check options against the names of a sweep's axes and results. None stands for one not given."""
    if not isinstance(table, Mapping):
        raise refuse("plot", table, f"must be a table with any of {', '.join(_OPTIONS)}")
    options: dict[str, Any] = {}
    for key, value in table.items():
        option = key_name(key)
        if option not in _OPTIONS:
            raise InputError(f"unknown plot option {show(key)}; {suggestion(option, _OPTIONS)}")
        if value is None:
            continue
        if option in ("x", "y"):
            options[option] = _name_among(option, value, axes, "an axis of this sweep")
        elif option == "metric":
            options[option] = _name_among(option, value, METRICS, "a result")
            if options[option] not in metrics:
                raise refuse(
                    option, value, "not a result of this sweep; add it to the sweep's metrics"
                )
        elif option == "title":
            options[option] = parse_text(option, value)
        elif option == "requirement":
            options[option] = parse_number(option, value, "hours")
            if options[option] < 0:
                raise refuse(option, value, "must be 0 or more")
        elif isinstance(value, Mapping):
            names = [_name_among("sel", name, axes, "an axis of this sweep") for name in value]
            options[option] = {
                name: _parse_selected_value(name, item)
                for name, item in zip(names, value.values(), strict=True)
            }
        else:
            raise refuse(option, value, "must map axes to one value each")
    if "x" in options and options["x"] == options.get("y"):
        raise refuse("y", options["y"], "must differ from x")
    if (
        "metric" in options
        and METRICS[options["metric"]].unit == "1"
        and options.get("requirement", 0) > 1
    ):
        raise refuse(
            "requirement", options["requirement"], f"{options['metric']} is a share, from 0 to 1"
        )
    if options.get("metric") in WHERE and "requirement" in options:
        raise refuse(
            "requirement",
            options["requirement"],
            f"{options['metric']} is a place, so it cannot meet one",
        )
    for option in ("x", "y"):
        if options.get(option) in options.get("sel", ()):
            raise refuse(option, options[option], "cannot also be fixed by sel")
    return options
