"""The map: its cells, colours, requirement and hover."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from bokeh import models
from bokeh.layouts import column
from bokeh.plotting import figure

from ...plots.canvas import MEETS_COLOUR, shortened
from ...plots.cells import outline_of
from ...plots.colours import colour_scale
from ...plots.page_parts import (
    VEILED,
    cover_mapper,
    fit_colour_bar,
    legend_html,
    map_keys,
    new_colour_bar,
)
from ...plots.view import View, marks_of
from ...study.wording import axis_label, is_time, unit_after
from ..fields import as_text
from ..live.mapper import NARROWEST
from ..scene import Frame, Scene
from ..spaces import Space
from ..text import faded, note
from .guides import Guide

_HOVER = """
const {xs, ys, names, marks, unit, isRough} = cells.data.words[0]
const cell = special_vars.image_index.flat_index
if (format == "x") return `${names[0]}: ${xs[cell % xs.length]}`
if (format == "y") return `${names[1]}: ${ys[Math.floor(cell / xs.length)]}`
const mark = marks[cells.data.cover[0][cell] - 1]
const words = mark ?? Number(cells.data.value[0][cell].toPrecision(5)) + unit
return `${names[2]}: ${words}${isRough ? " nearby; still refining" : ""}`
"""
_NO_FOCUS_RING = (
    ".bk-Canvas { --outline-width: 0 }"  # a click would leave one around the whole plot
)
# The tooltip is a list of rows, since Bokeh shows those as text. In a template, its older versions
# take a site's name as markup.
_TIP = [("", "@cover{x}"), ("", "@cover{y}"), ("", "@cover{value}")]


_GUIDE_KEY = '<b style="color: white; -webkit-text-stroke: 1px black">━━</b>'


class Marker(NamedTuple):
    x: float
    y: float
    letter: str
    colour: str


def _as_view(frame: Frame, requirement: float | None) -> View:
    x, y = (xr.DataArray(ruler.values, name=ruler.name) for ruler in (frame.x, frame.y))
    marks = marks_of(frame.values, frame.status, frame.scene.metric)
    return View(
        frame.scene.metric, x, y, [""], frame.values[None], marks[None], requirement, "", ""
    )


def _shades(view: View) -> np.ndarray:
    """Return each cell's index into the palette of 256 colours.

    With these indices, the whole of a new map reaches the browser in one message.
    """
    shares = np.ma.filled(
        colour_scale(view)["norm"](np.ma.masked_where(view.marks[0], view.values[0])), 0
    )
    return np.clip(256 * (1 - shares if is_time(view.metric) else shares), 0, 255).astype(
        np.uint8, order="C"
    )


def _outline(meets: np.ndarray, frame: Frame) -> dict[str, list[np.ndarray]]:
    """Return the outline of the cells that meet the requirement, as one line with breaks.

    A browser draws that much faster than separate segments.
    """
    sides = outline_of(meets, frame.x.edges, frame.y.edges)
    x, y = np.pad(sides, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2).T
    return {"outline_x": [x.copy()], "outline_y": [y.copy()]}


class MapView:
    def __init__(self, space: Space) -> None:
        self._space = space
        self._names = ["", ""]
        self._bar = new_colour_bar()
        self.frame: Frame | None = None
        columns = (
            "value",
            "shade",
            "cover",
            "x",
            "y",
            "dw",
            "dh",
            "outline_x",
            "outline_y",
            "words",
        )
        self._cells = models.ColumnDataSource({name: [] for name in columns}, name="cells")
        self._pins = models.ColumnDataSource({name: [] for name in Marker._fields}, name="pin")
        self._guide: Guide | None = None
        self._guide_line = models.ColumnDataSource({"x": [], "y": []}, name="guide")
        ranges: dict[str, Any] = {
            f"{side}_range": models.Range1d(min_interval=NARROWEST) for side in "xy"
        }
        self.plot: Any = figure(
            **ranges, tools="pan,box_zoom,reset", sizing_mode="stretch_both", name="map"
        )
        plot = self.plot
        wheel = models.WheelZoomTool(maintain_focus=False)
        plot.update(toolbar_location="above", min_height=260, min_width=320, css_classes=["map"])
        # With room for any labels the frame keeps still, and only then does Bokeh refresh a
        # tooltip.
        plot.update(
            min_border_left=76,
            min_border_right=92,
            min_border_bottom=50,
            stylesheets=[_NO_FOCUS_RING],
        )
        plot.toolbar.update(logo=None, active_scroll=wheel)
        plot.grid.visible = False
        plot.axis.axis_label_text_font_style = "normal"
        place = {"x": "x", "y": "y", "dw": "dw", "dh": "dh", "source": self._cells}
        plot.image(
            "shade",
            color_mapper=models.LinearColorMapper(palette="Viridis256", low=-0.5, high=255.5),
            **place,
        )
        top = plot.image("cover", color_mapper=cover_mapper(), **place)
        plot.multi_line(
            "outline_x", "outline_y", source=self._cells, color=MEETS_COLOUR, line_width=1
        )
        # No one colour shows on both ends of the scale, so a white line has a dark edge.
        for colour, width in (("#000000aa", 2.6), ("white", 1.2)):
            plot.line("x", "y", source=self._guide_line, color=colour, line_width=width)
        pins = {"x": "x", "y": "y", "source": self._pins}
        plot.scatter(**pins, size=20, fill_color="colour", line_color="white", line_width=2)
        letters = {"text_color": "white", "text_font_size": "12px", "text_font_style": "bold"}
        plot.text(**pins, text="letter", anchor="center", **letters)
        words = models.CustomJSHover(args={"cells": self._cells}, code=_HOVER)
        plot.add_tools(
            wheel, models.HoverTool(renderers=[top], tooltips=_TIP, formatters={"@cover": words})
        )
        plot.add_layout(self._bar, "right")
        self._legend = note("legend", {"min-height": "22px"})
        self.layout = column(plot, self._legend, sizing_mode="stretch_both")

    def look_at(self, scene: Scene) -> None:
        sides = (
            (scene.x, self.plot.x_range, self.plot.xaxis),
            (scene.y, self.plot.y_range, self.plot.yaxis),
        )
        for side, (span, extent, axis) in enumerate(sides):
            if span.name != self._names[side]:
                self._names[side] = span.name
                self.frame = None
                self._guide = None
                whole = self._space.whole(span.name)
                for source in (self._cells, self._guide_line):
                    source.data = {name: [] for name in source.data}
                extent.update(
                    bounds=self._space.limits(span.name),
                    reset_start=whole.low,
                    reset_end=whole.high,
                )
                axis.axis_label = axis_label(span.name)
                if labels := list(map(shortened, self._space.labels(span.name))):
                    axis.ticker = models.BasicTicker(
                        min_interval=1, num_minor_ticks=0, desired_num_ticks=8
                    )
                    code = 'return labels[tick] ?? ""'
                    axis.formatter = models.CustomJSTickFormatter(
                        args={"labels": labels}, code=code
                    )
                else:
                    axis.ticker = models.BasicTicker()
                    axis.formatter = models.BasicTickFormatter(use_scientific=False)
            extent.update(start=span.low, end=span.high)

    def mark(self, markers: list[Marker]) -> None:
        data = {name: [getattr(marker, name) for marker in markers] for name in Marker._fields}
        if data != self._pins.data:
            self._pins.data = data

    def draw_guide(self, guide: Guide | None) -> None:
        if guide is None:
            self._guide_line.data = {"x": [], "y": []}
        elif self._guide is None or guide.x is not self._guide.x:
            self._guide_line.data = {"x": guide.x, "y": guide.y}
        self._guide = guide

    def fade(self, is_stale: bool) -> None:
        self.plot.styles = faded(is_stale)

    def draw(self, frame: Frame, requirement: float | None) -> None:
        self.frame = frame
        x = frame.x
        y = frame.y
        view = _as_view(frame, requirement)
        marks = view.marks[0]
        meets = np.zeros(frame.values.shape, bool)
        cover = marks.astype(np.uint8, order="C")
        if requirement is not None:
            meets = view.meets()[0]
            cover[(marks == 0) & ~meets] = VEILED
        words = {
            "xs": list(map(as_text, x.values.tolist())),
            "ys": list(map(as_text, y.values.tolist())),
            "names": [axis_label(x.name), axis_label(y.name), view.label],
            "marks": list(view.mark_names),
            "unit": unit_after(view.metric),
            "isRough": frame.done < 1,
        }
        fit_colour_bar(self._bar, view)
        keys = map_keys(view)
        if self._guide is not None:
            keys.append((_GUIDE_KEY, self._guide.name))
        self._legend.update(text=legend_html(keys), visible=True)
        self._cells.data = {
            "value": [np.where(marks == 0, frame.values, np.nan).astype(np.float32, order="C")],
            "shade": [_shades(view)],
            "cover": [cover],
            "x": [x.edge],
            "y": [y.edge],
            "dw": [x.step * len(x.values)],
            "dh": [y.step * len(y.values)],
            "words": [words],
            **_outline(meets, frame),
        }
