"""Further questions, for the requirements that are judged at the worst of a target's samples.

A search picks the designs whose worst places fall between the samples, so an answer is confirmed on
finer ones. Since those results need the grid, cheaper questions come first.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..solving.worst_samples import GAP_SLACK
from ..study.schema.metrics import OF_THE_WORST_SAMPLE
from ..study.study import Study
from .question import Question
from .results import PlacesOf
from .targets import edge_rows, every_row, hardest_rows, pooled_places

FINER = 5  # times, in latitude and in longitude
_FINEST_STEP = 0.001  # degrees, as for a user's own
_SAMPLED_FOR_A_FIRST_LOOK = ("max_delivery_time", "always_on_time")
_LATE_SLACK = 1.002  # the continuous method's late requests may be a little more than the grid's

Test = tuple[Question, PlacesOf]


def _sampled(question: Question) -> Question:
    """Return the question of those of its requirements that are judged at the worst sample."""
    names = OF_THE_WORST_SAMPLE
    if question.study.has_first_look:
        names += _SAMPLED_FOR_A_FIRST_LOOK
    required = {name: limit for name, limit in question.required.items() if name in names}
    return replace(question, required=required)


def late_allowances(question: Question) -> Iterator[tuple[float, float]]:
    """Yield each promise to the worst place, as its hours and the share that may wait longer.

    That is a share of the whole window. Among choices, the loosest is taken.
    """
    study = question.study
    if "percentile_wait" in question.required:
        yield question.required["percentile_wait"], 1 - study.least("percentile") / 100
    if "worst_on_time" in question.required:
        yield study.greatest("deadline"), 1 - question.required["worst_on_time"]


def screens_of_means(looks: Question, question: Question) -> Iterator[Test]:
    """Yield tests of `on_time` along each row, since its worst place can do no better.

    `looks` is the question without its stations and clouds.
    """
    window = 24 * question.study.least("days")
    for hours, late_share in late_allowances(question):
        deadline = hours + GAP_SLACK
        if deadline < window:
            on_time = 1 - _LATE_SLACK * late_share * window / (window - deadline)
            no_hours = 0 * looks.study.given.get("deadline", 0.0)  # an axis keeps its length
            study = looks.study.with_values(deadline=deadline + no_hours)
            places_of = partial(every_row, over_circles=question.widens)
            yield replace(question, study=study, required={"on_time": on_time}), places_of


def screens_of_rows(question: Question) -> Iterator[Test]:
    """Yield the test of the sampled requirements at a few rows, if the target has many."""
    if question.study.regions or question.study.sites:
        yield _sampled(question), hardest_rows


def _with_finer_samples(study: Study) -> Study:
    names = ("latitude_step", "longitude_step") if study.regions else ("longitude_step",)
    steps = {name: np.maximum(study.value(name) / FINER, _FINEST_STEP) for name in names}
    return study.with_values(
        **{name: step if step.ndim else float(step) for name, step in steps.items()}
    )


def confirmations(question: Question) -> Iterator[Test]:
    """Yield the tests that a design must pass once it has met the question at its samples."""
    study = question.study
    sampled = _sampled(question)
    finer = replace(sampled, study=_with_finer_samples(study))
    if study.regions:  # the smallest designs barely reach an edge, which no row need lie on
        yield finer, edge_rows
    if not (study.sites or study.has_longitudes):
        yield finer, pooled_places
    # With stations, a place that is moved along its circle is not the same as a moved track.
    if question.widens and not study.has_stations:
        yield sampled, partial(pooled_places, over_circles=True)
