"""Sizing for losses, errors, launches, several regions and other results, against whole sweeps."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from commands import run

import fastrevisit as fr

ORBITS = {"altitude": [800, 1500], "inclination": [55, 85], "half_angle": 50, "days": 4}
CIRCLES = ORBITS | {"latitude": [0, 40]}
FLAGS = "--altitude 800,1500 --inclination 55,85 --half-angle 50 --days 4"
DESIGN = ["walker", "altitude", "inclination"]
REGIONS = ["0..20", "lat 45..50 lon 0..10"]
MINUTE = 1 / 60
# For 4 h, a star of eight will do, and the smallest delta has nine.
STARRY = {"altitude": 800, "inclination": 98, "half_angle": 50, "region": "0..60"}


def patterns(most, families=("",)):
    return [
        f"{t}/{p}/{f}{family}"
        for t in range(1, most + 1)
        for p in range(1, t + 1)
        if t % p == 0
        for f in range(p)
        for family in families
        if p > 1 or not family
    ]


def exhaustive(most, families=("",), metrics="max_revisit", **axes):
    """Each design's worst results over every other axis."""
    swept = fr.sweep(**axes, walker=patterns(most, families), metrics=metrics)
    others = [name for name in swept.status.dims if name not in DESIGN]
    columns = {}
    for name in metrics.split(","):
        worst = swept[name].max if swept[name].units == "h" else swept[name].min
        columns[name] = worst(others, skipna=False).to_series()
    table = pd.DataFrame(columns).reset_index()
    parts = table.walker.str.split("/")
    return table.assign(satellites=parts.str[0].astype(int), planes=parts.str[1].astype(int))


def assert_are_the_smallest(found, meeting, tolerance=1e-9):
    """`meeting` has every design that meets the requirement, up to the size that was found."""
    both = found.merge(meeting, on=DESIGN, suffixes=("", "_swept"))
    assert 0 < len(found) == len(meeting) == len(both)
    for name in set(found) & set(meeting) - set(DESIGN):
        assert both[name].values == pytest.approx(both[f"{name}_swept"].values, abs=tolerance)


@pytest.mark.parametrize(
    "changes",
    [
        {"lost": 1},
        {"lost": [0, 2]},
        {"lost": 1, "longitude": [0, 100]},
        {"lost": 1, "min_sun_elevation": -75, "longitude_step": 3},
        {"lost": 1, "alongside": [{"altitude": 700, "inclination": 98}], "longitude_step": 3},
        {"phase_error": 60, "draw": range(6)},
        {"phase_error": 20, "draw": 7},
        {"altitude_error": 15, "draw": range(3), "longitude_step": 5},
        {"phase_error": 30, "draw": range(3), "lost": 1},
    ],
    ids=str,
)
def test_losses_and_draws_are_requirements(changes):
    found = fr.smallest_constellation(max_revisit=6, walker="any", **CIRCLES, **changes)
    swept = exhaustive(found.satellites[0], ("", " star"), **CIRCLES, **changes)
    assert list(found) == [*DESIGN[:1], "satellites", "planes", *DESIGN[1:], "max_revisit"]
    assert_are_the_smallest(found, swept.query("max_revisit <= 6"))


@pytest.mark.parametrize("region", REGIONS)
def test_a_loss_over_a_region(region):
    found = fr.smallest_constellation(max_revisit=5, lost=1, region=region, **ORBITS)
    swept = exhaustive(found.satellites[0], lost=1, region=region, **ORBITS)
    assert_are_the_smallest(found, swept.query("max_revisit <= 5"), MINUTE)


def test_an_error_with_no_draw_must_hold_in_twenty(caplog):
    found = fr.smallest_constellation(max_revisit=6, phase_error=180, **CIRCLES)
    swept = exhaustive(found.satellites[0], phase_error=180, draw=range(20), **CIRCLES)
    assert_are_the_smallest(found, swept.query("max_revisit <= 6"))
    assert "one draw of many" not in caplog.text


def test_the_margin_holds_in_every_draw():
    loose = CIRCLES | {"phase_error": 40, "draw": range(5)}
    best = fr.smallest_constellation(max_revisit=6, altitude_margin=3, **loose).iloc[0]
    decaying = {"altitude": best.altitude - np.arange(0, 3.1, 0.25)}
    design = loose | decaying | {"walker": best.walker, "inclination": best.inclination}
    assert fr.sweep(**design).max_revisit.max() == pytest.approx(best.max_revisit)


@pytest.mark.parametrize("most_planes", [1, 2])
def test_max_planes(most_planes):
    found = fr.smallest_constellation(max_revisit=10, max_planes=most_planes, **CIRCLES)
    swept = exhaustive(found.satellites[0], **CIRCLES)
    assert_are_the_smallest(found, swept.query(f"max_revisit <= 10 and planes <= {most_planes}"))


@pytest.mark.parametrize(("walker", "families"), [("delta", ("",)), ("any", ("", " star"))])
def test_the_trade_of_planes(walker, families):
    question = {"max_revisit": 2, "max_satellites": 24, "walker": walker}
    trade = fr.smallest_constellation(trade="planes", **question, **CIRCLES)
    meeting = exhaustive(24, families, **CIRCLES).query("max_revisit <= 2")
    best = meeting.sort_values(["planes", "satellites", "max_revisit"]).drop_duplicates("planes")
    expected = best[best.satellites < best.satellites.cummin().shift(fill_value=99)]
    columns = ["planes", "satellites", "max_revisit"]
    assert len(trade) > 1 and trade[columns].values.tolist() == expected[columns].values.tolist()


def test_the_trade_of_satellites_keeps_to_the_other_requirements():
    limits = {"lost": 1, "max_planes": 3, "walker": "any", "max_satellites": 8}
    trade = fr.smallest_constellation(trade=True, **limits, **CIRCLES)
    swept = exhaustive(8, ("", " star"), lost=1, **CIRCLES).query("planes <= 3")
    assert trade.max_revisit.tolist() == swept.groupby("satellites").max_revisit.min().tolist()


@pytest.mark.parametrize("limits", [4, [9, 3], [3, 9]], ids=str)
def test_several_regions(limits):
    found = fr.smallest_constellation(max_revisit=limits, region=REGIONS, **ORBITS)
    low, high = (exhaustive(found.satellites[0], region=each, **ORBITS) for each in REGIONS)
    waits = np.column_stack([low.max_revisit, high.max_revisit])
    swept = low.assign(max_revisit=waits.max(axis=1))
    for region, column in zip(REGIONS, waits.T, strict=True):
        swept[f"max_revisit in {region}"] = column
    assert_are_the_smallest(found, swept[(waits <= limits).all(axis=1)], MINUTE)
    assert found.max_revisit.is_monotonic_increasing
    assert (f"max_revisit in {REGIONS[1]}" in found) == (limits != 4)


@pytest.mark.parametrize(
    ("max_revisit", "require", "changes"),
    [
        (None, {"mean_revisit": 2}, {}),
        (5, {"mean_revisit": 1.2, "time_in_view": 0.05}, {}),
        (None, {"accesses_per_day": 14, "p95_revisit": 6}, {"longitude": [0, 50]}),
        (None, {"coverage": 0.5}, {"days": 0.05}),
        (None, {"mean_revisit": 2}, {"phase_error": 90, "draw": range(5)}),
        (8, {"mean_revisit": 2}, {"latitude": None, "region": REGIONS, "latitude_step": 2}),
    ],
)
def test_other_results_can_be_required(max_revisit, require, changes):
    axes = CIRCLES | changes
    found = fr.smallest_constellation(max_revisit=max_revisit, require=require, **axes)
    swept = exhaustive(found.satellites[0], metrics=",".join(["max_revisit", *require]), **axes)
    for name, limit in require.items():
        swept = swept.query(f"{name} {'<=' if name.endswith('revisit') else '>='} {limit}")
    swept = swept[swept.max_revisit <= (max_revisit or np.inf)]
    assert_are_the_smallest(found, swept, MINUTE if "region" in changes else 1e-9)
    if max_revisit is None:
        first = next(iter(require))
        best_first = found[first] if first.endswith("revisit") else -found[first]
        assert best_first.is_monotonic_increasing


def test_a_required_result_over_sites_is_that_of_a_single_call():
    sites = [{"lat": 0, "lon": 0}, {"lat": 50, "lon": 20}]
    best = fr.smallest_constellation(require={"mean_revisit": 2}, sites=sites, **ORBITS).iloc[0]
    design = ORBITS | best[DESIGN].to_dict()
    assert best.mean_revisit == fr.revisit(**design, sites=sites).mean_revisit <= 2


def test_the_closest_design_shows_the_required_results():
    nothing = fr.smallest_constellation(require={"time_in_view": 0.9}, max_satellites=3, **CIRCLES)
    assert nothing.empty and 0 < nothing.attrs["closest"]["time_in_view"] < 0.9


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"max_revisit": None}, "max_revisit is required"),
        ({"max_revisit": None, "trade": "planes"}, "max_revisit is required"),
        ({"max_revisit": [2, 3]}, "one for each different region"),
        ({"max_planes": 0}, "max_planes = 0"),
        ({"trade": "plane"}, "satellites, planes"),
        ({"lost": -1}, "lost = -1"),
        ({"lost": [0, 1], "min_in_view": 2}, "min_in_view"),
        ({"altitude_error": 701}, "at least 100 km"),
        ({"altitude_error": 600, "altitude_margin": 101}, "from 0 to 100 km"),
        ({"require": {"mean_revist": 3}}, "mean_revisit"),
        ({"require": {"coverage": 95}}, "write 0.95"),
        ({"require": {"mean_revisit": -1}}, "0 or more"),
        ({"require": {"max_revisit": 3}}, "twice"),
        ({"require": {"mean_revisit": 3}, "lost": 1}, "no value with satellites lost"),
        ({"require": 3}, "must map results"),
        ({"require": "mean_revisit"}, "must map results"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(fr.InputError, match=message):
        fr.smallest_constellation(**CIRCLES | {"max_revisit": 6} | changes)


def test_the_command_says_what_a_loss_costs_and_when_a_star_needs_fewer():
    delta = fr.smallest_constellation(max_revisit=4, **STARRY).iloc[0]
    star = fr.smallest_constellation(max_revisit=4, walker="any", **STARRY).iloc[0]
    after_loss = fr.revisit(**STARRY, walker=delta.walker, lost=1).max_revisit
    assert star.satellites < delta.satellites

    flags = "size --max-revisit 4 " + " ".join(f"--{name}={v}" for name, v in STARRY.items())
    flags = flags.replace("_", "-")
    printed = run(flags).stdout
    assert f"After one loss, {delta.walker} waits {after_loss:.3f} h" in printed
    assert f"A star needs fewer: {star.walker}" in printed
    assert "A star" not in run(f"{flags} --walker any").stdout
    assert "A star meets it" in run(f"{flags} --max-satellites {star.satellites}", status=1).stdout
    as_json = run(f"{flags} --json")
    assert json.loads(as_json.stdout)[0]["walker"] == delta.walker and "A star" in as_json.stderr


@pytest.mark.parametrize("trade", ["", "--trade planes"])
def test_the_command_says_when_every_satellite_would_be_lost(trade):
    printed = run(f"size {FLAGS} --latitude 40 --max-revisit 6 --lost 200 {trade}", status=1).stdout
    assert "With 200 lost, none is left" in printed


def test_a_pattern_may_be_lost_whole_only_if_others_fly_alongside():
    question = CIRCLES | {"max_revisit": 48, "lost": 2, "max_satellites": 3, "trade": True}
    alone = fr.smallest_constellation(**question)
    assert np.isfinite(alone.max_revisit).tolist() == [False, False, True]

    others = [{"altitude": altitude, "inclination": 98} for altitude in (900, 1000)]
    helped = fr.smallest_constellation(**question, alongside=others, longitude_step=10)
    assert np.isfinite(helped.max_revisit).all()


def test_the_command_suggests_lost_only_where_it_would_be_taken():
    words = f"size {FLAGS} --latitude 40 --max-revisit 6"
    assert "give --lost 1" in run(words).stdout
    with_a_mean = run(f"{words} --require mean_revisit=3").stdout
    assert "After one loss" in with_a_mean and "--lost" not in with_a_mean


def test_the_command_takes_regions_requirements_and_trades():
    words = f"size {FLAGS} --region 0..20 --region 45..50 --latitude-step 5 --max-revisit 9,3"
    run(f"{words} --require mean_revisit=2 --max-planes 4 --trade planes -o planes.csv")
    expected = fr.smallest_constellation(
        **ORBITS,
        region=["0..20", "45..50"],
        latitude_step=5,
        max_revisit=[9, 3],
        require={"mean_revisit": 2},
        max_planes=4,
        trade="planes",
    )
    pd.testing.assert_frame_equal(pd.read_csv("planes.csv"), expected, check_dtype=False)
    assert Path("planes.png").exists()


def test_a_sweep_file_may_still_follow_the_trade_flag():
    Path("study.toml").write_text("altitude = 800\ninclination = 85\nhalf_angle = 50\nlatitude = 0")
    assert "1/1/0" in run("size --trade study.toml --max-satellites 2").stdout


@pytest.mark.parametrize(("name", "hours"), [("p95_revisit", 2.0), ("median_revisit", 0.7)])
def test_a_required_percentile_keeps_just_the_designs_that_have_it(name, hours):
    study = {"region": "lat 38..40 lon -5..5", "latitude_step": 1, "half_angle": 45, "days": 30}
    study |= {"altitude": [600, 700], "inclination": [40, 45, 60]}
    table = fr.smallest_constellation(**study, require={name: hours})
    size = table.satellites[0]
    patterns = [
        f"{total}/{planes}/{phasing}"
        for total in range(1, size + 1)
        for planes in range(1, total + 1)
        if total % planes == 0
        for phasing in range(planes)
    ]
    swept = fr.sweep(**study, walker=patterns, metrics=name)[name].to_series()
    assert sorted(table[name]) == pytest.approx(sorted(swept[swept <= hours]))


def test_one_long_gap_among_a_few_does_not_rule_out_a_percentile():
    study = {"sites": [{"latitude": 40, "longitude": 0}], "altitude": 800, "inclination": 60}
    study |= {"min_elevation": 5, "days": 1.2}
    alone = fr.revisit(**study, metrics="p95_revisit")
    assert alone.p95_revisit < 0.9 * alone.max_revisit
    table = fr.smallest_constellation(**study, require={"p95_revisit": 1.01 * alone.p95_revisit})
    assert table.satellites[0] == 1
