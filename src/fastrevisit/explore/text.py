"""Words on the page. Whatever a user wrote goes through here, so it is never markup."""

from html import escape
from typing import Any

from bokeh.models import Button, Div

PROBLEM_STYLE = {"color": "#b3261e"}
NOTICE_STYLE = {"color": "#8a5a00"}
_BARE = ".bk-btn { padding: 0; border: none; font-size: 17px; color: #666 }"


def note(name: str, styles: dict[str, Any] | None = None, margin: Any = (2, 5)) -> Div:
    """Return an element for a line of text, which stays hidden while it is empty."""
    styles = {"overflow-wrap": "anywhere", **(styles or {})}
    return Div(
        css_classes=[name],
        styles=styles,
        margin=margin,
        disable_math=True,
        visible=False,
        sizing_mode="stretch_width",
    )


def write(div: Div, text: str) -> None:
    div.update(text=escape(text), visible=bool(text))


def cross(name: str, meaning: str, width: int) -> Button:
    """Return a small button for removing what it stands beside."""
    button = Button(label="×", width=width, margin=0, align="center", css_classes=[name])
    button.update(stylesheets=[_BARE], html_attributes={"title": meaning})
    return button


def faded(is_stale: bool) -> dict[str, str]:
    """Return the style that fades a stale part of the page, or that restores a fresh one.

    The opacity is always stated, since Bokeh keeps a style that is only dropped.
    """
    return {"opacity": "0.35" if is_stale else "1"}
