"""Speed of the two methods inside one process, beside their peers."""

import os
import subprocess
import sys
from functools import partial
from importlib.util import find_spec

import numpy as np

import fastrevisit as fr

from . import peers
from .timing import (
    PAPER_SECONDS,
    about_tenfold,
    at_least,
    at_most,
    best_of,
    heading,
    ratio,
    row,
    seconds,
    times,
    two_core_speedups,
)

WINDOW = {"days": 60}  # the paper's, so that both sides of a ratio have the same
REFERENCE = {"altitude": 500, "inclination": 97.41, "latitude": 40, "min_elevation": 30}
IMAGER = {
    "altitude": 600,
    "inclination": "sso",
    "ltan": "10:30",
    "half_angle": 30,
    "min_elevation": None,
}
# A broad design space: 250,000 designs, no two with the same template.
SPACE = {
    "altitude": "400:895:5",
    "inclination": "55:103:2",
    "half_angle": "15:60:5",
    "latitude": "0:45:5",
}
SMALL_SPACE = SPACE | {"altitude": "400:895:25", "inclination": "55:103:4"}
UP_TO_24 = [
    "1/1/0",
    "2/1/0",
    "3/3/0",
    "4/2/1",
    "6/3/1",
    "8/4/2",
    "12/4/1",
    "16/4/3",
    "18/6/2",
    "24/6/1",
    "24/3/1",
]
TATC_LONGITUDES = 120


def call(**changes):
    return partial(fr.revisit, **WINDOW | REFERENCE | changes, threads=1)


def sweep(threads=1, **parameters):
    return partial(fr.sweep, **WINDOW | parameters, threads=threads, progress=False)


def a_design(work, repeats=3):
    return best_of(work, repeats) / work()["status"].size


def a_call(work, calls=200):
    return best_of(lambda: [work() for _ in range(calls)]) / calls


def an_access(walker, repeats=5):
    rate = call(walker=walker, metrics="accesses_per_day")().accesses_per_day
    return best_of(call(method="grid", walker=walker), repeats) / (rate * 60 * 3600)


def two_threads(name, work):
    threads, processes = two_core_speedups(work, partial(work, threads=2))
    at_least(name, threads, 1.8, note=f"two processes: {times(processes)}")


def beside_peers():
    heading("The reference design", "method", "`max_revisit`", "time", "against the paper")

    def show(name, answer, time):
        row(name, f"{answer:.4f} h", seconds(time), times(PAPER_SECONDS / time))

    row("the paper's MATLAB, as published", "", seconds(PAPER_SECONDS), times(1))
    plain = partial(peers.paper_method, **REFERENCE)
    show("the paper's method in plain NumPy", plain(), best_of(plain, 2))
    if find_spec("tatc"):
        tatc = partial(
            peers.tatc_method,
            **REFERENCE,
            longitudes=np.linspace(0, 360, TATC_LONGITUDES, endpoint=False),
        )
        show(
            f"TAT-C, scaled from {TATC_LONGITUDES} longitudes to 3600",
            tatc(),
            best_of(tatc, 1) * 3600 / TATC_LONGITUDES,
        )
    else:
        row('TAT-C: not installed (pip install ".[bench]")', "", "", "")
    for method in ("grid", "continuous"):
        work = call(method=method)
        show(f"fastrevisit, {method}, all results", work().max_revisit, a_call(work))


def grid_method():
    heading("Grid method, one core")
    plain = a_call(call(method="grid"))
    at_least("one call, against the paper", PAPER_SECONDS / plain, 1100, note=seconds(plain))
    for walker in ("3/3/1", "24/6/1", "66/6/2", "66/6/2 star"):
        at_most(f"an access of Walker {walker}", an_access(walker), 4e-9)
    many = an_access("10000/100/1", repeats=1)
    at_most(
        "an access of 10,000 satellites, against 66",
        many / an_access("66/6/2"),
        1.5,
        times,
        seconds(many),
    )
    imager = IMAGER | {"method": "grid"}
    for name, design, change, target in (
        ("24/6/1 by daylight", imager | {"walker": "24/6/1"}, {"min_sun_elevation": 10}, 0.7),
        ("`eccentricity=0.001`, cone", imager, {"eccentricity": 0.001}, 3),
        (
            "`eccentricity=0.001`, swath",
            imager | {"half_angle": None, "swath": 290},
            {"eccentricity": 0.001},
            5,
        ),
    ):
        at_most(
            f"{name}, against the plain grid",
            ratio(call(**design, **change), call(**design), 50),
            target,
            times,
        )
    for name, small, large in (
        ("ten times the days", {"days": 60}, {"days": 600}),
        ("ten times the satellites, 6 to 60", {"walker": "6/6/1"}, {"walker": "60/6/1"}),
        ("ten times the satellites, 66 to 660", {"walker": "66/6/2"}, {"walker": "660/30/7"}),
    ):
        about_tenfold(name, ratio(call(method="grid", **large), call(method="grid", **small)))
    space = SPACE | {
        "altitude": "400:895:25",
        "inclination": 97,
        "latitude": "0:45:3",
        "method": "grid",
    }
    two_threads("a sweep on two threads, against one", sweep(**space))
    two_threads(
        "one call of 660 satellites on two threads, against one",
        call(method="grid", walker="660/30/7"),
    )
    alone = call(method="grid")
    row(
        "the reference call on two threads, against one",
        times(ratio(alone, partial(alone, threads=2), 200)),
        "",
        "",
    )


def continuous_method():
    heading("Continuous method")
    lone = sweep(**SPACE, metrics="max_revisit")
    one, two = a_design(lone, 7), a_design(partial(lone, threads=2), 7)
    at_most(
        "one satellite, `max_revisit`, one core, a design",
        one,
        1.6e-6,
        note=times(PAPER_SECONDS / one),
    )
    at_most("the same on two cores (the goal)", two, 0.8e-6, note=times(PAPER_SECONDS / two))
    shared = a_design(
        sweep(2, **SPACE, walker=["1/1/0", "3/3/0", "6/3/1", "12/4/1"], metrics="max_revisit")
    )
    at_most(
        "the same with four patterns to a template",
        shared,
        0.8e-6,
        note=times(PAPER_SECONDS / shared),
    )
    walkers = sweep(**SPACE | {"altitude": "400:895:25"}, walker=UP_TO_24)
    at_most("all results, up to 24 satellites, one core, a design", a_design(walkers), 25e-6)
    two_threads("the same on two threads, against one", walkers)
    large = call(altitude=550, inclination=53, min_elevation=25, walker="1584/72/17")
    at_most("a 1,584-satellite pattern", a_call(large, 20), 1e-3)
    at_most("one `fr.revisit` call, with Python's overhead", a_call(call(), 2000), 50e-6)
    covered = SMALL_SPACE | {"altitude": "650:850:2", "half_angle": "45:60:5"}
    growth = ratio(sweep(**covered, days=600), sweep(**covered, days=60))
    row(
        "ten times the days, covered circles",
        times(growth),
        "the same",
        "met" if growth < 1.1 else "MISSED",
    )


def grid_with_avx2():
    """As most laptops run it.

    Numba takes its target as it starts, so that needs another process.
    """
    print("\nWith AVX2 alone:", flush=True)
    target = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""}
    subprocess.run(
        [sys.executable, "-m", "benchmarks", "grid"], env=os.environ | target, check=True
    )


def missions():
    heading("Mission parameters, one core")
    orbits = {"altitude": "500:800:0.5", "inclination": "sso", "latitude": "0:60:2"}
    cone = orbits | {"half_angle": 20}
    cycles = [f"{revolutions}/61" for revolutions in range(870, 926)]
    for name, design, plain in (
        ("`repeat`", cone | {"altitude": None, "repeat": cycles, "latitude": "0:60:0.2"}, cone),
        ("`passes`", cone | {"passes": "descending"}, cone),
        ("`swath`", orbits | {"swath": 480}, cone),
        ("radar", orbits | {"min_incidence": 20, "max_incidence": 48, "look": "right"}, cone),
        ("`off_nadir`", orbits | {"swath": 100, "off_nadir": 15.6}, cone),
    ):
        at_most(
            f"{name}, against a cone as wide",
            a_design(sweep(**design)) / a_design(sweep(**plain)),
            2,
            times,
        )
    grid = call(method="grid")
    for name, ltan in (("noon", "12:00"), ("dawn and dusk", "06:00")):
        lit = call(min_sun_elevation=0, ltan=ltan, method="grid")
        at_most(f"lighting at {name}, against the plain grid", ratio(lit, grid, 200), 3, times)
    fleet = [
        {"altitude": 520, "inclination": "sso"},
        {"altitude": 560, "inclination": 45, "raan": 70, "phase": 110},
        {"altitude": 610, "inclination": 53, "raan": 200, "phase": 15},
    ]
    alone = [
        call(altitude=each["altitude"], inclination=each["inclination"], method="grid")
        for each in fleet
    ]
    cost = ratio(
        call(altitude=None, inclination=None, satellites=fleet),
        lambda: [work() for work in alone],
        50,
    )
    at_most("a fleet of three, against the sum of its satellites", cost, 2, times)
    at_most(
        "a low elliptical orbit", best_of(call(eccentricity=0.02, argument_of_perigee=45)), 20e-3
    )
