"""What must hold for any design."""

import dataclasses
from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest
from designs import ALIKE, SSO, UNLIKE, cone, of_kind, results
from simulator import walker_satellites

import fastrevisit as fr

SECOND = 1 / 3600
APOGEE_SOUTH = {
    "altitude": 3000,
    "inclination": 30,
    "latitude": 65,
    "eccentricity": 0.28,
    "argument_of_perigee": 90,
}
APOGEE_SOUTH |= {"half_angle": None, "min_elevation": 10}


@pytest.mark.parametrize("method", ["grid", "continuous"])
@pytest.mark.parametrize("seed", range(10))
def test_a_wider_sensor_never_lengthens_the_wait(seed, method):
    design = cone(np.random.default_rng(seed)) | {"half_angle": np.arange(5, 91, 5), "days": 10}
    dataset = fr.sweep(**design, method=method)
    hours = dataset.max_revisit.values
    assert (hours[1:] <= hours[:-1] + SECOND).all()
    assert (np.diff(dataset.coverage) >= -1e-6).all()


@pytest.mark.parametrize("kind", ALIKE | UNLIKE)
def test_accesses_and_gaps_fill_the_window(kind):
    for seed in range(8):
        design = of_kind(kind, seed) | {"longitude": 33.3}
        table, window = fr.accesses(**design), 24 * design["days"]
        # The two methods draw an ellipse's passes differently, and the grid lists the accesses.
        result = results(**design, method="grid" if "eccentricity" in design else "auto")
        assert result["accesses_per_day"] == pytest.approx(len(table) / design["days"])
        if table.empty:
            assert result["coverage"] == 0
            continue
        assert (
            table.start.is_monotonic_increasing
            and table.start.min() >= 0
            and table.end.max() <= window + 1e-9
        )
        gaps = np.maximum(np.append(table.start, window) - np.append(0, table.end.cummax()), 0)
        assert gaps.sum() + result["time_in_view"] * window == pytest.approx(window, abs=SECOND)
        assert gaps.max() == pytest.approx(result["max_revisit"], abs=SECOND)


@pytest.mark.parametrize("pattern", ["6/3/1", "8/4/2", "12/4/3", "5/5/0", "9/3/2 star"])
@pytest.mark.parametrize("orbit", [{}, {"eccentricity": 0.03, "argument_of_perigee": 70}])
def test_a_walker_pattern_equals_its_satellites_as_a_list(pattern, orbit):
    orbit = orbit | {"altitude": 700, "inclination": 62}
    rest = {"latitude": 35, "half_angle": 50, "days": 3}
    fleet = [
        orbit | {"raan": each["raan"], "phase": each["phase"] % 360}
        for each in walker_satellites({"walker": pattern})
    ]
    listed = results(satellites=fleet, method="grid", **rest)
    walker = results(**orbit, walker=pattern, method="grid", **rest)
    assert listed.pop("status") == walker.pop("status")
    assert listed == pytest.approx(walker, rel=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_south_mirrors_north(seed):
    design = cone(np.random.default_rng(seed), high=seed > 6) | {"days": 200}
    north, south = fr.revisit(**design), fr.revisit(**design | {"latitude": -design["latitude"]})
    assert north.max_revisit == pytest.approx(south.max_revisit, abs=2 * SECOND)


@pytest.mark.parametrize("eccentricity", [0, 1e-5, 0.001, 0.07])
def test_a_needle_of_a_cone_finds_the_pole_every_revolution(eccentricity):
    design = {
        "altitude": 700,
        "inclination": 90,
        "latitude": 90,
        "half_angle": 0.001,
        "days": 20,
        "longitude": 0,
    }
    assert fr.revisit(**design, eccentricity=eccentricity).max_revisit == pytest.approx(
        1.648, abs=0.002
    )


def test_threads_do_not_change_a_large_design():
    design = SSO | {"walker": "48/6/1", "method": "grid", "longitude_step": 0.03}
    assert results(**design, threads=1) == results(**design, threads=2)


def test_result_is_a_frozen_record():
    result = fr.revisit(**SSO)
    assert (result.status, result.method, result.altitude) == ("ok", "continuous", 500)
    assert (result.start, result.ltan, result.median_revisit) == (
        "2026-03-20T12:00:00",
        "12:00",
        None,
    )
    assert fr.revisit(**SSO | {"altitude": 700}).inclination == pytest.approx(98.19, abs=0.005)
    assert fr.revisit(**SSO | {"altitude": None, "repeat": "143/10"}).altitude == pytest.approx(
        786, abs=0.5
    )
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.max_revisit = 1


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"latitude": 89}, "out_of_reach"),
        ({"latitude": 89, "longitude": 0}, "out_of_reach"),
        ({"latitude": 89, "eccentricity": 0.01}, "out_of_reach"),
        (
            {
                "latitude": -84,
                "half_angle": None,
                "min_incidence": 30,
                "max_incidence": 46,
                "look": "right",
                "eccentricity": 0.001,
                "days": 2,
            },
            "out_of_reach",
        ),
        ({"inclination": 0, "latitude": 0, "passes": "ascending"}, "out_of_reach"),
        (
            {"latitude": 87, "swath": 650, "half_angle": None, "eccentricity": 0.001, "days": 0.5},
            "out_of_reach",
        ),
        (
            {
                "swath": 20,
                "half_angle": None,
                "eccentricity": 0.001,
                "days": 2,
                "longitude_step": 90,
            },
            "not_covered",
        ),
        (APOGEE_SOUTH | {"days": 1}, "not_covered"),
        (APOGEE_SOUTH | {"days": 60}, "ok"),
        ({"days": 0.001}, "not_covered"),
        ({"days": 0.001, "method": "grid"}, "not_covered"),
        ({"min_sun_elevation": 89}, "not_covered"),
    ],
)
def test_status(changes, status):
    assert fr.revisit(**SSO | changes).status == status


@pytest.mark.parametrize(
    "start",
    [
        "2027-06-01",
        "2027-06-01 00:00",
        "2027-06-01t00:00:00z",
        "2027-06-01 00:00 UTC",
        "2027-06-01T02:00:00+02:00",
        date(2027, 6, 1),
        datetime(2027, 6, 1, tzinfo=UTC),
        datetime(2027, 5, 31, 19, tzinfo=timezone(timedelta(hours=-5))),
        np.datetime64("2027-06-01T00:00:00.000000000"),
        pd.Timestamp("2027-06-01"),
    ],
    ids=repr,
)
def test_start_in_any_form(start):
    table = fr.accesses(**SSO, longitude=0, days=5, start=start)
    assert table.attrs["start"] == "2027-06-01T00:00:00"
    hours = (table.end_utc - pd.Timestamp("2027-06-01", tz="UTC")) / pd.Timedelta(hours=1)
    assert len(table) > 0 and hours.to_numpy() == pytest.approx(table.end.to_numpy(), abs=1e-6)


def test_ltdn_is_twelve_hours_from_ltan():
    design = SSO | {"min_sun_elevation": 20}
    assert fr.revisit(**design, ltdn="10:30") == fr.revisit(**design, ltan="22:30")


def test_sun_rises_at_the_pole_when_it_crosses_the_equator():
    design = {
        "altitude": 20_000,
        "inclination": 90,
        "latitude": 90,
        "min_elevation": 0,
        "walker": "4/1/0",
    }
    result = fr.revisit(**design, longitude=0, min_sun_elevation=0, start="2027-03-18", days=5)
    equinox = (datetime(2027, 3, 20, 20, 25) - datetime(2027, 3, 18)) / timedelta(hours=1)
    assert result.time_to_full_coverage == pytest.approx(
        equinox, abs=1.2
    )  # 0.02 degrees of declination
