"""One circle of a design that changes slowly, from its template to its cells."""

import numpy as np

from ....units import DAY, DEGREE, HOUR, TURN
from ...band.search import MOST_SLACK
from ...geometry.footprint import Sensor, make_sensor
from ...geometry.orbit import Orbit, mean_circle
from ...geometry.pass_bounds import approach_time_margin, could_reach, needs_approach_search
from ...runtime.cells import wanted_of, wrapped_longitude, write_uniform
from ...runtime.circles import CONFIRMING, SOLVING_OWN_CIRCLE
from ...runtime.compiler import inline, kernel
from ...runtime.job import Job, Shared
from ...runtime.primitives import as_int64
from ...runtime.records import INSTANT, NOT_COVERED, OK, OUT_OF_REACH, Cell, Design
from ...runtime.work import WANT_ACCESS_RATE, WANT_ALWAYS_ON_TIME, WANT_FIRST_COVERAGE
from ...template.draw import tolerance_for
from ...template.lobes import BUFFER_FULL, is_in_reach
from ..gaps import clear_totals, longest_gap
from ..interfaces import call_list_copies, unpack_surroundings
from ..landings import is_site
from ..losses import find_waits, losses_to_survive
from ..places import NOWHERE, aim_at_cell
from ..results import list_gap_ranges
from ..reuse import TOLERANCE, curve_tolerance, draw_pass
from ..schedule import is_full
from ..sunlight import make_sunlight
from ..workspace import Workspace
from .buffers import LONGEST_ONLY, NEEDS_GRID, NO_ROOM, SOLVED
from .inner_circle import inner_margins
from .interfaces import call_search_suspects, pack_passes
from .scopes import Goal, Passes, Scope
from .search import follow_worst_again, limit_for, push_opening, try_darkest_season, try_place
from .seasons import fill_seasons
from .shapes import CHECKED_PERIGEES, KEYFRAMES, add_keyframe, finish_shapes, foretells
from .suspects import push_lobes
from .totals import write_site, write_unbroken

# Seconds by which the longest wait of a circle may exceed the answer. A band's search allows more.
CIRCLE_SLACK = 4.0
# Nearer a pole than this (degrees), the Sun's height hangs as much on the season as on the hour.
HIGHEST_LATITUDE = 88.0
SEAM = 60.0  # s; the longest false gap that the pieces of one access could leave between them
# In a window of so many times `min_duration`, the accesses that its ends drop do not move a mean.
LONG_WINDOW = 1000
NOT_FOUND = -1.0  # in place of the start of a wait


def solve_spans(
    surroundings: int, design: Design, orbit: Orbit, sensor: Sensor, first_cell: int
) -> None:
    """Write a design's cells, and leave the outcome in the tally. This is called by address.

    For a circular orbit, the workspace has the template and the schedule. If its light is steady
    too, the cells have the lattice's own results, which take no account of the window's ends.
    """
    workspace, job, shared = unpack_surroundings(surroundings)
    tally = workspace.spans.tally[0]
    tally.overflowed = losses_to_survive(design) >= workspace.spans.latest_exits.shape[1]
    if not tally.overflowed:
        tally.outcome = _solve_cells(workspace, job, shared, design, orbit, sensor, first_cell)
    if tally.overflowed:
        tally.outcome = NO_ROOM


@kernel
def _schedule(
    workspace: Workspace, job: Job, shared: Shared, design: Design, orbit: Orbit, sensor: Sensor
) -> bool:
    """Schedule the lobes of the workspace's template. Return False if they lack room."""
    schedule = workspace.schedule
    template = workspace.template
    if not template.usage[0].overflowed:
        arguments = (schedule, workspace.almanac, template, orbit, sensor, design, job.fleet)
        call_list_copies(shared.addresses.list_copies, arguments)
    fits = not (template.usage[0].overflowed or is_full(schedule))
    workspace.spans.tally[0].overflowed |= not fits
    return fits


@inline
def _inner_circle_settles(
    workspace: Workspace,
    job: Job,
    shared: Shared,
    design: Design,
    orbit: Orbit,
    sensor: Sensor,
    limit: float,
) -> bool:
    """Return whether an elliptical orbit's inner circle shows that no wait is over a limit (s)."""
    limit = min(limit, 0.5 * design.days * DAY)  # so that no place can go unseen
    margin, added = inner_margins(orbit, sensor, limit)
    circle = mean_circle(orbit)
    own_margin = design.latitude_margin
    design.latitude_margin += margin
    inner = make_sensor(design)
    least = design.min_duration + added * (design.min_duration > 0)
    template = workspace.template
    tolerance = tolerance_for(design, TOLERANCE)  # its error only narrows a lobe
    draw_pass(workspace, shared, template, circle, inner, 0.0, tolerance, least)
    is_scheduled = _schedule(workspace, job, shared, design, circle, inner)
    design.latitude_margin = own_margin

    summary = workspace.schedule.summary[0]
    time_margin, _ = approach_time_margin(circle, inner)
    limit -= added + 2 * time_margin + design.min_duration
    if not is_scheduled or summary.light_changes or summary.lobe_count == 0 or limit < 0:
        return False
    buffers = workspace.search
    buffers.state[0].lost = losses_to_survive(design)
    buffers.state[0].stops_at_hole = True
    count = find_waits(
        workspace.search_address,
        template,
        workspace.schedule,
        buffers,
        limit,
        0,
        summary.lobe_count,
        0,
    )
    return count != BUFFER_FULL and longest_gap(template, buffers.final, count) <= limit


@inline
def _draw_shapes(
    workspace: Workspace,
    shared: Shared,
    design: Design,
    orbit: Orbit,
    sensor: Sensor,
    tolerance: float,
) -> bool:
    """Draw an elliptical orbit's keyframes. Return whether they give the lobes at every perigee."""
    spans = workspace.spans
    least = design.min_duration
    for index in range(KEYFRAMES):
        perigee = TURN * index / KEYFRAMES
        draw_pass(workspace, shared, spans.keyframe, orbit, sensor, perigee, tolerance, least)
        if not add_keyframe(workspace.template, spans, index):
            spans.tally[0].overflowed |= workspace.template.usage[0].overflowed
            return False
    if workspace.template.usage[0].lobes == 0:  # it may yet see the circle between two keyframes
        return not could_reach(orbit, sensor)
    if finish_shapes(workspace.template, spans, sensor):
        return True
    for perigee in CHECKED_PERIGEES:
        draw_pass(workspace, shared, spans.keyframe, orbit, sensor, perigee, tolerance, least)
        if not foretells(workspace.template, spans, sensor, perigee):
            return False
    return True


@inline
def _can_follow(workspace: Workspace, design: Design, orbit: Orbit, sensor: Sensor) -> bool:
    """Return whether the looks that a following finds are the design's true accesses."""
    light_changes = workspace.schedule.summary[0].light_changes
    if light_changes and abs(design.latitude) > HIGHEST_LATITUDE:
        return False
    if not workspace.template.usage[0].has_cut:
        return True
    # The pieces of a swath would leave slivers between them, and those of a cone be judged apart.
    leaves_slivers = orbit.eccentricity > 0 and sensor.instantaneous
    return not (leaves_slivers or (light_changes and design.min_duration > 0))


@inline
def _has_seams(passes: Passes) -> bool:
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
def _solve_site(passes: Passes, goal: Goal, wanted: int, cell: Cell) -> int:
    """Follow one site through all the window, which gives all its results. Return the outcome."""
    _start_tally(passes, goal, 0.0)
    clear_totals(passes.totals[0])
    node_longitude = goal.target.landing[0].node_longitude
    x = passes.spans.tally[0].longitude - node_longitude
    adds_up = wanted != 0 and passes.lost == 0
    try_place(passes, goal, Scope(x, x, 0.0, np.inf, 0.0, 0.0), node_longitude, adds_up)
    _write_longest(passes, cell, 2 * INSTANT)
    has_pieces = passes.template.usage[0].has_cut != 0
    if (wanted & WANT_ACCESS_RATE and has_pieces) or (adds_up and _has_seams(passes)):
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
def _solve_stretches(passes: Passes, goal: Goal, floor: float, wanted: int, cell: Cell) -> int:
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
def _mend_ends(passes: Passes, goal: Goal, floor: float, wanted: int, cell: Cell) -> int:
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


@inline
def _solve_cells(
    workspace: Workspace,
    job: Job,
    shared: Shared,
    design: Design,
    orbit: Orbit,
    sensor: Sensor,
    first_cell: int,
) -> int:
    """Do the work of `solve_spans`, and return the outcome."""
    band_search = workspace.band_search[0]
    has_sites = len(job.sites) > 0 or not np.isnan(design.longitude)
    is_own_circle = band_search.stage in (SOLVING_OWN_CIRCLE, CONFIRMING)
    wanted = wanted_of(job, design)
    most_slack = CIRCLE_SLACK if is_own_circle else MOST_SLACK * HOUR
    give_up_above = band_search.limit * HOUR
    floor = max(band_search.floor * HOUR, 0.0)
    cell_count = max(len(job.sites), 1)

    is_elliptical = orbit.eccentricity > 0
    if needs_approach_search(orbit, sensor):
        return NEEDS_GRID
    if is_elliptical:
        limit = limit_for(design, floor, most_slack, give_up_above) if floor > 0 else 0.0
        may_bound = not (sensor.ellipse or wanted & WANT_ACCESS_RATE)
        if may_bound and _inner_circle_settles(
            workspace, job, shared, design, orbit, sensor, limit
        ):
            for index in range(cell_count):
                write_unbroken(shared.cells[first_cell + index])
                aim_at_cell(workspace, job, design, index)
                shared.cells[first_cell + index].worst_longitude = wrapped_longitude(
                    workspace.target.stretches[0].west
                )
            return SOLVED
        tolerance = curve_tolerance(design, has_sites)
        if has_sites:  # the keyframes are read between their own nodes, which doubles their error
            tolerance *= 0.5
        if not _draw_shapes(workspace, shared, design, orbit, sensor, tolerance):
            return NEEDS_GRID
        if not _schedule(workspace, job, shared, design, orbit, sensor):
            return NO_ROOM
    if not _can_follow(workspace, design, orbit, sensor):
        return NEEDS_GRID

    time_margin, _ = approach_time_margin(orbit, sensor)
    passes = Passes(
        template=workspace.template,
        schedule=workspace.schedule,
        spans=workspace.spans,
        sunlight=make_sunlight(
            workspace.almanac,
            design,
            orbit,
            sensor,
            workspace.schedule.summary[0].light_changes != 0,
        ),
        totals=workspace.totals,
        gap_ranges=workspace.gap_ranges,
        is_elliptical=is_elliptical,
        is_instantaneous=sensor.instantaneous,
        perigee=design.argument_of_perigee * DEGREE,
        perigee_rate=orbit.perigee_rate,
        spin_rate=orbit.spin_rate,
        length=design.days * DAY,
        min_duration=design.min_duration,
        time_margin=time_margin,
        deadline=design.deadline * HOUR,
        lost=losses_to_survive(design),
    )
    goal = Goal(
        parcel=pack_passes((passes,)),
        follow_address=shared.addresses.follow,
        search_address=shared.addresses.search_suspects,
        design=design,
        target=workspace.target,
        is_whole_circle=not (has_sites or band_search.has_outline),
        most_slack=most_slack,
        give_up_above=give_up_above,
        counters=shared.counters,
    )
    if passes.sunlight.is_limited:
        fill_seasons(passes.sunlight, workspace.almanac.circle)
    is_steady = not (is_elliptical or workspace.schedule.summary[0].light_changes)
    worst_outcome = SOLVED
    for index in range(cell_count):
        cell = shared.cells[first_cell + index]
        if not aim_at_cell(workspace, job, design, index):
            write_uniform(cell, NOWHERE, 0.0, as_int64(OK))
            continue
        if is_site(workspace.target):
            outcome = _solve_site(passes, goal, wanted, cell)
        elif is_steady:
            outcome = _mend_ends(passes, goal, floor, wanted, cell)
        else:
            outcome = _solve_stretches(passes, goal, floor, wanted, cell)
        if _has_seams(passes) and 0 < cell.max_revisit * HOUR < SEAM + design.min_duration:
            outcome = NEEDS_GRID
        worst_outcome = max(worst_outcome, outcome)
        if outcome == SOLVED and not workspace.spans.tally[0].overflowed:
            list_gap_ranges(workspace, shared, first_cell + index)
    return worst_outcome
