"""Sizing for a promise to the worst place, against exhaustive sweeps."""

import re

import numpy as np
import pytest
from commands import run
from designs import SVALBARD, TROLL, UP_TO_SIX
from effort import sized

import fastrevisit as fr

DESIGN = {"altitude": [600, 800], "inclination": "sso", "half_angle": 50, "days": 6}
CIRCLE = {"latitude": 40, "longitude_step": 2}
BOX = {"region": "lat 30..42 lon -5..5", "latitude_step": 1, "longitude_step": 2}
SITES = {"sites": [{"latitude": north, "longitude": 3 * north} for north in range(5, 65, 5)]}
LINKS = {"uplink": [TROLL], "downlink": [SVALBARD, TROLL]}
FIRST = {"downlink": [{"latitude": 45, "longitude": 0}, TROLL], "served_by": "first_look"}


def finer(design):
    return design | {name: value / 5 for name, value in design.items() if name.endswith("_step")}


def meeting(design, name, limit):
    """Whether each pattern meets a limit at each altitude."""
    values = fr.sweep(**design, walker=UP_TO_SIX, metrics=name)[name]
    if "site" in values.dims:
        values = values.min("site") if "on_time" in name else values.max("site")
    return (values >= limit if "on_time" in name else values <= limit).to_series()


def smallest_of(meets):
    designs = meets[meets].reset_index()
    sizes = designs.walker.str.split("/").str[0].astype(int)
    smallest = designs[sizes == sizes.min()]
    return sorted(zip(smallest.walker, smallest.altitude, strict=True))


def found_in(table):
    return sorted(zip(table.walker, table.altitude, strict=True))


@pytest.mark.parametrize(
    ("given", "name", "limit"),
    [
        (CIRCLE | {"percentile": 90}, "percentile_wait", 5),
        (CIRCLE | {"percentile": 100}, "percentile_wait", 6),
        (BOX | {"percentile": 50}, "percentile_wait", 2.5),
        (CIRCLE | {"percentile": 90, "eccentricity": 0.01}, "percentile_wait", 5),
        (BOX | {"percentile": 40, "min_sun_elevation": 0}, "percentile_wait", 4),
        (BOX | LINKS | {"percentile": 90}, "percentile_wait", 7),
        (SITES | {"percentile": 80}, "percentile_wait", 5),
        (CIRCLE | {"deadline": 4}, "worst_on_time", 0.85),
        (BOX | {"deadline": 4}, "worst_on_time", 0.85),
        (BOX | {"deadline": 12, "cloud_cover": 0.3}, "worst_on_time", 0.7),
        (SITES | {"deadline": 6}, "worst_on_time", 0.9),
        (BOX | FIRST, "max_delivery_time", 9),
        (BOX | FIRST | {"percentile": 90}, "percentile_wait", 7),
        (CIRCLE | FIRST | {"deadline": 11}, "always_on_time", 1),
    ],
)
def test_the_answer_is_that_of_exhaustive_sweeps_on_both_sets_of_samples(given, name, limit):
    design = DESIGN | given
    table = fr.smallest_constellation(**design, require={name: limit}, max_satellites=6)
    expected = smallest_of(meeting(design, name, limit) & meeting(finer(design), name, limit))
    assert table.satellites[0] > 1 and found_in(table) == expected
    best = {"walker": table.walker[0], "altitude": table.altitude[0], "metrics": name}
    assert table[name][0] == getattr(fr.revisit(**design | best), name)


@pytest.mark.parametrize(
    ("promise", "name"), [({"percentile": 90}, "percentile_wait"), (FIRST, "max_delivery_time")]
)
def test_a_design_that_fails_between_the_samples_is_passed_over(promise, name):
    design = DESIGN | promise | {"altitude": [600], "half_angle": 40}
    design |= {"region": "lat 20..50 lon 0..30", "latitude_step": 30, "longitude_step": 30}
    waits = fr.sweep(**design, walker=UP_TO_SIX[:8], metrics=name)[name]
    limit = waits.min().item() + 1e-6
    on_samples = meeting(design, name, limit)
    on_both = on_samples & meeting(finer(design), name, limit)
    table = fr.smallest_constellation(**design, require={name: limit}, max_satellites=6)
    assert found_in(table) == smallest_of(on_both) != smallest_of(on_samples)


@pytest.mark.parametrize(
    ("region", "edge"),
    [
        ("45..55", {"latitude": 55}),
        ("lat -55..-45 lon 0..90", {"latitude": -55, "longitude": "0:90:0.2"}),
    ],
)
def test_the_promise_holds_on_an_edge_that_lies_between_even_the_finer_rows(region, edge):
    design = {"altitude": 600, "inclination": 48, "half_angle": 50, "days": 10, "percentile": 90}
    steps = {"latitude_step": 2, "longitude_step": 1}
    assert fr.revisit(**design, **finer(steps), region=region, walker="8/8/1").percentile_wait < 3
    assert fr.sweep(**design, **edge, walker="8/8/1").percentile_wait.max() > 12
    table = fr.smallest_constellation(
        **design, **steps, region=region, require={"percentile_wait": 3}
    )
    assert fr.sweep(**design, **edge, walker=list(table.walker)).percentile_wait.max() <= 3


@pytest.mark.parametrize("seed", range(sized(4, 100)))
def test_both_promises_can_be_required_beside_a_longest_wait(seed):
    random = np.random.default_rng(seed)
    design = DESIGN | BOX | {"inclination": random.uniform(45, 100), "days": random.uniform(3, 90)}
    design |= {"percentile": random.uniform(40, 100), "deadline": random.uniform(3, 8)}
    require = {"percentile_wait": random.uniform(4, 9), "worst_on_time": random.uniform(0.6, 0.95)}
    meets = meeting(design, "max_revisit", 24)
    for name, limit in require.items():
        meets &= meeting(design, name, limit) & meeting(finer(design), name, limit)
    table = fr.smallest_constellation(**design, max_revisit=24, require=require, max_satellites=6)
    assert found_in(table) == smallest_of(meets)


def test_with_no_days_the_promise_holds_wherever_the_track_lies():
    repeating = fr.revisit(repeat="15/1", inclination="sso", latitude=0, swath=1).altitude
    design = {"altitude": [repeating], "inclination": "sso", "half_angle": 45, "percentile": 90}
    site = {"latitude": 40, "longitude": 12}
    require = {"percentile_wait": 13}
    on_its_track = fr.smallest_constellation(**design, **site, require=require, days=1826.25)
    on_any = fr.smallest_constellation(**design, **site, require=require)
    assert on_its_track.satellites[0] < on_any.satellites[0]
    circles = fr.sweep(**design, latitude=40, walker=list(on_any.walker), days=1826.25)
    assert (circles.percentile_wait <= 13).all()


@pytest.mark.parametrize(
    ("promise", "require"),
    [({"percentile": 90}, {"percentile_wait": 3}), ({"deadline": 3}, {"worst_on_time": 0.9})],
)
def test_nights_that_make_too_many_requests_late_rule_out_every_design(promise, require):
    sunlit = {"altitude": 20_000, "inclination": 55, "min_elevation": 0, "min_sun_elevation": 10}
    sunlit |= {"latitude": 50, "longitude": 0, "days": 365}
    table = fr.smallest_constellation(**sunlit, **promise, require=require)
    named = float(
        re.search(r"at least ([\d.]+)% of requests wait over 3 h", table.attrs["reason"])[1]
    )
    always_in_view = fr.revisit(**sunlit, walker="24/3/1", deadline=3)
    assert table.empty and named <= 100 * (1 - always_in_view.on_time) < named + 1


def test_the_cloudiest_site_limits_the_worst_share():
    sites = [{"lat": 40, "lon": 0, "cloud_cover": cover} for cover in (0.1, 0.1, 0.6)]
    design = DESIGN | {"sites": sites, "deadline": 12, "days": 20.5}
    with pytest.raises(
        fr.InputError, match="worst_on_time = 0.6: .*no constellation exceeds 0.526"
    ):
        fr.smallest_constellation(**design, require={"worst_on_time": 0.6})
    assert not fr.smallest_constellation(**design, require={"on_time": 0.6}).empty


def test_the_promise_must_hold_at_every_percentile_given():
    question = DESIGN | CIRCLE | {"require": {"percentile_wait": 4}}
    lowest, highest, both = (
        fr.smallest_constellation(**question, percentile=given) for given in (50, 90, [50, 90])
    )
    assert both.equals(highest) and highest.satellites[0] > lowest.satellites[0]


def test_neither_result_can_be_required_after_a_loss():
    with pytest.raises(fr.InputError, match="percentile_wait.*lost"):
        fr.smallest_constellation(
            **DESIGN, **CIRCLE, percentile=90, lost=1, require={"percentile_wait": 5}
        )


@pytest.mark.parametrize(
    ("given", "notice"),
    [
        ({"latitude": [10, 40]}, "percentile_wait is met at the latitudes given"),
        ({"require": None, "max_revisit": 12}, "percentile changes nothing here"),
        ({"cloud_cover": 0.5, "deadline": 12}, "clouds do not change percentile_wait"),
    ],
)
def test_a_notice_says_when_a_question_does_not_ask_what_it_seems_to(given, notice, caplog):
    question = DESIGN | CIRCLE | {"percentile": 90, "require": {"percentile_wait": 12}}
    fr.smallest_constellation(**question)
    assert not caplog.text
    fr.smallest_constellation(**question | given)
    assert notice in caplog.text


def test_the_command_sizes_for_a_first_look_and_says_nothing_of_a_loss(tmp_path):
    (tmp_path / "stations.csv").write_text("lat,lon\n78,15\n")
    flags = "size --altitude 800 --inclination sso --half-angle 50 --latitude 40 --days 4"
    flags += " --served-by first_look --percentile 90 --require percentile_wait=6"
    printed = run(flags, "--downlink", tmp_path / "stations.csv").stdout
    assert "percentile_wait" in printed and "--lost" not in printed
