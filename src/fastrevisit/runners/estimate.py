"""How long a sweep will take, from timing a sample of its designs."""

import time

import numpy as np

from ..planner.encoding import FIELD_OF, encode_sites, with_axes
from ..planner.plan import Plan
from .local import Runner

SAMPLE_SECONDS = 1.0  # by the generous guess, so usually much less
PACKING_SECONDS_A_BYTE = 1e-8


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
    whole = [dims.pop()] if dims and len(plan.rows[dims[-1]]) <= min(budget / 8, 64) else []
    inner = [(FIELD_OF[name], plan.rows[name]) for name in whole]
    count = max(int(min(budget, designs) / (len(inner[0][1]) if inner else 1)), 1)
    random, sample = np.random.default_rng(0), np.tile(job.base, (count, 1))
    for name in dims:
        rows = plan.rows[name]
        sample[:, FIELD_OF[name] : FIELD_OF[name] + rows.shape[1]] = rows[random.integers(len(rows), size=count)]
    alone = Runner(threads=1)
    alone.run_interruptibly(with_axes(job, [(0, sample[:1])]))  # loads or compiles the kernels
    job, started = with_axes(job, [(0, sample), *inner]), time.perf_counter()
    alone.run_interruptibly(job)
    computing = (time.perf_counter() - started) * designs / job.designs
    return (computing + plan.size * PACKING_SECONDS_A_BYTE) / runner.threads
