"""A sizing question, checked: what may be chosen, and what must hold."""

from dataclasses import dataclass, replace
from math import inf, prod
from typing import Any

import numpy as np

from ..api.single import parse_threads
from ..errors import InputError, caution, refuse
from ..planner.orbits.resolving import refuse_impossible_orbits
from ..study.checks.combination import check_combination
from ..study.fleets.members import has_element_sets
from ..study.labels import Walker
from ..study.lookup import Values, greatest, has_errors, labels_or_ends
from ..study.methods import grid_need, may_hand_over
from ..study.schema.axes import is_axis
from ..study.schema.parameters import PARAMETERS, has_target
from ..study.window import FIVE_YEARS, YEAR, has_whole_circles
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
    values: Values  # with one `lost`, and a stand-in for `walker` and `draw`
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
        """Otherwise the first of `required` says which design is best."""
        return self.limit < inf or self.trade == "satellites"

    @property
    def widens(self) -> bool:
        """Return whether each place stands for its whole circle, as the track may lie anywhere."""
        return self.for_any_track and not has_whole_circles(self.values)

    @property
    def may_use_grid(self) -> bool:
        """Return whether some design's looks may be found on the grid, where days are dear."""
        return grid_need(self.values).anywhere or may_hand_over(self.values)

    @property
    def lost(self) -> int:
        return int(greatest(self.values, "lost"))

    @property
    def sizes_to_try(self) -> range:
        """A pattern that may be lost whole covers nothing, unless others fly alongside."""
        if "alongside" in self.values:
            return self.sizes
        return range(self.lost + 1, self.sizes.stop)

    def by_region(self) -> list["Question"]:
        """The same question for each region alone."""
        if not is_axis(self.values.get("region")):
            return [self]
        return [
            replace(self, values=self.values | {"region": region}, limits=(limit,))
            for region, limit in zip(self.values["region"], self.limits, strict=True)
        ]

    def with_families(self, families: tuple[bool, ...]) -> "Question":
        return replace(self, values=self.values | _stand_in(families), families=families)


def _stand_in(families: tuple[bool, ...]) -> Values:
    """A pattern that needs the same kernels as any of these families."""
    return {"walker": Walker(1, 1, 0, STAR in families)}


def _parse_families(walker: Any, values: Values) -> tuple[bool, ...]:
    if walker is None:
        walker = "delta"
    word = parse_word("walker", walker, tuple(_FAMILIES))
    if word == "any" and "raan_spread" in values:  # a star would be the same as its delta
        word = "delta"
    return _FAMILIES[word]


def _parse_trade(trade: Any) -> str:
    if isinstance(trade, str) and trade:
        return parse_word("trade", trade, TRADES)
    if trade:
        return "satellites"
    return ""


def _parse_draws(values: Values) -> np.ndarray:
    if not has_errors(values):
        return np.zeros(1)
    draws = np.atleast_1d(values.get("draw", np.arange(float(DEFAULT_DRAWS))))
    if len(draws) > MOST_DRAWS:
        raise InputError(f"draw has {len(draws):,} values, and sizing can try {MOST_DRAWS:,}")
    return draws


def _parse_margin(margin: Any, values: Values) -> float:
    margin = parse_number("altitude_margin", 0 if margin is None else margin, "km")
    if margin and "repeat" in values:
        problem = "needs altitude: an orbit that decays leaves its repeat cycle"
        raise refuse("altitude_margin", margin, problem)
    room = 0.0
    if "altitude" in values:
        lowest = min(labels_or_ends(values, "altitude")) - greatest(values, "altitude_error")
        room = lowest - 100
    if not 0 <= margin <= room:
        raise refuse(
            "altitude_margin", margin, f"must be from 0 to {room:g} km, to stay at least 100 km up"
        )
    return margin


def _choices(values: Values) -> list[str]:
    if "region" in values:
        for name in ("latitude_step", "longitude_step"):
            if is_axis(values.get(name)):
                raise InputError(
                    f"sizing takes one {name}, since the requirement must hold over the whole "
                    "region"
                )
    if has_element_sets(values):
        for name in ("start", "drag"):
            if is_axis(values.get(name)):
                raise InputError(f"sizing takes one {name} with element sets")
    if is_axis(values.get("frame")):
        raise InputError("sizing takes one frame")
    choices = [name for name in PARAMETERS if is_axis(values.get(name))]
    choices = [name for name in choices if name not in _NOT_CHOICES]
    orbits = prod(len(values[name]) for name in choices)
    if orbits > MOST_ORBITS:
        raise InputError(
            f"the axes make {orbits:,} orbits, and sizing can try {MOST_ORBITS:,}; use larger steps"
        )
    return choices


def _caution_if_too_easy(values: Values, limit: float) -> None:
    if 24 * min(labels_or_ends(values, "days")) < 2 * limit < inf:
        caution("the window is under twice max_revisit, so one look can satisfy it; give more days")
    if is_axis(values.get("start")) and min(labels_or_ends(values, "days")) < YEAR:
        caution(
            "start is a choice here, like any axis; to require every season, give one start and "
            "no days"
        )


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
    """From the options of `smallest_constellation`, and values that are already parsed."""
    if "satellites" in values:
        raise InputError("satellites cannot be given: sizing tries Walker patterns on one orbit")
    if "downlink" in values and not has_target(values):
        raise InputError(
            "sizing needs a target and a sensor, since more satellites give none of them more "
            "contacts; to study stations alone, use a sweep"
        )
    families = _parse_families(walker, values)
    # The search would pick the very orbits that happen to linger over the target.
    for_any_track = "days" not in values and "repeat" not in values
    draws = _parse_draws(values)
    values = values | _stand_in(families)
    if "draw" in values or has_errors(values):
        values["draw"] = float(draws[0])
    if "lost" in values:  # what survives the most survives fewer
        values["lost"] = greatest(values, "lost")
    values = check_combination(values, window=lambda _: FIVE_YEARS)

    trade = _parse_trade(trade)
    required = parse_required(require, values)
    if "max_revisit" in required and max_revisit is not None:
        raise InputError("max_revisit is given twice: by itself, and in require")
    max_revisit = required.pop("max_revisit", max_revisit)
    if max_revisit is None and not required and trade != "satellites":
        raise InputError(
            "max_revisit is required: the longest wait allowed, in hours. Or else give require"
        )
    limits = parse_limits(max_revisit, values)

    if max_satellites is None:
        max_satellites = DEFAULT_MOST_SATELLITES
    most_satellites = parse_count("max_satellites", max_satellites, MOST_SATELLITES)
    most_planes = most_satellites
    if max_planes is not None:
        most_planes = parse_count("max_planes", max_planes, MOST_SATELLITES)
    refuse_impossible_orbits(values)
    question = Question(
        values=values,
        choices=_choices(values),
        families=families,
        sizes=range(1, most_satellites + 1),
        most_planes=most_planes,
        limits=limits,
        required=required,
        margin=_parse_margin(altitude_margin, values),
        draws=draws,
        trade=trade,
        for_any_track=for_any_track,
        threads=parse_threads(threads),
    )
    _caution_if_too_easy(values, question.limit)
    return question
