"""The window and a fleet's epochs: the default start, and notices about element sets."""

from collections.abc import Iterator, Sequence
from copy import copy
from datetime import datetime, timedelta

from ...errors import caution, show
from ...readers.element_sets.element_set import DAY_ZERO
from ..labels import Moment
from .members import Member, days_since_day_zero, nearest_set, satellites_fly
from .rows import WINDOW_START

_TRUSTED_DAYS = 30


def _start_for(row: Member) -> datetime | None:
    """Return the start that a row states, or else its epoch rounded down to the hour."""
    if WINDOW_START in row:
        return row[WINDOW_START].utc
    if "set" in row:
        milliseconds = round(row["set"].epoch * 86_400_000)  # so an epoch on the hour stays there
        epoch = DAY_ZERO + timedelta(milliseconds=milliseconds)
    elif "epoch" in row:
        epoch = row["epoch"].utc
    else:
        return None
    return epoch.replace(minute=0, second=0, microsecond=0)


def default_start(rows: list[Member]) -> Moment | None:
    """Return the latest start that any row asks for, or None if no row has a date."""
    latest = max(filter(None, map(_start_for, rows)), default=None)
    return None if latest is None else Moment(latest)


def without_window_start(rows: list[Member]) -> list[Member]:
    """Return the rows without `window_start`, which has done its work once the start is chosen."""
    kept = []
    for row in rows:
        if WINDOW_START in row:
            row = copy(row)  # which keeps its place, for messages
            del row[WINDOW_START]
        kept.append(row)
    return kept


def notice_ephemeris_types(rows: list[Member]) -> None:
    """Say how sets of a type other than 0 are flown, since tools read those types differently."""
    marked = [row for row in rows if row["set"].markings.ephemeris_type]
    if not marked:
        return
    first = marked[0]
    others = f", and {len(marked) - 1:,} more are not of type 0 either" if len(marked) > 1 else ""
    caution(
        f"{show(first['name'])} has ephemeris type {first['set'].markings.ephemeris_type}{others}. "
        "Such a set is flown as type 0, by SGP4 with Kozai's mean motion, as in Skyfield. If its "
        "maker meant Brouwer's, as some do by type 2, passes can drift by minutes a day"
    )


def _names_in(history: list[Member]) -> list[str]:
    return list(dict.fromkeys(row["name"] for row in history))


def notice_sets_put_aside(histories: list[list[Member]]) -> None:
    """Say how many element sets are put aside because their satellite flies on another.

    Different satellites that were given one number look just like one satellite's history.
    """
    count = sum(map(len, histories))
    aside = count - len(histories)
    if not aside:
        return
    names = max(map(_names_in, histories), key=len)
    if len(names) > 1:
        doubt = f"{show(names[0])} and {show(names[1])} are taken as one satellite; if they"
    else:
        doubt = "If any"
    verb = "is" if aside == 1 else "are"
    caution(
        f"{aside:,} of {count:,} element sets {verb} put aside, and "
        f"{satellites_fly(len(histories))}, each on its set nearest the start. "
        f"{doubt} are different satellites, give each its own catalogue number"
    )


def _furthest_from_epoch(
    histories: list[list[Member]], starts: Sequence[Moment], days: float
) -> Iterator[tuple[float, str]]:
    """Yield the days from a set's epoch to the further end of a window, and the set's name.

    There is a pair for each satellite in each window that may reach furthest.
    """
    openings = sorted(map(days_since_day_zero, starts))
    if all(len(history) == 1 for history in histories):  # then the outer windows reach furthest
        openings = sorted({openings[0], openings[-1]})
    for opening in openings:
        for history in histories:
            row = nearest_set(history, opening)
            epoch = row["set"].epoch
            yield max(epoch - opening, opening + days - epoch), row["name"]


def notice_old_sets(histories: list[list[Member]], starts: Sequence[Moment], days: float) -> None:
    """Warn if a window reaches too far from an element set's epoch to give real passes."""
    reach, name = max(_furthest_from_epoch(histories, starts, days))
    if reach > _TRUSTED_DAYS:
        caution(
            f"the window reaches {reach:,.1f} days from the epoch of {show(name)}. Beyond about "
            f"{_TRUSTED_DAYS} days, element sets give typical waits rather than real passes"
        )
