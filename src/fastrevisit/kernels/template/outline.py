"""Cutting the outline of a pass into lobes."""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Record, Vector, layout
from .lobes import FAR, NEGLIGIBLE_WIDTH, Template


class Chain(Record):
    """A stretch of an outline that does not turn back in longitude, from its point `low` to `high`."""

    west: float
    east: float
    time: float
    low: int
    high: int


CHAIN = layout(Chain)


class Outline(NamedTuple):
    """A path on its way to becoming lobes, and room to cut it up."""

    x: Vector[float]
    time: Vector[float]
    chains: Vector[Chain]
    cuts: Vector[float]


@allocating
def new_outline(buffer_scale: int) -> Outline:
    return Outline(
        np.empty(1032 * buffer_scale),
        np.empty(1032 * buffer_scale),
        np.empty(16 * buffer_scale, CHAIN),
        np.empty(32 * buffer_scale),
    )


@inline
def _point_before(outline: Outline, chain: Chain, x: float) -> int:
    """The chain's point that starts the segment holding x."""
    step = 1 if chain.high > chain.low else -1
    index, count = chain.low, abs(chain.high - chain.low)
    while count > 1:
        half = count >> 1
        index += step * half if outline.x[unsigned(index + step * half)] <= x else 0
        count -= half
    return index


@inline
def _chain_time(outline: Outline, chain: Chain, x: float) -> float:
    index = _point_before(outline, chain, x)
    start, stop = unsigned(index), unsigned(index + (1 if chain.high > chain.low else -1))
    share = (x - outline.x[start]) / (outline.x[stop] - outline.x[start])
    return outline.time[start] + min(max(share, 0.0), 1.0) * (
        outline.time[stop] - outline.time[start]
    )


@inline
def _add_curve(
    template: Template, outline: Outline, chain: Chain, west: float, east: float
) -> tuple[float, float]:
    """Append the chain's part between two longitudes, and return its earliest and latest times."""
    step = 1 if chain.high > chain.low else -1
    first, x, time = chain.low, west, outline.time[chain.low]
    last, last_time = chain.high - step, outline.time[chain.high]
    if west != chain.west or east != chain.east:
        first, time = (
            _point_before(outline, chain, west + 0.1 * NEGLIGIBLE_WIDTH),
            _chain_time(outline, chain, west),
        )
        last, last_time = (
            _point_before(outline, chain, east - 0.1 * NEGLIGIBLE_WIDTH),
            _chain_time(outline, chain, east),
        )
    size, nodes = abs(last - first), template.nodes[template.usage[0].nodes :]
    nodes[0].x, nodes[0].time, nodes[0].slope = west - FAR, time, 0.0
    earliest, latest = min(time, last_time), max(time, last_time)
    for offset in range(1, size + 1):
        point, node = unsigned(first + step * offset), nodes[unsigned(offset)]
        next_x, next_time = outline.x[point], outline.time[point]
        node.x, node.time, node.slope = x, time, (next_time - time) / (next_x - x)
        x, time = next_x, next_time
        earliest, latest = min(earliest, time), max(latest, time)
    ending = nodes[size + 1 :]
    ending[0].x, ending[0].time, ending[0].slope = x, time, (last_time - time) / (east - x)
    ending[1].x, ending[1].time, ending[1].slope = east, last_time, 0.0
    ending[2].x, ending[2].time, ending[2].slope = east + FAR, last_time, 0.0
    template.usage[0].nodes += size + 4
    return earliest, latest


@inline
def add_lobe(
    template: Template, outline: Outline, entry: Chain, exit: Chain, west: float, east: float
) -> None:
    usage = template.usage[0]
    needed = abs(entry.high - entry.low) + abs(exit.high - exit.low) + 6
    if usage.lobes == len(template.lobes) or usage.nodes + needed > len(template.nodes):
        usage.overflowed = 1
        return
    lobe = template.lobes[usage.lobes]
    usage.lobes += 1
    lobe.west, lobe.east, lobe.entry = west, east, usage.nodes
    lobe.first_entry, lobe.last_entry = _add_curve(template, outline, entry, west, east)
    lobe.entry_end = lobe.exit = usage.nodes
    lobe.first_exit, lobe.last_exit = _add_curve(template, outline, exit, west, east)
    lobe.exit_end = usage.nodes


@inline
def _find_chains(outline: Outline, count: int) -> int:
    """Cut the path where it turns back in longitude. Returns the number of chains, or -1 for no room."""
    x, found, start, heading = outline.x, 0, 0, 0
    for index in range(1, count + 1):
        turn = 0
        if index < count:
            advance = x[unsigned(index)] - x[unsigned(index - 1)]
            if advance * heading > 0.1 * NEGLIGIBLE_WIDTH:
                continue
            if (
                abs(advance) <= 0.1 * NEGLIGIBLE_WIDTH
            ):  # level with its neighbour, as over a geostationary satellite
                x[index] = x[index - 1]
            else:
                turn = 1 if advance > 0 else -1
        if heading != 0:
            if found == len(outline.chains):
                return -1
            chain = outline.chains[found]
            chain.low, chain.high = (start, index - 1) if heading > 0 else (index - 1, start)
            chain.west, chain.east = x[chain.low], x[chain.high]
            found += 1
        start, heading = index - 1, turn
    return found


@kernel
def sort_few(values: Vector[float], count: int) -> None:
    for index in range(1, count):
        value = values[index]
        while index > 0 and values[index - 1] > value:
            values[index] = values[index - 1]
            index -= 1
        values[index] = value


@kernel
def _earliest_chain(chains: Vector[Chain], count: int) -> int:
    """Take the chain with the least `time` out of play, and return it; -1 if none is left."""
    best, best_time = -1, np.inf
    for index in range(count):
        if chains[index].time < best_time:
            best, best_time = index, chains[index].time
    if best >= 0:
        chains[best].time = np.inf
    return best


@kernel
def add_outline(template: Template, outline: Outline, count: int, closed: bool) -> None:
    """Add the inside of a closed path that starts at a turn in longitude, or an open path itself."""
    chains, found = outline.chains, _find_chains(outline, count)
    if found < 0:
        template.usage[0].overflowed = 1
        return
    if not closed:
        for index in range(found):
            add_lobe(
                template,
                outline,
                chains[index],
                chains[index],
                chains[index].west,
                chains[index].east,
            )
        return
    for index in range(found):
        outline.cuts[2 * index], outline.cuts[2 * index + 1] = (
            chains[index].west,
            chains[index].east,
        )
    sort_few(outline.cuts, 2 * found)
    west = outline.cuts[0]
    for cut in range(1, 2 * found):
        east = outline.cuts[cut]
        if east - west < NEGLIGIBLE_WIDTH:
            continue
        # Between two turns, the chains that are present alternate in time: entry, exit, entry, exit.
        middle = 0.5 * (west + east)
        for index in range(found):
            chain = chains[index]
            chain.time = (
                _chain_time(outline, chain, middle) if chain.west < middle < chain.east else np.inf
            )
        while True:
            entry, exit = _earliest_chain(chains, found), _earliest_chain(chains, found)
            if exit < 0:
                break
            add_lobe(template, outline, chains[entry], chains[exit], west, east)
        west = east
