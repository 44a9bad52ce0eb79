"""Axes of a sweep: from ranges, lists and arrays to sorted, clean values, and back to ranges."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from ...errors import InputError, located, refuse, show
from ...text.coordinates import has_hemisphere
from ...text.spelling import key_name
from ...text.values import parse_count
from ..labels import label_of, plain_value
from ..regions.region import distinct_regions, is_geometry
from .kinds import SSO, Area, Number, Parameter

LONGEST_AXIS = 10_000_000
Axis = np.ndarray  # of float64, or else of objects: words and labelled values


def is_axis(value: object) -> bool:
    return isinstance(value, np.ndarray)


def has_labels(axis: Axis) -> bool:
    return axis.dtype.kind in "UO"


def coordinate_of(value: Any) -> Any:
    """Return a value or an axis as a dataset holds it: numbers as they are, the rest as text."""
    if is_axis(value) and has_labels(value):
        return np.array([label_of(item) for item in value])
    return plain_value(value)


def is_one_area(parameter: Parameter, value: object) -> bool:
    """Return whether a value is one geometry given for a region, and so is not an axis."""
    return isinstance(parameter, Area) and is_geometry(value)


def is_collection(value: Any) -> bool:
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str | bytes)
        and getattr(value, "ndim", 1) != 0
    )


def _too_long(name: str, value: object, count: object) -> InputError:
    problem = f"that is {count} values, and an axis can have {LONGEST_AXIS:,}"
    return refuse(name, value, f"{problem}; use a larger step or a shorter range")


def _decimal_places(number: Decimal) -> int:
    return max(0, -int(number.normalize().as_tuple().exponent))


def _stepped_range(name: str, shown: object, start: float, stop: float, step: float) -> Axis:
    """Return the values from `start` to `stop`, a `step` apart. Errors quote `shown`.

    They are counted in decimal, so that the stop is met exactly and a step of 0.1 gives 0.3.
    """
    first = Decimal(repr(start))
    last = Decimal(repr(stop))
    stride = Decimal(repr(step))
    if stride == 0 or (last - first) * stride < 0:
        raise refuse(name, shown, "the step must lead from start to stop")
    steps = (last - first) / stride
    if steps >= 10**18:
        raise _too_long(name, shown, f"{steps:.1e}")
    if steps >= LONGEST_AXIS:
        raise _too_long(name, shown, f"{steps + 1:,.0f}")

    # A step such as 1/3 falls short of the stop by rounding alone.
    count = int(steps + Decimal("1e-9")) + 1
    decimals = max(_decimal_places(first), _decimal_places(stride))
    if decimals > 12 or abs(stride) > 10**6:
        return np.clip(start + step * np.arange(count), min(start, stop), max(start, stop))
    whole_numbers = np.arange(count, dtype=float)
    whole_numbers *= float(stride.scaleb(decimals))
    whole_numbers += float(first.scaleb(decimals))
    return whole_numbers / 10.0**decimals


def _without_rounding_noise(values: Axis) -> Axis:
    """Remove the noise of `arange` and `linspace`, if all values are short decimals but for it."""
    noise = 2e-12 * np.abs(values).max()

    def are_short(some: Axis, decimals: int) -> bool:
        return np.abs(some.round(decimals) - some).max() <= noise

    for decimals in range(10):
        if 10.0**-decimals < 200 * noise:
            break
        if are_short(values[:64], decimals) and are_short(values, decimals):  # the first is quick
            return values.round(decimals) + 0.0
    return values + 0.0


def _range_from_table(parameter: Number, table: Mapping[Any, Any], shown: object) -> Axis:
    """Return the axis for a table of a start, a stop, and a step or a number of values.

    Errors quote `shown`.
    """
    name = parameter.name
    parts = {key_name(str(key)): value for key, value in table.items()}
    has_repeated_key = len(parts) != len(table)
    if has_repeated_key or set(parts) not in ({"start", "stop", "step"}, {"start", "stop", "num"}):
        problem = f"a range needs start, stop, and either step or num, not {show(list(parts))}"
        raise refuse(name, shown, problem)
    with located("in a range (start:stop:step)"):
        start = parameter.parse(parameter.read_number(parts["start"]))
        stop = parameter.parse(parameter.read_number(parts["stop"]))
    if "step" in parts:
        step = replace(parameter, name=f"{name} step").read_number(parts["step"])
        return _stepped_range(name, shown, start, stop, step)
    fewest = 1 if start == stop else 2
    count = parse_count(f"{name} num", parts["num"], LONGEST_AXIS, least=fewest)
    return _without_rounding_noise(np.linspace(start, stop, count))


def is_range(parameter: Parameter, value: object) -> bool:
    if not isinstance(parameter, Number):
        return False
    return isinstance(value, Mapping) or (isinstance(value, str) and ":" in value)


def _expand_range(parameter: Any, value: Any) -> Axis:
    if isinstance(value, Mapping):
        return _range_from_table(parameter, value, value)
    parts = value.split(":")
    if len(parts) != 3:
        raise refuse(parameter.name, value, "a range is start:stop:step, such as 300:900:5")
    start, stop, step = parts
    if parameter.name in ("latitude", "longitude") and has_hemisphere(step):
        problem = "colons make a range, start:stop:step; write one angle as 40.4N or 40°24'N"
        raise refuse(parameter.name, value, problem)
    return _range_from_table(parameter, {"start": start, "stop": stop, "step": step}, value)


def _numeric_array(parameter: Number, value: Any) -> Axis | None:
    """Return a `range` or an array of numbers as an axis, with no loop in Python.

    Return None for any other value.
    """
    if isinstance(value, range) and value:
        start = parameter.parse(value[0])
        stop = parameter.parse(value[-1])
        return np.linspace(start, stop, len(value)).round()
    dtype = getattr(value, "dtype", None)
    is_numeric = getattr(dtype, "kind", "O") in "iuf"
    if not is_numeric or np.ma.is_masked(value) or not len(value):
        return None
    if len(value) > LONGEST_AXIS:
        raise _too_long(parameter.name, value, f"{len(value):,}")

    array = np.asarray(value)
    if array.dtype.kind == "f" and array.itemsize < 8:
        array = array.astype(str)  # so that float32(97.4) means 97.4
    array = array.astype(float)
    for extreme in (array.min(), array.max()):
        if not np.isfinite(extreme):
            parameter.parse(extreme)  # which refuses it
    return _without_rounding_noise(array)


def _rounded_to_label(inclination: float | str) -> float | str:
    """Round an inclination to the digits of its label, since beside "sso" it is stored as one."""
    if inclination == SSO:
        return SSO
    return float(label_of(inclination))


def _from_items(parameter: Parameter, value: Any) -> Axis:
    is_data_array = hasattr(value, "dims")
    iterable = np.asarray(value) if is_data_array else value
    items = list(islice(iterable, LONGEST_AXIS + 1))
    if len(items) > LONGEST_AXIS:
        raise _too_long(parameter.name, value, f"over {LONGEST_AXIS:,}")
    if not items:
        raise refuse(parameter.name, value, "an axis needs at least one value")
    values: list[Any] = []
    for item in items:
        if is_range(parameter, item):
            values += _expand_range(parameter, item).tolist()
        else:
            values.append(parameter.parse(item))
        if len(values) > LONGEST_AXIS:
            raise _too_long(parameter.name, value, f"over {LONGEST_AXIS:,}")
    if isinstance(parameter, Area):
        return np.array(distinct_regions(values), dtype=object)
    if isinstance(parameter, Number) and SSO not in values:
        return _without_rounding_noise(np.array(values))
    if isinstance(parameter, Number):
        values = [_rounded_to_label(item) for item in values]
    return np.array(list(dict.fromkeys(values)), dtype=object)


def parse_scalar_or_axis(parameter: Parameter, value: Any) -> Any:
    """Parse a parameter's value as a single value, or as an axis if it is a range or a list.

    On an axis, numbers come out sorted, labels in the order given, and neither is repeated.
    """
    axis: Axis | None = None
    if is_range(parameter, value):
        axis = _expand_range(parameter, value)
    elif is_one_area(parameter, value) or not is_collection(value) or isinstance(value, Mapping):
        return parameter.parse(value)
    elif getattr(value, "ndim", 1) != 1:
        raise refuse(parameter.name, value, f"an axis has one dimension, not {value.ndim}")
    elif isinstance(parameter, Number):
        axis = _numeric_array(parameter, value)
    if axis is None:
        axis = _from_items(parameter, value)
    if has_labels(axis):
        return axis
    if not (axis[1:] > axis[:-1]).all():
        axis = np.unique(axis)
    # Counts must all be whole. Other numbers are in range if their ends are.
    to_check = axis if getattr(parameter, "is_count", False) else axis[[0, -1]]
    for number in to_check:
        parameter.parse(number)
    return axis


def range_or_list(parameter: Parameter, axis: Axis) -> Any:
    """Return an axis as a range that gives exactly its values if there is one, else as a list."""
    if isinstance(parameter, Number) and axis.dtype.kind == "f" and len(axis) > 4:
        start = float(axis[0])
        stop = float(axis[-1])
        step = float(f"{(stop - start) / (len(axis) - 1):.12g}")
        for table in (
            {"start": start, "stop": stop, "step": step},
            {"start": start, "stop": stop, "num": len(axis)},
        ):
            if np.array_equal(_range_from_table(parameter, table, table), axis):
                return table
    return coordinate_of(axis).tolist()
