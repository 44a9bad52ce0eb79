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
# About 10¹² accesses, to be found one by one. It is for tests that stop work, and never ends.
ENDLESS = SSO | {"walker": "100000/100/1", "days": 3660, "method": "grid"}
SVALBARD = {"name": "Svalbard", "latitude": 78.23, "longitude": 15.39}
TROLL = {"name": "Troll", "latitude": -72.01, "longitude": 2.53, "min_elevation": 10}
UP_TO_SIX = [  # every delta pattern of so many satellites
    f"{total}/{planes}/{phasing}"
    for total in range(1, 7)
    for planes in range(1, total + 1)
    for phasing in range(planes)
    if total % planes == 0
]
SWEEPS = {
    "five axes": {
        "altitude": [450, 700, 8000],
        "inclination": [30, 98],
        "half_angle": [10, 50],
        "latitude": [-20, 0, 65],
        "walker": ["6/3/1", "1/1/0", "40/1/0"],
    },
    "sites": SSO | {"longitude": [-170, -3.7, 0, 100, 190], "latitude": [0, 40], "days": [2, 9]},
    "methods": SSO
    | {
        "walker": ["4/2/1 star", "2/1/0"],
        "eccentricity": [0, 0.01],
        "method": ["auto", "grid"],
        "days": 5,
    },
    "lighting": SSO
    | {
        "min_sun_elevation": [0, 30],
        "start": ["2027-06-01T00:00:00", "2027-12-01T00:00:00"],
        "ltdn": ["10:30", "06:00"],
        "days": 9,
    },
    "handed over": SSO
    | {
        "altitude": [500, 700, 900],
        "latitude": [0, 40, 66],
        "min_sun_elevation": 10,
        "ltan": ["10:30", "07:00"],
    },
    "radar": {
        "repeat": ["175/12", "15/1"],
        "inclination": ["sso", "60"],
        "latitude": 30,
        "min_incidence": [20, 30],
        "max_incidence": 46,
        "look": ["right", "left"],
        "passes": ["both", "descending"],
    },
    "footprints": SSO
    | {"footprint": ["exact", "ellipse"], "off_nadir": [0, 10], "min_elevation": [0, 40]},
    "regions": {
        "altitude": [600, 900],
        "inclination": "sso",
        "half_angle": 45,
        "eccentricity": [0, 0.001],
        "region": ["lat 36..38 lon 179..-179", "lat 0.02..0.04 lon 0..1"],
        "days": 5,
    },
    "stations": SSO
    | {
        "altitude": [500, 800],
        "walker": ["1/1/0", "4/2/1"],
        "station_elevation": [5, 20],
        "cloud_cover": [0, 0.5],
        "uplink": (TROLL,),
        "downlink": (SVALBARD, TROLL),
        "deadline": 30,
        "days": 6,
    },
    "promises": SSO
    | {
        "percentile": [50, 99.5],
        "served_by": ["soonest", "first_look"],
        "walker": "6/3/1",
        "downlink": ({"latitude": 45, "longitude": 0},),
        "days": 6,
    },
    "no axes": SSO,
}
PAIR = [{"altitude": 600, "inclination": 70}, {"altitude": 650, "inclination": 70, "phase": 90}]
CANDIDATES = [
    {"name": "Low", "altitude": 500, "inclination": "sso", "half_angle": 45, "latitude": 40},
    {"name": "Ωmega $1$", "satellites": PAIR, "swath": 900, "region": "lat 36..38 lon -3..0"},
    {"repeat": "15/1", "inclination": 60, "half_angle": 30, "latitude": 0, "walker": "4/2/1"},
    SSO | {"name": "Served", "downlink": [SVALBARD], "deadline": 30, "ltdn": "10:30"},
    SSO | {"name": "Low", "altitude": 700, "eccentricity": 0.01},
]
TABLES = {
    "a table": {"designs": CANDIDATES, "days": 6},
    "a crossed table": {"designs": CANDIDATES, "days": [2, 6], "passes": ["both", "ascending"]},
    "a table without names": SSO | {"designs": [{"walker": "2/1/0"}, {}], "altitude": [500, 600]},
}


def pick(random, *options):
    return options[random.integers(len(options))]


def walker(random, most):
    total = int(np.exp(random.uniform(0, np.log(most + 1))))
    planes = pick(random, *(count for count in range(1, total + 1) if total % count == 0))
    return f"{total}/{planes}/{random.integers(planes)}"


def cone(random, high=False, most=6):
    """A circular design whose latitude is usually within reach."""
    altitude = (
        pick(random, random.uniform(2000, 60_000), 35_786, 20_182)
        if high
        else random.uniform(200, 2000)
    )
    inclination = pick(random, *random.uniform(0, 180, 6), 0, 90, 180, random.uniform(0, 10))
    top = min(inclination, 180 - inclination)
    latitude = pick(random, *random.uniform(0, top + 15 + 40 * high, 5), top, 0) * pick(
        random, -1, 1
    )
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
    return {
        name: value for name, value in design.items() if name not in ("half_angle", "min_elevation")
    }


def with_swath(random, design):
    sensor = {"swath": random.uniform(0.3, 5) * min(design["altitude"], 2000)}
    return (
        without_sensor(design)
        | sensor
        | pick(random, {}, {"off_nadir": random.uniform(0, 20)}, {"look": "left"})
    )


def with_radar(random, design):
    near = random.uniform(0, 40)
    sensor = {"min_incidence": near, "max_incidence": near + random.uniform(10, 45)}
    return without_sensor(design) | sensor | {"look": pick(random, "left", "right", "both")}


def with_passes(random, design):
    return design | {"passes": pick(random, "ascending", "descending")}


def with_slew(random, design):
    return without_sensor(design) | {
        "half_angle": random.uniform(1, 30),
        "off_nadir": random.uniform(0, 40),
    }


def with_ellipse(random, design):
    return design | {
        "footprint": "ellipse",
        "latitude": float(np.clip(design["latitude"], -70, 70)),
    }


def with_repeat(random, design):
    cycle = (
        pick(random, "1/1", "2/1", "5/2")
        if design["altitude"] > 2000
        else pick(random, "15/1", "43/3", "143/10")
    )
    return {name: value for name, value in design.items() if name != "altitude"} | {"repeat": cycle}


def with_daylight(random, design):
    start = np.datetime64("2020-01-01T00:00:00") + np.timedelta64(
        random.integers(20 * 365 * 86400), "s"
    )
    node = {pick(random, "ltan", "ltdn"): f"{random.integers(24):02}:{random.integers(60):02}"}
    return design | node | {"start": str(start), "min_sun_elevation": random.uniform(-15, 30)}


def with_eccentricity(random, design):
    most = (design["altitude"] - 150) / (design["altitude"] + 6378.137)
    return design | {
        "eccentricity": most * random.uniform(0, 1),
        "argument_of_perigee": random.uniform(0, 360),
    }


def nearly_circular(random, design):
    """Over enough days for the perigee to turn, and on both sides of where closest approaches stop
    being a curve.
    """
    eccentricity = pick(random, 1e-6, 0.001, 0.001, 0.003, 0.01, 0.0999, 0.1001)
    altitude = max(design["altitude"], 200 + 7400 * eccentricity)
    orbit = {
        "altitude": altitude,
        "eccentricity": eccentricity,
        "argument_of_perigee": random.uniform(0, 360),
    }
    return design | orbit | {"walker": "1/1/0", "days": 3 * design["days"]}


def with_night(random, design):
    design = with_daylight(random, design)
    most = design.pop("min_sun_elevation") - 10
    return (
        design
        | {"max_sun_elevation": most}
        | pick(random, {}, {}, {"min_sun_elevation": most - random.uniform(5, 40)})
    )


def with_steady_night(random, design):
    return with_night(
        random, design | ({"inclination": "sso"} if design["altitude"] <= 2000 else {})
    )


def with_range(random, design):
    horizon = np.sqrt(design["altitude"] * (design["altitude"] + 2 * 6378))
    share = pick(
        random,
        *random.uniform(0.1, 1.1, 4),
        random.uniform(-0.2, 0.1) * design.get("eccentricity", 0),
    )
    reach = {"max_range": max(design["altitude"] + share * (horizon - design["altitude"]), 100)}
    return pick(random, design, design if "swath" in design else without_sensor(design)) | reach


def with_spread(random, design):
    return design | {
        "walker": walker(random, 12),
        "raan_spread": pick(random, *random.uniform(0, 360, 4), 0, 360),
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

    rest = {
        name: value
        for name, value in design.items()
        if name not in ("altitude", "inclination", "walker")
    }
    return rest | {"satellites": [member() for _ in range(3)]}


def with_shared_orbit(random, design):
    """Some members share a plane, fly in formation or coincide."""
    orbit = {name: design[name] for name in ("altitude", "repeat", "inclination") if name in design}
    places = [random.uniform(0, 360, 2)]
    for _ in range(random.integers(8)):
        places.append(
            (
                places[-1]
                + pick(random, 0, 1, 360, 360) * random.uniform(0, 1, 2) * [random.integers(2), 1]
            )
            % 360
        )
    rest = {name: value for name, value in design.items() if name not in (*orbit, "walker")}
    return rest | {
        "satellites": [
            orbit | {"raan": float(raan), "phase": float(phase)} for raan, phase in places
        ]
    }


def with_steady_light(random, design):
    """A sun-synchronous orbit, whose lobes are often lit or dark throughout.

    No high orbit can be one.
    """
    if design["altitude"] > 2000:
        return with_daylight(random, design)
    altitude = min(design["altitude"], random.uniform(1000, 3000))
    return with_daylight(random, design | {"altitude": altitude, "inclination": "sso"})


# Changes to a cone that the continuous method always takes, that it takes if the light allows, and
# that need the grid.
ALIKE = {
    "cone": (),
    "swath": (with_swath,),
    "radar": (with_radar,),
    "passes": (with_passes,),
    "radar passes": (with_radar, with_passes),
    "slew": (with_slew,),
    "ellipse": (with_ellipse,),
    "repeat": (with_repeat,),
    "star": (with_star,),
    "range": (with_range,),
    "swath range": (with_swath, with_range),
    "spread": (with_spread,),
    "swath star": (with_swath, with_star),
    "shared orbit": (with_shared_orbit,),
    "radar shared orbit": (with_radar, with_shared_orbit),
    "repeat shared orbit": (with_repeat, with_shared_orbit),
}
SUNLIT = {
    "daylight": (with_daylight,),
    "swath daylight": (with_swath, with_daylight),
    "night": (with_night,),
    "steady night spread": (with_steady_night, with_spread),
    "steady light": (with_steady_light,),
    "steady light swath": (with_steady_light, with_swath),
    "steady light star": (with_steady_light, with_star),
    "steady light shared orbit": (with_steady_light, with_shared_orbit),
}
UNLIKE = SUNLIT | {
    "elliptical": (with_eccentricity,),
    "elliptical passes daylight": (with_eccentricity, with_passes, with_daylight),
    "elliptical swath": (with_eccentricity, with_swath),
    "elliptical radar": (with_eccentricity, with_radar),
    "elliptical range": (with_eccentricity, with_range),
    "nearly circular swath range": (nearly_circular, with_swath, with_range),
    "nearly circular": (nearly_circular,),
    "nearly circular swath": (nearly_circular, with_swath),
    "nearly circular radar passes": (nearly_circular, with_radar, with_passes),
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
