"""Pieces: parts of a lobe's longitudes over which a span of time starts and ends linearly.

The span is most often a gap, from an exit to the next entry. Longitudes are in radians, as the
template counts them. Times are in seconds from the start of the window, in step 0 of the lattice.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Record, Vector, layout
from ..template.lobes import (
    BUFFER_FULL,
    Curve,
    Node,
    Template,
    entry_curve,
    exit_curve,
    find_segment,
    time_on_segment,
)
from .intervals import NO_NEXT_ACCESS, Interval

NEVER = 1e15  # s; so much later ends a gap that has no next access


class Piece(Record):
    """A span of time at each longitude from `west` to `east`."""

    west: float
    east: float
    start: float  # at its west end
    start_slope: float  # s per radian
    end: float
    end_slope: float
    more_copies: float  # for totals: how many more times it counts whole than the piece before


PIECE = layout(Piece)


class Longitudes(NamedTuple):
    """Some of a piece's longitudes. There are none if `west` > `east`."""

    west: float
    east: float


@inline
def start_at(piece: Piece, x: float) -> float:
    """Return when the span starts at longitude x."""
    return piece.start + piece.start_slope * (x - piece.west)


@inline
def end_at(piece: Piece, x: float) -> float:
    """Return when the span ends at longitude x."""
    return piece.end + piece.end_slope * (x - piece.west)


@inline
def _where_negative(part: Longitudes, origin: float, value: float, slope: float) -> Longitudes:
    """Return the longitudes x of a part where value + slope (x - origin) is negative."""
    holds_at_west = value + slope * (part.west - origin) < 0
    holds_at_east = value + slope * (part.east - origin) < 0
    if part.west > part.east or (holds_at_west and holds_at_east):
        return part
    if holds_at_west:
        return Longitudes(part.west, min(origin - value / slope, part.east))
    if holds_at_east:
        return Longitudes(max(origin - value / slope, part.west), part.east)
    return Longitudes(np.inf, -np.inf)


@inline
def starting_before(piece: Piece, part: Longitudes, time: float) -> Longitudes:
    """Return the longitudes of a part where the span starts before a time."""
    return _where_negative(part, piece.west, piece.start - time, piece.start_slope)


@inline
def starting_after(piece: Piece, part: Longitudes, time: float) -> Longitudes:
    """Return the longitudes of a part where the span starts after a time."""
    return _where_negative(part, piece.west, time - piece.start, -piece.start_slope)


@inline
def ending_before(piece: Piece, part: Longitudes, time: float) -> Longitudes:
    """Return the longitudes of a part where the span ends before a time."""
    return _where_negative(part, piece.west, piece.end - time, piece.end_slope)


@inline
def ending_after(piece: Piece, part: Longitudes, time: float) -> Longitudes:
    """Return the longitudes of a part where the span ends after a time."""
    return _where_negative(part, piece.west, time - piece.end, -piece.end_slope)


@inline
def lasting_over(piece: Piece, length: float) -> Longitudes:
    """Return all a piece's longitudes where the span is longer than this."""
    whole = Longitudes(piece.west, piece.east)
    shortfall = length - (piece.end - piece.start)
    return _where_negative(whole, piece.west, shortfall, piece.start_slope - piece.end_slope)


@inline
def part_between(piece: Piece, west: float, east: float) -> Longitudes:
    """Return a piece's longitudes that lie from `west` to `east`."""
    return Longitudes(max(piece.west, west), min(piece.east, east))


@kernel
def append_pieces(
    pieces: Vector[Piece],
    count: int,
    nodes: Vector[Node],
    starts: Curve,
    ends: Curve,
    longitudes: Longitudes,
) -> int:
    """Add the pieces between two curves after the first `count`. Return the new count.

    That is BUFFER_FULL if they do not leave one place free, or if `count` already was.
    """
    x = longitudes.west
    start_node = unsigned(find_segment(nodes, starts.first, starts.end, x - starts.shift))
    end_node = unsigned(find_segment(nodes, ends.first, ends.end, x - ends.shift))
    while x < longitudes.east:
        if count == BUFFER_FULL or count + 1 >= len(pieces):
            return BUFFER_FULL
        start_vertex = nodes[start_node + unsigned(1)].x + starts.shift
        end_vertex = nodes[end_node + unsigned(1)].x + ends.shift
        east = min(min(start_vertex, end_vertex), longitudes.east)
        if east > x:
            piece = pieces[unsigned(count)]
            piece.west = x
            piece.east = east
            piece.start = time_on_segment(nodes[start_node], x - starts.shift) + starts.delay
            piece.start_slope = nodes[start_node].slope
            piece.end = time_on_segment(nodes[end_node], x - ends.shift) + ends.delay
            piece.end_slope = nodes[end_node].slope
            piece.more_copies = 0.0
            count += 1
            x = east
        start_node += unsigned(start_vertex <= end_vertex)
        end_node += unsigned(end_vertex <= start_vertex)
    return count


@inline
def append_gaps(
    pieces: Vector[Piece], count: int, template: Template, interval: Interval, part: Longitudes
) -> int:
    """Do as `append_pieces`, for the gaps over a part of an interval."""
    lobe = template.lobes[unsigned(interval.current_lobe)]
    starts = exit_curve(lobe, 0.0, interval.current_delay)
    if interval.next_lobe == NO_NEXT_ACCESS:
        ends = exit_curve(lobe, 0.0, NEVER)
    else:
        next_lobe = template.lobes[unsigned(interval.next_lobe)]
        delay = interval.current_delay + interval.next_delay
        ends = entry_curve(next_lobe, interval.next_shift, delay)
    return append_pieces(pieces, count, template.nodes, starts, ends, part)
