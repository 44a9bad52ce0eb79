"""Timing, and the table that the benchmarks print."""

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
    """Run a command. Returns its wall time in seconds and its peak memory in MB."""
    started = time.perf_counter()
    child = subprocess.Popen(
        command, env=os.environ | environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"failed: {' '.join(map(str, command))}")
    return time.perf_counter() - started, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def seconds(value):
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if value >= size:
            return f"{value / size:.3g} {unit}"
    return f"{value / 1e-9:.3g} ns"


def times(ratio):
    return f"{ratio:,.0f}x" if ratio >= 100 else f"{ratio:.2f}x"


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
