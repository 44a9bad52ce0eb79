"""What a design will cost, before any is computed. The constants are generous guesses."""

from math import acos, pi, sqrt
from typing import Any

import numpy as np

from ..design.lookup import Values, greatest, labels_or_ends
from ..design.methods import may_hand_over
from ..kernels.runtime.job import WANT_ACCESS_RATE, WANT_QUANTILES, Job
from .areas import count_rows

FEWEST_CIRCLES_SEARCHED = 12
CIRCLES_SEARCHED_A_DEGREE = 2
_EARTH_RADIUS = 6378  # km
_REVOLUTIONS_A_DAY = 17  # at no altitude
_USUAL_ALTITUDE = 500.0  # km; stands in for that of a repeat cycle or a fleet


def _altitudes(values: Values) -> Any:
    if "altitude" in values:
        return labels_or_ends(values, "altitude")
    return (_USUAL_ALTITUDE,)


def _seconds_if_continuous(values: Values, job: Job, satellites: int, passes: float) -> float:
    copies = 1
    if job.needs.copies and "phase_error" in values:
        copies = satellites
    elif job.needs.copies:
        copies = len(job.fleet) or max(walker.planes for walker in labels_or_ends(values, "walker"))
    seconds = 1e-5 * job.needs.traced + 2e-7 * satellites + copies * (3e-6 + 1e-9 * passes)
    if job.needs.places:
        seconds_a_pass = 1e-8 if job.wanted else 1e-9
        seconds += np.size(values.get("longitude", 0)) * (3e-6 + seconds_a_pass * passes)
    if "lost" in values or "min_in_view" in values:
        seconds *= (greatest(values, "lost") + greatest(values, "min_in_view")) ** 2
    return seconds


def _seconds_on_grid(values: Values, job: Job, passes: float) -> float:
    if "sites" in values:  # each is a circle of its own
        longitudes = 1.0
    elif "longitude" in values:
        longitudes = np.size(values["longitude"])
    else:
        longitudes = 360 / min(labels_or_ends(values, "longitude_step"))
    highest = job.fleet["altitude"].max(initial=max(_altitudes(values)))
    horizon_angle = acos(_EARTH_RADIUS / (_EARTH_RADIUS + highest))
    accesses = passes * longitudes * horizon_angle / pi

    seconds_a_pass = 2e-5 if job.needs.traced else 1e-7
    seconds_an_access = 3e-7 if job.needs.approach_search else 3e-9
    if "lost" in values and greatest(values, "lost") > 0:
        seconds_an_access += 1e-9 * (8 + greatest(values, "lost"))
    return 1e-4 + passes * seconds_a_pass + accesses * seconds_an_access


def _seconds_a_circle(values: Values, job: Job) -> float:
    walkers = labels_or_ends(values, "walker")
    satellites = len(job.fleet) + max(walker.satellites for walker in walkers)
    days = greatest(values, "days")
    slowing = sqrt(_EARTH_RADIUS / (_EARTH_RADIUS + min(_altitudes(values)))) ** 3
    passes = satellites * (2 + days * _REVOLUTIONS_A_DAY * slowing)

    rounds = 1
    if job.wanted & WANT_QUANTILES:
        rounds += 2
    if job.wanted & WANT_ACCESS_RATE:
        rounds += 1

    allows_grid = [*labels_or_ends(values, "method")] != ["continuous"]
    if job.needs.grid or (allows_grid and may_hand_over(values)):
        return rounds * _seconds_on_grid(values, job, passes)
    return rounds * _seconds_if_continuous(values, job, satellites, passes)


def seconds_a_design(values: Values, job: Job) -> float:
    """A generous guess at the dearest cell's time on one core, to size blocks of work by."""
    seconds_a_circle = _seconds_a_circle(values, job)
    if "region" not in values:
        return seconds_a_circle
    degrees = max(region.north - region.south for region in labels_or_ends(values, "region"))
    searched = FEWEST_CIRCLES_SEARCHED + CIRCLES_SEARCHED_A_DEGREE * degrees
    return seconds_a_circle * (count_rows(values, job.wanted) + searched)
