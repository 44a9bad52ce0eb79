"""Sites and stretches on the continuous method, against the grid."""

import numpy as np
import pytest
import shapely
from designs import ALIKE, ALL_METRICS, SSO, SUNLIT, of_kind, results
from effort import sized
from regions import as_region

import fastrevisit as fr

WINDOWS = (0.1, 1, 10)  # factors on a design's days


def assert_site_agrees(design):
    found = results(**design)
    expected = results(**design, method="grid")
    assert found.pop("status") == expected.pop("status"), design
    assert found == pytest.approx(expected, rel=1e-5, abs=1e-5, nan_ok=True), design


@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
@pytest.mark.parametrize("kind", ALIKE | SUNLIT)
def test_every_result_at_a_site(kind, high):
    for seed in range(24):
        design = of_kind(kind, seed, high, most=24)
        longitude = np.random.default_rng(seed).uniform(-360, 360)
        days = design["days"] * WINDOWS[seed % 3]
        assert_site_agrees(design | {"longitude": longitude, "days": days})


@pytest.mark.parametrize("latitude", [0, 90, -90])
@pytest.mark.parametrize("inclination", [0, 90])
@pytest.mark.parametrize("orbit", [{"repeat": "1/1"}, {"repeat": "2/1"}, {"repeat": "12/1"}])
def test_round_numbers_that_put_a_site_on_a_cut(orbit, inclination, latitude):
    design = orbit | {"inclination": inclination, "latitude": latitude, "min_elevation": 5}
    for longitude in (0, 90, 180):
        assert_site_agrees(design | {"longitude": longitude, "walker": "2/2/0", "days": 3})


@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
@pytest.mark.parametrize("kind", ALIKE)
def test_every_result_on_the_stretches_of_a_circle(kind, high):
    for seed in range(sized(3, 9)):
        design = of_kind(kind, seed, high, most=12)
        latitude = round(0.95 * design.pop("latitude"))
        ends = np.sort(np.random.default_rng(seed).choice(np.arange(-180, 181), 6, replace=False))
        boxes = [shapely.box(w, latitude, e, latitude + 1e-6) for w, e in ends.reshape(3, 2)]
        design |= {
            "days": design["days"] * WINDOWS[seed % 3],
            "region": as_region(shapely.MultiPolygon(boxes)),
            "longitude_step": 0.004,
        }
        found = results(**design)
        expected = results(**design, method="grid")
        if found.pop("status") != expected.pop("status"):  # a sliver between the grid's sites
            assert found["coverage"] == pytest.approx(expected["coverage"], abs=1e-4), design
            continue
        assert found.pop("max_revisit") >= expected.pop("max_revisit") - 1 / 60, design
        assert found.pop("time_to_full_coverage") >= expected.pop("time_to_full_coverage") - 1 / 60
        assert found == pytest.approx(expected, rel=0.01, abs=0.002, nan_ok=True), design


def test_a_few_longitudes_share_one_circle_and_many_go_to_the_grid():
    design = SSO | {"walker": ["1/1/0", "6/3/1"], "metrics": ALL_METRICS}
    longitudes = np.arange(-170, 170, 7.5)
    many = fr.sweep(**design, longitude=longitudes)
    forced = fr.sweep(**design, longitude=longitudes, method="continuous")
    few = fr.sweep(**design, longitude=longitudes[:5])
    methods = [each.attrs["method"] for each in (many, forced, few)]
    assert methods == ["grid", "continuous", "continuous"]
    for name in ALL_METRICS:
        assert forced[name].values == pytest.approx(many[name].values, rel=1e-5)
        assert (few[name] == forced[name]).all()


def test_each_longitude_is_handed_over_with_its_design():
    design = SSO | {"min_sun_elevation": 10, "latitude": [80, 89], "longitude": [0, 50]}
    design |= {"inclination": 90, "days": 30}
    found = fr.sweep(**design)
    assert found.method_used.values.tolist() == [["continuous"] * 2, ["grid"] * 2]
    expected = fr.sweep(**design, method="grid")
    assert found.mean_revisit.values == pytest.approx(expected.mean_revisit.values, rel=1e-6)


def test_a_site_with_more_gaps_than_the_first_buffers_hold():
    assert_site_agrees(SSO | {"walker": "120/12/5", "longitude": 10, "days": 120})


@pytest.mark.parametrize("lost", [0, 1])
@pytest.mark.parametrize("seed", range(20))
def test_a_first_wait_that_began_long_before_a_short_window(seed, lost):
    """Slow passes in formation enter in a different order at each longitude."""
    random = np.random.default_rng(seed)
    orbit = {"altitude": random.uniform(15_000, 30_000), "inclination": random.uniform(0, 10)}
    phases = (0, 240, 120) + random.uniform(0, 20, 3)
    fleet = [orbit | {"raan": 120 * n, "phase": phase} for n, phase in enumerate(phases)]
    design = {"latitude": random.uniform(0, 30), "min_elevation": random.uniform(30, 60)}
    design |= {"satellites": fleet, "days": random.uniform(0.2, 0.9), "lost": lost}
    both = fr.sweep(**design, longitude="0:355:5", method=["continuous", "grid"])
    for name in ("max_revisit", "time_in_view"):
        found, expected = both[name].transpose("method", ...).values
        assert found == pytest.approx(expected, abs=1e-3, nan_ok=True), design


@pytest.mark.parametrize("overshoot", [1e-14, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5])
def test_a_corner_that_barely_crosses_a_sampled_latitude(overshoot):
    """Rounding leaves such corners in any outline that was once projected."""
    design = {"altitude": 610, "inclination": "sso", "half_angle": 40, "days": 10}
    touching, crossing = (
        fr.revisit(**design, region=shapely.Polygon([(13, south), (14, 50.5), (12.5, 50.5)]))
        for south in (50, 50 - overshoot)
    )
    for name in ("time_in_view", "mean_revisit", "mean_response_time"):
        assert getattr(crossing, name) == pytest.approx(getattr(touching, name), rel=1e-4)


@pytest.mark.parametrize("width", [0.05, 0.8, 9])
@pytest.mark.parametrize(
    "orbit",
    [{"altitude": 555}, {"altitude": 567.2}, {"repeat": "15/1"}, {"repeat": "233/16"}],
    ids=str,
)
@pytest.mark.parametrize("half_angle", [8, 35])
def test_the_means_of_a_stretch_in_a_long_window(orbit, width, half_angle):
    """The drift table serves tracks that slide, that nearly repeat and that repeat."""
    design = orbit | {
        "inclination": "sso",
        "walker": "8/4/1",
        "half_angle": half_angle,
        "days": 365,
    }
    design |= {"region": as_region(shapely.box(6, 50, 6 + width, 50 + 1e-6))}
    design["longitude_step"] = max(width / 500, 0.001)
    found = results(**design)
    expected = results(**design, method="grid")
    for name in ("mean_revisit", "mean_response_time", "time_in_view", "accesses_per_day"):
        assert found[name] == pytest.approx(expected[name], rel=3e-3), name
