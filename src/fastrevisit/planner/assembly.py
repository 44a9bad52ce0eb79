"""Putting a job together: its designs, their methods and the kernels that they need."""

from collections import Counter
from functools import lru_cache
from typing import Any

import numpy as np

from ..design.lookup import Values, is_instantaneous, labels_or_ends
from ..design.methods import grid_need
from ..design.schema.parameters import has_sun_limit
from ..kernels.runtime.job import (
    AXIS,
    WANT_ACCESS_RATE,
    WANT_AVERAGES,
    WANT_FIRST_COVERAGE,
    WANT_QUANTILES,
    Job,
    Needs,
)
from ..kernels.runtime.records import (
    CONTINUOUS,
    FIELD,
    GRID,
    MILD_APOGEE,
    MILD_ECCENTRICITY,
    ORBIT_FIELDS,
)
from .encoding import encode_scalars
from .fleets import encode_fleet, fields_that_matter, has_fleet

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
_ALL_CONTINUOUS, _ALL_GRID = np.array([CONTINUOUS]), np.array([GRID])
_NO_FLEET = np.empty(0), np.empty(0)


@lru_cache(maxsize=64)
def _wanted_for(metrics: tuple[str, ...]) -> int:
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


def _needs_of(values: Values, wanted: int, fleet: np.ndarray) -> Needs:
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


def _with_fleet(job: Job, values: Values, fleet: np.ndarray, ephemeris: np.ndarray) -> Job:
    job.base[FIELD["orbitless"]] = "satellites" in values
    if (
        job.needs.continuous
    ):  # it draws the design's own orbit, as finely as the most crowded plane needs
        job.base[:ORBIT_FIELDS] = fleet[0].item()[:ORBIT_FIELDS]
        job.base[FIELD["satellites"]] = max(
            Counter((fleet["raan"].round() % 360).tolist()).values()
        )
    job = job._replace(fleet=fleet, ephemeris=ephemeris)
    return (
        job if "satellites" in values else job._replace(fleet_depends_on=fields_that_matter(fleet))
    )


def make_job(values: Values, metrics: tuple[str, ...]) -> Job:
    """The job for the scalars among the values; `with_axes` adds the rest."""
    fleet, ephemeris = encode_fleet(values) if has_fleet(values) else _NO_FLEET
    needs = _needs_of(values, wanted := _wanted_for(metrics), fleet)
    job = Job(
        needs, wanted, encode_scalars(values), _ALL_CONTINUOUS if needs.continuous else _ALL_GRID
    )
    return _with_fleet(job, values, fleet, ephemeris) if len(fleet) else job


def with_axes(job: Job, axes: list[tuple[int, np.ndarray]], on_grid: Any) -> Job:
    """The job over every combination of these axes, each a first field and rows; the last runs fastest.

    `on_grid` marks the designs that need the grid method, and broadcasts over the axes.
    """
    table, offset, designs = np.empty(len(axes), AXIS), 0, 1
    for axis, (first_field, rows) in zip(table, axes, strict=True):
        (axis.length, axis.width), axis.first_field, axis.offset = rows.shape, first_field, offset
        offset, designs = offset + rows.size, designs * len(rows)
    numbers = np.concatenate([[], *(rows.ravel() for _, rows in axes)])
    if job.needs.continuous and job.needs.grid:
        job = job._replace(
            methods=np.broadcast_to(np.where(on_grid, GRID, CONTINUOUS), table["length"]).flatten()
        )
    return job._replace(axes=table, values=numbers, designs=designs)


def pick_design(job: Job, number: int) -> Job:
    """The job for one of its designs alone."""
    axes, values, fields = np.asarray(job.axes), np.asarray(job.values), job.base.copy()
    for axis, position in zip(
        axes, np.unravel_index(number, axes["length"]) if len(axes) else (), strict=True
    ):
        fields[axis.first_field :][: axis.width] = values[axis.offset + position * axis.width :][
            : axis.width
        ]
    methods = job.methods[number % len(job.methods)][np.newaxis]
    return job._replace(base=fields, methods=methods, axes=axes[:0], values=values[:0], designs=1)


def with_last_axis(job: Job, first_field: int, rows: np.ndarray) -> Job:
    """The job with each of its designs taken over these rows."""
    axes, values = np.empty(len(job.axes) + 1, AXIS), np.append(np.asarray(job.values), rows)
    axes[:-1], axes[-1] = job.axes, (len(rows), first_field, rows.shape[1], len(job.values))
    methods = job.methods if len(job.methods) == 1 else np.repeat(job.methods, len(rows))
    return job._replace(methods=methods, axes=axes, values=values, designs=job.designs * len(rows))
