"""Groups a design's satellites into pass series: passes that follow one another on a lattice."""

import numpy as np

from ....units import DAY, DEGREE, TURN
from ...geometry.draws import altitude_offset, phase_offset
from ...geometry.footprint import make_sensor
from ...geometry.orbit import EARTH_RATE, nodal_rate, resolve_orbit
from ...geometry.pass_bounds import needs_approach_search, revolution_start
from ...geometry.sun import reference_node_longitude, sidereal_angle
from ...runtime.compiler import inline, kernel
from ...runtime.records import DESIGN_FIELDS, MEMBER_FIELDS, TEMPLATE_FIELDS, Design, Member
from ...runtime.types import Vector, layout
from ...template.lattice import raan_spread, walker_lattice

# A series whose template changes keeps so many more sets of patches, after its current pass's.
KEYFRAME_COUNT = 3
DEEP_SPACE_ALTITUDE = 5800.0  # km; SGP4 adds the Sun and the Moon from a little higher


class PassSeries(Member):
    """One satellite's passes, one plane's or a whole delta pattern's.

    The fields that it inherits are in users' units. Pass n crosses its node at the time
    t = node_time + n step, and the longitude node_longitude - spin_rate t, plus its plane's offset.
    """

    # The lattice.
    step: float  # s from one pass to the next
    spacing: float  # rad between simultaneous passes; a whole turn if there is only one
    spin_rate: float  # rad/s of the Earth under the orbit's plane
    node_time: float  # s
    node_longitude: float  # rad
    template_start: float  # s from a pass's node; these two bound the template's times
    template_end: float
    plane_count: int
    plane_step: int  # how many planes further east the next pass is
    simultaneous: int  # these two are as in `Lattice`
    steps_in_revolution: int
    first_satellite: int  # a fleet's are numbered first, so that they do not depend on the design

    template_index: int  # among the scenario's templates
    patch_set: int  # the index of its current patches among the scenario's sets
    patch_count: int
    in_reach: int  # whether it can see the circle at all
    next_pass: int  # the number of the pass that the timeline schedules next
    passes_at_once: int  # that it schedules

    has_sun_limit: int
    sin_min_sun: float  # sines of the limits on the Sun's elevation, with the latitude margin
    sin_max_sun: float
    # The next four hold on this day and the next. They are the hour angles (rad) within which the
    # Sun is surely above each limit, and within which it may be.
    bounds_day: int
    surely_above_min: float
    maybe_above_min: float
    surely_above_max: float
    maybe_above_max: float

    template_changes: int  # whether each pass has a template of its own
    instantaneous: int  # whether an access is one instant, as a swath's or a radar's is
    needs_approach_search: int  # whether its template only bounds the closest approaches
    found_approaches: int  # whether the latest round of that search found any

    # The rest is for a series whose template changes. See accesses/keyframes.py.
    buffer_full: int  # whether the current pass's template or patches did not fit
    counts_from_node: int  # whether its templates' times do; not so for a deep-space element set
    must_restart_keyframes: int  # whether the next pass is a timeline's first, and needs new ones
    shares_passes: int  # whether it is one of an elliptical pattern's; see drawn_passes.py
    has_keyframes: int
    has_first_keyframes: int  # those of the window's start, which serve if a timeline starts again
    first_keyframe_pass: int
    keyframe_spacing: int  # passes
    next_keyframe_spacing: int  # passes; the one to try next
    keyframe_patch_count: int  # in each keyframe
    new_keyframes_due: int  # the pass from which new ones are wanted


PASS_SERIES = layout(PassSeries)
SERIES_FIELDS = len(PASS_SERIES.descr)


@inline
def count_design_series(design: Design, one_per_satellite: bool) -> int:
    """Return how many series the design's own Walker pattern takes, without its fleet."""
    if design.orbitless:
        return 0
    has_errors = design.phase_error > 0 or design.altitude_error > 0
    if one_per_satellite or has_errors or design.eccentricity > 0:
        return int(design.satellites)
    is_delta_pattern = raan_spread(design) == TURN
    if is_delta_pattern:
        return 1
    return int(design.planes)


@kernel
def inherit_fields(
    series_fields: Vector[float],
    design_fields: Vector[float],
    fleet_fields: Vector[float],
    design_series_count: int,
) -> None:
    """Fill in the `Member` fields of every series. The arrays are records viewed as plain numbers.

    The design's series come first, and then one for each member of the fleet. A member takes from
    the design each field that it has as NaN.
    """
    for index in range(len(series_fields) // SERIES_FIELDS):
        series = series_fields[index * SERIES_FIELDS :]
        member_index = index - design_series_count
        for field in range(MEMBER_FIELDS):
            value = np.nan
            if index >= design_series_count:
                value = fleet_fields[member_index * MEMBER_FIELDS + field]
            if field < DESIGN_FIELDS and np.isnan(value):
                value = design_fields[field]
            series[field] = value


@inline
def _set_lattice(series: PassSeries, satellites: int, planes: int, phasing: int) -> None:
    """Set a series' lattice, and what kind of template it has, from the pattern that it covers."""
    orbit = resolve_orbit(series)
    sensor = make_sensor(series)
    series.template_changes = orbit.eccentricity > 0
    series.instantaneous = sensor.instantaneous
    series.needs_approach_search = needs_approach_search(orbit, sensor)
    series.counts_from_node = series.ephemeris_rows == 0 or orbit.altitude < DEEP_SPACE_ALTITUDE
    series.has_first_keyframes = False

    lattice = walker_lattice(orbit, satellites, planes, phasing)
    series.step = lattice.step
    series.spacing = lattice.spacing
    series.spin_rate = orbit.spin_rate
    series.plane_count = lattice.planes
    series.plane_step = lattice.plane_step
    series.simultaneous = lattice.simultaneous
    series.steps_in_revolution = lattice.steps_in_revolution
    series.template_start = revolution_start(orbit, sensor)
    series.template_end = series.template_start + series.step
    series.ends = min(series.ends, series.days * DAY)

    series.node_time = -series.phase * DEGREE / nodal_rate(orbit)
    series.node_longitude = series.raan * DEGREE
    if np.isnan(series.epoch):  # `raan` counts from the node whose local time is `ltan`
        series.node_longitude += reference_node_longitude(series)
    else:  # the elements are inertial, and drift from their epoch to the window's start
        elapsed = (series.start - series.epoch) * DAY
        node_rate = EARTH_RATE - orbit.spin_rate
        series.node_time = (series.node_time - elapsed) % series.step
        series.node_longitude += node_rate * elapsed - sidereal_angle(series.start) % TURN
        series.argument_of_perigee += orbit.perigee_rate * elapsed / DEGREE


@inline
def _add_errors(series: PassSeries, satellite: int) -> None:
    """Move the series of one satellite off its slot, by the draw's errors for that number."""
    series.phase += phase_offset(series.phase_error, series.draw, satellite)
    if series.altitude_error > 0:
        nominal = resolve_orbit(series)
        offset = altitude_offset(series.altitude_error, series.draw, satellite)
        series.altitude = nominal.altitude + offset
        series.inclination = nominal.inclination
        series.repeat_revolutions = 0.0


@kernel
def lay_out_series(
    pass_series: Vector[PassSeries], series_fields: Vector[float], design_series_count: int
) -> tuple[int, int]:
    """Give each series its lattice, and the indices of its template and its set of patches.

    `series_fields` is `pass_series` viewed as plain numbers. Neighbours with the same template
    share both indices. Return how many templates and how many sets of patches are needed.
    """
    template_count = 0
    patch_set_count = 0
    fleet_size = len(pass_series) - design_series_count
    for index in range(len(pass_series)):
        series = pass_series[index]
        satellites = int(series.satellites)
        planes = int(series.planes)
        phasing = int(series.phasing)
        per_plane = satellites // planes
        satellites_in_series = 1
        if index < design_series_count:  # place its first satellite in the Walker pattern
            satellites_in_series = satellites // design_series_count
            plane, place = divmod(index * satellites_in_series, per_plane)
            series.raan = raan_spread(series) / DEGREE * plane / planes
            series.phase = 360.0 * ((place * planes + plane * phasing) % satellites) / satellites
            series.ends = np.inf
            series.ephemeris_rows = 0.0
            series.first_satellite = fleet_size + index * satellites_in_series
        else:
            series.first_satellite = int(series.spacecraft)
        _add_errors(series, index)
        if satellites_in_series <= per_plane:  # the series keeps to one plane
            planes = 1
            phasing = 0
        is_in_pattern = 1 < design_series_count and index < design_series_count
        has_common_orbit = is_in_pattern and series.altitude_error == 0
        series.shares_passes = has_common_orbit and series.displacement > 0
        _set_lattice(series, satellites_in_series, planes, phasing)

        starts_design_or_fleet = index == 0 or index == design_series_count
        shares_template = not (starts_design_or_fleet or series.template_changes)
        if shares_template:
            first_field = index * SERIES_FIELDS
            for field in range(first_field, first_field + TEMPLATE_FIELDS):
                if series_fields[field] != series_fields[field - SERIES_FIELDS]:
                    shares_template = False
        if shares_template:
            previous = pass_series[index - 1]
            series.template_index = previous.template_index
            series.patch_set = previous.patch_set
        else:
            series.template_index = template_count
            series.patch_set = patch_set_count
            template_count += 1
            patch_set_count += 1
            if series.template_changes:
                patch_set_count += KEYFRAME_COUNT
    return template_count, patch_set_count
