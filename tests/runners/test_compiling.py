"""Compiling units side by side, in real processes with an empty cache."""

import os
import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import psutil
import pytest
from commands import run, run_process, run_python
from designs import SSO
from waiting import wait_until

from fastrevisit import kernels
from fastrevisit.kernels.runtime.job import Needs
from fastrevisit.kernels.runtime.linking import EntryPoint
from fastrevisit.runners.compiling import building, loading, units

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses a shell script")

# A made-up unit and the smallest real one, to be quick.
PROGRAM = """
import sys
import numba
from fastrevisit.kernels.runtime.linking import entry_point
from fastrevisit.runners.compiling import building, units
{before}

@entry_point(description="an own unit")
def one():
    return 1

def own():
    return one

with numba.core.event.install_recorder("numba:run_pass") as passes:
    loaded = building.load_all([own, units.search_band])
assert loaded[own]() == 1 and loaded[units.search_band] > 0
is_here = any("search_band" in event.data["qualname"] for _, event in passes.buffer)
print("here" if is_here else "elsewhere")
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
        f"fastrevisit: compiling {name} (this happens once)"
        for name in ("an own unit", "the search of a band")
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
    monkeypatch.setattr(building, "allowed_threads", lambda: 2)
    monkeypatch.setattr(building, "usable_memory", lambda: 10**10)
    assert building._most_helpers() == 2
    monkeypatch.setattr(building, name, stand_in)
    assert building._most_helpers() == 0


@pytest.mark.system
def test_helpers_end_with_a_process_that_is_killed(empty_cache):
    first_run = f"import fastrevisit as fr; fr.sweep(**{SSO})"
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

    wait_until(lambda: not any(map(is_alive, helpers)))
    assert list(Path(os.environ["NUMBA_CACHE_DIR"]).rglob("*.nbc")) == []


def test_a_helper_leaves_its_standard_input_free_for_libraries():
    program = """
import os
from fastrevisit.runners.compiling import helper
pipe = helper._take_standard_input()
print(os.read(0, 1), os.read(pipe, 1))
"""
    assert run_python(program, input="x").stdout == "b'' b'x'\n"


@pytest.mark.system
def test_a_notebooks_interrupt_ends_the_wait_for_a_helper():
    executable = Path("python-that-hangs").absolute()
    executable.write_text("#!/bin/sh\nread line\n")
    executable.chmod(0o755)
    finished = run_python(f"""
import _thread, signal, sys
from waiting import is_running, wait_until
from fastrevisit.runners.compiling import building

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts deaf to it

def interrupt():
    wait_until(lambda: is_running("_wait"))
    _thread.interrupt_main()

sys.executable = {str(executable)!r}
try:
    with building._helper_process([]) as process:
        _thread.start_new_thread(interrupt, ())
except KeyboardInterrupt:
    print(process.wait())
""")
    assert finished.stdout == "-9\n"


def test_after_the_command_nothing_is_left_to_compile():
    assert "parts of the kernels are ready" in run("compile").stdout
    finished = run_python(f"""
import numba, fastrevisit as fr
design = {SSO | {"days": 1}}
with numba.core.event.install_recorder("numba:run_pass") as passes:
    low = design | dict(altitude=[500, 600])
    fr.sweep(**low, eccentricity=[0, 0.01], walker="4/2/1 star", metrics="p95_revisit")
    high = design | dict(altitude=[600, 20000], inclination=50)
    fr.sweep(**high, eccentricity=[0, 0.01], swath=500)
    fr.revisit(**design | dict(latitude=None), region="0..5")
    fr.accesses(**design, details=True)
print(len(passes.buffer))
""")
    assert (finished.stdout, finished.stderr) == ("0\n", "")
    assert run("compile").stdout.endswith("; 0 had to be compiled.\n")


def test_the_command_lists_every_unit_that_any_module_or_job_has():
    modules = pkgutil.walk_packages(kernels.__path__, "fastrevisit.kernels.")
    defined = [value for module in modules for value in vars(import_module(module.name)).values()]
    entry_points = {value for value in defined if isinstance(value, EntryPoint)}
    assert len(entry_points) > 1 and entry_points <= {unit() for unit in units.ALL}

    all_needs = Needs._make(True for _ in Needs._fields)
    assert all(loading.plain_kernels(all_needs).addresses)


def test_the_command_fails_if_its_work_cannot_be_kept(empty_cache):
    full_disk = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))}
    Path("program.py").write_text(
        "from fastrevisit.runners.compiling import units; units.ALL[:] = [units.alone]\n"
        "from fastrevisit.cli.main import main; main()"
    )
    finished = subprocess.run(
        [sys.executable, "program.py", "compile"], capture_output=True, text=True, **full_disk
    )
    assert (
        finished.returncode == 1
        and "would be lost (it could not be saved: File too large)" in finished.stderr
    )
    assert (
        "NUMBA_DISABLE_JIT"
        in run_process("compile", status=1, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}).stderr
    )


def test_kernels_are_compiled_behind_a_process_at_a_lower_priority(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    program = """
import psutil
from fastrevisit.runners.compiling import building, units
from waiting import wait_until
building._LOWEST_PRIORITY = 1  # or other tests would starve it
building.compile_when_idle([units.alone])
wait_until(lambda: any(child.nice() == 1 for child in psutil.Process().children()))
wait_until(lambda: not psutil.Process().children())
assert units.alone().is_at_hand()
"""
    assert "compiling" not in run_python(program).stderr
