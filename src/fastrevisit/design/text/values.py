"""Parsers for single values. Each returns one canonical form, or raises InputError."""

import math
import re
from datetime import time
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from .errors import refuse
from .spelling import tidy

MOST_SATELLITES = 100_000

UNIT_SPELLINGS = {
    "km": ("km",),
    "metres": ("m", "meter", "meters", "metre", "metres"),
    "radians": ("rad", "radian", "radians"),
    "degrees": ("°", "º", "deg", "degree", "degrees"),
    "days": ("d", "day", "days"),
    "hours": ("h", "hr", "hour", "hours"),
    "": (),
}
_NUMBER = re.compile(r"([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?)\s*(.*)", re.DOTALL)
_WALKER = re.compile(r"([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*(star|delta)?")
_REPEAT = re.compile(r"([0-9]{1,6})\s*/\s*([0-9]{1,5})")
_CLOCK = re.compile(r"([0-9]{1,2})(?:\s*:\s*([0-5][0-9])(?::([0-5][0-9]))?)?")


def unwrapped(value: Any) -> Any:
    """The plain Python value inside a NumPy scalar, or an array with no dimensions."""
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
    return scalar.item() if isinstance(scalar, np.generic) else scalar


def parse_number(name: str, value: Any, unit: str = "") -> float:
    value = unwrapped(value)
    in_unit = f" in {unit}" if unit else ""
    if isinstance(value, str):
        match = _NUMBER.fullmatch(tidy(value))
        if match and re.match(r",\s?[0-9]", match[2]):
            raise refuse(
                name, value, "a comma is ambiguous here; write one number, with a decimal point"
            )
        if not match or (match[2] and match[2] not in UNIT_SPELLINGS[unit]):
            raise refuse(name, value, f"must be a number{in_unit}")
        number = float(match[1])
    elif isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise refuse(name, value, f"must be a number{in_unit}")
    else:
        try:
            number = float(value)
        except (OverflowError, ValueError):
            number = math.nan
    if not math.isfinite(number):
        raise refuse(name, value, f"must be a finite number{in_unit}")
    return number + 0.0  # no negative zero


def parse_count(name: str, value: Any, most: int, least: int = 1) -> int:
    number = parse_number(name, value)
    if not (least <= number <= most and number.is_integer()):
        raise refuse(name, value, f"must be a whole number from {least} to {most:,}")
    return int(number)


def parse_text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise refuse(name, value, "must be text, in quotes")
    if re.search("[\0\ud800-\udfff]", value):
        raise refuse(name, value, "holds a character that is not text")
    return value


def parse_word(name: str, value: Any, words: tuple[str, ...]) -> str:
    value = unwrapped(value)
    if not isinstance(value, str) or tidy(value) not in words:
        raise refuse(name, value, f"must be one of {', '.join(words)}")
    return tidy(value)


class Walker(NamedTuple):
    satellites: int
    planes: int
    phasing: int
    star: bool

    def __str__(self) -> str:
        return f"{self.satellites}/{self.planes}/{self.phasing}" + (" star" if self.star else "")


def parse_walker(name: str, value: Any) -> Walker:
    match = _WALKER.fullmatch(tidy(value)) if isinstance(value, str) else None
    if not match:
        raise refuse(
            name, value, 'must be satellites/planes/phasing, such as "24/6/1" or "24/6/2 star"'
        )
    total, planes, phasing = (int(part) for part in match.groups()[:3])
    if not 1 <= total <= MOST_SATELLITES:
        raise refuse(name, value, f"must have from 1 to {MOST_SATELLITES:,} satellites")
    if planes == 0 or total % planes:
        raise refuse(name, value, f"the number of planes must divide the {total} satellites")
    if phasing >= planes:
        raise refuse(
            name, value, f"the phasing must be from 0 to {planes - 1}, under the number of planes"
        )
    return Walker(total, planes, phasing, match[4] == "star")


def parse_repeat(name: str, value: Any) -> tuple[int, int]:
    match = _REPEAT.fullmatch(tidy(value)) if isinstance(value, str) else None
    if not match or int(match[1]) == 0 or int(match[2]) == 0:
        raise refuse(name, value, 'must be revolutions/days, both over 0, such as "143/10"')
    return int(match[1]), int(match[2])


def parse_clock(name: str, value: Any) -> int:
    """Seconds since midnight. A fraction is refused, since 10.30 could be 10:30 or 10:18."""
    text = value
    if isinstance(value, time) and value.tzinfo is None:
        text = value.isoformat("seconds")
    elif type(value) in (int, float) and 0 <= value <= 24 and value == int(value):
        text = str(int(value))
    match = _CLOCK.fullmatch(tidy(text)) if isinstance(text, str) else None
    seconds = (
        sum(int(part or 0) * 60 ** (2 - place) for place, part in enumerate(match.groups()))
        if match
        else -1
    )
    if not 0 <= seconds <= 86400:
        raise refuse(name, value, 'must be a time of day from "00:00" to "24:00", such as "10:30"')
    return seconds % 86400


def clock_text(seconds: int) -> str:
    hours, minutes, rest = seconds // 3600 % 24, seconds // 60 % 60, seconds % 60
    return f"{hours:02}:{minutes:02}" + (f":{rest:02}" if rest else "")
