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


class PassSeries(Member):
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


STREAM = layout(PassSeries)
STREAM_FIELDS = len(STREAM.descr)
LOW = 5800.0  # km; SGP4 adds the Sun and the Moon from a little higher


@inline
def count_design_series(design: Design, one_by_one: bool) -> int:
    if design.orbitless:
        return 0
    if one_by_one or design.eccentricity > 0:
        return int(design.satellites)
    return 1 if raan_spread(design) == TURN else int(design.planes)


@kernel
def inherit_fields(
    pass_series: Vector[float], design: Vector[float], fleet: Vector[float], own: int
) -> None:
    """Give each stream the fields of the design or of its member. All three come as plain numbers."""
    for index in range(len(pass_series) // STREAM_FIELDS):
        series, member = (
            pass_series[index * STREAM_FIELDS :],
            fleet[max(index - own, 0) * MEMBER_FIELDS :],
        )
        for field in range(MEMBER_FIELDS):
            value = member[field] if index >= own else np.nan
            series[field] = design[field] if field < DESIGN_FIELDS and np.isnan(value) else value


@inline
def _place(series: PassSeries, satellites: int, planes: int, phasing: int) -> None:
    orbit, sensor = resolve_orbit(series), make_sensor(series)
    lattice = walker_lattice(orbit, satellites, planes, phasing)
    series.changing, series.searched = orbit.eccentricity > 0, needs_approach_search(orbit, sensor)
    series.first_keys = 0
    series.instantaneous, series.low = (
        sensor.instantaneous,
        series.ephemeris_rows == 0 or orbit.altitude < LOW,
    )
    series.step = TURN / nodal_rate(orbit) if series.changing else lattice.step
    series.spacing, series.spin_rate = lattice.spacing, orbit.spin_rate
    series.plane_count, series.plane_step = lattice.planes, lattice.plane_step
    series.earliest = revolution_start(orbit, sensor)
    series.latest, series.ends = series.earliest + series.step, min(series.ends, series.days * DAY)
    series.time, series.shift = -series.phase * DEGREE / nodal_rate(orbit), series.raan * DEGREE
    if np.isnan(series.epoch):
        series.shift += (
            15 * (series.ltan - 24 * (series.start + 0.5 - np.floor(series.start + 0.5))) * DEGREE
        )
    else:
        elapsed = (series.start - series.epoch) * DAY
        series.time = (series.time - elapsed) % series.step
        series.shift += (EARTH_RATE - orbit.spin_rate) * elapsed - sidereal_angle(
            series.start
        ) % TURN
        series.argument_of_perigee += orbit.perigee_rate * elapsed / DEGREE


@kernel
def lay_out_series(
    pass_series: Vector[PassSeries], fields: Vector[float], own: int
) -> tuple[int, int]:
    """Returns the numbers of template slots and of sets of patches. Neighbours with one template share both."""
    slots = sets = 0
    for index in range(len(pass_series)):
        series, before = pass_series[index], pass_series[max(index - 1, 0)]
        total, planes, phasing, together = (
            int(series.satellites),
            int(series.planes),
            int(series.phasing),
            1,
        )
        if index < own:
            together = total // own
            plane, place = divmod(index * together, total // planes)
            series.raan, series.ends, series.ephemeris_rows = (
                raan_spread(series) / DEGREE * plane / planes,
                np.inf,
                0.0,
            )
            series.phase = 360.0 * ((place * planes + plane * phasing) % total) / total
        all_planes = together > total // planes
        _place(series, together, planes if all_planes else 1, phasing if all_planes else 0)
        alike = index > 0 and index != own and not series.changing
        for field in range(index * STREAM_FIELDS, index * STREAM_FIELDS + TEMPLATE_FIELDS * alike):
            alike = alike and fields[field] == fields[field - STREAM_FIELDS]
        if alike:
            series.slot, series.patch_set = before.slot, before.patch_set
        else:
            series.slot, series.patch_set = slots, sets
            slots, sets = slots + 1, sets + 1 + KEYS * series.changing
    return slots, sets
