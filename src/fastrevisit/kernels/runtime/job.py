"""What every method is called with: a `Job`, and what its workers share.

Importing this does not load Numba.
"""

from typing import NamedTuple

import numpy as np

from .records import (
    ACCESS,
    CONTACT,
    EDGE,
    EPHEMERIS_COLUMNS,
    GAP_RANGE,
    LONGITUDE_RANGE,
    MEMBER,
    PEAK,
    STATION,
    Access,
    Cell,
    Contact,
    Edge,
    GapRange,
    LongitudeRange,
    Peak,
)
from .types import Matrix, Record, Vector, layout

# The counters that workers share.
NEXT_TASK = 0  # the first task that no worker has taken
PARTS_DONE = 1  # of a lone design's longitudes
CANCELLED = 2  # not 0 once the workers must stop
LISTED = 3  # accesses or gap ranges. It counts on past the end of the list, to show the need
# These two hold 1 more than the number of some cell that turned out to need the grid, or else 0.
HANDED_OVER = 4
REFUSED = 5  # the user had ruled the grid out
RELISTED = 6  # not 0 if a worker took back listed accesses, which is safe only if it is alone
OUT_OF_MEMORY = 7  # not 0 if a worker failed to allocate
# These four are the shares that headway.py explains. They are written often, so they keep a cache
# line's distance from those above, which are read often.
BAND_DONE = 16  # of the latitudes that are being searched
PIECE_START = 17  # of the circle
PIECE_END = 18
WINDOW_DONE = 19  # by the current timeline
COUNTERS = 20  # how many there are
WHOLE = 1 << 20  # a share of 1

SITE_TOTAL_ROWS = 9  # running totals that the grid method keeps for each longitude


class Axis(Record):
    """An axis that sets `width` neighbouring fields, from rows at `offset` in the job's values."""

    length: int
    first_field: int
    width: int
    offset: int


AXIS = layout(Axis)


class Needs(NamedTuple):
    """Which kernels a job calls, so that no other is compiled or loaded."""

    continuous: bool
    grid: bool
    details: bool
    cone: bool
    approach: bool
    traced: bool
    redraw_patches: bool
    approach_search: bool
    copies: bool = False  # the continuous method meets a star, a fleet or a limit on the Sun
    places: bool = False  # it meets a site, or a region that is not a band
    band: bool = False  # designs have a `south` and a `north` to search between
    tiles: bool = False  # the grid then searches the longitudes too, and does not sample them
    peaks: bool = False
    spans: bool = False  # the continuous method meets passes that change through the window
    trims: bool = False  # it meets a `min_duration`
    late_gaps: bool = False  # the continuous method meets a deadline
    ranking: bool = False  # the grid may meet losses, stations or clouds
    stations_or_clouds: bool = False  # see solving/deliveries.py


class Job(NamedTuple):
    """One design, and axes that vary some of its fields. Kernels only read it."""

    needs: Needs
    wanted: int  # WANT_ bits
    base: np.ndarray  # the design's fields
    methods: np.ndarray  # for each design, or one for all
    fleet: np.ndarray = np.empty(0, MEMBER)
    ephemeris: np.ndarray = np.empty((0, EPHEMERIS_COLUMNS))  # of the fleet's element sets
    # If the fleet flies alongside the designs, the fields of a design that it depends on.
    fleet_depends_on: np.ndarray = np.empty(0, np.int64)
    # If there are any, these sorted longitudes (rad) replace the circle, with a cell each.
    sites: Vector[float] = np.empty(0)
    longitude_ranges: Vector[LongitudeRange] = np.empty(0, LONGITUDE_RANGE)
    # A region's boundary, unless that is a band. The edges fall into groups of even size, and each
    # group's bounds are given as an edge from their south-west corner to their north-east one.
    edges: Vector[Edge] = np.empty(0, EDGE)
    edge_group_bounds: Vector[Edge] = np.empty(0, EDGE)
    axes: Vector[Axis] = np.empty(0, AXIS)
    values: Vector[float] = np.empty(0)
    designs: int = 1
    work_after_loss: int = 0  # the WANT_ bits that still apply to a design with satellites lost
    stations: np.ndarray = np.empty(0, STATION)
    # If there are lists of contacts, the grid finds waits for a delivery, in place of a look. Each
    # satellite has a list for each of LINKS. List n runs from bound n to bound n + 1.
    contacts: Vector[Contact] = np.empty(0, CONTACT)
    contact_bounds: Vector[int] = np.empty(0, np.int64)


class Addresses(NamedTuple):
    """Where the units that kernels call are; 0 for one that the job does not need.

    Each has the name of its row in runners/compiling/units.py. linking.py says why they are apart.
    """

    cone: int = 0
    approach: int = 0
    traced: int = 0
    redraw_patches: int = 0
    approach_search: int = 0
    search_band: int = 0
    list_copies: int = 0
    next_access_search: int = 0
    solve_places: int = 0
    solve_spans: int = 0
    search_suspects: int = 0
    follow: int = 0
    trim_lobes: int = 0
    find_late: int = 0
    timeline: int = 0
    rank_run: int = 0


class Shared(NamedTuple):
    """What the workers that run one method on one job have in common."""

    addresses: Addresses
    counters: Vector[int]  # through which the workers share out the work
    cells: Vector[Cell]
    batch: int = 1  # tasks that a worker takes at a time
    parts: int = 1  # into which the grid method splits a lone design's longitudes
    site_totals: Matrix[float] = np.empty((0, 0))  # where those parts meet
    # Space to list one or the other, if it is wanted.
    accesses: Vector[Access] = np.empty(0, ACCESS)
    gap_ranges: Vector[GapRange] = np.empty(0, GAP_RANGE)  # with the gaps of a place on average
    peaks: Vector[Peak] = np.empty(0, PEAK)  # one for each access, if they are being described
