"""Parsers for single values. Each returns one canonical form, or raises InputError."""

import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from ..errors import refuse
from . import durations
from .spelling import tidy

MOST_SATELLITES = 100_000

UNIT_SPELLINGS = {
    "km": ("km",),
    "metres": ("m", "meter", "meters", "metre", "metres"),
    "radians": ("rad", "radian", "radians"),
    "degrees": ("°", "º", "deg", "degree", "degrees"),
    "percent": ("%", "pct", "percent", "percentage"),
    **durations.SPELLINGS,
    "": (),
}
_NUMBER = re.compile(r"([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?)\s*(.*)", re.DOTALL)


def unwrapped(value: Any) -> Any:
    """Return the plain Python value inside a NumPy scalar, or in an array with no dimensions.

    Any other value is returned as it is.
    """
    if getattr(value, "ndim", None) != 0 or not hasattr(value, "dtype"):
        return value
    import numpy as np

    if np.ma.is_masked(value):
        return math.nan
    scalar = np.asarray(value)[()]
    if value.dtype.kind == "f":
        return float(str(scalar))  # so that float32(97.4) means 97.4
    if value.dtype.kind in "Mm":
        return str(scalar)
    if isinstance(scalar, np.generic):
        return scalar.item()
    return scalar


def is_flat_list(value: Any) -> bool:
    """Return whether a value has items along one dimension, as a list or a generator does.

    So does an array of one dimension. Text and mappings do not count.
    """
    if isinstance(value, str | bytes | Mapping):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) == 1


def _number_in_text(name: str, text: str, unit: str) -> float:
    match = _NUMBER.fullmatch(tidy(text))
    if match and (not match[2] or match[2] in UNIT_SPELLINGS[unit]):
        return float(match[1])
    if match and re.match(r",\s?[0-9]", match[2]):
        problem = "a comma is ambiguous here; write one number, with a decimal point"
        raise refuse(name, text, problem)
    if unit not in durations.SPELLINGS:
        raise refuse(name, text, f"must be a number{_in(unit)}")
    number = durations.duration_in(unit, tidy(text))
    if number is None:
        raise refuse(name, text, f"must be a number in {unit}, or a time such as 10d, 12h or 90min")
    return number


def _in(unit: str) -> str:
    return f" in {unit}" if unit else ""


def parse_number(name: str, value: Any, unit: str = "") -> float:
    value = unwrapped(value)
    if isinstance(value, str):
        number = _number_in_text(name, value, unit)
    elif isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise refuse(name, value, f"must be a number{_in(unit)}")
    else:
        try:
            number = float(value)
        except (OverflowError, ValueError):
            number = math.nan
    if not math.isfinite(number):
        raise refuse(name, value, f"must be a finite number{_in(unit)}")
    return number + 0.0  # no negative zero


def is_percentage(value: Any) -> bool:
    return isinstance(value, str) and tidy(value).endswith("%")


def parse_share(name: str, value: Any) -> float:
    """Parse a share, given as a number or as a percentage such as "60%". The range is unchecked."""
    if is_percentage(value):
        return parse_number(name, tidy(value).removesuffix("%")) / 100
    return parse_number(name, value)


def parse_count(name: str, value: Any, most: int, least: int = 1, unit: str = "") -> int:
    if type(value) is int and least <= value <= most:
        return value  # the usual case, which a single call should not wait for
    number = parse_number(name, value, unit)
    if not (least <= number <= most and number.is_integer()):
        raise refuse(name, value, f"must be a whole number from {least} to {most:,}")
    return int(number)


def parse_text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise refuse(name, value, "must be text, in quotes")
    if re.search("[\0\ud800-\udfff]", value):
        raise refuse(name, value, "holds a character that is not text")
    return value


def parse_name(name: str, value: Any) -> str:
    """Parse a name, which is text or else a whole number that serves as one."""
    if type(value) is int:
        return str(value)
    return parse_text(name, value)


def parse_word(name: str, value: Any, words: tuple[str, ...]) -> str:
    value = unwrapped(value)
    if isinstance(value, str):
        typed = tidy(value)
        for word in words:
            if typed == word.lower():
                return word
    raise refuse(name, value, f"must be one of {', '.join(words)}")
