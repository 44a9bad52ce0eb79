"""Finds the longest wait in a band of latitudes. See "Searching a band" in docs/method.md.

Any one circle bounds that wait from below. A circle whose footprint is shrunk by a margin sees only
what every latitude within that margin sees, so it bounds that *strip* from above. A strip is
*settled* once it is known to hide nothing much worse than the worst circle found so far.

The search has three parts:

1. It scans the band at even steps, for a first worst circle.
2. It walks from the south edge to the north, settling strips as wide as it can.
3. It climbs from the worst circle, by trying smaller and smaller steps to either side.

A strip whose bound is too high is narrowed. If it fails again, the true wait at its middle is
solved. A middle that is much worse raises the worst so far, and the same strip is tried again.
Otherwise the strip is narrowed once more. The narrowest strip is judged by its middle alone, so
anything under 0.002 degrees wide can be missed.

The search solves no circle itself. It asks its caller for one at a time, so either method serves.
Angles are in degrees, and waits in hours.
"""

from ..geometry.numerics import ceil, clamp
from ..runtime.circles import (
    BOUNDING_STRIP,
    CLIMBING,
    FINISHED,
    SCANNING,
    SOLVING_MIDDLE,
    STARTING,
    BandSearch,
)
from ..runtime.compiler import inline
from ..runtime.records import NOT_COVERED, OK, OUT_OF_REACH, Cell, Design
from ..runtime.units import HOUR

SCAN_STEP = 4.0

FIRST_HALF_WIDTH = 0.5
WIDEST_HALF_WIDTH = 5.0
NARROWEST_HALF_WIDTH = 0.00095  # such a strip is judged by its middle
NARROWING = 0.6  # the factor on the width of a strip that fails to settle
# After a settled strip, the next is wider by this share for each one settled in a row before it.
WIDENING_PER_STRIP = 0.04
MOST_WIDENING = 1.32
EDGE_ROUNDING = 1e-9  # the walk ends this near the north edge

FIRST_CLIMB_STEP = 0.2  # each step is tried north and south, and then halved
CLIMB_STEPS = 8

# The slack is how much longer than the answer a settled strip may wait.
MOST_SLACK = 55 / HOUR  # under the promised minute, by ample room for the templates' error
SLACK_SHARE = 0.05  # of a short wait
LEAST_SLACK = 2 / HOUR


def search_band(search: BandSearch, design: Design, cell: Cell) -> None:
    """Take one step of the search of the band from `design.south` to `design.north`.

    On entry, the cell holds the result of the circle that the last step asked for. On return,
    `design.latitude` and `design.latitude_margin` ask for the next circle, and `search.limit` tells
    its solver how long a wait is worth measuring.

    Or else the stage is FINISHED, and the cell holds the band's `max_revisit`, its `status` and
    where it is worst. The cell's other results are then the last circle's, and mean nothing.
    """
    # Learn from the circle that was just solved.
    if search.stage == STARTING:
        _start(search, design)
    elif search.stage == BOUNDING_STRIP:
        if cell.max_revisit <= search.limit:
            _settle_strip(search)
        elif _may_narrow(search):
            _narrow_strip(search)
        else:  # is the bound just loose, or is the strip really worse?
            _ask_for_circle(search, design, SOLVING_MIDDLE, design.latitude)
            return
    elif search.stage == SOLVING_MIDDLE:
        _judge_strip_by_middle(search, design, cell)
    else:  # SCANNING or CLIMBING
        _record_if_worst(search, design, cell)

    # Choose the next one.
    if _is_decided(search, design):
        _finish(search, design, cell)
    elif _scan_is_unfinished(search, design):
        _ask_for_circle(search, design, SCANNING, _scan_latitude(design, search.circles_scanned))
        search.circles_scanned += 1
    elif search.settled_to < design.north - EDGE_ROUNDING:
        _ask_for_strip(search, design)
    elif search.climb_steps < CLIMB_STEPS and search.worst_wait != 0:
        _ask_for_circle(search, design, CLIMBING, _climb_latitude(search, design))
        search.climb_steps += 1
    else:
        _finish(search, design, cell)


@inline
def _start(search: BandSearch, design: Design) -> None:
    """Forget the last design's search."""
    search.worst_wait = -1.0  # any circle is worse
    search.worst_status = OK
    search.circles_scanned = 0
    search.settled_to = design.south
    search.half_width = FIRST_HALF_WIDTH
    search.settled_in_a_row = 0
    search.was_narrowed = False
    search.climb_steps = 0


@inline
def _is_decided(search: BandSearch, design: Design) -> bool:
    """Return whether the worst circle so far makes any further one pointless."""
    if search.worst_wait > design.give_up_above or search.worst_status >= OUT_OF_REACH:
        return True
    # Otherwise a hole in the coverage does not end the scan, which may find a part out of reach.
    return search.worst_status == NOT_COVERED and not _scan_is_unfinished(search, design)


@inline
def _finish(search: BandSearch, design: Design, cell: Cell) -> None:
    """Write the worst circle into the cell, as the band's result."""
    search.stage = FINISHED
    design.latitude_margin = 0.0  # the job's next design starts from these fields
    cell.max_revisit = search.worst_wait
    cell.status = search.worst_status
    cell.worst_latitude = search.worst_latitude
    cell.worst_longitude = search.worst_longitude


@inline
def _ask_for_circle(search: BandSearch, design: Design, stage: int, latitude: float) -> None:
    """Ask for the true wait at one latitude."""
    search.stage = stage
    search.limit = design.give_up_above
    design.latitude = latitude
    design.latitude_margin = 0.0


@inline
def _record_if_worst(search: BandSearch, design: Design, cell: Cell) -> None:
    """Keep the circle in the cell if it waits longest so far. Higher statuses are worse."""
    if cell.status > search.worst_status or cell.max_revisit > search.worst_wait:
        search.worst_wait = cell.max_revisit
        search.worst_status = cell.status
        search.worst_latitude = design.latitude
        search.worst_longitude = cell.worst_longitude


@inline
def _scan_intervals(design: Design) -> int:
    """Return into how many equal parts, of at most SCAN_STEP, the scan divides the band."""
    return ceil((design.north - design.south) / SCAN_STEP)


@inline
def _scan_is_unfinished(search: BandSearch, design: Design) -> bool:
    """The scan takes both ends of each interval, and the circle nearest the equator."""
    return search.circles_scanned < _scan_intervals(design) + 2


@inline
def _scan_latitude(design: Design, number: int) -> float:
    """Return the latitude of the scan's circle with this number, from 0.

    The first three are the one nearest the equator and the two edges, since a part that is out of
    reach nearly always holds one of them.
    """
    if number == 0:
        return clamp(0.0, design.south, design.north)
    if number == 1:
        return design.north
    intervals = max(_scan_intervals(design), 1)
    return design.south + (design.north - design.south) * (number - 2) / intervals


@inline
def _settling_limit(search: BandSearch, design: Design) -> float:
    """Return the longest wait that a settled strip may hide."""
    slack = 0.0  # for an answer of no gap at all
    if search.worst_wait > 0:
        slack = clamp(SLACK_SHARE * search.worst_wait, LEAST_SLACK, MOST_SLACK)
    limit = search.worst_wait + slack
    if search.worst_wait <= design.requirement:  # no slack may hide a missed requirement
        limit = min(limit, design.requirement)
    return limit


@inline
def _ask_for_strip(search: BandSearch, design: Design) -> None:
    """Ask for an upper bound on the wait in the strip just north of what is settled."""
    half_width = clamp(search.half_width, NARROWEST_HALF_WIDTH, WIDEST_HALF_WIDTH)
    half_width = min(half_width, 0.5 * (design.north - search.settled_to))
    search.stage = BOUNDING_STRIP
    search.half_width = half_width
    search.limit = _settling_limit(search, design)
    design.latitude = search.settled_to + half_width
    design.latitude_margin = half_width


@inline
def _settle_strip(search: BandSearch) -> None:
    """Move north past the current strip. After several in a row, widen the next one."""
    search.settled_to += 2 * search.half_width
    search.half_width *= min(1 + WIDENING_PER_STRIP * search.settled_in_a_row, MOST_WIDENING)
    search.settled_in_a_row += 1
    search.was_narrowed = False


@inline
def _may_narrow(search: BandSearch) -> bool:
    """A strip is narrowed once for free. After that, each failure first has its middle solved."""
    return not search.was_narrowed and search.half_width > NARROWEST_HALF_WIDTH


@inline
def _narrow_strip(search: BandSearch) -> None:
    """Keep the strip's south edge, and try again with a smaller margin, for a tighter bound."""
    search.half_width *= NARROWING
    search.settled_in_a_row = 0
    search.was_narrowed = True


@inline
def _judge_strip_by_middle(search: BandSearch, design: Design, cell: Cell) -> None:
    """Decide how to go on with a strip that failed, from the true wait of its middle circle."""
    is_far_worse = cell.max_revisit > _settling_limit(search, design)
    _record_if_worst(search, design, cell)
    if is_far_worse:
        return  # the limit has risen, so the same strip may now settle
    if search.half_width > NARROWEST_HALF_WIDTH:
        _narrow_strip(search)
    else:
        _settle_strip(search)


@inline
def _climb_latitude(search: BandSearch, design: Design) -> float:
    """Return the next latitude to try: a step north or south of the worst so far."""
    halvings, goes_south = divmod(search.climb_steps, 2)
    step = FIRST_CLIMB_STEP / (1 << halvings)
    if goes_south:
        step = -step
    return clamp(search.worst_latitude + step, design.south, design.north)
