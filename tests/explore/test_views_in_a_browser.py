"""Changing, reading, saving and sending a view, in a real browser."""

import re
from pathlib import Path

import numpy as np
import pytest
from commands import ROOT, command_after
from hovering import DEFAULT, MARKUP, assert_hover_agrees
from playwright.sync_api import expect

import fastrevisit as fr
from fastrevisit.explore.widgets.controls import caption
from tools.browser import LAPTOP, WIDE, explorer

SMALL_WINDOW = "?days=3&half_angle=50"  # so that a region's map is soon finished


def field(tab, name):
    return tab.page.locator(f".field-{name} input")


def computed(tab):
    return int(re.search(r"([\d,]+) of 60,000", tab.text("status"))[1].replace(",", ""))


# A map stops part of the way through, until a file appears.
HELD_MAPS = """
import os
from fastrevisit.explore.live import mapper
from waiting import wait_until
refine = mapper.refine
def held(*arguments):
    for cells in refine(*arguments):
        yield cells
        wait_until(lambda: cells.is_computed.sum() < 100 or os.path.exists("go on"))
mapper.refine = held
"""


def test_a_slow_view_counts_its_designs_and_saves_those_at_once(visit, compiled):
    with explorer(start=command_after(HELD_MAPS)) as address:
        tab = visit(f"{address}{SMALL_WINDOW}&region=lat 36..38 lon -9.5..-7")
        tab.wait_for("status", re.compile(r"Refining… [\d,]{3,} of 60,000 designs"))
        assert "so far" in tab.text("verdict") and "left" in tab.text("status")
        before = computed(tab)
        with fr.load(tab.save("NetCDF")) as saved:
            assert 1 < saved.status.size <= before < 60_000
            shape = f"{saved.sizes['altitude']} × {saved.sizes['inclination']} designs"
            tab.wait_for("saved", shape)
            Path("again.toml").write_text(saved.attrs["sweep"])
            again = fr.sweep_file("again.toml")
            np.testing.assert_array_equal(again.max_revisit, saved.max_revisit)
        assert Path(tab.save("Picture")).read_bytes().startswith(b"\x89PNG")
        Path("go on").touch()
        expect(tab.page.locator(".status")).not_to_contain_text(f"… {before:,} of")
        tab.page.close()


def test_a_new_sensor_replaces_the_default_and_a_parameter_can_be_removed(tab):
    tab.choose("add", caption("swath"))
    with tab.redrawing():
        tab.type("swath", "1500")
    expect(field(tab, "half_angle")).to_have_count(0)
    assert_hover_agrees(tab, 450, 60, latitude=40, swath=1500)

    tab.choose("add", caption("half_angle"))
    with tab.redrawing():
        tab.type("half_angle", "30")
    tab.wait_for("notices", "all of these limits: half-angle and swath")
    with tab.redrawing():
        tab.page.locator(".remove-swath button").click()
    expect(field(tab, "swath")).to_have_count(0)
    assert_hover_agrees(tab, 450, 60, **DEFAULT)


def test_words_say_how_many_meet_the_requirement_and_which_is_best(tab):
    words = tab.model("cells", "it.data.words[0]")
    waits = fr.sweep(**DEFAULT, altitude=words["xs"], inclination=words["ys"]).max_revisit
    best = waits.isel(waits.argmin(...))
    assert tab.text("verdict") == (
        f"{int((waits <= 60).sum()):,} of the 60,000 designs meet the requirement of at most "
        f"60 h.\nThe best is {best.item():.2f} h, at altitude {best.altitude.item():g} km and "
        f"inclination {best.inclination.item():g}°."
    )
    tab.type("requirement", "2")
    tab.wait_for("verdict", "None of the 60,000 designs meets")
    tab.click("Pin the best")
    assert tab.pinned("A", "result-max_revisit") == f"{best.item():.2f} h"


def test_a_country_with_a_loss_and_a_deadline(visit, address):
    tab = visit(f"{address}{SMALL_WINDOW}&walker=6/3/1")
    tab.type("region", "Portgual")
    tab.wait_for("problem-region", "did you mean Portugal?")
    tab.type("lost", "1")
    tab.type("region", "malta")
    expect(field(tab, "region")).to_have_value("Malta")
    tab.settle()
    design = {"region": "Malta", "walker": "6/3/1", "days": 3, "half_angle": 50}
    assert_hover_agrees(tab, 700, 60, **design, lost=1)
    with tab.redrawing():
        tab.choose("field-metric", "Share of requests on time")
    expect(field(tab, "deadline")).to_have_value("24")
    tab.wait_for("verdict", "With satellites lost, the share of requests on time has no value")
    tab.type("deadline", "2")
    tab.type("lost", "")
    tab.wait_for("verdict", "The best is")
    assert assert_hover_agrees(tab, 700, 60, **design, deadline=2, metric="on_time") < 1


def test_a_percentile_can_be_chosen_and_typed(visit, address):
    tab = visit(f"{address}{SMALL_WINDOW}&walker=6/3/1&longitude=3")
    with tab.redrawing():
        tab.choose("field-metric", "Percentile wait at the worst place")
    expect(field(tab, "percentile")).to_have_value("90")
    tab.type("percentile", "0.95")
    tab.wait_for("problem-percentile", "for 95%, write 95")
    with tab.redrawing():
        tab.type("percentile", "95")
    design = {"latitude": 40, "longitude": 3, "walker": "6/3/1", "days": 3, "half_angle": 50}
    assert_hover_agrees(tab, 700, 60, **design, percentile=95, metric="percentile_wait")


def test_stations_can_be_typed_for_a_delivery_time(visit, address):
    tab = visit(f"{address}{SMALL_WINDOW}&longitude=3")
    tab.choose("field-metric", "Maximum delivery time")
    tab.wait_for("problem-view", "that result needs uplink or downlink")
    tab.type("downlink", "50.5 N 4E; -33, 151")
    tab.wait_for("verdict", "The best is")
    tab.settle()
    stations = [{"latitude": 50.5, "longitude": 4}, {"latitude": -33, "longitude": 151}]
    design = {"latitude": 40, "longitude": 3, "days": 3, "half_angle": 50, "downlink": stations}
    assert_hover_agrees(tab, 700, 60, **design, metric="max_delivery_time")


def test_the_address_holds_the_view_and_its_pins_for_another_explorer(tab, visit):
    with tab.redrawing():
        tab.choose("field-y", caption("swath"))
    with tab.redrawing():
        tab.type("walker", "4/2/1 star")
    with tab.redrawing():
        tab.type("x-low", "612.5")
    tab.pin(700, 900)

    def state(tab):
        cells = tab.model("cells", "[it.data.words[0], Array.from(it.data.shade[0])]")
        return cells, tab.text("verdict"), tab.text("call"), tab.model("pin", "it.data.x")

    before = state(tab)
    query = tab.page.url.partition("?")[2]
    tab.page.reload()
    tab.settle()
    assert state(tab) == before and tab.page.url.endswith(query)
    with explorer("--latitude", 10, "--days", 5) as other:
        sent = visit(f"{other}?{query}")
        sent.settle()
        assert state(sent) == before


def test_the_address_holds_no_file_and_says_when_it_needs_one(visit, address):
    Path("secret-area.geojson").write_text(
        '{"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}'
    )
    stations = ROOT / "sweeps/stations.csv"
    for flags, problem in (
        (["--region", "secret-area.geojson"], "its region came from a file"),
        (["--downlink", stations], "made with other files"),
    ):
        with explorer(*flags) as own:
            tab = visit(own)
            tab.type("days", "2")
            tab.page.wait_for_url("**/*days=2*")
            query = tab.page.url.partition("?")[2]
            assert not re.search("secret|geojson|stations|csv|%2F|Svalbard", query)
            tab.page.reload()
            expect(field(tab, "days")).to_have_value("2")
            expect(tab.page.locator(".problem-address")).to_be_hidden()
        visit(f"{address}?{query}").wait_for("problem-address", problem)


def test_a_bad_address_gives_the_first_view_and_stays_text(visit, address):
    tab = visit(f"{address}?walker={MARKUP}")
    tab.wait_for("problem-address", MARKUP)
    tab.settle()
    assert_hover_agrees(tab, 450, 60, **DEFAULT)
    assert tab.page.locator("img").count() == 0


def test_the_sun_synchronous_curve_and_the_coasts(tab):
    def guide():
        return np.array(tab.model("guide", "[Array.from(it.data.x), Array.from(it.data.y)]"))

    altitudes, inclinations = guide()
    assert "sun-synchronous" in tab.text("legend") and (altitudes[0], altitudes[-1]) == (300, 900)
    assert np.interp(786, altitudes, inclinations) == pytest.approx(98.54, abs=0.01)
    with tab.redrawing():
        tab.choose("field-y", caption("latitude"))
    assert guide().size == 0 and "sun-synchronous" not in tab.text("legend")
    with tab.redrawing():
        tab.choose("field-x", caption("longitude"))
    east, north = guide()
    assert "coasts" in tab.text("legend")
    assert np.nanmin(np.hypot(east - 20.0, north + 34.8)) < 0.5  # Cape Agulhas
    assert np.nanmin(np.hypot(east + 30, north - 25)) > 8  # the open Atlantic


@pytest.mark.parametrize("screen", [LAPTOP, WIDE], ids=["laptop", "wide"])
def test_the_map_has_most_of_the_width_and_the_pins_are_in_sight(tab, screen):
    tab.page.set_viewport_size(screen)

    def wait_for_width(share):
        width = "Bokeh.index.find_one(it).frame.bbox.width"
        tab.wait_until("map", f"{width} > {share * screen['width']}")

    wait_for_width(0.6)
    for altitude in (400, 600, 700, 800):
        tab.pin(altitude, 60)
    wait_for_width(0.35 if screen is WIDE else 0.6)
    for letter in "ABCD":
        cell = tab.page.locator(f".pin-{letter} .result-max_revisit")
        expect(cell).to_be_in_viewport(ratio=1)
