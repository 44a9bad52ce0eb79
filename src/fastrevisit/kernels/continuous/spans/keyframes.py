"""Finding the shapes of a nearly circular orbit's lobes, and checking that they hold.

The pass is drawn for five even perigees, the *keyframes*. A discrete Fourier transform of those
gives the means and the harmonics that shapes.py reads. The first has its perigee at the *apex*, the
orbit's furthest latitude on the circle's side, so the others are two pairs of mirror images.
"""

from typing import NamedTuple

import numpy as np

from ....units import EARTH_RADIUS, TURN
from ...geometry.footprint import Sensor
from ...geometry.orbit import Orbit, nodal_rate
from ...geometry.pass_bounds import revolution_start
from ...runtime.compiler import inline, kernel
from ...runtime.primitives import as_int64, unsigned
from ...runtime.types import Vector
from ...template.lobes import (
    NEGLIGIBLE_WIDTH,
    Node,
    Template,
    add_mirror_images,
    clear_template,
    time_at,
    time_on_segment,
)
from .buffers import Shape, SpanBuffers, Swing
from .shapes import Perigees, perigees_around, swing_at

KEYFRAMES = 5
# From the apex, halfway between keyframes. A third harmonic's error cannot vanish at both.
CHECKED_PERIGEES = (0.1 * TURN, 0.5 * TURN)
# The harmonics that are left out may move a tip this far (km), as the grid's own keyframes may.
MOST_TIP_ERROR = 0.03
# And a time this far (s), or further where its curve is steep, as the keyframes' own may be.
MOST_TIME_ERROR = 1.0
EVEN_SLOPE = 500.0  # s per radian, at which a curve is about as steep as it is level


class Apex(NamedTuple):
    """The middle of a revolution, as its template has it."""

    time: float  # s
    longitude: float  # rad
    perigee: float  # the argument at time 0 that puts the perigee there


@inline
def apex_of(orbit: Orbit, sensor: Sensor) -> Apex:
    """Return the middle of the revolution that is drawn."""
    time = revolution_start(orbit, sensor) + 0.5 * TURN / nodal_rate(orbit)
    argument = time * nodal_rate(orbit)
    from_node = -argument if orbit.cos_inclination < 0 else argument
    return Apex(time, from_node - orbit.spin_rate * time, argument - orbit.perigee_rate * time)


@kernel
def mirror_keyframe(keyframe: Template, sensor: Sensor, apex: Apex) -> bool:
    """Turn a keyframe into that of the perigee as far to the apex's other side, if that is sure.

    It is for a cone's one or two whole lobes. Return False, and change nothing, for any other.
    """
    usage = keyframe.usage[0]
    count = usage.lobes
    has_room = 2 * usage.nodes <= len(keyframe.nodes)
    if sensor.instantaneous or sensor.passes != 0 or usage.has_cut or count > 2 or not has_room:
        return False
    add_mirror_images(keyframe, as_int64(0), 2 * apex.longitude, 2 * apex.time)
    for number in range(count):
        keyframe.lobes[number] = keyframe.lobes[2 * count - 1 - number]
    usage.lobes = count
    return True


@inline
def _clear(swing: Swing) -> None:
    """Set a swing to none."""
    swing.cosine = 0.0
    swing.sine = 0.0
    swing.double_cosine = 0.0
    swing.double_sine = 0.0


@inline
def _add_to(swing: Swing, value: float, perigee: Perigees) -> None:
    """Add one keyframe's term of the discrete Fourier transform."""
    weighted = value * (2 / KEYFRAMES)
    swing.cosine += weighted * perigee.cosine
    swing.sine += weighted * perigee.sine
    swing.double_cosine += weighted * perigee.double_cosine
    swing.double_sine += weighted * perigee.double_sine


@inline
def _start_shapes(template: Template, spans: SpanBuffers) -> bool:
    """Give the template the keyframe's lobes, each with nodes of its own. False if they lack room.

    Their times and swings are left at 0, to be added up.
    """
    keyframe = spans.keyframe
    usage = template.usage[0]
    clear_template(template, keyframe.usage[0].error)
    usage.lobes = keyframe.usage[0].lobes
    for number in range(usage.lobes):
        drawn = keyframe.lobes[number]
        offset = usage.nodes - drawn.entry
        usage.nodes += drawn.exit_end - drawn.entry
        if usage.nodes > len(template.nodes):
            return False
        for node in range(drawn.entry, drawn.exit_end):
            template.nodes[node + offset].x = keyframe.nodes[node].x
            template.nodes[node + offset].time = 0.0
            template.nodes[node + offset].slope = 0.0
            _clear(spans.swings[node + offset])
        lobe = template.lobes[number]
        lobe.entry = drawn.entry + offset
        lobe.entry_end = drawn.entry_end + offset
        lobe.exit = drawn.exit + offset
        lobe.exit_end = drawn.exit_end + offset
        shape = spans.shapes[number]
        shape.frame_west = keyframe.nodes[drawn.entry + 1].x
        shape.frame_east = keyframe.nodes[drawn.entry_end - 2].x
        shape.west = 0.0
        shape.east = 0.0
    return True


@kernel
def add_keyframe(template: Template, spans: SpanBuffers, argument: float, is_first: bool) -> bool:
    """Add the keyframe of an argument of perigee. Return False if its lobes are not the first's."""
    keyframe = spans.keyframe
    usage = template.usage[0]
    has_room = not keyframe.usage[0].overflowed and (not is_first or _start_shapes(template, spans))
    usage.overflowed = not has_room
    if usage.overflowed or keyframe.usage[0].lobes != usage.lobes:
        return False
    usage.has_cut |= keyframe.usage[0].has_cut

    perigee = perigees_around(argument, 0.0)
    for number in range(usage.lobes):
        drawn = keyframe.lobes[number]
        lobe = template.lobes[number]
        shape = spans.shapes[number]
        shape.west += drawn.west / KEYFRAMES
        shape.east += drawn.east / KEYFRAMES
        _add_to(spans.swings[lobe.entry], drawn.west, perigee)
        _add_to(spans.swings[lobe.entry_end - 1], drawn.east, perigee)

        stretch = (drawn.east - drawn.west) / (shape.frame_east - shape.frame_west)
        for first, end, segment in (
            (lobe.entry, lobe.entry_end, drawn.entry),
            (lobe.exit, lobe.exit_end, drawn.exit),
        ):
            for index_of_node in range(first + 1, end - 1):
                node = template.nodes[unsigned(index_of_node)]
                x = drawn.west + (node.x - shape.frame_west) * stretch
                while keyframe.nodes[unsigned(segment + 1)].x <= x:
                    segment += 1
                time = time_on_segment(keyframe.nodes[unsigned(segment)], x)
                node.time += time / KEYFRAMES
                _add_to(spans.swings[unsigned(index_of_node)], time, perigee)
    return True


@inline
def _amplitudes(swing: Swing) -> tuple[float, float]:
    """Return the amplitudes of a swing's two harmonics."""
    first = swing.cosine * swing.cosine + swing.sine * swing.sine
    second = swing.double_cosine * swing.double_cosine + swing.double_sine * swing.double_sine
    return np.sqrt(first), np.sqrt(second)


@inline
def _left_out(first: float, second: float) -> float:
    """Estimate the error of two harmonics with these amplitudes, if each falls short of the last.

    The third counts twice, as five keyframes also take it for a part of the second.
    """
    return 4 * second * second / max(first, 4 * second, 1e-300)


@inline
def _finish_curve(
    template: Template, spans: SpanBuffers, shape: Shape, first: int, end: int
) -> tuple[float, float, float]:
    """Give a curve its slopes. Return its earliest and latest time, and its largest error (s)."""
    nodes = template.nodes
    earliest = np.inf
    latest = -np.inf
    error = 0.0
    for index in range(first + 1, end - 1):
        node = nodes[unsigned(index)]
        following = nodes[unsigned(index + 1)]
        node.slope = (following.time - node.time) / (following.x - node.x)
        once, twice = _amplitudes(spans.swings[unsigned(index)])
        earliest = min(earliest, node.time - once - twice)
        latest = max(latest, node.time + once + twice)
        error = max(error, _left_out(once, twice) / _steepness(nodes, index))
        shape.time_reach = max(shape.time_reach, once + twice)
        shape.time_slope = max(shape.time_slope, once + 2 * twice)
    return earliest, latest, error


@inline
def _most_tip_error(sensor: Sensor) -> float:
    """Return how far (rad of longitude) a tip may be out."""
    return MOST_TIP_ERROR / (EARTH_RADIUS * sensor.cos_geocentric)


@inline
def _steepness(nodes: Vector[Node], node: int) -> float:
    """Return by what factor a node's time may be further out than on a level curve."""
    slope = max(abs(nodes[unsigned(node)].slope), abs(nodes[unsigned(node - 1)].slope))
    return 1 + slope / EVEN_SLOPE


@inline
def _meet(template: Template, spans: SpanBuffers, western: int, eastern: int) -> bool:
    """Return whether the access at one lobe's east tip carries on into another lobe."""
    if abs(spans.shapes[western].east - spans.shapes[eastern].west) > 100 * NEGLIGIBLE_WIDTH:
        return False
    nodes = template.nodes
    one = template.lobes[western]
    other = template.lobes[eastern]
    entry = max(nodes[one.entry_end - 2].time, nodes[other.entry + 1].time)
    exit = min(nodes[one.exit_end - 2].time, nodes[other.exit + 1].time)
    return entry <= exit + MOST_TIME_ERROR


@kernel
def finish_shapes(template: Template, spans: SpanBuffers, sensor: Sensor) -> bool:
    """Bound each lobe, once all keyframes are added.

    Return whether the second harmonic is so small that no higher one can matter.
    """
    count = template.usage[0].lobes
    most_error = _most_tip_error(sensor)
    are_enough = True
    for number in range(count):
        lobe = template.lobes[number]
        shape = spans.shapes[number]
        once, twice = _amplitudes(spans.swings[lobe.entry])
        shape.west_reach = once + twice
        shape.west_bend = once + 4 * twice
        are_enough &= _left_out(once, twice) <= most_error
        once, twice = _amplitudes(spans.swings[lobe.entry_end - 1])
        shape.east_reach = once + twice
        shape.east_bend = once + 4 * twice
        are_enough &= _left_out(once, twice) <= most_error
        lobe.west = shape.west - shape.west_reach
        lobe.east = shape.east + shape.east_reach

        shape.time_reach = 0.0
        shape.time_slope = 0.0
        lobe.first_entry, lobe.last_entry, entry_error = _finish_curve(
            template, spans, shape, lobe.entry, lobe.entry_end
        )
        lobe.first_exit, lobe.last_exit, exit_error = _finish_curve(
            template, spans, shape, lobe.exit, lobe.exit_end
        )
        are_enough &= max(entry_error, exit_error) <= MOST_TIME_ERROR

    for western in range(count):
        for eastern in range(count):
            if _meet(template, spans, western, eastern):
                spans.shapes[western].east_reach = 0.0
                spans.shapes[eastern].west_reach = 0.0
    return are_enough


@kernel
def foretells(template: Template, spans: SpanBuffers, sensor: Sensor, perigee: float) -> bool:
    """Return whether the harmonics give the pass that has just been drawn for one more perigee."""
    keyframe = spans.keyframe
    if keyframe.usage[0].overflowed or keyframe.usage[0].lobes != template.usage[0].lobes:
        return False
    perigees = perigees_around(perigee, 0.0)
    for number in range(template.usage[0].lobes):
        drawn = keyframe.lobes[number]
        lobe = template.lobes[number]
        shape = spans.shapes[number]
        west = shape.west + swing_at(spans.swings[lobe.entry], perigees)
        east = shape.east + swing_at(spans.swings[lobe.entry_end - 1], perigees)
        if max(abs(west - drawn.west), abs(east - drawn.east)) > _most_tip_error(sensor):
            return False

        stretch = (drawn.east - drawn.west) / (shape.frame_east - shape.frame_west)
        for first, end, drawn_first, drawn_end in (
            (lobe.entry, lobe.entry_end, drawn.entry, drawn.entry_end),
            (lobe.exit, lobe.exit_end, drawn.exit, drawn.exit_end),
        ):
            for index in range(first + 1, end - 1):
                node = template.nodes[index]
                x = drawn.west + (node.x - shape.frame_west) * stretch
                time = node.time + swing_at(spans.swings[index], perigees)
                error = abs(time - time_at(keyframe.nodes, drawn_first, drawn_end, x))
                if error > MOST_TIME_ERROR * _steepness(template.nodes, index):
                    return False
    return True
