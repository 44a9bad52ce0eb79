"""What the grid method works from: a design's pass series, and their templates as patches."""

from typing import Any, NamedTuple

import numpy as np

from ....units import DAY
from ...geometry.footprint import make_sensor
from ...geometry.orbit import Orbit, resolve_orbit
from ...geometry.pass_bounds import approach_time_margin
from ...runtime.compiler import allocating, inline, kernel
from ...runtime.job import Addresses, Job
from ...runtime.records import DESIGN
from ...runtime.types import Matrix, Stack, Vector
from ...template.draw import draw_template, tolerance_for
from ...template.lobes import LOBE, NODE, USAGE, Lobe, Node, Template, Usage
from ...template.samples import DrawingBuffers, new_drawing_buffers
from ..passes.drawn_passes import DRAWN_PASS, DRAWN_PASS_SLOTS, NOTHING_DRAWN, DrawnPass
from ..passes.pass_series import (
    PASS_SERIES,
    PassSeries,
    count_design_series,
    inherit_fields,
    lay_out_series,
)
from ..passes.patches import EARLIEST, LATEST, PATCH_FIELDS, lay_patches
from ..serving.service import Service, job_delivers, make_service
from .daylight import Daylight, make_daylight, set_sun_limits

CURVE_TOLERANCE = 0.1  # s between a template's curves and the true ones
FIT_TOLERANCE_RATIO = 2.5  # a patch may be so many times further from the curves
FEWEST_PATCH_SITES = 40  # in a part of a lobe, for a patch of its own to pay
# The sizes of the buffers, at a `buffer_scale` of 1.
NODES_PER_TEMPLATE = 512
LOBES_PER_TEMPLATE = 8
PATCHES_PER_SET = 12


class Scenario(NamedTuple):
    """One design and its fleet over one circle of latitude, ready for a timeline."""

    pass_series: Vector[PassSeries]
    design_series_count: int  # so many come first and are the design's; the rest are its fleet's
    ephemeris: Matrix[float]  # of the fleet's element sets
    nodes: Matrix[Node]  # these three hold the templates, by a series' `template_index`
    lobes: Matrix[Lobe]
    usage: Vector[Usage]
    patch_sets: Stack[float]  # [set, patch, field]
    # Each of these slots has one of the last templates, and one of the last sets of patches.
    drawn_passes: Vector[DrawnPass]
    addresses: Addresses
    drawing_buffers: DrawingBuffers
    all_instantaneous: bool  # every access of every series is one instant
    min_in_view: int  # satellites that it takes to cover a site
    lost: int
    min_duration: float  # s
    service: Service
    daylight: Daylight
    window: float  # s
    time_margin: float  # s; how far an instantaneous access may move within the latitude margin
    grid_step: float  # rad; 0 for a list of sites


@inline
def longest_wait(
    scenario: Scenario, first_entry: float, longest_gap: float, last_exit: float
) -> float:
    """Return a site's longest wait (s) from three of its totals; inf if it was never seen."""
    if last_exit < 0:
        return np.inf
    return max(first_entry, max(longest_gap, scenario.window - last_exit))


@inline
def draw_series_template(
    scenario: Scenario, series: PassSeries, orbit: Orbit, perigee: float, tolerance: float
) -> Template:
    """Draw a series' template into its buffers, to within `tolerance` seconds.

    `perigee` is the argument of perigee (rad).
    """
    index = series.template_index
    usage = scenario.usage[index : index + 1]
    template = Template(scenario.nodes[index], scenario.lobes[index], usage)
    sensor = make_sensor(series)
    draw_template(
        scenario.addresses, template, scenario.drawing_buffers, orbit, sensor, perigee, tolerance
    )
    return template


@kernel
def _draw_steady_templates(scenario: Scenario, design_tolerance: float) -> bool:
    """Draw the templates that serve every pass, and lay their patches. False if a buffer is full.

    `design_tolerance` (s) is for the design's own series, or for the fleet's if it flies alone.
    """
    templates_drawn = 0
    patch_count = 0
    for index in range(len(scenario.pass_series)):
        series = scenario.pass_series[index]
        if series.template_changes:
            continue
        patches = scenario.patch_sets[series.patch_set]
        if series.template_index >= templates_drawn:  # else it shares the one just drawn
            flies_alongside = 0 < scenario.design_series_count <= index
            if flies_alongside:
                tolerance = CURVE_TOLERANCE
            else:
                tolerance = design_tolerance
            template = draw_series_template(scenario, series, resolve_orbit(series), 0.0, tolerance)
            templates_drawn = series.template_index + 1

            # Listed sites read their times from the curves. So do those whose accesses may be too
            # brief, where the error of a fit would move the tips by a kilometre.
            fit_tolerance = 0.0
            if scenario.grid_step > 0 and scenario.min_duration == 0:
                fit_tolerance = FIT_TOLERANCE_RATIO * tolerance
            min_width = FEWEST_PATCH_SITES * scenario.grid_step
            patch_count, buffers_suffice = lay_patches(template, patches, fit_tolerance, min_width)
            if not buffers_suffice:
                return False

        series.patch_count = patch_count
        series.in_reach = patch_count > 0
        series.template_start = np.inf
        series.template_end = -np.inf
        for patch in range(patch_count):
            series.template_start = min(series.template_start, patches[patch, EARLIEST])
            series.template_end = max(series.template_end, patches[patch, LATEST])
    return True


@allocating
def make_scenario(
    addresses: Addresses,
    job: Job,
    design_fields: Any,
    grid_step: float,
    one_per_satellite: bool,
    buffer_scale: int,
) -> tuple[Scenario, bool]:
    """Build a design's scenario. Also return whether buffers of this scale held its templates.

    `one_per_satellite` gives each satellite a series of its own, to be followed alone.
    """
    design = design_fields.view(DESIGN)[0]
    design_series_count = count_design_series(design, one_per_satellite or job_delivers(job))
    pass_series = np.empty(design_series_count + len(job.fleet), PASS_SERIES)
    series_fields = pass_series.view(np.float64)
    inherit_fields(series_fields, design_fields, job.fleet.view(np.float64), design_series_count)
    template_count, set_count = lay_out_series(pass_series, series_fields, design_series_count)

    slot_count = 0
    if design.eccentricity > 0 and design.displacement > 0 and design_series_count > 1:
        slot_count = DRAWN_PASS_SLOTS
    drawn_passes = np.empty(slot_count, DRAWN_PASS)
    for slot in range(slot_count):
        drawn_passes[slot].key = NOTHING_DRAWN
    template_count += slot_count
    set_count += slot_count

    time_margin = 0.0  # see "Searching a band" in kernels/README.md
    if design.latitude_margin > 0:
        for index in range(len(pass_series)):
            series = pass_series[index]
            series_margin, _ = approach_time_margin(resolve_orbit(series), make_sensor(series))
            time_margin = max(time_margin, series_margin)

    any_sun_limit = False
    all_instantaneous = True
    for index in range(len(pass_series)):
        series = pass_series[index]
        set_sun_limits(series, time_margin)
        any_sun_limit |= series.has_sun_limit != 0
        all_instantaneous &= series.instantaneous != 0

    if one_per_satellite:
        min_in_view = 1
    else:
        min_in_view = int(design.min_in_view)
    scenario = Scenario(
        pass_series=pass_series,
        design_series_count=design_series_count,
        ephemeris=job.ephemeris,
        nodes=np.empty((template_count, NODES_PER_TEMPLATE * buffer_scale), NODE),
        lobes=np.empty((template_count, LOBES_PER_TEMPLATE * buffer_scale), LOBE),
        usage=np.empty(template_count, USAGE),
        patch_sets=np.empty((set_count, PATCHES_PER_SET * buffer_scale, PATCH_FIELDS)),
        drawn_passes=drawn_passes,
        addresses=addresses,
        drawing_buffers=new_drawing_buffers(buffer_scale),
        all_instantaneous=all_instantaneous,
        min_in_view=min_in_view,
        lost=int(design.lost),
        min_duration=design.min_duration,
        service=make_service(job, design, pass_series, time_margin),
        daylight=make_daylight(design, any_sun_limit),
        window=design.days * DAY,
        time_margin=time_margin,
        grid_step=grid_step,
    )
    buffers_suffice = _draw_steady_templates(scenario, tolerance_for(design, CURVE_TOLERANCE))
    return scenario, buffers_suffice
