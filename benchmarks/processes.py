"""Whole commands: start-up, large sweeps, sizing and Dask."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import fastrevisit as fr

from .kernels import SPACE
from .timing import (
    COMMAND,
    at_least,
    at_most,
    best_of,
    heading,
    peak_memory,
    process,
    ratio,
    row,
    seconds,
    times,
)

ONE_DESIGN = "revisit --altitude 500 --inclination sso --latitude 40 --half-angle 45".split()
ELLIPSE = "revisit --altitude 700 --eccentricity 0.02 --inclination 60 --half-angle 45".split()
BOX = "lat 36..44 lon -9.5..3.5"
CALL = "fr.revisit(altitude=500, inclination='sso', latitude=40, half_angle=45)"
ONE_CALL = f"import fastrevisit as fr; {CALL}"
LOOP = (
    f"import timeit, fastrevisit as fr; print(min(timeit.repeat(lambda: {CALL}, number=500, "
    "repeat=40)) / 500)"
)
MILLION = SPACE | {"walker": "1/1/0,3/3/0,6/3/1,12/4/1"}
TEN_MILLION = MILLION | {"altitude": "400:899.5:0.5"}
SIZING = (
    "size --max-revisit 2 --region 0..60 --altitude 500:800:25 --inclination 50:100:5 "
    "--half-angle 50"
)


def sweep_command(axes, output):
    flags = [
        part for name, value in axes.items() for part in (f"--{name.replace('_', '-')}", value)
    ]
    return [*COMMAND, "sweep", *flags, "-o", output]


def with_nothing_compiled(command):
    with tempfile.TemporaryDirectory() as cache:
        return process(command, NUMBA_CACHE_DIR=cache)


def first_answers():
    process([*COMMAND, "compile"])
    for name, command in (
        ("command", [*COMMAND, *ONE_DESIGN]),
        ("script", [sys.executable, "-c", ONE_CALL]),
    ):
        first = partial(with_nothing_compiled, command)
        cost, note = ratio(first, partial(process, command)), seconds(best_of(first, 3))
        at_most(
            f"a first `revisit` {name}, with nothing compiled, against a later one",
            cost,
            3,
            times,
            note,
        )
    with tempfile.TemporaryDirectory() as cache:
        fresh, warm = (
            float(
                subprocess.run(
                    [sys.executable, "-c", LOOP], env=env, capture_output=True, check=True
                ).stdout
            )
            for env in (os.environ | {"NUMBA_CACHE_DIR": cache}, os.environ)
        )
    at_most(
        "a call late in a loop that began so, against a warm one",
        fresh / warm,
        1.5,
        times,
        seconds(fresh),
    )


def start_up():
    heading("Start-up")
    first_answers()
    compiling = {
        "continuous": [sys.executable, "-c", ONE_CALL.replace("fr.revisit", "fr.sweep")],
        "grid": [*COMMAND, *ONE_DESIGN, "--method", "grid"],
    }
    for method, command in compiling.items():
        at_most(f"a first run, compiling the {method} method", with_nothing_compiled(command), 25)
    searching = with_nothing_compiled([*COMMAND, *ELLIPSE, "--region", BOX])
    row("a first run over a box, compiling the grid and its search", seconds(searching), "", "")
    row("`fastrevisit compile`", seconds(with_nothing_compiled([*COMMAND, "compile"])), "", "")
    commands = (
        [sys.executable, "-c", "import numba"],
        [*COMMAND, *ONE_DESIGN],
        [*COMMAND, "--help"],
    )
    numba, warm, helping = (partial(process, command) for command in commands)
    name = "a warm `fastrevisit revisit`, against importing Numba"
    at_most(name, ratio(warm, numba), 3, times, seconds(best_of(warm)))
    row("`fastrevisit --help`", seconds(best_of(helping)), "", "")


def large_sweeps():
    heading("Large sweeps and sizing, whole process, two cores")
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "map.nc")
        small, large = sweep_command(MILLION, output), sweep_command(TEN_MILLION, output)
        small_time, large_time = best_of(partial(process, small), 3), process(large)
        small_peak, large_peak = peak_memory(small), peak_memory(large)
    at_most("a million designs, all results, into a file", small_time, 15)
    at_most(
        "ten million: time, against one million",
        large_time / small_time,
        10,
        times,
        seconds(large_time),
    )
    at_most(
        "ten million: peak memory, against one million",
        large_peak / small_peak,
        1.25,
        times,
        f"{large_peak:.0f} MB",
    )
    sizing = best_of(partial(process, [*COMMAND, *SIZING.split()]), 2)
    at_most("sizing for 2 h over 0..60 and 143 orbits", sizing, 10)


def dask_cluster():
    from distributed import Client, LocalCluster

    heading("Dask")
    axes = TEN_MILLION | {"walker": MILLION["walker"].split(",")}
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with tempfile.TemporaryDirectory() as folder, cluster, Client(cluster) as client:

        def sweep(**options):
            fr.sweep(**axes, output=Path(folder, "map.nc"), progress=False, **options).close()

        speed = ratio(partial(sweep, threads=2), partial(sweep, scheduler=client), repeats=3)
    at_least("two one-thread workers, against two threads, ten million designs", speed, 0.8)
