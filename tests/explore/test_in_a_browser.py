"""The real command in a real browser, against `fr.revisit`."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from commands import ROOT, command_after, run
from hovering import DEFAULT, MARKUP, assert_hover_agrees, hovered

import fastrevisit as fr
from fastrevisit.explore.widgets.controls import caption
from tools.browser import explorer

OPACITY = "getComputedStyle(Bokeh.index.find_one(it).el).opacity"


@pytest.mark.every_version
def test_a_slider_recomputes_every_cell(tab):
    before = assert_hover_agrees(tab, 450, 60, **DEFAULT)
    with tab.redrawing():
        tab.slide("half_angle", 0.3)
    design = DEFAULT | {
        "half_angle": float(tab.page.locator(".field-half_angle input").input_value())
    }
    assert 18 < design["half_angle"] < 25 and assert_hover_agrees(tab, 450, 60, **design) > before
    words, cells = tab.model("cells", "[it.data.words[0], Array.from(it.data.value[0])]")
    waits = fr.sweep(**design, altitude=words["xs"], inclination=words["ys"]).max_revisit.transpose(
        ..., "altitude"
    )
    assert waits.shape == (200, 300)
    np.testing.assert_allclose(
        np.reshape(cells, waits.shape), waits.where(np.isfinite(waits)), rtol=1e-6
    )


def test_zooming_recomputes_at_the_new_scale(tab):
    tab.page.mouse.move(*tab.pixel(450, 60))
    for _ in range(3):
        with tab.redrawing():
            tab.page.mouse.wheel(0, -400)
    low, high = tab.model("map", "[it.x_range.start, it.x_range.end]")
    altitudes = list(map(float, tab.model("cells", "it.data.words[0].xs")))
    assert high - low < 60 and len(altitudes) == 300 and low < altitudes[0] < altitudes[-1] < high
    tip = tab.page.locator(
        ".bk-tooltip-content"
    )  # it follows the new cells, though the mouse has not moved
    assert re.search(r"\d+\.\d+", tip.inner_text())[0] in map(str, altitudes)
    assert_hover_agrees(tab, 450, 60, **DEFAULT)
    with tab.redrawing():
        tab.page.locator(".bk-tool-icon-reset").click()
    assert tab.page.locator(".field-x-high input").input_value() == "900"


def test_other_axes_pattern_target_and_result(tab):
    for change in (
        lambda: tab.choose("field-y", caption("half_angle")),
        lambda: tab.type("walker", "6/3/1"),
        lambda: tab.type("inclination", "sso"),
        lambda: tab.choose("field-metric", "Accesses per day"),
    ):
        with tab.redrawing():
            change()
    design = {"walker": "6/3/1", "inclination": "sso", "names": ("altitude", "half_angle")}
    assert_hover_agrees(tab, 700, 30, **design, latitude=40, metric="accesses_per_day")
    with tab.redrawing():
        tab.choose("field-metric", "Maximum revisit time")
    with tab.redrawing():
        tab.type("region", "40..41")
    assert tab.page.locator(".field-latitude input").input_value() == ""
    assert_hover_agrees(tab, 700, 30, **design, region="40..41")


def test_a_requirement_mutes_what_fails_it(tab):
    with tab.redrawing():
        tab.type("requirement", "30")
    values, cover = map(
        np.array, tab.model("cells", "[Array.from(it.data.value[0]), Array.from(it.data.cover[0])]")
    )
    np.testing.assert_array_equal(cover == 0, values <= 30)
    assert (
        "at most 30 h" in tab.text("legend")
        and tab.model("cells", "it.data.outline_x[0].length") > 100
    )


def test_a_click_pins_a_design_that_its_recipes_reproduce(tab):
    tab.pin(450, 60)
    result = eval(tab.text("call"), {"fr": fr})
    assert abs(result.altitude - 450) < 4 and abs(result.inclination - 60) < 1
    shown = tab.page.locator(".result-max_revisit").text_content()
    assert (
        shown == f"{result.max_revisit:.2f} h"
        and shown in run("", *shlex.split(tab.text("command"))[1:]).stdout
    )
    assert tab.model("waits", "it.data.A[it.data.latitude.indexOf(40)]") == pytest.approx(
        result.max_revisit
    )
    assert tab.model("gaps", "Math.max(...it.data.hours)") == pytest.approx(
        result.max_revisit, abs=0.01
    )
    with tab.redrawing():
        tab.type("latitude", "10")
    assert tab.model("pin", "it.data.x.length") == 0 and "latitude=40" in tab.text("call")
    with tab.redrawing():
        tab.type("latitude", "40")
    assert tab.model("pin", "it.data.letter") == ["A"]


def test_saved_files_hold_the_view(tab):
    with tab.redrawing():
        tab.type("x-low", "800")
    altitude, inclination, hours = map(float, hovered(tab, 850, 60))
    with fr.load(tab.save("NetCDF")) as saved:
        assert saved.max_revisit.sel(altitude=altitude, inclination=inclination) == pytest.approx(
            hours, rel=1e-4
        )
        np.testing.assert_array_equal(
            fr.sweep_file(tab.save("Sweep file")).max_revisit, saved.max_revisit
        )
    assert Path(tab.save("Picture")).read_bytes().startswith(b"\x89PNG")


def test_bad_input_gets_the_librarys_message_beside_its_field(tab):
    with pytest.raises(fr.InputError) as refusal:
        fr.revisit(altitude=500, inclination=50, walker="7/3/1", **DEFAULT)
    tab.type("walker", "7/3/1")
    tab.wait_for("problem-walker", str(refusal.value))
    tab.type("days", MARKUP)
    tab.wait_for("problem-days", MARKUP)
    tab.type("walker", "")
    tab.type("days", "")
    tab.settle()
    tab.type("half_angle", "")
    tab.wait_for("problem-half_angle", "a sensor is required")
    tab.wait_for("status", "Not computed")
    tab.wait_until("map", f"{OPACITY} == 0.35")
    tab.type("half_angle", "wide")
    tab.type("walker", "9/2/0")
    tab.wait_for("problem-walker", "9/2/0")
    assert "wide" in tab.text("problem-half_angle")
    tab.type("walker", "")
    tab.type("half_angle", "")
    with tab.redrawing():
        tab.choose("add", caption("min_elevation"))
        tab.type("min_elevation", "20")
    assert_hover_agrees(tab, 450, 60, latitude=40, min_elevation=20)


@pytest.mark.parametrize(
    "field, text, mend",
    [
        ("latitude", "120", lambda tab: tab.type("latitude", "40")),
        ("latitude", "abc", lambda tab: tab.choose("field-y", caption("latitude"))),
        ("requirement", "-3", lambda tab: tab.type("requirement", "")),
        ("x-low", "2000", lambda tab: tab.type("days", "30")),
    ],
)
def test_the_map_is_faded_while_a_field_holds_refused_text(tab, field, text, mend):
    tab.type(field, text)
    tab.wait_for("status", "Not computed")
    tab.wait_until("map", f"{OPACITY} == 0.35")
    mend(tab)
    tab.settle()
    tab.wait_until("map", f"{OPACITY} == 1")


def test_the_page_cannot_name_a_file(tab):
    Path("box.geojson").write_text(
        '{"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [9, 9], [0, 0]]]}'
    )
    tab.type("region", str(Path("box.geojson").resolve()))
    tab.wait_for("problem-region", "give a file on the command line")


# On the grid, any piece of a map but the first few is computed over and over until it is stopped.
ENDLESS_ON_THE_GRID = """
import itertools
from fastrevisit.explore.live import mapper
sweep, pieces = mapper.sweep, itertools.count()
def endless(**keywords):
    is_endless = keywords.get("method") == "grid" and next(pieces) > 2
    while is_endless:
        sweep(**keywords)
    return sweep(**keywords)
mapper.sweep = endless
"""


def test_a_slow_view_is_rough_first_and_a_change_cancels_it(visit, compiled):
    with explorer("--walker", "24/6/1", start=command_after(ENDLESS_ON_THE_GRID)) as address:
        tab = visit(address)
        tab.settle()
        tab.choose("add", caption("method"))
        tab.choose("field-method", "grid")
        tab.wait_for("status", "Refining")
        assert "still refining" in tab.hover(450, 60)
        with tab.redrawing():
            tab.choose("field-method", "auto")
        assert_hover_agrees(tab, 450, 60, **DEFAULT, walker="24/6/1")


def test_a_first_run_shows_a_rough_map_and_answers_while_it_compiles(visit, monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with explorer() as address:
        tab = visit(address)
        tab.wait_for("status", "Compiling")
        best = r"The best so far is (\S+) h, at altitude (\S+) km and inclination (\S+)°"
        hours, altitude, inclination = re.search(best, tab.text("verdict")).groups()
        result = fr.revisit(altitude=altitude, inclination=inclination, **DEFAULT)
        assert hours == f"{result.max_revisit:.2f}"
        tab.type("latitude", "91")
        tab.wait_for("problem-latitude", "latitude = ")
        assert "Compiling" in tab.text("status")


def test_a_notice_reaches_the_page(tab):
    tab.choose("add", caption("footprint"))
    tab.type("latitude", "80")
    tab.choose("field-footprint", "ellipse")
    tab.wait_for("notices", "beyond latitude 75")


def test_a_stored_sweep_is_browsed_and_its_names_stay_text(visit):
    sites = [
        {"name": MARKUP, "latitude": 40, "longitude": 0},
        {"name": "Quito", "latitude": 0, "longitude": -78},
    ]
    axes = {"altitude": "500:700:10", "half_angle": [20, 30, 45], "walker": ["1/1/0", "3/3/0"]}
    fr.sweep(**axes, inclination="sso", sites=sites, title=MARKUP, output="sites.nc").close()
    with explorer("sites.nc") as address:
        tab = visit(address)
        tab.settle()
        assert tab.text("title") == tab.text("caption-site").removeprefix("Site: ") == MARKUP
        with tab.redrawing():
            tab.slide("walker", 0.9)
        with tab.redrawing():
            tab.choose("field-y", caption("site"))
        design = {"altitude": 600, "inclination": "sso", "half_angle": 30, "walker": "3/3/0"}
        hours = fr.revisit(**design, latitude=40, longitude=0).max_revisit
        assert hovered(tab, 600, 0) == ["600", MARKUP, f"{hours:.5g}"]
        tab.pin(600, 0)
        assert tab.page.locator(".result-max_revisit").text_content() == f"{hours:.2f} h"
        tab.save("Sweep file", pin="A")
        assert eval(tab.text("call"), {"fr": fr}).max_revisit.item() == pytest.approx(hours)
        assert tab.page.locator("img").count() == 0


def test_a_sweep_file_sets_the_first_view(visit):
    with explorer(ROOT / "sweeps/million.toml", "--latitude", 10) as address:
        tab = visit(address)
        tab.settle()
        assert tab.text("title") == "A million designs" and re.search(
            "at most 48 h", tab.text("legend")
        )
        assert_hover_agrees(tab, 700, 70, latitude=10, half_angle=25)
