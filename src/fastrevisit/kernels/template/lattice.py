"""Where a Walker pattern puts the copies of a template."""

from typing import NamedTuple

from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.records import Design
from ..runtime.units import TURN


class Lattice(NamedTuple):
    """All passes of a Walker delta pattern: pass j comes j steps later, and repeats every `spacing`."""

    step: float  # seconds
    drift: float  # eastward shift of one step
    spacing: float  # of simultaneous passes
    planes: int
    plane_step: int  # how many planes further east the next pass is


@inline
def raan_spread(design: Design) -> float:
    """The angle over which a Walker pattern's planes are spread."""
    return TURN * (
        design.raan_spread / 360 if design.raan_spread >= 0 else 0.5 if design.star else 1.0
    )


@kernel
def walker_lattice(orbit: Orbit, satellites: int, planes: int, phasing: int) -> Lattice:
    # Plane m is m * phasing slots ahead, so step j belongs to planes with m * phasing = -j * together
    # (modulo the number of planes). Euclid's extended algorithm finds both `together` and m.
    together, remainder, factor, next_factor = planes, phasing, 0, 1
    while remainder != 0:
        quotient = together // remainder
        together, remainder = remainder, together - quotient * remainder
        factor, next_factor = next_factor, factor - quotient * next_factor
    plane_step = planes - factor if factor > 0 else -factor
    step = TURN / orbit.anomaly_rate * together / satellites
    return Lattice(
        step,
        TURN * plane_step / planes - orbit.spin_rate * step,
        TURN / together,
        planes,
        plane_step,
    )


@inline
def lone_lattice(orbit: Orbit) -> Lattice:
    step = TURN / orbit.anomaly_rate
    return Lattice(step, -orbit.spin_rate * step, TURN, 1, 0)
