"""Sizing for a region or for sites, against an exhaustive sweep."""

import numpy as np
import pytest
from commands import run

import fastrevisit as fr

ORBITS = {"altitude": [700, 1500], "inclination": [55, 70, 98], "half_angle": 40, "days": 5}
BOX = {"region": "lat 10..50 lon 170..-160", "latitude_step": 2, "longitude_step": 2}
SITES = {
    "sites": [
        {"lat": 5.3 * n - 30, "lon": 25.0 * n - 170, "min_elevation": 4 * n} for n in range(13)
    ]
}
ISLANDS = {"region": {"wkt": "MULTIPOLYGON (((0 5,4 9,1 12,0 5)),((30 40,33 41,31 44,30 40)))"}}
TARGETS = pytest.mark.parametrize(
    "target",
    [{"region": "-10..55"}, BOX, SITES, ISLANDS, ISLANDS | {"eccentricity": 0.001}],
    ids=["band", "box", "sites", "islands", "islands on the grid"],
)
FOOLED = {"altitude": 775, "inclination": 65, "half_angle": 20, "max_revisit": 1}


def exhaustive(most, **axes):
    patterns = [
        f"{t}/{p}/{f}"
        for t in range(1, most + 1)
        for p in range(1, t + 1)
        if t % p == 0
        for f in range(p)
    ]
    hours = fr.sweep(**axes, walker=patterns, metrics="max_revisit").max_revisit
    table = (hours.max("site") if "site" in hours.dims else hours).to_series().reset_index()
    return table.assign(satellites=[int(pattern.split("/")[0]) for pattern in table.walker])


@TARGETS
@pytest.mark.parametrize("requirement", [13, 5])
def test_answer_equals_an_exhaustive_sweep(target, requirement):
    found = fr.smallest_constellation(max_revisit=requirement, **ORBITS, **target)
    meeting = exhaustive(found.satellites[0], **ORBITS, **target).query(
        f"max_revisit <= {requirement}"
    )
    both = found.merge(meeting, on=["walker", "altitude", "inclination"])
    assert len(both) == len(found) == len(meeting)
    assert both.max_revisit_x.values == pytest.approx(both.max_revisit_y.values, abs=1 / 60)


@TARGETS
def test_trade_equals_an_exhaustive_sweep(target):
    trade = fr.smallest_constellation(trade=True, max_satellites=6, **ORBITS, **target)
    best = exhaustive(6, **ORBITS, **target).groupby("satellites").max_revisit.min()
    assert trade.max_revisit.values == pytest.approx(best.values, abs=1 / 60)


@TARGETS
def test_the_margin_holds_everywhere(target):
    for design in fr.smallest_constellation(
        max_revisit=12, altitude_margin=10, **ORBITS, **target
    ).itertuples():
        orbit = {
            "inclination": design.inclination,
            "altitude": design.altitude - np.arange(0, 10.1, 0.25),
        }
        worst = fr.sweep(
            **ORBITS | orbit, **target, walker=design.walker, metrics="max_revisit"
        ).max_revisit.max()
        assert design.max_revisit == pytest.approx(worst.item(), abs=1 / 60) and worst <= 12


def test_a_list_of_latitudes_is_checked_between_them(caplog):
    assert fr.smallest_constellation(**FOOLED, latitude="0:60:10").walker[0] == "72/72/34"
    assert (
        "waits 15.5" in caplog.text
        and "latitude 5.7" in caplog.text
        and 'region="0..60"' in caplog.text
    )


def test_the_answer_for_the_band_holds_between_them(caplog):
    design = fr.smallest_constellation(**FOOLED, region="0..60", max_satellites=200).iloc[0]
    scan = fr.sweep(
        altitude=775, inclination=65, half_angle=20, walker=design.walker, latitude="0:60:0.003"
    )
    assert design.satellites > 72 and scan.max_revisit.max() <= 1 and not caplog.text


@pytest.mark.parametrize("eccentricity", [0, 0.0002])
@pytest.mark.parametrize(
    ("question", "fooled_by"),
    [
        (
            {"max_revisit": 720, "altitude": "500:540:1", "swath": 15, "days": 90}
            | {"region": "lat 11..12 lon 101..102"},
            ("4/4/1", 530),
        ),
        (
            {"max_revisit": 168, "altitude": "480:520:1", "swath": 60, "days": 60}
            | {"region": "lat -15..-14 lon -34..-33"},
            ("4/1/0", 492),
        ),
    ],
)
def test_the_answer_for_a_box_holds_between_its_samples(question, fooled_by, eccentricity):
    question = question | {"inclination": "sso", "eccentricity": eccentricity}
    found = fr.smallest_constellation(**question)
    assert fooled_by not in zip(found.walker, found.altitude, strict=True)

    limit = question.pop("max_revisit")
    best = {"walker": found.walker[0], "altitude": found.altitude[0]}
    fine = {"method": "grid", "latitude_step": 0.005, "longitude_step": 0.002}
    sampled = fr.revisit(**question | best | fine).max_revisit
    assert sampled <= min(limit, found.max_revisit[0] + 1 / 60)


def test_sizing_on_the_grid_method_takes_the_samples_alone():
    question = {"altitude": "480:520:1", "inclination": "sso", "swath": 60, "method": "grid"}
    found = fr.smallest_constellation(
        max_revisit=168, **question, region="lat -15..-14 lon -34..-33", days=60
    )
    assert (found.walker[0], found.altitude[0]) == ("4/1/0", 492)


def test_no_warning_if_the_list_was_enough(caplog):
    fr.smallest_constellation(
        max_revisit=40, altitude=1500, inclination=70, half_angle=50, latitude=[0, 1]
    )
    assert not caplog.text


def test_a_trade_is_checked_between_latitudes(caplog):
    fr.smallest_constellation(trade=True, max_satellites=12, **ORBITS, latitude=[0, 55])
    assert 'region="0..55"' in caplog.text


def test_the_command_names_the_latitude_out_of_reach():
    flags = (
        "--max-revisit 9 --max-satellites 3 --altitude 600 --inclination 30 --half-angle 40 "
        "--region 0..70"
    )
    assert "Latitude 70 is hardest" in run(f"size {flags}", status=1).stdout
