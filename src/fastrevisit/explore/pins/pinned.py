"""One design in depth: its results, its wait by latitude, and the timeline of its worst site."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from heapq import nlargest
from math import isnan
from typing import Any

import numpy as np

from ...api.access_table import accesses
from ...api.result import Result
from ...api.single import revisit
from ...api.sweeps import sweep
from ...errors import without_notices
from ...study.inputs import OF_DELIVERY
from ...study.schema.metrics import WHERE, possible_metrics
from ...study.sweepfile import make_sweep
from ...study.window import SET_BY_THE_WINDOW

# The letters of the pins, with colours that are safe for colour blindness and bear white letters.
COLOURS = {"A": "#0072b2", "B": "#d55e00", "C": "#7b3294", "D": "#222222"}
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


def worst_loss(listed: list[Any], lost: int, window: float) -> list[int]:
    """The satellites whose loss leaves the longest wait.

    Each listed access is a satellite, a start and an end, and they come in order of start.
    """
    latest_exits: dict[int, float] = {}
    longest = -np.inf
    worst: list[int] = []
    window_end = (-1, window, window)
    for satellite, start, end in [*listed, window_end]:
        last_seen = nlargest(lost + 1, latest_exits, key=latest_exits.__getitem__)
        wait = start
        if len(last_seen) > lost:
            wait -= latest_exits[last_seen[lost]]
        if wait > longest:
            longest = wait
            worst = last_seen[:lost]
        latest_exits[satellite] = max(end, latest_exits.get(satellite, end))
    return worst


def _without_target(design: dict[str, Any]) -> dict[str, Any]:
    """The charts are of looks, so they need no stations either."""
    dropped = (*OF_DELIVERY, *_OF_TARGETS)
    return {name: value for name, value in design.items() if name not in dropped}


def _with_window(design: dict[str, Any]) -> dict[str, Any]:
    with without_notices():
        values = make_sweep(design).study.given
    return design | {name: values[name] for name in SET_BY_THE_WINDOW if name in values}


def _timeline(design: dict[str, Any], result: Result) -> Timeline | None:
    site: dict[str, Any] = _without_target(design) | {"method": "grid"}
    lost = int(site.pop("lost", 0))
    latitude = design.get("latitude", result.worst_latitude)
    longitude = site.pop("longitude", result.worst_longitude)
    if latitude is None or isnan(latitude):
        return None
    if longitude is None or isnan(longitude):  # the grid names one on a whole circle
        longitude = revisit(**site, latitude=latitude, lost=lost, metrics=WHERE).worst_longitude
        if longitude is None or isnan(longitude):
            longitude = 0.0
    if sites := design.get("sites"):  # it may have a mask of its own
        east = (np.array(sites["longitude"]) - longitude + 180) % 360 - 180
        index = int(np.hypot(np.array(sites["latitude"]) - latitude, east).argmin())
        table = accesses(**site, sites={key: [column[index]] for key, column in sites.items()})
    else:
        table = accesses(**site, latitude=latitude, longitude=longitude)
    days = result.days
    if lost:
        listed = table[["satellite", "start", "end"]].to_numpy().tolist()
        table = table[~table["satellite"].isin(worst_loss(listed, lost, 24 * days))]
    covered = covered_intervals(
        table["start"].to_numpy(), table["end"].to_numpy(), design.get("min_in_view", 1)
    )
    return Timeline(latitude, longitude, days, len(table), covered)


def examine(design: dict[str, Any], metric: str) -> Iterator[Pin]:
    """Fuller each time. Only the last has the waits."""
    metrics = [metric] if metric in possible_metrics(design) else None
    pin = Pin(design, revisit(**design, metrics=metrics))
    yield pin
    design = _with_window(design)  # the charts ask other questions, whose defaults may differ
    yield (pin := replace(pin, timeline=_timeline(design, pin.result)))
    circles = sweep(
        **_without_target(design), latitude=LATITUDES, metrics=["max_revisit"], progress=False
    )
    yield replace(pin, waits=circles["max_revisit"].values)
