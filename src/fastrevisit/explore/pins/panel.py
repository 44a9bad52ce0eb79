"""The panel of pinned designs: a column for each, and the details of the one that is chosen."""

import re
from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any, NamedTuple

from bokeh.layouts import column, row
from bokeh.models import Button, Div, Dropdown

from ..saving.files import DESIGN_FILES
from ..saving.recipes import recipes
from ..text import PROBLEM_STYLE, cross, note, write
from .charts import WIDTH, PinCharts
from .comparison import Row, rows_of
from .pinned import COLOURS, Pin

_HEADINGS_WIDTH = 190
_COLUMN_WIDTH = 128
_HEAD_HEIGHT = 32
_CODE = {
    "font": "11px monospace",
    "background": "#f3f4f6",
    "padding": "4px 6px",
    "user-select": "all",
}
_FLAG = re.compile(r"--\S+ \S+")  # with its value; a browser would break the line at any hyphen
# Each cell is one line high, so that the columns keep in step.
_CELLS = """
.bk-clearfix { display: block !important; width: 100% }
p { margin: 0; padding: 0 4px; line-height: 18px; height: 18px }
p { white-space: nowrap; overflow: hidden; text-overflow: ellipsis }
p:nth-child(even) { background: #f3f4f6 }
p.first { font-weight: bold }
"""
_SMALL = ".bk-btn { padding: 3px 6px }"
_LETTER = """.bk-btn, .bk-btn:hover, .bk-btn:active {{
    padding: 3px 0; color: white; font-weight: bold; background: {}; border-radius: 13px
}}"""


def _cells_html(rows: list[Row], texts: list[str], is_heading: bool = False) -> str:
    first_result = next((each for each in rows if each.name.startswith("result")), None)
    lines = []
    for each, text in zip(rows, map(escape, texts), strict=True):
        classes = ["first"] if each is first_result else []
        if not is_heading:
            classes.append(each.name)
        lines.append(f'<p class="{" ".join(classes)}" title="{text}">{text}</p>')
    return "".join(lines)


def _cells(width: int, margin: Any = 0) -> Div:
    return Div(width=width, margin=margin, disable_math=True, stylesheets=[_CELLS])


class Actions(NamedTuple):
    """What the buttons do. Each takes a pin's letter."""

    choose: Callable[[str], None]
    remove: Callable[[str], None]
    export: Callable[[str, str], None]


class _PinColumn:
    def __init__(self, letter: str, actions: Actions) -> None:
        choose = Button(label=letter, width=26, margin=(2, 2), css_classes=[f"choose-{letter}"])
        choose.stylesheets = [_LETTER.format(COLOURS[letter])]
        choose.html_attributes = {"title": "Show its worst site and its command"}
        choose.on_click(partial(actions.choose, letter))
        menu: Any = [(label, name) for name, label in DESIGN_FILES.items()]
        export = Dropdown(label="Export", menu=menu, margin=(2, 2), stylesheets=[_SMALL])
        export.on_click(lambda event: actions.export(letter, event.item))
        remove = cross(f"unpin-{letter}", "Remove this pin", 20)
        remove.on_click(partial(actions.remove, letter))
        self.cells = _cells(_COLUMN_WIDTH)
        head = row(choose, export, remove, height=_HEAD_HEIGHT)
        self.layout = column(head, self.cells, visible=False, css_classes=[f"pin-{letter}"])


class PinView:
    def __init__(self, actions: Actions) -> None:
        self._headings = _cells(_HEADINGS_WIDTH, margin=(_HEAD_HEIGHT, 0, 0, 0))
        self._columns = {letter: _PinColumn(letter, actions) for letter in COLOURS}
        self._problem = note("problem-pin", PROBLEM_STYLE)
        self._chosen = note("chosen", {"font-weight": "bold"})
        self._command = note("command", _CODE)
        self._call = note("call", _CODE)
        self._charts = PinCharts()
        table = row(self._headings, *(each.layout for each in self._columns.values()))
        by_latitude, *of_one = self._charts.parts
        parts = (by_latitude, self._chosen, *of_one, self._command, self._call)
        self.layout = row(column(table, self._problem), column(*parts, width=WIDTH), visible=False)

    def report(self, problem: str) -> None:
        write(self._problem, problem)

    def _draw_details(self, letter: str, pin: Pin | None, metric: str) -> None:
        self._charts.draw_timeline(pin.timeline if pin else None)
        texts = recipes(pin.design, metric) if pin else ("", "")
        for div, text in zip((self._command, self._call), texts, strict=True):
            unbroken = _FLAG.sub(r'<span style="white-space: nowrap">\g<0></span>', escape(text))
            div.update(text=unbroken, visible=bool(text))
        # The heading comes last, so that it never names a pin whose details are yet to arrive.
        state = ": computing…" if pin is None else ""
        write(self._chosen, f"Pin {letter}{state}")

    def draw(
        self, pins: dict[str, Pin | None], chosen: str, metric: str, axes: tuple[str, str]
    ) -> None:
        """Draw the table and the charts of the pins, and the details of the chosen one.

        `pins` is keyed by letter. A pin is None until it has its first results.
        """
        self.layout.visible = bool(pins)
        known = {letter: pin for letter, pin in pins.items() if pin is not None}
        rows = rows_of(list(known.values()), metric, axes) if known else []
        self._headings.text = _cells_html(rows, [each.heading for each in rows], is_heading=True)
        for letter, each in self._columns.items():
            each.layout.visible = letter in pins
            if letter in known:
                position = list(known).index(letter)
                each.cells.text = _cells_html(rows, [one.cells[position] for one in rows])
            else:
                each.cells.text = "<p>…</p>"
        self._draw_details(chosen, pins.get(chosen), metric)
        waits = {letter: pin.waits for letter, pin in known.items() if pin.waits is not None}
        self._charts.draw_waits(waits)
