"""The Sun against ERFA, which has the full IAU models of precession, nutation and the Earth's
rotation.
"""

import erfa
import numpy as np
import pandas as pd
import pytest

import fastrevisit as fr
from fastrevisit.kernels.geometry.sun import subsolar_point

J2000 = 2451545.0
TT_AHEAD = 70 / 86400  # days; a minute's error in it moves the Sun by 0.0007 degrees
pytestmark = pytest.mark.filterwarnings("ignore::erfa.ErfaWarning")  # about years past 2100


def erfa_sun(days):
    """Earth-fixed unit vectors, some days after J2000."""
    from_sun, from_barycentre = erfa.epv00(J2000, days + TT_AHEAD)
    distance, direction = erfa.pn(-from_sun["p"])
    velocity = from_barycentre["v"] / erfa.DC
    apparent = erfa.ab(direction, velocity, distance, np.sqrt(1 - erfa.pm(velocity) ** 2))
    return erfa.rxp(erfa.c2t06a(J2000, days + TT_AHEAD, J2000, days, 0, 0), apparent)


def test_subsolar_point():
    days = np.random.default_rng(0).uniform(-50 * 365, 160 * 365, 500)
    sine, longitude = np.transpose([subsolar_point(day) for day in days])
    assert np.degrees(erfa.sepp(erfa.s2c(longitude, np.arcsin(sine)), erfa_sun(days))).max() < 0.02


@pytest.mark.parametrize("start", ["1950-01-01", "2026-03-20", "2150-12-31"])
def test_the_suns_limit_holds_to_the_end_of_the_longest_window(start):
    """A geostationary satellite never looks away, so only the Sun starts and ends its accesses."""
    design = {
        "repeat": "1/1",
        "inclination": 0,
        "min_elevation": 0,
        "latitude": 20,
        "longitude": 180,
    }
    table = fr.accesses(**design, start=start, days=3660, min_sun_elevation=10)
    hours = np.concatenate([table.start[1:-1:7], table.end[1:-1:7]])
    days = pd.Timestamp(start).to_julian_date() - J2000 + hours / 24
    elevation = 90 - np.degrees(erfa.sepp(erfa_sun(days), erfa.s2c(np.pi, np.radians(20))))
    assert len(table) >= 3660 and np.abs(elevation - 10).max() < 0.02
