"""Finds the longest wait in a band of latitudes. See "Searching a band" in kernels/README.md.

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
A caller may keep to the longitudes that a region has on the circle, or anywhere in the strip. A
short stretch shows the scan little, and the walk would creep up to each worse patch in turn. So as
its strips narrow, it *looks ahead*, at true circles ever further north while they get worse. And it
ends by asking for the worst place as a site, so that the two agree to the last digit.

A caller that searches in time may miss any wait within the slack of the worst so far. A climb would
then gain nothing, so the search ends by asking for the worst circle once more, as if it were alone.

Angles are in degrees, and waits in hours.
"""

import numpy as np

from ...units import HOUR
from ..geometry.numerics import ceil, clamp
from ..runtime.circles import (
    BOUNDING_STRIP,
    CLIMBING,
    CONFIRMING,
    FINISHED,
    LOOKING_AHEAD,
    SCANNING,
    SOLVING_MIDDLE,
    STARTING,
    BandSearch,
)
from ..runtime.compiler import inline
from ..runtime.records import NOT_COVERED, OK, OUT_OF_REACH, Cell, Design

SCAN_STEP = 4.0

FIRST_HALF_WIDTH = 0.5
WIDEST_HALF_WIDTH = 5.0
NARROWEST_HALF_WIDTH = 0.00095  # such a strip is judged by its middle
NARROWING = 0.6  # the factor on the width of a strip that fails to settle
# After a settled strip, the next is wider by this share for each one settled in a row before it.
WIDENING_PER_STRIP = 0.04
MOST_WIDENING = 1.32
EDGE_ROUNDING = 1e-9  # the walk ends this near the north edge

LOOK_AHEAD_NARROWING = 0.3  # the factor on the strips' width from one look ahead to the next
LOOK_AHEAD_HALF_WIDTHS = 8

FIRST_CLIMB_STEP = 0.2  # each step is tried north and south, and then halved
CLIMB_STEPS = 8

# The slack is how much longer than the answer a settled strip may wait.
MOST_SLACK = 55 / HOUR  # under the promised minute, by ample room for the templates' error
SLACK_SHARE = 0.05  # of a short wait
LEAST_SLACK = 2 / HOUR
# A site's template is finer than a circle's. It differs by more than this only if it lost a sliver.
MOST_REFINEMENT = 4 / HOUR


def search_band(search: BandSearch, design: Design, cell: Cell) -> None:
    """Take one step of the search of the band from `design.south` to `design.north`.

    On entry, the cell holds the result of the circle that the last step asked for. On return,
    `design.latitude` and `design.latitude_margin` ask for the next circle, and `search.limit` tells
    its solver how long a wait is worth measuring.

    Or else the stage is FINISHED, and the cell holds the band's `max_revisit`, its `status` and
    where it is worst. `always_on_time` is 1 if that wait is within the deadline, and else 0. The
    cell's other results are then the last circle's, and mean nothing.
    """
    # Learn from the circle that was just solved.
    if search.stage == STARTING:
        start_search(search, design, SCAN_STEP)
    elif search.stage == BOUNDING_STRIP:
        if cell.max_revisit <= search.limit:
            _settle_strip(search)
        elif search.has_outline and search.half_width < search.look_ahead_below:
            _look_ahead(search, design)
            return
        elif _may_narrow(search):
            _narrow_strip(search)
        else:  # is the bound just loose, or is the strip really worse?
            _ask_for_circle(search, design, SOLVING_MIDDLE, design.latitude)
            return
    elif search.stage == SOLVING_MIDDLE:
        _judge_strip_by_middle(search, design, cell)
    elif search.stage == LOOKING_AHEAD:
        if _is_worth_going_on(search, design, cell):
            search.half_width *= 2
            _look_ahead(search, design)
            return
        _narrow_strip(search)
    elif search.stage == CONFIRMING:
        _confirm(search, design, cell)
        return
    else:  # SCANNING or CLIMBING
        record_if_worst(search, design, cell)

    # Choose the next one.
    if is_decided(search, design):
        write_worst(search, design, cell)
    elif scan_is_unfinished(search, design):
        _ask_for_circle(search, design, SCANNING, next_scan_latitude(search, design))
    elif design.south == design.north:
        write_worst(search, design, cell)
    elif search.settled_to < design.north - EDGE_ROUNDING:
        _ask_for_strip(search, design)
    elif search.is_exact and search.climb_steps < CLIMB_STEPS and search.worst_wait != 0:
        _ask_for_circle(search, design, CLIMBING, _climb_latitude(search, design))
        search.climb_steps += 1
    elif (search.has_outline or not search.is_exact) and search.worst_wait > 0:
        _ask_for_circle(search, design, CONFIRMING, search.worst_latitude)
        search.floor = 0.0
        if search.has_outline:
            design.longitude = search.worst_longitude
    else:
        write_worst(search, design, cell)


@inline
def start_search(search: BandSearch, design: Design, scan_step: float) -> None:
    """Forget the last design's search."""
    search.worst_wait = -1.0  # any circle is worse
    search.worst_status = OK
    search.worst_latitude = design.south
    search.scan_intervals = ceil((design.north - design.south) / scan_step)
    search.circles_scanned = 0
    search.settled_to = design.south
    search.half_width = FIRST_HALF_WIDTH
    search.look_ahead_below = LOOK_AHEAD_NARROWING * FIRST_HALF_WIDTH
    search.settled_in_a_row = 0
    search.was_narrowed = False
    search.is_exact = True
    search.climb_steps = 0


@inline
def is_decided(search: BandSearch, design: Design) -> bool:
    """Return whether the worst circle so far makes any further one pointless."""
    if search.worst_wait > design.give_up_above or search.worst_status >= OUT_OF_REACH:
        return True
    # Otherwise a hole in the coverage does not end the scan, which may find a part out of reach.
    return search.worst_status == NOT_COVERED and not scan_is_unfinished(search, design)


@inline
def write_worst(search: BandSearch, design: Design, cell: Cell) -> None:
    """Write the worst circle into the cell, as the band's result."""
    search.stage = FINISHED
    design.latitude_margin = 0.0  # the job's next design starts from these fields
    cell.max_revisit = search.worst_wait
    cell.always_on_time = search.worst_wait <= design.deadline
    cell.status = search.worst_status
    cell.worst_latitude = search.worst_latitude
    cell.worst_longitude = search.worst_longitude


@inline
def _confirm(search: BandSearch, design: Design, cell: Cell) -> None:
    """Finish with the wait of the site or the circle in the cell."""
    design.longitude = np.nan
    if -MOST_REFINEMENT <= cell.max_revisit - search.worst_wait <= MOST_SLACK:
        search.worst_wait = cell.max_revisit
        search.worst_longitude = cell.worst_longitude
    write_worst(search, design, cell)


@inline
def _ask_for_circle(search: BandSearch, design: Design, stage: int, latitude: float) -> None:
    """Ask for the true wait at one latitude."""
    search.stage = stage
    search.limit = design.give_up_above
    search.floor = search.worst_wait
    design.latitude = latitude
    design.latitude_margin = 0.0


@inline
def record_if_worst(search: BandSearch, design: Design, cell: Cell) -> bool:
    """Keep the circle in the cell if it waits longest so far, and return whether it does."""
    is_worst = cell.status > search.worst_status or cell.max_revisit > search.worst_wait
    if is_worst:
        search.worst_wait = cell.max_revisit
        search.worst_status = cell.status
        search.worst_latitude = design.latitude
        search.worst_longitude = cell.worst_longitude
    return is_worst


@inline
def scan_is_unfinished(search: BandSearch, design: Design) -> bool:
    """Return whether the scan has circles left.

    It takes both ends of each interval, and the circle nearest the equator.
    """
    if design.south == design.north:
        return search.circles_scanned == 0
    return search.circles_scanned < search.scan_intervals + 2


@inline
def next_scan_latitude(search: BandSearch, design: Design) -> float:
    """Return the latitude of the scan's next circle, and count it.

    The first three are the one nearest the equator and the two edges, since a part that is out of
    reach nearly always holds one of them.
    """
    number = search.circles_scanned
    search.circles_scanned += 1
    if number == 0:
        return clamp(0.0, design.south, design.north)
    if number == 1:
        return design.north
    return design.south + (design.north - design.south) * (number - 2) / search.scan_intervals


@inline
def limit_above(wait: float, design: Design, least_slack: float, most_slack: float) -> float:
    """Return the longest wait that a search may miss, once it has found this one."""
    slack = 0.0  # for an answer of no gap at all
    if wait > 0:
        slack = clamp(SLACK_SHARE * wait, least_slack, most_slack)
    limit = max(max(wait, 0.0) + slack, design.settle_below)
    for threshold in (design.requirement, design.deadline):
        if wait <= threshold:  # no slack may hide that it is missed
            limit = min(limit, threshold)
    return limit


@inline
def settling_limit(search: BandSearch, design: Design, least_slack: float) -> float:
    """Return the longest wait that a settled strip may hide."""
    return limit_above(search.worst_wait, design, least_slack, MOST_SLACK)


@inline
def _ask_for_strip(search: BandSearch, design: Design) -> None:
    """Ask for an upper bound on the wait in the strip just north of what is settled."""
    half_width = clamp(search.half_width, NARROWEST_HALF_WIDTH, WIDEST_HALF_WIDTH)
    half_width = min(half_width, 0.5 * (design.north - search.settled_to))
    search.stage = BOUNDING_STRIP
    search.half_width = half_width
    search.limit = settling_limit(search, design, LEAST_SLACK)
    search.floor = search.limit
    design.latitude = search.settled_to + half_width
    design.latitude_margin = half_width


@inline
def _settle_strip(search: BandSearch) -> None:
    """Move north past the current strip. After several in a row, widen the next one."""
    search.settled_to += 2 * search.half_width
    search.half_width *= min(1 + WIDENING_PER_STRIP * search.settled_in_a_row, MOST_WIDENING)
    search.look_ahead_below = max(search.look_ahead_below, LOOK_AHEAD_NARROWING * search.half_width)
    search.settled_in_a_row += 1
    search.was_narrowed = False


@inline
def _look_ahead(search: BandSearch, design: Design) -> None:
    """Ask for a true circle beyond the current strip."""
    search.look_ahead_below = LOOK_AHEAD_NARROWING * search.half_width
    latitude = search.settled_to + LOOK_AHEAD_HALF_WIDTHS * search.half_width
    _ask_for_circle(search, design, LOOKING_AHEAD, min(latitude, design.north))


@inline
def _is_worth_going_on(search: BandSearch, design: Design, cell: Cell) -> bool:
    """Record the circle that was looked ahead to. Return whether a further one may be worse yet."""
    is_worst = record_if_worst(search, design, cell)
    return is_worst and design.latitude < design.north and not is_decided(search, design)


@inline
def _may_narrow(search: BandSearch) -> bool:
    """Return whether a strip that failed may be narrowed without first solving its middle.

    A strip is narrowed once for free. After that, each failure first has its middle solved.
    """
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
    is_far_worse = cell.max_revisit > settling_limit(search, design, LEAST_SLACK)
    record_if_worst(search, design, cell)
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
