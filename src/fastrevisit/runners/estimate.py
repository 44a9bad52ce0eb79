"""How long a sweep will take, from timing a sample of its designs."""

import time
from functools import partial

import numpy as np

from ..planner.assembly import with_axes
from ..planner.encoding import FIELD_OF, encode_sites
from ..planner.plan import Plan
from .areas import run_over
from .local import Runner

SAMPLE_SECONDS = 1.0  # by the generous guess, so usually much less
PACKING_SECONDS_PER_BYTE = 1e-8


def estimate_seconds(plan: Plan, threads: int | None) -> float:
    runner, job = Runner(threads), plan.job
    dims = [name for name in plan.loop_dims if name != "longitude"]
    designs = plan.designs // len(plan.rows.get("longitude", [0]))
    if plan.seconds_a_design > 5 * SAMPLE_SECONDS:
        return designs * plan.seconds_a_design / runner.threads
    if "longitude" in plan.rows:
        job = job._replace(sites=encode_sites(plan.rows["longitude"][:, 0])[0])
    budget = min(SAMPLE_SECONDS / plan.seconds_a_design, 20_000, 1e6 / max(len(job.sites), 1))
    # Keep a short innermost axis whole, as its designs may share their template.
    whole = (
        [dims.pop()]
        if dims
        and dims[-1] not in plan.outer_dims
        and len(plan.rows[dims[-1]]) <= min(budget / 8, 64)
        else []
    )
    inner = [(FIELD_OF[name], plan.rows[name]) for name in whole]
    count = max(int(min(budget, designs) / (len(inner[0][1]) if inner else 1)), 1)
    random, sample = np.random.default_rng(0), np.tile(job.base, (count, 1))
    positions = {name: random.integers(len(plan.rows[name]), size=(count, 1)) for name in dims}
    somewhere = dict.fromkeys(plan.dims, 0)  # one area and one start stand for all
    positions |= {name: np.full((count, 1), somewhere[name]) for name in plan.outer_dims}
    for name, position in positions.items():
        rows = plan.rows[name]
        sample[:, FIELD_OF[name] : FIELD_OF[name] + rows.shape[1]] = rows[position[:, 0]]
    on_grid = plan.grid_need.at(
        positions | {name: np.arange(len(plan.rows[name])) for name in whole}
    )
    alone, area = Runner(threads=1), plan.area_at(somewhere)
    first = with_axes(job, [(0, sample if plan.records_methods else sample[:1])], np.any(on_grid))
    alone.interruptibly(partial(run_over, alone, first, area))  # loads or compiles the kernels
    job = with_axes(job, [(0, sample), *(inner or [(0, np.empty((1, 0)))])], on_grid)
    started = time.perf_counter()
    alone.interruptibly(partial(run_over, alone, job, area))
    computing = (time.perf_counter() - started) * designs / job.designs
    return (computing + plan.size * PACKING_SECONDS_PER_BYTE) / runner.threads
