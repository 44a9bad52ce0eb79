"""Stations, clouds and `min_duration`, against a request every two seconds."""

import json
from pathlib import Path

import numpy as np
import pytest
from designs import ALIKE, SVALBARD, TROLL, UNLIKE, of_kind
from element_sets import START, tle_text
from requests_twin import contact_results, longest_delivery, pooled_mean_delivery, site_results
from served import (
    LONGITUDES,
    ORBIT_NAMES,
    SECOND,
    assert_same,
    contacts_of,
    looks_of,
    random_stations,
    rows_of,
    served_design,
    twin_results,
)
from simulator import simulate_accesses, summarise

import fastrevisit as fr

CASES = [
    case
    for group in ("service", "promises")
    for case in json.loads((Path(__file__).parents[1] / f"cases/{group}.json").read_text())
]
OF_DELIVERY = ["max_delivery_time", "mean_delivery_time", "on_time", "always_on_time"]
EIGHT = {"altitude": 550, "inclination": "sso", "walker": "8/4/1", "half_angle": 45}
KINDS = list(ALIKE | UNLIKE)
CONES = [kind for kind in KINDS if "swath" not in kind and "radar" not in kind]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_case(case):
    result = fr.revisit(**case["design"])
    for name, expected in case["expected"].items():
        assert getattr(result, name) == pytest.approx(float(expected), abs=case["tolerance"][name])


def test_against_the_simulator():
    orbit = {"altitude": 900, "inclination": 70, "walker": "4/2/1", "days": 1.5}
    design = orbit | {"latitude": 60, "half_angle": 55, "deadline": 7, "cloud_cover": 0.4}
    (looks,) = simulate_accesses(design, [20.0], step=5)
    (up,) = simulate_accesses(orbit | {"latitude": -72.01, "min_elevation": 10}, [2.53], step=5)
    (down,) = simulate_accesses(orbit | {"latitude": 78.23, "min_elevation": 5}, [15.39], step=5)
    result = fr.revisit(**design, longitude=20, uplink=[TROLL], downlink=[SVALBARD])
    found = {name: getattr(result, name) for name in OF_DELIVERY}
    assert_same(found, site_results(design, 20.0, looks, up, down))
    of_contacts = contact_results(down, 4, 1.5)
    assert result.max_contact_gap == pytest.approx(of_contacts["max_contact_gap"], abs=SECOND)
    assert result.contact_per_day == pytest.approx(of_contacts["contact_per_day"], abs=5 * SECOND)


@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
@pytest.mark.parametrize("kind", KINDS)
def test_sites_are_served_as_the_twin_serves_them(kind, high):
    design, links = served_design(kind, 0, high)
    dataset = fr.sweep(**design, **links, longitude=LONGITUDES, method="grid")
    for east, expected in zip(LONGITUDES, twin_results(design, links, LONGITUDES), strict=True):
        assert_same(dataset.sel(longitude=east), expected)


@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
@pytest.mark.parametrize("kind", KINDS[::3])
def test_a_circle_pools_its_sites(kind, high):
    """A circle's runs are wide, and in single precision."""
    design, links = served_design(kind, 1, high)
    circle = fr.sweep(**design, **links, longitude_step=0.5, method="grid")
    sites = fr.sweep(**design, **links, longitude=np.arange(0, 360, 0.5), method="grid")
    longest = sites.max_delivery_time.max().item()
    assert circle.max_delivery_time == pytest.approx(longest, abs=2 * SECOND)
    assert circle.on_time == pytest.approx(sites.on_time.mean().item(), abs=3e-4)
    assert circle.always_on_time == pytest.approx(sites.always_on_time.mean().item(), abs=3e-3)


@pytest.mark.parametrize("days", [1.5, 3])
def test_the_mean_pools_the_requests_of_all_places(days):
    design = EIGHT | {"walker": "2/1/0", "latitude": 30, "days": days, "deadline": 9}
    links = {"uplink": [TROLL], "downlink": [SVALBARD]}
    longitudes = np.arange(0.0, 360, 60).tolist()
    sites = twin_results(design, links, longitudes)
    means = [site["mean_delivery_time"] for site in sites]
    expected = pooled_mean_delivery(sites)
    assert abs(expected - np.mean(means)) > 20 * SECOND

    circle = fr.revisit(**design, **links, longitude_step=60, method="grid")
    del design["latitude"]
    places = [{"latitude": 30, "longitude": east} for east in longitudes]
    listed = fr.revisit(**design, **links, sites=places)
    assert circle.mean_delivery_time == pytest.approx(expected, abs=3 * SECOND)
    assert listed.mean_delivery_time == pytest.approx(expected, abs=3 * SECOND)


@pytest.mark.parametrize("lost", [1, 2])
@pytest.mark.parametrize("kind", ["cone", "swath", "star", "fleet", "elliptical", "daylight"])
def test_deliveries_after_the_worst_loss(kind, lost):
    design, links = served_design(kind, 2, high=kind == "cone")
    if "walker" in design:
        design["walker"] = "6/3/1"
    dataset = fr.sweep(**design, **links, longitude=LONGITUDES, lost=lost)
    uplinks = contacts_of(design, links.get("uplink"))
    downlinks = contacts_of(design, links.get("downlink"))
    window = 24 * design["days"]
    expected = np.array(
        [
            longest_delivery(looks, uplinks, downlinks, window, lost)
            for looks in looks_of(design, LONGITUDES)
        ]
    )
    assert dataset.max_delivery_time.values == pytest.approx(expected, abs=SECOND)
    assert dataset.always_on_time.values.tolist() == (expected <= design["deadline"]).tolist()
    for name in {"mean_delivery_time", "on_time", "max_contact_gap"} & set(dataset):
        assert dataset[name].isnull().all()


@pytest.mark.parametrize("seed", range(12))
def test_one_more_station_never_makes_a_delivery_later(seed):
    design, links = served_design(KINDS[5 * seed % len(KINDS)], seed, high=seed % 4 == 0)
    before = fr.sweep(**design, **links, longitude=LONGITUDES)
    for link, stations in links.items():
        another = {"latitude": design["latitude"] / 2, "longitude": 30.0 * seed}
        after = fr.sweep(**design, **links | {link: [*stations, another]}, longitude=LONGITUDES)
        assert (after.max_delivery_time <= before.max_delivery_time + 1e-9).all()
        assert (after.on_time >= before.on_time - 1e-9).all()
        assert (after.always_on_time >= before.always_on_time).all()
        assert (after.max_delivery_time >= after.max_revisit).all()


@pytest.mark.parametrize("seed", range(12))
def test_a_longer_deadline_never_lowers_a_requests_chance(seed):
    """The window grows with the deadline, so that the same requests count."""
    design, links = served_design(KINDS[7 * seed % len(KINDS)], seed)
    if seed % 3 == 0:
        links = {}
    shares = [
        fr.revisit(
            **design | {"deadline": hours, "days": 1.5 + hours / 24}, **links, longitude_step=2
        ).on_time
        for hours in (0, 1, 5, 23, 25, 60)
    ]
    assert (np.diff(shares) >= -1e-6).all()


def test_clouds_change_only_on_time_and_only_lower_it():
    design = EIGHT | {"latitude": 40, "days": 5, "deadline": 30, "longitude_step": 1}
    for links in ({}, {"downlink": [SVALBARD]}):
        dataset = fr.sweep(**design, **links, cloud_cover=[0, 0.01, 0.5, 0.99, 1])
        assert dataset.on_time[0] == 1 and dataset.on_time[-1] == 0
        assert (dataset.on_time.diff("cloud_cover") < 0).all()
        for name in set(dataset) - {"on_time"}:
            assert (dataset[name] == dataset[name][0]).all()


def test_an_unbroken_view_under_clouds_has_a_closed_form():
    """A request has a second day if its deadline passes a day's end, as it does 6 times in 24."""
    design = {"altitude": 35_786, "inclination": 0, "latitude": 0, "min_elevation": 5}
    result = fr.revisit(**design, longitude=0, days=10.25, deadline=6, cloud_cover=0.5)
    assert result.on_time == pytest.approx(0.75 * 0.5 + 0.25 * 0.75, abs=1e-6)


def test_a_station_that_always_sees_the_satellite_costs_no_time():
    station = [{"latitude": 10, "longitude": 5}]
    design = {"altitude": 35_786, "inclination": 0, "latitude": 0, "min_elevation": 5, "days": 3.3}
    result = fr.revisit(**design, longitude=0, uplink=station, downlink=station, deadline=0)
    assert (result.max_delivery_time, result.mean_delivery_time) == (0, 0)
    assert (result.on_time, result.always_on_time, result.max_contact_gap) == (1, 1, 0)
    assert result.contact_per_day == pytest.approx(24, abs=1e-9)


@pytest.mark.parametrize("kind", ["cone", "elliptical", "fleet", "repeat", "star"])
@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
def test_contacts_of_a_network_alone(kind, high):
    design, _ = served_design(kind, 3, high)
    stations = random_stations(np.random.default_rng(1), design | {"latitude": 5.0}) + [SVALBARD]
    orbit = {name: design[name] for name in ORBIT_NAMES if name in design}
    for min_contact in (0, 400):
        result = fr.revisit(**orbit, downlink=stations, min_contact=min_contact)
        contacts = contacts_of(design, stations, min_contact)
        placing = {name: value for name, value in orbit.items() if name != "days"}
        expected = contact_results(contacts, len(fr.constellation(**placing)), design["days"])
        assert result.max_contact_gap == pytest.approx(expected["max_contact_gap"], abs=SECOND)
        assert result.contact_per_day == pytest.approx(expected["contact_per_day"], abs=8 * SECOND)


def test_element_sets_and_errors_deliver_as_the_twin_does(tmp_path):
    path = tmp_path / "fleet.tle"
    path.write_text("".join(tle_text("frozen", seed) for seed in range(3)))
    common = {"latitude": 50, "half_angle": 50, "days": 3, "deadline": 20, "cloud_cover": 0.5}
    links = {"uplink": [TROLL], "downlink": [SVALBARD]}
    errors = {"phase_error": 30, "altitude_error": 20, "draw": 3}
    for orbit in ({"satellites": path, "start": START}, EIGHT | errors | {"walker": "3/3/1"}):
        design = orbit | common
        dataset = fr.sweep(**design, **links, longitude=LONGITUDES)
        for east, expected in zip(LONGITUDES, twin_results(design, links, LONGITUDES), strict=True):
            assert_same(dataset.sel(longitude=east), expected)


@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
@pytest.mark.parametrize("kind", CONES)
def test_min_duration_drops_the_shorter_accesses(kind, high):
    design = of_kind(kind, 4, high)
    longitudes = np.arange(3.0, 360, 12)
    every = fr.accesses(**design, longitude=longitudes)
    lengths = np.sort(np.append((every.end - every.start) / SECOND, [1.0, 3.0]))
    between_lengths = (lengths[:-1] + lengths[1:])[np.diff(lengths) > 0.01] / 2
    least = between_lengths[len(between_lengths) // 2]
    expected = every[(every.end - every.start) / SECOND >= least]

    kept = fr.accesses(**design, longitude=longitudes, min_duration=least)
    assert np.array(rows_of(kept)) == pytest.approx(np.array(rows_of(expected)), abs=1e-7)
    sites = [rows_of(expected[expected.longitude == east]) for east in longitudes]
    for in_view in (1, 2):
        found = fr.sweep(**design, longitude=longitudes, min_duration=least, min_in_view=in_view)
        for east, site in zip(longitudes, sites, strict=True):
            summary = summarise([site], design["days"], in_view)
            for name in ("max_revisit", "time_in_view"):
                value = found[name].sel(longitude=east)
                assert value == pytest.approx(summary[name], abs=0.5 * SECOND)


def test_min_duration_over_a_circle_and_beside_a_recorded_fleet():
    design = EIGHT | {"latitude": 40, "days": 4, "longitude_step": 0.25, "min_duration": 100}
    design["alongside"] = [{"altitude": 700, "inclination": 60, "swath": 500}]
    circles = fr.sweep(**design | {"altitude": [500, 550, 600, 650]}).sel(altitude=650)
    sites = fr.sweep(**design | {"altitude": 650}, longitude=np.arange(0, 360, 0.25))
    assert circles.time_in_view == pytest.approx(sites.time_in_view.mean().item(), rel=2e-3)
    unfiltered = fr.revisit(**design | {"altitude": 650, "min_duration": 0})
    assert circles.time_in_view < 0.95 * unfiltered.time_in_view
    table = fr.accesses(**design, longitude=3)
    assert set(table.satellite[table.end - table.start < 100 * SECOND]) == {8}  # the swath
