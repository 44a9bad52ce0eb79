"""The circles of latitude that are solved for one design: its own, or those of a band's search."""

import numpy as np

from .compiler import inline
from .headway import note_share
from .job import BAND_DONE, CANCELLED, Shared
from .linking import Interface
from .primitives import as_int64
from .records import CELL, DESIGN, Cell, Design
from .types import Record, layout

# The stages of a design's circles. Each names the circle that was last asked for.
STARTING = 0  # none yet
FINISHED = 1  # none is left, and the cell holds the design's result
SOLVING_OWN_CIRCLE = 2  # the design has one latitude, and no band
SCANNING = 3  # one of the evenly spaced circles with which the search of a band begins
BOUNDING_STRIP = 4  # a circle with shrunken limits, whose wait bounds that of a whole strip
SOLVING_MIDDLE = 5  # the true circle in the middle of a strip whose bound was too high
CLIMBING = 6  # a circle near the worst one found
LOOKING_AHEAD = 7  # a circle some way north of a strip that keeps failing
CONFIRMING = 8  # the worst place found: in a region, as a site


class BandSearch(Record):
    """What is kept from one circle of a design to the next. band/search.py explains it."""

    stage: int
    # Hours. The solver may report a circle that waits longer as not covered, to save time. For a
    # strip, it is also the longest bound that settles it.
    limit: float
    floor: float  # hours. It may report a circle that waits no longer than this as not waiting
    has_outline: int  # the solver sets this if it keeps to a region's longitudes
    # The worst circle so far.
    worst_wait: float  # hours
    worst_status: int
    worst_latitude: float  # degrees, as are the other angles
    worst_longitude: float
    # The scan.
    scan_intervals: int  # equal parts into which it divides the band
    circles_scanned: int
    # The walk north.
    settled_to: float  # the band is settled from its south edge to this latitude
    half_width: float  # of the next strip
    settled_in_a_row: int  # strips, since the last that had to be narrowed
    was_narrowed: int  # whether the current strip has been
    look_ahead_below: float  # the half width under which a failure has the search look ahead
    # The climb.
    is_exact: int  # the solver clears this if it may miss a wait within the slack of its floor
    climb_steps: int  # taken so far


BAND_SEARCH = layout(BandSearch)
SEARCH_BAND = Interface(np.zeros(1, BAND_SEARCH)[0], np.zeros(1, DESIGN)[0], np.zeros(1, CELL)[0])
_call_search_band = SEARCH_BAND.call


@inline
def note_latitude(shared: Shared, design: Design, settled_to: float) -> None:
    """Note that the search of a design's band has come as far north as this (degrees)."""
    height = design.north - design.south
    if height > 0:
        note_share(shared.counters, as_int64(BAND_DONE), (settled_to - design.south) / height)


@inline
def next_circle(shared: Shared, band_search: BandSearch, design: Design, cell: Cell) -> bool:
    """Set the design to its next circle, which the caller then solves into the cell.

    Return False once none is left. To begin a design, set `band_search.stage` to STARTING.
    """
    is_band = design.south <= design.north  # both are NaN otherwise
    if is_band:
        _call_search_band(shared.addresses.search_band, (band_search, design, cell))
        note_latitude(shared, design, band_search.settled_to)
        if shared.counters[CANCELLED]:
            band_search.stage = FINISHED
    elif band_search.stage == STARTING:
        band_search.stage = SOLVING_OWN_CIRCLE
        band_search.limit = design.give_up_above
        band_search.floor = 0.0
    else:
        band_search.stage = FINISHED
    return band_search.stage != FINISHED
