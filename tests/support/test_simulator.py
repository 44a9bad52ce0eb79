"""Anchor the simulator to outside facts, since other tests trust it."""

import json
from pathlib import Path

import numpy as np
import pytest
from simulator import geocentric_angles, simulate_accesses, summarise, sun_direction

CASES = {
    case["name"]: case
    for file in ("circular.json", "missions.json")
    for case in json.loads((Path(__file__).parents[1] / "cases" / file).read_text())
}
NORTHBOUND = {"altitude": 700, "inclination": 90, "latitude": 20, "days": 0.02}


@pytest.mark.parametrize(
    ("name", "longitudes"),
    [
        ("one site", [-74.0]),
        ("target at the pole", [0]),
        ("latitude out of reach", [0, 120, 240]),
        ("continuous coverage", [0, 120, 240]),
    ],
)
def test_reference_case(name, longitudes):
    design, hours = CASES[name]["design"], CASES[name]["tolerance_hours"]
    results = summarise(simulate_accesses(design, longitudes, step=10), design["days"])
    for metric, expected in CASES[name]["expected"].items():
        tolerance = {
            "max_revisit": hours,
            "time_to_full_coverage": hours,
            "coverage": 0,
            "time_in_view": 0.0002,
        }.get(metric, hours + 0.01 * results[metric] if np.isfinite(results[metric]) else 0)
        assert results[metric] == pytest.approx(float(expected), abs=tolerance), metric


def test_sentinel_2_revisits_in_ten_days():
    design = CASES["Sentinel-2, one satellite (published: 10 days)"]["design"] | {"days": 21}
    results = summarise(simulate_accesses(design, [10, 11, 12], step=60), 21)
    assert results["max_revisit"] == pytest.approx(240, abs=0.001)


@pytest.mark.parametrize("sensor", [{"min_elevation": 10}, {"swath": 2000}])
def test_times_do_not_depend_on_the_step(sensor):
    design = {
        "altitude": 900,
        "inclination": 60,
        "latitude": 35,
        "eccentricity": 0.05,
        "days": 1,
    } | sensor
    fine, coarse = (np.array(simulate_accesses(design, [20], step)[0]) for step in (1, 10))
    assert fine.size
    assert coarse == pytest.approx(fine, abs=0.01 / 3600)


@pytest.mark.parametrize(
    ("limits", "sees_west_and_east"),
    [
        ({"max_incidence": 60, "look": "left"}, [True, False]),
        ({"max_incidence": 60, "look": "right"}, [False, True]),
        ({"max_incidence": 60, "passes": "ascending"}, [True, True]),
        ({"max_incidence": 60, "passes": "descending"}, [False, False]),
        ({"swath": 100}, [False, False]),
        ({"swath": 100, "off_nadir": 40}, [True, True]),
    ],
)
def test_sites_beside_a_northbound_track(limits, sees_west_and_east):
    assert list(map(bool, simulate_accesses(NORTHBOUND | limits, [-6, 3]))) == sees_west_and_east


def test_a_small_ellipse_is_close_to_the_exact_footprint():
    design = NORTHBOUND | {"half_angle": 20}
    (exact,), (ellipse,) = (
        simulate_accesses(design | {"footprint": footprint}, [0])[0]
        for footprint in ("exact", "ellipse")
    )
    assert ellipse == pytest.approx(exact, abs=0.5 / 3600)


def test_summary_of_overlapping_accesses():
    results = summarise([[(0, 1, 3), (1, 2, 4), (0, 10, 11)], [(0, 5, 5), (1, 7, 9)]], days=1)
    assert results == pytest.approx(
        {
            "max_revisit": 15,
            "mean_revisit": 4,
            "median_revisit": 4,
            "p95_revisit": 5.8,
            "mean_response_time": (1 + 6**2 + 13**2 + 5**2 + 2**2 + 15**2) / (2 * 48),
            "time_to_full_coverage": 5,
            "coverage": 1,
            "time_in_view": 6 / 48,
            "accesses_per_day": 2.5,
        }
    )


def test_steady_gaps_keep_their_own_mean_wait():
    results = summarise([[(0, 4, 4), (0, 12, 12), (0, 20, 20)]], days=1)
    assert results["mean_response_time"] == 4


def test_only_the_mean_wait_is_defined_without_a_complete_gap():
    results = summarise([[(0, 1, 3)]], days=1)
    assert results["max_revisit"] == 21
    assert np.isnan(results["mean_revisit"])
    assert results["mean_response_time"] == pytest.approx((1 + 21**2) / 48)


@pytest.mark.parametrize(
    ("moment", "declination"),
    [
        ("2026-03-20T14:46:00", 0),
        ("2026-06-21T08:24:00", 23.436),
        ("2026-09-23T00:05:00", 0),
        ("2026-12-21T20:50:00", -23.436),
    ],
)
def test_sun_at_equinoxes_and_solstices(moment, declination):
    latitude, _ = np.degrees(geocentric_angles(sun_direction(moment, 0.0)))
    assert latitude == pytest.approx(declination, abs=0.01)


@pytest.mark.parametrize(("day", "minutes_fast"), [("2026-02-11", -14.2), ("2026-11-03", 16.45)])
def test_sun_at_the_extremes_of_the_equation_of_time(day, minutes_fast):
    _, longitude = np.degrees(geocentric_angles(sun_direction(f"{day}T12:00:00", 0.0)))
    assert longitude == pytest.approx(-minutes_fast / 4, abs=0.02)
