"""Stars, fleets on one orbit and steady light: against the simulator, and against designs that must
be the same.
"""

import numpy as np
import pytest
from designs import SSO, of_kind, results
from effort import sized
from simulator import simulate_accesses, summarise

import fastrevisit as fr

ORBIT = {"altitude": 700, "inclination": 60}
VIEW = {"latitude": 35, "half_angle": 50}


def fleet(*places, orbit=ORBIT):
    return [orbit | {"raan": raan, "phase": phase} for raan, phase in places]


@pytest.mark.parametrize(
    "kind",
    ["star", "shared orbit", "steady light", "steady light star", "steady light shared orbit"],
)
def test_against_the_simulator(kind):
    """The simulator's 480 longitudes miss slivers.

    So they only bound the longest wait, and misjudge its square.
    """
    compared, enough = 0, sized(1, 3)
    for seed in range(200):
        design = of_kind(kind, seed) | {"days": 0.8}
        ours = fr.revisit(**design, metrics="accesses_per_day")
        if ours.method == "grid" or ours.status != "ok" or ours.max_revisit == 0:
            continue
        theirs = summarise(simulate_accesses(design, np.arange(0, 360, 0.75), step=10), 0.8)
        for name in ("time_in_view", "accesses_per_day", "mean_revisit"):
            assert getattr(ours, name) == pytest.approx(theirs[name], rel=0.03, nan_ok=True), (
                name,
                design,
            )
        for name in ("max_revisit", "time_to_full_coverage"):
            assert getattr(ours, name) >= theirs[name] - 2 / 3600, (name, design)
        if (compared := compared + 1) == enough:
            break
    assert compared == enough


@pytest.mark.parametrize("days", [0.3, 3, 60])
@pytest.mark.parametrize(("walker", "spread"), [("12/3/1", 360), ("12/3/1 star", 180)])
def test_a_pattern_spelled_out_as_a_fleet(walker, spread, days):
    members = fleet(
        *(
            (spread * plane / 3, (90 * slot + 30 * plane) % 360)
            for plane in range(3)
            for slot in range(4)
        )
    )
    expected = results(**ORBIT, **VIEW, walker=walker, days=days, method="continuous")
    found = results(**VIEW, satellites=members, days=days, method="continuous")
    assert found.pop("status") == expected.pop("status")
    assert found == pytest.approx(expected, rel=1e-6 if days < 4 else 2e-3, nan_ok=True)


@pytest.mark.parametrize(
    "sensor", [{"half_angle": 50}, {"swath": 1500}, {"half_angle": 3}], ids=str
)
@pytest.mark.parametrize("apart", [(0, 0), (0, 5e-5), (1e-6, -5e-5), (-5e-5, 4e-5)], ids=str)
def test_members_that_coincide_or_nearly_wait_as_long_as_one(sensor, apart):
    design = sensor | {"latitude": 35, "days": 5, "method": "continuous"}
    members = fleet(*((20 + number * apart[0], 70 + number * apart[1]) for number in range(3)))
    one, three = results(**design, satellites=members[:1]), results(**design, satellites=members)
    assert three["accesses_per_day"] == pytest.approx(3 * one["accesses_per_day"], rel=1e-4)
    for name in ("max_revisit", "time_to_full_coverage", "coverage", "mean_response_time"):
        assert three[name] == pytest.approx(one[name], rel=1e-3), name


@pytest.mark.parametrize("days", [0.2, 3])
def test_a_crowd_of_overlapping_passes(days):
    places = np.random.default_rng(0).uniform(0, (8, 25), (80, 2)).tolist()
    design = VIEW | {"satellites": fleet(*places), "days": days}
    ours, grid = (
        fr.revisit(**design, method="continuous"),
        fr.revisit(**design, method="grid", longitude_step=0.02),
    )
    assert ours.status == grid.status == ("ok" if days > 1 else "not_covered")
    for name in ("max_revisit", "mean_revisit", "coverage", "time_in_view"):
        assert getattr(ours, name) == pytest.approx(getattr(grid, name), rel=0.01), name


def test_more_copies_and_days_than_the_first_room_holds():
    for design in (
        ORBIT | VIEW | {"walker": "300/300/7 star", "half_angle": 10, "days": 0.5},
        SSO | {"latitude": 10, "min_sun_elevation": 0, "days": 400},
    ):
        ours, grid = fr.revisit(**design, method="continuous"), fr.revisit(**design, method="grid")
        assert ours.mean_revisit == pytest.approx(grid.mean_revisit, rel=3e-3)


@pytest.mark.parametrize(
    ("design", "method"),
    [
        (ORBIT | {"walker": "4096/4096/1 star"}, "continuous"),
        (ORBIT | {"walker": "4097/4097/1 star"}, "grid"),
        (
            {"satellites": [ORBIT, ORBIT | {"eccentricity": 0, "argument_of_perigee": 9}]},
            "continuous",
        ),
        ({"satellites": [ORBIT, ORBIT | {"altitude": 700.001}]}, "grid"),
        ({"satellites": [ORBIT, ORBIT | {"inclination": 60.001}]}, "grid"),
        ({"satellites": [ORBIT, ORBIT | {"eccentricity": 1e-4}]}, "grid"),
        (
            {"satellites": [{"repeat": cycle, "inclination": 60} for cycle in ("15/1", "14/1")]},
            "grid",
        ),
    ],
)
def test_which_patterns_it_takes(design, method):
    assert fr.revisit(**design, **VIEW, days=0.01).method == method


@pytest.mark.parametrize("light", [{}, {"min_sun_elevation": 0}])
def test_rows_with_their_own_local_times(light):
    orbit = {"altitude": 700, "inclination": "sso"}
    rows = [orbit | {"ltan": "10:30"}, orbit | {"ltdn": "13:30", "phase": 70}, orbit]
    design = {"satellites": rows, "ltan": ["11:00", "23:30"], "half_angle": 40, "days": 9}
    both = fr.sweep(
        **design, **light, latitude=20, longitude=[0, 70], method=["continuous", "grid"]
    )
    for name in ("max_revisit", "mean_revisit", "time_to_full_coverage"):
        found, expected = both[name].transpose("method", ...).values
        assert found == pytest.approx(expected, abs=1e-4)
