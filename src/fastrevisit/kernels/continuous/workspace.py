"""The buffers of one worker of the continuous method."""

from typing import NamedTuple

import numpy as np

from ..runtime.circles import BAND_SEARCH, BandSearch
from ..runtime.compiler import allocating
from ..runtime.job import (
    WANT_QUANTILES,
)
from ..runtime.records import (
    GAP_RANGE,
    TEMPLATE_FIELDS,
    GapRange,
)
from ..runtime.types import Vector
from ..template.lobes import Template, new_template
from ..template.samples import DrawingBuffers, new_drawing_buffers
from .gaps import (
    GAP_TOTALS,
    GapTotals,
)
from .intervals import SearchBuffers, new_search_buffers
from .lighting import Almanac, new_almanac
from .schedule import PassSchedule, new_schedule


class Workspace(NamedTuple):
    search_address: int
    template: Template
    drawing: DrawingBuffers
    schedule: PassSchedule
    lone_schedule: PassSchedule  # of one satellite, whose accesses are counted
    almanac: Almanac
    search: SearchBuffers
    totals: Vector[GapTotals]
    gap_ranges: Vector[GapRange]
    band_search: Vector[BandSearch]
    drawn_for: Vector[float]  # the fields that the template was drawn for


@allocating
def new_workspace(buffer_scale: int, wanted: int, search_address: int) -> Workspace:
    gap_ranges = np.empty(1024 * buffer_scale if wanted & WANT_QUANTILES else 0, GAP_RANGE)
    return Workspace(
        search_address,
        new_template(buffer_scale),
        new_drawing_buffers(buffer_scale),
        new_schedule(buffer_scale),
        new_schedule(buffer_scale),
        new_almanac(buffer_scale),
        new_search_buffers(buffer_scale),
        np.empty(1, GAP_TOTALS),
        gap_ranges,
        np.empty(1, BAND_SEARCH),
        np.empty(TEMPLATE_FIELDS),
    )
