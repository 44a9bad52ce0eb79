"""The levels of the sorting network, in which each site's latest gaps wait before they are counted.

A level is two rows, GAP_END and GAP_START, which hold one gap for each site. The first level holds
the latest. Starts and ends are sorted apart, which leaves the union of the accesses as it is.
"""

from ...runtime.compiler import inline
from ...runtime.primitives import larger, smaller
from ...runtime.records import INSTANT, NO_ACCESS
from ...runtime.types import Vector
from ..rows import GAP_END, GAP_START, at

ROWS_PER_LEVEL = 2


@inline
def exchange(level: Vector[float], gaps: Vector[float], site_count: int) -> None:
    """At each site, keep the later start and the later end in the level, and pass on the others."""
    for site in range(site_count):
        for row in (GAP_END, GAP_START):
            arriving = gaps[at(row, site)]
            held = level[at(row, site)]
            gaps[at(row, site)] = smaller(arriving, held)
            level[at(row, site)] = larger(arriving, held)


@inline
def exchange_or_drop(level: Vector[float], gaps: Vector[float], site_count: int) -> bool:
    """Do as `exchange`, but drop the later gap if it is empty, and keep the earlier in its place.

    So the network need only be as deep as the real gaps that overlapping passes leave, however many
    those passes are. `level` must be followed by the next level's rows. Return whether any site has
    a gap left in `gaps`.
    """
    any_left = 0
    for site in range(site_count):
        end = gaps[at(GAP_END, site)]
        held_end = level[at(GAP_END, site)]
        start = gaps[at(GAP_START, site)]
        held_start = level[at(GAP_START, site)]
        early_start = smaller(start, held_start)
        late_start = larger(start, held_start)
        early_end = smaller(end, held_end)
        late_end = larger(end, held_end)

        next_level_end = level[at(ROWS_PER_LEVEL + GAP_END, site)]
        next_level_start = level[at(ROWS_PER_LEVEL + GAP_START, site)]
        stays_sorted = (early_end >= next_level_end) & (early_start >= next_level_start)
        later_is_empty = late_end - late_start <= INSTANT
        earlier_exists = early_end >= 0
        drops = later_is_empty & earlier_exists & stays_sorted  # `and` would not vectorise
        if drops:
            kept_start = early_start
            kept_end = early_end
            passed_start = NO_ACCESS
            passed_end = NO_ACCESS
        else:
            kept_start = late_start
            kept_end = late_end
            passed_start = early_start
            passed_end = early_end
        level[at(GAP_END, site)] = kept_end
        gaps[at(GAP_END, site)] = passed_end
        level[at(GAP_START, site)] = kept_start
        gaps[at(GAP_START, site)] = passed_start
        any_left |= earlier_exists & (not drops)
    return any_left != 0
