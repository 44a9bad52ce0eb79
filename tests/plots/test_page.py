"""The self-contained page, in a real browser with no network."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from commands import ROOT, run
from designs import SSO

import fastrevisit as fr
from fastrevisit.plots.page import save_page

MARKUP = "</script><img src=x onerror=alert(1)> $$x^2$$ {{ 7 * 7 }}"


@pytest.fixture
def show(visit):
    def open_page(dataset=None, **options):
        if dataset is not None:
            save_page(dataset, options, Path("map.html"))
        tab = visit(Path("map.html").resolve().as_uri(), plot="panel", offline=True)
        tab.page.wait_for_function(
            "Bokeh.documents[0].get_model_by_name('shown').data.first.length"
        )
        return tab

    return open_page


def assert_shows(tab, x, y, hours, *words):
    tip = tab.hover(x, y)
    assert f"{hours:.5g} h" in tip and all(each in tip for each in words), tip


def test_hover_sliders_and_zoom(show):
    axes = "--altitude 400:900:10 --inclination 50:100:2 --half-angle 15,25,45 --walker 1/1/0,3/3/0"
    run(f"sweep {axes} --latitude 40 -o map.nc --plot map.html --requirement 30")
    tab, design = show(), {"altitude": 700, "inclination": 60, "latitude": 40}
    assert_shows(
        tab, 700, 60, fr.revisit(**design, half_angle=25).max_revisit, "700", "60", "not met"
    )
    outline = tab.model("outline", "it.data.x0.length")
    tab.page.locator(".noUi-handle").press("ArrowRight")
    tab.page.locator("select").select_option(label="3/3/0")
    tab.page.mouse.move(*tab.pixel(700, 60))
    tab.page.mouse.wheel(0, -400)
    tab.page.wait_for_function("Bokeh.documents[0].get_model_by_name('panel').x_range.start > 450")
    assert_shows(tab, 700, 60, fr.revisit(**design, half_angle=45, walker="3/3/0").max_revisit)
    assert tab.model("outline", "it.data.x0.length") != outline


def test_curves_and_marks(show):
    tab = show(fr.sweep(**SSO | {"latitude": [0, 40, 89], "walker": ["1/1/0", "3/3/0"]}))
    hours = fr.revisit(**SSO, walker="3/3/0").max_revisit
    assert_shows(tab, 40, hours, hours, "Walker 3/3/0")
    assert tab.page.get_by_text("out of reach").count() == 1


def test_titles_and_names_stay_text(show):
    sites = {"name": [MARKUP, "Quito"], "latitude": [40, 0], "longitude": [0, -78]}
    dataset = fr.sweep(
        **SSO | {"latitude": None, "altitude": [500, 600]}, sites=sites, title=MARKUP
    )
    for options in ({"x": "altitude", "y": "site"}, {"x": "altitude"}):
        tab = show(dataset, **options)
        hours = dataset.max_revisit.sel(site=MARKUP, altitude=500).item()
        assert_shows(tab, 500, 0 if "y" in options else hours, hours, MARKUP)
        assert tab.page.title() == MARKUP and tab.page.get_by_text(MARKUP, exact=True).count() >= 1
        assert tab.page.locator("img").count() == 0


@pytest.mark.parametrize(
    "changes", [{}, {"latitude": "0:60:20", "longitude": "-30:30:20"}, {"latitude": [89, 90]}]
)
def test_any_sweep_makes_a_page(show, changes):
    tab = show(fr.sweep(**SSO | changes), metric="time_in_view", requirement=0.001)
    assert tab.page.get_by_text("at least 0.001").count() == 1


def test_too_large_a_page_is_refused_before_the_sweep_and_its_advice_works():
    words = "--latitude 0:60:10 -o map.nc --plot map.html --dry-run"
    refusal = run(f"sweep {words}", ROOT / "sweeps/million.toml", status=2).stderr
    assert "up to 2,000,000 designs, and this one would have 7,000,000; add --sel" in refusal
    run(
        f"sweep {words}",
        ROOT / "sweeps/million.toml",
        *shlex.split(re.search("add (.*)", refusal)[1]),
    )


def test_the_largest_page_is_of_the_stated_size():
    dataset = fr.sweep(
        **SSO | {"altitude": [500, 600], "latitude": [0, 1], "half_angle": [30, 40]}
    )[["max_revisit"]]
    dataset = dataset.reindex(
        altitude=range(400, 600), latitude=np.arange(100) / 2, half_angle=np.arange(100) / 2 + 1
    )
    dataset.max_revisit[:] = np.random.default_rng(0).uniform(1, 99, dataset.max_revisit.shape)
    save_page(dataset, {"requirement": 50}, Path("map.html"))
    assert Path("map.html").stat().st_size < 18e6
