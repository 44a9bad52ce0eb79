"""One cell of a design that changes: a site, some stretches or a circle. Times are in seconds."""

import numpy as np

from ....units import DAY, DEGREE, HOUR, TURN
from ...runtime.cells import wrapped_longitude, write_uniform
from ...runtime.compiler import inline
from ...runtime.primitives import as_int64
from ...runtime.records import INSTANT, NOT_COVERED, OK, OUT_OF_REACH, Cell
from ...runtime.work import WANT_ACCESS_RATE, WANT_ALWAYS_ON_TIME, WANT_FIRST_COVERAGE
from ...template.lobes import is_in_reach
from ..gaps import clear_totals
from ..workspace import LONGEST_ONLY, NEEDS_GRID, SOLVED
from .interfaces import call_search_suspects
from .scopes import Goal, Passes, Scope
from .search import follow_worst_again, limit_for, push_opening, try_darkest_season, try_place
from .suspects import push_lobes
from .totals import write_site, write_unbroken

# In a window of so many times `min_duration`, the accesses that its ends drop do not move a mean.
LONG_WINDOW = 1000
NOT_FOUND = -1.0  # in place of the start of a wait


@inline
def has_seams(passes: Passes) -> bool:
    """Return whether the pieces of an access may fail to meet, and leave a false gap."""
    has_pieces = passes.template.usage[0].has_cut != 0
    return has_pieces and (passes.is_elliptical or passes.min_duration > 0)


@inline
def _write_longest(passes: Passes, cell: Cell, floor: float) -> None:
    """Write the tally's wait into a cell, unless it is no longer than the floor (s)."""
    tally = passes.spans.tally[0]
    if tally.wait == np.inf:
        status = NOT_COVERED if is_in_reach(passes.template) else OUT_OF_REACH
        write_uniform(cell, np.inf, 0.0, as_int64(status))
    elif tally.wait > floor:
        write_uniform(cell, tally.wait / HOUR, 0.0, as_int64(OK))
    else:
        write_uniform(cell, 0.0, 0.0, as_int64(OK))
    cell.worst_longitude = wrapped_longitude(tally.longitude / DEGREE)


@inline
def _start_tally(passes: Passes, goal: Goal, wait: float) -> None:
    """Begin a search for a wait that is longer than this one (s)."""
    tally = passes.spans.tally[0]
    stretch = goal.target.stretches[0]
    tally.wait = wait
    tally.start = NOT_FOUND
    tally.longitude = 0.5 * (stretch.west + stretch.east) * DEGREE
    tally.suspect_count = 0
    tally.late_count = 0
    tally.look_total = 0


@inline
def _search(passes: Passes, goal: Goal) -> bool:
    """Search the suspects on the heap. Return False if that is too dear."""
    call_search_suspects(goal.search_address, (goal,))
    return passes.spans.tally[0].suspect_count == 0


@inline
def solve_site(passes: Passes, goal: Goal, wanted: int, cell: Cell) -> int:
    """Follow one site through all the window, which gives all its results. Return the outcome."""
    _start_tally(passes, goal, 0.0)
    clear_totals(passes.totals[0])
    node_longitude = goal.target.landing[0].node_longitude
    x = passes.spans.tally[0].longitude - node_longitude
    adds_up = wanted != 0 and passes.lost == 0
    try_place(passes, goal, Scope(x, x, 0.0, np.inf, 0.0, 0.0), node_longitude, adds_up)
    _write_longest(passes, cell, 2 * INSTANT)
    has_pieces = passes.template.usage[0].has_cut != 0
    if (wanted & WANT_ACCESS_RATE and has_pieces) or (adds_up and has_seams(passes)):
        return LONGEST_ONLY
    write_site(passes, wanted, adds_up, cell)
    return SOLVED


@inline
def _time_worth_searching(passes: Passes, goal: Goal) -> float:
    """Return until when (s) a wait could start that is longer than any before it.

    If only the perigee changes, a whole circle has the same waits again once that has turned.
    """
    only_perigee_changes = not passes.sunlight.is_limited and passes.min_duration == 0
    if goal.is_whole_circle and only_perigee_changes:
        return min(TURN / abs(passes.perigee_rate) + DAY, passes.length)
    return passes.length


@inline
def solve_stretches(passes: Passes, goal: Goal, floor: float, wanted: int, cell: Cell) -> int:
    """Search the window for the longest wait of a circle or its stretches. Return the outcome."""
    tally = passes.spans.tally[0]
    _start_tally(passes, goal, floor)
    if floor == 0 and passes.sunlight.is_limited:
        try_darkest_season(passes, goal)
    push_lobes(passes, 0.0, _time_worth_searching(passes, goal))
    push_opening(passes, goal)
    if not _search(passes, goal):
        return NEEDS_GRID
    if tally.start != NOT_FOUND and tally.wait <= min(goal.give_up_above, passes.length):
        follow_worst_again(passes, goal)
    _write_longest(passes, cell, max(floor, 2 * INSTANT))
    if tally.wait > goal.give_up_above:  # then nothing else is wanted of it
        return SOLVED
    return _outcome_with_longest(passes, wanted, cell)


@inline
def _outcome_with_longest(passes: Passes, wanted: int, cell: Cell) -> int:
    """Complete a cell whose longest wait settles its other results. Return the outcome."""
    if cell.max_revisit == 0 and not wanted & WANT_ACCESS_RATE:
        write_unbroken(cell)
        return SOLVED
    if wanted == 0 or passes.schedule.summary[0].lobe_count == 0:
        return SOLVED
    return LONGEST_ONLY


@inline
def mend_ends(passes: Passes, goal: Goal, floor: float, wanted: int, cell: Cell) -> int:
    """Lengthen the waits in a cell by the accesses that the window's ends cut too short.

    No other wait is changed, and these by at most `min_duration`. Return the outcome.
    """
    tally = passes.spans.tally[0]
    steady = cell.max_revisit * HOUR
    most = (steady if goal.is_whole_circle else max(steady, floor)) + passes.min_duration
    steady = max(steady, floor)
    if steady == np.inf:
        return SOLVED
    if wanted & WANT_FIRST_COVERAGE:
        _start_tally(passes, goal, cell.time_to_full_coverage * HOUR)
        push_opening(passes, goal)
        if not _search(passes, goal):
            return NEEDS_GRID
        cell.time_to_full_coverage = tally.wait / HOUR

    _start_tally(passes, goal, steady)
    if most > limit_for(goal.design, steady, goal.most_slack, goal.give_up_above):
        push_lobes(passes, passes.length - most, passes.length)
        push_opening(passes, goal)
    if not _search(passes, goal):
        return NEEDS_GRID
    changes_shares = wanted & WANT_ALWAYS_ON_TIME and most > passes.deadline
    makes_first_gap = wanted != 0 and not cell.gaps > 0 and tally.wait > 0
    if tally.wait > steady:
        cell.max_revisit = tally.wait / HOUR
        cell.worst_longitude = wrapped_longitude(tally.longitude / DEGREE)
    cell.time_to_full_coverage = min(cell.time_to_full_coverage, cell.max_revisit)
    if tally.wait == np.inf:
        _write_longest(passes, cell, floor)
        return _outcome_with_longest(passes, wanted, cell)
    is_short = passes.length < LONG_WINDOW * passes.min_duration
    if changes_shares or makes_first_gap or (wanted != 0 and is_short):
        return LONGEST_ONLY
    return SOLVED
