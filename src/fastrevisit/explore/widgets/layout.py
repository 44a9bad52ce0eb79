"""Where the parts of the page go. Pins lie beside the map on a wide screen, and else below it."""

from typing import Any

from bokeh.layouts import column, row

TEMPLATE = """
{% block postamble %}
<style>html, body { font-family: Helvetica, Arial, sans-serif; }</style>
{% endblock %}
"""
_WIDE = "@media (min-width: 1800px)"
_MAIN = f"""
:host {{ overflow: hidden auto; min-width: 0 }}
{_WIDE} {{ :host {{ flex-direction: row !important; gap: 14px !important }} }}
"""
# Under the map there is room for the pins' first rows, and the rest is a scroll away.
_MAP = f"""
:host {{ flex: 1 0 max(100% - 205px, 440px) !important; min-width: 0; height: auto !important }}
{_WIDE} {{ :host {{ flex: 1 1 0 !important }} }}
"""
_PINS = f"""
:host {{ flex: none !important; flex-wrap: wrap !important; gap: 10px !important; max-width: 100% }}
{_WIDE} {{ :host {{ flex-flow: column nowrap !important; height: 100%; overflow: hidden auto }} }}
"""


def arrange(controls: Any, around_the_map: list[Any], pins: Any) -> Any:
    controls.update(sizing_mode="stretch_height", styles={"overflow": "hidden auto"})
    middle = column(*around_the_map, sizing_mode="stretch_both", stylesheets=[_MAP])
    pins.stylesheets = [_PINS]
    main = column(middle, pins, sizing_mode="stretch_both", stylesheets=[_MAIN])
    return row(controls, main, sizing_mode="stretch_both", spacing=10, styles={"padding": "10px"})
