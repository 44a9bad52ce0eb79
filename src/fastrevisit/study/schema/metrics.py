"""The table of results.

A row says all that the rest of the program knows of a result. A `Cell` has a field of the same name
for the kernels to write, and a `Result` has one for users to read.
"""

from collections.abc import Callable, Collection, Container, Iterable, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

from ...errors import refuse, suggestion
from ...kernels.runtime.work import (
    WANT_ACCESS_RATE,
    WANT_ALWAYS_ON_TIME,
    WANT_AVERAGES,
    WANT_CONTACTS,
    WANT_FIRST_COVERAGE,
    WANT_LONGEST_DELIVERY,
    WANT_MEAN_DELIVERY,
    WANT_ON_TIME,
    WANT_PERCENTILE_WAIT,
    WANT_QUANTILES,
    WANT_WORST_ON_TIME,
    WANT_WORST_SAMPLE,
)
from ...text.spelling import key_name
from .parameters import STATION_LISTS, TARGETS


class Pooling(Enum):
    """How the result of a region, or of a list of sites, comes from those of its places."""

    WORST_PLACE = auto()  # it is that of the place that waits longest
    GREATEST = auto()
    LEAST = auto()
    MEAN = auto()  # weighted by area
    FROM_TOTALS = auto()  # solving/ works it out again, from the gaps or the waits of all places
    SAME_EVERYWHERE = auto()  # it does not depend on the target


class Metric(NamedTuple):
    """A row of the table of results."""

    title: str
    unit: str  # as CF spells it; "h" because older xarray decodes "hours" to timedeltas
    work: int  # the WANT_ bits that it adds to a job
    pooling: Pooling
    survives_loss: bool = False  # otherwise it is NaN with satellites `lost`
    default: bool = True  # it is given unasked, if it has the inputs that it comes with
    comes_with: tuple[str, ...] = ()  # it needs one of these inputs
    bounded_by: str = ""  # a result that is at least as good, without the stations and the clouds

    @property
    def is_time(self) -> bool:
        """Whether the result is a wait, so that less is better."""
        return self.unit == "h"


METRICS = {
    "max_revisit": Metric("maximum revisit time", "h", 0, Pooling.WORST_PLACE, survives_loss=True),
    "mean_revisit": Metric("mean revisit time", "h", WANT_AVERAGES, Pooling.FROM_TOTALS),
    "time_to_full_coverage": Metric(
        "time to full coverage", "h", WANT_FIRST_COVERAGE, Pooling.GREATEST
    ),
    "coverage": Metric("share of places seen", "1", WANT_AVERAGES, Pooling.MEAN),
    "time_in_view": Metric("share of time in view", "1", WANT_AVERAGES, Pooling.MEAN),
    "mean_response_time": Metric("mean response time", "h", WANT_AVERAGES, Pooling.FROM_TOTALS),
    "median_revisit": Metric(
        "median revisit time", "h", WANT_QUANTILES, Pooling.FROM_TOTALS, default=False
    ),
    "p95_revisit": Metric(
        "95th percentile of revisit time", "h", WANT_QUANTILES, Pooling.FROM_TOTALS, default=False
    ),
    "accesses_per_day": Metric(
        "accesses per day", "d-1", WANT_ACCESS_RATE, Pooling.MEAN, default=False
    ),
    "worst_latitude": Metric(
        "latitude of the maximum revisit time",
        "degree",
        0,
        Pooling.WORST_PLACE,
        survives_loss=True,
        default=False,
    ),
    "worst_longitude": Metric(
        "longitude of the maximum revisit time",
        "degree",
        0,
        Pooling.WORST_PLACE,
        survives_loss=True,
        default=False,
    ),
    "max_delivery_time": Metric(
        "maximum delivery time",
        "h",
        WANT_LONGEST_DELIVERY,
        Pooling.GREATEST,
        survives_loss=True,
        comes_with=STATION_LISTS,
        bounded_by="max_revisit",
    ),
    "mean_delivery_time": Metric(
        "mean delivery time",
        "h",
        WANT_MEAN_DELIVERY | WANT_LONGEST_DELIVERY,  # the mean is infinite if the longest is
        Pooling.FROM_TOTALS,
        comes_with=STATION_LISTS,
    ),
    "on_time": Metric(
        "share of requests on time",
        "1",
        WANT_ON_TIME,
        Pooling.MEAN,
        comes_with=("deadline",),
        bounded_by="on_time",
    ),
    "always_on_time": Metric(
        "share of places always on time",
        "1",
        WANT_ALWAYS_ON_TIME,
        Pooling.MEAN,
        survives_loss=True,
        comes_with=("deadline",),
        bounded_by="always_on_time",
    ),
    "worst_on_time": Metric(
        "share on time at the worst place",
        "1",
        WANT_WORST_ON_TIME,
        Pooling.LEAST,
        default=False,
        comes_with=("deadline",),
    ),
    "percentile_wait": Metric(
        "percentile wait at the worst place",
        "h",
        WANT_PERCENTILE_WAIT,
        Pooling.GREATEST,
        comes_with=("percentile",),
    ),
    "max_contact_gap": Metric(
        "longest time out of contact",
        "h",
        WANT_CONTACTS,
        Pooling.SAME_EVERYWHERE,
        comes_with=("downlink",),
    ),
    "contact_per_day": Metric(
        "hours of contact per day",
        "h d-1",
        WANT_CONTACTS,
        Pooling.SAME_EVERYWHERE,
        comes_with=("downlink",),
    ),
}


def metrics_where(condition: Callable[[Metric], object]) -> tuple[str, ...]:
    """Return the names of the results whose rows meet a condition, in the table's order."""
    return tuple(name for name, metric in METRICS.items() if condition(metric))


DEFAULT_METRICS = metrics_where(lambda metric: metric.default and not metric.comes_with)
WHERE = metrics_where(lambda metric: metric.unit == "degree")
OF_A_NETWORK = metrics_where(lambda metric: metric.pooling is Pooling.SAME_EVERYWHERE)
OF_THE_WORST_SAMPLE = metrics_where(lambda metric: metric.work & WANT_WORST_SAMPLE)
_ADDED = metrics_where(lambda metric: metric.default and metric.comes_with)
_ADDING = frozenset(name for added in _ADDED for name in METRICS[added].comes_with)
BLANK_AFTER_A_LOSS = metrics_where(lambda metric: not metric.survives_loss)
_SHOWS_AXIS = {"percentile": "percentile_wait", "served_by": "max_delivery_time"}
STATUSES = ("ok", "not_covered", "out_of_reach", "no_such_orbit")  # stored as 0 to 3


def _what_is_missing(name: str, inputs: Container[str]) -> str:
    """Return in words what a result needs and these inputs lack, or "" if they lack nothing."""
    comes_with = METRICS[name].comes_with
    if comes_with and not any(map(inputs.__contains__, comes_with)):
        return " or ".join(comes_with)
    if name not in OF_A_NETWORK and not any(map(inputs.__contains__, TARGETS)):
        return "a target and a sensor"
    return ""


def possible_metrics(inputs: Container[str]) -> list[str]:
    return [name for name in METRICS if not _what_is_missing(name, inputs)]


def check_metrics(option: str, names: Iterable[str], inputs: Container[str]) -> None:
    """Refuse any result, named by this option, whose inputs are not given."""
    for name in names:
        if missing := _what_is_missing(name, inputs):
            raise refuse(option, name, f"that result needs {missing}")


def default_metrics(inputs: Collection[str]) -> tuple[str, ...]:
    names = DEFAULT_METRICS
    if "region" in inputs or "sites" in inputs:
        names += WHERE
    if _ADDING.isdisjoint(inputs):
        return names
    return tuple(name for name in possible_metrics(inputs) if name in names or name in _ADDED)


def chosen_metrics(value: Any, inputs: Collection[str]) -> tuple[str, ...]:
    """Return the results that `value` names, or else the usual ones, for these inputs."""
    if value is None:
        return default_metrics(inputs)
    names = parse_metrics(value)
    check_metrics("metrics", names, inputs)
    return names


def parse_metrics(value: Any) -> tuple[str, ...]:
    """Parse the names of some results, and return them in the table's order.

    `status` may be named, but is left out here, since every sweep gives it anyway.
    """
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


def usual_metric(metrics: Sequence[str], axes: Container[str], named: Any = None) -> str:
    """Return the result to show: the `named` one, or one that an axis is about, or the first."""
    if named in metrics:
        return named
    for axis, name in _SHOWS_AXIS.items():
        if axis in axes and name in metrics:
            return name
    return metrics[0]
