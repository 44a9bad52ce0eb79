"""The window of a question that gives no `days`. See "The window" in docs/parameters.md."""

from collections.abc import Callable

from .fleets.members import Member, rows_of
from .fleets.rows import DEFAULT_FRAME
from .lookup import Values, greatest, labels_or_ends
from .schema.parameters import J2000, has_stations, has_sun_limit

SHORT_WINDOW = 60.0  # days, as in the source paper
YEAR = 365.0
FIVE_YEARS = 1826.25
SET_BY_THE_WINDOW = ("days", "drag")

WindowRule = Callable[[Values], float]  # from a question's values to its default `days`


def _has_sets(rows: list[Member]) -> bool:
    return any("set" in row for row in rows)


def _limits_the_sun(values: Values, rows: list[Member]) -> bool:
    return has_sun_limit(values) or any(map(has_sun_limit, rows))


def has_whole_circles(values: Values) -> bool:
    """Return whether the target has every longitude of each of its latitudes."""
    if "region" in values:
        return all(region.is_band for region in labels_or_ends(values, "region"))
    return "latitude" in values and "longitude" not in values


def _orbit_of(row: Member, values: Values) -> tuple[object, ...]:
    """Return something that is equal for two rows only if their planes and phases drift alike."""
    orbit = (row.get("altitude"), row.get("repeat"), row["inclination"])
    frames = (row.get("frame", row.get(DEFAULT_FRAME)),)
    if "frame" in values and "frame" not in row:
        frames = labels_or_ends(values, "frame")
    if "epoch" in row and J2000 in frames:  # precession tilts each plane by its own amount
        return (*orbit, row.get("raan"), row["epoch"])
    return orbit


def _has_one_circular_orbit(values: Values, rows: list[Member]) -> bool:
    for name in ("eccentricity", "altitude_error"):
        if name in values and greatest(values, name) > 0:
            return False
    if not rows:
        return True
    if "satellites" not in values or any(row.get("eccentricity") for row in rows):
        return False
    return len({_orbit_of(row, values) for row in rows}) == 1


def window_of_places(values: Values) -> float:
    """Return the days that single places need. Element sets keep to the weeks around their dates.

    A track can slide so slowly that a place lies under it for months, and then in a hole.
    """
    rows = rows_of(values)
    if _has_sets(rows) and not _limits_the_sun(values, rows):
        return SHORT_WINDOW
    return YEAR


def usual_window(values: Values) -> float:
    """Return the days that a call or a sweep needs.

    On one circular orbit every revolution is the last one shifted in longitude, so a whole circle
    shows in a few weeks every gap that it will ever have.
    """
    rows = rows_of(values)
    has_clouds = "cloud_cover" in values and greatest(values, "cloud_cover") > 0
    hangs_on_the_date = has_clouds or has_stations(values) or _limits_the_sun(values, rows)
    if hangs_on_the_date or _has_sets(rows) or not has_whole_circles(values):
        return window_of_places(values)
    if _has_one_circular_orbit(values, rows):
        return SHORT_WINDOW
    return YEAR


def fill_window(values: Values, rule: WindowRule) -> None:
    """Give the values the rule's `days`, unless they have their own."""
    if "days" in values:
        return
    values["days"] = rule(values)
    # One set's drag, held for so long, would bring down satellites that are in fact maintained.
    if values["days"] > SHORT_WINDOW and _has_sets(rows_of(values)):
        values.setdefault("drag", "off")
