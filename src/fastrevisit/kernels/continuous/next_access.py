"""The search behind the continuous method: for every longitude of one lobe, which access comes next?

The lobe's longitudes are held as pieces. Passes arrive in order of their earliest entry, and each takes
the longitudes where it enters sooner than the holder so far. "Next" means the earliest entry among
accesses that end later than the lobe's own, so every gap is found exactly once, after the last exit.
Each turn of the roster is the source once, and times and longitudes are then those of its lobe in the template.
"""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import ceil, floor
from ..runtime.compiler import inline
from ..runtime.lanes import FULL_TURN, LANES, lanes_within, lowest_lane
from ..runtime.linking import Interface
from ..runtime.primitives import unsigned
from ..runtime.units import INSTANT
from ..template.lobes import NEGLIGIBLE_WIDTH, Lobe, Template, new_template
from .intervals import NOBODY, OUT_OF_ROOM, Piece, Search, Visitor, keep, new_search, put
from .overlaps import contest
from .schedule import Roster, Turn, as_angle, first_turn_from, new_roster

# Each lobe is followed this far past its tips. Longitudes that are never seen have no exit of their own
# to start from, but they always border on a tip.
OVERHANG = 1e-8
ROUNDING = 2 * LANES  # the most by which an angle of the roster is out


class Front(NamedTuple):
    """The pieces of one source that a later pass could still take."""

    pieces: int  # how many, or OUT_OF_ROOM
    row: int  # of `search.contested`
    west: float
    east: float
    until: float  # no pass that opens later can


@inline
def _settle(search: Search, own: Turn, piece: Piece) -> None:
    place = unsigned(search.progress[0].found)
    search.found[place] = piece
    search.found[place].source, search.found[place].source_delay = own.lobe, own.delay
    search.progress[0].found += 1


@inline
def _offer(template: Template, search: Search, own: Turn, front: Front, visitor: Visitor) -> int:
    """Write the front's other row as the visitor leaves it. Returns the count there, or OUT_OF_ROOM."""
    source, lobe = template.lobes[unsigned(own.lobe)], template.lobes[unsigned(visitor.lobe)]
    pieces, out = search.contested[unsigned(front.row)], search.contested[unsigned(1 - front.row)]
    west, east, opens = (
        lobe.west + visitor.shift,
        lobe.east + visitor.shift,
        lobe.first_entry + visitor.delay,
    )
    kept = 0 if search.progress[0].found + front.pieces <= len(search.found) else OUT_OF_ROOM
    for item in range(front.pieces):
        piece = pieces[unsigned(item)]
        if not 0 <= kept <= len(out) - 3:
            return OUT_OF_ROOM
        if piece.bound <= opens and visitor.in_order:
            _settle(search, own, piece)
        elif piece.east <= west or piece.west >= east:
            out[unsigned(kept)] = piece
            kept += 1
        elif piece.lobe == NOBODY and opens > source.last_exit + INSTANT:
            start, stop, bound = (
                max(piece.west, west),
                min(piece.east, east),
                lobe.last_entry + visitor.delay,
            )
            kept = keep(out, kept, piece.west, start, piece)
            kept = put(out, kept, start, stop, visitor.lobe, visitor.shift, visitor.delay, bound)
            kept = keep(out, kept, stop, piece.east, piece)
        else:
            kept = contest(template, search, source, piece, visitor, out, kept)
    return kept


@inline
def _narrowed(search: Search, front: Front) -> Front:
    """The front with its extent and its last time brought up to date."""
    if front.pieces <= 0:
        return Front(front.pieces, front.row, np.inf, -np.inf, -np.inf)
    pieces, latest = search.contested[unsigned(front.row)], -np.inf
    for item in range(front.pieces):
        latest = max(latest, pieces[unsigned(item)].bound)
    return Front(
        front.pieces,
        front.row,
        pieces[0].west,
        pieces[front.pieces - 1].east,
        min(latest, front.until),
    )


@inline
def _take_end(search: Search, own: Turn, front: Front, visitor: Visitor, lobe: Lobe) -> Front:
    """Settle the end of a front of one unheld piece that a visitor covers, where nothing can take it back."""
    piece, progress = search.contested[unsigned(front.row), 0], search.progress[0]
    start, stop = (
        max(front.west, lobe.west + visitor.shift),
        min(front.east, lobe.east + visitor.shift),
    )
    taken = search.found[unsigned(progress.found)]
    taken.source, taken.source_delay, bound = own.lobe, own.delay, lobe.last_entry + visitor.delay
    progress.found = put(
        search.found, progress.found, start, stop, visitor.lobe, visitor.shift, visitor.delay, bound
    )
    west, east = (stop, front.east) if start == front.west else (front.west, start)
    piece.west, piece.east = west, east
    return (
        Front(1, front.row, west, east, front.until)
        if east - west >= NEGLIGIBLE_WIDTH
        else Front(0, front.row, west, east, -np.inf)
    )


@inline
def _is_unrivalled(roster: Roster, lobe: Lobe, place: int) -> bool:
    """Whether a turn has entered everywhere before the next one opens."""
    pattern, turns = roster.pattern[0], roster.turns
    following = (
        turns[unsigned(place + 1)].opens
        if place + 1 < pattern.turns
        else turns[0].opens + pattern.step
    )
    return lobe.last_entry + turns[unsigned(place)].delay <= following


@inline
def _visit(
    template: Template,
    roster: Roster,
    search: Search,
    origin: int,
    front: Front,
    step: int,
    place: int,
    in_order: bool,
) -> Front:
    """Offer the front to all the simultaneous passes of one turn."""
    pattern, own, turn = (
        roster.pattern[0],
        roster.turns[unsigned(origin)],
        roster.turns[unsigned(place)],
    )
    shift, delay = (
        turn.shift - own.shift + step * pattern.drift,
        turn.delay - own.delay + step * pattern.step,
    )
    source, lobe = template.lobes[unsigned(own.lobe)], template.lobes[unsigned(turn.lobe)]
    first_lap = ceil((front.west - lobe.east - shift) * pattern.per_spacing)
    last_lap = floor((front.east - lobe.west - shift) * pattern.per_spacing)
    if first_lap > last_lap or lobe.last_exit + delay < source.first_exit - INSTANT:
        return front
    # Where passes come one at a time, nearly every visit is of this kind.
    visitor = Visitor(turn.lobe, shift + first_lap * pattern.spacing, delay, True, in_order)
    if (
        (front.pieces == 1)
        & (search.contested[unsigned(front.row), 0].lobe == NOBODY)
        & (first_lap == last_lap)
        & ((lobe.west + visitor.shift <= front.west) | (lobe.east + visitor.shift >= front.east))
        & (lobe.first_entry + delay > source.last_exit + INSTANT)
        & in_order
        & _is_unrivalled(roster, lobe, place)
        & (search.progress[0].found < len(search.found))
    ):
        return _take_end(search, own, front, visitor, lobe)
    for lap in range(first_lap, last_lap + 1):
        rank = step if step != 0 else place - origin if place != origin else lap
        if rank != 0 and front.pieces > 0:
            kept = _offer(
                template,
                search,
                own,
                front,
                Visitor(turn.lobe, shift + lap * pattern.spacing, delay, rank > 0, in_order),
            )
            front = Front(kept, 1 - front.row, front.west, front.east, front.until)
    return _narrowed(search, front)


@inline
def _could_meet(roster: Roster, own: Turn, front: Front, step: int, place: int) -> int:
    """A mask of the LANES turns from this one on that may reach the front."""
    pattern = roster.pattern[0]
    offset = (
        as_angle((step * pattern.drift - own.shift - front.west) * pattern.per_spacing) + ROUNDING
    )
    reach = (
        int((front.east - front.west + pattern.widest) * pattern.per_spacing * FULL_TURN)
        + 2 * ROUNDING
    )
    return lanes_within(roster.ahead, place, offset, min(reach, FULL_TURN - 1))


@inline
def _scan(
    template: Template, roster: Roster, search: Search, origin: int, front: Front, in_order: bool
) -> Front:
    """Offer the front to the turns in order, until none can take any more; or else only to the source's next few."""
    pattern, turns, own = roster.pattern[0], roster.turns, roster.turns[unsigned(origin)]
    source, count, per_count = template.lobes[unsigned(own.lobe)], pattern.turns, 1 / pattern.turns
    meets_itself = source.east - source.west >= pattern.spacing - 3 * OVERHANG
    step, place = 0, origin
    if in_order:
        step, place = first_turn_from(
            roster, source.first_exit + own.delay - pattern.longest - 2 * INSTANT
        )
    row_steps = int((LANES + 0.5) * per_count)  # dividing whole numbers is slow
    while turns[unsigned(place)].opens + step * pattern.step <= front.until + own.delay:
        mask = _could_meet(roster, own, front, step, place)
        while mask:
            index, mask = place + lowest_lane(mask), mask & (mask - 1)
            later = int((index + 0.5) * per_count)
            index, later = index - later * count, step + later
            if turns[unsigned(index)].opens + later * pattern.step > front.until + own.delay:
                return front
            if later != 0 or index != origin or meets_itself:
                front = _visit(template, roster, search, origin, front, later, index, in_order)
        if not in_order:
            break
        step, place = step + row_steps, place + LANES - row_steps * count
        if place >= count:
            step, place = step + 1, place - count
    return front


@inline
def _follow(
    template: Template, roster: Roster, search: Search, origin: int, horizon: float
) -> Front:
    """Offer one turn's longitudes to the others."""
    pattern, source = (
        roster.pattern[0],
        template.lobes[unsigned(roster.turns[unsigned(origin)].lobe)],
    )
    west, east = source.west - OVERHANG, source.east + OVERHANG
    pieces = put(search.contested[0], 0, west, east, NOBODY, 0.0, 0.0, np.inf)
    front = Front(pieces, 0, west, east, source.last_exit + horizon + INSTANT)
    # In a crowd, the next few hide most of the source, which makes the many before it cheap to meet.
    crowded = pattern.longest * pattern.per_step * pattern.turns > LANES
    for scan in range(0 if crowded else 1, 2):
        front = _scan(template, roster, search, origin, front, scan == 1)
    return front


def search_every_lobe(template: Template, roster: Roster, search: Search, horizon: float) -> None:
    progress = search.progress[0]
    for origin in range(roster.pattern[0].turns):
        front = _follow(template, roster, search, origin, horizon)
        if front.pieces < 0 or progress.found + front.pieces > len(search.found):
            progress.found = OUT_OF_ROOM
            return
        for item in range(front.pieces):
            _settle(search, roster.turns[origin], search.contested[front.row, item])


SEARCH_EVERY_LOBE = Interface(new_template(1), new_roster(1), new_search(1), 0.0)
_call_search_every_lobe = SEARCH_EVERY_LOBE.call


@inline
def find_next_accesses(
    next_access_search: int,
    template: Template,
    roster: Roster,
    search: Search,
    horizon: float,
    down_to_entry: bool,
) -> int:
    """Fill `search.found`, looking `horizon` seconds past each lobe. Returns the count, or OUT_OF_ROOM.

    A piece is dropped once the next access is known to start before the source's exit, or with
    `down_to_entry` before its entry.
    """
    progress = search.progress[0]
    progress.found, progress.hidden, progress.down_to_entry = 0, 0, down_to_entry
    _call_search_every_lobe(next_access_search, (template, roster, search, horizon))
    return progress.found
