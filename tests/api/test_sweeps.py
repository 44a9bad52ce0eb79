import tomllib
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from commands import ROOT
from designs import ALL_METRICS, SSO, SWEEPS, results

import fastrevisit as fr
from fastrevisit.planner.sweeps import plan
from fastrevisit.runners import local
from fastrevisit.study.sweepfile import read_sweep

STATUSES = ["ok", "not_covered", "out_of_reach", "no_such_orbit"]


@pytest.mark.parametrize("output", [None, "map.nc"])
@pytest.mark.parametrize("name", SWEEPS)
def test_each_cell_equals_the_single_call(name, output, monkeypatch):
    monkeypatch.setattr(
        plan, "BLOCK_CELLS", 4 if name == "sites" else 8
    )  # many blocks, some cut short
    dataset = fr.sweep(**SWEEPS[name], metrics=ALL_METRICS, output=output).load()
    axes = {key: values for key, values in SWEEPS[name].items() if isinstance(values, list)}
    assert set(dataset.dims) == set(axes)
    for combination in product(*axes.values()):
        where = dict(zip(axes, combination, strict=True))
        cell, single = dataset.sel(where), results(**SWEEPS[name] | where)
        assert STATUSES[cell.status.item()] == single.pop("status")
        np.testing.assert_array_equal(
            [cell[metric] for metric in single], list(single.values()), str(where)
        )


@pytest.mark.parametrize("metric", ALL_METRICS)
def test_a_result_does_not_depend_on_which_others_are_asked_for(metric):
    axes = SWEEPS["five axes"] | {"days": [0.5, 3, 60]}
    alone, together = fr.sweep(**axes, metrics=[metric]), fr.sweep(**axes, metrics=ALL_METRICS)
    assert set(alone) == {metric, "status"}
    xr.testing.assert_allclose(alone, together[[metric, "status"]], rtol=1e-9)


def test_axes_are_sorted_clean_and_without_repeats():
    axes = {
        "altitude": [700, 500, 700],
        "latitude": np.arange(0, 1, 0.1),
        "half_angle": [45],
        "days": "0.1:0.5:0.1",
    }
    dataset = fr.sweep(**SSO | axes, walker=["3 / 3 / 0", "1/1/0", "3/3/0"])
    assert dataset.max_revisit.dims == ("walker", "half_angle", "days", "altitude", "latitude")
    assert dataset.altitude.values.tolist() == [500, 700]
    assert dataset.latitude.values.tolist() == [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
    assert dataset.days.values.tolist() == [0.1, 0.2, 0.3, 0.4, 0.5]
    assert dataset.walker.values.tolist() == ["3/3/0", "1/1/0"]
    assert dataset.inclination.dims == ("altitude",)
    assert (dataset.start.item(), dataset.ltan.item()) == ("2026-03-20T12:00:00", "12:00")


@pytest.mark.parametrize(
    "axis",
    [
        range(500, 701, 100),
        range(700, 499, -100),
        (500, 600.0, np.int16(700)),
        {700, 600, 500},
        np.array([500, 600, 700], np.float32),
        xr.DataArray([500, 600, 700], dims="anything"),
        ["500", "600 km", "7e2"],
        {"start": 500, "stop": 700, "num": 3},
        "500:750:100",
    ],
    ids=repr,
)
def test_any_sequence_is_an_axis(axis):
    assert fr.sweep(**SSO | {"altitude": axis}).altitude.values.tolist() == [500, 600, 700]


@pytest.mark.parametrize(
    "scalar", [np.float32(97.4), np.array(97.4), xr.DataArray(97.4), " 97.4°"], ids=repr
)
def test_any_scalar_is_a_scalar(scalar):
    assert fr.sweep(**SSO | {"inclination": scalar}).inclination.item() == 97.4
    assert fr.revisit(**SSO | {"inclination": scalar}).inclination == 97.4


@pytest.mark.parametrize(
    "changes",
    [
        {"altitude": [500, 7000]},
        {"eccentricity": [0, 0.5], "days": 5},
        {"altitude": None, "repeat": ["143/10", "18/1"]},
        {"half_angle": None, "min_incidence": [20, 50], "max_incidence": 46},
    ],
    ids=str,
)
def test_an_impossible_cell_is_marked_and_the_sweep_goes_on(changes):
    dataset = fr.sweep(**SSO | changes, metrics=ALL_METRICS)
    assert dataset.status.values.tolist() == [0, 3]
    assert all(np.isnan(dataset[name]).values.tolist() == [False, True] for name in ALL_METRICS)


def test_a_mixed_sweep_records_each_method():
    dataset = fr.sweep(**SWEEPS["methods"])
    assert dataset.attrs["method"] == "mixed"
    assert (dataset.method_used == "continuous").sum() == 2
    assert (
        dataset.method_used.sel({"walker": "2/1/0", "eccentricity": 0, "method": "auto"})
        == "continuous"
    )


def test_many_designs_and_sites_take_one_kernel_call(monkeypatch):
    jobs, run = [], local.Runner.run
    monkeypatch.setattr(local.Runner, "run", lambda self, job: jobs.append(job) or run(self, job))
    fr.sweep(**SSO | {"altitude": range(300, 900), "latitude": range(50)})
    fr.sweep(**SSO | {"latitude": [0, 40], "longitude": range(360)})
    assert [(job.designs, len(job.sites)) for job in jobs] == [(30_000, 0), (2, 360)]


@pytest.mark.parametrize("name", SWEEPS)
def test_the_stored_sweep_runs_again_to_the_same_values(name):
    first = fr.sweep(**SWEEPS[name], title='A "title"\nof two lines')
    Path("again.toml").write_text(first.attrs["sweep"])
    xr.testing.assert_identical(first, fr.sweep_file("again.toml"))


def test_a_long_even_axis_is_stored_as_a_range():
    dataset = fr.sweep(
        **SSO | {"altitude": np.linspace(400, 900, 2200), "latitude": np.arange(0, 1, 0.1)}
    )
    stored = tomllib.loads(dataset.attrs["sweep"])
    assert stored["altitude"] == {"start": 400, "stop": 900, "num": 2200}
    assert stored["latitude"] == {"start": 0, "stop": 0.9, "step": 0.1}


@pytest.mark.parametrize(
    "path", sorted((ROOT / "sweeps").glob("*.toml")), ids=lambda path: path.name
)
def test_shipped_sweeps_run(path):
    values = read_sweep(path, {}).study.given
    thinned = {
        name: axis[:: len(axis) // 3 + 1]
        for name, axis in values.items()
        if isinstance(axis, np.ndarray)
    }
    assert (fr.sweep_file(path, **thinned).status == 0).any()


@pytest.mark.parametrize(
    ("mission", "days"), [("sentinel-2", 10), ("landsat", 16), ("sentinel-1", 12)]
)
def test_missions_match_their_published_revisit(mission, days):
    hours = fr.sweep_file(ROOT / "sweeps" / f"{mission}.toml").max_revisit.sel(latitude=0)
    assert hours.values / 24 == pytest.approx([days, days / 2], abs=1e-4)
