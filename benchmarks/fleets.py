"""Element sets against ideal orbits and against Skyfield, and a sweep alongside a fleet."""

from datetime import UTC, datetime, timedelta
from functools import partial
from importlib.util import find_spec
from math import sqrt
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from sgp4.api import WGS72, Satrec
from sgp4.exporter import export_tle

import fastrevisit as fr

from .kernels import a_design, call, sweep
from .peers import EARTH_RADIUS, MU
from .timing import at_least, at_most, best_of, heading, ratio, row, seconds, times

START = datetime(2026, 8, 22, 12, tzinfo=UTC)
EPOCH = (START - datetime(1949, 12, 31, tzinfo=UTC)) / timedelta(days=1)  # as SGP4 counts days
MASK = 10
SKYFIELD_PAIRS = 40
DESIGNS = {
    "altitude": "500:800:5",
    "inclination": "sso",
    "ltdn": ["09:00", "10:30", "12:00", "13:30"],
    "half_angle": 30,
    "latitude": 40,
    "start": START,
    "days": 28,
    "method": "grid",
}
# Two like Landsat and two like Sentinel-2.
IMAGERS = [
    {"altitude": altitude, "inclination": inclination, "raan": raan, "phase": phase}
    for altitude, inclination, raan in ((699.6, 98.2, 303.0), (786.1, 98.55, 308.0))
    for phase in (0.0, 180.0)
]
SWATHS = (185, 185, 290, 290)


def circular_orbits(count):
    random = np.random.default_rng(0)
    spans = {"altitude": (450, 900), "inclination": (45, 100), "raan": (0, 360), "phase": (0, 360)}
    return [{name: random.uniform(*span) for name, span in spans.items()} for _ in range(count)]


def element_sets(orbits):
    """Much the same orbits, with the slight eccentricity and drag of real ones."""
    satellites = [Satrec() for _ in orbits]
    for number, (satellite, orbit) in enumerate(zip(satellites, orbits, strict=True), 1):
        inclination, phase, node = np.radians([orbit["inclination"], orbit["phase"], orbit["raan"]])
        rate = 60 * sqrt(MU / (EARTH_RADIUS + orbit["altitude"]) ** 3)
        satellite.sgp4init(
            WGS72, "i", number, EPOCH, 1e-4, 0, 0, 2e-4, 0, inclination, phase, rate, node
        )
    return satellites


def many_element_sets():
    orbits = circular_orbits(5000)
    one_day = partial(call, altitude=None, inclination=None, start=START, days=1)
    real, ideal = one_day(satellites=element_sets(orbits)), one_day(satellites=orbits)
    work = "5,000 element sets, one circle, one day, against as many circular orbits"
    at_most(work, ratio(real, ideal, 5), 3, times, seconds(best_of(real, 1)))


def skyfield_passes(pairs, days):
    from skyfield.api import EarthSatellite, load, wgs84

    timescale = load.timescale(builtin=True)
    opening = timescale.from_datetime(START)
    searches = [
        partial(
            EarthSatellite.from_satrec(satellite, timescale).find_events,
            wgs84.latlon(*site.values()),
        )
        for satellite, site in pairs
    ]
    return lambda: [search(opening, opening + days, altitude_degrees=MASK) for search in searches]


def beside_skyfield():
    work = "all passes of 100 satellites over 100 sites for 7 days: speed, against Skyfield"
    if not find_spec("skyfield"):
        row(work, "Skyfield is not installed", "", "")
        return
    random, satellites = np.random.default_rng(1), element_sets(circular_orbits(100))
    sites = [
        {"latitude": random.uniform(-60, 60), "longitude": random.uniform(-180, 180)}
        for _ in range(100)
    ]
    ours = partial(
        fr.accesses, satellites=satellites, sites=sites, min_elevation=MASK, start=START, days=7
    )
    theirs = skyfield_passes(list(zip(satellites, sites, strict=True))[:SKYFIELD_PAIRS], 7)
    speed = ratio(theirs, ours, 5) * len(satellites) * len(sites) / SKYFIELD_PAIRS
    at_least(
        work,
        speed,
        200,
        times,
        f"{seconds(best_of(ours, 1))}; Skyfield scaled from {SKYFIELD_PAIRS} pairs",
    )


def alongside(folder):
    path = folder / "imagers.tle"
    path.write_text(
        "".join(f"{line}\n" for each in element_sets(IMAGERS) for line in export_tle(each))
    )
    real = [
        {"file": str(path), "only": number, "swath": swath}
        for number, swath in enumerate(SWATHS, 1)
    ]
    alone = sweep(**DESIGNS)
    for name, fleet in (
        ("swath imagers from element sets", real),
        ("ideal orbits with the design's cone", IMAGERS),
    ):
        together = sweep(**DESIGNS, alongside=fleet)
        note = f"{seconds(a_design(together))} a design"
        at_most(
            f"a sweep alongside 4 {name}, against none, on the grid",
            ratio(together, alone, 5),
            2,
            times,
            note,
        )


def fleets():
    heading("Fleets, one core")
    many_element_sets()
    beside_skyfield()
    with TemporaryDirectory() as folder:
        alongside(Path(folder))
