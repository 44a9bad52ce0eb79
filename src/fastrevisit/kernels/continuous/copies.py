"""The schedule of a star, of a fleet on one orbit, or of a pattern with errors or a Sun limit.

See "Copies" in kernels/README.md.
"""

import numpy as np

from ...units import DAY, DEGREE, TURN
from ..geometry.draws import phase_offset
from ..geometry.footprint import Sensor
from ..geometry.orbit import Orbit, nodal_rate
from ..geometry.sun import has_sun_limit
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.records import Design, Member
from ..runtime.types import Vector
from ..template.lattice import raan_spread, walker_lattice
from ..template.lobes import Template
from .schedule import PassSchedule, add_lobe, finish_schedule, start_schedule
from .sunlight import (
    CHANGING,
    DARK,
    LIT,
    Almanac,
    Sunlight,
    fill_almanac,
    light_on,
    light_through_window,
    make_sunlight,
)


@kernel
def _longitudes_from_node(template: Template, number: int, orbit: Orbit) -> tuple[float, float]:
    """Return the range of a lobe's longitudes, each counted from where the node is at its time."""
    lobe = template.lobes[number]
    west = np.inf
    east = -np.inf
    for first, end in ((lobe.entry, lobe.entry_end), (lobe.exit, lobe.exit_end)):
        for index in range(first + 1, end - 1):  # without the two that extend the curve
            vertex = template.nodes[unsigned(index)]
            longitude = vertex.x + orbit.spin_rate * vertex.time
            west = min(west, longitude)
            east = max(east, longitude)
    return west, east


@inline
def _light_of(
    sunlight: Sunlight,
    design: Design,
    orbit: Orbit,
    from_node: tuple[float, float],
    raan: float,
    is_thorough: bool,
) -> int:
    """Return how a lobe is lit through the window, in a plane that is `raan` east of the first.

    Unless it `is_thorough`, a light that is only just steady may be called CHANGING.
    """
    if not sunlight.is_limited:
        return LIT
    if orbit.eccentricity > 0:  # its nodes do not bound it
        return CHANGING
    west, east = from_node
    if not is_thorough:
        return light_on(sunlight, west + raan, east + raan, 0.0, design.days * DAY)
    return light_through_window(sunlight, west + raan, east + raan, design.days * DAY)


@inline
def _planes_agree(template: Template, sunlight: Sunlight, design: Design, orbit: Orbit) -> bool:
    """Return whether each lobe is steadily lit, or steadily dark, in all of a delta's planes."""
    if design.planes == 1 or not sunlight.is_limited:
        return True
    for number in range(template.usage[0].lobes):
        from_node = _longitudes_from_node(template, number, orbit)
        in_first_plane = CHANGING
        for plane in range(int(design.planes)):
            light = _light_of(
                sunlight, design, orbit, from_node, TURN * plane / design.planes, True
            )
            if light == CHANGING or (plane > 0 and light != in_first_plane):
                return False
            in_first_plane = light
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
) -> None:
    """Fill the schedule with the lobes of each copy of the template that are not always dark."""
    fill_almanac(almanac, design)
    sunlight = make_sunlight(almanac, design, orbit, sensor, has_sun_limit(design))

    # Choose the largest part of the design that is a delta pattern and is lit alike.
    satellites = int(design.satellites)
    planes = int(design.planes)
    phasing = int(design.phasing)
    if len(fleet) > 0 or design.phase_error > 0:  # one satellite
        copies = len(fleet) or satellites
        satellites = 1
        planes = 1
        phasing = 0
    elif raan_spread(design) != TURN or not _planes_agree(template, sunlight, design, orbit):
        copies = planes  # one plane
        satellites //= planes
        planes = 1
        phasing = 0
    else:  # all of it
        copies = 1
    start_schedule(schedule, walker_lattice(orbit, satellites, planes, phasing))

    summary = schedule.summary[0]
    for number in range(template.usage[0].lobes):
        from_node = (0.0, 0.0)
        if sunlight.is_limited:
            from_node = _longitudes_from_node(template, number, orbit)
        for copy in range(copies):
            raan, phase = _node_and_phase(design, fleet, copy)
            is_thorough = summary.light_changes == 0  # a search in time takes any lobe
            light = _light_of(sunlight, design, orbit, from_node, raan, is_thorough)
            summary.light_changes |= light == CHANGING
            if light != DARK:
                delay = -phase / nodal_rate(orbit)
                add_lobe(schedule, template, number, copy, raan - orbit.spin_rate * delay, delay)
    finish_schedule(schedule, template)
