"""The pass template: the region of the (longitude, time) plane that one revolution sees.

It is a set of lobes. A lobe meets each longitude from `west` to `east` once, between an entry curve and
an exit curve. Ovals, merged ovals, bands and leaning passes differ only in how many lobes they take.
Longitudes count from the ascending node's at time 0, and are not wrapped.
"""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline
from ..runtime.primitives import unsigned
from ..runtime.types import Record, Vector, layout


class Node(Record):
    """A curve is a row of nodes, rising in `x`, between two far-off nodes that extend it level."""

    x: float
    time: float
    slope: float


class Lobe(Record):
    west: float
    east: float
    first_entry: float
    last_entry: float
    first_exit: float
    last_exit: float
    entry: int  # these four delimit its two curves among the nodes
    entry_end: int
    exit: int
    exit_end: int


class Usage(Record):
    nodes: int
    lobes: int
    overflowed: int
    # An outline was cut where the pass goes on, or by `passes`. The cut may meet another, or the window, exactly.
    has_cut: int


NODE, LOBE, USAGE = layout(Node), layout(Lobe), layout(Usage)
FAR_OFF = 1e4
NEGLIGIBLE_WIDTH = 1e-10  # radians of longitude; anything narrower is rounding


class Template(NamedTuple):
    nodes: Vector[Node]
    lobes: Vector[Lobe]
    usage: Vector[Usage]  # one item


class Curve(NamedTuple):
    """A lobe's entry or exit, moved to where one of its copies lies."""

    first: int
    end: int
    shift: float
    delay: float


@inline
def entry_curve(lobe: Lobe, shift: float, delay: float) -> Curve:
    return Curve(lobe.entry, lobe.entry_end, shift, delay)


@inline
def exit_curve(lobe: Lobe, shift: float, delay: float) -> Curve:
    return Curve(lobe.exit, lobe.exit_end, shift, delay)


@allocating
def new_template(buffer_scale: int) -> Template:
    return Template(
        np.empty(512 * buffer_scale, NODE), np.empty(8 * buffer_scale, LOBE), np.zeros(1, USAGE)
    )


@inline
def clear_template(template: Template) -> None:
    usage = template.usage[0]
    usage.nodes = usage.lobes = usage.overflowed = usage.has_cut = 0


@inline
def find_segment(nodes: Vector[Node], first: int, end: int, x: float) -> int:
    """The node that starts the segment holding x."""
    count = end - first
    while count > 1:
        half = count >> 1
        first += half if nodes[unsigned(first + half)].x <= x else 0
        count -= half
    return first


@inline
def time_on_segment(node: Node, x: float) -> float:
    return node.time + node.slope * (x - node.x)


@inline
def time_at(nodes: Vector[Node], first: int, end: int, x: float) -> float:
    return time_on_segment(nodes[find_segment(nodes, first, end, x)], x)


@inline
def add_mirror_images(
    template: Template, first_lobe: int, twice_longitude: float, twice_time: float
) -> None:
    """Add the lobes from `first_lobe` on again, reflected through a point."""
    usage, nodes = template.usage[0], template.nodes
    for index in range(first_lobe, usage.lobes):
        lobe = template.lobes[index]
        size = lobe.exit_end - lobe.entry
        if usage.lobes == len(template.lobes) or usage.nodes + size > len(nodes):
            usage.overflowed = 1
            return
        # Reversing the nodes also swaps the entry and exit curves.
        first, original, slope = usage.nodes, lobe.entry, 0.0
        for offset in range(size):
            source, target = (
                nodes[unsigned(original + offset)],
                nodes[unsigned(first + size - 1 - offset)],
            )
            target.x, target.time, target.slope, slope = (
                twice_longitude - source.x,
                twice_time - source.time,
                slope,
                source.slope,
            )
        image = template.lobes[usage.lobes]
        image.west, image.east = twice_longitude - lobe.east, twice_longitude - lobe.west
        image.first_entry, image.last_entry = (
            twice_time - lobe.last_exit,
            twice_time - lobe.first_exit,
        )
        image.first_exit, image.last_exit = (
            twice_time - lobe.last_entry,
            twice_time - lobe.first_entry,
        )
        image.entry, image.exit_end = first, first + size
        image.entry_end = image.exit = first + lobe.exit_end - lobe.exit
        usage.lobes += 1
        usage.nodes += size
