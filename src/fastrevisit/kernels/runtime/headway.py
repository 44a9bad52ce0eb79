"""How far a worker is through its design, for a person who waits. No result depends on it.

The grid counts a circle in *pieces*: blocks of sites, or single satellites. All workers write the
same counters, so these show whichever wrote last.
"""

from .compiler import inline
from .job import PIECE_END, PIECE_START, WHOLE, WINDOW_DONE
from .types import Vector


@inline
def note_share(counters: Vector[int], counter: int, share: float) -> None:
    """Write a share, from 0 to 1, into one of the counters of headway."""
    if 0 <= share <= 1:
        counters[counter] = int(WHOLE * share)


@inline
def note_piece(counters: Vector[int], first: int, count: int, total: int) -> None:
    """Note that the next timeline covers `count` of a circle's `total` items, from `first` on."""
    counters[PIECE_START] = WHOLE * first // max(total, 1)
    counters[PIECE_END] = WHOLE * (first + count) // max(total, 1)
    counters[WINDOW_DONE] = 0
