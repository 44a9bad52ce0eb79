"""Sparing the rows of an area that cannot be its worst."""

import numpy as np
import pytest
from designs import ALIKE, of_kind
from effort import sized

import fastrevisit as fr
from fastrevisit.kernels.continuous.late_ceiling import unevenness
from fastrevisit.planner.jobs.assembly import make_job
from fastrevisit.runners.local import Runner
from fastrevisit.solving import worst_samples
from fastrevisit.study.sweepfile import make_sweep

BOTH = ["percentile_wait", "worst_on_time"]
EIGHT = {"altitude": 550, "inclination": "sso", "walker": "8/4/1", "half_angle": 45}
PROMISE = {"percentile": 90, "deadline": 3, "metrics": BOTH}


@pytest.mark.parametrize("drift", [0.0, 0.25, 3 / 7, 0.5 + 1e-5, -0.0641, 0.6180339887, 12.3456])
@pytest.mark.parametrize("count", [2, 3, 18, 100, 1000, 4567])
def test_unevenness_is_that_of_the_sorted_multiples(drift, count):
    excess = np.arange(count) - count * np.sort(np.arange(count) * (drift + 1e-13) % 1)
    assert unevenness(drift, count) == pytest.approx(1 + np.ptp(excess), abs=1e-4)


def ceiling_and_truth(design, deadline):
    """The most hours of late requests on a circle: by the ceiling, and on the grid."""
    job = make_job(make_sweep(design).study, ("max_revisit",))
    (ceiling,) = worst_samples._most_late(Runner(1), job, np.array([0]), np.array([deadline]))
    on_grid = fr.revisit(**design, deadline=deadline, method="grid", metrics="worst_on_time")
    return ceiling, (1 - on_grid.worst_on_time) * (24 * design["days"] - deadline)


@pytest.mark.parametrize("seed", range(sized(60, 3000)))
def test_no_place_has_more_late_requests_than_the_ceiling(seed):
    design = of_kind(list(ALIKE)[seed % len(ALIKE)], seed, high=seed % 7 == 0)
    design |= {"days": [3, 30, 200][seed % 3], "longitude_step": 0.37}
    longest = min(fr.revisit(**design).max_revisit, 12 * design["days"])
    ceiling, truth = ceiling_and_truth(design, longest * np.random.default_rng(seed).random())
    assert truth <= ceiling + 1e-9


def test_the_ceiling_is_close_over_years():
    ceiling, truth = ceiling_and_truth(EIGHT | {"latitude": 50, "days": 1826}, 2.0)
    assert truth <= ceiling < 1.03 * truth


@pytest.mark.parametrize("seed", range(sized(24, 500)))
def test_a_region_has_the_results_of_its_worst_sample(seed):
    design = of_kind(list(ALIKE)[seed % len(ALIKE)], seed)
    middle = np.clip(design.pop("latitude"), -80, 80)
    design |= {"region": f"lat {middle - 3}..{middle + 3} lon 10..30", "days": [20, 400][seed % 2]}
    design |= {"latitude_step": 0.4, "longitude_step": 1, "percentile": [50, 95, 100]}
    design |= {"deadline": [0.5, 12], "metrics": BOTH}
    spared = fr.sweep(**design)
    every_row = fr.sweep(**design, method="grid")
    is_covered = spared.status.values == 0
    waits = np.where(is_covered, every_row.percentile_wait, np.inf)
    assert spared.percentile_wait.values.tolist() == waits.tolist()
    shares = np.where(is_covered, every_row.worst_on_time, 0)
    assert spared.worst_on_time.values == pytest.approx(shares, abs=1e-12)


def test_most_rows_of_a_country_are_spared_the_grid(monkeypatch):
    counts = []
    likeliest = worst_samples._likeliest

    def counted(*arguments):
        counts.append(len(numbers := likeliest(*arguments)))
        return numbers

    monkeypatch.setattr(worst_samples, "_likeliest", counted)
    fr.revisit(**EIGHT, region="lat 40..55 lon 5..15", days=1826, percentile=90)
    assert 0 < sum(counts) < 151 / 4


def test_a_list_of_sites_has_its_worst_sites_results():
    sites = [{"latitude": north, "longitude": 5 * north} for north in range(-60, 70, 9)]
    sites[3]["min_elevation"] = 50
    for light in ({}, {"min_sun_elevation": 5}, {"cloud_cover": 0.3}):
        pooled = fr.revisit(**EIGHT, **PROMISE, **light, sites=sites)
        each = fr.sweep(**EIGHT, **PROMISE, **light, sites=sites)
        assert pooled.percentile_wait == each.percentile_wait.max()
        assert pooled.worst_on_time == each.worst_on_time.min()


def test_a_hole_between_the_samples_is_the_worst_place():
    design = {"repeat": "15/1", "inclination": "sso", "swath": 1900, "days": 3} | PROMISE
    for target in ({"latitude": 40}, {"region": "lat 39..41 lon 0..48", "latitude_step": 1}):
        asked = design | target | {"passes": "ascending", "longitude_step": 24}
        sampled = fr.revisit(**asked, method="grid")
        assert sampled.percentile_wait < 24 and sampled.worst_on_time > 0
        result = fr.revisit(**asked)
        assert result.status == "not_covered"
        assert (result.percentile_wait, result.worst_on_time) == (np.inf, 0)


def test_a_site_that_is_never_seen_spoils_no_other_on_its_axis():
    design = {"repeat": "15/1", "inclination": "sso", "swath": 900, "latitude": 40, "days": 3}
    for first in range(0, 24, 4):
        asked = design | PROMISE | {"longitude": np.arange(first, first + 24, 3)}
        found = fr.sweep(**asked).percentile_wait.values
        assert np.isinf(found).any() and np.isfinite(found).any()
        assert found.tolist() == fr.sweep(**asked, method="grid").percentile_wait.values.tolist()
