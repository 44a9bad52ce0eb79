"""A region's searched worst wait, against the grid method at many random places in it."""

import numpy as np
import pytest
import shapely
from designs import ALIKE, SUNLIT, UNLIKE, of_kind
from effort import sized
from element_sets import tle_text
from regions import as_region, holds, random_outline, random_places

import fastrevisit as fr

MINUTE = 1 / 60
WHERE = "max_revisit,worst_latitude,worst_longitude"
SSO = {"inclination": "sso"}


def waits(design, latitude, longitude):
    design = design | {"method": "grid", "metrics": "max_revisit"}
    return fr.sweep(**design, latitude=latitude, longitude=longitude).max_revisit


def is_in_a_small_patch(design, outline, latitude, longitude, hours):
    """Whether no disc 0.002 degrees across, around or beside the place, waits so long all over."""
    offsets = np.linspace(-0.002, 0.002, 9)
    latitudes = np.unique(np.clip(latitude + offsets, -90, 90))
    longitudes = longitude + offsets / max(np.cos(np.radians(latitude)), 0.01)
    is_worse = waits(design, latitudes, longitudes).values > hours
    is_worse &= shapely.intersects_xy(outline, *np.meshgrid(longitudes, latitudes))
    return not np.lib.stride_tricks.sliding_window_view(is_worse, (5, 5)).all(axis=(2, 3)).any()


def check_search(design, outline, seed, rows=40):
    """Return the method that ran, if the region is covered."""
    found = fr.sweep(**design, region=as_region(outline), metrics=WHERE)
    if found.status == 3:
        return None
    hours = found.max_revisit.item()
    latitude = found.worst_latitude.item()
    longitude = found.worst_longitude.item()
    assert holds(outline, latitude, longitude), design
    there = fr.sweep(**design, latitude=latitude, longitude=longitude, metrics="max_revisit")
    assert there.status == found.status, design
    assert there.max_revisit.item() == pytest.approx(hours, abs=1e-6), design
    if hours == np.inf:
        return None

    for latitude, longitudes in random_places(outline, seed, rows, per_row=200):
        sampled = waits(design, latitude, longitudes)
        for longitude in sampled.longitude[sampled > hours + MINUTE].values[:3]:
            is_excused = is_in_a_small_patch(design, outline, latitude, longitude, hours + MINUTE)
            assert is_excused, (design, seed, latitude, longitude)
    return found.attrs["method"]


def with_outline(kind, seed, high=False, most=6):
    design = of_kind(kind, seed, high, most)
    size = np.random.default_rng(seed).choice([0.3, 2, 8])
    outline = random_outline(seed, 0.8 * design.pop("latitude"), size)
    return design | {"days": 3 * design["days"]}, outline


def assert_enough_are_covered(cases, enough):
    covered = 0
    for seed, (design, outline) in enumerate(cases):
        covered += check_search(design, outline, seed, rows=sized(6, 15)) is not None
        if covered == enough:
            break
    assert covered == enough


@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
@pytest.mark.parametrize("kind", ALIKE)
def test_no_place_beats_the_continuous_search(kind, high):
    cases = (with_outline(kind, seed, high, most=30) for seed in range(60))
    assert_enough_are_covered(cases, sized(2, 6))


@pytest.mark.parametrize("kind", UNLIKE)
def test_no_place_beats_the_search_of_unlike_passes(kind):
    cases = (with_outline(kind, seed, high=kind in SUNLIT and seed % 4 == 0) for seed in range(80))
    assert_enough_are_covered(cases, sized(1, 4))


@pytest.mark.parametrize(("kind", "seed"), [("steady light star", 2), ("elliptical radar", 6)])
def test_tiles_that_too_small_a_margin_misses(kind, seed):
    assert check_search(*with_outline(kind, seed), seed, rows=15)


@pytest.mark.parametrize("eccentricity", [0, 0.001])
@pytest.mark.parametrize("seed", range(sized(3, 12)))
def test_narrow_swaths(seed, eccentricity):
    random = np.random.default_rng(seed)
    design = SSO | {
        "altitude": random.uniform(480, 540),
        "swath": random.uniform(5, 60),
        "walker": "4/4/1",
        "eccentricity": eccentricity,
        "days": 90,
    }
    outline = random_outline(seed, random.uniform(-60, 60), size=0.15)
    check_search(design, outline, seed, rows=8)


@pytest.mark.parametrize("eccentricity", [0, 0.01])
@pytest.mark.parametrize("seed", range(sized(2, 6)))
def test_around_the_poles(seed, eccentricity):
    design = {"altitude": 800, "inclination": 88, "half_angle": 25, "days": 2}
    outline = random_outline(seed, latitude=(-88, 88)[seed % 2], size=4)
    assert check_search(design | {"eccentricity": eccentricity}, outline, seed, rows=20)


@pytest.mark.parametrize(
    ("kind", "sensor"),
    [
        ("light drag", {"half_angle": 50}),
        ("frozen", {"swath": 900}),
        ("low eccentric", {"min_elevation": 10, "min_sun_elevation": 0}),
        ("gps", {"min_elevation": 30}),
        ("molniya", {"min_elevation": 20}),
    ],
)
def test_element_sets(kind, sensor, tmp_path):
    fleet = tmp_path / "fleet.tle"
    fleet.write_text("".join(tle_text(kind, seed) for seed in range(2)))
    design = sensor | {"satellites": fleet, "days": 8}
    cases = ((design, random_outline(seed, latitude=30, size=3)) for seed in range(12))
    assert_enough_are_covered(cases, sized(1, 3))


@pytest.mark.parametrize(
    "crowd",
    [
        {"walker": "24/6/1", "min_in_view": 3},
        {"alongside": [{"altitude": 3000, "inclination": 70}]},
    ],
)
def test_what_only_the_grid_can_count(crowd):
    design = crowd | {"altitude": 5000, "inclination": 55, "min_elevation": 25, "days": 2}
    cases = ((design, random_outline(seed, latitude=20, size=8)) for seed in range(3))
    assert_enough_are_covered(cases, sized(1, 3))


def test_a_hole_between_the_samples():
    design = SSO | {"altitude": 530, "walker": "4/4/1", "swath": 15, "days": 90}
    box = "lat 11..12 lon 101..102"
    assert fr.revisit(**design, region=box, method="grid").max_revisit == pytest.approx(714, abs=1)
    result = fr.revisit(**design, region=box, latitude_step=0.01)
    assert (result.status, result.max_revisit, result.mean_revisit) == (
        "not_covered",
        *[np.inf] * 2,
    )
    assert result.coverage == pytest.approx(0.93, abs=0.01)


def test_a_longer_wait_between_the_samples():
    design = SSO | {"altitude": 492, "walker": "4/1/0", "swath": 60, "days": 60}
    box = "lat -15..-14 lon -34..-33"
    sampled = fr.revisit(**design, region=box, method="grid")
    assert sampled.max_revisit == pytest.approx(155.8, abs=0.05)
    assert fr.revisit(**design, region=box).max_revisit == pytest.approx(264.02, abs=MINUTE)


def test_a_patch_in_a_hole_of_the_outline_does_not_count():
    design = SSO | {"repeat": "233/16", "swath": 120}
    line = waits(design, 40, np.arange(0, 3, 0.002))
    unseen = np.flatnonzero(np.isinf(line))
    middle = line.longitude[unseen[(unseen > 300) & (unseen < 1000)][0]].item()
    box = shapely.box(middle - 0.3, 39.99, middle + 0.9, 40.01)
    assert fr.revisit(**design, region=box).status == "not_covered"
    cuts = [shapely.box(x - 0.02, 39, x + 0.02, 41) for x in line.longitude[unseen].values]
    assert fr.revisit(**design, region=box - shapely.union_all(cuts)).status == "ok"


@pytest.mark.parametrize("seed", range(sized(2, 6)))
def test_a_band_on_the_grid_is_searched_between_its_longitudes(seed):
    design = SSO | {"altitude": 600 + 9 * seed, "half_angle": 30, "days": 20, "walker": "2/2/1"}
    circular = fr.revisit(**design, region="10..30")
    nearly = fr.revisit(**design, region="10..30", eccentricity=1e-7, longitude_step=120)
    assert nearly.method == "grid"
    assert nearly.max_revisit == pytest.approx(circular.max_revisit, abs=MINUTE)


def test_continuous_coverage_by_daylight_that_cuts_some_passes():
    design = {"altitude": 3000, "inclination": 90, "walker": "40/5/1", "min_elevation": 0}
    summer = {"start": "2027-06-10", "days": 20, "min_sun_elevation": 5}
    for region in ("80..85", "lat 80..85 lon 0..40"):
        assert fr.revisit(**design, **summer, region=region).max_revisit == 0


def test_light_that_cuts_only_shorter_waits_needs_no_grid():
    design = SSO | {"altitude": 550, "walker": "48/8/1", "half_angle": 45, "min_sun_elevation": 10}
    band = fr.sweep(**design, days=60, region="0..60", metrics=WHERE)
    assert band.attrs["method"] == "continuous"
    circle = fr.revisit(**design, days=60, latitude=band.worst_latitude.item())
    assert circle.method == "grid"
    assert band.max_revisit.item() == pytest.approx(circle.max_revisit, abs=0.001)


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("cone", {"lost": 1}),
        ("swath star", {"lost": 2}),
        ("steady light", {"lost": 1}),
        ("nearly circular", {"lost": 1, "walker": "3/3/1"}),
        ("cone", {"phase_error": 90, "draw": 1, "lost": 1}),
        ("swath", {"altitude_error": 20, "draw": 1}),
        ("elliptical", {"altitude_error": 5, "phase_error": 9, "draw": 2, "walker": "4/2/1"}),
    ],
    ids=str,
)
def test_no_place_beats_the_search_after_losses_or_with_errors(kind, changes):
    cases = (with_outline(kind, seed, most=12) for seed in range(80))
    assert_enough_are_covered(
        ((design | changes, outline) for design, outline in cases), sized(1, 3)
    )
