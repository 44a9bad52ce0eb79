"""A table of designs gives, in each row, what that design gives alone."""

from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from commands import ROOT
from designs import (
    ALIKE,
    ALL_METRICS,
    CANDIDATES,
    PAIR,
    SSO,
    SVALBARD,
    TABLES,
    TROLL,
    UNLIKE,
    of_kind,
)
from effort import sized

import fastrevisit as fr
from fastrevisit.api import sweeps
from fastrevisit.planner.sweeps import plan
from fastrevisit.study.schema.metrics import STATUSES
from fastrevisit.study.sweepfile import make_sweep

SETS = ROOT / "sweeps" / "landsat-sentinel-2.tle"


def assert_rows_are_single_calls(dataset, rows, metrics=None, **shared):
    for index, row in enumerate(rows):
        design = {name: value for name, value in row.items() if name != "name"}
        single = asdict(fr.revisit(**design, **shared, metrics=metrics))
        cell = dataset.isel(design=index)
        assert STATUSES[cell.status.item()] == single["status"], row
        for name in set(dataset) - {"status"}:
            if name.startswith("worst") and single[name] is None:
                continue  # a circle has one too, but is not asked
            expected = np.nan if single[name] is None else single[name]
            assert cell[name].item() == pytest.approx(expected, rel=1e-9, nan_ok=True), (name, row)
        assert cell.start.item() == single["start"] and cell.ltan.item() == single["ltan"]
        assert cell.coords.get("method_used", dataset.attrs["method"]) == single["method"]


@pytest.mark.parametrize("cells", [7, 1000])
def test_rows_of_every_kind_in_any_order(cells, monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_CELLS", cells)
    rows = [of_kind(kind, seed) for seed in range(sized(1, 3)) for kind in ALIKE | UNLIKE]
    dataset = fr.sweep(designs=rows, metrics=ALL_METRICS)
    assert dataset.max_revisit.dims == ("design",)
    assert_rows_are_single_calls(dataset, rows, ALL_METRICS)


def test_rows_with_their_own_targets_stations_losses_and_fleets():
    orbit = {"altitude": 700, "inclination": 80, "walker": "6/3/1", "half_angle": 50}
    rows = [
        orbit | {"region": "Portugal"},
        orbit | {"region": "0..20", "lost": 1},
        orbit | {"region": "0..20", "lost": 0, "latitude_step": 2},
        orbit | {"sites": [SVALBARD, TROLL]},
        orbit | {"latitude": 40, "longitude": -3},
        orbit | {"latitude": 41, "longitude": 100},
        orbit | {"latitude": 40, "min_in_view": 2},
        orbit | {"latitude": 40, "phase_error": 30, "draw": 4},
        orbit | {"latitude": 40, "altitude_error": 9, "draw": 5, "min_duration": 30},
        orbit | {"latitude": 40, "deadline": 3, "cloud_cover": 0.4},
        orbit | {"latitude": 40, "deadline": 5, "cloud_cover": 0},
        orbit | {"latitude": 40, "uplink": [TROLL], "downlink": [SVALBARD], "deadline": 9},
        orbit | {"latitude": 40, "alongside": PAIR},
        {"altitude": 700, "inclination": 80, "downlink": [SVALBARD, TROLL]},
        {"satellites": SETS, "latitude": 40, "swath": 290},
        {"satellites": SETS, "latitude": 40, "swath": 290, "start": "2026-08-25", "drag": "off"},
        {"satellites": SETS, "latitude": 40, "swath": 290, "only": "LANDSAT*"},
    ]
    assert_rows_are_single_calls(fr.sweep(designs=rows, days=9), rows, days=9)


@pytest.mark.parametrize(
    "axes",
    [
        {"latitude": [0, 40], "half_angle": [20, 50], "eccentricity": [0, 0.01]},
        {"latitude": [0, 40], "half_angle": 40, "longitude": [190, 5, -20]},
        {"region": ["0..9", "lat 0..2 lon 0..3"], "half_angle": 40, "method": ["auto", "grid"]},
        {"sites": [SVALBARD, TROLL], "half_angle": [40, 60]},
        {"latitude": 9, "swath": 900, "alongside": SETS, "start": ["2026-08-22", "2026-08-25"]},
    ],
    ids=lambda axes: " ".join(axes),
)
@pytest.mark.parametrize("cells", [5, 10_000])
def test_a_table_is_crossed_with_other_axes(axes, cells, monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_CELLS", cells)
    rows = [
        {"altitude": 600, "inclination": "sso", "days": 4, "ltan": "09:00"},
        {"repeat": "29/2", "inclination": 85, "walker": "4/2/1", "days": 3},
        {"altitude": 800, "inclination": 95, "days": 5, "ltan": "13:00"},
    ]
    dataset = fr.sweep(designs=rows, **axes)
    assert dataset.max_revisit.dims[0] == "design"
    for index, row in enumerate(rows):
        alone = fr.sweep(**row, **axes)
        part = dataset.isel(design=index)
        for name in (*alone, "altitude", "inclination"):
            np.testing.assert_allclose(part[name], alone[name].broadcast_like(part[name]), 1e-9)


def test_columns_are_coordinates_in_the_order_of_the_rows():
    dataset = fr.sweep(designs=CANDIDATES, days=6)
    assert dataset.design.values.tolist() == ["Low", "Ωmega $1$", "2", "Served", "Low (2)"]
    assert dataset["name"].values.tolist() == ["Low", "Ωmega $1$", "", "Served", "Low"]
    np.testing.assert_array_equal(dataset.half_angle, [45, np.nan, 30, 45, 45])
    repeating = fr.revisit(**CANDIDATES[2]).altitude
    np.testing.assert_allclose(dataset.altitude, [500, np.nan, repeating, 500, 700])
    np.testing.assert_allclose(dataset.inclination, [97.40, np.nan, 60, 97.40, 98.19], atol=0.01)
    assert dataset.walker.values.tolist() == ["1/1/0", "", "4/2/1", "1/1/0", "1/1/0"]
    assert dataset.ltan.values.tolist() == ["12:00", "12:00", "12:00", "22:30", "12:00"]
    assert dataset.satellites.values.tolist() == ["", "2 satellites", "", "", ""]
    assert dataset.downlink.sel(design="Served") == "Svalbard"
    assert dataset.days.dims == () and dataset.altitude.attrs["units"] == "km"


def test_rows_without_names_are_numbered_and_repeats_are_kept():
    dataset = fr.sweep(**SSO | {"altitude": None}, designs={"altitude": [700, 500, 700]})
    assert dataset.design.values.tolist() == [0, 1, 2]
    assert dataset.altitude.values.tolist() == [700, 500, 700]
    assert dataset.max_revisit[0] == dataset.max_revisit[2] != dataset.max_revisit[1]


def test_an_orbit_that_cannot_exist_spoils_only_its_row():
    rows = [SSO, SSO | {"altitude": 8000}, SSO | {"eccentricity": 0.5}]
    dataset = fr.sweep(designs=rows)
    assert [STATUSES[code] for code in dataset.status.values] == ["ok", *["no_such_orbit"] * 2]
    assert np.isnan(dataset.max_revisit[1:]).all()


def test_a_result_that_some_rows_cannot_have_is_nan_there():
    rows = [{"deadline": 24}, {}]
    on_time = fr.sweep(**SSO, designs=rows, metrics="on_time").on_time.values
    assert on_time[0] == fr.revisit(**SSO, deadline=24).on_time and np.isnan(on_time[1])
    with pytest.raises(fr.InputError, match="'max_contact_gap': that result needs downlink"):
        fr.sweep(**SSO, designs=rows, metrics="max_contact_gap")


def test_rows_pick_from_a_shared_fleet():
    shared = {"satellites": SETS, "latitude": 0, "swath": 185, "days": 20}
    rows = [{"only": "LANDSAT*"}, {"only": "SENTINEL*"}, {}]
    assert_rows_are_single_calls(fr.sweep(designs=rows, **shared), rows, **shared)


def test_a_notice_is_given_once_and_names_its_row(caplog):
    fr.sweep(
        **SSO, designs=[{}, *({"phase_error": error} for error in range(1, 99))], walker="2/1/0"
    )
    (notice,) = caplog.messages
    assert "designs[1]: this is one draw of many" in notice


def long_table():
    random = np.random.default_rng(5)
    frame = pd.DataFrame({"altitude": random.uniform(400, 900, 3000)})
    frame["walker"] = random.choice(np.array(["2/1/0", "3/3/1", None]), len(frame))
    frame["swath"] = random.choice([np.nan, 500.25], len(frame))
    frame["name"] = [f"point {row}" for row in range(len(frame))]
    return SSO | {"altitude": None, "designs": frame}


@pytest.mark.parametrize(
    "keywords",
    [
        *TABLES.values(),
        long_table(),
        SSO | {"designs": [{}, {}]},
        SSO | {"designs": {"name": ['a "b" \\ \x7f\x1b 🛰', " two\n words ", "nan", "nan"]}},
        {"designs": [{"satellites": SETS}, {"satellites": PAIR}], "region": "Malta", "swath": 99},
    ],
    ids=[*TABLES, "long", "no columns", "odd names", "a file and a country"],
)
def test_the_stored_sweep_runs_again_without_any_file(keywords):
    first = fr.sweep(**keywords, output="first.nc")
    Path("again.toml").write_text(first.attrs["sweep"], encoding="utf-8")
    xr.testing.assert_identical(fr.sweep_file("again.toml"), first)


def test_a_stopped_table_resumes_unless_a_cell_has_changed(monkeypatch):
    monkeypatch.setattr(plan, "BLOCK_CELLS", 500)
    keywords = long_table()
    pack = sweeps.pack
    computed = []

    def stop_at_the_fifth(block, cells):
        computed.append(block.number)
        if len(computed) == 5:
            raise KeyboardInterrupt
        return pack(block, cells)

    monkeypatch.setattr(sweeps, "pack", stop_at_the_fifth)
    for changed, expected in ((False, [4, 5]), (True, [0, 1, 2, 3, 4, 5])):
        computed.clear()
        with pytest.raises(KeyboardInterrupt):
            fr.sweep(**keywords, output="map.nc")
        keywords["designs"].loc[2999, "altitude"] += 1e-9 * changed
        with fr.sweep(**keywords, output="map.nc") as resumed:
            xr.testing.assert_identical(resumed, fr.sweep(**keywords))
        assert computed[5:] == expected


def test_one_dear_row_does_not_make_every_block_tiny():
    rows = [{"walker": "1/1/0"}] * 50_000 + [{"walker": "10000/100/1", "method": "grid"}]
    assert plan.Plan(make_sweep(SSO | {"designs": rows})).blocks < 1000


def test_only_a_sweep_takes_a_table():
    with pytest.raises(fr.InputError, match="designs is for a sweep"):
        fr.revisit(**SSO, designs=CANDIDATES)
