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
from .samples import PARAMETER, TIME1, TIME2, X1, X2, DrawingBuffers

RUNGS = 32
STEP = pi / (RUNGS - 1)


@inline
def arc(orbit: Orbit, cap: Cap, sine: float, cosine: float) -> tuple[float, float]:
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
def set_rung(
    strip: Matrix[float], rung: int, orbit: Orbit, bearing: float, enters: float, leaves: float
) -> None:
    early, late = enters * (1 / orbit.anomaly_rate), leaves * (1 / orbit.anomaly_rate)
    strip[X1, rung], strip[TIME1, rung] = bearing - orbit.spin_rate * early, early
    strip[X2, rung], strip[TIME2, rung] = bearing - orbit.spin_rate * late, late


@kernel
def fill_first(strip: Matrix[float], orbit: Orbit, cap: Cap, middle: float, half: float) -> None:
    """Fill in RUNGS rungs from their parameters. Short loops let the processor overlap their rounds."""
    for rung in range(RUNGS):
        strip[X1, rung] = middle + half * sincos(strip[PARAMETER, rung] - QUARTER)[0]
    for rung in range(RUNGS):
        strip[X2, rung], strip[TIME2, rung] = sincos(strip[X1, rung])
    for rung in range(RUNGS):
        enters, leaves = arc(orbit, cap, strip[X2, rung], strip[TIME2, rung])
        set_rung(strip, rung, orbit, strip[X1, rung], enters, leaves)


@inline
def _tip(orbit: Orbit, cap: Cap, sine: float, half: float) -> float:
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
    west, east = _tip(orbit, cap, sines[0], half), _tip(orbit, cap, sines[1], half)
    if not (0.001 < west < STEP and 0.001 < east < STEP):
        return False
    strip, outline, last = drawing.strip, drawing.outline, RUNGS - 1
    for rung in range(RUNGS):
        strip[PARAMETER, rung] = west + (rung - 1) * ((pi - west - east) / (RUNGS - 3))
    strip[PARAMETER, 0], strip[PARAMETER, last] = 0.0, pi
    fill_first(strip, orbit, cap, middle, half)

    x, time = outline.x, outline.time
    for rung in range(last):
        x[unsigned(1 + rung)], time[unsigned(1 + rung)] = strip[X1, rung], strip[TIME1, rung]
    for rung in range(last):
        x[unsigned(RUNGS + rung)], time[unsigned(RUNGS + rung)] = (
            strip[X2, rung + 1],
            strip[TIME2, rung + 1],
        )
    x[0], time[0], x[RUNGS + last], time[RUNGS + last] = x[RUNGS], time[RUNGS], x[last], time[last]
    turns_back = 0
    for point in range(2 * RUNGS - 1):
        turns_back += x[unsigned(point + 1)] - x[unsigned(point)] < NEGLIGIBLE_WIDTH
    if turns_back > 1:  # once is from the entry's end to the exit's start
        return False
    entry, exit = outline.chains[0], outline.chains[1]
    entry.low, entry.high, exit.low, exit.high = 0, last, RUNGS, RUNGS + last
    entry.west, entry.east = exit.west, exit.east = x[0], x[last]
    add_lobe(template, outline, entry, exit, entry.west, entry.east)
    return True
