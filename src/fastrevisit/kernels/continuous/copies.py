"""The schedule of a star, of a fleet on one orbit, or of any pattern under a limit on the Sun.

See "Copies" in docs/method.md.
"""

from ..geometry.footprint import Sensor
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline
from ..runtime.records import Design, Member
from ..runtime.types import Vector
from ..runtime.units import DEGREE, TURN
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
    if len(fleet) > 0:
        return fleet[copy].raan * DEGREE, fleet[copy].phase * DEGREE
    raan = raan_spread(design) * copy / design.planes
    revolutions_ahead = copy * design.phasing / design.satellites % 1
    return raan, TURN * revolutions_ahead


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
    if len(fleet) > 0:  # one member
        copies = len(fleet)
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
                add_lobe(schedule, template, number, raan - orbit.spin_rate * delay, delay)
            elif light == UNPROVEN:
                schedule.summary[0].has_unproven = True
    finish_schedule(schedule, template)
