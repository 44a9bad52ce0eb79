"""What the page is given to show, without a browser."""

import re
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from commands import ROOT
from designs import SSO

import fastrevisit as fr
from fastrevisit.explore.fields import with_setting
from fastrevisit.explore.live import fewest as fewest_module
from fastrevisit.explore.live import mapper, refinement
from fastrevisit.explore.live import space as live
from fastrevisit.explore.live.edits import sensors_of
from fastrevisit.explore.live.fewest import fewest
from fastrevisit.explore.pins.comparison import rows_of
from fastrevisit.explore.pins.pinned import examine
from fastrevisit.explore.saving import files as exports
from fastrevisit.explore.saving.files import view_file
from fastrevisit.explore.saving.recipes import recipes
from fastrevisit.explore.scene import Span
from fastrevisit.explore.start import open_space

STATIONS = ROOT / "sweeps/stations.csv"


@pytest.fixture
def small_maps(monkeypatch):
    monkeypatch.setattr(mapper, "WIDTH", 6)
    monkeypatch.setattr(mapper, "HEIGHT", 4)


def finished(space, scene):
    *_, frame = space.frames(scene)
    assert frame.done == 1
    return frame


@pytest.mark.parametrize("seconds_a_cell", [0, 1e-4, 3e-3, 1])
@pytest.mark.parametrize("shape", [(1, 1), (2, 37), (20, 30)])
def test_refining_ends_with_every_cell_its_own(shape, seconds_a_cell, monkeypatch):
    truth, clock = np.arange(1.0, np.prod(shape) + 1).reshape(shape), [0.0]
    monkeypatch.setattr(refinement, "perf_counter", lambda: clock[0])

    def compute(rows, columns):
        clock[0] += seconds_a_cell * len(rows) * len(columns)
        return truth[np.ix_(rows, columns)], truth[np.ix_(rows, columns)] % 4

    computed = 0
    for cells in refinement.refine(compute, *shape):
        assert np.isfinite(cells.values).all() and cells.is_computed.sum() > computed
        computed = cells.is_computed.sum()
        assert cells.is_computed[np.ix_(*cells.lattice)].all() and len(cells.lattice[0])
        np.testing.assert_array_equal(cells.values[cells.is_computed], truth[cells.is_computed])
        # No cell is computed twice, so the share that is done is the share of the time.
        assert clock[0] == pytest.approx(seconds_a_cell * computed)
        assert cells.seconds_left == pytest.approx(
            seconds_a_cell * (truth.size - computed), 0.1, 0.01
        )
    np.testing.assert_array_equal(cells[:2], [truth, truth % 4])


@pytest.mark.parametrize("name", [name for name in open_space(None, {}).axes if name != "altitude"])
def test_any_parameter_can_be_an_axis(name, small_maps):
    space = open_space(None, {"days": 3, "half_angle": 50, "longitude_step": 10})
    scene = space.with_axes(space.start, Span("altitude", 900, 1400), space.whole(name))
    frame = finished(space, replace(scene, metric="time_in_view"))
    for row, column in ((0, 5), (1, 2)):
        design = space.settings_at(frame, column, row)
        assert frame.values[row, column] == pytest.approx(fr.revisit(**design).time_in_view)


@pytest.mark.parametrize(
    "path", sorted((ROOT / "sweeps").glob("*.toml")), ids=lambda path: path.stem
)
def test_every_example_opens_and_saves(path, small_maps):
    space = open_space(str(path), {"days": 4 if "deadline" in path.read_text() else 2})
    frame = finished(space, space.start)
    for name in ("view.toml", "view.png"):
        Path(name).write_bytes(view_file(space, space.start, frame, name).data)
    again = fr.sweep_file("view.toml")[frame.scene.metric]
    np.testing.assert_allclose(again.transpose(frame.y.name, frame.x.name), frame.values, rtol=1e-9)


def test_a_design_with_stations_offers_its_results_and_can_be_pinned(small_maps, caplog):
    space = open_space(str(ROOT / "sweeps/on-time.toml"), {"days": 5, "half_angle": 45})
    assert {"on_time", "max_delivery_time"} <= set(space.metrics) and "cloud_cover" in space.axes
    *_, pin = examine(space.start.settings, "on_time")
    assert 0 < pin.result.on_time < 1 and pin.timeline.accesses > 0
    assert not caplog.text


@pytest.mark.parametrize(
    ("metric", "setting"), [("percentile_wait", "percentile"), ("worst_on_time", "deadline")]
)
def test_a_promise_gets_its_setting_and_can_be_pinned(metric, setting, small_maps):
    space = open_space(None, {"days": 5, "walker": "4/2/1", "half_angle": 50})
    scene = space.with_metric(space.start, metric)
    assert setting in scene.settings
    frame = finished(space, scene)
    design = space.settings_at(frame, 4, 2)
    *_, pin = examine(design, metric)
    expected = getattr(fr.revisit(**design, metrics=metric), metric)
    assert 0 < frame.values[2, 4] == getattr(pin.result, metric) == expected < np.inf


def test_an_axis_of_percentiles_opens_on_their_waits():
    space = open_space(None, {"percentile": "50:100:1", "altitude": "500:800:10"})
    assert space.start.metric == "percentile_wait"


def test_the_fewest_satellites_hold_all_along_an_axis_of_percentiles(small_maps):
    axes = {"percentile": "50:90:1", "altitude": "500:800:10"}
    space = open_space(None, axes | {"inclination": 60, "days": 3})
    *_, answer = fewest(space, replace(space.start, requirement=9))
    assert space.keywords(space.start)["percentile"].tolist() == [55, 65, 75, 85]  # cells' middles
    assert answer.settings["percentile"] == 85 and "each percentile" in answer.words
    assert fr.revisit(**answer.settings).percentile_wait <= 9


def test_after_a_quick_map_only_a_slow_one_is_rough(compiled, monkeypatch):
    space = open_space(None, {"latitude": 90})
    monkeypatch.setattr(
        mapper, "PIECE_SECONDS", 1000
    )  # so the first counts as quick on any machine
    assert len(list(space.frames(space.start))) > 1
    with monkeypatch.context() as patient:
        patient.setattr(refinement, "PIECE_SECONDS", 1000)
        assert [frame.done for frame in space.frames(space.start)] == [1]
    monkeypatch.setattr(refinement, "PIECE_SECONDS", 1e-9)  # so that any map is slow
    assert next(space.frames(space.start)).done == 1 / 60_000


def test_a_map_of_sites_shows_the_worst(small_maps):
    space = open_space(None, {"sites": STATIONS, "inclination": "85:100:5"})
    frame = finished(space, space.start)
    design = {"altitude": frame.x.values[4], "inclination": frame.y.values[2], "half_angle": 30}
    assert frame.values[2, 4] == fr.revisit(**design, sites=STATIONS).max_revisit < np.inf
    assert "reduced over sites" in fr.plot(space.dataset(frame)).texts[-1].get_text().lower()


def test_a_view_too_large_to_send_saves_its_map_or_is_refused(small_maps, monkeypatch):
    monkeypatch.setattr(exports, "MOST_BYTES", 100)
    space = open_space(None, {"sites": STATIONS, "inclination": "85:100:5"})
    frame = finished(space, space.start)
    saved = view_file(space, space.start, None, "view.nc")
    assert "only the map's own result, for the 6 × 4 designs." in saved.remark
    Path("view.nc").write_bytes(saved.data)
    with fr.load("view.nc") as dataset:
        np.testing.assert_array_equal(dataset.max_revisit, frame.values)
    stored = open_space("view.nc", {})
    with pytest.raises(fr.InputError, match="the page can save 100 bytes; save the sweep file"):
        view_file(stored, stored.start, None, "view.nc")


def test_pins_compare_the_local_times_that_they_have():
    space = open_space(None, {})
    scenes = [space.with_text(space.start, name, "10:30") for name in ("ltan", "ltdn")]
    pins = [next(examine(scene.settings, "max_revisit")) for scene in scenes]
    cells = {row.heading: row.cells for row in rows_of(pins, "max_revisit", space.start.axes)}
    assert cells["LTAN"] == ["10:30", "22:30"] and "Latitude" not in cells


def test_only_the_default_sensor_gives_way():
    for flags, sensors in (({}, ["swath"]), ({"half_angle": 30}, ["half_angle", "swath"])):
        space = open_space(None, flags)
        assert sensors_of(space.with_text(space.start, "swath", "290")) == sensors
        on_axis = space.with_axes(space.start, space.start.x, space.whole("swath"))
        assert sensors_of(on_axis) == sensors
        assert sensors_of(space.with_axes(on_axis, space.start.x, space.start.y)) == sensors[:1]


@pytest.mark.parametrize(("metric", "requirement"), [("max_revisit", 9), ("time_in_view", 0.005)])
def test_the_fewest_satellites_hold_all_along_an_axis_of_latitudes(metric, requirement, small_maps):
    space = open_space(None, {"inclination": 80, "latitude": "0:60:1", "days": 9})
    scene = replace(space.start, metric=metric, requirement=requirement)
    *_, answer = fewest(space, scene)
    latitudes = space.keywords(scene)["latitude"]
    results = fr.sweep(**answer.settings | {"latitude": latitudes})[metric]
    worst = results.max() if metric == "max_revisit" else results.min()
    assert getattr(fr.revisit(**answer.settings), metric) == worst
    assert (worst <= requirement) == (metric == "max_revisit") and "each latitude" in answer.words


def test_the_fewest_satellites_say_what_was_left_untried_and_what_is_fragile(monkeypatch):
    space = open_space(None, {"region": "Spain", "lost": 1})
    *_, answer = fewest(space, replace(space.start, requirement=6))
    drop = float(re.search(r"It fails (\S+) km lower", answer.words)[1])
    lower = answer.settings["altitude"] - drop
    waits = fr.sweep(**answer.settings | {"altitude": [lower, lower + 0.25]}).max_revisit.values
    assert waits[0] > 6 >= waits[1]
    monkeypatch.setattr(fewest_module, "MOST_SECONDS", 0)
    (answer,) = fewest(space, replace(space.start, requirement=0))
    assert "No pattern of up to 100" in answer.words and "Only 19 × 13" in answer.words


def test_the_deepest_zoom_still_has_distinct_designs():
    space = open_space(None, {})
    frame = finished(
        space, replace(space.start, x=Span("altitude", 99_000, 99_000 + mapper.NARROWEST))
    )
    assert len(set(frame.x.values)) == 300


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"days": 2.2, "half_angle": 60.0, "longitude": 20.0},
        {
            "walker": "24/3/1",
            "altitude": 20_000.0,
            "inclination": 55.0,
            "min_in_view": 7.0,
            "days": 2.0,
        },
        {"half_angle": None, "swath": 600.0, "min_sun_elevation": 10.0, "ltan": "10:30"},
        {"region": "lat 30..35 lon -5..5"},
        {"region": "20..30"},
        {"walker": "6/3/1", "lost": 2.0, "days": 9.0},
        {"walker": "12/3/1", "lost": 3.0, "days": 9.0, "half_angle": None, "swath": 1500.0},
        {"walker": "8/4/1", "lost": 1.0, "days": 9.0, "eccentricity": 0.01},
        {"walker": "4/2/1", "lost": 1.0, "days": 2.0, "half_angle": 65.0},
    ],
)
def test_a_pins_timeline_holds_its_longest_wait(changes):
    design = dict(SSO)
    for name, value in changes.items():
        design = with_setting(
            design, name, live.PARAMETERS[name].parse(value) if name == "region" else value
        )
    *_, pin = examine(design, "p95_revisit")
    starts, ends = pin.timeline.gaps
    assert 0 < (ends - starts).max() == pytest.approx(pin.result.max_revisit, abs=0.01)
    assert (ends - starts).sum() + np.diff(pin.timeline.covered, axis=0).sum() == pytest.approx(
        24 * pin.timeline.days
    )
    assert repr(eval(recipes(design, "p95_revisit")[1], {"fr": fr})) == repr(pin.result)


def test_the_gaps_at_the_windows_ends_are_on_the_timeline():
    design = SSO | {"longitude": 20.0, "half_angle": 1.0, "days": 1.0}
    *_, pin = examine(design, "max_revisit")
    assert pin.result.status == "not_covered" and pin.timeline.gaps.tolist() == [[0], [24]]


def test_a_stored_sweep_is_read_a_slice_at_a_time():
    axes = {"altitude": "400:899:1", "inclination": "50:99:1", "latitude": "0:39:1"}
    with fr.sweep(**axes, half_angle=45, metrics="max_revisit", output="map.nc") as stored:
        tracemalloc.start()
        space = open_space("map.nc", {})
        frame = finished(space, space.start)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < stored.max_revisit.nbytes / 4
        np.testing.assert_array_equal(
            frame.values, stored.max_revisit.sel(latitude=20).transpose(..., "altitude")
        )


@pytest.mark.parametrize(
    "axes",
    [
        {},
        {"altitude": [500, 510, 700]},
        {"altitude": "500:600:50", "walker": ["1/1/0", "2/2/1"], "ltan": ["06:00", "10:30"]},
        {
            "altitude": None,
            "repeat": ["15/1", "143/10"],
            "latitude": None,
            "region": ["0..5", "lat 3..4 lon 5..6"],
        },
        {"half_angle": [20, 40], "latitude": None, "sites": STATIONS},
    ],
)
def test_a_stored_view_saves_as_a_file_like_any_other(axes):
    fr.sweep(**SSO | axes, output="map.nc").close()
    space = open_space("map.nc", {})
    frame = finished(space, space.start)
    for name in ("view.nc", "view.toml", "view.png"):
        Path(name).write_bytes(view_file(space, space.start, frame, name).data)
    for again in (fr.load("view.nc"), fr.sweep_file("view.toml")):
        with again:
            values = again.max_revisit.squeeze().transpose(
                frame.y.name, frame.x.name, ..., missing_dims="ignore"
            )
            np.testing.assert_allclose(values, frame.values.squeeze(), rtol=1e-9)
    last = space.settings_at(frame, len(frame.x.values) - 1, len(frame.y.values) - 1)
    assert fr.revisit(**space.design(last)).max_revisit == pytest.approx(frame.values[-1, -1])


def test_flags_cannot_change_a_stored_sweep():
    fr.sweep(**SSO, output="map.nc").close()
    with pytest.raises(fr.InputError, match="flags cannot change the values stored in map.nc"):
        open_space("map.nc", {"days": "3"})
