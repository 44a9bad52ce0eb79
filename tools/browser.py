"""Driving the explorer and saved pages in a real browser, for the tests, the benchmark and the
README's picture.
"""

import shutil
import subprocess
import sys
from contextlib import contextmanager

LAPTOP = {"width": 1366, "height": 768}
WIDE = {"width": 1920, "height": 1000}
PATIENCE = 240_000  # ms; a first run compiles

_MODEL = "Bokeh.documents[0].get_model_by_name"
_PIXEL = f"""([name, x, y]) => {{
    const view = Bokeh.index.find_one({_MODEL}(name)), box = view.el.getBoundingClientRect()
    return [box.left + view.frame.x_scale.compute(x), box.top + view.frame.y_scale.compute(y)]
}}"""


def find_chromium():
    return (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=["--disable-background-networking"]
        )
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def explorer(*words, start=(sys.executable, "-m", "fastrevisit"), **options):
    """Run the real command on a free port, and give its address."""
    command = [*start, "explore", "--port", "0", "--no-browser", *map(str, words)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            yield server.stdout.readline().split()[2]
        finally:
            server.terminate()


class Tab:
    """A page with one Bokeh plot, called `plot`.

    It keeps the page's script errors, and the addresses it asks for.
    """

    def __init__(self, browser, address, plot="map", **options):
        self.page, self._plot = browser.new_page(viewport=LAPTOP, **options), plot
        self.errors, self.requests = [], []
        self.page.set_default_timeout(PATIENCE)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", lambda socket: self.requests.append(socket.url))
        self.page.goto(address)
        self.page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")

    def model(self, name, expression):
        """A script's value, where `it` is the named model."""
        return self.page.evaluate(
            f"name => {{ const it = {_MODEL}(name); return {expression} }}", name
        )

    def wait_until(self, name, expression):
        self.page.wait_for_function(
            f"name => {{ const it = {_MODEL}(name); return {expression} }}", arg=name
        )

    def text(self, name):
        return self.page.locator(f".{name} .bk-clearfix").text_content()

    def wait_for(self, name, words):
        self.page.locator(f".{name}").get_by_text(words).first.wait_for()

    def pixel(self, x, y):
        return self.page.evaluate(_PIXEL, [self._plot, x, y])

    def hover(self, x, y):
        """The tooltip's text."""
        self.page.mouse.move(0, 0)
        tip = self.page.locator(".bk-tooltip-content:visible")
        tip.wait_for(state="hidden")
        self.page.mouse.move(*self.pixel(x, y), steps=2)
        return tip.inner_text()

    def type(self, name, text):
        field = self.page.locator(f".field-{name} input")
        field.fill(text)
        field.press("Enter")

    def choose(self, name, label):
        self.page.locator(f".{name} select").select_option(label=label)

    def slide(self, name, share):
        track = self.page.locator(f".slider-{name} .noUi-base").bounding_box()
        self.page.mouse.click(track["x"] + share * track["width"], track["y"] + track["height"] / 2)

    def settle(self):
        self.wait_for("status", "Ready")

    @contextmanager
    def redrawing(self):
        """Afterwards, wait until the explorer has drawn another finished map."""
        self.model("cells", "void (window.before = it.data)")
        yield
        self.wait_until(
            "cells", "it.data !== before && it.data.words[0] && !it.data.words[0].isRough"
        )
        self.settle()

    def pin(self, x, y):
        self.model("waits", "void (window.before = it.data)")
        self.page.mouse.click(*self.pixel(x, y))
        self.wait_until("waits", "it.data !== before")
        self.settle()

    def click(self, label):
        self.page.get_by_role("button", name=label).click()

    def pinned(self, letter, row):
        """A cell of the pins' table."""
        return self.page.locator(f".pin-{letter} .{row}").text_content()

    def save(self, label, pin=None):
        """By the label of a button under the map, or of an item in a pin's menu."""
        with self.page.expect_download() as download:
            if pin is None:
                self.click(label)
            else:
                column = self.page.locator(f".pin-{pin}")
                column.get_by_role("button", name="Export").click()
                self.page.locator(".bk-menu, .bk-Menu").get_by_text(label).filter(
                    visible=True
                ).click()
        download.value.save_as(name := download.value.suggested_filename)
        return name
