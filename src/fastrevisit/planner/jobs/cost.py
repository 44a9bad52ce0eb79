"""What a design will cost, before any is computed. The constants are generous guesses.

They may be a thousand times too high, since they allow for the worst that a design might need.
solving/estimate.py measures a sweep's real speed.
"""

from math import acos, pi, sqrt
from typing import Any

import numpy as np

from ...kernels.runtime.job import Job
from ...kernels.runtime.work import WANT_ACCESS_RATE, WANT_QUANTILES
from ...study.lookup import Values, greatest, labels_or_ends
from ...study.methods import may_hand_over
from ...study.schema.parameters import has_target
from ...units import EARTH_RADIUS
from ..places.areas import count_rows

FEWEST_CIRCLES_SEARCHED = 12
CIRCLES_SEARCHED_A_DEGREE = 2
CIRCLES_A_ROW_OF_AN_OUTLINE = 6  # the continuous method meets each stretch of a coast apart
DELIVERY_ROUNDS = 3  # the grid's waits for a delivery cost as much as so many rounds of looks
MOST_REVOLUTIONS_A_DAY = 17  # at no altitude
GROWS_WITH = ("walker", "days")  # a design's time may be in proportion to their first fields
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
    horizon_angle = acos(EARTH_RADIUS / (EARTH_RADIUS + highest))
    accesses = passes * longitudes * horizon_angle / pi

    seconds_a_pass = 2e-5 if job.needs.traced else 1e-7
    seconds_an_access = 3e-7 if job.needs.approach_search else 3e-9
    if "lost" in values and greatest(values, "lost") > 0:
        seconds_an_access += 1e-9 * (8 + greatest(values, "lost"))
    return 1e-4 + passes * seconds_a_pass + accesses * seconds_an_access


def _satellites_and_passes(values: Values, job: Job) -> tuple[int, float]:
    walkers = labels_or_ends(values, "walker")
    satellites = len(job.fleet) + max(walker.satellites for walker in walkers)
    days = greatest(values, "days")
    slowing = sqrt(EARTH_RADIUS / (EARTH_RADIUS + min(_altitudes(values)))) ** 3
    return satellites, satellites * (2 + days * MOST_REVOLUTIONS_A_DAY * slowing)


def _seconds_for_contacts(values: Values, job: Job) -> float:
    satellites, passes = _satellites_and_passes(values, job)
    seconds_a_pass = 2e-5 if job.needs.redraw_patches else 4e-7
    return len(job.stations) * (1e-5 * satellites + passes * seconds_a_pass)


def _seconds_a_circle(values: Values, job: Job) -> float:
    satellites, passes = _satellites_and_passes(values, job)
    seconds = _seconds_for_looks(values, job, satellites, passes)
    if job.needs.stations_or_clouds:
        seconds += DELIVERY_ROUNDS * _seconds_on_grid(values, job, passes)
    return seconds


def _seconds_for_looks(values: Values, job: Job, satellites: int, passes: float) -> float:
    rounds = 1
    if job.wanted & WANT_QUANTILES:
        rounds += 2
    if job.wanted & WANT_ACCESS_RATE:
        rounds += 1

    allows_grid = [*labels_or_ends(values, "method")] != ["continuous"]
    if job.needs.grid or (allows_grid and may_hand_over(values)):
        return rounds * _seconds_on_grid(values, job, passes)
    return rounds * _seconds_if_continuous(values, job, satellites, passes)


def _count_circles(values: Values, job: Job) -> float:
    if "region" not in values:
        return 1
    degrees = max(region.north - region.south for region in labels_or_ends(values, "region"))
    searched = FEWEST_CIRCLES_SEARCHED + CIRCLES_SEARCHED_A_DEGREE * degrees
    rows = count_rows(values, job.wanted)
    if job.needs.places:
        rows *= CIRCLES_A_ROW_OF_AN_OUTLINE
    return rows + searched


def seconds_a_design(values: Values, job: Job) -> float:
    """Guess generously at the dearest cell's time on one core."""
    seconds = 0.0
    if job.needs.stations_or_clouds:
        seconds += _seconds_for_contacts(values, job)
    if has_target(values):
        seconds += _count_circles(values, job) * _seconds_a_circle(values, job)
    return seconds
