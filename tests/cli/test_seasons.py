"""With a limit on the Sun, the default window is checked against a whole year."""

import json
import re
from pathlib import Path

import pytest
from commands import run
from element_sets import satrec, tle_text

import fastrevisit as fr
from fastrevisit.design import seasons

ORBIT = {
    "altitude": 550,
    "inclination": "sso",
    "ltdn": "10:30",
    "half_angle": 45,
    "min_sun_elevation": 15,
}
FLAGS = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in ORBIT.items())
AMSTERDAM = "--latitude 52.4 --longitude 5"


def test_the_command_says_that_winter_is_worse():
    finished = run(f"revisit {FLAGS} {AMSTERDAM} --json")
    assert round(json.loads(finished.stdout)["max_revisit"]) == 193
    assert "this design waits 193 h, but over a year it waits 1,081 h" in finished.stderr


def test_a_limit_in_a_row_counts_too():
    Path("fleet.csv").write_text("altitude,inclination,ltdn,min_sun_elevation\n550,sso,10:30,15\n")
    assert "1,081 h" in run(f"revisit --satellites fleet.csv --half-angle 45 {AMSTERDAM}").stderr


def test_insisting_on_the_continuous_method_does_not_stop_the_check():
    assert "over a year" in run(f"revisit {FLAGS} --latitude 52.4 --method continuous").stderr


@pytest.mark.parametrize(
    "more", [f"{AMSTERDAM} --days 60", f"{AMSTERDAM} --start 2026-03-20", "--latitude 10"]
)
def test_nothing_is_said_of_a_chosen_window_or_a_year_like_its_spring(more):
    assert run(f"revisit {FLAGS} {more}").stderr == ""


@pytest.mark.parametrize("trade", [False, True])
@pytest.mark.parametrize(
    "target", [{"latitude": 52.4, "longitude": 5}, {"region": "50..53"}, {"latitude": 52.4}]
)
def test_sizing_checks_its_answer(target, trade, caplog):
    table = fr.smallest_constellation(
        max_revisit=48, max_satellites=6, trade=trade, **ORBIT, **target
    )
    walker = table[table.max_revisit <= 48].walker.iloc[0]
    year = fr.revisit(walker=walker, days=365, metrics="max_revisit", **ORBIT, **target).max_revisit
    (notice,) = caplog.messages
    said = re.search(rf"{walker} waits .* over a year it waits ([\d,.]+) h", notice)[1]
    assert float(said.replace(",", "")) == pytest.approx(year, rel=0.005)


@pytest.mark.parametrize("more", [{"latitude": 52.4, "days": 60}, {"latitude": 10}])
def test_sizing_is_quiet_otherwise(more, caplog):
    assert len(fr.smallest_constellation(max_revisit=600, **ORBIT, **more)) and not caplog.messages


def test_a_decay_is_not_blamed_on_the_sun():
    Path("falling.tle").write_text(
        tle_text("decaying", altitude=560, bstar=0.01)
    )  # for some 200 days
    flags = (
        "--satellites falling.tle --latitude 30 --longitude 0 --min-elevation 0 "
        "--min-sun-elevation -89"
    )
    assert "season" not in run(f"revisit {flags}").stderr


def test_an_answer_stands_when_a_year_is_too_much_to_check(monkeypatch, caplog):
    monkeypatch.setattr(seasons, "MOST_SETS", 1)
    fleet = [satrec("frozen", seed) for seed in range(2)]
    assert len(
        fr.smallest_constellation(
            max_revisit=600, **ORBIT, latitude=52.4, longitude=5, alongside=fleet
        )
    )
    assert "a year was not checked: there are 2 element sets" in caplog.messages[-1]
