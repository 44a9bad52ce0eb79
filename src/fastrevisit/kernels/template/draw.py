"""Drawing a template, by whichever outliner suits the orbit and the sensor."""

from typing import get_type_hints

from ..geometry.footprint import Sensor, needs_approach_search
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.job import TemplateRoutines
from ..runtime.linking import Interface
from ..runtime.records import Design
from .lobes import Template, clear_template, new_template
from .samples import DrawingBuffers, new_drawing_buffers

DRAW_TEMPLATE = Interface(
    new_template(1),
    new_drawing_buffers(1),
    Orbit(*(kind() for kind in get_type_hints(Orbit).values())),
    Sensor(*(kind() for kind in get_type_hints(Sensor).values())),
    0.0,
    0.0,
)
_call_draw = DRAW_TEMPLATE.call


@kernel
def draw_template(
    routines: TemplateRoutines,
    template: Template,
    drawing: DrawingBuffers,
    orbit: Orbit,
    sensor: Sensor,
    perigee: float,
    tolerance: float,
) -> None:
    """Draw one revolution, to `tolerance` seconds. At time 0 the mean position is the node."""
    clear_template(template)
    if sensor.passes != 0 and orbit.sin_inclination < 1e-12:
        return  # over the equator, latitude neither rises nor falls
    routine = routines.traced if orbit.eccentricity > 0 or sensor.ellipse else routines.cone
    routine = (
        routines.approach
        if sensor.instantaneous and not needs_approach_search(orbit, sensor)
        else routine
    )
    _call_draw(routine, (template, drawing, orbit, sensor, perigee, tolerance))


@inline
def tolerance_for(design: Design, usual: float) -> float:
    """A crowded plane leaves shallow scallops along its swath's edge, and each is a gap to count."""
    return usual * min(max((12 * design.planes / design.satellites) ** 2, 0.004), 1.0)
