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
def _enough(band_search: BandSearch, design: Design) -> float:
    """The bound under which a strip is settled. No gap at all, and a requirement that is met, must be certain."""
    slack = (
        clamp(SLACK_SHARE * band_search.worst, LEAST_SLACK, SLACK) if band_search.worst > 0 else 0.0
    )
    return min(
        band_search.worst + slack,
        design.requirement if band_search.worst <= design.requirement else np.inf,
    )


@inline
def _note_circle(band_search: BandSearch, design: Design, cell: Cell) -> bool:
    """Whether this is the worst so far, by more than its slack."""
    far_worse = cell.max_revisit > _enough(band_search, design)
    if cell.status > band_search.worst_status or cell.max_revisit > band_search.worst:
        band_search.worst, band_search.worst_status = cell.max_revisit, cell.status
        band_search.worst_latitude, band_search.worst_longitude = (
            design.latitude,
            cell.worst_longitude,
        )
    return far_worse


@inline
def _ask_for_strip(band_search: BandSearch, design: Design) -> None:
    half_width = clamp(band_search.half_width, NARROWEST_HALF_WIDTH, WIDEST_HALF_WIDTH)
    band_search.half_width = design.latitude_margin = min(
        half_width, 0.5 * (design.north - band_search.reached)
    )
    design.latitude, band_search.limit = (
        band_search.reached + band_search.half_width,
        _enough(band_search, design),
    )


@inline
def _ask_for_circle(band_search: BandSearch, design: Design, latitude: float) -> None:
    design.latitude, design.latitude_margin, band_search.limit = latitude, 0.0, design.give_up_above


@inline
def _climb(band_search: BandSearch, design: Design) -> None:
    step = FIRST_CLIMB / (1 << (band_search.climbs >> 1)) * (-1 if band_search.climbs & 1 else 1)
    _ask_for_circle(
        band_search, design, clamp(band_search.worst_latitude + step, design.south, design.north)
    )
    band_search.finished, band_search.climbs = (
        band_search.climbs == CLIMBS or band_search.worst == 0,
        band_search.climbs + 1,
    )


@inline
def _pass_strip(band_search: BandSearch) -> None:
    band_search.reached += 2 * band_search.half_width
    band_search.half_width *= min(1 + GROWTH * max(band_search.streak, 0), MOST_GROWTH)
    band_search.streak = max(band_search.streak, 0) + 1


def search_band(band_search: BandSearch, design: Design, cell: Cell) -> None:
    """Take the last circle's result from the cell, and set up the next circle or write the band's result."""
    scanning, scanned = (
        band_search.circles < _scan_steps(design) + 2,
        band_search.circles <= _scan_steps(design) + 2,
    )
    if band_search.circles == 0:
        band_search.finished, band_search.climbs, band_search.worst, band_search.worst_status = (
            0,
            0,
            -1.0,
            OK,
        )
        band_search.reached, band_search.half_width, band_search.streak = (
            design.south,
            FIRST_HALF_WIDTH,
            0,
        )
    elif design.latitude_margin > 0 and cell.max_revisit <= band_search.limit:
        _pass_strip(band_search)
    elif (
        design.latitude_margin > 0
        and band_search.streak >= 0
        and band_search.half_width > NARROWEST_HALF_WIDTH
    ):
        band_search.half_width, band_search.streak = SHRINKAGE * band_search.half_width, -1
    elif (
        design.latitude_margin > 0
    ):  # a second failure: is it the erosion, or is the strip really worse?
        _ask_for_circle(band_search, design, design.latitude)
        return
    elif not _note_circle(band_search, design, cell) and not scanned:
        if band_search.half_width <= NARROWEST_HALF_WIDTH:
            _pass_strip(band_search)
        else:
            band_search.half_width *= SHRINKAGE

    # A hole does not end the scan, which may yet find a part out of reach.
    if band_search.worst > design.give_up_above or band_search.worst_status > (
        NOT_COVERED if scanning else OK
    ):
        band_search.finished = 1
    elif scanning:
        _ask_for_circle(band_search, design, _scan_latitude(design, band_search.circles))
    elif band_search.reached < design.north - 1e-9:
        _ask_for_strip(band_search, design)
    else:
        _climb(band_search, design)
    if band_search.finished:
        cell.max_revisit, cell.status = band_search.worst, band_search.worst_status
        cell.worst_latitude, cell.worst_longitude = (
            band_search.worst_latitude,
            band_search.worst_longitude,
        )
