"""One browser tab: its controls, map and pinned design, and the work between them."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from bokeh.document import Document
from bokeh.events import RangesUpdate, Tap
from bokeh.layouts import column, row
from bokeh.models import Button, Div

from ..design.wording import setting
from ..runners import compiling
from .controls import Controls
from .downloads import Downloads
from .exports import VIEW_FILES, Space, design_file, view_file
from .live import LiveSpace
from .live_controls import LiveControls
from .map_view import MapView
from .pin_view import PinView
from .pinned import Pin, examine
from .recipes import DESIGN_FILE
from .scene import Frame, Scene
from .stored_controls import StoredControls
from .text import note, write
from .worker import PATIENCE, Task, Worker

_NOT_COMPUTED = "Not computed: see the message"
_TEMPLATE = """
{% block postamble %}
<style>html, body { font-family: Helvetica, Arial, sans-serif; }</style>
{% endblock %}
"""


class Page:
    def __init__(self, space: Space, document: Document) -> None:
        self._space = space
        post = document.add_next_tick_callback
        self._mapper = Worker(post, grace=PATIENCE)
        self._pinner = Worker(post)
        self._controls: Controls = (
            LiveControls(space, self._update)
            if isinstance(space, LiveSpace)
            else StoredControls(space, self._update)
        )
        self._map = MapView(space)
        self._panel = PinView()
        self._downloads = Downloads(post)
        self._asked: Scene | None = None  # what was last computed, unless that was refused
        self._pinned_in: Scene | None = None
        self._design_file: Callable[[], bytes] = bytes
        self._status = note("status", {"color": "#555"})
        self._notices = note("notices", {"color": "#8a5a00"})
        self._map.plot.on_event(
            RangesUpdate, lambda to: self._controls.zoom(to.x0, to.x1, to.y0, to.y1)
        )
        self._map.plot.on_event(Tap, lambda tap: self._pin(tap.x, tap.y))
        self._panel.save.on_click(lambda: self._downloads.save(DESIGN_FILE, self._design_file))
        self._update()
        document.title = "fastrevisit"
        document.template = _TEMPLATE
        document.add_root(self._layout())
        document.add_root(self._downloads.source)
        # A compile starts and ends with no word to this thread.
        document.add_periodic_callback(self._tell, 250)
        document.on_session_destroyed(self._close)

    def _close(self, context: Any) -> None:
        for worker in (self._mapper, self._pinner, self._downloads):
            worker.cancel()

    def _layout(self) -> Any:
        title = note("title", {"font-size": "17px", "font-weight": "bold"})
        subtitle = note("subtitle")
        write(title, self._space.start.title or "Revisit times")
        write(subtitle, self._space.subtitle)
        saves: list[Any] = [Div(text="Save as", align="center", margin=(2, 5))]
        for name, (label, _) in VIEW_FILES.items():
            saves.append(button := Button(label=label, margin=(2, 2)))
            button.on_click(partial(self._save_view, name))
        self._status.align = "center"
        footer = row(self._status, *saves, sizing_mode="stretch_width")
        below = (self._notices, footer, self._downloads.problem)
        middle = column(title, subtitle, self._map.layout, *below, sizing_mode="stretch_both")
        for side in (self._controls.layout, self._panel.layout):
            side.update(sizing_mode="stretch_height", styles={"overflow": "hidden auto"})
        parts = (self._controls.layout, middle, self._panel.layout)
        return row(*parts, sizing_mode="stretch_both", spacing=10, styles={"padding": "10px"})

    def _tell(self) -> None:
        frame = self._map.frame
        is_current = (
            frame is not None and self._asked is not None and frame.scene.has_values_of(self._asked)
        )
        is_refused = not self._controls.match_scene
        if compiling.UNDER_WAY.is_set() and (
            self._mapper.is_busy or self._pinner.is_busy or self._downloads.is_busy
        ):
            words = "Compiling; this happens once…"
        elif is_refused:
            words = _NOT_COMPUTED
        elif self._mapper.is_busy and frame is not None and not self._mapper.is_slow:
            return  # new words would only flicker, and make the browser lay the page out again
        elif self._mapper.is_busy:
            if frame and is_current:
                words = f"Refining… {frame.done:.0%}"
            else:
                words = "Computing…"
        elif frame is None or not is_current:
            words = _NOT_COMPUTED
        elif self._downloads.is_busy:
            words = "Saving…"
        elif self._pinner.is_busy:
            words = "Examining the design…"
        else:
            words = f"Ready: {len(frame.x.values)} × {len(frame.y.values)} designs"
        self._map.fade(
            is_refused or (not is_current and (self._mapper.is_slow or not self._mapper.is_busy))
        )
        write(self._status, words)

    def _update(self) -> None:
        self._map.look_at(scene := self._controls.scene)
        if self._asked is None or not scene.has_values_of(self._asked):
            self._asked = scene
            self._mapper.submit(Task(partial(self._space.frames, scene), self._draw, self._finish))
        elif self._map.frame is not None:
            self._draw(self._map.frame)
        self._tell()

    def _draw(self, frame: Frame) -> None:
        if frame.scene.is_like(self._controls.scene):
            self._map.draw(frame, self._controls.scene.requirement)
            write(self._notices, " ".join(f"Note: {notice}." for notice in frame.notices))
            if self._pinned_in and self._pinned_in.settings != frame.scene.settings:
                self._map.mark(None)
                self._panel.leave_map()

    def _finish(self, problem: str) -> None:
        if problem:
            self._asked = None
        self._controls.report(problem)
        self._tell()

    def _pin(self, x: float, y: float) -> None:
        if (frame := self._map.frame) is None:
            return
        across = frame.x.index_at(x)
        up = frame.y.index_at(y)
        scene = frame.scene
        if across is None or up is None:
            return
        chosen = {
            frame.x.name: frame.x.values.tolist()[across],
            frame.y.name: frame.y.values.tolist()[up],
        }

        def steps() -> Iterator[Pin]:
            yield from examine(self._space.keywords(scene, chosen), scene.metric)

        self._pinned_in = scene
        self._map.mark(
            (frame.x.edge + frame.x.step * (across + 0.5), frame.y.edge + frame.y.step * (up + 0.5))
        )
        self._panel.begin(", ".join(setting(name, value) for name, value in chosen.items()))
        self._pinner.submit(Task(steps, partial(self._show_pin, scene), self._panel.report))
        self._tell()

    def _show_pin(self, scene: Scene, pin: Pin) -> None:
        self._design_file = partial(design_file, pin.design, scene)
        self._panel.draw(pin, scene.metric)

    def _save_view(self, name: str) -> None:
        self._downloads.save(
            name, partial(view_file, self._space, self._controls.scene, self._map.frame, name)
        )
        self._tell()
