"""Dividing the outline of a pass into lobes.

An outline is a path of points in the (longitude, time) plane, in radians and seconds. It is split
into monotonic sections wherever it turns back in longitude. Between two neighbouring longitudes at
which it turns, the sections pair up as the entry and exit curves of lobes.
"""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import clamp
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Record, Vector, layout
from .lobes import BUFFER_FULL, FAR_OFF, NEGLIGIBLE_WIDTH, Template, set_node

SAME_LONGITUDE = 0.1 * NEGLIGIBLE_WIDTH  # radians; points this close are at one longitude
NO_SECTION = -1

# Which way a path is going. Each is the sign of its change in longitude.
EASTWARD = 1
WESTWARD = -1
STATIONARY = 0


class Section(Record):
    """A part of an outline that does not turn back in longitude."""

    west: float  # the longitudes of its ends
    east: float
    time: float  # at the longitude where `add_outline` is pairing sections; inf if not to be paired
    west_point: int  # the indices of its ends among the outline's points; either may be the lower
    east_point: int


SECTION = layout(Section)


class Outline(NamedTuple):
    """The points of an outline, and the buffers in which it is divided."""

    longitude: Vector[float]
    time: Vector[float]
    sections: Vector[Section]
    turning_longitudes: Vector[float]  # of both ends of every section


@allocating
def new_outline(buffer_scale: int) -> Outline:
    """Allocate an outline, with buffers `buffer_scale` times their usual size."""
    # A closed outline has two points for each of 256 samples, and may be written out twice round.
    return Outline(
        longitude=np.empty(1032 * buffer_scale),
        time=np.empty(1032 * buffer_scale),
        sections=np.empty(16 * buffer_scale, SECTION),
        turning_longitudes=np.empty(32 * buffer_scale),
    )


@inline
def _eastward_step(section: Section) -> int:
    """Return the change of index from one of the section's points to the next one east."""
    if section.east_point > section.west_point:
        return 1
    return -1


@inline
def _point_before(outline: Outline, section: Section, longitude: float) -> int:
    """Bisect the section for the point at the west end of its segment at this longitude."""
    step = _eastward_step(section)
    point = section.west_point
    count = abs(section.east_point - section.west_point)
    while count > 1:
        half = count >> 1
        middle_longitude = outline.longitude[unsigned(point + step * half)]
        point += step * half if middle_longitude <= longitude else 0
        count -= half
    return point


@inline
def _section_time(outline: Outline, section: Section, longitude: float) -> float:
    """Interpolate the section's time at a longitude, or give that of its nearer end."""
    point = _point_before(outline, section, longitude)
    before = unsigned(point)
    after = unsigned(point + _eastward_step(section))
    width = outline.longitude[after] - outline.longitude[before]
    fraction = clamp((longitude - outline.longitude[before]) / width, 0.0, 1.0)
    return outline.time[before] + fraction * (outline.time[after] - outline.time[before])


@inline
def _add_curve(
    template: Template, outline: Outline, section: Section, west: float, east: float
) -> tuple[float, float]:
    """Append the section's part from `west` to `east` to the template's nodes, as one curve.

    Returns the curve's earliest and latest times.
    """
    # `first` and `last` are the points that start the first and the last segment of that part.
    step = _eastward_step(section)
    first = section.west_point
    last = section.east_point - step
    west_time = outline.time[section.west_point]
    east_time = outline.time[section.east_point]
    if west != section.west or east != section.east:
        first = _point_before(outline, section, west + SAME_LONGITUDE)
        west_time = _section_time(outline, section, west)
        last = _point_before(outline, section, east - SAME_LONGITUDE)
        east_time = _section_time(outline, section, east)
    inner_points = abs(last - first)

    nodes = template.nodes[template.usage[0].nodes :]
    set_node(nodes[0], west - FAR_OFF, west_time, 0.0)
    longitude = west
    time = west_time
    earliest = min(west_time, east_time)
    latest = max(west_time, east_time)
    for offset in range(1, inner_points + 1):
        next_point = unsigned(first + step * offset)
        next_longitude = outline.longitude[next_point]
        next_time = outline.time[next_point]
        slope = (next_time - time) / (next_longitude - longitude)
        set_node(nodes[unsigned(offset)], longitude, time, slope)
        longitude = next_longitude
        time = next_time
        earliest = min(earliest, time)
        latest = max(latest, time)

    ending = nodes[inner_points + 1 :]
    last_slope = (east_time - time) / (east - longitude)
    set_node(ending[0], longitude, time, last_slope)
    set_node(ending[1], east, east_time, 0.0)
    set_node(ending[2], east + FAR_OFF, east_time, 0.0)
    template.usage[0].nodes += inner_points + 4  # with both ends, and both far-off nodes
    return earliest, latest


@inline
def add_lobe(
    template: Template, outline: Outline, entry: Section, exit: Section, west: float, east: float
) -> None:
    """Add the lobe between two sections, from longitude `west` to `east`, or set `overflowed`."""
    usage = template.usage[0]
    segments = abs(entry.east_point - entry.west_point) + abs(exit.east_point - exit.west_point)
    most_nodes = segments + 6  # each curve also has a last node, and two far-off ones
    if usage.lobes == len(template.lobes) or usage.nodes + most_nodes > len(template.nodes):
        usage.overflowed = 1
        return

    lobe = template.lobes[usage.lobes]
    usage.lobes += 1
    lobe.west, lobe.east = west, east
    lobe.entry = usage.nodes
    lobe.first_entry, lobe.last_entry = _add_curve(template, outline, entry, west, east)
    lobe.entry_end = usage.nodes
    lobe.exit = usage.nodes
    lobe.first_exit, lobe.last_exit = _add_curve(template, outline, exit, west, east)
    lobe.exit_end = usage.nodes


@inline
def _find_sections(outline: Outline, point_count: int) -> int:
    """Write the path's sections to `outline.sections`. Return how many, or BUFFER_FULL.

    A segment that stays at one longitude, as under a geostationary satellite, is in no section.
    """
    longitude = outline.longitude
    section_count = 0
    start = 0
    heading = STATIONARY
    for point in range(1, point_count + 1):  # one past the end, to finish the last section
        next_heading = STATIONARY
        if point < point_count:
            advance = longitude[unsigned(point)] - longitude[unsigned(point - 1)]
            if advance * heading > SAME_LONGITUDE:
                continue  # the section goes on
            if abs(advance) <= SAME_LONGITUDE:
                longitude[point] = longitude[point - 1]
            elif advance > 0:
                next_heading = EASTWARD
            else:
                next_heading = WESTWARD

        stop = point - 1
        if heading != STATIONARY:
            if section_count == len(outline.sections):
                return BUFFER_FULL
            section = outline.sections[section_count]
            if heading == EASTWARD:
                section.west_point = start
                section.east_point = stop
            else:
                section.west_point = stop
                section.east_point = start
            section.west = longitude[section.west_point]
            section.east = longitude[section.east_point]
            section_count += 1
        start = stop
        heading = next_heading
    return section_count


@kernel
def sort_few(values: Vector[float], count: int) -> None:
    """Sort the first `count` values in place, by insertion."""
    for index in range(1, count):
        value = values[index]
        place = index
        while place > 0 and values[place - 1] > value:
            values[place] = values[place - 1]
            place -= 1
        values[place] = value


@kernel
def _take_earliest_section(sections: Vector[Section], count: int) -> int:
    """Return the section with the least finite `time`, and set that to inf; or else NO_SECTION."""
    earliest = NO_SECTION
    earliest_time = np.inf
    for index in range(count):
        if sections[index].time < earliest_time:
            earliest = index
            earliest_time = sections[index].time
    if earliest != NO_SECTION:
        sections[earliest].time = np.inf
    return earliest


@kernel
def add_outline(template: Template, outline: Outline, point_count: int, closed: bool) -> None:
    """Add the lobes of an outline's first `point_count` points to the template.

    A closed path adds its inside, and must start and end at a turn in longitude. An open path adds
    itself, as lobes whose entry and exit are the same curve.
    """
    sections = outline.sections
    section_count = _find_sections(outline, point_count)
    if section_count == BUFFER_FULL:
        template.usage[0].overflowed = 1
        return
    if not closed:
        for index in range(section_count):
            section = sections[index]
            add_lobe(template, outline, section, section, section.west, section.east)
        return

    turns = outline.turning_longitudes
    for index in range(section_count):
        turns[2 * index] = sections[index].west
        turns[2 * index + 1] = sections[index].east
    sort_few(turns, 2 * section_count)

    west = turns[0]
    for turn in range(1, 2 * section_count):
        east = turns[turn]
        if east - west < NEGLIGIBLE_WIDTH:
            continue
        middle = 0.5 * (west + east)
        for index in range(section_count):
            section = sections[index]
            if section.west < middle < section.east:
                section.time = _section_time(outline, section, middle)
            else:
                section.time = np.inf
        # The sections between two turns alternate in time: entry, exit, entry, exit.
        while True:
            entry = _take_earliest_section(sections, section_count)
            exit = _take_earliest_section(sections, section_count)
            if exit == NO_SECTION:
                break
            add_lobe(template, outline, sections[entry], sections[exit], west, east)
        west = east
