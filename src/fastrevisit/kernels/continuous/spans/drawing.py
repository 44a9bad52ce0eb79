"""Drawing and scheduling the passes that a search in time follows, if it can follow them."""

from ....units import DAY, TURN
from ...geometry.footprint import Sensor, make_sensor
from ...geometry.orbit import Orbit, mean_circle
from ...geometry.pass_bounds import approach_time_margin, could_reach
from ...geometry.sun import has_sun_limit
from ...runtime.compiler import inline, kernel
from ...runtime.job import Job, Shared
from ...runtime.records import Design
from ...template.draw import tolerance_for
from ...template.lobes import BUFFER_FULL
from ..gaps import longest_gap
from ..losses import find_waits, losses_to_survive
from ..reuse import TOLERANCE, curve_tolerance, draw_pass, fill_schedule, forget_template, has_sites
from ..workspace import NEEDS_GRID, NO_ROOM, SOLVED, Workspace
from .buffers import SpanBuffers
from .inner_circle import inner_margins
from .keyframes import (
    CHECKED_PERIGEES,
    KEYFRAMES,
    add_keyframe,
    apex_of,
    finish_shapes,
    foretells,
    mirror_keyframe,
)

# Nearer a pole than this (degrees), the Sun's height hangs as much on the season as on the hour.
HIGHEST_LATITUDE = 88.0


@kernel
def _schedule(
    workspace: Workspace, job: Job, shared: Shared, design: Design, orbit: Orbit, sensor: Sensor
) -> bool:
    """Do as `fill_schedule`, which is compiled only once here."""
    return fill_schedule(workspace, job, shared, design, orbit, sensor)


@inline
def inner_circle_settles(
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
    spans: SpanBuffers,
    shared: Shared,
    design: Design,
    orbit: Orbit,
    sensor: Sensor,
    tolerance: float,
) -> bool:
    """Draw an elliptical orbit's keyframes. Return whether they give the lobes at every perigee."""
    least = design.min_duration
    apex = apex_of(orbit, sensor)
    for index in range(KEYFRAMES):
        is_image = index > 0 and index % 2 == 0
        steps_on = (index + 1) // 2 * (-1 if is_image else 1)
        perigee = apex.perigee + TURN * steps_on / KEYFRAMES
        if not (is_image and mirror_keyframe(spans.keyframe, sensor, apex)):
            draw_pass(workspace, shared, spans.keyframe, orbit, sensor, perigee, tolerance, least)
        if not add_keyframe(workspace.template, spans, perigee, index == 0):
            return False
    if workspace.template.usage[0].lobes == 0:  # it may yet see the circle between two keyframes
        return not could_reach(orbit, sensor)
    if finish_shapes(workspace.template, spans, sensor):
        return True
    for offset in CHECKED_PERIGEES:
        perigee = apex.perigee + offset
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
def draw_changing(
    workspace: Workspace,
    spans: SpanBuffers,
    job: Job,
    shared: Shared,
    design: Design,
    orbit: Orbit,
    sensor: Sensor,
) -> int:
    """Draw and schedule passes that change, so that they can be followed. Return the outcome.

    A circular orbit's are drawn already, but perhaps too coarsely for a dusk.
    """
    template = workspace.template
    tolerance = curve_tolerance(design, has_sites(job, design), has_sun_limit(design))
    is_too_coarse = orbit.eccentricity == 0 and tolerance < template.usage[0].error
    if is_too_coarse:
        draw_pass(workspace, shared, template, orbit, sensor, 0.0, tolerance, design.min_duration)
        forget_template(workspace)
    elif orbit.eccentricity > 0:
        if has_sites(job, design):  # keyframes are read between their nodes, for twice the error
            tolerance *= 0.5
        if design.min_duration > 0 and has_sun_limit(design):  # both then cut between nodes
            tolerance *= 0.25
        if not _draw_shapes(workspace, spans, shared, design, orbit, sensor, tolerance):
            return NO_ROOM if template.usage[0].overflowed else NEEDS_GRID
    is_new = is_too_coarse or orbit.eccentricity > 0
    if is_new and not _schedule(workspace, job, shared, design, orbit, sensor):
        return NO_ROOM
    return SOLVED if _can_follow(workspace, design, orbit, sensor) else NEEDS_GRID
