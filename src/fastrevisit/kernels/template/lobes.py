"""The pass template: the region of the (longitude, time) plane that one revolution sees.

It is a set of lobes. A lobe meets each longitude from `west` to `east` once, between an entry
curve and an exit curve. Ovals, merged ovals, bands and leaning passes differ only in how many
lobes they take. Longitudes are in radians east of where the ascending node is at time 0, and are
not wrapped. Times are in seconds.

A curve is a polyline, and its vertices are `Node`s. The orbit's node is always called the
ascending node in this module.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline
from ..runtime.primitives import unsigned
from ..runtime.types import Record, Vector, layout

FAR_OFF = 1e4  # radians from each end of a curve to the node that extends it
NEGLIGIBLE_WIDTH = 1e-10  # radians of longitude; anything narrower is rounding
BUFFER_FULL = -1  # returned in place of a count; the caller must run again with larger buffers


class Node(Record):
    """A vertex of a curve.

    A curve's nodes run from west to east. The first and the last are FAR_OFF beyond its ends and
    extend it at a constant time, so that any longitude lies on some segment.
    """

    x: float  # longitude
    time: float
    slope: float  # seconds per radian, of the segment from this node to the next


class Lobe(Record):
    """A part of a template that meets each of its longitudes once."""

    west: float  # the longitudes of its tips
    east: float
    first_entry: float  # the earliest and latest times on its entry curve
    last_entry: float
    first_exit: float  # the same for its exit curve
    last_exit: float
    entry: int  # its entry curve is nodes[entry:entry_end]
    entry_end: int
    exit: int  # its exit curve is nodes[exit:exit_end], straight after the entry curve
    exit_end: int


class Usage(Record):
    """How much of a template's arrays is filled, and how the drawing went."""

    nodes: int
    lobes: int
    overflowed: int  # 1 if a buffer was too small, so that the template is incomplete
    # 1 if an outline was cut where the pass goes on, or by `passes`. Such a cut may fall exactly on
    # another one, or on the window's edge.
    has_cut: int
    is_convex: int  # 1 if every lobe is known to be, so that a gap is longest at one of its ends
    error: float  # s; the most between a curve and the true one


NODE = layout(Node)
LOBE = layout(Lobe)
USAGE = layout(Usage)


class Template(NamedTuple):
    """The lobes of one pass, and the nodes of all their curves."""

    nodes: Vector[Node]
    lobes: Vector[Lobe]
    usage: Vector[Usage]  # one item


class Curve(NamedTuple):
    """A lobe's entry or exit curve, moved to where one of its copies lies."""

    first: int  # it is nodes[first:end]
    end: int
    shift: float  # radians east
    delay: float  # seconds


@inline
def set_node(node: Node, longitude: float, time: float, slope: float) -> None:
    """Fill in one vertex of a curve."""
    node.x = longitude
    node.time = time
    node.slope = slope


@inline
def entry_curve(lobe: Lobe, shift: float, delay: float) -> Curve:
    """Return the lobe's entry curve, `shift` radians further east and `delay` seconds later."""
    return Curve(lobe.entry, lobe.entry_end, shift, delay)


@inline
def exit_curve(lobe: Lobe, shift: float, delay: float) -> Curve:
    """Return the lobe's exit curve, `shift` radians further east and `delay` seconds later."""
    return Curve(lobe.exit, lobe.exit_end, shift, delay)


@allocating
def new_template(buffer_scale: int) -> Template:
    """Allocate an empty template, with arrays `buffer_scale` times their usual size."""
    return Template(
        nodes=np.empty(512 * buffer_scale, NODE),
        lobes=np.empty(8 * buffer_scale, LOBE),
        usage=np.zeros(1, USAGE),
    )


@inline
def clear_template(template: Template, tolerance: float) -> None:
    """Empty the template, for a pass that is to be drawn to within `tolerance` seconds."""
    usage = template.usage[0]
    usage.nodes = 0
    usage.lobes = 0
    usage.overflowed = 0
    usage.has_cut = 0
    usage.is_convex = 0
    usage.error = tolerance


@inline
def is_in_reach(template: Template) -> bool:
    """Return whether the pass sees its circle at all, even if too briefly to keep any lobe."""
    return template.usage[0].nodes > 0


@inline
def find_segment(nodes: Vector[Node], first: int, end: int, x: float) -> int:
    """Bisect the curve nodes[first:end] for the node that starts the segment at longitude x."""
    count = end - first
    while count > 1:
        half = count >> 1
        middle = nodes[unsigned(first + half)]
        first += half if middle.x <= x else 0
        count -= half
    return first


@inline
def time_on_segment(node: Node, x: float) -> float:
    """Return the time at longitude x on the segment that starts at this node."""
    return node.time + node.slope * (x - node.x)


@inline
def time_at(nodes: Vector[Node], first: int, end: int, x: float) -> float:
    """Return the time at longitude x on the curve nodes[first:end]."""
    segment = find_segment(nodes, first, end, x)
    return time_on_segment(nodes[segment], x)


@inline
def time_range(
    nodes: Vector[Node], first: int, end: int, west: float, east: float
) -> tuple[float, float]:
    """Return the earliest and latest time of the curve nodes[first:end] over some longitudes."""
    node = find_segment(nodes, first, end, west)
    earliest = time_on_segment(nodes[unsigned(node)], west)
    latest = earliest
    while nodes[unsigned(node + 1)].x < east:
        node += 1
        earliest = min(earliest, nodes[unsigned(node)].time)
        latest = max(latest, nodes[unsigned(node)].time)
    at_east = time_on_segment(nodes[unsigned(node)], east)
    return min(earliest, at_east), max(latest, at_east)


@inline
def add_mirror_images(
    template: Template, first_lobe: int, twice_longitude: float, twice_time: float
) -> None:
    """Add the reflection through a point of each lobe from `first_lobe` on.

    The image of (longitude, time) is (twice_longitude - longitude, twice_time - time), so west
    swaps with east and entry with exit.
    """
    usage = template.usage[0]
    nodes = template.nodes
    for index in range(first_lobe, usage.lobes):
        lobe = template.lobes[index]
        node_count = lobe.exit_end - lobe.entry
        if usage.lobes == len(template.lobes) or usage.nodes + node_count > len(nodes):
            usage.overflowed = 1
            return

        # Copying both curves in reverse also swaps them. A segment keeps its slope, but starts at
        # its other end.
        first_target = usage.nodes
        sources = nodes[lobe.entry : lobe.exit_end]
        targets = nodes[first_target:]
        for offset in range(node_count - 1):
            source = sources[unsigned(node_count - 1 - offset)]
            slope = sources[unsigned(node_count - 2 - offset)].slope
            set_node(targets[offset], twice_longitude - source.x, twice_time - source.time, slope)
        last = targets[node_count - 1]
        set_node(last, twice_longitude - sources[0].x, twice_time - sources[0].time, 0.0)

        image = template.lobes[usage.lobes]
        image.west, image.east = twice_longitude - lobe.east, twice_longitude - lobe.west
        image.first_entry = twice_time - lobe.last_exit
        image.last_entry = twice_time - lobe.first_exit
        image.first_exit = twice_time - lobe.last_entry
        image.last_exit = twice_time - lobe.first_entry
        image.entry = first_target
        image.entry_end = first_target + lobe.exit_end - lobe.exit
        image.exit = image.entry_end
        image.exit_end = first_target + node_count
        usage.lobes += 1
        usage.nodes += node_count
