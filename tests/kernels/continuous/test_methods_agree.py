"""The continuous method against the grid, which shares its template but nothing after it."""

from math import inf, isnan

import pytest
from designs import ALIKE, SSO, SUNLIT, of_kind, results
from effort import sized

import fastrevisit as fr
from benchmarks.validate import KINDS, UNEXPLAINED, validate

ABSOLUTE = {
    "max_revisit": 1 / 60,
    "time_to_full_coverage": 1 / 60,
    "coverage": 0.002,
    "time_in_view": 0.001,
}


def disagreements(continuous, grid):
    def close(name):
        if name in ABSOLUTE:
            return pytest.approx(grid[name], abs=ABSOLUTE[name])
        return (
            grid[name]
            if name == "status"
            else pytest.approx(grid[name], rel=0.01, abs=0.003, nan_ok=True)
        )

    return {name: (value, grid[name]) for name, value in continuous.items() if value != close(name)}


def assert_methods_agree(design):
    continuous = results(**design, method="continuous")
    for step in (0.1, 0.003, 0.001):  # a sliver needs a finer grid
        if not (
            found := disagreements(
                continuous, results(**design, method="grid", longitude_step=step)
            )
        ):
            break
    assert not found, design


@pytest.mark.parametrize("family", KINDS)
def test_small_validation_run(family):
    count = sized(100, 500) * (4 if family == "delta" else 1)
    _, outcomes = validate(family, count, seed=1)
    kinds = [kind for _, _, kind in outcomes if kind]
    assert len(kinds) <= sized(1, 2)
    assert UNEXPLAINED not in kinds


@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
@pytest.mark.parametrize("kind", ALIKE)
def test_every_result_in_short_and_long_windows(kind, high):
    for seed in range(sized(6, 24)):
        design = of_kind(kind, seed, high, most=24)
        assert_methods_agree(design | {"days": design["days"] * (0.1, 1, 10)[seed % 3]})


@pytest.mark.parametrize("kind", SUNLIT)
def test_every_result_where_the_light_is_proven(kind):
    partly_dark = 0
    for seed in range(100):
        design = of_kind(kind, seed)
        design["days"] *= (0.1, 1, 10)[seed % 3]
        if (lit := fr.revisit(**design, metrics="accesses_per_day")).method == "continuous":
            assert_methods_agree(design)
            unlimited = results(**design | {"min_sun_elevation": None, "max_sun_elevation": None})
            partly_dark += 0 < lit.accesses_per_day < 0.9 * unlimited["accesses_per_day"]
        if partly_dark == sized(3, 100):
            break
    assert partly_dark >= 3


@pytest.mark.parametrize("days", [0.01, 1, 2.42, 2.45, 2.48, 2.5, 2.55, 2.7])
def test_window_near_the_longest_gap(days):
    assert_methods_agree(SSO | {"days": days})


@pytest.mark.parametrize(
    "design",
    [
        {"repeat": "15/1", "inclination": "sso", "latitude": 20, "half_angle": 20},
        {"repeat": "1/1", "inclination": 0, "latitude": 10, "min_elevation": 10, "days": 5},
        {
            "repeat": "1/1",
            "inclination": 0,
            "latitude": 10,
            "min_elevation": 10,
            "days": 5,
            "walker": "3/1/0",
        },
        {
            "repeat": "1/1",
            "inclination": 40,
            "latitude": 30,
            "min_elevation": 30,
            "days": 5,
            "walker": "2/2/1",
        },
        {
            "altitude": 600,
            "inclination": 0,
            "latitude": 0,
            "half_angle": 50,
            "walker": "4/4/3",
            "days": 2,
        },
        {
            "altitude": 600,
            "inclination": 90,
            "latitude": 90,
            "half_angle": 50,
            "walker": "6/6/0",
            "days": 2,
        },
        {
            "altitude": 100_000,
            "inclination": 120,
            "latitude": -45,
            "half_angle": 3,
            "walker": "5/5/2",
        },
        {"altitude": 100, "inclination": 90, "latitude": 89.9, "min_elevation": 89, "days": 2},
        {
            "altitude": 550,
            "inclination": 53,
            "latitude": 10,
            "min_elevation": 40,
            "walker": "1584/72/17",
            "days": 0.2,
        },
        {
            "altitude": 550,
            "inclination": 53,
            "latitude": 52,
            "half_angle": 5,
            "walker": "3000/3000/0",
            "days": 0.2,
        },
        {
            "altitude": 1400,
            "inclination": 63,
            "latitude": 40,
            "min_elevation": 0,
            "walker": "157/1/0",
            "days": 2,
        },
    ],
    ids=str,
)
def test_awkward_geometry(design):
    assert_methods_agree(design)


@pytest.mark.parametrize("walker", ["100000/1/0", "100000/100000/0", "100000/250/77"])
def test_largest_patterns_overflow_no_buffer(walker):
    design = SSO | {"half_angle": 3, "walker": walker}
    continuous, site = fr.revisit(**design, days=3660), fr.revisit(**design, days=2, longitude=10)
    assert continuous.status == site.status == "ok"
    assert 0.8 * continuous.max_revisit <= site.max_revisit <= continuous.max_revisit + 1 / 3600


def test_exact_repeat_leaves_the_same_holes_in_any_window():
    design = {"repeat": "15/1", "inclination": "sso", "latitude": 20, "half_angle": 20}
    short, long = fr.revisit(**design, days=2), fr.revisit(**design, days=3660)
    assert (long.status, long.max_revisit) == ("not_covered", inf)
    assert long.coverage == pytest.approx(short.coverage, abs=1e-6)


@pytest.mark.parametrize("method", ["grid", "continuous"])
def test_statistics_of_gaps_are_nan_when_none_is_complete(method):
    result = results(
        altitude=700, inclination=90, latitude=90, min_elevation=0, days=0.05, method=method
    )
    assert result["status"] == "ok"
    assert result["max_revisit"] == pytest.approx(1.2 - 0.532, abs=0.002)
    assert all(isnan(result[name]) for name in ("mean_revisit", "median_revisit"))
