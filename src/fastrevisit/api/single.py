"""One design at a time."""

from collections.abc import Callable
from functools import cache, lru_cache, partial
from math import nan
from operator import itemgetter
from threading import current_thread, main_thread
from typing import Any

from ..kernels.runtime.job import Job
from ..kernels.runtime.records import CELL, NO_SUCH_ORBIT
from ..kernels.runtime.work import WANT_WORST_SAMPLE
from ..planner.jobs.assembly import make_job
from ..planner.jobs.cost import seconds_a_design
from ..planner.orbits.resolving import refuse_impossible_orbits
from ..planner.places.areas import area_of
from ..study.checks.combination import check_combination
from ..study.methods import METHODS
from ..study.parsing import parse_values
from ..study.schema.metrics import (
    BLANK_AFTER_A_LOSS,
    STATUSES,
    chosen_metrics,
    default_metrics,
)
from ..study.study import Study
from ..text.values import parse_count
from .keywords import MetricNames, takes_inputs
from .reach import caution_if_unreached
from .result import Result, ResultAfterLoss

# Seconds, by the planner's generous guess.
WORTH_SPLITTING = 5e-4  # a longer circle on the grid has its longitudes shared among the cores
QUICK = 0.02  # a design that may take longer runs in the background, so that Ctrl-C is heard

_BESIDE_RESULTS = ("status", "altitude", "inclination", "method")  # fields of a cell


def parse_threads(threads: Any) -> int | None:
    if threads is None:
        return None
    return parse_count("threads", threads, 4096)


@cache
def _runners() -> tuple[Any, Any]:
    """Import and return the modules that run a job and that load its kernels.

    They are imported late, so that bad input does not wait for Numba; and only once, to save a
    microsecond a call.
    """
    from ..runners import local
    from ..runners.compiling import loading

    return local, loading


@lru_cache(maxsize=64)
def _reader_of(metrics: tuple[str, ...]) -> tuple[tuple[str, ...], Callable[[Any], Any]]:
    """Return the fields of a cell that a `Result` takes, and what picks those from its tuple."""
    names = (*metrics, *_BESIDE_RESULTS)
    all_names = CELL.names or ()
    return names, itemgetter(*map(all_names.index, names))


def _first_answer(study: Study, job: Job) -> Any:
    """Compute the design's cell in plain Python, or return None if it should be compiled."""
    from ..runners import first_answers

    if not job.needs.grid and not study.has_longitudes:
        # Guess the continuous method's cost: a circle that is handed over compiles anyway.
        study = study.with_values(method="continuous")
    if first_answers.suits(job, seconds_a_design(study, job)):
        return first_answers.run_plainly(job)
    return None


def _may_split_here(study: Study, job: Job) -> bool:
    """Return whether this thread may share a circle's longitudes among the cores.

    Only the main thread may: any other that had used TBB would keep TBB from preparing for a fork.
    """
    return job.needs.grid and not study.has_longitudes and current_thread() is main_thread()


def _run(study: Study, job: Job, threads: int | None) -> Any:
    """Compute the design's cell, in the way that suits its target and its likely cost."""
    local, loading = _runners()
    may_be_slow = job.needs.grid or job.needs.copies or study.gives("walker")
    seconds = 0.0
    if may_be_slow and study.has_latitudes:
        seconds = seconds_a_design(study, job)
    takes_more_jobs = job.needs.stations_or_clouds or job.wanted & WANT_WORST_SAMPLE
    if not study.has_latitudes or seconds >= QUICK or takes_more_jobs:
        from ..solving.areas import run_over

        runner = local.Runner(threads)
        return runner.visibly(partial(run_over, runner, job, area_of(study, job.wanted)))
    if not loading.has_compiled_kernels():
        cells = _first_answer(study, job)
        if cells is not None:
            return cells
    if seconds > WORTH_SPLITTING and threads != 1 and _may_split_here(study, job):
        return local.Runner(threads).run(job)
    return local.run_here(job, loading.compiled_kernels(job.needs))


@takes_inputs()
def revisit(
    *, metrics: MetricNames | None = None, threads: int | None = None, **design: Any
) -> Result:
    """Compute the revisit times of one design, over a circle of latitude, a region or some sites.

    >>> round(revisit(altitude=500, inclination="sso", latitude=40, half_angle=45).max_revisit, 2)
    59.53

    A design needs an orbit (`altitude` and `inclination`), a target (`region`, `sites`, or
    `latitude` with or without a `longitude`), and a sensor (`half_angle`, `min_elevation`, `swath`,
    or `min_incidence` and `max_incidence`). Lengths are km and angles degrees. `metrics` may add
    "median_revisit", "p95_revisit", "accesses_per_day" and "worst_on_time". `threads` limits the
    cores that a large design uses.

    With `uplink` or `downlink` stations it also gives delivery times, and with a `deadline` the
    shares that are on time. With a `percentile` it gives the wait that so many requests in a
    hundred do not exceed, at the worst place. `downlink` with no target or sensor gives only the
    contacts.

    Raises InputError for bad input, or an orbit that cannot exist.
    """
    return solve_design(check_combination(parse_values(design, sweepable=())), metrics, threads)


def solve_design(study: Study, metrics: Any = None, threads: Any = None) -> Result:
    """Compute one design's results as `revisit` does, for a study that is already checked."""
    wanted = default_metrics(study.given)
    if metrics is not None:
        wanted += chosen_metrics(metrics, study.given)
    job = make_job(study, wanted)
    threads = parse_threads(threads)
    if len(job.fleet) or study.gives("altitude_error"):
        refuse_impossible_orbits(study)

    cell = _run(study, job, threads)
    names, pick = _reader_of(wanted)
    fields = dict(zip(names, pick(cell.item())))  # noqa: B905 - `strict` is slow to pass
    if fields["status"] == NO_SUCH_ORBIT:
        refuse_impossible_orbits(study)
    if job.needs.stations_or_clouds:
        caution_if_unreached([cell["unreached_links"]])
    fields["status"] = STATUSES[fields["status"]]
    fields["method"] = METHODS[fields["method"]]
    fields["days"] = study.value("days")
    fields["start"] = str(study.value("start"))
    fields["ltan"] = str(study.value("ltan"))
    if not study.has_pattern:
        fields["altitude"] = None
        fields["inclination"] = None
    if study.has_losses:
        fields |= {name: nan for name in BLANK_AFTER_A_LOSS if name in fields}
        return ResultAfterLoss._of(fields)
    return Result._of(fields)
