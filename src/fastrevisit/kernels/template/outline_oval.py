"""Rungs across a cone's cap on a circular orbit, and the short way to the commonest template: one smooth oval.

Hold a site at a fixed bearing (its longitude from the node, in the orbit's frame). The orbit is then a
great circle, which crosses the site's cap in one arc. So each bearing gives one rung. A rung's parameter is an angle
from 0 to pi whose cosine gives the bearing, as an arc's length grows like a square root from the ends.
"""

from math import pi, sqrt

from ..geometry.footprint import Cap
from ..geometry.numerics import atan2, other_leg, sincos
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import unsigned
from ..runtime.types import Matrix
from ..runtime.units import QUARTER
from .lobes import NEGLIGIBLE_WIDTH, Template
from .outline import add_lobe
from .samples import LONGITUDE1, LONGITUDE2, PARAMETER, TIME1, TIME2, DrawingBuffers

INITIAL_SAMPLES = 32
PARAMETER_STEP = pi / (INITIAL_SAMPLES - 1)


@inline
def cap_crossing(orbit: Orbit, cap: Cap, sine: float, cosine: float) -> tuple[float, float]:
    """Arguments of latitude at which the satellite enters and leaves the cap of a site at this bearing."""
    across = (
        cap.sin_latitude * orbit.cos_inclination - cap.cos_latitude * sine * orbit.sin_inclination
    )
    ahead = (
        cap.cos_latitude * sine * orbit.cos_inclination + cap.sin_latitude * orbit.sin_inclination
    )
    middle = atan2(ahead, cap.cos_latitude * abs(cosine))
    depth = (cap.sin_radius - across) * (cap.sin_radius + across)
    half = atan2(sqrt(depth if depth > 1e-12 * cap.sin_radius else 0.0), cap.cos_radius)
    return middle - half, middle + half


@inline
def set_sample(
    samples: Matrix[float],
    sample: int,
    orbit: Orbit,
    from_node: float,
    enters: float,
    leaves: float,
) -> None:
    early, late = enters * (1 / orbit.anomaly_rate), leaves * (1 / orbit.anomaly_rate)
    samples[LONGITUDE1, sample], samples[TIME1, sample] = from_node - orbit.spin_rate * early, early
    samples[LONGITUDE2, sample], samples[TIME2, sample] = from_node - orbit.spin_rate * late, late


@kernel
def fill_initial_samples(
    samples: Matrix[float], orbit: Orbit, cap: Cap, middle: float, half: float
) -> None:
    """Fill in RUNGS rungs from their parameters. Short loops let the processor overlap their rounds."""
    for sample in range(INITIAL_SAMPLES):
        samples[LONGITUDE1, sample] = (
            middle + half * sincos(samples[PARAMETER, sample] - QUARTER)[0]
        )
    for sample in range(INITIAL_SAMPLES):
        samples[LONGITUDE2, sample], samples[TIME2, sample] = sincos(samples[LONGITUDE1, sample])
    for sample in range(INITIAL_SAMPLES):
        enters, leaves = cap_crossing(
            orbit, cap, samples[LONGITUDE2, sample], samples[TIME2, sample]
        )
        set_sample(samples, sample, orbit, samples[LONGITUDE1, sample], enters, leaves)


@inline
def _tip_parameter(orbit: Orbit, cap: Cap, sine: float, half: float) -> float:
    """How far in parameter the oval's tip lies from the end whose bearing has this sine; 0 if the oval leans back.

    There the arc grows with the parameter, and the bearing with its square. The Earth's spin trades one for the other.
    """
    cosine, spin = other_leg(sine), orbit.spin_rate / orbit.anomaly_rate
    ahead = (
        cap.cos_latitude * sine * orbit.cos_inclination + cap.sin_latitude * orbit.sin_inclination
    )
    outward = cap.cos_latitude * cosine
    slant = (
        outward * outward * orbit.cos_inclination + ahead * cap.cos_latitude * sine
    ) / cap.cos_radius**2
    growth = sqrt(cap.sin_radius * outward * orbit.sin_inclination * half) / cap.cos_radius
    return max(spin * growth / (half * (1 - spin * slant)), 0.0)


@inline
def add_oval(
    template: Template,
    drawing: DrawingBuffers,
    orbit: Orbit,
    cap: Cap,
    sines: tuple[float, float],
    middle: float,
    half: float,
) -> bool:
    """Add the oval between two bearings as one lobe, unless it leans too far for that.

    The second rung and the last but one are laid through its tips, which are on the exit rail and the entry rail.
    """
    west, east = (
        _tip_parameter(orbit, cap, sines[0], half),
        _tip_parameter(orbit, cap, sines[1], half),
    )
    if not (0.001 < west < PARAMETER_STEP and 0.001 < east < PARAMETER_STEP):
        return False
    samples, outline, last = drawing.samples, drawing.outline, INITIAL_SAMPLES - 1
    for sample in range(INITIAL_SAMPLES):
        samples[PARAMETER, sample] = west + (sample - 1) * (
            (pi - west - east) / (INITIAL_SAMPLES - 3)
        )
    samples[PARAMETER, 0], samples[PARAMETER, last] = 0.0, pi
    fill_initial_samples(samples, orbit, cap, middle, half)

    x, time = outline.longitude, outline.time
    for sample in range(last):
        x[unsigned(1 + sample)], time[unsigned(1 + sample)] = (
            samples[LONGITUDE1, sample],
            samples[TIME1, sample],
        )
    for sample in range(last):
        x[unsigned(INITIAL_SAMPLES + sample)], time[unsigned(INITIAL_SAMPLES + sample)] = (
            samples[LONGITUDE2, sample + 1],
            samples[TIME2, sample + 1],
        )
    x[0], time[0], x[INITIAL_SAMPLES + last], time[INITIAL_SAMPLES + last] = (
        x[INITIAL_SAMPLES],
        time[INITIAL_SAMPLES],
        x[last],
        time[last],
    )
    turns_back = 0
    for point in range(2 * INITIAL_SAMPLES - 1):
        turns_back += x[unsigned(point + 1)] - x[unsigned(point)] < NEGLIGIBLE_WIDTH
    if turns_back > 1:  # once is from the entry's end to the exit's start
        return False
    entry, exit = outline.sections[0], outline.sections[1]
    entry.west_point, entry.east_point, exit.west_point, exit.east_point = (
        0,
        last,
        INITIAL_SAMPLES,
        INITIAL_SAMPLES + last,
    )
    entry.west, entry.east = exit.west, exit.east = x[0], x[last]
    add_lobe(template, outline, entry, exit, entry.west, entry.east)
    return True
