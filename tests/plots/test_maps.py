"""Pictures of the Earth: coastlines, regions and sites."""

import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from commands import run
from matplotlib.backends.backend_agg import FigureCanvasAgg

import fastrevisit as fr
from fastrevisit.plots.design_map import map_view
from fastrevisit.plots.plot import draw
from fastrevisit.study.sweepfile import make_sweep

DESIGN = {"altitude": 600, "inclination": 50, "half_angle": 40, "days": 5}
FLAGS = "--altitude 600 --inclination 50 --half-angle 40 --days 5"
SITES = [
    {"name": "Suva, $1^$", "lat": -18.1, "lon": 178.4},
    {"name": "Apia", "lat": -13.8, "lon": -171.8},
    {"name": "Scott Base", "lat": -77.8, "lon": 166.8},
]


def coast_of(panel):
    return np.concatenate(
        [line.get_xydata() for line in panel.lines if line.get_gid() == "coastline"]
    )


def view_of(region, **more):
    return map_view(
        make_sweep(DESIGN | {"region": region, "metrics": "max_revisit"} | more), None, False
    )


def colours_at(figure, *places):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]
    return [
        tuple(pixels[int(y), int(x), :3]) for x, y in figure.axes[0].transData.transform(places)
    ]


@pytest.mark.parametrize(("longitudes", "cape"), [("-90:-50:2", -68.1), ("270:310:2", 291.9)])
def test_a_regional_map_has_coasts_and_a_true_shape(longitudes, cape):
    dataset = fr.sweep(**DESIGN, latitude="-70:-50:2", longitude=longitudes)
    upright, sideways = fr.plot(dataset).axes[0], fr.plot(dataset, x="latitude").axes[0]
    assert (upright.get_aspect(), sideways.get_aspect()) == pytest.approx((2, 0.5))
    for coast in (coast_of(upright), coast_of(sideways)[:, ::-1]):
        assert np.nanmin(np.hypot(*(coast - [cape, -55.6]).T)) < 0.5  # the tip of South America


def test_the_world_has_no_coast_where_its_land_is_cut():
    panel = fr.plot(fr.sweep(**DESIGN, latitude="0:90:10", longitude="0:360:10")).axes[0]
    coast = coast_of(panel)
    along_the_cut = (coast[1:, 0] == 180) & (coast[:-1, 0] == 180)
    assert panel.get_aspect() == 1 and (coast[:, 0] == 180).any() and not along_the_cut.any()


def test_a_map_holds_each_place_s_own_result_at_multiples_of_the_steps():
    view = view_of("lat 10.2..14.1 lon 20.3..29", latitude_step=1, longitude_step=2)
    assert view.y.values.tolist() == [10, 11, 12, 13, 14] and view.x.values.tolist() == [
        20,
        22,
        24,
        26,
        28,
    ]
    assert view.values[0, 2, 3] == pytest.approx(
        fr.revisit(**DESIGN, latitude=12, longitude=26).max_revisit
    )
    assert "every 1° by 2°" in view.subtitle


@pytest.mark.parametrize(("region", "bounds"), [("170..-170", (170, 190)), ("150..20", (-210, 20))])
def test_a_region_across_the_antimeridian_is_one_piece(region, bounds):
    view = view_of(f"lat 0..10 lon {region}", latitude_step=2)
    assert view.region.geom_type == "Polygon" and view.region.bounds[::2] == bounds == tuple(
        view.x.values[[0, -1]]
    )
    assert not np.isnan(view.values).any()


def test_only_the_inside_is_coloured_or_counted():
    ring = shapely.box(-40, 10, -20, 40) - shapely.box(-35, 20, -25, 30)
    view = view_of(ring, latitude_step=1)
    inside = shapely.intersects_xy(ring, view.x.values, view.y.values[:, None])
    assert set(view.values[~np.isnan(view.values)]) == set(view.values[0][inside])
    solid, *empty = colours_at(draw(view), (-37.5, 25), (-30, 25), (-34.7, 25), (-40.3, 25))
    assert set(empty) == {(255, 255, 255)} and solid not in empty


def test_an_edge_cell_does_not_show_what_lies_outside():
    assert fr.revisit(**DESIGN, latitude=56, longitude=0).status == "out_of_reach"
    view = view_of("lat 40..53 lon 0..20", latitude_step=8)
    assert view.y[-1] == 56 and np.isfinite(view.values).all() and not view.marks.any()


def test_an_island_between_the_samples_is_still_drawn():
    view = view_of(
        shapely.box(-40, 10, -35, 15) | shapely.box(-29.7, 20.2, -29.2, 20.8), latitude_step=1
    )
    assert min(colours_at(draw(view), (-29.45, 20.4))[0]) < 200


def test_a_slow_design_gets_a_coarser_map(monkeypatch):
    fine = view_of("lat 0..1 lon 0..30").x.size
    monkeypatch.setattr("fastrevisit.plots.design_map._SECONDS", 0)
    assert (fine, view_of("lat 0..1 lon 0..30").x.size) == (601, 151)


def test_sites_are_named_markers_that_stay_together():
    dataset = fr.sweep(**DESIGN | {"altitude": [500, 600, 700]}, sites=SITES)
    figure, waits = fr.plot(dataset, requirement=1000), dataset.max_revisit.sel(altitude=600).values
    seen, never, rings = figure.axes[0].collections
    drawn = dict(zip(seen.get_offsets()[:, 0].round(1).tolist(), seen.get_array(), strict=True))
    assert drawn == {178.4: waits[0], 188.2: waits[1]} and len(rings.get_offsets()) == 2
    assert never.get_offsets()[0].tolist() == pytest.approx([166.8, -77.8])
    assert [text.get_text().split(",")[0] for text in figure.axes[0].texts] == [
        "Suva",
        "Apia",
        "Scott Base",
    ]
    assert (
        "altitude 600 km" in figure.get_suptitle()
        and figure.legends[0].texts[0].get_text() == "out of reach"
    )


def test_sites_along_other_axes():
    dataset = fr.sweep(**DESIGN | {"altitude": [500, 600, 700]}, sites=SITES)
    assert fr.plot(dataset, y="site").axes[0].get_yticklabels()[1].get_text() == "Apia"
    assert fr.plot(dataset, x="altitude").legends[0].texts[1].get_text() == "Site Apia"
    assert fr.plot(dataset, x="longitude", y="latitude").axes[0].texts
    curve = fr.plot(dataset, sel={"site": "Apia"}).axes[0].lines[0]
    np.testing.assert_array_equal(
        np.nan_to_num(curve.get_ydata(), nan=np.inf), dataset.max_revisit.sel(site="Apia")
    )


def test_regions_are_labels_and_the_worst_place_may_be_south():
    dataset = fr.sweep(**DESIGN | {"altitude": [500, 600]}, region=["-30..-20", "0..10"])
    assert fr.plot(dataset).legends[0].texts[0].get_text() == "Region -30..-20"
    panel = fr.plot(dataset, metric="worst_latitude", sel={"region": "lat -30..-20"}).axes[0]
    low, high = panel.get_ylim()
    assert all(low < latitude < high < 0 for latitude in panel.lines[0].get_ydata())


def words_in(path):
    return " ".join(ElementTree.parse(path).getroot().itertext())


def test_the_command_takes_a_file_s_design_and_plot_table():
    Path("design.toml").write_text(
        'altitude = [600]\ninclination = 50\nhalf_angle = 40\nlatitude = "0:60:5"\ndays = 5\n'
        '[plot]\nx = "latitude"\nmetric = "mean_revisit"\nrequirement = 30'
    )
    assert "a map needs --region" in run("map design.toml", status=2).stderr
    run("map design.toml --region land --latitude-step 5 -o map.svg")
    assert all(
        words in words_in("map.svg") for words in ("Mean revisit time", "at most 30 h", "every 5°")
    )


def test_the_commands_keep_a_site_s_name_as_text():
    Path("sites.json").write_text(json.dumps(SITES))
    run(f"map {FLAGS} --sites sites.json -o map.svg")
    run(f"sweep {FLAGS} --days 6 --sites sites.json --plot one.svg --sel", "site=Suva, $1^$")
    assert "Suva, $1^$" in words_in("map.svg") and "at site Suva, $1^$" in words_in("one.svg")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (FLAGS, "a map needs --region"),
        (
            f"{FLAGS} --region land --walker 1/1/0,2/1/0",
            "walker has 2 values; give one with --walker",
        ),
        (f"{FLAGS} --region land --latitude-step 0.01", "can have 10,000,000"),
        (f"{FLAGS} --region land --metric worst_latitude", "a map shows one of"),
        (f"{FLAGS} --region land --metric coverage --requirement 90", "a share"),
    ],
)
def test_what_cannot_be_mapped(words, message):
    assert message in run(f"map {words}", status=2).stderr
