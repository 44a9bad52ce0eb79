"""The Bokeh models that a saved page and the explorer share."""

from html import escape
from typing import Any

import numpy as np
from bokeh import models
from bokeh.core.properties import validate
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator

from ..study.wording import duration, is_time
from .canvas import MEETS_COLOUR, round_times
from .colours import MARK_COLOURS, MUTED_LABEL, VEIL, colour_scale, muted
from .view import MARKS, View

VEILED = len(MARKS) + 1  # what covers a cell is 0 for nothing, one of MARKS from 1, or this
_CLEAR = "#00000000"
_SWATCH = (
    '<span style="padding: 0 10px; margin-right: 5px; background: {}; border: 1px solid '
    '#666666"></span>'
)
_SHARES = (np.arange(256) + 0.5) / 256


def set_ticks(target: Any, ticks: list[float], labels: list[str]) -> None:
    """Give an axis or a colour bar these ticks and labels.

    The labels go through a formatter, as Bokeh reads `major_label_overrides` as TeX.
    """
    if not isinstance(target.formatter, models.CustomJSTickFormatter):
        target.ticker = models.FixedTicker(ticks=[])
        target.formatter = models.CustomJSTickFormatter(
            code="return labels[places.indexOf(tick)] ?? ''"
        )
    target.formatter.args = {"places": ticks, "labels": labels}
    target.ticker.ticks = ticks


def time_ticks(low: float, high: float) -> tuple[list[float], list[str]]:
    ticks = [float(time) for time in round_times(low, high)]
    return ticks, list(map(duration, ticks))


def cover_mapper() -> Any:
    """Return the colours of what may cover a cell: nothing, one of the marks, or the veil."""
    covers = [_CLEAR, *MARK_COLOURS, to_hex(VEIL, keep_alpha=True)]
    return models.LinearColorMapper(palette=covers, low=-0.5, high=VEILED + 0.5)


def _palette(shades: np.ndarray) -> list[str]:
    return [
        f"#{code:06x}"
        for code in ((255 * shades[:, :3]).round().astype(int) @ [1 << 16, 1 << 8, 1]).tolist()
    ]


def cell_mapper(view: View) -> Any:
    scale = colour_scale(view)
    if is_time(view.metric):
        kind = models.LogColorMapper
    else:
        kind = models.LinearColorMapper
    low = float(scale["norm"].vmin)
    high = float(scale["norm"].vmax)
    return kind(palette=_palette(scale["cmap"](_SHARES)), low=low, high=high, nan_color=_CLEAR)


def new_colour_bar() -> Any:
    """Return a blank colour bar, for `fit_colour_bar` to fill in.

    It always runs from 0 to 1, so that one bar serves times and other results alike.
    """
    mapper = models.LinearColorMapper(palette=["white"], low=0, high=1)
    bar = models.ColorBar(color_mapper=mapper, title_text_font_style="normal", width=16, padding=4)
    bar.update(major_label_text_font_size="12px", major_tick_line_color="#444444")
    set_ticks(bar, [], [])
    return bar


def fit_colour_bar(bar: Any, view: View) -> None:
    scale = colour_scale(view)
    timed = is_time(view.metric)
    norm = scale["norm"]
    shades = scale["cmap"](_SHARES)
    if view.requirement is not None:
        fails = (np.greater if timed else np.less)(
            np.asarray(norm.inverse(_SHARES)), view.requirement
        )
        shades[fails] = muted(shades[fails])
    if timed:
        ticks, labels = time_ticks(norm.vmin, norm.vmax)
    else:
        ticks = [
            tick
            for tick in MaxNLocator(6).tick_values(norm.vmin, norm.vmax)
            if norm.vmin <= tick <= norm.vmax
        ]
        labels = [f"{tick:.6g}" for tick in ticks]
    with validate(False):  # checking 256 colours takes longer than colouring the map
        bar.title = view.label
        bar.color_mapper.palette = _palette(shades)
    set_ticks(bar, np.clip(norm(np.array(ticks)), 0, 1).tolist(), labels)


def map_keys(view: View) -> list[tuple[str, str]]:
    """Return the entries of a map's legend: each swatch as HTML, with its meaning."""
    keys = [
        (_SWATCH.format(MARK_COLOURS[mark]), view.mark_names[mark]) for mark in view.present_marks()
    ]
    if view.requirement is not None:
        keys += [
            (f'<b style="color: {MEETS_COLOUR}">━━</b>', view.requirement_label()),
            ("", MUTED_LABEL),
        ]
    return keys


def legend_html(keys: list[tuple[str, str]]) -> str:
    item = '<span style="display: inline-block; margin: 1px 8px">{} {}</span>'
    return "".join(item.format(key, escape(meaning)) for key, meaning in keys)
