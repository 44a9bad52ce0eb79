"""The circles of latitude that a method solves for one design: its own, or those that a band's search asks for."""

import numpy as np

from .compiler import inline
from .job import CANCELLED, Shared
from .linking import Interface
from .records import CELL, DESIGN, Cell, Design
from .types import Record, layout


class BandSearch(Record):
    circles: int  # solved so far
    finished: int
    limit: float  # hours; a circle known to wait longer may be reported as not covered
    # The rest is the search's own.
    worst_wait: float
    worst_status: int
    worst_latitude: float
    worst_longitude: float
    settled_to: float  # the band is settled from its south edge to here
    half_width: float  # of the next strip
    streak: int  # strips settled in a row; -1 after a failure
    climbs: int


BAND_SEARCH = layout(BandSearch)
SEARCH_BAND = Interface(np.zeros(1, BAND_SEARCH)[0], np.zeros(1, DESIGN)[0], np.zeros(1, CELL)[0])
_call_search_band = SEARCH_BAND.call


@inline
def next_circle(shared: Shared, band_search: BandSearch, design: Design, cell: Cell) -> bool:
    """Whether to solve the design as it now stands into its cell. Set `band_search.circles` to 0 to begin."""
    if design.south <= design.north:
        _call_search_band(shared.search_band, (band_search, design, cell))
        band_search.finished |= shared.counters[CANCELLED]
    else:
        band_search.limit, band_search.finished = design.give_up_above, band_search.circles
    band_search.circles += 1
    return not band_search.finished
