"""A band's searched worst wait, against dense scans of its latitudes."""

import numpy as np
import pytest
from designs import ALIKE, SUNLIT, UNLIKE, of_kind
from effort import sized

import fastrevisit as fr

MINUTE = 1 / 60
TEMPLATE_ERRORS = 2 / 3600  # of both methods, at both ends of a gap
WHERE = "max_revisit,worst_latitude,worst_longitude"
MISSED_BY_SAMPLES = {"altitude": 775, "inclination": 65, "half_angle": 20, "walker": "72/72/34"}


def in_band(design, south, north):
    return fr.sweep(**design, region=f"{south}..{north}", metrics=WHERE)


def assert_is_the_worst(design, south, north, scan_size):
    band = in_band(design, south, north)
    hours, latitude = band.max_revisit.item(), band.worst_latitude.item()
    if band.status == 3:
        return False
    place = {"latitude": latitude}
    if band.attrs["method"] == "grid" and "method" not in design:  # longitudes were searched too
        place["longitude"] = band.worst_longitude.item()
    design = design | {"method": band.attrs["method"]} if band.attrs["method"] == "grid" else design
    there = fr.sweep(**design, **place, metrics="max_revisit")
    assert south <= latitude <= north and there.status == band.status
    if there.attrs["method"] != band.attrs["method"]:  # the light cuts only some of its waits
        assert there.max_revisit.item() == pytest.approx(hours, abs=TEMPLATE_ERRORS)
    else:
        assert there.max_revisit.item() == pytest.approx(hours, rel=1e-9)
    if np.isfinite(hours):
        scan = fr.sweep(
            **design, latitude=np.linspace(south, north, scan_size), metrics="max_revisit"
        ).max_revisit
        for worse in scan.latitude[
            scan > hours + MINUTE
        ].values:  # it must be in a strip under 0.002 degrees wide
            around = fr.sweep(
                **design,
                latitude=np.linspace(worse - 0.002, worse + 0.002, 41),
                metrics="max_revisit",
            )
            assert (around.max_revisit > hours + MINUTE).sum() <= 20, (design, worse)
    return np.isfinite(hours)


def with_band(kind, seed, high):
    design = of_kind(kind, seed, high, most=30 if kind in ALIKE else 6)
    middle, half_width = 0.8 * design.pop("latitude"), np.random.default_rng(seed).uniform(0.5, 12)
    return (
        design | {"days": 3 * design["days"]},
        round(middle - half_width, 2),
        round(middle + half_width, 2),
    )


@pytest.mark.parametrize("high", [False, True])
@pytest.mark.parametrize("kind", ALIKE)
def test_no_latitude_beats_the_continuous_search(kind, high):
    # Low orbits are quick to scan, and it is their narrow strips that a loose bound misses.
    enough, scan_size = sized((3, 401) if high else (25, 1001), (25, 4001))
    covered = 0
    for seed in range(25):
        covered += assert_is_the_worst(*with_band(kind, seed, high), scan_size)
        if covered == enough:
            break
    assert covered >= 2


@pytest.mark.parametrize("kind", [kind for kind in SUNLIT if kind.startswith("steady")])
def test_no_latitude_beats_the_search_by_daylight(kind):
    covered = 0
    for seed in range(80):
        design, south, north = with_band(kind, seed, high=False)
        design |= {"longitude_step": 5, "days": 3 * design["days"]}
        covered += assert_is_the_worst(design, south, north, sized(201, 1001))
        if covered == sized(4, 8):
            break
    assert covered >= 4


@pytest.mark.parametrize(
    "kind", [kind for kind in ALIKE | UNLIKE if kind != "nearly circular swath range"]
)  # slow
def test_no_latitude_beats_the_search_on_the_grid(kind):
    covered = 0
    for seed in range(60):
        design, south, north = with_band(kind, seed, high=seed % 4 == 0)
        covered += assert_is_the_worst(
            design | {"method": "grid", "longitude_step": 20}, south, north, sized(61, 301)
        )
        if covered == sized(1, 3):
            break
    assert covered >= sized(1, 2)


@pytest.mark.parametrize(
    ("kind", "seed", "is_covered"), [("daylight", 5, False), ("elliptical radar", 6, True)]
)
def test_strips_on_the_grid_that_too_small_a_margin_misses(kind, seed, is_covered):
    design, south, north = with_band(kind, seed, high=False)
    design |= {"method": "grid", "longitude_step": 20}
    assert assert_is_the_worst(design, south, north, 301) == is_covered


def test_the_hole_between_samples():
    assert fr.sweep(**MISSED_BY_SAMPLES, latitude="0:60:10").max_revisit.max() < 1
    result = fr.revisit(**MISSED_BY_SAMPLES, region="0..60")
    assert result.max_revisit == pytest.approx(15.52, abs=0.02)
    assert result.worst_latitude == pytest.approx(5.77, abs=0.1) and np.isnan(
        result.worst_longitude
    )


def test_a_strip_that_is_never_seen_makes_every_time_infinite():
    design = {"repeat": "15/1", "inclination": 60, "half_angle": 62}
    scan = fr.sweep(**design, latitude="0:50:0.01")
    holes = scan.latitude[np.isinf(scan.max_revisit)]
    assert 0 < holes.size < scan.latitude.size
    result = fr.revisit(**design, region="0..50", latitude_step=180, metrics="median_revisit")
    assert result.status == "not_covered" and result.coverage < 1
    assert (
        result.max_revisit
        == result.mean_revisit
        == result.median_revisit
        == result.time_to_full_coverage
        == np.inf
    )


def test_out_of_reach_in_part():
    result = fr.revisit(altitude=600, inclination=40, half_angle=40, region="global")
    edge = fr.sweep(altitude=600, inclination=40, half_angle=40, latitude="40:50:0.01").coverage
    assert result.status == "out_of_reach" and result.max_revisit == np.inf
    assert result.coverage == pytest.approx(
        np.sin(np.radians(edge.latitude[edge > 0].max().item())), abs=0.004
    )


def test_a_band_of_no_width_is_its_circle():
    design = {"altitude": 700, "inclination": 98, "half_angle": 30}
    band, circle = (
        fr.revisit(**design, region="12.345..12.345"),
        fr.revisit(**design, latitude=12.345),
    )
    assert (band.max_revisit, band.mean_revisit) == pytest.approx(
        (circle.max_revisit, circle.mean_revisit)
    )


def rosette_wait(walker, inclination, angle, **more):
    """Over the globe, from where the horizon is this angle away on a mean Earth."""
    altitude = 6371 / np.cos(np.radians(angle)) - 6378.137
    design = {"altitude": altitude, "inclination": inclination, "walker": walker}
    found = fr.sweep(**design, **more, min_elevation=0, region="global", metrics="max_revisit")
    return found.max_revisit.item()


@pytest.mark.parametrize(
    ("walker", "inclination", "least_angle"),
    [("5/5/1", 43.66, 69.15), ("7/7/5", 55.69, 60.26), ("12/3/1", 50.73, 47.9)],
)
def test_rosettes_cover_the_globe_from_their_least_angle(walker, inclination, least_angle):
    assert rosette_wait(walker, inclination, least_angle + 0.1) == 0
    assert rosette_wait(walker, inclination, least_angle - 0.1) > 0


@pytest.mark.parametrize("method", ["auto", "grid"])
@pytest.mark.parametrize(
    ("fold", "walker", "inclination", "least_angle"),
    [(2, "7/7/2", 61.81, 75.97), (3, "9/9/7", 58.56, 84.88), (4, "11/11/4", 68.38, 85.31)],
)
def test_rosettes_cover_it_several_times_and_survive_losses(
    fold, walker, inclination, least_angle, method
):
    for demand in ({"min_in_view": fold}, {"lost": fold - 1}):
        more = demand | {"method": method, "days": sized(2, 10), "longitude_step": 0.5}
        assert rosette_wait(walker, inclination, least_angle + 0.15, **more) == 0
        assert rosette_wait(walker, inclination, least_angle - 0.15, **more) > 0
