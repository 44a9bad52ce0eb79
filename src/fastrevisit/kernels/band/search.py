"""The longest wait in a band of latitudes.

Any one circle bounds it from below. A circle whose limits are eroded by some angle sees only what every
latitude within that angle sees, so it bounds that strip from above. After a coarse scan the search walks north,
in strips as wide as can be shown to hide nothing worse. Last, it climbs a little from the worst that it has found.
"""

import numpy as np

from ..geometry.numerics import ceil, clamp
from ..runtime.circles import Tour
from ..runtime.compiler import inline
from ..runtime.records import NOT_COVERED, OK, Cell, Design
from ..runtime.units import HOUR

SCAN_STEP = 4.0  # degrees
FIRST_HALF_WIDTH, WIDEST_HALF_WIDTH = 0.5, 5.0
NARROWEST_HALF_WIDTH = 0.00095  # such a strip is judged by its middle
GROWTH, MOST_GROWTH, SHRINKAGE = (
    0.04,
    1.32,
    0.6,
)  # growth gathers with each strip in a row that is settled
FIRST_CLIMB, CLIMBS = 0.2, 8  # each step is tried north and south, and then halved
SLACK = 55 / HOUR  # by which a strip may beat the answer: a minute, less the templates' error
SLACK_SHARE, LEAST_SLACK = 0.05, 2 / HOUR  # short waits get less


@inline
def _scan_steps(design: Design) -> int:
    return ceil((design.north - design.south) / SCAN_STEP)


@inline
def _scan_latitude(design: Design, number: int) -> float:
    """Nearest the equator, then the edges, then between. What is out of reach nearly always holds one of the first."""
    if number == 0:
        return clamp(0.0, design.south, design.north)
    steps = max(_scan_steps(design), 1)
    return (
        design.north
        if number == 1
        else design.south + (design.north - design.south) * (number - 2) / steps
    )


@inline
def _enough(tour: Tour, design: Design) -> float:
    """The bound under which a strip is settled. No gap at all, and a requirement that is met, must be certain."""
    slack = clamp(SLACK_SHARE * tour.worst, LEAST_SLACK, SLACK) if tour.worst > 0 else 0.0
    return min(
        tour.worst + slack, design.requirement if tour.worst <= design.requirement else np.inf
    )


@inline
def _note_circle(tour: Tour, design: Design, cell: Cell) -> bool:
    """Whether this is the worst so far, by more than its slack."""
    far_worse = cell.max_revisit > _enough(tour, design)
    if cell.status > tour.worst_status or cell.max_revisit > tour.worst:
        tour.worst, tour.worst_status = cell.max_revisit, cell.status
        tour.worst_latitude, tour.worst_longitude = design.latitude, cell.worst_longitude
    return far_worse


@inline
def _ask_for_strip(tour: Tour, design: Design) -> None:
    half_width = clamp(tour.half_width, NARROWEST_HALF_WIDTH, WIDEST_HALF_WIDTH)
    tour.half_width = design.erosion = min(half_width, 0.5 * (design.north - tour.reached))
    design.latitude, tour.limit = tour.reached + tour.half_width, _enough(tour, design)


@inline
def _ask_for_circle(tour: Tour, design: Design, latitude: float) -> None:
    design.latitude, design.erosion, tour.limit = latitude, 0.0, design.give_up_above


@inline
def _climb(tour: Tour, design: Design) -> None:
    step = FIRST_CLIMB / (1 << (tour.climbs >> 1)) * (-1 if tour.climbs & 1 else 1)
    _ask_for_circle(tour, design, clamp(tour.worst_latitude + step, design.south, design.north))
    tour.finished, tour.climbs = tour.climbs == CLIMBS or tour.worst == 0, tour.climbs + 1


@inline
def _pass_strip(tour: Tour) -> None:
    tour.reached += 2 * tour.half_width
    tour.half_width *= min(1 + GROWTH * max(tour.streak, 0), MOST_GROWTH)
    tour.streak = max(tour.streak, 0) + 1


def search_band(tour: Tour, design: Design, cell: Cell) -> None:
    """Take the last circle's result from the cell, and set up the next circle or write the band's result."""
    scanning, scanned = (
        tour.circles < _scan_steps(design) + 2,
        tour.circles <= _scan_steps(design) + 2,
    )
    if tour.circles == 0:
        tour.finished, tour.climbs, tour.worst, tour.worst_status = 0, 0, -1.0, OK
        tour.reached, tour.half_width, tour.streak = design.south, FIRST_HALF_WIDTH, 0
    elif design.erosion > 0 and cell.max_revisit <= tour.limit:
        _pass_strip(tour)
    elif design.erosion > 0 and tour.streak >= 0 and tour.half_width > NARROWEST_HALF_WIDTH:
        tour.half_width, tour.streak = SHRINKAGE * tour.half_width, -1
    elif design.erosion > 0:  # a second failure: is it the erosion, or is the strip really worse?
        _ask_for_circle(tour, design, design.latitude)
        return
    elif not _note_circle(tour, design, cell) and not scanned:
        if tour.half_width <= NARROWEST_HALF_WIDTH:
            _pass_strip(tour)
        else:
            tour.half_width *= SHRINKAGE

    # A hole does not end the scan, which may yet find a part out of reach.
    if tour.worst > design.give_up_above or tour.worst_status > (NOT_COVERED if scanning else OK):
        tour.finished = 1
    elif scanning:
        _ask_for_circle(tour, design, _scan_latitude(design, tour.circles))
    elif tour.reached < design.north - 1e-9:
        _ask_for_strip(tour, design)
    else:
        _climb(tour, design)
    if tour.finished:
        cell.max_revisit, cell.status = tour.worst, tour.worst_status
        cell.worst_latitude, cell.worst_longitude = tour.worst_latitude, tour.worst_longitude
