"""One design's results, and how they print."""

from dataclasses import dataclass, fields
from math import isnan
from typing import Any

from ..study.schema.metrics import BLANK_AFTER_A_LOSS, METRICS, WHERE
from ..study.schema.parameters import PARAMETERS
from ..study.wording import amount, share_in_words

_EXPLANATIONS = {
    "not_covered": " (some place is never seen in the window)",
    "out_of_reach": (
        " (this orbit and sensor cannot see this latitude, or some part of this target)"
    ),
}
_NOT_COVERED_AFTER_A_LOSS = "not_covered (some place is seen by no more satellites than are lost)"


def value_in_words(name: str, value: Any) -> str:
    if name == "start":
        return f"{value} UTC"
    if isinstance(value, str):
        return value + _EXPLANATIONS.get(value, "")
    if name == "days":
        return amount(name, value)
    if name in WHERE:
        if isnan(value):
            return "any (the continuous method takes a whole circle at once)"
        return f"{round(value, 4):.7g} degrees"
    if name == "contact_per_day":
        return f"{value:.4g} h"
    if name in METRICS and METRICS[name].unit != "h":
        return share_in_words(value)

    if name in METRICS:
        unit = "h"
    else:
        unit = getattr(PARAMETERS.get(name), "unit", "")
    if abs(value) >= 1 or value == 0:
        return f"{value:.2f} {unit}"
    return f"{value:.3g} {unit}"


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """One design's results. Times are in hours, and infinite unless every place is seen.

    The results that are computed on request are None otherwise. `altitude` (km) and
    `inclination` (degrees) are resolved, and None for a list of satellites. With a region or sites,
    `worst_latitude` and `worst_longitude` say where `max_revisit` occurs; the longitude is NaN for
    a band on the continuous method.

    `days` is the window's length, whether it was given or chosen for the question.

    The results about deliveries are None without their stations, their `deadline` or their
    `percentile`. `downlink` stations alone give only their contacts. With satellites `lost`, only
    the longest waits, their place and `always_on_time` have values, and the other results are NaN.
    """

    # With `Any` in place of None, a design that has a target needs no test for it.
    max_revisit: float | Any = None
    mean_revisit: float | Any = None
    time_to_full_coverage: float | Any = None
    coverage: float | Any = None
    time_in_view: float | Any = None
    mean_response_time: float | Any = None
    median_revisit: float | None = None
    p95_revisit: float | None = None
    accesses_per_day: float | None = None
    status: str
    altitude: float | None
    inclination: float | None
    method: str
    days: float
    start: str
    ltan: str
    worst_latitude: float | None = None
    worst_longitude: float | None = None
    max_delivery_time: float | None = None
    mean_delivery_time: float | None = None
    on_time: float | None = None
    always_on_time: float | None = None
    worst_on_time: float | None = None
    percentile_wait: float | None = None
    max_contact_gap: float | None = None
    contact_per_day: float | None = None

    @classmethod
    def _of(cls, values: dict[str, Any]) -> "Result":
        """Return the result with these fields, for which the constructor would make a call each."""
        result = object.__new__(cls)
        object.__setattr__(result, "__dict__", values)
        return result

    def __repr__(self) -> str:
        lines = [f"{name:<22} {text}" for name, text in in_words(self).items()]
        return "\n  ".join(["<fastrevisit.Result>", *lines])

    def _repr_html_(self) -> str:
        from html import escape

        cell = '<{0} style="text-align: left">{1}</{0}>'.format
        rows = (
            f"<tr>{cell('th', name)}{cell('td', escape(text))}</tr>"
            for name, text in in_words(self).items()
        )
        return f"<table><caption>fastrevisit.Result</caption>{''.join(rows)}</table>"


class ResultAfterLoss(Result):
    """The results of a design with satellites lost, which print only those that survive."""


def in_words(result: Result) -> dict[str, str]:
    """Return the text of each field of a result that has a value, rounded and with its unit."""
    values = {field.name: getattr(result, field.name) for field in fields(result)}
    if isinstance(result, ResultAfterLoss):
        values |= dict.fromkeys(BLANK_AFTER_A_LOSS)
        if result.status == "not_covered":
            values["status"] = _NOT_COVERED_AFTER_A_LOSS
    return {
        name: value_in_words(name, value) for name, value in values.items() if value is not None
    }
