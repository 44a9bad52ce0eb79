"""A limit on the Sun makes the wait follow the seasons, and the default window sees only one."""

from collections.abc import Callable
from math import inf

from .fleets.members import has_element_sets, rows_of
from .lookup import Values, labels_or_ends
from .schema.parameters import PARAMETERS, has_sun_limit
from .text.errors import InputError, caution, without_notices

YEAR = 365.0  # days
NOTABLY_WORSE = 1.1
MOST_SETS = 2000  # a year of more would take over a gigabyte that nobody asked for


def sees_one_season(values: Values) -> bool:
    """Whether the Sun matters and no window was chosen.

    Ask before element sets have given a `start` of their own.
    """
    if "days" in values or "start" in values:
        return False
    return has_sun_limit(values) or any(map(has_sun_limit, rows_of(values)))


def _over_a_year(values: Values) -> Values:
    sets = sum("set" in row for row in rows_of(values))
    if sets > MOST_SETS:
        raise InputError(f"there are {sets:,} element sets")
    year = values | {"days": YEAR}
    if sets:
        year["drag"] = "off"  # or a decay would be blamed on the Sun
    # Another season's Sun may cut a pass.
    if tuple(labels_or_ends(year, "method")) == ("continuous",):
        del year["method"]
    return year


def _hours(wait: float) -> str:
    if wait >= 100:
        return f"{wait:,.0f} h"
    return f"{wait:.3g} h"


def check_a_year(
    values: Values,
    longest_wait: Callable[[Values], float],
    subject: str,
    usual: float,
    requirement: float = inf,
) -> None:
    """Give a notice if a year's longest wait is notably worse, or misses a requirement.

    Waits are in hours. The answer that was asked for stands, whatever becomes of this.
    """
    days = PARAMETERS["days"].default
    one_season = f"the default window of {days:g} days sees the Sun of one season only"
    remedy = f"For every season, give days={YEAR:g}"
    try:
        with without_notices():
            yearly = longest_wait(_over_a_year(values))
    except (InputError, MemoryError) as error:
        reason = str(error) or "out of memory"
        caution(f"{one_season}, and a year was not checked: {reason}. {remedy}")
        return
    if yearly > NOTABLY_WORSE * usual or yearly > requirement >= usual:
        year = "a year without drag" if has_element_sets(values) else "a year"
        outcome = "is not covered" if yearly == inf else f"waits {_hours(yearly)}"
        contrast = f"In it {subject} waits {_hours(usual)}, but over {year} it {outcome}"
        caution(f"{one_season}. {contrast}. {remedy}")
