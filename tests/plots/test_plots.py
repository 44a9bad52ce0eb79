from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from commands import SSO_FLAGS, run
from designs import ALL_METRICS, SSO, SWEEPS, TABLES
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.text import Text

import fastrevisit as fr

ALTITUDES = {"altitude": range(401, 900, 10)}


def words_in(figure):
    figure.savefig("drawn.png")
    return "\n".join(text.get_text() for text in figure.findobj(Text) if text.get_visible())


def test_one_axis_gives_a_curve_for_each_pattern():
    dataset = fr.sweep(**SSO | ALTITUDES, walker=["1/1/0", "3/3/0"])
    figure = fr.plot(dataset)
    (panel,) = figure.axes
    curve = next(line for line in panel.lines if line.get_label() == "Walker 3/3/0")
    expected = dataset.max_revisit.sel(walker="3/3/0")
    np.testing.assert_array_equal(curve.get_ydata(), expected.where(np.isfinite(expected)))
    assert isinstance(figure, Figure) and panel.get_yscale() == "log"
    assert all(
        words in words_in(figure)
        for words in ("Altitude (km)", "7 d", "latitude 40°", "not covered")
    )


def test_two_axes_give_a_map_and_further_ones_a_named_slice():
    dataset = fr.sweep(
        **SSO | ALTITUDES | {"latitude": range(0, 60, 5), "half_angle": [30, 40, 50]}
    )
    for sel, angle in ((None, 40), ({"half_angle": 50}, 50)):
        figure = fr.plot(dataset, sel=sel)
        mesh, expected = figure.axes[0].collections[0], dataset.max_revisit.sel(half_angle=angle)
        np.testing.assert_array_equal(mesh.get_array().filled(np.inf), expected.T)
        assert isinstance(mesh.norm, LogNorm) and f"half-angle {angle}°" in figure.get_suptitle()


def test_each_kind_of_missing_number_has_its_own_mark():
    dataset = fr.sweep(
        altitude=[300, 5000, 7000],
        inclination="sso",
        latitude=[0, 90],
        half_angle=25,
        walker=["1/1/0", "200/10/1"],
        days=1,
    )
    legend = fr.plot(dataset).legends[0]
    assert [text.get_text() for text in legend.texts] == [
        "continuous coverage",
        "not covered",
        "out of reach",
        "no such orbit",
    ]
    assert len({patch.get_facecolor() for patch in legend.get_patches()}) == 4


def test_requirement_outlines_exactly_the_cells_that_meet_it():
    dataset = fr.sweep(**SSO | {"altitude": [500, 800], "half_angle": [20, 60]})
    best = dataset.max_revisit.sel(altitude=800, half_angle=60).item()
    (outline,) = fr.plot(dataset, x="altitude", requirement=best).axes[0].findobj(LineCollection)
    corners = {tuple(point) for segment in outline.get_segments() for point in segment}
    assert corners == {(650, 40), (950, 40), (650, 80), (950, 80)}


def test_requirement_mutes_only_the_numbers_that_fail_it():
    dataset = fr.sweep(**SSO | ALTITUDES | {"half_angle": [10, 30, 60]})
    figure, waits = (
        fr.plot(dataset, requirement=72),
        dataset.max_revisit.transpose("half_angle", "altitude").values,
    )
    (veil,) = figure.findobj(lambda artist: artist.get_gid() == "muted")
    assert (
        (waits <= 72).any() and np.isinf(waits).any() and "pale cells fail it" in words_in(figure)
    )
    np.testing.assert_array_equal(~veil.get_array().mask, np.isfinite(waits) & (waits > 72))


@pytest.mark.parametrize("name", SWEEPS | TABLES)
def test_any_sweep_makes_a_picture(name):
    dataset = fr.sweep(**(SWEEPS | TABLES)[name], metrics=ALL_METRICS)
    assert "Maximum revisit time" in words_in(fr.plot(dataset, requirement=24))
    assert "Share of time in view" in words_in(fr.plot(dataset, metric="time_in_view"))


def test_a_reduced_dataset_and_one_with_no_finite_value():
    assert "Altitude" in words_in(
        fr.plot(fr.sweep(**SSO | ALTITUDES | {"latitude": [0, 40]}).max("latitude"))
    )
    for days in (1, [1, 2]):
        assert "out of reach" in words_in(
            fr.plot(fr.sweep(**SSO | ALTITUDES | {"latitude": 90, "half_angle": 5}, days=days))
        )


def test_datasets_that_users_have_reshaped():
    dataset = fr.sweep(**SSO | ALTITUDES | {"latitude": range(0, 61, 10)})
    shuffled = (
        fr.plot(dataset.sel(altitude=[701, 501, 561, 801])).axes[0].collections[0].get_array()
    )
    np.testing.assert_array_equal(
        shuffled.filled(np.inf), dataset.max_revisit.sel(altitude=[501, 561, 701, 801]).T
    )
    assert "reduced over latitude" in words_in(fr.plot(dataset.max("latitude", keep_attrs=True)))
    assert "no value" in words_in(fr.plot(dataset.where(dataset.max_revisit < 48)))
    assert "(0, 30]" in words_in(fr.plot(dataset.groupby_bins("latitude", [0, 30, 60]).max()))
    with pytest.raises(fr.InputError, match="altitude axis is empty"):
        fr.plot(dataset.sel(altitude=slice(1000, 2000)))


def test_a_few_uneven_values_get_equal_cells():
    panel = fr.plot(
        fr.sweep(altitude=[400, 500, 20_000], inclination=[50, 98], latitude=0, half_angle=45)
    ).axes[0]
    assert [label.get_text() for label in panel.get_xticklabels()] == ["400", "500", "20000"]
    assert panel.get_xlim() == (-0.5, 2.5)


def test_plot_table_is_stored_and_sets_the_defaults():
    text = (
        'altitude = "400:900:50"\ninclination = "sso"\n'
        "latitude = [0, 20, 40]\nhalf_angle = [30, 45]\n"
    )
    Path("study.toml").write_text(
        text
        + '[plot]\nx = "latitude"\nmetric = "mean_revisit"\n'
        + "sel = { half_angle = 30 }\nrequirement = 36"
    )
    fr.sweep_file("study.toml", output="map.nc").close()
    figure = fr.plot("map.nc")
    assert figure.axes[0].get_xlabel().startswith("Latitude")
    assert all(
        words in words_in(figure)
        for words in ("Mean revisit time", "half-angle 30°", "at most 36 h")
    )
    assert (
        fr.plot("map.nc", x="half_angle", y="latitude").axes[0].get_ylabel().startswith("Latitude")
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x": "altitud"}, "did you mean altitude"),
        ({"metric": "p95_revisit"}, "not a result of this sweep"),
        ({"sel": {"altitude": 404}}, "the nearest is 401"),
        ({"x": "altitude", "y": "altitude"}, "must differ"),
        ({"metric": "coverage", "requirement": 95}, "a share, from 0 to 1"),
        ({"requirement": -1}, "0 or more"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(fr.InputError, match=message):
        fr.plot(fr.sweep(**SSO | ALTITUDES), **options)


def test_formats_and_titles_that_stay_text():
    title = r"$5 & <b>\frac{ costs_2 ^ $9 %"
    run(f"sweep {SSO_FLAGS} --days 30,60 -o map.nc --plot map.png --title", title + "\x07")
    run("plot map.nc -o map.pdf --metric mean_revisit --requirement 24")
    run("plot map.nc -o map.svg")
    assert Path("map.png").read_bytes().startswith(b"\x89PNG") and Path(
        "map.pdf"
    ).read_bytes().startswith(b"%PDF")
    assert title in ElementTree.parse("map.svg").getroot().itertext()
