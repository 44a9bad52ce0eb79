"""Dates and times as people write them. One that could mean two moments is refused.

General date parsers guess at such text, and `datetime.fromisoformat` reads a zone or 10.30 as
another time.
"""

import re
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

from ..errors import InputError, refuse
from .spelling import tidy

# The formula for the Sun's position holds between these years.
FIRST_YEAR = 1950
LAST_YEAR = 2150

# Not from `calendar`, whose names follow the locale.
_MONTHS = (
    "january february march april may june july august september october november december".split()
)
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split()

_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d(T([01]\d|2[0-3]):\d\d(:\d\d(\.\d+)?)?)?", re.ASCII)
_YEAR = r"(?P<year>\d{4})"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_NAME = r"(?P<month>[a-z]{3,9})"
_DATES = (
    r"(?P<iso>\d{4}-w\d\d(?:-\d)?|\d{4}w\d\d\d?|\d{8})",
    rf"{_YEAR}[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)日?",
    rf"(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?{_YEAR}",
    rf"{_DAY}[-/. ]*{_NAME}[-/., ]*{_YEAR}",
    rf"{_NAME}[-/. ]*{_DAY}[-/., ]+{_YEAR}",
    rf"{_YEAR}[-/. ]*{_NAME}[-/. ]*{_DAY}",
)
_TIME = (
    r"(?: at |, | t ?|\D)(?P<hour>\d\d|\d(?=:| ?[ap]))"
    r"(?:(?P<colon>:?)(?P<minute>\d\d)"
    r"(?:(?P=colon)(?P<second>\d\d)(?:[.,:](?P<fraction>\d+))?)?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
    r" ?(?:z|(?:utc|gmt)?(?:(?P<sign>[+-])(?P<zone>\d\d?(?::?[0-5]\d){0,2}))?)"
)


def _number_of_name(word: str, names: list[str]) -> int:
    """Return the position, from 1, of the first name that a word abbreviates."""
    return [name.startswith(word) for name in names].index(True) + 1


def _date_in_either_order(year: int, first: int, second: int) -> date:
    """Return the date whose day and month are these two numbers, or refuse it as ambiguous."""
    if first != second and max(first, second) <= 12:
        day_first = date(year, second, first)
        month_first = date(year, first, second)
        raise InputError(
            "the day and the month are ambiguous; write the ISO date, "
            f'"{day_first}" or "{month_first}"'
        )
    return date(year, month=min(first, second), day=max(first, second))


def _date_of(parts: dict[str, str]) -> date:
    """Return the date that the named groups of one of the `_DATES` describe."""
    if "iso" in parts:
        return date.fromisoformat(parts["iso"].upper())
    year = int(parts["year"])
    if "first" in parts:
        return _date_in_either_order(year, int(parts["first"]), int(parts["second"]))
    if parts["month"].isdigit():
        month = int(parts["month"])
    else:
        month = _number_of_name(parts["month"], _MONTHS)
    return date(year, month, int(parts["day"]))


def _split_date(text: str) -> tuple[date, str]:
    """Return the date at the start of a text, and the rest of the text."""
    for form in _DATES:
        match = re.match(rf"{form}(?!\d)", text)
        if match:
            return _date_of(match.groupdict()), text[match.end() :]
    raise ValueError(text)


def _refuse_two_meanings(day: date, rest: str) -> None:
    """Refuse the text after a date if it could be read in two ways, as "+02" and "10.30" can."""
    if re.fullmatch(r" ?[+-](0\d|1[0-4])(:?\d\d)?", rest):
        raise InputError(
            f'that could be a time or a zone; write the time after a T, as in "{day}T00:00+02:00"'
        )
    if re.match(r"\D+\d\d?(:?\d\d)?[.,]\d|[^t\d]+\d\d-\d\d(?![:\d])", rest):
        raise InputError(
            f'write the hours, minutes and seconds with colons, as in "{day}T10:30:00"'
        )


def _zone_offset(sign: str, zone: str) -> timedelta:
    digits = zone.replace(":", "")
    if len(digits) % 2:  # the hour has one digit
        digits = "0" + digits
    digits = digits.ljust(6, "0")
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:4]), seconds=int(digits[4:]))
    if offset > timedelta(hours=14):
        raise InputError("no time zone is over 14 hours from UTC")
    if sign == "-":
        return -offset
    return offset


def _since_midnight_utc(rest: str) -> timedelta:
    """Parse the time and zone that follow a date, as the time since that date's midnight UTC."""
    if rest.strip() in ("", "z", "utc", "gmt"):
        return timedelta()
    match = re.fullmatch(_TIME, rest)
    if not match:
        raise ValueError(rest)
    hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
    if match["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(rest)
        hour %= 12
        if match["half"] == "p":
            hour += 12
    microseconds = int((match["fraction"] or "").ljust(6, "0")[:6])
    clock = timedelta(hours=hour, minutes=minute, seconds=second, microseconds=microseconds)
    if max(minute, second) > 59 or clock > timedelta(days=1):
        raise ValueError(rest)
    if match["zone"]:
        return clock - _zone_offset(match["sign"], match["zone"])
    return clock


@lru_cache(maxsize=256)  # a loop over designs gives the same start each time
def _from_text(text: str) -> datetime:
    if _PLAIN_ISO.fullmatch(text):  # the usual form, and much quicker
        return datetime.fromisoformat(text)
    text = " ".join(tidy(text).split())
    if len(text) > 80:
        raise ValueError(text)
    weekday = re.match(r"((?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)[., ]+", text)
    if weekday:
        text = text[weekday.end() :]
    day, rest = _split_date(text)
    if weekday and _number_of_name(weekday[1], _WEEKDAYS) != day.isoweekday():
        raise InputError(f"{day} is a {_WEEKDAYS[day.weekday()].title()}")
    _refuse_two_meanings(day, rest)
    return datetime.combine(day, time()) + _since_midnight_utc(rest)


def _in_utc(value: Any) -> datetime:
    if isinstance(value, str):
        return _from_text(value)
    if not isinstance(value, date):
        raise ValueError(value)
    moment = datetime.fromisoformat(value.isoformat())  # a plain datetime, whatever the subclass
    if moment.tzinfo:
        return moment.astimezone(UTC).replace(tzinfo=None)
    return moment


def parse_moment(name: str, value: Any) -> datetime:
    """Parse a date or a time as a datetime in UTC that has no zone.

    A value that is given without a zone is taken to be in UTC.
    """
    try:
        moment = _in_utc(value)
    except InputError as error:
        raise refuse(name, value, str(error)) from None
    except (ValueError, OverflowError):
        problem = (
            'must be an ISO date or time, such as "2027-06-01T10:30:00+02:00", or a date such as '
            '"21 Jun 2027"'
        )
        raise refuse(name, value, problem) from None
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise refuse(name, value, f"must be in the years {FIRST_YEAR} to {LAST_YEAR}")
    return moment
