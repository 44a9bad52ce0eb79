"""Drawing a template, by whichever outliner suits the orbit and the sensor."""

from typing import get_type_hints

from ..geometry.footprint import Sensor, is_searched
from ..geometry.orbit import Orbit
from ..runtime.compiler import inline, kernel
from ..runtime.job import Outliners
from ..runtime.linking import Interface
from ..runtime.records import Design
from .lobes import Template, clear, new_template
from .samples import Drawing, new_drawing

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
    outliners: Outliners,
    template: Template,
    drawing: Drawing,
    orbit: Orbit,
    sensor: Sensor,
    perigee: float,
    tolerance: float,
) -> None:
    """Draw one revolution, to `tolerance` seconds. At time 0 the mean position is the node."""
    clear(template)
    if sensor.passes != 0 and orbit.sin_inclination < 1e-12:
        return  # over the equator, latitude neither rises nor falls
    outliner = outliners.traced if orbit.eccentricity > 0 or sensor.ellipse else outliners.cone
    outliner = (
        outliners.approach if sensor.instantaneous and not is_searched(orbit, sensor) else outliner
    )
    _call_outliner(outliner, (template, drawing, orbit, sensor, perigee, tolerance))


@inline
def tolerance_for(design: Design, usual: float) -> float:
    """A crowded plane leaves shallow scallops along its swath's edge, and each is a gap to count."""
    return usual * min(max((12 * design.planes / design.satellites) ** 2, 0.004), 1.0)
