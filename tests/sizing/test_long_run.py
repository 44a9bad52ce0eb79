"""With no `days`, an answer holds for five years, wherever in longitude its track lies."""

import numpy as np
import pytest
from commands import run
from designs import SVALBARD
from element_sets import satrec

import fastrevisit as fr

FIVE_YEARS = 1826.25
ORBITS = {"altitude": "450:650:5", "inclination": [55, 70, 97.5]}
FLUKES = [
    (6, {"latitude": 34.07, "longitude": 88.63, "half_angle": 30}, ("4/4/1", 560)),
    (12, {"region": "Qatar", "half_angle": 45}, ("2/2/1", 520)),
    (48, {"region": "Rwanda", "half_angle": 20}, ("2/1/0", 580)),
]
# At the same local time, each of these lays the track 3.5 degrees further west than the last.
STARTS = [f"2026-03-20T{12 + minutes // 60}:{minutes % 60:02}" for minutes in range(0, 98, 14)]


def designs_in(table):
    return table[[name for name in ("walker", "altitude", "inclination") if name in table]]


def in_five_years(table, metrics="max_revisit", **question):
    return fr.sweep(designs=designs_in(table), **question, days=FIVE_YEARS, metrics=metrics)


def worst(results):
    return results.max([name for name in results.dims if name != "design"]).values


def patterns(most):
    sizes = [(t, p) for t in range(1, most + 1) for p in range(1, t + 1) if t % p == 0]
    return [f"{t}/{p}/{f}" for t, p in sizes for f in range(p)]


def on_the_daily_repeat():
    """An orbit that is given by its altitude, and whose track happens to stand still."""
    view = {"inclination": "sso", "latitude": 0, "half_angle": 45}
    return {"altitude": fr.revisit(repeat="15/1", **view).altitude, "inclination": "sso"}


@pytest.mark.parametrize(("limit", "question", "fluke"), FLUKES)
def test_a_track_that_lingers_for_a_spring_is_no_answer(limit, question, fluke):
    for_a_spring = fr.smallest_constellation(max_revisit=limit, **ORBITS, **question, days=60)
    assert (for_a_spring.walker[0], for_a_spring.altitude[0]) == fluke
    assert in_five_years(for_a_spring[:1], **question).max_revisit > 700

    found = fr.smallest_constellation(max_revisit=limit, **ORBITS, **question)
    waits = in_five_years(found, **question).max_revisit.values
    assert found.attrs["days"] == FIVE_YEARS and found.max_revisit.is_monotonic_increasing
    assert found.max_revisit.values == pytest.approx(waits) and waits.max() <= limit


@pytest.mark.parametrize("seed", range(12))
def test_seeded_sites_get_the_smallest_designs_that_hold_on_their_circles(seed):
    random = np.random.default_rng(seed)
    limit = random.choice([6, 12, 24, 48])
    circle = {"latitude": random.uniform(-55, 55), "half_angle": random.uniform(20, 45)}
    site = circle | {"longitude": random.uniform(-180, 180)}
    found = fr.smallest_constellation(max_revisit=limit, **ORBITS, **site)
    assert worst(in_five_years(found, **site, start=STARTS).max_revisit).max() <= limit

    walkers = patterns(found.satellites[0])
    swept = fr.sweep(**ORBITS, **circle, walker=walkers, metrics="max_revisit").max_revisit
    meeting = swept.to_series().loc[lambda hours: hours <= limit].reset_index()
    assert sorted(designs_in(found).values.tolist()) == sorted(designs_in(meeting).values.tolist())


@pytest.mark.parametrize(
    "changes",
    [
        {"latitude": None, "longitude": None, "sites": [SVALBARD | {"latitude": 45}]},
        {"latitude": None, "longitude": None, "region": "Qatar", "method": "grid"},
        {"eccentricity": 0.0005},
        {"min_sun_elevation": 5, "ltdn": "10:30"},
        {"altitude_error": 0.001, "draw": range(2)},
        {"phase_error": 5, "draw": range(2)},
        {"min_duration": 20},
        {"lost": 1},
    ],
    ids=str,
)
def test_a_track_that_stands_still_must_serve_from_any_longitude(changes):
    question = {"latitude": 25, "longitude": 51, "half_angle": 45} | changes
    question |= {"longitude_step": 1} | on_the_daily_repeat()
    found = fr.smallest_constellation(max_revisit=49, **question)
    assert worst(in_five_years(found, **question, start=STARTS).max_revisit).max() <= 49
    as_given = worst(in_five_years(found, **question).max_revisit)
    assert found.max_revisit.values == pytest.approx(as_given)


def test_a_repeat_cycle_may_stay_over_its_target():
    site = {"latitude": 0, "longitude": 0, "half_angle": 10}
    by_cycle = fr.smallest_constellation(max_revisit=24, repeat="15/1", inclination="sso", **site)
    by_altitude = fr.smallest_constellation(max_revisit=24, **on_the_daily_repeat(), **site)
    assert by_cycle.satellites[0] == 1 and by_altitude.satellites[0] > 4
    assert by_cycle.attrs["days"] == FIVE_YEARS


def test_the_latitudes_between_the_parts_of_a_region_do_not_count():
    design = {"walker": "72/72/34", "altitude": 775, "inclination": 65, "half_angle": 20}
    assert fr.revisit(**design, region="0..10").max_revisit > 15
    parts = "((0 0,1 0,1 0.01,0 0.01,0 0)),((5 10,6 10,6 10.01,5 10.01,5 10))"
    question = design | {"walker": "delta", "region": f"MULTIPOLYGON ({parts})"}
    assert fr.smallest_constellation(max_revisit=1, **question).satellites[0] <= 72


@pytest.mark.parametrize(
    ("require", "more"),
    [
        ({"mean_revisit": 13}, {}),
        ({"mean_response_time": 12}, {}),
        ({"p95_revisit": 25}, {}),
        ({"time_to_full_coverage": 25}, {}),
        ({"time_to_full_coverage": 25}, {"eccentricity": 0.0001, "longitude_step": 1}),
        ({"accesses_per_day": 1.5}, {}),
        ({"on_time": 0.9}, {"deadline": 24}),
        ({"always_on_time": 1}, {"deadline": 25}),
        ({"on_time": 0.6}, {"deadline": 24, "cloud_cover": 0.3}),
        ({"max_delivery_time": 30}, {"downlink": [SVALBARD]}),
        ({"mean_delivery_time": 14}, {"downlink": [SVALBARD]}),
        ({"always_on_time": 1}, {"deadline": 30, "uplink": [SVALBARD]}),
    ],
    ids=str,
)
def test_every_requirement_holds_in_the_long_run(require, more):
    question = on_the_daily_repeat() | more | {"latitude": 0, "longitude": 0, "half_angle": 30}
    ((name, limit),) = require.items()
    found = fr.smallest_constellation(require=require, **question)
    for_a_spring = fr.smallest_constellation(require=require, **question, days=60)
    assert for_a_spring.satellites[0] < found.satellites[0]

    results = in_five_years(found, [name, "max_revisit"], **question, start=STARTS)
    holds = results[name] <= limit if results[name].units == "h" else results[name] >= limit
    assert holds.all()
    for column in (name, "max_revisit"):
        assert found[column].values == pytest.approx(results[column].isel(start=0).values)


def test_satellites_that_drift_apart_hold_in_every_draw():
    question = {"latitude": 40, "longitude": -3, "half_angle": 45, "longitude_step": 5}
    question |= {"altitude": 700, "inclination": 45, "altitude_error": 1, "draw": range(3)}
    for_a_spring = fr.smallest_constellation(max_revisit=7.5, **question, days=60)
    assert worst(in_five_years(for_a_spring, **question).max_revisit).max() > 7.5
    found = fr.smallest_constellation(max_revisit=7.5, **question)
    waits = worst(in_five_years(found, **question).max_revisit)
    assert found.max_revisit.values == pytest.approx(waits) and waits.max() <= 7.5


def test_sets_alongside_are_maintained():
    question = {"latitude": 40, "longitude": 3, "half_angle": 45, "longitude_step": 5}
    question |= {"altitude": 700, "inclination": 45, "alongside": [satrec("heavy drag")]}
    found = fr.smallest_constellation(max_revisit=24, **question)
    waits = in_five_years(found, **question, drag="off").max_revisit.values
    assert found.max_revisit.values == pytest.approx(waits)


@pytest.mark.parametrize("trade", [True, "planes"])
def test_trades_hold_too(trade):
    limit, question, _ = FLUKES[1]
    table = fr.smallest_constellation(
        max_revisit=limit, trade=trade, max_satellites=5, **ORBITS, **question
    )
    meeting = table[table.max_revisit <= limit]
    waits = in_five_years(meeting, **question).max_revisit.values
    assert meeting.satellites.min() == 3 and meeting.max_revisit.values == pytest.approx(waits)


def test_the_closest_design_does_not_seem_to_pass():
    question = on_the_daily_repeat() | {"latitude": 30, "longitude": 0, "half_angle": 55}
    table = fr.smallest_constellation(max_revisit=13, max_satellites=1, **question)
    assert fr.revisit(**question, days=FIVE_YEARS).max_revisit < 13
    assert table.empty and table.attrs["closest"]["max_revisit"] > 13


@pytest.mark.parametrize("days", [None, 60])
def test_the_margin_holds_on_the_repeating_orbits_inside_it(days):
    view = {"inclination": "sso", "latitude": 0, "swath": 165, "passes": "descending", "days": days}
    on_repeat = fr.revisit(**view, repeat="233/16")
    top = on_repeat.altitude + 0.125
    steps = fr.sweep(**view, altitude=[top - 0.25, top]).max_revisit
    assert on_repeat.max_revisit == np.inf and steps.max() <= 800

    found = fr.smallest_constellation(max_revisit=800, altitude=top, altitude_margin=0.25, **view)
    waits = fr.sweep(designs=designs_in(found), **view, repeat="233/16").max_revisit
    assert found.satellites[0] > 1 and (waits <= found.max_revisit.values + 1e-9).all()


def test_a_longer_window_that_is_tried_in_stages_equals_an_exhaustive_sweep():
    question = {"altitude": [600, 620, 640], "inclination": 60, "latitude": 30, "half_angle": 45}
    question |= {"longitude": 3, "min_duration": 90, "days": 800}
    found = fr.smallest_constellation(max_revisit=40, **question)
    swept = fr.sweep(**question, walker=patterns(4), metrics="max_revisit").max_revisit
    meeting = swept.sel(walker=patterns(found.satellites[0])).to_series().loc[lambda h: h <= 40]
    assert found.set_index(["walker", "altitude"]).max_revisit.to_dict() == meeting.to_dict()

    trade = fr.smallest_constellation(trade=True, max_satellites=4, **question)
    sizes = [int(walker.split("/")[0]) for walker in swept.walker.values]
    best = swept.min("altitude").to_series().groupby(sizes).min()
    assert trade.max_revisit.tolist() == best.tolist()


def test_the_command_names_the_window_and_the_worst_place(tmp_path):
    orbit = {"altitude": 700, "inclination": 45, "half_angle": 45}
    flags = "size --max-revisit 12 --altitude 700 --inclination 45 --half-angle 45"
    printed = run(f"{flags} --region Spain").stdout
    walker = printed.splitlines()[1].split()[0]
    result = fr.revisit(**orbit, walker=walker, region="Spain", days=FIVE_YEARS)
    assert "tried for 1826.25 days, wherever in longitude" in printed
    assert f"{walker} waits longest at {result.worst_latitude:.2f} N " in printed

    (tmp_path / "sites.csv").write_text("name,lat,lon\nOviedo,43.4,-5.8\nQuito,-0.2,-78.5\n")
    printed = run(f"{flags} --sites sites.csv --days 30").stdout
    assert "longest at Quito (0.20 S 78.50 W)." in printed and "tried for 30 days." in printed


def test_a_trades_picture_names_the_window(tmp_path):
    flags = "--altitude 700 --inclination 45 --half-angle 45 --latitude 30"
    run(f"size --trade --max-satellites 2 {flags} --plot trade.svg")
    assert "1826.25 days" in (tmp_path / "trade.svg").read_text("utf-8")
