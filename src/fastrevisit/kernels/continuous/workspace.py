"""The buffers of one worker of the continuous method."""

from typing import NamedTuple

import numpy as np

from ..geometry.stretches import Outline, new_outline
from ..runtime.circles import BAND_SEARCH, BandSearch
from ..runtime.compiler import allocating, inline
from ..runtime.job import Job, Shared
from ..runtime.records import GAP_RANGE, TEMPLATE_FIELDS, GapRange
from ..runtime.types import Record, Vector, layout
from ..runtime.work import WANT_DEADLINE, WANT_QUANTILES
from ..template.lobes import Template, new_template
from ..template.samples import DrawingBuffers, new_drawing_buffers
from .arcs import Arcs, new_arcs
from .drift_table import DriftTable, new_drift_table
from .gaps import GAP_TOTALS, GapTotals
from .intervals import SearchBuffers, new_search_buffers
from .landings import Target, new_target
from .pieces import PIECE, Piece
from .schedule import PassSchedule, new_schedule
from .sunlight import Almanac, new_almanac

# The outcomes of a circle, from best to worst.
SOLVED = 0
LONGEST_ONLY = 1  # the cells have their longest waits, and the grid must find their other results
NEEDS_GRID = 2
NO_ROOM = 3  # it must be solved again with larger buffers


class WorstPlace(Record):
    """The longest wait found so far on some stretches of a circle."""

    wait: float  # s
    longitude: float  # degrees


class Offsets(Record):
    """The multiples of a drift whose unevenness late_ceiling.py last found."""

    drift: float  # in spacings
    step_count: int
    unevenness: float


WORST_PLACE = layout(WorstPlace)
OFFSETS = layout(Offsets)


class Workspace(NamedTuple):
    """What one worker reuses from design to design."""

    buffer_scale: int
    search_address: int  # of `search_every_lobe`
    late_address: int  # of `find_late`
    template: Template
    drawing: DrawingBuffers
    schedule: PassSchedule
    spare_schedule: PassSchedule  # of one satellite
    almanac: Almanac
    search: SearchBuffers
    totals: Vector[GapTotals]  # one item
    gap_ranges: Vector[GapRange]  # empty unless percentiles are wanted
    band_search: Vector[BandSearch]  # one item
    drawn_for: Vector[float]  # the fields of the design that the template was drawn for
    # The rest is for sites, regions and deadlines.
    arcs: Arcs
    outline: Outline
    target: Target
    drifts: DriftTable
    offsets: Vector[Offsets]  # one item
    pieces: Vector[Piece]
    worst: Vector[WorstPlace]  # one item
    outcome: Vector[int]  # one item: that of a part which is called by address


@allocating
def new_workspace(buffer_scale: int, job: Job, shared: Shared) -> Workspace:
    """Allocate a workspace of `buffer_scale` times the usual size."""
    gap_range_capacity = 0
    if job.wanted & WANT_QUANTILES:
        gap_range_capacity = 1024 * buffer_scale
    piece_capacity = 0
    arc_capacity = 0
    if job.wanted & WANT_DEADLINE:
        arc_capacity = 4096 * buffer_scale
    if job.needs.places or job.wanted & WANT_DEADLINE:
        piece_capacity = 1024 * buffer_scale
    schedule = new_schedule(buffer_scale)
    outline = new_outline(job)
    return Workspace(
        buffer_scale=buffer_scale,
        search_address=shared.addresses.next_access_search,
        late_address=shared.addresses.find_late,
        template=new_template(buffer_scale),
        drawing=new_drawing_buffers(buffer_scale),
        schedule=schedule,
        spare_schedule=new_schedule(buffer_scale),
        almanac=new_almanac(buffer_scale),
        search=new_search_buffers(buffer_scale),
        totals=np.empty(1, GAP_TOTALS),
        gap_ranges=np.empty(gap_range_capacity, GAP_RANGE),
        band_search=np.empty(1, BAND_SEARCH),
        drawn_for=np.empty(TEMPLATE_FIELDS),
        arcs=new_arcs(arc_capacity),
        outline=outline,
        target=new_target(outline.stretches, schedule.summary),
        drifts=new_drift_table(job),
        offsets=np.zeros(1, OFFSETS),
        pieces=np.empty(piece_capacity, PIECE),
        worst=np.empty(1, WORST_PLACE),
        outcome=np.empty(1, np.int64),
    )


@inline
def report_room(workspace: Workspace, has_room: bool) -> None:
    """Leave the outcome of a part that can only lack room."""
    workspace.outcome[0] = SOLVED if has_room else NO_ROOM
