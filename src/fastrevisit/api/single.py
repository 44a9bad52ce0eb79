"""One design at a time."""

from dataclasses import dataclass
from typing import Any

from ..design.metrics import DEFAULT_METRICS, METRICS, STATUSES, parse_metrics
from ..design.study import check_combination, parse_values, value_of
from ..design.values import parse_count
from ..kernels.runtime.records import NO_SUCH_ORBIT
from ..planner.encoding import make_job, seconds_a_design
from ..planner.orbits import refuse_impossible_orbits

QUICK = 0.02  # seconds; a design that may take longer is worth other threads


@dataclass(frozen=True, slots=True)
class Result:
    """One design's results. Times are in hours, and infinite unless every longitude is seen.

    The three results that are computed on request are None otherwise. `altitude` (km) and `inclination`
    (degrees) are resolved, and None for a list of satellites.
    """

    max_revisit: float
    mean_revisit: float
    time_to_full_coverage: float
    coverage: float
    time_in_view: float
    mean_response_time: float
    median_revisit: float | None
    p95_revisit: float | None
    accesses_per_day: float | None
    status: str
    altitude: float | None
    inclination: float | None
    method: str
    start: str
    ltan: str


def parse_threads(threads: Any) -> int | None:
    return None if threads is None else parse_count("threads", threads, 4096)


def revisit(*, metrics: Any = None, threads: int | None = None, **design: Any) -> Result:
    """Revisit times of one design, over a whole latitude circle or at one `longitude`.

    >>> round(revisit(altitude=500, inclination="sso", latitude=40, half_angle=45).max_revisit, 2)
    59.53

    A design needs an orbit (`altitude` and `inclination`), a `latitude`, and a sensor (`half_angle`,
    `min_elevation`, `swath`, or `min_incidence` and `max_incidence`). Lengths are km and angles degrees;
    `fastrevisit revisit --help` lists every parameter. `metrics` may add "median_revisit", "p95_revisit"
    and "accesses_per_day". `threads` limits the cores that a large design uses.

    Raises InputError for bad input, or an orbit that cannot exist.
    """
    values = check_combination(parse_values(design, sweepable=()))
    wanted = DEFAULT_METRICS if metrics is None else (*DEFAULT_METRICS, *parse_metrics(metrics))
    job, threads = make_job(values, wanted), parse_threads(threads)
    if "satellites" in values:
        refuse_impossible_orbits(values)
    from ..runners import local as execute  # only now, so that bad input does not wait for Numba

    if seconds_a_design(values, job) < QUICK:
        out = execute.run_here(job)
    else:
        out = execute.Runner(threads).run_interruptibly(job)
    *numbers, status, altitude, inclination = out[0].tolist()
    if status == NO_SUCH_ORBIT:
        refuse_impossible_orbits(values)
    if "satellites" in values:
        altitude = inclination = None
    numbers = [number if name in wanted else None for name, number in zip(METRICS, numbers, strict=True)]
    method = "grid" if job.needs.grid else "continuous"
    rest = (STATUSES[int(status)], altitude, inclination, method, value_of(values, "start"), value_of(values, "ltan"))
    return Result(*numbers, *rest)  # type: ignore[call-arg]
