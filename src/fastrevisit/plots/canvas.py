"""What every picture shares: the figure with its headings, the time scale, and saving."""

import io
import re
import textwrap
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.ticker import FixedFormatter, FixedLocator, MaxNLocator, NullLocator

from ..study.wording import duration
from ..text.paths import replacing

REQUIREMENT_COLOUR = "#d7191c"  # a limit, on a scale of the result
MEETS_COLOUR = "#0030e0"  # around what meets it, where red would look like a warning
# For the scripts that Matplotlib's own font lacks, where one of these is installed.
_WIDE_FONTS = {
    "Arial Unicode MS",
    "Malgun Gothic",
    "Microsoft YaHei",
    "Noto Sans CJK JP",
    "WenQuanYi Zen Hei",
}
_SECOND = 1 / 3600
_MINUTE = 1 / 60
# Round times in hours. Each set is tried in turn, until enough of them fall in the range.
_ROUND_TIMES = (
    (_SECOND, 10 * _SECOND, _MINUTE, 10 * _MINUTE, 1, 6, 24, 168, 720, 8760),
    (30 * _SECOND, 3 * _MINUTE, 0.5, 3, 12, 72, 336, 1440, 4320),
    (2 * _MINUTE, 5 * _MINUTE, 20 * _MINUTE, 2, 4, 8, 18, 36, 48, 120, 240, 480),
)


class Picture(Figure):
    """A figure that a notebook shows without pyplot, which would keep it and want a screen."""

    def _repr_png_(self) -> bytes:
        self.savefig(stream := io.BytesIO(), format="png", dpi=100)
        return stream.getvalue()


def literal(text: str, width: int = 200, lines: int = 4) -> str:
    """Return a user's text wrapped, and without the control characters that SVG cannot hold."""
    text = re.sub("[\0-\x09\x0b-\x1f\x7f-\x9f\ufffe\uffff]", " ", text)
    wrapped = [
        textwrap.fill(line, width, max_lines=lines, break_on_hyphens=False)
        for line in text.split("\n")
    ]
    return "\n".join(wrapped[:lines] + wrapped[lines:][-1:])


def shortened(name: str, most: int = 28) -> str:
    """Return a user's name for something on one line of at most `most` characters."""
    name = " ".join(literal(name, 1000).split())
    if len(name) <= most:
        return name
    return f"{name[: most - 7]}\N{HORIZONTAL ELLIPSIS}{name[-6:]}"


def plain_text(text: str) -> dict[str, Any]:
    """Return Matplotlib's keywords for showing this text as it was typed."""
    is_latin = max(text, default="") < "\u0250"
    if is_latin:
        fallbacks = []
    else:
        fallbacks = sorted({font.name for font in fontManager.ttflist} & _WIDE_FONTS)
    return {"parse_math": False, "usetex": False, "family": ["sans-serif", *fallbacks]}


def name_panel(panel: Any, name: str) -> None:
    panel.set_title(literal(name), fontsize=10, **plain_text(name))


def _wrap_at_commas(text: str, width: int) -> str:
    lines: list[str] = []
    for item in text.split(", "):
        if lines and len(lines[-1]) + len(item) + 2 <= width:
            lines[-1] += f", {item}"
        else:
            lines.append(item)
    return literal(",\n".join(lines), width + 1)


def new_picture(
    width: float, height: float, title: str, subtitle: str, compress: bool = False
) -> Figure:
    """Return a figure that is empty but for its title and subtitle.

    `width` and `height` are the inches under the headings. `compress` is for panels of a fixed
    shape.
    """
    title = literal(title, int(width * 8.6))
    subtitle = _wrap_at_commas(subtitle, int(width * 13))
    title_height = 0.14 + 0.23 * (title.count("\n") + 1)
    subtitle_height = 0.17 * (subtitle.count("\n") + 1) + 0.04
    total = height + title_height + subtitle_height
    figure = Picture(figsize=(width, total), dpi=130)
    figure.set_layout_engine(
        "compressed" if compress else "constrained", rect=(0, 0, 1, height / total)
    )
    plain = {"ha": "left", "va": "top", **plain_text(title + subtitle)}
    figure.suptitle(
        title, x=0.012, y=1 - 0.1 / total, fontsize=13, fontweight="bold", **plain
    ).set_in_layout(False)
    figure.text(0.012, 1 - title_height / total, subtitle, fontsize=9.5, color="#444444", **plain)
    return figure


def time_range(hours: np.ndarray, requirement: float | None) -> tuple[float, float]:
    """Return limits for a logarithmic scale of the finite, positive times and the requirement."""
    shown = np.append(hours[np.isfinite(hours) & (hours > 0)], [requirement] if requirement else [])
    if shown.size:
        low = max(shown.min(), _SECOND)
        high = max(shown.max(), _SECOND)
    else:
        low = 1.0
        high = 24.0
    if high > 1.05 * low:
        return (low, high)
    return (low / 1.2, high * 1.2)


def round_times(low: float, high: float) -> list[float]:
    """Return round times between two limits, in hours, for the ticks of a logarithmic scale."""
    highest = high + 0.005
    low = low / 1.001
    high = high * 1.001
    ticks: list[float] = []
    for times in _ROUND_TIMES:
        if len(ticks) < 6:
            ticks += [time for time in times if low <= time <= high]
    if len(ticks) < 3:
        if high > 1.2:
            unit = 1.0
        elif high > 1.2 * _MINUTE:
            unit = _MINUTE
        else:
            unit = _SECOND
        counts = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low / unit, high / unit)
        ticks = [round(count * unit, 9) for count in counts if low <= count * unit <= high]
    if (
        highest > 24
        and highest % 24 < 0.01
        and all(abs(np.log(highest / time)) > 0.04 * np.log(high / low) for time in ticks)
    ):
        ticks.append(round(highest))  # a repeat cycle, most likely
    return sorted(set(ticks))


def label_times(axis: Any, low: float, high: float) -> None:
    ticks = round_times(low, high)
    axis.set_major_locator(FixedLocator(ticks))
    axis.set_major_formatter(FixedFormatter([duration(time) for time in ticks]))
    axis.set_minor_locator(NullLocator())


def save_picture(figure: Figure, path: Path) -> None:
    # These keep text as text, which can be searched and edited.
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}),
        replacing(path) as draft,
    ):
        figure.savefig(draft, format=path.suffix[1:].lower())
