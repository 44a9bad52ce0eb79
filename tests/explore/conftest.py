import pytest

from tools.browser import explorer


@pytest.fixture(scope="module")
def address(compiled):
    with explorer() as opened:
        yield opened


@pytest.fixture
def tab(visit, address):
    opened = visit(address)
    opened.settle()
    return opened
