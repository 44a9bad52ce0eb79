"""The progress of one slow design: on a terminal and in a notebook, and nowhere else."""

import os
import re
import select
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stderr
from types import ModuleType

import pytest
from designs import ENDLESS, SSO
from waiting import wait_until

import fastrevisit as fr
from fastrevisit.api import single
from fastrevisit.cli.main import run_command
from fastrevisit.planner.sweeps.plan import Plan
from fastrevisit.runners import local
from fastrevisit.runners.waiting.abandoning import abandoned_when
from fastrevisit.runners.waiting.progress import StepLine
from fastrevisit.solving.blocks import run_block
from fastrevisit.study.sweepfile import make_sweep

pty = pytest.importorskip("pty")
termios = pytest.importorskip("termios")

DESIGN = "--altitude 500 --inclination 60 --half-angle 45 --walker 6/3/1 --days 5"
CIRCLE = f"{DESIGN} --latitude 40 --method grid --longitude-step 0.01"


@pytest.fixture
def terminal(monkeypatch):
    """Makes a real terminal standard error, on which every design lasts until it is shown."""
    screen, device = pty.openpty()
    termios.tcsetwinsize(device, (24, 100))
    printed = bytearray()

    def was_shown():
        while select.select([screen], [], [], 0)[0]:
            printed.extend(os.read(screen, 65536))
        return re.search(rb"step \d+: [1-9]\d*%", printed)

    run_workers = local._run_workers
    monkeypatch.setattr(
        local, "_run_workers", lambda *job: (run_workers(*job), wait_until(was_shown))
    )
    monkeypatch.setattr(local, "PATIENCE", -1)
    monkeypatch.setattr(single, "QUICK", 0)
    with open(device, "w") as stream:
        yield redirect_stderr(stream), was_shown
    os.close(screen)


@pytest.mark.parametrize(
    "work",
    [
        lambda: run_command(f"revisit {CIRCLE}".split()),
        lambda: run_command(f"accesses {DESIGN} --latitude 40 --longitude-step 9".split()),
        lambda: run_command(f"sweep {CIRCLE}".split()),
        lambda: run_command(f"map {DESIGN} --region 0..1 --longitude-step 1".split()),
        lambda: fr.revisit(**SSO, method="grid"),
    ],
    ids=["revisit", "accesses", "sweep", "map", "a call"],
)
def test_a_terminal_is_shown_how_far_a_slow_design_has_come(work, terminal):
    on_terminal, was_shown = terminal
    with on_terminal:
        work()
    assert was_shown()


def test_one_circle_shows_headway_before_it_is_done():
    runner = local.Runner(threads=1)
    block = Plan(make_sweep(ENDLESS)).block(0)

    def is_under_way():
        return runner.step is not None and runner.step.share_done() > 0

    with abandoned_when(is_under_way), pytest.raises(InterruptedError):
        runner.interruptibly(lambda: run_block(runner, block))
    assert runner.step.share_done() > 0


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
