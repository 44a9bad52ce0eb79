"""One design in depth: its results, its wait by latitude, and the timeline of its worst site."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import isnan
from typing import Any

import numpy as np

from ..api.access_table import accesses
from ..api.result import Result
from ..api.single import revisit
from ..api.sweeps import sweep
from ..design.lookup import value_of
from ..design.schema.metrics import WHERE

LATITUDES = np.arange(-90.0, 91)
_OF_TARGETS = ("latitude", "region", "sites", "latitude_step")


@dataclass(frozen=True)
class Timeline:
    latitude: float
    longitude: float
    days: float
    accesses: int
    covered: np.ndarray  # [start or end, interval], in hours

    @property
    def gaps(self) -> np.ndarray:
        """With those at the window's ends, which count towards the longest wait."""
        gaps = np.array([[0, *self.covered[1]], [*self.covered[0], 24 * self.days]])
        return gaps[:, gaps[1] - gaps[0] > 1e-9]


@dataclass(frozen=True)
class Pin:
    design: dict[str, Any]
    result: Result
    waits: np.ndarray | None = None  # at each of LATITUDES
    timeline: Timeline | None = None


def covered_intervals(starts: np.ndarray, ends: np.ndarray, at_least: float) -> np.ndarray:
    """When that many accesses are under way together."""
    times = np.concatenate([starts, ends])
    changes = np.repeat([1, -1], len(starts))
    # Starts come first, so an access of one instant counts.
    order = np.argsort(times, kind="stable")
    is_covered = np.cumsum(changes[order]) >= at_least
    return times[order][np.diff(is_covered, prepend=False)].reshape(-1, 2).T


def _without_target(design: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in design.items() if name not in _OF_TARGETS}


def _timeline(design: dict[str, Any], result: Result) -> Timeline | None:
    site: dict[str, Any] = _without_target(design) | {"method": "grid"}
    latitude = design.get("latitude", result.worst_latitude)
    longitude = site.pop("longitude", result.worst_longitude)
    if latitude is None or isnan(latitude):
        return None
    if longitude is None or isnan(longitude):  # the grid names one on a whole circle
        longitude = revisit(**site, latitude=latitude, metrics=WHERE).worst_longitude
        if longitude is None or isnan(longitude):
            longitude = 0.0
    if sites := design.get("sites"):  # it may have a mask of its own
        east = (np.array(sites["longitude"]) - longitude + 180) % 360 - 180
        index = int(np.hypot(np.array(sites["latitude"]) - latitude, east).argmin())
        table = accesses(**site, sites={key: [column[index]] for key, column in sites.items()})
    else:
        table = accesses(**site, latitude=latitude, longitude=longitude)
    covered = covered_intervals(
        table["start"].to_numpy(), table["end"].to_numpy(), value_of(design, "min_in_view")
    )
    return Timeline(latitude, longitude, value_of(design, "days"), len(table), covered)


def examine(design: dict[str, Any], metric: str) -> Iterator[Pin]:
    """Fuller each time. Only the last has the waits."""
    pin = Pin(design, revisit(**design, metrics=[metric]))
    yield pin
    yield (pin := replace(pin, timeline=_timeline(design, pin.result)))
    circles = sweep(
        **_without_target(design), latitude=LATITUDES, metrics=["max_revisit"], progress=False
    )
    yield replace(pin, waits=circles["max_revisit"].values)
