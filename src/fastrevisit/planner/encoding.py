"""Parameters as the numbers that kernels read, and what running them will need and cost."""

from datetime import datetime, timedelta
from functools import lru_cache
from math import acos, pi, sqrt
from typing import Any, NamedTuple

import numpy as np

from ..design.axes import is_axis
from ..design.parameters import PARAMETERS, SSO
from ..design.study import Values, each, is_instantaneous, needs_grid_throughout
from ..design.values import parse_clock, parse_moment, parse_repeat, parse_walker
from ..kernels.runtime import records
from ..kernels.runtime.records import BLANK_DESIGN, FIELD, MEMBER

_J2000 = datetime(2000, 1, 1, 12)
_WORDS = {
    SSO: records.SUN_SYNCHRONOUS,
    "left": records.LEFT,
    "right": records.RIGHT,
    "ascending": records.ASCENDING,
    "descending": records.DESCENDING,
    "ellipse": records.ELLIPSE,
    "grid": records.GRID,
    "both": 0.0,
    "exact": 0.0,
    "auto": 0.0,
    "continuous": 0.0,
}
# The first of the neighbouring fields that each parameter sets.
FIELD_OF = {name: FIELD[name] for name in PARAMETERS if name in FIELD} | {
    "walker": FIELD["satellites"],
    "repeat": FIELD["repeat_revolutions"],
    "ltdn": FIELD["ltan"],
}
_WANTED = {
    "max_revisit": 0,
    "time_to_full_coverage": records.WANT_FIRST_COVERAGE,
    "median_revisit": records.WANT_QUANTILES,
    "p95_revisit": records.WANT_QUANTILES,
    "accesses_per_day": records.WANT_ACCESS_RATE,
}
NO_AXES, NO_NUMBERS, NO_FLEET = np.empty((0, 4), np.int64), np.empty(0), np.empty(0, MEMBER)


class Needs(NamedTuple):
    """Which kernels a job calls, so that no other is compiled or loaded."""

    continuous: bool
    grid: bool
    cone: bool
    approach: bool
    traced: bool
    details: bool = False


class Job(NamedTuple):
    """Designs to compute. The arrays are described in `kernels.job`."""

    needs: Needs
    wanted: int
    base: np.ndarray
    fleet: np.ndarray = NO_FLEET
    sites: np.ndarray = NO_NUMBERS
    axes: np.ndarray = NO_AXES
    values: np.ndarray = NO_NUMBERS
    designs: int = 1


@lru_cache(maxsize=4096)
def _encode_label(name: str, label: str) -> tuple[float, ...]:
    if name == "walker":
        return tuple(map(float, parse_walker(name, label)))
    if name == "repeat":
        return tuple(map(float, parse_repeat(name, label)))
    if name == "start":
        return ((parse_moment(name, label) - _J2000) / timedelta(days=1),)
    if name in ("ltan", "ltdn"):
        return ((parse_clock(name, label) / 3600 + 12 * (name == "ltdn")) % 24,)
    return (_WORDS[label] if label in _WORDS else float(label),)


def encode_axis(values: Values, name: str) -> np.ndarray:
    """A row of fields for each value of an axis."""
    axis = values[name]
    if name == "method" and needs_grid_throughout(values):
        return np.full((len(axis), 1), records.GRID)
    if axis.dtype.kind == "U":
        return np.array([_encode_label(name, label) for label in axis.tolist()])
    return axis[:, np.newaxis]


_BLANK = list((BLANK_DESIGN | {"start": _encode_label("start", PARAMETERS["start"].default)[0]}).values())


def encode_scalars(values: Values) -> np.ndarray:
    fields = _BLANK.copy()
    for name, value in values.items():
        if type(value) is float and name != "longitude":
            fields[FIELD_OF[name]] = value
        elif type(value) is str:
            numbers = _encode_label(name, value)
            fields[FIELD_OF[name] : FIELD_OF[name] + len(numbers)] = numbers
    if needs_grid_throughout(values):
        fields[FIELD["method"]] = records.GRID
    return np.array(fields)


def encode_members(members: list[Any]) -> np.ndarray:
    fleet = np.zeros(len(members), MEMBER)
    for name in MEMBER.names or ():
        fleet[name] = [_WORDS.get(member.get(name), member.get(name, 0.0)) for member in members]
    for index, member in enumerate(members):
        if "repeat" in member:
            cycle = _encode_label("repeat", member["repeat"])
            fleet["repeat_revolutions"][index], fleet["repeat_days"][index] = cycle
    return fleet


def encode_sites(longitudes: Any) -> tuple[np.ndarray, np.ndarray]:
    """Longitudes as the kernel wants them, sorted from 0; and where each of the given ones went."""
    radians = np.radians(np.atleast_1d(longitudes) % 360)
    return np.unique(radians, return_inverse=True)


def with_axes(job: Job, axes: list[tuple[int, np.ndarray]]) -> Job:
    """The job over every combination of these axes, each a first field and rows; the last runs fastest."""
    table, offset, designs = np.empty((len(axes), 4), np.int64), 0, 1
    for row, (first_field, rows) in zip(table, axes, strict=True):
        row[[records.LENGTH, records.WIDTH, records.FIRST_FIELD, records.OFFSET]] = (*rows.shape, first_field, offset)
        offset, designs = offset + rows.size, designs * len(rows)
    numbers = np.concatenate([NO_NUMBERS, *(rows.ravel() for _, rows in axes)])
    return job._replace(axes=table, values=numbers, designs=designs)


@lru_cache(maxsize=64)
def wanted_for(metrics: tuple[str, ...]) -> int:
    return sum({_WANTED.get(name, records.WANT_AVERAGES) for name in metrics})


def needs_of(values: Values) -> Needs:
    if "satellites" in values:
        eccentricities = [member.get("eccentricity", 0) for member in values["satellites"]]
    else:
        eccentricities = each(values, "eccentricity")
    circular, elliptical = min(eccentricities) == 0, max(eccentricities) > 0
    stars = [pattern.endswith("star") for pattern in each(values, "walker")]
    methods, footprints, instant = each(values, "method"), each(values, "footprint"), is_instantaneous(values)
    may_choose = not needs_grid_throughout(values)
    return Needs(
        continuous=may_choose and circular and not all(stars) and ("auto" in methods or "continuous" in methods),
        grid=not may_choose or elliptical or any(stars) or "grid" in methods,
        cone=circular and not instant and "exact" in footprints,
        approach=circular and instant,
        traced=elliptical or "ellipse" in footprints,
    )


def make_job(values: Values, metrics: tuple[str, ...]) -> Job:
    """The job for the scalars among the values; `with_axes` adds the rest."""
    fleet = encode_members(values["satellites"]) if "satellites" in values else NO_FLEET
    one_site = "longitude" in values and not is_axis(values["longitude"])
    sites = encode_sites(values["longitude"])[0] if one_site else NO_NUMBERS
    needs, wanted = needs_of(values), wanted_for(metrics)
    if needs.grid and wanted & (records.WANT_QUANTILES | records.WANT_ACCESS_RATE):
        needs = needs._replace(details=True)
    return Job(needs, wanted, encode_scalars(values), fleet, sites)


def seconds_a_design(values: Values, job: Job) -> float:
    """A generous guess at the dearest design's time on one core, to size blocks of work by."""
    satellites = len(job.fleet) or max(_encode_label("walker", label)[0] for label in each(values, "walker"))
    altitudes = each(values, "altitude") if "altitude" in values else (500.0,)
    passes = satellites * (2 + max(each(values, "days")) * 17 * sqrt(6378 / (6378 + min(altitudes))) ** 3)
    repeats = 1 + 2 * bool(job.wanted & records.WANT_QUANTILES) + bool(job.wanted & records.WANT_ACCESS_RATE)
    if not job.needs.grid:
        return repeats * (3e-6 + 1e-5 * job.needs.traced + 2e-7 * satellites + 1e-9 * passes)
    sites = np.size(values["longitude"]) if "longitude" in values else 360 / min(each(values, "longitude_step"))
    accesses = passes * sites * acos(6378 / (6378 + max(altitudes))) / pi
    searching = job.needs.traced and is_instantaneous(values)
    return repeats * (1e-4 + passes * (2e-5 if job.needs.traced else 1e-7) + accesses * (3e-7 if searching else 3e-9))
