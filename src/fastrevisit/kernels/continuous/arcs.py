"""The longitudes that some arcs cover, in all their recurrences. Angles are in radians.

An arc recurs one drift further east at each step, on a circle that is one spacing long. A *block*
is 2ⁿ recurrences in a row, and any number of them is two blocks that overlap. Joining a set of
longitudes with a shifted copy of itself doubles every block in it. So all of them are added in as
many rounds as the longest has bits. See "A deadline" in kernels/README.md.
"""

from typing import NamedTuple

import numpy as np

from ..geometry.stretches import STRETCH, Stretch, sort_by_west
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Record, Vector, layout
from ..template.lobes import BUFFER_FULL, NEGLIGIBLE_WIDTH


class RecurringArc(Record):
    """Some longitudes in step 0, and the steps in which they count."""

    west: float
    east: float
    first_step: int
    end_step: int


RECURRING_ARC = layout(RecurringArc)


class Arcs(NamedTuple):
    """The arrays in which arcs are joined. The last three hold arcs from west to east."""

    recurring: Vector[RecurringArc]
    covered: Vector[Stretch]  # the result
    added: Vector[Stretch]
    joined: Vector[Stretch]


@allocating
def new_arcs(capacity: int) -> Arcs:
    """Allocate for so many arcs."""
    return Arcs(
        recurring=np.empty(capacity, RECURRING_ARC),
        covered=np.empty(capacity, STRETCH),
        added=np.empty(capacity, STRETCH),
        joined=np.empty(capacity, STRETCH),
    )


@inline
def append_recurring(
    arcs: Arcs, count: int, west: float, east: float, first_step: int, end_step: int
) -> int:
    """Add an arc after the first `count`, or extend the last. Return the count, or BUFFER_FULL."""
    if count == BUFFER_FULL or count == len(arcs.recurring):
        return BUFFER_FULL
    if end_step <= first_step:
        return count
    if count > 0:
        last = arcs.recurring[unsigned(count - 1)]
        has_same_steps = last.first_step == first_step and last.end_step == end_step
        if has_same_steps and abs(last.east - west) <= NEGLIGIBLE_WIDTH:
            last.east = east
            return count
    arc = arcs.recurring[unsigned(count)]
    arc.west = west
    arc.east = east
    arc.first_step = first_step
    arc.end_step = end_step
    return count + 1


@kernel
def cover(arcs: Arcs, recurring_count: int, drift: float, spacing: float) -> int:
    """Fill `arcs.covered`, from 0 to the spacing. Return how many arcs it has, or BUFFER_FULL."""
    if 4 * recurring_count >= len(arcs.added):  # each has two blocks, which may wrap around
        return BUFFER_FULL
    most_steps = 0
    for index in range(recurring_count):
        arc = arcs.recurring[unsigned(index)]
        most_steps = max(most_steps, arc.end_step - arc.first_step)
    block_steps = 1
    while 2 * block_steps <= most_steps:
        block_steps *= 2

    count = 0
    while True:
        added_count = _list_blocks(arcs, recurring_count, block_steps, drift, spacing)
        count = _join(arcs, count, added_count)
        if count == BUFFER_FULL or block_steps == 1 or _is_whole(arcs, count, spacing):
            return count
        block_steps //= 2
        added_count = _list_shifted(arcs, count, block_steps * drift % spacing, spacing)
        count = _join(arcs, count, added_count)
        if count == BUFFER_FULL:
            return count


@inline
def _is_whole(arcs: Arcs, count: int, spacing: float) -> bool:
    """Return whether the first `count` covered arcs are the whole circle."""
    first = arcs.covered[0]
    return count == 1 and first.east - first.west >= spacing - 2 * NEGLIGIBLE_WIDTH


@inline
def _append(stretches: Vector[Stretch], count: int, west: float, east: float) -> int:
    """Write an arc after the first `count`, and return the new count."""
    stretch = stretches[unsigned(count)]
    stretch.west = west
    stretch.east = east
    return count + 1


@inline
def _list_blocks(
    arcs: Arcs, recurring_count: int, block_steps: int, drift: float, spacing: float
) -> int:
    """Fill `arcs.added` with the first arc of each block of this length. Return how many."""
    count = 0
    for index in range(recurring_count):
        arc = arcs.recurring[unsigned(index)]
        if not block_steps <= arc.end_step - arc.first_step < 2 * block_steps:
            continue
        for step in (arc.first_step, arc.end_step - block_steps):
            west = (arc.west + step * drift) % spacing
            east = west + arc.east - arc.west
            count = _append(arcs.added, count, west, min(east, spacing))
            if east > spacing:
                count = _append(arcs.added, count, 0.0, min(east - spacing, spacing))
    sort_by_west(arcs.added, 0, count)
    return count


@inline
def _list_shifted(arcs: Arcs, covered_count: int, shift: float, spacing: float) -> int:
    """Fill `arcs.added` with the covered arcs, moved east by under a spacing. Return how many."""
    count = 0
    for offset in (shift - spacing, shift):  # those that wrap around come first
        for index in range(covered_count):
            west = max(arcs.covered[unsigned(index)].west + offset, 0.0)
            east = min(arcs.covered[unsigned(index)].east + offset, spacing)
            if west < east:
                count = _append(arcs.added, count, west, east)
    return count


@kernel
def _join(arcs: Arcs, covered_count: int, added_count: int) -> int:
    """Merge the added arcs into the covered ones. Return the new count, or BUFFER_FULL."""
    if added_count == 0:
        return covered_count
    if covered_count + added_count >= len(arcs.joined):
        return BUFFER_FULL
    next_covered = 0
    next_added = 0
    count = 0
    for _ in range(covered_count + added_count):
        covered = arcs.covered[unsigned(next_covered)]
        added = arcs.added[unsigned(next_added)]
        takes_covered = next_covered < covered_count
        if takes_covered and next_added < added_count:
            takes_covered = covered.west <= added.west
        if takes_covered:
            arc = covered
            next_covered += 1
        else:
            arc = added
            next_added += 1

        last = arcs.joined[unsigned(max(count - 1, 0))]
        if count > 0 and arc.west <= last.east + NEGLIGIBLE_WIDTH:
            last.east = max(last.east, arc.east)
        else:
            count = _append(arcs.joined, count, arc.west, arc.east)
    for index in range(count):
        arcs.covered[unsigned(index)] = arcs.joined[unsigned(index)]
    return count
