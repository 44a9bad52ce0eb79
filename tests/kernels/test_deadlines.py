"""`on_time` and `always_on_time` from the gaps alone, on both methods."""

import numpy as np
import pytest
from designs import ALIKE, SSO, SUNLIT, UNLIKE, of_kind, pick
from requests_twin import site_results

import fastrevisit as fr
from fastrevisit.kernels.continuous.arcs import append_recurring, cover, new_arcs

SHARES = ["on_time", "always_on_time"]
LONGITUDES = [7.3, 101.9, 233.1]


def with_deadline(kind, seed, high=False):
    """The deadline is often among the design's longest gaps, where only some places meet it."""
    design = of_kind(kind, seed, high, most=12)
    random = np.random.default_rng([seed, *kind.encode()])
    design["days"] *= pick(random, 1, 1, 8)
    window = 24 * design["days"]
    waits = fr.sweep(**design, longitude=np.arange(0, 360, 9), metrics="max_revisit").max_revisit
    among_the_longest = min(np.sort(waits.values)[random.integers(40)] * 1.003 + 0.01, 0.9 * window)
    deadline = pick(random, 0, random.uniform(0, window), *[among_the_longest] * 4)
    return design | {"deadline": float(deadline)}


def assert_methods_agree(design, places_tolerance=1e-3):
    exact = fr.revisit(**design, longitude_step=0.05)  # in case it is handed over
    sampled = fr.revisit(**design, method="grid", longitude_step=0.02)
    assert exact.on_time == pytest.approx(sampled.on_time, abs=1e-3, nan_ok=True)
    assert exact.always_on_time == pytest.approx(sampled.always_on_time, abs=places_tolerance)
    return exact


@pytest.mark.parametrize("kind", list(ALIKE | UNLIKE)[::2])
def test_sites_against_the_twin(kind):
    design = with_deadline(kind, 0)
    design["days"] = min(design["days"], 4)
    design["deadline"] = min(design["deadline"], 20 * design["days"])
    table = fr.accesses(**design | {"deadline": None}, longitude=LONGITUDES)
    found = [fr.sweep(**design, longitude=LONGITUDES, method=method) for method in ("auto", "grid")]
    for east in LONGITUDES:
        looks = table[table.longitude == east][["satellite", "start", "end"]].values.tolist()
        expected = site_results(design, east, looks, None, None)
        for dataset in found:
            for name in SHARES:
                assert dataset[name].sel(longitude=east) == pytest.approx(expected[name], abs=5e-4)


@pytest.mark.parametrize("high", [False, True], ids=["low", "high"])
@pytest.mark.parametrize("kind", ALIKE | SUNLIT)
def test_the_methods_agree_on_a_circle(kind, high):
    for seed in range(3):
        assert_methods_agree(with_deadline(kind, seed, high), places_tolerance=3e-3)


@pytest.mark.parametrize("kind", ALIKE)
def test_the_methods_agree_after_a_loss(kind):
    design = with_deadline(kind, 5) | {"lost": 1}
    design["deadline"] = min(1.5 * design["deadline"], 23 * design["days"])
    assert np.isnan(assert_methods_agree(design, places_tolerance=3e-3).on_time)


@pytest.mark.parametrize("kind", ["cone", "swath", "radar", "star", "repeat", "shared orbit"])
def test_the_methods_agree_over_a_box(kind):
    for seed in range(3):
        design = with_deadline(kind, seed)
        south = float(np.clip(design.pop("latitude"), -80, 80))
        box = {"region": f"lat {south:.1f}..{south + 1:.1f} lon 160..-120", "latitude_step": 0.5}
        assert_methods_agree(design | box, places_tolerance=5e-3)


@pytest.mark.parametrize("deadline", [14, 40, 200])
@pytest.mark.parametrize("sensor", [{"swath": 60}, {"half_angle": 20}, {"half_angle": 45}])
def test_circles_with_holes(sensor, deadline):
    design = {"repeat": "15/1", "inclination": "sso", "latitude": 25, "days": 20}
    result = assert_methods_agree(design | sensor | {"deadline": deadline})
    assert result.status == "not_covered"
    assert result.always_on_time <= result.on_time + 1e-9
    assert 0 < result.on_time <= result.coverage + 1e-9


def test_a_deadline_of_0_gives_the_time_in_view():
    for method in ("continuous", "grid"):
        result = fr.revisit(**SSO, walker="12/4/1", deadline=0, method=method)
        assert result.on_time == pytest.approx(result.time_in_view, abs=1e-6)
        assert result.always_on_time == 0


@pytest.mark.parametrize("target", [{"latitude": 40}, {"region": "30..40"}])
def test_the_shares_are_1_just_when_the_longest_wait_is_within_the_deadline(target):
    design = {"altitude": 700, "inclination": "sso", "walker": "3/3/1", "half_angle": 45} | target
    longest = fr.revisit(**design).max_revisit
    met = fr.revisit(**design, deadline=longest + 0.02)
    missed = fr.revisit(**design, deadline=longest - 1e-4)
    assert (met.on_time, met.always_on_time) == (1, 1)
    assert missed.always_on_time < 1


def test_several_in_view_meet_a_deadline():
    design = {"altitude": 1200, "inclination": 55, "walker": "40/5/1", "min_elevation": 10}
    design |= {"latitude": 35, "days": 1, "min_in_view": 2}
    result = fr.revisit(**design, deadline=0)
    assert 0 < result.on_time == pytest.approx(result.time_in_view, abs=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_arcs_cover_what_their_recurrences_do_one_by_one(seed):
    random = np.random.default_rng(seed)
    spacing = 2 * np.pi / random.integers(1, 4)
    drift = pick(random, random.uniform(-3, 3), spacing / 15 + 1e-4, 0.0)
    arcs = new_arcs(4096)
    points = random.uniform(0, spacing, 2000)
    is_covered = np.zeros(len(points), bool)
    count = 0
    for _ in range(random.integers(6)):
        west = random.uniform(-7, 7)
        width = 10 ** random.uniform(-3.5, pick(random, -2, -2, 1))
        first = int(random.integers(-50, 50))
        end = first + int(random.integers(200))
        count = append_recurring(arcs, count, west, west + width, first, end)
        for step in range(first, end):
            is_covered |= (points - west - step * drift) % spacing <= width

    covered = arcs.covered[: cover(arcs, count, drift, spacing)]
    holds = (covered["west"][:, None] <= points) & (points <= covered["east"][:, None])
    assert holds.sum(axis=0).tolist() == is_covered.astype(int).tolist()
