"""The lobes of a nearly circular orbit, as they change with its argument of perigee.

Each tip, and the time of each node, is a mean and two harmonics of the perigee, which keyframes.py
finds. A node keeps its share of the way from tip to tip.

The template holds the mean times, and each of its lobes has the furthest tips and times that any
perigee gives. The swings of a lobe's tips are kept in the places of its entry curve's two far-off
nodes, whose times are never read.
"""

from typing import NamedTuple

import numpy as np

from ...geometry.numerics import clamp, sincos
from ...runtime.compiler import inline
from ...runtime.primitives import unsigned
from ...runtime.types import Vector
from ...template.lobes import (
    Lobe,
    Node,
    find_segment,
    time_on_segment,
)
from .buffers import Shape, SpanBuffers, Swing


class Perigees(NamedTuple):
    """A range of arguments of perigee, by the harmonics of its middle."""

    cosine: float
    sine: float
    double_cosine: float
    double_sine: float
    half_range: float  # rad. If it is inf the rest are 0, so that the middle is the mean


@inline
def perigees_around(middle: float, half_range: float) -> Perigees:
    """Return the perigees within `half_range` of `middle` (rad), or all if that is as tight."""
    if half_range > 1:
        return Perigees(0.0, 0.0, 0.0, 0.0, np.inf)
    sine, cosine = sincos(middle)
    return Perigees(cosine, sine, 1 - 2 * sine * sine, 2 * sine * cosine, half_range)


@inline
def swing_at(swing: Swing, perigees: Perigees) -> float:
    """Return a swing at the middle of some perigees."""
    first = swing.cosine * perigees.cosine + swing.sine * perigees.sine
    second = swing.double_cosine * perigees.double_cosine + swing.double_sine * perigees.double_sine
    return first + second


@inline
def _tip_range(
    mean: float, swing: Swing, reach: float, bend: float, perigees: Perigees
) -> tuple[float, float]:
    """Return the least and the greatest longitude of a tip, by Taylor's theorem."""
    if perigees.half_range == np.inf:
        return mean - reach, mean + reach
    middle = mean + swing_at(swing, perigees)
    if reach == 0:
        return middle, middle
    first = swing.sine * perigees.cosine - swing.cosine * perigees.sine
    second = swing.double_sine * perigees.double_cosine - swing.double_cosine * perigees.double_sine
    spread = (abs(first + 2 * second) + 0.5 * bend * perigees.half_range) * perigees.half_range
    return max(middle - spread, mean - reach), min(middle + spread, mean + reach)


class Tips(NamedTuple):
    """Where a lobe's tips may be, over some perigees. It surely covers what is between them."""

    outer_west: float
    inner_west: float
    inner_east: float
    outer_east: float


@inline
def tips_of(spans: SpanBuffers, lobe: Lobe, shape: Shape, perigees: Perigees) -> Tips:
    """Return the ranges of a lobe's tips."""
    west = spans.swings[unsigned(lobe.entry)]
    east = spans.swings[unsigned(lobe.entry_end - 1)]
    outer_west, inner_west = _tip_range(
        shape.west, west, shape.west_reach, shape.west_bend, perigees
    )
    inner_east, outer_east = _tip_range(
        shape.east, east, shape.east_reach, shape.east_bend, perigees
    )
    return Tips(outer_west, inner_west, inner_east, outer_east)


@inline
def in_frame(shape: Shape, x: float, west: float, east: float) -> float:
    """Return the longitude in a lobe's frame that stands for x, if its tips are these."""
    share = clamp((x - west) / (east - west), 0.0, 1.0)
    return shape.frame_west + share * (shape.frame_east - shape.frame_west)


@inline
def time_spread(shape: Shape, perigees: Perigees) -> float:
    """Return how far (s) any of a lobe's times may be from that at the middle of some perigees."""
    if perigees.half_range == np.inf:
        return shape.time_reach
    return shape.time_slope * perigees.half_range


@inline
def _time_on(
    nodes: Vector[Node], swings: Vector[Swing], node: int, x: float, perigees: Perigees
) -> float:
    """Return the time at longitude x on the segment that starts at a node."""
    start = nodes[unsigned(node)]
    share = (x - start.x) / (nodes[unsigned(node + 1)].x - start.x)
    at_start = swing_at(swings[unsigned(node)], perigees)
    at_end = swing_at(swings[unsigned(node + 1)], perigees)
    return time_on_segment(start, x) + at_start + share * (at_end - at_start)


@inline
def swung_time_range(
    nodes: Vector[Node],
    swings: Vector[Swing],
    curve: tuple[int, int],
    west: float,
    east: float,
    perigees: Perigees,
) -> tuple[float, float]:
    """Do as `time_range`, at the middle of some perigees. The longitudes are in the frame."""
    first, end = curve
    node = find_segment(nodes, first + 1, end - 2, west)
    earliest = _time_on(nodes, swings, node, west, perigees)
    latest = earliest
    if east == west:
        return earliest, latest
    while node < end - 3 and nodes[unsigned(node + 1)].x < east:
        node += 1
        time = nodes[unsigned(node)].time + swing_at(swings[unsigned(node)], perigees)
        earliest = min(earliest, time)
        latest = max(latest, time)
    time = _time_on(nodes, swings, node, east, perigees)
    return min(earliest, time), max(latest, time)
