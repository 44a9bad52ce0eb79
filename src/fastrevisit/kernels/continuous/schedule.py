"""A design as the search sees it: copies of the template's lobes, which take turns in each step of one lattice."""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import floor
from ..runtime.compiler import allocating, inline
from ..runtime.lanes import FULL_TURN, LANES
from ..runtime.primitives import unsigned
from ..runtime.types import Record, Vector, layout
from ..template.lattice import Lattice
from ..template.lobes import Template


class Turn(Record):
    """One copy of one lobe, in the pass that opens during step 0."""

    opens: float
    shift: float
    delay: float
    lobe: int


class Pattern(Record):
    step: float  # these three are the lattice's
    drift: float
    spacing: float
    per_step: float  # these two spare the search its divisions
    per_spacing: float
    longest: float  # that any lobe lasts
    widest: float
    turns: int  # this counts on past the room, to show the need
    unproven: int  # a limit on the Sun may cut some lobe, so the passes are not alike


TURN_ORDER, PATTERN = layout(Turn), layout(Pattern)


class Roster(NamedTuple):
    turns: Vector[Turn]  # in order of opening, once the roster is finished
    ahead: Vector[
        int
    ]  # their east tips within the spacing, running on into later steps for a row of lanes
    pattern: Vector[Pattern]  # one item


@allocating
def new_roster(buffer_scale: int) -> Roster:
    return Roster(
        np.empty(64 * buffer_scale + 1, TURN_ORDER),
        np.empty(64 * buffer_scale + LANES, np.uint32),
        np.empty(1, PATTERN),
    )


@inline
def start_roster(roster: Roster, lattice: Lattice) -> None:
    pattern = roster.pattern[0]
    pattern.step, pattern.drift, pattern.spacing = lattice.step, lattice.drift, lattice.spacing
    pattern.per_step, pattern.per_spacing = 1 / lattice.step, 1 / lattice.spacing
    pattern.longest, pattern.widest, pattern.turns, pattern.unproven = 0.0, 0.0, 0, 0


@inline
def is_full(roster: Roster) -> bool:
    """Sorting needs the last place."""
    return roster.pattern[0].turns >= len(roster.turns)


@inline
def add_turn(roster: Roster, template: Template, number: int, shift: float, delay: float) -> None:
    pattern, lobe = roster.pattern[0], template.lobes[unsigned(number)]
    turn = roster.turns[unsigned(min(pattern.turns, len(roster.turns) - 1))]
    steps = np.floor((lobe.first_entry + delay) * pattern.per_step)
    turn.lobe, turn.shift, turn.delay = (
        number,
        shift - steps * pattern.drift,
        delay - steps * pattern.step,
    )
    turn.opens, pattern.widest = (
        lobe.first_entry + turn.delay,
        max(pattern.widest, lobe.east - lobe.west),
    )
    pattern.longest = max(pattern.longest, lobe.last_exit - lobe.first_entry)
    pattern.turns += 1


@inline
def _sort(turns: Vector[Turn], count: int) -> None:
    """Shell's sort, which serves two turns as well as thousands."""
    stride = count
    while stride > 1:
        stride = (stride + 1) // 3
        for index in range(stride, count):
            place, turns[count] = index, turns[index]
            while place >= stride and turns[place - stride].opens > turns[count].opens:
                turns[place] = turns[place - stride]
                place -= stride
            turns[place] = turns[count]


@inline
def as_angle(spacings: float) -> int:
    return int((spacings - np.floor(spacings)) * FULL_TURN)


@inline
def finish_roster(roster: Roster, template: Template) -> None:
    pattern, ahead = roster.pattern[0], roster.ahead
    if is_full(roster) or pattern.turns == 0:
        return
    count, per_spacing = pattern.turns, pattern.per_spacing
    _sort(roster.turns, count)
    drift = as_angle(pattern.drift * per_spacing)
    for place in range(count):
        turn = roster.turns[place]
        index, east = (
            place,
            as_angle((template.lobes[unsigned(turn.lobe)].east + turn.shift) * per_spacing),
        )
        while index < count + LANES:
            ahead[unsigned(index)] = east & (FULL_TURN - 1)
            index, east = index + count, east + drift


@inline
def list_one_copy(roster: Roster, template: Template, lattice: Lattice) -> None:
    """The roster of a delta pattern, or of one satellite."""
    start_roster(roster, lattice)
    for number in range(template.usage[0].lobes):
        add_turn(roster, template, number, 0.0, 0.0)
    finish_roster(roster, template)


@inline
def first_turn_from(roster: Roster, time: float) -> tuple[int, int]:
    """The step, and the place in it, of the first turn to open at or after a time."""
    pattern = roster.pattern[0]
    step = floor(time * pattern.per_step)
    within, low, high = time - step * pattern.step, 0, pattern.turns
    while low < high:
        middle = (low + high) >> 1
        low, high = (
            (middle + 1, high) if roster.turns[unsigned(middle)].opens < within else (low, middle)
        )
    return (step, low) if low < pattern.turns else (step + 1, 0)
