"""Quicker questions that spare most candidates the test of the results in `require`.

No design that would meet a question fails one of its screens.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..runners.local import Runner
from ..study.schema.metrics import METRICS, OF_THE_WORST_SAMPLE
from ..study.schema.parameters import STATION_LISTS
from ..study.wording import is_time
from .question import Question
from .results import Gauge
from .samples import Test, confirmations, screens_of_means, screens_of_rows
from .targets import pooled_places
from .windows import hours_of_slack, shorter_windows

_SHARE_SLACK = 0.005  # for a share on the grid, beside the same on the continuous method


def _of_looks_alone(question: Question) -> Question:
    """Return the question without its stations and clouds, which may be much quicker."""
    study = question.study
    if not (study.has_stations or study.has_clouds):
        return question
    required = {}
    for name, limit in question.required.items():
        if bound := METRICS[name].bounded_by:
            required[bound] = limit if is_time(name) else limit - _SHARE_SLACK
        elif not METRICS[name].comes_with:
            required[name] = limit
    no_clouds = 0.0 * study.value("cloud_cover")  # an axis keeps its length
    study = study.without(*STATION_LISTS).with_values(cloud_cover=no_clouds)
    if sites := study.sites:
        study = study.with_values(sites=sites._replace(cloud_covers=np.zeros(len(sites.names))))
    return replace(question, study=study, required=required)


def _in_first_days(question: Question, days: float, required: dict[str, float]) -> Question:
    """Return the question of meeting these limits in the first days of its window."""
    shortened = np.minimum(question.study.value("days"), days)
    if np.ndim(shortened) == 0:
        shortened = float(shortened)
    return replace(question, study=question.study.with_values(days=shortened), required=required)


def _of_shorter_windows(question: Question) -> Iterator[Question]:
    """Yield questions on the worst place's delivery, which only gets later in a longer window."""
    for days in shorter_windows(question.study):
        required = {}
        latest = question.required.get("max_delivery_time", np.inf)
        if latest < 12 * days:
            required["max_delivery_time"] = latest + hours_of_slack(question.study)
        if "always_on_time" in question.required:
            if question.study.greatest("deadline") < 12 * days:
                required["always_on_time"] = question.required["always_on_time"] - _SHARE_SLACK
        yield _in_first_days(question, days, required)


def _of_pooled_results(question: Question) -> Iterator[Test]:
    """Yield the screens for results that are not the worst sample's, quickest first.

    Over all the longitudes at which a track may lie, a place has its circle's results.
    """
    looks = _of_looks_alone(question)
    if not looks.may_use_grid and (question.widens or looks is not question):
        yield looks, partial(pooled_places, over_circles=question.widens)
    if looks.may_use_grid or looks is not question:
        yield from ((shorter, pooled_places) for shorter in _of_shorter_windows(question))
    if not looks.may_use_grid:
        return
    if question.widens and "time_to_full_coverage" in looks.required:
        hours = looks.required["time_to_full_coverage"]
        first_days = _in_first_days(looks, hours / 24 + 1, {"time_to_full_coverage": hours})
        yield first_days, partial(pooled_places, over_circles=True)
    if looks is not question:
        yield looks, pooled_places


def _screens(question: Question) -> Iterator[Test]:
    """Yield all the screens, quickest first."""
    looks = _of_looks_alone(question)
    if not looks.may_use_grid:
        yield from screens_of_means(looks, question)
    others = {
        name: limit for name, limit in question.required.items() if name not in OF_THE_WORST_SAMPLE
    }
    yield from _of_pooled_results(replace(question, required=others))
    if looks.may_use_grid or looks is not question:
        yield from screens_of_rows(question)


def _gauges(tests: Iterator[Test], runner: Runner) -> list[Gauge]:
    return [
        Gauge(question, tuple(question.required), runner, places_of)
        for question, places_of in tests
        if question.required
    ]


def gauge_of_required(question: Question, runner: Runner) -> Gauge:
    """Return the gauge of the results in `require`, between its screens and its confirmations."""
    return Gauge(
        question,
        tuple(question.required),
        runner,
        screens=_gauges(_screens(question), runner),
        confirmations=_gauges(confirmations(question), runner),
    )
