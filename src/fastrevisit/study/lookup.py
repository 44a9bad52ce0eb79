"""Looking up parsed values, with their defaults filled in."""

from typing import Any

from .schema.axes import has_labels, is_axis
from .schema.parameters import ERRORS, PARAMETERS

# Parsed values by name, with only what was given: scalars, axes, and lists such as "satellites".
Values = dict[str, Any]
_INSTANTANEOUS_SENSORS = frozenset(("swath", "min_incidence", "max_incidence"))
_DEFAULTS = {name: (parameter.default,) for name, parameter in PARAMETERS.items()}


def value_of(values: Values, name: str) -> Any:
    """A parameter's value or axis, with its default filled in."""
    if name != "ltan" or "ltdn" not in values:
        return values.get(name, PARAMETERS[name].default)
    if not is_axis(values["ltdn"]):
        return values["ltdn"].opposite()
    import numpy as np

    return np.array([ltdn.opposite() for ltdn in values["ltdn"]], dtype=object)


def labels_or_ends(values: Values, name: str) -> Any:
    """All of a parameter's labels, or the least and the greatest of its numbers."""
    if name not in values:
        return _DEFAULTS[name]
    value = values[name]
    if not is_axis(value):
        return (value,)
    if has_labels(value):
        return value.tolist()
    return value[[0, -1]].tolist()


def greatest(values: Values, name: str) -> float:
    """Of a parameter that is a number."""
    return max(labels_or_ends(values, name))


def has_errors(values: Values) -> bool:
    return any(greatest(values, name) > 0 for name in ERRORS if name in values)


def is_instantaneous(values: Values) -> bool:
    return not _INSTANTANEOUS_SENSORS.isdisjoint(values)
