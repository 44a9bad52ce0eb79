"""Showing that a wait truly happens, though a limit on the Sun may cut some lobes.

Leaving those lobes out gives a bound from above. It is met if they are all dark for as long as the
wait lasts. See "Steady light" in kernels/README.md.
"""

import numpy as np

from ...units import DAY, HOUR
from ..geometry.footprint import Sensor
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline
from ..runtime.job import Job, Shared
from ..runtime.records import Cell, Design
from .interfaces import call_list_copies
from .schedule import lobe_density
from .workspace import Workspace


@inline
def bound_is_met(
    workspace: Workspace,
    job: Job,
    shared: Shared,
    design: Design,
    orbit: Orbit,
    sensor: Sensor,
    cell: Cell,
) -> bool:
    """Return whether the cell's wait, found from the workspace's schedule, truly happens.

    A region has it when it was found to. A whole circle has it at every step, so the start, the
    middle and the end of the window are tried.
    """
    duration = cell.max_revisit * HOUR
    if duration == 0:
        return True
    if len(job.edges) > 0:
        first_start = workspace.worst[0].start
        last_start = first_start
    else:
        duration += 2 * workspace.schedule.summary[0].step
        first_start = 0.0
        last_start = design.days * DAY - duration
    if duration == np.inf or last_start < first_start:
        return False

    almanac = workspace.almanac
    template = workspace.template
    meanwhile = workspace.spare_schedule
    for share in (0.0, 0.5, 1.0):
        start = first_start + share * (last_start - first_start)
        spell = (start, start + duration)
        arguments = (meanwhile, almanac, template, orbit, sensor, design, job.fleet, spell)
        call_list_copies(shared.addresses.list_copies, arguments)
        no_more_are_lit = lobe_density(meanwhile) < lobe_density(workspace.schedule) * (1 + 1e-9)
        if no_more_are_lit and not meanwhile.summary[0].has_unproven:
            return True
    return False
