"""The examples in the README and the docs run, and print what they show."""

import doctest
import re
import shutil
from pathlib import Path

import pytest
from commands import ROOT, run

from fastrevisit.design.schema.metrics import METRICS
from fastrevisit.design.schema.parameters import PARAMETERS

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.mark.parametrize("page", pages_with("pycon"))
def test_python_examples(page):
    shutil.copytree(ROOT / "sweeps", "sweeps")
    outcome = doctest.testfile(
        str(page), module_relative=False, optionflags=LOOSELY, encoding="utf-8"
    )
    assert outcome.attempted > 0 and outcome.failed == 0


@pytest.mark.parametrize("page", pages_with("console"))
def test_command_examples(page):
    shutil.copytree(ROOT / "sweeps", "sweeps")
    for block in blocks(page, "toml"):
        Path(block.split()[1]).write_text(block)  # its first line is a comment that names it
    for example in "".join(blocks(page, "console")).split("$ fastrevisit ")[1:]:
        words, _, shown = example.partition("\n")
        printed = run(words).stdout
        assert doctest.OutputChecker().check_output(shown, printed, LOOSELY), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_name_is_documented():
    text = (ROOT / "docs/parameters.md").read_text("utf-8")
    assert [name for name in (*PARAMETERS, *METRICS) if f"`{name}`" not in text] == []


def test_the_files_that_contributors_are_sent_to_exist():
    paths = re.findall(r"`([\w/]+(?:\.py|/))`", (ROOT / "CONTRIBUTING.md").read_text("utf-8"))
    package = ROOT / "src/fastrevisit"
    folders = [ROOT, package, package / "kernels", package / "design"]
    assert (
        len(paths) > 20
        and [path for path in paths if not any((folder / path).exists() for folder in folders)]
        == []
    )
