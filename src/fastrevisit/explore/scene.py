"""What the explorer is asked to show, and the frames that answer it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..study.schema.metrics import DEFAULT_METRICS


class Span(NamedTuple):
    """The part of an axis that is in view, in the map's coordinates."""

    name: str
    low: float
    high: float


@dataclass(frozen=True)
class Scene:
    """What the page is asked to show: the settings, two axes, a result and its requirement."""

    settings: dict[str, Any]  # one value for each keyword; the two axes override theirs
    x: Span
    y: Span
    metric: str
    requirement: float | None = None
    title: str = ""

    @property
    def metrics(self) -> list[str]:
        """The results that are worth saving: the usual ones, and the one that is shown."""
        return list(dict.fromkeys([*DEFAULT_METRICS, self.metric]))

    @property
    def axes(self) -> tuple[str, str]:
        return self.x.name, self.y.name

    def has_values_of(self, other: "Scene") -> bool:
        """Return whether two scenes differ at most in their requirement, which changes no cell."""
        return replace(self, requirement=other.requirement) == other

    def is_like(self, other: "Scene") -> bool:
        """Return whether one scene's map can be drawn on the other's axes and colour bar."""
        return (self.x.name, self.y.name, self.metric) == (other.x.name, other.y.name, other.metric)


class Ruler(NamedTuple):
    """The cells along one side of a frame: their values, and where they are drawn."""

    name: str
    values: np.ndarray
    edge: float
    step: float

    @property
    def edges(self) -> np.ndarray:
        return self.edge + self.step * np.arange(len(self.values) + 1)

    def index_at(self, position: float) -> int | None:
        index = int((position - self.edge) // self.step)
        if 0 <= index < len(self.values):
            return index
        return None


Lattice = tuple[np.ndarray, np.ndarray]  # the indices of some rows, and of some columns


class Cells(NamedTuple):
    """A map's results. Until a cell is computed, it shows those of a neighbour."""

    values: np.ndarray  # [y, x]
    status: np.ndarray
    is_computed: np.ndarray
    lattice: Lattice  # the finest whose cells are all computed
    seconds_left: float = 0.0

    @classmethod
    def finished(cls, values: np.ndarray, status: np.ndarray) -> "Cells":
        height, width = values.shape
        lattice = (np.arange(height), np.arange(width))
        return cls(values, status, np.ones(values.shape, bool), lattice)


@dataclass(frozen=True)
class Frame:
    """A scene's map, as far as it has been computed."""

    scene: Scene
    x: Ruler
    y: Ruler
    cells: Cells
    notices: tuple[str, ...] = ()
    method: str = ""  # what ran, if it was computed just now
    days: float | None = None  # the window likewise, unless that is an axis

    @property
    def values(self) -> np.ndarray:
        return self.cells.values

    @property
    def status(self) -> np.ndarray:
        return self.cells.status

    @cached_property
    def done(self) -> float:
        """The share of the frame's cells that have been computed."""
        return int(np.count_nonzero(self.cells.is_computed)) / self.values.size
