"""What the explorer is asked to show, and the frames that answer it."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..design.schema.metrics import DEFAULT_METRICS


class Span(NamedTuple):
    """The part of an axis that is in view, in the map's coordinates."""

    name: str
    low: float
    high: float


@dataclass(frozen=True)
class Scene:
    settings: dict[str, Any]  # one value for each keyword; the two axes override theirs
    x: Span
    y: Span
    metric: str
    requirement: float | None = None
    title: str = ""

    @property
    def metrics(self) -> list[str]:
        """Those worth saving."""
        return list(dict.fromkeys([*DEFAULT_METRICS, self.metric]))

    def has_values_of(self, other: "Scene") -> bool:
        return replace(self, requirement=other.requirement) == other

    def is_like(self, other: "Scene") -> bool:
        """Whether one's map can be drawn on the other's axes and colour bar."""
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


@dataclass(frozen=True)
class Frame:
    scene: Scene
    x: Ruler
    y: Ruler
    values: np.ndarray  # [y, x]
    status: np.ndarray
    done: float = (
        1.0  # the share of its cells that have been computed, rather than filled from a neighbour
    )
    notices: tuple[str, ...] = ()
