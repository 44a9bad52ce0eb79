"""A mean wait is never under the average over all the window's requests."""

import numpy as np
import pytest
from designs import ALIKE, SVALBARD, of_kind
from simulator import merge_overlaps, summarise

import fastrevisit as fr

METHODS = ["continuous", "grid"]
# Its track creeps in longitude, so it sees a place daily for some days and then not for months.
CREEPING = {"altitude": 562, "inclination": "sso", "half_angle": 15, "days": 60}
LONGITUDES = [7.3, 101.9, 233.1]


def accesses_at(design, longitudes):
    table = fr.accesses(**design, longitude=longitudes)
    rows = table[["satellite", "start", "end"]].to_numpy()
    return [rows[table.longitude == east].tolist() for east in longitudes]


def mean_of_requests(accesses, days):
    """Of one a minute, each followed to the next access or to the window's end."""
    spans = merge_overlaps(accesses)
    requests = np.arange(0.5, days * 24 * 60) / 60
    served = np.append(spans[:, 0], 24 * days)[np.searchsorted(spans[:, 1], requests)]
    return np.maximum(served - requests, 0).mean()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("east", "longest"), [(3, 1308), (16, 1225)], ids=["first", "last"])
def test_a_long_wait_at_either_end_of_the_window_counts(east, longest, method):
    design = CREEPING | {"latitude": 40}
    (accesses,) = accesses_at(design, [east])
    result = fr.revisit(**design, longitude=east, method=method, downlink=[SVALBARD])
    assert result.max_revisit == pytest.approx(longest, abs=1)
    assert result.mean_response_time == pytest.approx(mean_of_requests(accesses, 60), abs=0.01)
    assert longest**2 / (2 * 1440) < result.mean_response_time < result.mean_delivery_time


@pytest.mark.parametrize("method", METHODS)
def test_there_is_a_mean_wait_without_a_complete_gap(method):
    orbit = {"altitude": 700, "inclination": 90, "min_elevation": 0, "days": 0.05}
    (accesses,) = accesses_at(orbit | {"latitude": 90}, [0])
    ((_, entry, exit),) = accesses
    expected = (entry**2 + (1.2 - exit) ** 2) / (2 * 1.2)
    for target in (
        {"latitude": 90},
        {"latitude": 90, "longitude": 0},
        {"sites": [{"latitude": 90, "longitude": 0}]},
        {"region": "89.99..90"},
    ):
        result = fr.revisit(**orbit, **target, method=method)
        assert result.mean_response_time == pytest.approx(expected, abs=2e-4), target


@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
@pytest.mark.parametrize("kind", list(ALIKE)[::2])
def test_each_site_has_the_mean_of_its_accesses(kind, high):
    design = of_kind(kind, 5, high)
    sites = accesses_at(design, LONGITUDES)
    for method, in_view in (("continuous", 1), ("grid", 1), ("grid", 2)):
        if in_view > 1 and ("swath" in kind or "radar" in kind):
            continue
        found = fr.sweep(**design, longitude=LONGITUDES, method=method, min_in_view=in_view)
        expected = [
            summarise([site], design["days"], in_view)["mean_response_time"] for site in sites
        ]
        assert found.mean_response_time.values == pytest.approx(expected, abs=3e-4)


@pytest.mark.parametrize("days", [7, 20, 45, 200], ids=lambda days: f"{days} days")
def test_circles_and_boxes_have_the_mean_of_their_sites(days):
    """The first two windows are counted exactly, and the others on average."""
    design = {"altitude": 585.2, "inclination": "sso", "half_angle": 34.4, "days": days}
    sites = accesses_at(design | {"latitude": 19.1}, np.arange(0.25, 360, 0.5))
    for target, among in (
        ({"latitude": 19.1}, sites),
        ({"region": "lat 19.09..19.11 lon 0..120"}, sites[:240]),
    ):
        expected = summarise(among, days)["mean_response_time"]
        for method in METHODS:
            result = fr.revisit(**design, **target, method=method)
            assert result.mean_response_time == pytest.approx(expected, rel=4e-3), (target, method)


@pytest.mark.parametrize("method", METHODS)
def test_places_are_pooled_before_the_greater_mean_is_taken(method):
    design = CREEPING | {"altitude": 585, "half_angle": 34, "days": 12, "latitude": 40}
    longitudes = [3, 60, 120, 200]
    sites = accesses_at(design, longitudes)
    expected = summarise(sites, 12)["mean_response_time"]
    each = [summarise([site], 12)["mean_response_time"] for site in sites]
    assert abs(np.mean(each) - expected) > 0.01

    del design["latitude"]
    places = [{"latitude": 40, "longitude": east} for east in longitudes]
    result = fr.revisit(**design, sites=places, method=method)
    assert result.mean_response_time == pytest.approx(expected, abs=1e-3)
