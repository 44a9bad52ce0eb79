"""What the grid method works from: streams of passes, their templates, and those resampled at the grid."""

from math import pi
from typing import NamedTuple

import numpy as np

from ..geometry.footprint import Sensor, make_sensor
from ..geometry.numerics import DAY, DEGREE, TURN, ceil
from ..geometry.orbit import resolve_orbit
from ..runtime.compiler import Array, Record, allocating, inline, kernel
from ..runtime.records import MEMBER
from ..template.outline import LOBE, NODE, USAGE, Template, along, time_at
from ..template.strip import Drawing, new_drawing
from .daylight import Daylight, make_daylight
from .passes import draw_template, tolerance_for, walker_lattice
from .tally import LANES

TOLERANCE = 0.1  # seconds, between a template's curves and the true ones
REDRAWN_TOLERANCE = 0.25  # for an elliptical orbit, which needs a template every revolution
TABLE_CELLS = 1024
TABLE_TOLERANCE = 0.5

# Passes that follow one another on a lattice: one satellite's, one plane's or a whole delta pattern's.
# `time` and `shift` place pass 0; `earliest` and `latest` bound the template's times.
STREAM = np.dtype(
    MEMBER.descr
    + [(name, np.float64) for name in ("step", "spacing", "spin_rate", "time", "shift", "earliest", "latest")]
    + [("perigee_now", np.float64)]
    + [(name, np.int64) for name in ("planes", "plane_step", "slot", "next_pass")]
)
# A lobe's curves at the grid's spacing, in `phases` + 1 shifted copies. No phases means no table.
TABLE = np.dtype([(name, np.int64) for name in ("offset", "phases", "columns")])


class Scene(NamedTuple):
    streams: Array
    nodes: Array  # these three hold a template in each slot
    lobes: Array
    usage: Array
    tables: Array  # [slot, lobe]
    samples: Array
    drawing: Drawing
    sensor: Sensor
    daylight: Daylight
    window: float
    grid_step: float  # 0 for a list of sites


@inline
def template_in(scene: Scene, slot: int) -> Template:
    return Template(scene.nodes[slot], scene.lobes[slot], scene.usage[slot : slot + 1])


@kernel
def _place_stream(stream: Record, design: Record, satellites: int, planes: int, phasing: int) -> None:
    """Complete a stream whose orbit, `raan` and `phase` are set."""
    orbit = resolve_orbit(stream)
    stream.altitude, stream.repeat_revolutions = orbit.altitude, 0.0
    lattice = walker_lattice(orbit, satellites, planes, phasing)
    stream.step, stream.spacing, stream.spin_rate = lattice.step, lattice.spacing, orbit.spin_rate
    stream.planes, stream.plane_step = lattice.planes, lattice.plane_step
    since_origin = stream.phase - (stream.argument_of_perigee if orbit.eccentricity > 0 else 0.0)
    stream.time = -since_origin * DEGREE / orbit.anomaly_rate
    hours_since_midnight = 24 * (design.start + 0.5 - np.floor(design.start + 0.5))
    stream.shift = (15 * (design.ltan - hours_since_midnight) + stream.raan) * DEGREE
    stream.earliest, stream.latest = 0.0, lattice.step


@inline
def _copy_orbit(stream: Record, source: Record) -> None:
    stream.altitude, stream.inclination, stream.eccentricity = (
        source.altitude,
        source.inclination,
        source.eccentricity,
    )
    stream.repeat_revolutions, stream.repeat_days = source.repeat_revolutions, source.repeat_days
    stream.argument_of_perigee = source.argument_of_perigee


@kernel
def _lay_out_streams(streams: Array, design: Record, fleet: Array) -> int:
    """Returns the number of template slots; neighbours on like circular orbits share one."""
    total, planes, phasing = int(design.satellites), int(design.planes), int(design.phasing)
    slots = 0
    for index in range(len(streams)):
        stream = streams[index]
        if len(fleet) > 0:
            _copy_orbit(stream, fleet[index])
            stream.raan, stream.phase = fleet[index].raan, fleet[index].phase
            together = 1
        else:
            _copy_orbit(stream, design)
            together = total // len(streams)
            plane, place = divmod(index * together, total // planes)
            stream.raan = (180.0 if design.star else 360.0) * plane / planes
            stream.phase = 360.0 * ((place * planes + plane * phasing) % total) / total
        whole = together > total // planes
        _place_stream(stream, design, together, planes if whole else 1, phasing if whole else 0)
        before = streams[max(index - 1, 0)]
        alike = stream.altitude == before.altitude and stream.inclination == before.inclination
        slots += not (index > 0 and alike and stream.eccentricity == before.eccentricity == 0)
        stream.slot = slots - 1
    return slots


@kernel
def _table_error(nodes: Array, first: int, end: int, lobe: Record, step: float, spacing: float) -> float:
    """The worst error of interpolation, leaving out the ends, where sites are evaluated directly."""
    worst = 0.0
    for index in range(first + 1, end - 1):
        x = nodes[index].x
        if lobe.west + step - spacing < x < lobe.east - step + spacing:
            cell = lobe.west + np.floor((x - lobe.west) / spacing) * spacing
            left, right = time_at(nodes, first, end, cell), time_at(nodes, first, end, cell + spacing)
            worst = max(worst, abs(left + (right - left) * (x - cell) / spacing - nodes[index].time))
    return worst


@kernel
def _plan_table(nodes: Array, lobe: Record, table: Record, step: float) -> int:
    """Returns the room that the lobe's table takes; none if it would not pay or not be accurate."""
    width = lobe.east - lobe.west
    if width < 8 * step:
        return 0
    for cells in (TABLE_CELLS, 8 * TABLE_CELLS):
        phases = ceil(cells * step / width)
        entry_error = _table_error(nodes, lobe.entry, lobe.entry_end, lobe, step, step / phases)
        exit_error = _table_error(nodes, lobe.exit, lobe.exit_end, lobe, step, step / phases)
        if max(entry_error, exit_error) <= TABLE_TOLERANCE:
            table.phases, table.columns = phases, int(width / step) + 2
            return 2 * (phases + 1) * table.columns
    return 0


@kernel
def _fill_table(nodes: Array, lobe: Record, table: Record, step: float, samples: Array) -> None:
    for side in range(2):
        index = lobe.exit if side else lobe.entry
        for column in range(table.columns):
            for phase in range(table.phases + 1):
                x = lobe.west + (column + phase / table.phases) * step
                while nodes[index + 1].x <= x:
                    index += 1
                samples[table.offset + (2 * phase + side) * table.columns + column] = along(nodes[index], x)


@kernel
def _draw_circular(control: Array, scene: Scene, tolerance: float) -> int:
    """Draw the templates that serve every revolution. Returns the room for their tables, or -1."""
    needed, drawn = 0, -1
    for index in range(len(scene.streams)):
        stream = scene.streams[index]
        template, usage = template_in(scene, stream.slot), scene.usage[stream.slot]
        if stream.slot != drawn:
            drawn = stream.slot
            usage.lobes = usage.overflowed = 0
            for lobe in range(scene.tables.shape[1]):
                scene.tables[drawn, lobe].phases = 0
            if stream.eccentricity == 0:
                draw_template(control, template, scene.drawing, resolve_orbit(stream), scene.sensor, 0.0, tolerance)
            if usage.overflowed:
                return -1
            # The two sides of a seam must meet exactly, which interpolation would spoil.
            for lobe in range(usage.lobes if scene.grid_step > 0 and not usage.seamed else 0):
                table = scene.tables[drawn, lobe]
                table.offset = needed
                needed += _plan_table(template.nodes, template.lobes[lobe], table, scene.grid_step)
        for lobe in range(usage.lobes):
            earliest, latest = template.lobes[lobe].first_entry, template.lobes[lobe].last_exit
            stream.earliest = min(stream.earliest, earliest) if lobe else earliest
            stream.latest = max(stream.latest, latest) if lobe else latest
    return needed


@allocating
def make_scene(
    control: Array, design: Record, fleet: Array, grid_step: float, one_by_one: bool, room: int
) -> tuple[Scene, bool]:
    """Also returns whether the room sufficed. `one_by_one` gives each satellite a stream of its own."""
    count = 1
    if len(fleet) > 0:
        count = len(fleet)
    elif one_by_one or design.eccentricity > 0:
        count = int(design.satellites)
    elif design.star:
        count = int(design.planes)
    streams = np.empty(count, STREAM)
    slots = _lay_out_streams(streams, design, fleet)
    nodes, lobes = np.empty((slots, 512 * room), NODE), np.empty((slots, 8 * room), LOBE)
    usage, tables = np.empty(slots, USAGE), np.empty((slots, 8 * room), TABLE)
    sensor = make_sensor(design)
    rest = (new_drawing(room), sensor, make_daylight(design, sensor), design.days * DAY, grid_step)
    needed = _draw_circular(
        control, Scene(streams, nodes, lobes, usage, tables, np.empty(0), *rest), tolerance_for(design, TOLERANCE)
    )
    samples = np.zeros(max(needed, 0) + LANES)  # padded runs read past the last table
    for slot in range(slots if needed > 0 else 0):
        for lobe in range(usage[slot].lobes):
            if tables[slot, lobe].phases > 0:
                _fill_table(nodes[slot], lobes[slot, lobe], tables[slot, lobe], grid_step, samples)
    return Scene(streams, nodes, lobes, usage, tables, samples, *rest), needed >= 0


@kernel
def redraw(control: Array, scene: Scene, stream: Record, time: float) -> None:
    """Draw the revolution of an elliptical orbit that starts at this time."""
    orbit = resolve_orbit(stream)
    stream.perigee_now = (stream.argument_of_perigee * DEGREE + orbit.perigee_rate * time + pi) % TURN - pi
    template = template_in(scene, stream.slot)
    draw_template(control, template, scene.drawing, orbit, scene.sensor, stream.perigee_now, REDRAWN_TOLERANCE)
