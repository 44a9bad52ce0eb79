"""Estimates and the size of blocks. Made-up costs stand in for the clock."""

from math import inf

import numpy as np
import pytest
import xarray as xr
from designs import ENDLESS, SSO, SWEEPS, TABLES

import fastrevisit as fr
from fastrevisit.api import sweeps
from fastrevisit.kernels.runtime.records import FIELD
from fastrevisit.planner.jobs.assembly import fields_of
from fastrevisit.planner.sweeps.plan import BLOCK_SECONDS, Plan
from fastrevisit.runners.local import Runner
from fastrevisit.runners.waiting.abandoning import abandoned_when
from fastrevisit.solving import stopwatch
from fastrevisit.solving.blocks import run_block
from fastrevisit.solving.estimate import estimate, with_timed_blocks
from fastrevisit.study.sweepfile import make_sweep

YEAR = SSO | {"days": 365}
BY_DAY = YEAR | {
    "altitude": "400:700:2",
    "half_angle": "15:45:5",
    "walker": ["2/1/0", "4/1/0", "12/1/0"],
    "min_sun_elevation": 10,
    "latitude": None,
    "region": "France",
}
ON_GRID = YEAR | {"altitude": "400:900:1", "method": "grid"}
ONE_DEAR_ROW = [{"walker": "1/1/0"}] * 5000 + [{"walker": "50000/100/1"}]


def column(block, name):
    jobs = [part.job for part in block.parts]
    return np.concatenate([fields_of(job, np.arange(job.designs))[:, FIELD[name]] for job in jobs])


def by_passes(seconds):
    return lambda block: seconds * (column(block, "satellites") * column(block, "days")).sum()


def by_designs(seconds):
    return lambda block: seconds * len(column(block, "days"))


def by_orbits(block):
    return 0.05 * len(set(column(block, "altitude"))) + by_designs(1e-3)(block)


@pytest.fixture
def charge(monkeypatch):
    """Sets what a block costs, and returns the list of what each trial has spent."""

    def set_cost(cost):
        spent = []

        def run_for(block, limit):
            seconds = 2e-4 + cost(block)
            spent.append(min(seconds, limit))
            return seconds

        monkeypatch.setattr(stopwatch, "_run_for", run_for)
        return spent

    return set_cost


def block_seconds(plan, cost):
    return np.array([cost(plan.block(index)) for index in range(plan.blocks)])


@pytest.mark.parametrize(
    ("keywords", "cost"),
    [
        (BY_DAY, by_passes(1e-5)),
        (YEAR | {"altitude": "400:900:0.1", "latitude": "0:50:5"}, by_designs(1e-6)),
        (ON_GRID | {"altitude": "400:900:25", "latitude": "0:60:2"}, by_orbits),
        (ON_GRID | {"altitude": [500, 600], "days": [1, 2, 3, 4, 5, 3650]}, by_passes(1e-2)),
        (YEAR | {"walker": "5000/50/1", "method": "grid"}, by_passes(1e-3)),
        (YEAR | {"altitude": [500, 600, 700]}, by_designs(1.0)),
        (YEAR | {"designs": ONE_DEAR_ROW}, by_passes(1e-6)),
        (YEAR | {"latitude": "0:60:0.1", "longitude": "0:359:1"}, by_designs(0.01)),
    ],
    ids=[
        "far below the guess",
        "quick designs",
        "shared work",
        "one long window",
        "half an hour for one design",
        "slow in any window",
        "one dear row",
        "a map",
    ],
)
def test_an_estimate_is_near_and_soon_made(keywords, cost, charge):
    spent = charge(cost)
    plan, seconds = estimate(Plan(make_sweep(keywords)), threads=1)
    assert 1 / 2 < seconds / block_seconds(plan, cost).sum() < 2
    assert sum(spent) < 8


@pytest.mark.parametrize(
    ("keywords", "cost"),
    [(BY_DAY, by_passes(1e-5)), (ON_GRID | {"walker": "24/4/1"}, by_designs(1.0))],
    ids=["quicker than the guess", "slower than the guess"],
)
def test_blocks_take_seconds_and_cost_little_to_size(keywords, cost, charge):
    spent = charge(cost)
    seconds = block_seconds(with_timed_blocks(Plan(make_sweep(keywords))), cost)
    assert BLOCK_SECONDS / 4 < seconds.max() < 2 * BLOCK_SECONDS
    assert sum(spent) < seconds.sum() / 10


@pytest.mark.parametrize(
    "axes",
    [
        {"altitude": "400:900:1"},
        {"altitude": "400:900:1", "min_sun_elevation": 10},
        {"altitude": "400:900:0.01", "latitude": "0:50:5"},
    ],
    ids=["a small sweep", "a few blocks", "quick designs"],
)
def test_a_sweep_with_little_to_gain_is_not_timed(axes, charge):
    spent = charge(by_designs(1.0))
    with_timed_blocks(Plan(make_sweep(YEAR | axes)))
    assert spent == []


def test_a_sweep_resumes_in_its_own_blocks_at_another_speed(charge, monkeypatch):
    keywords = BY_DAY | {"altitude": "400:700:30", "walker": "2/1/0", "days": 60}
    pack, computed = sweeps.pack, []

    def stop_at_the_third(block, cells):
        computed.append(block.number)
        if computed == [0, 1, 2]:
            raise KeyboardInterrupt
        return pack(block, cells)

    monkeypatch.setattr(sweeps, "pack", stop_at_the_third)
    charge(by_designs(BLOCK_SECONDS / 15))
    with pytest.raises(KeyboardInterrupt):
        fr.sweep(**keywords, output="map.nc", threads=1)
    spent = charge(by_designs(1e-6))
    with fr.sweep(**keywords, output="map.nc", threads=2) as resumed:
        assert computed == [0, 1, 2, 2, 3, 4, 5, 6] and spent == []
        xr.testing.assert_identical(resumed, fr.sweep(**keywords))


@pytest.mark.parametrize(
    "keywords",
    [SWEEPS["regions"], SWEEPS["sites"], SWEEPS["stations"], TABLES["a crossed table"]],
    ids=["regions", "sites", "stations", "a table"],
)
def test_real_trials_run_for_any_kind_of_sweep(keywords):
    _, seconds = estimate(Plan(make_sweep(keywords)), threads=None)
    assert 0 < seconds < inf


@pytest.mark.parametrize("days", [40, np.array([40, 80])], ids=["fixed", "an axis"])
def test_a_shortened_block_is_that_of_a_shorter_window(days):
    def block_of(days):
        return Plan(make_sweep(SSO | {"altitude": [500, 600], "days": days})).block(0)

    shortened = run_block(Runner(1), stopwatch._shortened(block_of(days), 0.25))
    expected = run_block(Runner(1), block_of(days / 4))
    assert shortened["mean_revisit"].tolist() == expected["mean_revisit"].tolist()


def test_a_trial_of_hours_is_stopped_at_its_limit():
    block = Plan(make_sweep(ENDLESS)).block(0)
    assert stopwatch.Stopwatch().seconds_within(block, 0.05) > 1
    with abandoned_when(lambda: True), pytest.raises(InterruptedError):
        stopwatch.Stopwatch().seconds_within(block, 3600)
