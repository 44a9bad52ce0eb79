"""The first small questions run as plain Python, in real processes with an empty cache."""

import json
import os
from pathlib import Path

import pytest
from commands import SSO_FLAGS, run_process, run_python
from designs import ALIKE, SSO, UNLIKE, of_kind, results

# Stops a process where it would begin to compile, which would take most of a minute.
UNTIL_A_COMPILE = f"""
import os, fastrevisit as fr
from fastrevisit.runners.compiling import building
design = {SSO}
building._compile = lambda missing: (print("compiles", flush=True), os._exit(0))
"""


@pytest.fixture
def empty_cache(tmp_path):
    return {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}}


@pytest.mark.parametrize(
    ("flags", "answer"),
    [
        (SSO_FLAGS, "59.53 h"),
        (
            "--repeat 143/10 --inclination sso --swath 290 --passes descending --walker 2/1/0 "
            "--latitude 0",
            "120.00 h",
        ),
        (
            "--altitude 705 --inclination 98.2 --swath 185 --passes descending --latitude 0",
            "233/16 (699.6 km",
        ),
        (
            "--altitude 600 --inclination sso --half-angle 20 --latitude 30 --longitude 3",
            "108.62 h",
        ),
        (
            "--altitude 600 --inclination 55 --half-angle 45 --latitude 30 --longitude 3 "
            "--min-sun-elevation 10 --days 20",
            "continuous",
        ),
        (
            "--altitude 600 --inclination 90 --half-angle 45 --latitude 89 --longitude 3 "
            "--min-sun-elevation 1 --days 5",
            "grid",
        ),
    ],
)
def test_the_command_answers_and_hints_with_nothing_compiled(flags, answer, empty_cache):
    finished = run_process(f"revisit {flags}", **empty_cache)
    assert (
        answer in finished.stdout
        and finished.stderr == ""
        and not list(Path("cache").rglob("*.nbc"))
    )


def test_an_impossible_orbit_is_refused_with_nothing_compiled(empty_cache):
    refusal = run_process(
        f"revisit {SSO_FLAGS.replace('500', '7000')}", status=2, **empty_cache
    ).stderr
    assert "at most 5,974 km" in refusal and not list(Path("cache").rglob("*.nbc"))


def test_plain_answers_are_the_compiled_ones(empty_cache):
    """No allowance applies, so that a slow machine answers plainly too."""
    designs = [of_kind(kind, 2, most=2) for kind in ALIKE]
    designs += [of_kind(kind, 2, most=2) | {"longitude": 3, "days": 1} for kind in UNLIKE]
    program = """
import json, sys
from designs import results
from fastrevisit.runners import first_answers
first_answers.PROCESS_ALLOWANCE = first_answers.TOTAL_ALLOWANCE = 1e9
first_answers.suits = lambda job, seconds: True
print(json.dumps([results(**design) for design in json.load(sys.stdin)]))
"""
    finished = run_python(program, input=json.dumps(designs), **empty_cache)
    assert finished.stderr == ""
    for design, plain in zip(designs, json.loads(finished.stdout), strict=True):
        compiled = results(**design)
        assert plain.pop("status") == compiled.pop("status")
        assert plain == pytest.approx(compiled, rel=1e-6, nan_ok=True), design


def test_a_loop_goes_on_to_compiled_kernels_and_stays_there(compiled):
    """The cache only seems empty, which spares the test a compile."""
    finished = run_python(f"""
import fastrevisit as fr
from fastrevisit.runners import first_answers
from fastrevisit.runners.compiling import loading
first_answers.are_cached, first_answers._usage_file = lambda needs: False, lambda: None
waits = []
while not loading.has_compiled_kernels():
    waits.append(fr.revisit(**{SSO}).max_revisit)
first_answers.run_plainly = None
assert fr.revisit(**{SSO}).max_revisit == waits[-1]
print(len(waits), max(waits) - min(waits))
""")
    calls, spread = map(float, finished.stdout.split())
    assert 1 < calls < 2000 and spread < 1e-9


def test_so_does_one_process_after_another(empty_cache):
    spend = "from fastrevisit.runners import first_answers; first_answers._record(1.9)"
    ask = UNTIL_A_COMPILE + "fr.revisit(**design); print('plain')"
    printed = []
    for _ in range(3):
        run_python(spend, **empty_cache)
        printed.append(run_python(ask, **empty_cache).stdout)
    assert printed == ["plain\n", "plain\n", "compiles\n"]


@pytest.mark.parametrize(
    "call",
    [
        "fr.sweep(**design)",
        "fr.revisit(**design, method='grid')",
        "fr.revisit(**design | {'inclination': 0, 'latitude': 0}, days=10, walker='2/2/0', "
        "min_in_view=2)",
        "fr.revisit(**design | {'latitude': None}, region='0..9')",
    ],
)
def test_a_sweep_or_a_large_question_compiles_at_once(call, empty_cache):
    assert run_python(UNTIL_A_COMPILE + call, **empty_cache).stdout == "compiles\n"


def test_with_a_full_cache_nothing_runs_plainly(compiled):
    run_python(f"""
import fastrevisit as fr
from fastrevisit.runners import first_answers
first_answers.run_plainly = None
fr.revisit(**{SSO})
""")


def test_one_that_only_looked_small_gives_up_and_compiles(empty_cache):
    call = """
from fastrevisit.runners import first_answers
first_answers.TOTAL_ALLOWANCE = 1e-6
fr.revisit(**design)
"""
    spy = (
        "from fastrevisit.runners import first_answers; first_answers._record = lambda seconds: "
        "print('tried')\n"
    )
    assert run_python(UNTIL_A_COMPILE + spy + call, **empty_cache).stdout == "tried\ncompiles\n"
