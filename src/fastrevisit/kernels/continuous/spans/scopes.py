"""What a search in time knows of its circle, and which part of it is being followed."""

from typing import NamedTuple

from ...runtime.records import Design, GapRange
from ...runtime.types import Vector
from ...template.lobes import Template
from ..gaps import GapTotals
from ..landings import Target
from ..schedule import PassSchedule
from ..sunlight import Sunlight
from .buffers import SpanBuffers


class Passes(NamedTuple):
    """All the passes of one design over one circle, and what changes them."""

    template: Template
    schedule: PassSchedule
    spans: SpanBuffers
    sunlight: Sunlight
    totals: Vector[GapTotals]  # one item
    gap_ranges: Vector[GapRange]
    counters: Vector[int]  # the workers'
    is_instantaneous: bool
    is_elliptical: bool  # then `spans` has the shapes of the template's lobes
    perigee: float  # rad, as the window opens
    perigee_rate: float  # rad/s
    spin_rate: float
    length: float  # s, of the window
    min_duration: float  # s
    time_margin: float  # s; how far an instant may move, within a latitude margin
    deadline: float  # s
    lost: int  # satellites


class Scope(NamedTuple):
    """The waits that start at some longitudes and times, in each step of a span.

    Those longitudes (rad) and times (s) are as step 0 of the lattice has them.
    """

    west: float
    east: float
    opens: float
    closes: float
    first_delay: float  # s from step 0 to the first step of the span
    last_delay: float


class Lead(NamedTuple):
    """A `Suspect` that is off the heap."""

    place: int
    west: float
    east: float
    first_step: int
    last_step: int


class Aim(NamedTuple):
    """What is wanted of a following."""

    limit: float  # s; a part that waits longer is late
    horizon: float  # s; a wait that is longer still may be given as inf
    adds_up: bool  # each wait goes into the totals. The scope is then one site's whole window


class Goal(NamedTuple):
    """What a search is to find."""

    parcel: int  # of the passes
    follow_address: int
    search_address: int
    design: Design
    target: Target
    is_whole_circle: bool  # otherwise it keeps to the target's stretches
    most_slack: float  # by which the longest wait may exceed the answer
    give_up_above: float  # a longer wait may be given as inf
