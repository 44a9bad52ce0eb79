"""The search behind the continuous method: for every longitude of one lobe, which access comes next?

The lobe's longitudes are held as pieces. Passes arrive in order of their earliest entry, and each takes
the longitudes where it enters sooner than the holder so far. "Next" means the earliest entry among
accesses that end later than the lobe's own, so every gap is found exactly once, after the last exit.
"""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import INSTANT, ceil, floor
from ..grid.passes import Lattice
from ..runtime.compiler import Array, Record, allocating, inline, kernel, unsigned
from ..template.outline import HAIR, Template, along, locate

# `source` is the lobe being followed, and `lobe` the one that comes next there (NOBODY, if none does).
PIECE = np.dtype(
    [(name, np.float64) for name in ("west", "east", "shift", "delay", "bound")]
    + [("source", np.int32), ("lobe", np.int32)]
)
# A lobe's turn within each step of the lattice, and its offset in units of the lattice's spacing.
TURN_ORDER = np.dtype(
    [(name, np.float64) for name in ("phase", "east", "width")] + [("steps", np.int64), ("lobe", np.int64)]
)
NOBODY = -1
# Each lobe is followed this far past its tips. Longitudes that are never seen have no exit of their own
# to start from, but they always border on a tip.
OVERHANG = 1e-8
OUT_OF_ROOM = -1


class Search(NamedTuple):
    found: Array  # settled pieces
    contested: Array  # two rows of pieces, read and written in turn
    order: Array
    crossings: Array  # three rows
    hidden: Array  # one flag: some exit lay inside another access, and its piece was dropped


class Curve(NamedTuple):
    first: int
    end: int
    shift: float
    delay: float


class Visitor(NamedTuple):
    """One lobe of one later pass."""

    lobe: int
    shift: float
    delay: float
    wins_ties: bool  # of two accesses that end together, exactly one must count as the later


@allocating
def new_search(room: int) -> Search:
    return Search(
        np.empty(256 * room, PIECE),
        np.empty((2, 128 * room), PIECE),
        np.empty(8 * room, TURN_ORDER),
        np.empty((3, 32 * room)),
        np.zeros(1, np.int64),
    )


@inline
def entry_curve(lobe: Record, shift: float, delay: float) -> Curve:
    return Curve(lobe.entry, lobe.entry_end, shift, delay)


@inline
def exit_curve(lobe: Record, shift: float, delay: float) -> Curve:
    return Curve(lobe.exit, lobe.exit_end, shift, delay)


@kernel
def _crossings(nodes: Array, one: Curve, other: Curve, west: float, east: float, out: Array) -> tuple[bool, int]:
    """Whether `one` starts out later than `other`, and how many times that changes; `out` gets where."""
    i = unsigned(locate(nodes, one.first, one.end, west - one.shift))
    k = unsigned(locate(nodes, other.first, other.end, west - other.shift))
    lead = one.delay - other.delay
    x, difference = west, along(nodes[i], west - one.shift) - along(nodes[k], west - other.shift) + lead
    starts_later, count = difference > 0, 0
    while x < east:
        one_next, other_next = nodes[i + unsigned(1)].x + one.shift, nodes[k + unsigned(1)].x + other.shift
        next_x = min(min(one_next, other_next), east)
        next_difference = along(nodes[i], next_x - one.shift) - along(nodes[k], next_x - other.shift) + lead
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
def _put(
    pieces: Array, count: int, west: float, east: float, lobe: int, shift: float, delay: float, bound: float
) -> int:
    if east - west < HAIR:
        return count
    piece = pieces[unsigned(count)]
    piece.west, piece.east, piece.lobe, piece.shift, piece.delay, piece.bound = (west, east, lobe, shift, delay, bound)
    return count + 1


@inline
def _keep(pieces: Array, count: int, west: float, east: float, piece: Record) -> int:
    return _put(pieces, count, west, east, piece.lobe, piece.shift, piece.delay, piece.bound)


@kernel
def _contest(
    template: Template,
    search: Search,
    source: Record,
    piece: Record,
    visitor: Visitor,
    down_to_entry: bool,
    out: Array,
    count: int,
) -> int:
    """Share out a piece between its holder and a visitor whose times overlap the holder's or the source's."""
    nodes, lobe, crossings = template.nodes, template.lobes[visitor.lobe], search.crossings
    west, east = max(piece.west, lobe.west + visitor.shift), min(piece.east, lobe.east + visitor.shift)
    entry = entry_curve(lobe, visitor.shift, visitor.delay)
    ends_later = leaves_room = beaten = True
    crossings[0, 0] = crossings[1, 0] = crossings[2, 0] = np.inf
    changes = other_changes = last_changes = 0

    if lobe.first_exit + visitor.delay <= source.last_exit + INSTANT:
        own_exit = exit_curve(source, 0.0, -INSTANT if visitor.wins_ties else INSTANT)
        exit = exit_curve(lobe, visitor.shift, visitor.delay)
        ends_later, changes = _crossings(nodes, exit, own_exit, west, east, crossings[0])
        if changes == 0 and not ends_later:
            return _keep(out, count, piece.west, piece.east, piece)
    if lobe.first_entry + visitor.delay <= source.last_exit + INSTANT:
        base = entry_curve(source, 0.0, INSTANT) if down_to_entry else exit_curve(source, 0.0, INSTANT)
        leaves_room, other_changes = _crossings(nodes, entry, base, west, east, crossings[1])
    if piece.lobe != NOBODY and (leaves_room or other_changes != 0):
        holder = entry_curve(template.lobes[piece.lobe], piece.shift, piece.delay - 1e-6)
        beaten, last_changes = _crossings(nodes, holder, entry, west, east, crossings[2])
    if min(changes, other_changes, last_changes) < 0 or count + changes + other_changes + last_changes + 3 > len(out):
        return OUT_OF_ROOM

    held_from, x, i, j, k = piece.west, west, 0, 0, 0
    while x < east:
        next_x = min(crossings[0, i], crossings[1, j], crossings[2, k], east)
        if ends_later and (beaten or not leaves_room):
            count = _keep(out, count, held_from, x, piece)
            held_from = next_x
            if leaves_room:
                bound = min(lobe.last_entry + visitor.delay, piece.bound)
                count = _put(out, count, x, next_x, visitor.lobe, visitor.shift, visitor.delay, bound)
            else:
                search.hidden[0] = 1
        if next_x == crossings[0, i]:
            ends_later, i = not ends_later, i + 1
        elif next_x == crossings[1, j]:
            leaves_room, j = not leaves_room, j + 1
        elif next_x == crossings[2, k]:
            beaten, k = not beaten, k + 1
        x = next_x
    return _keep(out, count, held_from, piece.east, piece)


@kernel
def _order_lobes(template: Template, lattice: Lattice, order: Array) -> float:
    """Sort the lobes by when they open within a step. Returns the longest time that one lasts."""
    longest = 0.0
    for index in range(template.usage[0].lobes):
        lobe = template.lobes[index]
        longest = max(longest, lobe.last_exit - lobe.first_entry)
        steps = floor(lobe.first_entry / lattice.step)
        phase, place = lobe.first_entry - steps * lattice.step, index
        while place > 0 and order[place - 1].phase > phase:
            order[place] = order[place - 1]
            place -= 1
        turn = order[place]
        turn.phase, turn.steps, turn.lobe = phase, steps, index
        turn.east = (lobe.east - steps * lattice.drift) / lattice.spacing
        turn.width = (lobe.east - lobe.west) / lattice.spacing
    return longest


@inline
def _settle(search: Search, found: int, index: int, piece: Record) -> int:
    search.found[unsigned(found)] = piece
    search.found[unsigned(found)].source = index
    return found + 1


@kernel
def find_next_accesses(
    template: Template, lattice: Lattice, search: Search, horizon: float, down_to_entry: bool
) -> int:
    """Fill `search.found`, looking `horizon` seconds past each lobe. Returns the count, or OUT_OF_ROOM.

    A piece is dropped once the next access is known to start before the source's exit, or with
    `down_to_entry` before its entry.
    """
    lobes, order, lobe_count = template.lobes, search.order, template.usage[0].lobes
    longest = _order_lobes(template, lattice, order)
    per_spacing = 1 / lattice.spacing
    drift = lattice.drift * per_spacing
    found = search.hidden[0] = 0
    for index in range(lobe_count):
        source = lobes[index]
        pieces, others = search.contested[0], search.contested[1]
        west, east = source.west - OVERHANG, source.east + OVERHANG
        count = _put(pieces, 0, west, east, NOBODY, 0.0, 0.0, np.inf)
        step = floor((source.first_exit - longest - INSTANT) / lattice.step)
        last_step = give_up = floor((source.last_exit + horizon + INSTANT) / lattice.step)
        while step <= last_step:
            for place in range(lobe_count):
                turn = order[unsigned(place)]
                past_west = step * drift + turn.east - west * per_spacing
                if past_west - np.floor(past_west) > (east - west) * per_spacing + turn.width:
                    continue
                lobe, later = lobes[turn.lobe], step - turn.steps
                delay = later * lattice.step
                if lobe.last_exit + delay < source.first_exit - INSTANT:
                    continue
                opens, shift_base = lobe.first_entry + delay, later * lattice.drift
                first_copy = ceil((west - lobe.east - shift_base) * per_spacing)
                for copy in range(first_copy, floor((east - lobe.west - shift_base) * per_spacing) + 1):
                    rank = later if later != 0 else turn.lobe - index if turn.lobe != index else copy
                    if rank == 0:
                        continue
                    if found + count > len(search.found):
                        return OUT_OF_ROOM
                    shift = shift_base + copy * lattice.spacing
                    left, right, kept = lobe.west + shift, lobe.east + shift, 0
                    for item in range(count):
                        piece = pieces[unsigned(item)]
                        if kept + 3 > len(others):
                            return OUT_OF_ROOM
                        if piece.bound <= opens:
                            found = _settle(search, found, index, piece)
                        elif piece.east <= left or piece.west >= right:
                            others[unsigned(kept)] = piece
                            kept += 1
                        elif piece.lobe == NOBODY and opens > source.last_exit + INSTANT:
                            start, stop = max(piece.west, left), min(piece.east, right)
                            kept = _keep(others, kept, piece.west, start, piece)
                            kept = _put(others, kept, start, stop, turn.lobe, shift, delay, lobe.last_entry + delay)
                            kept = _keep(others, kept, stop, piece.east, piece)
                        else:
                            visitor = Visitor(turn.lobe, shift, delay, rank > 0)
                            kept = _contest(template, search, source, piece, visitor, down_to_entry, others, kept)
                            if kept < 0:
                                return OUT_OF_ROOM
                    pieces, others, count = others, pieces, kept
                latest = -np.inf
                for item in range(count):
                    latest = max(latest, pieces[unsigned(item)].bound)
                if count == 0:
                    last_step = step
                    break
                west, east = pieces[0].west, pieces[count - 1].east
                last_step = give_up if latest == np.inf else min(give_up, floor(latest / lattice.step))
            step += 1
        if found + count > len(search.found):
            return OUT_OF_ROOM
        for item in range(count):
            found = _settle(search, found, index, pieces[item])
    return found
