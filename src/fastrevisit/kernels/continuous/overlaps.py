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
from .intervals import NOBODY, OUT_OF_ROOM, Piece, Search, Visitor, keep, put

# Three things can hold of the visitor at a longitude. Each has a row of the longitudes where it changes.
ENDS_LATER, LEAVES_ROOM, BEATS_HOLDER = range(3)
TIE = 1e-6  # seconds. Any wider, and of three satellites in close formation each could end after another


@kernel
def _crossings(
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
                return starts_later, OUT_OF_ROOM
            out[count] = x + (next_x - x) * difference / (difference - next_difference)
            count += 1
        x, difference = next_x, next_difference
        i += unsigned(one_next <= other_next)
        k += unsigned(other_next <= one_next)
    out[count] = np.inf
    return starts_later, count


@inline
def _compare(
    template: Template,
    search: Search,
    source: Lobe,
    piece: Piece,
    visitor: Visitor,
    west: float,
    east: float,
) -> tuple[tuple[bool, bool, bool], int]:
    """Which of the three hold at `west`, and how many changes follow; OUT_OF_ROOM if too many."""
    nodes, lobe, crossings = template.nodes, template.lobes[visitor.lobe], search.crossings
    entry = entry_curve(lobe, visitor.shift, visitor.delay)
    ends_later = leaves_room = beats_holder = True
    crossings[ENDS_LATER, 0] = crossings[LEAVES_ROOM, 0] = crossings[BEATS_HOLDER, 0] = np.inf
    changes = other_changes = last_changes = 0
    if lobe.first_exit + visitor.delay <= source.last_exit + INSTANT:
        own_exit = exit_curve(source, 0.0, -TIE if visitor.wins_ties else TIE)
        exit = exit_curve(lobe, visitor.shift, visitor.delay)
        ends_later, changes = _crossings(nodes, exit, own_exit, west, east, crossings[ENDS_LATER])
        if changes == 0 and not ends_later:
            return (False, True, True), 0
    if lobe.first_entry + visitor.delay <= source.last_exit + INSTANT:
        deep = search.progress[0].down_to_entry
        base = entry_curve(source, 0.0, INSTANT) if deep else exit_curve(source, 0.0, INSTANT)
        leaves_room, other_changes = _crossings(
            nodes, entry, base, west, east, crossings[LEAVES_ROOM]
        )
    if piece.lobe != NOBODY and (leaves_room or other_changes != 0):
        holder = entry_curve(template.lobes[piece.lobe], piece.shift, piece.delay - TIE)
        beats_holder, last_changes = _crossings(
            nodes, holder, entry, west, east, crossings[BEATS_HOLDER]
        )
    fits = min(changes, other_changes, last_changes) >= 0
    return (
        ends_later,
        leaves_room,
        beats_holder,
    ), changes + other_changes + last_changes if fits else OUT_OF_ROOM


@kernel
def contest(
    template: Template,
    search: Search,
    source: Lobe,
    piece: Piece,
    visitor: Visitor,
    out: Vector[Piece],
    count: int,
) -> int:
    """Append the piece's parts to `out`, leaving out those where there is no gap. Returns the new count."""
    lobe, crossings = template.lobes[visitor.lobe], search.crossings
    x, east = max(piece.west, lobe.west + visitor.shift), min(piece.east, lobe.east + visitor.shift)
    (ends_later, leaves_room, beats_holder), changes = _compare(
        template, search, source, piece, visitor, x, east
    )
    if changes < 0 or count + changes + 3 > len(out):
        return OUT_OF_ROOM
    held_from, bound, i, j, k = (
        piece.west,
        min(lobe.last_entry + visitor.delay, piece.bound),
        0,
        0,
        0,
    )
    while x < east:
        next_x = min(
            crossings[ENDS_LATER, i], crossings[LEAVES_ROOM, j], crossings[BEATS_HOLDER, k], east
        )
        if ends_later and (beats_holder or not leaves_room):
            count, held_from = keep(out, count, held_from, x, piece), next_x
            if leaves_room:
                count = put(
                    out, count, x, next_x, visitor.lobe, visitor.shift, visitor.delay, bound
                )
            else:
                search.progress[0].hidden = 1
        if next_x == crossings[ENDS_LATER, i]:
            ends_later, i = not ends_later, i + 1
        elif next_x == crossings[LEAVES_ROOM, j]:
            leaves_room, j = not leaves_room, j + 1
        elif next_x == crossings[BEATS_HOLDER, k]:
            beats_holder, k = not beats_holder, k + 1
        x = next_x
    return keep(out, count, held_from, piece.east, piece)
