"""The table of results."""

from collections.abc import Container, Iterable
from typing import Any, NamedTuple

from ...errors import refuse, suggestion
from ...text.spelling import key_name
from .parameters import STATION_LISTS, has_stations, has_target


class Metric(NamedTuple):
    title: str
    unit: str  # as CF spells it; "h" because older xarray decodes "hours" to timedeltas
    default: bool = True
    comes_with: tuple[str, ...] = ()  # it needs one of these inputs, and is then given by default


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
    "max_delivery_time": Metric("maximum delivery time", "h", comes_with=STATION_LISTS),
    "mean_delivery_time": Metric("mean delivery time", "h", comes_with=STATION_LISTS),
    "on_time": Metric("share of requests on time", "1", comes_with=("deadline",)),
    "always_on_time": Metric("share of places always on time", "1", comes_with=("deadline",)),
    "max_contact_gap": Metric("longest time out of contact", "h", comes_with=("downlink",)),
    "contact_per_day": Metric("hours of contact per day", "h d-1", comes_with=("downlink",)),
}
DEFAULT_METRICS = tuple(
    name for name, metric in METRICS.items() if metric.default and not metric.comes_with
)
WHERE = ("worst_latitude", "worst_longitude")
OF_A_NETWORK = ("max_contact_gap", "contact_per_day")  # these need no target
# The results that have a value with satellites lost.
AFTER_A_LOSS = ("max_revisit", *WHERE, "max_delivery_time", "always_on_time")
STATUSES = ("ok", "not_covered", "out_of_reach", "no_such_orbit")  # stored as 0 to 3


def _what_is_missing(name: str, values: Container[str]) -> str:
    """What a result needs and these inputs lack; empty if nothing."""
    comes_with = METRICS[name].comes_with
    if comes_with and not any(map(values.__contains__, comes_with)):
        return " or ".join(comes_with)
    if name not in OF_A_NETWORK and not has_target(values):
        return "a target and a sensor"
    return ""


def possible_metrics(values: Container[str]) -> list[str]:
    return [name for name in METRICS if not _what_is_missing(name, values)]


def check_metrics(option: str, names: Iterable[str], values: Container[str]) -> None:
    """Refuse any result, named by this option, whose inputs are not given."""
    for name in names:
        if missing := _what_is_missing(name, values):
            raise refuse(option, name, f"that result needs {missing}")


def default_metrics(values: Container[str]) -> tuple[str, ...]:
    names = DEFAULT_METRICS
    if "region" in values or "sites" in values:
        names += WHERE
    if "deadline" in values or has_stations(values):
        possible = possible_metrics(values)
        return tuple(name for name in possible if name in names or METRICS[name].comes_with)
    return names


def chosen_metrics(value: Any, values: Container[str]) -> tuple[str, ...]:
    """The results that are named, or else the usual ones, for a design with these inputs."""
    if value is None:
        return default_metrics(values)
    names = parse_metrics(value)
    check_metrics("metrics", names, values)
    return names


def parse_metrics(value: Any) -> tuple[str, ...]:
    """The named results, in the table's order. `status` is always given, named or not."""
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
