import pytest
from playwright.sync_api import expect

from tools.browser import PATIENCE, explorer

expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def address(compiled):
    with explorer() as opened:
        yield opened


@pytest.fixture
def tab(visit, address):
    opened = visit(address)
    opened.settle()
    return opened
