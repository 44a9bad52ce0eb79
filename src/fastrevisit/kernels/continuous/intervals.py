"""Pieces of a lobe's longitudes, each with the access that comes next there, and room to search for them."""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline
from ..runtime.primitives import unsigned
from ..runtime.types import Matrix, Record, Vector, layout
from ..template.lobes import NEGLIGIBLE_WIDTH

NOBODY = -1
OUT_OF_ROOM = -1


class Piece(Record):
    west: float
    east: float
    shift: float  # these two place the pass that comes next, from the source's
    delay: float
    bound: float  # that pass enters no later than this
    source_delay: float  # which places the source's own pass in the window
    source: int  # the lobe being followed
    lobe: int  # the one that comes next here, or NOBODY


class Progress(Record):
    found: int
    down_to_entry: (
        int  # keep a piece unless the next access starts before the source's entry, not its exit
    )
    hidden: int  # some exit lay inside another access, and its piece was dropped


PIECE, PROGRESS = layout(Piece, np.int32), layout(Progress)


class Search(NamedTuple):
    found: Vector[Piece]  # settled pieces
    contested: Matrix[Piece]  # two rows, read and written in turn
    crossings: Matrix[float]
    progress: Vector[Progress]  # one item


class Visitor(NamedTuple):
    """One lobe of one later pass."""

    lobe: int
    shift: float
    delay: float
    wins_ties: bool  # of two accesses that end together, exactly one must count as the later
    in_order: bool  # every pass that opens earlier has had its visit


@allocating
def new_search(buffer_scale: int) -> Search:
    return Search(
        np.empty(512 * buffer_scale, PIECE),
        np.empty((2, 128 * buffer_scale), PIECE),
        np.empty((3, 32 * buffer_scale)),
        np.empty(1, PROGRESS),
    )


@inline
def put(
    pieces: Vector[Piece],
    count: int,
    west: float,
    east: float,
    lobe: int,
    shift: float,
    delay: float,
    bound: float,
) -> int:
    if east - west < NEGLIGIBLE_WIDTH:
        return count
    piece = pieces[unsigned(count)]
    piece.west, piece.east, piece.lobe, piece.shift, piece.delay, piece.bound = (
        west,
        east,
        lobe,
        shift,
        delay,
        bound,
    )
    return count + 1


@inline
def keep(pieces: Vector[Piece], count: int, west: float, east: float, piece: Piece) -> int:
    return put(pieces, count, west, east, piece.lobe, piece.shift, piece.delay, piece.bound)
