"""What a design will cost, before any is computed."""

from math import acos, pi, sqrt

import numpy as np

from ..design.lookup import Values, labels_or_ends
from ..design.schema.parameters import has_sun_limit
from ..kernels.runtime.job import WANT_ACCESS_RATE, WANT_QUANTILES, Job
from .areas import count_rows

CIRCLES_SEARCHED_A_DEGREE = 2


def _most_copies(values: Values, job: Job) -> float:
    return len(job.fleet) or max(walker.planes for walker in labels_or_ends(values, "walker"))


def _seconds_a_circle(values: Values, job: Job) -> float:
    satellites = len(job.fleet) + max(
        walker.satellites for walker in labels_or_ends(values, "walker")
    )
    altitudes = labels_or_ends(values, "altitude") if "altitude" in values else (500.0,)
    passes = satellites * (
        2 + max(labels_or_ends(values, "days")) * 17 * sqrt(6378 / (6378 + min(altitudes))) ** 3
    )
    repeats = 1 + 2 * bool(job.wanted & WANT_QUANTILES) + bool(job.wanted & WANT_ACCESS_RATE)
    if not job.needs.grid and (
        not has_sun_limit(values) or [*labels_or_ends(values, "method")] == ["continuous"]
    ):
        copies = _most_copies(values, job) if job.needs.copies else 1
        return repeats * (
            1e-5 * job.needs.traced + 2e-7 * satellites + copies * (3e-6 + 1e-9 * passes)
        )
    sites = (
        np.size(values["longitude"])
        if "longitude" in values
        else 360 / min(labels_or_ends(values, "longitude_step"))
    )
    sites = 1 if "sites" in values else sites
    accesses = (
        passes
        * sites
        * acos(6378 / (6378 + job.fleet["altitude"].max(initial=max(altitudes))))
        / pi
    )
    searching = job.needs.approach_search
    return repeats * (
        1e-4
        + passes * (2e-5 if job.needs.traced else 1e-7)
        + accesses * (3e-7 if searching else 3e-9)
    )


def seconds_a_design(values: Values, job: Job) -> float:
    """A generous guess at the dearest cell's time on one core, to size blocks of work by."""
    if "region" not in values:
        return _seconds_a_circle(values, job)
    searched = max(
        (region.north - region.south) * region.is_band
        for region in labels_or_ends(values, "region")
    )
    return _seconds_a_circle(values, job) * (
        count_rows(values, job.wanted) + CIRCLES_SEARCHED_A_DEGREE * searched
    )
