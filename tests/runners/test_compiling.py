"""Compiling units side by side, in real processes with an empty cache."""

import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from commands import run_python
from designs import SSO

import fastrevisit as fr
from fastrevisit.runners import compiling, units

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses a shell script")

# A made-up unit and the smallest real one, to be quick.
PROGRAM = """
import sys
import numba
from fastrevisit.kernels.runtime.compiler import entry_point
from fastrevisit.runners import compiling, units
{before}

@entry_point("an own unit")
def one():
    return 1

with numba.core.event.install_recorder("numba:run_pass") as passes:
    loaded = compiling.load_all([one, units.guide])
assert loaded[one] == 1 and loaded[units.guide] > 0
print("here" if any("search_band" in event.data["qualname"] for _, event in passes.buffer) else "elsewhere")
"""


@pytest.fixture
def empty_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("NUMBA_NUM_THREADS", "2")


def program(before=""):
    Path("program.py").write_text(PROGRAM.format(before=before))
    return Path("program.py")


def test_another_process_compiles_the_rest_and_each_is_announced_once(empty_cache):
    finished = run_python(program())
    assert finished.stdout == "elsewhere\n"
    assert sorted(finished.stderr.splitlines()) == [
        f"fastrevisit: compiling {name} (this happens once)" for name in ("an own unit", "the search of a band")
    ]
    assert run_python(program()).stderr == ""


@pytest.mark.parametrize(("name", "is_started"), [("python-that-fails", True), ("qgis", False)])
def test_without_a_helper_the_process_compiles_everything(empty_cache, name, is_started):
    executable = Path(name).absolute()
    executable.write_text("#!/bin/sh\ntouch started\nexit 1\n")
    executable.chmod(0o755)
    assert run_python(program(f"sys.executable = {str(executable)!r}")).stdout == "here\n"
    assert Path("started").exists() == is_started


@pytest.mark.parametrize(
    ("name", "stand_in"),
    [("allowed_threads", lambda: 1), ("usable_memory", lambda: 10**8), ("parent_process", object)],
)
def test_no_helper_for_one_core_little_memory_or_a_pools_worker(monkeypatch, name, stand_in):
    monkeypatch.setattr(compiling, "allowed_threads", lambda: 2)
    monkeypatch.setattr(compiling, "usable_memory", lambda: 10**10)
    assert compiling._most_helpers() == 2
    monkeypatch.setattr(compiling, name, stand_in)
    assert compiling._most_helpers() == 0


def test_helpers_end_with_a_process_that_is_killed(empty_cache):
    first_run = f"import fastrevisit as fr; fr.revisit(**{SSO})"
    with subprocess.Popen([sys.executable, "-c", first_run], stderr=subprocess.PIPE) as process:
        assert any(b"the continuous method" in line for line in process.stderr)
        helpers = psutil.Process(process.pid).children()
        process.kill()
    assert helpers

    def is_alive(helper):
        try:
            return helper.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    while any(map(is_alive, helpers)):
        time.sleep(0.1)
    assert list(Path(os.environ["NUMBA_CACHE_DIR"]).rglob("*.nbc")) == []


def test_the_code_that_is_made_ready_is_the_code_that_jobs_run():
    fr.revisit(**SSO, method="grid", metrics="p95_revisit")
    fr.sweep(**SSO | {"altitude": [500, 600]}, method=["grid", "continuous"])
    assert [len(unit().signatures) for unit in (units.continuous, units.grid, units.details)] == [1, 1, 1]
