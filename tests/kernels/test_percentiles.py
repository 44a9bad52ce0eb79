"""`percentile_wait` and `worst_on_time`, against a request every two seconds."""

import numpy as np
import pytest
from designs import ALIKE, SVALBARD, UNLIKE, of_kind
from effort import sized
from requests_twin import waits_of
from served import LONGITUDES, SECOND, contacts_of, looks_of, served_design
from simulator import simulate_accesses

import fastrevisit as fr
from fastrevisit.kernels.grid.percentile_waits import Ends, least_allowed

KINDS = list(ALIKE | UNLIKE)
PERCENTILES = [1, 35, 50, 90, 99.5, 100]
BOTH = ["percentile_wait", "worst_on_time"]
EIGHT = {"altitude": 550, "inclination": "sso", "walker": "8/4/1", "half_angle": 45}


def assert_is_percentile(found, waits, percentile):
    """Few waits may lie near a percentile, so it is judged by the shares on either side of it."""
    if np.isinf(waits).all():
        assert found == np.inf
        return
    assert 100 * (waits <= found + 3 * SECOND).mean() >= percentile - 0.03
    assert 100 * (waits < found - 3 * SECOND).mean() <= percentile + 0.03


def test_against_the_simulator():
    design = {"altitude": 900, "inclination": 70, "walker": "4/2/1", "days": 1.5}
    design |= {"latitude": 60, "half_angle": 55}
    (looks,) = simulate_accesses(design, [20.0], step=5)
    expected = np.percentile(waits_of(design, looks, None, None), 80)
    found = fr.revisit(**design, longitude=20, percentile=80).percentile_wait
    assert found == pytest.approx(expected, abs=2 * SECOND)


@pytest.mark.parametrize("served", ["by a look", "soonest", "first_look"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_site_has_the_twins_percentiles(kind, served):
    design, links = served_design(kind, 5, high=KINDS.index(kind) % 3 == 0)
    if served == "by a look":
        links = {}
    elif served == "first_look":
        design["served_by"] = served
        links.setdefault("downlink", links.get("uplink"))
    dataset = fr.sweep(**design, **links, longitude=LONGITUDES, percentile=PERCENTILES)
    uplinks = contacts_of(design, links.get("uplink"))
    downlinks = contacts_of(design, links.get("downlink"))
    for east, looks in zip(LONGITUDES, looks_of(design, LONGITUDES), strict=True):
        waits = waits_of(design, looks, uplinks, downlinks)
        for percentile in PERCENTILES:
            found = dataset.percentile_wait.sel(longitude=east, percentile=percentile).item()
            assert_is_percentile(found, waits, percentile)


@pytest.mark.parametrize("seed", range(sized(len(KINDS), 300)))
def test_a_circle_has_its_worst_sites_results(seed):
    design, links = served_design(KINDS[seed % len(KINDS)], seed, high=seed % 4 == 0)
    links = links if seed % 2 else {}
    asked = design | links | {"percentile": PERCENTILES, "method": "grid"}
    longest = "max_delivery_time" if links else "max_revisit"
    circle = fr.sweep(**asked, longitude_step=2, metrics=[*BOTH, longest, "on_time"])
    sites = fr.sweep(**asked, longitude=np.arange(0, 360, 2), metrics=[*BOTH, "on_time"])
    worst = sites.percentile_wait.max("longitude").values
    assert circle.percentile_wait.values == pytest.approx(worst, abs=2 * SECOND)
    assert circle.worst_on_time[0] == pytest.approx(sites.on_time.min().item(), abs=3e-4)
    assert (sites.worst_on_time == sites.on_time).all()
    assert (circle.worst_on_time <= circle.on_time + 1e-12).all()

    hours = circle.percentile_wait.values
    assert (hours[1:] >= hours[:-1]).all()
    assert hours[-1] == pytest.approx(circle[longest][0].item(), abs=1e-9)


@pytest.mark.parametrize("seed", range(sized(12, 200)))
def test_a_percentile_is_the_deadline_that_its_share_of_requests_meet(seed):
    design = of_kind(KINDS[5 * seed % len(KINDS)], seed) | {"days": 20, "longitude_step": 3}
    hours = fr.revisit(**design, percentile=80, method="grid").percentile_wait
    asked = {"deadline": min(hours, 400), "metrics": "worst_on_time", "method": "grid"}
    share = fr.revisit(**design, **asked).worst_on_time
    late_share_of_window = (1 - share) * (1 - asked["deadline"] / 480)
    if hours == np.inf:
        assert share == 0
    elif hours == 0:
        assert late_share_of_window <= 0.2
    else:
        assert late_share_of_window == pytest.approx(0.2, abs=1e-6)


def test_with_several_in_view_a_request_waits_for_all_of_them():
    design = {"altitude": 8000, "inclination": 55, "walker": "9/3/1", "min_elevation": 10}
    design |= {"latitude": 35, "days": 1.5}
    (looks,) = looks_of(design, [20.0])
    times = np.arange(0, 36, SECOND)
    is_covered = sum((start <= times) & (times <= end) for _, start, end in looks) >= 3
    served = np.minimum.accumulate(np.where(is_covered, times, 36)[::-1])[::-1]
    found = fr.revisit(**design, longitude=20, min_in_view=3, percentile=90).percentile_wait
    assert 0 < found == pytest.approx(np.percentile(served - times, 90), abs=2 * SECOND)


def test_the_percentile_of_any_ramps_is_found_from_any_guess():
    random = np.random.default_rng(0)
    for _ in range(sized(200, 5000)):
        count = random.integers(1, 8)
        lower = random.integers(0, 12, count) * random.integers(2)
        upper = lower + random.integers(1, 4, count)
        waits = np.arange(0, 16, 1 / 840)  # whole numbers make flat stretches, and ties
        late = (upper - waits[:, None]).clip(0, upper - lower).sum(axis=1)
        allowed = float(random.integers(late[0]))
        ends = Ends(np.append(upper, -lower).astype(float), 0.0, 0.0)
        found = least_allowed(ends, allowed, 0.0, upper.max(), random.uniform(-1, 16))
        assert found == pytest.approx(waits[np.argmax(late <= allowed + 1e-9)], abs=1e-9)


def test_no_value_depends_on_the_threads_or_on_the_blocks_of_a_long_window():
    design = EIGHT | {"latitude": 40, "days": 900, "percentile": 30, "method": "grid"}
    alone = fr.revisit(**design, threads=1).percentile_wait
    assert fr.revisit(**design, threads=2).percentile_wait == alone
    sites = fr.sweep(**design, longitude=np.arange(3600) / 10, metrics="percentile_wait")
    assert sites.percentile_wait.max() == pytest.approx(alone, abs=0.1 * SECOND)


def test_a_fleet_that_is_recorded_gives_the_same_results():
    design = EIGHT | {"latitude": 40, "days": 5, "percentile": 90, "deadline": 2, "metrics": BOTH}
    design["alongside"] = [{"altitude": 700, "inclination": 60, "swath": 900}]
    for places in ({"longitude_step": 1}, {"longitude": 10}):
        swept = fr.sweep(**design | {"altitude": [500, 550, 600, 650]}, **places, threads=1)
        alone = fr.revisit(**design | {"altitude": 650}, **places)
        for name in BOTH:
            assert swept[name][-1] == pytest.approx(getattr(alone, name), abs=1e-9)


def test_clouds_change_the_worst_share_and_not_the_percentile():
    design = EIGHT | {"latitude": 40, "days": 5, "deadline": 30, "longitude_step": 5}
    for links in ({}, {"downlink": [SVALBARD]}):
        dataset = fr.sweep(**design, **links, percentile=90, cloud_cover=[0, 0.5], metrics=BOTH)
        assert dataset.worst_on_time[0] == 1 and 0.5 < dataset.worst_on_time[1] < 0.85
        assert dataset.percentile_wait[0] == dataset.percentile_wait[1]
