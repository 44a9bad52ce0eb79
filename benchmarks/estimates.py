"""What `--dry-run` estimates, against the time that the sweep then takes."""

import time
from pathlib import Path

import numpy as np

import fastrevisit as fr
from fastrevisit.planner.sweeps.plan import Plan
from fastrevisit.solving.estimate import estimate
from fastrevisit.study.sweepfile import make_sweep

from .timing import heading, row, seconds, times

FACTOR = 3
FILES = Path(__file__).parents[1] / "sweeps"
YEAR = {"inclination": "sso", "half_angle": 45, "days": 365}
DAYLIGHT = YEAR | {"ltdn": "10:30", "min_sun_elevation": 10}
ON_GRID = YEAR | {"method": "grid", "latitude": 40}
PATTERNS = ["2/1/0", "4/1/0", "12/1/0"]


def _table(rows):
    random = np.random.default_rng(0)
    return {
        "altitude": random.uniform(400, 900, rows),
        "walker": random.choice(["1/1/0", "6/3/1", "120/12/1"], rows, p=[0.9, 0.09, 0.01]),
    }


SWEEPS = {
    "circles": YEAR | {"altitude": "400:900:0.5", "latitude": "0:60:1", "walker": PATTERNS},
    "a country by day, 60 days": DAYLIGHT
    | {"altitude": "400:700:10", "half_angle": "15:45:15", "walker": PATTERNS}
    | {"region": "France", "days": 60},
    "a country by day": DAYLIGHT
    | {"altitude": "400:700:20", "walker": PATTERNS, "region": "Spain"},
    "circles by day": DAYLIGHT | {"altitude": "400:900:10", "latitude": "0:70:5"},
    "regions": YEAR | {"altitude": "400:900:40", "region": ["Kenya", "-30..30", "land"]},
    "sites": YEAR | {"altitude": "400:900:0.05", "sites": FILES / "stations.csv"},
    "a map": YEAR | {"altitude": 600, "latitude": "-60:60:0.25", "longitude": "0:359:0.5"},
    "the grid": ON_GRID | {"altitude": "400:900:5", "walker": ["1/1/0", "6/3/1", "24/6/1"]},
    "stations": YEAR
    | {"altitude": "500:700:20", "latitude": "0:60:5", "longitude": 3, "walker": "24/6/1"}
    | {"downlink": FILES / "stations.csv"},
    "a fleet": {"satellites": FILES / "landsat-sentinel-2.tle", "days": 365, "drag": "off"}
    | {"latitude": "0:60:2", "swath": [185, 290]},
    "a table": ON_GRID | {"designs": _table(500)},
    "one slow design": ON_GRID | {"altitude": 550, "walker": "2000/50/1"},
    "one slow search": ON_GRID
    | {"altitude": 550, "walker": "12/4/1", "eccentricity": 0.01, "method": "auto"}
    | {"latitude": None, "region": "Spain"},
}


def estimates():
    heading("Estimated time over real time", "sweep", "real", "dry run", "ratio", "target", "")
    fr.sweep(**YEAR, altitude=[500, 600], latitude=40)  # an estimate leaves out starting up
    for name, keywords in SWEEPS.items():
        plan = Plan(make_sweep(keywords))
        estimate(plan, None)  # which loads the kernels
        started = time.perf_counter()
        _, expected = estimate(plan, None)
        estimated = time.perf_counter()
        fr.sweep(**keywords, progress=False)
        real = time.perf_counter() - estimated
        ratio = expected / real
        verdict = "met" if 1 / FACTOR <= ratio <= FACTOR else "MISSED"
        dry_run = seconds(estimated - started)
        row(name, seconds(real), dry_run, times(ratio), f"within {FACTOR}x", verdict)
