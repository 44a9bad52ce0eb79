"""Editors, `help` and `inspect` show every keyword, and a Result prints readably."""

import ast
import dataclasses
import inspect
import math
import pickle
import pydoc
import re
from pathlib import Path
from xml.etree import ElementTree

import jedi
import mypy.api
import pytest
from commands import ROOT
from designs import SSO

import fastrevisit as fr
from fastrevisit.study.inputs import INPUTS, PLACE_SATELLITES
from tools.write_stub import STUB, stub_text

RUNNING = {"designs", "metrics", "title", "output", "threads", "progress", "scheduler"}
SIZING = {"max_revisit", "max_satellites", "altitude_margin", "trade", "threads", "progress"}
SIZING |= {"require", "max_planes"}
KEYWORDS = {
    "constellation": PLACE_SATELLITES,
    "export": {*INPUTS, "output"},
    "revisit": {*INPUTS, "metrics", "threads"},
    "accesses": {*INPUTS} | {"details"},
    "sweep": {*INPUTS, *RUNNING},
    "sweep_file": {*INPUTS, *RUNNING, "path"},
    "smallest_constellation": {*INPUTS, *SIZING} - {"satellites"},
}


def contents(source):
    """A module's statements, whatever their layout and the grouping of its imports."""
    found = set()
    for node in ast.parse(source).body:
        if isinstance(node, ast.ImportFrom):
            found |= {f"{node.module}.{alias.name}" for alias in node.names}
        else:
            found.add(ast.unparse(node))
    return found


def test_the_stub_is_up_to_date():
    assert contents(STUB.read_text("utf-8")) == contents(stub_text()), (
        "__init__.pyi is stale: run `make stub`"
    )


@pytest.mark.parametrize(("name", "keywords"), KEYWORDS.items())
def test_inspect_and_help_show_every_keyword(name, keywords):
    parameters = inspect.signature(getattr(fr, name)).parameters
    assert set(parameters) == keywords
    assert all(each.annotation is not each.empty for each in parameters.values())
    text = pydoc.render_doc(getattr(fr, name), renderer=pydoc.plaintext)
    assert all(f"{keyword}: " in text for keyword in keywords)
    assert re.search(r"eccentricity +The perigee must .*: from 0 to under 1. Default: 0\.", text)
    days = r"days +Length of the window. By default a year; [^:]*: over 0, up to 3,660 days\."
    assert bool(re.search(days, text)) == ("days" in keywords)


@pytest.mark.parametrize(("name", "keywords"), KEYWORDS.items())
def test_an_editor_shows_every_keyword(name, keywords, monkeypatch, tmp_path):
    monkeypatch.setattr(jedi.settings, "cache_directory", str(tmp_path))
    project = jedi.Project(tmp_path, sys_path=[str(ROOT / "src")])
    (signature,) = jedi.Script(
        f"import fastrevisit as fr\nfr.{name}(", project=project
    ).get_signatures()
    assert {parameter.name for parameter in signature.params} == keywords


def test_a_type_checker_passes_good_calls_and_catches_slips(monkeypatch):
    lines = [
        "import datetime, pathlib, fastrevisit as fr",
        "hours: float = fr.revisit(altitude=500, inclination='sso', "
        "start=datetime.date.today()).max_revisit",
        "fr.sweep(altitude=range(300, 900), latitude={'start': 0, 'stop': 9, 'num': 3}, "
        "look=['left'], title='A')",
        "fr.accesses(satellites=pathlib.Path('fleet.csv'), longitude=[0, 1.5])",
        "fr.revisit(altitud=500)",
        "fr.revisit(altitude=[500, 600])",
        "fr.sweep('study.toml')",
    ]
    Path("program.py").write_text("\n".join(lines))
    monkeypatch.setenv("MYPYPATH", str(ROOT / "src"))
    report, _, _ = mypy.api.run(["program.py", "--no-site-packages", "--follow-imports=silent"])
    assert set(re.findall(r"program.py:(\d+): error", report)) == {"5", "6", "7"}, report


def test_the_defaults_in_a_signature_can_be_passed():
    call = inspect.signature(fr.revisit).bind(**SSO, ltdn="10:30")
    call.apply_defaults()
    assert fr.revisit(**call.kwargs) == fr.revisit(**SSO, ltdn="10:30")


@pytest.mark.parametrize("function", ["revisit", "accesses"])
@pytest.mark.parametrize(
    "changes",
    [
        {"altitude": "300:900:5"},
        {"altitude": "500,600"},
        {"altitude": range(300, 900)},
        {"altitude": {"start": 300, "stop": 900, "step": 5}},
        {"walker": "1/1/0,2/1/0"},
    ],
)
def test_several_values_point_to_sweep(function, changes):
    with pytest.raises(fr.InputError, match="use fr.sweep, or the command `fastrevisit sweep`"):
        getattr(fr, function)(**SSO | changes)


@pytest.mark.parametrize("path", ["study.toml", Path("study.toml")])
def test_a_file_points_to_sweep_file(path):
    with pytest.raises(fr.InputError, match=r"fr.sweep_file\('study.toml'\)") as caught:
        fr.sweep(path, output="map.nc")
    assert isinstance(caught.value, TypeError)


def test_a_result_prints_rounded_with_units():
    result = fr.revisit(**SSO)
    shown = dict(line.split(maxsplit=1) for line in repr(result).splitlines()[1:])
    assert (shown["max_revisit"], shown["inclination"], shown["coverage"]) == (
        "59.53 h",
        "97.40 degrees",
        "1",
    )
    assert "p95_revisit" not in shown and str(result) == repr(result)
    assert pickle.loads(pickle.dumps(result)) == result
    assert {
        name.text: text.text
        for name, text in ElementTree.fromstring(result._repr_html_()).iter("tr")
    } == shown


def test_a_result_explains_a_hole_and_does_not_round_it_away():
    text = repr(
        dataclasses.replace(
            fr.revisit(**SSO), max_revisit=math.inf, coverage=0.999999, status="not_covered"
        )
    )
    assert all(words in text for words in ("inf h", "0.999999", "never seen"))
