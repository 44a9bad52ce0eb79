"""The designs that one tab has pinned, and the work of examining them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from ...study.schema.metrics import possible_metrics
from ..saving.downloads import Downloads
from ..saving.files import DESIGN_FILES, Saved, design_file
from ..scene import Scene
from ..spaces import Space
from ..widgets.map_view import Marker
from ..worker import Task, Worker
from .panel import Actions, PinView
from .pinned import COLOURS, Pin, examine


@dataclass
class _Pinned:
    settings: dict[str, Any]
    worker: Worker
    found: Pin | None = None


def _others(settings: dict[str, Any], axes: tuple[str, str]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name not in axes}


class PinBoard:
    """One tab's pinned designs and their panel.

    It calls `changed` when a pin comes or goes, and only then draws the panel. Changes reach the
    browser one by one, so the page would otherwise say that it is ready beside half a pin.
    """

    def __init__(
        self,
        space: Space,
        scene: Scene,
        post: Callable[[Callable[[], None]], Any],
        downloads: Downloads,
        changed: Callable[[], None],
    ) -> None:
        self._space = space
        self._scene = scene
        self._post = post
        self._downloads = downloads
        self._changed = changed
        self._pins: dict[str, _Pinned] = {}  # by letter, the oldest first
        self._chosen = ""
        self._view = PinView(Actions(self._choose, self._remove, self._export))
        self.layout = self._view.layout

    @property
    def is_busy(self) -> bool:
        return any(pin.worker.is_busy for pin in self._pins.values())

    @property
    def settings(self) -> list[dict[str, Any]]:
        return [self._pins[letter].settings for letter in sorted(self._pins)]

    def cancel(self) -> None:
        for pin in self._pins.values():
            pin.worker.cancel()

    def markers(self) -> list[Marker]:
        """Return a marker for each pin that lies on the scene's map."""
        axes = self._scene.axes
        markers = []
        for letter, pin in self._pins.items():
            is_alike = _others(pin.settings, axes) == _others(self._scene.settings, axes)
            x, y = (self._space.position(pin.settings, name) for name in axes)
            if is_alike and x is not None and y is not None:
                markers.append(Marker(x, y, letter, COLOURS[letter]))
        return markers

    def follow(self, scene: Scene) -> None:
        """Bring the pins up to date with a new scene.

        Their table leads with the scene's result, so they are examined again if that has changed.
        """
        before = self._scene
        self._scene = scene
        if scene.metric != before.metric:
            for letter in self._pins:
                self._examine(letter)
        if self._pins and not scene.is_like(before):
            self._draw()

    def pin(self, settings: dict[str, Any]) -> None:
        """Pin the design with these settings. With no letter left, it replaces the oldest pin."""
        for letter, pin in self._pins.items():
            if pin.settings == settings:
                self._choose(letter)
                return
        letter = next((each for each in COLOURS if each not in self._pins), "")
        if not letter:
            letter = next(iter(self._pins))
            self._pins.pop(letter).worker.cancel()
        self._pins[letter] = _Pinned(settings, Worker(self._post))
        self._view.report("")
        self._examine(letter)
        self._changed()
        self._choose(letter)

    def _examine(self, letter: str) -> None:
        pin = self._pins[letter]
        metric = self._scene.metric

        def steps() -> Iterator[Pin]:
            yield from examine(self._space.design(pin.settings), metric)

        def show(found: Pin) -> None:
            pin.found = found
            self._draw()

        def finish(problem: str) -> None:
            if problem:
                self._view.report(f"Pin {letter}: {problem}")

        pin.worker.submit(Task(steps, show, finish))

    def _draw(self) -> None:
        found = {letter: self._pins[letter].found for letter in sorted(self._pins)}
        self._view.draw(found, self._chosen, self._scene.metric, self._scene.axes)

    def _choose(self, letter: str) -> None:
        self._chosen = letter
        self._draw()

    def _remove(self, letter: str) -> None:
        if letter not in self._pins:  # a second click was already on its way
            return
        self._pins.pop(letter).worker.cancel()
        self._view.report("")
        self._changed()
        self._choose(self._chosen if self._chosen in self._pins else max(self._pins, default=""))

    def _export(self, letter: str, name: str) -> None:
        if letter not in self._pins or name not in DESIGN_FILES:
            return
        settings = self._pins[letter].settings
        scene = self._scene

        def contents() -> Saved:
            design = self._space.design(settings)
            metrics = [each for each in scene.metrics if each in possible_metrics(design)]
            return design_file(design, metrics, name)

        self._downloads.save(name, contents)
