"""Looking up parsed values, with their defaults filled in."""

from typing import Any

from .schema.axes import (
    has_labels,
    is_axis,
)
from .schema.parameters import PARAMETERS

# Parsed values by name, with only what was given: scalars, axes, and lists such as "satellites".
Values = dict[str, Any]
_INSTANTANEOUS_SENSORS = frozenset(("swath", "min_incidence", "max_incidence"))
_DEFAULTS = {name: (parameter.default,) for name, parameter in PARAMETERS.items()}


def value_of(values: Values, name: str) -> Any:
    """A parameter's value or axis, with its default filled in."""
    if name == "ltan" and "ltdn" in values:
        import numpy as np

        opposite = [ltdn.opposite() for ltdn in labels_or_ends(values, "ltdn")]
        return np.array(opposite, dtype=object) if is_axis(values["ltdn"]) else opposite[0]
    return values.get(name, PARAMETERS[name].default)


def labels_or_ends(values: Values, name: str) -> Any:
    """A parameter's labels, or the least and the greatest of its numbers."""
    if name not in values:
        return _DEFAULTS[name]
    if not is_axis(value := values[name]):
        return (value,)
    return value.tolist() if has_labels(value) else value[[0, -1]].tolist()


def is_instantaneous(values: Values) -> bool:
    return not _INSTANTANEOUS_SENSORS.isdisjoint(values)
