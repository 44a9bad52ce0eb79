"""Trimming a template's lobes to the longitudes whose access lasts long enough.

Where a template is cut, an access comes in pieces: in other lobes, a whole turn away, or in the
revolutions before and after. Those count towards its length.
"""

import numpy as np

from ...units import TURN
from ..geometry.numerics import Bracket, ceil, floor, guess_root, narrow
from ..geometry.orbit import Orbit, nodal_rate
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Vector
from .lobes import NEGLIGIBLE_WIDTH, Lobe, Node, Template, time_at, time_range

JOINT = 0.05  # s; pieces this close are one access
DURATION_TOLERANCE = 1e-6  # s
MOST_ITERATIONS = 40
NEIGHBOURS = 2  # revolutions to either side, which a long pass may reach into


@inline
def _with_pieces(
    template: Template, orbit: Orbit, x: float, entry: float, exit: float
) -> tuple[float, float]:
    """Return an access at longitude x, joined to the pieces that meet it."""
    period = TURN / nodal_rate(orbit)
    revolution = floor(0.5 * (entry + exit) / period)
    for later in range(min(revolution, 0) - NEIGHBOURS, max(revolution, 0) + NEIGHBOURS + 1):
        delay = later * period
        for number in range(template.usage[0].lobes):
            lobe = template.lobes[unsigned(number)]
            if lobe.first_entry + delay > exit + JOINT or lobe.last_exit + delay < entry - JOINT:
                continue
            along = x + orbit.spin_rate * delay
            for turn in range(
                ceil((lobe.west - along) / TURN), floor((lobe.east - along) / TURN) + 1
            ):
                there = along + turn * TURN
                starts = time_at(template.nodes, lobe.entry, lobe.entry_end, there) + delay
                ends = time_at(template.nodes, lobe.exit, lobe.exit_end, there) + delay
                if starts <= exit + JOINT and ends >= entry - JOINT:
                    entry = min(entry, starts)
                    exit = max(exit, ends)
    return entry, exit


@kernel
def _time_to_spare(template: Template, orbit: Orbit, lobe: Lobe, x: float, least: float) -> float:
    """Return by how much (s) a lobe's access at longitude x outlasts `least`; it may be under 0."""
    entry = time_at(template.nodes, lobe.entry, lobe.entry_end, x)
    exit = time_at(template.nodes, lobe.exit, lobe.exit_end, x)
    length = -1.0
    while template.usage[0].has_cut and length < exit - entry < least:
        length = exit - entry
        entry, exit = _with_pieces(template, orbit, x, entry, exit)
    return exit - entry - least


@inline
def _crossing(
    template: Template, orbit: Orbit, lobe: Lobe, least: float, bracket: Bracket
) -> float:
    """Return the longitude in a bracket at which the access lasts just long enough."""
    for _ in range(MOST_ITERATIONS):
        x = guess_root(bracket)
        spare = _time_to_spare(template, orbit, lobe, x, least)
        if abs(spare) < DURATION_TOLERANCE:
            break
        bracket = narrow(bracket, x, spare)
    return x


@inline
def _next_vertex(nodes: Vector[Node], node: int, x: float) -> int:
    """Return the first of a curve's nodes, from this one on, that lies east of longitude x."""
    while nodes[unsigned(node)].x <= x:
        node += 1
    return node


@kernel
def _add_part(template: Template, count: int, lobe: Lobe, west: float, east: float) -> int:
    """Write a part of a lobe after the template's first `count` lobes. Return the new count."""
    if east - west < NEGLIGIBLE_WIDTH:
        return count
    if count == len(template.lobes):
        template.usage[0].overflowed = 1
        return count
    template.lobes[count] = lobe
    part = template.lobes[count]
    part.west = west
    part.east = east
    nodes = template.nodes
    part.first_entry, part.last_entry = time_range(nodes, lobe.entry, lobe.entry_end, west, east)
    part.first_exit, part.last_exit = time_range(nodes, lobe.exit, lobe.exit_end, west, east)
    return count + 1


def trim_lobes(template: Template, orbit: Orbit, least: float) -> None:
    """Keep only the longitudes of each lobe whose access lasts at least `least` seconds.

    The parts share their lobe's nodes, so their curves run on past their tips.
    """
    usage = template.usage[0]
    nodes = template.nodes
    count = usage.lobes
    for number in range(usage.lobes):
        lobe = template.lobes[number]
        x = lobe.west
        spare = _time_to_spare(template, orbit, lobe, x, least)
        kept_from = x if spare >= 0 else np.inf
        entry = lobe.entry
        exit = lobe.exit
        while x < lobe.east:
            entry = _next_vertex(nodes, entry, x)
            exit = _next_vertex(nodes, exit, x)
            next_x = min(nodes[entry].x, nodes[exit].x, lobe.east)
            next_spare = _time_to_spare(template, orbit, lobe, next_x, least)
            if (spare >= 0) != (next_spare >= 0):
                edge = _crossing(
                    template, orbit, lobe, least, Bracket(x, spare, next_x, next_spare)
                )
                count = _add_part(template, count, lobe, kept_from, edge)
                kept_from = edge if next_spare >= 0 else np.inf
            x = next_x
            spare = next_spare
        count = _add_part(template, count, lobe, kept_from, lobe.east)

    whole_count = usage.lobes
    usage.lobes = count - whole_count
    for number in range(usage.lobes):
        template.lobes[number] = template.lobes[whole_count + number]
