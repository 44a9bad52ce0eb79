"""The satellites that fly, of the fleets that were given."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

from .elements import DAY_ZERO
from .rows import SENSOR_NAMES, VIEW_NAMES
from .selection import selected
from .values import parse_walker

FLEETS = ("satellites", "alongside")
Member = dict[str, Any]


def rows_of(values: Mapping[str, Any]) -> list[Member]:
    """Of both fleets, after `only`."""
    rows = [*values.get("satellites", ()), *values.get("alongside", ())]
    return selected([rows], values["only"])[0] if "only" in values else rows


def has_element_sets(values: Mapping[str, Any]) -> bool:
    return any("set" in row for row in rows_of(values))


def has_own_sensor(member: Mapping[str, Any]) -> bool:
    return not member.keys().isdisjoint(SENSOR_NAMES)


def count_of(rows: list[Member]) -> int:
    return sum(parse_walker("walker", row["walker"]).satellites if "walker" in row else 1 for row in rows)


def day_of(start: str) -> float:
    """On the scale of an element set's epoch."""
    return (datetime.fromisoformat(start) - DAY_ZERO) / timedelta(1)


def identity(row: Member) -> Any:
    """What the sets of one satellite share. Listed with two sensors, it flies once for each."""
    elements = row["set"]
    satellite = elements.number or elements.name or elements
    return satellite if len(row) == 2 else (satellite, *map(row.get, VIEW_NAMES))


def with_nearest_sets(rows: list[Member], day: float) -> list[Member]:
    """Each satellite stays where it was first listed. Of two sets equally near, the later listed is a correction."""
    nearest: dict[Any, Member] = {}
    for index, row in enumerate(rows):
        key = identity(row) if "set" in row else (index,)
        rival = nearest.setdefault(key, row)
        if rival is not row and abs(row["set"].epoch - day) <= abs(rival["set"].epoch - day):
            nearest[key] = row
    return list(nearest.values())


def _pattern(row: Member) -> Iterator[Member]:
    first = dict(row)
    total, planes, phasing, star = parse_walker("walker", first.pop("walker"))
    spread = first.pop("raan_spread", 180 if star else 360)
    for plane in range(planes):
        raan = (row.get("raan", 0.0) + spread * plane / planes) % 360
        for slot in range(total // planes):
            phase = row.get("phase", 0.0) + 360 * (slot * planes + plane * phasing) / total
            yield first | {"raan": raan, "phase": phase % 360}


def members_of(values: Mapping[str, Any]) -> list[Member]:
    """Each has an orbit, or else a new "satrec". `start` and `drag` must not be axes. Do not change a member."""
    rows = rows_of(values)
    keys = set().union(*rows)
    if "set" in keys:
        rows = with_nearest_sets(rows, day_of(values["start"]))
    elif "walker" not in keys:
        return rows
    members: list[Member] = []
    with_drag = bool(values.get("drag") != "off")
    for row in rows:
        if "set" in row:
            members.append(member := dict(row))
            member["satrec"] = member.pop("set").satrec(with_drag)
        else:
            members += _pattern(row) if "walker" in row else [row]
    return members
