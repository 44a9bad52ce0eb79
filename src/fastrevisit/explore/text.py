"""Words on the page. Whatever a user wrote goes through here, so it is never markup."""

from html import escape
from typing import Any

from bokeh.models import Div

PROBLEM_STYLE = {"color": "#b3261e"}


def note(name: str, styles: dict[str, Any] | None = None, margin: Any = (2, 5)) -> Div:
    """Hidden while it is empty."""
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


def faded(is_stale: bool) -> dict[str, str]:
    """Bokeh keeps a style that is only dropped."""
    return {"opacity": "0.35" if is_stale else "1"}
