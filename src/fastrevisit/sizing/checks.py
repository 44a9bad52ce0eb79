"""Notices for an answer that holds where it was asked to, and perhaps nowhere else."""

import numpy as np

from ..api.reach import caution_if_unreached
from ..errors import caution
from ..runners.local import Runner
from ..study.labels import Walker
from ..study.schema.metrics import OF_THE_WORST_SAMPLE
from ..study.study import Study
from .candidates import Candidates
from .question import Question
from .results import Gauge
from .search import Search


def _has_listed_latitudes(study: Study) -> bool:
    """Return whether the target is several circles, with none of the band between them."""
    return not study.has_longitudes and np.size(study.value("latitude")) > 1


def _advice_to_give_a_band(study: Study) -> str:
    south, north = study.labels_or_ends("latitude")
    return f'To size for every latitude, give region="{south:.10g}..{north:.10g}" instead'


def _caution_between_latitudes(question: Question, designs: Candidates, runner: Runner) -> None:
    """Give a notice if a design waits too long between the latitudes that were listed.

    The search picks the very designs whose holes fall between the latitudes that it is given.
    """
    study = question.study
    limit = question.limit
    if limit < np.inf:  # only the answer matters
        designs = designs.first_within(limit)
    if not _has_listed_latitudes(study) or not designs.size:
        return
    south, north = study.labels_or_ends("latitude")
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
            f"{_advice_to_give_a_band(study)}"
        )


def _caution_of_listed_latitudes(question: Question) -> None:
    """Give a notice that a required result was checked only at the latitudes that were listed.

    Like `max_revisit`, these results hang on the worst place, which may lie between the latitudes.
    """
    study = question.study
    of_worst_place = ("max_delivery_time", "always_on_time", *OF_THE_WORST_SAMPLE)
    names = [name for name in of_worst_place if name in question.required]
    if names and _has_listed_latitudes(study):
        caution(
            f"{names[0]} is met at the latitudes given, and was not checked between them. "
            f"{_advice_to_give_a_band(study)}"
        )


def check_stations(question: Question, closest: Candidates, runner: Runner) -> None:
    """Give a notice if the closest design never reaches the stations.

    That may be why nothing meets the question.
    """
    if question.study.has_stations and closest.size:
        gauge = Gauge(question, ("max_contact_gap",), runner)
        caution_if_unreached([runner.interruptibly(lambda: gauge.unreached_links(closest))])


def check_answer(question: Question, designs: Candidates, runner: Runner) -> None:
    """Give a notice if the designs may fail between the latitudes that were listed."""
    if question.ranks_by_wait:
        _caution_between_latitudes(question, designs, runner)
    if designs.size:
        _caution_of_listed_latitudes(question)
