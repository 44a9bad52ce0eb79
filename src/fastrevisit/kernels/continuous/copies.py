"""The schedule of a star, of a fleet on one orbit, or of a pattern with errors or a Sun limit.

See "Copies" in kernels/README.md.
"""

import numpy as np

from ...units import DEGREE, TURN
from ..geometry.draws import phase_offset
from ..geometry.footprint import Sensor
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline
from ..runtime.records import Design, Member
from ..runtime.types import Vector
from ..template.lattice import raan_spread, walker_lattice
from ..template.lobes import Template
from .lighting import (
    LIT,
    UNPROVEN,
    Almanac,
    Lighting,
    classify_light,
    find_lighting,
    longitudes_from_node,
)
from .schedule import PassSchedule, add_lobe, finish_schedule, start_schedule


@inline
def _planes_agree(template: Template, orbit: Orbit, lighting: Lighting, planes: int) -> bool:
    """Return whether each lobe is lit alike in every plane of a delta pattern."""
    if planes == 1:
        return True
    for number in range(template.usage[0].lobes):
        longitudes = longitudes_from_node(template.nodes, template.lobes[number], orbit)
        in_first_plane = classify_light(lighting, longitudes, 0.0)
        for plane in range(1, planes):
            if classify_light(lighting, longitudes, TURN * plane / planes) != in_first_plane:
                return False
    return True


@inline
def _node_and_phase(design: Design, fleet: Vector[Member], copy: int) -> tuple[float, float]:
    """Return a copy's node, east of the reference, and how far along its orbit it starts (rad)."""
    error = 0.0
    if design.phase_error > 0:
        error = phase_offset(design.phase_error, design.draw, copy) * DEGREE
    if len(fleet) > 0:
        member = fleet[copy]
        raan = member.raan * DEGREE
        if not np.isnan(member.ltan):
            raan += TURN * (member.ltan - design.ltan) / 24
        return raan, member.phase * DEGREE + error

    plane = copy
    slot = 0
    if design.phase_error > 0:  # each copy is one satellite, and else one plane
        plane, slot = divmod(copy, int(design.satellites) // int(design.planes))
    raan = raan_spread(design) * plane / design.planes
    revolutions_ahead = (slot * design.planes + plane * design.phasing) / design.satellites % 1
    return raan, TURN * revolutions_ahead + error


def list_copies(
    schedule: PassSchedule,
    almanac: Almanac,
    template: Template,
    orbit: Orbit,
    sensor: Sensor,
    design: Design,
    fleet: Vector[Member],
    times: tuple[float, float],
) -> None:
    """Fill the schedule with the lit lobes of each copy of the template, and note any unproven.

    The light counts between the two `times` (s).
    """
    lighting = find_lighting(almanac, design, orbit, sensor, *times)

    # Choose the largest part of the design that is a delta pattern and is lit alike.
    satellites = int(design.satellites)
    planes = int(design.planes)
    phasing = int(design.phasing)
    if len(fleet) > 0 or design.phase_error > 0:  # one satellite
        copies = len(fleet) or satellites
        satellites = 1
        planes = 1
        phasing = 0
    elif raan_spread(design) != TURN or not _planes_agree(template, orbit, lighting, planes):
        copies = planes  # one plane
        satellites //= planes
        planes = 1
        phasing = 0
    else:  # all of it
        copies = 1
    start_schedule(schedule, walker_lattice(orbit, satellites, planes, phasing))

    for number in range(template.usage[0].lobes):
        longitudes = longitudes_from_node(template.nodes, template.lobes[number], orbit)
        for copy in range(copies):
            raan, phase = _node_and_phase(design, fleet, copy)
            light = classify_light(lighting, longitudes, raan)
            if light == LIT:
                delay = -phase / orbit.anomaly_rate
                add_lobe(schedule, template, number, copy, raan - orbit.spin_rate * delay, delay)
            elif light == UNPROVEN:
                schedule.summary[0].has_unproven = True
    finish_schedule(schedule, template)
