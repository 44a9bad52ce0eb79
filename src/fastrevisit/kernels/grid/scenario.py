"""What the grid method works from: streams of passes, and their templates as patches."""

from typing import Any, NamedTuple

import numpy as np

from ..geometry.footprint import approach_time_margin, make_sensor
from ..geometry.orbit import Orbit, resolve_orbit
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.job import Job, TemplateRoutines
from ..runtime.records import DESIGN
from ..runtime.types import Matrix, Stack, Vector
from ..runtime.units import DAY
from ..template.draw import draw_template, tolerance_for
from ..template.lobes import LOBE, NODE, USAGE, Lobe, Node, Template, Usage
from ..template.samples import DrawingBuffers, new_drawing_buffers
from .daylight import Daylight, make_daylight, set_sun_limits
from .pass_series import STREAM, PassSeries, count_design_series, inherit_fields, lay_out_series
from .patches import EARLIEST, LATEST, PATCH_FIELDS, lay_patches

TOLERANCE = 0.1  # seconds, between a template's curves and the true ones
FIT_TOLERANCE = 2.5  # times that, between a patch and the curves
FEWEST_SITES = 40  # in a part of a lobe, for its own patch to pay
PATCHES_A_SET = 12  # for each unit of room


class Scenario(NamedTuple):
    pass_series: Vector[PassSeries]
    own: int  # how many of them are the design's; the rest are its fleet's
    ephemeris: Matrix[float]
    nodes: Matrix[Node]  # these three hold a template in each slot
    lobes: Matrix[Lobe]
    usage: Vector[Usage]
    patches: Stack[float]  # in sets
    routines: TemplateRoutines
    drawing: DrawingBuffers
    instantaneous: bool  # every stream is
    in_view: int  # how many it takes to cover a site
    daylight: Daylight
    window: float
    time_margin: float  # under erosion, how far an instantaneous access may move
    grid_step: float  # 0 for a list of sites


@inline
def draw_series_template(
    scenario: Scenario, series: PassSeries, orbit: Orbit, perigee: float, tolerance: float
) -> Template:
    slot = series.slot
    template = Template(scenario.nodes[slot], scenario.lobes[slot], scenario.usage[slot : slot + 1])
    draw_template(
        scenario.routines,
        template,
        scenario.drawing,
        orbit,
        make_sensor(series),
        perigee,
        tolerance,
    )
    return template


@kernel
def _draw_steady(scenario: Scenario, own_tolerance: float) -> bool:
    """Draw the templates that serve every revolution. False if there is no room."""
    drawn, count = -1, 0
    for index in range(len(scenario.pass_series)):
        series = scenario.pass_series[index]
        if series.changing:
            continue
        patches = scenario.patches[series.patch_set]
        if series.slot != drawn:
            tolerance = own_tolerance if index < scenario.own or scenario.own == 0 else TOLERANCE
            drawn, template = (
                series.slot,
                draw_series_template(scenario, series, resolve_orbit(series), 0.0, tolerance),
            )
            fit = FIT_TOLERANCE * tolerance if scenario.grid_step > 0 else 0.0
            count = lay_patches(template, patches, fit, FEWEST_SITES * scenario.grid_step)
        if count < 0:
            return False
        series.patches, series.in_reach, series.earliest, series.latest = (
            count,
            count > 0,
            np.inf,
            -np.inf,
        )
        for patch in range(count):
            series.earliest = min(series.earliest, patches[patch, EARLIEST])
            series.latest = max(series.latest, patches[patch, LATEST])
    return True


@allocating
def make_scenario(
    routines: TemplateRoutines,
    job: Job,
    fields: Any,
    grid_step: float,
    one_by_one: bool,
    buffer_scale: int,
) -> tuple[Scenario, bool]:
    """For the design with these fields. Also returns whether the room sufficed.

    `one_by_one` gives each satellite a stream of its own.
    """
    design = fields.view(DESIGN)[0]
    own = count_design_series(design, one_by_one)
    pass_series = np.empty(own + len(job.fleet), STREAM)
    inherit_fields(pass_series.view(np.float64), fields, job.fleet.view(np.float64), own)
    slots, sets = lay_out_series(pass_series, pass_series.view(np.float64), own)
    time_margin, instantaneous, sunlit = 0.0, True, False
    for index in range(len(pass_series) if design.latitude_margin > 0 else 0):
        time_margin = max(
            time_margin,
            approach_time_margin(
                resolve_orbit(pass_series[index]), make_sensor(pass_series[index])
            )[0],
        )
    for index in range(len(pass_series)):
        sunlit |= set_sun_limits(pass_series[index], time_margin)
        instantaneous &= pass_series[index].instantaneous != 0
    scenario = Scenario(
        pass_series,
        own,
        job.ephemeris,
        np.empty((slots, 512 * buffer_scale), NODE),
        np.empty((slots, 8 * buffer_scale), LOBE),
        np.empty(slots, USAGE),
        np.empty((sets, PATCHES_A_SET * buffer_scale, PATCH_FIELDS)),
        routines,
        new_drawing_buffers(buffer_scale),
        instantaneous,
        1 if one_by_one else int(design.min_in_view),
        make_daylight(design, sunlit),
        design.days * DAY,
        time_margin,
        grid_step,
    )
    return scenario, _draw_steady(scenario, tolerance_for(design, TOLERANCE))
