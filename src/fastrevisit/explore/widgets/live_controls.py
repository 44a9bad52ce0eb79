"""A slider and a field for each row of the table of parameters."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import floor, log10
from typing import Any

from bokeh.layouts import column, row
from bokeh.models import Div, Select, Slider, Spacer, TextInput

from ...errors import refuse
from ...study.inputs import INPUTS
from ...study.schema.kinds import Choice
from ...study.schema.metrics import METRICS
from ...study.schema.parameters import STATION_LISTS, SUBJECTS
from ..fields import NUMBERS, STATIONS_EXAMPLE, as_text, usual_range
from ..live.space import LiveSpace
from ..scene import Scene
from ..text import cross, faded
from .controls import VIEW, WIDE, Controls, caption

_ALWAYS_SHOWN = ("walker", "lost", "latitude", "region", "days", "deadline")
_ENDS = {"low": "from", "high": "to"}
_TIGHT = ".bk-input { padding: 0 4px; font-size: 12px }"  # a zoomed axis has many digits
_EXAMPLES = {
    "region": "Spain, 0..60, a box",
    "days": "auto",
    "repeat": "such as 143/10",
    **dict.fromkeys(STATION_LISTS, STATIONS_EXAMPLE),
}
_REMOVE_WIDTH = 20


class LiveControls(Controls):
    _space: LiveSpace

    def __init__(self, space: LiveSpace, scene: Scene, changed: Callable[[], None]) -> None:
        self._kept: set[str] = set()  # rows that stay while they are blank, until they are removed
        self._rows: dict[str, Any] = {}
        self._sliders: dict[str, Slider] = {}
        self._order = sorted(
            space.parameters, key=lambda name: SUBJECTS.index(INPUTS[name].subject)
        )
        super().__init__(space, scene, changed)
        others: Any = [("", "Add a parameter…"), *((name, caption(name)) for name in self._order)]
        adder = Select(options=others, value="", css_classes=["add"], **WIDE)
        adder.on_change("value", lambda attr, old, new: self._reveal(adder, new))
        self.layout.children.append(adder)

    def _beside_axis(self, side: str) -> list[Any]:
        boxes = {
            end: TextInput(title=word, width=74, margin=(2, 2), stylesheets=[_TIGHT])
            for end, word in _ENDS.items()
        }
        return [
            self._field(f"{side}-{end}", boxes[end], partial(self._with_end, side, end), VIEW)
            for end in _ENDS
        ]

    def _new_slider(self, name: str) -> Slider:
        low, high = usual_range(name)
        if NUMBERS[name].is_count:
            step = 1.0
        else:
            step = 10.0 ** floor(log10((high - low) / 60))
        slider = Slider(start=low, end=high, value=low, step=step, show_value=False, tooltips=False)
        slider.update(
            css_classes=[f"slider-{name}"], sizing_mode="stretch_width", margin=(0, 12, 2, 8)
        )
        self._sliders[name] = self._watch(
            slider, name, lambda new: self._with_text(name, f"{new:.10g}")
        )
        return slider

    def _remover(self, name: str) -> Any:
        if name in _ALWAYS_SHOWN:
            return Spacer(width=_REMOVE_WIDTH)
        button = cross(f"remove-{name}", f"Remove {INPUTS[name].title}", _REMOVE_WIDTH)
        button.on_click(lambda: self._edit(name, partial(self._without, name)))
        return button

    def _add_row(self, name: str) -> None:
        parameter = INPUTS[name]
        field: Any
        if isinstance(parameter, Choice):
            field = Select(options=list(parameter.words), width=130)
        else:
            if parameter.default is not None:
                hint = parameter.default_text
            else:
                hint = _EXAMPLES.get(name, "not set")
            field = TextInput(placeholder=hint, width=74 if name in NUMBERS else 160)
        field.update(margin=(2, 2), align="center")
        self._field(name, field, partial(self._with_text, name))
        left: list[Any] = [
            Div(text=caption(name), html_attributes={"title": parameter.description}, **WIDE)
        ]
        if name in NUMBERS:
            left.append(self._new_slider(name))
        line = row(
            column(*left, sizing_mode="stretch_width", align="center"),
            field,
            self._remover(name),
            sizing_mode="stretch_width",
        )
        self._rows[name] = column(
            line, self._problem(name), sizing_mode="stretch_width", margin=(3, 0)
        )

    def _reveal(self, adder: Select, name: str) -> None:
        if name in self._order:
            self._kept.add(name)
            self._echo()
        adder.value = ""

    def _with_text(self, name: str, text: str) -> Scene:
        scene = self._space.with_text(self.scene, name, text)
        self._kept -= self.scene.settings.keys() - scene.settings.keys()  # which it has replaced
        self._kept.add(name)
        return scene

    def _without(self, name: str) -> Scene:
        self._kept.discard(name)
        return self._space.with_text(self.scene, name, "")

    def _with_metric(self, metric: str) -> Scene:
        needed = METRICS[metric].comes_with
        if self.scene.settings.keys().isdisjoint(needed):
            self._kept.update(needed)
        return super()._with_metric(metric)

    def _with_end(self, side: str, end: str, text: str) -> Scene:
        span = getattr(self.scene, side)
        # No cell lies on the edge.
        number = replace(NUMBERS[span.name], excluded_end=None).parse(text)
        if isinstance(number, str) or not (span := span._replace(**{end: number})).low < span.high:
            raise refuse(span.name, text, "an axis runs from a lower number to a higher one")
        return replace(self.scene, **{side: span})

    def _setting_rows(self) -> dict[str, Any]:
        settings = self.scene.settings
        for side, span in (("x", self.scene.x), ("y", self.scene.y)):
            digits = max(0, 3 - floor(log10(span.high - span.low)))
            for end in _ENDS:
                self._show(f"{side}-{end}", as_text(round(float(getattr(span, end)), digits)))
        shown = [name for name in self._order if name in (*settings, *_ALWAYS_SHOWN, *self._kept)]
        for name in shown:
            if name not in self._rows:
                self._add_row(name)
            value = settings.get(name, INPUTS[name].default)
            is_choice = isinstance(INPUTS[name], Choice)
            self._show(name, as_text(value if is_choice else settings.get(name)))
            if slider := self._sliders.get(name):
                slider.styles = faded(not isinstance(value, float))
                if isinstance(value, float):
                    slider.update(
                        start=min(slider.start, value), end=max(slider.end, value), value=value
                    )
        return {name: self._rows[name] for name in shown}
