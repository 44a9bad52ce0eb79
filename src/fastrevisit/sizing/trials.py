"""The trials that a design must pass: the draws of its errors, lower altitudes and shifted tracks.

A *variation* takes a row of fields for each design. It returns the rows to try instead, of which a
design may have any number, and the *owner* of each: the index of the design that it came from.
"""

from collections.abc import Callable
from functools import partial
from math import ceil, floor, gcd, inf
from typing import NamedTuple

import numpy as np

from ..kernels.runtime.records import FIELD
from ..planner.orbits.resolving import revolutions_a_day
from .question import Question

MARGIN_STEP = 0.25  # km
DROP_ROUNDS = 8
DRAW_ROUNDS = 32
LONGEST_CYCLE = 30  # days. A longer one lays its tracks under 100 km apart, from a low orbit
# A track that slides by fewer of its spacings in the window does not treat all longitudes alike.
FEW_SPACINGS = 4
SHIFTS = 8  # places within one spacing at which such a track is tried
_REPEAT = slice(FIELD["repeat_revolutions"], FIELD["repeat_days"] + 1)

Varied = tuple[np.ndarray, np.ndarray]  # owners, and rows of fields
Variation = Callable[[np.ndarray], Varied]


class Trials(NamedTuple):
    """One round of trials: a variation, in each of some draws."""

    variation: Variation
    variants: int  # about how many rows it makes of a design
    draws: np.ndarray

    @property
    def size(self) -> int:
        return self.variants * len(self.draws)

    def of(self, designs: np.ndarray) -> Varied:
        """Return the owner and the fields of each trial of these designs."""
        owners, rows = self.variation(designs)
        rows = np.repeat(rows, len(self.draws), axis=0)
        rows[:, FIELD["draw"]] = np.tile(self.draws, len(owners))
        return np.repeat(owners, len(self.draws)), rows


def _lowered(drops: np.ndarray, designs: np.ndarray) -> Varied:
    """Fly each design so many km below its altitude."""
    owners = np.repeat(np.arange(len(designs)), len(drops))
    rows = designs[owners]
    rows[:, FIELD["altitude"]] -= np.tile(drops, len(designs))
    return owners, rows


def _cycles_between(slowest: float, fastest: float, longest: int) -> list[tuple[int, int]]:
    """Return the revolutions and days of each repeat cycle between two rates, in lowest terms."""
    return [
        (revolutions, days)
        for days in range(1, longest + 1)
        for revolutions in range(ceil(slowest * days), floor(fastest * days) + 1)
        if gcd(revolutions, days) == 1
    ]


def _on_repeats(margin: float, longest: int, designs: np.ndarray) -> Varied:
    """Fly each design on every repeating orbit up to `margin` km below it.

    The wait peaks on those, and under a narrow swath the peak is too sharp for even steps to find.
    """
    _, lowest = _lowered(np.array([margin]), designs)
    rates = zip(revolutions_a_day(designs), revolutions_a_day(lowest), strict=True)
    cycles = [
        _cycles_between(slowest, fastest, longest) if slowest <= fastest else []  # NaN has none
        for slowest, fastest in rates
    ]
    owners = np.repeat(np.arange(len(designs)), list(map(len, cycles)))
    rows = designs[owners]
    rows[:, _REPEAT] = np.reshape([cycle for own in cycles for cycle in own], (-1, 2))
    return owners, rows


def _shifted(variation: Variation, designs: np.ndarray) -> Varied:
    """Move the tracks of a variation in longitude, where they hardly slide by themselves.

    Near a cycle of R revolutions in D days the tracks are 1/R of a turn apart, and at x revolutions
    a day they slide by |R - D x| such spacings a day.
    """
    owners, rows = variation(designs)
    revolutions = np.outer(revolutions_a_day(rows), np.arange(1, LONGEST_CYCLE + 1))
    whole = revolutions.round().clip(min=1)
    is_slow = abs(revolutions - whole) * rows[:, [FIELD["days"]]] < FEW_SPACINGS
    slow = np.flatnonzero(is_slow.any(axis=1))
    spacings = 1 / whole[slow, is_slow[slow].argmax(axis=1)]  # turns, in the shortest such cycle

    # At the same local time, a start that is later by a share of a day is as much further west.
    delays = np.outer(spacings, np.arange(1, SHIFTS) / SHIFTS)
    copies = np.repeat(slow, SHIFTS - 1)
    rows = rows[copies]
    rows[:, FIELD["start"]] += delays.ravel()
    return owners[copies], rows


def _in_rounds(numbers: np.ndarray, most_rounds: int) -> list[np.ndarray]:
    """Divide numbers into rounds, each of which spreads over all of them."""
    return [numbers[start::most_rounds] for start in range(min(len(numbers), most_rounds))]


def draw_rounds(question: Question) -> list[Trials]:
    """Return the rounds of trials at a design's own altitude.

    A design that fails one round is spared the rest.
    """
    as_it_is = partial(_lowered, np.zeros(1))
    return [Trials(as_it_is, 1, draws) for draws in _in_rounds(question.draws, DRAW_ROUNDS)]


def margin_rounds(question: Question) -> list[Trials]:
    """Return the trials inside the `altitude_margin`."""
    if question.margin == 0:
        return []
    drops = np.linspace(question.margin, 0, ceil(question.margin / MARGIN_STEP) + 1)[:-1]
    rounds = [
        Trials(partial(_lowered, some), len(some), question.draws)
        for some in _in_rounds(drops, DROP_ROUNDS)
    ]
    longest = LONGEST_CYCLE
    if question.limit < inf:  # any cycle up to the limit may be what decides the wait
        longest = max(longest, ceil(min(question.limit / 24, 365)))
    on_repeats = partial(_on_repeats, question.margin, longest)
    return [*rounds, Trials(on_repeats, len(drops), question.draws)]


def with_tracks_shifted(rounds: list[Trials]) -> list[Trials]:
    """Return further trials, for results that hang on where in longitude the track lies."""
    return [
        Trials(partial(_shifted, trials.variation), SHIFTS * trials.variants, trials.draws)
        for trials in rounds
    ]
