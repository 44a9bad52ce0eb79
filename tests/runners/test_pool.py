"""`prange` on each of Numba's threading layers, beside the user's own threads, forks and parallel
loops.
"""

import os
import sys
from importlib import metadata
from pathlib import Path

import pytest
from commands import run_python

from fastrevisit.runners.machine.limits import usable_cores

pytestmark = [
    pytest.mark.usefixtures("compiled"),
    pytest.mark.skipif(sys.platform != "linux", reason="forks, and knows Linux's layers"),
]
HAS_TBB = any(metadata.distributions(name="tbb"))

PRELUDE = """
import multiprocessing, os, signal, sys, threading, warnings
from concurrent.futures import ThreadPoolExecutor
import numba
import fastrevisit as fr
from users_own import users_own

# Python 3.12 says this of any such fork.
warnings.filterwarnings("ignore", "This process .* is multi-threaded")
DESIGN = dict(inclination="sso", latitude=40, half_angle=45)

def ours(threads=2):
    sweep = fr.sweep(altitude=range(400, 900), **DESIGN, threads=threads)
    swept = sweep.max_revisit.values.tolist()
    on_grid = dict(altitude=500, **DESIGN, method="grid", threads=threads)
    grids = [fr.revisit(**on_grid, walker=walker) for walker in ("1/1/0", "60/6/1")]
    return swept, grids

def survives_a_fork(check):
    if (child := os.fork()) == 0:
        signal.alarm(200)
        sys.exit(0 if check() else 1)
    return os.waitpid(child, 0)[1] == 0
"""
WITHOUT_TBB = """
from fastrevisit.runners.machine import pool
pool._load_tbb = lambda: False
sys.modules["numba.np.ufunc.tbbpool"] = None
"""


def host(program, **settings):
    Path("host.py").write_text(PRELUDE + program)
    clean = {
        name: value for name, value in os.environ.items() if not name.startswith("NUMBA_THREADING")
    }
    return run_python(Path("host.py"), env=clean | {"NUMBA_NUM_THREADS": "2"} | settings)


@pytest.mark.parametrize(
    "call",
    [
        "fr.sweep(altitude=range(400, 900), **DESIGN)",
        "fr.revisit(altitude=500, **DESIGN, method='grid')",
        "fr.revisit(altitude=500, **DESIGN, method='grid', walker='60/6/1')",
        "fr.smallest_constellation(altitude=range(400, 900, 50), **DESIGN, max_revisit=30)",
        "fr.accesses(altitude=500, **DESIGN, days=5, details=True)",
    ],
)
def test_work_spreads_under_prange(call):
    host(f"""
from fastrevisit.runners import local
run_on_cores, counts = local._run_on_cores, []
def counting(*arguments):
    counts.append(arguments[-1])
    run_on_cores()(*arguments)
local._run_on_cores = lambda: counting
{call}
assert set(counts) == {{2}} and numba.threading_layer() == {"tbb" if HAS_TBB else "workqueue"!r}
""")


@pytest.mark.skipif(usable_cores() < 2, reason="needs two cores")
def test_both_workers_run_at_once():
    """Each waits for the other, so a loop that ran them in turn would count too few."""
    host("""
import numpy as np
from fastrevisit.kernels.runtime import workers
from fastrevisit.kernels.runtime.linking import Callee
from fastrevisit.kernels.runtime.primitives import fetch_add
from fastrevisit.runners.machine import pool

def meet(job, shared):
    fetch_add(shared.counters, 0, 1)
    for _ in range(10**10):
        if fetch_add(shared.counters, 0, 0) == 2:
            fetch_add(shared.counters, 1, job.designs)
            return

pool.start()
shared = workers.EXAMPLE_SHARED._replace(counters=np.zeros(2, np.int64))
worker = Callee(meet, workers.WORKER, "").compiled()
workers.run_on_cores.compiled()(worker, workers.EXAMPLE_JOB._replace(designs=7), shared, 2)
assert shared.counters.tolist() == [2, 14]
""")


def test_one_thread_starts_no_pool_and_any_number_gives_the_same_values():
    finished = host(
        """
from fastrevisit.runners.machine import pool
expected = ours(1)
assert not pool._layer()
assert [ours(threads) for threads in (2, 3, 7, None)] == [expected] * 4
assert numba.get_num_threads() == 8
""",
        NUMBA_NUM_THREADS="8",
    )
    assert finished.stdout == finished.stderr == ""


@pytest.mark.parametrize(
    ("before", "settings", "notice"),
    [
        ("", {}, ""),
        (WITHOUT_TBB, {}, ""),
        ("", {"NUMBA_THREADING_LAYER": "workqueue"}, ""),
        (
            "",
            {"NUMBA_THREADING_LAYER": "omp"},
            "would kill this program's forked children, so one core is used",
        ),
        ("", {"NUMBA_THREADING_LAYER_PRIORITY": "omp tbb workqueue"}, "so one core is used"),
    ],
    ids=["usual", "without tbb", "workqueue", "omp", "omp first"],
)
def test_threads_and_a_forked_childs_own_prange_survive(before, settings, notice):
    program = """
expected = ours()
with ThreadPoolExecutor(4) as threads:
    assert list(threads.map(ours, [2] * 8)) == [expected] * 8
    assert multiprocessing.get_start_method(allow_none=True) is None
    assert survives_a_fork(lambda: users_own(100) == 4950 and ours() == expected)
assert ours() == expected
"""
    finished = host(before + program, **settings)
    assert (
        finished.stdout == ""
        and notice in finished.stderr
        and len(finished.stderr.splitlines()) == bool(notice)
    )


def test_a_fork_right_after_a_first_call_from_another_thread():
    host("""
with ThreadPoolExecutor(1) as threads:
    expected = threads.submit(ours).result()
for _ in range(3):
    assert survives_a_fork(lambda: users_own(100) == 4950 and ours() == expected)
""")


def test_a_child_keeps_out_of_the_openmp_that_its_parent_started():
    """Even one that is the first to call us."""
    host(
        """
users_own(9)
assert survives_a_fork(lambda: ours() == ours(1))
expected = ours()
assert survives_a_fork(lambda: ours() == expected) and numba.threading_layer() == "omp"
""",
        NUMBA_THREADING_LAYER="omp",
    )


def test_a_layer_that_cannot_be_loaded_costs_only_the_cores():
    finished = host(WITHOUT_TBB + "assert ours() == ours(1)", NUMBA_THREADING_LAYER="tbb")
    assert "cannot be loaded, so one core is used" in finished.stderr


def test_a_start_method_that_was_set_stays():
    host(
        "multiprocessing.set_start_method('spawn'); ours(); assert "
        "multiprocessing.get_start_method() == 'spawn'"
    )


def test_an_abrupt_exit_under_forkserver_leaks_no_semaphore():
    finished = host("""
multiprocessing.set_start_method("forkserver")
ours()
assert multiprocessing.get_start_method() == "forkserver"
os._exit(0)
""")
    assert "leaked" not in finished.stderr


def test_a_program_ends_while_a_daemon_thread_is_in_the_pool():
    host("""
from designs import ENDLESS
from waiting import is_in_the_kernels, wait_until
ours()
threading.Thread(target=fr.revisit, kwargs=ENDLESS, daemon=True).start()
wait_until(is_in_the_kernels)
""")
