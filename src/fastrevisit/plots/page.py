"""A sweep as one HTML page that needs no server and no network."""

from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from bokeh import models
from bokeh.document import Document
from bokeh.embed import file_html
from bokeh.events import DocumentReady
from bokeh.resources import INLINE

from ..study.wording import axis_label, unit_after
from ..text.paths import replacing
from .canvas import REQUIREMENT_COLOUR
from .curves import LINE_COLOURS
from .page_panels import curves_panel, map_panel, names_along
from .page_parts import VEILED, legend_html, map_keys
from .stack import Stack, choose_stack
from .view import View, is_numeric

_MARK_SIGNS = "▼▲✕■◆"  # for each of MARKS
# On a map the pointer names a cell, and on curves the point that it is over does.
_HOVER = """
const cell = special_vars.image_index ? special_vars.image_index.flat_index : value
const at = shown.data.first[0] + cell, {values, marks, meets} = store.data
if (format === "x") return columns[cell % columns.length]
if (format === "row") return rows[Math.floor(cell / columns.length)]
if (format === "meets") return meets[at] ? "met" : "not met"
return marks[at] ? words[marks[at] - 1] : Number(values[at].toPrecision(5)) + unit
"""


def _text(text: str, **styles: str) -> Any:
    return models.Div(
        text=text, render_as_text=True, disable_math=True, margin=(2, 8), styles=styles
    )


def _control(axis: xr.DataArray, start: int) -> Any:
    """Return a slider or a menu for an axis.

    Its value is a position on the axis, since the axis's steps may be uneven.
    """
    names = names_along(axis)
    common: dict[str, Any] = {
        "title": axis_label(str(axis.name)),
        "name": axis.name,
        "width": 240,
        "margin": (4, 12),
    }
    if not is_numeric(axis):
        options: Any = [(str(position), name) for position, name in enumerate(names)]
        return models.Select(options=options, value=str(start), **common)
    words = models.CustomJSTickFormatter(
        args={"names": names}, code="return names[Math.round(tick)]"
    )
    return models.Slider(start=0, end=len(names) - 1, step=1, value=start, format=words, **common)


def _curve_keys(view: View) -> list[tuple[str, str]]:
    sign = '<b style="color: {1}">{0}</b>'.format
    colours = len(LINE_COLOURS)
    keys = [
        (sign("●" if row < colours else "○", LINE_COLOURS[row % colours]), name)
        for row, name in enumerate(view.series)
        if name
    ]
    keys += [
        (sign(_MARK_SIGNS[mark], "#555555"), view.mark_names[mark]) for mark in view.present_marks()
    ]
    if view.requirement is None:
        return keys
    return [*keys, (sign("—", REQUIREMENT_COLOUR), view.requirement_label())]


def _hover(view: View, renderers: Any, sources: dict[str, Any]) -> Any:
    names = {
        "columns": names_along(view.x),
        "rows": view.series if view.y is None else names_along(view.y),
    }
    words = {"words": list(view.mark_names), "unit": unit_after(view.metric)}
    field = "@cell" if view.y is None else "@cover"
    parts = [(axis_label(str(view.x.name)), "x")]
    if view.y is not None:
        parts.append((axis_label(str(view.y.name)), "row"))
    elif any(view.series):
        parts.append(("Curve", "row"))
    parts.append((view.label, "value"))
    if view.requirement is not None:
        parts.append(("Requirement", "meets"))
    return models.HoverTool(
        renderers=renderers,
        tooltips=[(label, f"{field}{{{part}}}") for label, part in parts],
        formatters={field: models.CustomJSHover(args=sources | names | words, code=_HOVER)},
    )


def _document(stack: Stack) -> Document:
    view = stack.view
    columns: dict[str, Any] = {
        "values": view.values.astype(np.float32),
        "marks": view.marks.astype(np.uint8),
    }
    if view.requirement is not None:  # decided here, before the values are rounded
        columns["meets"] = view.meets().astype(np.uint8)
    sources = {
        "store": models.ColumnDataSource(
            {name: column.ravel() for name, column in columns.items()}
        ),
        "shown": models.ColumnDataSource({"first": []}, name="shown"),
    }
    if view.y is None:
        panel, hovered, drawing = curves_panel(view)
        keys = _curve_keys(view)
    else:
        panel, hovered, drawing = map_panel(view)
        keys = map_keys(view)
    panel.add_tools(_hover(view, hovered, sources))
    controls = [_control(axis, start) for axis, start in stack.controls]
    shape = {"lengths": [axis.size for axis, _ in stack.controls], "size": view.values[0].size}
    show = models.CustomJS(
        args=sources | drawing | shape | {"controls": controls, "veil": VEILED},
        code=files(__package__).joinpath("page.js").read_text("utf-8"),
        module=True,
    )
    for control in controls:
        control.js_on_change("value", show)
    parts = [
        _text(view.title, **{"font-size": "20px", "font-weight": "bold"}),
        _text(view.subtitle, color="#444444"),
    ]
    if controls:
        parts.append(
            models.Row(children=controls, sizing_mode="stretch_width", styles={"flex-wrap": "wrap"})
        )

    parts += [panel, models.Div(text=legend_html(keys), disable_math=True, align="center")]
    document = Document()
    document.add_root(
        models.Column(children=parts, sizing_mode="stretch_both", styles={"padding": "10px 14px"})
    )
    document.js_on_event(DocumentReady, show)
    return document


def save_page(dataset: xr.Dataset, options: dict[str, Any], path: Path) -> None:
    stack = choose_stack(dataset, options)
    page = file_html(_document(stack), INLINE, stack.view.title)
    with replacing(path) as draft:
        draft.write_text(page, "utf-8", errors="replace")
