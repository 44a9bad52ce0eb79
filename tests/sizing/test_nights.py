"""Nights that rule out every design at once."""

import re

import numpy as np
import pytest
from commands import run
from effort import sized

import fastrevisit as fr

SPAIN = {"region": "Spain", "half_angle": 45, "altitude": 600, "inclination": 60}
# It has every latitude in view at all times, so it waits only for the Sun.
EVERYWHERE = {"altitude": 20_000, "inclination": 55, "min_elevation": 0}


def hours_in(reason):
    return float(re.search(r"over ([\d.]+) h", reason)[1])


def test_a_night_longer_than_the_requirement_is_named(caplog):
    table = fr.smallest_constellation(**SPAIN, max_revisit=6, min_sun_elevation=10)
    assert table.empty and "walker" in table.columns
    assert table.attrs["closest"] is None and table.attrs["days"] == 1826.25
    assert table.attrs["hardest_latitude"] == pytest.approx(43.8, abs=0.1)
    assert hours_in(table.attrs["reason"]) == pytest.approx(17.5, abs=0.2)
    assert table.attrs["reason"] in caplog.text


def test_the_command_says_why():
    flags = "--region Spain --half-angle 45 --altitude 600 --inclination 60 --min-sun-elevation 10"
    finished = run(f"size --max-revisit 6 {flags}", status=1)
    assert "None of any size can: at latitude 43." in finished.stdout + finished.stderr


@pytest.mark.parametrize("seed", range(sized(12, 200)))
def test_the_night_that_is_named_is_one_that_any_design_has(seed):
    random = np.random.default_rng(seed)
    limit = {("min_sun_elevation", "max_sun_elevation")[seed % 2]: random.uniform(-10, 10)}
    place = {"latitude": random.uniform(-85, 85), "longitude": random.uniform(-180, 180)}
    start = str(np.datetime64("2027-01-01T00:00") + np.timedelta64(random.integers(5e5), "m"))
    design = EVERYWHERE | limit | place | {"start": start, "days": random.uniform(3, 200)}
    true_wait = fr.revisit(**design, walker="24/3/1", method="grid").max_revisit
    table = fr.smallest_constellation(**design, max_revisit=0.01, max_satellites=1)
    named = hours_in(table.attrs["reason"]) if "reason" in table.attrs else 0
    assert named <= true_wait
    assert named >= min(true_wait, 24 * design["days"]) - (3 if true_wait < 24 else 72)


def test_a_choice_of_limits_counts_by_the_loosest():
    question = EVERYWHERE | {"latitude": 40, "max_revisit": 16, "max_satellites": 8, "days": 365}
    assert "reason" in fr.smallest_constellation(**question, min_sun_elevation=20).attrs
    table = fr.smallest_constellation(**question, min_sun_elevation=[-30, 20])
    assert set(table.min_sun_elevation) == {-30}
