"""What a design will cost, before any is computed. The constants are generous guesses.

They may be a thousand times too high, since they allow for the worst that a design might need.
solving/estimate.py measures a sweep's real speed.
"""

from math import acos, pi, sqrt
from typing import Any

import numpy as np

from ...kernels.runtime.job import Job
from ...kernels.runtime.work import WANT_ACCESS_RATE, WANT_QUANTILES, WANT_WORST_SAMPLE
from ...study.methods import may_hand_over
from ...study.study import Study
from ...units import EARTH_RADIUS
from ..places.areas import count_rows

FEWEST_CIRCLES_SEARCHED = 12
CIRCLES_SEARCHED_A_DEGREE = 2
CIRCLES_A_ROW_OF_AN_OUTLINE = 6  # the continuous method meets each stretch of a coast apart
DELIVERY_ROUNDS = 3  # the grid's waits for a delivery cost as much as so many rounds of looks
PERCENTILE_ROUNDS = 2  # and so does the worst sample
MOST_REVOLUTIONS_A_DAY = 17  # at no altitude
GROWS_WITH = ("walker", "days")  # a design's time may be in proportion to their first fields
_USUAL_ALTITUDE = 500.0  # km; stands in for that of a repeat cycle or a fleet


def _altitudes(study: Study) -> Any:
    if study.gives("altitude"):
        return study.labels_or_ends("altitude")
    return (_USUAL_ALTITUDE,)


def _seconds_if_continuous(study: Study, job: Job, satellites: int, passes: float) -> float:
    copies = 1
    if job.needs.copies and study.gives("phase_error"):
        copies = satellites
    elif job.needs.copies:
        copies = len(job.fleet) or max(walker.planes for walker in study.labels_or_ends("walker"))
    seconds = 1e-5 * job.needs.traced + 2e-7 * satellites + copies * (3e-6 + 1e-9 * passes)
    if job.needs.places:
        seconds_a_pass = 1e-8 if job.wanted else 1e-9
        seconds += np.size(study.value("longitude")) * (3e-6 + seconds_a_pass * passes)
    if job.needs.spans:
        seconds += np.size(study.value("longitude")) * (1e-4 + 1e-8 * passes)
    if study.gives("lost") or study.gives("min_in_view"):
        seconds *= (study.greatest("lost") + study.greatest("min_in_view")) ** 2
    return seconds


def _seconds_on_grid(study: Study, job: Job, passes: float) -> float:
    if study.sites:  # each is a circle of its own
        longitudes = 1.0
    elif study.has_longitudes:
        longitudes = np.size(study.value("longitude"))
    else:
        longitudes = 360 / study.least("longitude_step")
    highest = job.fleet["altitude"].max(initial=max(_altitudes(study)))
    horizon_angle = acos(EARTH_RADIUS / (EARTH_RADIUS + highest))
    accesses = passes * longitudes * horizon_angle / pi

    seconds_a_pass = 2e-5 if job.needs.traced else 1e-7
    seconds_an_access = 3e-7 if job.needs.approach_search else 3e-9
    if study.has_losses:
        seconds_an_access += 1e-9 * (8 + study.greatest("lost"))
    return 1e-4 + passes * seconds_a_pass + accesses * seconds_an_access


def _satellites_and_passes(study: Study, job: Job) -> tuple[int, float]:
    walkers = study.labels_or_ends("walker")
    satellites = len(job.fleet) + max(walker.satellites for walker in walkers)
    days = study.greatest("days")
    slowing = sqrt(EARTH_RADIUS / (EARTH_RADIUS + min(_altitudes(study)))) ** 3
    return satellites, satellites * (2 + days * MOST_REVOLUTIONS_A_DAY * slowing)


def _seconds_for_contacts(study: Study, job: Job) -> float:
    satellites, passes = _satellites_and_passes(study, job)
    seconds_a_pass = 2e-5 if job.needs.redraw_patches else 4e-7
    return len(job.stations) * (1e-5 * satellites + passes * seconds_a_pass)


def _seconds_a_circle(study: Study, job: Job) -> float:
    """Guess the seconds that one design takes on one circle of latitude, with its deliveries."""
    satellites, passes = _satellites_and_passes(study, job)
    seconds = _seconds_for_looks(study, job, satellites, passes)
    if job.needs.stations_or_clouds:
        seconds += DELIVERY_ROUNDS * _seconds_on_grid(study, job, passes)
    if job.wanted & WANT_WORST_SAMPLE:
        seconds += PERCENTILE_ROUNDS * _seconds_on_grid(study, job, passes)
    return seconds


def _seconds_for_looks(study: Study, job: Job, satellites: int, passes: float) -> float:
    rounds = 1
    if job.wanted & WANT_QUANTILES:
        rounds += 2
    if job.wanted & WANT_ACCESS_RATE:
        rounds += 1

    allows_grid = [*study.labels_or_ends("method")] != ["continuous"]
    # A search in time gives the longest wait, and all the results of a site.
    searches_suffice = not study.counts_in_view and (job.wanted == 0 or study.has_longitudes)
    if job.needs.grid or (allows_grid and may_hand_over(study) and not searches_suffice):
        return rounds * _seconds_on_grid(study, job, passes)
    return rounds * _seconds_if_continuous(study, job, satellites, passes)


def _count_circles(study: Study, job: Job) -> float:
    """Guess how many circles of latitude are solved for one design, as rows and in a search."""
    if not study.regions:
        return 1
    degrees = max(region.north - region.south for region in study.regions)
    searched = FEWEST_CIRCLES_SEARCHED + CIRCLES_SEARCHED_A_DEGREE * degrees
    rows = count_rows(study, job.wanted)
    if job.needs.places:
        rows *= CIRCLES_A_ROW_OF_AN_OUTLINE
    return rows + searched


def seconds_a_design(study: Study, job: Job) -> float:
    """Guess generously at the dearest cell's time on one core."""
    seconds = 0.0
    if job.needs.stations_or_clouds:
        seconds += _seconds_for_contacts(study, job)
    if study.has_target:
        seconds += _count_circles(study, job) * _seconds_a_circle(study, job)
    return seconds
