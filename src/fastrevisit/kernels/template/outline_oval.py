"""Samples across a cone's cap on a circular orbit, and a fast path for a template of one oval.

Hold a site at a fixed longitude from the ascending node, `from_node`. The orbit is then a great
circle, which crosses the site's cap in one arc. The ends of that arc make one sample: its first
point is the entry, and its second is the exit.

A sample's parameter p runs from 0 to pi, with

    from_node = middle - half_range * cos(p)

This crowds the samples at both ends of the range, where the arc grows like a square root.

In the equations, lat is the latitude of the cap's centre, rho is the cap's radius and i is the
inclination. The unit vector to the cap's centre has these components:

    to_node = cos(lat) cos(from_node)                            towards the ascending node
    ahead   = cos(lat) sin(from_node) cos(i) + sin(lat) sin(i)   90 degrees on along the orbit
    across  = sin(lat) cos(i) - cos(lat) sin(from_node) sin(i)   along the orbit's normal
"""

from math import pi, sqrt

import numpy as np

from ...units import QUARTER
from ..geometry.footprint import Cap
from ..geometry.numerics import atan2, other_leg, sincos
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import larger, smaller, unsigned
from ..runtime.types import Matrix, Vector
from .lobes import FAR_OFF, NEGLIGIBLE_WIDTH, Node, Template, set_node
from .samples import LONGITUDE1, LONGITUDE2, PARAMETER, TIME1, TIME2, DrawingBuffers

INITIAL_SAMPLES = 32
PARAMETER_STEP = pi / (INITIAL_SAMPLES - 1)
CURVE_NODES = INITIAL_SAMPLES + 2  # of an oval, with the two far-off ones
GRAZING_DEPTH = 1e-12  # radians; an orbit that goes about this far into a cap only touches it
NEAREST_TIP = 0.001  # the fast path needs a tip this far, in parameter, from the end of the range


@inline
def cap_crossing(
    orbit: Orbit, cap: Cap, sin_from_node: float, cos_from_node: float
) -> tuple[float, float]:
    """Return the arguments of latitude at which the satellite enters and leaves a site's cap.

    The site is within 90 degrees of the ascending node. The arguments are nearest -+ half_arc:

        tan(nearest) = ahead / to_node
        tan(half_arc) = sqrt(sin(rho)^2 - across^2) / cos(rho)
    """
    sideways = cap.cos_latitude * sin_from_node
    across = cap.sin_latitude * orbit.cos_inclination - sideways * orbit.sin_inclination
    ahead = sideways * orbit.cos_inclination + cap.sin_latitude * orbit.sin_inclination
    to_node = cap.cos_latitude * abs(cos_from_node)
    nearest = atan2(ahead, to_node)
    half_chord_squared = (cap.sin_radius - across) * (cap.sin_radius + across)
    if not half_chord_squared > GRAZING_DEPTH * cap.sin_radius:
        half_chord_squared = 0.0
    half_arc = atan2(sqrt(half_chord_squared), cap.cos_radius)
    return nearest - half_arc, nearest + half_arc


@inline
def set_sample(
    samples: Matrix[float],
    sample: int,
    orbit: Orbit,
    from_node: float,
    entry_argument: float,
    exit_argument: float,
) -> None:
    """Write a sample's two points, from the arguments of latitude at its entry and its exit.

    The Earth turns under the orbit, so longitude = from_node - spin_rate * time.
    """
    entry_time = entry_argument * (1 / orbit.anomaly_rate)
    exit_time = exit_argument * (1 / orbit.anomaly_rate)
    samples[LONGITUDE1, sample] = from_node - orbit.spin_rate * entry_time
    samples[TIME1, sample] = entry_time
    samples[LONGITUDE2, sample] = from_node - orbit.spin_rate * exit_time
    samples[TIME2, sample] = exit_time


@kernel
def fill_initial_samples(
    samples: Matrix[float], orbit: Orbit, cap: Cap, middle: float, half_range: float
) -> None:
    """Compute the points of the first INITIAL_SAMPLES samples from their parameters.

    Three short loops let the processor overlap their iterations, which one long loop would not.
    Between them, the samples' own rows hold the results so far.
    """
    from_node = samples[LONGITUDE1]
    sin_from_node = samples[LONGITUDE2]
    cos_from_node = samples[TIME2]
    for sample in range(INITIAL_SAMPLES):
        minus_cos_parameter, _ = sincos(samples[PARAMETER, sample] - QUARTER)
        from_node[sample] = middle + half_range * minus_cos_parameter
    for sample in range(INITIAL_SAMPLES):
        sin_from_node[sample], cos_from_node[sample] = sincos(from_node[sample])
    for sample in range(INITIAL_SAMPLES):
        entry_argument, exit_argument = cap_crossing(
            orbit, cap, sin_from_node[sample], cos_from_node[sample]
        )
        set_sample(samples, sample, orbit, from_node[sample], entry_argument, exit_argument)


@inline
def _tip_parameter(orbit: Orbit, cap: Cap, sin_from_node: float, half_range: float) -> float:
    """Return how far, in parameter, a tip is from its end of the range; 0 if the oval leans back.

    `sin_from_node` belongs to that end. At a small distance p from it, from_node has moved inward
    by half_range p^2 / 2, and the half arc of `cap_crossing` has grown to arc_growth * p. With spin
    as the Earth's rate over the satellite's, the outer side has moved inward in longitude by

        half_range (1 - spin * slant) p^2 / 2 - spin * arc_growth * p

    where slant = d(nearest) / d(from_node). The tip is the vertex of this parabola.
    """
    cos_from_node = other_leg(sin_from_node)
    spin = orbit.spin_rate / orbit.anomaly_rate
    sideways = cap.cos_latitude * sin_from_node
    ahead = sideways * orbit.cos_inclination + cap.sin_latitude * orbit.sin_inclination
    to_node = cap.cos_latitude * cos_from_node
    slant = to_node * to_node * orbit.cos_inclination + ahead * cap.cos_latitude * sin_from_node
    slant /= cap.cos_radius**2
    half_chord_growth = sqrt(cap.sin_radius * to_node * orbit.sin_inclination * half_range)
    arc_growth = half_chord_growth / cap.cos_radius
    vertex = spin * arc_growth / (half_range * (1 - spin * slant))
    return max(vertex, 0.0)


@inline
def _sample_count(row: Vector[float]) -> int:
    """Return INITIAL_SAMPLES, unknown to the compiler, which would unroll and not vectorise."""
    return min(INITIAL_SAMPLES, len(row))


@inline
def _write_curve(
    nodes: Vector[Node], longitude: Vector[float], time: Vector[float], slope: Vector[float]
) -> tuple[float, float]:
    """Write one of an oval's curves from its points. Return its earliest and its latest time."""
    count = _sample_count(slope)
    earliest = np.inf
    latest = -np.inf
    for point in range(count):
        earliest = smaller(earliest, time[point])
        latest = larger(latest, time[point])
    for point in range(count):
        set_node(nodes[unsigned(point + 1)], longitude[point], time[point], slope[point])
    last = INITIAL_SAMPLES - 1
    set_node(nodes[0], longitude[0] - FAR_OFF, time[0], 0.0)
    set_node(nodes[CURVE_NODES - 1], longitude[last] + FAR_OFF, time[last], 0.0)
    nodes[CURVE_NODES - 2].slope = 0.0
    return earliest, latest


@inline
def add_oval(
    template: Template,
    drawing: DrawingBuffers,
    orbit: Orbit,
    cap: Cap,
    end_sines: tuple[float, float],
    middle: float,
    half_range: float,
) -> bool:
    """Make the ascending oval an empty template's lobe. Return False if it leans too far.

    The oval covers from_node = middle -+ half_range, and `end_sines` are the sines of those ends.
    Its tips are found in closed form, so its samples need no refining.
    """
    west_sine, east_sine = end_sines
    west_tip = _tip_parameter(orbit, cap, west_sine, half_range)
    east_tip = _tip_parameter(orbit, cap, east_sine, half_range)
    if not (NEAREST_TIP < west_tip < PARAMETER_STEP and NEAREST_TIP < east_tip < PARAMETER_STEP):
        return False

    # The second sample and the last but one go through the tips, with even steps between them.
    samples = drawing.samples
    last = INITIAL_SAMPLES - 1
    slope = drawing.spare[0]
    count = _sample_count(slope)
    step = (pi - west_tip - east_tip) / (INITIAL_SAMPLES - 3)
    parameter = samples[PARAMETER]
    for sample in range(count):
        between_tips = west_tip + (sample - 1) * step
        parameter[sample] = 0.0 if sample == 0 else pi if sample == last else between_tips
    fill_initial_samples(samples, orbit, cap, middle, half_range)

    # The outline is the entry curve and then the exit curve, each from tip to tip. The west tip is
    # on the samples' exit side, and the east tip on their entry side.
    longitude = drawing.outline.longitude
    time = drawing.outline.time
    exit_west = INITIAL_SAMPLES
    for points, entries, exits in (
        (longitude, samples[LONGITUDE1], samples[LONGITUDE2]),
        (time, samples[TIME1], samples[TIME2]),
    ):
        for sample in range(count):
            points[unsigned(sample + 1)] = entries[sample]
        for sample in range(count):
            points[unsigned(exit_west + sample)] = exits[unsigned(sample + 1)]
        points[0] = exits[1]
        points[exit_west + last] = entries[last - 1]
        points[2 * INITIAL_SAMPLES] = exits[1]  # so that the loop below has whole vectors

    backward_steps = 0
    for point in range(2 * count):
        following = unsigned(point + 1)
        width = longitude[following] - longitude[point]
        slope[point] = (time[following] - time[point]) / width
        backward_steps += width < NEGLIGIBLE_WIDTH
    if backward_steps > 2:  # one leads from the end of each curve
        return False
    slope[2 * INITIAL_SAMPLES] = 0.0
    exit_slope = slope[exit_west:]
    dents = 0
    for point in range(count):
        following = unsigned(point + 1)
        is_dent = (slope[following] < slope[point]) | (exit_slope[following] > exit_slope[point])
        dents += is_dent & (point + 1 < last)

    nodes = template.nodes
    lobe = template.lobes[0]
    lobe.west = longitude[0]
    lobe.east = longitude[last]
    lobe.entry = 0
    lobe.entry_end = CURVE_NODES
    lobe.exit = CURVE_NODES
    lobe.exit_end = 2 * CURVE_NODES
    lobe.first_entry, lobe.last_entry = _write_curve(nodes, longitude, time, slope)
    lobe.first_exit, lobe.last_exit = _write_curve(
        nodes[CURVE_NODES:], longitude[exit_west:], time[exit_west:], exit_slope
    )
    usage = template.usage[0]
    usage.lobes = 1
    usage.nodes = lobe.exit_end
    usage.is_convex = dents == 0
    return True
