"""A sizing question, checked: what may be chosen, and what must hold."""

from dataclasses import dataclass, replace
from math import inf, prod
from typing import Any

import numpy as np

from ..api.single import parse_threads
from ..errors import InputError, caution, refuse
from ..planner.orbits.resolving import refuse_impossible_orbits
from ..study.checks.combination import check_combination
from ..study.labels import Walker
from ..study.methods import grid_need, may_hand_over
from ..study.schema.parameters import PARAMETERS
from ..study.study import Study, Values
from ..study.window import FIVE_YEARS, YEAR
from ..text.values import MOST_SATELLITES, parse_count, parse_number, parse_word
from .requirements import parse_limits, parse_required

DEFAULT_MOST_SATELLITES = 100
DEFAULT_DRAWS = 20
MOST_ORBITS = 10_000_000
MOST_DRAWS = 10_000
TRADES = ("satellites", "planes")
DELTA = False  # a family of patterns, as a Walker pattern's `star`
STAR = True
_FAMILIES = {"delta": (DELTA,), "star": (STAR,), "any": (DELTA, STAR)}
_NOT_CHOICES = ("latitude", "longitude", "region")


@dataclass(frozen=True)
class Question:
    study: Study  # with one `lost` and `percentile`, and a stand-in for `walker` and `draw`
    choices: list[str]  # the axes to pick from
    families: tuple[bool, ...]
    sizes: range
    most_planes: int
    limits: tuple[float, ...]  # hours, for each region or for the one target
    required: dict[str, float]  # other results
    margin: float  # km
    draws: np.ndarray
    trade: str  # one of TRADES, or empty
    for_any_track: bool  # it must hold wherever in longitude the ground track lies
    threads: int | None

    @property
    def limit(self) -> float:
        """The longest wait that is allowed anywhere."""
        return max(self.limits)

    @property
    def has_one_limit(self) -> bool:
        return len(set(self.limits)) == 1

    @property
    def ranks_by_wait(self) -> bool:
        """Whether the longest wait says which design is best, and not the first of `required`."""
        return self.limit < inf or self.trade == "satellites"

    @property
    def widens(self) -> bool:
        """Return whether each place stands for its whole circle, as the track may lie anywhere."""
        return self.for_any_track and not self.study.has_whole_circles

    @property
    def may_use_grid(self) -> bool:
        """Return whether some design's looks may be found on the grid, where days are dear."""
        return grid_need(self.study).anywhere or may_hand_over(self.study)

    @property
    def lost(self) -> int:
        return int(self.study.greatest("lost"))

    @property
    def sizes_to_try(self) -> range:
        """The sizes that could meet the question.

        A pattern that may be lost whole covers nothing, unless others fly alongside.
        """
        if self.study.fleet.alongside:
            return self.sizes
        return range(self.lost + 1, self.sizes.stop)

    def by_region(self) -> list["Question"]:
        """Return a copy of the question for each of its regions alone."""
        if not self.study.is_swept("region"):
            return [self]
        return [
            replace(self, study=self.study.with_values(region=region), limits=(limit,))
            for region, limit in zip(self.study.value("region"), self.limits, strict=True)
        ]

    def with_families(self, families: tuple[bool, ...]) -> "Question":
        return replace(
            self, study=self.study.with_values(walker=_stand_in(families)), families=families
        )


def _stand_in(families: tuple[bool, ...]) -> Walker:
    """Return a pattern that needs the same kernels as any pattern of these families."""
    return Walker(1, 1, 0, STAR in families)


def _parse_families(walker: Any, study: Study) -> tuple[bool, ...]:
    if walker is None:
        walker = "delta"
    word = parse_word("walker", walker, tuple(_FAMILIES))
    if word == "any" and study.gives("raan_spread"):  # a star would be the same as its delta
        word = "delta"
    return _FAMILIES[word]


def _parse_trade(trade: Any) -> str:
    if isinstance(trade, str) and trade:
        return parse_word("trade", trade, TRADES)
    if trade:
        return "satellites"
    return ""


def _parse_draws(study: Study) -> np.ndarray:
    if not study.has_errors:
        return np.zeros(1)
    if not study.gives("draw"):
        return np.arange(float(DEFAULT_DRAWS))
    draws = np.atleast_1d(study.value("draw"))
    if len(draws) > MOST_DRAWS:
        raise InputError(f"draw has {len(draws):,} values, and sizing can try {MOST_DRAWS:,}")
    return draws


def _parse_margin(margin: Any, study: Study) -> float:
    margin = parse_number("altitude_margin", 0 if margin is None else margin, "km")
    if margin and study.gives("repeat"):
        problem = "needs altitude: an orbit that decays leaves its repeat cycle"
        raise refuse("altitude_margin", margin, problem)
    room = 0.0
    if study.gives("altitude"):
        lowest = study.least("altitude") - study.greatest("altitude_error")
        room = lowest - 100
    if not 0 <= margin <= room:
        raise refuse(
            "altitude_margin", margin, f"must be from 0 to {room:g} km, to stay at least 100 km up"
        )
    return margin


def _choices(study: Study) -> list[str]:
    """Return the names of the axes to pick from, and refuse any axis that sizing cannot take."""
    if study.regions:
        for name in ("latitude_step", "longitude_step"):
            if study.is_swept(name):
                raise InputError(
                    f"sizing takes one {name}, since the requirement must hold over the whole "
                    "region"
                )
    if study.fleet.has_element_sets:
        for name in ("start", "drag"):
            if study.is_swept(name):
                raise InputError(f"sizing takes one {name} with element sets")
    if study.is_swept("frame"):
        raise InputError("sizing takes one frame")
    choices = [name for name in PARAMETERS if study.is_swept(name)]
    choices = [name for name in choices if name not in _NOT_CHOICES]
    orbits = prod(len(study.value(name)) for name in choices)
    if orbits > MOST_ORBITS:
        raise InputError(
            f"the axes make {orbits:,} orbits, and sizing can try {MOST_ORBITS:,}; use larger steps"
        )
    return choices


def _caution_if_too_easy(study: Study, limit: float) -> None:
    if 24 * study.least("days") < 2 * limit < inf:
        caution("the window is under twice max_revisit, so one look can satisfy it; give more days")
    if study.is_swept("start") and study.least("days") < YEAR:
        caution(
            "start is a choice here, like any axis; to require every season, give one start and "
            "no days"
        )


def _caution_of_percentiles(study: Study, required: dict[str, float]) -> None:
    """Give notice if a percentile does not ask what it seems to."""
    if "percentile_wait" not in required:
        if study.gives("percentile"):
            caution("percentile changes nothing here; to size for it, require a percentile_wait")
        return
    if study.has_clouds and "worst_on_time" not in required:
        caution("clouds do not change percentile_wait; to size for them, require a worst_on_time")


def parse_question(
    values: Values,
    *,
    max_revisit: Any,
    require: Any,
    max_satellites: Any,
    max_planes: Any,
    altitude_margin: Any,
    walker: Any,
    trade: Any,
    threads: Any,
) -> Question:
    """Check the options of `smallest_constellation`, and return them as a question.

    `values` are the parameters of the study, already parsed.
    """
    study = Study(values)
    if not study.has_pattern:
        raise InputError("satellites cannot be given: sizing tries Walker patterns on one orbit")
    if study.downlink and not study.has_target:
        raise InputError(
            "sizing needs a target and a sensor, since more satellites give none of them more "
            "contacts; to study stations alone, use a sweep"
        )
    families = _parse_families(walker, study)
    # The search would pick the very orbits that happen to linger over the target.
    for_any_track = not study.gives("days") and not study.gives("repeat")
    draws = _parse_draws(study)
    values = values | {"walker": _stand_in(families)}
    if study.gives("draw") or study.has_errors:
        values["draw"] = float(draws[0])
    for name in ("lost", "percentile"):  # what holds for the greatest holds for the others
        if study.gives(name):
            values[name] = study.greatest(name)
    study = check_combination(values, window=lambda _: FIVE_YEARS)

    trade = _parse_trade(trade)
    required = parse_required(require, study)
    if "max_revisit" in required and max_revisit is not None:
        raise InputError("max_revisit is given twice: by itself, and in require")
    max_revisit = required.pop("max_revisit", max_revisit)
    if max_revisit is None and not required and trade != "satellites":
        raise InputError(
            "max_revisit is required: the longest wait allowed, in hours. Or else give require"
        )
    limits = parse_limits(max_revisit, study)

    if max_satellites is None:
        max_satellites = DEFAULT_MOST_SATELLITES
    most_satellites = parse_count("max_satellites", max_satellites, MOST_SATELLITES)
    most_planes = most_satellites
    if max_planes is not None:
        most_planes = parse_count("max_planes", max_planes, MOST_SATELLITES)
    refuse_impossible_orbits(study)
    question = Question(
        study=study,
        choices=_choices(study),
        families=families,
        sizes=range(1, most_satellites + 1),
        most_planes=most_planes,
        limits=limits,
        required=required,
        margin=_parse_margin(altitude_margin, study),
        draws=draws,
        trade=trade,
        for_any_track=for_any_track,
        threads=parse_threads(threads),
    )
    _caution_if_too_easy(study, question.limit)
    _caution_of_percentiles(study, question.required)
    return question
