"""One browser tab: its controls, map and pins, and the work between them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from bokeh.document import Document
from bokeh.events import RangesUpdate, Tap
from bokeh.layouts import column, row
from bokeh.models import Button, ColumnDataSource, CustomJS, Div

from ..runners.compiling import building
from ..study.wording import amount, capitalised
from .address import Addresses, read_address
from .live.fewest import Fewest, fewest
from .live.first_run import compile_the_rest
from .live.space import LiveSpace
from .notices import as_notes
from .pins.board import PinBoard
from .pins.pinned import COLOURS
from .saving.downloads import Downloads
from .saving.files import VIEW_FILES, view_file
from .scene import Frame, Scene
from .spaces import Space
from .text import NOTICE_STYLE, faded, note, write
from .widgets.controls import Controls
from .widgets.guides import Guide, guide_for
from .widgets.layout import TEMPLATE, arrange
from .widgets.live_controls import LiveControls
from .widgets.map_view import MapView
from .widgets.stored_controls import StoredControls
from .widgets.verdict import best_cell, progress_in_words, verdict
from .worker import PATIENCE, Task, Worker

_NOT_COMPUTED = "Not computed: see the message"
_FEWEST = "Fewest satellites"
_SET_ADDRESS = 'history.replaceState(null, "", "?" + cb_obj.data.query[0])'


class Page:
    def __init__(self, space: Space, document: Document) -> None:
        self._space = space
        request: Any = document.session_context.request  # type: ignore[union-attr]
        visit = read_address(space, request.arguments)
        post = document.add_next_tick_callback
        self._mapper = Worker(post, grace=PATIENCE)
        self._sizer = Worker(post)
        self._controls: Controls
        if isinstance(space, LiveSpace):
            self._controls = LiveControls(space, visit.scene, self._update)
        else:
            self._controls = StoredControls(space, visit.scene, self._update)
        self._map = MapView(space)
        self._downloads = Downloads(post)
        self._pins = PinBoard(space, visit.scene, post, self._downloads, self._show_pins)
        self._asked: Scene | None = None  # what was last computed, unless that was refused
        self._sized: Scene | None = None  # what the words on the fewest satellites are about

        self._status = note("status", {"color": "#555"})
        self._verdict = note("verdict", {"white-space": "pre-line"})
        self._fewest = note("fewest", {"font-weight": "bold"})
        self._notices = note("notices", NOTICE_STYLE)
        self._size_button = Button(label=_FEWEST, margin=(2, 2), align="center", width=124)
        self._addresses = Addresses(space)
        self._address = ColumnDataSource({"query": [""]})
        self._address.js_on_change("data", CustomJS(code=_SET_ADDRESS))
        self._map.plot.on_event(
            RangesUpdate, lambda to: self._controls.zoom(to.x0, to.x1, to.y0, to.y1)
        )
        self._map.plot.on_event(Tap, lambda tap: self._pin_at(tap.x, tap.y))

        self._update()
        for settings in visit.pins[: len(COLOURS)]:
            self._pins.pin(settings)
        document.title = "fastrevisit"
        document.template = TEMPLATE
        for root in (self._layout(visit.problem), self._downloads.source, self._address):
            document.add_root(root)
        # A compile starts and ends with no word to this thread.
        document.add_periodic_callback(self._tell, 250)
        document.on_session_destroyed(self._close)

    def _close(self, context: Any) -> None:
        for worker in (self._mapper, self._sizer, self._pins, self._downloads):
            worker.cancel()

    def _buttons(self) -> list[Any]:
        best = Button(label="Pin the best", margin=(2, 2), align="center")
        best.on_click(self._pin_the_best)
        if not isinstance(self._space, LiveSpace) or "walker" not in self._space.parameters:
            return [best]
        self._size_button.on_click(self._size_or_stop)
        return [best, self._size_button]

    def _layout(self, problem: str) -> Any:
        title = note("title", {"font-size": "17px", "font-weight": "bold"})
        subtitle = note("subtitle")
        of_address = note("problem-address", NOTICE_STYLE)
        write(title, self._space.start.title or "Revisit times")
        write(subtitle, self._space.subtitle)
        write(of_address, problem)
        saves: list[Any] = [Div(text="Save as", align="center", margin=(2, 5))]
        for name, (label, _) in VIEW_FILES.items():
            saves.append(button := Button(label=label, margin=(2, 2)))
            button.on_click(partial(self._save_view, name))
        self._status.align = "center"
        heading = column(title, self._verdict, sizing_mode="stretch_width")
        above = [row(heading, *self._buttons(), sizing_mode="stretch_width"), subtitle, of_address]
        footer = row(self._status, *saves, sizing_mode="stretch_width")
        below = [self._notices, footer, self._downloads.remark, self._downloads.problem]
        around = [*above, self._fewest, self._map.layout, *below]
        return arrange(self._controls.layout, around, self._pins.layout)

    def _current_frame(self) -> Frame | None:
        frame = self._map.frame
        if frame is None or self._asked is None or not frame.scene.has_values_of(self._asked):
            return None
        return frame

    def _state_in_words(self, frame: Frame | None) -> str:
        workers = (self._mapper, self._sizer, self._pins, self._downloads)
        if building.UNDER_WAY.is_set() and any(worker.is_busy for worker in workers):
            return "Compiling; this happens once…"
        if not self._controls.match_scene:
            return _NOT_COMPUTED
        if self._mapper.is_busy:
            return "Computing…" if frame is None else progress_in_words(frame)
        if frame is None:
            return _NOT_COMPUTED
        if self._downloads.is_busy:
            return "Saving…"
        if self._sizer.is_busy:
            return "Sizing…"
        if self._pins.is_busy:
            return "Examining the design…"
        designs = f"{len(frame.x.values)} × {len(frame.y.values)} designs"
        if frame.days is not None:
            designs += f", over {amount('days', frame.days)}"
        return f"Ready: {designs}. Click to pin one, scroll to zoom and drag to pan."

    def _tell(self) -> None:
        """Bring the status line up to date, and fade the map and its verdict if they are stale."""
        is_quick = self._mapper.is_busy and not self._mapper.is_slow
        is_refused = not self._controls.match_scene
        if is_quick and self._map.frame is not None and not is_refused:
            return  # new words would only flicker, and make the browser lay the page out again
        frame = self._current_frame()
        is_stale = is_refused or (frame is None and not is_quick)
        self._map.fade(is_stale)
        self._verdict.styles = self._verdict.styles | faded(is_stale)
        write(self._status, self._state_in_words(frame))

    def _frames(self, scene: Scene) -> Iterator[tuple[Frame, Guide | None]]:
        guide = guide_for(self._space, scene)
        for frame in self._space.frames(scene):
            yield frame, guide

    def _update(self) -> None:
        scene = self._controls.scene
        self._map.look_at(scene)
        if self._asked is None or not scene.has_values_of(self._asked):
            self._asked = scene
            self._mapper.submit(Task(partial(self._frames, scene), self._receive, self._finish))
        elif self._map.frame is not None:
            self._draw(self._map.frame)
        if scene != self._sized:
            self._stop_sizing()
        self._pins.follow(scene)
        self._show_pins()

    def _show_pins(self) -> None:
        self._map.mark(self._pins.markers())
        self._address.data = {
            "query": [self._addresses.query(self._controls.scene, self._pins.settings)]
        }
        self._tell()

    def _receive(self, outcome: tuple[Frame, Guide | None]) -> None:
        frame, guide = outcome
        if frame.scene.is_like(self._controls.scene):
            self._map.draw_guide(guide)
            self._draw(frame)

    def _draw(self, frame: Frame) -> None:
        scene = self._controls.scene
        if frame.scene.is_like(scene):
            self._map.draw(frame, scene.requirement)
            lost = self._space.value(frame.scene.settings, "lost")
            write(self._verdict, verdict(frame, scene.requirement, lost or 0))
            write(self._notices, as_notes(frame.notices))

    def _finish(self, problem: str) -> None:
        if problem:
            self._asked = None
        self._controls.report(problem)
        self._tell()
        compile_the_rest()

    def _pin_at(self, x: float, y: float) -> None:
        if (frame := self._map.frame) is None:
            return
        across = frame.x.index_at(x)
        up = frame.y.index_at(y)
        if across is not None and up is not None:
            self._pins.pin(self._space.settings_at(frame, across, up))

    def _pin_the_best(self) -> None:
        frame = self._map.frame
        if frame is not None and (cell := best_cell(frame)):
            self._pins.pin(self._space.settings_at(frame, *cell))

    def _stop_sizing(self) -> None:
        self._sizer.cancel()
        self._size_button.label = _FEWEST
        write(self._fewest, "")

    def _size_or_stop(self) -> None:
        assert isinstance(self._space, LiveSpace)
        if self._sizer.is_busy:
            self._stop_sizing()
            return
        self._sized = self._controls.scene
        self._size_button.label = "Stop"
        write(self._fewest, "Trying ever more satellites…")
        steps = partial(fewest, self._space, self._sized)
        self._sizer.submit(Task(steps, self._show_fewest, self._finish_sizing))
        self._tell()

    def _show_fewest(self, answer: Fewest) -> None:
        """Show what the search for the fewest satellites has found, and pin its final answer.

        The map turns to the pattern that was found, to show where else it will do.
        """
        if answer.settings is not None:
            scene = self._controls.scene
            self._sized = replace(
                scene, settings=scene.settings | {"walker": answer.settings["walker"]}
            )
            self._controls.change_to(self._sized)
            self._pins.pin(answer.settings)
        write(self._fewest, answer.words)

    def _finish_sizing(self, problem: str) -> None:
        self._size_button.label = _FEWEST
        if problem:
            write(self._fewest, capitalised(problem))

    def _save_view(self, name: str) -> None:
        contents = partial(view_file, self._space, self._controls.scene, self._map.frame, name)
        self._downloads.save(name, contents)
        self._tell()
