"""The window beside the epochs of element sets."""

from collections.abc import Sequence
from datetime import timedelta

from .elements import DAY_ZERO
from .errors import caution, show
from .members import Member, day_of, identity, with_nearest_sets

_TRUSTED_DAYS = 30


def default_start(rows: list[Member]) -> str:
    newest = max(row["set"].epoch for row in rows)
    moment = DAY_ZERO + timedelta(milliseconds=round(newest * 86_400_000))  # an epoch on the hour stays there
    return moment.replace(minute=0, second=0, microsecond=0).isoformat()


def notice_shared_numbers(rows: list[Member]) -> None:
    """Made-up constellations often give every satellite one number, and would fly as one satellite."""
    seen: dict[tuple[object, float], Member] = {}
    for row in rows:
        other = seen.setdefault((identity(row), row["set"].epoch), row)
        if other is not row and _orbit(other) != _orbit(row):
            caution(
                f"{show(row['name'])} has two different element sets for one epoch, and only one flies; "
                "if they are different satellites, give each its own catalogue number"
            )
            return


def _orbit(row: Member) -> list[float]:
    satrec = row["set"].satrec()
    return [round(angle, 2) for angle in (satrec.inclo, satrec.nodeo, satrec.argpo + satrec.mo)]


def notice_old_sets(rows: list[Member], starts: Sequence[str], days: float) -> None:
    firsts = sorted(map(day_of, starts))
    has_history = len(set(map(identity, rows))) < len(rows)
    reach, name = max(
        (max(row["set"].epoch - first, first + days - row["set"].epoch), row["name"])
        for first in (firsts if has_history else {firsts[0], firsts[-1]})
        for row in (with_nearest_sets(rows, first) if has_history else rows)
    )
    if reach > _TRUSTED_DAYS:
        caution(
            f"the window reaches {reach:,.1f} days from the epoch of {show(name)}. Beyond about {_TRUSTED_DAYS} days, "
            'element sets give typical waits rather than real passes; for maintained orbits, set drag to "off"'
        )
