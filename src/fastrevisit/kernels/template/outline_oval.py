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

from ...units import QUARTER
from ..geometry.footprint import Cap
from ..geometry.numerics import atan2, other_leg, sincos
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Matrix
from .lobes import NEGLIGIBLE_WIDTH, Template
from .outline import add_lobe
from .samples import LONGITUDE1, LONGITUDE2, PARAMETER, TIME1, TIME2, DrawingBuffers

INITIAL_SAMPLES = 32
PARAMETER_STEP = pi / (INITIAL_SAMPLES - 1)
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
def add_oval(
    template: Template,
    drawing: DrawingBuffers,
    orbit: Orbit,
    cap: Cap,
    end_sines: tuple[float, float],
    middle: float,
    half_range: float,
) -> bool:
    """Add the ascending oval as one lobe. Return False, adding nothing, if it leans too far.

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
    step = (pi - west_tip - east_tip) / (INITIAL_SAMPLES - 3)
    for sample in range(INITIAL_SAMPLES):
        samples[PARAMETER, sample] = west_tip + (sample - 1) * step
    samples[PARAMETER, 0] = 0.0
    samples[PARAMETER, last] = pi
    fill_initial_samples(samples, orbit, cap, middle, half_range)

    # The outline is the entry curve and then the exit curve, each from tip to tip.
    outline = drawing.outline
    longitude = outline.longitude
    time = outline.time
    entry_west = 0
    entry_east = last
    exit_west = INITIAL_SAMPLES
    exit_east = INITIAL_SAMPLES + last
    for sample in range(last):
        point = unsigned(entry_west + 1 + sample)
        longitude[point] = samples[LONGITUDE1, sample]
        time[point] = samples[TIME1, sample]
    for sample in range(last):
        point = unsigned(exit_west + sample)
        longitude[point] = samples[LONGITUDE2, sample + 1]
        time[point] = samples[TIME2, sample + 1]
    # The west tip is on the samples' exit side, and the east tip on their entry side.
    longitude[entry_west] = longitude[exit_west]
    time[entry_west] = time[exit_west]
    longitude[exit_east] = longitude[entry_east]
    time[exit_east] = time[entry_east]

    backward_steps = 0
    for index in range(exit_east):
        if longitude[unsigned(index + 1)] - longitude[unsigned(index)] < NEGLIGIBLE_WIDTH:
            backward_steps += 1
    if backward_steps > 1:  # one is from the entry curve's end to the exit curve's start
        return False

    west = longitude[entry_west]
    east = longitude[entry_east]
    entry = outline.sections[0]
    entry.west_point = entry_west
    entry.east_point = entry_east
    entry.west = west
    entry.east = east
    exit = outline.sections[1]
    exit.west_point = exit_west
    exit.east_point = exit_east
    exit.west = west
    exit.east = east
    add_lobe(template, outline, entry, exit, west, east)
    return True
