"""The lattice of a Walker pattern: when and where its passes repeat the template."""

from typing import NamedTuple, Protocol

from ...units import TURN
from ..geometry.orbit import Orbit, nodal_rate
from ..runtime.compiler import inline, kernel
from ..runtime.records import Design


class Lattice(NamedTuple):
    """All the passes of a Walker delta pattern.

    The passes of step j are the template, j * `step` later and j * `drift` further east, repeated
    every `spacing` around the circle.
    """

    step: float  # seconds
    drift: float  # radians of longitude
    spacing: float  # radians of longitude between simultaneous passes
    planes: int
    plane_step: int  # how many planes further east the next pass is
    simultaneous: int  # passes in one step
    steps_in_revolution: int


@inline
def raan_spread(design: Design) -> float:
    """Return the angle, in radians, over which a Walker pattern's planes are spread."""
    if design.raan_spread >= 0:  # it was given
        turns = design.raan_spread / 360
    elif design.star:
        turns = 0.5
    else:
        turns = 1.0
    return TURN * turns


@kernel
def walker_lattice(orbit: Orbit, satellites: int, planes: int, phasing: int) -> Lattice:
    """Return the lattice of the delta pattern satellites/planes/phasing.

    Plane m is m * phasing / satellites of a revolution ahead of plane 0. So g = gcd(planes,
    phasing) satellites cross the equator together, once every g / satellites of a revolution,
    and those of step j are in the planes with

        m * phasing = -j * g  (mod planes)
    """
    # Euclid's extended algorithm. Throughout, factor * phasing = divisor (mod planes).
    divisor = planes
    remainder = phasing
    factor = 0
    next_factor = 1
    while remainder != 0:
        quotient = divisor // remainder
        divisor, remainder = remainder, divisor - quotient * remainder
        factor, next_factor = next_factor, factor - quotient * next_factor
    simultaneous = divisor
    plane_step = -factor
    if plane_step < 0:
        plane_step += planes

    period = TURN / nodal_rate(orbit)
    step = period * simultaneous / satellites
    return Lattice(
        step=step,
        drift=TURN * plane_step / planes - orbit.spin_rate * step,
        spacing=TURN / simultaneous,
        planes=planes,
        plane_step=plane_step,
        simultaneous=simultaneous,
        steps_in_revolution=satellites // simultaneous,
    )


@inline
def lone_lattice(orbit: Orbit) -> Lattice:
    """Return the lattice of a single satellite, whose step is one revolution."""
    period = TURN / orbit.anomaly_rate
    return Lattice(
        step=period,
        drift=-orbit.spin_rate * period,
        spacing=TURN,
        planes=1,
        plane_step=0,
        simultaneous=1,
        steps_in_revolution=1,
    )


class Numbering(Protocol):
    """A record that holds these fields of a `Lattice`."""

    plane_count: int  # its `planes`
    plane_step: int
    simultaneous: int
    steps_in_revolution: int


@inline
def satellite_of_pass(lattice: Numbering, step_number: int, repeat: int) -> int:
    """Return a number, from 0, for the satellite that makes a step's pass `repeat` spacings east.

    The same satellites come round after each revolution.
    """
    in_revolution = step_number % lattice.steps_in_revolution
    if lattice.simultaneous == 1:
        return in_revolution
    planes_apart = lattice.plane_count // lattice.simultaneous
    plane = (step_number * lattice.plane_step + repeat * planes_apart) % lattice.plane_count
    return in_revolution * lattice.simultaneous + plane // planes_apart
