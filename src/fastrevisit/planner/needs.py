"""Which kernels a job needs, and how much of their work it wants."""

from functools import lru_cache
from typing import Any

import numpy as np

from ..design.lookup import Values, is_instantaneous, labels_or_ends
from ..design.methods import grid_need
from ..design.schema.parameters import has_sun_limit
from ..kernels.runtime.job import (
    WANT_ACCESS_RATE,
    WANT_AVERAGES,
    WANT_FIRST_COVERAGE,
    WANT_QUANTILES,
    Job,
    Needs,
)
from ..kernels.runtime.records import (
    MILD_APOGEE,
    MILD_ECCENTRICITY,
)

Templates = tuple[bool, bool, bool, bool, bool]  # as they stand in `Needs`
_WANTED = {
    "max_revisit": 0,
    "worst_latitude": 0,
    "worst_longitude": 0,
    "time_to_full_coverage": WANT_FIRST_COVERAGE,
    "median_revisit": WANT_QUANTILES,
    "p95_revisit": WANT_QUANTILES,
    "accesses_per_day": WANT_ACCESS_RATE,
}


@lru_cache(maxsize=64)
def wanted_for(metrics: tuple[str, ...]) -> int:
    return sum({_WANTED.get(name, WANT_AVERAGES) for name in metrics})


def _wants_details(wanted: int) -> bool:
    return wanted & (WANT_QUANTILES | WANT_ACCESS_RATE) != 0


def _has_copies(values: Values) -> bool:
    if "walker" in values and any(walker.star for walker in labels_or_ends(values, "walker")):
        return True
    return "satellites" in values or "raan_spread" in values or has_sun_limit(values)


def _templates_of(values: Values, fleet: np.ndarray) -> Templates:
    footprints, instant = labels_or_ends(values, "footprint"), is_instantaneous(values)
    kinds = set()  # of whether it is instantaneous, elliptical, and mild
    for eccentricity in (
        labels_or_ends(values, "eccentricity") if "satellites" not in values else ()
    ):
        altitude = (
            max(labels_or_ends(values, "altitude"))
            if eccentricity and "altitude" in values
            else np.inf
        )
        kinds.add((instant, eccentricity > 0, _is_mild(altitude, eccentricity)))
    if len(fleet):
        own = (fleet["swath"] > 0) | (fleet["min_incidence"] >= 0) | (fleet["max_incidence"] <= 90)
        altitudes = np.where(
            (fleet["repeat_days"] > 0) | (fleet["ends"] < np.inf), np.inf, fleet["altitude"]
        )
        instants, eccentricities = (
            np.where(np.isnan(fleet["swath"]), instant, own),
            fleet["eccentricity"],
        )
        columns = instants, eccentricities > 0, _is_mild(altitudes, eccentricities)
        kinds |= set(zip(*(column.tolist() for column in columns), strict=True))
    return _templates_for(frozenset(kinds), "exact" in footprints, "ellipse" in footprints)


def _is_mild(altitude: Any, eccentricity: Any) -> Any:
    """With a margin, since an element set's orbit varies."""
    return (eccentricity < 0.95 * MILD_ECCENTRICITY) & (
        (6500 + altitude) * (1 + eccentricity) < MILD_APOGEE
    )


@lru_cache(maxsize=64)
def _templates_for(
    kinds: frozenset[tuple[bool, bool, bool]], exact: bool, ellipse: bool
) -> Templates:
    approach_search = any(
        instant and elliptical and not mild for instant, elliptical, mild in kinds
    )
    cones = {elliptical for instant, elliptical, _ in kinds if not instant}
    traced = approach_search or True in cones or (ellipse and bool(cones))
    return (
        exact and False in cones,
        any(kind[0] for kind in kinds),
        traced,
        any(kind[1] for kind in kinds),
        approach_search,
    )


def needs_of(values: Values, wanted: int, fleet: np.ndarray) -> Needs:
    grid = grid_need(values)
    on_grid, copies = grid.anywhere, not grid.everywhere and _has_copies(values)
    return Needs(
        not grid.everywhere,
        on_grid,
        on_grid and _wants_details(wanted),
        *_templates_of(values, fleet),
        copies,
    )


def needs_after_handover(job: Job) -> Needs:
    return job.needs._replace(
        continuous=False, copies=False, grid=True, details=_wants_details(job.wanted)
    )
