"""The plain design, against an earlier commit of this repository. The two take turns."""

import os
import subprocess
import sys
import tarfile
from contextlib import contextmanager
from functools import partial
from io import BytesIO
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from .timing import at_most, heading, process, seconds, times

RELEASE = "e48acb0"
ROOT = Path(__file__).parents[1]
TURNS = 21
COMPILES = 3

PAPER = "altitude=500, inclination=97.41, latitude=40, min_elevation=30, days=60, threads=1"
SWEEP = "metrics='max_revisit', threads=1, progress=False"
IMAGER = "walker='8/4/1', inclination='sso', ltdn='10:30', half_angle=30, days=365, latitude=50"
SPACE = "altitude='400:895:5', inclination='55:103:2', half_angle='15:60:5', latitude='0:45:5'"
# Each has a statement, the designs that it solves, and the target.
WORK = {
    "a circle of 8/4/1 in a sweep": (
        f"fr.sweep(altitude='480:639.999:0.001', {IMAGER}, {SWEEP})",
        160_000,
        0.7,
    ),
    "a circle in a broad sweep of one satellite": (
        f"fr.sweep({SPACE}, days=60, {SWEEP})",
        250_000,
        0.7,
    ),
    "one continuous call": (f"for _ in range(1000): fr.revisit({PAPER})", 1000, 0.7),
    "the paper's call on the grid": (
        f"for _ in range(100): fr.revisit({PAPER}, method='grid')",
        100,
        0.8,
    ),
}
FIRST_SWEEP = f"import fastrevisit as fr; fr.sweep(altitude=[500, 600], {IMAGER})"
# Both sides keep to the same core, since a shared machine's cores are not equally busy.
TIME_EACH_LINE = """
import os, sys, timeit, fastrevisit as fr
for line in sys.stdin:
    print(timeit.timeit(line, number=1, globals=globals()), flush=True)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
"""


@contextmanager
def source_of(commit):
    archive = subprocess.check_output(["git", "archive", commit, "src"], cwd=ROOT)
    with TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        yield Path(folder, "src")


@contextmanager
def timer_with(source):
    """Give a function that times a statement, in a process that has the package in this folder."""
    command = [sys.executable, "-c", TIME_EACH_LINE]
    settings = os.environ | {"PYTHONPATH": str(source)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=settings, text=True, **pipes) as child:

        def timed(statement):
            print(statement, file=child.stdin, flush=True)
            return float(child.stdout.readline())

        yield timed


def _in_turns(name, new, old, turns, designs, target):
    pairs = [(new(), old()) for _ in range(turns)]
    cost = median(now / before for now, before in pairs)
    at_most(name, cost, target, times, seconds(min(now for now, _ in pairs) / designs))


def compare_speed(current, released):
    with timer_with(current) as new, timer_with(released) as old:
        for name, (statement, designs, target) in WORK.items():
            work = [partial(timed, statement) for timed in (new, old)]
            _in_turns(name, *work, TURNS, designs, target)


def _first_compile(source):
    with TemporaryDirectory() as cache:
        command = [sys.executable, "-c", FIRST_SWEEP]
        return process(command, NUMBA_CACHE_DIR=cache, PYTHONPATH=str(source))


def against_last_release():
    heading(f"The plain design, against {RELEASE}")
    with source_of(RELEASE) as released:
        sources = (ROOT / "src", released)
        compare_speed(*sources)
        compiles = [partial(_first_compile, source) for source in sources]
        _in_turns("the first sweep, with its compile", *compiles, COMPILES, 1, 1)
