"""Seeded element sets of every kind of orbit, as TLE text and as `sgp4` satellites.

None is a real satellite.
"""

from datetime import UTC, datetime, timedelta
from math import acos, degrees, radians, sqrt
from random import Random

from sgp4.api import WGS72, Satrec
from sgp4.exporter import export_tle

START = datetime(2026, 8, 22, 12, tzinfo=UTC)  # each epoch is in the day before
RADIUS, MU = 6378.135, 398600.8  # of WGS72
_SGP4_ORIGIN = datetime(1949, 12, 31, tzinfo=UTC)

# A pair is a range to draw from. Altitudes are of the semi-major axis, in km.
LOW = {
    "light drag": {"altitude": (500, 800), "inclination": (45, 85), "bstar": (2e-5, 1e-4)},
    "heavy drag": {"altitude": (340, 380), "inclination": (45, 60), "bstar": (6e-4, 1e-3)},
    "frozen": {
        "altitude": (680, 800),
        "inclination": "sso",
        "eccentricity": 1.2e-4,
        "perigee": 90,
        "bstar": 5e-5,
    },
    "low eccentric": {
        "altitude": (1100, 1400),
        "inclination": (50, 80),
        "eccentricity": (0.05, 0.09),
        "bstar": 5e-5,
    },
    "retrograde": {"altitude": (500, 900), "inclination": (120, 145), "bstar": 5e-5},
    "equatorial": {"altitude": (600, 900), "inclination": 0, "bstar": 5e-5},
    "nearly equatorial": {"altitude": (600, 900), "inclination": (0.01, 0.3), "bstar": 5e-5},
}
HIGH = {
    "gps": {"altitude": (20_175, 20_190), "inclination": (54, 56), "eccentricity": (0.002, 0.02)},
    "molniya": {
        "altitude": (20_170, 20_190),
        "inclination": (62.8, 64),
        "eccentricity": (0.68, 0.72),
        "perigee": 270,
    },
    "transfer": {
        "altitude": (18_050, 18_150),
        "inclination": (6, 28),
        "eccentricity": (0.72, 0.727),
        "bstar": 1e-4,
    },
    "inclined geosynchronous": {
        "altitude": (35_780, 35_792),
        "inclination": (40, 56),
        "eccentricity": (0.001, 0.08),
    },
    "geostationary": {
        "altitude": (35_785, 35_788),
        "inclination": (0.01, 0.08),
        "eccentricity": (1e-4, 4e-4),
    },
}
DECAYING = {
    "altitude": (398, 402),
    "inclination": (50, 55),
    "eccentricity": 2e-4,
    "bstar": 0.02,
}  # in two weeks
KINDS = LOW | HIGH | {"decaying": DECAYING}
_USUAL = {
    "eccentricity": (1e-4, 2e-3),
    "bstar": 0,
    "node": (0, 360),
    "perigee": (0, 360),
    "anomaly": (0, 360),
}


def tle_lines(kind, seed=0, **changes):
    """`changes` replace some elements, and leave the others as the seed draws them."""
    random, ranges = Random(f"{kind} {seed}"), _USUAL | KINDS[kind] | {"age": (0, 1)}
    drawn = {
        name: random.uniform(*span) if isinstance(span, tuple) else span
        for name, span in ranges.items()
    }
    drawn |= changes
    axis = RADIUS + drawn["altitude"]
    if drawn["inclination"] == "sso":
        drawn["inclination"] = degrees(acos(-((axis / 12_352) ** 3.5)))
    epoch = (START - _SGP4_ORIGIN) / timedelta(days=1) - drawn["age"]
    perigee, tilt, anomaly, node = (
        radians(drawn[name]) for name in ("perigee", "inclination", "anomaly", "node")
    )
    orbit = (drawn["eccentricity"], perigee, tilt, anomaly, 60 * sqrt(MU / axis**3), node)
    satellite = Satrec()
    satellite.sgp4init(
        WGS72,
        "i",
        1 + list(KINDS).index(kind) + len(KINDS) * seed,
        epoch,
        drawn["bstar"],
        0,
        0,
        *orbit,
    )
    return export_tle(satellite)


def tle_text(kind, seed=0, **changes):
    return "\n".join([f"{kind.upper()} {seed}", *tle_lines(kind, seed, **changes), ""])


def satrec(kind, seed=0, **changes):
    """Read back from its text, so that both forms are rounded alike."""
    return Satrec.twoline2rv(*tle_lines(kind, seed, **changes), WGS72)
