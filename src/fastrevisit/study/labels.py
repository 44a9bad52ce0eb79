"""Values that people write as text: Walker patterns, repeat cycles, local times and moments.

Each is parsed once, where it is given. From there on the code reads its fields. Its text, or
*label*, comes back only for a dataset's coordinate, a file or a message.
"""

import re
from dataclasses import dataclass
from datetime import datetime, time
from functools import cached_property
from typing import Any

from ..errors import refuse, show
from ..text.dates import parse_moment
from ..text.spelling import tidy
from ..text.values import MOST_SATELLITES

_SECONDS_A_DAY = 86_400
_WALKER = re.compile(r"([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*(star|delta)?")
_REPEAT = re.compile(r"([0-9]{1,6})\s*/\s*([0-9]{1,5})")
_CLOCK = re.compile(r"([0-9]{1,2})(?:\s*:\s*([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?)?")


class Labelled:
    """A checked value whose `str` is its one canonical text."""

    __slots__ = ()


def plain_value(value: Any) -> Any:
    """Return a value as a user would give it: a labelled one as text, and any other as it is."""
    if isinstance(value, Labelled):
        return str(value)
    return value


def label_of(value: Any) -> str:
    """Return the text that stands for a value on an axis of labels.

    A number needs such text when it shares an axis with "sso".
    """
    if isinstance(value, float):
        return show(value)
    return str(value)


@dataclass(frozen=True)
class Walker(Labelled):
    """A Walker pattern t/p/f. A star spreads its planes over 180 degrees, and a delta over 360."""

    satellites: int
    planes: int
    phasing: int
    star: bool = False

    def __str__(self) -> str:
        pattern = f"{self.satellites}/{self.planes}/{self.phasing}"
        if self.star:
            return f"{pattern} star"
        return pattern


@dataclass(frozen=True)
class RepeatCycle(Labelled):
    """A repeat cycle: the ground track closes after so many revolutions, in so many days."""

    revolutions: int
    days: int

    def __str__(self) -> str:
        return f"{self.revolutions}/{self.days}"


@dataclass(frozen=True)
class LocalTime(Labelled):
    """A mean solar time of day."""

    seconds: int  # since midnight

    @property
    def hours(self) -> float:
        return self.seconds / 3600

    def opposite(self) -> "LocalTime":
        """Return the time twelve hours on, which is the local time of an orbit's other node."""
        return LocalTime((self.seconds + _SECONDS_A_DAY // 2) % _SECONDS_A_DAY)

    @cached_property
    def _text(self) -> str:  # cached, since every result reports it
        minutes, second = divmod(self.seconds, 60)
        hour, minute = divmod(minutes, 60)
        if second:
            return f"{hour:02}:{minute:02}:{second:02}"
        return f"{hour:02}:{minute:02}"

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Moment(Labelled):
    """A date and time, such as the start of the window or the epoch of some elements."""

    utc: datetime  # without a zone

    @cached_property
    def _text(self) -> str:  # cached, since every result reports it
        return self.utc.isoformat()

    def __str__(self) -> str:
        return self._text


def _match(pattern: re.Pattern[str], value: Any) -> re.Match[str] | None:
    if not isinstance(value, str):
        return None
    return pattern.fullmatch(tidy(value))


def parse_walker(name: str, value: Any) -> Walker:
    match = _match(_WALKER, value)
    if not match:
        form = 'must be satellites/planes/phasing, such as "24/6/1" or "24/6/2 star"'
        raise refuse(name, value, form)
    satellites = int(match[1])
    planes = int(match[2])
    phasing = int(match[3])
    if planes <= 31 and 1900 <= phasing < 2100:
        problem = "a spreadsheet seems to have made it a date; format its cells as text"
        raise refuse(name, value, problem)
    if not 1 <= satellites <= MOST_SATELLITES:
        raise refuse(name, value, f"must have from 1 to {MOST_SATELLITES:,} satellites")
    if planes == 0 or satellites % planes:
        raise refuse(name, value, f"the number of planes must divide the {satellites} satellites")
    if phasing >= planes:
        problem = f"the phasing must be from 0 to {planes - 1}, under the number of planes"
        raise refuse(name, value, problem)
    return Walker(satellites, planes, phasing, star=match[4] == "star")


def parse_repeat(name: str, value: Any) -> RepeatCycle:
    match = _match(_REPEAT, value)
    if not match or int(match[1]) == 0 or int(match[2]) == 0:
        raise refuse(name, value, 'must be revolutions/days, both over 0, such as "143/10"')
    return RepeatCycle(revolutions=int(match[1]), days=int(match[2]))


def _as_clock_text(value: Any) -> Any:
    """Return a `time` or a whole hour as text, and anything else as it is."""
    if isinstance(value, time) and value.tzinfo is None:
        return value.isoformat()
    if type(value) in (int, float) and 0 <= value <= 24 and value == int(value):
        return str(int(value))
    return value


def parse_local_time(name: str, value: Any) -> LocalTime:
    """Parse a time of day, to the second. 10.30 is refused, since it could be 10:30 or 10:18."""
    match = _match(_CLOCK, _as_clock_text(value))
    if match:
        hour, minute, second = map(float, match.groups(default="0"))
        seconds = round(3600 * hour + 60 * minute + second)
        if seconds <= _SECONDS_A_DAY:
            return LocalTime(seconds % _SECONDS_A_DAY)
    raise refuse(name, value, 'must be a time of day from "00:00" to "24:00", such as "10:30"')


def parse_utc(name: str, value: Any) -> Moment:
    return Moment(parse_moment(name, value))
