"""Stars, fleets on one orbit and daylight on the continuous method, each against the plain design
nearest to it.
"""

from functools import partial

import numpy as np

import fastrevisit as fr

from .kernels import WINDOW, a_call, a_design, sweep
from .timing import at_most, best_of, heading, ratio, seconds, times

IMAGER = {"altitude": 600, "inclination": "sso", "latitude": 40, "half_angle": 30, "ltan": "10:30"}
IRIDIUM = {"altitude": 780, "inclination": 86.4, "latitude": 0, "min_elevation": 8.2}


def call(design, **changes):
    return partial(fr.revisit, **WINDOW | design | changes, threads=1)


def uneven_fleet(size):
    orbit = {name: IMAGER[name] for name in ("altitude", "inclination")}
    places = np.random.default_rng(size).uniform(0, 360, (size, 2)).tolist()
    return (
        IMAGER
        | dict.fromkeys(orbit)
        | {"satellites": [orbit | {"raan": raan, "phase": phase} for raan, phase in places]}
    )


def against(name, design, plain, axis, target):
    """In a sweep along one axis, and in a single call."""
    for where, measure, make in (
        ("a sweep", a_design, lambda each: sweep(**each | axis)),
        ("a call", a_call, call),
    ):
        cost = measure(make(design))
        at_most(f"{name}, in {where}", cost / measure(make(plain)), target, times, seconds(cost))


def beside_the_ideal_case():
    heading("Stars, fleets and daylight, one core")
    against(
        "daylight, against none",
        IMAGER | {"min_sun_elevation": 10},
        IMAGER,
        {"altitude": "500:800:0.01"},
        4,
    )
    star, delta = IRIDIUM | {"walker": "66/6/2 star"}, IRIDIUM | {"walker": "66/6/2"}
    against("66/6/2 star, against the delta", star, delta, {"altitude": "770:790:0.005"}, 25)
    for walker in ("3/3/1", "8/4/1", "24/6/1"):
        size = int(walker.split("/")[0])
        pattern = IMAGER | {"walker": walker}
        against(
            f"a fleet of {size}, against {walker}",
            uneven_fleet(size),
            pattern,
            {"latitude": "30:50:0.005"},
            25,
        )
    for name, design in (
        ("1584/72/17 star", IRIDIUM | {"walker": "1584/72/17 star"}),
        ("4096/4096/1 star", IMAGER | {"walker": "4096/4096/1 star"}),
        ("a fleet of 1,000", uneven_fleet(1000)),
    ):
        work, grid = call(design, days=2), call(design, days=2, method="grid")
        at_most(
            f"{name} for two days, against the grid",
            ratio(work, grid, 3),
            1,
            times,
            seconds(best_of(work, 1)),
        )
