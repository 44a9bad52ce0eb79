"""Notices for an answer that holds where it was asked to, and perhaps nowhere else."""

from dataclasses import replace

import numpy as np

from ..api.reach import caution_if_unreached
from ..design.lookup import Values, labels_or_ends
from ..design.schema.parameters import has_stations
from ..design.seasons import check_a_year
from ..design.text.errors import caution
from ..design.text.labels import Walker
from ..runners.local import Runner
from .candidates import Candidates
from .question import Question
from .results import Gauge, longest_waits
from .search import Search


def _has_listed_latitudes(values: Values) -> bool:
    """Whether the target is several circles, with none of the band between them."""
    return "longitude" not in values and np.size(values.get("latitude", 0)) > 1


def _advice_to_give_a_band(values: Values) -> str:
    south, north = labels_or_ends(values, "latitude")
    return f'To size for every latitude, give region="{south:.10g}..{north:.10g}" instead'


def _caution_between_latitudes(question: Question, designs: Candidates, runner: Runner) -> None:
    """The search picks the very designs whose holes fall between the latitudes that it is given."""
    values = question.values
    limit = question.limit
    if limit < np.inf:  # only the answer matters
        designs = designs.first_within(limit)
    if not _has_listed_latitudes(values) or not designs.size:
        return
    south, north = labels_or_ends(values, "latitude")
    search = Search(question, runner)
    hours, latitudes = runner.interruptibly(lambda: search.worst_in_band(designs, south, north))
    if limit < np.inf:
        excess = hours - limit
    else:
        excess = hours - (designs.scores + 1 / 60)
    worst = excess.argmax()
    if excess[worst] > 0:
        pattern = Walker(*designs.patterns[worst].tolist())
        if hours[worst] < np.inf:
            wait = f"waits {hours[worst]:.4g} h"
        else:
            wait = "is not covered"
        caution(
            f"{pattern} waits {designs.scores[worst]:.4g} h at the latitudes given, "
            f"but between them it {wait}, at latitude {latitudes[worst]:.5g}. "
            f"{_advice_to_give_a_band(values)}"
        )


def _caution_of_listed_latitudes(question: Question) -> None:
    """The same trap, for the other results that hang on the worst place."""
    values = question.values
    names = [name for name in ("max_delivery_time", "always_on_time") if name in question.required]
    if names and _has_listed_latitudes(values):
        caution(
            f"{names[0]} is met at the latitudes given, and was not checked between them. "
            f"{_advice_to_give_a_band(values)}"
        )


def check_stations(question: Question, closest: Candidates, runner: Runner) -> None:
    """When nothing meets the question, say if that may be for want of any contact."""
    if has_stations(question.values) and closest.size:
        gauge = Gauge(question, ("max_contact_gap",), runner)
        caution_if_unreached([runner.interruptibly(lambda: gauge.unreached_links(closest))])


def _check_other_seasons(question: Question, answer: Candidates, runner: Runner) -> None:
    def longest_wait(values: Values) -> float:
        return longest_waits(replace(question, values=values), answer, runner).item()

    usual = longest_wait(question.values)
    if usual < np.inf:
        pattern = Walker(*answer.patterns[0].tolist())
        check_a_year(question.values, longest_wait, str(pattern), usual, question.limit)


def check_answer(question: Question, designs: Candidates, runner: Runner) -> None:
    """The answer is the first design within the limit, or with no limit the best."""
    if question.ranks_by_wait:
        _caution_between_latitudes(question, designs, runner)
    if designs.size:
        _caution_of_listed_latitudes(question)
    if question.limit < np.inf:
        answer = designs.first_within(question.limit)
    else:
        answer = designs.take(designs.scores.argsort(kind="stable")[:1])
    if not (question.is_seasonal and answer.size):
        return
    parts = [question]
    if not question.has_one_limit:
        parts = question.by_region()
    for part in parts:
        _check_other_seasons(part, answer, runner)
