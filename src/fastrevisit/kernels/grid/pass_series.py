"""Streams: a design's satellites, grouped into passes that follow one another on a lattice."""

import numpy as np

from ..geometry.footprint import make_sensor, needs_approach_search, revolution_start
from ..geometry.orbit import EARTH_RATE, nodal_rate, resolve_orbit
from ..geometry.sun import sidereal_angle
from ..runtime.compiler import inline, kernel
from ..runtime.records import DESIGN_FIELDS, MEMBER_FIELDS, TEMPLATE_FIELDS, Design, Member
from ..runtime.types import Vector, layout
from ..runtime.units import DAY, DEGREE, TURN
from ..template.lattice import raan_spread, walker_lattice

KEYS = 3  # sets of patches that a changing stream keeps, after those of its current pass


class Stream(Member):
    """One satellite's passes, one plane's or a whole delta pattern's."""

    step: float
    spacing: float
    spin_rate: float
    time: float  # these two place pass 0
    shift: float
    earliest: float  # these two bound the template's times
    latest: float
    plane_count: int
    plane_step: int
    slot: int
    patch_set: int
    patches: int
    in_reach: int
    next_pass: int
    sunlit: int  # it has a limit on the Sun
    sin_least_sun: float  # these two with the margin for erosion
    sin_most_sun: float
    day: int  # for which the next four hold: hour angles within which the Sun is surely over a limit, and perhaps
    surely_lit: float
    perhaps_lit: float
    surely_glaring: float
    perhaps_glaring: float
    changing: int  # each pass has a template of its own. The rest is for such a stream
    instantaneous: int
    searched: int  # its template only bounds the closest approaches
    low: int  # it is no element set, or one that is counted from its nodes
    first_key: int  # the pass that it was drawn for
    key_spacing: int  # in passes
    next_spacing: int  # to try; 0 before the first pass
    first_keys: int  # it still has those that it started with, so they serve if it starts again
    key_patches: int  # in each key, or -1 if there are no keys
    next_keys: int  # the pass from which new ones are wanted


STREAM = layout(Stream)
STREAM_FIELDS = len(STREAM.descr)
LOW = 5800.0  # km; SGP4 adds the Sun and the Moon from a little higher


@inline
def count_own_streams(design: Design, one_by_one: bool) -> int:
    if design.orbitless:
        return 0
    if one_by_one or design.eccentricity > 0:
        return int(design.satellites)
    return 1 if raan_spread(design) == TURN else int(design.planes)


@kernel
def inherit(streams: Vector[float], design: Vector[float], fleet: Vector[float], own: int) -> None:
    """Give each stream the fields of the design or of its member. All three come as plain numbers."""
    for index in range(len(streams) // STREAM_FIELDS):
        stream, member = (
            streams[index * STREAM_FIELDS :],
            fleet[max(index - own, 0) * MEMBER_FIELDS :],
        )
        for field in range(MEMBER_FIELDS):
            value = member[field] if index >= own else np.nan
            stream[field] = design[field] if field < DESIGN_FIELDS and np.isnan(value) else value


@inline
def _place(stream: Stream, satellites: int, planes: int, phasing: int) -> None:
    orbit, sensor = resolve_orbit(stream), make_sensor(stream)
    lattice = walker_lattice(orbit, satellites, planes, phasing)
    stream.changing, stream.searched = orbit.eccentricity > 0, needs_approach_search(orbit, sensor)
    stream.first_keys = 0
    stream.instantaneous, stream.low = (
        sensor.instantaneous,
        stream.ephemeris_rows == 0 or orbit.altitude < LOW,
    )
    stream.step = TURN / nodal_rate(orbit) if stream.changing else lattice.step
    stream.spacing, stream.spin_rate = lattice.spacing, orbit.spin_rate
    stream.plane_count, stream.plane_step = lattice.planes, lattice.plane_step
    stream.earliest = revolution_start(orbit, sensor)
    stream.latest, stream.ends = stream.earliest + stream.step, min(stream.ends, stream.days * DAY)
    stream.time, stream.shift = -stream.phase * DEGREE / nodal_rate(orbit), stream.raan * DEGREE
    if np.isnan(stream.epoch):
        stream.shift += (
            15 * (stream.ltan - 24 * (stream.start + 0.5 - np.floor(stream.start + 0.5))) * DEGREE
        )
    else:
        elapsed = (stream.start - stream.epoch) * DAY
        stream.time = (stream.time - elapsed) % stream.step
        stream.shift += (EARTH_RATE - orbit.spin_rate) * elapsed - sidereal_angle(
            stream.start
        ) % TURN
        stream.argument_of_perigee += orbit.perigee_rate * elapsed / DEGREE


@kernel
def lay_out_streams(streams: Vector[Stream], fields: Vector[float], own: int) -> tuple[int, int]:
    """Returns the numbers of template slots and of sets of patches. Neighbours with one template share both."""
    slots = sets = 0
    for index in range(len(streams)):
        stream, before = streams[index], streams[max(index - 1, 0)]
        total, planes, phasing, together = (
            int(stream.satellites),
            int(stream.planes),
            int(stream.phasing),
            1,
        )
        if index < own:
            together = total // own
            plane, place = divmod(index * together, total // planes)
            stream.raan, stream.ends, stream.ephemeris_rows = (
                raan_spread(stream) / DEGREE * plane / planes,
                np.inf,
                0.0,
            )
            stream.phase = 360.0 * ((place * planes + plane * phasing) % total) / total
        all_planes = together > total // planes
        _place(stream, together, planes if all_planes else 1, phasing if all_planes else 0)
        alike = index > 0 and index != own and not stream.changing
        for field in range(index * STREAM_FIELDS, index * STREAM_FIELDS + TEMPLATE_FIELDS * alike):
            alike = alike and fields[field] == fields[field - STREAM_FIELDS]
        if alike:
            stream.slot, stream.patch_set = before.slot, before.patch_set
        else:
            stream.slot, stream.patch_set = slots, sets
            slots, sets = slots + 1, sets + 1 + KEYS * stream.changing
    return slots, sets
