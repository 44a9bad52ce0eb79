"""The pruned search against an exhaustive sweep."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from commands import run

import fastrevisit as fr

AXES = {
    "latitude": [0, 25, 50],
    "altitude": [600, 800, 1500],
    "inclination": [50, 70, 98],
    "half_angle": 50,
}
FLAGS = "--latitude 0,25,50 --altitude 600,800,1500 --inclination 50,70,98 --half-angle 50"


def exhaustive(most, star="", **axes):
    patterns = [
        f"{t}/{p}/{f}{star}"
        for t in range(1, most + 1)
        for p in range(1, t + 1)
        if t % p == 0
        for f in range(p)
    ]
    hours = fr.sweep(**axes, walker=patterns, metrics="max_revisit").max_revisit
    table = (
        hours.max([name for name in ("latitude", "longitude") if name in hours.dims])
        .to_series()
        .reset_index()
    )
    return table.assign(satellites=[int(pattern.split("/")[0]) for pattern in table.walker])


def smallest_in(table, requirement):
    meeting = table[table.max_revisit <= requirement]
    return meeting[meeting.satellites == meeting.satellites.min()]


def assert_same_designs(found, expected):
    columns = list(expected)
    assert len(found) > 0 and found.max_revisit.is_monotonic_increasing
    assert sorted(found[columns].itertuples(index=False)) == sorted(
        expected.itertuples(index=False)
    )


@pytest.mark.parametrize(
    ("requirement", "changes"),
    [
        (30, {}),
        (6, {}),
        (2, {}),
        (2, {"days": 0.1}),
        (0, {"altitude": [9000, 20_000], "half_angle": 90}),
        (48, {"half_angle": None, "swath": [500, 900], "passes": "descending"}),
        (22, {"min_sun_elevation": 5, "days": 3, "longitude_step": 1}),
        (4, {"longitude": [0, 100], "days": 3}),
    ],
)
def test_answer_equals_an_exhaustive_sweep(requirement, changes):
    found = fr.smallest_constellation(max_revisit=requirement, **AXES | changes)
    assert_same_designs(
        found, smallest_in(exhaustive(found.satellites[0], **AXES | changes), requirement)
    )


def test_walker_star():
    axes = AXES | {"days": 2, "longitude_step": 1}
    found = fr.smallest_constellation(max_revisit=5, walker="star", **axes)
    assert_same_designs(found, smallest_in(exhaustive(found.satellites[0], " star", **axes), 5))


def test_five_satellites_cover_the_globe():
    globe = {
        "altitude": 12_500,
        "min_elevation": 0,
        "latitude": range(-90, 91),
        "inclination": range(30, 91),
    }
    found = fr.smallest_constellation(max_revisit=0, **globe)
    assert list(found) == ["walker", "satellites", "planes", "inclination", "max_revisit"]
    assert set(found.walker) == {"5/5/1"} and 44 in found.inclination.values
    assert found.inclination.between(40, 48).all()


def test_altitude_margin_keeps_clear_of_a_resonance_below():
    design = {"inclination": "sso", "latitude": [0, 40], "half_angle": 45}
    assert fr.smallest_constellation(max_revisit=200, altitude=590, **design).satellites[0] == 1
    found = fr.smallest_constellation(max_revisit=200, altitude=590, altitude_margin=40, **design)
    decaying = exhaustive(found.satellites[0], altitude="550:590:0.25", **design)
    worst = decaying.groupby(["walker", "satellites"], as_index=False).max_revisit.max()
    assert found.satellites[0] > 1
    assert_same_designs(found, smallest_in(worst, 200))


def test_trade_and_closest_equal_an_exhaustive_sweep():
    best = exhaustive(12, **AXES).groupby("satellites").max_revisit.min()
    trade = fr.smallest_constellation(trade=True, max_satellites=12, **AXES)
    assert (
        trade.satellites.tolist() == best.index.tolist()
        and trade.max_revisit.tolist() == best.tolist()
    )
    nothing = fr.smallest_constellation(max_revisit=0.1, max_satellites=12, **AXES)
    assert nothing.empty and nothing.attrs["closest"]["max_revisit"] == best.min()


def test_questions_that_are_easier_than_they_look_get_a_notice(caplog):
    fr.smallest_constellation(max_revisit=24, **AXES, days=1, start=["2027-06-21", "2027-12-21"])
    assert "one look can satisfy it" in caplog.text and "start is a choice" in caplog.text


def test_latitude_out_of_reach():
    axes = AXES | {"latitude": [0, 89], "inclination": 50}
    nothing = fr.smallest_constellation(max_revisit=24, max_satellites=5, **axes)
    assert nothing.attrs == {"closest": None, "hardest_latitude": 89, "days": 1826.25}
    assert np.isinf(
        fr.smallest_constellation(trade=True, max_satellites=5, **axes).max_revisit
    ).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"max_revisit": -1}, "max_revisit = -1"),
        ({"max_satellites": 2.5}, "whole number"),
        ({"altitude_margin": 501}, "from 0 to 500 km"),
        ({"walker": "6/3/1"}, "delta, star"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(fr.InputError, match=message):
        fr.smallest_constellation(**AXES | {"max_revisit": 6} | changes)


def test_command():
    expected = fr.smallest_constellation(max_revisit=6, **AXES)
    assert expected.walker[0] in run(f"size {FLAGS} --max-revisit 6 -o found.csv").stdout
    pd.testing.assert_frame_equal(pd.read_csv("found.csv"), expected, check_dtype=False)
    assert json.loads(run(f"size {FLAGS} --max-revisit 6 --json").stdout) == expected.to_dict(
        "records"
    )
    assert (
        "The closest by max_revisit is"
        in run(f"size {FLAGS} --max-revisit 0.1 --max-satellites 4", status=1).stdout
    )
    run(f"size {FLAGS} --days 0.3 --trade --max-revisit 6 --max-satellites 8 -o trade.json")
    rows = json.loads(Path("trade.json").read_text())
    assert (
        rows[0]["max_revisit"] is None and rows[7]["max_revisit"] < 6 and Path("trade.png").exists()
    )


def test_a_search_that_stops_early_ends_with_a_full_bar(capsys):
    fr.smallest_constellation(
        max_revisit=12, latitude=40, altitude=700, inclination="sso", half_angle=45, progress=True
    )
    assert "3/3" in capsys.readouterr().err.split("\r")[-1]


def test_the_command_prints_the_start_that_a_fleets_epoch_sets():
    Path("flying.csv").write_text("altitude,inclination,epoch\n700,98,2027-06-01T05:00")
    flags = "--altitude 800 --inclination 85 --half-angle 50 --latitude 0 --longitude 0 --days 5"
    more = "--max-revisit 48 --min-sun-elevation 0 --alongside flying.csv"
    assert "2027-06-01T05:00:00" in run(f"size {flags} {more}").stderr
