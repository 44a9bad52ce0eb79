"""A strip: a ladder of rungs across a pass, whose two rails are its outline.

A strip is an array with a column per rung. An outliner fills in both ends of each rung from the rung's
parameter. This module says where more rungs are needed, and turns finished strips into lobes.
Functions that add rungs return the new count, or -1 when there is no room.
"""

from typing import NamedTuple

import numpy as np

from ..geometry.numerics import parabola_vertex
from ..geometry.orbit import Orbit
from ..runtime.compiler import allocating, inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Matrix
from ..runtime.units import QUARTER, TURN
from .lobes import Template
from .outline import Outline, add_outline, new_outline

PARAMETER, X1, TIME1, X2, TIME2, FLAG, STRIP_ROWS = range(7)
FINEST = 1e-5  # rungs come no closer than this in their parameter
TOUCHING = 1e-6  # seconds


class DrawingBuffers(NamedTuple):
    """Room in which templates are drawn."""

    strip: Matrix[float]
    spare: Matrix[float]
    outline: Outline


@allocating
def new_drawing_buffers(buffer_scale: int) -> DrawingBuffers:
    return DrawingBuffers(
        np.empty((STRIP_ROWS, 256 * buffer_scale)),
        np.empty((STRIP_ROWS, 256 * buffer_scale)),
        new_outline(buffer_scale),
    )


@inline
def is_blank(strip: Matrix[float], rung: int) -> bool:
    return np.isnan(strip[TIME1, rung])


@inline
def copy_rung(source: Matrix[float], rung: int, target: Matrix[float], place: int) -> None:
    for row in range(FLAG):
        target[row, unsigned(place)] = source[row, unsigned(rung)]


@kernel
def insert_flagged(strip: Matrix[float], count: int, added: int) -> int:
    """Put a blank rung after each rung whose FLAG holds a parameter for it."""
    if count + added > strip.shape[1]:
        return -1
    total, rung = count + added, count - 1
    while added > 0:
        parameter = strip[FLAG, rung]
        if parameter == parameter:
            strip[PARAMETER, rung + added], strip[TIME1, rung + added] = parameter, np.nan
            added -= 1
        copy_rung(strip, rung, strip, rung + added)
        rung -= 1
    return total


@inline
def unflag(strip: Matrix[float], count: int) -> None:
    for rung in range(count):
        strip[FLAG, rung] = np.nan


@kernel
def split_rough(strip: Matrix[float], count: int, seconds_a_radian: float, tolerance: float) -> int:
    """Halve the steps next to every rung where a rail bends by more than the tolerance allows."""
    unflag(strip, count)
    added = 0
    for rung in range(1, count - 1):
        rough = False
        for row in (X1, X2):
            x, time = strip[row, rung - 1], strip[row + 1, rung - 1]
            near_x, near_time = (
                (strip[row, rung] - x) * seconds_a_radian,
                strip[row + 1, rung] - time,
            )
            far_x, far_time = (
                (strip[row, rung + 1] - x) * seconds_a_radian,
                strip[row + 1, rung + 1] - time,
            )
            # A chord over two steps strays four times as far from a curve as a chord over one.
            area = near_x * far_time - near_time * far_x
            rough |= area * area > 16 * tolerance * tolerance * (
                far_x * far_x + far_time * far_time
            )
        if rough:
            for step in range(rung - 1, rung + 1):
                before, after = strip[PARAMETER, step], strip[PARAMETER, step + 1]
                if after - before > FINEST and np.isnan(strip[FLAG, step]):
                    strip[FLAG, step] = 0.5 * (before + after)
                    added += 1
    return insert_flagged(strip, count, added)


@inline
def _flag_at(strip: Matrix[float], count: int, near: int, parameter: float) -> int:
    step = near if parameter > strip[PARAMETER, near] else near - 1
    if not (0 <= step < count - 1 and np.isnan(strip[FLAG, step])):
        return 0
    if not strip[PARAMETER, step] + FINEST < parameter < strip[PARAMETER, step + 1] - FINEST:
        return 0
    strip[FLAG, step] = parameter
    return 1


@kernel
def split_at_tips(strip: Matrix[float], count: int) -> int:
    """Add a rung wherever a rail turns back in longitude: those tips decide which sites are seen."""
    unflag(strip, count)
    parameter, added = strip[PARAMETER], 0
    for row in (X1, X2):
        x = strip[row]
        for rung in range(1, count - 1):
            before, here, after = x[unsigned(rung - 1)], x[unsigned(rung)], x[unsigned(rung + 1)]
            if (here - before) * (after - here) < 0:
                tip = parabola_vertex(
                    parameter[rung - 1], before, parameter[rung], here, parameter[rung + 1], after
                )
                added += _flag_at(strip, count, rung, tip)
    # Where the rails meet at an end, they are one smooth curve through it.
    for end, inward in ((0, 1), (count - 1, -1)):
        one, here, other = strip[X1, end + inward], strip[X1, end], strip[X2, end + inward]
        if (here - one) * (other - here) < 0:
            step = parameter[end + inward] - parameter[end]
            reach = abs(parabola_vertex(-step, one, 0.0, here, step, other))
            added += _flag_at(strip, count, end, parameter[end] + inward * reach)
    return insert_flagged(strip, count, added)


@kernel
def _split_at_level(
    strip: Matrix[float], count: int, weight1: float, weight2: float, level: float
) -> int:
    """Interpolate a rung wherever a weighted sum of its two times crosses a level."""
    rung = 0
    while rung < count - 1:
        before = weight1 * strip[TIME1, rung] + weight2 * strip[TIME2, rung] - level
        after = weight1 * strip[TIME1, rung + 1] + weight2 * strip[TIME2, rung + 1] - level
        rung += 1
        if min(before, after) < -TOUCHING and max(before, after) > TOUCHING:
            if count == strip.shape[1]:
                return -1
            for moved in range(count, rung, -1):
                copy_rung(strip, moved - 1, strip, moved)
            for row in range(FLAG):
                start = strip[row, rung - 1]
                strip[row, rung] = start + (strip[row, rung + 1] - start) * before / (
                    before - after
                )
            count += 1
    return count


@inline
def _rails_meet(strip: Matrix[float], rung: int) -> int:
    apart = (
        abs(strip[X1, rung] - strip[X2, rung]) > 1e-11
        or abs(strip[TIME1, rung] - strip[TIME2, rung]) > TOUCHING
    )
    return 0 if apart else 1


@kernel
def _add_rungs(
    template: Template, outline: Outline, strip: Matrix[float], first: int, end: int, closed: bool
) -> None:
    size = end - first
    if not closed:
        for index in range(size):
            outline.x[index], outline.time[index] = (
                strip[X1, first + index],
                strip[TIME1, first + index],
            )
        add_outline(template, outline, size, closed)
        return
    # Up one rail and down the other, leaving out the repeated point where they meet.
    x, time = outline.x, outline.time
    head, tail = _rails_meet(strip, first), _rails_meet(strip, end - 1)
    count = 2 * size - head - tail
    for index in range(size):
        rung = unsigned(first + index)
        x[unsigned(index)], time[unsigned(index)] = strip[X1, rung], strip[TIME1, rung]
    for index in range(size, count):
        rung = unsigned(end - 1 - tail - (index - size))
        x[unsigned(index)], time[unsigned(index)] = strip[X2, rung], strip[TIME2, rung]
    # Go on round to the first turn in longitude and start from there, so that no chain is cut in two.
    start, heading = 0, x[0] - x[count - 1]
    x[count], time[count] = x[0], time[0]
    while start < count and (x[start + 1] - x[start]) * heading > 0:
        start += 1
        x[count + start], time[count + start] = x[start], time[start]
    add_outline(
        template, Outline(x[start:], time[start:], outline.chains, outline.cuts), count + 1, closed
    )


@kernel
def add_strip(
    template: Template, outline: Outline, strip: Matrix[float], count: int, closed: bool
) -> None:
    """Add every stretch of rungs that do not end before they start."""
    first = 0
    for rung in range(count + 1):
        if (
            rung == count
            or strip[TIME2, unsigned(rung)] < strip[TIME1, unsigned(rung)] - 2 * TOUCHING
        ):
            if rung - first > 1:
                _add_rungs(template, outline, strip, first, rung, closed)
            first = rung + 1
    if count < 0:
        template.usage[0].overflowed = 1


@kernel
def split_where_rails_cross(strip: Matrix[float], count: int) -> int:
    return _split_at_level(strip, count, -1.0, 1.0, 0.0)


@kernel
def add_half_revolutions(
    template: Template,
    drawing: DrawingBuffers,
    count: int,
    closed: bool,
    orbit: Orbit,
    passes: float,
    trim: float,
) -> None:
    """Add the ascending or descending part of a circular orbit's strip, whose rungs lie along time, less `trim`."""
    strip, spare = drawing.strip, drawing.spare
    earliest, latest = np.inf, -np.inf
    for rung in range(count):
        earliest, latest = min(earliest, strip[TIME1, rung]), max(latest, strip[TIME2, rung])
    for revolution in range(-2, 3):
        opens = (revolution * TURN - passes * QUARTER) / orbit.anomaly_rate + trim
        closes = opens + 2 * (QUARTER / orbit.anomaly_rate - trim)
        if latest < opens - TOUCHING or earliest > closes + TOUCHING:
            continue
        if opens <= earliest and latest <= closes:
            add_strip(template, drawing.outline, strip, count, closed)
            continue
        template.usage[0].has_cut |= closed
        for rung in range(count):
            copy_rung(strip, rung, spare, rung)
        size = count
        for level in (opens, closes):
            for weight in (0.0, 1.0):
                size = _split_at_level(spare, size, weight, 1 - weight, level)
        for rung in range(size):
            early, late = max(spare[TIME1, rung], opens), min(spare[TIME2, rung], closes)
            spare[X1, rung] -= orbit.spin_rate * (early - spare[TIME1, rung])
            spare[X2, rung] -= orbit.spin_rate * (late - spare[TIME2, rung])
            spare[TIME1, rung], spare[TIME2, rung] = early, late
        add_strip(template, drawing.outline, spare, size, closed)


@kernel
def reflect(
    strip: Matrix[float], count: int, place: int, twice_x: float, twice_time: float
) -> None:
    """Write the rungs' images through a point: over them if `place` is 0, else in reverse from there on."""
    for rung in range(count):
        target = place + count - 1 - rung if place else rung
        x1, time1, x2, time2 = (
            strip[X1, rung],
            strip[TIME1, rung],
            strip[X2, rung],
            strip[TIME2, rung],
        )
        strip[X1, target], strip[TIME1, target] = twice_x - x2, twice_time - time2
        strip[X2, target], strip[TIME2, target] = twice_x - x1, twice_time - time1
