"""A single call skips Numba's check of its arguments, so their types are checked here."""

import numba
import pytest
from designs import ALIKE, ALL_METRICS, UNLIKE, of_kind

import fastrevisit as fr
from fastrevisit.kernels.runtime.workers import EXAMPLE_JOB, EXAMPLE_SHARED
from fastrevisit.runners import local


@pytest.mark.parametrize("kind", ALIKE | UNLIKE)
def test_a_single_call_passes_the_types_that_were_compiled_for(kind, monkeypatch):
    run_here, types = local.run_here, set()

    def run_noting_types(job, kernels):
        def run(worker, *arguments):
            types.add(numba.typeof(arguments))
            kernels.run_alone(worker, *arguments)

        return run_here(job, kernels._replace(run_unchecked=run))

    monkeypatch.setattr(local, "run_here", run_noting_types)
    fr.sweep(altitude=500, inclination=50, latitude=0, half_angle=30)  # so that none runs plainly
    for place in ({}, {"longitude": 10}):
        design = of_kind(kind, 0) | place | {"days": 0.2}
        fr.revisit(**design, metrics=ALL_METRICS, threads=1)
    assert types == {numba.typeof((EXAMPLE_JOB, EXAMPLE_SHARED))}
