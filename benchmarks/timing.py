"""Timing, and the table that the benchmarks print."""

import multiprocessing
import os
import subprocess
import sys
import time
from statistics import median

COMMAND = [sys.executable, "-m", "fastrevisit"]
PAPER_SECONDS = 0.8


def _timed(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def best_of(work, repeats=5):
    """The least time of several runs, after one to warm up."""
    work()
    return min(_timed(work) for _ in range(repeats))


def ratio(work, other, repeats=9):
    """The median ratio of their times, taking turns, since a shared machine's speed drifts."""
    work(), other()
    return median(_timed(work) / _timed(other) for _ in range(repeats))


def process(command, **environment):
    """Run a command, and return its wall time in seconds."""
    return _timed(
        lambda: subprocess.run(
            command, env=os.environ | environment, check=True, capture_output=True
        )
    )


def peak_memory(command):
    """In MB.

    A child starts with its parent's peak, so a small process in between has to launch it.
    """
    launcher = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, "
        "capture_output=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = int(subprocess.check_output([sys.executable, "-c", launcher, *command]))
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def two_core_speedups(alone, threaded, repeats=15):
    """Of two threads; and of two separate processes, which is all that the machine has to give."""
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        rounds = []
        for _ in range(repeats + 1):
            one, two, apart = (
                _timed(alone),
                _timed(threaded),
                pool.map(_timed, [alone, alone], chunksize=1),
            )
            rounds.append((one / two, sum(one / each for each in apart)))
    return [median(column) for column in zip(*rounds[1:], strict=True)]


def seconds(value):
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if value >= size:
            return f"{value / size:.3g} {unit}"
    return f"{value / 1e-9:.3g} ns"


def times(ratio):
    return (
        f"{ratio:,.0f}x" if ratio >= 100 else f"{ratio:.2f}x" if ratio >= 0.1 else f"{ratio:.2g}x"
    )


def heading(title, *columns):
    columns = columns or ("work", "measured", "target", "")
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}", flush=True)


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def at_most(work, value, target, spell=seconds, note=""):
    row(
        work,
        spell(value) + f" ({note})" * bool(note),
        f"at most {spell(target)}",
        "met" if value <= target else "MISSED",
    )


def at_least(work, value, target, spell=times, note=""):
    row(
        work,
        spell(value) + f" ({note})" * bool(note),
        f"at least {spell(target)}",
        "met" if value >= target else "MISSED",
    )


def about_tenfold(work, growth, note=""):
    row(
        work,
        times(growth) + f" ({note})" * bool(note),
        "about 10x",
        "met" if growth <= 12 else "MISSED",
    )
