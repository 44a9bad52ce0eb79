"""The progress of one slow design: on a terminal and in a notebook, and nowhere else."""

import os
import re
import select
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import ModuleType

import pytest
from commands import COMMAND
from designs import SSO

from fastrevisit.planner.sweeps.plan import Plan
from fastrevisit.runners import local
from fastrevisit.runners.waiting.progress import StepLine
from fastrevisit.solving.blocks import run_block
from fastrevisit.study.sweepfile import make_sweep

pty = pytest.importorskip("pty")
termios = pytest.importorskip("termios")

SLOW = "--altitude 500 --inclination 60 --half-angle 45 --walker 3000/50/1 --days 3660"
CIRCLE = f"{SLOW} --latitude 40 --method grid"
CALL = (
    "import fastrevisit as fr; fr.revisit(altitude=500, inclination=60, half_angle=45, "
    "walker='3000/50/1', days=3660, latitude=40, method='grid')"
)
SOME_HEADWAY = re.compile(rb"step \d+: [1-9]\d?%")


@pytest.mark.parametrize(
    "command",
    [
        [*COMMAND, *f"revisit {CIRCLE}".split()],
        [*COMMAND, *f"accesses {SLOW} --latitude 40 --longitude-step 1".split()],
        [*COMMAND, *f"sweep {CIRCLE}".split()],
        [*COMMAND, *f"map {SLOW} --region 0..1 --longitude-step 1 --eccentricity 0.01".split()],
        [sys.executable, "-c", CALL],
    ],
    ids=["revisit", "accesses", "sweep", "map", "a call"],
)
def test_a_terminal_is_shown_how_far_a_slow_design_has_come(command, compiled):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    printed = b""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal) as process:
        os.close(terminal)
        try:
            while not SOME_HEADWAY.search(printed):
                assert select.select([screen], [], [], 300)[0], printed
                printed += os.read(screen, 65536)
        finally:
            process.kill()
            os.close(screen)


@pytest.mark.parametrize(
    "more",
    [
        {"region": "0..40"},
        {"region": "Spain"},
        {"region": "0..10", "method": "grid"},
        {"region": "Qatar", "eccentricity": 0.01},
    ],
    ids=["a band", "an outline", "a band on the grid", "tiles"],
)
def test_a_search_counts_the_latitudes_that_it_has_settled(more):
    keywords = SSO | {"latitude": None, "days": 30, "metrics": "max_revisit"} | more
    runner = local.Runner(threads=1)
    run_block(runner, Plan(make_sweep(keywords)).block(0))
    assert runner.step._share_of_task() == pytest.approx(1, abs=1e-3)


@pytest.fixture
def slow_call(monkeypatch):
    """Returns a call that lasts until it has had the chance to be shown."""
    monkeypatch.setattr(local, "PATIENCE", -1)
    was_offered = threading.Event()
    show = StepLine.show
    monkeypatch.setattr(StepLine, "show", lambda *given: (show(*given), was_offered.set()))
    block = Plan(make_sweep(SSO | {"days": 10})).block(0)
    runner = local.Runner(threads=1)
    run_block(runner, block)  # any compile is announced now
    return lambda: runner.visibly(lambda: (run_block(runner, block), was_offered.wait(60)))


def test_a_pipe_is_shown_nothing(slow_call, capsys):
    slow_call()
    assert capsys.readouterr().err == ""


def test_a_notebook_is_shown_a_line_that_is_then_wiped(slow_call, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipykernel", ModuleType("ipykernel"))
    slow_call()
    assert re.search(r"fastrevisit: step 1: 100% \(.* so far\)\r +\r$", capsys.readouterr().err)


def test_a_servers_thread_shows_nothing(slow_call, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipykernel", ModuleType("ipykernel"))
    with ThreadPoolExecutor(1) as threads:
        threads.submit(slow_call).result()
    assert capsys.readouterr().err == ""
