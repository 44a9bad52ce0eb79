"""The charts of pinned designs: every one's wait by latitude, and one's worst site in time."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, Range1d, Span
from bokeh.plotting import figure

from ...plots.canvas import REQUIREMENT_COLOUR
from ...study.wording import duration
from ..text import note, write
from .pinned import COLOURS, LATITUDES, Timeline

WIDTH = 370
_BLUE = "#31688e"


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


class PinCharts:
    def __init__(self) -> None:
        self._site = note("site")
        self._waits = ColumnDataSource({name: [] for name in ("latitude", *COLOURS)}, name="waits")
        columns = ("start", "end", "hours", "colour")
        self._gaps = ColumnDataSource({name: [] for name in columns}, name="gaps")
        self._seen = ColumnDataSource({"start": [], "end": []}, name="accesses")
        by_latitude = _chart(
            "Latitude (°N); blank where not covered",
            "Longest wait (h)",
            x_range=Range1d(-90, 90, bounds="auto"),
        )
        for letter, colour in COLOURS.items():
            by_latitude.line("latitude", letter, source=self._waits, color=colour, line_width=1.5)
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
        self.parts = [by_latitude, self._site, self._timeline]

    def draw_waits(self, waits: dict[str, np.ndarray]) -> None:
        """Draw each pin's longest wait by latitude.

        `waits` is keyed by letter, and has only the pins whose waits are computed so far.
        """
        blank = np.full(len(LATITUDES), np.nan)
        hours = {letter: waits.get(letter, blank) for letter in COLOURS}
        finite = {
            letter: np.where(np.isfinite(each), each, np.nan) for letter, each in hours.items()
        }
        self._waits.data = {"latitude": LATITUDES, **finite}

    def draw_timeline(self, timeline: Timeline | None) -> None:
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
