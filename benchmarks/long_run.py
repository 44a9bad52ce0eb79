"""Sizing for five years and any track, against the same question for 60 days."""

from functools import partial

import fastrevisit as fr

from .timing import at_most, best_of, heading, ratio, row, seconds, times

size = partial(fr.smallest_constellation, threads=1, progress=False)

ORBITS = {"altitude": "450:650:5", "inclination": [55, 70, 97.5], "half_angle": 45}
SPAIN = {"region": "Spain", "half_angle": 45, "altitude": "500:700:25", "inclination": "40:100:5"}
SITE = {"latitude": 34.07, "longitude": 88.63, "half_angle": 30}
QATAR = ORBITS | {"region": "Qatar"}
CONTINUOUS = {
    "6 h at a site": ORBITS | SITE | {"max_revisit": 6},
    "12 h over Qatar": QATAR | {"max_revisit": 12},
    "48 h over Rwanda": ORBITS | {"region": "Rwanda", "half_angle": 20, "max_revisit": 48},
    "3 h over Spain": SPAIN | {"max_revisit": 3},
    "the same with one lost": SPAIN | {"max_revisit": 3, "lost": 1},
    "the same with a margin of 5 km": SPAIN | {"max_revisit": 3, "altitude_margin": 5},
    "a trade over Spain": SPAIN | {"trade": True, "max_satellites": 12},
    "2 h over 0..60": SPAIN | {"region": "0..60", "max_revisit": 2},
    "a `mean_revisit` over Qatar": QATAR | {"require": {"mean_revisit": 3}},
    "`on_time` over Qatar": QATAR | {"deadline": 6, "require": {"on_time": 0.9}},
}
ON_THE_GRID = {
    "an eccentricity of 0.01": QATAR | {"max_revisit": 12, "eccentricity": 0.01},
    "a delivery": QATAR
    | {"altitude": 600, "require": {"max_delivery_time": 12}}
    | {"downlink": [{"latitude": 78.23, "longitude": 15.39}]},
}


def long_run():
    heading("Sizing with no `days`, against 60 days, one core")
    for name, question in CONTINUOUS.items():
        work = partial(size, **question)
        at_most(name, ratio(work, partial(work, days=60), 5), 2, times, seconds(best_of(work, 1)))
    for name, question in ON_THE_GRID.items():
        work = partial(size, **question)
        row(f"on the grid: {name}", times(ratio(work, partial(work, days=60), 1)), "", "")
