"""Lengths of time as people type them: 10d, 90 min or 1h30m."""

import re
from decimal import Decimal

SPELLINGS = {
    "weeks": ("w", "wk", "week", "weeks"),
    "days": ("d", "day", "days"),
    "hours": ("h", "hr", "hrs", "hour", "hours"),
    "minutes": ("min", "mins", "minute", "minutes"),
    "seconds": ("s", "sec", "secs", "second", "seconds"),
}
_SECONDS = {"weeks": 604_800, "days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}
_UNIT_OF = {spelling: unit for unit, spellings in SPELLINGS.items() for spelling in spellings}
_PART = re.compile(r"([0-9]+(?:\.[0-9]*)?|\.[0-9]+)\s*([a-z]+)\s*")
_LONGEST_TEXT = 100


def duration_in(unit: str, text: str) -> float | None:
    """Return the length of time that a text gives, or None if it is not a length of time.

    The result is in `unit`, which is a key of `SPELLINGS`. The text must have been through `tidy`.
    """
    if len(text) > _LONGEST_TEXT or _PART.sub("", text):
        return None
    seconds = Decimal(0)  # so that 0.1d is exactly 2.4 hours
    previous = ""
    for digits, spelling in _PART.findall(text):
        if spelling == "m" and previous == "hours":  # alone, it could be months
            spelling = "min"
        part = _UNIT_OF.get(spelling)
        if part is None or (previous and _SECONDS[part] >= _SECONDS[previous]):
            return None
        seconds += Decimal(digits) * _SECONDS[part]
        previous = part
    if not previous:
        return None
    return float(seconds / _SECONDS[unit])
