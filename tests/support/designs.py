"""Seeded random designs, with more than their share of awkward angles."""

import numpy as np

import fastrevisit as fr

ALL_METRICS = [
    "max_revisit",
    "mean_revisit",
    "time_to_full_coverage",
    "coverage",
    "time_in_view",
    "mean_response_time",
    "median_revisit",
    "p95_revisit",
    "accesses_per_day",
]
SSO = {"altitude": 500, "inclination": "sso", "latitude": 40, "half_angle": 45}


def pick(random, *options):
    return options[random.integers(len(options))]


def walker(random, most):
    total = int(np.exp(random.uniform(0, np.log(most + 1))))
    planes = pick(random, *(count for count in range(1, total + 1) if total % count == 0))
    return f"{total}/{planes}/{random.integers(planes)}"


def cone(random, high=False, most=6):
    """A circular design whose latitude is usually within reach."""
    altitude = pick(random, random.uniform(2000, 60_000), 35_786, 20_182) if high else random.uniform(200, 2000)
    inclination = pick(random, *random.uniform(0, 180, 6), 0, 90, 180, random.uniform(0, 10))
    top = min(inclination, 180 - inclination)
    latitude = pick(random, *random.uniform(0, top + 15 + 40 * high, 5), top, 0) * pick(random, -1, 1)
    limb = np.degrees(np.arcsin(6378 / (6378 + altitude)))
    elevation = {"min_elevation": pick(random, *random.uniform(0, 60, 4), 0)}
    angle = {"half_angle": limb * random.uniform(0.2, 1.1)}
    return {
        "altitude": altitude,
        "inclination": inclination,
        "latitude": float(np.clip(latitude, -90, 90)),
        "walker": walker(random, most),
        "days": random.uniform(2, 8) if high else random.uniform(0.3, 2),
    } | pick(random, elevation, angle, elevation | angle)


def without_sensor(design):
    return {name: value for name, value in design.items() if name not in ("half_angle", "min_elevation")}


def with_swath(random, design):
    sensor = {"swath": random.uniform(0.3, 5) * min(design["altitude"], 2000)}
    return without_sensor(design) | sensor | pick(random, {}, {"off_nadir": random.uniform(0, 20)}, {"look": "left"})


def with_radar(random, design):
    near = random.uniform(0, 40)
    sensor = {"min_incidence": near, "max_incidence": near + random.uniform(10, 45)}
    return without_sensor(design) | sensor | {"look": pick(random, "left", "right", "both")}


def with_passes(random, design):
    return design | {"passes": pick(random, "ascending", "descending")}


def with_slew(random, design):
    return without_sensor(design) | {"half_angle": random.uniform(1, 30), "off_nadir": random.uniform(0, 40)}


def with_ellipse(random, design):
    return design | {"footprint": "ellipse", "latitude": float(np.clip(design["latitude"], -70, 70))}


def with_repeat(random, design):
    cycle = pick(random, "1/1", "2/1", "5/2") if design["altitude"] > 2000 else pick(random, "15/1", "43/3", "143/10")
    return {name: value for name, value in design.items() if name != "altitude"} | {"repeat": cycle}


def with_daylight(random, design):
    start = np.datetime64("2020-01-01T00:00:00") + np.timedelta64(random.integers(20 * 365 * 86400), "s")
    node = {pick(random, "ltan", "ltdn"): f"{random.integers(24):02}:{random.integers(60):02}"}
    return design | node | {"start": str(start), "min_sun_elevation": random.uniform(-15, 30)}


def with_eccentricity(random, design):
    most = (design["altitude"] - 150) / (design["altitude"] + 6378.137)
    return design | {
        "eccentricity": most * random.uniform(0, 1),
        "argument_of_perigee": random.uniform(0, 360),
    }


def with_star(random, design):
    return design | {"walker": walker(random, 8) + " star"}


def with_fleet(random, design):
    def member():
        orbit = {
            "altitude": design["altitude"] * random.uniform(1, 1.3),
            "inclination": random.uniform(30, 120),
        }
        orbit |= {"raan": random.uniform(0, 360), "phase": random.uniform(0, 360)}
        return pick(random, orbit, with_eccentricity(random, orbit))

    rest = {name: value for name, value in design.items() if name not in ("altitude", "inclination", "walker")}
    return rest | {"satellites": [member() for _ in range(3)]}


# Changes to a cone that keep all passes alike, and those that need the grid.
ALIKE = {
    "cone": (),
    "swath": (with_swath,),
    "radar": (with_radar,),
    "passes": (with_passes,),
    "radar passes": (with_radar, with_passes),
    "slew": (with_slew,),
    "ellipse": (with_ellipse,),
    "repeat": (with_repeat,),
}
UNLIKE = {
    "daylight": (with_daylight,),
    "swath daylight": (with_swath, with_daylight),
    "elliptical": (with_eccentricity,),
    "elliptical passes daylight": (with_eccentricity, with_passes, with_daylight),
    "elliptical swath": (with_eccentricity, with_swath),
    "elliptical radar": (with_eccentricity, with_radar),
    "star": (with_star,),
    "fleet": (with_fleet,),
}


def of_kind(kind, seed, high=False, most=6):
    random = np.random.default_rng([seed, high, *kind.encode()])
    design = cone(random, high, most)
    for change in (ALIKE | UNLIKE)[kind]:
        design = change(random, design)
    return design


def results(**design):
    result = fr.revisit(**design, metrics=ALL_METRICS)
    return {name: getattr(result, name) for name in (*ALL_METRICS, "status")}
