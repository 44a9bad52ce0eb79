"""Values and parameters in words, for pictures and summaries."""

from typing import Any

from .fleets.members import count_flying, count_satellites, rows_of
from .schema.axes import coordinate_of, has_labels, is_axis
from .schema.metrics import METRICS
from .schema.parameters import PARAMETERS
from .text.labels import Labelled

_SYMBOLS = {"km": " km", "degrees": "°", "days": " days", "": ""}


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def duration(hours: float) -> str:
    """In the largest unit that keeps it whole, or else in hours."""
    if hours >= 24 and hours % 24 == 0:
        return f"{hours / 24:g} d"
    if 0 < hours < 1 / 60:
        return f"{hours * 3600:.3g} s"
    return f"{hours * 60:.3g} min" if 0 < hours < 1 else f"{hours:.4g} h"


def setting(name: str, value: Any) -> str:
    """Such as "altitude 500 km", or for an axis "altitude 500 to 800 km"."""
    parameter = PARAMETERS.get(name)
    title = "Walker" if name == "walker" else parameter.title if parameter else name
    if is_axis(value) and has_labels(value):
        value = " or ".join(coordinate_of(value))
    if isinstance(value, str | Labelled):
        return f"{title} {value}"
    number = f"{value[0]:.8g} to {value[-1]:.8g}" if is_axis(value) else f"{value:.8g}"
    return f"{title} {number}{_SYMBOLS[getattr(parameter, 'unit', '')]}"


def describe_values(values: dict[str, Any]) -> str:
    sites = [f"{len(values['sites'].names):,} sites"] if "sites" in values else []
    return capitalised(
        ", ".join([setting(name, values[name]) for name in PARAMETERS if name in values] + sites)
    )


def axis_label(name: str) -> str:
    parameter = PARAMETERS.get(name)
    unit = {"latitude": "degrees north", "longitude": "degrees east"}.get(
        name, getattr(parameter, "unit", "")
    )
    return capitalised(parameter.title if parameter else name) + (f" ({unit})" if unit else "")


def is_time(metric: str) -> bool:
    return METRICS[metric].unit == "h"


def fleet_in_words(values: dict[str, Any]) -> str:
    """How many satellites of a checked study's fleets fly; empty if there is no element set to put aside."""
    rows = rows_of(values)
    if not any("set" in row for row in rows):
        return ""
    flying = count_flying(rows)
    words = "1 satellite flies" if flying == 1 else f"{flying:,} satellites fly"
    if "satellites" not in values:
        words += " alongside the design"
    if aside := count_satellites(rows) - flying:
        words += f" ({aside:,} other element set{'s' * (aside != 1)} put aside)"
    return words
