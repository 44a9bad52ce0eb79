"""Notices for an answer that holds where it was asked to, and perhaps nowhere else."""

import numpy as np

from ..api.reach import caution_if_unreached
from ..errors import caution
from ..runners.local import Runner
from ..study.labels import Walker
from ..study.lookup import Values, labels_or_ends
from ..study.schema.parameters import has_stations
from .candidates import Candidates
from .question import Question
from .results import Gauge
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


def check_answer(question: Question, designs: Candidates, runner: Runner) -> None:
    """Give a notice if the designs may fail between the latitudes that were listed."""
    if question.ranks_by_wait:
        _caution_between_latitudes(question, designs, runner)
    if designs.size:
        _caution_of_listed_latitudes(question)
