"""Comparing pinned designs, and pinning the fewest satellites, in a real browser."""

import re
from pathlib import Path

import numpy as np
import pytest
from commands import command_after
from designs import CANDIDATES
from hovering import DEFAULT
from playwright.sync_api import expect
from waiting import wait_until

import fastrevisit as fr
from tools.browser import explorer


def design_of(tab, letter):
    """The keywords of its call."""
    tab.page.locator(f".choose-{letter} button").click()
    expect(tab.page.locator(".chosen")).to_have_text(f"Pin {letter}")
    return eval(tab.text("call").replace("fr.revisit", "dict"))


@pytest.mark.every_version
def test_pins_stand_side_by_side_each_with_its_exports(tab):
    tab.pin(450, 60)
    with tab.redrawing():
        tab.type("walker", "6/3/1")
    tab.pin(800, 100)
    for letter, satellites in (("A", 1), ("B", 6)):
        design = design_of(tab, letter)
        result = fr.revisit(**design)
        assert tab.pinned(letter, "setting-walker").startswith(f"{satellites}/")
        assert tab.pinned(letter, "result-max_revisit") == f"{result.max_revisit:.2f} h"
        assert tab.pinned(letter, "result-mean_revisit") == f"{result.mean_revisit:.2f} h"
        assert tab.model("waits", f"it.data.{letter}[130]") == pytest.approx(result.max_revisit)

        fr.export("expected.tle", **design)
        sets = Path(tab.save("Element sets (TLE)", pin=letter)).read_text()
        assert sets == Path("expected.tle").read_text() and sets.count("\n") == 3 * satellites
        assert fr.sweep_file(tab.save("Sweep file", pin=letter)).max_revisit == result.max_revisit
    first, second = (tab.page.locator(f".pin-{letter}").bounding_box() for letter in "AB")
    assert first["y"] == second["y"] and first["x"] < second["x"]


def test_a_pin_can_be_removed_and_a_fifth_replaces_the_oldest(tab):
    for altitude in (400, 500, 600, 700, 800):
        tab.pin(altitude, 60)
    altitudes = [float(tab.pinned(letter, "setting-altitude").split()[0]) for letter in "ABCD"]
    np.testing.assert_allclose(altitudes, [800, 500, 600, 700], atol=4)
    tab.page.locator(".unpin-B button").click()
    expect(tab.page.locator(".pin-B")).to_be_hidden()
    assert sorted(tab.model("pin", "it.data.letter")) == ["A", "C", "D"]
    assert tab.page.url.count("pin=") == 3


# Each change to the page is a message of its own. Here they come far enough apart to tell.
SLOW_MESSAGES = """
import asyncio
from bokeh.server.views.ws import WSHandler
send = WSHandler.send_message
async def slowly(handler, message):
    await asyncio.sleep(0.15)
    await send(handler, message)
WSHandler.send_message = slowly
"""


def test_a_pin_is_whole_when_the_page_says_so_over_a_slow_connection(visit, compiled):
    with explorer("--days", 3, start=command_after(SLOW_MESSAGES)) as address:
        tab = visit(address)
        tab.settle()
        tab.pin(450, 60)
        assert tab.model("pin", "it.data.letter") == ["A"] and "altitude=" in tab.text("call")
        tab.pin(800, 100)
        assert design_of(tab, "A")["altitude"] == pytest.approx(450, abs=4)
        assert design_of(tab, "B")["altitude"] == pytest.approx(800, abs=4)
        tab.page.locator(".unpin-B button").click()
        expect(tab.page.locator(".pin-B")).to_be_hidden()
        assert tab.model("pin", "it.data.letter") == ["A"] and tab.page.url.count("pin=") == 1


def test_the_fewest_satellites_are_found_and_pinned(visit, address):
    tab = visit(f"{address}?requirement=6&lost=1&days=20")
    tab.settle()
    words = tab.model("cells", "it.data.words[0]")
    tab.click("Fewest satellites")
    tab.wait_for("fewest", "Fewest:")
    axes = {"altitude": words["xs"], "inclination": words["ys"]}
    best = fr.smallest_constellation(**DEFAULT, **axes, lost=1, days=20, max_revisit=6).iloc[0]
    assert f"{best.satellites} satellites, as Walker {best.walker}" in tab.text("fewest")
    assert tab.pinned("A", "result-max_revisit") == f"{best.max_revisit:.2f} h"
    expect(tab.page.locator(".field-walker input")).to_have_value(best.walker)
    tab.wait_for("verdict", f"The best is {best.max_revisit:.2f} h")
    assert tab.model("pin", "[it.data.x[0], it.data.y[0]]") == [best.altitude, best.inclination]
    tab.type("days", "21")
    expect(tab.page.locator(".fewest")).to_be_hidden()


# Sizing starts again each time that it ends, until it is stopped.
ENDLESS_SIZING = """
from fastrevisit.explore.live import fewest
size = fewest.smallest_constellation
def endless(**question):
    try:
        while True:
            open("started", "w").close()
            size(**question)
    finally:
        open("stopped", "w").close()
fewest.smallest_constellation = endless
"""


def test_sizing_needs_a_requirement_and_can_be_stopped(visit, compiled):
    with explorer("--days", 3, start=command_after(ENDLESS_SIZING)) as address:
        tab = visit(address)
        tab.settle()
        tab.click("Fewest satellites")
        tab.wait_for("fewest", "Give a requirement")
        tab.type("requirement", "24")
        tab.click("Fewest satellites")
        wait_until(Path("started").exists)
        tab.click("Stop")
        expect(tab.page.locator(".fewest")).to_be_hidden()
        expect(tab.page.get_by_role("button", name="Fewest satellites")).to_be_visible()
        wait_until(Path("stopped").exists)


def test_a_stored_table_is_browsed_and_its_rows_are_pinned(visit):
    fr.sweep(designs=CANDIDATES, days=[6, 9], output="table.nc").close()
    with explorer("table.nc") as address:
        tab = visit(address)
        tab.settle()
        tab.pin(3, 9)
        served = {name: value for name, value in CANDIDATES[3].items() if name != "name"}
        hours = fr.revisit(**served, days=9).max_delivery_time
        assert tab.pinned("A", "result-max_delivery_time") == f"{hours:.2f} h"
        assert re.search("pin=.*design%3D3", tab.page.url)
        tab.page.reload()
        assert tab.pinned("A", "result-max_delivery_time") == f"{hours:.2f} h"
        with fr.load(tab.save("NetCDF")) as saved:
            assert saved.sizes == {"design": 5, "days": 2}
