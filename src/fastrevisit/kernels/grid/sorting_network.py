"""The stages of the sorting network, in which each site's latest gaps wait before they are counted.

A stage is two rows, GAP_END and GAP_START, which hold one gap for each site. The first stage holds
the latest. Starts and ends are sorted apart, which leaves the union of the accesses as it is.
"""

from ..runtime.compiler import inline
from ..runtime.primitives import larger, smaller
from ..runtime.types import Vector
from ..runtime.units import INSTANT, NO_ACCESS
from .rows import GAP_END, GAP_START, at

ROWS_PER_STAGE = 2


@inline
def exchange(stage: Vector[float], gaps: Vector[float], site_count: int) -> None:
    """At each site, keep the later of two gaps in the stage, and leave the earlier in `gaps`."""
    for site in range(site_count):
        for row in (GAP_END, GAP_START):
            arriving = gaps[at(row, site)]
            held = stage[at(row, site)]
            gaps[at(row, site)] = smaller(arriving, held)
            stage[at(row, site)] = larger(arriving, held)


@inline
def exchange_or_drop(stage: Vector[float], gaps: Vector[float], site_count: int) -> bool:
    """Do as `exchange`, but drop the later gap if it is empty, and keep the earlier in its place.

    So the network need only be as deep as the real gaps that overlapping passes leave, however many
    those passes are. `stage` must be followed by the next stage's rows. Return whether any site has
    a gap left in `gaps`.
    """
    any_left = 0
    for site in range(site_count):
        end = gaps[at(GAP_END, site)]
        held_end = stage[at(GAP_END, site)]
        start = gaps[at(GAP_START, site)]
        held_start = stage[at(GAP_START, site)]
        early_start = smaller(start, held_start)
        late_start = larger(start, held_start)
        early_end = smaller(end, held_end)
        late_end = larger(end, held_end)

        next_stage_end = stage[at(ROWS_PER_STAGE + GAP_END, site)]
        next_stage_start = stage[at(ROWS_PER_STAGE + GAP_START, site)]
        stays_sorted = (early_end >= next_stage_end) & (early_start >= next_stage_start)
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
        stage[at(GAP_END, site)] = kept_end
        gaps[at(GAP_END, site)] = passed_end
        stage[at(GAP_START, site)] = kept_start
        gaps[at(GAP_START, site)] = passed_start
        any_left |= earlier_exists & (not drops)
    return any_left != 0
