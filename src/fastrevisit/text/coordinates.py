"""Latitudes and longitudes as people write them: -3.7, 3.7W, W 3°42', 3 42 0 W or -3:42:00."""

import re
from typing import Any

from ..errors import refuse
from .spelling import tidy
from .values import parse_number

_HEMISPHERES = {"latitude": ("n", "s"), "longitude": ("e", "w")}
_HEMISPHERE = r"north|south|east|west|[nsew]"
_PART = r"[0-9]+(?:\.[0-9]*)?|\.[0-9]+"
_DECIMAL = re.compile(rf"[+-]?(?:{_PART})(?:e[+-]?[0-9]+)?")
_ANGLE = re.compile(
    rf"""(?P<before>{_HEMISPHERE})?\ ?(?P<sign>[+-])?\ ?(?P<degrees>{_PART})
    (?:(?:\ ?(?:°|degrees?|deg|d|:|-)\ ?|\ )(?P<minutes>{_PART})
        (?:\ ?m\ ?(?P<lettered>{_PART})\ ?s  # after an m, the s is for seconds and not for south
        |(?:\ ?[':-]\ ?|\ )(?P<seconds>{_PART})\ ?(?:"|'')?
        |\ ?['m]?)
    |\ ?(?:°|degrees?|deg)?)
    \ ?(?P<after>{_HEMISPHERE})?""",
    re.VERBOSE,
)
_MARKS = str.maketrans("º˚′’‘´″”“\N{EN DASH},", "°°''''\"\"\"-.")
_LONGEST_TEXT = 60
_HAS_SIDE = re.compile(rf"^(?:{_HEMISPHERE})(?![a-z])|(?<![a-z])(?:{_HEMISPHERE})$")
_RANGE_OR_LIST = re.compile(r"[:,]|[0-9°]\s?[-\N{EN DASH}]")


def parse_coordinate(name: str, value: Any) -> float:
    """Parse a "latitude" as degrees north, or a "longitude" as degrees east.

    `name` says which of the two the value is. The range is not checked.
    """
    if not isinstance(value, str):
        return parse_number(name, value, "degrees")
    text = " ".join(tidy(value).translate(_MARKS).split())
    match = None
    if len(text) <= _LONGEST_TEXT:
        if _DECIMAL.fullmatch(text):
            return parse_number(name, float(text), "degrees")
        match = _ANGLE.fullmatch(text)

    positive, negative = _HEMISPHERES[name]
    if not match or (match["before"] and match["after"]):
        letter = negative.upper()
        problem = f"must be in degrees, such as -40.5, 40.5 {letter} or 40°30'00\"{letter}"
        raise refuse(name, value, problem)
    side = (match["before"] or match["after"] or "")[:1]
    if side not in ("", positive, negative):
        problem = f"{side.upper()} is not a side of a {name}; latitude and longitude look swapped"
        raise refuse(name, value, problem)
    has_minus = match["sign"] == "-"
    if side and has_minus:
        raise refuse(name, value, f"has both a minus sign and {side.upper()}; keep one")

    parts = [part for part in match.group("degrees", "minutes", "lettered", "seconds") if part]
    if any("." in part for part in parts[:-1]) or any(float(part) > 60 for part in parts[1:]):
        problem = "minutes and seconds go up to 60, and only the last part may have a fraction"
        raise refuse(name, value, problem)
    degrees = sum(float(part) / 60**place for place, part in enumerate(parts))
    if side == negative or has_minus:
        degrees = -degrees
    return degrees + 0.0  # no negative zero


def has_hemisphere(text: str) -> bool:
    """Return whether the text starts or ends with a hemisphere, such as N or west."""
    return bool(_HAS_SIDE.search(tidy(text)))


def is_marked_coordinate(value: Any) -> bool:
    """Return whether a value is text such as 40N or 40°24', which cannot be a range or a list."""
    if not isinstance(value, str):
        return False
    text = tidy(value)
    has_mark = has_hemisphere(text) or "°" in text.translate(_MARKS)
    return has_mark and not _RANGE_OR_LIST.search(text)
