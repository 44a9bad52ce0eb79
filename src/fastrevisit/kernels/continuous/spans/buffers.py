"""The records of a search in time, and the arrays that hold them.

Longitudes are in radians and times in seconds, as step 0 of the lattice has them.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compiler import allocating, inline
from ...runtime.primitives import unsigned
from ...runtime.types import Matrix, Record, Vector, layout
from ...template.lobes import Template, new_template
from ..intervals import INTERVAL, Interval


class Swing(Record):
    """How far a longitude or a time is from its mean, as harmonics of the argument of perigee."""

    cosine: float
    sine: float
    double_cosine: float
    double_sine: float


class Shape(Record):
    """How one lobe changes as the perigee turns. Its nodes are drawn between its `frame` tips."""

    frame_west: float
    frame_east: float
    west: float  # its tips, on average
    east: float
    # Each tip's greatest swing, and the greatest second derivative of that. The reach is 0 for a
    # tip that another lobe carries on from, since a place on either side of it has the access.
    west_reach: float
    east_reach: float
    west_bend: float
    east_bend: float
    time_reach: float  # the most of any node: its greatest swing, and the first derivative of that
    time_slope: float


class Look(Record):
    """An access that some longitudes surely have, at every step of a span."""

    west: float
    east: float
    entry: float  # it has begun by this time
    exit: float  # and is not over before this one, which may be the earlier
    blur: float  # how much either time differs across those longitudes
    satellite: int
    # If its times are just those of a lobe's curves, that lobe and where it lies. Or else NO_LOBE.
    lobe: int
    shift: float
    delay: float


NO_LOBE = -1


class Part(Record):
    """Neighbouring longitudes that have had the same looks so far."""

    west: float
    east: float
    seen_until: float  # by some satellite, whichever are lost
    longest: float  # of the waits so far
    longest_from: float
    blur: float  # the most of any of the looks
    lobe: int  # these three are of the look that it was last seen by
    shift: float
    delay: float


class LatestExit(Record):
    """When one satellite last saw a part."""

    time: float
    satellite: int


class Suspect(Record):
    """Some longitudes of a lobe and a span of steps, after which a wait may be the longest."""

    bound: float  # on those waits. If none is known, it is UNBOUNDED and the count of steps
    west: float
    east: float
    first_step: int
    last_step: int
    place: int  # the lobe's, in the schedule; or OPENING


UNBOUNDED = 1e14
OPENING = -1  # in place of a lobe: the waits are those with which the window opens


class Tally(Record):
    """What the search of one circle has found, and how it stands."""

    wait: float  # the longest so far
    start: float  # of that wait, from the start of the window
    longitude: float  # of its place, on the Earth
    suspect_count: int
    look_count: int  # these three are of the latest following
    open_count: int
    late_count: int
    look_total: int  # since the search began
    overflowed: int  # whether some buffer was too small


MOST_RANKS = 128  # among the latest exits of a part
MOST_WAITING = 1 << 14  # suspects. The grid is quicker than a search that needs more

SWING = layout(Swing)
SHAPE = layout(Shape)
LOOK = layout(Look)
PART = layout(Part)
LATEST_EXIT = layout(LatestExit)
SUSPECT = layout(Suspect)
TALLY = layout(Tally)


class SpanBuffers(NamedTuple):
    """The arrays of one circle's search in time."""

    keyframe: Template  # one pass of an elliptical orbit
    shapes: Vector[Shape]  # for each lobe of the workspace's template
    swings: Vector[Swing]  # for each of its nodes
    looks: Vector[Look]  # that are yet to be counted, with the last entry first
    parts: Vector[Part]  # the open ones come first, and the late ones fill it from its end
    latest_exits: Matrix[LatestExit]  # for each open part, if satellites are lost; latest first
    suspects: Vector[Suspect]  # a heap, with the highest bound first
    interval: Vector[Interval]  # one item, in which a gap is measured
    tally: Vector[Tally]  # one item


@allocating
def new_span_buffers(buffer_scale: int) -> SpanBuffers:
    """Allocate buffers of `buffer_scale` times the usual size."""
    keyframe = new_template(buffer_scale)
    return SpanBuffers(
        keyframe=keyframe,
        shapes=np.empty(len(keyframe.lobes), SHAPE),
        swings=np.empty(len(keyframe.nodes), SWING),
        looks=np.empty(256 * buffer_scale, LOOK),
        parts=np.empty(256 * buffer_scale, PART),
        latest_exits=np.empty((256 * buffer_scale, min(4 * buffer_scale, MOST_RANKS)), LATEST_EXIT),
        suspects=np.empty(MOST_WAITING, SUSPECT),
        interval=np.empty(1, INTERVAL),
        tally=np.empty(1, TALLY),
    )


@inline
def late_part(spans: SpanBuffers, index: int) -> Part:
    """Return one of the late parts of the latest following."""
    return spans.parts[unsigned(len(spans.parts) - 1 - index)]
