"""Countries and sites, against the bands and circles that hold them."""

import sys
from functools import partial

import numpy as np
import shapely

import fastrevisit as fr
from fastrevisit.study.regions.region import parse_region

from .kernels import a_design, sweep
from .timing import at_most, heading, peak_memory, ratio, row, seconds, times

LONGEST = {"metrics": "max_revisit"}
IMAGERS = {"inclination": "sso", "half_angle": [30, 45]}
BAND = "36..44"
BOX = "lat 36..44 lon -9.5..3.5"
IRIDIUM = {"walker": "66/6/2 star", "altitude": 780, "inclination": 86.4, "min_elevation": 8.2}
SIZING = {"altitude": "500:800:10", "inclination": "50:100:5", "threads": 1, "progress": False}
ON_THE_GRID = {
    "eccentricity 0.001": {"inclination": "sso", "half_angle": 45, "eccentricity": 0.001},
    "daylight that cuts passes": {"inclination": 55, "half_angle": 45, "min_sun_elevation": 10},
    "a swath of 290 km, eccentric": {"inclination": "sso", "swath": 290, "eccentricity": 0.001},
}


def iberia():
    """Cut from the land outline, as the project holds no countries."""
    west_of_france = shapely.Polygon(
        [(-10, 36), (-2, 36), (3.5, 40), (3.5, 42.4), (-3, 44), (-10, 44)]
    )
    return parse_region(parse_region("land").outline() & west_of_france)


def random_sites(count):
    random = np.random.default_rng(0)
    return {"lat": random.uniform(-80, 80, count), "lon": random.uniform(-180, 180, count)}


def compare(name, work, other, target=None, repeats=5):
    """A row for the ratio of their times a design."""
    sizes = other()["status"].size / work()["status"].size
    cost = ratio(work, other, repeats) * sizes
    note = f"{seconds(a_design(work, 1))} a design"
    if target is None:
        row(name, f"{times(cost)} ({note})", "", "")
    else:
        at_most(name, cost, target, times, note)


def on_the_continuous_method(country):
    for walker in ("1/1/0", "8/4/1"):
        designs = partial(sweep, **IMAGERS, walker=walker)
        for name, region in (("a box", BOX), ("Iberia", country)):
            name = f"{name}, against its band, {walker}"
            longest = partial(designs, altitude="500:800:0.5", **LONGEST)
            compare(name, longest(region=region), longest(region=BAND), 2)
            default = partial(designs, altitude="500:800:5")
            compare(f"{name}, default results", default(region=region), default(region=BAND))
        circle = partial(designs, altitude="500:800:0.02", latitude=40)
        name = f"one site, against its circle, {walker}"
        compare(name, circle(longitude=-3.7, **LONGEST), circle(**LONGEST), 5)
        compare(f"{name}, default results", circle(longitude=-3.7), circle())

        for results, label in ((LONGEST, "`max_revisit`"), ({}, "default results")):
            sites = partial(designs, altitude="500:800:50", sites=random_sites(1000), **results)
            name = f"a sweep of 1,000 sites, against the grid, {walker}, {label}"
            compare(name, sites(), sites(method="grid"), repeats=1)
            land = partial(sweep, inclination=90, half_angle=45, walker=walker, **results)
            land = partial(land, altitude=[600, 700], region="land", latitude_step=1)
            name = f"the land, against the grid's samples every 1°, {walker}, {label}"
            compare(name, land(), land(method="grid"), repeats=1)

    for name, question in (
        ("3 h with a cone", {"max_revisit": 3, "half_angle": 45}),
        ("72 h with a swath of 60 km", {"max_revisit": 72, "swath": 60}),
    ):
        size = partial(fr.smallest_constellation, **SIZING, **question)
        cost = ratio(partial(size, region=country), partial(size, region=BAND))
        at_most(f"sizing for {name} over Iberia, against its band", cost, 2, times)


def on_the_grid(country):
    for name, design in ON_THE_GRID.items():
        for walker in ("1/1/0", "8/4/1"):
            designs = partial(sweep, **design, walker=walker, altitude="550:650:20", region=country)
            searched = designs(**LONGEST)
            sampled = designs(**LONGEST, method="grid")
            compare(f"Iberia, against its samples: {name}, {walker}", searched, sampled, 1, 3)
        name = f"Iberia, against its samples: {name}, {walker}, default results"
        compare(name, designs(), designs(method="grid"), repeats=1)

    iridium = partial(sweep, **IRIDIUM, region="global", days=2)
    name = "Iridium over the globe with eccentricity 0.0002, against circular"
    circular = iridium(**LONGEST, altitude="780:781:0.1")
    compare(name, iridium(**LONGEST, eccentricity=0.0002), circular, 50)
    coarse = partial(iridium, latitude_step=2)
    compare(f"{name}, default results every 2°", coarse(eccentricity=0.0002), coarse(), repeats=1)

    band = partial(sweep, walker="48/8/1", inclination="sso", half_angle=45, region="0..60")
    name = "48/8/1 over 0..60 with the Sun above 10°, against no limit"
    longest = partial(band, altitude="550:551:0.01", **LONGEST)
    compare(name, longest(min_sun_elevation=10), longest(), 50)
    coarse = partial(band, altitude=550, latitude_step=2)
    compare(f"{name}, default results every 2°", coarse(min_sun_elevation=10), coarse(), repeats=1)


def memory():
    program = (
        "import sys, numpy as np, shapely, fastrevisit as fr\n"
        "from benchmarks.regions import random_sites\n"
        "count = int(sys.argv[2])\n"
        "angles = np.linspace(0, 2 * np.pi, count, endpoint=False)\n"
        "radii = 4 + 0.3 * np.sin(40 * angles) + 0.01 * np.sin(900 * angles)\n"
        "coast = shapely.Polygon(np.c_[radii * np.cos(angles), 40 + radii * np.sin(angles)])\n"
        "kind = sys.argv[1]\n"
        "target = {kind: {'region': coast, 'sites': random_sites(count)}[kind]}\n"
        "fr.sweep(altitude=[600, 700], inclination='sso', half_angle=45, threads=1, **target)"
    )
    for kind, things, count in (("region", "vertices", 5000), ("sites", "sites", 1000)):
        few, many = (
            peak_memory([sys.executable, "-c", program, kind, str(each)])
            for each in (count, 10 * count)
        )
        name = f"peak memory with {10 * count:,} {things}, against {count:,}"
        at_most(name, many / few, 1.1, times, f"{many:.0f} MB")


def regions():
    heading("Regions and sites, `max_revisit` on one core")
    country = iberia()
    on_the_continuous_method(country)
    on_the_grid(country)
    memory()
