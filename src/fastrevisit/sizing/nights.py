"""Nights and polar winters that are longer than the requirement, so that no design can meet it."""

from typing import NamedTuple

import numpy as np

from ..kernels.geometry.sun import subsolar_point
from ..kernels.runtime.records import FIELD
from ..planner.encoding import encode_scalars
from ..study.study import Study
from ..study.window import YEAR
from .question import Question

_SLACK = 2 / 60  # hours, for the equation of time and for rounding


class Night(NamedTuple):
    """A time for which the Sun surely keeps every satellite from seeing some of the target."""

    hours: float
    latitude: float

    def __str__(self) -> str:
        return (
            f"at latitude {self.latitude:.4g}, the Sun stays outside its limits for over "
            f"{np.floor(10 * self.hours) / 10:g} h at a time"
        )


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


def _longest_night(study: Study, latitude: float, sin_declinations: np.ndarray) -> float:
    """Return the hours of a night that lies inside the window, at every longitude of a circle.

    Each three days hold a whole one, wherever midnight falls. It counts by their longest day.
    """
    lowest = study.least("min_sun_elevation") if study.gives("min_sun_elevation") else -90.0
    highest = study.greatest("max_sun_elevation") if study.gives("max_sun_elevation") else 90.0
    outer = _half_days(latitude, sin_declinations, lowest)
    inner = _half_days(latitude, sin_declinations, highest)
    around_midnight = 24 - 2 * np.max([outer[:-2], outer[1:-1], outer[2:]], axis=0)
    around_noon = 2 * np.min([inner[:-2], inner[1:-1], inner[2:]], axis=0)
    season = 24 * (max(_longest_run(outer == 0), _longest_run(inner == 12)) - 1)
    return max(around_midnight.max(), around_noon.max(), season) - _SLACK


def night_too_long(question: Question) -> Night | None:
    """Return a night that is longer than a question allows any place to wait, if one is sure.

    A fleet alongside may have no limit on the Sun, and another start may have shorter nights.
    """
    study = question.study
    days = int(min(study.least("days"), YEAR + 1))
    if not study.has_sun_limit or study.fleet.rows or study.is_swept("start") or days < 2:
        return None
    start = encode_scalars(study.given)[FIELD["start"]]
    sin_declinations = np.array([subsolar_point(start + day)[0] for day in range(days + 1)])
    for part in question.by_region():
        limit = min(part.limit, question.required.get("max_delivery_time", np.inf))
        night = max(
            Night(_longest_night(study, latitude, sin_declinations), latitude)
            for latitude in _outermost_latitudes(part.study).tolist()
        )
        if night.hours > limit:
            return night
    return None
