"""Percentiles and first looks, as users meet them: in calls, sweeps, tables, files and pictures."""

import json
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from commands import SSO_FLAGS, run
from designs import SSO, SVALBARD, SWEEPS, TROLL
from figures import texts_in

import fastrevisit as fr

BOTH = ["percentile_wait", "worst_on_time"]
FOUR = SSO | {"altitude": 700, "walker": "4/2/1", "days": 6}
DOWN = {"downlink": [SVALBARD, TROLL]}


def test_a_percentile_adds_its_wait_and_the_worst_share_must_be_named():
    plain = fr.sweep(**FOUR, deadline=6)
    with_percentile = fr.sweep(**FOUR, deadline=6, percentile=90)
    assert [name for name in with_percentile if name not in plain] == ["percentile_wait"]
    assert all(with_percentile[name] == plain[name] for name in plain)
    assert fr.revisit(**FOUR, deadline=6).worst_on_time is None
    named = fr.revisit(**FOUR, deadline=6, metrics="worst_on_time")
    assert 0 < named.worst_on_time < named.on_time and named.percentile_wait is None


@pytest.mark.parametrize("links", [{}, DOWN], ids=["looks", "deliveries"])
@pytest.mark.parametrize(
    "target",
    [{"latitude": 40}, {"latitude": 40, "longitude": 3}, {"region": "lat 40..41 lon 0..3"}],
    ids=["circle", "site", "box"],
)
def test_a_sweep_equals_its_single_calls_and_has_no_value_after_a_loss(target, links):
    design = FOUR | {"latitude": None} | target | links | {"metrics": BOTH}
    axes = {"altitude": [700, 7000], "percentile": [50, 99], "deadline": [2, 8], "lost": [0, 1]}
    dataset = fr.sweep(**design | axes)
    for name in BOTH:
        assert dataset[name].sel(altitude=7000).isnull().all()
        assert dataset[name].sel(lost=1).isnull().all()
        xr.testing.assert_equal(fr.sweep(**design | axes | {"metrics": name})[name], dataset[name])
    for percentile, deadline in product(axes["percentile"], axes["deadline"]):
        where = {"altitude": 700, "percentile": percentile, "deadline": deadline, "lost": 0}
        result = fr.revisit(**design | where)
        assert result.percentile_wait == dataset.percentile_wait.sel(where) < np.inf
        assert result.worst_on_time == dataset.worst_on_time.sel(where) > 0
    after_a_loss = fr.revisit(**design, percentile=90, deadline=8, lost=1)
    assert np.isnan([after_a_loss.percentile_wait, after_a_loss.worst_on_time]).all()


def test_each_row_of_a_table_has_its_own_promise():
    Path("stations.csv").write_text("lat,lon\n78.23,15.39\n")
    Path("offers.csv").write_text(
        "Name;Percentile;Served by;Downlink\n"
        "looks;90%;;\n"
        "soonest;99,5;Soonest;stations.csv\n"
        "once;99,5;First look;stations.csv\n"
        "no promise;;;\n"
    )
    waits = fr.sweep(**FOUR, designs="offers.csv").percentile_wait.values.tolist()
    delivered = FOUR | {"percentile": 99.5, "downlink": "stations.csv"}
    assert waits[:3] == [
        fr.revisit(**FOUR, percentile=90).percentile_wait,
        fr.revisit(**delivered).percentile_wait,
        fr.revisit(**delivered, served_by="first_look").percentile_wait,
    ]
    assert np.isnan(waits[3])


def test_a_file_holds_the_promise_and_its_sweep_gives_it_again():
    first = fr.sweep(**SWEEPS["promises"], output="map.nc").load()
    assert first.percentile_wait.units == "h" and first.percentile.units == "percent"
    assert first.served_by.values.tolist() == ["soonest", "first_look"]
    soonest, first_look = first.percentile_wait.transpose("served_by", ...).values
    assert (first_look >= soonest).all() and (first_look > soonest).any()
    Path("again.toml").write_text(run("info map.nc --sweep").stdout)
    xr.testing.assert_identical(fr.sweep_file("again.toml"), first)


def test_the_command_gives_both_results():
    flags = f"revisit {SSO_FLAGS} --percentile 90 --deadline 24 --metrics worst_on_time"
    expected = fr.revisit(**SSO, percentile=90, deadline=24, metrics="worst_on_time")
    printed = json.loads(run(flags, "--json").stdout)
    assert [printed[name] for name in BOTH] == [getattr(expected, name) for name in BOTH]
    assert f"{expected.percentile_wait:.2f} h" in run(flags).stdout


def test_the_command_sums_up_a_sweep_over_percentiles_by_their_waits():
    printed = run(f"sweep {SSO_FLAGS} --percentile 50,90 -o map.nc").stdout
    assert "percentile_wait" in printed and "max_revisit" not in printed


def test_a_sweep_over_percentiles_draws_the_curve_of_waits():
    dataset = fr.sweep(**FOUR, percentile="5:100:1")
    assert (np.diff(dataset.percentile_wait) >= 0).all()
    figure = fr.plot(dataset)
    curve = figure.axes[0].lines[0]
    assert curve.get_xdata().tolist() == dataset.percentile.values.tolist()
    assert curve.get_ydata().tolist() == dataset.percentile_wait.values.tolist()
    assert "ercentile wait at the worst place" in texts_in(figure)


@pytest.mark.parametrize("metric", BOTH)
def test_a_map_shows_each_places_own_value(metric):
    design = FOUR | {"percentile": 90, "deadline": 6, "metrics": metric}
    places = fr.sweep(**design | {"latitude": [30, 40], "longitude": "0:20:5"})[metric]
    assert places.sel(latitude=30, longitude=15) == getattr(
        fr.revisit(**design | {"latitude": 30, "longitude": 15}), metric
    )
    flags = "map --altitude 700 --inclination sso --half-angle 45 --days 5 --region 30..50"
    flags += f" --latitude-step 2 --metric {metric} -o map.svg"
    assert "that result needs" in run(flags, status=2).stderr
    run(flags, "--deadline", 20, "--percentile", 90)
    assert Path("map.svg").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ({"percentile": "90%"}, {"percentile": 90}),
        ({"percentile": " 99.5 % "}, {"percentile": 99.5}),
        ({"served_by": "first-look"}, {"served_by": "first_look"}),
        ({"served_by": "First Look"}, {"served_by": "first_look"}),
    ],
)
def test_a_promise_may_be_typed_as_a_contract_has_it(typed, clean):
    assert fr.revisit(**FOUR, **DOWN, **typed) == fr.revisit(**FOUR, **DOWN, **clean)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"percentile": 0.95}, "from 1 to 100.*; for 95%, write 95$"),
        ({"percentile": 0.999}, "for 99.9%, write 99.9$"),
        ({"percentile": [50, 0.9]}, "for 90%, write 90$"),
        ({"percentile": 0}, "percentile = 0: .*from 1 to 100[^;]*$"),
        ({"percentile": 101}, "percentile = 101: .*from 1 to 100[^;]*$"),
        ({"percentile": np.nan}, "percentile"),
        ({"metrics": "percentile_wait"}, "that result needs percentile"),
        ({"metrics": "worst_on_time", "percentile": 90}, "that result needs deadline"),
        ({"served_by": "first"}, "served_by = 'first'.*first_look"),
        ({"served_by": "first_look"}, "it needs a downlink"),
        ({"served_by": ["soonest", "first_look"], "uplink": [TROLL]}, "it needs a downlink"),
        ({"served_by": "first_look", "lost": [0, 1]} | DOWN, "lost = 1: it cannot be given with"),
    ],
)
def test_bad_input_names_its_cause(given, message):
    with pytest.raises(fr.InputError, match=message):
        fr.sweep(**FOUR | given)
