"""A first run: a rough map before anything is compiled, and the other kernels behind the page."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ...api.single import revisit
from ...errors import InputError, without_notices
from ...planner.jobs.assembly import make_job
from ...runners import first_answers
from ...runners.compiling import units
from ...runners.compiling.building import compile_when_idle
from ...runners.compiling.loading import are_cached, has_compiled_kernels
from ...study.schema.metrics import STATUSES
from ...study.sweep import Sweep
from .refinement import Grids

# What a country, a pin and the other sensors need, in the order that people meet them.
_SOONEST = [
    units.solve_places,
    units.search_band,
    units.orbits,
    units.grid,
    units.timeline,
    units.details,
    units.approach,
    units.list_copies,
]


@cache
def compile_the_rest() -> None:
    compile_when_idle(list(dict.fromkeys([*_SOONEST, *units.ALL])))


def may_sketch(sweep: Sweep) -> bool:
    """Return whether a view must wait for a compile, and plain Python can do some of it."""
    if has_compiled_kernels() or not sweep.study.has_latitudes:
        return False
    needs = make_job(sweep.study, sweep.metrics).needs
    return not needs.grid and not are_cached(needs) and first_answers.seconds_left() > 0


def sketch(
    design_at: Callable[[int, int], dict[str, Any]],
    metric: str,
    rows: np.ndarray,
    columns: np.ndarray,
) -> Grids:
    """Compute these rows and columns of a map in plain Python, one design at a time.

    Raises TimeoutError once plain Python has had its allowance.
    """
    values = np.full((len(rows), len(columns)), np.nan)
    status = np.full(values.shape, STATUSES.index("no_such_orbit"), np.int8)
    for up, across in np.ndindex(values.shape):
        if first_answers.seconds_left() <= 0:
            raise TimeoutError
        try:
            with without_notices():
                result = revisit(**design_at(rows[up], columns[across]), metrics=[metric])
        except InputError:
            continue
        values[up, across] = getattr(result, metric)
        status[up, across] = STATUSES.index(result.status)
    return values, status
