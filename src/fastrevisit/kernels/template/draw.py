"""Drawing a template, by the routine that suits the orbit and the sensor."""

from ..geometry.footprint import Sensor
from ..geometry.numerics import clamp
from ..geometry.orbit import Orbit
from ..geometry.pass_bounds import needs_approach_search
from ..runtime.compiler import inline
from ..runtime.job import Addresses
from ..runtime.linking import Interface, example_of
from ..runtime.records import Design
from .lobes import Template, clear_template, new_template
from .samples import DrawingBuffers, new_drawing_buffers

EQUATORIAL_SINE = 1e-12  # an inclination with a smaller sine counts as none
CROWDED_PLANE = 12  # satellites; a plane with more needs a finer template
FINEST_TOLERANCE_SCALE = 0.004

_ORBIT = example_of(Orbit)
# Each drawing routine is compiled on its own and called by its address, with arguments of these
# types: template, drawing, orbit, sensor, perigee and tolerance.
DRAW_TEMPLATE = Interface(
    new_template(1),
    new_drawing_buffers(1),
    _ORBIT,
    example_of(Sensor),
    0.0,
    0.0,
)
_call_draw = DRAW_TEMPLATE.call
# For `trimming.trim_lobes`.
TRIM_LOBES = Interface(new_template(1), _ORBIT, 0.0)
call_trim_lobes = TRIM_LOBES.call


@inline
def draw_template(
    addresses: Addresses,
    template: Template,
    drawing: DrawingBuffers,
    orbit: Orbit,
    sensor: Sensor,
    perigee: float,
    tolerance: float,
) -> None:
    """Replace the template with what one revolution sees, to within `tolerance` seconds.

    At time 0 the satellite's mean position is the ascending node, and the argument of perigee is
    `perigee`. If a buffer is too small, the template's `overflowed` is set.
    """
    clear_template(template, tolerance)
    if sensor.passes != 0 and orbit.sin_inclination < EQUATORIAL_SINE:
        return  # an equatorial orbit neither ascends nor descends

    if sensor.instantaneous and not needs_approach_search(orbit, sensor):
        routine = addresses.approach
    elif orbit.eccentricity > 0 or sensor.ellipse:
        routine = addresses.traced
    else:
        routine = addresses.cone
    _call_draw(routine, (template, drawing, orbit, sensor, perigee, tolerance))


@inline
def tolerance_for(design: Design, usual: float) -> float:
    """Return the seconds to which a design's template is drawn: `usual`, or less if it is crowded.

    The footprints of a crowded plane leave shallow scallops along the edge of its swath, and each
    is a gap to count. Their depth falls with the square of the satellites in the plane.
    """
    scale = (CROWDED_PLANE * design.planes / design.satellites) ** 2
    return usual * clamp(scale, FINEST_TOLERANCE_SCALE, 1.0)
