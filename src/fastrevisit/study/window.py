"""The window of a question that gives no `days`. See "The window" in docs/parameters.md."""

from collections.abc import Callable

from .fleets.members import Member
from .fleets.rows import DEFAULT_FRAME
from .schema.parameters import J2000
from .study import Study

SHORT_WINDOW = 60.0  # days, as in the source paper
YEAR = 365.0
FIVE_YEARS = 1826.25
SET_BY_THE_WINDOW = ("days", "drag")

WindowRule = Callable[[Study], float]  # from a study to its default `days`


def _limits_the_sun(study: Study) -> bool:
    return study.has_sun_limit or study.fleet.has_sun_limit


def _orbit_of(row: Member, study: Study) -> tuple[object, ...]:
    """Return something that is equal for two rows only if their planes and phases drift alike."""
    orbit = (row.get("altitude"), row.get("repeat"), row["inclination"])
    frames = (row.get("frame", row.get(DEFAULT_FRAME)),)
    if study.gives("frame") and "frame" not in row:
        frames = study.labels_or_ends("frame")
    if "epoch" in row and J2000 in frames:  # precession tilts each plane by its own amount
        return (*orbit, row.get("raan"), row["epoch"])
    return orbit


def _has_one_circular_orbit(study: Study) -> bool:
    rows = study.fleet.rows
    for name in ("eccentricity", "altitude_error"):
        if study.is_positive(name):
            return False
    if not rows:
        return True
    if study.has_pattern or any(row.get("eccentricity") for row in rows):
        return False
    return len({_orbit_of(row, study) for row in rows}) == 1


def window_of_places(study: Study) -> float:
    """Return the days that single places need. Element sets keep to the weeks around their dates.

    A track can slide so slowly that a place lies under it for months, and then in a hole.
    """
    if study.fleet.has_element_sets and not _limits_the_sun(study):
        return SHORT_WINDOW
    return YEAR


def usual_window(study: Study) -> float:
    """Return the days that a call or a sweep needs.

    On one circular orbit every revolution is the last one shifted in longitude, so a whole circle
    shows in a few weeks every gap that it will ever have.
    """
    has_clouds = study.is_positive("cloud_cover")
    hangs_on_the_date = has_clouds or study.has_stations or _limits_the_sun(study)
    if hangs_on_the_date or study.fleet.has_element_sets or not study.has_whole_circles:
        return window_of_places(study)
    if _has_one_circular_orbit(study):
        return SHORT_WINDOW
    return YEAR


def with_window(study: Study, rule: WindowRule) -> Study:
    """Return the study with the `days` that the rule gives, unless it has its own.

    In a window longer than `SHORT_WINDOW`, element sets also fly without drag, unless `drag` is
    given.
    """
    if study.gives("days"):
        return study
    days = rule(study)
    # One set's drag, held for so long, would bring down satellites that are in fact maintained.
    if days > SHORT_WINDOW and study.fleet.has_element_sets and not study.gives("drag"):
        return study.with_values(days=days, drag="off")
    return study.with_values(days=days)
