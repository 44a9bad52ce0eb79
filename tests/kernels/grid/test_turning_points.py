"""`passes` cuts an access at the track's turning point, which may be just where the window opens or
closes.
"""

from math import pi

import numpy as np
import pytest
from simulator import j2_rates, simulate_accesses

import fastrevisit as fr

AT_THE_TOP = {"min_elevation": 5, "passes": "ascending", "latitude": 50, "days": 1}
ROW = {"altitude": 400, "inclination": 50, "phase": 90}
ELLIPTICAL = ROW | {"altitude": 600, "eccentricity": 0.001, "argument_of_perigee": 90}


def test_the_mean_wait_is_that_of_the_continuous_method():
    waits = [
        fr.revisit(satellites=[ROW], **AT_THE_TOP, method=method)
        for method in ("grid", "continuous")
    ]
    assert [round(result.mean_revisit, 2) for result in waits] == [2.54, 2.54]


@pytest.mark.parametrize(
    "design",
    [
        {"satellites": [ROW]},
        {"satellites": [ROW | {"phase": 270}], "latitude": -50, "passes": "descending"},
        {"satellites": [ROW], "latitude": 44, "min_elevation": 0},
        {"satellites": [ROW], "footprint": "ellipse"},
        {"satellites": [ELLIPTICAL]},
        {"satellites": [ELLIPTICAL | {"altitude": 8000}], "latitude": 30},
        {"altitude": 700, "inclination": "sso", "walker": "4/1/0", "latitude": 80},
    ],
)
def test_a_pass_that_ends_as_the_window_opens_is_no_access(design):
    design = AT_THE_TOP | design
    table = fr.accesses(**design)
    longitudes = np.arange(0, 360, 4)
    simulated = simulate_accesses(design | {"days": 0.01}, longitudes)
    assert table[table.end < 0.5 / 3600].empty
    seen_at_once = {
        east
        for east, site in zip(longitudes, simulated, strict=True)
        if any(start == 0 and end > 1 / 3600 for _, start, end in site)
    }
    assert set(table[table.start == 0].longitude) & set(longitudes) == seen_at_once


def test_nor_is_one_that_begins_as_it_closes():
    design = AT_THE_TOP | {"satellites": [ROW], "passes": "descending"}
    _, perigee_rate, anomaly_rate = j2_rates(
        6378.137 + ROW["altitude"], 0, np.radians(ROW["inclination"])
    )
    days = 15 * 2 * pi / (anomaly_rate + perigee_rate) / 86400
    table = fr.accesses(**design | {"days": days})
    assert len(table) > 10_000 and table[table.start > 24 * days - 0.5 / 3600].empty


def test_two_satellites_that_turn_together_leave_no_gap_between_their_halves():
    halves = [ROW | {"phase": 10, "passes": passes} for passes in ("ascending", "descending")]
    design = {"min_elevation": 5, "latitude": 50, "days": 2, "method": "grid"}
    shared, whole = (
        fr.revisit(satellites=halves, **design),
        fr.revisit(satellites=[ROW | {"phase": 10}], **design),
    )
    assert shared.mean_revisit == pytest.approx(whole.mean_revisit, rel=1e-3)
