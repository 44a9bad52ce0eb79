"""From a slider's move to the new map on the screen."""

from functools import partial
from statistics import median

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


def live_map():
    heading("The explorer, two cores shared with the browser")
    if find_chromium() is None:
        row("no Chromium, so not measured", "", "", "")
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
