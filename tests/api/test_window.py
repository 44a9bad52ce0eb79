"""A question that gives no `days` gets the window that it needs, and every answer says which."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from commands import run
from designs import SSO, SVALBARD
from element_sets import satrec, tle_text

import fastrevisit as fr

DATA = Path(__file__).parents[1] / "data"
COARSE = {"longitude_step": 10}
VIEW = {"latitude": 40, "half_angle": 45} | COARSE
ROW = {"altitude": 600, "inclination": 70}
DATED = ROW | {"epoch": "2026-03-20T12:00"}
BY_DAY = {"min_sun_elevation": 10}
SETS = [satrec("frozen")]
QUESTIONS = {
    "a circle": (SSO, 60),
    "a band": (SSO | {"latitude": None, "region": "40..41"}, 60),
    "a repeat cycle": (SSO | {"altitude": None, "repeat": "143/10"}, 60),
    "a star, off its slots": (SSO | {"walker": "4/2/1 star", "phase_error": 9, "lost": 1}, 60),
    "a deadline": (SSO | {"deadline": 12, "cloud_cover": 0}, 60),
    "nothing switched on": (SSO | {"eccentricity": 0, "altitude_error": 0}, 60),
    "a circle on the grid": (SSO | COARSE | {"method": "grid", "min_duration": 9}, 60),
    "rows on one orbit": (VIEW | {"satellites": [ROW, ROW | {"raan": 70, "swath": 90}]}, 60),
    "dated rows on one orbit": (VIEW | {"satellites": [DATED, DATED | {"raan": 70}]}, 60),
    "element sets": (VIEW | {"satellites": SETS, "longitude": 3, "downlink": [SVALBARD]}, 60),
    "element sets alongside": (SSO | COARSE | {"alongside": SETS}, 60),
    "a site": (SSO | {"longitude": 3}, 365),
    "sites": (SSO | {"latitude": None, "sites": [SVALBARD]}, 365),
    "a box": (SSO | {"latitude": None, "region": "lat 40..41 lon 3..4"}, 365),
    "daylight": (SSO | COARSE | BY_DAY, 365),
    "night": (SSO | COARSE | {"max_sun_elevation": 0}, 365),
    "a row's daylight": (VIEW | {"satellites": [ROW | BY_DAY]}, 365),
    "an ellipse": (SSO | COARSE | {"eccentricity": 0.001}, 365),
    "a row's ellipse": (VIEW | {"satellites": [ROW | {"eccentricity": 0.001}]}, 365),
    "drifting apart": (SSO | COARSE | {"walker": "2/1/0", "altitude_error": 1}, 365),
    "two orbits": (VIEW | {"satellites": [ROW, ROW | {"altitude": 601}]}, 365),
    "planes that J2000 tilts": (
        VIEW | {"satellites": [DATED, DATED | {"raan": 70}], "frame": "J2000"},
        365,
    ),
    "a row alongside": (SSO | COARSE | {"alongside": [ROW]}, 365),
    "an uplink": (SSO | COARSE | {"uplink": [SVALBARD]}, 365),
    "clouds": (SSO | COARSE | {"deadline": 12, "cloud_cover": 0.5}, 365),
    "stations alone": (ROW | {"downlink": [SVALBARD]}, 365),
    "element sets by day": (VIEW | BY_DAY | {"satellites": SETS}, 365),
}


@pytest.mark.parametrize(("design", "days"), QUESTIONS.values(), ids=QUESTIONS)
def test_calls_and_sweeps_get_the_window_that_they_need(design, days):
    result = fr.revisit(**design)
    dataset = fr.sweep(**design)
    assert result.days == dataset.days == tomllib.loads(dataset.sweep)["days"] == days
    drag = "off" if design.get("satellites") is SETS and days == 365 else None
    assert repr(result) == repr(fr.revisit(**design, days=days, drag=drag))


def test_the_winter_is_in_the_default_answer():
    design = {"walker": "4/1/0", "altitude": 600, "inclination": "sso", "ltdn": "10:30"}
    design |= BY_DAY | {"half_angle": 45, "region": "United Kingdom", "latitude_step": 2}
    assert fr.revisit(**design).max_revisit == pytest.approx(1656, abs=1)
    assert fr.revisit(**design, days=60).max_revisit == pytest.approx(23.4, abs=0.05)


def test_a_longer_window_gives_a_covered_circle_the_same_longest_wait():
    random = np.random.default_rng(0)
    limits = {"altitude": (300, 1200), "inclination": (45, 110), "half_angle": (10, 50)}
    designs = {name: random.uniform(*ends, 300) for name, ends in limits.items()}
    view = {"designs": designs, "latitude": 40, "walker": ["1/1/0", "6/3/1"]}
    usual = fr.sweep(**view).max_revisit.values
    longer = fr.sweep(**view, days=3650).max_revisit.values
    covered = np.isfinite(usual)
    assert covered.mean() > 0.9 and usual[covered] == pytest.approx(longer[covered])


@pytest.mark.parametrize(
    "axis", [{"eccentricity": [0, 0.001]}, {"latitude": None, "region": ["0..1", "Qatar"]}]
)
def test_a_sweep_has_the_longest_window_of_its_designs(axis):
    assert fr.sweep(**SSO | COARSE | axis, metrics="max_revisit").days == 365


def test_accesses_keep_to_sixty_days():
    table = fr.accesses(**SSO, **BY_DAY, longitude=3)
    assert table.attrs["days"] == 60 and 50 * 24 < table.end.max() <= 60 * 24


def test_sets_that_get_a_year_are_maintained_unless_drag_is_given():
    Path("falling.tle").write_text(tle_text("decaying", altitude=560, bstar=0.01))  # in 200 days
    view = {"satellites": "falling.tle", "latitude": 30, "longitude": 0, "min_elevation": 0}
    view["min_sun_elevation"] = -89
    assert fr.revisit(**view).max_revisit < 24
    assert fr.revisit(**view, drag="on").max_revisit > 100 * 24
    assert fr.revisit(**view, days=365).max_revisit > 100 * 24


def run_again(path):
    Path("again.toml").write_text(run("info --sweep", path).stdout)
    return fr.sweep_file("again.toml")


@pytest.mark.parametrize(
    ("rows", "days"),
    [
        ([{}, {"longitude": 3}, {"longitude": 3, "days": 9}, {"days": 7}], [60, 365, 9, 7]),
        ([{"eccentricity": 0}, {"eccentricity": 0.001}], [60, 365]),
        ([{"longitude": 3}, {"longitude": 4}], 365),
        ([{"alongside": SETS}, {"alongside": SETS} | BY_DAY, BY_DAY], [60, 365, 365]),
    ],
)
def test_each_row_of_a_table_has_its_own_window_and_the_file_states_it(rows, days):
    stored = fr.sweep(designs=rows, **SSO, **COARSE, output="table.nc")
    alone = [fr.revisit(**SSO, **COARSE, **row).max_revisit for row in rows]
    assert stored.days.values.tolist() == days
    assert stored.max_revisit.values == pytest.approx(alone)
    entries = tomllib.loads(stored.sweep)
    assert entries.get("days", entries["designs"].get("days")) == days
    xr.testing.assert_identical(run_again("table.nc"), stored)


@pytest.mark.parametrize("name", ["no-days", "some-days"])
def test_a_file_that_leaned_on_older_defaults_runs_again_to_its_own_values(name):
    path = DATA / f"{name}.nc"
    with xr.open_dataset(path) as stored:
        again = run_again(path)
        assert again.max_revisit.values == pytest.approx(stored.max_revisit.values, abs=1e-6)
        assert (again.days.values == stored.days.values).all() and again.start == stored.start


def test_the_commands_say_which_window_they_used():
    site = "--inclination sso --latitude 40 --longitude 3 --half-angle 45"
    line = "days                   365 days\n"
    assert line in run(f"revisit --altitude 600 {site}").stdout
    assert json.loads(run(f"revisit --altitude 600 {site} --json").stdout)["days"] == 365
    assert line in run(f"sweep --altitude 600,700 {site} --dry-run").stdout
    assert line in run(f"sweep --altitude 600,700 {site} -o map.nc").stdout
    assert line in run("info map.nc").stdout
    Path("rows.csv").write_text("altitude\n600\n700\n")
    assert "365 days  365 days\n" in run(f"sweep --designs rows.csv {site}").stdout


@pytest.mark.parametrize(("flags", "days"), [("", 365), ("--days 9", 9)])
def test_a_map_of_a_band_has_the_window_of_its_places(flags, days):
    design = "--altitude 600 --inclination sso --half-angle 45 --region 40..42 --latitude-step 2"
    run(f"map {design} {flags} -o map.svg")
    assert f"window {days} days" in Path("map.svg").read_text("utf-8")
