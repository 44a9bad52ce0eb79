"""A slider for each axis of a stored sweep."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from bokeh.layouts import column
from bokeh.models import Slider

from ...study.wording import axis_label
from ..fields import as_text
from ..stored import StoredSpace
from ..text import note, write
from .controls import WIDE, Controls


class StoredControls(Controls):
    _space: StoredSpace

    def _new_row(self, name: str, values: list[Any]) -> Any:
        slider = Slider(
            start=0, end=len(values) - 1, value=self.scene.settings[name], step=1, **WIDE
        )
        # A slider's own title may be read as markup, so its value is written apart.
        slider.update(
            show_value=False, tooltips=False, css_classes=[f"slider-{name}"], margin=(0, 12, 8, 8)
        )
        caption = note(f"caption-{name}")

        def describe(index: float) -> None:
            write(caption, f"{axis_label(name)}: {as_text(values[int(index)])}")

        describe(slider.value)
        slider.on_change("value", lambda attr, old, new: describe(new))
        self._watch(
            slider,
            name,
            lambda new: replace(self.scene, settings=self.scene.settings | {name: int(new)}),
        )
        return column(caption, slider, self._problem(name), sizing_mode="stretch_width")

    @cached_property
    def _rows(self) -> dict[str, Any]:
        axes = self._space.coordinates
        return {
            name: self._new_row(name, axes[name].tolist())
            for name in self._space.axes
            if len(axes[name]) > 1
        }

    def _setting_rows(self) -> dict[str, Any]:
        return self._rows
