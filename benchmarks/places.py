"""Bands, regions and sites, against the circles that they replace."""

import tracemalloc
from functools import partial

import numpy as np

import fastrevisit as fr

from .kernels import a_design, call, sweep
from .timing import about_tenfold, at_most, best_of, heading, ratio, seconds, times

DESIGNS = {
    "altitude": "400:895:25",
    "inclination": "60:100:8",
    "half_angle": "15:60:15",
    "metrics": "max_revisit",
}
BAND = {"region": "0..60"}
QUESTION = {
    "altitude": "500:800:25",
    "inclination": "50:100:5",
    "half_angle": 50,
    "max_revisit": 2,
    "threads": 1,
}


def sites(count):
    random = np.random.default_rng(0)
    places = zip(random.uniform(-80, 80, count), random.uniform(-180, 180, count), strict=True)
    return call(
        latitude=None, sites=[{"latitude": north, "longitude": east} for north, east in places]
    )


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def places():
    heading("Places, one core")
    for name, walker in (
        ("one satellite", "1/1/0"),
        ("four patterns", ["1/1/0", "3/3/0", "6/3/1", "12/4/1"]),
    ):
        band, circles = (
            sweep(**DESIGNS, walker=walker, **target) for target in (BAND, {"latitude": "0:60:1"})
        )
        cost, note = ratio(band, circles, 5), f"{seconds(a_design(band))} a design; the goal is 2x"
        at_most(f"`max_revisit` over 0..60, against 61 latitudes, {name}", cost, 5, times, note)
    size = partial(fr.smallest_constellation, **QUESTION, progress=False)
    cost = ratio(partial(size, **BAND), partial(size, latitude="0:60:10"), 5)
    at_most("sizing over that band, against 7 latitudes", cost, 2, times)
    land = call(latitude=None, region="land")
    circles = sweep(
        altitude=500, inclination=97.41, min_elevation=30, latitude="-90:83.6:0.1", method="grid"
    )
    at_most(
        "the land at 0.1°, against whole circles",
        ratio(land, circles, 3),
        1,
        times,
        seconds(best_of(land, 1)),
    )
    many, few = sites(10_000), sites(1000)
    about_tenfold(
        "10,000 sites, against 1,000: time", ratio(many, few, 5), seconds(best_of(many, 1))
    )
    about_tenfold("10,000 sites, against 1,000: memory", peak_bytes(many) / peak_bytes(few))
