"""One circle of a design that changes slowly, from its template to its cells."""

import numpy as np

from ....units import DAY, DEGREE, HOUR
from ...band.search import MOST_SLACK
from ...geometry.footprint import Sensor
from ...geometry.orbit import Orbit
from ...geometry.pass_bounds import approach_time_margin, needs_approach_search
from ...geometry.sun import has_sun_limit
from ...runtime.cells import wanted_of, wrapped_longitude, write_uniform
from ...runtime.circles import CONFIRMING, SOLVING_OWN_CIRCLE
from ...runtime.compiler import inline
from ...runtime.job import Job, Shared
from ...runtime.primitives import as_int64
from ...runtime.records import OK, Design
from ...runtime.work import WANT_ACCESS_RATE
from ..interfaces import unpack_surroundings
from ..landings import is_site
from ..losses import losses_to_survive
from ..places import NOWHERE, aim_at_cell
from ..results import list_gap_ranges
from ..reuse import curve_tolerance, draw_pass, forget_template
from ..sunlight import make_sunlight
from ..workspace import Workspace
from .buffers import MOST_RANKS, NEEDS_GRID, NO_ROOM, SOLVED
from .cells import has_seams, mend_ends, solve_site, solve_stretches
from .drawing import can_follow, draw_shapes, inner_circle_settles, schedule_template
from .interfaces import pack_passes
from .scopes import Goal, Passes
from .search import limit_for
from .seasons import fill_seasons
from .totals import write_unbroken

# Seconds by which the longest wait of a circle may exceed the answer. A band's search allows more.
CIRCLE_SLACK = 4.0
SEAM = 60.0  # s; the longest false gap that the pieces of one access could leave between them


def solve_spans(
    surroundings: int, design: Design, orbit: Orbit, sensor: Sensor, first_cell: int
) -> None:
    """Write a design's cells, and leave the outcome in the tally. This is called by address.

    For a circular orbit, the workspace has the template and the schedule. If its light is steady
    too, the cells have the lattice's own results, which take no account of the window's ends.
    """
    workspace, job, shared = unpack_surroundings(surroundings)
    tally = workspace.spans.tally[0]
    lost = losses_to_survive(design)
    tally.outcome = NEEDS_GRID
    tally.overflowed = workspace.spans.latest_exits.shape[1] <= lost < MOST_RANKS
    if lost < MOST_RANKS and not tally.overflowed:
        tally.outcome = _solve_cells(workspace, job, shared, design, orbit, sensor, first_cell)
    if tally.overflowed:
        tally.outcome = NO_ROOM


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
    is_steady = not (is_elliptical or workspace.schedule.summary[0].light_changes)
    tolerance = curve_tolerance(design, has_sites, has_sun_limit(design))
    if needs_approach_search(orbit, sensor):
        return NEEDS_GRID
    if is_elliptical:
        limit = limit_for(design, floor, most_slack, give_up_above) if floor > 0 else 0.0
        may_bound = not (sensor.ellipse or wanted & WANT_ACCESS_RATE)
        if may_bound and inner_circle_settles(workspace, job, shared, design, orbit, sensor, limit):
            for index in range(cell_count):
                cell = shared.cells[first_cell + index]
                aim_at_cell(workspace, job, design, index)
                cell.worst_longitude = wrapped_longitude(workspace.target.stretches[0].west)
                write_unbroken(cell)
            return SOLVED
        if has_sites:  # the keyframes are read between their own nodes, which doubles their error
            tolerance *= 0.5
        if not draw_shapes(workspace, shared, design, orbit, sensor, tolerance):
            return NEEDS_GRID
        if not schedule_template(workspace, job, shared, design, orbit, sensor):
            return NO_ROOM
    elif not is_steady and tolerance < curve_tolerance(design, has_sites, False):
        least = design.min_duration
        draw_pass(workspace, shared, workspace.template, orbit, sensor, 0.0, tolerance, least)
        forget_template(workspace)
        if not schedule_template(workspace, job, shared, design, orbit, sensor):
            return NO_ROOM
    if not can_follow(workspace, design, orbit, sensor):
        return NEEDS_GRID

    light_changes = workspace.schedule.summary[0].light_changes != 0
    time_margin, _ = approach_time_margin(orbit, sensor)
    passes = Passes(
        template=workspace.template,
        schedule=workspace.schedule,
        spans=workspace.spans,
        sunlight=make_sunlight(workspace.almanac, design, orbit, sensor, light_changes),
        totals=workspace.totals,
        gap_ranges=workspace.gap_ranges,
        counters=shared.counters,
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
    )
    if light_changes:
        fill_seasons(passes.sunlight, workspace.almanac.circle)
    worst_outcome = SOLVED
    for index in range(cell_count):
        cell = shared.cells[first_cell + index]
        if not aim_at_cell(workspace, job, design, index):
            write_uniform(cell, NOWHERE, 0.0, as_int64(OK))
            continue
        if is_site(workspace.target):
            outcome = solve_site(passes, goal, wanted, cell)
        elif is_steady:
            outcome = mend_ends(passes, goal, floor, wanted, cell)
        else:
            outcome = solve_stretches(passes, goal, floor, wanted, cell)
        if has_seams(passes) and floor < cell.max_revisit * HOUR < SEAM + design.min_duration:
            outcome = NEEDS_GRID
        worst_outcome = max(worst_outcome, outcome)
        if outcome == SOLVED and not workspace.spans.tally[0].overflowed:
            list_gap_ranges(workspace, shared, first_cell + index)
    return worst_outcome
