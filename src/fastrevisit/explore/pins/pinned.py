"""One design in depth: its results, its wait by latitude, and the timeline of its worst site."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import isnan
from typing import TYPE_CHECKING, Any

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

if TYPE_CHECKING:
    import pandas as pd

# The letters of the pins, with colours that are safe for colour blindness and bear white letters.
COLOURS = {"A": "#0072b2", "B": "#d55e00", "C": "#7b3294", "D": "#222222"}
LATITUDES = np.arange(-90.0, 91)
_SAME_TIME = 5 / 3600  # hours. A wait and a list of accesses come from separate runs
_OF_TARGETS = ("latitude", "region", "sites", "latitude_step")


@dataclass(frozen=True)
class Timeline:
    """When a design's worst site is covered, over the whole window."""

    latitude: float
    longitude: float
    days: float
    accesses: int
    covered: np.ndarray  # [start or end, interval], in hours

    @property
    def gaps(self) -> np.ndarray:
        """The gaps in coverage, as [start or end, gap] in hours.

        They include the gaps at the window's ends, which count towards the longest wait.
        """
        gaps = np.array([[0, *self.covered[1]], [*self.covered[0], 24 * self.days]])
        return gaps[:, gaps[1] - gaps[0] > 1e-9]


@dataclass(frozen=True)
class Pin:
    design: dict[str, Any]
    result: Result
    waits: np.ndarray | None = None  # at each of LATITUDES
    timeline: Timeline | None = None


def covered_intervals(starts: np.ndarray, ends: np.ndarray, at_least: float) -> np.ndarray:
    """Return when at least so many accesses are under way together, as [start or end, interval]."""
    times = np.concatenate([starts, ends])
    changes = np.repeat([1, -1], len(starts))
    # Starts come first, so an access of one instant counts.
    order = np.argsort(times, kind="stable")
    is_covered = np.cumsum(changes[order]) >= at_least
    return times[order][np.diff(is_covered, prepend=False)].reshape(-1, 2).T


def _satellites_lost(table: "pd.DataFrame", wait: float, window: float) -> np.ndarray:
    """Return the satellites that look during the longest wait after a loss, and so are lost.

    `wait` and `window` are in hours. That wait runs from the end of one access to the start of
    another, or to an end of the window. Of the spans that are so long, it is the one in which the
    fewest satellites look.
    """
    satellites, starts, ends = (table[name].to_numpy() for name in ("satellite", "start", "end"))
    if wait == np.inf:
        return satellites
    openings = np.append(0.0, ends)
    closings = np.append(starts, window)  # in order, as the table is
    following = np.searchsorted(closings, openings + wait - _SAME_TIME).clip(max=len(starts))
    closings = closings[following]
    misfits = abs(closings - openings - wait)
    fits = misfits <= misfits.min() + _SAME_TIME
    looking = (
        np.unique(satellites[(ends > opening) & (starts < closing)])
        for opening, closing in zip(openings[fits], closings[fits], strict=True)
    )
    return min(looking, key=len)


def _without_target(design: dict[str, Any]) -> dict[str, Any]:
    """Return the design without its target, and without its stations, deadline and clouds.

    The charts choose their own places, and show only looks.
    """
    dropped = (*OF_DELIVERY, *_OF_TARGETS)
    return {name: value for name, value in design.items() if name not in dropped}


def _with_window(design: dict[str, Any]) -> dict[str, Any]:
    """Return the design with the `days` and `drag` that its default window would fill in."""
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
        site["sites"] = {key: [column[index]] for key, column in sites.items()}
    else:
        site |= {"latitude": latitude, "longitude": longitude}
    table = accesses(**site)
    days = result.days
    if lost and (wait := revisit(**site, lost=lost).max_revisit) > 0:
        table = table[~table["satellite"].isin(_satellites_lost(table, wait, 24 * days))]
    covered = covered_intervals(
        table["start"].to_numpy(), table["end"].to_numpy(), design.get("min_in_view", 1)
    )
    return Timeline(latitude, longitude, days, len(table), covered)


def examine(design: dict[str, Any], metric: str) -> Iterator[Pin]:
    """Yield a design's pin three times: with its results, then its timeline, then its waits too."""
    metrics = [metric] if metric in possible_metrics(design) else None
    pin = Pin(design, revisit(**design, metrics=metrics))
    yield pin
    design = _with_window(design)  # the charts ask other questions, whose defaults may differ
    yield (pin := replace(pin, timeline=_timeline(design, pin.result)))
    circles = sweep(
        **_without_target(design), latitude=LATITUDES, metrics=["max_revisit"], progress=False
    )
    yield replace(pin, waits=circles["max_revisit"].values)
