"""Errors in phase and altitude, and the table of satellites that shows them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from commands import run
from designs import ALL_METRICS, results
from element_sets import START, tle_text
from simulator import simulate_accesses, summarise

import fastrevisit as fr

ORBIT = {"altitude": 600, "inclination": 70, "walker": "6/3/1"}
VIEW = {"latitude": 40, "half_angle": 50, "days": 4}
LOOSE = {"phase_error": 30, "altitude_error": 8, "draw": 3}
FLYING = [{"name": "old", "altitude": 800, "inclination": 98, "min_elevation": 30}]


def numbers(**design):
    found = results(**design)
    assert found.pop("status") == "ok"
    return found


def offsets(**design):
    """Of each satellite, as shares of the two errors."""
    table = fr.constellation(**design, phase_error=90, altitude_error=10)
    nominal = fr.constellation(**design | {"draw": None})
    phases = ((table.phase - nominal.phase + 180) % 360 - 180) / 90
    return np.column_stack([phases, (table.altitude - nominal.altitude) / 10])


def test_a_pattern_is_listed_by_plane_and_slot():
    table = fr.constellation(**ORBIT | {"walker": "4/2/1 star"})
    assert table.name.tolist() == [f"plane {m} slot {k}" for m in (0, 1) for k in (0, 1)]
    assert table.raan.tolist() == [0, 0, 90, 90]
    assert table.phase.tolist() == [0, 180, 90, 270]
    assert set(table.altitude) == {600} and set(table.inclination) == {70}


def test_draws_never_change():
    first = [[0.9091327356, -0.6838410937], [0.380998519, -0.3751303849]]
    last = [[0.9480658018, -0.1597778935], [0.4959622489, -0.3224861303]]
    assert offsets(**ORBIT, draw=0)[:2] == pytest.approx(np.array(first), abs=1e-9)
    assert offsets(**ORBIT, draw=10**9)[4:] == pytest.approx(np.array(last), abs=1e-9)


def test_satellite_n_takes_the_same_numbers_in_every_design():
    other = {"repeat": "14/1", "inclination": "sso", "walker": "20/5/2 star"}
    assert offsets(**other, draw=7)[:6] == pytest.approx(offsets(**ORBIT, draw=7), abs=1e-9)


def test_errors_are_uniform_and_independent():
    many = ORBIT | {"walker": "4000/40/1"}
    columns = np.hstack([offsets(**many, draw=draw) for draw in (0, 1, 2)])
    evenly = np.linspace(-1, 1, len(columns))[:, np.newaxis]
    assert np.abs(np.sort(columns, axis=0) - evenly).max() < 0.06  # Kolmogorov's test, at 0.2%
    with_neighbours = np.hstack([columns[1:], columns[:-1]])
    assert np.abs(np.corrcoef(with_neighbours.T) - np.eye(12)).max() < 0.06


@pytest.mark.parametrize(
    "orbit",
    [
        ORBIT,
        ORBIT | {"phase_error": 180, "draw": 1},
        ORBIT | {"phase_error": 20, "draw": 2, "walker": "8/4/3 star", "ltdn": "10:30"},
        ORBIT | LOOSE | {"inclination": "sso", "ltan": "07:00", "start": "2027-01-05T03:00"},
        ORBIT | LOOSE | {"altitude": None, "repeat": "29/2", "raan_spread": 100},
        ORBIT | LOOSE | {"eccentricity": 0.02, "argument_of_perigee": 70},
        ORBIT | LOOSE | {"alongside": FLYING},
        LOOSE | {"satellites": [ORBIT, {"repeat": "15/1", "inclination": "sso"}]},
        LOOSE | {"satellites": [ORBIT], "alongside": FLYING},
        {"satellites": [ORBIT, ORBIT | {"raan": 9}], "phase_error": 50, "draw": 4},
    ],
)
@pytest.mark.parametrize("view", [VIEW, VIEW | {"longitude": 25, "min_sun_elevation": 0}])
def test_the_table_has_the_designs_results(orbit, view):
    table = fr.constellation(**orbit)
    expected = numbers(**orbit, **view)
    table.to_csv("table.csv", index=False)
    for satellites in (table, "table.csv"):
        found = numbers(satellites=satellites, start=orbit.get("start"), **view)
        assert found == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize("errors", [LOOSE, {"phase_error": 180, "draw": 5}])
def test_against_the_simulator(errors):
    rows = fr.constellation(**ORBIT, **errors).to_dict("records")
    view = VIEW | {"days": 1}
    expected = summarise(simulate_accesses(view | {"satellites": rows}, [25], step=5), days=1)
    found = results(**ORBIT, **errors, **view, longitude=25)
    for name in ALL_METRICS:
        assert found[name] == pytest.approx(expected[name], rel=1e-3), name
    assert found["max_revisit"] != pytest.approx(
        results(**ORBIT, **view, longitude=25)["max_revisit"]
    )


def test_accesses_and_their_details_follow_the_errors():
    site = VIEW | {"longitude": 25, "details": True}
    found = fr.accesses(**ORBIT, **LOOSE, **site)
    expected = fr.accesses(satellites=fr.constellation(**ORBIT, **LOOSE), **site)
    columns = ["satellite", "start", "end", "max_elevation"]
    pd.testing.assert_frame_equal(found[columns], expected[columns], rtol=1e-6)


def test_element_sets_alongside_keep_their_fields_and_take_no_error():
    Path("flying.tle").write_text(tle_text("light drag") + tle_text("frozen"))
    orbit = ORBIT | LOOSE | {"alongside": "flying.tle", "start": START}
    table = fr.constellation(**orbit)
    assert len(table) == 8
    assert numbers(satellites=table, start=START, **VIEW) == pytest.approx(
        numbers(**orbit, **VIEW), rel=2e-4
    )


def test_a_sweep_of_draws_shows_the_spread_and_runs_again_from_its_file():
    errors = {"phase_error": [0, 180], "altitude_error": [0, 5], "draw": range(8), "lost": [0, 1]}
    swept = fr.sweep(**ORBIT, **VIEW, **errors, metrics="max_revisit", output="draws.nc")
    spread = swept.max_revisit.max("draw") - swept.max_revisit.min("draw")
    assert (spread.sel(lost=0) > 0).values.tolist() == [[False, True], [True, True]]
    one = {"phase_error": 180, "altitude_error": 5, "draw": 6, "lost": 1}
    assert swept.max_revisit.sel(one) == fr.revisit(**ORBIT, **VIEW, **one).max_revisit
    Path("again.toml").write_text(run("info draws.nc --sweep").stdout)
    assert fr.sweep_file("again.toml").max_revisit.equals(swept.max_revisit)


def test_an_error_with_no_draw_says_that_it_is_one_of_many(caplog):
    chosen = fr.revisit(**ORBIT, **VIEW, phase_error=20, draw=0)
    fr.revisit(**ORBIT, **VIEW, phase_error=0)
    assert caplog.text == ""
    assert fr.revisit(**ORBIT, **VIEW, phase_error=20).max_revisit == chosen.max_revisit
    assert "one draw of many" in caplog.text


@pytest.mark.parametrize(
    ("orbit", "cause"),
    [
        (ORBIT | {"altitude_error": 501}, "down to 99.0 km"),
        (ORBIT | {"altitude_error": 200, "eccentricity": 0.05}, "at least 100 km"),
        ({"repeat": "16/1", "inclination": 50, "altitude_error": 200}, "at least 100 km"),
        ({"satellites": [ORBIT, ORBIT | {"altitude": 150}], "altitude_error": 60}, "90.0 km"),
        (ORBIT | {"phase_error": 181}, "from 0 to 180"),
        (ORBIT | {"phase_error": 5, "draw": 0.5}, "whole number"),
        ({"satellites": "flying.tle", "phase_error": 5}, "element sets say where"),
    ],
)
def test_bad_errors(orbit, cause):
    Path("flying.tle").write_text(tle_text("light drag", 1))
    for function, view in ((fr.revisit, VIEW), (fr.sweep, VIEW), (fr.constellation, {})):
        with pytest.raises(fr.InputError, match=cause):
            function(**orbit, **view)


def test_a_sweep_refuses_or_marks_orbits_that_an_error_brings_too_low():
    with pytest.raises(fr.InputError, match="at least 100 km"):
        fr.sweep(**ORBIT | {"altitude": [150, 600]}, **VIEW, altitude_error=[0, 60])
    swept = fr.sweep(**ORBIT, **VIEW, eccentricity=[0, 0.05], altitude_error=200, draw=0)
    assert swept.status.values.tolist() == [0, 3]


def test_the_table_takes_no_target():
    with pytest.raises(fr.InputError, match="does not place satellites"):
        fr.constellation(**ORBIT, latitude=40)
