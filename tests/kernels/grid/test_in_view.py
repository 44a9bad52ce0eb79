"""`min_in_view`, against counting the accesses of single satellites."""

import numpy as np
import pytest
from designs import ALL_METRICS, of_kind, results
from effort import sized
from simulator import simulate_accesses, summarise

import fastrevisit as fr

GALILEO = {
    "altitude": 23_222,
    "inclination": 56,
    "min_elevation": 10,
    "days": 2,
    "longitude_step": 30,
}
COMPARED = (
    "max_revisit",
    "time_to_full_coverage",
    "coverage",
    "time_in_view",
    "mean_response_time",
    "accesses_per_day",
)


@pytest.mark.parametrize(
    "kind", ["cone", "star", "passes", "night", "elliptical", "nearly circular", "fleet"]
)
@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
def test_results_follow_from_the_accesses(kind, high):
    counted = 0
    for seed in range(8):
        design = of_kind(kind, seed, high) | {
            "longitude_step": 30,
            "days": 1.5,
            "min_elevation": 2,
            "half_angle": 85,
        }
        design |= (
            {}
            if "satellites" in design
            else {"walker": ["12/3/1", "10/1/0", "18/6/5 star"][seed % 3]}
        )
        table, least = fr.accesses(**design), 2 + seed % 2 * high
        sites = [
            table[table.longitude == east][["satellite", "start", "end"]].values.tolist()
            for east in range(0, 360, 30)
        ]
        expected, ours = summarise(sites, 1.5, least), results(**design, min_in_view=least)
        for name in COMPARED:
            assert ours[name] == pytest.approx(expected[name], rel=1e-4, abs=1e-6, nan_ok=True), (
                name,
                design,
            )
        counted += expected["time_in_view"] > 0
        if counted and seed >= sized(1, 7):
            break
    assert counted


@pytest.mark.parametrize("least", [2, 4, 9])
def test_against_the_simulator(least):
    design = GALILEO | {"walker": "24/3/1" if least == 9 else "12/3/1", "latitude": 30}
    expected = summarise(simulate_accesses(design, np.arange(0, 360, 30), step=60), 2, least)
    ours = results(**design, min_in_view=least)
    assert [ours[name] for name in ALL_METRICS] == pytest.approx(
        [expected[name] for name in ALL_METRICS], rel=0.01
    )


@pytest.mark.parametrize(
    "orbit",
    [
        {"altitude": 35_786, "inclination": 0},
        {"altitude": 900, "inclination": 90},
        {"repeat": "2/1", "inclination": 63.4, "eccentricity": 0.7},
    ],
)
def test_one_satellite_never_counts_twice(orbit):
    ds = fr.sweep(
        **orbit,
        latitude=[0, 45, 89, 90],
        min_elevation=0,
        days=3,
        min_in_view=[1, 2],
        longitude_step=0.5,
    )
    assert ds.coverage.sel(min_in_view=1).max() > 0 == ds.coverage.sel(min_in_view=2).max()


def test_seven_satellites_cover_the_globe_twice_over():
    found = fr.smallest_constellation(
        max_revisit=0,
        min_in_view=2,
        region="global",
        altitude=22_000,
        min_elevation=0,
        inclination="50:70:4",
        days=2,
    )
    assert (
        found.satellites[0] == 7 and ((found.walker == "7/7/2") & (found.inclination == 62)).any()
    )


def test_what_can_never_hold_is_refused_or_marked():
    design = {"altitude": 700, "inclination": 98, "latitude": 0, "days": 3}
    for change, cause in (
        ({"swath": 900, "min_in_view": 2}, "one instant"),
        (
            {
                "half_angle": 40,
                "min_in_view": 2,
                "alongside": [{"altitude": 600, "inclination": 9, "swath": 9}],
            },
            "one instant",
        ),
        ({"half_angle": 40, "min_in_view": 1.5}, "whole number"),
        (
            {"half_angle": 40, "min_sun_elevation": 5, "max_sun_elevation": 5},
            "less than max_sun_elevation",
        ),
        ({"half_angle": 40, "min_in_view": 2, "method": "continuous"}, "min_in_view counts"),
    ):
        with pytest.raises(fr.InputError, match=cause):
            fr.revisit(**design, **change)
    with pytest.raises(fr.InputError, match="whole number"):
        fr.sweep(**design, half_angle=40, min_in_view="1:3:0.5")
    assert (fr.sweep(**design, swath=900, min_in_view=[1, 2]).status == 3).values.tolist() == [
        False,
        True,
    ]
    twilight = fr.sweep(**design, half_angle=40, min_sun_elevation=0, max_sun_elevation=[-5, 40])
    assert (twilight.status == 3).values.tolist() == [True, False]


@pytest.mark.parametrize("target", [{"latitude": 30}, {"latitude": 30, "longitude": [0, 70]}])
def test_unbroken_coverage_needs_no_grid_and_has_its_results(target):
    design = GALILEO | target | {"walker": "24/3/1", "min_in_view": range(2, 12), "days": 10}
    design["longitude_step"] = 0.1
    found = fr.sweep(**design)
    on_grid = fr.sweep(**design, method="grid")
    for name in found.data_vars:
        np.testing.assert_array_equal(found[name], on_grid[name])
    is_unbroken = (found.max_revisit == 0).values.reshape(10, -1).all(axis=1)
    assert 0 < is_unbroken.sum() < 10
    assert ((found.method_used == "continuous").values.reshape(10, -1).T == is_unbroken).all()
