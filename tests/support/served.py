"""Designs with stations and a deadline, and what the twin of their requests gives for them."""

import numpy as np
import pytest
from designs import of_kind, pick
from requests_twin import SENSORS, site_results

import fastrevisit as fr

SECOND = 1 / 3600
LONGITUDES = [7.3, 101.9, 233.1]
ORBIT_NAMES = (
    "altitude repeat inclination eccentricity argument_of_perigee walker raan_spread satellites "
    "days start ltan ltdn phase_error altitude_error draw"
).split()


def rows_of(table):
    return table[["satellite", "start", "end"]].values.tolist()


def looks_of(design, longitudes):
    looking = {
        name: design[name] for name in design.keys() - {"deadline", "cloud_cover", "served_by"}
    }
    table = fr.accesses(**looking, longitude=longitudes)
    return [rows_of(table[table.longitude == east]) for east in longitudes]


def contacts_of(design, stations, min_contact=0):
    if stations is None:
        return None
    orbit = {name: design[name] for name in ORBIT_NAMES if name in design}
    if isinstance(orbit.get("satellites"), list):  # a row's own sensor does not limit its contacts
        orbit["satellites"] = [
            {name: row[name] for name in row.keys() - SENSORS} for row in orbit["satellites"]
        ]
    sites = [{"min_elevation": 5} | station for station in stations]
    table = fr.accesses(**orbit, sites=sites, min_elevation=0)
    return rows_of(table[table.end - table.start >= min_contact * SECOND])


def random_stations(random, design):
    """One is near the target's circle, so that contacts overlap looks."""
    latitudes = [design["latitude"], *random.uniform(-40, 40, random.integers(3))]
    return [
        {"latitude": float(north), "longitude": pick(random, 9.0, random.uniform(0, 360))}
        | pick(random, {}, {"min_elevation": pick(random, 0, 12)})
        for north in latitudes
    ]


def served_design(kind, seed, high=False):
    """A design with a deadline, and its stations."""
    design = of_kind(kind, seed, high)
    random = np.random.default_rng([seed, high, *kind.encode()[::-1]])
    design["days"] = min(max(design["days"], 1.2), 3)
    design["deadline"] = pick(random, 0, *random.uniform(0, 20 * design["days"], 4))
    design["cloud_cover"] = pick(random, 0, 0.3, 0.7)
    up = random_stations(random, design)
    down = random_stations(random, design)
    links = pick(
        random,
        {"uplink": up, "downlink": down},
        {"uplink": down, "downlink": down},
        {"downlink": down},
        {"uplink": up},
    )
    return design, links


def twin_results(design, links, longitudes):
    uplinks = contacts_of(design, links.get("uplink"))
    downlinks = contacts_of(design, links.get("downlink"))
    pairs = zip(longitudes, looks_of(design, longitudes), strict=True)
    return [site_results(design, east, looks, uplinks, downlinks) for east, looks in pairs]


def assert_same(found, expected, seconds=1):
    assert found["max_delivery_time"] == pytest.approx(
        expected["max_delivery_time"], abs=seconds * SECOND
    )
    assert found["mean_delivery_time"] == pytest.approx(
        expected["mean_delivery_time"], abs=3 * SECOND, rel=2e-3
    )
    assert found["on_time"] == pytest.approx(expected["on_time"], abs=5e-4)
    assert found["always_on_time"] == pytest.approx(expected["always_on_time"], abs=1e-9)
