"""What a design must achieve: `max_revisit`, and the other results in `require`."""

from collections.abc import Mapping
from math import floor, inf
from typing import Any

import numpy as np

from ..errors import InputError, refuse, suggestion
from ..study.schema.axes import is_collection
from ..study.schema.metrics import METRICS, WHERE, check_metrics
from ..study.sites.site_list import cloud_covers_at
from ..study.study import Study
from ..study.wording import is_time
from ..text.spelling import key_name
from ..text.values import parse_number, parse_share

_REQUIRABLE = [name for name in METRICS if name not in WHERE]
_UNDER_CLOUDS: dict[str, Any] = {"on_time": np.mean, "worst_on_time": np.min}  # over the sites
_FORM = 'must map results to limits, such as {"on_time": 0.95}, or --require on_time=0.95'


def _parse_hours(name: str, value: Any) -> float:
    hours = parse_number(name, value, "hours")
    if hours < 0:
        raise refuse(name, hours, "must be 0 or more hours")
    return hours


def _parse_least(name: str, value: Any) -> float:
    """Parse the least value that is required of a result that is a share or a rate."""
    is_share = METRICS[name].unit == "1"
    least = parse_share(name, value) if is_share else parse_number(name, value)
    if is_share and 1 < least <= 100:
        raise refuse(name, least, f"a share is from 0 to 1; for {least:g}%, write {least / 100:g}")
    if is_share and not 0 <= least <= 1:
        raise refuse(name, least, "a share is from 0 to 1")
    if least < 0:
        raise refuse(name, least, "must be 0 or more")
    return least


def _pairs_of(require: Any) -> list[tuple[Any, Any]]:
    """Return names and limits from a mapping, or from texts such as "on_time=0.95,coverage=1"."""
    if isinstance(require, Mapping):
        return list(require.items())
    texts = list(require) if is_collection(require) else [require]
    if not all(isinstance(text, str) for text in texts):
        raise refuse("require", require, _FORM)
    pairs = []
    for text in texts:
        for item in text.split(","):
            name, equals, limit = item.partition("=")
            if not equals:
                raise refuse("require", text, _FORM)
            pairs.append((name, limit))
    return pairs


def _most_on_time(study: Study) -> np.ndarray:
    """Return an upper bound on `on_time` under the study's clouds, for each site if they differ.

    The bound is for places that are always in view, and for the best of the choices.
    """
    clouds = np.array([study.least("cloud_cover")])
    if study.sites:
        clouds = cloud_covers_at(study.sites.cloud_covers, clouds)
    deadline_days = study.greatest("deadline") / 24
    fewest_days = floor(deadline_days) + 1  # that lie within a request's deadline
    # A request late in the day has one more. The window may hold one more evening than mornings.
    days_of_requests = study.least("days") - deadline_days
    share_with_more = min(deadline_days % 1 * (1 + 1 / days_of_requests), 1)
    all_cloudy = clouds**fewest_days * (1 - share_with_more + share_with_more * clouds)
    return 1 - all_cloudy


def _refuse_more_than_clouds_allow(name: str, least: float, study: Study) -> None:
    """Refuse a share on time that the clouds rule out, so that no size is tried in vain."""
    most = _UNDER_CLOUDS[name](_most_on_time(study))
    if least > most + 1e-9:
        problem = (
            f"with these clouds and this deadline, no constellation exceeds {most:.3f}: a cloudy "
            "day hides a place from every satellite. Allow a longer deadline"
        )
        raise refuse(name, least, problem)


def parse_required(require: Any, study: Study) -> dict[str, float]:
    """Parse `require` into limits by name: the most for a time, and the least for other results."""
    required: dict[str, float] = {}
    if require is None:
        return required
    for given, limit in _pairs_of(require):
        name = key_name(str(given))
        if name not in _REQUIRABLE:
            raise refuse("require", given, f"no such result; {suggestion(name, _REQUIRABLE)}")
        check_metrics("require", [name], study.given)
        if name in required:
            raise refuse("require", given, "it is named twice")
        if not METRICS[name].survives_loss and study.has_losses:
            raise refuse("require", given, "that result has no value with satellites lost")
        if is_time(name):
            required[name] = _parse_hours(name, limit)
        else:
            required[name] = _parse_least(name, limit)
        if name in _UNDER_CLOUDS and study.has_clouds and not any(study.radars):
            _refuse_more_than_clouds_allow(name, required[name], study)
    return required


def parse_limits(max_revisit: Any, study: Study) -> tuple[float, ...]:
    """Return the longest wait allowed in each region, or in the one target.

    The limits are infinite if `max_revisit` is not given.
    """
    region_count = 1
    if study.is_swept("region"):
        region_count = len(study.value("region"))
    if max_revisit is None:
        return (inf,) * region_count

    if region_count > 1 and isinstance(max_revisit, str):
        given = max_revisit.split(",")
    elif is_collection(max_revisit) and not isinstance(max_revisit, Mapping):
        given = list(max_revisit)
    else:
        given = [max_revisit]
    limits = tuple(_parse_hours("max_revisit", hours) for hours in given)
    if len(limits) == 1:
        return limits * region_count
    if len(limits) != region_count:
        problem = (
            f"give one number, or one for each different region, of which there are {region_count}"
        )
        raise InputError(f"max_revisit has {len(limits)} values; {problem}")
    return limits
