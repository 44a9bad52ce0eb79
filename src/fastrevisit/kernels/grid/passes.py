"""Which template an orbit and sensor make, and where a Walker pattern puts its copies."""

from typing import NamedTuple, get_type_hints

from ..geometry.footprint import Sensor
from ..geometry.numerics import TURN
from ..geometry.orbit import Orbit
from ..runtime.compiler import Array, Interface, Record, inline, kernel
from ..runtime.records import APPROACH, CONE, TRACED
from ..template.outline import Template, clear, new_template
from ..template.strip import Drawing, new_drawing

OUTLINER = Interface(
    new_template(1),
    new_drawing(1),
    Orbit(*(kind() for kind in get_type_hints(Orbit).values())),
    Sensor(*(kind() for kind in get_type_hints(Sensor).values())),
    0.0,
    0.0,
)
_call_outliner = OUTLINER.call


@kernel
def draw_template(
    control: Array, template: Template, drawing: Drawing, orbit: Orbit, sensor: Sensor, perigee: float, tolerance: float
) -> None:
    """Draw one revolution, to `tolerance` seconds. Time 0 is at the node, or for an ellipse at perigee."""
    clear(template)
    if sensor.passes != 0 and orbit.sin_inclination < 1e-12:
        return  # over the equator, latitude neither rises nor falls
    outliner = TRACED if orbit.eccentricity > 0 or sensor.ellipse else APPROACH if sensor.instantaneous else CONE
    _call_outliner(control[outliner], (template, drawing, orbit, sensor, perigee, tolerance))


@inline
def tolerance_for(design: Record, usual: float) -> float:
    """A crowded plane leaves shallow scallops along its swath's edge, and each is a gap to count."""
    return usual * min(max((12 * design.planes / design.satellites) ** 2, 0.004), 1.0)


class Lattice(NamedTuple):
    """All passes of a Walker delta pattern: pass j comes j steps later, and repeats every `spacing`."""

    step: float  # seconds
    drift: float  # eastward shift of one step
    spacing: float  # of simultaneous passes
    planes: int
    plane_step: int  # how many planes further east the next pass is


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
    return Lattice(step, TURN * plane_step / planes - orbit.spin_rate * step, TURN / together, planes, plane_step)


@inline
def lone_lattice(orbit: Orbit) -> Lattice:
    step = TURN / orbit.anomaly_rate
    return Lattice(step, -orbit.spin_rate * step, TURN, 1, 0)
