"""The roster of a star, of a fleet on one orbit, or of any pattern under a limit on the Sun."""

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
    """Whether each lobe is lit alike in every plane of a delta pattern."""
    for number in range(template.usage[0].lobes if planes > 1 else 0):
        longitudes = longitudes_from_node(template.nodes, template.lobes[number], orbit)
        for plane in range(1, planes):
            if classify_light(lighting, longitudes, TURN * plane / planes) != classify_light(
                lighting, longitudes, 0.0
            ):
                return False
    return True


@inline
def _node_and_phase(design: Design, fleet: Vector[Member], copy: int) -> tuple[float, float]:
    """A copy's node, and how far along the orbit it starts."""
    if len(fleet) > 0:
        return fleet[copy].raan * DEGREE, fleet[copy].phase * DEGREE
    return raan_spread(design) * copy / design.planes, TURN * (
        copy * design.phasing / design.satellites % 1
    )


def list_copies(
    schedule: PassSchedule,
    almanac: Almanac,
    template: Template,
    orbit: Orbit,
    sensor: Sensor,
    design: Design,
    fleet: Vector[Member],
) -> None:
    """Give a turn to each lit lobe of each member, of each plane, or if they are all alike of the first plane."""
    lighting = find_lighting(almanac, design, orbit, sensor)
    satellites, planes, phasing = int(design.satellites), int(design.planes), int(design.phasing)
    copies = 1
    if len(fleet) > 0:
        copies, satellites, planes, phasing = len(fleet), 1, 1, 0
    elif raan_spread(design) != TURN or not _planes_agree(template, orbit, lighting, planes):
        copies, satellites, planes, phasing = planes, satellites // planes, 1, 0
    start_schedule(schedule, walker_lattice(orbit, satellites, planes, phasing))
    for number in range(template.usage[0].lobes):
        longitudes = longitudes_from_node(template.nodes, template.lobes[number], orbit)
        for copy in range(copies):
            raan, phase = _node_and_phase(design, fleet, copy)
            verdict, delay = classify_light(lighting, longitudes, raan), -phase / orbit.anomaly_rate
            if verdict == LIT:
                add_lobe(schedule, template, number, raan - orbit.spin_rate * delay, delay)
            elif (
                verdict == UNPROVEN and design.latitude_margin == 0
            ):  # an upper bound may count it as dark
                schedule.summary[0].needs_grid = 1
                return
    finish_schedule(schedule, template)
