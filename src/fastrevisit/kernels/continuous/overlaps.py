"""Sharing out a piece between its holder and a visitor whose times overlap the holder's or the source's."""

import numpy as np

from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Vector
from ..runtime.units import INSTANT
from ..template.lobes import (
    Curve,
    Lobe,
    Node,
    Template,
    entry_curve,
    exit_curve,
    find_segment,
    time_on_segment,
)
from .intervals import (
    BUFFER_FULL,
    NO_NEXT_ACCESS,
    Candidate,
    Interval,
    SearchBuffers,
    append_interval,
    append_part,
)

# Three things can hold of the visitor at a longitude. Each has a row of the longitudes where it changes.
ENDS_LATER, LEAVES_GAP, ENTERS_SOONER = range(3)
TIE = 1e-6  # seconds. Any wider, and of three satellites in close formation each could end after another


@kernel
def _find_crossings(
    nodes: Vector[Node], one: Curve, other: Curve, west: float, east: float, out: Vector[float]
) -> tuple[bool, int]:
    """Whether `one` starts out later than `other`, and how many times that changes; `out` gets where."""
    i = unsigned(find_segment(nodes, one.first, one.end, west - one.shift))
    k = unsigned(find_segment(nodes, other.first, other.end, west - other.shift))
    lead = one.delay - other.delay
    x, difference = (
        west,
        time_on_segment(nodes[i], west - one.shift)
        - time_on_segment(nodes[k], west - other.shift)
        + lead,
    )
    starts_later, count = difference > 0, 0
    while x < east:
        one_next, other_next = (
            nodes[i + unsigned(1)].x + one.shift,
            nodes[k + unsigned(1)].x + other.shift,
        )
        next_x = min(min(one_next, other_next), east)
        next_difference = (
            time_on_segment(nodes[i], next_x - one.shift)
            - time_on_segment(nodes[k], next_x - other.shift)
            + lead
        )
        if (next_difference > 0) != (difference > 0):
            if count == len(out) - 1:
                return starts_later, BUFFER_FULL
            out[count] = x + (next_x - x) * difference / (difference - next_difference)
            count += 1
        x, difference = next_x, next_difference
        i += unsigned(one_next <= other_next)
        k += unsigned(other_next <= one_next)
    out[count] = np.inf
    return starts_later, count


@inline
def _compare_curves(
    template: Template,
    search: SearchBuffers,
    current_lobe: Lobe,
    interval: Interval,
    candidate: Candidate,
    west: float,
    east: float,
) -> tuple[tuple[bool, bool, bool], int]:
    """Which of the three hold at `west`, and how many changes follow; OUT_OF_ROOM if too many."""
    nodes, lobe, crossings = template.nodes, template.lobes[candidate.lobe], search.crossings
    entry = entry_curve(lobe, candidate.shift, candidate.delay)
    ends_later = leaves_gap = enters_sooner = True
    crossings[ENDS_LATER, 0] = crossings[LEAVES_GAP, 0] = crossings[ENTERS_SOONER, 0] = np.inf
    changes = other_changes = last_changes = 0
    if lobe.first_exit + candidate.delay <= current_lobe.last_exit + INSTANT:
        own_exit = exit_curve(current_lobe, 0.0, -TIE if candidate.wins_ties else TIE)
        exit = exit_curve(lobe, candidate.shift, candidate.delay)
        ends_later, changes = _find_crossings(
            nodes, exit, own_exit, west, east, crossings[ENDS_LATER]
        )
        if changes == 0 and not ends_later:
            return (False, True, True), 0
    if lobe.first_entry + candidate.delay <= current_lobe.last_exit + INSTANT:
        deep = search.state[0].down_to_entry
        base = (
            entry_curve(current_lobe, 0.0, INSTANT)
            if deep
            else exit_curve(current_lobe, 0.0, INSTANT)
        )
        leaves_gap, other_changes = _find_crossings(
            nodes, entry, base, west, east, crossings[LEAVES_GAP]
        )
    if interval.next_lobe != NO_NEXT_ACCESS and (leaves_gap or other_changes != 0):
        holder = entry_curve(
            template.lobes[interval.next_lobe], interval.next_shift, interval.next_delay - TIE
        )
        enters_sooner, last_changes = _find_crossings(
            nodes, holder, entry, west, east, crossings[ENTERS_SOONER]
        )
    fits = min(changes, other_changes, last_changes) >= 0
    return (
        ends_later,
        leaves_gap,
        enters_sooner,
    ), changes + other_changes + last_changes if fits else BUFFER_FULL


@kernel
def resolve_overlap(
    template: Template,
    search: SearchBuffers,
    current_lobe: Lobe,
    interval: Interval,
    candidate: Candidate,
    out: Vector[Interval],
    count: int,
) -> int:
    """Append the piece's parts to `out`, leaving out those where there is no gap. Returns the new count."""
    lobe, crossings = template.lobes[candidate.lobe], search.crossings
    x, east = (
        max(interval.west, lobe.west + candidate.shift),
        min(interval.east, lobe.east + candidate.shift),
    )
    (ends_later, leaves_gap, enters_sooner), changes = _compare_curves(
        template, search, current_lobe, interval, candidate, x, east
    )
    if changes < 0 or count + changes + 3 > len(out):
        return BUFFER_FULL
    held_from, bound, i, j, k = (
        interval.west,
        min(lobe.last_entry + candidate.delay, interval.latest_entry),
        0,
        0,
        0,
    )
    while x < east:
        next_x = min(
            crossings[ENDS_LATER, i], crossings[LEAVES_GAP, j], crossings[ENTERS_SOONER, k], east
        )
        if ends_later and (enters_sooner or not leaves_gap):
            count, held_from = append_part(out, count, held_from, x, interval), next_x
            if leaves_gap:
                count = append_interval(
                    out, count, x, next_x, candidate.lobe, candidate.shift, candidate.delay, bound
                )
            else:
                search.state[0].dropped_any = 1
        if next_x == crossings[ENDS_LATER, i]:
            ends_later, i = not ends_later, i + 1
        elif next_x == crossings[LEAVES_GAP, j]:
            leaves_gap, j = not leaves_gap, j + 1
        elif next_x == crossings[ENTERS_SOONER, k]:
            enters_sooner, k = not enters_sooner, k + 1
        x = next_x
    return append_part(out, count, held_from, interval.east, interval)
