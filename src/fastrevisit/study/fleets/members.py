"""The satellites that fly, of the fleets that were given."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import timedelta
from functools import cached_property
from typing import Any

from ...readers.element_sets.element_set import DAY_ZERO
from ..labels import Moment
from ..schema.parameters import has_sun_limit
from .frames import row_of_date
from .identity import satellites_of
from .rows import SENSOR_NAMES, VIEW_NAMES
from .selection import selected

FLEETS = ("satellites", "alongside")
Member = dict[str, Any]


class Fleet:
    """A study's listed satellites: its `own`, in place of a pattern, and those `alongside`."""

    def __init__(
        self, own: list[Member], alongside: list[Member], only: Iterable[str] | None = None
    ) -> None:
        self.own = own
        self.alongside = alongside
        self._only = only

    @cached_property
    def rows(self) -> list[Member]:
        """The rows of both lists that `only` keeps."""
        rows = [*self.own, *self.alongside]
        if self._only is not None:
            (rows,) = selected([rows], self._only)
        return rows

    @cached_property
    def has_element_sets(self) -> bool:
        return any("set" in row for row in self.rows)

    @cached_property
    def has_sun_limit(self) -> bool:
        """Whether some row has a limit on the Sun of its own."""
        return has_sun_limit(set().union(*self.rows))


NO_FLEET = Fleet([], [])


def has_own_sensor(member: Mapping[str, Any]) -> bool:
    return not member.keys().isdisjoint(SENSOR_NAMES)


def count_satellites(rows: list[Member]) -> int:
    return sum(row["walker"].satellites if "walker" in row else 1 for row in rows)


def satellites_fly(count: int) -> str:
    """Return such words as "1 satellite flies" or "24 satellites fly"."""
    if count == 1:
        return "1 satellite flies"
    return f"{count:,} satellites fly"


def days_since_day_zero(start: Moment) -> float:
    """Return a moment in days since `DAY_ZERO`, which is the scale of an element set's epoch."""
    return (start.utc - DAY_ZERO) / timedelta(1)


def _flights(rows: list[Member]) -> list[Any]:
    """Return a key for each row. Of the rows that share a key, only one flies.

    A satellite flies once for each sensor that it is listed with.
    """
    satellites = iter(satellites_of([row["set"] for row in rows if "set" in row]))
    keys: list[Any] = []
    for index, row in enumerate(rows):
        if "set" not in row:
            keys.append(index)
        elif len(row) == 2:  # just its name and its set
            keys.append((next(satellites),))
        else:
            keys.append((next(satellites), *map(row.get, VIEW_NAMES)))
    return keys


def group_histories(rows: list[Member]) -> list[list[Member]]:
    """Group the rows into histories, in order of first mention. One row of each history flies.

    A history holds the element sets of one satellite with one sensor, or else one row of an orbit.
    """
    histories: dict[Any, list[Member]] = {}
    for key, row in zip(_flights(rows), rows, strict=True):
        histories.setdefault(key, []).append(row)
    return list(histories.values())


def spacecraft_of(rows: list[Member]) -> list[int]:
    """Return a spacecraft's number for each satellite that flies, in the order of `members_of`.

    Members that are one satellite with two sensors share a number.
    """
    numbers: dict[Any, int] = {}
    spacecraft: list[int] = []
    for key, row in dict(zip(_flights(rows), rows, strict=True)).items():
        if "set" in row:
            spacecraft.append(numbers.setdefault(key[0], len(spacecraft)))
        else:
            spacecraft += range(len(spacecraft), len(spacecraft) + count_satellites([row]))
    return spacecraft


def nearest_set(history: list[Member], day: float) -> Member:
    """Return the row of a history whose epoch is nearest to `day`.

    Of two sets equally near, the later listed is taken, since it is a correction.
    """
    if len(history) == 1:
        return history[0]
    return min(reversed(history), key=lambda row: abs(row["set"].epoch - day))


def count_flying(rows: list[Member]) -> int:
    return count_satellites([history[0] for history in group_histories(rows)])


def walker_members(row: Member) -> Iterator[Member]:
    """Yield a row for each satellite of a row's Walker pattern, with its own node and phase."""
    first = dict(row)
    walker = first.pop("walker")
    total = walker.satellites
    planes = walker.planes
    spread = first.pop("raan_spread", 180 if walker.star else 360)
    for plane in range(planes):
        raan = (row.get("raan", 0.0) + spread * plane / planes) % 360
        for slot in range(total // planes):
            phase = row.get("phase", 0.0) + 360 * (slot * planes + plane * walker.phasing) / total
            yield first | {"raan": raan, "phase": phase % 360}


def flying_rows(rows: list[Member], frame: str | None, start: Moment) -> list[Member]:
    """Return the rows with elements of date, and with one element set of each history."""
    rows = [row_of_date(row, frame) for row in rows]
    if not any("set" in row for row in rows):
        return rows
    day = days_since_day_zero(start)
    return [nearest_set(history, day) for history in group_histories(rows)]


def members_of(rows: list[Member], with_drag: bool) -> list[Member]:
    """Return the satellites of some flying rows, each with an orbit or else a new "satrec"."""
    if set().union(*rows).isdisjoint(("set", "walker")):
        return rows
    members: list[Member] = []
    for row in rows:
        if "set" in row:
            member = dict(row)
            member["satrec"] = member.pop("set").satrec(with_drag)
            members.append(member)
        elif "walker" in row:
            members += walker_members(row)
        else:
            members.append(row)
    return members
