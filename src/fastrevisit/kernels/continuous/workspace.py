"""The buffers of one worker of the continuous method."""

from typing import NamedTuple

import numpy as np

from ..runtime.circles import BAND_SEARCH, BandSearch
from ..runtime.compiler import allocating
from ..runtime.job import WANT_QUANTILES
from ..runtime.records import GAP_RANGE, TEMPLATE_FIELDS, GapRange
from ..runtime.types import Vector
from ..template.lobes import Template, new_template
from ..template.samples import DrawingBuffers, new_drawing_buffers
from .gaps import GAP_TOTALS, GapTotals
from .intervals import SearchBuffers, new_search_buffers
from .lighting import Almanac, new_almanac
from .schedule import PassSchedule, new_schedule


class Workspace(NamedTuple):
    """What one worker reuses from design to design."""

    search_address: int  # of `search_every_lobe`
    template: Template
    drawing: DrawingBuffers
    schedule: PassSchedule
    lone_schedule: PassSchedule  # of one satellite, whose accesses are counted
    almanac: Almanac
    search: SearchBuffers
    totals: Vector[GapTotals]  # one item
    gap_ranges: Vector[GapRange]  # empty unless percentiles are wanted
    band_search: Vector[BandSearch]  # one item
    drawn_for: Vector[float]  # the fields of the design that the template was drawn for


@allocating
def new_workspace(buffer_scale: int, wanted: int, search_address: int) -> Workspace:
    """Allocate a workspace of `buffer_scale` times the usual size."""
    gap_range_capacity = 0
    if wanted & WANT_QUANTILES:
        gap_range_capacity = 1024 * buffer_scale
    return Workspace(
        search_address=search_address,
        template=new_template(buffer_scale),
        drawing=new_drawing_buffers(buffer_scale),
        schedule=new_schedule(buffer_scale),
        lone_schedule=new_schedule(buffer_scale),
        almanac=new_almanac(buffer_scale),
        search=new_search_buffers(buffer_scale),
        totals=np.empty(1, GAP_TOTALS),
        gap_ranges=np.empty(gap_range_capacity, GAP_RANGE),
        band_search=np.zeros(1, BAND_SEARCH),
        drawn_for=np.empty(TEMPLATE_FIELDS),
    )
