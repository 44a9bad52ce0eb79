"""The stages of the sorting network."""

from ..runtime.compiler import inline
from ..runtime.primitives import larger, smaller
from ..runtime.types import Vector
from ..runtime.units import INSTANT, NO_ACCESS
from .rows import GAP_END, GAP_START, at


@inline
def exchange(level: Vector[float], run: Vector[float], size: int) -> None:
    for site in range(size):
        for row in (GAP_END, GAP_START):
            time, held = run[at(row, site)], level[at(row, site)]
            run[at(row, site)], level[at(row, site)] = smaller(time, held), larger(time, held)


@inline
def exchange_or_drop(level: Vector[float], run: Vector[float], size: int) -> int:
    """Keep the later gap and pass the earlier on; returns whether any goes on.

    If the later is empty it is dropped, and the earlier takes its place. So the network need only be as deep as
    the real gaps that overlapping passes leave, however many those passes are.
    """
    going_on = 0
    for site in range(size):
        end, held_end = run[at(GAP_END, site)], level[at(GAP_END, site)]
        start, held_start = run[at(GAP_START, site)], level[at(GAP_START, site)]
        early_start, late_start = smaller(start, held_start), larger(start, held_start)
        early_end, late_end = smaller(end, held_end), larger(end, held_end)
        in_order = (early_end >= level[at(2 + GAP_END, site)]) & (
            early_start >= level[at(2 + GAP_START, site)]
        )
        drops = (late_end - late_start <= INSTANT) & (early_end >= 0) & in_order
        level[at(GAP_END, site)], run[at(GAP_END, site)] = (
            (early_end, NO_ACCESS) if drops else (late_end, early_end)
        )
        level[at(GAP_START, site)] = early_start if drops else late_start
        run[at(GAP_START, site)] = NO_ACCESS if drops else early_start
        going_on |= (early_end >= 0) & (not drops)
    return going_on
