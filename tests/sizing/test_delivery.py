"""Sizing for deliveries, against an exhaustive sweep."""

from pathlib import Path

import numpy as np
import pytest
from commands import run
from designs import SVALBARD, TROLL, UP_TO_SIX

import fastrevisit as fr

DESIGN = {"altitude": [600, 800], "inclination": "sso", "half_angle": 50, "days": 4}
LINKS = {"uplink": [TROLL], "downlink": [SVALBARD, TROLL]}
BOX = {"region": "lat 38..40 lon -5..0", "latitude_step": 0.5}


@pytest.mark.parametrize(
    ("given", "name", "limit"),
    [
        (LINKS | {"latitude": 40}, "max_delivery_time", 9),
        (LINKS | BOX, "max_delivery_time", 8),
        (LINKS | BOX | {"lost": 1}, "max_delivery_time", 12),
        (LINKS | {"latitude": 40}, "mean_delivery_time", 3),
        (LINKS | BOX | {"deadline": 8}, "always_on_time", 1),
        (LINKS | BOX | {"deadline": 5}, "on_time", 0.9),
        ({"latitude": 40, "deadline": 4}, "on_time", 0.9),
        ({"latitude": 40, "deadline": 12, "cloud_cover": [0.3, 0.5]}, "on_time", 0.72),
    ],
)
def test_the_answer_is_that_of_an_exhaustive_sweep(given, name, limit):
    table = fr.smallest_constellation(**DESIGN, **given, require={name: limit}, max_satellites=6)
    every = fr.sweep(**DESIGN, **given, walker=UP_TO_SIX, metrics=name)[name].to_series()
    meeting = every[every <= limit if "delivery" in name else every >= limit].reset_index()
    sizes = meeting.walker.str.split("/").str[0].astype(int)
    smallest = meeting[sizes == sizes.min()]
    assert 1 < sizes.min() == table.satellites[0]
    found = sorted(zip(table.walker, table.altitude, strict=True))
    assert found == sorted(zip(smallest.walker, smallest.altitude, strict=True))
    assert np.sort(table[name]) == pytest.approx(
        np.sort(smallest[name]), abs=1 / 60 * (limit > 1) + 1e-9
    )


def test_more_than_the_clouds_allow_is_refused_at_once():
    design = {"altitude": 35_786, "inclination": 0, "latitude": 0, "longitude": 0}
    design |= {"min_elevation": 5, "deadline": 12, "cloud_cover": 0.6, "days": 20.5}
    with pytest.raises(fr.InputError, match="no constellation exceeds 0.526"):
        fr.smallest_constellation(**design, require={"on_time": 0.95})
    best = fr.revisit(**design).on_time
    assert best == pytest.approx(0.52)
    assert fr.smallest_constellation(**design, require={"on_time": best}).satellites[0] == 1


def test_a_result_needs_its_input():
    with pytest.raises(fr.InputError, match="require = 'on_time': that result needs deadline"):
        fr.smallest_constellation(**DESIGN, latitude=40, require={"on_time": 0.9})


def test_notices_of_stations_out_of_reach_and_of_listed_latitudes(caplog):
    question = DESIGN | LINKS | {"require": {"max_delivery_time": 30}, "max_satellites": 3}
    assert fr.smallest_constellation(**question | {"inclination": 20}, latitude=10).empty
    assert "no downlink station is ever in reach" in caplog.text
    assert not fr.smallest_constellation(**question, latitude=[10, 40]).empty
    assert 'give region="10..40"' in caplog.text


def test_the_command_says_what_a_loss_does_to_deliveries():
    Path("stations.csv").write_text("lat,lon\n78,15\n")
    flags = "size --altitude 800 --inclination sso --half-angle 50 --latitude 40 --days 4"
    printed = run(flags, "--downlink", "stations.csv", "--require", "max_delivery_time=9").stdout
    assert "h to deliver. To size for that, give --lost 1." in printed
