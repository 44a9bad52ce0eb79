"""A table of accesses with details, against the plain one."""

from functools import partial

import fastrevisit as fr

from .fleets import START, circular_orbits, element_sets
from .timing import at_most, best_of, heading, ratio, seconds, times


def details():
    heading("Accesses with details, against the plain table")
    low, circle = {"altitude": 550, "inclination": 53}, {"longitude_step": 1}
    tables = {
        "one satellite, one site": low | {"longitude": 0},
        "Walker 24/6/1, 360 longitudes, 7 days": low | circle | {"walker": "24/6/1", "days": 7},
        "100 element sets, 36 longitudes, 7 days": {
            "satellites": element_sets(circular_orbits(100)),
            "longitude_step": 10,
            "days": 7,
        },
        "a Molniya orbit, 360 longitudes": circle
        | {
            "altitude": 20_180,
            "inclination": 63.4,
            "eccentricity": 0.7,
            "argument_of_perigee": 270,
        },
    }
    for work, design in tables.items():
        plain = partial(fr.accesses, latitude=40, min_elevation=10, start=START, **design)
        detailed = partial(plain, details=True)
        at_most(
            work,
            ratio(detailed, plain, 5),
            2,
            times,
            f"{len(plain()):,} rows in {seconds(best_of(detailed, 1))}",
        )
