"""Cutting the outline of a pass into lobes."""

from typing import NamedTuple

import numpy as np

from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Record, Vector, layout
from .lobes import FAR_OFF, NEGLIGIBLE_WIDTH, Template


class Section(Record):
    """A stretch of an outline that does not turn back in longitude, from its point `low` to `high`."""

    west: float
    east: float
    time: float
    west_point: int
    east_point: int


SECTION = layout(Section)


class Outline(NamedTuple):
    """A path on its way to becoming lobes, and room to cut it up."""

    longitude: Vector[float]
    time: Vector[float]
    sections: Vector[Section]
    turning_longitudes: Vector[float]


@allocating
def new_outline(buffer_scale: int) -> Outline:
    return Outline(
        np.empty(1032 * buffer_scale),
        np.empty(1032 * buffer_scale),
        np.empty(16 * buffer_scale, SECTION),
        np.empty(32 * buffer_scale),
    )


@inline
def _point_before(outline: Outline, section: Section, x: float) -> int:
    """The chain's point that starts the segment holding x."""
    step = 1 if section.east_point > section.west_point else -1
    index, count = section.west_point, abs(section.east_point - section.west_point)
    while count > 1:
        half = count >> 1
        index += step * half if outline.longitude[unsigned(index + step * half)] <= x else 0
        count -= half
    return index


@inline
def _section_time(outline: Outline, section: Section, x: float) -> float:
    index = _point_before(outline, section, x)
    start, stop = (
        unsigned(index),
        unsigned(index + (1 if section.east_point > section.west_point else -1)),
    )
    share = (x - outline.longitude[start]) / (outline.longitude[stop] - outline.longitude[start])
    return outline.time[start] + min(max(share, 0.0), 1.0) * (
        outline.time[stop] - outline.time[start]
    )


@inline
def _add_curve(
    template: Template, outline: Outline, section: Section, west: float, east: float
) -> tuple[float, float]:
    """Append the chain's part between two longitudes, and return its earliest and latest times."""
    step = 1 if section.east_point > section.west_point else -1
    first, x, time = section.west_point, west, outline.time[section.west_point]
    last, last_time = section.east_point - step, outline.time[section.east_point]
    if west != section.west or east != section.east:
        first, time = (
            _point_before(outline, section, west + 0.1 * NEGLIGIBLE_WIDTH),
            _section_time(outline, section, west),
        )
        last, last_time = (
            _point_before(outline, section, east - 0.1 * NEGLIGIBLE_WIDTH),
            _section_time(outline, section, east),
        )
    size, nodes = abs(last - first), template.nodes[template.usage[0].nodes :]
    nodes[0].x, nodes[0].time, nodes[0].slope = west - FAR_OFF, time, 0.0
    earliest, latest = min(time, last_time), max(time, last_time)
    for offset in range(1, size + 1):
        point, node = unsigned(first + step * offset), nodes[unsigned(offset)]
        next_x, next_time = outline.longitude[point], outline.time[point]
        node.x, node.time, node.slope = x, time, (next_time - time) / (next_x - x)
        x, time = next_x, next_time
        earliest, latest = min(earliest, time), max(latest, time)
    ending = nodes[size + 1 :]
    ending[0].x, ending[0].time, ending[0].slope = x, time, (last_time - time) / (east - x)
    ending[1].x, ending[1].time, ending[1].slope = east, last_time, 0.0
    ending[2].x, ending[2].time, ending[2].slope = east + FAR_OFF, last_time, 0.0
    template.usage[0].nodes += size + 4
    return earliest, latest


@inline
def add_lobe(
    template: Template, outline: Outline, entry: Section, exit: Section, west: float, east: float
) -> None:
    usage = template.usage[0]
    needed = abs(entry.east_point - entry.west_point) + abs(exit.east_point - exit.west_point) + 6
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
def _find_sections(outline: Outline, count: int) -> int:
    """Cut the path where it turns back in longitude. Returns the number of chains, or -1 for no room."""
    x, found, start, heading = outline.longitude, 0, 0, 0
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
            if found == len(outline.sections):
                return -1
            section = outline.sections[found]
            section.west_point, section.east_point = (
                (start, index - 1) if heading > 0 else (index - 1, start)
            )
            section.west, section.east = x[section.west_point], x[section.east_point]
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
def _take_earliest_section(sections: Vector[Section], count: int) -> int:
    """Take the chain with the least `time` out of play, and return it; -1 if none is left."""
    best, best_time = -1, np.inf
    for index in range(count):
        if sections[index].time < best_time:
            best, best_time = index, sections[index].time
    if best >= 0:
        sections[best].time = np.inf
    return best


@kernel
def add_outline(template: Template, outline: Outline, count: int, closed: bool) -> None:
    """Add the inside of a closed path that starts at a turn in longitude, or an open path itself."""
    sections, found = outline.sections, _find_sections(outline, count)
    if found < 0:
        template.usage[0].overflowed = 1
        return
    if not closed:
        for index in range(found):
            add_lobe(
                template,
                outline,
                sections[index],
                sections[index],
                sections[index].west,
                sections[index].east,
            )
        return
    for index in range(found):
        outline.turning_longitudes[2 * index], outline.turning_longitudes[2 * index + 1] = (
            sections[index].west,
            sections[index].east,
        )
    sort_few(outline.turning_longitudes, 2 * found)
    west = outline.turning_longitudes[0]
    for cut in range(1, 2 * found):
        east = outline.turning_longitudes[cut]
        if east - west < NEGLIGIBLE_WIDTH:
            continue
        # Between two turns, the chains that are present alternate in time: entry, exit, entry, exit.
        middle = 0.5 * (west + east)
        for index in range(found):
            section = sections[index]
            section.time = (
                _section_time(outline, section, middle)
                if section.west < middle < section.east
                else np.inf
            )
        while True:
            entry, exit = (
                _take_earliest_section(sections, found),
                _take_earliest_section(sections, found),
            )
            if exit < 0:
                break
            add_lobe(template, outline, sections[entry], sections[exit], west, east)
        west = east
