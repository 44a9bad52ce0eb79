"""The widgets that change a scene: its axes, result and requirement.

Each kind of space adds its own.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from bokeh.layouts import column, row
from bokeh.models import Div, Select, Spacer, TextInput

from ...errors import InputError
from ...study.inputs import INPUTS
from ...study.schema.metrics import METRICS
from ...study.schema.plot_options import parse_plot_options
from ...study.wording import capitalised, is_time
from ..fields import NUMBERS, as_text
from ..scene import Scene, Span
from ..spaces import Space
from ..text import PROBLEM_STYLE, note, write

WIDTH = 310
WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (2, 5)}
VIEW = "view"  # where a problem with the axes or the result is shown


def caption(name: str) -> str:
    unit = NUMBERS[name].unit if name in NUMBERS else ""
    title = INPUTS[name].title if name in INPUTS else name
    if unit:
        title += f" ({unit.replace('degrees', '°')})"
    return capitalised(title)


class Controls(ABC):
    """The widgets that hold and edit a scene.

    They call `changed` after each edit, even one that is refused.
    """

    def __init__(self, space: Space, scene: Scene, changed: Callable[[], None]) -> None:
        self.scene = scene
        self._space = space
        self._changed = changed
        self._problems: dict[str, Div] = {}
        self._fields: dict[str, Any] = {}
        self._is_echo = False
        self._last_edited = VIEW
        self._unread: set[str] = set()  # fields whose text was refused, and stays to be mended
        self._shown: set[str] = set()
        self._gap = Spacer(height=1)  # Bokeh warns of a column that has nothing in it
        self._settings = column(sizing_mode="stretch_width", margin=(8, 0))
        self.layout = column(*self._view_widgets(), self._settings, width=WIDTH)
        self._echo()

    @abstractmethod
    def _setting_rows(self) -> dict[str, Any]:
        """Return a row of widgets for each setting, brought up to date with the scene."""

    @property
    def match_scene(self) -> bool:
        """Whether the scene reflects every field, which it does not while one's text is refused."""
        return not self._unread

    def _beside_axis(self, side: str) -> list[Any]:
        return []

    def _problem(self, name: str) -> Div:
        return self._problems.setdefault(name, note(f"problem-{name}", PROBLEM_STYLE))

    def _watch(self, widget: Any, name: str, edit: Callable[[Any], Scene]) -> Any:
        widget.on_change("value", lambda attr, old, new: self._edit(name, partial(edit, new)))
        return widget

    def _field(self, name: str, widget: Any, edit: Callable[[Any], Scene], blamed: str = "") -> Any:
        widget.css_classes = [f"field-{name}"]
        self._fields[name] = widget
        return self._watch(widget, blamed or name, edit)

    def _show(self, name: str, text: str) -> None:
        if name not in self._unread:
            self._fields[name].value = text

    def _view_widgets(self) -> list[Any]:
        axes: Any = [(name, caption(name)) for name in self._space.axes]
        results: Any = [(name, capitalised(METRICS[name].title)) for name in self._space.metrics]
        lines = [
            [
                self._field(
                    side,
                    Select(title=title, options=axes, **WIDE),
                    partial(self._with_axis, side),
                    VIEW,
                ),
                *self._beside_axis(side),
            ]
            for side, title in (("x", "Across"), ("y", "Up"))
        ]
        metric = self._field(
            "metric", Select(title="Result", options=results, **WIDE), self._with_metric, VIEW
        )
        requirement = self._field(
            "requirement", TextInput(width=84, margin=(2, 2)), self._with_requirement
        )
        across, up, result = (
            row(*line, sizing_mode="stretch_width") for line in (*lines, [metric, requirement])
        )
        return [across, up, self._problem(VIEW), result, self._problem("requirement")]

    def _with_axis(self, side: str, name: str) -> Scene:
        x = self.scene.x
        y = self.scene.y
        other_side = y if side == "x" else x
        if name == other_side.name:
            return self._space.with_axes(self.scene, y, x)
        if side == "x":
            return self._space.with_axes(self.scene, self._space.whole(name), y)
        return self._space.with_axes(self.scene, x, self._space.whole(name))

    def _with_metric(self, metric: str) -> Scene:
        keeps_unit = METRICS[metric].unit == METRICS[self.scene.metric].unit
        scene = self._space.with_metric(self.scene, metric)
        return scene if keeps_unit else replace(scene, requirement=None)

    def _with_requirement(self, text: str) -> Scene:
        options = parse_plot_options(
            {"metric": self.scene.metric, "requirement": text.strip() or None}, ()
        )
        return replace(self.scene, requirement=options.get("requirement"))

    def zoom(self, x0: float, x1: float, y0: float, y1: float) -> None:
        x = Span(self.scene.x.name, x0, x1)
        y = Span(self.scene.y.name, y0, y1)
        if (x, y) != (self.scene.x, self.scene.y):
            self._edit(VIEW, lambda: replace(self.scene, x=x, y=y))

    def change_to(self, scene: Scene) -> None:
        self._edit(VIEW, lambda: scene)

    def _edit(self, name: str, edited: Callable[[], Scene]) -> None:
        if self._is_echo:
            return
        try:
            self.scene = edited()
        except InputError as error:
            self._unread.add(name)
            write(self._problem(name), str(error))
        else:
            # The echo rewrites or hides these.
            self._unread -= {name, VIEW, self.scene.x.name, self.scene.y.name}
            self._last_edited = name
            self._echo()
        self._changed()

    def report(self, problem: str) -> None:
        """Show why the scene could not be computed, if there is a problem.

        A combination of settings is at fault, so the message goes beside the field that completed
        it.
        """
        blamed = self._last_edited if self._last_edited in self._shown else VIEW
        if problem and blamed not in self._unread:
            write(self._problem(blamed), problem)

    def _echo(self) -> None:
        """Make the widgets agree with the scene."""
        scene = self.scene
        axes = (self.scene.x.name, self.scene.y.name)
        self._is_echo = True
        for name, text in zip(("x", "y", "metric"), (*axes, scene.metric), strict=True):
            self._show(name, text)
        self._show("requirement", as_text(scene.requirement))
        if is_time(scene.metric):
            self._fields["requirement"].title = "At most (h)"
        else:
            self._fields["requirement"].title = "At least"
        shown = {name: row for name, row in self._setting_rows().items() if name not in axes}
        self._shown = {*shown, "requirement"}
        self._unread &= {*self._shown, VIEW}
        rows = [*shown.values(), self._gap]
        if rows != self._settings.children:
            self._settings.children = rows
        for name in self._problems.keys() - self._unread:
            write(self._problems[name], "")
        self._is_echo = False
