"""The product without Numba's private names, and without Numba's compiler."""

import json
import os
import re

import pytest
from commands import ROOT, run_python
from designs import ALIKE, SSO, UNLIKE, of_kind, results
from effort import IS_THOROUGH, sized

# Numba keeps its own references, so hiding the names from us is what a renaming would do.
RENAMED = """
import importlib, numba, numba.core.ccallback as callbacks
for module, name in [
    ("caching", "FunctionCache"), ("caching", "CompileResultCacheImpl"), ("cpu", "CPUTargetOptions")
]:
    module = importlib.import_module(f"numba.core.{module}")
    hidden = type(module)(module.__name__)
    vars(hidden).update({key: value for key, value in vars(module).items() if key != name})
    importlib.sys.modules[module.__name__] = hidden

class CFunc(callbacks.CFunc):
    def __init__(self, function, signature, *, locals, options):
        super().__init__(function, signature, locals, options)
callbacks.CFunc = CFunc
"""


# Each kind of function that the kernels have, called in each way.
TINY_WORKER = """
import numpy as np
from fastrevisit.kernels.runtime import compiler, linking, workers

@compiler.inline
def double(number):
    return 2 * number

@compiler.kernel
def total(numbers):
    return double(numbers[0] + numbers[1])

@compiler.allocating
def work(job):
    numbers = np.empty(2, np.int64)
    numbers[0], numbers[1] = job.designs, 20
    return total(numbers)

def run(job, shared):
    shared.counters[0] = work(job)

worker = linking.Callee(run, workers.WORKER, "a tiny worker").compiled()
workers.run_alone.compiled()(worker, workers.EXAMPLE_JOB, workers.EXAMPLE_SHARED)
print(workers.EXAMPLE_SHARED.counters[0])
"""


def test_a_numba_whose_private_names_have_changed_costs_a_compile():
    finished = run_python(RENAMED + TINY_WORKER)
    assert finished.stdout == "42\n"
    assert "compiling a tiny worker (it cannot be kept with Numba" in finished.stderr


@pytest.mark.skipif(not IS_THOROUGH, reason="compiles a whole method; `make validate` runs it")
def test_such_a_numba_gives_the_same_results():
    finished = run_python(
        f"{RENAMED}\nimport fastrevisit as fr; print(fr.sweep(**{SSO}).max_revisit.item())"
    )
    assert float(finished.stdout) == pytest.approx(results(**SSO)["max_revisit"], rel=1e-12)


def test_private_names_stand_in_one_file():
    private = re.compile(r"numba\.core|_nrt|_wrapper\b|\._cache\b|call_conv|fndesc")
    assert [
        path.name
        for path in (ROOT / "src").rglob("*.py")
        if private.search(path.read_text("utf-8"))
    ] == ["numba_internals.py"]


def test_kernels_run_as_plain_python_to_the_same_results():
    designs = [of_kind(kind, 1, most=3) | {"longitude_step": 40} for kind in ALIKE | UNLIKE]
    designs = [design | {"days": min(design["days"], sized(0.25, 9))} for design in designs]
    designs += [SSO | {"days": 3, "method": "grid", "longitude_step": 1, "threads": 2}]
    box = {"latitude": None, "region": "lat 40..41 lon 0..3", "latitude_step": 1, "days": 3}
    designs += [
        SSO | {"longitude": 10},
        SSO | box,
        SSO | box | sized({"days": 1}, {}) | {"eccentricity": 0.001},
    ]
    program = """
import json, sys
from designs import results
print(json.dumps([results(**design) for design in json.load(sys.stdin)]))
"""
    finished = run_python(
        program, input=json.dumps(designs), env=os.environ | {"NUMBA_DISABLE_JIT": "1"}
    )
    assert finished.stderr == ""
    for design, plain in zip(designs, json.loads(finished.stdout), strict=True):
        compiled = results(**design)
        assert plain.pop("status") == compiled.pop("status")
        assert plain == pytest.approx(compiled, rel=1e-6, nan_ok=True), design
