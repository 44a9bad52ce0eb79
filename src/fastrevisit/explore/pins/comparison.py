"""The rows of the table that compares pinned designs: their settings, and then their results."""

from typing import Any, NamedTuple

from ...api.result import in_words
from ...study.inputs import INPUTS, LISTINGS
from ...study.schema.metrics import METRICS, WHERE
from ...study.schema.parameters import PARAMETERS
from ...study.study import Study
from ...study.wording import amount, capitalised
from .pinned import Pin

NO_VALUE = "–"
_ALWAYS = ("walker", "altitude", "inclination", "days")


class Row(NamedTuple):
    name: str
    heading: str
    cells: list[str]


def _setting(pin: Pin, name: str) -> str:
    value: Any = pin.design.get(name)
    if name in ("altitude", "inclination", "days") and not isinstance(value, float):
        value = getattr(pin.result, name)  # of a repeat cycle, of "sso", or by default
        value = value and round(value, 3)
    if value is None and name in PARAMETERS and "satellites" not in pin.design:
        value = Study(pin.design).value(name)
    if value is None:
        return NO_VALUE
    if name in LISTINGS:
        return ", ".join(value["name"]) if isinstance(value, dict) else f"{len(value):,} rows"
    return amount(name, value)


def _results(pin: Pin) -> dict[str, str]:
    words = in_words(pin.result)
    for name in WHERE:
        if words.get(name, "").startswith("any"):
            words[name] = "any"
    words["status"] = pin.result.status.replace("_", " ")
    return {name: text.replace(" degrees", "°") for name, text in words.items()}


def rows_of(pins: list[Pin], metric: str, axes: tuple[str, str]) -> list[Row]:
    """Return the rows that compare the pins: their settings, and then their results.

    A setting that all the pins share is left out, unless it is an axis, the orbit or the window.
    """
    rows = []
    for name in dict.fromkeys((*_ALWAYS, *INPUTS)):
        cells = [_setting(pin, name) for pin in pins]
        is_needed = name in (*_ALWAYS, *axes) and set(cells) != {NO_VALUE}
        if is_needed or len(set(cells)) > 1:
            rows.append(Row(f"setting-{name}", capitalised(INPUTS[name].title), cells))

    results = list(map(_results, pins))
    for name in dict.fromkeys((metric, *METRICS, "status")):
        cells = [each.get(name, NO_VALUE) for each in results]
        if not set(cells) <= {NO_VALUE, "ok"}:
            title = METRICS[name].title if name in METRICS else name
            title = name.replace("_", " ") if name in WHERE else title
            rows.append(Row(f"result-{name}", capitalised(title), cells))
    return rows
