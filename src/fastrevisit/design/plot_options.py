"""What a picture should show, as given to `plot` or in a sweep file's [plot] table."""

from collections.abc import Mapping
from typing import Any

from .errors import InputError, refuse, show, suggestion
from .metrics import METRICS
from .parameters import PARAMETERS
from .values import key_name, parse_number, parse_text

_OPTIONS = ("x", "y", "metric", "sel", "requirement", "title")
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def _name_among(option: str, value: Any, names: Any, kind: str) -> str:
    name = key_name(parse_text(option, value))
    if name not in names:
        raise refuse(option, value, f"not {kind}; {suggestion(name, names)}")
    return name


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
            options[option] = _name_among(option, value, metrics, "a result of this sweep")
        elif option == "title":
            options[option] = parse_text(option, value)
        elif option == "requirement":
            options[option] = parse_number(option, value, "hours")
            if options[option] < 0:
                raise refuse(option, value, "must be 0 or more")
        elif isinstance(value, Mapping):
            names = [_name_among("sel", name, axes, "an axis of this sweep") for name in value]
            options[option] = {
                name: PARAMETERS[name].parse(item) for name, item in zip(names, value.values(), strict=True)
            }
        else:
            raise refuse(option, value, "must map axes to one value each")
    if "x" in options and options["x"] == options.get("y"):
        raise refuse("y", options["y"], "must differ from x")
    for option in ("x", "y"):
        if options.get(option) in options.get("sel", ()):
            raise refuse(option, options[option], "cannot also be fixed by sel")
    return options
