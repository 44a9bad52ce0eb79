"""Dates and times as people write them, through dateutil.

dateutil guesses at text that could mean two moments, so the guards here refuse such text.
"""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import Any

from ..errors import InputError, refuse
from .spelling import tidy

# The formula for the Sun's position holds between these years.
FIRST_YEAR = 1950
LAST_YEAR = 2150

_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d(T([01]\d|2[0-3]):\d\d(:\d\d(\.\d+)?)?)?", re.ASCII)
_WHOLE_ISO_DATE = re.compile(r"\d{4}-?(\d\d-?\d\d|W\d\d(-?\d)?|(?<=-)\d{3})(?!\d)")
_WORD_OR_NUMBER = r"[-/., ]*+(?:(?!(?<= )\d\d?:)\d++(?:ST|ND|RD|TH)?|[A-Z]{3,}+)"  # but no hour
# A date is three of those, after any day of the week. The rest is its time.
_PARTS = re.compile(
    r"(?:(?P<weekday>MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*[., ]+)?"
    rf"(?P<day>{_WHOLE_ISO_DATE.pattern}|(?:{_WORD_OR_NUMBER}){{3}})(?P<rest>.*)"
)
_TIME = re.compile(
    r"(?: AT |, | T ?|\D)(?P<clock>\d\d?(?::\d\d){0,2}|\d{4}|\d{6})(?:[.,:](?P<fraction>\d+))?"
    r"(?: ?(?P<half>[AP])\.?M\.?)? ?"
    r"(?:Z|(?:UTC|GMT)?(?P<zone>[+-][\d:]+)?)"
)
_CJK_MARKS = str.maketrans("年月", "--", "日")


def _parse_day(text: str) -> date:
    from dateutil.parser import isoparse, parse

    if _WHOLE_ISO_DATE.fullmatch(text):
        return isoparse(text).date()
    # In 21/06/27, any number could be the year.
    if not re.search(r"^\d{4}(?!\d)|(?<!\d)\d{4}$", text):
        raise ValueError(text)
    # A part that is missing would come from the default.
    day, again = (parse(text, default=datetime(2000, n, n)).date() for n in (1, 3))
    if day != again:
        raise ValueError(text)
    day_first = parse(text, dayfirst=True).date()
    if day_first != day and not text[:4].isdigit():
        problem = "the day and the month are ambiguous; write the ISO date"
        raise InputError(f'{problem}, "{day_first}" or "{day}"')
    return day


def _refuse_two_meanings(day: date, rest: str) -> None:
    """Refuse the text after a date if it could be read in two ways, as "+02" and "10.30" can."""
    if re.fullmatch(r" ?[+-](0\d|1[0-4])(:?\d\d)?", rest):
        raise InputError(
            f'that could be a time or a zone; write the time after a T, as in "{day}T00:00+02:00"'
        )
    if re.match(r"\D+\d\d?(:?\d\d)?[.,]\d|[^T\d]+\d\d-\d\d(?![:\d])", rest):
        raise InputError(
            f'write the hours, minutes and seconds with colons, as in "{day}T10:30:00"'
        )


def _at_time(day: date, rest: str) -> datetime:
    """Return a day with the time and the zone that follow it.

    dateutil never sees a zone's name, since it drops CET and turns UTC+2 into UTC-2.
    """
    from dateutil.parser import isoparse, parse

    time = _TIME.fullmatch("T00" if rest.strip() in ("", "Z", "UTC", "GMT") else rest)
    if not time:
        raise ValueError(rest)
    if time["fraction"] and len(time["clock"]) < 6:  # of a minute or an hour
        raise ValueError(rest)
    fraction = f".{time['fraction']}" if time["fraction"] else ""
    half = f" {time['half']}M " if time["half"] else ""
    text = f"{day}T{time['clock']}{fraction}{half}{time['zone'] or ''}"
    with suppress(ValueError):
        return isoparse(text)  # which alone takes 24:00
    return parse(text)


@lru_cache(maxsize=256)  # a loop over designs gives the same start each time
def _from_text(text: str) -> datetime:
    if _PLAIN_ISO.fullmatch(text):  # the usual form, which need not wait for an import
        return datetime.fromisoformat(text)
    text = " ".join(tidy(text).upper().translate(_CJK_MARKS).split())
    parts = _PARTS.fullmatch(text) if len(text) <= 80 else None
    if not parts:
        raise ValueError(text)
    day = _parse_day(parts["day"])
    weekday = day.ctime()[:3]  # in English, whatever the locale
    if parts["weekday"] not in (None, weekday.upper()):
        raise InputError(f"{day} is a {day:%A}")
    _refuse_two_meanings(day, parts["rest"])
    moment = _at_time(day, parts["rest"])
    if abs(moment.utcoffset() or timedelta()) > timedelta(hours=14):
        raise InputError("no time zone is over 14 hours from UTC")
    return moment


def _in_utc(value: Any) -> datetime:
    if isinstance(value, str):
        moment = _from_text(value)
    elif isinstance(value, date):
        moment = datetime.fromisoformat(value.isoformat())  # a plain one, whatever the subclass
    else:
        raise ValueError(value)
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
