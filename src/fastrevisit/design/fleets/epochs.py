"""The window beside the epochs of element sets."""

from collections.abc import Sequence
from datetime import timedelta

from ..text.errors import caution, show
from ..text.labels import Moment
from .elements import DAY_ZERO
from .members import Member, days_since_day_zero, nearest_set

_TRUSTED_DAYS = 30


def default_start(rows: list[Member]) -> Moment:
    newest = max(row["set"].epoch for row in rows)
    moment = DAY_ZERO + timedelta(
        milliseconds=round(newest * 86_400_000)
    )  # an epoch on the hour stays there
    return Moment(moment.replace(minute=0, second=0, microsecond=0))


def notice_sets_put_aside(histories: list[list[Member]]) -> None:
    """Different satellites that were given one number look just like one satellite's history."""
    count = sum(map(len, histories))
    aside = count - len(histories)
    if not aside:
        return
    flying = "1 satellite flies" if len(histories) == 1 else f"{len(histories):,} satellites fly"
    names = max(
        (list(dict.fromkeys(row["name"] for row in history)) for history in histories), key=len
    )
    which = (
        f"{show(names[0])} and {show(names[1])} are taken as one satellite; if they"
        if names[1:]
        else "If any"
    )
    caution(
        f"{aside:,} of {count:,} element sets {'is' if aside == 1 else 'are'} put aside, and {flying}, each on "
        f"its set nearest the start. {which} are different satellites, give each its own catalogue number"
    )


def notice_old_sets(histories: list[list[Member]], starts: Sequence[Moment], days: float) -> None:
    firsts = sorted(map(days_since_day_zero, starts))
    has_history = any(len(history) > 1 for history in histories)
    reach, name = max(
        (max(row["set"].epoch - first, first + days - row["set"].epoch), row["name"])
        for first in (firsts if has_history else {firsts[0], firsts[-1]})
        for row in (nearest_set(history, first) for history in histories)
    )
    if reach > _TRUSTED_DAYS:
        caution(
            f"the window reaches {reach:,.1f} days from the epoch of {show(name)}. Beyond about {_TRUSTED_DAYS} days, "
            'element sets give typical waits rather than real passes; for maintained orbits, set drag to "off"'
        )
