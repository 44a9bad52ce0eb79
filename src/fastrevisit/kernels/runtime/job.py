"""What every method is called with: a `Job`, and what its workers share. Importing it does not load Numba."""

from typing import NamedTuple

import numpy as np

from .records import (
    ACCESS,
    EPHEMERIS_COLUMNS,
    GAP_RANGE,
    LONGITUDE_RANGE,
    MEMBER,
    PEAK,
    Access,
    Cell,
    GapRange,
    LongitudeRange,
    Peak,
)
from .types import Matrix, Record, Vector, layout

# Work beyond `max_revisit` and `status`, as bits.
WANT_FIRST_COVERAGE, WANT_AVERAGES, WANT_QUANTILES, WANT_ACCESS_RATE = 1, 2, 4, 8
# HANDED_OVER and REFUSED hold 1 more than the number of some design that turned out to need the grid, or else 0.
(
    NEXT_TASK,
    PARTS_DONE,
    CANCELLED,
    LISTED,
    HANDED_OVER,
    REFUSED,
    RELISTED,
    OUT_OF_MEMORY,
    COUNTERS,
) = range(9)
SITE_TOTAL_ROWS = 7  # running totals that the grid method keeps for each longitude


class Axis(Record):
    """Sets `width` neighbouring fields of the design, from rows that start at `offset` in the job's values."""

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
    band: bool = False
    peaks: bool = False


class Job(NamedTuple):
    """Designs to compute: one design, and axes that vary some of its fields. Kernels only read it."""

    needs: Needs
    wanted: int
    base: np.ndarray  # the design's fields
    methods: np.ndarray  # for each design, or one for all
    fleet: np.ndarray = np.empty(0, MEMBER)
    ephemeris: np.ndarray = np.empty((0, EPHEMERIS_COLUMNS))  # of its element sets
    fleet_depends_on: np.ndarray = np.empty(
        0, np.int64
    )  # if it flies alongside, the design's fields that it depends on
    sites: Vector[float] = np.empty(
        0
    )  # if any, these sorted longitudes replace the circle, with a cell each
    longitude_ranges: Vector[LongitudeRange] = np.empty(0, LONGITUDE_RANGE)
    axes: Vector[Axis] = np.empty(0, AXIS)
    values: Vector[float] = np.empty(0)
    designs: int = 1


class TemplateRoutines(NamedTuple):
    """Their addresses; 0 for one that the job does not need."""

    cone: int
    approach: int
    traced: int
    redraw_patches: int  # these two go on from a template, for the grid method
    approach_search: int


class Shared(NamedTuple):
    """What the workers that run one method on one job have in common."""

    routines: TemplateRoutines
    search_band: int  # the address of the band search
    list_copies: int  # and of the continuous method's `list_copies`
    inner_loops: (
        int  # and of the method's inner loops, which Numba would optimise again in each caller
    )
    counters: Vector[int]  # through which they share out the work
    cells: Vector[Cell]
    batch: int = 1  # tasks that a worker takes at a time
    parts: int = 1  # into which the grid method splits a lone design's longitudes
    site_totals: Matrix[float] = np.empty((0, 0))  # where those parts meet
    # Room to list one or the other, if it is wanted. LISTED counts on past the room, to show the need.
    accesses: Vector[Access] = np.empty(0, ACCESS)
    gap_ranges: Vector[GapRange] = np.empty(0, GAP_RANGE)  # with the gaps of a place on average
    peaks: Vector[Peak] = np.empty(0, PEAK)  # one for each access, if they are being described
