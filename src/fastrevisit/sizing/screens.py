"""Quicker questions that spare most candidates the test of the results in `require`.

No design that would meet a question fails one of its screens.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..runners.local import Runner
from ..study.schema.metrics import METRICS
from ..study.schema.parameters import STATION_LISTS
from ..study.wording import is_time
from .question import Question
from .results import Gauge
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


def _screens(question: Question) -> Iterator[tuple[Question, bool]]:
    """Yield the screens, quickest first, each with whether it takes whole circles.

    Over all the longitudes at which a track may lie, a place has its circle's results.
    """
    looks = _of_looks_alone(question)
    if not looks.may_use_grid and (question.widens or looks is not question):
        yield looks, question.widens
    if looks.may_use_grid or looks is not question:
        yield from ((shorter, False) for shorter in _of_shorter_windows(question))
    if not looks.may_use_grid:
        return
    if question.widens and "time_to_full_coverage" in looks.required:
        hours = looks.required["time_to_full_coverage"]
        yield _in_first_days(looks, hours / 24 + 1, {"time_to_full_coverage": hours}), True
    if looks is not question:
        yield looks, False


def gauge_of_required(question: Question, runner: Runner) -> Gauge:
    """Return the gauge of the results in `require`, behind its screens."""
    screens = [
        Gauge(screen, tuple(screen.required), runner, over_circles=over_circles)
        for screen, over_circles in _screens(question)
        if screen.required
    ]
    return Gauge(question, tuple(question.required), runner, screens)
