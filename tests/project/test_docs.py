"""The examples in the README and the docs run, and print what they show."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest
from commands import ROOT, run

import fastrevisit as fr
from fastrevisit.study.inputs import INPUTS
from fastrevisit.study.schema.metrics import METRICS

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "src/fastrevisit/kernels/README.md"]
PAGES.sort()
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
    runner = doctest.DocTestRunner(optionflags=LOOSELY)
    for section in page.read_text("utf-8").split("\n## "):  # so that each recipe stands alone
        runner.run(doctest.DocTestParser().get_doctest(section, {"fr": fr}, page.name, None, 0))
    assert runner.tries > 0 and runner.failures == 0


@pytest.mark.parametrize("page", pages_with("console"))
def test_command_examples(page):
    shutil.copytree(ROOT / "sweeps", "sweeps")
    for block in blocks(page, "toml"):
        Path(block.split()[1]).write_text(block)  # its first line is a comment that names it
    for example in "".join(blocks(page, "console")).split("$ fastrevisit ")[1:]:
        words, _, shown = example.partition("\n")
        printed = run("", *shlex.split(words)).stdout
        assert doctest.OutputChecker().check_output(shown, printed, LOOSELY), printed


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (path, anchor)


def test_every_picture_is_shown():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    pictures = [path.name for path in ROOT.glob("docs/pictures/*.png")]
    assert [name for name in pictures if f"pictures/{name})" not in text] == []


@pytest.mark.parametrize(("page", "names"), [("parameters", INPUTS), ("results", METRICS)])
def test_every_name_is_documented(page, names):
    text = (ROOT / f"docs/{page}.md").read_text("utf-8")
    assert [name for name in names if f"`{name}`" not in text] == []


def test_the_three_sensors_that_are_said_to_reach_as_far():
    sensors = [{"half_angle": 45}, {"min_elevation": 40}, {"swath": 1040}]
    design = {"altitude": 500, "inclination": 90, "latitude": 0, "metrics": "accesses_per_day"}
    rates = fr.sweep(designs=sensors, **design).accesses_per_day.values
    assert rates == pytest.approx(rates[0], rel=0.015)


def test_the_files_that_contributors_are_sent_to_exist():
    paths = re.findall(r"`([\w/]+(?:\.py|/))`", (ROOT / "CONTRIBUTING.md").read_text("utf-8"))
    package = ROOT / "src/fastrevisit"
    folders = [ROOT, package, *(path for path in package.iterdir() if path.is_dir())]
    assert (
        len(paths) > 20
        and [path for path in paths if not any((folder / path).exists() for folder in folders)]
        == []
    )
