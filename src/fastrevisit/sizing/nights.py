"""Nights and polar winters that last too long for any design to meet the requirement."""

from typing import NamedTuple

import numpy as np

from ..kernels.geometry.sun import subsolar_point
from ..kernels.runtime.records import FIELD
from ..planner.encoding import encode_scalars
from ..study.study import Study
from .question import Question
from .samples import late_allowances

_SLACK = 2 / 60  # hours, for the equation of time and for rounding


class Night(NamedTuple):
    """How the Sun surely keeps every satellite from seeing some of the target in time."""

    latitude: float
    how_long: str

    def __str__(self) -> str:
        return f"at latitude {self.latitude:.4g}, the Sun stays outside its limits {self.how_long}"


class Nights(NamedTuple):
    """The times in the window for which no longitude of a circle can be seen, in hours."""

    daily: np.ndarray  # one around each midnight and each noon
    season: float  # the longest that lasts whole days

    @property
    def longest(self) -> float:
        return max(self.daily.max(), self.season)

    def late_hours(self, deadline: float) -> float:
        """Return for how long, at least, they make requests miss a deadline."""
        return max(np.maximum(self.daily - deadline, 0).sum(), self.season - deadline)


def _outermost_latitudes(study: Study) -> np.ndarray:
    """Return the target's furthest latitudes south and north."""
    if study.regions:
        (region,) = study.regions
        return np.array([region.south, region.north])
    latitudes = study.sites.latitudes if study.sites else study.value("latitude")
    return np.array([np.min(latitudes), np.max(latitudes)])


def _half_days(latitude: float, sin_declinations: np.ndarray, height: float) -> np.ndarray:
    """Return, for each declination, the hours from noon for which the Sun is above a height."""
    sin_latitude = np.sin(np.radians(latitude))
    needed = np.sin(np.radians(height)) - sin_latitude * sin_declinations
    swing = np.cos(np.radians(latitude)) * np.sqrt(1 - sin_declinations**2)
    return 12 * (np.arccos(np.clip(needed / swing, -1, 1)) / np.pi)


def _longest_run(is_dark: np.ndarray) -> int:
    """Return the most days in a row that are dark."""
    lit_days = np.flatnonzero(np.concatenate([[True], ~is_dark, [True]]))
    return int(np.diff(lit_days).max()) - 1


def _nights_at(study: Study, latitude: float, sin_declinations: np.ndarray) -> Nights:
    """Return the nights that lie inside the window, at every longitude of a circle.

    Each three days hold a whole one, wherever midnight falls. It counts by their longest day.
    """
    lowest = study.least("min_sun_elevation") if study.gives("min_sun_elevation") else -90.0
    highest = study.greatest("max_sun_elevation") if study.gives("max_sun_elevation") else 90.0
    outer = _half_days(latitude, sin_declinations, lowest)
    inner = _half_days(latitude, sin_declinations, highest)
    around_midnight = 24 - 2 * np.max([outer[:-2], outer[1:-1], outer[2:]], axis=0)
    around_noon = 2 * np.min([inner[:-2], inner[1:-1], inner[2:]], axis=0)
    season = 24 * (max(_longest_run(outer == 0), _longest_run(inner == 12)) - 1)
    return Nights(np.append(around_midnight, around_noon) - _SLACK, season - _SLACK)


def _too_long(question: Question, nights: dict[float, Nights]) -> Night | None:
    """Return how the nights at one of these latitudes rule out a question about one target."""
    hours, latitude = max((each.longest, latitude) for latitude, each in nights.items())
    if hours > min(question.limit, question.required.get("max_delivery_time", np.inf)):
        return Night(latitude, f"for over {np.floor(10 * hours) / 10:g} h at a time")
    window = 24 * question.study.greatest("days")
    for deadline, late_share in late_allowances(question):
        late, latitude = max((each.late_hours(deadline), at) for at, each in nights.items())
        if late > late_share * window:
            percent = np.floor(1000 * late / window) / 10
            how_long = f"so long that at least {percent:g}% of requests wait over {deadline:g} h"
            return Night(latitude, how_long)
    return None


def night_too_long(question: Question) -> Night | None:
    """Return a night that makes some place wait longer than a question allows, if one is sure.

    A fleet alongside may have no limit on the Sun, and another start may have shorter nights.
    """
    study = question.study
    days = int(study.least("days"))
    if not study.has_sun_limit or study.fleet.rows or study.is_swept("start") or days < 2:
        return None
    start = encode_scalars(study.given)[FIELD["start"]]
    sin_declinations = np.array([subsolar_point(start + day)[0] for day in range(days + 1)])
    for part in question.by_region():
        latitudes = _outermost_latitudes(part.study).tolist()
        nights = {latitude: _nights_at(study, latitude, sin_declinations) for latitude in latitudes}
        if night := _too_long(part, nights):
            return night
    return None
