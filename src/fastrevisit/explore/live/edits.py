"""What else changes in a live scene when a field, an axis or the result does."""

from dataclasses import replace
from typing import Any

from ...study.fleets.rows import SENSOR_NAMES
from ...study.schema.metrics import METRICS
from ...study.schema.parameters import PARAMETERS
from ...study.window import SHORT_WINDOW
from ..fields import with_setting
from ..scene import Scene, Span

DEFAULT_SENSOR = "half_angle"
USUAL_DEADLINE = 24.0  # hours
USUAL_PERCENTILE = 90.0
_REQUIRED = ("altitude", "inclination", "latitude")


def sensors_of(scene: Scene) -> list[str]:
    return [name for name in SENSOR_NAMES if name in scene.settings or name in scene.axes]


def without_default_sensor(before: Scene, after: Scene) -> Scene:
    """Return the edited scene without the default sensor, if another sensor has just joined it.

    The default sensor stays if it is an axis.
    """
    is_joined = sensors_of(before) == [DEFAULT_SENSOR] and len(sensors_of(after)) > 1
    if is_joined and DEFAULT_SENSOR not in after.axes:
        return replace(after, settings=with_setting(after.settings, DEFAULT_SENSOR, None))
    return after


def with_needed_settings(scene: Scene) -> Scene:
    """Return the scene with a usual deadline or percentile, if its result or an axis needs one."""
    days = next((span.low for span in (scene.x, scene.y) if span.name == "days"), None)
    half_the_window = 12 * (days or scene.settings.get("days", SHORT_WINDOW))
    usual = {"deadline": min(USUAL_DEADLINE, half_the_window), "percentile": USUAL_PERCENTILE}
    needed = set(METRICS[scene.metric].comes_with)
    if "cloud_cover" in scene.axes:
        needed.add("deadline")
    lacking = needed.difference(scene.settings, scene.axes)
    added = {name: value for name, value in usual.items() if name in lacking}
    return replace(scene, settings=scene.settings | added)


def with_axes(scene: Scene, x: Span, y: Span) -> Scene:
    """Return the scene with these axes, and without the settings that they displace.

    A parameter that is needed, and stops being an axis, keeps the middle of its view.
    """
    moved = replace(scene, x=x, y=y)
    needed = _REQUIRED if sensors_of(moved) else (*_REQUIRED, *SENSOR_NAMES)
    settings: dict[str, Any] = scene.settings
    for name, low, high in (scene.x, scene.y):
        if name in needed and name not in settings:
            settings = settings | {name: float(f"{(low + high) / 2:.6g}")}
    for name in moved.axes:
        for other in PARAMETERS[name].displaces:
            if other in PARAMETERS:
                settings = with_setting(settings, other, None)
    return with_needed_settings(replace(moved, settings=settings))
