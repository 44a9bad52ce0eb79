"""One circle of a design that changes slowly, from its template to its cells."""

from ....units import DAY, DEGREE, HOUR
from ...band.search import MOST_SLACK
from ...geometry.footprint import Sensor
from ...geometry.orbit import Orbit
from ...geometry.pass_bounds import approach_time_margin, needs_approach_search
from ...runtime.cells import wanted_of, wrapped_longitude, write_uniform
from ...runtime.circles import CONFIRMING, SOLVING_OWN_CIRCLE
from ...runtime.compiler import inline, kernel
from ...runtime.job import Job, Shared
from ...runtime.primitives import as_int64
from ...runtime.records import OK, Design
from ...runtime.work import WANT_ACCESS_RATE
from ..interfaces import unpack_surroundings
from ..landings import is_site
from ..losses import losses_to_survive
from ..places import NOWHERE, aim_at_cell
from ..results import list_gap_ranges
from ..reuse import has_sites
from ..sunlight import make_sunlight
from ..workspace import NEEDS_GRID, NO_ROOM, SOLVED, Workspace
from .buffers import MOST_RANKS, SpanBuffers, new_span_buffers
from .cells import has_seams, mend_ends, solve_site, solve_stretches
from .drawing import draw_changing, inner_circle_settles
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
    """Write a design's cells, and leave the outcome in the workspace. This is called by address.

    For a circular orbit, the workspace has the template and the schedule. If its light is steady
    too, the cells have the lattice's own results, which take no account of the window's ends.
    """
    try:
        spans = new_span_buffers(_buffer_scale(surroundings))
    except Exception:
        return  # the caller takes that for a lack of room
    _solve_with(spans, surroundings, design, orbit, sensor, first_cell)


@kernel
def _buffer_scale(surroundings: int) -> int:
    """Return the scale of the workspace, without counting a reference to each of its arrays."""
    workspace, _, _ = unpack_surroundings(surroundings)
    return workspace.buffer_scale


@kernel
def _solve_with(
    spans: SpanBuffers,
    surroundings: int,
    design: Design,
    orbit: Orbit,
    sensor: Sensor,
    first_cell: int,
) -> None:
    """Do the work of `solve_spans` in these buffers."""
    workspace, job, shared = unpack_surroundings(surroundings)
    lost = losses_to_survive(design)
    if lost >= MOST_RANKS or needs_approach_search(orbit, sensor):
        outcome = NEEDS_GRID
    elif lost >= spans.latest_exits.shape[1]:
        outcome = NO_ROOM
    elif orbit.eccentricity > 0 and _inner_circle_suffices(
        workspace, job, shared, design, orbit, sensor
    ):
        _write_unbroken_cells(workspace, job, shared, design, first_cell)
        outcome = SOLVED
    else:
        is_steady = orbit.eccentricity == 0 and not workspace.schedule.summary[0].light_changes
        outcome = SOLVED
        if not is_steady:
            outcome = draw_changing(workspace, spans, job, shared, design, orbit, sensor)
        if outcome == SOLVED:
            passes = _passes_of(workspace, spans, shared, design, orbit, sensor)
            outcome = _solve_cells(workspace, passes, job, shared, design, is_steady, first_cell)
    workspace.outcome[0] = outcome


@inline
def _most_slack(workspace: Workspace) -> float:
    """Return by how much (s) the longest wait of the current circle may exceed its answer."""
    is_own_circle = workspace.band_search[0].stage in (SOLVING_OWN_CIRCLE, CONFIRMING)
    return CIRCLE_SLACK if is_own_circle else MOST_SLACK * HOUR


@inline
def _inner_circle_suffices(
    workspace: Workspace, job: Job, shared: Shared, design: Design, orbit: Orbit, sensor: Sensor
) -> bool:
    """Return whether an ellipse's inner circle shows that it has no wait worth searching for."""
    band_search = workspace.band_search[0]
    if sensor.ellipse or wanted_of(job, design) & WANT_ACCESS_RATE:
        return False
    limit = 0.0
    if band_search.floor > 0:
        floor = band_search.floor * HOUR
        limit = limit_for(design, floor, _most_slack(workspace), band_search.limit * HOUR)
    return inner_circle_settles(workspace, job, shared, design, orbit, sensor, limit)


@inline
def _write_unbroken_cells(
    workspace: Workspace, job: Job, shared: Shared, design: Design, first_cell: int
) -> None:
    """Write each of a design's cells as having no wait."""
    for index in range(max(len(job.sites), 1)):
        cell = shared.cells[first_cell + index]
        aim_at_cell(workspace, job, design, index)
        cell.worst_longitude = wrapped_longitude(workspace.target.stretches[0].west)
        write_unbroken(cell)


@inline
def _passes_of(
    workspace: Workspace,
    spans: SpanBuffers,
    shared: Shared,
    design: Design,
    orbit: Orbit,
    sensor: Sensor,
) -> Passes:
    """Return the passes that the workspace has drawn and scheduled, with their seasons filled."""
    light_changes = workspace.schedule.summary[0].light_changes != 0
    sunlight = make_sunlight(workspace.almanac, design, orbit, sensor, light_changes)
    if light_changes:
        fill_seasons(sunlight, workspace.almanac.circle)
    time_margin, _ = approach_time_margin(orbit, sensor)
    return Passes(
        template=workspace.template,
        schedule=workspace.schedule,
        spans=spans,
        sunlight=sunlight,
        totals=workspace.totals,
        gap_ranges=workspace.gap_ranges,
        counters=shared.counters,
        is_elliptical=orbit.eccentricity > 0,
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


@inline
def _solve_cells(
    workspace: Workspace,
    passes: Passes,
    job: Job,
    shared: Shared,
    design: Design,
    is_steady: bool,
    first_cell: int,
) -> int:
    """Search for each of a design's cells, and return the worst outcome."""
    band_search = workspace.band_search[0]
    wanted = wanted_of(job, design)
    floor = max(band_search.floor * HOUR, 0.0)
    goal = Goal(
        parcel=pack_passes((passes,)),
        follow_address=shared.addresses.follow,
        search_address=shared.addresses.search_suspects,
        design=design,
        target=workspace.target,
        is_whole_circle=not (has_sites(job, design) or band_search.has_outline),
        most_slack=_most_slack(workspace),
        give_up_above=band_search.limit * HOUR,
    )
    tally = passes.spans.tally[0]
    tally.overflowed = False
    worst_outcome = SOLVED
    for index in range(max(len(job.sites), 1)):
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
        if tally.overflowed:
            return NO_ROOM
        if has_seams(passes) and floor < cell.max_revisit * HOUR < SEAM + design.min_duration:
            outcome = NEEDS_GRID
        worst_outcome = max(worst_outcome, outcome)
        if outcome == SOLVED:
            list_gap_ranges(workspace, shared, first_cell + index)
    return worst_outcome
