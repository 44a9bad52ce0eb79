"""A circle's orbit, sensor, template and schedule. What it shares with the last one is reused.

A design's fields are ordered so that the first one to change says how much must be made again.
"""

from typing import NamedTuple

import numpy as np

from ...units import TURN
from ..geometry.footprint import Sensor, make_sensor
from ..geometry.orbit import Orbit, resolve_orbit
from ..geometry.sun import has_sun_limit
from ..runtime.compiler import inline
from ..runtime.job import Job, Shared
from ..runtime.records import ORBIT_FIELDS, TEMPLATE_FIELDS, Design
from ..runtime.types import Vector
from ..template.draw import call_trim_lobes, draw_template, tolerance_for
from ..template.lattice import raan_spread, walker_lattice
from ..template.lobes import Template
from .interfaces import call_list_copies
from .schedule import is_full, schedule_one_copy
from .workspace import Workspace

TOLERANCE = 0.5  # seconds, between a template's curves and the true ones
SITE_TOLERANCE = 0.1  # a site's times are not averaged over a lobe, so it gets the grid's
TOLERANCE_PER_DEGREE = 1.5  # of a latitude margin: a tenth of the time that a footprint takes
NOT_DRAWN = np.nan  # in place of the tolerance to which the template was drawn


class Drawn(NamedTuple):
    """What the workspace's template is drawn from. The next circle reuses what it shares."""

    orbit: Orbit
    sensor: Sensor
    tolerance: float  # or NOT_DRAWN


@inline
def forget_template(workspace: Workspace) -> None:
    """Have the next circle draw its own template."""
    workspace.drawn_for[0] = np.nan  # which differs from any design


@inline
def nothing_drawn(workspace: Workspace, design: Design) -> Drawn:
    """Forget the workspace's template, and return what a first circle starts from."""
    forget_template(workspace)
    return Drawn(resolve_orbit(design), make_sensor(design), NOT_DRAWN)


@inline
def keep_what_is_shared(
    drawn: Drawn, fields: Vector[float], previous: Vector[float], design: Design
) -> Drawn:
    """Return the design's orbit and sensor, made anew only if their fields have changed."""
    changed_field = _first_change(fields, previous)
    if changed_field == TEMPLATE_FIELDS:
        return drawn
    orbit = drawn.orbit
    if changed_field < ORBIT_FIELDS:
        orbit = resolve_orbit(design)
    return Drawn(orbit, make_sensor(design), NOT_DRAWN)


@inline
def has_sites(job: Job, design: Design) -> bool:
    """Return whether a design is solved at single longitudes."""
    return len(job.sites) > 0 or not np.isnan(design.longitude)


@inline
def curve_tolerance(design: Design, at_sites: bool, has_dusk: bool) -> float:
    """Return the seconds to which a design's template is drawn.

    A `min_duration` or a dusk ends a lobe between two nodes, where an error in time can open a
    false sliver. That error only narrows the lobe, so a wide strip's bound can bear more of it.
    """
    usual = SITE_TOLERANCE if at_sites else TOLERANCE
    if design.min_duration > 0 or has_dusk:
        usual = min(usual, SITE_TOLERANCE + TOLERANCE_PER_DEGREE * design.latitude_margin)
    return tolerance_for(design, usual)


@inline
def draw_pass(
    workspace: Workspace,
    shared: Shared,
    template: Template,
    orbit: Orbit,
    sensor: Sensor,
    perigee: float,
    tolerance: float,
    min_duration: float,
) -> None:
    """Do as `draw_template`, and leave out the accesses that are under `min_duration` seconds."""
    draw_template(shared.addresses, template, workspace.drawing, orbit, sensor, perigee, tolerance)
    if min_duration > 0 and not template.usage[0].overflowed:
        call_trim_lobes(shared.addresses.trim_lobes, (template, orbit, min_duration))


@inline
def draw_if_changed(
    drawn: Drawn, workspace: Workspace, job: Job, shared: Shared, design: Design
) -> Drawn:
    """Draw the design's template into the workspace, unless that holds it already."""
    tolerance = curve_tolerance(design, has_sites(job, design), False)
    orbit = drawn.orbit
    sensor = drawn.sensor
    if tolerance != drawn.tolerance:
        least = design.min_duration
        draw_pass(workspace, shared, workspace.template, orbit, sensor, 0.0, tolerance, least)
    return Drawn(orbit, sensor, tolerance)


@inline
def fill_schedule(
    workspace: Workspace, job: Job, shared: Shared, design: Design, orbit: Orbit, sensor: Sensor
) -> bool:
    """Schedule the lobes of the workspace's template. Return False if either lacks room."""
    template = workspace.template
    schedule = workspace.schedule
    if template.usage[0].overflowed:
        return False
    is_delta = raan_spread(design) == TURN and design.phase_error == 0 and len(job.fleet) == 0
    if has_sun_limit(design) or not is_delta:
        arguments = (schedule, workspace.almanac, template, orbit, sensor, design, job.fleet)
        call_list_copies(shared.addresses.list_copies, arguments)
    else:
        lattice = walker_lattice(
            orbit, int(design.satellites), int(design.planes), int(design.phasing)
        )
        schedule_one_copy(schedule, template, lattice)
    return not is_full(schedule)


@inline
def _first_change(fields: Vector[float], previous: Vector[float]) -> int:
    """Copy a design's template fields over the previous design's.

    Return the index of the first that differed, or TEMPLATE_FIELDS if none did.
    """
    changed_field = TEMPLATE_FIELDS
    for field in range(TEMPLATE_FIELDS - 1, -1, -1):
        if fields[field] != previous[field]:
            changed_field = field
            previous[field] = fields[field]
    return changed_field
