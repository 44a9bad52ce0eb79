"""How long a sweep will take, from timing a sample of its designs."""

import time
from functools import partial

import numpy as np

from ..design.methods import may_hand_over
from ..design.schema.plot_options import DESIGN
from ..kernels.runtime.job import Job
from ..planner.assembly import with_axes
from ..planner.encoding import FIELD_OF, encode_sites
from ..planner.groups import Group
from ..planner.plan import Plan
from .areas import run_over
from .local import Runner

SAMPLE_SECONDS = 1.0  # by the generous guess, so usually much less
PACKING_SECONDS_PER_BYTE = 1e-8
GROUPS_TIMED = 4


def _inner_axis(plan: Plan, dims: list[str], affordable: float) -> str | None:
    """A short innermost axis, which the sample keeps whole as its designs may share a template."""
    if not dims or dims[-1] in plan.outer_dims:
        return None
    if len(plan.rows[dims[-1]]) > min(affordable / 8, 64):
        return None
    return dims[-1]


def _random_designs(
    plan: Plan, group: Group, job: Job, dims: list[str], count: int
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The fields of designs at random on these axes, and their positions, as columns."""
    random = np.random.default_rng(0)
    positions = {name: random.integers(len(plan.rows[name]), size=(count, 1)) for name in dims}
    for name in plan.outer_dims:  # one area and one start stand for all
        positions[name] = np.full((count, 1), 0)
    designs = np.tile(job.base, (count, 1))
    if group.rows is not None:
        first_field, rows = group.axis_of_rows(job, random.choice(group.rows, count))
        designs[:, first_field : first_field + rows.shape[1]] = rows
    for name, position in positions.items():
        rows = plan.rows[name]
        designs[:, FIELD_OF[name] : FIELD_OF[name] + rows.shape[1]] = rows[position[:, 0]]
    return designs, positions


def _count_designs(plan: Plan, group: Group) -> int:
    """A design covers all its longitudes."""
    designs = plan.designs // len(plan.rows.get("longitude", [0]))
    if group.rows is None:
        return designs
    return designs // len(plan.rows[DESIGN]) * len(group.rows)


def _timed_seconds(plan: Plan, group: Group) -> float:
    """For all of a group's designs, on one core."""
    designs = _count_designs(plan, group)
    if group.seconds_a_design > 5 * SAMPLE_SECONDS:
        return designs * group.seconds_a_design
    corner = dict.fromkeys(plan.dims, 0)
    job = group.job_at(corner)
    if "longitude" in plan.rows:
        sites, _ = encode_sites(plan.rows["longitude"][:, 0])
        job = job._replace(sites=sites)
    affordable = min(SAMPLE_SECONDS / group.seconds_a_design, 20_000, 1e6 / max(len(job.sites), 1))

    dims = [name for name in plan.loop_dims if name not in (DESIGN, "longitude")]
    inner_name = _inner_axis(plan, dims, affordable)
    inner_field = 0
    inner_rows = np.empty((1, 0))
    if inner_name:
        dims.remove(inner_name)
        inner_field = FIELD_OF[inner_name]
        inner_rows = plan.rows[inner_name]
    count = max(int(min(affordable, designs) / len(inner_rows)), 1)
    sample, positions = _random_designs(plan, group, job, dims, count)
    if inner_name:
        positions[inner_name] = np.arange(len(inner_rows))
    on_grid = group.grid_need.at(positions)

    # A first run loads or compiles the kernels. Only the whole sample shows if any is handed over.
    runner = Runner(threads=1)
    area = group.area_at(corner)
    warm_up = sample if may_hand_over(group.values) else sample[:1]
    first_job = with_axes(job, [(0, warm_up)], np.any(on_grid))
    runner.interruptibly(partial(run_over, runner, first_job, area))

    timed_job = with_axes(job, [(0, sample), (inner_field, inner_rows)], on_grid)
    started = time.perf_counter()
    runner.interruptibly(partial(run_over, runner, timed_job, area))
    return (time.perf_counter() - started) * designs / timed_job.designs


def estimate_seconds(plan: Plan, threads: int | None) -> float:
    """Of a table, the groups that should take longest are timed, and stand for the others."""
    guesses = {group: _count_designs(plan, group) * group.seconds_a_design for group in plan.groups}
    timed = sorted(guesses, key=guesses.__getitem__, reverse=True)[:GROUPS_TIMED]
    share_timed = sum(guesses[group] for group in timed) / sum(guesses.values())
    computing = sum(_timed_seconds(plan, group) for group in timed) / share_timed
    return (computing + plan.size * PACKING_SECONDS_PER_BYTE) / Runner(threads).threads
