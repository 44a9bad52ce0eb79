"""The HTML page, in a real browser."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from commands import SSO_FLAGS, run
from designs import SSO, SWEEPS, TABLES
from playwright.sync_api import expect

import fastrevisit as fr
from fastrevisit.cli.main import commands
from fastrevisit.errors import InputError
from fastrevisit.plots.page import save_page
from fastrevisit.plots.stack import check_sweep, choose_stack

MARKUP = "</script><img src=x onerror=alert(1)> $$x$$"


@pytest.fixture
def open_page(visit):
    def open_file(name):
        tab = visit(Path(name).resolve().as_uri(), plot="panel")
        tab.wait_until("shown", "it.data.first.length")
        return tab

    return open_file


def hover(tab, x, y, words):
    """Points at a place until its tooltip has these words, as the first move may come before the
    slice is drawn.
    """
    tooltip, pattern = (
        tab.page.locator(".bk-tooltip-content"),
        re.compile(".*".join(map(re.escape, words)), re.DOTALL),
    )
    for attempt in range(60):
        left, top = tab.pixel(x, y)
        tab.page.mouse.move(left + attempt % 2, top)
        try:
            return expect(tooltip.filter(has_text=pattern)).to_be_visible(timeout=500)
        except AssertionError:
            continue
    pytest.fail(f"no tooltip has {words}: {tooltip.all_inner_texts()}")


def hours(dataset, **where):
    return f"{dataset.max_revisit.sel(where).item():.5g} h"


@pytest.mark.every_version
def test_a_map_follows_its_controls_and_shows_the_stored_values(open_page):
    axes = {"altitude": [500, 561, 700, 800], "half_angle": [10, 35, 60], "latitude": [0, 20, 40]}
    dataset = fr.sweep(**SSO | axes, walker=["1/1/0", "3/3/0"], output="map.nc")
    run("plot map.nc -o map.html --x half_angle --y altitude --requirement 30 --title", MARKUP)
    tab = open_page("map.html")
    where = {"altitude": 700, "half_angle": 35}  # uneven altitudes are rows 0 to 3
    hover(
        tab, 35, 2, ["35", "700", hours(dataset, **where, latitude=20, walker="1/1/0"), "not met"]
    )
    hover(tab, 10, 1, ["10", "561", "not covered"])
    tab.page.get_by_role("slider").press("ArrowRight")
    tab.page.get_by_role("combobox").select_option(label="3/3/0")
    hover(tab, 35, 2, [hours(dataset, **where, latitude=40, walker="3/3/0")])
    meets = np.pad(dataset.max_revisit.sel(latitude=40, walker="3/3/0").values <= 30, 1)
    edges = np.diff(meets, axis=0).sum() + np.diff(meets, axis=1).sum()
    assert tab.model("outline", "it.data.x0.length") == edges > 0
    tab.page.mouse.wheel(0, -300)
    tab.wait_until("panel", "it.x_range.end - it.x_range.start < 70")
    assert tab.page.title() == MARKUP and tab.page.get_by_text(MARKUP).count() == 1
    assert not tab.page.locator("img").count()


def test_curves_keep_names_as_text(open_page):
    sites = [
        {"name": name, "latitude": latitude, "longitude": 0}
        for name, latitude in ((MARKUP, 40), ("Pole", 90))
    ]
    dataset = fr.sweep(
        altitude=[500, 600, 700], inclination=60, half_angle=45, sites=sites, days=10
    )
    save_page(dataset, {"x": "altitude"}, Path("curves.html"))
    tab = open_page("curves.html")
    where = {"altitude": 600, "site": MARKUP}
    hover(tab, 600, dataset.max_revisit.sel(where).item(), ["600", MARKUP, hours(dataset, **where)])
    expect(tab.page.get_by_text("out of reach")).to_be_visible()
    assert not tab.page.locator("img").count()


@pytest.mark.parametrize("name", SWEEPS | TABLES)
def test_any_sweep_makes_a_page(name):
    save_page(fr.sweep(**(SWEEPS | TABLES)[name]), {"requirement": 24}, Path("page.html"))
    assert "at most 24 h" in Path("page.html").read_text("utf-8")


def test_a_stored_sel_starts_a_slider_and_a_given_one_removes_it():
    Path("sweep.toml").write_text(
        'altitude = [500, 600]\ninclination = "sso"\n'
        "latitude = [0, 40]\nhalf_angle = [30, 40, 50]\n"
        '[plot]\nmetric = "mean_revisit"\nsel = { half_angle = 50 }'
    )
    dataset = fr.sweep_file("sweep.toml")
    assert [(axis.name, start) for axis, start in choose_stack(dataset, {}).controls] == [
        ("half_angle", 2)
    ]
    stack = choose_stack(dataset, {"sel": {"half_angle": 30}})
    assert not stack.controls and "half-angle 30°" in stack.view.subtitle.lower()
    expected = dataset.mean_revisit.sel(half_angle=30).transpose("latitude", "altitude")
    np.testing.assert_array_equal(stack.view.values, [expected])


def test_too_large_a_page_is_refused_before_the_sweep_with_a_sel_that_fits():
    sweep = (
        "sweep --altitude 400:899:1 --inclination 50:99.9:0.1 --half-angle 10:50:1 "
        "--latitude 0:60:20 -o map.nc"
    )
    message = run(f"{sweep} --plot map.html", status=2).stderr
    assert (
        "2,000,000" in message
        and "add --sel half_angle=30\n" in message
        and not list(Path().iterdir())
    )
    run(f"{sweep} --plot map.html --sel half_angle=30 --dry-run")


def test_a_missing_extra_is_named_before_the_sweep(monkeypatch):
    monkeypatch.setitem(sys.modules, "bokeh", None)
    with pytest.raises(InputError, match=r"\[explore\]"):
        commands.main(f"sweep {SSO_FLAGS} -o map.nc --plot map.html".split(), standalone_mode=False)
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    "words", ["map --region land -o map.html", "size --latitude 40 --trade --plot map.html"]
)
def test_other_commands_refuse_a_page(words):
    message = run(f"{words} --altitude 500 --inclination 50 --half-angle 45", status=2).stderr
    assert "must end in one of .png, .svg, .pdf\n" in message


@pytest.mark.parametrize(
    "label", ['"; touch made; echo "', "$(touch made)`touch made`", "O'Hare !$HOME \\"]
)
def test_a_label_in_the_advice_stays_text_in_a_shell(label):
    axes = {
        "site": np.array([label, "B"], object),
        "altitude": np.arange(1500.0),
        "inclination": np.arange(1000.0),
    }
    with pytest.raises(fr.InputError) as refusal:
        check_sweep(axes, ["max_revisit"], {}, {"x": "altitude", "y": "inclination"})
    flags = str(refusal.value).partition("; add ")[2]
    words = subprocess.run(
        ["sh", "-c", f"printf '%s\\n' {flags}"], capture_output=True, text=True
    ).stdout
    assert words.splitlines() == ["--sel", f"site={label}"] and not Path("made").exists()
