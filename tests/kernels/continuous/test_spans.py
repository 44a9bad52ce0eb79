"""The search in time, against the grid."""

from math import inf

import numpy as np
import pytest
import shapely
from designs import ALL_METRICS
from effort import sized
from regions import as_region

import fastrevisit as fr
from benchmarks.changing_designs import KINDS
from benchmarks.validate_spans import AGREES, FAULTS, HANDED_OVER, compare, validate

MINUTE = 1 / 60
WHERE = ["max_revisit", "worst_latitude", "worst_longitude"]
IMAGER = {"walker": "8/4/1", "altitude": 555, "inclination": "sso", "ltan": "10:30"}
IMAGER |= {"half_angle": 30, "latitude": 50}
SUN = {"min_sun_elevation": 15}
ELLIPSE = {"eccentricity": 0.003, "argument_of_perigee": 200}
POLAR = {"inclination": 86, "walker": "4/2/1", "min_sun_elevation": 0, "half_angle": 50}
LANDSAT = {
    "altitude": None,
    "repeat": "233/16",
    "walker": "1/1/0",
    "half_angle": None,
    "swath": 185,
}


def longest(method="continuous", **design):
    return fr.sweep(**design, method=method, metrics=WHERE)


@pytest.mark.parametrize("kind", KINDS)
def test_seeded_designs_agree_with_the_grid(kind):
    count = sized(40, 400)
    designs, outcomes = validate(kind, count, seed=1)
    verdicts = [verdict for verdict, _ in outcomes]
    assert [each for each in zip(verdicts, designs, strict=True) if each[0] in FAULTS] == []
    assert verdicts.count(HANDED_OVER) < 0.3 * count


@pytest.mark.parametrize(
    "changes",
    [
        SUN,
        SUN | {"inclination": 56},
        SUN | {"latitude": 55},  # the Sun stays too low for two months
        SUN | {"latitude": -55, "start": "2027-06-21"},  # and does so as the window opens
        SUN | {"latitude": 55, "start": "2027-08-01", "days": 140},  # or closes
        POLAR | {"latitude": 80},
        POLAR | {"latitude": -87.5},
        POLAR | {"latitude": 75, "min_sun_elevation": -90, "max_sun_elevation": -6},
        {"min_sun_elevation": -12, "max_sun_elevation": 0, "inclination": 60, "days": 90},
        SUN | LANDSAT,
        SUN | LANDSAT | ELLIPSE | {"swath": 20, "latitude": 20, "longitude": 11.2},
        SUN | {"altitude": None, "repeat": "15/1"},
        SUN | {"lost": 2},
        SUN | {"min_duration": 60},
        ELLIPSE | {"days": 120},
        ELLIPSE | {"days": 120, "inclination": 63.4, "walker": "6/3/2 star"},
        ELLIPSE | SUN | {"lost": 1, "days": 300},
        {"min_duration": 400, "half_angle": 70, "days": 0.5},
        {"min_duration": 300, "half_angle": 70, "latitude": 85, "days": 3},  # a pass in pieces
    ],
    ids=str,
)
def test_seasons_resonances_and_the_ends_of_the_window(changes):
    design = {name: value for name, value in (IMAGER | changes).items() if value is not None}
    verdict, _ = compare(design)
    assert verdict not in (*FAULTS, HANDED_OVER)


@pytest.mark.parametrize("feature", [SUN, ELLIPSE, SUN | ELLIPSE], ids=str)
def test_the_place_that_is_named_has_the_wait(feature):
    for altitude in np.linspace(480, 640, sized(4, 40)):
        design = IMAGER | feature | {"altitude": altitude}
        circle = longest(**design)
        site = longest(**design, longitude=circle.worst_longitude.item())
        assert site.max_revisit.item() == pytest.approx(circle.max_revisit.item(), abs=MINUTE / 10)


@pytest.mark.parametrize("kind", KINDS)
def test_no_sample_of_a_region_beats_its_search(kind):
    random = np.random.default_rng(2)
    searched = 0
    while searched < sized(4, 40):
        design = KINDS[kind](random)
        south = min(design.pop("latitude"), 80)
        west = random.uniform(-170, 150)
        design["region"] = as_region(shapely.box(west, south, west + 10, south + 1))
        try:
            found = longest(**design).max_revisit.item()
        except fr.InputError:
            continue
        searched += found < inf
        assert found >= longest("grid", **design, latitude_step=0.25).max_revisit - MINUTE, design


def test_a_polar_night_that_fills_the_window_is_not_covered():
    design = IMAGER | POLAR | {"latitude": 80, "start": "2027-11-15", "days": 60}
    assert (longest(**design).max_revisit, longest(**design).status) == (inf, 1)


def test_accesses_that_are_all_too_brief_are_not_out_of_reach():
    for feature in ({}, SUN, ELLIPSE):
        assert fr.revisit(**IMAGER | feature, min_duration=500, days=5).status == "not_covered"
    assert fr.revisit(**IMAGER | {"latitude": 89}, min_duration=5).status == "out_of_reach"
    assert fr.revisit(**IMAGER | ELLIPSE | {"latitude": 89}).status == "out_of_reach"


def test_unbroken_coverage_stays_unbroken():
    dense = {"walker": "1584/72/17", "altitude": 550, "inclination": 53, "min_elevation": 25}
    found = fr.revisit(**dense, region="Spain", eccentricity=0.001, days=60)
    assert (found.method, found.max_revisit, found.time_in_view) == ("continuous", 0, 1)


def test_the_ends_of_the_window_cut_accesses_too_short():
    dense = {"walker": "66/6/2 star", "altitude": 780, "inclination": 86.4, "min_elevation": 5}
    dense |= {"latitude": 50, "days": 2}
    assert longest(**dense).max_revisit == 0
    found = longest(**dense, min_duration=400).max_revisit.item()
    expected = longest("grid", **dense, min_duration=400, longitude_step=0.01).max_revisit.item()
    assert expected > MINUTE and found == pytest.approx(expected, abs=MINUTE / 10)


@pytest.mark.parametrize("feature", [SUN, ELLIPSE, SUN | {"min_duration": 40}], ids=str)
def test_a_site_gets_every_result_without_the_grid(feature):
    design = IMAGER | feature | {"longitude": 8.7, "deadline": 9}
    metrics = [*ALL_METRICS, "on_time", "always_on_time"]
    found = fr.sweep(**design, metrics=metrics, method="continuous")
    expected = fr.sweep(**design, metrics=metrics, method="grid")
    for name in metrics:
        assert found[name].item() == pytest.approx(expected[name].item(), rel=2e-3), name


@pytest.mark.parametrize("feature", [SUN, ELLIPSE], ids=str)
def test_the_longest_wait_is_the_same_whatever_else_is_wanted(feature):
    design = IMAGER | feature | {"longitude_step": 7, "days": 300}
    everything = fr.revisit(**design)
    assert everything.max_revisit == longest(**design).max_revisit
    assert everything.mean_revisit == fr.revisit(**design, method="grid").mean_revisit


def test_a_hole_between_the_grids_longitudes_makes_every_wait_infinite():
    design = IMAGER | SUN | LANDSAT | {"latitude": 0, "swath": 168, "longitude_step": 30}
    assert fr.revisit(**design, method="grid").status == "ok"
    found = fr.revisit(**design)
    assert (found.status, found.max_revisit, found.mean_revisit) == ("not_covered", inf, inf)
    assert found.coverage < 1


def test_neighbours_in_a_sweep_share_nothing_wrongly():
    axes = {
        "start": ["2027-06-01", "2027-12-01"],
        "min_sun_elevation": [-90, 10, 30],
        "eccentricity": [0, 0.001],
        "min_duration": [0, 50],
        "latitude": [-40, 40],
    }
    swept = longest(**IMAGER | axes, days=40, threads=1)
    for place in np.ndindex(swept.status.shape):
        cell = swept.isel(dict(zip(swept.status.dims, place, strict=True)))
        alone = longest(**IMAGER | {name: cell[name].item() for name in axes}, days=40)
        assert cell.max_revisit == alone.max_revisit


def test_many_lost_and_many_in_view_outgrow_the_first_buffers():
    design = {"walker": "1200/40/7", "altitude": 1200, "inclination": 60, "min_elevation": 5}
    design |= {"latitude": 40, "days": 1, "lost": 9, "longitude": 3} | SUN
    assert compare(design)[0] == AGREES


@pytest.mark.parametrize("days", [0.4, 10])
@pytest.mark.parametrize("region", ["30..50", "lat 40..50 lon 0..30"])
def test_every_result_of_a_region_with_a_least_duration(region, days):
    design = {"walker": "24/6/1", "altitude": 900, "inclination": 55, "min_elevation": 15}
    design |= {"region": region, "latitude_step": 2, "days": days, "min_duration": 200}
    found = fr.revisit(**design, metrics=ALL_METRICS)
    expected = fr.revisit(**design, metrics=ALL_METRICS, method="grid")
    assert found.method == ("grid" if days < 1 else "continuous")
    for name in ALL_METRICS:
        if name in ("max_revisit", "time_to_full_coverage"):  # the grid misses slivers
            assert getattr(found, name) >= getattr(expected, name) - MINUTE, name
        else:
            assert getattr(found, name) == pytest.approx(getattr(expected, name), rel=0.01), name


@pytest.mark.parametrize(
    ("limit", "extreme"),
    [("min_sun_elevation", 73.436), ("max_sun_elevation", -26.564)],
    ids=["at noon", "at midnight"],
)
def test_the_grid_finds_a_sun_that_only_grazes_its_limit(limit, extreme):
    overhead = {"altitude": 35786, "inclination": 0, "min_elevation": 5, "ltan": "06:00"}
    overhead |= {"latitude": 40, "longitude": [0, 0.3, 0.6, 0.9], "start": "2027-06-21T06:00"}
    overhead |= {"days": 1, limit: extreme + np.linspace(-0.006, 0.006, 25)}
    found, expected = (
        86400 * fr.sweep(**overhead, method=method).time_in_view.values
        for method in ("grid", "continuous")
    )
    assert ((expected > 0) & (expected < 100)).any() and (expected == 0).any()
    assert found == pytest.approx(expected, abs=3)


@pytest.mark.parametrize("latitude", [-50, 0, 50, 72])
@pytest.mark.parametrize("inclination", [83, 98])
def test_keyframes_that_are_mirrored_give_the_passes_that_are_drawn(latitude, inclination):
    """With `passes`, each keyframe is drawn. Without, two of them are mirror images."""
    design = IMAGER | ELLIPSE | {"latitude": latitude, "inclination": inclination, "days": 40}
    design |= {"walker": "1/1/0", "longitude": np.arange(0, 160, 10), "metrics": "time_in_view"}
    whole = fr.sweep(**design, method="continuous").time_in_view
    halves = fr.sweep(**design, passes=["ascending", "descending"]).time_in_view.sum("passes")
    assert whole.min() > 0 and whole.values == pytest.approx(halves.values, rel=2e-3)


@pytest.mark.parametrize("feature", [SUN, SUN | {"inclination": 56}, ELLIPSE], ids=str)
def test_a_circle_is_searched_to_seconds(feature):
    design = IMAGER | feature | {"altitude": np.linspace(480, 640, sized(12, 120)), "days": 300}
    shortfall = longest("grid", **design).max_revisit - longest(**design).max_revisit
    assert shortfall.max() < MINUTE / 10


def test_an_access_that_the_grid_drops_by_a_moment_does_not_lengthen_the_wait():
    design = {"altitude": 806.9688475, "inclination": 87.2128767, "min_elevation": 37.372528}
    design |= {"walker": "11/11/5 star", "latitude": 24.9095609, "days": 50.19, "ltan": "23:56"}
    design |= {"start": "2028-01-12T04:43:19", "min_sun_elevation": -2.2651537}
    design |= {"eccentricity": 0.00036949, "argument_of_perigee": 102.416306}
    design |= {"min_duration": 119.045968}
    grid = longest("grid", **design)
    found = fr.revisit(**design).max_revisit
    at_site = longest(**design, longitude=grid.worst_longitude.item()).max_revisit
    assert at_site <= found == longest(**design).max_revisit < grid.max_revisit - MINUTE


@pytest.mark.parametrize(
    "design",
    [
        {"altitude": 18526.4486, "inclination": 123.7627, "half_angle": 5.06439, "walker": "3/3/2"}
        | {"latitude": 25.5839, "days": 75.93, "ltan": "19:25", "start": "2024-04-28T04:09:44"}
        | {"min_sun_elevation": 33.62228},
        {"altitude": 329.5416543, "inclination": "sso", "min_elevation": 15.891153}
        | {"walker": "40/4/3", "latitude": 69.9663181, "days": 48.15232, "ltan": "22:22"}
        | {"start": "2031-08-26T14:09:03", "min_sun_elevation": 16.3974068},
    ],
    ids=["a dusk inside a long access", "a last day of a few minutes"],
)
def test_no_look_is_taken_for_sure_that_the_dark_cuts(design):
    assert longest(**design).max_revisit > longest("grid", **design).max_revisit - MINUTE / 6


@pytest.mark.parametrize(
    "design",
    [
        {"repeat": "13/1", "half_angle": 64.95322, "walker": "11/11/1", "latitude": 81.8399167}
        | {"days": 62.1379, "ltan": "08:31", "start": "2023-01-29T18:51:06"}
        | {"min_sun_elevation": -8.7021112},
        {"altitude": 1476.3484714, "half_angle": 56.6625226, "walker": "13/13/7"}
        | {"latitude": -84.3000312, "days": 110.2845, "ltan": "00:49"}
        | {"start": "2022-02-12T11:30:22", "max_sun_elevation": 6.6198372},
    ],
    ids=["beside noon", "beside midnight"],
)
def test_the_search_finds_a_sun_that_meets_its_limit_only_beside_the_hour(design):
    design = design | {"inclination": "sso"}
    expected = longest("grid", **design, longitude_step=0.02).max_revisit.item()
    assert longest(**design).max_revisit.item() == pytest.approx(expected, abs=MINUTE / 6)
