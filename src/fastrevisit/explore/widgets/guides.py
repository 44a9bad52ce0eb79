"""Lines that help to read a map: the Earth's coasts, or the sun-synchronous orbits."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ...kernels.runtime.records import EXISTS
from ...planner.orbits.resolving import resolve_orbits
from ...plots import geography
from ...study.schema.parameters import SSO
from ..scene import Scene
from ..spaces import Space

_POINTS = 48
_HIGHEST_SUN_SYNCHRONOUS = 5974  # km


class Guide(NamedTuple):
    name: str  # for the legend
    x: np.ndarray  # with NaN where the line breaks
    y: np.ndarray

    def turned(self) -> "Guide":
        return Guide(self.name, self.y, self.x)


@cache
def _coasts() -> Guide:
    copies = geography.coastlines(geography.Frame(-360, -90, 360, 90, stretch=1))
    points = np.concatenate([np.vstack([copy, [np.nan, np.nan]]) for copy in copies])
    return Guide("coasts", *points.T.astype(np.float32, order="C"))


@lru_cache(maxsize=8)
def _sun_synchronous(low: float, high: float, eccentricity: float) -> Guide | None:
    altitudes = np.linspace(max(low, 100), min(high, _HIGHEST_SUN_SYNCHRONOUS), _POINTS)
    shape = {"inclination": SSO, "eccentricity": eccentricity}
    orbits = [{"altitude": altitude} | shape for altitude in altitudes.tolist()]
    faults, _, inclinations = resolve_orbits(orbits).T
    if low >= _HIGHEST_SUN_SYNCHRONOUS or not (faults == EXISTS).any():
        return None
    return Guide("sun-synchronous", altitudes, np.where(faults == EXISTS, inclinations, np.nan))


def guide_for(space: Space, scene: Scene) -> Guide | None:
    if any(map(space.labels, scene.axes)):  # then a side is not to scale
        return None
    spans = {span.name: span for span in (scene.x, scene.y)}
    guide = None
    if spans.keys() == {"longitude", "latitude"}:
        guide = _coasts()
    elif spans.keys() == {"altitude", "inclination"}:
        eccentricity = space.value(scene.settings, "eccentricity") or 0.0
        guide = _sun_synchronous(spans["altitude"].low, spans["altitude"].high, eccentricity)
    if guide is not None and scene.x.name in ("latitude", "inclination"):
        return guide.turned()
    return guide
