"""Percentiles, the worst place's share and first looks: their cost, their sizing and memory."""

import sys
from functools import partial

import fastrevisit as fr

from .delivery import BOTH_WAYS, EIGHT, POLAR
from .timing import at_most, best_of, heading, peak_memory, ratio, row, seconds, times

sweep = partial(fr.sweep, threads=1, progress=False)
size = partial(fr.smallest_constellation, threads=1, progress=False)

CIRCLE = EIGHT | {"altitude": "540:560:1", "days": 60}
COUNTRY = EIGHT | {"altitude": [540, 550, 560], "latitude": None, "region": "Germany"}
DESIGNS = {
    "a circle": CIRCLE,
    "a circle, with one satellite for a year": CIRCLE | {"walker": "1/1/0", "days": 365},
    "a circle, by daylight": CIRCLE | {"min_sun_elevation": 10},
    "a circle, with an eccentricity of 0.01": CIRCLE | {"eccentricity": 0.01},
    "a circle, with two stations": CIRCLE | BOTH_WAYS,
    "Germany": COUNTRY,
    "Germany, all on the grid": COUNTRY | {"method": "grid"},
}
PROMISES = {
    "percentile_wait": {"percentile": 90},
    "worst_on_time": {"deadline": 3},
}

RADAR = {"inclination": "sso", "min_incidence": 21.7, "max_incidence": 44.1}
SPAIN = {"region": "Spain", "half_angle": 45, "altitude": "500:700:25", "inclination": "40:100:5"}
QUESTIONS = {  # each with its hours
    "Spain among 117 orbits": (SPAIN, 3),
    "the same for 60 days": (SPAIN | {"days": 60}, 3),
    "a radar over a sea": (RADAR | {"altitude": 525, "region": "lat 57..74 lon 0..32"}, 3),
    "Kenya among 117 orbits": (SPAIN | {"region": "Kenya"}, 6),
    "a circle among 117 orbits": (SPAIN | {"region": None, "latitude": 40}, 3),
    "deliveries from Portugal for 60 days": (
        EIGHT | BOTH_WAYS | {"walker": None, "latitude": None, "region": "Portugal", "days": 60},
        6,
    ),
}

TERMINALS = {"altitude": "540:560:4", "inclination": 30, "walker": "24/6/1", "min_elevation": 25}
TERMINALS |= {"downlink": [{"latitude": -23.2, "longitude": -45.9}], "station_elevation": 10}
ORBIT_OF_66 = {"walker": "66/6/2 star", "altitude": [770, 780], "inclination": 86.4}
MESSAGES = {
    "8/4/1 over a circle, with two stations": CIRCLE | BOTH_WAYS,
    "66/6/2 star over a circle, with several in view": ORBIT_OF_66
    | {"latitude": 40, "min_elevation": 10, "downlink": POLAR, "days": 60},
    "24/6/1 at a terminal": TERMINALS | {"latitude": -3.1, "longitude": -60},
    "24/6/1 over Kenya": TERMINALS | {"altitude": 550, "region": "Kenya", "days": 60},
    "24/6/1 over a circle": TERMINALS | {"latitude": -3.1, "days": 60},
}


def _worst_places():
    heading("The worst place, against `on_time` on the grid, one core")
    for work, design in DESIGNS.items():
        on_time = partial(sweep, **design | {"method": "grid"}, deadline=3, metrics="on_time")
        for name, promise in PROMISES.items():
            cost = ratio(partial(sweep, **design, **promise, metrics=name), on_time, 5)
            at_most(f"`{name}` over {work}", cost, 2, times)


def _sizing():
    heading("Sizing for 90% at the worst place, against an `on_time` of 0.9, one core")
    for work, (question, hours) in QUESTIONS.items():
        on_time = partial(size, **question, deadline=hours, require={"on_time": 0.9})
        for name, sizing in {
            "percentile_wait": partial(
                size, **question, percentile=90, require={"percentile_wait": hours}
            ),
            "worst_on_time": partial(on_time, require={"worst_on_time": 0.9}),
        }.items():
            note = seconds(best_of(sizing, 1))
            at_most(f"`{name}` for {work}", ratio(sizing, on_time, 3), 5, times, note)


def _first_looks():
    heading("The first look, against the soonest, one core")
    for work, design in MESSAGES.items():
        soonest = partial(sweep, **design, deadline=3, metrics=["on_time", "mean_delivery_time"])
        at_most(work, ratio(partial(soonest, served_by="first_look"), soonest, 5), 1.5, times)


def _memory():
    def peak(**given):
        design = EIGHT | {"method": "grid", "deadline": 3, "threads": 1} | given
        program = f"import fastrevisit as fr; fr.sweep(**{design!r})"
        return peak_memory([sys.executable, "-c", program])

    heading("Peak memory on the grid", "work", "`on_time`", "both results of the worst place")
    land = {"latitude": None, "region": "land", "inclination": 90, "walker": "1/1/0"}
    for work, design in {
        "a circle for 60 days": {"days": 60},
        "a circle for 600 days": {"days": 600},
        "land for 60 days": land | {"days": 60},
        "land for 600 days": land | {"days": 600},
    }.items():
        plain = peak(**design, metrics="on_time")
        worst = peak(**design, percentile=90, metrics=list(PROMISES))
        row(work, f"{plain:.0f} MB", f"{worst:.0f} MB")


def promises():
    _worst_places()
    _sizing()
    _first_looks()
    _memory()
