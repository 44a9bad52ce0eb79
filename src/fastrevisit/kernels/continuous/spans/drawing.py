"""Drawing and scheduling the passes that a search in time follows, if it can follow them."""

from ....units import DAY, TURN
from ...geometry.footprint import Sensor, make_sensor
from ...geometry.orbit import Orbit, mean_circle
from ...geometry.pass_bounds import approach_time_margin, could_reach
from ...runtime.compiler import inline, kernel
from ...runtime.job import Job, Shared
from ...runtime.records import Design
from ...template.draw import tolerance_for
from ...template.lobes import BUFFER_FULL
from ..gaps import longest_gap
from ..interfaces import call_list_copies
from ..losses import find_waits, losses_to_survive
from ..reuse import TOLERANCE, draw_pass
from ..schedule import is_full
from ..workspace import Workspace
from .inner_circle import inner_margins
from .shapes import CHECKED_PERIGEES, KEYFRAMES, add_keyframe, finish_shapes, foretells

# Nearer a pole than this (degrees), the Sun's height hangs as much on the season as on the hour.
HIGHEST_LATITUDE = 88.0


@kernel
def schedule_template(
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
    is_scheduled = schedule_template(workspace, job, shared, design, circle, inner)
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
def draw_shapes(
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
def can_follow(workspace: Workspace, design: Design, orbit: Orbit, sensor: Sensor) -> bool:
    """Return whether the looks that a following finds are the design's true accesses."""
    light_changes = workspace.schedule.summary[0].light_changes
    if light_changes and abs(design.latitude) > HIGHEST_LATITUDE:
        return False
    if not workspace.template.usage[0].has_cut:
        return True
    # The pieces of a swath would leave slivers between them, and those of a cone be judged apart.
    leaves_slivers = orbit.eccentricity > 0 and sensor.instantaneous
    return not (leaves_slivers or (light_changes and design.min_duration > 0))
