"""The panel of the pinned design."""

import re
from html import escape
from typing import Any

import numpy as np
from bokeh.layouts import column
from bokeh.models import Button, ColumnDataSource, Range1d, Span
from bokeh.plotting import figure

from ..api.result import in_words
from ..design.schema.metrics import METRICS
from ..design.wording import capitalised, duration
from ..plots.canvas import REQUIREMENT_COLOUR
from .pinned import LATITUDES, Pin, Timeline
from .recipes import DESIGN_FILE, needs_file, recipes
from .text import PROBLEM_STYLE, faded, note, write

WIDTH = 370
_BLUE = "#31688e"
_CODE = {
    "font": "11px monospace",
    "background": "#f3f4f6",
    "padding": "4px 6px",
    "user-select": "all",
}
_FLAG = re.compile(r"--\S+ \S+")  # with its value; a browser would break the line at any hyphen


def _chart(x_label: str, y_label: str, **options: Any) -> Any:
    chart = figure(
        width=WIDTH - 10, height=165, tools="xpan,xwheel_zoom", toolbar_location=None, **options
    )
    chart.toolbar.active_scroll = chart.tools[1]
    chart.xaxis.axis_label = x_label
    chart.yaxis.axis_label = y_label
    chart.axis.axis_label_text_font_style = "normal"
    chart.axis.axis_label_text_font_size = "11px"
    chart.axis.axis_label_standoff = 1
    chart.y_range.start = 0
    chart.yaxis.ticker.desired_num_ticks = 4
    return chart


def _table(pin: Pin) -> str:
    rows = [
        f"<tr><td>{capitalised(METRICS[name].title if name in METRICS else name)}</td>"
        f'<td class="result-{name}" style="padding-left:8px">{escape(words)}</td></tr>'
        for name, words in in_words(pin.result).items()
        if name not in ("start", "ltan", "method") and words != "ok"
    ]
    return f'<table style="border-spacing:0;line-height:1.3">{"".join(rows)}</table>'


class PinView:
    def __init__(self) -> None:
        self._heading = note("pinned", {"font-weight": "bold"})
        self._problem = note("problem-pin", PROBLEM_STYLE)
        self._origin = note("origin", {"color": "#8a5a00"})
        self._results = note("results")
        self._site = note("site")
        self._command = note("command", _CODE)
        self._call = note("call", _CODE)
        self.save = Button(label=f"Save {DESIGN_FILE}", visible=False)
        self._waits = ColumnDataSource({"latitude": [], "hours": []}, name="waits")
        self._gaps = ColumnDataSource(
            {"start": [], "end": [], "hours": [], "colour": []}, name="gaps"
        )
        self._seen = ColumnDataSource({"start": [], "end": []}, name="accesses")
        by_latitude = _chart(
            "Latitude (°N); blank where not covered",
            "Longest wait (h)",
            x_range=Range1d(-90, 90, bounds="auto"),
        )
        by_latitude.line("latitude", "hours", source=self._waits, color=_BLUE, line_width=1.5)
        self._target = Span(
            dimension="height", line_color=REQUIREMENT_COLOUR, line_dash="dotted", visible=False
        )
        by_latitude.add_layout(self._target)
        self._timeline = _chart(
            "Days into the window; each dot is an access", "Gap (h)", x_range=Range1d(0, 1)
        )
        bars = {
            "left": "start",
            "right": "end",
            "fill_alpha": 0.45,
            "line_color": "white",
            "line_width": 0.4,
        }
        self._timeline.quad(bottom=0, top="hours", fill_color="colour", source=self._gaps, **bars)
        self._timeline.segment("start", 0, "end", 0, source=self._seen, color="black", line_width=5)
        self._timeline.scatter("start", 0, source=self._seen, color="black", size=5)
        parts = (
            self._results,
            by_latitude,
            self._site,
            self._timeline,
            self._command,
            self._call,
            self.save,
        )
        self._details = column(*parts, visible=False, sizing_mode="stretch_width")
        self.layout = column(self._heading, self._origin, self._problem, self._details, width=WIDTH)
        write(self._heading, "Click the map to pin a design. Scroll to zoom, and drag to pan.")

    def begin(self, heading: str) -> None:
        write(self._heading, capitalised(heading))
        write(self._origin, "")
        write(self._problem, "")
        self._details.styles = faded(True)  # they are still the last design's

    def leave_map(self) -> None:
        write(self._origin, "Pinned on an earlier map; its settings are in the command below.")

    def report(self, problem: str) -> None:
        write(self._problem, problem)

    def _draw_timeline(self, timeline: Timeline | None) -> None:
        if timeline is None:
            covered = np.empty((2, 0))
            gaps = np.empty((2, 0))
        else:
            covered = timeline.covered
            gaps = timeline.gaps
        hours = gaps[1] - gaps[0]
        colours = np.where(
            hours >= 0.999 * hours.max(initial=0), REQUIREMENT_COLOUR, _BLUE
        ).tolist()
        self._gaps.data = {
            "start": gaps[0] / 24,
            "end": gaps[1] / 24,
            "hours": hours,
            "colour": colours,
        }
        self._seen.data = {"start": covered[0] / 24, "end": covered[1] / 24}
        words = ""
        if timeline is not None:
            self._timeline.x_range.update(start=0, end=timeline.days, bounds=(0, timeline.days))
            words = f"Worst site, lat {timeline.latitude:.6g} lon {timeline.longitude:.6g}: "
            if len(hours):
                longest = f"longest gap {duration(hours.max())}"
            else:
                longest = "no gap"
            words += (
                f"{timeline.accesses:,} accesses, {longest if covered.size else 'never covered'}"
            )
        self._target.update(
            visible=timeline is not None, location=timeline.latitude if timeline else 0
        )
        write(self._site, words)

    def draw(self, pin: Pin, metric: str) -> None:
        self._results.update(text=_table(pin), visible=True)
        for div, recipe in zip(
            (self._command, self._call), recipes(pin.design, metric), strict=True
        ):
            div.update(
                text=_FLAG.sub(r'<span style="white-space: nowrap">\g<0></span>', escape(recipe)),
                visible=True,
            )
        self.save.visible = needs_file(pin.design)
        if pin.waits is None:
            waits = np.full(len(LATITUDES), np.nan)
        else:
            waits = pin.waits
        self._waits.data = {
            "latitude": LATITUDES,
            "hours": np.where(np.isfinite(waits), waits, np.nan),
        }
        self._draw_timeline(pin.timeline)
        self._details.update(visible=True, styles=faded(False))
