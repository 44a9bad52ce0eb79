"""A slider and a field for each row of the table of parameters."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import floor, log10
from typing import Any

from bokeh.layouts import column, row
from bokeh.models import Div, Select, Slider, TextInput

from ..design.schema.kinds import Choice
from ..design.schema.parameters import PARAMETERS, SUBJECTS
from ..design.text.errors import refuse
from .controls import VIEW, WIDE, Controls, caption
from .fields import NUMBERS, as_text, read_field, usual_range, with_setting
from .live import LiveSpace
from .scene import Scene
from .text import faded

_ALWAYS_SHOWN = ("walker", "latitude", "region", "days")
_ENDS = {"low": "from", "high": "to"}
_TIGHT = ".bk-input { padding: 0 4px; font-size: 12px }"  # a zoomed axis has many digits
_EXAMPLES = {"region": "0..60, land or a box", "repeat": "such as 143/10"}


class LiveControls(Controls):
    _space: LiveSpace

    def __init__(self, space: LiveSpace, changed: Callable[[], None]) -> None:
        self._rows: dict[str, Any] = {}
        self._sliders: dict[str, Slider] = {}
        self._order = sorted(
            space.parameters, key=lambda name: SUBJECTS.index(PARAMETERS[name].subject)
        )
        super().__init__(space, changed)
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

    def _add_row(self, name: str) -> None:
        parameter = PARAMETERS[name]
        field: Any
        if isinstance(parameter, Choice):
            field = Select(options=list(parameter.words), width=130)
        else:
            if parameter.default is not None:
                hint = parameter.default_text
            else:
                hint = _EXAMPLES.get(name, "not set")
            field = TextInput(placeholder=hint, width=84 if name in NUMBERS else 170)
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
            sizing_mode="stretch_width",
        )
        self._rows[name] = column(
            line, self._problem(name), sizing_mode="stretch_width", margin=(3, 0)
        )

    def _reveal(self, adder: Select, name: str) -> None:
        if name in self._order and name not in self._rows:
            self._add_row(name)
            self._echo()
        adder.value = ""

    def _with_text(self, name: str, text: str) -> Scene:
        value = read_field(name, text, self._space.regions)
        return replace(self.scene, settings=with_setting(self.scene.settings, name, value))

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
        for name in self._order:
            if name not in self._rows and (name in settings or name in _ALWAYS_SHOWN):
                self._add_row(name)
        for name in self._rows:
            value = settings.get(name, PARAMETERS[name].default)
            self._show(
                name, as_text(value if isinstance(PARAMETERS[name], Choice) else settings.get(name))
            )
            if slider := self._sliders.get(name):
                slider.styles = faded(not isinstance(value, float))
                if isinstance(value, float):
                    slider.update(
                        start=min(slider.start, value), end=max(slider.end, value), value=value
                    )
        return {name: self._rows[name] for name in self._order if name in self._rows}
