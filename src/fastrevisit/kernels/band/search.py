"""The longest wait in a band of latitudes.

Any one circle bounds it from below. A circle whose limits are eroded by some angle sees only what every
latitude within that angle sees, so it bounds that strip from above. After a coarse scan the search walks north,
in strips as wide as can be shown to hide nothing worse. Last, it climbs a little from the worst that it has found.
"""

import numpy as np

from ..geometry.numerics import ceil, clamp
from ..runtime.circles import BandSearch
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
FIRST_CLIMB_STEP, CLIMBS = 0.2, 8  # each step is tried north and south, and then halved
MOST_SLACK = 55 / HOUR  # by which a strip may beat the answer: a minute, less the templates' error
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
def _settling_limit(search: BandSearch, design: Design) -> float:
    """The bound under which a strip is settled. No gap at all, and a requirement that is met, must be certain."""
    slack = (
        clamp(SLACK_SHARE * search.worst_wait, LEAST_SLACK, MOST_SLACK)
        if search.worst_wait > 0
        else 0.0
    )
    return min(
        search.worst_wait + slack,
        design.requirement if search.worst_wait <= design.requirement else np.inf,
    )


@inline
def _record_if_worst(search: BandSearch, design: Design, cell: Cell) -> bool:
    """Whether this is the worst so far, by more than its slack."""
    far_worse = cell.max_revisit > _settling_limit(search, design)
    if cell.status > search.worst_status or cell.max_revisit > search.worst_wait:
        search.worst_wait, search.worst_status = cell.max_revisit, cell.status
        search.worst_latitude, search.worst_longitude = (
            design.latitude,
            cell.worst_longitude,
        )
    return far_worse


@inline
def _ask_for_strip(search: BandSearch, design: Design) -> None:
    half_width = clamp(search.half_width, NARROWEST_HALF_WIDTH, WIDEST_HALF_WIDTH)
    search.half_width = design.latitude_margin = min(
        half_width, 0.5 * (design.north - search.settled_to)
    )
    design.latitude, search.limit = (
        search.settled_to + search.half_width,
        _settling_limit(search, design),
    )


@inline
def _ask_for_circle(search: BandSearch, design: Design, latitude: float) -> None:
    design.latitude, design.latitude_margin, search.limit = latitude, 0.0, design.give_up_above


@inline
def _climb(search: BandSearch, design: Design) -> None:
    step = FIRST_CLIMB_STEP / (1 << (search.climbs >> 1)) * (-1 if search.climbs & 1 else 1)
    _ask_for_circle(search, design, clamp(search.worst_latitude + step, design.south, design.north))
    search.finished, search.climbs = (
        search.climbs == CLIMBS or search.worst_wait == 0,
        search.climbs + 1,
    )


@inline
def _settle_strip(search: BandSearch) -> None:
    search.settled_to += 2 * search.half_width
    search.half_width *= min(1 + GROWTH * max(search.streak, 0), MOST_GROWTH)
    search.streak = max(search.streak, 0) + 1


def search_band(search: BandSearch, design: Design, cell: Cell) -> None:
    """Take the last circle's result from the cell, and set up the next circle or write the band's result."""
    scanning, scanned = (
        search.circles < _scan_steps(design) + 2,
        search.circles <= _scan_steps(design) + 2,
    )
    if search.circles == 0:
        search.finished, search.climbs, search.worst_wait, search.worst_status = (
            0,
            0,
            -1.0,
            OK,
        )
        search.settled_to, search.half_width, search.streak = (
            design.south,
            FIRST_HALF_WIDTH,
            0,
        )
    elif design.latitude_margin > 0 and cell.max_revisit <= search.limit:
        _settle_strip(search)
    elif (
        design.latitude_margin > 0
        and search.streak >= 0
        and search.half_width > NARROWEST_HALF_WIDTH
    ):
        search.half_width, search.streak = SHRINKAGE * search.half_width, -1
    elif (
        design.latitude_margin > 0
    ):  # a second failure: is it the erosion, or is the strip really worse?
        _ask_for_circle(search, design, design.latitude)
        return
    elif not _record_if_worst(search, design, cell) and not scanned:
        if search.half_width <= NARROWEST_HALF_WIDTH:
            _settle_strip(search)
        else:
            search.half_width *= SHRINKAGE

    # A hole does not end the scan, which may yet find a part out of reach.
    if search.worst_wait > design.give_up_above or search.worst_status > (
        NOT_COVERED if scanning else OK
    ):
        search.finished = 1
    elif scanning:
        _ask_for_circle(search, design, _scan_latitude(design, search.circles))
    elif search.settled_to < design.north - 1e-9:
        _ask_for_strip(search, design)
    else:
        _climb(search, design)
    if search.finished:
        cell.max_revisit, cell.status = search.worst_wait, search.worst_status
        cell.worst_latitude, cell.worst_longitude = (
            search.worst_latitude,
            search.worst_longitude,
        )
