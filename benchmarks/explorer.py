"""How soon the explorer answers, in a real browser."""

import os
from functools import partial
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

import fastrevisit as fr
from tools.browser import Tab, chromium, explorer, find_chromium

from .timing import at_most, best_of, heading, row, seconds, times

# The page times itself: from the key on the slider's handle, until the finished map has been
# painted.
_MOVE = """async (handle, key) => {
    const page = Bokeh.documents[0], cells = page.get_model_by_name("cells")
    const view = Bokeh.index.find_one(page.get_model_by_name("map"))
    const when = (signal, holds) =>
        new Promise((resolve) => signal.connect(() => holds() && resolve()))
    const arrived = when(cells.properties.data.change, () => !cells.data.words[0].isRough)
    const started = performance.now()
    handle.dispatchEvent(new KeyboardEvent("keydown", {key}))
    await arrived
    await when(view.repainted, () => true)
    return (performance.now() - started) / 1000
}"""


SLOW_VIEWS = {
    "a box": {"region": "lat 36..44 lon -9.5..3.5"},
    "Russia": {"region": "Russia"},
    "Spain with an eccentricity of 0.01": {"region": "Spain", "eccentricity": "0.01"},
}
SOON = 2.0  # seconds


def _lacks_browser():
    is_missing = find_chromium() is None
    if is_missing:
        row("no Chromium, so not measured", "", "", "")
    return is_missing


def _slow_view(browser, address, name, fields):
    """The region is typed last, onto a view that has the rest already."""
    others = "&".join(f"{key}={text}" for key, text in fields.items() if key != "region")
    tab = Tab(browser, f"{address}?{others}")
    tab.wait_for("verdict", "best")
    started = perf_counter()
    tab.type("region", fields["region"])
    tab.page.wait_for_url("**region=*")
    tab.model("cells", "void (window.before = it.data)")
    tab.wait_until("cells", "it.data !== before")
    at_most(f"a rough map of {name}", perf_counter() - started, SOON)
    started = perf_counter()
    with tab.page.expect_download():
        tab.click("NetCDF")
    row("saving it meanwhile", seconds(perf_counter() - started), "", "")
    tab.type("region", "")  # which stops the work
    tab.page.close()


def _seconds_to_open(browser, **environment):
    started = perf_counter()
    with explorer(env=os.environ | environment) as address:
        tab = Tab(browser, address)
        tab.wait_for("verdict", "best")
        opened = perf_counter() - started
        tab.page.close()
    return opened


def answering():
    heading("The explorer's slow views, two cores shared with the browser")
    if _lacks_browser():
        return
    with chromium() as browser, TemporaryDirectory() as empty:
        with explorer() as address:
            for name, fields in SLOW_VIEWS.items():
                _slow_view(browser, address, name, fields)
        later = _seconds_to_open(browser)
        first = _seconds_to_open(browser, NUMBA_CACHE_DIR=empty)
    work = "from the command to a map, with nothing compiled, against a later run"
    at_most(work, first / later, 2, times, f"{seconds(first)} against {seconds(later)}")


def live_map():
    heading("The explorer, two cores shared with the browser")
    if _lacks_browser():
        return
    with explorer() as address, chromium() as browser:
        tab = Tab(browser, address)
        tab.settle()
        words, handle = (
            tab.model("cells", "it.data.words[0]"),
            tab.page.locator(".slider-half_angle .noUi-handle"),
        )
        axes = {
            "altitude": list(map(float, words["xs"])),
            "inclination": list(map(float, words["ys"])),
        }
        bare = partial(
            fr.sweep, **axes, latitude=40, half_angle=30, metrics="max_revisit", progress=False
        )
        rounds = []
        for key in ["ArrowRight", "ArrowLeft"] * 8:
            moved = handle.evaluate(_MOVE, key)
            tab.settle()
            rounds.append((moved / best_of(bare, 1), moved))
    ratio, moved = map(median, zip(*rounds, strict=True))
    at_most(
        "from a slider's move to the new 300 x 200 map, against the bare sweep",
        ratio,
        3,
        times,
        seconds(moved),
    )
