"""`lost` on both methods, against trying every choice of satellites."""

import json
from pathlib import Path

import numpy as np
import pytest
from commands import SSO_FLAGS, run
from designs import ALIKE, ALL_METRICS, UNLIKE, of_kind
from effort import sized
from element_sets import START, tle_text
from simulator import longest_wait_after_losses, simulate_accesses

import fastrevisit as fr

CASES = json.loads((Path(__file__).parents[1] / "cases/losses.json").read_text())
SECOND = 1 / 3600
LONGITUDES = [7.3, 101.9, 233.1]
FOUR = {"altitude": 775, "inclination": 85, "walker": "4/4/2", "half_angle": 45, "days": 3}
OTHER_RESULTS = ALL_METRICS[1:]


def by_trying_each(design, lost, longitudes=LONGITUDES):
    table = fr.accesses(**design, longitude=longitudes)
    columns = ["satellite", "start", "end"]
    sites = [table[table.longitude == east][columns].values.tolist() for east in longitudes]
    return [longest_wait_after_losses([site], design["days"], lost) for site in sites]


def waits(**design):
    return fr.sweep(**design, metrics="max_revisit").max_revisit


def with_several(kind, seed, high):
    design = of_kind(kind, seed, high)
    if "walker" in design:
        patterns = ("6/3/1", "8/4/2", "5/1/0", "9/3/0", "7/7/2", "12/6/3", "8/2/1", "6/6/0")
        design["walker"] = patterns[seed % 8] + " star" * design["walker"].endswith("star")
    return design


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_case(case):
    result = fr.revisit(**case["design"])
    for name, expected in case["expected"].items():
        assert getattr(result, name) == pytest.approx(float(expected), abs=case["tolerance"][name])


@pytest.mark.parametrize("lost", [1, 2])
def test_against_the_simulator(lost):
    design = {"altitude": 900, "inclination": 60, "walker": "6/2/1", "min_elevation": 5}
    design |= {"latitude": 40, "days": 1}
    expected = longest_wait_after_losses(simulate_accesses(design, LONGITUDES, step=5), 1, lost)
    for method in ("grid", "continuous"):
        found = waits(**design, longitude=LONGITUDES, lost=lost, method=method).max()
        assert found == pytest.approx(expected, abs=SECOND)


@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
@pytest.mark.parametrize("kind", ALIKE | UNLIKE)
def test_sites_wait_as_after_the_worst_choice(kind, high):
    finite = 0
    for seed in range(16):
        design = with_several(kind, seed, high)
        lost = 1 + seed % 3
        found = waits(**design, longitude=LONGITUDES, lost=lost, method=["auto", "grid"])
        if np.isnan(found).all():
            continue
        expected = by_trying_each(design, lost)
        for by_method in found.values:
            assert by_method == pytest.approx(expected, abs=2 * SECOND), (design, lost)
        finite += np.isfinite(expected).any()
        if finite and seed >= sized(2, 15):
            break
    assert finite


@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
@pytest.mark.parametrize("kind", ALIKE)
def test_the_methods_agree_over_circles(kind, high):
    for seed in range(sized(4, 12)):
        design = of_kind(kind, seed, high, most=40) | {"lost": 1 + seed % 4}
        continuous = waits(**design, method="continuous").item()
        for step in (0.1, 0.01, 0.001):  # only the finer ones meet some slivers
            grid = waits(**design, method="grid", longitude_step=step).item()
            assert not grid > continuous + 10 * SECOND, design
            if not continuous > grid + 60 * SECOND:
                break
        else:
            pytest.fail(f"no site waits {continuous} h: {design}")


def test_many_lost_from_a_crowded_pattern():
    design = {"altitude": 1200, "inclination": 70, "walker": "120/12/5", "min_elevation": 10}
    design |= {"latitude": 35, "longitude": 20, "days": 0.5, "lost": [0, 3, 9, 40]}
    both = waits(**design, method=["continuous", "grid"])
    continuous, grid = both.transpose("method", "lost").values
    assert continuous == pytest.approx(grid, abs=SECOND)
    assert (np.diff(grid) > 0).all()
    more = fr.revisit(**design | {"lost": 65})
    assert more.method == "grid" and more.max_revisit > grid[-1]


def test_element_sets_and_those_alongside_count_too():
    Path("flying.tle").write_text("".join(tle_text("light drag", seed) for seed in range(3)))
    design = FOUR | {"latitude": 40, "alongside": "flying.tle", "start": START}
    # Enough designs for the fleet's passes to be recorded, and patterns of different sizes.
    patterns = ["1/1/0", "2/1/0", "3/3/1 star", "4/2/1"]
    found = waits(**design | {"walker": patterns}, longitude=LONGITUDES, lost=[1, 2], threads=1)
    for pattern in patterns:
        for lost in (1, 2):
            expected = by_trying_each(design | {"walker": pattern}, lost)
            ours = found.sel(walker=pattern, lost=lost).values
            assert ours == pytest.approx(expected, abs=SECOND)


def test_a_satellite_with_two_sensors_is_lost_with_both():
    Path("one.tle").write_text(tle_text("light drag", 1))
    both = [{"file": "one.tle", "half_angle": 50}, {"file": "one.tle", "min_elevation": 20}]
    site = {"satellites": both, "latitude": 40, "longitude": 0, "days": 5}
    assert fr.revisit(**site).status == "ok"
    assert fr.revisit(**site, lost=1).status == "not_covered"


def test_a_spare_in_the_same_place_makes_a_loss_free():
    one = {"altitude": 700, "inclination": 60}
    design = {"latitude": 40, "half_angle": 50, "days": 9, "method": ["continuous", "grid"]}
    alone = waits(**design, satellites=[one]).values
    assert waits(**design, satellites=[one, one], lost=1).values == pytest.approx(alone, abs=SECOND)


@pytest.mark.parametrize("changes", [{}, {"eccentricity": 0.001}, {"min_sun_elevation": 0}])
@pytest.mark.parametrize("region", ["20..40", "lat 30..34 lon 10..16"])
def test_a_region_is_searched(region, changes):
    design = FOUR | changes | {"lost": 1}
    found = fr.revisit(**design, region=region)
    place = {"latitude": found.worst_latitude}
    if not np.isnan(found.worst_longitude):
        place["longitude"] = found.worst_longitude
    assert fr.revisit(**design, **place).max_revisit == pytest.approx(found.max_revisit, abs=SECOND)
    samples = waits(**design, latitude="30:34:0.13", longitude="10:16:0.07")
    assert samples.max() <= found.max_revisit + 60 * SECOND < np.inf


@pytest.mark.parametrize("method", ["auto", "grid"])
@pytest.mark.parametrize(
    "target",
    [
        {"latitude": 20},
        {"latitude": 20, "longitude": [0, 50]},
        {"region": "lat 20..21 lon 0..2"},
        {"region": "20..21"},
        {"sites": [{"latitude": 20, "longitude": 5}]},
    ],
    ids=str,
)
def test_only_the_longest_wait_has_a_value(target, method):
    design = FOUR | target | {"method": method, "metrics": [*ALL_METRICS, "worst_latitude"]}
    swept = fr.sweep(**design, lost=[0, 1, 4])
    plain = fr.sweep(**design)
    for name in ALL_METRICS:
        np.testing.assert_array_equal(swept[name].sel(lost=0), plain[name])
    for after_loss in (swept.sel(lost=1), fr.sweep(**design, lost=1)):
        assert all(after_loss[name].isnull().all() for name in OTHER_RESULTS)
        assert (after_loss.max_revisit > plain.max_revisit).all()
        assert (after_loss.status == 0).all() and after_loss.worst_latitude.notnull().all()
    none_left = swept.sel(lost=4)
    assert all(none_left[name].isnull().all() for name in OTHER_RESULTS)
    assert (none_left.max_revisit == np.inf).all() and (none_left.status == 1).all()


def test_a_result_prints_only_what_has_a_value():
    result = fr.revisit(**FOUR, latitude=20, lost=1)
    assert np.isnan(result.mean_revisit)
    assert "max_revisit" in repr(result) and "nan" not in repr(result)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"lost": -1}, "lost = -1: must be from 0"),
        ({"lost": 0.5}, "whole number"),
        ({"lost": 1, "min_in_view": 2}, "min_in_view"),
    ],
)
def test_bad_input(changes, cause):
    for function in (fr.revisit, fr.sweep):
        with pytest.raises(fr.InputError, match=cause):
            function(**FOUR, latitude=20, **changes)


def test_accesses_are_not_listed_after_a_loss():
    with pytest.raises(fr.InputError, match="own worst loss"):
        fr.accesses(**FOUR, latitude=20, longitude=0, lost=1)


def test_the_command_does_not_blame_the_altitude_when_all_are_lost():
    printed = run(f"revisit {SSO_FLAGS} --lost 1").stdout
    assert "not_covered" in printed and "hint" not in printed
    assert "no more satellites than are lost" in printed
