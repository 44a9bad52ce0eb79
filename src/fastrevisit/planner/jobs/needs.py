"""Which kernels a job needs, and how much of their work it wants."""

from functools import lru_cache, reduce
from operator import or_
from typing import Any, NamedTuple

import numpy as np

from ...kernels.runtime.job import Job, Needs
from ...kernels.runtime.records import (
    MILD_APOGEE,
    MILD_ECCENTRICITY,
)
from ...kernels.runtime.work import (
    WANT_ACCESS_RATE,
    WANT_ALWAYS_ON_TIME,
    WANT_CONTACTS,
    WANT_DEADLINE,
    WANT_LONGEST_DELIVERY,
    WANT_QUANTILES,
    WANT_SAMPLED_DELIVERY,
    WANT_STATIONS,
    WANT_UNDER_CLOUDS,
    WANT_WORST_SAMPLE,
)
from ...study.methods import grid_need
from ...study.schema.metrics import METRICS, metrics_where
from ...study.study import Study

_DIVIDE_A_PATTERN = ("satellites", "raan_spread", "phase_error")


class _PassKind(NamedTuple):
    """What decides the routines that draw a satellite's passes."""

    instantaneous: bool  # its sensor is a swath or a radar
    elliptical: bool
    mild: bool  # its closest approaches surely make a curve


_CIRCULAR = {truth: _PassKind(truth, elliptical=False, mild=False) for truth in (False, True)}


class _Routines(NamedTuple):
    """The fields of `Needs` that follow from the kinds of pass, in the same order."""

    cone: bool
    approach: bool
    traced: bool
    redraw_patches: bool
    approach_search: bool


@lru_cache(maxsize=64)
def _work_for(metrics: tuple[str, ...]) -> int:
    return reduce(or_, (METRICS[name].work for name in metrics), 0)


WORK_AFTER_A_LOSS = _work_for(metrics_where(lambda metric: metric.survives_loss))


def wanted_for(study: Study, metrics: tuple[str, ...]) -> int:
    """Return the WANT_ bits of the work that a study's job must do to give these results."""
    wanted = _work_for(metrics)
    if not study.has_target:  # even `status` alone comes from the contacts
        return WANT_CONTACTS
    if wanted & WANT_ALWAYS_ON_TIME and study.has_stations:
        wanted |= WANT_LONGEST_DELIVERY  # its search may find a late place between the samples
    if wanted & WANT_LONGEST_DELIVERY and study.has_first_look:
        wanted |= WANT_SAMPLED_DELIVERY
    if study.has_losses and study.least("lost") > 0:
        wanted &= WORK_AFTER_A_LOSS | WANT_CONTACTS  # contacts still show if a station is in reach
    return wanted


def _wants_details(wanted: int) -> bool:
    return wanted & (WANT_QUANTILES | WANT_ACCESS_RATE) != 0


def _has_copies(study: Study) -> bool:
    """Return whether the continuous method may need more than one copy of a template."""
    if study.gives("walker") and any(walker.star for walker in study.labels_or_ends("walker")):
        return True
    return not study.given.keys().isdisjoint(_DIVIDE_A_PATTERN)


def _has_places(study: Study) -> bool:
    """Return whether some target is less than whole circles of latitude."""
    return study.has_target and not study.has_whole_circles


def _is_mild(altitude: Any, eccentricity: Any) -> Any:
    """Return whether an orbit is mild enough that its closest approaches surely make a curve.

    It takes numbers or arrays. The test has a margin, since an element set's orbit varies.
    """
    apogee = (6500 + altitude) * (1 + eccentricity)
    return (eccentricity < 0.95 * MILD_ECCENTRICITY) & (apogee < MILD_APOGEE)


def _kinds_in_design(study: Study) -> set[_PassKind]:
    if not study.has_pattern:  # it has no orbit of its own
        return set()
    instantaneous = study.is_instantaneous
    if not study.gives("eccentricity"):
        return {_CIRCULAR[instantaneous]}
    kinds = set()
    for eccentricity in study.labels_or_ends("eccentricity"):
        altitude = np.inf  # that of a repeat cycle is not known here
        if eccentricity and study.gives("altitude"):
            altitude = study.greatest("altitude") + study.greatest("altitude_error")
        kinds.add(_PassKind(instantaneous, eccentricity > 0, _is_mild(altitude, eccentricity)))
    return kinds


def _kinds_in_fleet(study: Study, fleet: np.ndarray) -> set[_PassKind]:
    is_radar = (fleet["min_incidence"] >= 0) | (fleet["max_incidence"] <= 90)
    takes_designs_sensor = np.isnan(fleet["swath"])
    instantaneous = np.where(
        takes_designs_sensor, study.is_instantaneous, (fleet["swath"] > 0) | is_radar
    )
    altitude_is_unknown = (fleet["repeat_days"] > 0) | (fleet["ends"] < np.inf)
    altitude = np.where(altitude_is_unknown, np.inf, fleet["altitude"])
    altitude += study.greatest("altitude_error")
    elliptical = fleet["eccentricity"] > 0
    mild = _is_mild(altitude, fleet["eccentricity"])
    distinct = set(zip(instantaneous.tolist(), elliptical.tolist(), mild.tolist(), strict=True))
    return set(map(_PassKind._make, distinct))


@lru_cache(maxsize=64)
def _routines_for(kinds: frozenset[_PassKind], footprints: tuple[str, ...]) -> _Routines:
    cones = [kind for kind in kinds if not kind.instantaneous]
    swaths = [kind for kind in kinds if kind.instantaneous]
    has_elliptical_cone = any(kind.elliptical for kind in cones)
    has_paper_ellipse = "ellipse" in footprints and bool(cones)
    approach_search = any(kind.elliptical and not kind.mild for kind in swaths)
    return _Routines(
        cone="exact" in footprints and bool(cones),
        approach=bool(swaths),
        traced=approach_search or has_elliptical_cone or has_paper_ellipse,
        redraw_patches=any(kind.elliptical for kind in kinds),
        approach_search=approach_search,
    )


@lru_cache(maxsize=256)
def _needs_for(
    routines: _Routines,
    continuous: bool,
    grid: bool,
    wanted: int,
    changes_slowly: bool,
    has_min_duration: bool,
    has_copies: bool,
    has_places: bool,
    has_losses: bool,
) -> Needs:
    return Needs(
        continuous,
        grid,
        grid and _wants_details(wanted),
        *routines,
        copies=continuous and (changes_slowly or has_copies),
        places=continuous and has_places,
        spans=continuous and changes_slowly,
        trims=continuous and has_min_duration,
        ranking=has_losses,
    )


def needs_of(study: Study, wanted: int, fleet: np.ndarray) -> Needs:
    """Return which kernels the study's designs call. `fleet` has its encoded members."""
    kinds = _kinds_in_design(study)
    if len(fleet):
        kinds |= _kinds_in_fleet(study, fleet)
    routines = _routines_for(frozenset(kinds), study.labels_or_ends("footprint"))

    where_grid = grid_need(study)
    needs = _needs_for(
        routines,
        not where_grid.everywhere,
        where_grid.anywhere,
        wanted,
        study.changes_slowly,
        study.is_positive("min_duration"),
        _has_copies(study),
        _has_places(study),
        study.has_losses,
    )
    if wanted & (WANT_DEADLINE | WANT_STATIONS | WANT_WORST_SAMPLE):
        return _with_delivery(needs, study, wanted)
    return needs


def _without_continuous(needs: Needs) -> Needs:
    return needs._replace(
        continuous=False, copies=False, places=False, spans=False, trims=False, late_gaps=False
    )


def _with_delivery(needs: Needs, study: Study, wanted: int) -> Needs:
    """Return the needs, changed to suit a study that has a deadline, stations or clouds."""
    if not study.has_target:
        return _without_continuous(needs)._replace(grid=False, stations_or_clouds=True)
    if study.has_stations:
        return needs._replace(stations_or_clouds=True)
    clouds_matter = bool(wanted & WANT_UNDER_CLOUDS) and study.has_clouds
    late_gaps = needs.continuous and bool(wanted & WANT_DEADLINE)
    return needs._replace(late_gaps=late_gaps, stations_or_clouds=clouds_matter)


def needs_on_grid(job: Job) -> Needs:
    """Return the kernels needed for designs that the continuous method has left to the grid."""
    details = _wants_details(job.wanted)
    return _without_continuous(job.needs)._replace(grid=True, details=details)
