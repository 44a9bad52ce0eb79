import os
from pathlib import Path

import pytest
from designs import SSO
from effort import sized
from hypothesis import settings

import fastrevisit as fr
from fastrevisit.runners import first_answers
from tools.browser import Tab, chromium, find_chromium

# The programs that tests start may use the tests' own helpers.
os.environ["PYTHONPATH"] = os.pathsep.join(
    filter(None, [str(Path(__file__).parent / "support"), os.environ.get("PYTHONPATH")])
)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=sized(60, 1000)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before `-m` picks from them
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("system")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True, scope="session")
def never_plain():
    """Results are compared to the last digit, so none may depend on what the cache held."""
    first_answers.PROCESS_ALLOWANCE = 0


@pytest.fixture(scope="session")
def compiled():
    """Fills the cache, so that other processes start working at once."""
    fr.sweep(**SSO | {"altitude": [500, 600]}, method=["grid", "continuous"], threads=2)


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        (pytest.fail if os.environ.get("NEEDS_BROWSER") else pytest.skip)(
            "no Chromium, so pages are not tested"
        )
    with chromium() as opened:
        yield opened


@pytest.fixture
def visit(browser):
    """Opens a tab. No page may have a script error, or ask for anything from elsewhere."""
    tabs = []

    def open_tab(address, **options):
        tabs.append((address, Tab(browser, address, **options)))
        return tabs[-1][1]

    yield open_tab
    for address, tab in tabs:
        tab.page.close()
        address = address.partition("?")[0]
        own = (address, address.replace("http", "ws", 1), "data:", "blob:")
        assert tab.errors == [] and [url for url in tab.requests if not url.startswith(own)] == []
