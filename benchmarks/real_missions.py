"""Daylight, a small eccentricity and a least duration, each against the same design without it."""

import sys
from functools import partial

import numpy as np

import fastrevisit as fr

from .long_run import SPAIN, size
from .timing import at_most, best_of, heading, peak_memory, ratio, seconds, times

IMAGER = {"walker": "8/4/1", "inclination": "sso", "ltdn": "10:30", "half_angle": 30, "days": 365}
CIRCLE = IMAGER | {"altitude": (480, 640), "latitude": 50}
GERMANY = IMAGER | {"altitude": (480, 640), "region": "Germany"}
DENSE = {"walker": "1584/72/17", "altitude": (545, 555), "inclination": 53, "min_elevation": 25}
STAR = {"walker": "66/6/2 star", "altitude": (775, 785), "inclination": 86.4, "min_elevation": 8.2}
SUN = {"min_sun_elevation": 15}
ELLIPSE = {"eccentricity": 0.001}
SWATH = {"half_angle": None, "swath": 600}
RADAR = {"half_angle": None, "min_incidence": 20, "max_incidence": 45, "look": "right"}
DEFAULT_RESULTS = {"metrics": None}

# Each has a design, how many of it fill a third of a second, the feature, and the target.
FEATURES = {
    "the Sun above 15°, at latitude 50": (CIRCLE, 200_000, SUN, 50),
    "the same at an inclination of 56°": (CIRCLE | {"inclination": 56}, 200_000, SUN, 50),
    "the Sun above 15°, over Germany": (GERMANY, 4000, SUN, 10),
    "eccentricity 0.001, at latitude 50": (CIRCLE, 200_000, ELLIPSE, 50),
    "eccentricity 0.001, over Germany": (GERMANY, 4000, ELLIPSE, 10),
    "the default results over Germany": (GERMANY, 4000, DEFAULT_RESULTS, 20),
    "the same by daylight": (GERMANY, 4000, DEFAULT_RESULTS | SUN, 100),
    "1584/72/17 over Spain, eccentricity 0.001": (
        DENSE | {"region": "Spain", "days": 60},
        500,
        ELLIPSE,
        50,
    ),
    "66/6/2 star, global, `min_duration=60`": (
        STAR | {"region": "global", "days": 60},
        80,
        {"min_duration": 60},
        10,
    ),
    "a swath by daylight": (CIRCLE | SWATH, 100_000, SUN, 50),
    "a radar, eccentricity 0.001": (CIRCLE | RADAR, 100_000, ELLIPSE, 50),
    "the Sun under -6°": (CIRCLE, 200_000, {"max_sun_elevation": -6}, 50),
    "daylight and eccentricity 0.001": (CIRCLE, 200_000, SUN | ELLIPSE, 50),
    "a site by daylight": (CIRCLE | {"longitude": 10}, 100_000, SUN, 50),
    "one lost, by daylight": (CIRCLE | {"lost": 1}, 100_000, SUN, 50),
    "eccentricity 0.005 at 56°": (
        CIRCLE | {"inclination": 56},
        200_000,
        {"eccentricity": 0.005},
        50,
    ),
}
SIZING = {
    "6 h with the Sun above 10°": ({"max_revisit": 6, "min_sun_elevation": 10}, 10),
    "24 h with the Sun above 10°": ({"max_revisit": 24, "min_sun_elevation": 10}, 50),
    "a `mean_revisit` of 1.5": ({"require": {"mean_revisit": 1.5}}, 50),
    "a `p95_revisit` of 3": ({"require": {"p95_revisit": 3}}, 50),
}


def _sweep(design, count):
    altitudes = np.linspace(*design["altitude"], count)
    keywords = {"metrics": "max_revisit"} | design | {"altitude": altitudes}
    return partial(fr.sweep, **keywords, threads=1, progress=False)


def _memory(days):
    design = CIRCLE | SUN | ELLIPSE | {"altitude": "480:640:1", "days": days}
    script = f"import fastrevisit as fr; fr.sweep(**{design}, metrics='max_revisit', threads=1)"
    return peak_memory([sys.executable, "-c", script])


def real_missions():
    heading("Passes that change, against the plain design's `max_revisit`, one core")
    for name, (design, plain_count, feature, target) in FEATURES.items():
        count = plain_count // target
        work = _sweep(design | feature, count)
        cost = ratio(work, _sweep(design, plain_count), 3) * plain_count / count
        at_most(name, cost, target, times, seconds(best_of(work, 1) / count))
    at_most("memory at ten times the window", _memory(3650) / _memory(365), 1.05, times)

    heading("Sizing Spain, against sizing it for 3 h, one core")
    plain = partial(size, **SPAIN, max_revisit=3)
    for name, (question, target) in SIZING.items():
        work = partial(size, **SPAIN, **question)
        at_most(name, ratio(work, plain, 3), target, times, seconds(best_of(work, 1)))
