"""The table of results."""

from collections.abc import Container, Iterable
from typing import Any, NamedTuple

from ..text.errors import refuse, suggestion
from ..text.spelling import key_name


class Metric(NamedTuple):
    title: str
    unit: str  # as CF spells it; "h" because older xarray decodes "hours" to timedeltas
    default: bool = True


METRICS = {
    "max_revisit": Metric("maximum revisit time", "h"),
    "mean_revisit": Metric("mean revisit time", "h"),
    "time_to_full_coverage": Metric("time to full coverage", "h"),
    "coverage": Metric("share of places seen", "1"),
    "time_in_view": Metric("share of time in view", "1"),
    "mean_response_time": Metric("mean response time", "h"),
    "median_revisit": Metric("median revisit time", "h", default=False),
    "p95_revisit": Metric("95th percentile of revisit time", "h", default=False),
    "accesses_per_day": Metric("accesses per day", "d-1", default=False),
    "worst_latitude": Metric("latitude of the maximum revisit time", "degree", default=False),
    "worst_longitude": Metric("longitude of the maximum revisit time", "degree", default=False),
}
DEFAULT_METRICS = tuple(name for name, metric in METRICS.items() if metric.default)
WHERE = ("worst_latitude", "worst_longitude")
AFTER_A_LOSS = ("max_revisit", *WHERE)  # the results that have a value with satellites lost
STATUSES = ("ok", "not_covered", "out_of_reach", "no_such_orbit")  # stored as 0 to 3


def default_metrics(values: Container[str]) -> tuple[str, ...]:
    if "region" in values or "sites" in values:
        return (*DEFAULT_METRICS, *WHERE)
    return DEFAULT_METRICS


def parse_metrics(value: Any, values: Container[str] = ()) -> tuple[str, ...]:
    """The named results, in the table's order. `status` is always given, named or not."""
    if value is None:
        return default_metrics(values)
    names = []
    if isinstance(value, str):
        names = value.split(",")
    elif isinstance(value, Iterable):
        names = list(value)
    if not names or not all(isinstance(name, str) for name in names):
        raise refuse("metrics", value, f"must name one or more of {', '.join(METRICS)}")

    chosen = set()
    for name in names:
        key = key_name(name)
        if key not in METRICS and key != "status":
            raise refuse("metrics", name, f"no such result; {suggestion(key, METRICS)}")
        chosen.add(key)
    return tuple(name for name in METRICS if name in chosen)
