"""A request that goes to the first look, against a request every two seconds."""

import numpy as np
import pytest
from designs import ALIKE, SVALBARD, TROLL, UNLIKE
from effort import sized
from requests_twin import pooled_mean_delivery
from served import LONGITUDES, SECOND, assert_same, served_design, twin_results

import fastrevisit as fr

KINDS = list(ALIKE | UNLIKE)
FIRST = {"served_by": "first_look"}
MADRID = {"latitude": 40.43, "longitude": -4.25}
TERMINALS = {"altitude": 550, "inclination": 30, "walker": "24/6/1", "min_elevation": 25}
GATEWAY = {"downlink": [{"latitude": -23.2, "longitude": -45.9}], "station_elevation": 10}


def with_a_downlink(kind, seed, high):
    design, links = served_design(kind, seed, high)
    return design | FIRST, {"downlink": links.get("uplink")} | links


def assert_like_the_twin(design, links, longitudes=LONGITUDES):
    dataset = fr.sweep(**design, **links, longitude=longitudes)
    for east, expected in zip(longitudes, twin_results(design, links, longitudes), strict=True):
        assert_same(dataset.sel(longitude=east), expected)


@pytest.mark.parametrize("seed", range(sized(1, 10)))
@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
@pytest.mark.parametrize("kind", KINDS)
def test_sites_are_served_as_the_twin_serves_them(kind, high, seed):
    assert_like_the_twin(*with_a_downlink(kind, seed, high))


@pytest.mark.parametrize("links", [{}, {"uplink": [TROLL, MADRID]}], ids=["down", "both ways"])
def test_many_satellites_in_view_at_once(links):
    design = {"altitude": 2500, "inclination": 60, "walker": "40/8/1", "min_elevation": 0}
    design |= {"latitude": 30, "days": 1.2, "deadline": 1, "cloud_cover": 0.3}
    assert_like_the_twin(design | FIRST, links | {"downlink": [MADRID]}, [120.0])


def test_of_looks_that_begin_together_the_soonest_delivery_counts():
    """With no phasing, one satellite of each plane reaches the pole at the same instant."""
    design = {"altitude": 800, "inclination": 86, "walker": "7/7/0", "min_elevation": 10}
    design |= {"latitude": 90, "days": 2, "deadline": 3}
    assert_like_the_twin(design | FIRST, {"downlink": [MADRID]}, [0.0])


@pytest.mark.parametrize("links", [{}, {"uplink": [TROLL]}], ids=["down", "both ways"])
def test_under_clouds_the_first_clear_look_or_a_radars_takes_a_request(links):
    cameras = [{"altitude": 900, "inclination": 60, "raan": east} for east in (0, 20, 170)]
    radar = {"altitude": 600, "inclination": 75, "min_incidence": 20, "max_incidence": 50}
    design = {"satellites": [*cameras, radar], "min_elevation": 10, "latitude": 35, "days": 6}
    design |= {"deadline": 30, "cloud_cover": 0.6}
    assert_like_the_twin(design | FIRST, links | {"downlink": [MADRID | {"min_elevation": 50}]})


def test_a_satellite_that_never_meets_a_station_strands_its_requests():
    polar = {"altitude": 700, "inclination": 90}
    equatorial = {"altitude": 700, "inclination": 0}
    design = {"min_elevation": 10, "latitude": 0, "days": 3, "deadline": 6}
    links = {"downlink": [SVALBARD]}
    assert_like_the_twin(design | FIRST | {"satellites": [polar, equatorial]}, links)

    always_first = {"altitude": 35_786, "inclination": 0}  # which cannot see Troll's sky
    fleet = [always_first, polar | {"swath": 2000}]
    design |= {"satellites": fleet, "longitude": 0, "percentile": 50}
    result = fr.revisit(**design, downlink=[TROLL], **FIRST)
    assert result.max_revisit == 0
    assert result.max_delivery_time == result.mean_delivery_time == result.percentile_wait == np.inf
    assert result.on_time == 0


def test_the_mean_pools_the_requests_that_are_delivered():
    design = TERMINALS | FIRST | {"walker": "6/3/1", "latitude": 5, "days": 2, "deadline": 9}
    links = {"downlink": [{"latitude": -23.2, "longitude": -45.9}]}
    sites = twin_results(design, links, np.arange(0.0, 360, 60).tolist())
    circle = fr.revisit(**design, **links, longitude_step=60, method="grid")
    assert circle.mean_delivery_time == pytest.approx(pooled_mean_delivery(sites), abs=3 * SECOND)


@pytest.mark.parametrize("seed", range(sized(len(KINDS), 300)))
def test_the_first_look_is_never_sooner_than_the_soonest(seed):
    design, links = with_a_downlink(KINDS[seed % len(KINDS)], seed + 20, high=seed % 3 == 0)
    design |= {"served_by": ["soonest", "first_look"], "percentile": 70}
    dataset = fr.sweep(**design, **links, longitude=np.arange(0, 360, 5))
    soonest = dataset.sel(served_by="soonest")
    first = dataset.sel(served_by="first_look")
    for name in ("max_delivery_time", "percentile_wait"):
        assert (first[name] >= soonest[name] - 0.01 * SECOND).all()
    for name in ("on_time", "always_on_time"):
        assert (first[name] <= soonest[name] + 1e-6).all()
    assert first.max_revisit.equals(soonest.max_revisit.assign_coords(served_by="first_look"))


@pytest.mark.parametrize("kind", KINDS[::3])
def test_a_circle_pools_its_sites(kind):
    """A circle's runs are wide, and in single precision."""
    design, links = with_a_downlink(kind, 1, high=KINDS.index(kind) % 2 == 0)
    circle = fr.sweep(**design, **links, longitude_step=0.5, method="grid")
    sites = fr.sweep(**design, **links, longitude=np.arange(0, 360, 0.5), method="grid")
    longest = sites.max_delivery_time.max().item()
    assert circle.max_delivery_time == pytest.approx(longest, abs=2 * SECOND)
    assert circle.on_time == pytest.approx(sites.on_time.mean().item(), abs=3e-4)


@pytest.mark.parametrize("region", ["lat -8..2 lon -70..-50", "-4..0"])
def test_a_regions_deliveries_are_sampled_and_its_looks_are_searched(region):
    design = TERMINALS | GATEWAY | {"days": 3, "longitude_step": 2}
    longitudes = np.arange(-70, -49, 2) if "lon" in region else np.arange(0, 360, 2)
    latitudes = np.arange(-8, 3, 2) if "lon" in region else [-4, -2, 0]
    sites = fr.sweep(**design, **FIRST, latitude=latitudes, longitude=longitudes)
    design |= {"region": region, "latitude_step": 2}
    soonest = fr.revisit(**design)
    for metrics in ("max_delivery_time", None):
        both = fr.sweep(**design, served_by=["soonest", "first_look"], metrics=metrics)
        expected = [soonest.max_delivery_time, sites.max_delivery_time.max().item()]
        assert both.max_delivery_time.values == pytest.approx(expected, abs=2 * SECOND)
    assert fr.revisit(**design, **FIRST).max_revisit == soonest.max_revisit
